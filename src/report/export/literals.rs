//! Values and ranges as OWL's literals and data ranges.

use dashu_ratio::RBig;

use super::terms::{Item, Writer, apply, word};
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, Formula, FormulaKind, Predicate, Value};

fn number(number: &RBig) -> String {
    if number.is_int() { format!("\"{number}\"^^xsd:integer") } else { format!("\"{number}\"^^owl:rational") }
}

pub fn literal(value: &Value) -> Option<Item> {
    Some(word(match value {
        Value::Number(value) => number(value),
        Value::String(text) => format!("\"{}\"^^xsd:string", text.replace('\\', "\\\\").replace('"', "\\\"")),
        Value::Boolean(truth) => format!("\"{truth}\"^^xsd:boolean"),
        Value::Symbol(_) => return None,
    }))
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
                let facet = [
                    None,
                    None,
                    Some("maxExclusive"),
                    Some("maxInclusive"),
                    Some("minExclusive"),
                    Some("minInclusive"),
                ][*comparison as usize]?;
                Some(apply("DatatypeRestriction", "", [word(datatype?), word(format!("xsd:{facet}")), literal(bound)?]))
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
