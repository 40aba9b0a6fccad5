//! From the successors back to a context.
//!
//! What a successor has concluded from its core follows here too. What rests on a choice of its own is an *offer*: the
//! context takes it as a choice, or, if it has the opposite, puts into the successor's core that the cause must go.
//! That is the analytic cut, by which a cached label stays valid beside inverse roles.

use smallvec::SmallVec;

use super::choices::choose;
use super::context::{Answer, Clash, Context, ContextId, Entry, Flow, Kind, Link};
use super::dependencies::Reason;
use super::edges::role_bit;
use super::graph::{Graph, Individuals};
use super::label::Visit;
use super::literals::{Atom, Item, Literal, Slot};
use super::neighbours::is_along;
use crate::kb::{Kb, RoleId, Shape};

/// The item follows at the context, given the entry of the successor.
struct Message {
    item: Item,
    cause: Entry,
}

/// Reads what is new. Offers and unproved failures wait for the time of `choosing`.
pub fn read(visit: &mut Visit, graph: &mut Graph, id: ContextId, choosing: bool) -> Flow {
    let mut messages = Vec::new();
    for position in 0..visit.context.links.len() {
        let link = &visit.context.links[position];
        if link.neighbour.slot() <= Slot::Itself {
            continue;
        }
        let Some(target) = link.target else {
            give_way(visit, position, Reason::AXIOMS, choosing)?;
            continue;
        };
        let successor = if target == id { &*visit.context } else { &graph[target] };
        let is_read = link.read.0 == successor.generation && !(choosing && link.has_offers);
        let pushes = &successor.agenda.pushes[if is_read { link.read.1 as usize } else { 0 }..];
        let arriving = pushes.iter().filter(|push| leads_back(visit.kb, link, push.role));
        messages.extend(arriving.map(|push| Message { item: push.item, cause: successor.label[push.source as usize] }));
        let (read, failure) = ((successor.generation, successor.agenda.pushes.len() as u32), successor.failure);
        let (slot, is_named) = (link.neighbour.slot(), link.neighbour.individual.is_some());
        let upward = successor.agenda.upward.iter().filter(|_| !is_named);
        let upward: SmallVec<[Entry; 4]> = upward.map(|&place| successor.label[place as usize]).collect();
        let counts_parent = !is_named && successor.agenda.counted.iter().any(|&role| leads_back(visit.kb, link, role));
        for cause in upward {
            let item = match visit.atoms.atom(cause.item.literal()) {
                Some((Atom::Has(_, inner), _)) => Item::new(inner, cause.item.is_told()),
                _ => visit.atoms.at(slot, Item::told(cause.item.literal())),
            };
            messages.push(Message { item, cause });
        }
        let link = &mut visit.context.links[position];
        (link.read, link.has_offers) = (read, link.has_offers && !choosing);
        if counts_parent {
            show_edge(visit, position);
        }
        for message in messages.drain(..) {
            receive(visit, position, message, choosing);
        }
        if is_named {
            heed_individual(visit, position, graph, target, choosing)?;
        } else if let Some(failure) = failure {
            let reason = translate(visit, position, failure);
            if failure.is_proof() {
                return Err(Clash(reason));
            }
            give_way(visit, position, reason, choosing)?;
        }
    }
    Ok(())
}

#[inline]
pub fn leads_back(kb: &Kb, link: &Link, role: RoleId) -> bool {
    link.filters[1] & role_bit(role) != 0 && is_along(&kb.roles, &link.neighbour.roles, role.inverse())
}

/// The link has no model that the rules can build.
fn give_way(visit: &mut Visit, position: usize, reason: Reason, choosing: bool) -> Flow {
    let link = &mut visit.context.links[position];
    link.has_offers = true;
    let reasons = [link.neighbour.reason, reason, Reason::UNPROVED];
    if choosing { Err(Clash(visit.context.dependencies.join_all(reasons))) } else { Ok(()) }
}

/// A lasting reason of the successor, as one of the context.
fn translate(visit: &mut Visit, position: usize, reason: Reason) -> Reason {
    let link = &visit.context.links[position];
    let blamed =
        link.sources.iter().enumerate().filter(|&(at, _)| reason.involves(at)).map(|(_, source)| source.reason);
    let unproved = (!reason.is_proof()).then_some(Reason::UNPROVED);
    visit.context.dependencies.join_all(blamed.chain([link.neighbour.reason]).chain(unproved))
}

/// Tells the successor by which roles it reaches its parent.
fn show_edge(visit: &mut Visit, position: usize) {
    let neighbour = &visit.context.links[position].neighbour;
    let (slot, reason) = (neighbour.slot(), neighbour.reason);
    for role in neighbour.roles.clone() {
        let edge = Item::told(visit.atoms.literal(Atom::Edge(role.inverse())));
        let item = visit.atoms.at(slot, edge);
        visit.add(item, reason);
    }
}

fn receive(visit: &mut Visit, position: usize, Message { item, cause }: Message, choosing: bool) {
    let neighbour = &visit.context.links[position].neighbour;
    let (slot, motive) = (neighbour.slot(), neighbour.reason);
    let present = visit.find(item.literal());
    if visit.covers(item) && present.is_some_and(|entry| entry.reason.is_proof() || !cause.reason.is_proof()) {
        return;
    }
    match (present, visit.find(!item.literal())) {
        _ if cause.reason.is_lasting() => {
            let reason = translate(visit, position, cause.reason);
            visit.add(item, reason);
        }
        (Some(entry), _) => visit.add(item, entry.reason),
        (None, Some(opposite)) => {
            let refusal = visit.atoms.at(slot, Item::composed(!cause.item.literal()));
            let reason = visit.join(motive, opposite.reason);
            visit.add(refusal, reason);
        }
        (None, None) if choosing => choose(visit, item, motive),
        (None, None) => visit.context.links[position].has_offers = true,
    }
}

fn heed_individual(visit: &mut Visit, position: usize, graph: &mut Graph, target: ContextId, choosing: bool) -> Flow {
    let (link, named) = (&visit.context.links[position], &graph[target]);
    let source = |literal: Literal| link.sources.iter().find(|source| source.item.literal() == literal);
    let mut refusals: SmallVec<[(Reason, bool); 2]> = SmallVec::new();
    let mut involves_others = false;
    for asked in &link.sources {
        if let Some(Answer::Refused(others, is_proved)) = named.requests.get(&asked.item) {
            let own = others.iter().filter_map(|&other| source(other)).chain([asked]).map(|source| source.reason);
            let reason = visit.context.dependencies.join_all(own.chain([link.neighbour.reason]));
            let is_own = others.iter().all(|&other| source(other).is_some());
            involves_others |= !is_own;
            refusals.push((reason, *is_proved && is_own));
        }
    }
    // A context stands for any number of elements, which the individual would have to count.
    let is_counted = visit.context.kind == Kind::Object && counts(visit.kb, named, link);
    match refusals.into_iter().max_by_key(|&(_, is_proved)| is_proved) {
        Some((reason, true)) => Err(Clash(reason)),
        Some(_)
            if choosing && involves_others && named.withdrawn_at < graph.retractions && graph.withdrawals_left > 0 =>
        {
            graph.withdrawals_left -= 1;
            graph.cluttered.push(target);
            visit.context.links[position].has_offers = true;
            Ok(())
        }
        Some((reason, false)) => {
            graph.has_refused |= choosing;
            give_way(visit, position, reason, choosing)
        }
        None if is_counted || graph.individuals == Individuals::Failed => {
            give_way(visit, position, Reason::AXIOMS, choosing)
        }
        None => Ok(()),
    }
}

/// Whether the individual has a bound on a role that leads back along the link.
fn counts(kb: &Kb, named: &Context, link: &Link) -> bool {
    let restrictions = named.agenda.restrictions.iter().map(|&place| named.label[place as usize].item.literal());
    let bounds = restrictions.filter_map(Literal::term).filter(|term| term.is_negative());
    link.neighbour.roles.iter().any(|role| !kb.roles.functional_supers(role.inverse()).is_empty()) || { bounds }.any(
        |bound| match kb.terms.shape(bound) {
            Shape::AtLeast(_, step, _) => step.plain.is_none_or(|role| leads_back(kb, link, role)),
            _ => true,
        },
    )
}
