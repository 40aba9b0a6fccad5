//! Finite models that the checker has accepted: for `ctl model`, and to confirm the tableau's word.

use super::answers::{Answer, Cause, Unknown};
use super::reasoner::Reasoner;
use super::tester::{Claim, Purpose, Tester};
use crate::kb::Anchor;
use crate::model::Model;
use crate::syntax::ast::Assertion;
use crate::tableau::Goal;

impl Reasoner {
    /// A model of the axioms and the assertion that has passed the checker, the same on every run; none if there is none.
    pub fn model(&mut self, assertion: Option<&Assertion>) -> Answer<Option<Model>> {
        if !assertion.map_or_else(|| Ok(true), |assertion| self.possible(assertion))?
            || assertion.is_none() && !self.consistent()?
        {
            return Ok(None);
        }
        let goal = assertion.map(|assertion| (Anchor::Hub, self.translate().assertion(assertion, false)));
        let claim = || assertion.cloned();
        let (mut tester, found) = self.search_finite_model(goal.as_slice());
        found?;
        tester
            .checked_model(&claim, true)
            .or_else(|| tester.with_short_paths(goal.as_slice(), &claim))
            .map(Some)
            .ok_or(Unknown::NoFiniteModel)
    }

    /// Starts from nothing and stays on one thread, so that the model depends on nothing but the goals.
    fn search_finite_model(&mut self, goals: &[Goal]) -> (Tester, Answer<()>) {
        let scope = self.scope_with(goals.iter().map(|goal| goal.1));
        let mut purpose = Purpose { wants_finite_model: true, ..self.purpose(&scope, true) };
        purpose.anchors.extend(goals.iter().map(|goal| goal.0));
        let mut tester = Tester::new(self.basis.clone(), purpose);
        tester.may_split = false;
        let found = match tester.refutes(goals) {
            Ok(false) => Ok(()),
            Err(stopped @ Unknown::Stopped(_)) => Err(stopped),
            Ok(true) => Err(Unknown::Undecidable(Vec::new())),
            Err(_) => Err(Unknown::NoFiniteModel),
        };
        (tester, found)
    }

    /// On request, holds a "yes" of the tableau against the checker.
    pub(super) fn verify(&mut self, goals: &[Goal], claim: Claim) -> Answer<()> {
        // Where the tableau only approximates, its answer has been through the checker already.
        if !self.basis.settings.verify || self.scope_with(goals.iter().map(|goal| goal.1)).features.is_approximate() {
            return Ok(());
        }
        let rejected = || {
            Unknown::Undecidable(vec![Cause {
                span: Default::default(),
                what: "a model that the checker does not accept",
            }])
        };
        match self.search_finite_model(goals) {
            (mut tester, Ok(())) => tester
                .checked_model(claim, false)
                .or_else(|| tester.with_short_paths(goals, claim))
                .map(drop)
                .ok_or_else(rejected),
            (_, Err(Unknown::NoFiniteModel)) => Ok(()),
            (_, Err(Unknown::Undecidable(_))) => Err(rejected()),
            (_, Err(other)) => Err(other),
        }
    }
}
