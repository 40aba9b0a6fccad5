//! What a command has found, and how that becomes output and an exit code.

use std::io::IsTerminal;

use serde_json::Map;

use super::Output;
use super::arguments::{Denied, Format, Options};
use crate::report::explanation::Explanation;
use crate::report::{Body, Check, Confirmation, Drawing, Finding, Status, github, json_document, junit};
use crate::services::answers::Unknown;
use crate::services::verification::Verifier;
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;
use crate::syntax::node::Span;

pub const INCONSISTENT: &str = "the knowledge base is inconsistent";

/// More messages than this are counted, not drawn.
const MOST_DRAWN: usize = 200;

pub struct Outcome {
    pub status: Status,
    pub body: Option<Body>,
    /// Why the result is incomplete, if it is.
    pub unknown: Option<Unknown>,
    /// The statements on which a search that was cut short has spent its time.
    pub costly: Vec<Span>,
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
    pub audit: Option<Audit>,
}

/// The verifier for the latest statements, and what it and those before it have found.
#[derive(Default)]
pub struct Audit {
    pub verifier: Option<Verifier>,
    pub confirmation: Confirmation,
}

impl Outcome {
    pub fn new(status: Status) -> Outcome {
        let (checks, explanations, messages, notes) = Default::default();
        Outcome {
            status,
            body: None,
            unknown: None,
            costly: Vec::new(),
            is_partial: false,
            checks,
            explanations,
            is_verdict: false,
            messages,
            notes,
            audit: None,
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
        let unknown = self.unknown.as_ref().map(|unknown| Finding::of_unknown(unknown).with_costly(&self.costly));
        let stderr = self.stderr(unknown.as_ref(), options, document, is_process);
        let code = self.code();
        let stdout = match options.format {
            Format::Json => self.json(unknown.as_ref(), document),
            Format::Github => {
                let remarks = unknown.iter().chain(&self.messages).chain(&self.notes).map(std::slice::from_ref);
                github(self.checks.iter().map(|check| &check.findings[..]).chain(remarks), document)
            }
            Format::Junit => junit(name, &self.checks_with_errors(unknown.as_ref()), document),
            _ => self.text(name, options, document, is_process),
        };
        Output { stdout, stderr, code }
    }

    fn failures(&self) -> impl Iterator<Item = &Finding> {
        self.checks.iter().flat_map(|check| &check.findings)
    }

    fn lacks_something(&self, document: &Document) -> bool {
        self.is_partial || document.has_skipped || self.unknown.is_some()
    }

    fn shows_failures(&self, options: &Options) -> bool {
        self.is_verdict && options.format == Format::Text
    }

    fn json(mut self, unknown: Option<&Finding>, document: &Document) -> String {
        let mut body = if let Some(Body::Json(body)) = self.body.take() { body } else { Map::new() };
        let findings =
            self.messages.iter().chain(unknown).chain(self.failures()).map(|finding| finding.json(document)).collect();
        let explanations: Vec<_> = self.explanations.iter().map(|explanation| explanation.json(document)).collect();
        body.extend((!explanations.is_empty()).then(|| ("explanations".into(), explanations.into())));
        body.extend(self.audit.as_ref().map(|audit| ("verification".into(), audit.confirmation.json())));
        json_document(self.status, self.unknown.as_ref(), self.lacks_something(document), body, findings)
    }

    /// The checks, and one without a verdict for each thing that kept the command from finishing. A report with
    /// no test at all counts as broken, so one that has no other says whether the knowledge base is consistent.
    fn checks_with_errors(&self, unknown: Option<&Finding>) -> Vec<Check> {
        let errors = self.messages.iter().filter(|message| message.severity == Severity::Error).chain(unknown);
        let open = errors.map(|finding| Check {
            name: finding.message.clone(),
            verdict: None,
            findings: vec![finding.clone()],
        });
        let mut checks: Vec<Check> = self.checks.iter().cloned().chain(open).collect();
        if checks.is_empty() {
            let verdict = matches!(self.status, Status::Consistent | Status::Inconsistent).then_some(self.code() == 0);
            checks.push(Check { name: "consistency".into(), verdict, findings: Vec::new() });
        }
        checks
    }

    fn text(&self, name: &str, options: &Options, document: &Document, is_process: bool) -> String {
        let mut text = match &self.body {
            Some(Body::Text(text)) if self.lacks_something(document) => {
                text.clone() + partial_mark(options.format, name)
            }
            Some(Body::Text(text)) => text.clone(),
            _ if options.format == Format::Text && self.status != Status::Error => {
                format!("{}{}\n", self.status.word(), if document.has_skipped { " (partial)" } else { "" })
            }
            _ => String::new(),
        };
        if self.shows_failures(options) {
            let drawing = options.drawing_on_stdout(is_process);
            text.extend(self.failures().map(|finding| format!("\n{}", drawing.result(finding, document))));
        }
        text
    }

    /// The messages, and the failures that the result does not show.
    fn stderr(&self, unknown: Option<&Finding>, options: &Options, document: &Document, is_process: bool) -> String {
        let is_loud = |finding: &&Finding| finding.severity == Severity::Error || !options.quiet;
        let is_reported = self.shows_failures(options)
            || matches!(options.format, Format::Json | Format::Github) && options.output.is_none();
        let failures = self.failures().filter(|_| !is_reported).filter(is_loud);
        let shown: Vec<&Finding> = self.messages.iter().filter(is_loud).chain(unknown).chain(failures).collect();
        let drawing = options.drawing(is_process && std::io::stderr().is_terminal());
        let mut text: String =
            shown.iter().take(MOST_DRAWN).map(|finding| drawing.finding(finding, document)).collect();
        text.extend(
            (shown.len() > MOST_DRAWN)
                .then(|| format!("and {} more, which --format json lists\n", shown.len() - MOST_DRAWN)),
        );
        text.extend(self.audit.as_ref().filter(|_| !options.quiet).map(|audit| audit.confirmation.text()));
        text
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
        (Format::Owl, _) => "# partial\n",
        (_, "export") => "",
        (Format::Krss, _) | (_, "normalize" | "import") => "; partial\n",
        _ => "(partial)\n",
    }
}

impl From<Unknown> for Outcome {
    fn from(unknown: Unknown) -> Outcome {
        Outcome { unknown: Some(unknown), ..Outcome::new(Status::Unknown) }
    }
}
