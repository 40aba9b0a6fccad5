//! The rule of finite model finding (McCune, 1994; Bry and Torge, 1998): over a fixed domain, `x : (at-least n R C)`
//! gives `x R y` and `y : C` for n objects y of that domain. See [`Method::SmallModels`](crate::plan::Method::SmallModels).

use smallvec::SmallVec;

use super::or;
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::state::{NodeId, Restriction, State};

/// Chooses one more filler for the demand, unless it has enough.
pub fn choose_filler(cx: &Context, state: &mut State, node: NodeId, demand: Restriction) -> Flow<Progress> {
    let reaches = cx.kb.terms.leading_to(demand.step, demand.filler);
    let needed = usize::try_from(&state.count_of(cx, demand)).unwrap_or(usize::MAX);
    let mut candidates: Vec<(NodeId, Lit)> = Vec::new();
    let variables = state.sat.variable_count();
    for index in 0..state.graph.domain.len() {
        let other = state.graph.domain[index];
        let member = state.pair(cx, node, other, reaches);
        or::define(cx, state, member.negated_if(member.is_negative()));
        candidates.push((other, member));
    }
    if state.sat.variable_count() > variables {
        state.sat.add_clause(candidates.iter().map(|&(_, member)| member).chain([!demand.lit]), Lit::TRUE);
        return Ok(Progress::Made);
    }
    let is_chosen = |&(_, member): &(NodeId, Lit)| state.agenda.is_relevant(member);
    let chosen: SmallVec<[NodeId; 4]> = candidates.iter().filter(|one| is_chosen(one)).map(|one| one.0).collect();
    if chosen.len() >= needed {
        state.graph.set_witnesses(demand.lit, chosen);
        return Ok(Progress::None);
    }
    // Each demand starts its search elsewhere, so that no object has to serve them all.
    let start = (demand.lit.code().wrapping_mul(0x9e37_79b9) >> 16) % candidates.len().max(1);
    candidates.rotate_left(start);
    let (failed, open): (Vec<_>, Vec<_>) =
        candidates.into_iter().partition(|one| state.sat.value(one.1) == Some(false));
    let rank = |&&(other, member): &&(NodeId, Lit)| {
        let has_filler = state.in_label(other, demand.filler).is_some();
        (state.sat.value(member), state.sat.saved_phase(member) == Some(true), has_filler)
    };
    let premises = || failed.iter().map(|&(_, member)| !member).chain([demand.lit]);
    match open.iter().filter(|one| !is_chosen(one)).max_by_key(rank) {
        Some(&(_, member)) if open.len() > needed => Ok(state.choose(member)),
        Some(&(_, member)) if open.len() == needed => {
            state.add(member, &premises().collect::<Vec<_>>()).map(|()| Progress::Made)
        }
        _ => Err(state.clash(premises())),
    }
}
