//! Remembers the truth of terms at the worlds of fragments.

use rustc_hash::FxHashMap;

use super::fragment::{FragmentId, Link, Target};
use crate::kb::Term;

/// The fragment of the test itself.
pub const MAIN: FragmentId = FragmentId::MAX;

pub type Truth = Option<bool>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub fragment: FragmentId,
    pub world: u32,
}

impl Place {
    pub(super) fn after(self, link: &Link) -> Place {
        match link.target {
            Target::World(world) => Place { world, ..self },
            Target::Fragment(fragment) => Place { fragment, world: 0 },
        }
    }
}

/// What has been evaluated. The fragments of successors never change, so their part outlives a model.
#[derive(Clone, Default)]
pub struct Memo {
    successors: Vec<FxHashMap<(u32, Term), Truth>>,
    entries: usize,
    main: Vec<FxHashMap<Term, Truth>>,
    /// The world of the main fragment that is being asked about has a table by term, whose entries bear its stamp.
    subject: Option<u32>,
    stamp: u32,
    table: Vec<(u32, Truth)>,
}

impl Memo {
    pub fn start_model(&mut self, most_entries: usize) {
        self.main.iter_mut().for_each(|world| *world = FxHashMap::default());
        self.subject = None;
        if self.entries > most_entries {
            (self.successors, self.entries) = (Vec::new(), 0);
        }
    }

    pub(super) fn turn_to(&mut self, subject: u32) {
        if self.subject.replace(subject) != Some(subject) {
            self.stamp = self.stamp.checked_add(1).unwrap_or_else(|| {
                self.table.clear();
                1
            });
        }
    }

    #[inline]
    pub(super) fn get(&self, place: Place, term: Term) -> Option<Truth> {
        match place.fragment {
            MAIN if self.subject == Some(place.world) => {
                self.table.get(term.index()).filter(|entry| entry.0 == self.stamp).map(|entry| entry.1)
            }
            MAIN => self.main.get(place.world as usize)?.get(&term).copied(),
            fragment => self.successors.get(fragment as usize)?.get(&(place.world, term)).copied(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, place: Place, term: Term, truth: Truth) {
        match place.fragment {
            MAIN if self.subject == Some(place.world) => *slot(&mut self.table, term.index()) = (self.stamp, truth),
            MAIN => _ = slot(&mut self.main, place.world as usize).insert(term, truth),
            fragment => {
                self.entries += 1;
                slot(&mut self.successors, fragment as usize).insert((place.world, term), truth);
            }
        }
    }
}

fn slot<T: Clone + Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    &mut list[index]
}
