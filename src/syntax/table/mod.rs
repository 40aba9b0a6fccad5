//! CSV files as spreadsheets save them. What is ambiguous, and each row that is left out, gets a message at its cell.

mod codes;
mod column;
mod delimiter;
mod header;
mod numeral;
mod records;
mod remarks;
mod rows;
#[cfg(test)]
mod tests;
mod units;
mod wanted;

use column::Column;
use delimiter::{check_unused, delimiter};
use records::{Record, records};
use remarks::Remarks;
pub use wanted::{Content, Wanted};

use super::diagnostic::Diagnostic;
use super::predicate::Value;
use super::source::Source;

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
    check_unused(&records, &layout, remarks);
    let rows = rows::data(&records, &layout, remarks);
    let column = |(&at, wanted)| {
        let heading = layout.header.map(|header| records[header].text(at));
        Column::new(rows.iter().map(|row| &row.cells[at]).collect(), wanted, heading)
    };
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
