//! Merging (Horrocks and Sattler, 2007): `x = y` moves the facts of one node to the other, and prunes what was
//! generated for the one that goes. Without pruning, merging would take turns with generation for ever.

use smallvec::SmallVec;

use super::nominal;
use crate::kb::{Shape, Term};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{Fact, NodeId, Presence, State};

/// The survivor is the first of: a uniquely named node, an original root, an introduced one, the older one.
pub fn expand(cx: &Context, state: &mut State, one: NodeId, other: NodeId, same: Lit) -> Flow {
    let graph = &state.graph;
    let rank =
        |node: NodeId| (!graph[node].unique, graph[node].parent.is_some(), !graph.is_root(node), graph[node].age);
    let (kept, gone) = if rank(one) < rank(other) { (one, other) } else { (other, one) };
    // A node that turns out to be its own grandparent brings that no new neighbours.
    let is_grandparent = || graph.lineage(gone).nth(2) == Some(kept);
    if cx.strategy.keeps_proxies && graph.is_root(kept) && graph.is_multiple(gone) && !is_grandparent() {
        return Err(state.clash([same]));
    }
    state.graph.update(gone, |status| status.presence = Presence::Merged { into: kept, because: same });
    prune_below(state, gone);
    // A root's witness must stay a safe neighbour, or it would be made and merged for ever.
    if let Some(parent) =
        state.graph[gone].parent.filter(|&parent| state.graph.is_live(parent) && !state.is_value(kept))
    {
        nominal::introduce(cx, state, parent, kept, &[same])?;
    }
    if state.graph[gone].sort != Sort::Both {
        state.add_label(cx, kept, Term::OBJECT.negated_if(state.graph[gone].sort == Sort::Value), &[same])?;
    }
    let edges = state.graph[gone].edges.iter().map(|edge| edge.lit);
    let facts: Vec<Lit> = edges.chain(state.graph[gone].facts.iter().copied()).collect();
    facts.into_iter().try_for_each(|lit| forward(cx, state, lit))
}

/// Restates a fact about the nodes that its own have been merged into. A fact about a pruned node lapses.
pub fn forward(cx: &Context, state: &mut State, lit: Lit) -> Flow {
    if matches!(state.facts.of(lit), Fact::Tuple(_, term) if matches!(cx.kb.terms.shape(term), Shape::Kind(_) | Shape::Closed(_) | Shape::Further(_)))
    {
        return Ok(());
    }
    let mut nodes = state.facts.nodes(lit);
    let mut premises: SmallVec<[Lit; 4]> = smallvec::smallvec![lit];
    for node in &mut nodes {
        while let Presence::Merged { into, because } = state.graph[*node].status.presence {
            premises.push(because);
            *node = into;
        }
        if !state.graph.is_live(*node) {
            return Ok(());
        }
    }
    let moved = state.moved(cx, lit, &nodes);
    state.add(moved, &premises)
}

pub fn prune(state: &mut State, node: NodeId) {
    state.graph.update(node, |status| status.presence = Presence::Pruned);
    prune_below(state, node);
}

/// Also has the remaining neighbours looked at again, since they may have lost a witness.
fn prune_below(state: &mut State, top: NodeId) {
    let mut pending = vec![top];
    while let Some(node) = pending.pop() {
        for child in state.graph[node].children.clone() {
            // A node on the path of a constraint that still stands would only be made again, and merged again.
            match state.graph[child].status.presence {
                Presence::Live if !state.graph.is_root(child) && !state.is_current(state.graph[child].origin) => {
                    state.graph.update(child, |status| status.presence = Presence::Pruned);
                    pending.push(child);
                }
                Presence::Merged { .. } => pending.push(child),
                _ => {}
            }
        }
        for edge in state.graph.edges(node).filter(|edge| !state.graph[edge.to].demands.is_empty()) {
            state.agenda.revisit(edge.to);
        }
    }
}
