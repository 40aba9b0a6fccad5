//! The search loop: propagate, apply the next rule or ask the theories, and on a clash learn and jump back.

use std::sync::atomic::Ordering::Relaxed;

use super::context::{Abort, Context, Flow, Halt, Progress, first_to_apply};
use super::decisions;
use super::effort::Effort;
use super::learning::Learner;
use super::lifting::{self, Lifted};
use super::rules::{aggregates, constraint, expansion, implied_edges};
use super::state::{State, Tier};
use super::task::{Outcome, Task};
use super::termination::Termination;
use super::theories::{Environment, Extent, Theories, Theory};
use super::visit::Visitor;
use crate::plan::Fillers;
use crate::sat::Lit;

/// One graph with all that has been learnt about it. It serves many tests, each under its own assumptions.
#[derive(Clone, Default)]
pub struct Search {
    pub state: State,
    pub theories: Theories,
    pub termination: Termination,
    pub learner: Learner,
    pub effort: Effort,
    lifted: Lifted,
    /// The facts of level 0 contradict each other.
    pub is_refuted: bool,
    /// It stands where its patience ran out, and can go on with the same task.
    pub is_paused: bool,
    /// What is true up to this level follows from the assumptions of the last test.
    pub derived_level: usize,
}

/// The loop.
impl Search {
    /// None when it pauses, so that its caller can restart or split it.
    pub fn run(&mut self, cx: &Context, env: &mut dyn Environment, task: Task) -> Result<Option<Outcome>, Abort> {
        while !self.is_refuted {
            if task.most_steps.is_some_and(|most| self.effort.steps > most) {
                return Ok(Some(Outcome::Open));
            } else if self.effort.steps.is_multiple_of(64) {
                env.check_limits(cx)?;
                env.spend(if self.termination.has_grown || cx.strategy.fillers != Fillers::New { 64 } else { 0 })?;
                self.take_sample(cx);
            }
            self.effort.steps += 1;
            match self.propagate(cx, env).and_then(|()| self.apply_next_rule(cx, env, task)) {
                Ok(Progress::Made) if task.pauses_at_choice && self.state.level() > task.floor() => return Ok(None),
                Ok(Progress::Made) => {}
                Ok(Progress::None) => return Ok(Some(if task.locally { Outcome::Open } else { Outcome::Satisfiable })),
                Err(Halt::Abort(abort)) => return Err(*abort),
                Err(Halt::Clash) => match self.learn(cx, env, task)? {
                    Some(core) => return Ok(Some(Outcome::Unsatisfiable(core))),
                    None if self.effort.restart_is_due(cx, &self.state, task.floor()) => return Ok(None),
                    None => {}
                },
            }
        }
        Ok(Some(Outcome::Unsatisfiable(Vec::new())))
    }

    fn propagate(&mut self, cx: &Context, env: &mut dyn Environment) -> Flow {
        let Search { state, theories, .. } = self;
        loop {
            expansion::propagate(cx, state)?;
            std::mem::take(&mut state.agenda.atoms).into_iter().for_each(|lit| theories.assigned(cx, state, lit));
            theories.propagate(cx, state, env)?;
            if !state.agenda.has_unexpanded() && !state.sat.has_unpropagated() && state.agenda.atoms.is_empty() {
                return Ok(());
            }
        }
    }

    /// In order of priority. If nothing applies, the graph is complete.
    fn apply_next_rule(&mut self, cx: &Context, env: &mut dyn Environment, task: Task) -> Flow<Progress> {
        let Search { state, theories, termination, effort, lifted, learner, .. } = self;
        if state.level() < task.floor() {
            learner.failed_assumption = decisions::assume(state, task).err();
            return learner.failed_assumption.map_or(Ok(Progress::Made), |lit| Err(state.clash([!lit])));
        }
        state.phases.are_saved = termination.has_grown;
        state.phases.are_followed = termination.has_grown && effort.is_turn_of_order();
        if cx.strategy.fillers == Fillers::Reused {
            first_to_apply!(termination.reuse.merge_new_node(cx, state));
        }
        let mut visitor = Visitor { theories, lifted, env };
        first_to_apply!(decisions::follow_activity(cx, state, effort), visitor.make_choices(cx, state, Tier::Recent)?);
        first_to_apply!(aggregates::apply_to_new(cx, state)?);
        if task.locally {
            return visitor.visit_nodes(cx, state, Tier::Recent);
        } else if state.has_many_roots(cx) {
            first_to_apply!(visitor.visit_nodes(cx, state, Tier::Recent)?);
        }
        first_to_apply!(
            decisions::try_soft_assumptions(cx, state, effort, task.soft_assumptions),
            visitor.make_choices(cx, state, Tier::Base)?,
            visitor.visit_nodes(cx, state, Tier::Recent)?,
            visitor.visit_nodes(cx, state, Tier::Base)?,
            implied_edges::apply_all(cx, state)?,
            constraint::apply_all(cx, state)?,
            theories.check(cx, state, env, Extent::Partial)?,
            termination.next_wave(cx, state, effort.clashes)?,
            aggregates::apply_all(cx, state)?,
        );
        theories.check(cx, state, env, Extent::Final)
    }

    /// Returns the assumptions to blame, if the clash ends the test.
    fn learn(&mut self, cx: &Context, env: &mut dyn Environment, task: Task) -> Result<Option<Vec<Lit>>, Abort> {
        self.effort.clashes += 1;
        let may_lift = self.termination.has_grown && self.effort.clashes >= cx.tuning.clashes_before_lifting;
        let label = may_lift.then(|| lifting::clashing_label(cx, &mut self.state)).flatten();
        let core = self.taking_back(|search| {
            search.learner.resolve(cx, &mut search.state, task.floor(), search.effort.is_hard(cx))
        });
        match (&core, label) {
            (Some(core), _) => self.is_refuted = core.is_empty(),
            (None, Some(label)) => env.lift(cx, label, &self.state.graph)?,
            (None, None) => {}
        }
        Ok(core)
    }
}

/// Between runs.
impl Search {
    pub fn start(&mut self, cx: &Context, task: Task) {
        self.backtrack(0);
        self.learner.forget_if_crowded(cx, &mut self.state);
        self.state.agenda.soft_assumptions_tried = 0;
        self.state.graph.unbounded_tries = 0;
        self.state.sat.reset_activity();
        self.termination.start_test();
        (self.effort, self.derived_level) = (Effort::new(cx), task.floor());
    }

    pub fn restart(&mut self, cx: &Context, level: usize) {
        self.backtrack(level);
        if self.effort.restart(cx, self.termination.has_grown) {
            self.state.sat.forget_phases();
        }
        self.taking_back(|search| search.learner.forget_if_crowded(cx, &mut search.state));
    }

    pub fn backtrack(&mut self, level: usize) {
        self.is_paused = false;
        self.taking_back(|search| search.state.backtrack(level));
    }

    /// Has the other parts follow, if the action takes the state back.
    fn taking_back<T>(&mut self, action: impl FnOnce(&mut Search) -> T) -> T {
        let before = self.state.level();
        let result = action(self);
        if self.state.level() < before {
            self.theories.backtrack(self.state.level());
            self.termination.backtrack(self.state.level());
        }
        result
    }

    /// Notes the latest choice and the latest fact in the profile.
    fn take_sample(&self, cx: &Context) {
        if self.effort.steps > 0 {
            let latest = self.state.sat.assigned_above(self.state.level().saturating_sub(1));
            cx.kb.profile.note(latest.first().into_iter().chain(latest.last()).map(|&lit| self.state.facts.term(lit)));
        }
    }

    pub fn report_effort(&mut self, cx: &Context) {
        let (clashes, decisions) =
            (std::mem::take(&mut self.effort).clashes, std::mem::take(&mut self.state.decisions));
        if clashes > 0 {
            cx.statistics.conflicts.fetch_add(clashes, Relaxed);
        }
        if decisions > 1 {
            cx.statistics.decisions.fetch_add(decisions, Relaxed);
        }
    }
}
