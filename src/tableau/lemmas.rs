//! Lifts what was learnt about one node to all of them.
//!
//! A learnt clause speaks of particular nodes, so a graph that keeps growing would learn the same of each new one. Where
//! a clash follows from one node's label alone, that part of the label is tested on an arbitrary object. What fails
//! there fails everywhere.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Abort, Context, Flow, Halt};
use super::facts::Fact;
use super::graph::NodeId;
use super::options::Optimisation;
use super::oracle::Oracle;
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Anchor, Term};
use crate::syntax::ast::Sort;

const CLASHES_BEFORE_LIFTING: u64 = 64;
/// How many nodes are suspected, from the oldest in a clash upwards.
const MOST_SUSPECTED: usize = 3;
/// The test of a suspect ends after this many steps, since it would otherwise build a whole model.
const MOST_STEPS: u64 = 1000;

/// What all the searches of one prover share.
#[derive(Clone, Default)]
pub struct Lemmas {
    /// Sets of terms that no object has together.
    nogoods: Vec<Vec<Term>>,
    tried: FxHashSet<Vec<Term>>,
    tester: Option<Box<Search>>,
    is_testing: bool,
}

/// What one search keeps.
#[derive(Clone, Default)]
pub struct Lifting {
    /// The sorted terms from which the last clash follows.
    suspect: Option<Vec<Term>>,
    /// How many of the nogoods each node has clauses for.
    applied: FxHashMap<NodeId, usize>,
}

impl Search {
    /// Notes the part of an anonymous node's label from which the current clash follows, if there is such a node.
    pub(super) fn note_suspect(&mut self, cx: &Context) {
        let is_due = self.effort.has_grown && self.effort.clashes >= CLASHES_BEFORE_LIFTING;
        // The arbitrary object would double as the hub, and many anchors would use up the steps of its test.
        let is_untestable = cx.features.hub || cx.features.nominals && self.has_many_anchors();
        if !is_due || is_untestable || !cx.uses(Optimisation::Lifting) {
            return;
        }
        let (graph, facts, agenda) = (&self.graph, &self.facts, &self.agenda);
        let oldest = self.sat.clash.iter().flat_map(|&lit| facts.nodes(lit)).min_by_key(|&node| graph[node].age);
        let above = oldest.into_iter().flat_map(|node| graph.lineage(node)).take(MOST_SUSPECTED);
        self.lifting.suspect =
            above.filter(|&node| !graph.is_root(node) && graph[node].sort == Sort::Object).find_map(|node| {
                // The other sign of a term may lie outside the features, so only what a rule has asked for counts.
                let is_own =
                    |lit: Lit| matches!(facts.of(lit), Fact::Label(at, _) if at == node) && agenda.is_relevant(lit);
                let mut label: Vec<Term> =
                    self.sat.causes_among(is_own)?.into_iter().map(|lit| facts.term(lit)).collect();
                label.sort_unstable();
                Some(label)
            });
    }

    pub(super) fn test_suspect(&mut self, cx: &Context, oracle: &mut Oracle) -> Result<(), Abort> {
        let Some(label) = self.lifting.suspect.take() else { return Ok(()) };
        let lemmas = &mut oracle.lemmas;
        let is_known = |nogood: &Vec<Term>| nogood.iter().all(|term| label.binary_search(term).is_ok());
        if lemmas.is_testing || lemmas.nogoods.iter().any(is_known) || !lemmas.tried.insert(label.clone()) {
            return Ok(());
        }
        let mut tester = lemmas.tester.take().unwrap_or_else(|| Box::new(Search::of_one_object(cx)));
        if cx.features.nominals {
            let mut anchors: Vec<Anchor> = self.graph.roots.keys().copied().collect();
            anchors.sort_unstable();
            tester.add_anchors(cx, &anchors);
        }
        lemmas.is_testing = true;
        let outcome = tester.refute(cx, oracle, &label, Some(MOST_STEPS));
        oracle.lemmas.is_testing = false;
        match outcome {
            Ok(core) => {
                oracle.lemmas.nogoods.extend(core);
                oracle.lemmas.tester = Some(tester);
                Ok(())
            }
            Err(abort @ (Abort::Stopped(_) | Abort::Cancelled)) => Err(abort),
            Err(_) => Ok(()),
        }
    }

    /// Gives the node a clause for each nogood that it lacks.
    pub(super) fn apply_lemmas(&mut self, cx: &Context, lemmas: &Lemmas, node: NodeId) -> Flow {
        if lemmas.nogoods.is_empty() || self.graph[node].sort != Sort::Object {
            return Ok(());
        }
        let first = self.lifting.applied.get(&node).copied().unwrap_or(0);
        for (position, nogood) in lemmas.nogoods.iter().enumerate().skip(first) {
            self.lifting.applied.insert(node, position + 1);
            let lits: Vec<Lit> = nogood.iter().map(|&term| self.label(cx, node, term)).collect();
            if lits.iter().all(|&lit| self.sat.value(lit) == Some(true)) {
                return Err(self.fail_with_lemma(lits));
            }
            self.sat.add_clause(lits.into_iter().map(|lit| !lit), Lit::TRUE);
        }
        if first < lemmas.nogoods.len() { Err(Halt::Progress) } else { Ok(()) }
    }
}
