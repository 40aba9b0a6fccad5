//! The at-least rule (Hollunder and Baader, 1991): `x : (at-least n R C)` gives n new R-fillers in C, which differ from
//! each other, unless x has such neighbours or is blocked. The some rule is its case of one.

use dashu_int::UBig;
use smallvec::SmallVec;

use super::some;
use crate::plan::Obstacle;
use crate::plan::tuning::MOST_NODES_PER_DEMAND;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{NodeId, Restriction, State};

/// A bound on a concept's size bounds each object's fillers in it, which arithmetic can then compare with `count`.
pub fn expand(cx: &Context, state: &mut State, node: NodeId, count: &UBig, demand: Restriction) -> Flow {
    if *count > UBig::from(cx.strategy.most_explicit) && demand.step.sort == Sort::Object {
        for (limit, concept) in &cx.kb.abox.size_limits {
            state.add_label(cx, node, cx.kb.terms.at_most(limit, demand.step, *concept), &[])?;
        }
    }
    some::expand(cx, state, node, demand)
}

/// Whether nodes of the graph meet a demand for any number of fillers.
pub fn is_met(cx: &Context, state: &State, node: NodeId, demand: Restriction) -> bool {
    if state.graph[node].edges.is_empty() {
        return false;
    } else if !demand.counts {
        return some::is_met(cx, state, node, demand);
    } else if some::has_witnesses(cx, state, node, demand) {
        return true;
    }
    let mut distinct: Vec<NodeId> =
        some::fillers(cx, state, node, demand).filter(|&other| state.graph[other].unique).collect();
    distinct.sort_unstable();
    distinct.dedup();
    UBig::from(distinct.len()) >= state.count_of(cx, demand)
}

pub fn generate(cx: &Context, state: &mut State, node: NodeId, demand: Restriction) -> Flow {
    let count = u32::try_from(&state.count_of(cx, demand)).ok().filter(|&count| count <= MOST_NODES_PER_DEMAND);
    make_witnesses(cx, state, node, demand, count.ok_or(Obstacle::TooLarge)?).map(drop)
}

/// Gives the demand so many fillers, which differ from each other.
pub fn make_witnesses(
    cx: &Context,
    state: &mut State,
    node: NodeId,
    demand: Restriction,
    count: u32,
) -> Flow<SmallVec<[NodeId; 4]>> {
    let mut witnesses: SmallVec<[NodeId; 4]> = SmallVec::new();
    // All the witnesses of one round come from one numbering, so that they can be distinct.
    let first = state.graph.next_round(demand.lit) * count;
    for number in first..first + count {
        let (witness, premises) = some::make_witness(cx, state, node, demand, number)?;
        for &other in &witnesses {
            let same = state.same(cx, witness, other);
            state.add(!same, &premises)?;
        }
        witnesses.push(witness);
    }
    state.graph.set_witnesses(demand.lit, witnesses.clone());
    Ok(witnesses)
}
