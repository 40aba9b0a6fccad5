//! Upper bounds on the number of neighbours: the choose rule, and merging.
//!
//! A neighbour counts unless it is told not to have the filler, so no neighbour is missed whatever the filler is.

use super::context::{Clash, Entry, Flow, Neighbour};
use super::dependencies::Reason;
use super::label::Visit;
use super::literals::{Atom, Item, Slot};
use super::neighbours::{Bound, Neighbourhood, block, is_along};
use crate::kb::Term;

/// Adds what the bounds imply, and proposes a choice for those that need one.
pub fn enforce_bounds(visit: &mut Visit, around: &Neighbourhood) -> Flow {
    let hierarchy = &visit.kb.roles;
    let others = || around.neighbours.iter().filter(|neighbour| neighbour.slots[..] != [Slot::Parent]);
    let attributes = others().flat_map(|other| &other.roles).flat_map(|&role| hierarchy.functional_supers(role));
    let is_used = |role: &_| others().any(|other| is_along(hierarchy, &other.roles, *role));
    let counted = &mut visit.context.agenda.counted;
    for role in around.bounds.iter().map(|bound| bound.role).filter(is_used).chain(attributes.copied()) {
        if !counted.contains(&role) {
            counted.push(role);
        }
    }
    around.bounds.iter().try_for_each(|bound| enforce(visit, around, bound))
}

fn enforce(visit: &mut Visit, around: &Neighbourhood, bound: &Bound) -> Flow {
    let counts = |neighbour: &&Neighbour| {
        is_along(&visit.kb.roles, &neighbour.roles, bound.role)
            && known(visit, neighbour, !bound.filler).is_none_or(|entry| !entry.item.is_told())
    };
    let counted: Vec<&Neighbour> = around.neighbours.iter().filter(counts).collect();
    if counted.iter().map(|neighbour| u64::from(neighbour.count)).sum::<u64>() <= bound.most {
        return Ok(());
    }
    let mut reasons = Vec::new();
    for &neighbour in &counted {
        let has_filler = known(visit, neighbour, bound.filler).map(|entry| entry.reason);
        let reason =
            visit.context.dependencies.join_all([bound.reason, neighbour.reason].into_iter().chain(has_filler));
        if has_filler.is_some() && u64::from(neighbour.count) > bound.most {
            return Err(Clash(reason));
        }
        reasons.push((reason, has_filler.is_some()));
    }
    if let Some(Slot::Filler(term, _)) = counted.iter().find(|neighbour| neighbour.count > 1).map(|many| many.slot()) {
        if !visit.context.split.contains(&term) {
            visit.context.split.push(term);
            visit.context.agenda.has_new_restrictions = true;
        }
        return Ok(());
    }
    let mut is_decided = true;
    for (neighbour, &(motive, _)) in counted.iter().zip(&reasons).filter(|(_, (_, has_filler))| !has_filler) {
        is_decided = false;
        let escapes = Item::told(!bound.filler);
        let item =
            if neighbour.slots.contains(&Slot::Itself) { escapes } else { visit.atoms.at(neighbour.slot(), escapes) };
        visit.context.agenda.proposals.push(Entry { item, reason: motive });
    }
    let certain: Vec<(&Neighbour, Reason)> =
        counted.into_iter().zip(reasons).filter(|(_, (_, has))| *has).map(|(one, (reason, _))| (one, reason)).collect();
    if certain.len() as u64 > bound.most && (is_decided || bound.most == 1) {
        return merge_two(visit, around, bound, &certain);
    }
    Ok(())
}

/// All of these count, and they are too many.
fn merge_two(visit: &mut Visit, around: &Neighbourhood, bound: &Bound, counted: &[(&Neighbour, Reason)]) -> Flow {
    let mut blamed = Reason::AXIOMS;
    for (at, &(one, reason)) in counted.iter().enumerate().take(bound.most as usize + 1) {
        blamed = visit.join(blamed, reason);
        for &(other, other_reason) in &counted[..at] {
            let are_unique = one.individual.zip(other.individual).is_some_and(|(one, other)| {
                one != other && visit.kb.abox.is_unique(one) && visit.kb.abox.is_unique(other)
            });
            if let Some(difference) = around.difference(one, other).or(are_unique.then_some(Reason::AXIOMS)) {
                blamed = visit.join(blamed, difference);
                continue;
            }
            let item = Item::told(visit.atoms.literal(Atom::Same(one.slot(), other.slot())));
            let reason = visit.join(reason, other_reason);
            match bound.most {
                _ if visit.covers(item) => block(visit, reason),
                1 => visit.add(item, reason),
                _ => visit.context.agenda.proposals.push(Entry { item, reason }),
            }
            return Ok(());
        }
    }
    Err(Clash(blamed))
}

/// The entry that says that the neighbour has the term, told if there is such a one.
fn known(visit: &Visit, neighbour: &Neighbour, term: Term) -> Option<Entry> {
    let says = |entry: &&Entry| {
        entry.item.literal().term().is_some_and(|own| own == term || visit.kb.terms.conjuncts(own).contains(&term))
    };
    let own = visit.find(term).filter(|_| term == Term::TOP || neighbour.slots.contains(&Slot::Itself));
    own.into_iter().chain(neighbour.given.iter().filter(says).copied()).min_by_key(|entry| !entry.item.is_told())
}
