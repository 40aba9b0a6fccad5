//! Values that must all differ need room: each set of them must have as many values to choose from as it has members
//! (Hall's theorem). A matching decides that at once, where splitting cases on pairs takes exponential time.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::classes::classes;
use super::constraint::{Constraint, Problem};
use crate::limits::deep;
use crate::model::Datum;

/// The constraints that leave some variables, which must all differ, too few values. None if no such are found.
pub fn lack_of_room(problem: &Problem) -> Option<Vec<usize>> {
    let is_open = |variable: &u32| problem.values[*variable as usize].is_none();
    let mut apart: Vec<FxHashMap<u32, usize>> = vec![FxHashMap::default(); problem.values.len()];
    let mut own: Vec<Vec<(usize, Constraint)>> = vec![Vec::new(); problem.values.len()];
    // A range speaks of variable 0, and the others move up by one.
    let mut values: Vec<Option<Datum>> = [None].into_iter().chain(problem.values.iter().cloned()).collect();
    for (position, constraint) in problem.constraints.iter().enumerate() {
        let mut open = constraint.variables.iter().copied().filter(is_open);
        let Some(first) = open.next() else { continue };
        if let Some(second) = open.find(|&other| other != first) {
            for (one, other) in constraint.differing().map(|_| [(first, second), (second, first)]).into_iter().flatten()
            {
                apart[one as usize].insert(other, position);
            }
            continue;
        }
        let variables = constraint.variables.iter().map(|&other| if other == first { 0 } else { other + 1 }).collect();
        let range = Constraint { variables, ..constraint.clone() };
        own[first as usize].extend(classes([&range], &values).map(|_| (position, range)));
    }
    cliques(&apart).into_iter().find_map(|clique| {
        let ranges = || clique.iter().flat_map(|&variable| &own[variable as usize]);
        let classes = classes(ranges().map(|(_, range)| range), &values)?;
        let mut matching = Matching { choices: vec![Vec::new(); clique.len()], ..Matching::default() };
        for (number, class) in classes.into_iter().enumerate() {
            values[0] = Some(class.sample);
            for (choices, &variable) in matching.choices.iter_mut().zip(&clique) {
                let fits = own[variable as usize].iter().all(|(_, range)| range.is_met(&values) != Some(false));
                choices.extend(fits.then_some(number));
            }
            matching.sizes.push(class.size);
            matching.members.push(Vec::new());
        }
        values[0] = None;
        let classes = matching.sizes.len();
        (0..clique.len()).find(|&member| !matching.place(member, &mut vec![false; classes]))?;
        let pairs = clique.iter().flat_map(|&one| clique.iter().map(move |&other| (one, other)));
        let pairs = pairs.filter(|(one, other)| one < other).map(|(one, other)| apart[one as usize][&other]);
        Some(ranges().map(|&(position, _)| position).chain(pairs).collect())
    })
}

/// Sets of variables that differ pair by pair, grown greedily, until each variable is in one.
fn cliques(apart: &[FxHashMap<u32, usize>]) -> Vec<Vec<u32>> {
    let (mut cliques, mut is_covered) = (Vec::new(), vec![false; apart.len()]);
    for (first, others) in apart.iter().enumerate().filter(|(_, others)| others.len() > 1) {
        if is_covered[first] {
            continue;
        }
        let (mut clique, mut others) = (vec![first as u32], others.keys().copied().collect::<Vec<_>>());
        others.sort_unstable_by_key(|&other| (std::cmp::Reverse(apart[other as usize].len()), other));
        for other in others {
            if clique.iter().all(|member| apart[other as usize].contains_key(member)) {
                clique.push(other);
            }
        }
        clique.iter().for_each(|&member| is_covered[member as usize] = true);
        cliques.push(clique);
    }
    cliques
}

/// Places members in classes of values.
#[derive(Default)]
struct Matching {
    /// The classes that each member may be in.
    choices: Vec<Vec<usize>>,
    /// None for an infinite class.
    sizes: Vec<Option<UBig>>,
    members: Vec<Vec<usize>>,
}

impl Matching {
    /// Finds an augmenting path.
    fn place(&mut self, member: usize, is_tried: &mut [bool]) -> bool {
        for class in self.choices[member].clone() {
            if std::mem::replace(&mut is_tried[class], true) {
                continue;
            }
            if self.sizes[class].as_ref().is_none_or(|size| *size > UBig::from(self.members[class].len())) {
                self.members[class].push(member);
                return true;
            }
            let count = self.members[class].len();
            let moves = |at: &usize| deep(|| self.place(self.members[class][*at], is_tried));
            if let Some(at) = (0..count).find(moves) {
                self.members[class][at] = member;
                return true;
            }
        }
        false
    }
}
