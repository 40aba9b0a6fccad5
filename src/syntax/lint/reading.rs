//! What the lints look at.

use crate::syntax::ast::{Axiom, Statement, StatementKind};
use crate::syntax::diagnostic::quoted;
use crate::syntax::names::Names;
use crate::syntax::node::Span;
use crate::syntax::source::Source;
use crate::syntax::walk::Piece;

/// One knowledge base that has been read without an error.
pub struct Reading<'a> {
    pub statements: &'a [Statement],
    pub names: &'a Names,
    pub sources: &'a [Source],
    /// The sources from this one on are the separate inquiries.
    pub first_inquiry: u32,
}

/// A statement's axioms, or its inquiry.
pub fn pieces(statement: &Statement) -> impl Iterator<Item = Piece<'_>> {
    let (axioms, inquiry): (&[Axiom], _) = match &statement.kind {
        StatementKind::Tell(axioms) => (axioms, None),
        StatementKind::Ask(inquiry) => (&[], Some(Piece::Inquiry(inquiry))),
    };
    axioms.iter().map(Piece::Axiom).chain(inquiry)
}

impl<'a> Reading<'a> {
    pub fn walk(&self, mut visit: impl FnMut(Piece<'a>, &'a Statement)) {
        for statement in self.statements {
            pieces(statement).for_each(|whole| whole.walk(|piece| visit(piece, statement)));
        }
    }

    pub fn text(&self, span: Span) -> &'a str {
        let source = self.sources.get(span.file as usize);
        source.and_then(|source| source.text.get(span.start as usize..span.end as usize)).unwrap_or_default()
    }

    /// On one line, for a message.
    pub fn quoted(&self, span: Span) -> String {
        quoted(&self.text(span).split_whitespace().take(40).collect::<Vec<_>>().join(" "))
    }

    /// `file:line`
    pub fn place(&self, span: Span) -> String {
        let source = &self.sources[span.file as usize];
        format!("{}:{}", source.name, source.position(span.start).0)
    }
}
