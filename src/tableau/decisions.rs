//! The decisions that no rule asks for: assumptions, soft assumptions, and variables by their activity.

use super::context::{Context, Progress};
use super::effort::Effort;
use super::state::State;
use super::task::Task;
use crate::sat::Lit;

/// Opens level 1 with the assumptions and the branch. Fails with one that is false already.
pub fn assume(state: &mut State, task: Task) -> Result<(), Lit> {
    state.open_level();
    let assumptions = task.assumptions.unwrap_or_default();
    for &lit in assumptions.iter().chain(task.branch) {
        match state.sat.value(lit) {
            None => state.sat.assume(lit),
            Some(true) => {}
            Some(false) => return Err(lit),
        }
    }
    assumptions.iter().for_each(|&lit| state.agenda.make_relevant(lit));
    Ok(())
}

/// In a hard test, assigns the variable that recent clashes have involved most. It is not expanded for that.
pub fn follow_activity(cx: &Context, state: &mut State, effort: &Effort) -> Progress {
    let is_hard = effort.clashes - effort.at_last_soft_assumption > cx.tuning.clashes_before_activity;
    let lit = (is_hard && !state.phases.are_followed).then(|| state.sat.most_active()).flatten();
    if let Some(lit) = lit {
        state.open_level();
        state.sat.assume(lit);
    }
    Progress::made_if(lit.is_some())
}

pub fn try_soft_assumptions(cx: &Context, state: &mut State, effort: &mut Effort, soft: &[Lit]) -> Progress {
    let patience = cx.tuning.clashes_for_soft_assumptions * (2 + state.graph.roots.len() as u64);
    while let Some(&lit) = soft.get(state.agenda.soft_assumptions_tried).filter(|_| effort.clashes < patience) {
        effort.at_last_soft_assumption = effort.clashes;
        if state.sat.value(lit) != Some(false) && !state.agenda.is_relevant(lit) {
            return state.choose(lit);
        }
        state.agenda.soft_assumptions_tried += 1;
    }
    Progress::None
}
