//! Class expressions, properties and individuals.

use std::sync::Arc;

use dashu_int::UBig;

use super::naming::Space;
use super::{Translator, misapplied};
use crate::limits::deep;
use crate::owl::structure::Operator::{self, *};
use crate::owl::structure::vocabulary as words;
use crate::owl::structure::{Read, Term, TermKind, refusal};
use crate::syntax::ast::{Axiom, Concept, ConceptKind, Role, RoleKind};
use crate::syntax::names::IndividualName;
use crate::syntax::node::{Node, Span};
use crate::syntax::predicate::Predicate;
use crate::syntax::walk::{Mention, Piece};

pub fn inverse(role: &Role) -> Role {
    match &**role {
        RoleKind::Top | RoleKind::Bottom => role.clone(),
        RoleKind::Inverse(inner) => inner.clone(),
        _ => Node::new(RoleKind::Inverse(role.clone()), role.span),
    }
}

pub fn loops(role: &Role) -> Role {
    Node::new(RoleKind::And(vec![role.clone(), RoleKind::Identity.into()]), role.span)
}

/// What remains of an axiom that holds of the role anyway.
pub fn declarations(role: &Role) -> Vec<Axiom> {
    let mut axioms = Vec::new();
    Piece::Role(role).mentions(|name| {
        axioms.extend(if let Mention::Role(name) = name { Some(Axiom::DeclareRole(name)) } else { None })
    });
    axioms
}

/// `outside` is the complement among the objects, or among the values.
pub fn complement(inner: Concept, outside: fn(Concept) -> ConceptKind) -> ConceptKind {
    match *inner {
        ConceptKind::Top => ConceptKind::Bottom,
        ConceptKind::Bottom => ConceptKind::Top,
        _ => outside(inner),
    }
}

impl<'a> Translator<'a> {
    pub(super) fn individual(&mut self, term: &'a Term) -> Read<IndividualName> {
        self.naming.individual(self.entity(term, NamedIndividual, "an individual")?, term.span)
    }

    pub(super) fn property(&mut self, term: &'a Term) -> Read<Role> {
        if let Some((ObjectInverseOf, [inner])) = term.application() {
            return deep(|| self.property(inner)).map(|inner| inverse(&inner));
        }
        let kind = match self.entity(term, ObjectProperty, "an object property")? {
            words::TOP_OBJECT_PROPERTY => RoleKind::Top,
            words::BOTTOM_OBJECT_PROPERTY => RoleKind::Bottom,
            id => RoleKind::Name(self.naming.role(id, Space::ObjectProperty, term.span)?),
        };
        Ok(Node::new(kind, term.span))
    }

    pub(super) fn data_property(&mut self, term: &'a Term) -> Read<Role> {
        let kind = match self.entity(term, DataProperty, "a data property")? {
            words::TOP_DATA_PROPERTY => {
                return Err(refusal(term.span, "`owl:topDataProperty` is supported only above another property"));
            }
            words::BOTTOM_DATA_PROPERTY => RoleKind::Bottom,
            id => RoleKind::Name(self.naming.role(id, Space::DataProperty, term.span)?),
        };
        Ok(Node::new(kind, term.span))
    }

    pub(super) fn class(&mut self, term: &'a Term) -> Read<Concept> {
        let kind = match term.application() {
            Some((operator, arguments)) => deep(|| self.compound_class(operator, arguments, term.span))?,
            None => match self.entity(term, Class, "a class")? {
                words::THING => ConceptKind::Top,
                words::NOTHING => ConceptKind::Bottom,
                id if self.datatypes.contains_key(&id) => {
                    return Err(refusal(term.span, format!("{} is a datatype, not a class", self.resources.shown(id))));
                }
                id => ConceptKind::Name(self.naming.class(id, term.span)?),
            },
        };
        Ok(Node::new(kind, term.span))
    }

    fn compound_class(&mut self, operator: Operator, arguments: &'a [Term], span: Span) -> Read<ConceptKind> {
        let here = |kind| Node::new(kind, span);
        Ok(match (operator, arguments) {
            (ObjectIntersectionOf, []) => ConceptKind::Top,
            (ObjectUnionOf | ObjectOneOf, []) => ConceptKind::Bottom,
            (ObjectIntersectionOf, _) => ConceptKind::And(self.each(arguments, Self::class)?),
            (ObjectUnionOf, _) => ConceptKind::Or(self.each(arguments, Self::class)?),
            (ObjectOneOf, _) => ConceptKind::OneOf(self.each(arguments, Self::individual)?),
            (ObjectComplementOf, [inner]) => {
                complement(self.with_polarity(false, |own| own.class(inner))?, ConceptKind::Not)
            }
            (ObjectSomeValuesFrom, [role, filler]) => ConceptKind::Some(self.property(role)?, self.class(filler)?),
            (ObjectAllValuesFrom, [role, filler]) => ConceptKind::All(self.property(role)?, self.class(filler)?),
            (DataSomeValuesFrom, [role, filler]) => ConceptKind::Some(self.data_property(role)?, self.range(filler)?),
            (DataAllValuesFrom, [role, filler]) => ConceptKind::All(self.data_property(role)?, self.range(filler)?),
            (ObjectHasSelf, [role]) => ConceptKind::Some(loops(&self.property(role)?), ConceptKind::Top.into()),
            (ObjectHasValue, [role, filler]) => {
                ConceptKind::Some(self.property(role)?, here(ConceptKind::OneOf(vec![self.individual(filler)?])))
            }
            (DataHasValue, [role, filler]) => {
                let only = ConceptKind::Range(Arc::new(Predicate::one_of([self.literal(filler)?])));
                ConceptKind::Some(self.data_property(role)?, here(only))
            }
            (_, [count, role, filler @ ..]) if operator.name().ends_with("Cardinality") && filler.len() < 2 => {
                self.cardinality(operator, self.count(count)?, role, filler.first(), span)?
            }
            (DataIntersectionOf | DataUnionOf | DataComplementOf | DataOneOf | DatatypeRestriction, _) => {
                return Err(refusal(span, "a data range stands where a class belongs"));
            }
            _ => return Err(misapplied(operator, "a class", span)),
        })
    }

    fn cardinality(
        &mut self,
        operator: Operator,
        count: UBig,
        role: &'a Term,
        filler: Option<&'a Term>,
        span: Span,
    ) -> Read<ConceptKind> {
        let is_data = matches!(operator, DataMinCardinality | DataMaxCardinality | DataExactCardinality);
        let is_least = matches!(operator, ObjectMinCardinality | DataMinCardinality);
        let role = if is_data { self.data_property(role)? } else { self.property(role)? };
        let read = if is_data { Self::range } else { Self::class };
        let filler = filler.map(|filler| self.with_polarity(self.is_positive && is_least, |own| read(own, filler)));
        let filler = filler.unwrap_or_else(|| Ok(ConceptKind::Top.into()))?;
        Ok(match operator {
            _ if is_least => ConceptKind::AtLeast(count, role, filler),
            ObjectMaxCardinality | DataMaxCardinality => ConceptKind::AtMost(count, role, filler),
            _ => ConceptKind::And(vec![
                Node::new(ConceptKind::AtLeast(count.clone(), role.clone(), filler.clone()), span),
                Node::new(ConceptKind::AtMost(count, role, filler), span),
            ]),
        })
    }

    fn count(&self, term: &Term) -> Read<UBig> {
        let number = match &**term {
            TermKind::Literal(literal) => super::numbers::numeral(literal.lexical.trim_ascii(), "."),
            _ => None,
        };
        let whole = number.filter(|number| number.is_int()).and_then(|number| number.into_parts().0.try_into().ok());
        whole.ok_or_else(|| self.expected("a count of 0 or more", term))
    }
}
