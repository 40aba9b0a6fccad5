//! `--verify`: has each result confirmed before it is printed.

use super::outcome::{Audit, Outcome};
use super::session::Session;
use crate::services::answers::{Answer, Unknown};
use crate::services::script::Script;
use crate::services::verification::Verifier;
use crate::syntax::names::Names;
use crate::syntax::node::Span;

impl Outcome {
    /// Does nothing without `--verify`. Fails if the result is disputed, so that it is not printed.
    pub fn verify(
        &mut self,
        (script, names): (&Script, &Names),
        place: Option<Span>,
        check: impl FnOnce(&mut Verifier) -> Answer<()>,
    ) -> Answer<()> {
        if !script.settings.verify {
            return Ok(());
        }
        let Audit { verifier, confirmation } = self.audit.get_or_insert_default();
        let current = verifier.take().filter(|verifier| verifier.is_for(script));
        let verification = verifier.insert(current.unwrap_or_else(|| Verifier::new(script))).run(check);
        self.messages.extend(confirmation.add(&verification, names, place));
        self.unknown = self.unknown.take().or(verification.stopped);
        if verification.disputed.is_empty() { Ok(()) } else { Err(Unknown::Disputed) }
    }
}

impl Session<'_> {
    pub fn verify(&mut self, check: impl FnOnce(&mut Verifier) -> Answer<()>) -> Answer<()> {
        self.outcome.verify((&self.script, &self.document.names), None, check)
    }

    /// All that `ctl diff` compares.
    pub fn verify_facts(&mut self) -> Answer<()> {
        if !self.settings.verify {
            return Ok(());
        }
        let reasoner = self.script.reasoner()?;
        let (taxonomy, realization, values) = (reasoner.classify(), reasoner.realize(), reasoner.values());
        self.verify(|verifier| {
            verifier.taxonomy(&taxonomy)?;
            verifier.realization(&realization)?;
            verifier.values(&values)
        })
    }
}
