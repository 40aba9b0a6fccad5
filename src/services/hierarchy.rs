//! From each concept's subsumers to classes with their direct parents.

use super::answers::{Class, Taxonomy, Unknown};
use crate::syntax::names::ConceptName;

/// The subsumers of a concept, as positions. They may repeat, and may leave out `top` and the concept itself.
pub enum Subsumers {
    These(Vec<u32>),
    AtLeast(Vec<u32>, Unknown),
    /// The concept is unsatisfiable.
    Everything,
}

/// `names` has the names of each concept, and the first concept is `top`.
pub fn arrange(names: &[Vec<ConceptName>], subsumers: Vec<Subsumers>) -> Taxonomy {
    let mut taxonomy = Taxonomy::default();
    let mut above: Vec<Option<Vec<u32>>> = Vec::with_capacity(names.len());
    for (names, found) in names.iter().zip(subsumers) {
        above.push(match found {
            Subsumers::These(known) => Some(known),
            Subsumers::AtLeast(known, unknown) => {
                taxonomy.undecided.extend(names);
                taxonomy.unknown.get_or_insert(unknown);
                Some(known)
            }
            Subsumers::Everything => {
                taxonomy.unsatisfiable.extend(names);
                None
            }
        });
    }
    let satisfiable: Vec<bool> = above.iter().map(Option::is_some).collect();
    let mut above: Vec<Vec<u32>> = above.into_iter().map(Option::unwrap_or_default).collect();
    let mut marks = Marks { marked_by: vec![0; names.len()], round: 0 };
    for position in 0..above.len() {
        above[position] = marks.complete(position, &above, taxonomy.unknown.is_some());
        above[position].retain(|&other| satisfiable[other as usize]);
    }
    // A subsumer with as many subsumers as the concept has is equivalent to it.
    let size = |position: u32| above[position as usize].len();
    let first_equivalent =
        |position: u32| above[position as usize].iter().copied().filter(|&other| size(other) == size(position)).min();
    let mut classes = vec![0; names.len()];
    let mut representatives = Vec::new();
    for position in (0..names.len()).filter(|&position| satisfiable[position]) {
        let first = first_equivalent(position as u32).map_or(position, |first| first as usize);
        if first == position {
            classes[position] = taxonomy.classes.len();
            taxonomy.classes.push(Class::default());
            representatives.push(position as u32);
        }
        classes[position] = classes[first];
        taxonomy.classes[classes[first]].names.extend(&names[position]);
    }
    for (class, &position) in taxonomy.classes.iter_mut().zip(&representatives) {
        let mut strictly: Vec<(usize, u32)> =
            above[position as usize].iter().map(|&other| (size(other), other)).collect();
        strictly.retain(|&(others, _)| others < size(position));
        marks.round += 1;
        while let Some(&(_, lowest)) = strictly.iter().max() {
            class.parents.push(classes[lowest as usize]);
            above[lowest as usize].iter().for_each(|&covered| _ = marks.mark(covered));
            strictly.retain(|&(_, other)| marks.marked_by[other as usize] != marks.round);
        }
    }
    taxonomy
}

struct Marks {
    marked_by: Vec<u32>,
    round: u32,
}

impl Marks {
    /// Whether the position was unmarked in this round.
    fn mark(&mut self, position: u32) -> bool {
        std::mem::replace(&mut self.marked_by[position as usize], self.round) != self.round
    }

    /// The subsumers with `top` and the concept itself, each once. Partial results need closing under transitivity.
    fn complete(&mut self, position: usize, above: &[Vec<u32>], close: bool) -> Vec<u32> {
        self.round += 1;
        let mut all: Vec<u32> = Vec::with_capacity(above[position].len() + 2);
        all.extend([0, position as u32].iter().chain(&above[position]).filter(|&&other| self.mark(other)));
        let mut next = 0;
        while let Some(&other) = all.get(next).filter(|_| close) {
            all.extend(above[other as usize].iter().filter(|&&further| self.mark(further)));
            next += 1;
        }
        all
    }
}

impl Taxonomy {
    /// The classes strictly above one.
    pub fn ancestors(&self, class: usize) -> Vec<usize> {
        reachable(class, |class| &self.classes[class].parents).split_off(1)
    }

    /// The class and those below it.
    pub fn descendants(&self, class: usize) -> Vec<usize> {
        let children = self.children();
        reachable(class, |class| &children[class])
    }

    pub fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.classes.len()];
        for (position, class) in self.classes.iter().enumerate() {
            class.parents.iter().for_each(|&parent| children[parent].push(position));
        }
        children
    }
}

fn reachable<'a>(start: usize, next: impl Fn(usize) -> &'a [usize]) -> Vec<usize> {
    let (mut found, mut seen, mut done) = (vec![start], rustc_hash::FxHashSet::default(), 0);
    while let Some(&class) = found.get(done) {
        found.extend(next(class).iter().filter(|&&other| seen.insert(other)));
        done += 1;
    }
    found
}
