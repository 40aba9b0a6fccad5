//! Possible answers and optima as single questions: a thing is possible just if its denial is not entailed.

use super::Verifier;
use super::questions::instance;
use crate::concrete::beyond;
use crate::model::Datum;
use crate::services::answers::{Answer, Optimum};
use crate::services::inquiries::Members;
use crate::syntax::ast::{Concept, ConceptKind, Filler, Member, Objective, Role, RoleKind};
use crate::syntax::names::IndividualName;
use crate::syntax::predicate::{Predicate, Value};
use crate::syntax::walk::Piece;

fn range(predicate: Predicate) -> Concept {
    ConceptKind::Range(predicate.into()).into()
}

impl Verifier {
    fn possible(&mut self, individual: IndividualName, concept: ConceptKind, is_possible: bool) -> Answer<()> {
        self.answer(&instance(individual, ConceptKind::Not(concept.into()).into()), !is_possible)
    }

    pub(super) fn possible_types(&mut self, individual: IndividualName, printed: &Members) -> Answer<()> {
        self.concepts()?.into_iter().try_for_each(|name| {
            self.possible(individual, ConceptKind::Name(name), printed.contains(&Member::Concept(name)))
        })
    }

    pub(super) fn possible_instances(&mut self, concept: &Concept, printed: &Members) -> Answer<()> {
        self.candidates(Piece::Concept(concept))?.into_iter().try_for_each(|name| {
            self.possible(name, (**concept).clone(), printed.contains(&Member::Filler(Filler::Individual(name))))
        })
    }

    pub(super) fn possible_fillers(
        &mut self,
        individual: IndividualName,
        role: &Role,
        printed: &Members,
    ) -> Answer<()> {
        let having = |filler: Concept| ConceptKind::Some(role.clone(), filler);
        for name in self.candidates(Piece::Role(role))? {
            let is_printed = printed.contains(&Member::Filler(Filler::Individual(name)));
            self.possible(individual, having(ConceptKind::OneOf(vec![name]).into()), is_printed)?;
        }
        let values = printed.iter().filter_map(|member| match member {
            Member::Filler(Filler::Value(value)) => Some(value.clone()),
            _ => None,
        });
        values
            .clone()
            .try_for_each(|value| self.possible(individual, having(range(Predicate::one_of([value]))), true))?;
        self.possible(individual, having(ConceptKind::OtherValues(range(Predicate::one_of(values))).into()), false)
    }

    /// No model may go beyond the bound. That models come near it, or that there is none, is not checked.
    pub fn optimum(&mut self, objective: &Objective, optimum: &Optimum) -> Answer<()> {
        let (limit, is_strict) = match optimum {
            Optimum::Attained(limit) => (limit.clone(), false),
            Optimum::NotAttained(limit) => (limit.clone(), true),
            Optimum::CutShort(Some(bound)) => (Datum::Value(Value::Number(bound.value.clone())), bound.strict),
            Optimum::CutShort(None) | Optimum::Unbounded => return Ok(()),
        };
        match (objective, &limit) {
            (Objective::Value { individual, path, is_upper }, _) => beyond(&limit, *is_upper, is_strict)
                .map_or(Ok(()), |better| {
                    self.possible(*individual, ConceptKind::Some(path.clone(), range(better)), false)
                }),
            (Objective::Fewest(concept), Datum::Value(Value::Number(count))) => {
                let count = count.floor().into_parts().1;
                let enough = ConceptKind::AtLeast(count, RoleKind::Top.into(), concept.clone());
                self.answer(&instance(IndividualName::fresh(0), enough.into()), true)
            }
            (Objective::Fewest(_), _) => Ok(()),
        }
    }
}
