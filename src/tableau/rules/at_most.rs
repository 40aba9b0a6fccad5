//! The at-most rule (Hollunder and Baader, 1991): if `x : (at-most n R C)` and x has more than n R-neighbours in C, two
//! of them are the same. It clashes if all of them are known to differ.

use dashu_int::UBig;

use super::choose::Chooser;
use super::nominal;
use crate::plan::Construct;
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress, first_to_apply};
use crate::tableau::state::{Edge, List, NodeId, Restriction, State};

/// A neighbour that the bound counts, with the literals that make it one.
#[derive(Clone, Copy)]
struct Counted {
    node: NodeId,
    because: [Lit; 2],
}

pub fn expand(state: &mut State, node: NodeId, bound: Restriction) {
    state.graph.extend(node, List::Bounds).bounds.push(bound);
    state.agenda.revisit(node);
}

/// Enforces the node's bounds, but for those that a theory keeps.
pub fn enforce_all(cx: &Context, state: &mut State, node: NodeId, kept: &[Lit]) -> Flow<Progress> {
    if state.graph[node].edges.is_empty() {
        return Ok(Progress::None);
    }
    if cx.has(Construct::Nominal) || state.graph.has_proxies() {
        count_attribute_fillers(cx, state, node)?;
    }
    for index in 0..state.graph[node].bounds.len() {
        let bound = state.graph[node].bounds[index];
        if !kept.contains(&bound.lit) {
            first_to_apply!(enforce(cx, state, node, bound)?);
        }
    }
    Ok(Progress::None)
}

/// The edge rule has merged an attribute's fillers. What is left must be one object, which blocking cannot copy.
fn count_attribute_fillers(cx: &Context, state: &mut State, node: NodeId) -> Flow {
    let is_attribute = |edge: &Edge| !cx.kb.roles.functional_supers(edge.role).is_empty();
    for edge in state.graph.edges(node).filter(is_attribute).collect::<Vec<_>>() {
        if !state.graph.multiplicity(node, edge.to).is_one() {
            return Err(nominal::cannot_count(cx, state, &[edge.lit]));
        }
        nominal::introduce(cx, state, node, edge.to, &[edge.lit])?;
    }
    Ok(())
}

fn enforce(cx: &Context, state: &mut State, node: NodeId, bound: Restriction) -> Flow<Progress> {
    let too_many = state.count_of(cx, bound);
    let neighbours = state.neighbours(cx, node, bound.step);
    let graph = &state.graph;
    let all_safe = cx.strategy.fold || neighbours.iter().all(|&(other, _)| graph.is_safe_neighbour(node, other));
    if all_safe && neighbours.iter().map(|&(other, _)| graph.multiplicity(node, other)).sum::<UBig>() < too_many {
        return Ok(Progress::None);
    }
    let (mut chooser, mut counted) = (Chooser::default(), Vec::new());
    for neighbour in neighbours {
        let Some(link) = chooser.link(cx, state, node, bound.step, neighbour) else { continue };
        let qualified = state.label(cx, neighbour.0, bound.filler);
        if chooser.sign(state, qualified, false) == Some(true) {
            counted.push(Counted { node: neighbour.0, because: [link, qualified] });
        }
    }
    first_to_apply!(chooser.progress());
    let because = |counted: &Counted| [counted.because[0], counted.because[1], bound.lit];
    counted.iter().try_for_each(|counted| nominal::introduce(cx, state, node, counted.node, &because(counted)))?;
    let size = |counted: &Counted| state.graph.multiplicity(node, counted.node);
    if counted.iter().map(size).sum::<UBig>() < too_many {
        return Ok(Progress::None);
    }
    let (single, multiple): (Vec<Counted>, Vec<Counted>) = counted.iter().partition(|counted| size(counted).is_one());
    match usize::try_from(&too_many).ok().and_then(|length| single.get(..length)) {
        Some(excess) => merge_two_of(cx, state, bound.lit, excess),
        None => Err(nominal::cannot_count(cx, state, &because(&multiple[0]))),
    }
}

/// The neighbours are one more than the bound allows. The youngest are tried first, against the oldest.
fn merge_two_of(cx: &Context, state: &mut State, bound: Lit, neighbours: &[Counted]) -> Flow<Progress> {
    let mut premises: Vec<Lit> = neighbours.iter().flat_map(|neighbour| neighbour.because).chain([bound]).collect();
    let mut open = None;
    let (unique, others): (Vec<NodeId>, Vec<NodeId>) =
        neighbours.iter().map(|neighbour| neighbour.node).partition(|&node| state.graph[node].unique);
    for (position, &young) in others.iter().enumerate().rev() {
        for &old in unique.iter().chain(&others[..position]) {
            let same = state.same(cx, young, old);
            match (state.sat.value(same), open) {
                (Some(true), _) => return Ok(state.choose(same)),
                (Some(false), _) => premises.push(!same),
                (None, None) => open = Some(same),
                (None, Some(first)) => return Ok(state.choose(first)),
            }
        }
    }
    state.add(open.unwrap_or(Lit::FALSE), &premises).map(|()| Progress::Made)
}
