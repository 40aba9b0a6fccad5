//! Runs a test with one strategy after another, and says why if the last one gives up.

use super::{Tester, first_strategy, new_prover};
use crate::kb::{Kb, Shape, Term};
use crate::plan::tuning::MOST_ROOTS_OF_SMALL_MODEL;
use crate::plan::{Fillers, Method, Obstacle, Optimisation, Strategy};
use crate::services::answers::{Answer, Cause, Unknown};
use crate::services::settings::Settings;
use crate::tableau::{Abort, Prover};

impl Tester {
    /// The test says `true` unless it has refuted its goals.
    pub(super) fn run(&mut self, test: impl Fn(&mut Prover) -> Result<bool, Abort>) -> Answer<bool> {
        if std::mem::take(&mut self.is_limited) {
            self.prover = None;
        }
        let first = first_strategy(&self.purpose, &self.basis.settings);
        // An earlier test may have left a fallback in place, which can fail where the first strategy does not.
        let mut is_inherited = self.strategy != first;
        'strategies: loop {
            let abort = match self.run_in_turns(&test) {
                Ok(verdict) => return Ok(verdict),
                Err(abort) => abort,
            };
            self.prover = None;
            let fallbacks = if let Abort::GaveUp(obstacle) = &abort {
                Some(self.strategy.fallbacks(obstacle, first))
            } else {
                None
            };
            for next in fallbacks.into_iter().flatten() {
                if !next.under_approximates() {
                    self.strategy = next;
                    continue 'strategies;
                } else if self.try_limited(next, |limited| test(limited.prover()).ok().filter(|&found| found)).is_some()
                {
                    return Ok(true);
                }
            }
            self.strategy = first;
            if !std::mem::take(&mut is_inherited) || self.stopped().is_some() {
                return Err(self.stopped().unwrap_or_else(|| self.explain(abort)));
            }
        }
    }

    /// Runs the test with the current strategy, which takes turns with the search for a small model.
    pub(super) fn run_in_turns(&mut self, test: impl Fn(&mut Prover) -> Result<bool, Abort>) -> Result<bool, Abort> {
        let Settings { tuning, optimisations, .. } = self.basis.settings;
        let takes_turns = optimisations.has(Optimisation::SmallModels)
            && self.purpose.features.allow(Method::SmallModels)
            && !self.strategy.under_approximates();
        self.small_models.start_test();
        let found = loop {
            let patience = self.small_models.patience(tuning).filter(|_| takes_turns);
            self.prover().set_patience(patience);
            let roots = match test(self.prover()) {
                Err(Abort::Paused) => self.prover().root_count(),
                outcome => break outcome?,
            };
            let prover = |fillers| {
                (fillers == Fillers::Reused || roots <= MOST_ROOTS_OF_SMALL_MODEL)
                    .then(|| new_prover(&self.basis, &self.purpose, self.strategy.for_small_model(fillers)))
            };
            if self.small_models.play_round(tuning, prover, &test) {
                break true;
            }
        };
        if found {
            self.small_models.note_model();
        }
        Ok(found)
    }

    /// Searches with a strategy that passes over some models. One that is found becomes the model to evaluate.
    pub(super) fn try_limited<T>(
        &mut self,
        strategy: Strategy,
        search: impl FnOnce(&mut Tester) -> Option<T>,
    ) -> Option<T> {
        let mut limited =
            Tester { strategy, may_split: self.may_split, ..Tester::new(self.basis.clone(), self.purpose.clone()) };
        let found = search(&mut limited)?;
        (self.prover, self.is_limited) = (limited.prover, true);
        self.small_models.start_test();
        Some(found)
    }

    pub(super) fn explain(&self, abort: Abort) -> Unknown {
        match abort {
            Abort::Stopped(reason) => Unknown::Stopped(reason),
            Abort::GaveUp(Obstacle::Arithmetic) => Unknown::Arithmetic,
            Abort::GaveUp(Obstacle::TooLarge | Obstacle::TooManyKinds | Obstacle::Unlisted | Obstacle::Crowded) => {
                Unknown::TooLarge
            }
            Abort::GaveUp(Obstacle::Unbounded(span)) => Unknown::Undecidable(vec![Cause {
                span,
                what: "a sum or a count over a role that may have any number of fillers; close that role with close-role, \
                    or bound it with at-most",
            }]),
            Abort::Cancelled | Abort::Paused => Unknown::Undecidable(Vec::new()),
            Abort::GaveUp(Obstacle::Unending(generating)) => {
                let kb = &self.basis.kb;
                let on_cycle = kb.inclusions.iter().filter(|inclusion| contains_any(kb, inclusion.sup, &generating));
                let cyclic = on_cycle
                    .map(|inclusion| Cause { span: inclusion.span, what: "an axiom that calls for ever more objects" });
                let mut causes: Vec<Cause> = self.purpose.causes.iter().cloned().chain(cyclic).collect();
                causes.sort_unstable();
                causes.dedup();
                Unknown::Undecidable(causes)
            }
        }
    }
}

/// Whether one of the terms is among those that `whole` is put together from, at the same object.
fn contains_any(kb: &Kb, whole: Term, terms: &[Term]) -> bool {
    let (mut pending, mut seen) = (vec![whole], rustc_hash::FxHashSet::default());
    while let Some(term) = pending.pop() {
        match kb.terms.shape(term) {
            _ if terms.contains(&term) => return true,
            Shape::And(parts) if seen.insert(term) => {
                pending.extend(parts.iter().map(|part| part.negated_if(term.is_negative())))
            }
            _ => {}
        }
    }
    false
}
