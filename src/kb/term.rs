//! Terms: concepts, conditions on pairs and assertions in one negation normal form.

use std::ops::Not;

use super::role_id::RoleId;
use crate::syntax::ast::Sort;
use crate::syntax::names::{IndividualName, ValueName};

/// An interned [`Shape`](super::Shape) with a sign in the lowest bit, so that negation is a bit flip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const TOP: Term = Term(0);
    pub const BOTTOM: Term = Term(1);
    pub const OBJECT: Term = Term(2);
    pub const SAME: Term = Term(4);

    pub(super) fn at(index: usize) -> Term {
        Term(u32::try_from(index * 2).expect("fewer than 2^31 terms fit in memory"))
    }

    /// The term with this [`code`](Term::code).
    pub fn from_code(code: u32) -> Term {
        Term(code)
    }

    /// Numbers the shapes densely.
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Numbers the terms of both signs densely.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn positive(self) -> Term {
        Term(self.0 & !1)
    }

    pub fn negated_if(self, negate: bool) -> Term {
        Term(self.0 ^ u32::from(negate))
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        Term(self.0 ^ 1)
    }
}

/// Something that every model has one of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RootName {
    Individual(IndividualName),
    Value(ValueName),
    /// An arbitrary object, to which [`RoleId::SPY`] links every object. It expresses `top` as a role, and cardinalities.
    SpyPoint,
}

/// A term about pairs that implies an edge, and the sort of what it leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub role: Term,
    /// The role, if the term is a mere edge.
    pub plain: Option<RoleId>,
    pub sort: Sort,
}
