//! What is to be explained.

use crate::syntax::ast::{Assertion, AssertionKind, Concept, ConceptKind, Filler, Question, Role};
use crate::syntax::names::IndividualName;

/// A question with the answer that is to be explained. Adding statements never takes that answer away.
#[derive(Clone)]
pub struct Consequence(pub Question, pub bool);

impl Consequence {
    pub const INCONSISTENCY: Consequence = Consequence(Question::Consistent, false);

    /// Whether the answer rests on statements, and not on a model.
    pub fn has_justification(&self) -> bool {
        self.1 != matches!(self.0, Question::Satisfiable(_) | Question::Consistent | Question::Coherent)
    }

    /// What a model must satisfy to show an answer that rests on one.
    pub fn witness(&self) -> Option<Assertion> {
        let (one, other) = (IndividualName::fresh(0), IndividualName::fresh(1));
        let both = |inside: &Concept, also: Concept| {
            AssertionKind::Instance(one, ConceptKind::And(vec![inside.clone(), also]).into())
        };
        let only = |inside: &Concept, outside: &Concept| both(inside, ConceptKind::Not(outside.clone()).into());
        Some(Assertion::from(match &self.0 {
            Question::ConceptSubsumes { general, specific } => only(specific, general),
            Question::Satisfiable(concept) => AssertionKind::Instance(one, concept.clone()),
            Question::ConceptsEquivalent(left, right) => {
                AssertionKind::Or(vec![only(left, right).into(), only(right, left).into()])
            }
            Question::ConceptsDisjoint(left, right) => both(left, right.clone()),
            Question::RoleSubsumes { general, specific } => {
                let link =
                    |role: &Role| Assertion::from(AssertionKind::Related(one, Filler::Individual(other), role.clone()));
                AssertionKind::And(vec![link(specific), AssertionKind::Not(link(general)).into()])
            }
            Question::Entailed(assertion) => AssertionKind::Not(assertion.clone()),
            Question::Coherent | Question::Consistent => return None,
        }))
    }
}
