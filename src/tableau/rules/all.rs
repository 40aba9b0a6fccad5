//! The all rule (Schmidt-Schauß and Smolka, 1991): `x : (all R C)` and `x R y` give `y : C`.
//!
//! Where chains imply R, the restriction also unfolds into the states of an automaton (Horrocks, Kutz and Sattler,
//! 2006), which `Kb::unfolding` supplies.

use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{Edge, List, NodeId, Restriction, State};

pub fn expand(cx: &Context, state: &mut State, node: NodeId, universal: Restriction) -> Flow {
    state.graph.extend(node, List::Universals).universals.push(universal);
    if !state.graph[node].demands.is_empty() {
        state.agenda.revisit(node);
    }
    for index in 0..state.graph[node].edges.len() {
        let edge = state.graph[node].edges[index];
        if !edge.lit.is_negative() && state.graph.is_live(edge.to) {
            push_along(cx, state, node, universal, edge)?;
        }
    }
    Ok(())
}

/// Along a role term, the filler holds unless the pair fails that term.
#[inline]
pub fn push_along(cx: &Context, state: &mut State, node: NodeId, universal: Restriction, edge: Edge) -> Flow {
    let Restriction { lit, step, filler, .. } = universal;
    match step.plain {
        _ if !cx.may_follow(edge.role, step) => Ok(()),
        Some(_) => state.add_label(cx, edge.to, filler, &[lit, edge.lit]),
        None => state.add_pair(cx, node, edge.to, !cx.kb.terms.leading_to(step, !filler), &[lit]),
    }
}
