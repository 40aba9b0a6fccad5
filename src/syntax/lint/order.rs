//! Inquiries that miss their data: it comes after them, or goes by another spelling.

use std::collections::BTreeMap;
use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{Reading, pieces};
use super::slips::{Dictionary, is_slip, is_slip_or_cut};
use crate::syntax::ast::{Axiom, Inquiry, Question, Retrieval, StatementKind};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::names::{Entry, Names};
use crate::syntax::walk::{Mention, Piece};

/// What a statement tells about, or an inquiry asks about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Topic {
    Assertions,
    Terminology,
    /// A concept in the terminology, or an individual in an assertion.
    Name(Mention),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Asked<'a> {
    Question(&'a Question),
    Retrieval(&'a Retrieval),
}

fn asked(inquiry: &Inquiry) -> Option<Asked<'_>> {
    match inquiry {
        Inquiry::Question(question) | Inquiry::Validate(question, _) => Some(Asked::Question(question)),
        Inquiry::Retrieval(retrieval) | Inquiry::ValidateSet(retrieval, _) => Some(Asked::Retrieval(retrieval)),
        _ => None,
    }
}

/// Whether more statements can make it fail once it has passed. None if it is no validation.
fn is_fragile(inquiry: &Inquiry) -> Option<bool> {
    match inquiry {
        Inquiry::Validate(Question::Satisfiable(_) | Question::Coherent, expected) => Some(*expected),
        // `ctl query` checks the whole knowledge base for that anyway.
        Inquiry::Validate(Question::Consistent, _) => Some(false),
        Inquiry::Validate(_, expected) => Some(!expected),
        Inquiry::ValidateSet(Retrieval::Fillers(..), members) => Some(members.is_empty()),
        Inquiry::ValidateSet(..) => Some(true),
        _ => None,
    }
}

fn topics(inquiry: &Inquiry, is_fragile: bool) -> Vec<Topic> {
    let mut topics = match asked(inquiry) {
        Some(Asked::Retrieval(Retrieval::Instances { .. } | Retrieval::AllIndividuals)) => vec![Topic::Assertions],
        Some(Asked::Question(Question::Coherent) | Asked::Retrieval(Retrieval::UnsatisfiableConcepts)) => {
            vec![Topic::Terminology]
        }
        _ => Vec::new(),
    };
    Piece::Inquiry(inquiry).mentions(|name| {
        let is_topic = matches!(name, Mention::Individual(_)) || is_fragile && matches!(name, Mention::Concept(_));
        topics.extend(is_topic.then_some(Topic::Name(name)));
    });
    topics
}

/// For each topic, the positions of the first and the last statement that tell about it.
fn told(reading: &Reading) -> FxHashMap<Topic, (usize, usize)> {
    let mut told = FxHashMap::default();
    for (at, statement) in reading.statements.iter().enumerate() {
        let mut note = |topic| told.entry(topic).or_insert((at, at)).1 = at;
        for piece in pieces(statement) {
            let is_assertion = match piece {
                Piece::Axiom(Axiom::Assert(_)) => true,
                Piece::Axiom(Axiom::Implies(..) | Axiom::Equivalent(..) | Axiom::Disjoint(_) | Axiom::InGroup(..)) => {
                    false
                }
                _ => continue,
            };
            note(if is_assertion { Topic::Assertions } else { Topic::Terminology });
            piece.mentions(|name| {
                if is_assertion == matches!(name, Mention::Individual(_)) {
                    note(Topic::Name(name));
                }
            });
        }
    }
    told
}

/// Where the statements about an inquiry's subject start, if all come after the position.
fn all_after(at: usize, inquiry: &Inquiry, told: &FxHashMap<Topic, (usize, usize)>) -> Option<usize> {
    let subjects = Some(topics(inquiry, false)).filter(|own| !own.is_empty()).unwrap_or_else(|| topics(inquiry, true));
    subjects.iter().filter_map(|topic| Some(told.get(topic)?.0)).min().filter(|&first| first > at)
}

/// A script may ask, tell more and ask again. What no later inquiry sees, or what another file adds, was meant to count.
pub fn early_inquiries(reading: &Reading) -> Vec<Diagnostic> {
    let statements = reading.statements;
    let inquiries: Vec<(usize, &Inquiry)> = (statements.iter().enumerate())
        .filter(|(_, statement)| statement.span.file < reading.first_inquiry)
        .filter_map(
            |(at, statement)| {
                if let StatementKind::Ask(inquiry) = &statement.kind { Some((at, inquiry)) } else { None }
            },
        )
        .collect();
    let mut warnings = unknown_names(reading, &inquiries);
    let last_told = statements.iter().rposition(|statement| matches!(statement.kind, StatementKind::Tell(_)));
    if inquiries.first().is_none_or(|&(first, _)| Some(first) > last_told) {
        return warnings;
    }
    let is_routine = |inquiry: &Inquiry| {
        matches!(inquiry, Inquiry::Question(Question::Consistent) | Inquiry::Validate(Question::Consistent, true))
    };
    let last_inquiry = inquiries.iter().rfind(|(_, inquiry)| !is_routine(inquiry)).map_or(0, |&(at, _)| at);
    let told = told(reading);
    let last_asked: FxHashMap<Asked, usize> =
        inquiries.iter().filter_map(|&(at, inquiry)| Some((asked(inquiry)?, at))).collect();
    for &(at, inquiry) in &inquiries {
        let missed = |topic, is_fragile: bool| {
            let &(first, last) = told.get(&topic)?;
            let is_elsewhere = statements[last].span.file != statements[at].span.file;
            let is_unseen = is_fragile && last > at && (last > last_inquiry || is_elsewhere);
            if first > at { Some(first) } else { is_unseen.then_some(last) }
        };
        let (kind, data) = match is_fragile(inquiry) {
            Some(is_fragile) => (
                "validation",
                topics(inquiry, is_fragile).into_iter().filter_map(|topic| missed(topic, is_fragile)).min(),
            ),
            None => ("inquiry", all_after(at, inquiry, &told).filter(|&first| first > last_inquiry)),
        };
        if let Some(data) = data.filter(|_| asked(inquiry).is_some_and(|asked| last_asked[&asked] == at)) {
            let data = statements[data].span;
            let message = format!(
                "this {kind} comes before {} at {}, and does not see it",
                reading.quoted(data),
                reading.place(data)
            );
            let help = "an inquiry sees only the statements before it; move it after its data, or give its file last";
            warnings.push(Diagnostic::warning(statements[at].span, message).help(help));
        }
    }
    warnings
}

fn entry(names: &Names, name: Mention) -> &Entry {
    match name {
        Mention::Concept(name) => &names.concepts.entries[name.0 as usize],
        Mention::Role(name) => &names.roles.entries[name.0 as usize],
        Mention::Individual(name) => &names.individuals.entries[name.0 as usize],
    }
}

/// Nothing follows about a name that no statement mentions: a retrieval finds nothing, and a validation that expects
/// nothing passes. Any other validation fails aloud.
fn unknown_names(reading: &Reading, inquiries: &[(usize, &Inquiry)]) -> Vec<Diagnostic> {
    let (names, mut new) = (reading.names, BTreeMap::new());
    for &(at, inquiry) in inquiries.iter().filter(|(_, inquiry)| is_fragile(inquiry) != Some(false)) {
        let is_validation = is_fragile(inquiry).is_some();
        Piece::Inquiry(inquiry).mentions(|name| {
            let entry = entry(names, name);
            // Validations that share a new name do so on purpose.
            if reading.statements[at].span.contains(entry.first_use) && (entry.uses == 1 || !is_validation) {
                new.insert(name, is_validation);
            }
        });
    }
    if new.is_empty() {
        return Vec::new();
    }
    let mut told = FxHashSet::default();
    for piece in reading.statements.iter().flat_map(pieces).filter(|piece| matches!(piece, Piece::Axiom(_))) {
        piece.mentions(|name| _ = told.insert(name));
    }
    let mut known: Vec<Mention> = told.iter().copied().collect();
    known.sort_unstable();
    let dictionaries: FxHashMap<_, _> = (known.chunk_by(|one, other| discriminant(one) == discriminant(other)))
        .map(|kind| {
            let entries = kind.iter().map(|&name| entry(names, name));
            (discriminant(&kind[0]), Dictionary::new(entries.map(|entry| (&*entry.key, &*entry.spelling))))
        })
        .collect();
    let warning = |(name, is_validation): (Mention, bool)| {
        let entry = entry(names, name);
        let is_likely = if is_validation { is_slip } else { is_slip_or_cut };
        let meant = dictionaries.get(&discriminant(&name))?.find(&entry.key, is_likely)?;
        let who = match entry.uses {
            _ if is_validation => "this validation mentions",
            1 => "this inquiry mentions",
            _ => "inquiries mention",
        };
        let warning = Diagnostic::warning(entry.first_use, format!("only {who} {}", quoted(&entry.spelling)));
        Some(warning.help(format!("did you mean {}?", quoted(meant))))
    };
    new.into_iter().filter(|(name, _)| !told.contains(name)).filter_map(warning).collect()
}
