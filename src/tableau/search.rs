//! The search loop: propagate, apply the next rule, and on a clash learn and jump back.

use std::sync::atomic::Ordering::Relaxed;

use super::agenda::{Agenda, AgendaMark, Tier};
use super::blocking::Folding;
use super::context::{Abort, Context, Flow, Halt};
use super::facts::Facts;
use super::graph::{Graph, GraphMark, NodeId};
use super::options::Optimisation;
use super::oracle::Oracle;
use super::sat::{Lit, Sat};
use crate::model::Datum;

/// After so many clashes in one test, activity leads the choices.
const CLASHES_BEFORE_ACTIVITY: u64 = 24;
/// Wishes that have caused about this many clashes for each anchor make the test harder than they are worth.
const CLASHES_FOR_WISHES: u64 = 8;
const CLASHES_PER_RESTART: u64 = 128;
const CLASHES_IN_FIRST_TURN: u64 = 1024;
/// A backjump that would take back more literals than this goes back one level only.
const LONGEST_JUMP: usize = 3000;
/// Wishes have little to do with each other, and most of those that a jump took back would come again.
const LONGEST_JUMP_OVER_WISHES: usize = 100;
/// With more anchors than this, each one's neighbourhood is finished before the next one's choices are made.
const MANY_ANCHORS: usize = 24;

/// One graph with all that has been learnt about it. It serves many tests, each under its own assumptions.
#[derive(Clone, Default)]
pub struct Search {
    pub(super) sat: Sat,
    pub(super) facts: Facts,
    pub(super) graph: Graph,
    pub(super) agenda: Agenda,
    marks: Vec<(GraphMark, AgendaMark)>,
    /// The facts of level 0 contradict each other.
    pub(super) refuted: bool,
    /// The current clash comes from a test of a successor or of values, and is too dear to find twice.
    pub(super) clash_is_lemma: bool,
    /// The level of the current test's assumptions.
    pub(super) floor: usize,
    pub(super) has_folded: bool,
    /// The demand whose successor last had no model.
    pub(super) last_failure: Option<Lit>,
    /// Whether an edge has ever been negated.
    pub(super) has_negated_edges: bool,
    /// The assumption that was false already, if that is the current clash.
    failed_assumption: Option<Lit>,
    /// The value of each value node, once the graph is complete.
    pub(super) data: Vec<Option<Datum>>,
    /// The nodes that blocking leaves out of the complete graph, and whether each is blocked itself.
    pub(super) blocked: Vec<(NodeId, bool)>,
    pub(super) folding: Folding,
    pub(super) effort: Effort,
    /// Collects short learnt clauses for the other branches of a split test.
    pub(super) exports: Option<Vec<Vec<Lit>>>,
}

#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub clashes: u64,
    decisions: u64,
    steps: u64,
    restarts: u64,
    next_restart: u64,
    /// The most literals that were assigned when a restart was due.
    furthest: usize,
    /// The number of clashes when the last wish was tried.
    at_last_wish: u64,
    /// An anonymous node has been licensed to generate.
    pub has_grown: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Task<'a> {
    /// They take level 1. With none, whatever is deterministic stays at level 0 for later tests.
    pub assumptions: Option<&'a [Lit]>,
    /// Each is tried, in order, and dropped if it clashes.
    pub wishes: &'a [Lit],
    /// Stops as soon as the consequences of the assumptions themselves are worked out.
    pub locally: bool,
}

pub enum Outcome {
    Satisfiable,
    /// With the assumptions that are to blame.
    Unsatisfiable(Vec<Lit>),
    /// A local test found no clash.
    Open,
}

impl Search {
    pub fn solve(&mut self, cx: &Context, oracle: &mut Oracle, task: Task) -> Result<Outcome, Abort> {
        self.backtrack(0);
        self.forget_if_crowded();
        self.agenda.passes.wishes_tried = 0;
        self.sat.reset_activity();
        self.folding = Folding::default();
        self.effort = Effort { next_restart: CLASHES_PER_RESTART, ..Effort::default() };
        let outcome = loop {
            match self.run_until_restart(cx, oracle, task) {
                Ok(None) if self.is_worth_splitting(cx, oracle, task) => break self.split(cx, oracle, task),
                Ok(None) => self.restart(),
                Ok(Some(outcome)) => break Ok(outcome),
                Err(abort) => break Err(abort),
            }
        };
        self.report_effort(cx);
        outcome
    }

    /// None when it is time to restart.
    pub(super) fn run_until_restart(
        &mut self,
        cx: &Context,
        oracle: &mut Oracle,
        task: Task,
    ) -> Result<Option<Outcome>, Abort> {
        self.floor = usize::from(task.assumptions.is_some());
        while !self.refuted {
            self.effort.steps += 1;
            if self.effort.steps % 64 == 1 {
                oracle.check_limits(cx)?;
            }
            match self.propagate(cx).and_then(|()| self.apply_next_rule(cx, oracle, task)) {
                Ok(outcome) => return Ok(Some(outcome)),
                Err(Halt::Progress) => {}
                Err(Halt::Abort(abort)) => return Err(*abort),
                Err(Halt::Clash) => match self.resolve_clash(cx) {
                    Some(core) => return Ok(Some(Outcome::Unsatisfiable(core))),
                    None if self.restart_is_due(cx) => return Ok(None),
                    None => {}
                },
            }
        }
        Ok(Some(Outcome::Unsatisfiable(Vec::new())))
    }

    /// Each rule returns early once it has changed something, so the first one that applies is the one applied.
    fn apply_next_rule(&mut self, cx: &Context, oracle: &mut Oracle, task: Task) -> Flow<Outcome> {
        if let Some(assumptions) = task.assumptions.filter(|_| self.sat.level() == 0) {
            self.assume(assumptions)?;
            return Err(Halt::Progress);
        }
        if self.follows_activity()
            && let Some(lit) = self.sat.most_active()
        {
            self.open_level();
            self.sat.assume(lit);
            return Err(Halt::Progress);
        }
        self.make_choices(cx, Tier::Recent)?;
        if task.locally || self.has_many_anchors() {
            self.visit_nodes(cx, oracle, Tier::Recent)?;
        }
        if task.locally {
            return Ok(Outcome::Open);
        }
        self.try_wishes(task.wishes)?;
        self.make_choices(cx, Tier::Base)?;
        self.visit_nodes(cx, oracle, Tier::Recent)?;
        self.visit_nodes(cx, oracle, Tier::Base)?;
        self.apply_constraints(cx)?;
        self.check_values(cx, oracle)?;
        self.license_unblocked(cx)?;
        Ok(Outcome::Satisfiable)
    }

    /// Activity scatters the choices over the graph, so that labels may never repeat. Where blocking has to end its growth,
    /// it therefore takes turns with choosing in order, and each turn lasts as long as all those before it.
    fn follows_activity(&self) -> bool {
        let Effort { clashes, at_last_wish, has_grown, .. } = self.effort;
        let is_in_order =
            has_grown && (clashes / CLASHES_IN_FIRST_TURN).checked_ilog2().is_some_and(|turn| turn % 2 == 0);
        clashes - at_last_wish > CLASHES_BEFORE_ACTIVITY && !is_in_order
    }

    pub(super) fn has_many_anchors(&self) -> bool {
        self.graph.roots.len() > MANY_ANCHORS
    }

    fn assume(&mut self, assumptions: &[Lit]) -> Flow {
        self.open_level();
        for &lit in assumptions {
            match self.sat.value(lit) {
                None => self.sat.assume(lit),
                Some(true) => {}
                Some(false) => {
                    self.sat.clash = vec![!lit];
                    self.failed_assumption = Some(lit);
                    return Err(Halt::Clash);
                }
            }
            self.agenda.make_relevant(lit);
        }
        Ok(())
    }

    fn try_wishes(&mut self, wishes: &[Lit]) -> Flow {
        let patience = CLASHES_FOR_WISHES * (2 + self.graph.roots.len() as u64);
        while let Some(&wish) = wishes.get(self.agenda.passes.wishes_tried).filter(|_| self.effort.clashes < patience) {
            self.effort.at_last_wish = self.effort.clashes;
            if self.sat.value(wish) != Some(false) && !self.agenda.is_relevant(wish) {
                return Err(self.choose(wish));
            }
            self.agenda.passes.wishes_tried += 1;
        }
        Ok(())
    }

    /// Makes a literal that is not false relevant, as a decision if it is unassigned.
    pub(super) fn choose(&mut self, lit: Lit) -> Halt {
        if self.sat.value(lit).is_none() {
            if self.agenda.has_unexpanded() || self.sat.has_unpropagated() {
                return Halt::Progress;
            }
            self.open_level();
            self.sat.assume(lit);
        }
        self.agenda.make_relevant(lit);
        Halt::Progress
    }

    fn open_level(&mut self) {
        self.effort.decisions += 1;
        self.sat.open_level();
        self.marks.push((self.graph.mark(), self.agenda.mark()));
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if let Some(&(graph, agenda)) = self.marks.get(level) {
            self.sat.backtrack(level);
            self.graph.restore(graph, level == 0);
            self.agenda.restore(agenda);
            self.marks.truncate(level);
        }
    }

    /// Learns from the clash and jumps back. If no choice above the floor is involved, returns the assumptions that are.
    fn resolve_clash(&mut self, cx: &Context) -> Option<Vec<Lit>> {
        let floor = self.floor;
        let learning = cx.uses(Optimisation::Learning);
        let level = self.sat.clash_level();
        let lemma = std::mem::take(&mut self.clash_is_lemma).then(|| self.sat.clash.clone()).filter(|_| learning);
        self.effort.clashes += 1;
        let mut core = None;
        if level <= floor {
            let mut causes = self.sat.causes(self.sat.clash.clone());
            causes.extend(self.failed_assumption.take());
            self.refuted = causes.is_empty();
            self.backtrack(0);
            if learning {
                self.sat.add_lemma(causes.iter().map(|&lit| !lit));
            }
            core = Some(causes);
        } else {
            let mut learnt = self.sat.analyse(level);
            if floor == 1 && self.effort.clashes > CLASHES_BEFORE_ACTIVITY {
                self.sat.abbreviate(&mut learnt);
            }
            let asserting = learnt.lits.get(1).map_or(0, |&lit| self.sat.level_of(lit)).max(floor);
            let skipped = self.sat.assigned_above(asserting) - self.sat.assigned_above(level - 1);
            let longest = if self.agenda.passes.wishes_tried > 0 { LONGEST_JUMP_OVER_WISHES } else { LONGEST_JUMP };
            self.backtrack(if skipped > longest { level - 1 } else { asserting });
            if learning {
                self.sat.learn(&learnt.lits, learnt.glue);
            } else {
                let premises: Vec<Lit> = learnt.lits[1..].iter().map(|&lit| !lit).collect();
                // The literal has just been unassigned, so this cannot clash.
                let _ = self.sat.imply(learnt.lits[0], &premises);
            }
            if let Some(exports) = self.exports.as_mut().filter(|_| learnt.glue <= 3 || learnt.lits.len() <= 6) {
                exports.push(learnt.lits);
            }
        }
        lemma.into_iter().for_each(|lemma| self.sat.add_lemma(lemma.into_iter().map(|lit| !lit)));
        core
    }

    /// A restart rebuilds the graph, so it is put off while the graph still grows, and a large graph waits longer.
    fn restart_is_due(&mut self, cx: &Context) -> bool {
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
