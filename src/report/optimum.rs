//! What the search for the best model has come to.

use serde_json::{Value as Json, json};

use super::individuals::{datum, exact};
use super::plain;
use crate::model::Datum;
use crate::services::answers::{Best, Optimum};
use crate::syntax::Document;
use crate::syntax::ast::Objective;
use crate::syntax::predicate::Value;
use crate::syntax::print::Printer;

/// One line.
pub fn text(objective: &Objective, best: &Best, document: &Document) -> String {
    let (names, printer) = (&document.names, Printer::new(&document.names));
    let (subject, [extreme, better, side]) = match objective {
        Objective::Fewest(concept) => (format!("number of {}", printer.concept(concept)), ["minimum", "less", "below"]),
        Objective::Value { individual, path, is_upper } => (
            format!("{} of {}", printer.role(path), names.individual(*individual)),
            if *is_upper { ["maximum", "more", "above"] } else { ["minimum", "less", "below"] },
        ),
    };
    let line = match &best.optimum {
        Optimum::Attained(value) => format!("{extreme} {subject}: {}", datum(value, names)),
        Optimum::Unbounded => format!("no {extreme} {subject}: it is unbounded {side}"),
        Optimum::NotAttained(limit) => {
            format!("no {extreme} {subject}: the bound {} is approached, but not attained", datum(limit, names))
        }
        Optimum::CutShort(bound) => {
            let found =
                best.found.as_ref().map(|(value, _)| format!("the best so far is {}, and ", datum(value, names)));
            let proved = bound.as_ref().map_or("no bound is proved".into(), |bound| {
                let limit = datum(&Datum::Value(Value::Number(bound.value.clone())), names);
                if bound.strict {
                    format!("no model has {limit} or {better}")
                } else {
                    format!("no model has {better} than {limit}")
                }
            });
            format!("{extreme} {subject}, cut short: {}{proved}", found.unwrap_or_default())
        }
    };
    format!("{}\n", plain(&line))
}

pub fn json(objective: &Objective, best: &Best, document: &Document) -> Json {
    let goal = match objective {
        Objective::Fewest(_) => "fewest",
        Objective::Value { is_upper: true, .. } => "maximize",
        Objective::Value { is_upper: false, .. } => "minimize",
    };
    let spelt = |value: &Datum| exact(value, &document.names);
    let (outcome, bound) = match &best.optimum {
        Optimum::Attained(value) => ("optimal", Some((spelt(value), false))),
        Optimum::Unbounded => ("unbounded", None),
        Optimum::NotAttained(limit) => ("not-attained", Some((spelt(limit), true))),
        Optimum::CutShort(bound) => ("cut-short", bound.as_ref().map(|bound| (bound.value.to_string(), bound.strict))),
    };
    let bound = bound.map(|(value, strict)| json!({"value": value, "strict": strict}));
    json!({"goal": goal, "outcome": outcome, "value": best.found.as_ref().map(|(value, _)| spelt(value)), "bound": bound})
}
