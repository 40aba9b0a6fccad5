//! The types and the values of individuals.

use dashu_base::Abs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde_json::{Map, Value as Json, json};

use super::{Body, by_name, table};
use crate::model::{Datum, Root};
use crate::services::answers::{Bound, Extent, Realization, ValueRow};
use crate::syntax::names::{ConceptName, Names};
use crate::syntax::predicate::Value;
use crate::syntax::print::Printer;

const SIGNIFICANT_DIGITS: usize = 6;

pub fn realization(realization: &Realization, names: &Names, all: bool, as_json: bool) -> Body {
    let mut order: Vec<u32> = (0..names.concepts.entries.len() as u32).collect();
    order.sort_by(|&one, &other| by_name(names.concept(ConceptName(one)), names.concept(ConceptName(other))));
    let mut ranks = vec![0; order.len()];
    order.into_iter().enumerate().for_each(|(rank, name)| ranks[name as usize] = rank);
    let spelt = |types: &[ConceptName]| {
        let mut types = types.to_vec();
        types.sort_unstable_by_key(|name| ranks[name.0 as usize]);
        types.into_iter().map(|name| names.concept(name)).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = realization
        .individuals
        .iter()
        .filter(|types| !names.is_blank_node(types.individual))
        .map(|types| (names.individual(types.individual), types))
        .collect();
    rows.sort_by(|one, other| by_name(one.0, other.0));
    if as_json {
        let rows = rows
            .into_iter()
            .map(|(name, types)| json!({"name": name, "direct": spelt(&types.direct), "types": spelt(&types.all)}));
        return Body::Json(Map::from_iter([("individuals".into(), rows.collect())]));
    }
    let shown = |types: Vec<&str>| if types.is_empty() { "top".into() } else { types.join(" ") };
    Body::Text(table(
        &rows
            .into_iter()
            .map(|(name, types)| vec![name.into(), shown(spelt(if all { &types.all } else { &types.direct }))])
            .collect::<Vec<_>>(),
    ))
}

/// In order, and each once.
pub fn sorted_values<'a>(rows: &'a [ValueRow], names: &'a Names) -> Vec<(Vec<String>, &'a Extent)> {
    let cells = |row: &ValueRow| {
        vec![names.individual(row.individual).into(), names.role(row.role).into(), extent(&row.extent, names)]
    };
    let mut rows: Vec<(Vec<String>, &Extent)> = rows.iter().map(|row| (cells(row), &row.extent)).collect();
    rows.sort_by(|one, other| {
        one.0
            .iter()
            .zip(&other.0)
            .map(|(one, other)| by_name(one, other))
            .find(|order| order.is_ne())
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    rows.dedup_by(|one, other| one.0 == other.0);
    rows
}

pub fn value_table(rows: &[ValueRow], names: &Names, as_json: bool) -> Body {
    let rows = sorted_values(rows, names);
    if !as_json {
        return Body::Text(table(&rows.into_iter().map(|(cells, _)| cells).collect::<Vec<_>>()));
    }
    let bound = |bound: &Option<Bound>| {
        bound.as_ref().map(|bound| json!({"value": bound.value.to_string(), "strict": bound.strict}))
    };
    let row = |(cells, extent): (Vec<String>, &Extent)| {
        let mut row = super::fields(json!({"individual": cells[0], "attribute": cells[1]}));
        row.extend(super::fields(match extent {
            Extent::Fixed(fixed) => {
                json!({"kind": "fixed", "value": exact(fixed, names), "decimal": approximation(fixed)})
            }
            Extent::Between { lower, upper } => {
                json!({"kind": "bounded", "lower": bound(lower), "upper": bound(upper)})
            }
            Extent::OneOf(data) => {
                let possible: Vec<String> = data.iter().map(|datum| exact(datum, names)).collect();
                let [lower, upper] = [false, true].map(|is_upper| bound(&extent.bound(is_upper)));
                json!({"kind": "bounded", "lower": lower, "upper": upper, "possible": possible})
            }
            Extent::Free => json!({"kind": "free"}),
        }));
        Json::Object(row)
    };
    Body::Json(Map::from_iter([("values".into(), rows.into_iter().map(row).collect())]))
}

pub fn extent(extent: &Extent, names: &Names) -> String {
    let bound = |sign: &str, bound: &Option<Bound>| {
        bound.as_ref().map(|bound| {
            format!(
                "{sign}{} {}",
                if bound.strict { "" } else { "=" },
                datum(&Datum::Value(Value::Number(bound.value.clone())), names)
            )
        })
    };
    match extent {
        Extent::Fixed(fixed) => datum(fixed, names),
        Extent::OneOf(data) => {
            format!("one of {}", data.iter().map(|own| datum(own, names)).collect::<Vec<_>>().join(", "))
        }
        Extent::Between { lower: None, upper: None } => "open".into(),
        Extent::Between { lower, upper } => {
            [bound(">", lower), bound("<", upper)].into_iter().flatten().collect::<Vec<_>>().join(", ")
        }
        Extent::Free => "free".into(),
    }
}

/// Exact, with a decimal beside it where that helps.
pub fn datum(datum: &Datum, names: &Names) -> String {
    let exact = exact(datum, names);
    match (datum, approximation(datum)) {
        (Datum::Value(Value::Number(number)), Some(decimal)) if !number.is_int() => {
            format!("{exact} {} {decimal}", if rounded(number).1 { "=" } else { "≈" })
        }
        (Datum::Root(_), Some(decimal)) => format!("{exact} ≈ {decimal}"),
        _ => exact,
    }
}

pub fn exact(datum: &Datum, names: &Names) -> String {
    match datum {
        Datum::Value(value) => Printer::new(names).value(value),
        Datum::Root(root) => format!("root {} of {}", root.index, polynomial(root)),
    }
}

fn approximation(datum: &Datum) -> Option<String> {
    match datum {
        Datum::Value(Value::Number(number)) => Some(rounded(number).0),
        Datum::Root(root) => Some(rounded(&root.approximation).0),
        Datum::Value(_) => None,
    }
}

/// A decimal, and whether it is the number itself.
fn rounded(number: &RBig) -> (String, bool) {
    let magnitude = number.clone().abs();
    let digits = |whole: IBig| whole.to_string().len();
    let places = match magnitude >= RBig::ONE || magnitude.is_zero() {
        true => SIGNIFICANT_DIGITS.saturating_sub(digits(magnitude.floor())).max(1),
        false => SIGNIFICANT_DIGITS - 1 + digits((RBig::ONE / &magnitude).ceil() - 1),
    };
    let scaled = magnitude * RBig::from(UBig::from(10_u8).pow(places));
    let all = scaled.round().to_string();
    let all = "0".repeat((places + 1).saturating_sub(all.len())) + &all;
    let (whole, fraction) = all.split_at(all.len() - places);
    let text = format!("{}{whole}.{}", if *number < RBig::ZERO { "-" } else { "" }, fraction.trim_end_matches('0'));
    (text.trim_end_matches('.').into(), scaled.is_int())
}

fn polynomial(root: &Root) -> String {
    let mut text = String::new();
    for (degree, coefficient) in
        root.coefficients.iter().enumerate().rev().filter(|(_, coefficient)| !coefficient.is_zero())
    {
        let size = coefficient.clone().abs();
        text += if text.is_empty() {
            ""
        } else if *coefficient < IBig::ZERO {
            " - "
        } else {
            " + "
        };
        text.extend((degree == 0 || !size.is_one()).then(|| size.to_string()));
        text.extend((degree > 0).then(|| if degree == 1 { "x".into() } else { format!("x^{degree}") }));
    }
    text
}
