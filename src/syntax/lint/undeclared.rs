//! The names that were never declared, and among them the likely slips of the keyboard.

use super::slips::{Dictionary, is_slip};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::names::{Entry, Names, Table};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum MustDeclare {
    #[default]
    Nothing,
    /// Concepts and roles.
    Terms,
    Everything,
}

/// Each undeclared name that must be declared; and each other one that is used once and nearly matches a declared one.
pub fn undeclared_names(names: &Names, demand: MustDeclare) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
    let (mut denied, mut slips) = (Vec::new(), Vec::new());
    for (table, what, least) in [
        (&names.concepts, "concept", MustDeclare::Terms),
        (&names.roles, "role", MustDeclare::Terms),
        (&names.individuals, "individual", MustDeclare::Everything),
    ] {
        (if demand >= least { &mut denied } else { &mut slips }).extend(undeclared_in(table, what, demand >= least));
    }
    (denied, slips)
}

fn undeclared_in(table: &Table, what: &str, all: bool) -> Vec<Diagnostic> {
    let doubts: Vec<&Entry> =
        table.entries.iter().filter(|entry| entry.declaration.is_none() && (all || entry.uses == 1)).collect();
    let declared = table.entries.iter().filter(|entry| entry.declaration.is_some() && !doubts.is_empty());
    let declared = Dictionary::new(declared.map(|entry| (&*entry.key, &*entry.spelling)));
    let warning = |entry: &Entry| {
        let message = || {
            Diagnostic::warning(entry.first_use, format!("the {what} {} is never declared", quoted(&entry.spelling)))
        };
        let meant = declared.find(&entry.key, is_slip);
        meant.map(|meant| message().help(format!("did you mean {}?", quoted(meant)))).or_else(|| all.then(message))
    };
    doubts.into_iter().filter_map(warning).collect()
}
