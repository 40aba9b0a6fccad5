//! CSV files as spreadsheets save them. What is ambiguous, and each row that is left out, gets a message at its cell.

mod column;
mod header;
mod numeral;
mod records;
mod remarks;
mod rows;
#[cfg(test)]
mod tests;
mod wanted;

use column::Column;
use records::{Record, records};
use remarks::Remarks;
pub use wanted::{Content, Wanted};

use super::diagnostic::Diagnostic;
use super::predicate::Value;
use super::source::Source;

/// In the order in which they win a tie, since a comma is the likeliest to be part of a cell.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// The header and the delimiter are looked for in so many rows.
const FIRST_ROWS: usize = 40;

/// A value for each wanted column of each row, unless there is an error. `file` is the source's number in spans.
pub fn read_table(
    source: &Source,
    file: u32,
    wanted: &[Wanted],
    case_sensitive: bool,
) -> (Option<Vec<Vec<Value>>>, Vec<Diagnostic>) {
    let mut remarks = Remarks::new(source, file);
    let rows = values(source, wanted, case_sensitive, &mut remarks);
    (rows.filter(|_| !remarks.has_errors()), remarks.diagnostics)
}

fn values(source: &Source, wanted: &[Wanted], case_sensitive: bool, remarks: &mut Remarks) -> Option<Vec<Vec<Value>>> {
    let delimiter = delimiter(&source.text, wanted);
    let records: Vec<Record> = records(&source.text, delimiter).collect();
    records.iter().for_each(|record| record.check_quotes(delimiter, remarks));
    let layout = header::layout(&records, wanted, remarks)?;
    let rows = rows::data(&records, &layout, remarks);
    let column =
        |(&at, wanted)| Column::new(rows.iter().map(|row| &row.cells[at]).collect(), wanted, layout.header.is_some());
    let columns: Vec<Column> = layout.columns.iter().zip(wanted).map(column).collect();
    let mut marks = columns.iter().filter_map(Column::decimal_mark);
    let usual_mark = marks.next().filter(|&first| marks.all(|mark| mark == first));
    let mut table = vec![Vec::new(); rows.len()];
    for column in &columns {
        let values = column.values(usual_mark, delimiter, case_sensitive, remarks);
        table.iter_mut().zip(values).for_each(|(row, value)| row.push(value));
    }
    Some(table)
}

/// The one that a `sep=` line names, or else the one under which the first rows look most like the wanted table.
fn delimiter(text: &str, wanted: &[Wanted]) -> u8 {
    let fit = |&delimiter: &u8| {
        let first: Vec<Record> = records(text, delimiter).take(FIRST_ROWS).collect();
        let header = first.iter().find(|record| header::names_all(record, wanted));
        let width = header.map_or(wanted.len(), Record::width);
        let fitting = first.iter().filter(|record| record.width() == width).count();
        let split = first.iter().filter(|record| record.cells.len() > 1).count();
        // A lone column is not cut at its decimal commas, unless nothing shows that it is alone.
        let is_possible = match delimiter {
            b',' => true,
            b'|' => split > 0 && wanted.len() > 1,
            _ => split > 0 || header.is_some(),
        };
        (is_possible, header.is_some(), fitting, split)
    };
    let best = || DELIMITERS.into_iter().rev().max_by_key(fit).unwrap_or(b',');
    let is_one_column = || wanted.len() == 1 && !text.contains(DELIMITERS.map(char::from));
    text.lines().next().and_then(records::announced).unwrap_or_else(|| if is_one_column() { b',' } else { best() })
}
