//! From each concept's subsumers to classes with their direct parents.

use super::answers::{Class, Taxonomy, Unknown};
use crate::syntax::names::ConceptName;

/// Subsumers of a concept, as positions. They may repeat, and may leave out `top`, the concept itself, and whatever
/// subsumes one of them.
#[derive(Clone)]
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
    let mut class_of = vec![None; names.len()];
    // The class that last found each one among its ancestors.
    let mut reached_by: Vec<usize> = Vec::new();
    for_each_component(&above, |members| {
        let class = taxonomy.classes.len();
        members.iter().for_each(|&member| class_of[member as usize] = Some(class));
        let subsumers = members.iter().flat_map(|&member| above[member as usize].iter().flatten());
        let mut candidates: Vec<usize> = subsumers
            .filter_map(|&other| class_of[other as usize])
            .filter(|&other| other != class && other != 0)
            .collect();
        let highest = candidates.iter().copied().min().unwrap_or(0);
        let mut parents = Vec::new();
        // A class comes after all those above it, so the last candidate is a direct parent.
        while let Some(&lowest) = candidates.iter().max() {
            parents.push(lowest);
            let mut pending = vec![lowest];
            while let Some(next) = pending.pop() {
                if next >= highest && std::mem::replace(&mut reached_by[next], class) != class {
                    pending.extend(&taxonomy.classes[next].parents);
                }
            }
            candidates.retain(|&other| reached_by[other] != class);
        }
        parents.extend((parents.is_empty() && class != 0).then_some(0));
        members.sort_unstable();
        let names = members.iter().flat_map(|&member| &names[member as usize]).copied().collect();
        taxonomy.classes.push(Class { names, parents });
        reached_by.push(0);
    });
    taxonomy
}

/// Visits the sets of equivalent concepts, each after those above it (Tarjan). Every concept has an edge to the first.
fn for_each_component(above: &[Option<Vec<u32>>], mut visit: impl FnMut(&mut [u32])) {
    const DONE: usize = usize::MAX;
    // One more than the lowest position on the stack that each concept is known to reach.
    let mut low = vec![0; above.len()];
    let (mut stack, mut path): (Vec<u32>, Vec<(usize, usize, usize)>) = Default::default();
    for start in (0..above.len()).filter(|&start| start == 0 || above[start].is_some()) {
        let mut entering = (low[start] == 0).then_some(start);
        loop {
            if let Some(concept) = entering.take() {
                stack.push(concept as u32);
                low[concept] = stack.len();
                path.push((concept, stack.len(), 0));
            }
            let Some((concept, height, next)) = path.last_mut() else { break };
            let edges = above[*concept].as_deref().unwrap_or_default();
            match edges.get(*next).or((*next == edges.len()).then_some(&0)).map(|&other| other as usize) {
                Some(other) if low[other] == 0 && above[other].is_some() => entering = Some(other),
                Some(other) => {
                    *next += 1;
                    low[*concept] = low[*concept].min(if low[other] == 0 { DONE } else { low[other] });
                }
                None => {
                    if low[*concept] == *height {
                        stack[*height - 1..].iter().for_each(|&member| low[member as usize] = DONE);
                        visit(&mut stack[*height - 1..]);
                        stack.truncate(*height - 1);
                    }
                    path.pop();
                }
            }
        }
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
