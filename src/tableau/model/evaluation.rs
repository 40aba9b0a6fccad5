//! Evaluates terms in the model that a test has found. Where blocking hides part of it, the answer may be open.

use std::sync::Arc;

use dashu_int::UBig;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::fragment::{Fragment, FragmentId, Link, World};
use super::memo::{MAIN, Memo, Place, Truth};
use crate::concrete::holds;
use crate::kb::{Constrain, RootName, Shape, Step, Term};
use crate::limits::deep;
use crate::model::Datum;
use crate::model::arithmetic::settle;
use crate::syntax::ast::Sort;
use crate::tableau::context::Context;
use crate::tableau::state::Graph;

pub struct Evaluator<'a> {
    pub cx: &'a Context,
    /// The fragment of the test itself, with the graph that it was frozen from. None where only successors are asked.
    pub main: Option<(&'a Fragment, &'a Graph)>,
    pub fragments: &'a [Arc<Fragment>],
    pub memo: &'a mut Memo,
}

impl<'a> Evaluator<'a> {
    pub fn at_root(&mut self, root: RootName, term: Term) -> Truth {
        let place = self.place_of(root)?;
        self.memo.turn_to(place.world);
        self.truth(place, term)
    }

    /// The fragment and all that it leads to must be finished.
    pub fn at_successor(&mut self, fragment: FragmentId, term: Term) -> Truth {
        self.truth(Place { fragment, world: 0 }, term)
    }

    fn place_of(&self, root: RootName) -> Option<Place> {
        let (main, graph) = self.main?;
        Some(Place { fragment: MAIN, world: (*main.positions.get(graph.root(root)? as usize)?)? })
    }

    fn world(&self, place: Place) -> &'a World {
        match self.main {
            Some((main, _)) if place.fragment == MAIN => &main.worlds[place.world as usize],
            _ => &self.fragments[place.fragment as usize].worlds[place.world as usize],
        }
    }

    /// Whether the step may lead to more than the world's links show. A cached successor has no link to its parent.
    fn is_open(&self, place: Place, step: Step) -> bool {
        let Context { kb, features, .. } = self.cx;
        let may_lead_up = || {
            let mut roles = kb.terms.conjoined_roles(step).into_iter().flatten();
            step.sort != Sort::Value && roles.all(|role| features.is_cacheable(kb, role.inverse()))
        };
        self.world(place).is_open || place.fragment != MAIN && place.world == 0 && may_lead_up()
    }

    fn truth(&mut self, place: Place, term: Term) -> Truth {
        let positive = term.positive();
        let world = self.world(place);
        let found = match self.cx.kb.terms.shape(term) {
            Shape::Top => Some(true),
            _ if world.is_hidden => None,
            Shape::Name(_) | Shape::Test(_) => Some(world.label.binary_search(&positive).is_ok()),
            Shape::Object => Some(world.datum.is_none()),
            Shape::Nominal(RootName::Value(_)) => None,
            Shape::Nominal(root) => Some(self.place_of(*root) == Some(place)),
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
                .filter(|&found| found || !self.is_open(place, step));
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
        (!self.is_open(place, step) && certain + doubtful < *count).then_some(false)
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
                    (!self.is_open(place, step)).then_some(false)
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
                if self.is_open(place, step) {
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
