//! The rules between a context and its successors and predecessors.

use smallvec::SmallVec;

use super::contexts::Saturation;
use super::index::Entry;
use crate::kb::{RoleBox, RoleId, Term};

type Roles = SmallVec<[RoleId; 2]>;

/// A successor that must exist. It gains roles when it finds that it is its predecessor's filler of an attribute.
#[derive(Clone)]
pub struct Demand {
    pub roles: Roles,
    pub filler: Term,
}

/// The demands that one successor meets, because attributes make their fillers the same.
#[derive(Clone)]
pub struct Link {
    /// The first of those demands.
    demand: usize,
    roles: Roles,
    fillers: SmallVec<[Term; 2]>,
    successor: Option<usize>,
}

#[derive(Clone)]
pub struct Predecessor {
    pub context: usize,
    demand: usize,
    /// From the successor to the predecessor.
    roles: Roles,
}

fn share_attribute(hierarchy: &RoleBox, these: &[RoleId], those: &[RoleId]) -> bool {
    let mut attributes = these.iter().flat_map(|&role| hierarchy.functional_supers(role));
    attributes.any(|&attribute| those.iter().any(|&role| hierarchy.implies(role, attribute)))
}

impl Saturation<'_> {
    /// Passes on what is new in a context whose label is closed.
    pub(super) fn exchange(&mut self, id: usize) {
        let context = &mut self.contexts[id];
        let first_new = std::mem::replace(&mut context.pushes_sent, context.pushes.len());
        let has_new_demands = std::mem::take(&mut context.has_new_demands);
        if !has_new_demands && first_new == context.pushes.len() && !context.is_contradictory {
            return;
        }
        if has_new_demands {
            self.group_demands(id);
        }
        for position in 0..self.contexts[id].predecessors.len() {
            self.inform(id, position, first_new, has_new_demands);
        }
        if self.contexts.len() > self.most_contexts {
            self.contexts[id].is_open = true;
        }
        if !self.contexts[id].is_contradictory && !self.contexts[id].is_open {
            (0..self.contexts[id].links.len()).for_each(|position| self.connect(id, position, first_new));
        }
    }

    fn group_demands(&mut self, id: usize) {
        let (hierarchy, context) = (&self.kb.roles, &mut self.contexts[id]);
        let mut links: Vec<Link> = Vec::with_capacity(context.demands.len());
        for (position, demand) in context.demands.iter().enumerate() {
            let mut link = Link {
                demand: position,
                roles: demand.roles.clone(),
                fillers: smallvec::smallvec![demand.filler],
                successor: None,
            };
            let is_attribute = link.roles.iter().any(|&role| !hierarchy.functional_supers(role).is_empty());
            while let Some(at) = is_attribute
                .then(|| links.iter().position(|other| share_attribute(hierarchy, &link.roles, &other.roles)))
                .flatten()
            {
                let other = links.swap_remove(at);
                link.demand = link.demand.min(other.demand);
                link.roles.extend(other.roles);
                link.fillers.extend(other.fillers);
            }
            link.roles.sort_unstable();
            link.roles.dedup();
            link.fillers.sort_unstable();
            links.push(link);
        }
        links.sort_unstable_by_key(|link| link.demand);
        for link in &mut links {
            let before =
                context.links.binary_search_by_key(&link.demand, |old| old.demand).map(|at| &context.links[at]);
            link.successor = before
                .ok()
                .filter(|old| old.roles == link.roles && old.fillers == link.fillers)
                .and_then(|old| old.successor);
        }
        context.links = links;
    }

    /// Points a link to the context for all that its successor is now known to have.
    fn connect(&mut self, id: usize, position: usize, first_new_push: usize) {
        let (kb, context) = (self.kb, &self.contexts[id]);
        let link = &context.links[position];
        let pushed = |first: usize| {
            context.pushes[first..]
                .iter()
                .filter(|push| link.roles.iter().any(|&role| kb.roles.implies(role, push.role)))
        };
        if link.successor.is_some() && pushed(first_new_push).next().is_none() {
            return;
        }
        let mut core: SmallVec<[Entry; 2]> = link.fillers.iter().copied().map(Entry::told).collect();
        core.extend(pushed(0).map(|push| push.entry).chain(self.along(&link.roles)));
        core.sort_unstable();
        core.dedup();
        let roles: Roles = link.roles.iter().map(|role| role.inverse()).collect();
        let has_conditions = kb
            .roles
            .conditions
            .iter()
            .any(|&(above, _)| link.roles.iter().chain(&roles).any(|&role| kb.roles.implies(role, above)));
        let (demand, is_first) = (link.demand, link.successor.is_none());
        let domains: Vec<Entry> = if is_first { self.along(&roles).collect() } else { Vec::new() };
        // The context is visited again after its new successors, which are scheduled above it.
        self.schedule(id);
        let successor = self.context(core);
        let context = &mut self.contexts[id];
        context.is_open |= has_conditions;
        context.inbox.extend(domains);
        if context.links[position].successor.replace(successor) != Some(successor) {
            self.contexts[successor].predecessors.push(Predecessor { context: id, demand, roles });
            self.inform(successor, self.contexts[successor].predecessors.len() - 1, 0, true);
        }
    }

    fn along(&self, roles: &[RoleId]) -> impl Iterator<Item = Entry> {
        let roles = if self.index.by_role.is_empty() { &[] } else { roles };
        let above = roles.iter().flat_map(|&role| self.kb.roles.at_or_above(role));
        above.filter_map(|role| self.index.by_role.get(&role)).flatten().copied()
    }

    /// Tells a predecessor what the context pushes to it and, with `merge`, which of its demands the predecessor meets.
    fn inform(&mut self, id: usize, position: usize, first_push: usize, merge: bool) {
        let (hierarchy, context) = (&self.kb.roles, &self.contexts[id]);
        let predecessor = &context.predecessors[position];
        let arrives = |role| predecessor.roles.iter().any(|&own| hierarchy.implies(own, role));
        let pushed = context.pushes[first_push..].iter().filter(|push| arrives(push.role));
        let mut entries: SmallVec<[Entry; 16]> = pushed.map(|push| push.entry).collect();
        entries.extend(context.is_contradictory.then_some(Entry::told(Term::BOTTOM)));
        let mut roles = Roles::new();
        for link in
            context.links.iter().filter(|link| merge && share_attribute(hierarchy, &predecessor.roles, &link.roles))
        {
            entries.extend(link.fillers.iter().copied().map(Entry::told));
            roles.extend(link.roles.iter().filter(|&&role| !arrives(role)).map(|role| role.inverse()));
        }
        let (target, demand) = (predecessor.context, predecessor.demand);
        if entries.is_empty() {
            return;
        }
        let context = &mut self.contexts[target];
        context.inbox.extend(entries);
        for role in roles {
            if !context.demands[demand].roles.contains(&role) {
                context.demands[demand].roles.push(role);
                context.has_new_demands = true;
            }
        }
        self.schedule(target);
    }
}
