//! Divides the axioms into islands, adds to them, and keeps track of their consistency.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::arrangement::Arrangement;
use super::batch::{Batch, Common};
use super::forgetting::{forget, note_uses};
use super::hints::Hints;
use super::partition::Partition;
use super::subjects::{self, is_assertion};
use crate::plan::Optimisation;
use crate::plan::tuning::CONSTANTS_PER_PIECE;
use crate::services::answers::Cause;
use crate::services::reasoner::Reasoner;
use crate::services::settings::Settings;
use crate::syntax::ast::{Axiom, RoleSorts, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::walk::Piece;

pub struct Islands {
    pub(super) common: Common,
    pub(super) arrangement: Arrangement,
    /// The names about which the batches know too little.
    pub(super) forgotten: FixedBitSet,
    /// Once a batch is inconsistent, the individuals at which that showed.
    pub clash_sites: Option<Vec<IndividualName>>,
    /// The reasoner of the TBox alone.
    pub(super) terminology: Option<Reasoner>,
    /// The script alternates assertions and inquiries.
    pub(super) is_growing: bool,
}

impl Islands {
    /// None if the TBox has rules or speaks of individuals, or if there is nothing to gain.
    pub fn new(axioms: &[Told], sorts: &Arc<RoleSorts>, settings: &Settings, hints: &Hints) -> Option<Islands> {
        let (uses, tuning) = (|optimisation| settings.optimisations.has(optimisation), settings.tuning);
        (uses(Optimisation::Islands) && axioms.iter().any(|told| is_assertion(&told.axiom))).then_some(())?;
        let (mut tbox, mut partition, mut tbox_weight, mut weight) = (Vec::new(), Partition::default(), 0, 0);
        for told in axioms {
            let (subjects, own_weight) = subjects::of(Piece::Axiom(&told.axiom));
            if !subjects.is_empty() && is_assertion(&told.axiom) {
                let island = partition.join(&subjects);
                partition.islands[island].axioms.push(told.clone());
                partition.islands[island].weight += own_weight;
                weight += own_weight;
            } else {
                (subjects.is_empty() && !matches!(told.axiom, Axiom::Rule(..))).then_some(())?;
                tbox_weight += own_weight * CONSTANTS_PER_PIECE;
                Piece::Axiom(&told.axiom).walk_values(|_| tbox_weight += 1);
                tbox.push(told.clone());
            }
        }
        let may_forget = uses(Optimisation::Forgetting) && weight >= tuning.lightest_abox_for_forgetting;
        let forgetting = hints.names.clone().filter(|_| may_forget).map(|mut kept| {
            axioms.iter().filter(|told| is_assertion(&told.axiom)).for_each(|told| note_uses(&told.axiom, &mut kept));
            forget(&tbox, kept)
        });
        let forgetting = forgetting.filter(|(_, names)| names.count_ones(..) >= tuning.fewest_forgotten);
        let full_weight = tuning.lightest_batch.max(tbox_weight / CONSTANTS_PER_PIECE * tuning.batch_weight_in_tboxes);
        let heaviest = partition.islands.iter().map(|island| island.weight).max()?;
        let falls_apart = weight - heaviest >= full_weight.max(heaviest * tuning.rest_beside_heaviest_island);
        let is_growing = hints.is_growing && uses(Optimisation::Growth);
        (falls_apart || is_growing || forgetting.is_some()).then_some(())?;
        let (tbox, forgotten) = forgetting.unwrap_or((tbox, FixedBitSet::new()));
        let common = Common { tbox, sorts: sorts.clone(), settings: settings.clone() };
        let arrangement = Arrangement::new(partition, full_weight, uses(Optimisation::Shapes));
        Some(Islands { common, arrangement, forgotten, clash_sites: None, terminology: None, is_growing })
    }

    /// Says whether the axiom could be added. If not, the islands must be dropped.
    pub fn add(&mut self, told: &Told) -> bool {
        let (subjects, weight) = subjects::of(Piece::Axiom(&told.axiom));
        let mut used = FixedBitSet::new();
        if !self.forgotten.is_clear() {
            note_uses(&told.axiom, &mut used);
        }
        let fits = is_assertion(&told.axiom) && !subjects.is_empty() && used.is_disjoint(&self.forgotten);
        // Making a known name anonymous takes consequences away, and the batches keep theirs.
        let is_monotone = !matches!(told.axiom, Axiom::Anonymous(_))
            || subjects.iter().all(|&subject| self.arrangement.partition.island_of(subject).is_none());
        let grows = fits && is_monotone && self.common.settings.optimisations.has(Optimisation::Growth);
        grows.then(|| self.arrangement.join(&subjects, Some((told, weight)))).is_some()
    }

    pub fn consistent(&mut self) -> Option<bool> {
        let Arrangement { batches, changed, .. } = &mut self.arrangement;
        changed.sort_unstable();
        changed.dedup();
        let Some(&first) = changed.first().filter(|_| self.clash_sites.is_none()) else {
            return Some(self.clash_sites.is_none());
        };
        // The outer option is empty if all is well.
        let fault = |batch: &mut Batch| {
            let reasoner = batch.grown(&self.common);
            match reasoner.is_local([]).then(|| reasoner.consistent()) {
                Some(Ok(true)) => None,
                Some(Ok(false)) => Some(Some(reasoner.clash_sites.clone())),
                None | Some(Err(_)) => Some(None),
            }
        };
        let found = if changed.len() == 1 {
            fault(&mut batches[first])
        } else {
            let due = batches.par_iter_mut().enumerate().filter(|(at, _)| changed.binary_search(at).is_ok());
            due.find_map_first(|(_, batch)| fault(batch))
        };
        match found {
            None => changed.clear(),
            Some(clash_sites) => self.clash_sites = Some(clash_sites?),
        }
        Some(self.clash_sites.is_none())
    }

    pub fn causes(&mut self) -> Option<Vec<Cause>> {
        self.consistent().filter(|&consistent| consistent)?;
        let batches = self.arrangement.batches.par_iter_mut();
        let mut causes: Vec<Cause> = batches.flat_map_iter(|batch| batch.grown(&self.common).causes()).collect();
        causes.sort_unstable();
        causes.dedup_by_key(|cause| cause.span);
        // The twins of an island have its causes in other places.
        (causes.is_empty() || self.arrangement.batches.iter().all(|batch| !batch.is_frozen)).then_some(causes)
    }
}
