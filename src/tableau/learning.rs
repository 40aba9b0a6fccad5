//! Conflict-driven clause learning: what to keep of a clash, and how far to jump back.

use super::context::Context;
use super::state::State;
use crate::plan::tuning::{LONGEST_SHARED_CLAUSE, WORST_SHARED_GLUE};
use crate::plan::{Fillers, Optimisation};
use crate::sat::Lit;

#[derive(Clone, Default)]
pub struct Learner {
    /// Collects short learnt clauses for the other branches of a split test.
    pub exports: Option<Vec<Vec<Lit>>>,
    /// The assumption that was false already, if that is the current clash.
    pub failed_assumption: Option<Lit>,
    forgettings: usize,
}

impl Learner {
    /// Learns from the clash, and takes the state back. If no choice above the floor is involved, returns the
    /// assumptions that are.
    pub fn resolve(&mut self, cx: &Context, state: &mut State, floor: usize, is_hard: bool) -> Option<Vec<Lit>> {
        let keeps = cx.uses(Optimisation::Learning);
        let lemma = (std::mem::take(&mut state.clash_is_lemma) && keeps).then(|| state.sat.conflict().to_vec());
        let core = (state.sat.conflict_level() <= floor).then(|| {
            let mut causes = state.sat.causes();
            causes.extend(self.failed_assumption.take());
            causes
        });
        match core {
            Some(_) => state.backtrack(0),
            None => self.backjump(cx, state, floor, is_hard),
        }
        for nogood in core.iter().filter(|_| keeps).chain(&lemma) {
            state.sat.add_lemma(nogood.iter().map(|&lit| !lit));
        }
        core
    }

    fn backjump(&mut self, cx: &Context, state: &mut State, floor: usize, is_hard: bool) {
        let level = state.sat.conflict_level();
        let mut learnt = state.sat.analyse();
        if floor == 1 && is_hard {
            state.sat.abbreviate(&mut learnt);
        }
        let asserting = learnt.lits.get(1).map_or(0, |&lit| state.sat.level_of(lit)).max(floor);
        // Chronological backtracking (Nadel and Ryvchin, 2018), where a jump would take back much that comes again.
        let skipped = state.sat.assigned_above(asserting).len() - state.sat.assigned_above(level - 1).len();
        let longest = match state.agenda.soft_assumptions_tried {
            0 if cx.strategy.fillers == Fillers::New => cx.tuning.longest_jump,
            _ => cx.tuning.longest_jump_over_guesses,
        };
        state.backtrack(if skipped > longest { level - 1 } else { asserting });
        if cx.uses(Optimisation::Learning) {
            state.sat.learn(&learnt);
        } else {
            let premises: Vec<Lit> = learnt.lits[1..].iter().map(|&lit| !lit).collect();
            // The literal has just been unassigned, so this cannot clash.
            let _ = state.sat.imply(learnt.lits[0], &premises);
        }
        if learnt.glue <= WORST_SHARED_GLUE || learnt.lits.len() <= LONGEST_SHARED_CLAUSE {
            self.exports.iter_mut().for_each(|exports| exports.push(learnt.lits.clone()));
        }
    }

    /// If there are too many learnt clauses, takes the state back to level 0 and forgets some.
    pub fn forget_if_crowded(&mut self, cx: &Context, state: &mut State) {
        let room = cx.tuning.fewest_learnt * (7 + self.forgettings) / 7 + state.sat.variable_count() / 8;
        if state.sat.learnt_count() > room {
            state.backtrack(0);
            state.sat.forget();
            self.forgettings += 1;
        }
    }
}
