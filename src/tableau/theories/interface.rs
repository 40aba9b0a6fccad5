//! How a theory meets the search, and what it may ask of the prover around it.

use std::sync::Arc;

use crate::concrete::Pool;
use crate::kb::Term;
use crate::sat::Lit;
use crate::tableau::context::{Abort, Context, Flow, Progress};
use crate::tableau::model::FragmentId;
use crate::tableau::rules::or::Advice;
use crate::tableau::state::{Graph, NodeId, Restriction, State};

/// Decides a part of the problem that the rules leave alone, as in an SMT solver (Nieuwenhuis, Oliveras and Tinelli,
/// 2006). It owns its data.
///
/// A theory explains as it goes. What it propagates it gives to [`State::add`] with the true literals that imply it, and
/// a clash it gives to [`State::clash_with_lemma`] with the literals to blame. The search learns from both.
pub trait Theory {
    /// A fact that no rule interprets has entered the graph.
    fn assigned(&mut self, _: &Context, _: &mut State, _: Lit) {}

    /// Adds what follows from the facts so far. The rules have nothing left to add.
    fn propagate(&mut self, _: &Context, _: &mut State, _: &mut dyn Environment) -> Flow {
        Ok(())
    }

    /// Is asked before a disjunct is chosen. It may assign some.
    fn advise(&mut self, _: &Context, _: &mut State, _disjunction: Lit) -> Flow<Advice> {
        Ok(Advice::default())
    }

    /// Takes over those of a node's demands and bounds that it can meet, before the rules see them.
    fn claim(&mut self, cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress>;

    /// Clashes, makes progress, or accepts that much of the assignment.
    fn check(&mut self, _: &Context, _: &mut State, _: &mut dyn Environment, _: Extent) -> Flow<Progress> {
        Ok(Progress::None)
    }

    /// Forgets what it has been told above the level.
    fn backtrack(&mut self, level: usize);
}

/// How much of the assignment a check is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The node at the end of its visit.
    Node(NodeId),
    /// All that there is so far. No rule applies, but nodes may be waiting to generate.
    Partial,
    /// A complete graph. Accepting it says that there is a model.
    Final,
}

/// What is left to do at a node.
pub struct Visit {
    pub node: NodeId,
    /// It is a root, or has been found not to be blocked.
    pub may_generate: bool,
    /// The demands that no theory has claimed.
    pub demands: Vec<Restriction>,
    /// The bounds that a theory keeps.
    pub claimed_bounds: Vec<Lit>,
    /// Something has to wait until the node may generate.
    pub is_waiting: bool,
}

/// A piece of a model, or the part of a label that has none.
pub type Verdict = Result<FragmentId, Arc<[Term]>>;

/// What all the searches of one prover share. Some of it runs further searches.
pub trait Environment {
    fn check_limits(&self, cx: &Context) -> Result<(), Abort>;

    /// Counts steps against the patience of the test.
    fn spend(&mut self, steps: u64) -> Result<(), Abort>;

    /// The concrete domains.
    fn pool(&mut self) -> &mut Pool;

    /// Whether some object has all the terms of the sorted label.
    fn test(&mut self, cx: &Context, label: &[Term]) -> Result<Verdict, Abort>;

    /// Whether the term happens to hold in the model that an earlier test has found.
    fn holds_in(&mut self, cx: &Context, fragment: FragmentId, term: Term) -> bool;

    /// Sets of terms that no object has together.
    fn nogoods(&self) -> &[Vec<Term>];

    /// Tries briefly to find a nogood within the sorted label, which has failed at a node of the graph.
    fn lift(&mut self, cx: &Context, label: Vec<Term>, graph: &Graph) -> Result<(), Abort>;
}
