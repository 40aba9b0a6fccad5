//! The global restrictions of OWL 2 DL: some constructs take only simple roles, and role chains must be regular.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deep;
use crate::syntax::ast::{Axiom, ConceptKind, Role, RoleKind, Told};
use crate::syntax::names::RoleName;
use crate::syntax::walk::Piece;

/// Edges between role names. A role and its inverse are alike in what matters here.
type Graph = FxHashMap<RoleName, Vec<RoleName>>;

#[derive(Default)]
pub struct Profile {
    /// From each role to those that include it.
    above: Graph,
    /// From the links of a chain to the role that it implies.
    later: Graph,
    composite: FxHashSet<RoleName>,
}

fn reached(graph: &Graph, starts: impl IntoIterator<Item = RoleName>) -> FxHashSet<RoleName> {
    let (mut pending, mut found): (Vec<RoleName>, FxHashSet<RoleName>) =
        (starts.into_iter().collect(), Default::default());
    while let Some(role) = pending.pop() {
        pending.extend(graph.get(&role).filter(|_| !found.contains(&role)).into_iter().flatten());
        found.insert(role);
    }
    found
}

/// The roles among the conjuncts.
fn included_in(sup: &Role) -> Vec<&Role> {
    match &**sup {
        RoleKind::And(parts) => parts.iter().flat_map(|part| deep(|| included_in(part))).collect(),
        _ => vec![sup],
    }
}

/// The links that must come before the implied role in a regular order.
fn earlier_links(links: &[Role], sup: &Role) -> Vec<RoleName> {
    let is_own = |link: &Role| named(link) == named(sup);
    let earlier = match links {
        [first, second] if is_own(first) && is_own(second) => &[],
        [first, rest @ ..] if is_own(first) => rest,
        [rest @ .., last] if is_own(last) => rest,
        all => all,
    };
    earlier.iter().filter_map(named).map(|(name, _)| name).collect()
}

impl Profile {
    pub fn new(axioms: &[Told]) -> Profile {
        let mut profile = Profile::default();
        for told in axioms {
            match &told.axiom {
                Axiom::Transitive(role) => profile.composite.extend(named(role).map(|(name, _)| name)),
                Axiom::RoleInclusion(sub, sup) => {
                    included_in(sup).into_iter().for_each(|sup| profile.include(sub, sup))
                }
                Axiom::RoleEquivalence(one, other) if named(one).and(named(other)).is_some() => {
                    profile.include(one, other);
                    profile.include(other, one);
                }
                _ => {}
            }
        }
        Profile { composite: reached(&profile.above, profile.composite.iter().copied()), ..profile }
    }

    fn include(&mut self, sub: &Role, sup: &Role) {
        let Some((implied, _)) = named(sup) else { return };
        if let RoleKind::Compose(links) = &**sub {
            self.composite.insert(implied);
            earlier_links(links, sup).into_iter().for_each(|link| self.later.entry(link).or_default().push(implied));
        }
        named(sub).into_iter().for_each(|(name, _)| self.above.entry(name).or_default().push(implied));
    }

    pub fn is_composite(&self, role: &Role) -> bool {
        named(role).is_some_and(|(name, _)| self.composite.contains(&name))
    }

    fn is_irregular(&self, links: &[Role], sup: &Role) -> bool {
        let beyond = reached(&self.above, reached(&self.later, named(sup).map(|(name, _)| name)));
        earlier_links(links, sup).iter().any(|link| beyond.contains(link))
    }

    /// Why OWL 2 DL forbids the axiom, if it does.
    pub fn objection(&self, axiom: &Axiom) -> Option<&'static str> {
        const COUNTING: &str = "it counts the fillers of a role that is transitive or implied by a chain";
        const LOOPS: &str =
            "it compares a role that is transitive or implied by a chain with another, or with the identity";
        if self.composite.is_empty() {
            return None;
        }
        let mut objection = None;
        Piece::Axiom(axiom).walk(|piece| {
            objection = objection.or(match piece {
                Piece::Axiom(Axiom::Functional(role)) => self.is_composite(role).then_some(COUNTING),
                Piece::Axiom(Axiom::RoleInclusion(sub, sup)) => match &**sub {
                    RoleKind::Compose(links) => included_in(sup)
                        .into_iter()
                        .any(|sup| self.is_irregular(links, sup))
                        .then_some("the role chains are not regular"),
                    RoleKind::And(parts) => parts.iter().any(|part| self.is_composite(part)).then_some(LOOPS),
                    _ => None,
                },
                Piece::Concept(concept) => match &**concept {
                    ConceptKind::AtLeast(count, role, _) if *count > UBig::ONE => {
                        self.is_composite(role).then_some(COUNTING)
                    }
                    ConceptKind::AtMost(count, role, _) if !count.is_zero() => {
                        self.is_composite(role).then_some(COUNTING)
                    }
                    ConceptKind::Some(role, _) => {
                        as_loops(role).filter(|role| self.is_composite(role)).and(Some(LOOPS))
                    }
                    _ => None,
                },
                _ => None,
            })
        });
        objection
    }
}

/// The name of a role, and whether it is inverted, if it is no more than that.
pub fn named(role: &Role) -> Option<(RoleName, bool)> {
    let (mut inner, mut is_inverse) = (role, false);
    while let RoleKind::Inverse(further) = &**inner {
        (inner, is_inverse) = (further, !is_inverse);
    }
    if let RoleKind::Name(name) = **inner { Some((name, is_inverse)) } else { None }
}

/// The `R` of `(and R identity)`.
pub fn as_loops(role: &Role) -> Option<&Role> {
    let RoleKind::And(parts) = &**role else { return None };
    match &parts[..] {
        [one, other] | [other, one] if **other == RoleKind::Identity => Some(one),
        _ => None,
    }
}
