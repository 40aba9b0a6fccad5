//! The class expressions, data ranges and inverse properties that blank nodes describe.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Object, Triple, Use};
use super::kinds::{DATA, Kinds, OBJECT};
use crate::limits::deep;
use crate::owl::structure::vocabulary as words;
use crate::owl::structure::{DEEPEST_EXPRESSION, Id, Operator, Read, Term, TermKind, refusal, too_deep};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::Span;

pub struct Mapper<'a> {
    pub graph: Graph<'a>,
    pub kinds: &'a Kinds,
    /// The nodes whose expressions are being read.
    open: FxHashSet<Id>,
}

pub type Reader<'a> = fn(&mut Mapper<'a>, &Use) -> Read<Term>;

/// An individual, a literal or a name.
pub fn atom((node, span): &Use) -> Term {
    match node {
        Object::Resource(id) => TermKind::Resource(*id).at(*span),
        Object::Literal(literal) => TermKind::Literal(literal.clone()).at(*span),
    }
}

pub fn predicates(description: &[&Triple]) -> smallvec::SmallVec<[Id; 4]> {
    description.iter().map(|triple| triple.predicate).collect()
}

impl<'a> Mapper<'a> {
    pub fn new(graph: Graph<'a>, kinds: &'a Kinds) -> Self {
        Mapper { graph, kinds, open: FxHashSet::default() }
    }

    pub fn atom(&mut self, node: &Use) -> Read<Term> {
        Ok(atom(node))
    }

    pub fn each(&mut self, list: &Use, read: Reader<'a>) -> Read<Vec<Term>> {
        self.graph.list(list)?.iter().map(|member| read(self, member)).collect()
    }

    fn blank(&self, node: &Use) -> Option<Id> {
        node.0.id().filter(|&id| self.graph.resources.is_blank(id))
    }

    pub fn class(&mut self, node: &Use) -> Read<Term> {
        self.blank(node).map_or_else(|| Ok(atom(node)), |id| self.within(id, node.1, Self::described_class))
    }

    pub fn data_range(&mut self, node: &Use) -> Read<Term> {
        self.blank(node).map_or_else(|| Ok(atom(node)), |id| self.within(id, node.1, Self::described_range))
    }

    pub fn property(&mut self, node: &Use) -> Read<Term> {
        let Some(id) = self.blank(node) else { return Ok(atom(node)) };
        self.within(id, node.1, |mapper, description, span| match description[..] {
            [inverse @ Triple { predicate: words::INVERSE_OF, .. }] => {
                Ok((Operator::ObjectInverseOf, vec![mapper.property(&inverse.target())?]))
            }
            _ => Err(mapper.misdescribed(description, "property", span)),
        })
    }

    fn within(
        &mut self,
        node: Id,
        span: Span,
        read: impl FnOnce(&mut Self, &[&Triple], Span) -> Read<(Operator, Vec<Term>)>,
    ) -> Read<Term> {
        let description = self.graph.describe(node, span)?;
        if self.open.len() >= DEEPEST_EXPRESSION {
            return Err(too_deep(span));
        } else if !self.open.insert(node) {
            return Err(Diagnostic::error(span, "this expression contains itself"));
        }
        let read = deep(|| read(self, &description, span));
        self.open.remove(&node);
        read.map(|(operator, arguments)| operator.of(arguments, span))
    }

    pub fn misdescribed(&self, description: &[&Triple], what: &str, span: Span) -> Diagnostic {
        let shown: Vec<_> = description.iter().take(5).map(|own| self.graph.resources.shown(own.predicate)).collect();
        let has = if shown.is_empty() { "no description".into() } else { shown.join(" and ") };
        refusal(span, format!("a node with {has} is no {what}, so this maps to no axiom"))
    }

    pub fn described_class(&mut self, description: &[&Triple], span: Span) -> Read<(Operator, Vec<Term>)> {
        let target = |position: usize| description[position].target();
        Ok(match predicates(description)[..] {
            [words::INTERSECTION_OF] => (Operator::ObjectIntersectionOf, self.each(&target(0), Self::class)?),
            [words::UNION_OF] => (Operator::ObjectUnionOf, self.each(&target(0), Self::class)?),
            [words::COMPLEMENT_OF] => (Operator::ObjectComplementOf, vec![self.class(&target(0))?]),
            [words::ONE_OF] => (Operator::ObjectOneOf, self.each(&target(0), Self::atom)?),
            [words::ON_PROPERTY, _] => self.restriction(description, None, span)?,
            [words::ON_PROPERTY, words::ON_CLASS | words::ON_DATA_RANGE, _] => {
                self.restriction(description, Some(target(1)), span)?
            }
            _ => return Err(self.misdescribed(description, "class expression", span)),
        })
    }

    fn restriction(
        &mut self,
        description: &[&Triple],
        qualifier: Option<Use>,
        span: Span,
    ) -> Read<(Operator, Vec<Term>)> {
        use Operator::*;
        let (property, last) = (description[0].target(), description[description.len() - 1]);
        let (operators, takes_range) = match (last.predicate, qualifier.is_some()) {
            (words::SOME_VALUES_FROM, false) => ([ObjectSomeValuesFrom, DataSomeValuesFrom], true),
            (words::ALL_VALUES_FROM, false) => ([ObjectAllValuesFrom, DataAllValuesFrom], true),
            (words::HAS_VALUE, false) => ([ObjectHasValue, DataHasValue], false),
            (words::HAS_SELF, false) if is_true(&last.object) => {
                return Ok((ObjectHasSelf, vec![self.property(&property)?]));
            }
            (words::MIN_CARDINALITY, false) | (words::MIN_QUALIFIED, true) => {
                ([ObjectMinCardinality, DataMinCardinality], false)
            }
            (words::MAX_CARDINALITY, false) | (words::MAX_QUALIFIED, true) => {
                ([ObjectMaxCardinality, DataMaxCardinality], false)
            }
            (words::CARDINALITY, false) | (words::QUALIFIED, true) => {
                ([ObjectExactCardinality, DataExactCardinality], false)
            }
            _ => return Err(self.misdescribed(description, "class expression", span)),
        };
        let range = qualifier.or(takes_range.then(|| last.target()));
        let seems_data = match &range {
            Some((range, _)) => self.kinds.is_data_range(range),
            None => last.predicate == words::HAS_VALUE && last.object.id().is_none(),
        };
        let is_data = self.is_data(&property, seems_data)?;
        let read = if is_data { Self::data_range } else { Self::class };
        let mut arguments = vec![self.property(&property)?];
        match last.predicate {
            words::HAS_VALUE => arguments.push(atom(&last.target())),
            _ if !takes_range => arguments.insert(0, atom(&last.target())),
            _ => {}
        }
        arguments.extend(range.map(|range| read(self, &range)).transpose()?);
        Ok((operators[usize::from(is_data)], arguments))
    }

    /// The use decides for a name that is both an object property and a data property.
    pub fn is_data(&self, (property, span): &Use, seems_data: bool) -> Read<bool> {
        match property.id().map(|id| (id, self.kinds.of_property(id))) {
            Some((id, kinds)) if kinds != 0 && kinds & (OBJECT | DATA) == 0 => {
                let shown = self.graph.resources.shown(id);
                Err(refusal(*span, format!("{shown} is an annotation property, so this maps to no axiom")))
            }
            Some((_, kinds)) if kinds & DATA != 0 => Ok(kinds & OBJECT == 0 || seems_data),
            _ => Ok(false),
        }
    }

    pub fn described_range(&mut self, description: &[&Triple], span: Span) -> Read<(Operator, Vec<Term>)> {
        let target = |position: usize| description[position].target();
        Ok(match predicates(description)[..] {
            [words::INTERSECTION_OF] => (Operator::DataIntersectionOf, self.each(&target(0), Self::data_range)?),
            [words::UNION_OF] => (Operator::DataUnionOf, self.each(&target(0), Self::data_range)?),
            [words::DATATYPE_COMPLEMENT_OF | words::COMPLEMENT_OF] => {
                (Operator::DataComplementOf, vec![self.data_range(&target(0))?])
            }
            [words::ONE_OF] => (Operator::DataOneOf, self.each(&target(0), Self::atom)?),
            [words::ON_DATATYPE, words::WITH_RESTRICTIONS] => {
                (Operator::DatatypeRestriction, self.facets(&target(0), &target(1))?)
            }
            _ => return Err(self.misdescribed(description, "data range", span)),
        })
    }

    fn facets(&mut self, datatype: &Use, list: &Use) -> Read<Vec<Term>> {
        let mut arguments = vec![atom(datatype)];
        for (node, span) in self.graph.list(list)? {
            let facets = node.id().map(|node| self.graph.describe(node, span)).transpose()?.unwrap_or_default();
            if facets.is_empty() {
                return Err(self.misdescribed(&facets, "facet", span));
            }
            for facet in facets {
                arguments.extend([TermKind::Resource(facet.predicate).at(facet.span), atom(&facet.target())]);
            }
        }
        Ok(arguments)
    }
}

fn is_true(object: &Object) -> bool {
    matches!(object, Object::Literal(literal) if matches!(literal.lexical.trim(), "true" | "1"))
}
