//! Names in `constraints` that no `constrained` gives to a value. Such a name is free to be anything, which voids the law.

use super::reading::Reading;
use super::slips::Dictionary;
use crate::syntax::ast::{AssertionKind, StatementKind};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::node::Span;
use crate::syntax::walk::Piece;

#[derive(Clone, Default)]
struct Uses {
    is_bound: bool,
    is_told: bool,
    comparisons: usize,
    first: Option<Span>,
}

/// A name that links several comparisons is an auxiliary variable, unless it nearly matches a bound one.
pub fn unbound(reading: &Reading) -> Vec<Diagnostic> {
    let entries = &reading.names.values.entries;
    if entries.is_empty() {
        return Vec::new();
    }
    let mut uses = vec![Uses::default(); entries.len()];
    reading.walk(|piece, statement| {
        let Piece::Assertion(assertion) = piece else { return };
        match &**assertion {
            AssertionKind::Constrained(_, name, _) => uses[name.0 as usize].is_bound = true,
            AssertionKind::Holds(_, names) => names.iter().for_each(|name| {
                let own = &mut uses[name.0 as usize];
                own.is_told |= matches!(statement.kind, StatementKind::Tell(_));
                own.comparisons += 1;
                own.first.get_or_insert(assertion.span);
            }),
            _ => {}
        }
    });
    let bound = entries.iter().zip(&uses).filter(|(_, uses)| uses.is_bound);
    let bound = Dictionary::new(bound.map(|(entry, _)| (&*entry.key, &*entry.spelling)));
    let mut warnings = Vec::new();
    for (entry, uses) in entries.iter().zip(&uses).filter(|(entry, uses)| !uses.is_bound && entry.declaration.is_none())
    {
        let Some(first) = uses.first else { continue };
        let is_auxiliary = uses.is_told && uses.comparisons > 1;
        let meant = bound.find(&entry.key, |own, _| own.len() > if is_auxiliary { 2 } else { 1 });
        let is_attribute = reading.names.roles.find(&entry.key).is_some();
        let name = &entry.spelling;
        let help = match meant {
            Some(meant) => format!(
                "did you mean {}? A variable of its own is declared by (signature :objects ({name}))",
                quoted(meant)
            ),
            None if is_attribute => {
                format!("an attribute is not a value: name one with (constrained INDIVIDUAL NAME {name})")
            }
            None if is_auxiliary => continue,
            None => format!("write (constrained INDIVIDUAL {name} ATTRIBUTE), or a number in its place"),
        };
        let place = if first.contains(entry.first_use) { entry.first_use } else { first };
        let message = format!("{} names no individual's value, so it can be anything", quoted(name));
        warnings.push(Diagnostic::warning(place, message).help(help));
    }
    warnings
}
