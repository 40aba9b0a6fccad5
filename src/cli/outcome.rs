//! What a command has found, and how that becomes output and an exit code.

use std::io::IsTerminal;

use serde_json::Map;

use super::Output;
use super::arguments::{Denied, Format, Options};
use crate::report::explanation::Explanation;
use crate::report::{Body, Check, Drawing, Finding, Status, github, json_document, junit};
use crate::services::answers::Unknown;
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;

/// More messages than this are counted, not drawn.
const MOST_DRAWN: usize = 200;

pub struct Outcome {
    pub status: Status,
    pub body: Option<Body>,
    /// Why the result is incomplete, if it is.
    pub unknown: Option<Unknown>,
    /// Some statements were left out.
    pub is_partial: bool,
    pub checks: Vec<Check>,
    pub explanations: Vec<Explanation>,
    /// Whether failures are the result, and go with it, or are remarks on another result.
    pub is_verdict: bool,
    /// About the input.
    pub messages: Vec<Finding>,
    /// Parts of the result that the formats for CI show as remarks.
    pub notes: Vec<Finding>,
}

impl Outcome {
    pub fn new(status: Status) -> Outcome {
        let (checks, explanations, messages, notes) = Default::default();
        Outcome {
            status,
            body: None,
            unknown: None,
            is_partial: false,
            checks,
            explanations,
            is_verdict: false,
            messages,
            notes,
        }
    }

    pub fn error(message: impl Into<String>) -> Outcome {
        Outcome { messages: vec![Finding::new(Severity::Error, message, [])], ..Outcome::new(Status::Error) }
    }

    pub fn check(&mut self, name: impl Into<String>, findings: Vec<Finding>) {
        self.checks.push(Check { name: name.into(), verdict: Some(findings.is_empty()), findings });
    }

    /// A check that has failed for the reasons explained.
    pub fn fail(&mut self, name: impl Into<String>, explanations: Vec<Explanation>, document: &Document) {
        self.check(name, explanations.iter().flat_map(|explanation| explanation.findings(document)).collect());
        self.explanations.extend(explanations);
    }

    /// A definite failure counts for more than an unknown beside it.
    fn code(&self) -> u8 {
        match self.status {
            Status::Error => 2,
            _ if self.checks.iter().any(|check| check.verdict == Some(false)) => 1,
            Status::Inconsistent if self.checks.is_empty() => 1,
            _ if self.unknown.is_some() => 3,
            _ => 0,
        }
    }

    pub fn render(mut self, name: &str, options: &Options, document: &Document, is_process: bool) -> Output {
        let is_denied = options.deny.contains(&Denied::Warnings) && self.status != Status::Error;
        if is_denied {
            let warnings =
                self.messages.drain(..).map(|warning| Finding { severity: Severity::Error, ..warning }).collect();
            self.check("no warnings", warnings);
        }
        if self.unknown.is_some()
            && self.status == Status::Consistent
            && !matches!(self.unknown, Some(Unknown::NoFiniteModel))
        {
            self.status = Status::Unknown;
        }
        let (code, unknown) = (self.code(), self.unknown.as_ref().map(Finding::of_unknown));
        let failures = || self.checks.iter().flat_map(|check| &check.findings);
        let remarks = || self.messages.iter().chain(&unknown);
        let is_partial = self.is_partial || document.has_skipped || self.unknown.is_some();
        let on_stdout = options.drawing_on_stdout(is_process);
        let on_stderr = options.drawing(is_process && std::io::stderr().is_terminal());
        let shows_failures = self.is_verdict && options.format == Format::Text;
        let stdout = match (options.format, &self.body) {
            (Format::Json, _) => {
                let findings = remarks().chain(failures()).map(|finding| finding.json(document)).collect();
                let mut body = if let Some(Body::Json(body)) = self.body.take() { body } else { Map::new() };
                let explanations: Vec<_> =
                    self.explanations.iter().map(|explanation| explanation.json(document)).collect();
                body.extend((!explanations.is_empty()).then(|| ("explanations".into(), explanations.into())));
                json_document(self.status, self.unknown.as_ref(), is_partial, body, findings)
            }
            (Format::Github, _) => {
                remarks().chain(failures()).chain(&self.notes).map(|finding| github(finding, document)).collect()
            }
            (Format::Junit, _) => {
                let errors = self.messages.iter().filter(|message| message.severity == Severity::Error).chain(&unknown);
                let open = errors.map(|finding| Check {
                    name: finding.message.clone(),
                    verdict: None,
                    findings: vec![finding.clone()],
                });
                junit(name, &self.checks.iter().cloned().chain(open).collect::<Vec<_>>(), document)
            }
            (format, body) => {
                let text = match body {
                    Some(Body::Text(text)) => text.clone() + if is_partial { partial_mark(format, name) } else { "" },
                    _ if format == Format::Text && self.status != Status::Error => {
                        format!("{}{}\n", self.status.word(), if document.has_skipped { " (partial)" } else { "" })
                    }
                    _ => String::new(),
                };
                text + &failures()
                    .filter(|_| shows_failures)
                    .map(|finding| format!("\n{}", on_stdout.result(finding, document)))
                    .collect::<String>()
            }
        };
        let is_shown = |finding: &&Finding| {
            finding.severity == Severity::Error || !options.quiet || finding.message.starts_with("unknown")
        };
        let is_reported =
            shows_failures || matches!(options.format, Format::Json | Format::Github) && options.output.is_none();
        let shown: Vec<&Finding> = remarks().chain(failures().filter(|_| !is_reported)).filter(is_shown).collect();
        let mut stderr: String =
            shown.iter().take(MOST_DRAWN).map(|finding| on_stderr.finding(finding, document)).collect();
        stderr.extend(
            (shown.len() > MOST_DRAWN)
                .then(|| format!("and {} more, which --format json lists\n", shown.len() - MOST_DRAWN)),
        );
        Output { stdout, stderr, code }
    }
}

impl Options {
    fn drawing(&self, is_terminal: bool) -> Drawing {
        let has_colour = match self.color {
            clap::ColorChoice::Auto => is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            choice => choice == clap::ColorChoice::Always,
        };
        Drawing { has_colour }
    }

    pub fn drawing_on_stdout(&self, is_process: bool) -> Drawing {
        self.drawing(is_process && self.output.is_none() && std::io::stdout().is_terminal())
    }
}

/// A last line that says that the result is incomplete, and that the format ignores.
fn partial_mark(format: Format, command: &str) -> &'static str {
    match (format, command) {
        (Format::Dot, _) => "// partial\n",
        (Format::Mermaid, _) => "%% partial\n",
        (_, "export") => "",
        (Format::Krss, _) | (_, "normalize") => "; partial\n",
        _ => "(partial)\n",
    }
}

impl From<Unknown> for Outcome {
    fn from(unknown: Unknown) -> Outcome {
        Outcome { unknown: Some(unknown), ..Outcome::new(Status::Unknown) }
    }
}
