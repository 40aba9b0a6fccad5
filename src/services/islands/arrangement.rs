//! Puts the islands into batches, and keeps them there as assertions arrive.
//!
//! Each batch normalises the TBox for itself, so a batch is filled until it outweighs that.

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::batch::Batch;
use super::partition::Partition;
use crate::kb::RootName;
use crate::syntax::ast::Told;

pub struct Arrangement {
    pub partition: Partition,
    pub batches: Vec<Batch>,
    /// The batches that have got axioms since they were last found consistent. Some may be listed twice.
    pub changed: Vec<usize>,
    /// A batch of this weight takes no further island.
    full_weight: usize,
}

impl Arrangement {
    /// With `shares_shapes`, only the first island of each shape gets into a batch.
    pub fn new(partition: Partition, full_weight: usize, shares_shapes: bool) -> Arrangement {
        let shape = |island| partition.shape(island).filter(|_| shares_shapes);
        let shapes: Vec<_> = partition.islands.par_iter().with_min_len(1024).map(shape).collect();
        let mut arrangement = Arrangement { partition, batches: Vec::new(), changed: Vec::new(), full_weight };
        let (mut first_of_shape, mut twins) = (FxHashMap::default(), Vec::new());
        for (island, shape) in shapes.into_iter().enumerate() {
            if arrangement.partition.islands[island].subjects.is_empty() {
                continue;
            }
            match shape.map(|shape| first_of_shape.entry(shape)) {
                Some(Entry::Occupied(first)) => twins.push((island, *first.get())),
                entry => {
                    entry.into_iter().for_each(|entry| _ = entry.or_insert(island));
                    arrangement.place(island, 0);
                }
            }
        }
        let islands = &mut arrangement.partition.islands;
        for (twin, first) in twins {
            (islands[twin].batch, islands[twin].stand_ins) =
                (islands[first].batch, Some(islands[first].subjects.clone()));
            islands[first].batch.into_iter().for_each(|batch| arrangement.batches[batch].is_frozen = true);
        }
        arrangement
    }

    /// Gives a batch the island's axioms. If it is in one, that has `known` of them already.
    fn place(&mut self, island: usize, mut known: usize) -> usize {
        let island = &mut self.partition.islands[island];
        let is_settled = island.stand_ins.is_none() && known == island.axioms.len();
        let batch = island.batch.filter(|&batch| is_settled || !self.batches[batch].is_frozen).unwrap_or_else(|| {
            let has_room = |last: &Batch| !last.is_frozen && last.weight + island.weight <= self.full_weight;
            self.batches.extend((!self.batches.last().is_some_and(has_room)).then(Batch::default));
            known = 0;
            self.batches.len() - 1
        });
        if known < island.axioms.len() {
            let own = &mut self.batches[batch];
            own.axioms.extend_from_slice(&island.axioms[known..]);
            own.weight += island.weight * (island.axioms.len() - known) / island.axioms.len();
            self.changed.push(batch);
        }
        (island.batch, island.stand_ins) = (Some(batch), None);
        batch
    }

    /// Joins the islands of the subjects, adds the axiom with its weight, and returns the batch that has it all.
    pub fn join(&mut self, subjects: &[RootName], added: Option<(&Told, usize)>) -> usize {
        let sizes: Vec<(usize, usize)> = (subjects.iter().filter_map(|&subject| self.partition.island_of(subject)))
            .map(|island| (island, self.partition.islands[island].axioms.len()))
            .collect();
        let island = self.partition.join(subjects);
        if let Some((told, weight)) = added {
            self.partition.islands[island].axioms.push(told.clone());
            self.partition.islands[island].weight += weight;
        }
        self.place(island, sizes.iter().find(|own| own.0 == island).map_or(0, |own| own.1))
    }

    /// Each subject, with its batch and the subject that it goes by there.
    pub fn subjects(&self) -> impl Iterator<Item = (RootName, usize, RootName)> {
        self.partition.islands.iter().filter_map(|island| Some((island, island.batch?))).flat_map(|(island, batch)| {
            let stand_ins = island.stand_ins.as_ref().unwrap_or(&island.subjects);
            island.subjects.iter().zip(stand_ins).map(move |(&own, &stand_in)| (own, batch, stand_in))
        })
    }
}
