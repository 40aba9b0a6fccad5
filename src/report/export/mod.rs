//! The axioms for other reasoners: OWL 2 functional syntax, and the Lisp of FaCT++.
//!
//! Both are written from one tree whose operators have a spelling for each.

pub mod inferred;
mod literals;
mod profile;
mod spelling;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

use profile::{as_loops, named};
pub use spelling::Syntax;
use terms::{Item, Writer, apply};

use crate::limits::deep;
use crate::syntax::ast::{Assertion, AssertionKind, Axiom, ConceptKind, Filler, Role, RoleKind, RoleSorts, Told};
use crate::syntax::names::{ConceptName, GroupName, IndividualName, Names};
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};
use crate::syntax::{NAMES_MAY_COINCIDE, with_fillers};

/// A statement that the syntax cannot express, in whole or in part, with the reason if it is a rule of OWL 2 DL.
pub type LeftOut = (Span, Option<&'static str>);

pub fn export(
    axioms: &[Told],
    names: &Names,
    sorts: &RoleSorts,
    unique_names: bool,
    syntax: Syntax,
) -> (String, Vec<LeftOut>) {
    let writer = Writer::new(axioms, names, sorts, syntax);
    let (mut mentioned, mut groups) = (BTreeSet::new(), BTreeMap::<GroupName, BTreeSet<ConceptName>>::new());
    let (mut assumes_unique, mut anonymous) = (unique_names, BTreeSet::new());
    let (mut items, mut left_out) = (Vec::new(), Vec::new());
    for told in axioms {
        Piece::Axiom(&told.axiom).mentions(|name| _ = mentioned.insert(name));
        match told.axiom {
            Axiom::UniqueNames(assumed) => assumes_unique = assumed,
            Axiom::Anonymous(name) => _ = anonymous.insert(name),
            Axiom::InGroup(name, group) => _ = groups.entry(group).or_default().insert(name),
            _ => match (writer.profile.objection(&told.axiom), writer.axiom(&told.axiom)) {
                (None, Some(own)) => items.extend(own),
                (objection, _) => left_out.push((told.span, objection)),
            },
        }
    }
    for members in groups.into_values() {
        items.extend(
            writer
                .axiom(&Axiom::Disjoint(members.into_iter().map(|name| ConceptKind::Name(name).into()).collect()))
                .into_iter()
                .flatten(),
        );
    }
    let individual = |name: &Mention| if let Mention::Individual(name) = *name { Some(name) } else { None };
    let unique: Vec<IndividualName> =
        mentioned.iter().filter_map(individual).filter(|name| assumes_unique && !anonymous.contains(name)).collect();
    let may_coincide = unique.len() < mentioned.iter().filter_map(individual).count();
    // Without counting or nominals, no consequence depends on names being different.
    let can_tell = axioms.iter().any(|told| Piece::Axiom(&told.axiom).any(can_equate));
    items.extend(writer.axiom(&Axiom::AllDifferent(unique)).into_iter().flatten().filter(|_| can_tell));
    let lines =
        mentioned.into_iter().filter_map(|name| writer.declaration(name)).chain(items).map(|item| item.line(syntax));
    left_out.dedup_by_key(|(span, _)| *span);
    match syntax {
        Syntax::Owl => (format!("{}Ontology(\n{})\n", terms::PREFIXES, lines.collect::<String>()), left_out),
        Syntax::Fact => (may_coincide.then(|| NAMES_MAY_COINCIDE.into()).into_iter().chain(lines).collect(), left_out),
    }
}

fn can_equate(piece: Piece) -> bool {
    match piece {
        Piece::Axiom(axiom) => matches!(axiom, Axiom::Functional(_)),
        Piece::Assertion(assertion) => matches!(**assertion, AssertionKind::Same(..)),
        Piece::Concept(concept) => {
            matches!(**concept, ConceptKind::AtLeast(..) | ConceptKind::AtMost(..) | ConceptKind::OneOf(_))
        }
        _ => false,
    }
}

impl Writer<'_> {
    fn axiom(&self, axiom: &Axiom) -> Option<Vec<Item>> {
        let pair = |owl, fact, left, right| Some(apply(owl, fact, [self.concept(left)?, self.concept(right)?]));
        Some(vec![match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) | Axiom::DeclareIndividual(_) => return Some(Vec::new()),
            Axiom::Disjoint(members) if members.len() < 2 => return Some(Vec::new()),
            Axiom::AllDifferent(names) if names.len() < 2 => return Some(Vec::new()),
            Axiom::Implies(sub, sup) => pair("SubClassOf", "implies_c", sub, sup)?,
            Axiom::Equivalent(left, right) => pair("EquivalentClasses", "equal_c", left, right)?,
            Axiom::Disjoint(members)
                if members.iter().collect::<std::collections::HashSet<_>>().len() < members.len() =>
            {
                return None;
            }
            Axiom::Disjoint(members) => apply("DisjointClasses", "disjoint_c", self.concepts(members)?),
            Axiom::RoleInclusion(sub, sup) if **sup == RoleKind::Bottom => self.empty(sub)?,
            Axiom::RoleInclusion(sub, sup) => return self.inclusion(sub, sup),
            Axiom::RoleEquivalence(left, right) if self.is_data(left) => {
                apply("EquivalentDataProperties", "", [self.data_role(left)?, self.data_role(right)?])
            }
            Axiom::RoleEquivalence(left, right) => {
                apply("EquivalentObjectProperties", "equal_r", [self.role(left)?, self.role(right)?])
            }
            Axiom::Functional(role) if self.is_data(role) => {
                apply("FunctionalDataProperty", "", [self.data_role(role)?])
            }
            Axiom::Functional(role) => apply("FunctionalObjectProperty", "functional", [self.role(role)?]),
            Axiom::Transitive(role) => apply("TransitiveObjectProperty", "transitive", [self.role(role)?]),
            Axiom::Reflexive(role) => apply("ReflexiveObjectProperty", "reflexive", [self.role(role)?]),
            Axiom::RoleDomain(role, domain) if self.is_data(role) => {
                apply("DataPropertyDomain", "", [self.data_role(role)?, self.concept(domain)?])
            }
            Axiom::RoleDomain(role, domain) => {
                apply("ObjectPropertyDomain", "domain", [self.role(role)?, self.concept(domain)?])
            }
            Axiom::RoleRange(role, range) if self.is_data(role) => {
                apply("DataPropertyRange", "", [self.data_role(role)?, self.range(range)?])
            }
            Axiom::RoleRange(role, range) => {
                apply("ObjectPropertyRange", "range", [self.role(role)?, self.concept(range)?])
            }
            Axiom::Assert(assertion) => return self.assertion(assertion),
            Axiom::AllDifferent(names) => {
                apply("DifferentIndividuals", "different", names.iter().map(|&name| self.individual(name)))
            }
            _ => return None,
        }])
    }

    /// Says that the role has no pairs.
    fn empty(&self, role: &Role) -> Option<Item> {
        let RoleKind::And(parts) = &**role else {
            return self.axiom(&Axiom::RoleDomain(role.clone(), ConceptKind::Bottom.into()))?.pop();
        };
        let [one, other] = &parts[..] else { return None };
        Some(match (as_loops(role), named(one), named(other)) {
            (Some(looping), ..) => apply("IrreflexiveObjectProperty", "irreflexive", [self.role(looping)?]),
            (_, Some(first), Some(second)) if first == second => self.empty(one)?,
            (_, Some(first), Some(second)) if first.0 == second.0 => {
                apply("AsymmetricObjectProperty", "asymmetric", [self.role(one)?])
            }
            _ if self.is_data(one) => {
                apply("DisjointDataProperties", "", [self.data_role(one)?, self.data_role(other)?])
            }
            _ => apply("DisjointObjectProperties", "disjoint_r", [self.role(one)?, self.role(other)?]),
        })
    }

    fn inclusion(&self, sub: &Role, sup: &Role) -> Option<Vec<Item>> {
        let below = match &**sub {
            RoleKind::Compose(links) => apply(
                "ObjectPropertyChain",
                "compose",
                links.iter().map(|link| self.role(link)).collect::<Option<Vec<_>>>()?,
            ),
            _ if self.is_data(sub) => self.data_role(sub)?,
            _ => self.role(sub)?,
        };
        match &**sup {
            RoleKind::Top => Some(Vec::new()),
            RoleKind::And(parts) => {
                Some(parts.iter().map(|part| deep(|| self.inclusion(sub, part))).collect::<Option<Vec<_>>>()?.concat())
            }
            RoleKind::Domain(domain) => self.axiom(&Axiom::RoleDomain(sub.clone(), domain.clone())),
            RoleKind::Range(range) => self.axiom(&Axiom::RoleRange(sub.clone(), range.clone())),
            _ if self.is_data(sub) => Some(vec![apply("SubDataPropertyOf", "", [below, self.data_role(sup)?])]),
            _ => Some(vec![apply("SubObjectPropertyOf", "implies_r", [below, self.role(sup)?])]),
        }
    }

    fn assertion(&self, assertion: &Assertion) -> Option<Vec<Item>> {
        // OWL names the class or the property first, and FaCT++ the individual.
        let about = |owl, fact, subject: IndividualName, term: Item, rest: Option<Item>| {
            let start = if self.syntax == Syntax::Owl {
                [term, self.individual(subject)]
            } else {
                [self.individual(subject), term]
            };
            Some(vec![apply(owl, fact, start.into_iter().chain(rest))])
        };
        let instance = |subject, concept: ConceptKind| {
            about("ClassAssertion", "instance", subject, self.concept(&concept.into())?, None)
        };
        match &**assertion {
            AssertionKind::Instance(subject, concept) => instance(*subject, (**concept).clone()),
            AssertionKind::Related(subject, Filler::Individual(other), role) => {
                about("ObjectPropertyAssertion", "related", *subject, self.role(role)?, Some(self.individual(*other)))
            }
            AssertionKind::Related(subject, Filler::Value(value), role) => {
                about("DataPropertyAssertion", "", *subject, self.data_role(role)?, Some(literals::literal(value)?))
            }
            AssertionKind::Same(one, other) => instance(*one, ConceptKind::OneOf(vec![*other])),
            AssertionKind::And(parts) => {
                Some(parts.iter().map(|part| deep(|| self.assertion(part))).collect::<Option<Vec<_>>>()?.concat())
            }
            AssertionKind::Not(inner) => match &**inner {
                AssertionKind::Instance(subject, concept) => instance(*subject, ConceptKind::Not(concept.clone())),
                AssertionKind::Same(one, other) => {
                    instance(*one, ConceptKind::Not(ConceptKind::OneOf(vec![*other]).into()))
                }
                AssertionKind::Related(subject, filler, role) => {
                    instance(*subject, ConceptKind::Not(with_fillers(role, std::slice::from_ref(filler)).into()))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
