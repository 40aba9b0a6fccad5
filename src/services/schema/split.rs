//! Sorts the axioms into schema, views and assertions.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::kb::Definitions;
use crate::limits::deep;
use crate::services::answers::Cause;
use crate::syntax::ast::{Assertion, Axiom, Concept, ConceptKind, Role, RoleKind, Told};
use crate::syntax::names::{ConceptName, IndividualName, RoleName};
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};

/// A role name, and whether it is followed backwards.
pub type Direction = (RoleName, bool);
pub type NameSet = BTreeSet<ConceptName>;

/// What the schema says of every instance of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Necessity {
    IsA(ConceptName),
    Not(ConceptName),
    All(Direction, ConceptName),
    AtLeastOne(Direction),
    AtMostOne(Direction),
}

#[derive(Default)]
pub struct Schema {
    pub necessities: FxHashMap<ConceptName, Vec<Necessity>>,
    /// The names that the start of a link has.
    pub domains: FxHashMap<Direction, Vec<ConceptName>>,
    pub attributes: BTreeSet<Direction>,
    /// The roles that are other names for a role or for its inverse.
    aliases: FxHashMap<RoleName, Direction>,
    pub views: BTreeMap<ConceptName, Concept>,
    pub role_views: BTreeMap<RoleName, Role>,
    pub assertions: Vec<Assertion>,
    pub anonymous: Vec<IndividualName>,
    pub unique_names: Option<bool>,
    /// Some axiom about schema names or individuals is beyond what the fields above hold.
    pub is_wider: bool,
    pub breaches: Vec<Cause>,
}

impl Schema {
    pub fn of(axioms: &[Told]) -> Schema {
        let definitions = Definitions::find(axioms, true);
        let (views, role_views) =
            (definitions.concepts.clone().into_iter().collect(), definitions.roles.clone().into_iter().collect());
        let mut schema = Schema { views, role_views, ..Schema::default() };
        let rest = || {
            axioms
                .iter()
                .enumerate()
                .filter(|(position, _)| !definitions.axioms.contains(position))
                .map(|(_, told)| told)
        };
        rest().for_each(|told| schema.note_alias(&told.axiom));
        let mut groups: BTreeMap<_, Vec<ConceptName>> = BTreeMap::new();
        for told in rest() {
            if let Axiom::InGroup(name, group) = told.axiom {
                groups.entry(group).or_default().push(name);
            }
            schema.is_wider |= schema.add(&told.axiom, told.span).is_none();
        }
        groups.into_values().for_each(|members| {
            schema.separate(&members.into_iter().collect::<NameSet>().into_iter().collect::<Vec<_>>())
        });
        schema
    }

    fn note_alias(&mut self, axiom: &Axiom) {
        let Axiom::RoleEquivalence(left, right) = axiom else { return };
        if let Some(((one, one_back), (other, other_back))) =
            self.direction(left).zip(self.direction(right)).filter(|(one, other)| one.0 != other.0)
        {
            self.aliases.insert(one, (other, one_back != other_back));
        }
    }

    pub fn direction(&self, role: &Role) -> Option<Direction> {
        match &**role {
            RoleKind::Name(name) if !self.role_views.contains_key(name) => {
                std::iter::successors(Some((*name, false)), |&(name, back)| {
                    self.aliases.get(&name).map(|&(other, turn)| (other, back != turn))
                })
                .last()
            }
            RoleKind::Inverse(inner) => deep(|| self.direction(inner)).map(|(name, back)| (name, !back)),
            _ => None,
        }
    }

    fn breach(&mut self, span: Span, what: &'static str) -> Option<()> {
        self.breaches.push(Cause { span, what });
        None
    }

    /// None if the axiom has no place here.
    fn add(&mut self, axiom: &Axiom, span: Span) -> Option<()> {
        let is_view = |piece| matches!(piece, Piece::Name(Mention::Concept(name)) if self.views.contains_key(&name));
        match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) | Axiom::DeclareIndividual(_) => {}
            Axiom::Anonymous(name) => self.anonymous.push(*name),
            Axiom::UniqueNames(assumed) => self.unique_names = Some(*assumed),
            Axiom::Assert(assertion) => self.assertions.push(assertion.clone()),
            Axiom::AllDifferent(_) | Axiom::Rule(..) | Axiom::CloseRole(..) | Axiom::CloseRoleFillers(..) => {
                return None;
            }
            Axiom::Equivalent(left, _) if matches!(**left, ConceptKind::Name(_)) => {
                return self.breach(span, "a view that is cyclic or has a second axiom");
            }
            _ if Piece::Axiom(axiom).any(is_view) => return self.breach(span, "a view name inside the schema"),
            Axiom::InGroup(..) => {}
            Axiom::Implies(sub, sup) => match (&**sub, &**sup) {
                (ConceptKind::Name(name), _) => self.require(*name, sup)?,
                (ConceptKind::Top, ConceptKind::All(role, range)) => {
                    self.add(&Axiom::RoleRange(role.clone(), range.clone()), span)?
                }
                (ConceptKind::Some(role, filler), _) if **filler == ConceptKind::Top => {
                    self.add(&Axiom::RoleDomain(role.clone(), sup.clone()), span)?
                }
                _ => return self.breach(span, "a general axiom"),
            },
            Axiom::Equivalent(..) | Axiom::AtLeastInstances(..) | Axiom::AtMostInstances(..) => {
                return self.breach(span, "a general axiom");
            }
            Axiom::Disjoint(members) => match members.iter().map(only_name).collect::<Option<Vec<_>>>() {
                Some(names) => self.separate(&names),
                None => return self.breach(span, "a general axiom"),
            },
            Axiom::RoleDomain(role, concept) | Axiom::RoleRange(role, concept) => {
                let ((name, back), names) = (self.direction(role)?, conjoined_names(concept)?);
                self.domains.entry((name, back != matches!(axiom, Axiom::RoleRange(..)))).or_default().extend(names);
            }
            Axiom::RoleInclusion(role, typing) => match &**typing {
                RoleKind::And(parts) => parts
                    .iter()
                    .try_for_each(|part| deep(|| self.add(&Axiom::RoleInclusion(role.clone(), part.clone()), span)))?,
                RoleKind::Domain(concept) => self.add(&Axiom::RoleDomain(role.clone(), concept.clone()), span)?,
                RoleKind::Range(concept) => self.add(&Axiom::RoleRange(role.clone(), concept.clone()), span)?,
                _ => return None,
            },
            Axiom::Functional(role) => _ = self.attributes.insert(self.direction(role)?),
            Axiom::RoleEquivalence(left, right) => (self.direction(left)? == self.direction(right)?).then_some(())?,
            Axiom::Transitive(_) | Axiom::Reflexive(_) => return None,
        }
        Some(())
    }

    fn separate(&mut self, names: &[ConceptName]) {
        for (position, &name) in names.iter().enumerate() {
            self.necessities
                .entry(name)
                .or_default()
                .extend(names[..position].iter().map(|&other| Necessity::Not(other)));
        }
    }

    /// Keeps the parts that it can express even where it cannot express all.
    fn require(&mut self, name: ConceptName, concept: &Concept) -> Option<()> {
        let is_top = |filler: &Concept| **filler == ConceptKind::Top;
        let necessities = match &**concept {
            ConceptKind::Top => Vec::new(),
            ConceptKind::And(parts) => {
                return parts.iter().map(|part| deep(|| self.require(name, part))).fold(Some(()), Option::and);
            }
            ConceptKind::Name(other) => vec![Necessity::IsA(*other)],
            ConceptKind::Not(other) => vec![Necessity::Not(only_name(other)?)],
            ConceptKind::All(role, filler) => {
                let direction = self.direction(role)?;
                conjoined_names(filler)?.into_iter().map(|other| Necessity::All(direction, other)).collect()
            }
            ConceptKind::Some(role, filler) if is_top(filler) => vec![Necessity::AtLeastOne(self.direction(role)?)],
            ConceptKind::AtLeast(count, role, filler) if count.is_one() && is_top(filler) => {
                vec![Necessity::AtLeastOne(self.direction(role)?)]
            }
            ConceptKind::AtMost(count, role, filler) if count.is_one() && is_top(filler) => {
                vec![Necessity::AtMostOne(self.direction(role)?)]
            }
            _ => return None,
        };
        self.necessities.entry(name).or_default().extend(necessities);
        Some(())
    }

    pub fn of_names<'a>(&'a self, names: &'a NameSet) -> impl Iterator<Item = Necessity> + 'a {
        names.iter().filter_map(|name| self.necessities.get(name)).flatten().copied()
    }

    pub fn domain(&self, direction: Direction) -> &[ConceptName] {
        self.domains.get(&direction).map_or(&[], Vec::as_slice)
    }

    /// The names with those above them by isa links, and with `by_roles` also the domains of their necessary roles.
    pub fn above(&self, names: impl IntoIterator<Item = ConceptName>, by_roles: bool) -> NameSet {
        let (mut all, mut pending) = (NameSet::new(), Vec::from_iter(names));
        while let Some(name) = pending.pop() {
            let own = all.insert(name).then(|| self.necessities.get(&name)).flatten();
            for necessity in own.into_iter().flatten() {
                match *necessity {
                    Necessity::IsA(other) => pending.push(other),
                    Necessity::AtLeastOne(direction) if by_roles => pending.extend(self.domain(direction)),
                    _ => {}
                }
            }
        }
        all
    }

    pub fn closure(&self, names: impl IntoIterator<Item = ConceptName>) -> NameSet {
        self.above(names, true)
    }

    /// The names that every filler has, at an object with these names.
    pub fn filler_names(&self, names: &NameSet, (role, back): Direction) -> Vec<ConceptName> {
        let required = self.of_names(names).filter_map(|necessity| match necessity {
            Necessity::All(direction, name) if direction == (role, back) => Some(name),
            _ => None,
        });
        required.chain(self.domain((role, !back)).iter().copied()).collect()
    }

    pub fn unstated_above(
        &self,
        name: ConceptName,
        subsumers: impl IntoIterator<Item = ConceptName>,
    ) -> Vec<(ConceptName, ConceptName)> {
        let stated = self.above([name], false);
        subsumers.into_iter().filter(|other| !stated.contains(other)).map(|other| (name, other)).collect()
    }
}

fn only_name(concept: &Concept) -> Option<ConceptName> {
    if let ConceptKind::Name(name) = **concept { Some(name) } else { None }
}

fn conjoined_names(concept: &Concept) -> Option<Vec<ConceptName>> {
    match &**concept {
        ConceptKind::Top => Some(Vec::new()),
        ConceptKind::And(parts) => {
            Some(parts.iter().map(|part| deep(|| conjoined_names(part))).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => only_name(concept).map(|name| vec![name]),
    }
}
