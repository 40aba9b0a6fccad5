//! The built-in datatypes, and the values of literals.

use super::Translator;
use super::numbers::numeral;
use crate::owl::structure::{Id, Read, Term, TermKind, refusal};
use crate::syntax::datatypes::Datatype;
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::node::Span;
use crate::syntax::predicate::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuiltIn {
    Literal,
    /// `owl:real`, `owl:rational` or `xsd:decimal`.
    Dense,
    /// With its least and greatest value.
    Integer(Option<i128>, Option<i128>),
    String,
    NormalizedString,
    Token,
    /// The strings that a pattern describes, such as `xsd:NCName`. ctl reads their literals, and has no range for them.
    Patterned,
    PlainLiteral,
    Boolean,
    Symbolic(Datatype),
}

fn built_in(prefix: &str, local: &str) -> Option<BuiltIn> {
    let signed = |bits: u32| BuiltIn::Integer(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
    let unsigned = |bits: u32| BuiltIn::Integer(Some(0), Some((1 << bits) - 1));
    Some(match (prefix, local) {
        ("rdfs", "Literal") => BuiltIn::Literal,
        ("rdf", "PlainLiteral") => BuiltIn::PlainLiteral,
        ("owl", "real" | "rational") | ("xsd", "decimal") => BuiltIn::Dense,
        ("xsd", "integer") => BuiltIn::Integer(None, None),
        ("xsd", "nonNegativeInteger") => BuiltIn::Integer(Some(0), None),
        ("xsd", "positiveInteger") => BuiltIn::Integer(Some(1), None),
        ("xsd", "nonPositiveInteger") => BuiltIn::Integer(None, Some(0)),
        ("xsd", "negativeInteger") => BuiltIn::Integer(None, Some(-1)),
        ("xsd", "long") => signed(64),
        ("xsd", "int") => signed(32),
        ("xsd", "short") => signed(16),
        ("xsd", "byte") => signed(8),
        ("xsd", "unsignedLong") => unsigned(64),
        ("xsd", "unsignedInt") => unsigned(32),
        ("xsd", "unsignedShort") => unsigned(16),
        ("xsd", "unsignedByte") => unsigned(8),
        ("xsd", "string") => BuiltIn::String,
        ("xsd", "normalizedString") => BuiltIn::NormalizedString,
        ("xsd", "token") => BuiltIn::Token,
        ("xsd", "language" | "Name" | "NCName" | "NMTOKEN") => BuiltIn::Patterned,
        ("xsd", "boolean") => BuiltIn::Boolean,
        _ => {
            let is_named = |(_, name): &(Datatype, &str)| name.split_once(':') == Some((prefix, local));
            BuiltIn::Symbolic(Datatype::ALL.into_iter().find(is_named)?.0)
        }
    })
}

impl Translator<'_> {
    pub(super) fn built_in(&self, datatype: Id, span: Span) -> Read<BuiltIn> {
        let found = self.resources.reserved(datatype).and_then(|(prefix, local)| built_in(prefix, local));
        found.ok_or_else(|| self.unsupported_datatype(datatype, span))
    }

    pub(super) fn unsupported_datatype(&self, datatype: Id, span: Span) -> Diagnostic {
        refusal(span, format!("the datatype {} is not supported", self.resources.shown(datatype)))
    }

    pub(super) fn literal(&mut self, term: &Term) -> Read<Value> {
        let TermKind::Literal(literal) = &**term else { return Err(self.expected("a literal", term)) };
        let (text, trimmed) = (&*literal.lexical, literal.lexical.trim_ascii());
        let string = |text: &str| Value::String(text.into());
        let value = match self.built_in(literal.datatype, term.span)? {
            BuiltIn::Literal => None,
            BuiltIn::Dense => super::numbers::dense(literal).map(Value::Number),
            BuiltIn::Integer(least, greatest) => numeral(trimmed, "")
                .filter(|number| least.is_none_or(|least| *number >= least.into()))
                .filter(|number| greatest.is_none_or(|greatest| *number <= greatest.into()))
                .map(Value::Number),
            BuiltIn::String => Some(string(text)),
            BuiltIn::NormalizedString => Some(string(&text.replace(['\t', '\n', '\r'], " "))),
            BuiltIn::Token => Some(string(&text.split_ascii_whitespace().collect::<Vec<_>>().join(" "))),
            BuiltIn::Patterned => Some(trimmed).filter(|word| !word.is_empty() && !word.contains(' ')).map(string),
            BuiltIn::PlainLiteral => text.strip_suffix('@').map(string).or_else(|| Datatype::LangString.value(text)),
            BuiltIn::Boolean => ["false", "0", "true", "1"]
                .into_iter()
                .position(|word| word == trimmed)
                .map(|position| Value::Boolean(position > 1)),
            BuiltIn::Symbolic(datatype) => datatype.value(text),
        };
        let datatype = || self.resources.shown(literal.datatype);
        value.ok_or_else(|| refusal(term.span, format!("{} is not a value of {}", quoted(text), datatype())))
    }
}
