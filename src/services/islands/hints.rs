//! What a script knows about its own future. It affects only the time taken.

use fixedbitset::FixedBitSet;

use super::forgetting::{note_names, note_uses};
use crate::syntax::ast::{Inquiry, Retrieval, Statement, StatementKind};
use crate::syntax::walk::Piece;

#[derive(Default)]
pub struct Hints {
    /// An assertion has followed an inquiry, so more may.
    pub is_growing: bool,
    /// The concept names that will matter, unless all may.
    pub(super) names: Option<FixedBitSet>,
}

impl Hints {
    /// Nothing but consistency, values and the inquiries among these statements will be asked.
    pub fn foresee(&mut self, statements: &[Statement]) {
        let mut names = FixedBitSet::new();
        for statement in statements {
            match &statement.kind {
                StatementKind::Tell(axioms) => axioms.iter().for_each(|axiom| note_uses(axiom, &mut names)),
                StatementKind::Ask(Inquiry::Retrieval(retrieval) | Inquiry::ValidateSet(retrieval, _))
                    if !matches!(retrieval, Retrieval::Instances { direct: false, .. } | Retrieval::Fillers(..)) =>
                {
                    return;
                }
                StatementKind::Ask(inquiry) => note_names(Piece::Inquiry(inquiry), &mut names),
            }
        }
        self.names = Some(names);
    }
}
