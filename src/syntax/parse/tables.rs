//! The rows of a `table` predicate, written in place or read from a CSV file as a spreadsheet saves it.

use std::path::Path;

use super::{Parsed, Parser};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::number::{has_comma, read_number};
use crate::syntax::predicate::{FormulaKind, Value};
use crate::syntax::source::Source;
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    pub(super) fn table(&mut self, variables: Sexp<'a>, body: &[Sexp<'a>]) -> Parsed<FormulaKind> {
        let columns: Vec<&str> = variables.items().map(|variable| variable.raw().trim_start_matches('?')).collect();
        if let [keyword, file] = *body
            && keyword.is(":csv")
        {
            let Some(name) = file.string() else {
                return Err(self.expected(file, "the name of a CSV file, as a string"));
            };
            let path = self.path.and_then(Path::parent).unwrap_or(Path::new("")).join(&*name);
            let rows = Source::from_file(&path).and_then(|source| read_csv(&source, &columns));
            self.tables.push(path);
            return rows.map(FormulaKind::Rows).map_err(|message| self.report(Diagnostic::error(file.span(), message)));
        }
        let row = |parser: &mut Self, row: Sexp<'a>| match row.is_list() && row.items().count() == columns.len() {
            true => parser.each(row.items(), Self::value),
            false => Err(parser.expected(row, &format!("a row of {} values", columns.len()))),
        };
        self.each(body.iter().copied(), row).map(FormulaKind::Rows)
    }
}

/// A record's line and its cells.
type Record = (u64, Vec<String>);

fn records(text: &str, delimiter: u8) -> Vec<Record> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let cells = |record: &csv::StringRecord| record.iter().map(|cell| cell.trim().to_string()).collect();
    let all = reader
        .into_records()
        .flatten()
        .map(|record| (record.position().map_or(0, csv::Position::line), cells(&record)));
    all.filter(|(_, cells): &Record| cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with("sep="))
        .collect()
}

/// A first row that names every variable is a header, which then says which columns to take. So is one with words above
/// a column of numbers. Without a header, the columns are the variables in order.
fn read_csv(source: &Source, variables: &[&str]) -> Result<Vec<Vec<Value>>, String> {
    let name = &source.name;
    let width = |delimiter: &u8| records(&source.text, *delimiter).iter().take(20).map(|(_, cells)| cells.len()).min();
    let delimiter = [b',', b'\t', b';']
        .into_iter()
        .max_by_key(|delimiter| width(delimiter).filter(|&width| width > 1 || *delimiter == b','))
        .unwrap_or(b',');
    let mut records = records(&source.text, delimiter);
    let Some((_, first)) = records.first().cloned() else { return Err(format!("{name} has no rows")) };
    let named: Option<Vec<usize>> = variables
        .iter()
        .map(|variable| first.iter().position(|cell| cell.to_lowercase() == variable.to_lowercase()))
        .collect();
    let is_number = |cell: &String| read_number(cell).is_some() || has_comma(cell);
    let is_numeric = |column: usize| {
        records.len() > 1 && records[1..].iter().all(|(_, cells)| cells.get(column).is_some_and(is_number))
    };
    if named.is_some() || !first.iter().any(is_number) && (0..first.len()).any(is_numeric) {
        records.remove(0);
    }
    let expected = if named.is_some() { first.len() } else { variables.len() };
    if let Some((line, cells)) = records
        .iter()
        .find(|(_, cells)| cells.len() < expected || cells[expected..].iter().any(|cell| !cell.is_empty()))
    {
        return Err(format!("line {line} of {name} has {} cells where {expected} are expected", cells.len()));
    }
    let columns = named.unwrap_or_else(|| (0..variables.len()).collect());
    let has_numbers: Vec<bool> = columns
        .iter()
        .map(|&column| 2 * records.iter().filter(|(_, cells)| is_number(&cells[column])).count() > records.len())
        .collect();
    let row = |(line, cells): &Record| {
        let values = columns
            .iter()
            .zip(&has_numbers)
            .map(|(&column, &is_numeric)| cell_value(&cells[column], is_numeric, delimiter));
        values.collect::<Result<_, String>>().map_err(|problem| format!("line {line} of {name}: {problem}"))
    };
    records.iter().map(row).collect()
}

/// A column holds numbers if most of its cells do, and otherwise strings, or symbols where a cell starts with a quote.
fn cell_value(cell: &str, is_numeric: bool, delimiter: u8) -> Result<Value, String> {
    let symbol = cell.strip_prefix('\'').filter(|name| !name.is_empty() && !name.contains(char::is_whitespace));
    match (read_number(cell), cell.split_once(',')) {
        _ if cell.is_empty() => Err("a cell is empty".into()),
        _ if !is_numeric => {
            Ok(symbol.map_or_else(|| Value::String(cell.into()), |name| Value::Symbol(name.to_uppercase().into())))
        }
        (Some(number), _) => number.map(Value::Number),
        // Spreadsheets that separate by semicolons do so because their decimal mark is the comma.
        (None, Some((whole, fraction))) if delimiter == b';' && !whole.contains('.') => {
            read_number(&format!("{whole}.{fraction}"))
                .unwrap_or_else(|| Err(format!("{} is not a number", quoted(cell))))
                .map(Value::Number)
        }
        (None, _) => Err(format!(
            "{} stands in a column of numbers; write it with a decimal point, and no units or separators",
            quoted(cell)
        )),
    }
}
