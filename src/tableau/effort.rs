//! What a test does as it proves hard: it restarts, and changes the way that it chooses.
//!
//! Activity scatters the choices over the graph, so that labels may never repeat. Once blocking has to end the graph's
//! growth, choosing in order therefore takes turns with it. Each pair of turns lasts twice as long as the one before.

use super::context::Context;
use super::state::State;
use crate::plan::Optimisation;

#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub clashes: u64,
    pub steps: u64,
    /// The number of clashes when the last soft assumption was tried.
    pub at_last_soft_assumption: u64,
    restarts: u64,
    next_restart: u64,
    /// The most literals that were assigned when a restart was due.
    furthest: usize,
    turn: u32,
    /// The number of steps when the turn began.
    turn_start: u64,
}

impl Effort {
    pub fn new(cx: &Context) -> Effort {
        Effort { next_restart: cx.tuning.clashes_per_restart, ..Effort::default() }
    }

    pub fn is_hard(&self, cx: &Context) -> bool {
        self.clashes > cx.tuning.clashes_before_activity
    }

    /// Whether it is the turn of choosing in order, and as other nodes chose.
    pub fn is_turn_of_order(&self) -> bool {
        self.turn.is_multiple_of(2)
    }

    /// A restart rebuilds the graph, so it is put off while the graph still grows, and a large graph waits longer.
    pub fn restart_is_due(&mut self, cx: &Context, state: &State, floor: usize) -> bool {
        if !cx.uses(Optimisation::Learning) || self.clashes < self.next_restart {
            return false;
        }
        let assigned = state.sat.assigned_above(floor).len();
        let is_growing = assigned > cx.tuning.longest_jump && assigned > self.furthest;
        if is_growing {
            self.furthest = assigned;
            self.next_restart = self.clashes + cx.tuning.clashes_per_restart + assigned as u64 / 64;
        }
        !is_growing
    }

    /// Schedules the next restart. Returns whether a new turn begins, which only a graph that has grown needs.
    pub fn restart(&mut self, cx: &Context, has_grown: bool) -> bool {
        self.restarts += 1;
        self.next_restart = self.clashes + cx.tuning.clashes_per_restart * luby(self.restarts + 1);
        let turns = has_grown && (self.steps - self.turn_start) >> (self.turn / 2) > cx.tuning.steps_in_first_turn;
        if turns {
            (self.turn, self.turn_start) = (self.turn + 1, self.steps);
        }
        turns
    }
}

/// 1, 1, 2, 1, 1, 2, 4, … for 1, 2, 3, …
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
