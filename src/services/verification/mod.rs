//! `--verify`: holds a finished result against evidence that owes nothing to the way in which it was found.
//!
//! A result is taken apart into single questions. An answer that rests on a model is confirmed by one that the checker
//! has accepted. Any other must survive the models seen so far, and be proved again without the shortcuts.

mod choices;
mod commands;
mod models;
mod questions;
mod retrievals;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::answers::{Answer, Unknown};
use super::explain::Consequence;
use super::reasoner::Reasoner;
use super::script::Script;
use super::settings::{Optimisation, Optimisations, Settings};
use crate::plan::tuning::{PATIENCE_PER_CLAIM, PATIENCE_PER_CLAIM_AND_AXIOM};
use crate::syntax::ast::{Assertion, AssertionKind, ConceptKind, Question, Role};
use crate::syntax::names::{ConceptName, IndividualName, ValueName};
use models::Models;

/// These answer in place of the tableau, or carry an answer over from one test to another.
const SHORTCUTS: [Optimisation; 3] = [Optimisation::Saturation, Optimisation::Caching, Optimisation::ModelPruning];

/// What has come of checking one result.
#[derive(Default)]
pub struct Verification {
    pub by_model: usize,
    pub by_proof: usize,
    /// Each with the reason.
    pub unconfirmed: Vec<(Question, Unknown)>,
    pub disputed: Vec<Dispute>,
    /// Set if a limit came before the last claim.
    pub stopped: Option<Unknown>,
}

pub enum Dispute {
    /// The result has this answer, and the evidence is against it.
    Answer(Consequence),
    /// A list of direct relatives or types lacks a name.
    Omission,
}

pub struct Verifier {
    second: Script,
    models: Models,
    /// None where there is no evidence either way.
    decided: FxHashMap<Question, Option<bool>>,
    found: Verification,
}

impl Verifier {
    /// Rules are applied afresh. Closures stand as they came out.
    pub fn new(script: &Script) -> Verifier {
        let mut settings =
            Settings { verify: false, stop: script.settings.stop.with_alarm(), ..script.settings.clone() };
        settings.optimisations = SHORTCUTS.into_iter().fold(settings.optimisations, Optimisations::without);
        Verifier {
            second: Script::new(script.axioms.clone(), script.sorts.clone(), &settings),
            models: Models::new(script.sorts.clone(), script.settings.stop.clone()),
            decided: FxHashMap::default(),
            found: Verification::default(),
        }
    }

    /// Whether the script has not changed since. Scripts only grow, and each part has its own sorts.
    pub fn is_for(&self, script: &Script) -> bool {
        Arc::ptr_eq(&self.second.sorts, &script.sorts) && self.second.axioms.len() == script.axioms.len()
    }

    /// A question that an earlier result has raised is not counted again.
    pub fn run(&mut self, check: impl FnOnce(&mut Verifier) -> Answer<()>) -> Verification {
        let stopped = self.decide(&Question::Consistent).and_then(|_| check(self)).err();
        Verification { stopped, ..std::mem::take(&mut self.found) }
    }

    pub fn answer(&mut self, question: &Question, printed: bool) -> Answer<()> {
        let found = match question {
            Question::Coherent => self.coherence()?,
            _ => self.decide(question)?,
        };
        self.compare(question, printed, found);
        Ok(())
    }

    fn compare(&mut self, question: &Question, printed: bool, found: Option<bool>) {
        self.found
            .disputed
            .extend((found == Some(!printed)).then(|| Dispute::Answer(Consequence(question.clone(), printed))));
    }

    fn signature<T: Clone>(&mut self, names: impl Fn(&Reasoner) -> &[T]) -> Answer<Vec<T>> {
        Ok(names(self.second.reasoner()?).to_vec())
    }

    fn concepts(&mut self) -> Answer<Vec<ConceptName>> {
        self.signature(Reasoner::concepts)
    }

    fn coherence(&mut self) -> Answer<Option<bool>> {
        let mut is_coherent = self.decide(&Question::Consistent)?;
        for name in self.concepts()? {
            match self.decide(&Question::Satisfiable(ConceptKind::Name(name).into()))? {
                Some(false) => return Ok(Some(false)),
                found => is_coherent = is_coherent.filter(|_| found.is_some()),
            }
        }
        Ok(is_coherent)
    }

    /// The answer, unless the second reasoner has none. What it lacks in evidence is noted.
    fn decide(&mut self, question: &Question) -> Answer<Option<bool>> {
        if let Some(&known) = self.decided.get(question) {
            return Ok(known);
        }
        self.second.settings.stop.reason().map_or(Ok(()), |reason| Err(Unknown::Stopped(reason)))?;
        let by_model = Consequence(question.clone(), Consequence(question.clone(), false).has_justification());
        let witnesses = witnesses(&by_model);
        let (stop, size) = (self.second.settings.stop.clone(), self.second.axioms.len());
        stop.set_alarm(Some(PATIENCE_PER_CLAIM + PATIENCE_PER_CLAIM_AND_AXIOM.mul_f64(size as f64)));
        let found = match self.models.show(question, &witnesses) {
            true => Ok((by_model.1, Ok(()))),
            false => self.second.answer(question).map(|answer| {
                (answer, if answer == by_model.1 { self.find_model(question, &witnesses) } else { Ok(()) })
            }),
        };
        stop.set_alarm(None);
        match found.clone() {
            Err(stopped @ Unknown::Stopped(_)) | Ok((_, Err(stopped @ Unknown::Stopped(_)))) => {
                stop.reason().map_or(Ok(()), |reason| Err(Unknown::Stopped(reason)))?;
                self.found.unconfirmed.push((question.clone(), stopped));
                // What was cut short must not serve a later claim.
                self.second = Script::new(self.second.axioms.clone(), self.second.sorts.clone(), &self.second.settings);
            }
            Err(unknown) => self.found.unconfirmed.push((question.clone(), unknown)),
            Ok((_, Err(Unknown::Disputed))) => self.found.disputed.push(Dispute::Answer(by_model)),
            Ok((_, Err(unknown))) => self.found.unconfirmed.push((question.clone(), unknown)),
            Ok((answer, Ok(()))) if answer == by_model.1 => self.found.by_model += 1,
            Ok((_, Ok(()))) => self.found.by_proof += 1,
        }
        let answer = found.ok().map(|(answer, _)| answer);
        self.decided.insert(question.clone(), answer);
        Ok(answer)
    }

    fn find_model(&mut self, question: &Question, witnesses: &[Option<Assertion>]) -> Answer<()> {
        // Where the axioms alone gave no finite model, further demands would only make the search fail more slowly.
        if self.models.is_empty() && self.decided.get(&Question::Consistent) == Some(&Some(true)) {
            return Err(Unknown::NoFiniteModel);
        }
        let reasoner = self.second.reasoner_for(question)?;
        let mut failure = Unknown::NoFiniteModel;
        for witness in witnesses {
            match reasoner.certificate(witness.as_ref()) {
                Ok(Some(model)) => {
                    self.models.add(model);
                    return Ok(());
                }
                Ok(None) => {}
                Err(final_word @ (Unknown::Stopped(_) | Unknown::Disputed)) => return Err(final_word),
                Err(unknown) => failure = unknown,
            }
        }
        Err(failure)
    }
}

/// A model of any one of these shows the answer.
fn witnesses(by_model: &Consequence) -> Vec<Option<Assertion>> {
    let mut all = vec![by_model.witness()];
    if let Question::RoleSubsumes { general, specific } = &by_model.0 {
        let to_value = |role: &Role| -> Assertion {
            AssertionKind::Constrained(IndividualName::fresh(0), ValueName(u32::MAX), role.clone()).into()
        };
        all.push(Some(
            AssertionKind::And(vec![to_value(specific), AssertionKind::Not(to_value(general)).into()]).into(),
        ));
    }
    all
}
