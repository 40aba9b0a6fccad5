//! Attributes that meet values of two kinds, or a value that is nearly one of their own. The kinds are disjoint, so a
//! string is over no limit and equals no symbol.

use std::collections::BTreeSet;

use super::reading::Reading;
use super::slips::{Dictionary, is_slip};
use super::uses::{Survey, Uses};
use crate::syntax::ast::{Inquiry, Role, Statement, StatementKind};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::node::Span;
use crate::syntax::number::{has_comma, read_number};
use crate::syntax::predicate::{Comparison, Domain, Value};

pub fn mismatches(reading: &Reading) -> Vec<Diagnostic> {
    let Survey { attributes, agreements, .. } = Survey::new(reading);
    let mut warnings = Vec::new();
    for (one, other, place) in agreements {
        let only_kind = |name| attributes.get(&name).map(Uses::met).filter(|met| met.len() == 1).map(|met| met[0]);
        if let Some((first, second)) =
            only_kind(one).zip(only_kind(other)).filter(|(first, second)| first.0 != second.0)
        {
            let sides = [(one, first), (other, second)].map(|(name, (kind, at))| {
                format!("{} has {} at {}", quoted(reading.names.role(name)), kind.noun(), reading.place(at))
            });
            let warning = Diagnostic::warning(place, format!("these never agree: {}", sides.join(", and ")));
            warnings.push(warning.help("write both in one way"));
        }
    }
    // A slip in what must be true fails aloud.
    let is_loud = |statement: &&Statement| matches!(statement.kind, StatementKind::Ask(Inquiry::Validate(_, true)));
    let loud: BTreeSet<Span> = reading.statements.iter().filter(is_loud).map(|statement| statement.span).collect();
    let is_silent = |found: &Diagnostic| {
        found.span.is_some_and(|at| loud.range(..=at).next_back().is_none_or(|statement| !statement.contains(at)))
    };
    for (&name, uses) in &attributes {
        let name = quoted(reading.names.role(name));
        warnings.extend(two_kinds(&name, uses, reading));
        warnings.extend(misspelt_values(&name, uses, reading).into_iter().filter(is_silent));
    }
    warnings.sort();
    warnings.dedup_by_key(|warning| warning.span);
    warnings
}

fn written(value: &Value, reading: &Reading) -> String {
    quoted(&match value {
        Value::String(text) => format!("\"{text}\""),
        Value::Symbol(key) => format!("'{}", reading.names.symbol(key)),
        _ => String::new(),
    })
}

fn two_kinds(name: &str, uses: &Uses, reading: &Reading) -> Vec<Diagnostic> {
    let met = uses.met();
    let numbers = met.iter().find(|(kind, _)| *kind == Domain::Real).map(|&(_, place)| place);
    let other = met.iter().find(|(kind, _)| *kind != Domain::Real);
    // The odd cells of a file have their own messages, and no quotes to remove.
    let is_file = |&table: &Span| reading.text(table).split_whitespace().any(|word| word.eq_ignore_ascii_case(":csv"));
    if uses.is_mixed
        || uses.mixed_tables.iter().any(is_file)
        || other.is_none() && (numbers.is_some() || !uses.has_objects)
    {
        return Vec::new();
    }
    let in_quotes = |&(value, place): &(&Value, Span)| {
        let Value::String(text) = value else { return None };
        let (numbers, digits) = (numbers?, text.trim());
        let message =
            format!("{} is a string, but {name} is a number at {}", written(value, reading), reading.place(numbers));
        let number = if read_number(digits).is_some() {
            digits
        } else {
            has_comma(digits).then_some("it with a decimal point and")?
        };
        Some(Diagnostic::warning(place, message).help(format!("write {number} without the quotes")))
    };
    let warnings: Vec<Diagnostic> = uses.single.iter().chain(&uses.listed_numerals).filter_map(in_quotes).collect();
    let by_equation = |&(place, relation, paths): &(Span, Comparison, &[Role])| {
        let fillers = other.map_or("objects".into(), |&(kind, at)| format!("{} at {}", kind.noun(), reading.place(at)));
        let message = format!("`{}` compares only numbers, but {name} has {fillers}", relation.keyword());
        let sides = paths.iter().map(|path| reading.text(path.span)).collect::<Vec<_>>().join(" ");
        let (concept, test) =
            if relation == Comparison::Equal { ("equal", "string=") } else { ("disagree", "string<>") };
        Diagnostic::warning(place, message).help(match sides.len() {
            1..200 => format!("write ({concept} {sides}), which compares fillers of any kind"),
            _ => format!("use `{test}` or a predicate over the right domain; between paths, `{concept}` compares fillers of any kind"),
        })
    };
    match met[..] {
        _ if !warnings.is_empty() => warnings,
        [(usual, first), (odd, place), ..] => {
            let message = format!("{name} meets {} here, but {} at {}", odd.noun(), usual.noun(), reading.place(first));
            let help = "values of different kinds are never equal, and only numbers are ordered; write them in one way, \
                or allow both, as in :range (or number string)";
            vec![Diagnostic::warning(place, message).help(help)]
        }
        _ => uses.equations.iter().map(by_equation).collect(),
    }
}

fn misspelt_values(name: &str, uses: &Uses, reading: &Reading) -> Vec<Diagnostic> {
    fn text(value: &Value) -> Option<&str> {
        if let Value::String(text) | Value::Symbol(text) = value { Some(text) } else { None }
    }
    let listed = Dictionary::new(uses.listed.iter().filter_map(|&value| Some((text(value)?, value))));
    let is_likely = |own: &str, other: &str| is_slip(own, other) || own.trim().eq_ignore_ascii_case(other);
    let warning = |&(value, place): &(&Value, Span)| {
        let meant = listed.find(text(value)?, is_likely).filter(|meant| meant.domain() == value.domain())?;
        let message = format!("{} is in no set or table of the values of {name}", written(value, reading));
        Some(Diagnostic::warning(place, message).help(format!("did you mean {}?", written(meant, reading))))
    };
    uses.single.iter().filter(|(value, _)| !uses.listed.contains(value)).filter_map(warning).collect()
}
