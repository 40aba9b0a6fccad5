//! The normal form as axioms that can be printed: negation stands only before what cannot take it in, and a general
//! inclusion starts with the name that triggers it.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::sorts::TermSorts;
use crate::limits::deep;
use crate::syntax::ast::{
    Assertion, AssertionKind, Axiom, Concept, ConceptKind, Quantity, QuantityKind, Role, RoleSorts, Sort, Told,
};
use crate::syntax::names::ConceptName;
use crate::syntax::sorts::speaks;

struct Normaliser<'a> {
    /// The definitions to unfold.
    definitions: Option<&'a Definitions>,
    sorts: TermSorts<'a>,
    unfolded: FxHashMap<(ConceptName, bool), Concept>,
}

/// Axioms that say the same. With `unfold`, each defined name is replaced wherever its definition can stand for it.
pub fn normal_form(axioms: &[Told], sorts: &RoleSorts, definitions: &Definitions, unfold: bool) -> Vec<Axiom> {
    let sorts = TermSorts { names: sorts, definitions };
    let mut normaliser =
        Normaliser { definitions: unfold.then_some(definitions), sorts, unfolded: FxHashMap::default() };
    let normal = axioms
        .iter()
        .enumerate()
        .map(|(position, told)| normaliser.axiom(&told.axiom, unfold && definitions.axioms.contains(&position)));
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
            Axiom::RoleRange(role, range) => Axiom::RoleRange(role.clone(), self.filler(role, range)),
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

    /// The objects in the concept, or with `negate` those outside it, for a place where nothing else can stand.
    fn concept(&mut self, concept: &Concept, negate: bool) -> Concept {
        let signed = |concept: Concept| if negate { ConceptKind::Not(concept).into() } else { concept };
        deep(|| match (&**concept, negate) {
            (ConceptKind::Top, true) => ConceptKind::Bottom.into(),
            (ConceptKind::Bottom | ConceptKind::Range(_) | ConceptKind::OtherValues(_), true) => {
                ConceptKind::Top.into()
            }
            (ConceptKind::Range(_) | ConceptKind::OtherValues(_), false) => ConceptKind::Bottom.into(),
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
                let restriction = |is_some, filler| match is_some {
                    true => Concept::from(ConceptKind::Some(role.clone(), filler)),
                    false => ConceptKind::All(role.clone(), filler).into(),
                };
                let is_some = matches!(**concept, ConceptKind::Some(..));
                match negate.then(|| self.other_fillers(role, filler)).flatten() {
                    Some(others) => restriction(!is_some, others),
                    None => signed(restriction(is_some, self.filler(role, filler))),
                }
            }
            // It may be what mentions a name, or gives a role its sort.
            (ConceptKind::AtLeast(count, ..), true) if count.is_zero() => signed(concept.clone()),
            (ConceptKind::AtLeast(count, role, filler) | ConceptKind::AtMost(count, role, filler), _) => {
                let (role, filler) = (role.clone(), self.filler(role, filler));
                match (matches!(**concept, ConceptKind::AtLeast(..)), negate) {
                    (true, false) => ConceptKind::AtLeast(count.clone(), role, filler),
                    (true, true) => ConceptKind::AtMost(count - UBig::ONE, role, filler),
                    (false, false) => ConceptKind::AtMost(count.clone(), role, filler),
                    (false, true) => ConceptKind::AtLeast(count + UBig::ONE, role, filler),
                }
                .into()
            }
            (ConceptKind::Aggregate(quantities, predicate), _) => {
                signed(ConceptKind::Aggregate(self.quantities(quantities), predicate.clone()).into())
            }
            _ => signed(concept.clone()),
        })
    }

    fn quantities(&mut self, quantities: &[Quantity]) -> Vec<Quantity> {
        let normal = |quantity: &Quantity| match &**quantity {
            QuantityKind::Path(_) => quantity.clone(),
            QuantityKind::Count(role, filler) => QuantityKind::Count(role.clone(), self.filler(role, filler)).into(),
            QuantityKind::Sum(role, parts, summand) => {
                QuantityKind::Sum(role.clone(), deep(|| self.quantities(parts)), summand.clone()).into()
            }
        };
        quantities.iter().map(normal).collect()
    }

    /// The normal form of a filler of objects, unless that would no longer show that its role is used with objects.
    fn object_filler(&mut self, filler: &Concept, negate: bool) -> Option<Concept> {
        let shows_objects = |normal: &Concept| speaks(normal).objects && !takes_in_values(normal);
        Some(self.concept(filler, negate)).filter(|normal| !speaks(filler).objects || shows_objects(normal))
    }

    fn has_objects_only(&self, role: &Role, filler: &Concept) -> bool {
        self.sorts.of(role) == Sort::Object && !speaks(filler).values
    }

    fn filler(&mut self, role: &Role, filler: &Concept) -> Concept {
        if self.has_objects_only(role, filler) {
            self.object_filler(filler, false).unwrap_or_else(|| filler.clone())
        } else {
            self.of_both_sorts(filler)
        }
    }

    /// The fillers outside the concept. None where they can be of either sort, since `not` stays within one.
    fn other_fillers(&mut self, role: &Role, filler: &Concept) -> Option<Concept> {
        match (self.sorts.of(role), &**filler) {
            (_, ConceptKind::Top | ConceptKind::Bottom) => Some(self.concept(filler, true)),
            _ if self.has_objects_only(role, filler) => self.object_filler(filler, true),
            (Sort::Value, ConceptKind::OtherValues(inner)) => Some(inner.clone()),
            (Sort::Value, ConceptKind::Range(_)) => Some(ConceptKind::OtherValues(filler.clone()).into()),
            _ => None,
        }
    }

    /// The concept for a place where values can stand too. A part keeps its form if its normal form would take in
    /// values, as `top` does, or would no longer show that the role is used with objects.
    fn of_both_sorts(&mut self, concept: &Concept) -> Concept {
        deep(|| match &**concept {
            ConceptKind::Top | ConceptKind::Bottom | ConceptKind::Range(_) | ConceptKind::OtherValues(_) => {
                concept.clone()
            }
            ConceptKind::Or(parts) if matches!(&parts[..], [one, other] if is_complement_of_both(one, other)) => {
                concept.clone()
            }
            ConceptKind::And(parts) => {
                ConceptKind::And(parts.iter().map(|part| self.of_both_sorts(part)).collect()).into()
            }
            ConceptKind::Or(parts) => {
                ConceptKind::Or(parts.iter().map(|part| self.of_both_sorts(part)).collect()).into()
            }
            _ => Some(self.concept(concept, false))
                .filter(|normal| speaks(normal).objects && !takes_in_values(normal))
                .unwrap_or_else(|| concept.clone()),
        })
    }
}

/// Whether the two are the halves of one `not`, whose operand speaks of both sorts.
fn is_complement_of_both(objects: &Concept, values: &Concept) -> bool {
    matches!((&**objects, &**values), (ConceptKind::Not(one), ConceptKind::OtherValues(other)) if one == other)
}

/// For a concept without ranges.
fn takes_in_values(concept: &Concept) -> bool {
    deep(|| match &**concept {
        ConceptKind::And(parts) => parts.iter().all(takes_in_values),
        ConceptKind::Or(parts) => parts.iter().any(takes_in_values),
        other => *other == ConceptKind::Top,
    })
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
