//! Works out from a label which neighbours the element has, and which of them are one and the same.

use smallvec::{SmallVec, smallvec};

use super::context::{Clash, Entry, Flow, Kind, Neighbour, Roles};
use super::dependencies::Reason;
use super::label::{Visit, individual};
use super::literals::{Atom, Item, Slot};
use crate::kb::{RoleBox, RoleId, Shape, Term};
use crate::plan::tuning::MOST_SPLIT_FILLERS;
use crate::syntax::ast::Sort;

/// At most so many neighbours along the role have the filler.
pub struct Bound {
    pub most: u64,
    pub role: RoleId,
    pub filler: Term,
    pub reason: Reason,
}

#[derive(Default)]
pub struct Neighbourhood {
    pub neighbours: Vec<Neighbour>,
    pub bounds: Vec<Bound>,
    /// The pairs that an atom says differ.
    apart: Vec<(Slot, Slot, Reason)>,
}

pub fn is_along(hierarchy: &RoleBox, roles: &[RoleId], role: RoleId) -> bool {
    roles.iter().any(|&own| hierarchy.implies(own, role))
}

pub fn block(visit: &mut Visit, reason: Reason) {
    visit.context.agenda.obstacles[1].get_or_insert(reason);
}

impl Neighbourhood {
    pub fn new(visit: &mut Visit) -> Flow<Neighbourhood> {
        let mut found = Neighbourhood::default();
        let restrictions = visit.context.agenda.restrictions.iter().map(|&place| visit.at(place));
        let (atoms, terms): (SmallVec<[Entry; 16]>, SmallVec<[Entry; 16]>) =
            restrictions.partition(|entry| entry.item.literal().is_atom());
        for entry in &atoms {
            if let Some((Atom::Has(Slot::Filler(term, _), _), _)) = visit.atoms.atom(entry.item.literal()) {
                let is_new =
                    matches!(visit.kb.terms.shape(term), Shape::AtLeast(..)) && !visit.context.split.contains(&term);
                visit.context.split.extend(is_new.then_some(term));
            }
        }
        found.neighbours.reserve(terms.len());
        for entry in terms {
            entry.item.literal().term().map_or(Ok(()), |term| found.add_restriction(visit, term, entry.reason))?;
        }
        found.drop_redundant(visit);
        let mut same = Vec::new();
        // The parent must be there before anything is said about it.
        for is_edge in [true, false] {
            atoms.iter().for_each(|&entry| found.add_atom(visit, entry, is_edge, &mut same));
        }
        found.neighbours.iter_mut().for_each(|neighbour| note_individual(visit, neighbour));
        found.recognise_itself(visit);
        for (one, other, reason) in same {
            if let (Some(one), Some(other)) = (found.position(one), found.position(other)) {
                found.merge(visit, one, other, reason)?;
            }
        }
        found.merge_by_attributes_and_names(visit)?;
        while let Some((one, other, reason)) = found.namesakes(visit) {
            found.merge(visit, one, other, reason)?;
            found.merge_by_attributes_and_names(visit)?;
        }
        Ok(found)
    }

    fn position(&self, slot: Slot) -> Option<usize> {
        self.neighbours.iter().position(|neighbour| neighbour.slots.contains(&slot))
    }

    /// The parent, the element itself or the subject, which gains the roles.
    fn fixed(&mut self, visit: &mut Visit, slot: Slot, roles: Roles, reason: Reason) {
        match self.position(slot).map(|at| &mut self.neighbours[at]) {
            Some(known) => {
                known.roles.extend(roles);
                known.reason = visit.join(known.reason, reason);
            }
            None => self.neighbours.push(Neighbour::new(slot, roles, reason)),
        }
    }

    fn add_restriction(&mut self, visit: &mut Visit, term: Term, reason: Reason) -> Flow {
        let kb = visit.kb;
        let (count, step, filler) = match *kb.terms.shape(term) {
            Shape::Some(step, filler) => (Some(1), step, filler),
            Shape::AtLeast(ref count, step, filler) => (u32::try_from(count).ok(), step, filler),
            Shape::Loop(pairs) => {
                let roles = kb.terms.conjoined_roles(kb.terms.step(pairs, Sort::Object)).unwrap_or_default();
                self.fixed(
                    visit,
                    Slot::Itself,
                    roles.iter().flat_map(|&role| [role, role.inverse()]).collect(),
                    reason,
                );
                return Ok(());
            }
            _ => unreachable!("no other term is a restriction"),
        };
        let (Some(count), Some(roles)) = (count, kb.terms.conjoined_roles(step)) else {
            block(visit, reason);
            return Ok(());
        };
        if term.is_negative() {
            self.bounds.push(Bound { most: u64::from(count) - 1, role: roles[0], filler, reason });
            return Ok(());
        }
        if count > 1 && roles.iter().any(|&role| !kb.roles.functional_supers(role).is_empty()) {
            return Err(Clash(reason));
        }
        let is_split = count > 1 && (visit.context.split.contains(&term) || individual(kb, filler.into()).is_some());
        if is_split && count > MOST_SPLIT_FILLERS {
            block(visit, reason);
            return Ok(());
        }
        let (copies, count) = if is_split { (count, 1) } else { (1, count) };
        self.neighbours.extend((0..copies).map(|copy| Neighbour {
            given: smallvec![Entry { item: Item::told(filler), reason: Reason::AXIOMS }],
            count,
            sort: step.sort,
            ..Neighbour::new(Slot::Filler(term, copy), roles.clone(), reason)
        }));
        Ok(())
    }

    /// Beside bounds, a restriction that another one implies would only have to be merged with it.
    fn drop_redundant(&mut self, visit: &Visit) {
        if self.bounds.is_empty() {
            return;
        }
        let kb = visit.kb;
        let demand = |neighbour: &Neighbour| match neighbour.slot() {
            Slot::Filler(term, _) => match *kb.terms.shape(term) {
                Shape::Some(step, filler) => Some((term, 1, step, filler)),
                Shape::AtLeast(ref count, step, filler) => Some((term, u32::try_from(count).ok()?, step, filler)),
                _ => None,
            },
            Slot::Parent | Slot::Itself | Slot::Subject | Slot::Twin(_) => None,
        };
        let mut demands: Vec<_> = self.neighbours.iter().filter_map(demand).collect();
        demands.dedup();
        let mut at = 0;
        while let Some(&(term, count, step, filler)) = demands.get(at) {
            let is_implied = demands.iter().any(|&(other, enough, by, with)| {
                other != term
                    && enough >= count
                    && (filler == Term::TOP || filler == with)
                    && by.sort == step.sort
                    && by.plain.zip(step.plain).is_some_and(|(by, role)| kb.roles.implies(by, role))
            });
            if is_implied {
                self.neighbours.retain(|neighbour| !matches!(neighbour.slot(), Slot::Filler(own, _) if own == term));
                demands.remove(at);
            } else {
                at += 1;
            }
        }
    }

    fn add_atom(&mut self, visit: &mut Visit, entry: Entry, is_edge: bool, same: &mut Vec<(Slot, Slot, Reason)>) {
        match (visit.atoms.atom(entry.item.literal()), is_edge) {
            (Some((Atom::Edge(role), true)), true) => self.fixed(visit, Slot::Parent, smallvec![role], entry.reason),
            (Some((Atom::Has(Slot::Subject, _), _)), true) => {
                self.fixed(visit, Slot::Subject, Roles::new(), Reason::AXIOMS)
            }
            (Some((Atom::Same(one, other), true)), false) => same.push((one, other, entry.reason)),
            (Some((Atom::Same(one, other), false)), false) => self.apart.push((one, other, entry.reason)),
            (Some((Atom::Has(slot, inner), _)), false) => {
                let Some(neighbour) = self.position(slot).map(|at| &mut self.neighbours[at]) else { return };
                neighbour.given.push(Entry { item: Item::new(inner, entry.item.is_told()), reason: entry.reason });
                if let Some((Atom::Edge(back), true)) = visit.atoms.atom(inner)
                    && !neighbour.roles.contains(&back.inverse())
                {
                    neighbour.roles.push(back.inverse());
                    neighbour.reason = visit.join(neighbour.reason, entry.reason);
                }
                if inner.term().is_some_and(|term| term.positive() == Term::OBJECT) && neighbour.sort == Sort::Both {
                    neighbour.sort = if inner.is_negative() { Sort::Value } else { Sort::Object };
                    neighbour.reason = visit.join(neighbour.reason, entry.reason);
                }
            }
            _ => {}
        }
    }

    /// Why the two cannot be merged, if that is known.
    pub fn difference(&self, one: &Neighbour, other: &Neighbour) -> Option<Reason> {
        let are_copies = |own: &Slot| {
            other.slots.iter().any(|slot| matches!((own, slot), (Slot::Filler(a, _), Slot::Filler(b, _)) if a == b))
        };
        let separates = |&&(a, b, _): &&(Slot, Slot, Reason)| {
            one.slots.contains(&a) && other.slots.contains(&b) || one.slots.contains(&b) && other.slots.contains(&a)
        };
        match one.slots.iter().any(are_copies) {
            true => Some(Reason::AXIOMS),
            false => self.apart.iter().find(separates).map(|&(.., reason)| reason),
        }
    }

    /// The later of the two leaves the list, and the last one takes its place.
    fn merge(&mut self, visit: &mut Visit, one: usize, other: usize, because: Reason) -> Flow {
        if one == other {
            return Ok(());
        }
        let difference = self.difference(&self.neighbours[one], &self.neighbours[other]);
        let merged = self.neighbours.swap_remove(one.max(other));
        let kept = &mut self.neighbours[one.min(other)];
        kept.reason = visit.context.dependencies.join_all([kept.reason, merged.reason, because]);
        if let Some(difference) = difference {
            return Err(Clash(visit.join(kept.reason, difference)));
        }
        kept.sort = match (kept.sort, merged.sort) {
            (Sort::Both, sort) | (sort, Sort::Both) => sort,
            (own, sort) if own == sort => sort,
            _ => return Err(Clash(kept.reason)),
        };
        if kept.count > 1 || merged.count > 1 {
            block(visit, kept.reason);
        }
        kept.individual = kept.individual.or(merged.individual);
        kept.slots.extend(merged.slots);
        kept.slots.sort_unstable();
        kept.roles.extend(merged.roles);
        kept.roles.sort_unstable();
        kept.roles.dedup();
        kept.given.extend(merged.given);
        Ok(())
    }

    /// A neighbour that has a second name, the one that goes by that name, and why the first has it.
    fn namesakes(&self, visit: &Visit) -> Option<(usize, usize, Reason)> {
        self.neighbours.iter().enumerate().find_map(|(one, neighbour)| {
            let own = neighbour.individual?;
            neighbour.given.iter().find_map(|entry| {
                let name = visit.names.representative(individual(visit.kb, entry.item.literal())?);
                (name != own).then_some(())?;
                Some((one, self.neighbours.iter().position(|other| other.individual == Some(name))?, entry.reason))
            })
        })
    }

    /// An individual may be among its own neighbours.
    fn recognise_itself(&mut self, visit: &mut Visit) {
        if let Kind::Individual(own) = visit.context.kind {
            let is_own = |neighbour: &Neighbour| neighbour.individual == Some(own);
            if self.neighbours.iter().any(is_own) {
                self.fixed(visit, Slot::Itself, Roles::new(), Reason::AXIOMS);
            }
            self.position(Slot::Itself).into_iter().for_each(|at| self.neighbours[at].individual = Some(own));
        }
    }

    fn merge_by_attributes_and_names(&mut self, visit: &mut Visit) -> Flow {
        let hierarchy = &visit.kb.roles;
        loop {
            // A neighbour has a key for each attribute that leads to it, and one if it is an individual.
            let mut keys: SmallVec<[((bool, usize), usize); 8]> = SmallVec::new();
            for (at, neighbour) in self.neighbours.iter_mut().enumerate() {
                if neighbour.slots.contains(&Slot::Itself) {
                    neighbour.roles = neighbour.roles.iter().flat_map(|&role| [role, role.inverse()]).collect();
                    neighbour.roles.sort_unstable();
                    neighbour.roles.dedup();
                }
                let attributes = neighbour.roles.iter().flat_map(|&role| hierarchy.functional_supers(role));
                keys.extend(attributes.map(|attribute| ((false, attribute.index()), at)));
                keys.extend(neighbour.individual.map(|name| ((true, name.0 as usize), at)));
            }
            keys.sort_unstable();
            keys.dedup();
            let pairs = keys.windows(2).filter(|pair| pair[0].0 == pair[1].0);
            let slots = |pair: &[(_, usize)]| [0, 1].map(|side| self.neighbours[pair[side].1].slot());
            let pairs: SmallVec<[[Slot; 2]; 4]> = pairs.map(slots).collect();
            if pairs.is_empty() {
                return Ok(());
            }
            for pair in pairs {
                if let [Some(one), Some(other)] = pair.map(|slot| self.position(slot)) {
                    self.merge(visit, one, other, Reason::AXIOMS)?;
                }
            }
        }
    }
}

fn note_individual(visit: &mut Visit, neighbour: &mut Neighbour) {
    let named = |entry: &Entry| Some((individual(visit.kb, entry.item.literal())?, entry.reason));
    if let Some((name, reason)) = neighbour.given.iter().find_map(named).filter(|_| neighbour.sort == Sort::Object) {
        neighbour.individual = Some(visit.names.representative(name));
        neighbour.reason = visit.join(neighbour.reason, reason);
    }
}
