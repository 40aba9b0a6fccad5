//! Whether schema names can have instances: the search along necessary roles for two disjoint names on one object.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::split::{Direction, NameSet, Necessity, Schema};
use crate::syntax::names::ConceptName;

/// The search for a path gives up after this many sets of names.
const MOST_SETS: usize = 50_000;

pub struct Conflict {
    /// The necessary roles that lead to the object.
    pub path: Vec<Direction>,
    pub disjoint: (ConceptName, ConceptName),
}

type Pair = (ConceptName, ConceptName);

impl Schema {
    fn clash(&self, names: &NameSet) -> Option<Pair> {
        let excluded = |name: &ConceptName| {
            self.necessities.get(name)?.iter().find_map(|necessity| match *necessity {
                Necessity::Not(other) if names.contains(&other) => Some((*name, other)),
                _ => None,
            })
        };
        names.iter().find_map(excluded)
    }

    fn necessary_roles(&self, names: &NameSet) -> BTreeSet<Direction> {
        self.of_names(names)
            .filter_map(
                |necessity| if let Necessity::AtLeastOne(direction) = necessity { Some(direction) } else { None },
            )
            .collect()
    }

    /// A shortest path to a conflict that needs no reasoning back along a role.
    pub fn conflict(&self, name: ConceptName) -> Option<Conflict> {
        let mut pending = VecDeque::from([(self.closure([name]), Vec::new())]);
        let mut seen = BTreeSet::new();
        while let Some((names, path)) = pending.pop_front().filter(|_| seen.len() < MOST_SETS) {
            if let Some(disjoint) = self.clash(&names) {
                return Some(Conflict { path, disjoint });
            }
            for direction in self.necessary_roles(&names) {
                let next = self.closure(self.filler_names(&names, direction));
                pending.extend(seen.insert(next.clone()).then(|| (next, [&path[..], &[direction]].concat())));
            }
        }
        None
    }

    /// The invalid ones among the names, in order. In a dichotomic schema two names at a time are enough to find them.
    pub fn invalid_by_pairs(&self, names: &[ConceptName]) -> Vec<ConceptName> {
        if self.language() == super::SchemaLanguage::Plain {
            return Vec::new();
        }
        let mut sources: BTreeMap<Pair, Vec<Pair>> = names.iter().map(|&name| ((name, name), Vec::new())).collect();
        let mut pending: Vec<Pair> = sources.keys().copied().collect();
        let mut invalid = Vec::new();
        while let Some(pair) = pending.pop() {
            let both = self.closure([pair.0, pair.1]);
            invalid.extend(self.clash(&both).map(|_| pair));
            for direction in self.necessary_roles(&both) {
                let fillers = self.filler_names(&both, direction);
                for next in fillers
                    .iter()
                    .flat_map(|&one| fillers.iter().filter(move |&&other| one <= other).map(move |&other| (one, other)))
                {
                    pending.extend((!sources.contains_key(&next)).then_some(next));
                    sources.entry(next).or_default().push(pair);
                }
            }
        }
        while let Some(pair) = invalid.pop() {
            invalid.extend(sources.remove(&pair).into_iter().flatten());
        }
        names.iter().copied().filter(|&name| !sources.contains_key(&(name, name))).collect()
    }
}
