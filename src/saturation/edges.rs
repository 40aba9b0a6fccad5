//! What an edge means at its own end: domains, conditions on pairs, and neighbours that need no context.

use smallvec::SmallVec;

use super::context::{Clash, Entry, Flow, Kind, Link, Neighbour};
use super::counting::enforce_bounds;
use super::dependencies::Reason;
use super::index::Index;
use super::label::{Visit, individual};
use super::literals::{Atom, Item, Slot};
use super::names::nominal;
use super::neighbours::{Neighbourhood, block, is_along};
use crate::kb::{Kb, RoleId, Shape, Term};
use crate::limits::deep;
use crate::model::arithmetic::settle;
use crate::syntax::ast::Sort;

/// Makes a link for each neighbour. One that has not changed keeps its target.
pub fn arrange(visit: &mut Visit) -> Flow {
    let agenda = &mut visit.context.agenda;
    (agenda.has_new_restrictions, agenda.obstacles[1]) = (false, None);
    agenda.proposals.clear();
    let around = Neighbourhood::new(visit)?;
    avoid_equalities(visit, &around.neighbours)?;
    enforce_bounds(visit, &around)?;
    check_identities(visit, &around.neighbours);
    let mut old = std::mem::take(&mut visit.context.links).into_iter().peekable();
    let mut neighbours = around.neighbours;
    keep_named_fillers_apart(visit, &mut neighbours);
    neighbours.extend(twins(visit));
    neighbours.sort_unstable_by_key(Neighbour::slot);
    visit.context.links.reserve_exact(neighbours.len());
    for neighbour in neighbours {
        while old.next_if(|link| link.neighbour.slot() < neighbour.slot()).is_some() {}
        let before = old.next_if(|link| link.neighbour.slot() == neighbour.slot());
        let link = match before {
            Some(link) if link.pushes_sent.is_some() && is_unchanged(&link.neighbour, &neighbour) => link,
            _ => new_link(visit, neighbour, before.and_then(|link| link.target)),
        };
        visit.context.links.push(link);
        check_edge(visit, visit.context.links.len() - 1)?;
    }
    Ok(())
}

/// Two individuals that are made one exchange their labels, and that upsets all their neighbours. A model in which they
/// differ is cheaper, and refutes more.
fn avoid_equalities(visit: &mut Visit, neighbours: &[Neighbour]) -> Flow {
    if !visit.avoids_equalities || !matches!(visit.context.kind, Kind::Individual(_)) {
        return Ok(());
    }
    for neighbour in neighbours {
        let Some(own) = neighbour.individual else { continue };
        let is_other = |name| {
            visit.names.representative(name) != own && !(visit.kb.abox.is_unique(name) && visit.kb.abox.is_unique(own))
        };
        let second =
            neighbour.given.iter().find(|entry| individual(visit.kb, entry.item.literal()).is_some_and(is_other));
        if let Some(second) = second.filter(|second| !(second.reason.is_lasting() && neighbour.reason.is_lasting())) {
            return Err(Clash(visit.context.dependencies.join_all([
                neighbour.reason,
                second.reason,
                Reason::UNPROVED,
            ])));
        }
    }
    Ok(())
}

/// Two individuals may turn out to be one, unless they are told not to.
fn keep_named_fillers_apart(visit: &mut Visit, neighbours: &mut [Neighbour]) {
    if visit.context.split.is_empty() && neighbours.iter().all(|neighbour| neighbour.individual.is_none()) {
        return;
    }
    let mut copies: Vec<(Term, usize)> = Vec::new();
    for (at, neighbour) in neighbours.iter().enumerate().filter(|(_, neighbour)| neighbour.individual.is_some()) {
        copies.extend(
            neighbour
                .slots
                .iter()
                .filter_map(|slot| if let &Slot::Filler(term, _) = slot { Some((term, at)) } else { None }),
        );
    }
    copies.sort_unstable();
    for fillers in copies.chunk_by(|one, other| one.0 == other.0) {
        for (&(_, one), &(_, other)) in fillers.iter().flat_map(|one| fillers.iter().map(move |other| (one, other))) {
            let Some(name) = neighbours[other].individual.filter(|_| one != other) else { continue };
            let entry = Entry { item: Item::told(!nominal(visit.kb, name)), reason: neighbours[other].reason };
            neighbours[one].given.push(entry);
        }
    }
}

/// The other individuals that this one is. They ask each other for their whole labels, so either can stand for both.
fn twins(visit: &Visit) -> Vec<Neighbour> {
    let Kind::Individual(own) = visit.context.kind else { return Vec::new() };
    let twin = |entry: Entry| {
        let name = visit.names.representative(individual(visit.kb, entry.item.literal())?);
        let slot = Slot::Twin(entry.item.literal().term()?);
        (name != own)
            .then(|| Neighbour { individual: Some(name), ..Neighbour::new(slot, Default::default(), entry.reason) })
    };
    visit.context.agenda.upward.iter().filter_map(|&place| twin(visit.at(place))).collect()
}

fn is_unchanged(old: &Neighbour, new: &Neighbour) -> bool {
    let items = |entry: &Entry| entry.item;
    (&old.slots, &old.roles, old.count, old.sort) == (&new.slots, &new.roles, new.count, new.sort)
        && old.given.iter().map(items).eq(new.given.iter().map(items))
}

pub fn role_bit(role: RoleId) -> u64 {
    1 << ((role.index() as u32).wrapping_mul(0x9e37_79b9) >> 26)
}

fn new_link(visit: &mut Visit, neighbour: Neighbour, target: Option<u32>) -> Link {
    let (kb, index) = (visit.kb, visit.index);
    let back: SmallVec<[RoleId; 2]> = neighbour.roles.iter().map(|role| role.inverse()).collect();
    ranges(kb, index, &back).for_each(|domain| visit.add(domain, neighbour.reason));
    let filter = |roles: &[RoleId]| {
        roles.iter().flat_map(|&role| kb.roles.at_or_above(role)).fold(0, |bits, role| bits | role_bit(role))
    };
    let filters = [filter(&neighbour.roles), filter(&back)];
    let target = target.filter(|_| neighbour.slot() > Slot::Itself && neighbour.sort != Sort::Both);
    Link {
        neighbour,
        filters,
        target,
        sources: SmallVec::new(),
        pushes_sent: None,
        read: (u32::MAX, 0),
        has_offers: false,
    }
}

/// What every neighbour along the roles gets.
pub fn ranges<'a>(kb: &'a Kb, index: &'a Index, roles: &'a [RoleId]) -> impl Iterator<Item = Item> {
    let roles = if index.by_role.is_empty() { &[] } else { roles };
    let above = roles.iter().flat_map(|&role| kb.roles.at_or_above(role));
    above.filter_map(|role| index.by_role.get(&role)).flatten().copied()
}

/// Two neighbours can be one element without knowing it, if the parent is an individual. That breaks no universal
/// restriction and no bound, but fillers that must differ may not. Nor can an element be its own parent.
fn check_identities(visit: &mut Visit, neighbours: &[Neighbour]) {
    let Some(parent) = neighbours.iter().find(|neighbour| neighbour.slot() == Slot::Parent) else { return };
    let shares_demand = |other: &&Neighbour| {
        other.slots.iter().any(|slot| {
            parent
                .slots
                .iter()
                .any(|own| matches!((own, slot), (Slot::Filler(a, i), Slot::Filler(b, j)) if a == b && i != j))
        })
    };
    let twin = neighbours.iter().filter(|other| other.individual.is_some()).find(shares_demand);
    if let Some(twin) = twin.or(parent.slots.contains(&Slot::Itself).then_some(parent)) {
        let reason = visit.join(parent.reason, twin.reason);
        block(visit, reason);
    }
}

fn check_edge(visit: &mut Visit, position: usize) -> Flow {
    let (kb, survey) = (visit.kb, &visit.index.survey);
    let neighbour = &visit.context.links[position].neighbour;
    let (reason, slot, sort) = (neighbour.reason, neighbour.slot(), neighbour.sort);
    let fits = |role| [sort, Sort::Both].contains(&kb.sort_of(role));
    let is_sorted = sort == Sort::Both || neighbour.roles.iter().all(|&role| kb.roles.at_or_above(role).all(fits));
    // An inverse starts at an object, and so ends at one.
    let starts_right = |role: RoleId| kb.sort_of(role.inverse()) != Sort::Value;
    let is_sorted = is_sorted && neighbour.roles.iter().all(|&role| kb.roles.at_or_above(role).all(starts_right));
    let is_copy = |slot: &Slot| matches!(slot, &Slot::Filler(term, _) if visit.context.split.contains(&term));
    let mut is_covered = is_sorted && !(sort == Sort::Value && neighbour.slots.iter().any(is_copy));
    if slot != Slot::Parent && neighbour.roles.iter().any(|&role| survey.is_conditioned(kb, role)) {
        // Elsewhere the pair may have further roles than this edge shows.
        let is_anonymous = !matches!(visit.context.kind, Kind::Individual(_));
        is_covered &= sort == Sort::Object && !(is_anonymous && neighbour.individual.is_some());
        let back: SmallVec<[RoleId; 2]> = neighbour.roles.iter().map(|role| role.inverse()).collect();
        for roles in [&neighbour.roles[..], &back] {
            for &(_, condition) in kb.roles.conditions.iter().filter(|&&(role, _)| is_along(&kb.roles, roles, role)) {
                if condition == Term::BOTTOM {
                    return Err(Clash(reason));
                }
                is_covered &= holds_of_edge(kb, condition, roles, slot == Slot::Itself) == Some(true);
            }
        }
    }
    if !is_covered {
        block(visit, reason);
    }
    if sort == Sort::Both {
        let item = visit.atoms.at(slot, Item::told(Term::OBJECT));
        visit.context.agenda.proposals.push(Entry { item, reason });
    }
    Ok(())
}

fn holds_of_edge(kb: &Kb, pairs: Term, roles: &[RoleId], is_loop: bool) -> Option<bool> {
    let truth = match kb.terms.shape(pairs) {
        Shape::Top => true,
        Shape::Same => is_loop,
        &Shape::Edge(role) if is_along(&kb.roles, roles, role) => true,
        &Shape::Edge(role) if kb.roles.is_simple(role) => false,
        Shape::And(parts) => deep(|| settle(parts.iter().map(|&part| holds_of_edge(kb, part, roles, is_loop)), false))?,
        _ => return None,
    };
    Some(truth != pairs.is_negative())
}

/// Hands the element itself and its parent what they get as its neighbours. The parent reads the pushes by itself.
pub fn serve_fixed_neighbours(visit: &mut Visit) {
    let (kb, index) = (visit.kb, visit.index);
    for position in 0..visit.context.links.len().min(2) {
        let link = &mut visit.context.links[position];
        let slot = link.neighbour.slot();
        let pushes = visit.context.agenda.pushes.len();
        if slot > Slot::Itself || link.pushes_sent == Some(pushes as u32) {
            continue;
        }
        let (first, filter) = (link.pushes_sent.replace(pushes as u32), link.filters[0]);
        let Neighbour { roles, given, reason, .. } = link.neighbour.clone();
        let mut entries: Vec<Entry> = Vec::new();
        if first.is_none() {
            entries.extend(given.into_iter().filter(|entry| !entry.item.literal().is_atom()));
        }
        if slot == Slot::Parent {
            entries.iter_mut().for_each(|entry| entry.item = visit.atoms.at(slot, entry.item));
            let edges = roles.iter().map(|&role| Item::told(visit.atoms.literal(Atom::Edge(role))));
            entries.extend(edges.map(|item| Entry { item, reason: Reason::AXIOMS }));
        } else {
            let loops =
                index.survey.loops.iter().filter(|&&(role, _)| first.is_none() && is_along(&kb.roles, &roles, role));
            entries.extend(loops.map(|&(_, term)| Entry { item: Item::composed(term), reason: Reason::AXIOMS }));
            let pushes = visit.context.agenda.pushes[first.unwrap_or(0) as usize..].iter();
            let arriving =
                pushes.filter(|push| filter & role_bit(push.role) != 0 && is_along(&kb.roles, &roles, push.role));
            entries.extend(arriving.map(|push| Entry { item: push.item, reason: visit.at(push.source).reason }));
        }
        for entry in entries {
            if !visit.covers(entry.item) {
                let reason = visit.join(reason, entry.reason);
                visit.add(entry.item, reason);
            }
        }
    }
}
