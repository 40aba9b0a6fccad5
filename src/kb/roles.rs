//! The role box: the hierarchy, with what each role inherits, and which roles chains can imply.

use rustc_hash::FxHashSet;

use super::cause::Cause;
use super::role_expression::ExpressionKind;
use super::role_id::RoleId;
use super::term::Term;
use super::terms::DerivedRoles;
use crate::syntax::node::Span;

/// The composition of `links` is included in `role`. Transitivity is the chain of a role with itself.
#[derive(Clone)]
pub struct Chain {
    pub links: Vec<RoleId>,
    pub role: RoleId,
    pub span: Span,
}

/// An inclusion in `role` of one step between tests. Its form has to wait until all chains are known.
pub(super) struct Restricted {
    pub expression: ExpressionKind,
    pub step: RoleId,
    pub pairs: Term,
    pub role: RoleId,
    pub span: Span,
}

/// The role axioms as told.
#[derive(Clone, Default)]
pub(super) struct RoleAxioms {
    pub inclusions: Vec<(RoleId, RoleId)>,
    pub chains: Vec<Chain>,
    pub functional: Vec<(RoleId, Span)>,
    /// Terms that hold of every pair of the role.
    pub conditions: Vec<(RoleId, Term, Span)>,
}

#[derive(Clone, Default)]
struct Entry {
    /// Sorted, without the role itself.
    supers: Vec<RoleId>,
    functional_supers: Vec<RoleId>,
    /// The chains into the role or a role below it.
    chains: Vec<u32>,
}

#[derive(Default)]
pub struct RoleBox {
    entries: Vec<Entry>,
    chains: Vec<Chain>,
    pub functional: Vec<RoleId>,
    /// Terms that hold of every pair of the role, and so of the roles below it.
    pub conditions: Vec<(RoleId, Term)>,
    derived: DerivedRoles,
}

impl RoleBox {
    /// Also reports the axioms that go beyond what the tableau decides.
    pub(super) fn new(told: RoleAxioms, derived: DerivedRoles, approximations: &mut Vec<Cause>) -> RoleBox {
        let mut roles = RoleBox { derived, ..RoleBox::default() };
        let mentioned = (told.inclusions.iter().flat_map(|&(sub, sup)| [sub, sup]))
            .chain(told.chains.iter().map(|chain| chain.role))
            .chain(told.functional.iter().map(|&(role, _)| role));
        roles.entries = vec![Entry::default(); mentioned.map(|role| (role.index() | 1) + 1).max().unwrap_or(0)];
        roles.close_hierarchy(&told.inclusions);
        roles.inherit_functionality(&told.functional);
        roles.add_chains(told.chains, approximations);
        roles.conditions = told.conditions.iter().map(|&(role, condition, _)| (role, condition)).collect();
        let composite = |role: &RoleId| !roles.is_simple(*role);
        approximations.extend(
            told.functional
                .iter()
                .filter(|(role, _)| composite(role))
                .map(|&(_, span)| Cause { span, what: "an attribute that is transitive or implied by a role chain" }),
        );
        approximations.extend(told.conditions.iter().filter(|(role, ..)| composite(role)).map(|&(.., span)| Cause {
            span,
            what: "a condition on the pairs of a role that is transitive or implied by a role chain",
        }));
        roles
    }

    fn close_hierarchy(&mut self, inclusions: &[(RoleId, RoleId)]) {
        let mut parents = vec![Vec::new(); self.entries.len()];
        for &(sub, sup) in inclusions {
            parents[sub.index()].push(sup);
            parents[sub.inverse().index()].push(sup.inverse());
        }
        let mut visitor = vec![usize::MAX; parents.len()];
        for (index, entry) in self.entries.iter_mut().enumerate() {
            visitor[index] = index;
            let mut pending = parents[index].clone();
            while let Some(role) = pending.pop() {
                if std::mem::replace(&mut visitor[role.index()], index) != index {
                    entry.supers.push(role);
                    pending.extend(&parents[role.index()]);
                }
            }
            entry.supers.sort_unstable();
        }
    }

    fn inherit_functionality(&mut self, functional: &[(RoleId, Span)]) {
        self.functional = functional.iter().map(|&(role, _)| role).collect();
        let told: FxHashSet<RoleId> = self.functional.iter().copied().collect();
        for index in 0..self.entries.len() {
            let above = self.at_or_above(RoleId(index as u32)).filter(|role| told.contains(role)).collect();
            self.entries[index].functional_supers = above;
        }
    }

    /// Takes the chains one by one, and leaves out those that would make the hierarchy irregular.
    fn add_chains(&mut self, chains: Vec<Chain>, approximations: &mut Vec<Cause>) {
        for chain in chains {
            if self.chain_body(&chain).iter().any(|&link| self.is_built_from(link, chain.role)) {
                approximations.push(Cause { span: chain.span, what: "a role chain that is not regular" });
                continue;
            }
            let links = chain.links.iter().rev().map(|link| link.inverse()).collect();
            let mirrored = Chain { links, role: chain.role.inverse(), span: chain.span };
            for chain in [chain, mirrored] {
                for role in self.at_or_above(chain.role).collect::<Vec<_>>() {
                    self.entries[role.index()].chains.push(self.chains.len() as u32);
                }
                self.chains.push(chain);
            }
        }
    }

    /// The links of a chain, without the occurrence of its own role that may start or end it.
    pub(super) fn chain_body<'a>(&self, chain: &'a Chain) -> &'a [RoleId] {
        let own = |link: &RoleId| self.equivalent(*link, chain.role);
        match &chain.links[..] {
            [first, second] if own(first) && own(second) => &[],
            [first, rest @ ..] if own(first) => rest,
            [rest @ .., last] if own(last) => rest,
            links => links,
        }
    }

    /// Whether `part`, in either direction, occurs in the paths that imply `role`.
    pub(super) fn is_built_from(&self, role: RoleId, part: RoleId) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![role];
        while let Some(role) = pending.pop() {
            if self.implies(part, role) || self.implies(part.inverse(), role) {
                return true;
            }
            let links = self.chains_into(role).flat_map(|chain| self.chain_body(chain));
            pending.extend(links.filter(|&&link| seen.insert(link)));
        }
        false
    }

    fn entry(&self, role: RoleId) -> &Entry {
        static UNMENTIONED: Entry = Entry { supers: Vec::new(), functional_supers: Vec::new(), chains: Vec::new() };
        self.entries.get(role.index()).unwrap_or(&UNMENTIONED)
    }

    #[inline]
    pub fn implies(&self, sub: RoleId, sup: RoleId) -> bool {
        sub == sup || self.entry(sub).supers.binary_search(&sup).is_ok()
    }

    pub(super) fn equivalent(&self, one: RoleId, other: RoleId) -> bool {
        self.implies(one, other) && self.implies(other, one)
    }

    pub fn at_or_above(&self, role: RoleId) -> impl Iterator<Item = RoleId> {
        std::iter::once(role).chain(self.entry(role).supers.iter().copied())
    }

    /// Whether there is no role axiom but domains and ranges.
    pub fn is_empty(&self) -> bool {
        !self.has_attributes()
            && self.conditions.is_empty()
            && self.chains.is_empty()
            && self.entries.iter().all(|entry| entry.supers.is_empty())
    }

    /// Whether any role but the spy point's is functional.
    pub fn has_attributes(&self) -> bool {
        self.functional.len() > 1
    }

    /// The attributes at or above the role.
    pub fn functional_supers(&self, role: RoleId) -> &[RoleId] {
        match role.is_derived_attribute() {
            true => std::slice::from_ref(&self.derived[role.derived_number()].0),
            false => &self.entry(role).functional_supers,
        }
    }

    /// Whether only single edges imply the role.
    pub fn is_simple(&self, role: RoleId) -> bool {
        self.entry(role).chains.is_empty()
    }

    pub fn chains(&self) -> &[Chain] {
        &self.chains
    }

    pub fn chains_into(&self, role: RoleId) -> impl Iterator<Item = &Chain> {
        self.entry(role).chains.iter().map(|&index| &self.chains[index as usize])
    }
}
