//! Findings for CI systems: GitHub's workflow commands, and JUnit's XML.

use super::{Check, Finding, excerpt, place};
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;
use crate::syntax::node::Span;

fn whole_message(finding: &Finding) -> String {
    [Some(&finding.message), finding.help.as_ref()].into_iter().flatten().cloned().collect::<Vec<_>>().join("\n")
}

/// One annotation for each place.
pub fn github(finding: &Finding, document: &Document) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let (level, message) =
        (if finding.severity == Severity::Error { "error" } else { "warning" }, data(&whole_message(finding)));
    let annotate = |span: &Span| {
        let source = &document.sources[span.file as usize];
        let ((line, column), (end_line, end_column)) = (source.position(span.start), source.position(span.end));
        let columns = if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
        format!(
            "::{level} file={},line={line},endLine={end_line}{columns}::{message}\n",
            data(&source.name).replace(':', "%3A").replace(',', "%2C")
        )
    };
    if finding.places.is_empty() {
        format!("::{level}::{message}\n")
    } else {
        finding.places.iter().map(annotate).collect()
    }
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
            let places = finding
                .places
                .iter()
                .map(|&span| format!("{}: {}\n", place(document, span), excerpt(document.text(span), 400)));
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
