//! Findings for CI systems: GitHub's workflow commands, and JUnit's XML.

use super::paraphrase::paraphrase;
use super::{Check, Finding, excerpt, place};
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;
use crate::syntax::node::Span;

fn whole_message(finding: &Finding) -> String {
    [Some(&finding.message), finding.help.as_ref()].into_iter().flatten().cloned().collect::<Vec<_>>().join("\n")
}

/// GitHub shows so many errors of a step, and as many warnings.
const MOST_SHOWN: usize = 10;
const MOST_LISTED: usize = 100;

/// One annotation for each place of each finding. The first finding of a group says what has failed, and the others go
/// with it. So that GitHub shows each failure, the first places of those come first, and the last that it shows lists the rest.
pub fn github<'a>(groups: impl IntoIterator<Item = &'a [Finding]>, document: &Document) -> String {
    let mut annotations: Vec<(u8, &Finding, Option<Span>)> = Vec::new();
    for (position, finding) in groups.into_iter().flat_map(|group| group.iter().enumerate()) {
        annotations.push((u8::from(position > 0), finding, finding.places.first().copied()));
        annotations.extend(finding.places.iter().skip(1).map(|&span| (2, finding, Some(span))));
    }
    annotations.sort_by_key(|&(rank, finding, _)| (finding.severity, rank));
    let mut out = String::new();
    for level in annotations.chunk_by(|one, other| one.1.severity == other.1.severity) {
        for (position, &(_, finding, span)) in level.iter().enumerate() {
            let unseen =
                if position + 1 == MOST_SHOWN { unseen(&level[MOST_SHOWN..], document) } else { String::new() };
            let said = span.and_then(|span| paraphrase(document, span)).map(|text| format!("\nin KRSS: {text}"));
            let remark = span.and_then(|span| finding.remark(span)).map(|text| format!("\nhere: {text}"));
            let message = whole_message(finding) + &remark.unwrap_or_default() + &said.unwrap_or_default() + &unseen;
            out += &annotation(finding.severity, span, &message, document);
        }
    }
    out
}

fn unseen(annotations: &[(u8, &Finding, Option<Span>)], document: &Document) -> String {
    let count = annotations.iter().take_while(|(rank, ..)| *rank < 2).count();
    let line = |&(_, finding, span): &(u8, &Finding, Option<Span>)| {
        let at = span.map(|span| place(document, span) + ": ").unwrap_or_default();
        format!("\n{at}{}", excerpt(&finding.message, 160))
    };
    let lines: String = annotations[..count.min(MOST_LISTED)].iter().map(line).collect();
    if count == 0 {
        lines
    } else {
        format!("\n\nGitHub shows no more than {MOST_SHOWN} of these. The log has {count} more:{lines}")
    }
}

fn annotation(severity: Severity, span: Option<Span>, message: &str, document: &Document) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let (level, message) = (if severity == Severity::Error { "error" } else { "warning" }, data(message));
    let Some(span) = span else { return format!("::{level}::{message}\n") };
    let source = &document.sources[span.file as usize];
    let ((line, column), (end_line, end_column)) = (source.position(span.start), source.position(span.end));
    let columns = if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let file = data(&source.name).replace(':', "%3A").replace(',', "%2C");
    format!("::{level} file={file},line={line},endLine={end_line}{columns}::{message}\n")
}

fn xml(text: &str) -> String {
    let escape = |next: char| match next {
        '<' | '>' | '&' | '"' | '\n' | '\r' | '\t' => format!("&#{};", u32::from(next)),
        // XML has no way to hold these.
        '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => next.escape_default().to_string(),
        _ => next.into(),
    };
    text.chars().map(escape).collect()
}

/// A check without a verdict is an error, so that it never passes.
pub fn junit(suite: &str, checks: &[Check], document: &Document) -> String {
    let count = |verdict| checks.iter().filter(|check| check.verdict == verdict).count();
    let totals = format!(
        "name=\"ctl {suite}\" tests=\"{}\" failures=\"{}\" errors=\"{}\"",
        checks.len(),
        count(Some(false)),
        count(None)
    );
    let mut out = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite {totals}>\n");
    for check in checks {
        out += &format!("    <testcase classname=\"ctl.{suite}\" name=\"{}\"", xml(&check.name));
        let Some(element) = check.verdict.map_or(Some("error"), |holds| (!holds).then_some("failure")) else {
            out += "/>\n";
            continue;
        };
        let detail = |finding: &Finding| {
            let places = finding.places.iter().map(|&span| {
                let text = paraphrase(document, span).unwrap_or_else(|| excerpt(document.text(span), 400));
                format!("{}: {text}\n", place(document, span))
            });
            whole_message(finding) + "\n" + &places.collect::<String>()
        };
        let message = check.findings.first().map_or("", |finding| &finding.message);
        out += &format!(
            ">\n      <{element} message=\"{}\">{}</{element}>\n    </testcase>\n",
            xml(message),
            xml(&check.findings.iter().map(detail).collect::<String>())
        );
    }
    out + "  </testsuite>\n</testsuites>\n"
}
