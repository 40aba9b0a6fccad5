//! Finds the header, if there is one, and the column of each variable.

use super::numeral::{is_figure, is_placeholder};
use super::records::Record;
use super::remarks::Remarks;
use super::wanted::{Wanted, words};
use crate::syntax::diagnostic::{Diagnostic, quoted};

/// The header and the delimiter are looked for in so many rows.
pub const FIRST_ROWS: usize = 40;
/// A shorter name may equal a cell of data by chance.
const TELLING_LENGTH: usize = 3;
const RENAME: &str = "name the variables and the columns alike";

pub struct Layout {
    pub header: Option<usize>,
    pub first_row: usize,
    /// For each variable.
    pub columns: Vec<usize>,
    pub width: usize,
}

/// How well a cell names a variable, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// But for case.
    Same,
    /// As `Case colour` and `case-colour`.
    Respelt,
    /// As `Price (EUR)` and `price`.
    WithUnit,
    /// It names the variable's attribute.
    Attribute,
    /// As `Model no` or `Models`, and `model`.
    Partly,
    /// By one letter, as `Colour` and `color`, but also `Weight` and `height`.
    Nearly,
}

fn is_telling(name: &str) -> bool {
    name.chars().count() >= TELLING_LENGTH
}

fn likeness(cell: &str, wanted: &Wanted) -> Option<Likeness> {
    if cell.trim_start_matches('?').to_uppercase() == wanted.variable.to_uppercase() {
        return Some(Likeness::Same);
    }
    let (own, name) = (words(cell), words(&wanted.variable));
    let (letters, bare) = (name.concat(), words(cell.split(['(', '[']).next().unwrap_or(cell)).concat());
    let attribute = wanted.attribute.as_ref().map(|attribute| words(attribute).concat());
    let has_run = |whole: &[String], part: &[String]| {
        is_telling(&part.concat()) && whole.windows(part.len()).any(|run| run == part)
    };
    let is_slip = || (5..64).contains(&bare.len()) && strsim::osa_distance(&bare, &letters) == 1;
    let is_plural = bare.strip_suffix('s') == Some(&letters) || letters.strip_suffix('s') == Some(&bare);
    match () {
        _ if bare.is_empty() => None,
        _ if own.concat() == letters => Some(if is_telling(&letters) { Likeness::Respelt } else { Likeness::Partly }),
        _ if bare == letters => Some(if is_telling(&letters) { Likeness::WithUnit } else { Likeness::Partly }),
        _ if is_telling(&bare) && attribute == Some(bare.clone()) => Some(Likeness::Attribute),
        _ if has_run(&own, &name) || has_run(&name, &own) => Some(Likeness::Partly),
        _ => is_slip().then_some(if is_plural { Likeness::Partly } else { Likeness::Nearly }),
    }
}

/// For each variable, a column of its own. The best likenesses choose first.
fn matches(record: &Record, wanted: &[Wanted]) -> Vec<Option<(usize, Likeness)>> {
    let mut pairs = Vec::new();
    for (variable, wanted) in wanted.iter().enumerate() {
        let cells = record.cells.iter().enumerate();
        pairs.extend(cells.filter_map(|(column, cell)| Some((likeness(&cell.text, wanted)?, variable, column))));
    }
    pairs.sort_unstable();
    let (mut found, mut is_taken) = (vec![None; wanted.len()], vec![false; record.cells.len()]);
    for (likeness, variable, column) in pairs {
        if found[variable].is_none() && !std::mem::replace(&mut is_taken[column], true) {
            found[variable] = Some((column, likeness));
        }
    }
    found
}

pub fn names_all(record: &Record, wanted: &[Wanted]) -> bool {
    matches(record, wanted).iter().all(|found| found.is_some_and(|(_, likeness)| likeness < Likeness::Partly))
}

fn is_full(record: &Record, wanted: &[Wanted]) -> bool {
    record.texts().count() >= wanted.len()
}

/// Whether the record has words above a column of numbers, and no number itself.
fn heads_numbers(record: &Record, below: &[Record]) -> bool {
    let below = &below[..below.len().min(FIRST_ROWS)];
    let heads = |column| {
        !is_placeholder(record.text(column))
            && 2 * below.iter().filter(|row| is_figure(row.text(column))).count() > below.len()
    };
    !record.texts().any(is_figure) && (0..record.width()).any(heads)
}

/// Whether it names the variables only as another row does too, as `Paint (white)` and `Paint (black)` name `?paint`.
fn has_twin(record: &Record, others: &[Record], wanted: &[Wanted]) -> bool {
    let is_loose = |record: &Record| {
        matches(record, wanted).iter().all(|found| found.is_some_and(|(_, own)| own == Likeness::WithUnit))
    };
    let is_twin = |other: &Record| is_loose(other) && !other.texts().eq(record.texts());
    is_loose(record) && others.iter().take(FIRST_ROWS).any(is_twin)
}

/// The row that names most variables, among those that can hardly be data.
fn find_header(records: &[Record], wanted: &[Wanted]) -> Option<usize> {
    let first_full = records.iter().position(|record| is_full(record, wanted))?;
    let has_telling_names = wanted.iter().all(|wanted| is_telling(&wanted.variable));
    let score = |(at, record): (usize, &Record)| {
        let found = matches(record, wanted);
        let count = |worst| found.iter().flatten().filter(|(_, likeness)| *likeness <= worst).count();
        let (close, all) = (count(Likeness::Attribute), count(Likeness::Nearly));
        let is_told = |(found, wanted): (&Option<(usize, Likeness)>, &Wanted)| match found {
            Some((_, Likeness::Same)) => is_telling(&wanted.variable),
            other => other.is_some_and(|(_, likeness)| likeness < Likeness::Partly),
        };
        let is_above_numbers = || heads_numbers(record, &records[at + 1..]);
        let is_header = match at == first_full {
            false if has_twin(record, &records[first_full..], wanted) && !is_above_numbers() => false,
            _ if close == wanted.len() => at == first_full || has_telling_names || is_above_numbers(),
            true if all == wanted.len() && has_telling_names && !record.texts().any(is_figure) => true,
            true => found.iter().zip(wanted).any(is_told) || is_above_numbers(),
            false => close > 0 && is_full(record, wanted) && is_above_numbers(),
        };
        is_header.then_some(((close, all, std::cmp::Reverse(at)), at))
    };
    records.iter().enumerate().take(FIRST_ROWS).filter_map(score).max().map(|(_, at)| at)
}

pub fn layout(records: &[Record], wanted: &[Wanted], remarks: &mut Remarks) -> Option<Layout> {
    if records.is_empty() {
        remarks.diagnostics.push(Diagnostic::error(None, format!("{} has no rows", remarks.source.name)));
        return None;
    }
    let Some(at) = find_header(records, wanted) else { return Some(without_header(records, wanted, remarks)) };
    let header = &records[at];
    let columns = columns(header, &records[at + 1..], wanted, remarks)?;
    let first_below = records.get(at + 1).unwrap_or(header);
    let is_title = |above: &Record| {
        let is_wordy = |text: &str| !text.contains(char::is_numeric) || text.contains(' ') && !is_figure(text);
        let is_lone = above.texts().count() == 1 && above.texts().all(|text| is_wordy(text) && !is_placeholder(text));
        !is_full(above, wanted) || is_lone && columns.iter().all(|&column| is_figure(first_below.text(column)))
    };
    for above in &records[..at] {
        if !is_title(above) {
            let message = format!("{} stands above the header, and is left out", remarks.quoted(&above.place));
            remarks.warn(&above.place, &message, "move it below the header if it is data, and else remove it");
        }
    }
    if at + 1 == records.len() {
        remarks.warn(&header.place, "no row follows the header", "nothing satisfies this predicate");
    }
    let width = columns.iter().map(|column| column + 1).fold(header.width(), usize::max);
    Some(Layout { header: Some(at), first_row: at + 1, columns, width })
}

fn without_header(records: &[Record], wanted: &[Wanted], remarks: &mut Remarks) -> Layout {
    let is_title = |record: &&Record| !is_full(record, wanted) && !record.texts().any(is_figure);
    let first_row = Some(records.iter().take_while(is_title).count()).filter(|&at| at < records.len()).unwrap_or(0);
    for title in &records[..first_row] {
        let message = format!("{} is taken for a title, and is left out", remarks.quoted(&title.place));
        remarks.warn(&title.place, &message, "put a header that names the variables below it, or remove it");
    }
    let (first, below) = (&records[first_row], &records[first_row + 1..]);
    let has_digit = |text: &str| text.contains(|next: char| next.is_ascii_digit());
    let stands_out = |column| below.len() > 2 && below.iter().all(|row| has_digit(row.text(column)));
    let is_partly_named = |record: &Record| {
        matches(record, wanted)
            .iter()
            .zip(wanted)
            .any(|(found, wanted)| found.is_some() && is_telling(&wanted.variable))
    };
    let looks_like_header = (0..wanted.len()).any(stands_out)
        || is_partly_named(first) && !below.iter().take(FIRST_ROWS).any(is_partly_named);
    if looks_like_header && !first.texts().any(|text| has_digit(text) || is_placeholder(text)) {
        let message = format!("{} looks like a header, but is read as data", remarks.quoted(&first.place));
        remarks.warn(&first.place, &message, "the header must name the variables");
    }
    Layout { header: None, first_row, columns: (0..wanted.len()).collect(), width: wanted.len() }
}

/// The variables that the header does not name take the remaining columns in order, if there are just as many.
fn columns(header: &Record, below: &[Record], wanted: &[Wanted], remarks: &mut Remarks) -> Option<Vec<usize>> {
    let found = matches(header, wanted);
    let is_free = |column: &usize| !found.iter().flatten().any(|(taken, _)| taken == column);
    let mut free: Vec<usize> = (0..header.width()).filter(is_free).collect();
    let unnamed: Vec<String> = found
        .iter()
        .zip(wanted)
        .filter(|(found, _)| found.is_none())
        .map(|(_, wanted)| format!("?{}", wanted.variable))
        .collect();
    if free.len() > unnamed.len() {
        free.retain(|&column| !header.text(column).is_empty());
    }
    if !unnamed.is_empty() && free.len() != unnamed.len() {
        remarks.error(&header.place, &format!("the header has no column for {}", unnamed.join(", ")), RENAME);
        return None;
    }
    let is_sure = || names_all(header, wanted) || heads_numbers(header, below);
    let may_be_data = has_twin(header, below, wanted) && !heads_numbers(header, below);
    let (mut columns, mut guesses, mut remaining) = (Vec::new(), Vec::new(), free.iter());
    for (position, (found, wanted)) in found.iter().zip(wanted).enumerate() {
        let column = found.map(|(column, _)| column).or_else(|| remaining.next().copied())?;
        let is_guess = found.is_none_or(|(_, own)| {
            let has_rival = free.iter().any(|&other| likeness(header.text(other), wanted) == Some(own));
            let is_in_place = || column == position && free.len() == unnamed.len() && is_sure();
            has_rival || may_be_data || own == Likeness::Nearly || own >= Likeness::Attribute && !is_in_place()
        });
        columns.push(column);
        guesses.extend(is_guess.then(|| format!("{} for ?{}", quoted(header.text(column)), wanted.variable)));
    }
    if !guesses.is_empty() {
        remarks.warn(&header.place, &format!("this row is taken for the header, with {}", guesses.join(", ")), RENAME);
    }
    Some(columns)
}
