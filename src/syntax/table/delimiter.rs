//! Finds the character that separates the cells.

use super::header::{FIRST_ROWS, Layout, names_all};
use super::records::{Record, announced, records};
use super::remarks::Remarks;
use super::wanted::Wanted;

/// In the order in which they win a tie, since a comma is the likeliest to be part of a cell.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

/// The one that a `sep=` line names, or else the one under which the first rows look most like the wanted table.
pub fn delimiter(text: &str, wanted: &[Wanted]) -> u8 {
    let fit = |&delimiter: &u8| {
        let first: Vec<Record> = records(text, delimiter).take(FIRST_ROWS).collect();
        let header = first.iter().find(|record| names_all(record, wanted));
        let fits = |record: &&Record| match header {
            Some(header) => (record.width()..=record.cells.len()).contains(&header.width()),
            None => record.width() == wanted.len(),
        };
        let fitting = first.iter().filter(fits).count();
        let split = first.iter().filter(|record| record.cells.len() > 1).count();
        let splits_header = header.is_some_and(is_split_between_names) && split > 1;
        // A lone column is not cut at its decimal commas, unless nothing shows that it is alone.
        let is_possible = match delimiter {
            b',' => true,
            b'|' => split > 0 && wanted.len() > 1 || splits_header,
            _ => split > 0 || header.is_some(),
        };
        (is_possible, header.is_some(), splits_header, fitting, split)
    };
    let best = || DELIMITERS.into_iter().rev().max_by_key(fit).unwrap_or(b',');
    let is_one_column = || wanted.len() == 1 && !text.contains(DELIMITERS.map(char::from));
    text.lines().next().and_then(announced).unwrap_or_else(|| if is_one_column() { b',' } else { best() })
}

/// And not within brackets, as `Price (EUR, net)` would be.
fn is_split_between_names(header: &Record) -> bool {
    let is_balanced = |text: &str| text.matches(['(', '[']).count() == text.matches([')', ']']).count();
    header.cells.len() > 1 && header.texts().all(is_balanced)
}

/// Warns if the rows are read whole, though another delimiter splits most of them, and the header if there is one.
pub fn check_unused(all: &[Record], layout: &Layout, remarks: &mut Remarks) {
    let rows = &all[layout.header.unwrap_or(layout.first_row)..];
    let rows = &rows[..rows.len().min(FIRST_ROWS)];
    if rows.iter().any(|row| row.cells.len() > 1) {
        return;
    }
    let source = remarks.source;
    for other in DELIMITERS {
        let is_split = |row: &&Record| records(&source.text[row.place.clone()], other).any(|own| own.width() > 1);
        if let Some(first) = rows.iter().find(is_split)
            && 2 * rows.iter().filter(is_split).count() > rows.len()
            && (layout.header.is_none() || first.place == rows[0].place)
        {
            let (row, other) = (remarks.quoted(&first.place), char::from(other).escape_default());
            let message = format!("{row} is read as one cell, though `{other}` splits most rows");
            let help = "a header that names the variable picks its column; quote a cell that is meant as one";
            return remarks.warn(&first.place, &message, help);
        }
    }
}
