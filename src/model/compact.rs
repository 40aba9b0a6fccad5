//! Joins like siblings into one counted element, so that a parts list is short.
//! The result may be no model where siblings are tied to each other, so the checker runs afterwards.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_int::UBig;

use super::{Element, Model, Target};
use crate::syntax::names::{ConceptName, RoleName};

/// What an element looks like, with its children given by their own kinds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    concepts: Vec<ConceptName>,
    tests: Vec<Arc<str>>,
    /// Each link but those with its children: whether it points here, and the other end unless that is the parent.
    links: Vec<(RoleName, bool, Option<Target>)>,
    children: Vec<(usize, UBig)>,
}

/// The model must have no implied links yet.
pub fn compact(model: &Model) -> Model {
    let count = model.elements.len();
    let mut ends: Vec<Vec<(RoleName, bool, Target)>> = vec![Vec::new(); count];
    for (from, element) in model.elements.iter().enumerate() {
        for (role, to) in &element.links {
            ends[from].push((*role, false, to.clone()));
            if let Target::Element(to) = *to {
                ends[to].push((*role, true, Target::Element(from)));
            }
        }
    }
    let mut is_named = vec![false; count];
    model.individuals.values().for_each(|&element| is_named[element] = true);
    let parents: Vec<Option<usize>> = (0..count).map(|at| parent(model, at, &ends[at], &is_named)).collect();
    let mut counts: Vec<UBig> = model.elements.iter().map(|element| element.count.clone()).collect();
    let mut children: Vec<BTreeMap<usize, usize>> = vec![BTreeMap::new(); count];
    let (mut kinds, mut is_gone) = (BTreeMap::new(), vec![false; count]);
    for at in (0..count).rev() {
        let Some(parent) = parents[at] else { continue };
        let is_child = |end: &Target| matches!(*end, Target::Element(other) if parents[other] == Some(at));
        let outward = ends[at].iter().filter(|(_, _, end)| !is_child(end));
        let mut links: Vec<_> = outward
            .map(|(role, inward, end)| {
                (*role, *inward, Some(end.clone()).filter(|end| *end != Target::Element(parent)))
            })
            .collect();
        links.sort_unstable();
        let (Element { concepts, tests, .. }, next) = (&model.elements[at], kinds.len());
        let below = children[at].iter().map(|(&kind, &child)| (kind, counts[child].clone())).collect();
        let kind = *kinds
            .entry(Kind { concepts: concepts.clone(), tests: tests.clone(), links, children: below })
            .or_insert(next);
        if let Some(twin) = children[parent].insert(kind, at) {
            counts[at] = &counts[at] + &counts[twin];
            is_gone[twin] = true;
        }
    }
    let mut short = Model { elements: Vec::new(), ..model.clone() };
    let mut positions: Vec<Option<usize>> = Vec::new();
    for (at, element) in model.elements.iter().enumerate() {
        let owner = parents[at].or(element.owner);
        let is_kept = !is_gone[at] && owner.is_none_or(|owner| positions[owner].is_some());
        positions.push(is_kept.then_some(short.elements.len()));
        short.elements.extend(is_kept.then(|| Element {
            owner: owner.and_then(|owner| positions[owner]),
            count: counts[at].clone(),
            ..element.clone()
        }));
    }
    for element in &mut short.elements {
        element.links.retain_mut(|(_, to)| match to {
            Target::Element(index) => positions[*index].inspect(|&position| *index = position).is_some(),
            Target::Datum(_) => true,
        });
    }
    short.individuals.values_mut().for_each(|element| *element = positions[*element].unwrap_or_default());
    short
}

/// The owner, or else the earliest neighbour, of an anonymous element.
fn parent(model: &Model, at: usize, ends: &[(RoleName, bool, Target)], is_named: &[bool]) -> Option<usize> {
    let earlier = ends.iter().filter_map(|(_, inward, end)| match *end {
        Target::Element(other) if other < at => Some((!inward, other)),
        _ => None,
    });
    let mut neighbours: Vec<(bool, usize)> = earlier.collect();
    neighbours.sort_unstable();
    neighbours.dedup();
    // What several elements point to is shared, and belongs to none of them.
    let is_shared = neighbours.get(1).is_some_and(|&(outward, _)| !outward);
    model.elements[at].owner.or(neighbours.first().map(|&(_, other)| other).filter(|_| !is_shared && !is_named[at]))
}
