//! The parts of a branch, which open levels and backtrack together, and the ways in which a fact enters it.

use super::agenda::{Agenda, AgendaMark};
use super::facts::Facts;
use super::graph::{Graph, GraphMark};
use super::node::NodeId;
use crate::sat::{Lit, Sat};
use crate::syntax::ast::Sort;
use crate::tableau::context::{Flow, Halt, Progress};

#[derive(Clone, Default)]
pub struct State {
    pub sat: Sat,
    pub facts: Facts,
    pub graph: Graph,
    pub agenda: Agenda,
    pub phases: TermPhases,
    marks: Vec<(GraphMark, AgendaMark)>,
    /// The current clash comes from a theory, and is too dear to find twice.
    pub clash_is_lemma: bool,
    /// How many levels have been opened since this was last read.
    pub decisions: u64,
}

/// For each term, the sign that it last had at any node. Nodes that choose alike come to repeat, and so to be blocked.
#[derive(Clone, Default)]
pub struct TermPhases {
    signs: Vec<Option<bool>>,
    pub are_saved: bool,
    pub are_followed: bool,
}

impl TermPhases {
    #[inline]
    pub fn save(&mut self, term: usize, sign: bool) {
        if self.are_saved {
            self.signs.resize(self.signs.len().max(term + 1), None);
            self.signs[term] = Some(sign);
        }
    }

    pub fn to_follow(&self, term: usize) -> Option<bool> {
        *self.signs.get(term).filter(|_| self.are_followed)?
    }
}

impl State {
    #[inline]
    pub fn level(&self) -> usize {
        self.marks.len()
    }

    pub fn open_level(&mut self) {
        debug_assert!(self.agenda.atoms.is_empty());
        self.decisions += 1;
        self.sat.open_level();
        self.marks.push((self.graph.mark(), self.agenda.mark()));
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(&(graph, agenda)) = self.marks.get(level) {
            self.sat.backtrack(level);
            self.graph.restore(graph, level == 0);
            self.agenda.restore(agenda);
            self.marks.truncate(level);
        }
    }

    /// Adds a fact that follows from true ones.
    #[inline]
    pub fn add(&mut self, lit: Lit, premises: &[Lit]) -> Flow {
        self.sat.imply(lit, premises)?;
        self.agenda.make_relevant(lit);
        Ok(())
    }

    /// Makes a literal that is not false relevant, as a decision if it is unassigned. A decision waits until all that
    /// is pending has been propagated, so the caller has to come again.
    pub fn choose(&mut self, lit: Lit) -> Progress {
        if self.sat.value(lit).is_none() {
            if self.agenda.has_unexpanded() || self.sat.has_unpropagated() || !self.agenda.atoms.is_empty() {
                return Progress::Made;
            }
            self.open_level();
            self.sat.assume(lit);
        }
        self.agenda.make_relevant(lit);
        Progress::Made
    }

    /// Reports true literals that cannot all hold.
    pub fn clash(&mut self, lits: impl IntoIterator<Item = Lit>) -> Halt {
        self.sat.fail(lits).into()
    }

    /// The same for a theory's explanation, which is kept as a clause.
    pub fn clash_with_lemma(&mut self, lits: impl IntoIterator<Item = Lit>) -> Halt {
        self.clash_is_lemma = true;
        self.clash(lits)
    }

    /// A node without a parent, which is not yet part of the branch.
    pub fn new_root(&mut self, sort: Sort, unique: bool) -> NodeId {
        self.add_node();
        self.graph.new_root(sort, unique)
    }

    /// The node that has this name below the parent in every branch. It is not yet part of this one.
    pub fn skolem(&mut self, name: (Lit, u32), parent: NodeId, sort: Sort) -> NodeId {
        let (node, is_new) = self.graph.skolem(name, parent, sort);
        if is_new {
            self.add_node();
        }
        node
    }

    fn add_node(&mut self) {
        self.facts.add_node();
        self.agenda.add_node();
    }
}
