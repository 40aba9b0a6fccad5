//! Whether one role term includes another, as `role-inclusion` would say it.

use crate::limits::deep;
use crate::services::answers::Answer;
use crate::services::reasoner::{FILLER, Reasoner, SUBJECT, VALUE};
use crate::syntax::ast::{Assertion, AssertionKind, Concept, ConceptKind, End, Filler, Role, RoleKind, Sort};

impl Reasoner {
    pub fn role_subsumes(&mut self, general: &Role, specific: &Role) -> Answer<bool> {
        let only = |inside, outside| Assertion::from(AssertionKind::And(vec![inside, not(outside)]));
        let to_object = |role: &Role| AssertionKind::Related(SUBJECT, Filler::Individual(FILLER), role.clone()).into();
        if self.possible(&only(to_object(specific), to_object(general)))? {
            return Ok(false);
        }
        Ok(self.translate().role_sort(specific, false) == Sort::Object
            || !self.possible(&only(reaches_value(specific), passes_value(general)))?)
    }
}

fn not(assertion: Assertion) -> Assertion {
    AssertionKind::Not(assertion).into()
}

fn truth(holds: bool) -> Assertion {
    if holds { AssertionKind::And(Vec::new()) } else { AssertionKind::Or(Vec::new()) }.into()
}

fn reaches_value(role: &Role) -> Assertion {
    AssertionKind::Constrained(SUBJECT, VALUE, role.clone()).into()
}

/// Says that the role, as a filter, lets the pair of the subject and the value through.
fn passes_value(role: &Role) -> Assertion {
    deep(|| match &**role {
        RoleKind::Top => truth(true),
        RoleKind::Not(inner) => not(passes_value(inner)),
        RoleKind::And(parts) => AssertionKind::And(parts.iter().map(passes_value).collect()).into(),
        RoleKind::Or(parts) => AssertionKind::Or(parts.iter().map(passes_value).collect()).into(),
        RoleKind::Domain(concept) => AssertionKind::Instance(SUBJECT, concept.clone()).into(),
        RoleKind::Range(concept) => contains_value(concept),
        RoleKind::Constrain(paths, _) if paths.iter().any(|(end, _)| *end == End::Range) => truth(false),
        RoleKind::Constrain(paths, predicate) => {
            let paths = paths.iter().map(|(_, path)| path.clone()).collect();
            AssertionKind::Instance(SUBJECT, ConceptKind::Constrain(paths, predicate.clone()).into()).into()
        }
        _ => reaches_value(role),
    })
}

fn contains_value(concept: &Concept) -> Assertion {
    deep(|| match &**concept {
        ConceptKind::Range(predicate) => AssertionKind::Holds(predicate.clone(), vec![VALUE]).into(),
        ConceptKind::OtherValues(inner) => not(contains_value(inner)),
        ConceptKind::And(parts) => AssertionKind::And(parts.iter().map(contains_value).collect()).into(),
        ConceptKind::Or(parts) => AssertionKind::Or(parts.iter().map(contains_value).collect()).into(),
        other => truth(*other == ConceptKind::Top),
    })
}
