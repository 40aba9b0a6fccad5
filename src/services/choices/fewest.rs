//! A model with the fewest objects in a concept: for faults, a diagnosis of minimum cardinality (de Kleer and Williams,
//! 1987). Objects without a name count too, or a model could lay the blame on those.

use dashu_int::UBig;

use super::cores::Cores;
use crate::concrete;
use crate::model::{Datum, Model};
use crate::services::answers::{Answer, Best, Bound, Optimum, Unknown};
use crate::services::reasoner::{Reasoner, SUBJECT};
use crate::services::settings::Optimisation;
use crate::syntax::ast::{AssertionKind, Concept, ConceptKind, RoleKind};
use crate::syntax::predicate::Value;

impl Reasoner {
    /// The axioms must be consistent. Low bounds are the cheapest to test, so the steps up are doubled until one has a model,
    /// and then bisected.
    pub fn fewest(&mut self, concept: &Concept) -> Answer<Best> {
        let uses_cores = self.basis.settings.optimisations.has(Optimisation::Cores);
        let mut cores = if uses_cores { self.cores(concept) } else { Cores::default() };
        if cores.models.is_empty() {
            cores.models.extend(self.model(None)?);
        }
        let counted = cores.models.into_iter().map(|model| self.counted(model, concept)).collect::<Answer<Vec<_>>>()?;
        let (mut count, mut model) =
            counted.into_iter().min_by_key(|(count, _)| count.clone()).ok_or(Unknown::NoFiniteModel)?;
        let (mut proved, first) = (UBig::from(cores.count), UBig::from(cores.count));
        let mut unknown = cores.stopped.filter(|_| proved < count);
        while proved < count && unknown.is_none() {
            let most = ((&proved << 1) - &first).min((&proved + &count) >> 1);
            match self.model_with_at_most(&most, concept) {
                Ok(Some(better)) => (count, model) = better,
                Ok(None) => proved = most + UBig::ONE,
                Err(reason) => unknown = Some(reason),
            }
        }
        let count = Datum::Value(Value::Number(count.into()));
        let optimum = match unknown {
            None => Optimum::Attained(count.clone()),
            Some(_) => Optimum::CutShort(Some(Bound { value: proved.into(), strict: false })),
        };
        Ok(Best { optimum, found: Some((count, model)), unknown })
    }

    fn model_with_at_most(&mut self, most: &UBig, concept: &Concept) -> Answer<Option<(UBig, Model)>> {
        let limit = ConceptKind::AtMost(most.clone(), RoleKind::Top.into(), concept.clone());
        let subject = self.individuals().first().copied().unwrap_or(SUBJECT);
        let model = self.model(Some(&AssertionKind::Instance(subject, limit.into()).into()))?;
        model.map(|model| self.counted(model, concept)).transpose()
    }

    fn counted(&self, model: Model, concept: &Concept) -> Answer<(UBig, Model)> {
        let arithmetic = |predicate: &_, data: &[&_]| concrete::decide(predicate, data, &self.basis.settings.stop);
        Ok((model.count(concept, &arithmetic).ok_or(Unknown::Arithmetic)?, model))
    }
}
