//! Evaluates terms in the model that a test has found. Where blocking hides part of it, the answer may be open.
//!
//! The terms must be within the features of the test, in both signs.

use std::sync::Arc;

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::context::Context;
use super::fragment::{Fragment, FragmentId, Link, Target, World};
use super::graph::Graph;
use crate::concrete::holds;
use crate::kb::{Anchor, Constrain, Shape, Step, Term};
use crate::limits::deep;
use crate::model::Datum;
use crate::model::arithmetic::settle;
use crate::syntax::ast::Sort;

/// The fragment of the test itself.
const MAIN: FragmentId = FragmentId::MAX;

const MOST_REMEMBERED: usize = 1 << 21;

type Truth = Option<bool>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    fragment: FragmentId,
    world: u32,
}

impl Place {
    fn after(self, link: &Link) -> Place {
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
    pub fn start_model(&mut self) {
        self.main.iter_mut().for_each(|world| *world = FxHashMap::default());
        self.subject = None;
        if self.entries > MOST_REMEMBERED {
            (self.successors, self.entries) = (Vec::new(), 0);
        }
    }

    fn turn_to(&mut self, subject: u32) {
        if self.subject.replace(subject) != Some(subject) {
            self.stamp = self.stamp.checked_add(1).unwrap_or_else(|| {
                self.table.clear();
                1
            });
        }
    }

    #[inline]
    fn get(&self, place: Place, term: Term) -> Option<Truth> {
        match place.fragment {
            MAIN if self.subject == Some(place.world) => {
                self.table.get(term.index()).filter(|entry| entry.0 == self.stamp).map(|entry| entry.1)
            }
            MAIN => self.main.get(place.world as usize)?.get(&term).copied(),
            fragment => self.successors.get(fragment as usize)?.get(&(place.world, term)).copied(),
        }
    }

    #[inline]
    fn set(&mut self, place: Place, term: Term, truth: Truth) {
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

pub struct Evaluator<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub main: &'a Fragment,
    pub fragments: &'a [Arc<Fragment>],
    pub memo: &'a mut Memo,
}

impl<'a> Evaluator<'a> {
    pub fn at_anchor(&mut self, anchor: Anchor, term: Term) -> Truth {
        let place = self.place_of(anchor)?;
        self.memo.turn_to(place.world);
        self.truth(place, term)
    }

    /// The fragment and all that it leads to must be finished.
    pub fn at_successor(&mut self, fragment: FragmentId, term: Term) -> Truth {
        self.truth(Place { fragment, world: 0 }, term)
    }

    fn place_of(&self, anchor: Anchor) -> Option<Place> {
        Some(Place { fragment: MAIN, world: (*self.main.positions.get(self.graph.root(anchor)? as usize)?)? })
    }

    fn world(&self, place: Place) -> &'a World {
        let fragment = if place.fragment == MAIN { self.main } else { &self.fragments[place.fragment as usize] };
        &fragment.worlds[place.world as usize]
    }

    fn truth(&mut self, place: Place, term: Term) -> Truth {
        let positive = term.positive();
        let world = self.world(place);
        let found = match self.cx.kb.terms.shape(term) {
            Shape::Top => Some(true),
            _ if world.is_hidden => None,
            Shape::Name(_) | Shape::Test(_) => Some(world.label.binary_search(&positive).is_ok()),
            Shape::Object => Some(world.datum.is_none()),
            Shape::Nominal(Anchor::Value(_)) => None,
            Shape::Nominal(anchor) => Some(self.place_of(*anchor) == Some(place)),
            shape => self.memo.get(place, positive).unwrap_or_else(|| {
                let told = world.label.get(world.label.partition_point(|&other| other < positive));
                let truth = match told.filter(|told| told.positive() == positive) {
                    Some(told) => Some(!told.is_negative()),
                    None => deep(|| self.compute(place, positive, shape)),
                };
                self.memo.set(place, positive, truth);
                truth
            }),
        };
        found.map(|truth| truth != term.is_negative())
    }

    fn compute(&mut self, place: Place, term: Term, shape: &Shape) -> Truth {
        let roles = &self.cx.kb.roles;
        match shape {
            Shape::And(parts) => settle(parts.iter().map(|&part| self.truth(place, part)), false),
            Shape::Some(step, _) if step.plain.is_some_and(|role| !roles.is_simple(role)) => {
                self.search_paths(place, term)
            }
            Shape::Some(step, filler) => self.has_fillers(place, &UBig::ONE, *step, *filler),
            Shape::AtLeast(count, step, filler) if step.sort == Sort::Object => {
                self.has_fillers(place, count, *step, *filler)
            }
            Shape::Holds(condition) => holds(condition, &[self.world(place).datum.as_ref()]),
            Shape::Constrain(constrain) if !constrain.about_pair => self.constraint(place, constrain),
            _ => None,
        }
    }

    /// The links that the step follows, unless it is more than a conjunction of simple roles or one role.
    fn links(&self, place: Place, step: Step) -> Option<impl Iterator<Item = (Place, &'a Link)> + use<'a>> {
        let roles = &self.cx.kb.roles;
        let wanted = self.cx.kb.terms.conjoined_roles(step)?;
        if wanted.len() > 1 && !wanted.iter().all(|&role| roles.is_simple(role)) {
            return None;
        }
        let fits =
            move |link: &&Link| wanted.iter().all(|&wanted| link.roles.iter().any(|&role| roles.implies(role, wanted)));
        Some(self.world(place).links.iter().filter(fits).map(move |link| (place.after(link), link)))
    }

    fn has_fillers(&mut self, place: Place, count: &UBig, step: Step, filler: Term) -> Truth {
        if let (Some(wanted), true) = (step.plain, count.is_one()) {
            let (roles, world) = (&self.cx.kb.roles, self.world(place));
            let along = world.links.iter().filter(|link| link.roles.iter().any(|&role| roles.implies(role, wanted)));
            return settle(along.map(|link| self.truth(place.after(link), filler)), true)
                .filter(|&found| found || !world.is_open);
        }
        let (mut certain, mut doubtful) = (UBig::ZERO, UBig::ZERO);
        for (target, link) in self.links(place, step)? {
            match self.truth(target, filler) {
                Some(true) => certain += &link.count,
                Some(false) => continue,
                None => doubtful += &link.count,
            }
            if certain >= *count {
                return Some(true);
            }
        }
        (!self.world(place).is_open && certain + doubtful < *count).then_some(false)
    }

    /// Evaluates `some` on a role with chains, by searching the paths that the unfoldings of its negation describe.
    fn search_paths(&mut self, place: Place, term: Term) -> Truth {
        let kb = &*self.cx.kb;
        let mut seen = FxHashSet::default();
        // Each entry has the position of the one that led to it.
        let mut states = vec![(place, term, 0)];
        let mut outcome = Some(false);
        let mut next = 0;
        while let Some(&(place, term, _)) = states.get(next) {
            let mut onward: SmallVec<[(Place, Term); 8]> =
                kb.unfolding(!term).iter().map(|&term| (place, !term)).collect();
            let known =
                self.memo.get(place, term.positive()).map(|truth| truth.map(|truth| truth != term.is_negative()));
            let truth = match (kb.terms.shape(term), term.is_negative(), known) {
                (_, _, Some(truth)) => {
                    onward.clear();
                    truth
                }
                _ if self.world(place).label.binary_search(&!term).is_ok() => {
                    onward.clear();
                    Some(false)
                }
                (Shape::Onward(..), true, _) => Some(false),
                (Shape::And(parts), true, _) => {
                    onward.extend(parts.iter().map(|&part| (place, !part)));
                    Some(false)
                }
                (&Shape::Some(step, filler) | &Shape::Direct(step, filler), false, _) if step.plain.is_some() => {
                    onward.extend(self.links(place, step)?.map(|(target, _)| (target, filler)));
                    (!self.world(place).is_open).then_some(false)
                }
                (Shape::And(parts), false, _) if parts.contains(&Term::OBJECT) => None,
                _ => self.truth(place, term),
            };
            if truth == Some(true) {
                for index in std::iter::successors(Some(next), |&index| (index > 0).then(|| states[index].2)) {
                    self.memo.set(states[index].0, states[index].1.positive(), Some(!states[index].1.is_negative()));
                }
                return truth;
            }
            outcome = truth.and(outcome);
            states.extend(
                onward.into_iter().filter(|&state| seen.insert(state)).map(|(place, term)| (place, term, next)),
            );
            next += 1;
        }
        for (place, term, _) in states {
            if self.memo.get(place, term.positive()).is_none() {
                self.memo.set(place, term.positive(), outcome.map(|_| term.is_negative()));
            }
        }
        outcome
    }

    /// Only predicates at the ends of chains of attributes are evaluated.
    fn constraint(&mut self, place: Place, constrain: &Constrain) -> Truth {
        let Shape::Holds(condition) = self.cx.kb.terms.shape(constrain.test) else { return None };
        let mut arguments: SmallVec<[Option<&Datum>; 4]> = SmallVec::new();
        for (_, steps) in &constrain.paths {
            let mut place = place;
            for &step in steps {
                if self.world(place).is_open {
                    return None;
                }
                let mut links = self.links(place, step)?;
                let Some((target, _)) = links.next() else { return Some(false) };
                place = links.next().is_none().then_some(target)?;
            }
            arguments.push(self.world(place).datum.as_ref());
        }
        holds(condition, &arguments).map(|truth| truth != constrain.test.is_negative())
    }
}
