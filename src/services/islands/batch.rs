//! Some islands with one reasoner, which has the whole TBox.

use std::sync::Arc;

use super::subjects;
use crate::services::reasoner::Reasoner;
use crate::services::settings::Settings;
use crate::syntax::ast::{RoleSorts, Told};
use crate::syntax::walk::Piece;

/// What all batches share.
pub struct Common {
    pub tbox: Vec<Told>,
    pub sorts: Arc<RoleSorts>,
    pub settings: Settings,
}

/// An island that moves to another batch leaves its axioms behind. They are still true, and nobody asks about them.
#[derive(Default)]
pub struct Batch {
    pub axioms: Vec<Told>,
    pub weight: usize,
    /// It stands in for islands of the same shapes, and so must get no further axiom.
    pub is_frozen: bool,
    /// With how many of the axioms it was made from, and how many it has.
    reasoner: Option<(Box<Reasoner>, usize, usize)>,
}

impl Common {
    pub fn reasoner(&self, further: &[Told]) -> Reasoner {
        Reasoner::new([&self.tbox[..], further].concat(), self.sorts.clone(), &self.settings)
    }
}

impl Batch {
    /// Serves for all that [`Reasoner::grow`] allows.
    pub fn grown(&mut self, common: &Common) -> &mut Reasoner {
        let count = self.axioms.len();
        let grown = self.reasoner.take().and_then(|(mut reasoner, made_from, told)| {
            self.axioms[told..]
                .iter()
                .all(|told| reasoner.grow(told, subjects::of(Piece::Axiom(&told.axiom)).0.into_vec()))
                .then_some((reasoner, made_from, count))
        });
        let anew = || (Box::new(common.reasoner(&self.axioms)), count, count);
        &mut self.reasoner.insert(grown.unwrap_or_else(anew)).0
    }

    /// Serves for everything.
    pub fn exact(&mut self, common: &Common) -> &mut Reasoner {
        self.reasoner.take_if(|(_, made_from, _)| *made_from < self.axioms.len());
        self.grown(common)
    }
}
