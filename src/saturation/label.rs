//! The rules that work within one label.
//!
//! [`Visit::take_apart`] lists the terms that a model can be built for. Any other that is told is an *obstacle*.

use rustc_hash::FxHashMap;

use super::context::{Clash, Context, Entry, Flow, Kind, Place, Push};
use super::dependencies::Reason;
use super::index::{Index, Trigger, followed};
use super::literals::{Atom, Atoms, Item, Literal, Slot};
use super::names::Names;
use crate::kb::{Kb, RootName, Shape, Step, Term};
use crate::syntax::ast::Sort;
use crate::syntax::names::IndividualName;

/// The places of the literals in the label that is being visited.
#[derive(Default)]
pub struct Stamps {
    /// Of terms and of atoms, by their codes. Places are counted on from one label to the next.
    places: [Vec<u32>; 2],
    first: u32,
    next: u32,
}

impl Stamps {
    fn clear(&mut self) {
        if self.next == 0 || self.next > u32::MAX / 2 {
            (self.places, self.next) = (Default::default(), 1);
        }
        self.first = self.next;
    }

    #[inline]
    fn push(&mut self, literal: Literal) {
        let places = &mut self.places[usize::from(literal.is_atom())];
        if literal.code() >= places.len() {
            places.resize(literal.code() * 5 / 4 + 64, 0);
        }
        places[literal.code()] = self.next;
        self.next += 1;
    }

    #[inline]
    fn place(&self, literal: Literal) -> Option<Place> {
        self.places[usize::from(literal.is_atom())].get(literal.code())?.checked_sub(self.first)
    }
}

/// A context at work, with all that its rules need.
pub struct Visit<'a> {
    pub kb: &'a Kb,
    pub index: &'a Index,
    pub names: &'a Names,
    pub atoms: &'a mut Atoms,
    pub stamps: &'a mut Stamps,
    /// How often each choice has been taken back without proof.
    pub setbacks: &'a mut FxHashMap<Literal, u32>,
    /// Whether an individual steers round every choice that makes two of its named neighbours one.
    pub avoids_equalities: bool,
    pub context: &'a mut Context,
}

impl<'a> Visit<'a> {
    pub fn stamp_label(&mut self) {
        self.stamps.clear();
        self.context.label.iter().for_each(|entry| self.stamps.push(entry.item.literal()));
    }

    #[inline]
    pub fn at(&self, place: Place) -> Entry {
        self.context.label[place as usize]
    }

    #[inline]
    pub fn has(&self, literal: impl Into<Literal>) -> bool {
        self.stamps.place(literal.into()).is_some()
    }

    #[inline]
    pub fn find(&self, literal: impl Into<Literal>) -> Option<Entry> {
        self.stamps.place(literal.into()).map(|place| self.at(place))
    }

    /// Whether the label has the literal, and has it told if the item is.
    #[inline]
    pub fn covers(&self, item: Item) -> bool {
        self.find(item.literal()).is_some_and(|entry| entry.item.is_told() || !item.is_told())
    }

    #[inline]
    pub fn add(&mut self, item: Item, reason: Reason) {
        let adds = |old: Entry| item.is_told() && !old.item.is_told() || reason.is_better_than(old.reason);
        if self.find(item.literal()).is_none_or(adds) {
            self.context.inbox.push(Entry { item, reason });
        }
    }

    #[inline]
    pub fn join(&mut self, one: Reason, other: Reason) -> Reason {
        self.context.dependencies.join(one, other)
    }

    /// The parts of a conjunction, which are the negated parts of its negation.
    pub fn parts(&self, junction: Term) -> &'a [Term] {
        if let Shape::And(parts) = self.kb.terms.shape(junction) { parts } else { &[] }
    }

    /// Applies the rules until the inbox is empty.
    pub fn close(&mut self) -> Flow {
        while !self.context.inbox.is_empty() {
            while let Some(entry) = self.context.inbox.pop() {
                self.enter(entry)?;
            }
            self.conjoin();
            self.propagate_disjunctions()?;
        }
        Ok(())
    }

    #[inline]
    fn enter(&mut self, entry: Entry) -> Flow {
        let literal = entry.item.literal();
        if let Some(place) = self.stamps.place(literal) {
            let old = &mut self.context.label[place as usize];
            if entry.reason.is_better_than(old.reason) {
                old.reason = entry.reason;
            }
            if entry.item.is_told() && !old.item.is_told() {
                old.item = entry.item;
                self.context.agenda.has_new_restrictions |= literal.is_atom();
                return literal.term().map_or(Ok(()), |term| self.take_apart(term, place));
            }
            return Ok(());
        }
        if let Some(opposite) = self.find(!literal) {
            // It may have come from another context, which will not send it again.
            self.context.inbox.push(entry);
            return Err(Clash(self.join(entry.reason, opposite.reason)));
        }
        let place = self.context.label.len() as Place;
        self.stamps.push(literal);
        self.context.label.push(entry);
        let Some(term) = literal.term() else {
            self.note_atom(literal, place);
            return Ok(());
        };
        self.fire(term, place, entry.reason);
        match self.kb.terms.shape(term) {
            Shape::Name(_) => Ok(()),
            &Shape::Nominal(RootName::Individual(name)) if !term.is_negative() => self.identify(name, place),
            _ if entry.item.is_told() => self.take_apart(term, place),
            _ => Ok(()),
        }
    }

    #[inline]
    fn fire(&mut self, term: Term, source: Place, reason: Reason) {
        let index = self.index;
        for &trigger in index.triggers.get(term) {
            match trigger {
                Trigger::Conjoin(conjunction) => self.context.agenda.conjunctions.push(conjunction),
                Trigger::Push(role, goal) => {
                    self.context.agenda.pushes.push(Push { role, item: Item::composed(goal), source })
                }
                Trigger::Add(item) if !item.is_told() => self.add(item, reason),
                // Inclusions are about objects.
                Trigger::Add(_) | Trigger::Cut(_) if self.context.kind == Kind::Value => {}
                Trigger::Add(item) => self.add(item, reason),
                Trigger::Cut(goal) => self.context.agenda.cuts.push((goal, source)),
            }
        }
    }

    fn take_apart(&mut self, term: Term, place: Place) -> Flow {
        let (kb, survey, reason) = (self.kb, &self.index.survey, self.at(place).reason);
        let is_value = self.context.kind == Kind::Value;
        let can_make = |step: Step| {
            kb.terms.conjoined_roles(step).is_some_and(|roles| roles.iter().all(|&role| survey.is_asked_for(role)))
        };
        let is_simple = |step: Step| followed(step).is_some_and(|role| kb.roles.is_simple(role));
        match (kb.terms.shape(term), term.is_negative(), is_value) {
            (Shape::Top | Shape::Object, ..) | (Shape::Holds(_), _, true) => {}
            (
                Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. } | Shape::Nominal(RootName::Individual(_)),
                _,
                false,
            ) => {}
            (Shape::And(parts), false, _) => parts.iter().for_each(|&part| self.add(Item::told(part), reason)),
            (Shape::And(_), true, _) => self.context.agenda.disjunctions.push(place),
            (Shape::Onward(..), false, _) => self.unfold(term, reason),
            (&Shape::Some(step, filler) | &Shape::Direct(step, filler), true, false) if followed(step).is_some() => {
                let edges = followed(step).filter(|&role| survey.has_edges(role));
                self.context.agenda.pushes.extend(edges.map(|role| Push {
                    role,
                    item: Item::told(!filler),
                    source: place,
                }));
                if followed(step).is_some_and(|role| survey.has_paths(role)) {
                    self.unfold(term, reason);
                }
            }
            (&Shape::Some(step, _) | &Shape::AtLeast(_, step, _), false, false) if can_make(step) => {
                self.restrict(place)
            }
            (&Shape::AtLeast(_, step, _), true, false) if is_simple(step) => self.restrict(place),
            (&Shape::Loop(pairs), false, false) if can_make(kb.terms.step(pairs, Sort::Object)) => self.restrict(place),
            (Shape::Loop(_), true, false) if self.index.is_exact(kb, !term) => {}
            _ => _ = self.context.agenda.obstacles[0].get_or_insert(reason),
        }
        Ok(())
    }

    fn unfold(&mut self, term: Term, reason: Reason) {
        self.kb.unfolding(term).iter().for_each(|&part| self.add(Item::told(part), reason));
    }

    fn restrict(&mut self, place: Place) {
        self.context.agenda.restrictions.push(place);
        self.context.agenda.has_new_restrictions = true;
    }

    fn note_atom(&mut self, literal: Literal, place: Place) {
        if let Some((Atom::Has(Slot::Parent, _) | Atom::Edge(_), true)) = self.atoms.atom(literal) {
            self.context.agenda.upward.push(place);
        }
        self.restrict(place);
    }

    /// The element is the individual.
    fn identify(&mut self, name: IndividualName, place: Place) -> Flow {
        let reason = self.at(place).reason;
        let names = self.context.agenda.upward.iter().map(|&other| self.at(other));
        let is_unique = |entry: &Entry| {
            individual(self.kb, entry.item.literal()).is_some_and(|other| self.kb.abox.is_unique(other))
        };
        if let Some(other) = names.filter(|_| self.kb.abox.is_unique(name)).find(is_unique) {
            return Err(Clash(self.join(reason, other.reason)));
        }
        self.context.agenda.upward.push(place);
        match self.context.kind {
            Kind::Object => self.context.agenda.is_alias = true,
            Kind::Individual(own) if own == self.names.representative(name) => {}
            Kind::Individual(own) => {
                self.context.agenda.has_new_restrictions = true;
                self.context.agenda.follows_twin |= self.names.representative(name) < own;
            }
            Kind::Value | Kind::Probe => _ = self.context.agenda.obstacles[0].get_or_insert(reason),
        }
        Ok(())
    }

    fn conjoin(&mut self) {
        let mut at = 0;
        while let Some(&conjunction) = self.context.agenda.conjunctions.get(at) {
            let parts = self.parts(conjunction);
            if !parts.iter().all(|&part| self.has(part)) {
                at += 1;
                continue;
            }
            self.context.agenda.conjunctions.swap_remove(at);
            if self.find(conjunction).is_none_or(|known| !known.reason.is_proof()) {
                let reason = self.reason_for(parts, Reason::AXIOMS);
                self.add(Item::composed(conjunction), reason);
            }
        }
    }

    /// Joins the reasons of those terms that the label has.
    fn reason_for(&mut self, terms: &[Term], first: Reason) -> Reason {
        terms.iter().fold(first, |all, &term| self.find(term).map_or(all, |entry| self.join(all, entry.reason)))
    }

    fn propagate_disjunctions(&mut self) -> Flow {
        let mut at = 0;
        while let Some(&place) = self.context.agenda.disjunctions.get(at) {
            let disjunction = self.at(place);
            let denials = disjunction.item.literal().term().map_or(&[][..], |term| self.parts(term));
            let mut possible = denials.iter().filter(|&&denial| !self.has(denial));
            if let Some(present) = self.present_disjunct(denials) {
                self.add(Item::told(present.item.literal()), present.reason);
            } else if let (last, None) = (possible.next(), possible.next()) {
                let reason = self.reason_for(denials, disjunction.reason);
                self.add(Item::told(!*last.ok_or(Clash(reason))?), reason);
            } else {
                at += 1;
                continue;
            }
            self.context.agenda.disjunctions.swap_remove(at);
        }
        Ok(())
    }

    /// A told one if there is one. An enumeration can be far longer than the label.
    fn present_disjunct(&self, denials: &[Term]) -> Option<Entry> {
        let label = &self.context.label;
        let is_composed = |entry: &Entry| !entry.item.is_told();
        if denials.len() < label.len() * 8 {
            return denials.iter().filter_map(|&denial| self.find(!denial)).min_by_key(is_composed);
        }
        let is_part =
            |entry: &Entry| entry.item.literal().term().is_some_and(|term| denials.binary_search(&!term).is_ok());
        label.iter().copied().filter(is_part).min_by_key(is_composed)
    }
}

/// The individual, if the literal says that the element is one.
pub fn individual(kb: &Kb, literal: Literal) -> Option<IndividualName> {
    match *kb.terms.shape(literal.term().filter(|term| !term.is_negative())?) {
        Shape::Nominal(RootName::Individual(name)) => Some(name),
        _ => None,
    }
}
