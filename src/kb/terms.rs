//! The store of terms: hash-consed, simplified as they are made, and shared among threads.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dashu_int::UBig;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::role_id::RoleId;
use super::shape::Shape;
use super::term::{Step, Term};
use crate::limits::deep;
use crate::syntax::ast::Sort;

/// The roles that stand for a term, by number, each with that term. Questions add to them.
pub(super) type DerivedRoles = Arc<boxcar::Vec<(RoleId, Term)>>;

struct Entry {
    shape: Shape,
    /// How much work the term and its negation make, roughly. The search tries light disjuncts first.
    weight: [u8; 2],
    derived: OnceLock<Box<[Term]>>,
}

pub struct Terms {
    entries: boxcar::Vec<Entry>,
    interned: Mutex<FxHashMap<Shape, Term>>,
    pub(super) derived_roles: DerivedRoles,
    derived_role_ids: Mutex<FxHashMap<Term, RoleId>>,
}

impl Default for Terms {
    fn default() -> Self {
        let (entries, interned, derived_roles, derived_role_ids) = Default::default();
        let terms = Terms { entries, interned, derived_roles, derived_role_ids };
        let fixed = [Shape::Top, Shape::Object, Shape::Same].map(|shape| terms.intern(shape));
        debug_assert_eq!(fixed, [Term::TOP, Term::OBJECT, Term::SAME]);
        terms
    }
}

impl Terms {
    /// The number of shapes.
    pub fn count(&self) -> usize {
        self.entries.count()
    }

    #[inline]
    pub fn shape(&self, term: Term) -> &Shape {
        &self.entries[term.index()].shape
    }

    pub fn weight(&self, term: Term) -> u8 {
        self.entries[term.index()].weight[usize::from(term.is_negative())]
    }

    /// A list that belongs to the term's shape, computed once. Each kind of shape has one use for it.
    pub(super) fn derived(&self, term: Term, compute: impl FnOnce() -> Vec<Term>) -> &[Term] {
        self.entries[term.index()].derived.get_or_init(|| compute().into())
    }

    pub fn intern(&self, shape: Shape) -> Term {
        let mut interned = self.interned.lock().unwrap_or_else(PoisonError::into_inner);
        *interned.entry(shape).or_insert_with_key(|shape| {
            let entry = Entry { shape: shape.clone(), weight: self.weigh(shape), derived: OnceLock::new() };
            Term::at(self.entries.push(entry))
        })
    }

    /// The role that stands for the shape, and whether it is new.
    pub(super) fn role_for(&self, shape: Shape, numbered: fn(u32) -> RoleId) -> (RoleId, bool) {
        let key = self.intern(shape);
        let mut ids = self.derived_role_ids.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = ids.get(&key) {
            return (known, false);
        }
        let role = numbered(ids.len() as u32);
        ids.insert(key, role);
        self.derived_roles.push((role, key));
        (role, true)
    }

    fn weigh(&self, shape: &Shape) -> [u8; 2] {
        match shape {
            Shape::And(parts) => [
                parts.iter().fold(0, |sum: u8, &part| sum.saturating_add(self.weight(part))),
                parts.iter().map(|&part| self.weight(!part)).min().unwrap_or(0).saturating_add(1),
            ],
            Shape::Some(..) | Shape::Direct(..) => [16, 3],
            Shape::AtLeast(..) | Shape::Reach(_) => [24, 4],
            Shape::Aggregate(..) => [32, 32],
            Shape::Constrain(_) | Shape::Nominal(_) => [12, 2],
            _ => [4, 1],
        }
    }

    pub fn and(&self, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut parts: SmallVec<[Term; 8]> = parts.into_iter().filter(|&part| part != Term::TOP).collect();
        parts.sort_unstable();
        parts.dedup();
        if parts.first() == Some(&Term::BOTTOM) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Term::BOTTOM;
        }
        match parts[..] {
            [] => Term::TOP,
            [only] => only,
            _ => self.intern(Shape::And(Arc::from(&parts[..]))),
        }
    }

    pub fn or(&self, parts: impl IntoIterator<Item = Term>) -> Term {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn some(&self, step: Step, filler: Term) -> Term {
        self.at_least(UBig::ONE, step, filler)
    }

    pub fn all(&self, step: Step, filler: Term) -> Term {
        !self.some(step, !filler)
    }

    pub fn at_least(&self, count: UBig, step: Step, filler: Term) -> Term {
        if count.is_zero() {
            Term::TOP
        } else if filler == Term::BOTTOM || step.role == Term::BOTTOM {
            Term::BOTTOM
        } else if count.is_one() {
            self.intern(Shape::Some(step, filler))
        } else {
            self.intern(Shape::AtLeast(count, step, filler))
        }
    }

    pub fn at_most(&self, count: &UBig, step: Step, filler: Term) -> Term {
        !self.at_least(count + UBig::ONE, step, filler)
    }

    /// Applies a constructor that commutes with negation and leaves `top` alone.
    pub fn wrap(&self, term: Term, wrapper: impl FnOnce(Term) -> Shape) -> Term {
        match term.positive() {
            Term::TOP => term,
            positive => self.intern(wrapper(positive)).negated_if(term.is_negative()),
        }
    }

    pub fn step(&self, role: Term, sort: Sort) -> Step {
        let plain = match self.shape(role) {
            Shape::Edge(id) if !role.is_negative() => Some(*id),
            _ => None,
        };
        Step { role, plain, sort }
    }

    pub fn edge(&self, role: RoleId, sort: Sort) -> Step {
        Step { role: self.intern(Shape::Edge(role)), plain: Some(role), sort }
    }

    /// The term about pairs that holds where the step leads to something in `filler`.
    pub fn leading_to(&self, step: Step, filler: Term) -> Term {
        self.and([step.role, self.wrap(filler, Shape::To)])
    }

    /// The parts of a conjunction, or the term itself.
    pub fn conjuncts(&self, term: Term) -> SmallVec<[Term; 4]> {
        match self.shape(term) {
            Shape::And(parts) if !term.is_negative() => parts.iter().copied().collect(),
            Shape::Top if term == Term::TOP => SmallVec::new(),
            _ => smallvec![term],
        }
    }

    /// Roles of which one must link any pair that the term holds of, if there are such.
    pub fn guards(&self, pairs: Term) -> Option<SmallVec<[RoleId; 2]>> {
        deep(|| match (self.shape(pairs), pairs.is_negative()) {
            (Shape::Top, true) => Some(SmallVec::new()),
            (Shape::Edge(role), false) => Some(smallvec![*role]),
            (Shape::And(parts), false) => parts.iter().find_map(|&part| self.guards(part)),
            (Shape::And(parts), true) => parts.iter().try_fold(SmallVec::new(), |mut roles, &part| {
                roles.extend(self.guards(!part)?);
                Some(roles)
            }),
            _ => None,
        })
    }

    /// The roles of a step that is an edge or a conjunction of edges.
    pub fn conjoined_roles(&self, step: Step) -> Option<SmallVec<[RoleId; 2]>> {
        match step.plain {
            Some(role) => Some(smallvec![role]),
            None => self.conjuncts(step.role).into_iter().map(|part| self.step(part, step.sort).plain).collect(),
        }
    }
}
