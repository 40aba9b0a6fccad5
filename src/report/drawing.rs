//! Draws findings on the source, with miette.

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, Report};

use super::paraphrase::paraphrase;
use super::snippets::snippets;
use super::{Finding, place, plain};
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;
use crate::syntax::node::Span;

/// A finding with more places than this shows the first ones, and counts the rest.
const MOST_PLACES: usize = 40;

#[derive(Clone, Copy)]
pub struct Drawing {
    pub has_colour: bool,
}

impl Drawing {
    pub fn finding(self, finding: &Finding, document: &Document) -> String {
        let theme = if self.has_colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_context_lines(MOST_PLACES)
            .with_wrap_lines(false)
            .with_links(false);
        let (word, colour) = if finding.severity == Severity::Error { ("error", 31) } else { ("warning", 33) };
        let title = if self.has_colour { format!("\x1b[1;{colour}m{word}\x1b[0m") } else { word.into() };
        let mut drawn = format!("{title}: {}\n", plain(&finding.message));
        drawn += &self.places(&handler, finding, document);
        finding.help.iter().flat_map(|help| help.split('\n')).enumerate().for_each(|(at, line)| {
            drawn += &format!("  {} {}\n", if at == 0 { "help:" } else { "     " }, plain(line))
        });
        drawn
    }

    /// As a result, and not as a complaint.
    pub fn result(self, finding: &Finding, document: &Document) -> String {
        let drawn = self.finding(finding, document).replacen("\n  help:", "\n  note:", 1);
        drawn.split_once(": ").map_or(drawn.clone(), |(_, rest)| rest.into())
    }

    fn places(self, handler: &GraphicalReportHandler, finding: &Finding, document: &Document) -> String {
        let mut drawn = String::new();
        let places: Vec<Span> = finding.places.iter().copied().filter(|own| !finding.folded.contains(own)).collect();
        let mut remarks = places.iter().map(|&own| finding.remark(own).map(|text| plain(&text).into()));
        for snippet in snippets(document, &places[..places.len().min(MOST_PLACES)]) {
            let labels = snippet.marks.iter().map(|&mark| LabeledSpan::new_with_span(remarks.next().flatten(), mark));
            let report = Report::new(MietteDiagnostic::new("").with_labels(labels)).with_source_code(snippet);
            let mut whole = String::new();
            // Writing to a string cannot fail.
            let _ = handler.render_report(&mut whole, report.as_ref());
            drawn.extend(
                whole.lines().skip_while(|line| !line.contains('╭')).map(|line| line.trim_end().to_string() + "\n"),
            );
        }
        let said = places.iter().take(MOST_PLACES).filter_map(|&span| Some((span, paraphrase(document, span)?)));
        let mut said: Vec<(Span, String)> = said.collect();
        said.dedup_by(|one, other| one.1 == other.1);
        drawn.extend((!said.is_empty()).then_some("  in KRSS:\n"));
        drawn.extend(said.iter().map(|(span, text)| format!("    {}: {}\n", place(document, *span), plain(text))));
        match places.len().saturating_sub(MOST_PLACES) {
            0 => drawn,
            more => format!("{drawn}  and {more} more places, which --format json lists\n"),
        }
    }
}
