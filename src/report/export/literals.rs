//! Values and ranges as OWL's literals and data ranges.

use dashu_ratio::RBig;

use super::terms::{Item, Writer, apply, word};
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::datatypes::{Datatype, Restriction};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, Formula, FormulaKind, Predicate, Value};

/// The export does not declare this prefix.
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

fn datatype(name: &str) -> String {
    name.strip_prefix("rdf:").map_or(name.into(), |local| format!("<{RDF}{local}>"))
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn number(number: &RBig) -> String {
    if number.is_int() { format!("\"{number}\"^^xsd:integer") } else { format!("\"{number}\"^^owl:rational") }
}

pub fn literal(value: &Value) -> Option<Item> {
    Some(word(match value {
        Value::Number(value) => number(value),
        Value::String(text) => string(text) + "^^xsd:string",
        Value::Boolean(truth) => format!("\"{truth}\"^^xsd:boolean"),
        Value::Symbol(name) => {
            let (own, (text, suffix)) = (Datatype::of(value)?, name[1..].rsplit_once('"')?);
            string(text)
                + &if own == Datatype::LangString { suffix.into() } else { format!("^^{}", datatype(own.name())) }
        }
    }))
}

fn facet(comparison: Comparison) -> Option<Item> {
    Some(word(match comparison {
        Comparison::Less => "xsd:maxExclusive",
        Comparison::AtMost => "xsd:maxInclusive",
        Comparison::Greater => "xsd:minExclusive",
        Comparison::AtLeast => "xsd:minInclusive",
        Comparison::Equal | Comparison::Unequal => return None,
    }))
}

fn restricted(restriction: &Restriction) -> Option<Item> {
    let of_bounds = match restriction.datatype {
        // OWL 2 has no name for it.
        Datatype::LangString => {
            let tagged = apply("DataComplementOf", "", [word("xsd:string")]);
            return Some(apply("DataIntersectionOf", "", [word(datatype("rdf:PlainLiteral")), tagged]));
        }
        Datatype::DateTimeStamp => Datatype::DateTime,
        other => other,
    };
    let mut arguments = vec![word(datatype(restriction.datatype.name()))];
    for (comparison, bound) in restriction.bounds() {
        arguments.extend([facet(comparison)?, literal(&of_bounds.value(&bound)?)?]);
    }
    if arguments.len() == 1 { arguments.pop() } else { Some(apply("DatatypeRestriction", "", arguments)) }
}

fn data_range(predicate: &Predicate) -> Option<Item> {
    let datatype = match predicate.domain {
        Domain::Real => Some("owl:real"),
        Domain::Integer => Some("xsd:integer"),
        Domain::String => Some("xsd:string"),
        Domain::Boolean => Some("xsd:boolean"),
        Domain::Symbol | Domain::Table => None,
    };
    match &*predicate.body {
        FormulaKind::And(parts) if parts.is_empty() => datatype.map(word),
        FormulaKind::And(parts) => {
            let part = |body: &Formula| deep(|| data_range(&Predicate { body: body.clone(), ..*predicate }));
            let mut parts = parts.iter().map(part).collect::<Option<Vec<_>>>()?;
            if parts.len() == 1 { parts.pop() } else { Some(apply("DataIntersectionOf", "", parts)) }
        }
        FormulaKind::Datatype(restriction) => restricted(restriction),
        FormulaKind::Rows(rows) if !rows.is_empty() => {
            Some(apply("DataOneOf", "", rows.iter().map(|row| literal(&row[0])).collect::<Option<Vec<_>>>()?))
        }
        FormulaKind::Compare(comparison, left, right) => match (comparison, &**left, &**right) {
            (Comparison::Equal, ExpressionKind::Variable(_), ExpressionKind::Constant(value))
                if predicate.domain.contains(value) =>
            {
                Some(apply("DataOneOf", "", [literal(value)?]))
            }
            (_, ExpressionKind::Variable(_), ExpressionKind::Constant(bound @ Value::Number(_)))
                if predicate.domain.contains(bound) =>
            {
                Some(apply("DatatypeRestriction", "", [word(datatype?), facet(*comparison)?, literal(bound)?]))
            }
            (_, ExpressionKind::Length(string), ExpressionKind::Constant(bound @ Value::Number(length)))
                if matches!(**string, ExpressionKind::Variable(_)) && length.is_int() && *length >= RBig::ZERO =>
            {
                let facet = match comparison {
                    Comparison::Equal => "xsd:length",
                    Comparison::AtMost => "xsd:maxLength",
                    Comparison::AtLeast => "xsd:minLength",
                    _ => return None,
                };
                Some(apply("DatatypeRestriction", "", [word(datatype?), word(facet), literal(bound)?]))
            }
            _ => None,
        },
        _ => None,
    }
}

impl Writer<'_> {
    pub fn range(&self, range: &Concept) -> Option<Item> {
        let all = |parts: &[Concept]| parts.iter().map(|part| self.range(part)).collect::<Option<Vec<_>>>();
        deep(|| match &**range {
            ConceptKind::Top => Some(word("rdfs:Literal")),
            ConceptKind::Bottom => Some(apply("DataComplementOf", "", [word("rdfs:Literal")])),
            ConceptKind::Range(predicate) => data_range(predicate),
            ConceptKind::OtherValues(inner) => Some(apply("DataComplementOf", "", [self.range(inner)?])),
            ConceptKind::And(parts) | ConceptKind::Or(parts) if parts.len() == 1 => self.range(&parts[0]),
            ConceptKind::And(parts) if !parts.is_empty() => Some(apply("DataIntersectionOf", "", all(parts)?)),
            ConceptKind::Or(parts) if !parts.is_empty() => Some(apply("DataUnionOf", "", all(parts)?)),
            _ => None,
        })
    }
}
