//! Closures are guessed from the fillers that are told, and confirmed together when an answer depends on them.

use super::{Script, instance};
use crate::plan::Optimisation;
use crate::services::answers::Answer;
use crate::services::inquiries::{Closure, Fillers};
use crate::services::islands::Islands;
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{Axiom, Role, RoleKind, Sort};
use crate::syntax::names::IndividualName;

impl Script {
    /// The closure on the fillers that are told. Those are proved, and if the guess has a model, then no others are,
    /// provided that the model gives no told filler a second name.
    pub(super) fn guess(&mut self, closure: &Axiom, individual: IndividualName, role: &Role) -> Option<Closure> {
        let is_of_values = matches!(**role, RoleKind::Name(name) if self.sorts.of(name) != Sort::Object);
        (self.settings.optimisations.has(Optimisation::GuessedClosures) && !is_of_values).then_some(())?;
        let individuals = self.told_fillers.of(&self.axioms, individual, role)?;
        let unique_names = !self.settings.no_unique_names;
        if matches!(closure, Axiom::CloseRoleFillers(..)) {
            if !individuals.is_empty() && !self.told_fillers.are_all_unique(unique_names) {
                (!self.has_tried_names_apart && !matches!(self.islands, Some(Some(_)))).then_some(())?;
                self.needs_names_apart = true;
            }
            return Some(Closure::on_fillers(role, Fillers { individuals, ..Fillers::default() }));
        }
        let are_distinct = self.told_fillers.are_distinct(&individuals, unique_names);
        are_distinct.then(|| Closure::on_count(role, individuals.len().into()))
    }

    /// The axioms before this position.
    pub(super) fn prefix(&self, end: usize) -> Script {
        Script::new(self.axioms[..end].to_vec(), self.sorts.clone(), &self.settings)
    }

    /// Confirms the guesses by a model in which all names are unique, or else tells their closures again.
    pub(super) fn confirm_with_names_apart(&mut self) -> Answer<()> {
        (self.needs_names_apart, self.has_tried_names_apart) = (false, true);
        let mut apart = self.prefix(self.axioms.len());
        apart.settings.no_unique_names = false;
        apart.axioms.retain(|told| !matches!(told.axiom, Axiom::UniqueNames(_)));
        for told in &mut apart.axioms {
            if let Axiom::Anonymous(name) = told.axiom {
                told.axiom = Axiom::DeclareIndividual(name);
            }
        }
        let guesses = std::mem::take(&mut self.guesses);
        let Some(&(first, _)) = guesses.first().filter(|_| apart.consistent() != Ok(true)) else { return Ok(()) };
        let (axioms, premises) = (self.axioms.clone(), self.premises.clone());
        guesses.iter().for_each(|(at, closure)| self.axioms[premises[*at].0].axiom = closure.clone());
        let again = self.axioms.split_off(premises[first].0);
        self.premises.truncate(first);
        (self.told_fillers, self.islands, self.reasoner, self.extended) = Default::default();
        again.iter().try_for_each(|told| self.add(&told.axiom, told.span)).inspect_err(|_| {
            // The guesses stay open, so that no later inquiry is answered from them or from half of the axioms.
            (self.axioms, self.premises, self.guesses, self.needs_names_apart) = (axioms, premises, guesses, true);
            (self.told_fillers, self.islands, self.reasoner, self.extended) = Default::default();
        })
    }

    /// One model of all the axioms confirms every guess. Failing that, runs of guesses are confirmed by the axioms up to
    /// their last, and a guess that fails alone is worked out.
    pub(super) fn confirm_guesses(&mut self) -> Answer<()> {
        if self.needs_names_apart {
            self.confirm_with_names_apart()?;
        }
        if self.guesses.is_empty() || self.islands_with_guesses().and_then(Islands::consistent) == Some(true) {
            self.guesses.clear();
            return Ok(());
        }
        let has_model = |script: &mut Script| script.reasoner().and_then(Reasoner::consistent) == Ok(true);
        let mut whole = self.prefix(self.axioms.len());
        if has_model(&mut whole) {
            (self.reasoner, self.guesses) = (whole.reasoner, Vec::new());
            return Ok(());
        }
        self.islands = None;
        let (mut run, mut is_contradictory) = (1, false);
        while let Some((last, closure)) = self.guesses.get(run.min(self.guesses.len()).wrapping_sub(1)).cloned() {
            let (Axiom::CloseRole(individual, role) | Axiom::CloseRoleFillers(individual, role)) = &closure else {
                break;
            };
            let (position, length) = (self.premises[last].0, run.min(self.guesses.len()));
            if !is_contradictory && has_model(&mut self.prefix(position + 1)) {
                run = 2 * length;
            } else if length > 1 {
                run = length / 2;
                continue;
            } else {
                let found = match is_contradictory {
                    true => Closure::idle(role),
                    false => {
                        let mut before = self.prefix(position);
                        is_contradictory = !before.reasoner()?.consistent()?;
                        before.close(&closure, *individual, role)?
                    }
                };
                self.premises[last].1 = instance(*individual, found.premise);
                self.axioms[position].axiom = Axiom::Assert(instance(*individual, found.limit));
            }
            self.guesses.drain(..length);
        }
        Ok(())
    }
}
