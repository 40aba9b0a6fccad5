//! `ctl import`.

use super::arguments::Files;
use super::outcome::Outcome;
use super::session::{Ended, Session};
use crate::report::{Finding, Status, import};
use crate::syntax::diagnostic::Severity;

impl Session<'_> {
    /// Needs no reasoning, so that an ontology can be imported whatever its state.
    pub fn import(&mut self, files: &Files) -> Result<(), Ended> {
        self.read(&files.files, &[])?;
        let document = &self.document;
        if let Some((_, source)) = (0..).zip(&document.sources).find(|(file, _)| !document.translated.contains(file)) {
            return Err(Outcome::error(format!("`ctl import` takes OWL documents, and {} is none", source.name)).into());
        }
        let (text, left_out) = import(document);
        let (severity, help) = match self.options.skip_unsupported {
            true => (Severity::Warning, "it is left out"),
            false => (Severity::Error, "--skip-unsupported leaves it out"),
        };
        let message = "a KRSS file cannot hold a string or a name with a carriage return, a null, or a character that Unicode composes into another";
        let finding = |&span| Finding { help: Some(help.into()), ..Finding::new(severity, message, [span]) };
        self.outcome.messages.extend(left_out.iter().map(finding));
        self.outcome.is_partial = !left_out.is_empty();
        if self.outcome.is_partial && severity == Severity::Error {
            return Err(Outcome::new(Status::Error).into());
        }
        self.outcome.status = Status::Unknown;
        self.print("text", text);
        Ok(())
    }
}
