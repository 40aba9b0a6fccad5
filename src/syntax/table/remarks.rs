//! Messages about the cells of one file.

use std::ops::Range;

use crate::syntax::diagnostic::{Diagnostic, Severity};
use crate::syntax::node::Span;
use crate::syntax::source::Source;

pub struct Remarks<'a> {
    pub source: &'a Source,
    file: u32,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Remarks<'a> {
    pub fn new(source: &'a Source, file: u32) -> Self {
        Remarks { source, file, diagnostics: Vec::new() }
    }

    pub fn add(&mut self, severity: Severity, place: &Range<usize>, message: &str, help: &str) {
        let span = Span { file: self.file, start: place.start as u32, end: place.end as u32 };
        let message = format!("line {} of {}: {message}", self.source.position(span.start).0, self.source.name);
        self.diagnostics.push(Diagnostic { span: Some(span), severity, message, help: Some(help.into()) });
    }

    pub fn warn(&mut self, place: &Range<usize>, message: &str, help: &str) {
        self.add(Severity::Warning, place, message, help);
    }

    pub fn error(&mut self, place: &Range<usize>, message: &str, help: &str) {
        self.add(Severity::Error, place, message, help);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The text at the place, ready for a message.
    pub fn quoted(&self, place: &Range<usize>) -> String {
        crate::syntax::diagnostic::quoted(&self.source.text[place.clone()])
    }
}
