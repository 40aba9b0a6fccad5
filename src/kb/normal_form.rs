//! The normal form as axioms that can be printed: negation stands only before what cannot take it in, and a general
//! inclusion starts with the name that triggers it.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use crate::limits::deep;
use crate::syntax::ast::{
    Assertion, AssertionKind, Axiom, Concept, ConceptKind, Role, RoleKind, RoleSorts, Sort, Told,
};
use crate::syntax::names::ConceptName;

struct Normaliser<'a> {
    /// The definitions to unfold.
    definitions: Option<&'a Definitions>,
    sorts: &'a RoleSorts,
    unfolded: FxHashMap<(ConceptName, bool), Concept>,
}

/// Axioms that say the same. With `definitions`, each defined name is replaced wherever it is used.
pub fn normal_form(axioms: &[Told], sorts: &RoleSorts, definitions: Option<&Definitions>) -> Vec<Axiom> {
    let mut normaliser = Normaliser { definitions, sorts, unfolded: FxHashMap::default() };
    let normal = axioms.iter().enumerate().map(|(position, told)| {
        let is_definition = definitions.is_some_and(|definitions| definitions.axioms.contains(&position));
        normaliser.axiom(&told.axiom, is_definition)
    });
    normal.collect()
}

impl Normaliser<'_> {
    fn axiom(&mut self, axiom: &Axiom, is_definition: bool) -> Axiom {
        let mut concept = |concept: &Concept| self.concept(concept, false);
        match axiom {
            Axiom::Implies(sub, sup) => self.inclusion(sub, sup),
            Axiom::Equivalent(left, right) if is_definition => {
                let defined = |side: &Concept, body: &Concept| matches!(**side, ConceptKind::Name(name) if self.definition(name).is_some_and(|own| own == body));
                let (name, body) = if defined(left, right) { (left, right) } else { (right, left) };
                Axiom::Equivalent(name.clone(), self.concept(body, false))
            }
            Axiom::Equivalent(left, right) => Axiom::Equivalent(concept(left), concept(right)),
            Axiom::Disjoint(members) => Axiom::Disjoint(members.iter().map(concept).collect()),
            Axiom::RoleDomain(role, domain) => Axiom::RoleDomain(role.clone(), concept(domain)),
            Axiom::RoleRange(role, range) => Axiom::RoleRange(role.clone(), concept(range)),
            Axiom::AtLeastInstances(count, members) => Axiom::AtLeastInstances(count.clone(), concept(members)),
            Axiom::AtMostInstances(count, members) => Axiom::AtMostInstances(count.clone(), concept(members)),
            Axiom::Rule(known, added) => Axiom::Rule(concept(known), concept(added)),
            Axiom::Assert(assertion) => Axiom::Assert(self.assertion(assertion, false)),
            other => other.clone(),
        }
    }

    fn definition(&self, name: ConceptName) -> Option<&Concept> {
        self.definitions?.concepts.get(&name)
    }

    fn inclusion(&mut self, sub: &Concept, sup: &Concept) -> Axiom {
        let (normal, sup) = (self.concept(sub, false), self.concept(sup, false));
        let mut parts = match &*normal {
            ConceptKind::And(parts) => parts.clone(),
            _ => vec![normal.clone()],
        };
        let trigger = parts.iter().position(|part| matches!(**part, ConceptKind::Name(_) | ConceptKind::Top));
        let trigger = trigger.map_or_else(|| ConceptKind::Top.into(), |position| parts.remove(position));
        let alternatives = parts.iter().map(|part| self.concept(part, true)).chain([sup]).collect();
        Axiom::Implies(trigger, junction(alternatives, false))
    }

    fn assertion(&mut self, assertion: &Assertion, negate: bool) -> Assertion {
        deep(|| match &**assertion {
            AssertionKind::Not(inner) => self.assertion(inner, !negate),
            AssertionKind::Instance(subject, concept) => {
                AssertionKind::Instance(*subject, self.concept(concept, negate)).into()
            }
            AssertionKind::And(parts) | AssertionKind::Or(parts) => {
                let parts = parts.iter().map(|part| self.assertion(part, negate)).collect();
                let is_and = matches!(**assertion, AssertionKind::And(_)) != negate;
                if is_and { AssertionKind::And(parts) } else { AssertionKind::Or(parts) }.into()
            }
            _ if negate => AssertionKind::Not(assertion.clone()).into(),
            _ => assertion.clone(),
        })
    }

    /// With `negate`, the objects outside the concept. That is only asked where nothing but objects can stand.
    fn concept(&mut self, concept: &Concept, negate: bool) -> Concept {
        let signed = |concept: Concept| if negate { ConceptKind::Not(concept).into() } else { concept };
        deep(|| match (&**concept, negate) {
            (ConceptKind::Top, true) => ConceptKind::Bottom.into(),
            (ConceptKind::Bottom | ConceptKind::Range(_) | ConceptKind::OtherValues(_), true) => {
                ConceptKind::Top.into()
            }
            (ConceptKind::Not(inner), _) => self.concept(inner, !negate),
            (ConceptKind::Name(name), _) => match self.definition(*name).cloned() {
                None => signed(concept.clone()),
                Some(body) => self.unfolded.get(&(*name, negate)).cloned().unwrap_or_else(|| {
                    let normal = self.concept(&body, negate);
                    self.unfolded.insert((*name, negate), normal.clone());
                    normal
                }),
            },
            (ConceptKind::And(parts) | ConceptKind::Or(parts), _) => {
                let parts = parts.iter().map(|part| self.concept(part, negate)).collect();
                junction(parts, matches!(**concept, ConceptKind::And(_)) != negate)
            }
            (ConceptKind::Some(role, filler) | ConceptKind::All(role, filler), _) => {
                match self.filler(role, filler, negate) {
                    Some(filler) if matches!(**concept, ConceptKind::Some(..)) != negate => {
                        ConceptKind::Some(role.clone(), filler).into()
                    }
                    Some(filler) => ConceptKind::All(role.clone(), filler).into(),
                    None => signed(concept.clone()),
                }
            }
            (ConceptKind::AtLeast(count, ..), true) if count.is_zero() => ConceptKind::Bottom.into(),
            (ConceptKind::AtLeast(count, role, filler) | ConceptKind::AtMost(count, role, filler), _) => {
                let (role, filler) = (role.clone(), self.filler(role, filler, false).unwrap_or_else(|| filler.clone()));
                match (matches!(**concept, ConceptKind::AtLeast(..)), negate) {
                    (true, false) => ConceptKind::AtLeast(count.clone(), role, filler),
                    (true, true) => ConceptKind::AtMost(count - UBig::ONE, role, filler),
                    (false, false) => ConceptKind::AtMost(count.clone(), role, filler),
                    (false, true) => ConceptKind::AtLeast(count + UBig::ONE, role, filler),
                }
                .into()
            }
            _ => signed(concept.clone()),
        })
    }

    /// None where the filler can be of either sort, since `not` stays within one.
    fn filler(&mut self, role: &Role, filler: &Concept, negate: bool) -> Option<Concept> {
        match (self.sort(role)?, &**filler) {
            (Sort::Object, _) | (_, ConceptKind::Top | ConceptKind::Bottom) => Some(self.concept(filler, negate)),
            (Sort::Value, ConceptKind::OtherValues(inner)) if negate => Some(inner.clone()),
            (Sort::Value, ConceptKind::Range(_)) if negate => Some(ConceptKind::OtherValues(filler.clone()).into()),
            _ => None,
        }
    }

    fn sort(&self, role: &Role) -> Option<Sort> {
        match &**role {
            RoleKind::Name(name) => Some(self.sorts.of(*name)),
            RoleKind::Compose(parts) => deep(|| self.sort(parts.last()?)),
            RoleKind::Inverse(_) => Some(Sort::Object),
            _ => self.sorts.0.iter().all(|&sort| sort == Sort::Object).then_some(Sort::Object),
        }
    }
}

/// A conjunction or a disjunction, with those of its own kind spliced in.
fn junction(parts: Vec<Concept>, is_and: bool) -> Concept {
    let mut flat = Vec::new();
    for part in parts {
        match (&*part, is_and) {
            (ConceptKind::And(inner), true) | (ConceptKind::Or(inner), false) if inner.len() < 1000 => {
                flat.extend(inner.iter().cloned())
            }
            _ => flat.push(part),
        }
    }
    match <[Concept; 1]>::try_from(flat) {
        Ok([only]) => only,
        Err(flat) => if is_and { ConceptKind::And(flat) } else { ConceptKind::Or(flat) }.into(),
    }
}
