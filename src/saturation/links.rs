//! From a context to its successors: what they are asked to have.
//!
//! An anonymous successor is the context whose core is all that it is given. An individual is one for all contexts, so
//! it gets *requests*, which it grants for good unless they clash. Only what an individual is proved to push is a fact.

use smallvec::SmallVec;

use super::context::{Answer, ContextId, Core, Entry, Kind, Link};
use super::dependencies::Reason;
use super::edges::{ranges, role_bit};
use super::graph::Graph;
use super::label::Visit;
use super::literals::{Atom, Item, Slot};
use super::names::nominal;
use super::neighbours::is_along;
use crate::kb::{RoleId, Term};
use crate::syntax::ast::Sort;

/// Points each link to the context for all that its neighbour is now known to have. A link that would need one context
/// too many is left without a target.
pub fn connect(visit: &mut Visit, graph: &mut Graph, id: ContextId, most_contexts: usize) {
    for position in 0..visit.context.links.len() {
        let link = &visit.context.links[position];
        if link.neighbour.slot() <= Slot::Itself || link.neighbour.sort == Sort::Both {
            continue;
        }
        let is_twin = matches!(link.neighbour.slot(), Slot::Twin(_));
        if is_twin || link.pushes_sent.is_none_or(|first| pushed(visit, link, first).next().is_some()) {
            let sources = sources(visit, position);
            let link = &visit.context.links[position];
            let target = match link.neighbour.individual {
                Some(name) => {
                    let target = graph.individual(visit.kb, visit.names, name);
                    request(visit, link, &sources, graph, target);
                    Some(target)
                }
                None => {
                    let core: Core = sources.iter().map(|source| source.item).collect();
                    let kind = if link.neighbour.sort == Sort::Value { Kind::Value } else { Kind::Object };
                    graph.find(&core).or_else(|| {
                        // The context is visited again after its new successors, which are scheduled above it.
                        graph.schedule(id);
                        (graph.size() < most_contexts).then(|| graph.context(core, kind))
                    })
                }
            };
            let link = &mut visit.context.links[position];
            link.sources = sources;
            if std::mem::replace(&mut link.target, target) != target {
                link.read = (u32::MAX, 0);
                target.into_iter().for_each(|target| graph[target].predecessors.push(id));
            }
        }
        let link = &mut visit.context.links[position];
        link.pushes_sent = Some(visit.context.agenda.pushes.len() as u32);
        link.target.filter(|_| !visit.context.is_dormant).into_iter().for_each(|target| graph.wake(target));
    }
}

/// What the pushes from `first` on send along the link. A goal is about objects.
fn pushed<'a>(visit: &'a Visit, link: &'a Link, first: u32) -> impl Iterator<Item = Entry> {
    let arrives =
        |role| link.filters[0] & role_bit(role) != 0 && is_along(&visit.kb.roles, &link.neighbour.roles, role);
    (visit.context.agenda.pushes[first as usize..].iter())
        .filter(move |push| arrives(push.role) && (push.item.is_told() || link.neighbour.sort == Sort::Object))
        .map(|push| Entry { item: push.item, reason: visit.at(push.source).reason })
}

/// The core of the neighbour, with the reason for each item beside that of the link.
fn sources(visit: &mut Visit, position: usize) -> SmallVec<[Entry; 2]> {
    let (kb, link) = (visit.kb, &visit.context.links[position]);
    let neighbour = &link.neighbour;
    let by_link = |item| Entry { item, reason: Reason::AXIOMS };
    let ranges =
        ranges(kb, visit.index, &neighbour.roles).filter(|item| item.is_told() || neighbour.sort == Sort::Object);
    let mut sources: SmallVec<[Entry; 2]> = neighbour.given.clone();
    sources.extend(pushed(visit, link, 0).chain(ranges.map(by_link)));
    if let Slot::Twin(_) = neighbour.slot() {
        sources.extend(visit.context.label.iter().copied());
    }
    if neighbour.sort == Sort::Value {
        sources.push(by_link(Item::told(!Term::OBJECT)));
        let many = (neighbour.count > 1).then(|| visit.atoms.literal(Atom::Many(neighbour.count)));
        sources.extend(many.map(|many| by_link(Item::told(many))));
    } else if sources.iter().any(|source| source.item.literal() == (!Term::OBJECT).into()) {
        // That would be the core of a value.
        sources.push(by_link(Item::told(Term::OBJECT)));
    }
    if neighbour.individual.is_some() {
        // An individual has no parent. It learns of an edge from another individual as a restriction of its own.
        sources.retain(|source| !source.item.literal().is_atom());
        if let Kind::Individual(own) = visit.context.kind {
            let back = |role: &RoleId| kb.terms.some(kb.terms.edge(role.inverse(), Sort::Object), nominal(kb, own));
            sources.extend(neighbour.roles.iter().map(|role| by_link(Item::told(back(role)))));
        }
    }
    sources.retain(|source| source.item.literal() != Term::TOP.into());
    sources.sort_unstable_by_key(|source| (source.item, !source.reason.is_proof()));
    sources.dedup_by_key(|source| source.item.literal());
    sources
}

fn request(visit: &Visit, link: &Link, sources: &[Entry], graph: &mut Graph, target: ContextId) {
    let is_certain = matches!(visit.context.kind, Kind::Individual(_)) && link.neighbour.reason.is_proof();
    let is_sent = |source: &Entry| {
        let at = link.sources.binary_search_by_key(&source.item, |old| old.item);
        link.target == Some(target)
            && at.is_ok_and(|at| link.sources[at].reason.is_proof())
            && link.pushes_sent.is_some()
    };
    let individual = &mut graph[target];
    for source in sources {
        let item = source.item;
        if is_certain && source.reason.is_proof() {
            individual.inbox.extend((!is_sent(source)).then_some(Entry { item, reason: Reason::AXIOMS }));
        } else if !individual.requests.contains_key(&item) {
            let reason = individual.dependencies.request(item.literal());
            individual.requests.insert(item, Answer::Granted(reason));
            individual.inbox.push(Entry { item, reason });
        }
    }
    if !individual.inbox.is_empty() {
        graph.schedule(target);
    }
}
