//! Finite models that the checker has accepted: for `ctl model`, and to confirm the tableau's word.

use super::answers::{Answer, Unknown};
use super::reasoner::Reasoner;
use super::tester::{Purpose, Tester};
use crate::kb::{RootName, Term};
use crate::model::Model;
use crate::syntax::ast::Assertion;
use crate::syntax::walk::{Mention, Piece};
use crate::tableau::Goal;

impl Reasoner {
    /// A model of the axioms and the assertion that has passed the checker, the same on every run; none if there is none.
    pub fn model(&mut self, assertion: Option<&Assertion>) -> Answer<Option<Model>> {
        if !assertion.map_or_else(|| Ok(true), |assertion| self.possible(assertion))?
            || assertion.is_none() && !self.consistent()?
        {
            return Ok(None);
        }
        let goals = assertion.map(|assertion| self.goals(assertion)).unwrap_or_default();
        let claim = || assertion.cloned();
        let (mut tester, found) = self.search_finite_model(&goals);
        found?;
        tester
            .checked_model(&claim, true)
            .or_else(|| tester.with_short_paths(&goals, &claim))
            .map(Some)
            .ok_or(Unknown::NoFiniteModel)
    }

    /// Each individual gets an element, even one of which the assertion says nothing once it is simplified.
    fn goals(&mut self, assertion: &Assertion) -> Vec<Goal> {
        let mut goals = vec![(RootName::SpyPoint, self.translate().assertion(assertion, false))];
        Piece::Assertion(assertion).mentions(|mention| {
            if let Mention::Individual(name) = mention
                && !goals.contains(&(RootName::Individual(name), Term::TOP))
            {
                goals.push((RootName::Individual(name), Term::TOP));
            }
        });
        goals
    }

    /// Starts from nothing and stays on one thread, so that its models depend on nothing but what it is asked.
    pub(super) fn model_finder(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        subjects: impl IntoIterator<Item = RootName>,
    ) -> Tester {
        let scope = self.scope_with(terms);
        let mut purpose = Purpose { wants_finite_model: true, ..self.purpose(&scope, true) };
        purpose.roots.extend(subjects);
        let mut tester = Tester::new(self.basis.clone(), purpose);
        tester.may_split = false;
        tester
    }

    fn search_finite_model(&mut self, goals: &[Goal]) -> (Tester, Answer<()>) {
        let mut tester = self.model_finder(goals.iter().map(|goal| goal.1), goals.iter().map(|goal| goal.0));
        let found = match tester.refutes(goals) {
            Ok(false) => Ok(()),
            Err(stopped @ Unknown::Stopped(_)) => Err(stopped),
            Ok(true) => Err(Unknown::Undecidable(Vec::new())),
            Err(_) => Err(Unknown::NoFiniteModel),
        };
        (tester, found)
    }

    /// Like `model`, but tells a search that found nothing from one that contradicts the tableau or the checker.
    pub(super) fn certificate(&mut self, assertion: Option<&Assertion>) -> Answer<Option<Model>> {
        if !assertion.map_or(Ok(true), |assertion| self.possible(assertion))? {
            return Ok(None);
        }
        let goals = assertion.map(|assertion| self.goals(assertion)).unwrap_or_default();
        let (goals, claim) = (&goals[..], || assertion.cloned());
        // Where the tableau only approximates, the checker is expected to reject some of its models.
        let is_approximate = self.scope_with(goals.iter().map(|goal| goal.1)).features.is_approximate();
        match self.search_finite_model(goals) {
            (mut tester, Ok(())) => (tester.checked_model(&claim, false))
                .or_else(|| tester.with_short_paths(goals, &claim))
                .map(Some)
                .ok_or_else(|| match self.basis.settings.stop.reason() {
                    // The checker accepts nothing once Z3 has been stopped.
                    Some(reason) => Unknown::Stopped(reason),
                    None if is_approximate => Unknown::NoFiniteModel,
                    None => Unknown::Disputed,
                }),
            (_, Err(Unknown::Undecidable(_))) => Err(Unknown::Disputed),
            (_, Err(other)) => Err(other),
        }
    }
}
