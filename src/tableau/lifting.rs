//! Lifts what was learnt about one node to all of them. See [`Method::Lifting`].
//!
//! A learnt clause speaks of particular nodes, so a graph that keeps growing would learn the same of each new one. Where
//! a clash follows from one node's label alone, that part of the label is tested on an arbitrary object. What fails
//! there fails everywhere.

use rustc_hash::FxHashMap;

use super::context::{Context, Flow, Progress};
use super::state::{Fact, NodeId, State};
use crate::kb::Term;
use crate::plan::tuning::MOST_NODES_TO_LIFT_FROM;
use crate::plan::{Construct, Method, Optimisation};
use crate::sat::Lit;
use crate::syntax::ast::Sort;

/// The sorted part of an anonymous node's label from which the current clash follows, if there is such a node.
pub fn clashing_label(cx: &Context, state: &mut State) -> Option<Vec<Term>> {
    // Many nominals would use up the steps of the test.
    let is_affordable = !(cx.has(Construct::Nominal) && state.has_many_roots(cx));
    if !is_affordable || !cx.uses(Optimisation::Lifting) || !cx.features.allow(Method::Lifting) {
        return None;
    }
    let State { graph, facts, agenda, sat, .. } = state;
    let oldest = sat.conflict().iter().flat_map(|&lit| facts.nodes(lit)).min_by_key(|&node| graph[node].age)?;
    let above = graph.lineage(oldest).take(MOST_NODES_TO_LIFT_FROM);
    above.filter(|&node| !graph.is_root(node) && graph[node].sort == Sort::Object).find_map(|node| {
        // The other sign of a term may lie outside the features, so only what a rule has asked for counts.
        let is_own = |lit: Lit| matches!(facts.of(lit), Fact::Label(at, _) if at == node) && agenda.is_relevant(lit);
        let mut label: Vec<Term> = sat.causes_among(is_own)?.into_iter().map(|lit| facts.term(lit)).collect();
        label.sort_unstable();
        Some(label)
    })
}

/// How many of the nogoods each node has clauses for.
#[derive(Clone, Default)]
pub struct Lifted(FxHashMap<NodeId, usize>);

impl Lifted {
    /// Gives the node a clause for each nogood that it lacks.
    pub fn apply(&mut self, cx: &Context, state: &mut State, nogoods: &[Vec<Term>], node: NodeId) -> Flow<Progress> {
        if nogoods.is_empty() || state.graph[node].sort != Sort::Object {
            return Ok(Progress::None);
        }
        let applied = self.0.entry(node).or_default();
        let progress = Progress::made_if(*applied < nogoods.len());
        while let Some(nogood) = nogoods.get(*applied) {
            *applied += 1;
            let lits: Vec<Lit> = nogood.iter().map(|&term| state.label(cx, node, term)).collect();
            if lits.iter().all(|&lit| state.sat.value(lit) == Some(true)) {
                return Err(state.clash_with_lemma(lits));
            }
            state.sat.add_clause(lits.into_iter().map(|lit| !lit), Lit::TRUE);
        }
        Ok(progress)
    }
}
