//! Splits the text into records and cells, as RFC 4180 does, but so that a stray quote swallows no rows.

use std::borrow::Cow;
use std::ops::Range;

use super::remarks::Remarks;

pub struct Cell<'a> {
    /// Without its quotes, and without the space around it.
    pub text: Cow<'a, str>,
    pub place: Range<usize>,
    is_unclosed: bool,
    /// It had space at an end, within its quotes.
    pub is_padded: bool,
}

pub struct Record<'a> {
    pub cells: Vec<Cell<'a>>,
    pub place: Range<usize>,
    /// An empty row comes before it.
    pub is_set_apart: bool,
}

impl Record<'_> {
    /// The number of cells up to the last that has text.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &*cell.text).filter(|text| !text.is_empty())
    }

    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn check_quotes(&self, delimiter: u8, remarks: &mut Remarks) {
        let help = "close the quote where the cell ends, and double each quote within a cell";
        for cell in &self.cells {
            let count = |wanted: u8| cell.text.bytes().filter(|&byte| byte == wanted).count();
            if cell.is_unclosed {
                let message = format!("the quote of {} is not closed, so it is dropped", remarks.quoted(&cell.place));
                remarks.warn(&cell.place, &message, help);
            } else if count(b'\n') > 0 && count(delimiter) == count(b'\n') * (self.cells.len() - 1) {
                let message = format!("the quotes make one cell of what look like {} rows", count(b'\n') + 1);
                remarks.warn(&cell.place, &message, help);
            }
        }
    }
}

/// The delimiter that a line such as `sep=;` names.
pub fn announced(line: &str) -> Option<u8> {
    let (word, rest) = line.trim_matches('"').split_at_checked(4)?;
    let is_announcement = word.eq_ignore_ascii_case("sep=") && !rest.contains(char::is_alphanumeric);
    rest.bytes().next().filter(|byte| is_announcement && byte.is_ascii())
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|next: char| {
        next.is_whitespace() || matches!(next, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{1a}')
    })
}

/// The records that have text, but for a `sep=` line at the start and the fences of Markdown.
pub fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record<'_>> {
    let (mut at, mut is_set_apart) = (0, false);
    std::iter::from_fn(move || {
        while at < text.len() {
            let mut cells = vec![cell(text, at, delimiter)];
            while let Some(end) = cells.last().map(|last| last.place.end)
                && text.as_bytes().get(end) == Some(&delimiter)
            {
                cells.push(cell(text, end + 1, delimiter));
            }
            let record = Record { place: at..cells[cells.len() - 1].place.end, cells, is_set_apart };
            at = record.place.end + 1;
            let is_fence = record.width() == 1 && record.text(0).starts_with("```");
            let is_announcement = record.place.start == 0 && announced(&text[record.place.clone()]).is_some();
            is_set_apart = record.width() == 0 || is_fence || is_announcement;
            if !is_set_apart {
                return Some(record);
            }
        }
        None
    })
}

/// Its place ends at a delimiter, or at the end of a line.
fn cell(text: &str, start: usize, delimiter: u8) -> Cell<'_> {
    let end_from = |from: usize| {
        from + text.as_bytes()[from..].iter().take_while(|&&byte| byte != delimiter && byte != b'\n').count()
    };
    let end = end_from(start);
    let plain = trimmed(&text[start..end]);
    let Some(opened) = plain.strip_prefix('"') else {
        return Cell { text: plain.into(), place: start..end, is_unclosed: false, is_padded: false };
    };
    let inside = start + text[start..end].find('"').unwrap_or(0) + 1;
    match closing_quote(text, inside).map(|quote| (quote, end_from(quote))) {
        Some((quote, end)) if trimmed(&text[quote + 1..end]).is_empty() => {
            let inner = trimmed(&text[inside..quote]);
            let text = if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() };
            Cell { text, place: start..end, is_unclosed: false, is_padded: inner.len() < quote - inside }
        }
        _ => Cell { text: trimmed(opened).into(), place: start..end, is_unclosed: true, is_padded: false },
    }
}

fn closing_quote(text: &str, mut from: usize) -> Option<usize> {
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
