//! The individuals that the statements so far give as fillers outright, which are mostly all that a closure would find.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deep;
use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, ConceptKind, Filler, Role, RoleKind, Told};
use crate::syntax::names::{IndividualName, RoleName};

/// A role name, and whether it is followed backwards.
type Direction = (RoleName, bool);

#[derive(Default)]
pub struct ToldFillers {
    /// How many of the axioms have been read.
    read: usize,
    fillers: FxHashMap<(IndividualName, Direction), Vec<IndividualName>>,
    below: FxHashMap<Direction, Vec<Direction>>,
    unique_names: Option<bool>,
    anonymous: FxHashSet<IndividualName>,
}

fn direction(role: &Role) -> Option<Direction> {
    match &**role {
        RoleKind::Name(name) => Some((*name, false)),
        RoleKind::Inverse(inner) => match **inner {
            RoleKind::Name(name) => Some((name, true)),
            _ => None,
        },
        _ => None,
    }
}

impl ToldFillers {
    /// The axioms must begin with those of the last call. None if the role is more than a name or the inverse of one.
    pub fn of(&mut self, axioms: &[Told], subject: IndividualName, role: &Role) -> Option<Vec<IndividualName>> {
        axioms[std::mem::replace(&mut self.read, axioms.len())..].iter().for_each(|told| self.note(&told.axiom));
        let (mut pending, mut seen, mut found) = (vec![direction(role)?], FxHashSet::default(), BTreeSet::new());
        while let Some(role) = pending.pop() {
            if seen.insert(role) {
                found.extend(self.fillers.get(&(subject, role)).into_iter().flatten().copied());
                pending.extend(self.below.get(&role).into_iter().flatten());
            }
        }
        Some(found.into_iter().collect())
    }

    /// `unique_names` holds unless an axiom says otherwise.
    pub fn are_distinct(&self, names: &[IndividualName], unique_names: bool) -> bool {
        let are_unique =
            || self.unique_names.unwrap_or(unique_names) && !names.iter().any(|name| self.anonymous.contains(name));
        names.len() <= 1 || are_unique()
    }

    /// Whether no two names at all can denote one object.
    pub fn are_all_unique(&self, unique_names: bool) -> bool {
        self.unique_names.unwrap_or(unique_names) && self.anonymous.is_empty()
    }

    fn note(&mut self, axiom: &Axiom) {
        match axiom {
            Axiom::Assert(assertion) => self.note_assertion(assertion),
            Axiom::RoleInclusion(sub, sup) => self.note_inclusion(sub, sup),
            Axiom::RoleEquivalence(one, other) => {
                self.note_inclusion(one, other);
                self.note_inclusion(other, one);
            }
            Axiom::UniqueNames(assumed) => self.unique_names = Some(*assumed),
            Axiom::Anonymous(name) => _ = self.anonymous.insert(*name),
            _ => {}
        }
    }

    fn note_inclusion(&mut self, sub: &Role, sup: &Role) {
        let Some((sub, sup)) = direction(sub).zip(direction(sup)) else { return };
        for turn in [false, true] {
            self.below.entry((sup.0, sup.1 != turn)).or_default().push((sub.0, sub.1 != turn));
        }
    }

    fn note_assertion(&mut self, assertion: &Assertion) {
        match &**assertion {
            AssertionKind::Related(subject, Filler::Individual(filler), role) => {
                self.note_link(*subject, *filler, role)
            }
            AssertionKind::Instance(subject, concept) => self.note_concept(*subject, concept),
            AssertionKind::And(parts) => parts.iter().for_each(|part| deep(|| self.note_assertion(part))),
            _ => {}
        }
    }

    fn note_concept(&mut self, subject: IndividualName, concept: &Concept) {
        match &**concept {
            ConceptKind::And(parts) => parts.iter().for_each(|part| deep(|| self.note_concept(subject, part))),
            ConceptKind::Some(role, filler) => {
                if let ConceptKind::OneOf(names) = &**filler
                    && let [only] = names[..]
                {
                    self.note_link(subject, only, role);
                }
            }
            _ => {}
        }
    }

    fn note_link(&mut self, subject: IndividualName, filler: IndividualName, role: &Role) {
        let Some((name, back)) = direction(role) else { return };
        self.fillers.entry((subject, (name, back))).or_default().push(filler);
        self.fillers.entry((filler, (name, !back))).or_default().push(subject);
    }
}
