//! The search loop: propagate, apply the next rule, and on a clash learn and jump back.

use super::agenda::{Agenda, AgendaMark, Tier};
use super::blocking::Folding;
use super::context::{Abort, Context, Flow, Halt};
use super::effort::Effort;
use super::facts::Facts;
use super::graph::{Graph, GraphMark, NodeId};
use super::lemmas::Lifting;
use super::options::Optimisation;
use super::oracle::Oracle;
use super::sat::{Lit, Sat};
use crate::kb::Term;
use crate::model::Datum;

/// Wishes that have caused about this many clashes for each anchor make the test harder than they are worth.
const CLASHES_FOR_WISHES: u64 = 8;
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
    /// Whether a demand has ever got fewer nodes than it has values.
    pub(super) has_representatives: bool,
    /// The assumption that was false already, if that is the current clash.
    failed_assumption: Option<Lit>,
    /// The value of each value node, once the graph is complete.
    pub(super) data: Vec<Option<Datum>>,
    /// The nodes that blocking leaves out of the complete graph, and whether each is blocked itself.
    pub(super) blocked: Vec<(NodeId, bool)>,
    pub(super) folding: Folding,
    pub(super) effort: Effort,
    pub(super) lifting: Lifting,
    /// For each term, the sign that it last had at any node.
    pub(super) fashion: Vec<Option<bool>>,
    /// Collects short learnt clauses for the other branches of a split test.
    pub(super) exports: Option<Vec<Vec<Lit>>>,
}

#[derive(Clone, Copy, Default)]
pub struct Task<'a> {
    /// They take level 1. With none, whatever is deterministic stays at level 0 for later tests.
    pub assumptions: Option<&'a [Lit]>,
    /// Each is tried, in order, and dropped if it clashes.
    pub wishes: &'a [Lit],
    /// Stops as soon as the consequences of the assumptions themselves are worked out.
    pub locally: bool,
    /// Gives up after about this many steps.
    pub most_steps: Option<u64>,
}

pub enum Outcome {
    Satisfiable,
    /// With the assumptions that are to blame.
    Unsatisfiable(Vec<Lit>),
    /// A local or a limited test found no clash.
    Open,
}

impl Search {
    pub fn solve(&mut self, cx: &Context, oracle: &mut Oracle, task: Task) -> Result<Outcome, Abort> {
        self.backtrack(0);
        self.forget_if_crowded();
        self.agenda.passes.wishes_tried = 0;
        self.sat.reset_activity();
        self.folding = Folding::default();
        self.effort = Effort::new();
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

    /// The part of the label that no object can have, if the search finds one. It must be a search of one object.
    pub(super) fn refute(
        &mut self,
        cx: &Context,
        oracle: &mut Oracle,
        label: &[Term],
        most_steps: Option<u64>,
    ) -> Result<Option<Vec<Term>>, Abort> {
        self.backtrack(0);
        let assumptions: Vec<Lit> = label.iter().map(|&term| self.label(cx, 0, term)).collect();
        let task = Task { assumptions: Some(&assumptions), most_steps, ..Task::default() };
        let Outcome::Unsatisfiable(mut core) = self.solve(cx, oracle, task)? else { return Ok(None) };
        core.sort_unstable();
        let blamed = label.iter().zip(&assumptions).filter(|(_, lit)| core.binary_search(lit).is_ok());
        Ok(Some(blamed.map(|(&term, _)| term).collect()))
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
            if task.most_steps.is_some_and(|most| self.effort.steps > most) {
                return Ok(Some(Outcome::Open));
            }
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
                    None => self.test_suspect(cx, oracle)?,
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
        if self.effort.follows_activity()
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
        self.confirm_representatives(cx)?;
        Ok(Outcome::Satisfiable)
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
        self.note_suspect(cx);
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
            if floor == 1 && self.effort.is_hard() {
                self.sat.abbreviate(&mut learnt);
            }
            let asserting = learnt.lits.get(1).map_or(0, |&lit| self.sat.level_of(lit)).max(floor);
            self.backtrack(self.jump_target(level, asserting));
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
}
