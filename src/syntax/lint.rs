//! Finds the names that were never declared, and among them the likely slips of the keyboard.

use super::diagnostic::{Diagnostic, quoted};
use super::names::{Entry, Names, Table};

/// The search for near matches stops after this many comparisons, so that reading stays linear.
const MOST_COMPARISONS: usize = 5_000_000;

/// Warns of each name that is used once and nearly matches a declared one; with `all`, of every undeclared name.
pub fn undeclared_names(names: &Names, all: bool) -> Vec<Diagnostic> {
    let tables = [(&names.concepts, "concept"), (&names.roles, "role"), (&names.individuals, "individual")];
    tables.into_iter().flat_map(|(table, what)| undeclared_in(table, what, all)).collect()
}

fn undeclared_in(table: &Table, what: &str, all: bool) -> Vec<Diagnostic> {
    let suspects: Vec<&Entry> =
        table.entries.iter().filter(|entry| entry.declaration.is_none() && (all || entry.uses == 1)).collect();
    let declared = table.entries.iter().filter(|entry| entry.declaration.is_some() && !suspects.is_empty());
    let declared: Vec<(u64, &Entry)> = declared.map(|entry| (letters(&entry.key), entry)).collect();
    let searched = MOST_COMPARISONS / declared.len().max(1);
    let warning = |(position, entry): (usize, &Entry)| {
        let own = letters(&entry.key);
        let mut similar = declared.iter().filter(|(other, _)| (own ^ other).count_ones() <= 2).map(|&(_, other)| other);
        let meant = (position < searched).then(|| similar.find(|other| is_slip(&entry.key, &other.key))).flatten();
        let message = || {
            Diagnostic::warning(entry.first_use, format!("the {what} {} is never declared", quoted(&entry.spelling)))
        };
        meant
            .map(|meant| message().help(format!("did you mean {}?", quoted(&meant.spelling))))
            .or_else(|| all.then(message))
    };
    suspects.into_iter().enumerate().filter_map(warning).collect()
}

/// The set of a name's characters, roughly.
fn letters(key: &str) -> u64 {
    key.bytes().filter(|byte| !byte.is_ascii_digit()).fold(0, |set, byte| set | 1 << (byte.to_ascii_uppercase() % 64))
}

/// Names that differ only in their digits belong to a series.
fn is_slip(one: &str, other: &str) -> bool {
    let without_digits = |key| str::bytes(key).filter(|byte| !byte.is_ascii_digit());
    (4..=64).contains(&one.len())
        && one.len().abs_diff(other.len()) <= 1
        && !without_digits(one).eq(without_digits(other))
        && strsim::osa_distance(&one.to_uppercase(), &other.to_uppercase()) <= 1
}
