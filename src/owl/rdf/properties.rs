//! The triples about properties, and those with a property of the ontology's own as their predicate.

use super::expressions::{Mapper, atom, predicates};
use super::graph::{Triple, Use};
use super::kinds::{ANNOTATED, ANNOTATION, DATA, OBJECT};
use crate::owl::structure::Operator::{self, *};
use crate::owl::structure::vocabulary as words;
use crate::owl::structure::{Read, Term, TermKind, refusal};
use crate::syntax::node::Span;

impl Mapper<'_> {
    /// An axiom for each kind that all the properties have. Of annotation properties it says nothing.
    pub fn about(&mut self, properties: &[Use], [objects, data]: [Operator; 2], span: Span) -> Read<Vec<Term>> {
        let known = properties.iter().filter_map(|(node, _)| node.id()).map(|id| self.kinds.of_property(id));
        let shared = known.filter(|&kinds| kinds != 0).reduce(|one, other| one & other).unwrap_or(OBJECT);
        let is_harmless = matches!(objects, SubObjectPropertyOf | ObjectPropertyDomain | ObjectPropertyRange);
        if shared == 0 {
            return Err(refusal(span, "these properties are of different kinds, so this maps to no axiom"));
        } else if shared == ANNOTATION && !is_harmless {
            return Err(refusal(span, "OWL cannot say this of an annotation property, so it maps to no axiom"));
        }
        let arguments = properties.iter().map(|property| self.property(property)).collect::<Read<Vec<_>>>()?;
        let operators = [(OBJECT, objects), (DATA, data)].into_iter().filter(|(kind, _)| shared & kind != 0);
        Ok(operators.map(|(_, operator)| operator.of(arguments.clone(), span)).collect())
    }

    /// Applies an operator that takes only object properties.
    pub fn of_objects(&mut self, properties: &[Use], operator: Operator, span: Span) -> Read<Vec<Term>> {
        for property in properties {
            if self.is_data(property, false)? {
                return Err(refusal(span, "OWL 2 DL cannot say this of a data property, so it maps to no axiom"));
            }
        }
        let arguments = properties.iter().map(|property| self.property(property)).collect::<Read<_>>()?;
        Ok(vec![operator.of(arguments, span)])
    }

    pub fn domain_or_range(&mut self, triple: &Triple) -> Read<Vec<Term>> {
        let operators = match triple.predicate {
            words::DOMAIN => [ObjectPropertyDomain, DataPropertyDomain],
            _ => [ObjectPropertyRange, DataPropertyRange],
        };
        let mut axioms = Vec::new();
        let all = self.about(&[triple.source()], operators, triple.span)?;
        let unfit = if self.kinds.is_data_range(&triple.object) { ObjectPropertyRange } else { DataPropertyRange };
        for (operator, property) in all.iter().filter_map(|axiom| axiom.application()) {
            if all.len() == 1 || operator != unfit {
                let read = if operator == DataPropertyRange { Self::data_range } else { Self::class };
                axioms.push(operator.of(vec![property[0].clone(), read(self, &triple.target())?], triple.span));
            }
        }
        Ok(axioms)
    }

    pub fn negative_assertion(&mut self, triple: &Triple) -> Read<Term> {
        let description = self.graph.describe(triple.subject, triple.span)?;
        let operator = match predicates(&description)[..] {
            [words::SOURCE_INDIVIDUAL, words::ASSERTION_PROPERTY, words::TARGET_INDIVIDUAL] => {
                NegativeObjectPropertyAssertion
            }
            [words::SOURCE_INDIVIDUAL, words::ASSERTION_PROPERTY, words::TARGET_VALUE] => NegativeDataPropertyAssertion,
            _ => return Err(self.misdescribed(&description, "negative assertion", triple.span)),
        };
        let [source, property, target] = [0, 1, 2].map(|position| description[position].target());
        Ok(operator.of(vec![self.property(&property)?, atom(&source), atom(&target)], triple.span))
    }

    /// None for an annotation, unless it is a label.
    pub fn assertion(&mut self, triple: &Triple) -> Read<Option<Term>> {
        let (resources, predicate) = (self.graph.resources, triple.predicate);
        let kinds = self.kinds.of_property(predicate);
        let is_literal = triple.object.id().is_none();
        let is_annotated = self.kinds.is(triple.subject, ANNOTATED);
        let operator = match kinds {
            0 if resources.reserved(predicate).is_some() => return Err(self.graph.unmapped(triple)),
            _ if is_annotated && (resources.is_blank(triple.subject) || kinds & ANNOTATION != 0) => return Ok(None),
            _ if kinds & DATA != 0 && is_literal => DataPropertyAssertion,
            _ if kinds & OBJECT != 0 && !is_literal => ObjectPropertyAssertion,
            _ if matches!(predicate, words::LABEL | words::PREFERRED_LABEL) => AnnotationAssertion,
            _ if kinds & ANNOTATION != 0 || is_annotated => return Ok(None),
            _ => {
                let why = match (kinds, is_literal) {
                    (0, _) => "is not declared as an object, data or annotation property",
                    (_, true) => "is an object property, and takes no literal",
                    (_, false) => "is a data property, and takes only literals",
                };
                let message = format!("this triple maps to no axiom: {} {why}", resources.shown(predicate));
                return Err(refusal(triple.span, message));
            }
        };
        let arguments =
            vec![TermKind::Resource(predicate).at(triple.span), atom(&triple.source()), atom(&triple.target())];
        Ok(Some(operator.of(arguments, triple.span)))
    }
}
