//! Cuts the source down to what a finding needs, so that a huge line or statement shows as an excerpt.

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::syntax::Document;
use crate::syntax::node::Span;

/// How much of a line is shown on either side of a place, in bytes.
const MARGIN: usize = 70;
/// A longer place is marked only where it starts.
const LONGEST_PLACE: usize = 480;
const MOST_LINES: usize = 8;

pub struct Snippet {
    name: String,
    text: String,
    /// Of its first byte, both from 0.
    line: usize,
    column: usize,
    pub marks: Vec<SourceSpan>,
}

/// Places that are close together share a snippet.
pub fn snippets(document: &Document, places: &[Span]) -> Vec<Snippet> {
    let mut groups: Vec<(Span, Vec<Span>)> = Vec::new();
    for &place in places {
        let text = &document.sources[place.file as usize].text;
        let place = shortened(text, place);
        let window = around(text, place);
        match groups.last_mut() {
            Some((last, marks))
                if last.file == place.file
                    && (last.start..=last.end + 1).contains(&window.start)
                    && place.end - last.start < 2000 =>
            {
                last.end = last.end.max(window.end);
                marks.push(place);
            }
            _ => groups.push((window, vec![place])),
        }
    }
    groups.into_iter().map(|(window, marks)| snippet(document, window, &marks)).collect()
}

fn boundary(text: &str, mut at: usize) -> usize {
    at = at.min(text.len());
    while !text.is_char_boundary(at) {
        at -= 1;
    }
    at
}

fn shortened(text: &str, place: Span) -> Span {
    let own = &text[place.start as usize..place.end as usize];
    if own.len() <= LONGEST_PLACE
        && own.lines().count() <= MOST_LINES
        && own.lines().all(|line| line.len() <= 2 * MARGIN)
    {
        return place;
    }
    let head = &own[..boundary(own, MARGIN)];
    Span { end: place.start + head.find('\n').unwrap_or(head.len()) as u32, ..place }
}

fn around(text: &str, place: Span) -> Span {
    let (start, end) = (place.start as usize, place.end as usize);
    let (earliest, latest) = (boundary(text, start.saturating_sub(MARGIN)), boundary(text, end + MARGIN));
    let start = text[earliest..start].rfind('\n').map_or(earliest, |at| earliest + at + 1);
    Span {
        file: place.file,
        start: start as u32,
        end: text[end..latest].find('\n').map_or(latest, |at| end + at) as u32,
    }
}

fn snippet(document: &Document, window: Span, marks: &[Span]) -> Snippet {
    let source = &document.sources[window.file as usize];
    let (line, column) = source.position(window.start);
    let harmless = |next: char| {
        if next.is_control() && next != '\n' && next != '\t' { "?".repeat(next.len_utf8()) } else { next.into() }
    };
    let lead = if column > 1 { "…" } else { "" };
    let is_cut = source.text.as_bytes().get(window.end as usize).is_some_and(|&byte| byte != b'\n');
    let text = [lead, &document.text(window).chars().map(harmless).collect::<String>(), if is_cut { "…" } else { "" }]
        .concat();
    let mark =
        |mark: &Span| ((mark.start - window.start) as usize + lead.len(), (mark.end - mark.start) as usize).into();
    let column = (column - 1).saturating_sub(lead.len());
    Snippet {
        name: super::plain(&source.name).into(),
        text,
        line: line - 1,
        column,
        marks: marks.iter().map(mark).collect(),
    }
}

impl SourceCode for Snippet {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let own = self.text.read_span(span, before, after)?;
        let column = own.column() + if own.line() == 0 { self.column } else { 0 };
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            own.data(),
            *own.span(),
            own.line() + self.line,
            column,
            own.line_count(),
        )))
    }
}
