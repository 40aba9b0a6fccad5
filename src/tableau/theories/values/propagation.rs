//! Theory propagation: the values settle disjuncts before these are chosen.
//!
//! A disjunction about values is judged when it enters the graph, when one of its values gets fixed, and before its choice.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::asserted::Asserted;
use super::judge::{Finding, Judge, is_attribute};
use crate::kb::{Shape, Term};
use crate::limits::deep;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::rules::or::{self, Advice};
use crate::tableau::state::{Choice, Fact, Saved, Stack, State};

#[derive(Clone, Default)]
pub struct Propagation {
    /// How many of the agenda's choices, and of the literals above level 0, have been looked at.
    seen_choices: Saved<usize>,
    seen_lits: Saved<usize>,
    /// For each variable, the disjunctions that wait for its value, and the variables in the order of those entries.
    watchers: Vec<Vec<Lit>>,
    watched: Stack<u32>,
    /// A disjunction of each disjunct that constrains values.
    owners: FxHashMap<Lit, Lit>,
    is_about_values: FxHashMap<Term, bool>,
}

impl Propagation {
    pub fn run(&mut self, cx: &Context, state: &mut State, asserted: &mut Asserted) -> Flow {
        for variable in std::mem::take(&mut asserted.store.newly_fixed) {
            for &disjunction in self.watchers.get(variable as usize).into_iter().flatten() {
                settle(cx, state, asserted, disjunction)?;
            }
        }
        let new = self.seen_choices.get()..state.agenda.choices.all().len();
        if !new.is_empty() {
            self.seen_choices.set(state.level(), new.end);
        }
        for at in new {
            if let Choice::Disjunct(disjunction) = state.agenda.choices.all()[at] {
                self.watch(cx, state, asserted, disjunction)?;
            }
        }
        self.expand_true_disjuncts(state);
        Ok(())
    }

    fn watch(&mut self, cx: &Context, state: &mut State, asserted: &Asserted, disjunction: Lit) -> Flow {
        for disjunct in or::disjuncts(state, disjunction) {
            let term = state.facts.term(disjunct);
            let consequences = if term.is_negative() { &[] } else { cx.kb.rules().of_name(term) };
            if consequences.iter().chain([&term]).any(|&own| self.is_about_values(cx, own)) {
                self.owners.insert(disjunct, disjunction);
            }
        }
        if self.is_about_values(cx, state.facts.term(disjunction)) {
            for variable in settle(cx, state, asserted, disjunction)?.1 {
                self.watchers.resize(self.watchers.len().max(variable as usize + 1), Vec::new());
                self.watchers[variable as usize].push(disjunction);
                self.watched.push(state.level(), variable);
            }
        }
        Ok(())
    }

    /// A disjunct that activity or a learnt clause has made true would otherwise reach the store only with its choice.
    fn expand_true_disjuncts(&mut self, state: &mut State) {
        let new = self.seen_lits.get()..state.sat.assigned_above(0).len();
        if new.is_empty() || self.owners.is_empty() {
            return;
        }
        self.seen_lits.set(state.level(), new.end);
        for at in new {
            let lit = state.sat.assigned_above(0)[at];
            if self.owners.get(&lit).is_some_and(|&owner| state.agenda.is_relevant(owner) && is_open(state, owner)) {
                state.agenda.make_relevant(lit);
            }
        }
    }

    pub fn advise(
        &mut self,
        cx: &Context,
        state: &mut State,
        asserted: &mut Asserted,
        disjunction: Lit,
    ) -> Flow<Advice> {
        if !self.is_about_values(cx, state.facts.term(disjunction)) || !is_open(state, disjunction) {
            return Ok(Advice::default());
        }
        asserted.check(state)?;
        Ok(settle(cx, state, asserted, disjunction)?.0)
    }

    /// Whether the values of attributes can bear on the term.
    fn is_about_values(&mut self, cx: &Context, term: Term) -> bool {
        match cx.kb.terms.shape(term) {
            Shape::Holds(_) | Shape::Constrain(_) => true,
            Shape::Some(step, filler) => {
                is_attribute(cx, *step) && (step.sort == Sort::Value || deep(|| self.is_about_values(cx, *filler)))
            }
            Shape::And(parts) => self.is_about_values.get(&term.positive()).copied().unwrap_or_else(|| {
                let found = parts.iter().any(|&part| deep(|| self.is_about_values(cx, part)));
                *self.is_about_values.entry(term.positive()).or_insert(found)
            }),
            _ => false,
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        self.seen_choices.backtrack(level);
        self.seen_lits.backtrack(level);
        self.watched.take_back(level).for_each(|variable| _ = self.watchers[variable as usize].pop());
    }
}

fn is_open(state: &State, disjunction: Lit) -> bool {
    state.is_current(disjunction) && !or::disjuncts(state, disjunction).any(|own| state.agenda.is_relevant(own))
}

/// Assigns the disjuncts that the values decide. Also returns the variables on which the others wait.
fn settle(
    cx: &Context,
    state: &mut State,
    asserted: &Asserted,
    disjunction: Lit,
) -> Flow<(Advice, SmallVec<[u32; 4]>)> {
    let (mut advice, mut open) = (Advice { is_linear: true, preferred: None }, SmallVec::new());
    let is_due = is_open(state, disjunction);
    let disjuncts: SmallVec<[Lit; 8]> = or::disjuncts(state, disjunction).filter(|_| is_due).collect();
    for disjunct in disjuncts {
        let node = match (state.sat.value(disjunct), state.facts.of(disjunct)) {
            (Some(true), _) => return Ok((Advice { is_linear: true, preferred: None }, SmallVec::new())),
            (None, Fact::Label(node, _)) if state.graph.is_live(node) => node,
            _ => continue,
        };
        let mut judge = Judge::new(cx, state, asserted, state.level());
        match judge.term(node, state.facts.term(disjunct)) {
            Finding::Decided(truth) => {
                let reasons = judge.reasons;
                state.sat.imply(disjunct.negated_if(!truth), &reasons)?;
                if truth {
                    return Ok((Advice { is_linear: true, preferred: None }, SmallVec::new()));
                }
            }
            Finding::Open { is_linear, is_met } => {
                advice.is_linear &= is_linear;
                advice.preferred = advice.preferred.or(is_met.then_some(disjunct));
                open.extend(judge.open);
            }
        }
    }
    open.sort_unstable();
    open.dedup();
    Ok((advice, open))
}
