//! The islands of an ABox: sets of subjects that no assertion links with others.

use rustc_hash::FxHashMap;

use super::subjects;
use crate::kb::RootName;
use crate::syntax::ast::{Axiom, Told};

#[derive(Default)]
pub struct Island {
    pub subjects: Vec<RootName>,
    pub axioms: Vec<Told>,
    /// The number of pieces in the axioms.
    pub weight: usize,
    /// The batch that has the axioms, or those of an island of the same shape.
    pub batch: Option<usize>,
    /// In the second case, the subjects that stand for its own there.
    pub stand_ins: Option<Vec<RootName>>,
}

#[derive(Default)]
pub struct Partition {
    /// One that has been joined to another is left empty.
    pub islands: Vec<Island>,
    /// The island of each subject, and its position there.
    places: FxHashMap<RootName, (usize, u32)>,
}

impl Partition {
    pub fn island_of(&self, subject: RootName) -> Option<usize> {
        self.places.get(&subject).map(|place| place.0)
    }

    /// Joins the islands of the subjects to the heaviest, and returns that. Its new axioms come after its old ones.
    pub fn join(&mut self, subjects: &[RootName]) -> usize {
        let known = subjects.iter().filter_map(|&subject| self.island_of(subject));
        let heaviest = known.max_by_key(|&island| self.islands[island].weight).unwrap_or_else(|| {
            self.islands.push(Island::default());
            self.islands.len() - 1
        });
        for &subject in subjects {
            let other = match self.island_of(subject) {
                Some(island) if island == heaviest => continue,
                Some(island) => std::mem::take(&mut self.islands[island]),
                None => Island { subjects: vec![subject], ..Island::default() },
            };
            let own = &mut self.islands[heaviest];
            for moved in other.subjects {
                self.places.insert(moved, (heaviest, own.subjects.len() as u32));
                own.subjects.push(moved);
            }
            own.axioms.extend(other.axioms);
            own.weight += other.weight;
        }
        heaviest
    }

    /// Islands with equal shapes differ only in the names of their subjects, position by position.
    pub fn shape(&self, island: &Island) -> Option<Vec<Axiom>> {
        subjects::shape(island.axioms.iter(), |subject| self.places[&subject].1)
    }
}
