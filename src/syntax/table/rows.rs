//! Tells the rows of data from the units, totals, repeated headers and notes among them.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::header::Layout;
use super::numeral::{Mark, Numeral, is_figure};
use super::records::{Record, announced};
use super::remarks::Remarks;
use super::wanted::words;

const TOTALS: &str = "total totals subtotal sum summe gesamt gesamtsumme zwischensumme insgesamt totaal totale totales \
    totalt somme suma soma summa razem celkem yhteensä összesen toplam итого всего 合計 合计 总计 小計 합계";
const AVERAGES: &str = "average mean avg mittelwert durchschnitt moyenne promedio";
/// A total of rounded figures may be off by one part in so many.
const ROUNDING: u32 = 500;

/// The rows of data, each with a cell for every column.
pub fn data<'a>(records: &'a [Record<'a>], layout: &Layout, remarks: &mut Remarks) -> Vec<&'a Record<'a>> {
    let body = &records[layout.first_row..];
    let (body, notes) = body.split_at(end_of_table(body, layout));
    let header = layout.header.map(|at| &records[at]);
    let (mut rows, mut section) = (Vec::<&Record>::new(), 0);
    for (at, record) in body.iter().enumerate() {
        let is_labelled = has_label(record, TOTALS) || has_label(record, AVERAGES);
        let has_gap = layout.columns.iter().any(|&column| record.text(column).is_empty());
        let is_last = at + 1 == body.len();
        let is_total = |rows: &[&Record]| {
            let is_near_end = at + 3 >= body.len();
            sums_up(record, &rows[section..]) || is_near_end && section > 0 && sums_up(record, rows)
        };
        let is_announcement = record.text(0).starts_with("sep=")
            && (has_gap || announced(&remarks.source.text[record.place.clone()]).is_some());
        let role = match header {
            _ if is_announcement => Some("a `sep=` line"),
            Some(header) if is_repeated(record, header) => Some("the header again"),
            Some(_) if at == 0 && is_units(record, layout) => Some("a row of units"),
            _ if is_labelled && at > 0 && (has_gap || is_total(&rows)) => Some("a total"),
            _ if is_last && has_gap && (header.is_some() || rows.len() > 2) && is_total(&rows) => Some("a total"),
            _ => None,
        };
        let may_be_total = || is_labelled || rows.len() > 2 && !record.texts().all(is_figure) && is_total(&rows);
        match role {
            Some(role) => leave_out(record, role, remarks),
            None if is_last && at > 0 && may_be_total() => {
                let message = format!("{} looks like a total, but is read as data", remarks.quoted(&record.place));
                remarks.warn(&record.place, &message, "remove it if it is a total, and else move it up");
            }
            None => {}
        }
        if role.is_none() && has_width(record, layout, remarks) {
            rows.push(record);
        }
        section = if is_labelled { rows.len() } else { section };
    }
    if let Some(header) = header {
        check_extra_cells(&rows, header, layout, remarks);
    }
    notes.iter().for_each(|note| leave_out(note, "a note", remarks));
    rows
}

fn leave_out(record: &Record, role: &str, remarks: &mut Remarks) {
    let message = format!("{} is taken for {role}, and is left out", remarks.quoted(&record.place));
    remarks.warn(&record.place, &message, "remove the row from the file");
}

/// Where the notes below the table start. They fill too few cells, and are set apart or are phrases.
fn end_of_table(body: &[Record], layout: &Layout) -> usize {
    let is_sparse = |record: &&Record| record.texts().count() == 1 && layout.columns.len() > 1;
    let sparse = body.len() - body.iter().rev().take_while(is_sparse).count();
    let is_note = |record: &Record| {
        record.is_set_apart
            || record
                .texts()
                .any(|text| text.starts_with(['#', '*']) || text.split(' ').count() > 2 || text.contains(": "))
    };
    body[sparse..].iter().position(is_note).filter(|_| sparse > 0).map_or(body.len(), |at| sparse + at)
}

fn has_width(record: &Record, layout: &Layout, remarks: &mut Remarks) -> bool {
    let is_right = record.cells.len() >= layout.width && record.width() <= layout.width;
    if !is_right {
        let (count, help) = match record.width() > layout.width {
            true if layout.header.is_none() => {
                (record.width(), "a header can pick the columns; quote a cell that holds the delimiter")
            }
            true => (record.width(), "quote a cell that holds the delimiter"),
            false => (record.cells.len(), "each row needs a cell for each column"),
        };
        let cells = if count == 1 { "cell" } else { "cells" };
        remarks.error(&record.place, &format!("the row has {count} {cells}, and not {}", layout.width), help);
    }
    is_right
}

/// An empty cell beyond the header may have been pushed there by a delimiter within a cell, such as that of `1,250`.
fn check_extra_cells(rows: &[&Record], header: &Record, layout: &Layout, remarks: &mut Remarks) {
    let expected = header.cells.len().max(layout.width);
    let are_alike = rows.windows(2).all(|pair| pair[0].cells.len() == pair[1].cells.len());
    // A column that is used is never empty, so then each row only ends with a delimiter.
    if are_alike && layout.columns.iter().any(|column| column + 1 == layout.width) {
        return;
    }
    let longer = rows.iter().filter(|row| row.cells.len() > expected);
    for row in longer.take(if are_alike { 1 } else { rows.len() }) {
        let message =
            format!("the row has {} cells and the header {expected}, so they may have shifted", row.cells.len());
        remarks.warn(&row.place, &message, "quote a cell that holds the delimiter, or remove the last delimiter");
    }
}

fn is_repeated(record: &Record, header: &Record) -> bool {
    record.texts().eq(header.texts()) && header.texts().any(|text| text.chars().count() > 2)
}

fn is_units(record: &Record, layout: &Layout) -> bool {
    let is_bracketed = |text: &str| text.starts_with(['(', '[']) && text.ends_with([')', ']']);
    let mut texts = layout.columns.iter().map(|&column| record.text(column));
    let lacks_key = record.text(0).is_empty() && texts.clone().any(str::is_empty);
    !record.texts().any(is_figure) && layout.columns.len() > 1 && (lacks_key || texts.all(is_bracketed))
}

/// Whether its first text is one of the labels, with at most two more words, as in `Grand total:`.
fn has_label(record: &Record, labels: &str) -> bool {
    let own = record.texts().next().map(words).unwrap_or_default();
    own.len() <= 3 && own.iter().any(|word| labels.split(' ').any(|label| label == word))
}

/// Whether some number in the record is the sum of those above it, or their mean if it says so.
fn sums_up(record: &Record, above: &[&Record]) -> bool {
    let divisor = RBig::from(if has_label(record, AVERAGES) { above.len().max(1) } else { 1 });
    let slack = RBig::from(u8::from(has_label(record, TOTALS) || has_label(record, AVERAGES))) / RBig::from(ROUNDING);
    let is_sum = |column: usize, mark: Mark| {
        let value = |row: &Record| Numeral::read(row.text(column))?.value(mark).cloned();
        let total = value(record).filter(|total| !total.is_zero())?;
        let sum = above.iter().try_fold(RBig::ZERO, |sum, row| Some(sum + value(row)?))?;
        Some((sum / &divisor - &total).abs() <= total.abs() * &slack)
    };
    (0..record.width())
        .any(|column| [Mark::Point, Mark::Comma].into_iter().any(|mark| is_sum(column, mark) == Some(true)))
}
