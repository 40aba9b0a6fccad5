//! What two nodes must share for one to stand for the other.

use crate::kb::{Shape, Step};
use crate::plan::{Construct, Optimisation};
use crate::tableau::context::Context;
use crate::tableau::state::{Fact, NodeId, State};

/// Identifies a set of facts. At 128 bits, a collision is less likely than a fault in the hardware.
pub type Signature = u128;

fn scatter(seed: u64) -> Signature {
    let mix = |mut bits: u64| {
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    };
    let seed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Signature::from(mix(seed)) << 64 | Signature::from(mix(!seed ^ 0x5851_f42d_4c95_7f2d))
}

/// Names that are denied and connectives are left out, as the rest of the label decides them. A disjunction that has
/// gone to the concrete domain whole leaves no such trace, so connectives count beside values.
pub fn of_label(cx: &Context, state: &State, node: NodeId) -> Signature {
    let terms = state.label_of(node).filter(|&term| match cx.kb.terms.shape(term) {
        Shape::And(_) => cx.has(Construct::Values),
        Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. } => !term.is_negative(),
        _ => true,
    });
    terms.fold(0, |signature, term| signature ^ scatter(term.code() as u64))
}

/// Pairwise blocking (Horrocks, Sattler and Tobies, 2000): where a node can count its parent, the edge between them
/// and how that parent counts.
pub fn of_surroundings(cx: &Context, state: &State, node: NodeId) -> Signature {
    let (graph, has_nominals) = (&state.graph, cx.has(Construct::Nominal));
    let Some(parent) = graph[node].parent else { return 0 };
    let upward = || graph[node].edges.iter().filter(|edge| edge.to == parent);
    if !has_nominals && !upward().any(|edge| cx.features.counts_parent(&cx.kb, edge.role.inverse())) {
        return 0;
    }
    // Whether the parent is in a nominal shows in no label, so it must then be the same root.
    let above = match (has_nominals || cx.has(Construct::NegatedNominal)) && graph.is_root(parent) {
        true => scatter(1 << 40 | u64::from(parent)),
        false => parent_as_seen_from(cx, state, node, parent),
    };
    let edges = upward().map(|edge| 2 << 40 | (edge.role.index() as u64) << 1 | u64::from(edge.lit.is_negative()));
    let pairs = graph[node].facts.iter().filter_map(|&lit| match state.facts.of(lit) {
        Fact::Pair(from, to, _) if from == parent || to == parent => {
            Some((3 + u64::from(from == parent)) << 40 | state.facts.term(lit).code() as u64)
        }
        _ => None,
    });
    edges.chain(pairs).fold(above ^ 1, |signature, item| signature.wrapping_add(scatter(item)))
}

/// Which of the node's demands its parent serves, and which of its bounds that parent escapes.
fn parent_as_seen_from(cx: &Context, state: &State, node: NodeId, parent: NodeId) -> Signature {
    let entry = &state.graph[node];
    let leads_up = |step: Step| state.graph.edges(node).any(|edge| edge.to == parent && cx.may_follow(edge.role, step));
    let demands = entry.demands.iter().map(|demand| (demand, demand.filler));
    let bounds = entry.bounds.iter().map(|bound| (bound, !bound.filler));
    let mut signature = 0;
    for (restriction, helpful) in demands.chain(bounds).filter(|(restriction, _)| leads_up(restriction.step)) {
        if restriction.step.plain.is_none() || !cx.uses(Optimisation::Counting) {
            return of_label(cx, state, parent);
        } else if state.in_label(parent, helpful).is_some() {
            signature ^= scatter(state.facts.term(restriction.lit).code() as u64);
        }
    }
    signature
}
