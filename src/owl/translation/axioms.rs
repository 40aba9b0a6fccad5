//! Axioms about classes, properties and individuals.

use super::classes::{inverse, loops};
use super::naming::Space;
use super::{Translator, misapplied};
use crate::owl::structure::Operator::{self, *};
use crate::owl::structure::vocabulary::TOP_DATA_PROPERTY;
use crate::owl::structure::{Read, Term, TermKind, refusal};
use crate::syntax::ast::{AssertionKind, Axiom, Concept, ConceptKind, Filler, Role, RoleKind};
use crate::syntax::node::{Node, Span};

/// Disjointness is said of each pair.
const MOST_DISJOINT_PROPERTIES: usize = 1000;

fn empty(role: Role) -> Axiom {
    Axiom::RoleInclusion(role, RoleKind::Bottom.into())
}

fn disjoint(one: &Role, other: &Role) -> Axiom {
    empty(Node::new(RoleKind::And(vec![one.clone(), other.clone()]), one.span))
}

/// Puts a name first, so that the others define it.
fn equivalences(mut classes: Vec<Concept>) -> Vec<Axiom> {
    let first = classes.iter().position(|class| matches!(**class, ConceptKind::Name(_))).unwrap_or(0);
    let first = classes.remove(first);
    classes.into_iter().map(|other| Axiom::Equivalent(first.clone(), other)).collect()
}

/// Whether a range shows a reader of KRSS that its role leads to values.
fn shows_values(range: &Concept) -> bool {
    match &**range {
        ConceptKind::And(parts) | ConceptKind::Or(parts) => {
            parts.iter().any(|part| matches!(**part, ConceptKind::Range(_)))
        }
        other => matches!(other, ConceptKind::Range(_)),
    }
}

impl<'a> Translator<'a> {
    pub(super) fn axiom(&mut self, axiom: &'a Term) -> Read<Vec<Axiom>> {
        let (operator, arguments) = axiom.application().ok_or_else(|| self.expected("an axiom", axiom))?;
        let span = axiom.span;
        Ok(match (operator, arguments) {
            (Declaration, [entity]) => self.declaration(entity, span)?.into_iter().collect(),
            (SubClassOf, [sub, sup]) => {
                vec![Axiom::Implies(self.class(sub)?, self.with_polarity(true, |own| own.class(sup))?)]
            }
            (EquivalentClasses, [_, _, ..]) => equivalences(self.each(arguments, Self::class)?),
            (DisjointClasses, [_, ..]) => vec![Axiom::Disjoint(self.each(arguments, Self::class)?)],
            (DisjointUnion, [whole, parts @ ..]) if !parts.is_empty() => {
                let (whole, parts) = (self.class(whole)?, self.each(parts, Self::class)?);
                vec![Axiom::Equivalent(whole, Node::new(ConceptKind::Or(parts.clone()), span)), Axiom::Disjoint(parts)]
            }
            (DatatypeDefinition, [name, range]) => self.datatype_definition(name, range).map(|()| Vec::new())?,
            (DifferentIndividuals, _) => vec![Axiom::AllDifferent(self.each(arguments, Self::individual)?)],
            (SameIndividual, [_, _, ..]) => {
                let names = self.each(arguments, Self::individual)?;
                let same = |pair: &[_]| Axiom::Assert(Node::new(AssertionKind::Same(pair[0], pair[1]), span));
                names.windows(2).map(same).collect()
            }
            (ClassAssertion, [class, member]) => {
                let (member, class) = (self.individual(member)?, self.with_polarity(true, |own| own.class(class))?);
                vec![Axiom::Assert(Node::new(AssertionKind::Instance(member, class), span))]
            }
            (ObjectPropertyAssertion | DataPropertyAssertion, [property, source, target]) => {
                vec![Axiom::Assert(Node::new(self.related(operator, property, source, target)?, span))]
            }
            (NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion, [property, source, target]) => {
                let related = Node::new(self.related(operator, property, source, target)?, span);
                vec![Axiom::Assert(Node::new(AssertionKind::Not(related), span))]
            }
            (Annotation | SubAnnotationPropertyOf | AnnotationPropertyDomain | AnnotationPropertyRange, [_, _])
            | (AnnotationAssertion, [_, _, _]) => Vec::new(),
            (HasKey, _) => return Err(refusal(span, "keys (`HasKey`) are not supported")),
            (DLSafeRule, _) => return Err(refusal(span, "SWRL rules are not supported")),
            (DescriptionGraph | DescriptionGraphRule, _) => {
                return Err(refusal(span, "description graphs are not supported"));
            }
            _ => self.property_axiom(operator, arguments, span)?,
        })
    }

    fn declaration(&mut self, entity: &'a Term, span: Span) -> Read<Option<Axiom>> {
        let TermKind::Entity(kind, id) = **entity else { return Err(self.expected("an entity", entity)) };
        let id = self.entity(entity, kind, "an entity with an IRI").map(|_| id)?;
        let (space, number, axiom) = match kind {
            _ if self.resources.reserved(id).is_some() => return Ok(None),
            Class => self.naming.class(id, span).map(|name| (Space::Class, name.0, Axiom::DeclareConcept(name)))?,
            NamedIndividual => {
                let name = self.naming.individual(id, span)?;
                (Space::Individual, name.0, Axiom::DeclareIndividual(name))
            }
            ObjectProperty | DataProperty => {
                let space = if kind == DataProperty { Space::DataProperty } else { Space::ObjectProperty };
                self.naming.role(id, space, span).map(|name| (space, name.0, Axiom::DeclareRole(name)))?
            }
            _ => return Ok(None),
        };
        self.naming.declare(space, number, span);
        Ok(Some(axiom))
    }

    fn related(
        &mut self,
        operator: Operator,
        role: &'a Term,
        source: &'a Term,
        target: &'a Term,
    ) -> Read<AssertionKind> {
        let source = self.individual(source)?;
        Ok(match operator {
            DataPropertyAssertion | NegativeDataPropertyAssertion => {
                AssertionKind::Related(source, Filler::Value(self.literal(target)?), self.data_property(role)?)
            }
            _ => AssertionKind::Related(source, Filler::Individual(self.individual(target)?), self.property(role)?),
        })
    }

    fn property_axiom(&mut self, operator: Operator, arguments: &'a [Term], span: Span) -> Read<Vec<Axiom>> {
        let role = if operator.name().contains("Data") { Self::data_property } else { Self::property };
        Ok(vec![match (operator, arguments) {
            (SubDataPropertyOf, [_, sup]) if sup.id() == Some(TOP_DATA_PROPERTY) => return Ok(Vec::new()),
            (SubObjectPropertyOf | SubDataPropertyOf, [sub, sup]) => {
                let below = match sub.application().filter(|_| operator == SubObjectPropertyOf) {
                    Some((ObjectPropertyChain, [only])) => role(self, only)?,
                    Some((ObjectPropertyChain, links @ [_, ..])) => {
                        Node::new(RoleKind::Compose(self.each(links, role)?), sub.span)
                    }
                    _ => role(self, sub)?,
                };
                match role(self, sup)? {
                    above if *above == RoleKind::Top => return Ok(super::classes::declarations(&below)),
                    above => Axiom::RoleInclusion(below, above),
                }
            }
            (EquivalentObjectProperties | EquivalentDataProperties, [_, _, ..]) => {
                let roles = self.each(arguments, role)?;
                return Ok(roles[1..]
                    .iter()
                    .map(|own| Axiom::RoleEquivalence(roles[0].clone(), own.clone()))
                    .collect());
            }
            (DisjointObjectProperties | DisjointDataProperties, [_, _, ..]) => {
                if arguments.len() > MOST_DISJOINT_PROPERTIES {
                    let limit = format!("the limit of {MOST_DISJOINT_PROPERTIES}");
                    return Err(refusal(span, format!("this axiom makes more properties disjoint than {limit}")));
                }
                let roles = self.each(arguments, role)?;
                let pairs = (0..roles.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
                return Ok(pairs.map(|(earlier, later)| disjoint(&roles[earlier], &roles[later])).collect());
            }
            (InverseObjectProperties, [one, other]) => {
                Axiom::RoleEquivalence(role(self, one)?, inverse(&role(self, other)?))
            }
            (ObjectPropertyDomain | DataPropertyDomain, [property, class]) => {
                Axiom::RoleDomain(role(self, property)?, self.with_polarity(true, |own| own.class(class))?)
            }
            (ObjectPropertyRange, [property, class]) => {
                Axiom::RoleRange(role(self, property)?, self.with_polarity(true, |own| own.class(class))?)
            }
            (DataPropertyRange, [property, range]) => {
                let (property, range) = (role(self, property)?, self.with_polarity(true, |own| own.range(range))?);
                match *property {
                    RoleKind::Name(name) if *range == ConceptKind::Top => Axiom::DeclareRole(name),
                    RoleKind::Name(name) if shows_values(&range) => {
                        self.naming.note_range(name);
                        Axiom::RoleRange(property, range)
                    }
                    _ => Axiom::RoleRange(property, range),
                }
            }
            (FunctionalObjectProperty | FunctionalDataProperty, [only]) => Axiom::Functional(role(self, only)?),
            (InverseFunctionalObjectProperty, [only]) => Axiom::Functional(inverse(&role(self, only)?)),
            (ReflexiveObjectProperty, [only]) => Axiom::Reflexive(role(self, only)?),
            (IrreflexiveObjectProperty, [only]) => empty(loops(&role(self, only)?)),
            (TransitiveObjectProperty, [only]) => Axiom::Transitive(role(self, only)?),
            (SymmetricObjectProperty, [only]) => {
                role(self, only).map(|own| Axiom::RoleInclusion(own.clone(), inverse(&own)))?
            }
            (AsymmetricObjectProperty, [only]) => role(self, only).map(|own| disjoint(&own, &inverse(&own)))?,
            _ => return Err(misapplied(operator, "an axiom", span)),
        }])
    }
}
