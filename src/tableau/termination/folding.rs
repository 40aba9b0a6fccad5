//! Folding: a node that repeats an older label is merged into that node, as a choice that a clash can take back.
//!
//! What it finds is a finite model, so it serves where blocking is unsound. There may be none, so it has limits.

use rustc_hash::FxHashMap;

use super::signature::{self, Signature};
use crate::kb::Term;
use crate::plan::Obstacle;
use crate::plan::tuning::{
    FOLDING_ATTEMPTS_PER_ROOT, MOST_FOLDING_ATTEMPTS, MOST_REPETITIONS, NEAREST_ANCESTORS, NEAREST_COUSINS,
};
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{NodeId, State};

/// What one test has spent on folding.
#[derive(Clone, Default)]
pub struct Folding {
    attempts: u32,
    sideways_failures: u32,
    clashes_at_last_try: u64,
    /// A node has repeated the label of an ancestor.
    pub has_met_cycle: bool,
}

impl Folding {
    /// The equality to try next, if any is left.
    pub fn next(&mut self, cx: &Context, state: &mut State, clashes: u64) -> Flow<Option<Lit>> {
        let nodes: Vec<NodeId> = state.graph.live_nodes().filter(|&node| generates(state, node)).collect();
        let labels: FxHashMap<NodeId, Signature> =
            nodes.iter().map(|&node| (node, signature::of_label(cx, state, node))).collect();
        let may_fold_sideways =
            nodes.len() > cx.tuning.small_graph && self.sideways_failures < MOST_FOLDING_ATTEMPTS / 8;
        let most_attempts = MOST_FOLDING_ATTEMPTS + FOLDING_ATTEMPTS_PER_ROOT * state.graph.roots.len() as u32;
        let mut earlier: FxHashMap<Signature, Vec<NodeId>> = FxHashMap::default();
        let mut sideways = None;
        for &node in &nodes {
            let alike = earlier.entry(labels[&node]).or_default();
            let is_like = |above: &NodeId| labels.get(above) == Some(&labels[&node]);
            let ancestors: Vec<NodeId> =
                if alike.is_empty() { Vec::new() } else { state.graph.lineage(node).skip(1).filter(is_like).collect() };
            if !ancestors.is_empty() {
                if ancestors.len() > MOST_REPETITIONS || self.attempts > most_attempts {
                    return Err(Obstacle::Unending(generating_terms(state, node)).into());
                }
                self.has_met_cycle = true;
            }
            let mut targets = ancestors.iter().take(NEAREST_ANCESTORS).chain(ancestors.last());
            if let Some(same) = targets.find_map(|&target| open_equality(cx, state, node, target)) {
                self.attempts += 1;
                return Ok(Some(same));
            }
            if sideways.is_none() && may_fold_sideways && state.graph.lineage(node).nth(2).is_some() {
                sideways = alike.iter().take(NEAREST_COUSINS).find_map(|&target| {
                    open_equality(cx, state, node, target).filter(|_| state.graph.multiplicity(node, target).is_one())
                });
            }
            alike.push(node);
        }
        if sideways.is_some() {
            self.sideways_failures += u32::from(std::mem::replace(&mut self.clashes_at_last_try, clashes) != clashes);
        }
        Ok(sideways)
    }
}

fn open_equality(cx: &Context, state: &mut State, node: NodeId, target: NodeId) -> Option<Lit> {
    Some(state.same(cx, node, target)).filter(|&same| state.sat.value(same) != Some(false))
}

fn generates(state: &State, node: NodeId) -> bool {
    let (graph, entry) = (&state.graph, &state.graph[node]);
    let has_children = || entry.children.iter().any(|&child| graph.is_live(child) && !state.is_value(child));
    // A node in the middle of a path demands nothing itself, and so is on no cycle.
    let demands = !entry.demands.is_empty() || !entry.paths.is_empty();
    !graph.is_root(node) && demands && (entry.status.is_waiting || has_children())
}

fn generating_terms(state: &State, node: NodeId) -> Vec<Term> {
    let entry = &state.graph[node];
    let lits = entry.demands.iter().map(|demand| demand.lit).chain(entry.paths.iter().copied());
    lits.map(|lit| state.facts.term(lit)).collect()
}
