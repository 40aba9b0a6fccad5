//! The least or the greatest number that a path leads to, in any model.
//!
//! As in optimisation modulo theories (Sebastiani and Tomasi, 2012), each model is pushed as far as its own constraints
//! allow, and the next test asks for a better one. An optimum is a model that the checker has accepted, together with a
//! refutation of anything better.

use super::path_values::{PathValues, is_number, not};
use crate::concrete::{End, Found, Models, Sample, Survey, beyond, exactly, unary};
use crate::kb::condition::Condition;
use crate::model::{Datum, Model};
use crate::plan::tuning::MOST_CURVED_OPTIMA;
use crate::services::answers::{Answer, Best, Optimum, Unknown};
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::Role;
use crate::syntax::names::IndividualName;
use crate::syntax::predicate::Value;

/// Each model that it finds is better than the one before.
struct Descent<'a> {
    values: PathValues<'a>,
    is_upper: bool,
    /// The last one that the checker has accepted.
    best: Option<(Datum, Model)>,
    /// Why a test had no answer.
    failure: Option<Unknown>,
}

impl Reasoner {
    /// Of the models in which the path leads to a number. None if there are none.
    pub fn optimise(&mut self, individual: IndividualName, path: &Role, is_upper: bool) -> Answer<Option<Best>> {
        let link = self.link(individual, path);
        let mut tester = self.model_finder([link.term], link.roots());
        let mut descent = Descent { values: PathValues::new(&link, &mut tester), is_upper, best: None, failure: None };
        let Some(first) = descent.find(is_number())? else { return Ok(None) };
        let optimum = descent.run(first);
        let best = descent.best.filter(|(datum, _)| !matches!(&optimum, Optimum::Attained(own) if own != datum));
        let unknown = match optimum {
            Optimum::CutShort(_) => descent.failure.or(Some(Unknown::NoOptimum)),
            _ => best
                .is_none()
                .then(|| self.basis.settings.stop.reason().map_or(Unknown::NoFiniteModel, Unknown::Stopped)),
        };
        Ok(Some(Best { optimum, found: best, unknown }))
    }
}

impl Descent<'_> {
    fn find(&mut self, condition: Condition) -> Answer<Option<Sample>> {
        let sample = self.values.find(condition)?;
        if let Some(sample) = &sample
            && let Some(model) = self.values.model()
        {
            self.best = Some((sample.datum.clone(), model));
        }
        Ok(sample)
    }

    fn run(&mut self, mut first: Sample) -> Optimum {
        let is_upper = self.is_upper;
        // Even the first step may be too hard, so an easy bound is proved before it.
        let mut easy = None;
        if let Some(bound) = self.values.likely_bound(is_upper) {
            match self.against(unary(bound.predicate(is_upper))) {
                Ok(Found::Nothing) => easy = Some(bound),
                Ok(Found::Model(better)) => first = better,
                Ok(Found::Unknown) => {}
            }
        }
        let Ok(end) = Survey::new(self, first).end(is_upper);
        let (proved, settled) = match end {
            End::Unbounded => return Optimum::Unbounded,
            End::Bounded { bound, is_tight: true } => {
                let datum = Datum::Value(Value::Number(bound.value.clone()));
                (Some(bound.clone()), self.settle_at(datum, !bound.strict))
            }
            End::Bounded { bound, is_tight: false } => (Some(bound), self.follow_curves()),
            End::Unknown => (None, self.follow_curves()),
        };
        self.failure = self.failure.take().or(settled.clone().err());
        let proved = proved
            .into_iter()
            .chain(easy)
            .reduce(|one, other| if one.is_wider(&other, is_upper) { other } else { one });
        settled.ok().flatten().unwrap_or(Optimum::CutShort(proved))
    }

    /// No model is better than this. It is either attained, or else approached.
    fn settle_at(&mut self, datum: Datum, is_attained: bool) -> Answer<Option<Optimum>> {
        if !is_attained {
            return Ok(Some(Optimum::NotAttained(datum)));
        }
        let is_found =
            self.best.as_ref().is_some_and(|(own, _)| *own == datum) || self.find(unary(exactly(&datum)))?.is_some();
        Ok(is_found.then_some(Optimum::Attained(datum)))
    }

    /// Bisection only closes in on an optimum that is irrational, or at the open end of a curve. Z3 names that of the last
    /// model's constraints, and a test tells whether any other model does better.
    fn follow_curves(&mut self) -> Answer<Option<Optimum>> {
        for _ in 0..MOST_CURVED_OPTIMA {
            let Some((conjunction, variable)) = self.values.last.as_mut().filter(|_| self.failure.is_none()) else {
                break;
            };
            let Some((datum, is_attained)) = conjunction.exact_end(*variable, self.is_upper) else { break };
            let Some(better) = beyond(&datum, self.is_upper, !is_attained) else { break };
            if self.find(unary(better))?.is_none() {
                return self.settle_at(datum, is_attained);
            }
        }
        Ok(None)
    }
}

impl Models for Descent<'_> {
    type Error = std::convert::Infallible;

    fn against(&mut self, condition: Condition) -> Result<Found, Self::Error> {
        Ok(match self.find(Condition::All(vec![is_number(), not(condition)])) {
            Ok(sample) => sample.map_or(Found::Nothing, Found::Model),
            Err(unknown) => {
                self.failure = Some(unknown);
                Found::Unknown
            }
        })
    }

    fn is_unbounded(&mut self, is_upper: bool) -> bool {
        self.values.is_unbounded(is_upper)
    }
}
