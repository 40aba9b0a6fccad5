//! What a test does as it proves hard: it restarts, and changes the way that it chooses.
//!
//! Activity scatters the choices over the graph, so that labels may never repeat. Once blocking has to end the graph's
//! growth, choosing in order therefore takes turns with it. Each pair of turns lasts twice as long as the one before.

use std::sync::atomic::Ordering::Relaxed;

use super::context::Context;
use super::facts::Fact;
use super::options::Optimisation;
use super::sat::Lit;
use super::search::Search;
use crate::kb::Term;

/// After so many clashes in one test, activity leads the choices.
const CLASHES_BEFORE_ACTIVITY: u64 = 24;
const CLASHES_PER_RESTART: u64 = 128;
const STEPS_IN_FIRST_TURN: u64 = 50_000;
/// A backjump that would take back more literals than this goes back one level only.
const LONGEST_JUMP: usize = 3000;
/// Wishes have little to do with each other, and most of those that a jump took back would come again.
const LONGEST_JUMP_OVER_WISHES: usize = 300;

#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub clashes: u64,
    pub decisions: u64,
    pub steps: u64,
    /// The number of clashes when the last wish was tried.
    pub at_last_wish: u64,
    /// An anonymous node has been licensed to generate.
    pub has_grown: bool,
    restarts: u64,
    next_restart: u64,
    /// The most literals that were assigned when a restart was due.
    furthest: usize,
    turn: u32,
    /// The number of steps when the turn began.
    turn_start: u64,
}

impl Effort {
    pub fn new() -> Effort {
        Effort { next_restart: CLASHES_PER_RESTART, ..Effort::default() }
    }

    pub fn is_hard(&self) -> bool {
        self.clashes > CLASHES_BEFORE_ACTIVITY
    }

    /// Whether nodes are to make their choices in order, and as other nodes made theirs.
    pub fn imitates(&self) -> bool {
        self.has_grown && self.turn.is_multiple_of(2)
    }

    pub fn follows_activity(&self) -> bool {
        self.clashes - self.at_last_wish > CLASHES_BEFORE_ACTIVITY && !self.imitates()
    }
}

impl Search {
    /// The value that the literal last had, or its term at any node where labels should come to repeat.
    pub(super) fn habit(&self, lit: Lit) -> Option<bool> {
        if self.effort.imitates()
            && let Fact::Label(_, term) = self.facts.of(lit)
            && let Some(&Some(sign)) = self.fashion.get(term.index())
        {
            return Some(sign != lit.is_negative());
        }
        self.sat.last_value(lit)
    }

    #[inline]
    pub(super) fn set_fashion(&mut self, term: Term, sign: bool) {
        if self.effort.has_grown {
            self.fashion.resize(self.fashion.len().max(term.index() + 1), None);
            self.fashion[term.index()] = Some(sign);
        }
    }

    /// Where to go after a clash at `level`, whose learnt clause applies from the level `asserting` on.
    pub(super) fn jump_target(&self, level: usize, asserting: usize) -> usize {
        let skipped = self.sat.assigned_above(asserting) - self.sat.assigned_above(level - 1);
        let longest = if self.agenda.passes.wishes_tried > 0 { LONGEST_JUMP_OVER_WISHES } else { LONGEST_JUMP };
        if skipped > longest { level - 1 } else { asserting }
    }

    /// A restart rebuilds the graph, so it is put off while the graph still grows, and a large graph waits longer.
    pub(super) fn restart_is_due(&mut self, cx: &Context) -> bool {
        if !cx.uses(Optimisation::Learning) || self.effort.clashes < self.effort.next_restart {
            return false;
        }
        let assigned = self.sat.assigned_above(self.floor);
        if assigned > LONGEST_JUMP && assigned > self.effort.furthest {
            (self.effort.furthest, self.effort.next_restart) =
                (assigned, self.effort.clashes + CLASHES_PER_RESTART + assigned as u64 / 64);
            return false;
        }
        true
    }

    pub(super) fn restart(&mut self) {
        self.effort.restarts += 1;
        self.effort.next_restart = self.effort.clashes + CLASHES_PER_RESTART * luby(self.effort.restarts + 1);
        self.backtrack(self.floor);
        let effort = &mut self.effort;
        if effort.has_grown && (effort.steps - effort.turn_start) >> (effort.turn / 2) > STEPS_IN_FIRST_TURN {
            (effort.turn, effort.turn_start) = (effort.turn + 1, effort.steps);
            self.sat.forget_signs();
        }
        self.forget_if_crowded();
    }

    pub(super) fn forget_if_crowded(&mut self) {
        if self.sat.is_crowded() {
            self.backtrack(0);
            self.sat.forget();
        }
    }

    pub(super) fn report_effort(&mut self, cx: &Context) {
        let Effort { clashes, decisions, .. } = std::mem::take(&mut self.effort);
        if clashes > 0 {
            cx.statistics.conflicts.fetch_add(clashes, Relaxed);
        }
        if decisions > 1 {
            cx.statistics.decisions.fetch_add(decisions, Relaxed);
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4, … for 1, 2, 3, …
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
