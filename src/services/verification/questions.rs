//! The single questions into which results are taken apart.

use crate::syntax::ast::{AssertionKind, Concept, ConceptKind, Question, Role};
use crate::syntax::names::{ConceptName, IndividualName};
use crate::syntax::predicate::Predicate;

pub fn named(name: ConceptName) -> Concept {
    ConceptKind::Name(name).into()
}

pub fn subsumes(general: &Concept, specific: &Concept) -> Question {
    Question::ConceptSubsumes { general: general.clone(), specific: specific.clone() }
}

pub fn instance(individual: IndividualName, concept: Concept) -> Question {
    Question::Entailed(AssertionKind::Instance(individual, concept).into())
}

pub fn having(individual: IndividualName, role: &Role, predicate: Predicate) -> Question {
    instance(individual, ConceptKind::Some(role.clone(), ConceptKind::Range(predicate.into()).into()).into())
}
