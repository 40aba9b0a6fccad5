//! A finite interpretation, with like elements stored once.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_int::UBig;

use super::algebraic::Datum;
use crate::syntax::ast::Role;
use crate::syntax::names::{ConceptName, IndividualName, RoleName, ValueName};

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub elements: Vec<Element>,
    /// Indices of elements that stand for one object each.
    pub individuals: BTreeMap<IndividualName, usize>,
    pub named_values: BTreeMap<ValueName, Datum>,
    /// These roles have no links of their own. Each is interpreted as its definition, and none is on a cycle.
    pub defined_roles: BTreeMap<RoleName, Role>,
}

/// Stands for `count` like objects for each object that its owner stands for, or `count` in all without an owner.
///
/// An object is thus an element with one copy number for each element on its chain of owners, itself included. A link
/// between two elements relates those of their objects that have the same numbers on the shared part of the chains.
#[derive(Clone, Debug)]
pub struct Element {
    /// An earlier element.
    pub owner: Option<usize>,
    pub count: UBig,
    pub concepts: Vec<ConceptName>,
    /// The `satisfies` tests that it passes.
    pub tests: Vec<Arc<str>>,
    pub links: Vec<(RoleName, Target)>,
    /// The links that follow from those by the role axioms. They may also lead from one copy to others.
    pub implied_links: Vec<(RoleName, Orbit)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    Element(usize),
    Datum(Datum),
}

/// A class of objects as some object x sees them, or a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Orbit {
    /// The objects of `element` of which exactly `agreeing` leading copy numbers are x's.
    Objects {
        element: usize,
        agreeing: usize,
    },
    Value(Datum),
}
