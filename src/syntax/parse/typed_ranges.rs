//! Ranges and values by their types: Lisp's `(integer 1 31)`, and what RACER writes for the datatypes of OWL.

use dashu_ratio::RBig;

use super::dialects::{OWL, RDFS, XSD, local_name};
use super::words::range;
use super::{Parsed, Parser};
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::diagnostic::quoted;
use crate::syntax::node::Node;
use crate::syntax::number::read_number;
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, Formula, FormulaKind, Predicate, Value};
use crate::syntax::tokens::Sexp;

/// A domain, and comparisons that its members pass.
type Datatype = (Domain, Vec<Formula>);

fn bound(comparison: Comparison, limit: RBig) -> Formula {
    Predicate::compared_with(comparison, limit).body
}

fn between(domain: Domain, low: Option<RBig>, high: Option<RBig>) -> Datatype {
    let bounds = [low.map(|low| bound(Comparison::AtLeast, low)), high.map(|high| bound(Comparison::AtMost, high))];
    (domain, bounds.into_iter().flatten().collect())
}

fn as_range((domain, mut bounds): Datatype) -> ConceptKind {
    let body = if bounds.len() == 1 { bounds.remove(0) } else { FormulaKind::And(bounds).into() };
    range(Predicate { domain, arity: 1, body })
}

/// As in RACER, the floating-point types are the reals. `Table` stands for all values.
fn datatype_named(name: &str) -> Option<Datatype> {
    let whole =
        |low: Option<i128>, high: Option<i128>| between(Domain::Integer, low.map(Into::into), high.map(Into::into));
    let signed = |bits: u32| whole(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
    let unsigned = |bits: u32| whole(Some(0), Some((1 << bits) - 1));
    Some(match name {
        "literal" => (Domain::Table, Vec::new()),
        "string" => (Domain::String, Vec::new()),
        "boolean" => (Domain::Boolean, Vec::new()),
        "real" | "decimal" | "float" | "double" => (Domain::Real, Vec::new()),
        "integer" => whole(None, None),
        "cardinal" | "nonnegativeinteger" => whole(Some(0), None),
        "positiveinteger" => whole(Some(1), None),
        "nonpositiveinteger" => whole(None, Some(0)),
        "negativeinteger" => whole(None, Some(-1)),
        "long" => signed(64),
        "int" => signed(32),
        "short" => signed(16),
        "byte" => signed(8),
        "unsignedlong" => unsigned(64),
        "unsignedint" => unsigned(32),
        "unsignedshort" => unsigned(16),
        "unsignedbyte" => unsigned(8),
        _ => return None,
    })
}

fn standard_name(name: Sexp) -> Option<String> {
    local_name(name, "xsd", XSD).or_else(|| local_name(name, "owl", OWL)).or_else(|| local_name(name, "rdfs", RDFS))
}

/// Whether the list is one that `typed_range` reads.
pub fn is_typed_range(list: Sexp) -> bool {
    let is_limit = |limit: Sexp| limit.is("*") || read_number(limit.raw()).is_some();
    let has_limits = |count: usize| list.items().count() == count + 1 && list.items().skip(1).all(is_limit);
    match list.head().as_str() {
        "d-base-type" | "d-restriction" => true,
        "integer" => has_limits(1) || has_limits(2),
        "real" | "number" => has_limits(2),
        "min" | "max" => has_limits(1),
        _ => false,
    }
}

impl<'a> Parser<'a> {
    pub(super) fn typed_range(&mut self, list: Sexp<'a>) -> Parsed<ConceptKind> {
        self.has_values = true;
        let head = list.head();
        if head.as_str().starts_with("d-") {
            return self.restricted_datatype(list);
        }
        let limit = |parser: &mut Self, limit: Sexp<'a>| (!limit.is("*")).then(|| parser.number(limit)).transpose();
        let mut limits = self.each(list.items().skip(1), limit)?.into_iter();
        let (first, second) = (limits.next().flatten(), limits.next().flatten());
        Ok(as_range(match head.as_str() {
            "integer" => between(Domain::Integer, first, second),
            "max" => between(Domain::Real, None, first),
            _ => between(Domain::Real, first, second),
        }))
    }

    /// The `:range` of a datatype property, which may be the bare name of a type.
    pub(super) fn data_range(&mut self, sexp: Sexp<'a>) -> Parsed<Concept> {
        if standard_name(sexp).is_none() && datatype_named(sexp.keyword().as_str()).is_none() {
            return self.concept(sexp);
        }
        self.has_values = true;
        Ok(Node::new(self.restricted_datatype(sexp)?, sexp.span()))
    }

    /// The values of an attribute with this `:type`.
    pub(super) fn attribute_type(&mut self, kind: Sexp<'a>) -> Parsed<ConceptKind> {
        match kind.keyword().as_str() {
            "cardinal" | "integer" | "real" | "string" | "boolean" => self.base_type(kind).map(as_range),
            "complex" => Err(self.beyond(kind, "complex numbers are not supported")),
            _ => Err(self.expected(kind, "one of the types integer, cardinal, real, string and boolean")),
        }
    }

    fn base_type(&mut self, sexp: Sexp<'a>) -> Parsed<Datatype> {
        let name = if sexp.head().as_str() == "d-base-type" { self.arguments(sexp, "DATATYPE")?[0] } else { sexp };
        let found = datatype_named(&standard_name(name).unwrap_or_else(|| name.keyword().as_str().into()));
        found.ok_or_else(|| self.beyond(name, format!("the datatype {} is not supported", quoted(name.raw()))))
    }

    fn restricted_datatype(&mut self, sexp: Sexp<'a>) -> Parsed<ConceptKind> {
        let is_restricted = sexp.head().as_str() == "d-restriction";
        let arguments = if is_restricted { self.arguments(sexp, "DATATYPE FACET…")? } else { [sexp][..].into() };
        let (domain, mut bounds) = self.base_type(arguments[0])?;
        bounds.extend(self.each(arguments[1..].iter().copied(), |parser, facet| parser.facet(facet, domain))?);
        Ok(if domain == Domain::Table { ConceptKind::Top } else { as_range((domain, bounds)) })
    }

    fn facet(&mut self, list: Sexp<'a>, domain: Domain) -> Parsed<Formula> {
        if list.head().as_str() != "d-facet" {
            return Err(self.expected(list, "(d-facet NAME VALUE)"));
        }
        let arguments = self.arguments(list, "NAME VALUE")?;
        let name = standard_name(arguments[0]).unwrap_or_else(|| arguments[0].keyword().as_str().into());
        let comparison = match (name.as_str(), domain) {
            ("mininclusive", Domain::Real | Domain::Integer) | ("minlength", Domain::String) => Comparison::AtLeast,
            ("maxinclusive", Domain::Real | Domain::Integer) | ("maxlength", Domain::String) => Comparison::AtMost,
            ("minexclusive", Domain::Real | Domain::Integer) => Comparison::Greater,
            ("maxexclusive", Domain::Real | Domain::Integer) => Comparison::Less,
            ("length", Domain::String) => Comparison::Equal,
            _ => {
                let message = format!("the facet {} is not supported for this datatype", quoted(arguments[0].raw()));
                return Err(self.beyond(arguments[0], message));
            }
        };
        let (own, limit) = (ExpressionKind::Variable(0).into(), self.number(arguments[1])?);
        let subject = if domain == Domain::String { ExpressionKind::Length(own).into() } else { own };
        Ok(FormulaKind::Compare(comparison, subject, ExpressionKind::Constant(Value::Number(limit)).into()).into())
    }

    /// `(d-literal "35" DATATYPE)`
    pub(super) fn typed_literal(&mut self, list: Sexp<'a>) -> Parsed<Value> {
        let arguments = self.arguments(list, "TEXT [DATATYPE]")?;
        self.typed_value(arguments[0], arguments.get(1).copied())
    }

    pub(super) fn typed_value(&mut self, written: Sexp<'a>, datatype: Option<Sexp<'a>>) -> Parsed<Value> {
        let (Some(text), Some(datatype)) = (written.string(), datatype.filter(|datatype| !datatype.is("nil"))) else {
            return crate::limits::deep(|| self.value(written));
        };
        self.has_values = true;
        let (domain, _) = self.base_type(datatype)?;
        let value = match (domain, text.trim()) {
            (Domain::String | Domain::Table, _) => Some(Value::String(text.as_ref().into())),
            (Domain::Boolean, "true" | "1") => Some(Value::Boolean(true)),
            (Domain::Boolean, "false" | "0") => Some(Value::Boolean(false)),
            (_, numeral) => read_number(numeral).and_then(Result::ok).map(Value::Number),
        };
        value.filter(|value| domain.contains(value)).ok_or_else(|| self.expected(written, domain.noun()))
    }
}
