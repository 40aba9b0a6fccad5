//! Results in every format. Whatever users wrote stays text in each of them.

mod annotations;
mod changes;
mod confirmation;
mod drawing;
pub mod explanation;
pub mod export;
mod graphs;
mod hierarchy;
mod import;
mod individuals;
mod inquiries;
mod model;
pub mod optimum;
mod paraphrase;
mod readable;
mod schema;
mod snippets;
mod text;

use serde_json::{Map, Value, json};

pub use annotations::{github, junit};
pub use changes::changes;
pub use confirmation::Confirmation;
pub use drawing::Drawing;
pub use graphs::Graph;
pub use hierarchy::{Hierarchy, Window};
pub use import::import;
pub use individuals::{realization, value_table};
pub use inquiries::{Exchange, Reply, exchanges};
pub use model::ModelView;
pub use schema::schema;
pub use text::{by_name, excerpt, plain, table};

use crate::limits::StopReason;
use crate::services::answers::{Unknown, Unlisted};
use crate::syntax::Document;
use crate::syntax::diagnostic::{Diagnostic, Severity};
use crate::syntax::node::Span;

const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Consistent,
    Inconsistent,
    Unknown,
    Error,
}

impl Status {
    pub fn word(self) -> &'static str {
        ["consistent", "inconsistent", "unknown", "error"][self as usize]
    }
}

/// Something to tell the user, with the places that it is about.
#[derive(Clone)]
pub struct Finding {
    pub severity: Severity,
    pub message: String,
    pub places: Vec<Span>,
    pub help: Option<String>,
    /// What to write beside some of the places.
    pub remarks: Vec<(Span, String)>,
    /// The places that the help sums up, and that are not drawn.
    pub folded: Vec<Span>,
}

/// One check of a checking command.
#[derive(Clone)]
pub struct Check {
    pub name: String,
    pub verdict: Option<bool>,
    pub findings: Vec<Finding>,
}

/// The result of a command in the one form that was asked for.
pub enum Body {
    Text(String),
    Json(Map<String, Value>),
}

impl From<&Diagnostic> for Finding {
    fn from(diagnostic: &Diagnostic) -> Finding {
        let Diagnostic { span, severity, message, help } = diagnostic.clone();
        Finding { places: span.into_iter().collect(), help, ..Finding::new(severity, message, []) }
    }
}

impl Finding {
    pub fn new(severity: Severity, message: impl Into<String>, places: impl IntoIterator<Item = Span>) -> Finding {
        Finding {
            severity,
            message: message.into(),
            places: places.into_iter().filter(|span| span.start < span.end).collect(),
            help: None,
            remarks: Vec::new(),
            folded: Vec::new(),
        }
    }

    fn remark(&self, place: Span) -> Option<String> {
        let own: Vec<&str> = self.remarks.iter().filter(|(at, _)| *at == place).map(|(_, text)| &**text).collect();
        (!own.is_empty()).then(|| own.join("; "))
    }

    pub fn of_unknown(unknown: &Unknown) -> Finding {
        let causes = if let Unknown::Undecidable(causes) = unknown { &causes[..] } else { &[] };
        let mut reasons: Vec<&str> = causes.iter().map(|cause| cause.what).collect();
        reasons.sort_unstable();
        reasons.dedup();
        let help = (!reasons.is_empty()).then(|| format!("this is due to {}", reasons.join("; ")));
        Finding {
            help,
            ..Finding::new(
                Severity::Warning,
                format!("unknown: {}", reason(unknown).1),
                causes.iter().map(|cause| cause.span),
            )
        }
    }

    /// Points to the statements on which the search has spent its time, if any are known.
    pub fn with_costly(self, statements: &[Span]) -> Finding {
        let help = Some("the search spent most of its time on these statements".into());
        if statements.is_empty() {
            return self;
        }
        Finding { help, ..Finding::new(self.severity, self.message, statements.iter().copied()) }
    }

    pub fn json(&self, document: &Document) -> Value {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        let places: Vec<Value> = self.places.iter().map(|&span| place_json(document, span)).collect();
        json!({"severity": severity, "message": self.message, "help": self.help, "places": places})
    }
}

/// A word for programs, and a phrase for people.
pub fn reason(unknown: &Unknown) -> (&'static str, &'static str) {
    match unknown {
        Unknown::Stopped(StopReason::Timeout) => ("timeout", "the time limit was reached"),
        Unknown::Stopped(StopReason::Memory) => ("memory", "the memory limit was reached"),
        Unknown::Stopped(StopReason::Interrupted) => ("interrupted", "the run was interrupted"),
        Unknown::Arithmetic => ("arithmetic", "Z3 could not decide the constraints"),
        Unknown::TooLarge => ("too-large", "large number restrictions interact beyond what ctl can count"),
        Unknown::Undecidable(_) => ("undecidable", "neither a proof nor a finite model was found"),
        Unknown::NoOptimum => ("no-optimum", "better and better models were found, and no proof of where that ends"),
        Unknown::Unlisted(Unlisted::Infinite) => ("unlisted", "infinitely many values are possible"),
        Unknown::Unlisted(Unlisted::Irrational) => ("unlisted", "a possible value is irrational, and has no spelling"),
        Unknown::Unlisted(Unlisted::TooMany) => {
            ("unlisted", "too many values are possible to list them; try `ctl values`")
        }
        Unknown::NoFiniteModel => ("no-finite-model", "there is a model, but no finite one was found"),
        Unknown::Disputed => ("disputed", "--verify found evidence against the result"),
    }
}

pub fn place_json(document: &Document, span: Span) -> Value {
    let source = &document.sources[span.file as usize];
    let ((line, column), (end_line, end_column)) = (source.position(span.start), source.position(span.end));
    let mut place = fields(
        json!({"file": source.name, "line": line, "column": column, "end_line": end_line, "end_column": end_column, "text": excerpt(document.text(span), 400)}),
    );
    place.extend(paraphrase::json(document, span));
    Value::Object(place)
}

/// `file:line`
pub fn place(document: &Document, span: Span) -> String {
    let source = &document.sources[span.file as usize];
    format!("{}:{}", plain(&source.name), source.position(span.start).0)
}

pub fn fields(object: Value) -> Map<String, Value> {
    if let Value::Object(fields) = object { fields } else { Map::new() }
}

/// The one object of `--format json`.
pub fn json_document(
    status: Status,
    unknown: Option<&Unknown>,
    is_partial: bool,
    body: Map<String, Value>,
    findings: Vec<Value>,
) -> String {
    let mut object = fields(json!({"version": JSON_VERSION, "status": status.word(), "partial": is_partial}));
    object.extend(unknown.map(|unknown| ("reason".into(), reason(unknown).0.into())));
    object.extend(body);
    object.insert("diagnostics".into(), findings.into());
    serde_json::to_string(&object).unwrap_or_default() + "\n"
}
