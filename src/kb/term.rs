//! Terms: concepts, conditions on pairs and assertions in one negation normal form.

use std::ops::Not;
use std::sync::Arc;

use dashu_int::UBig;

use super::closure::Reach;
use super::condition::Condition;
use super::roles::RoleId;
use super::ways::Way;
use crate::syntax::ast::{Concept, End, Sort};
use crate::syntax::names::{ConceptName, IndividualName, ValueName};
use crate::syntax::node::Node;

/// An interned [`Shape`] with a sign in the lowest bit, so that negation is a bit flip.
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
pub enum Anchor {
    Individual(IndividualName),
    Value(ValueName),
    /// An arbitrary object, to which [`RoleId::HUB`] links every object. It expresses `top` as a role, and cardinalities.
    Hub,
}

/// The positive form of a term. `or`, `all` and `at-most` are the negations of `And`, `Some` and `AtLeast`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Top,
    /// Sorted, with at least two parts, all about the same kind of subject.
    And(Arc<[Term]>),

    // About one element.
    Object,
    Name(ConceptName),
    Test(Arc<str>),
    /// One bit of the position of a concept in a long list of disjoint ones.
    Digit {
        list: u32,
        bit: u32,
    },
    /// A concept that the tableau cannot express, and so treats as a name.
    Opaque(Concept),
    Nominal(Anchor),
    Some(Step, Term),
    /// The number is at least 2.
    AtLeast(UBig, Step, Term),
    /// Means the same as `Some`. Its negation follows edges only, and leaves role chains to other terms.
    Direct(Step, Term),
    /// The filler holds here and wherever the role's chains lead on from here.
    Onward(RoleId, Term),
    Reach(Arc<Reach>),
    /// The term about pairs holds of the element and itself.
    Loop(Term),

    /// A constraint on derived attributes. In either sign it needs the `Total` terms that define them.
    Aggregate(Arc<[Term]>, Term),
    /// Holds of every object. Where it stands, the tableau gives the attribute its value.
    Total(Arc<Total>),

    // About values, one for each argument of the condition.
    Holds(Arc<Condition>),
    /// About an element or a pair.
    Constrain(Arc<Constrain>),
    /// About an object and a list of others: the object has a neighbour outside the list to which the step leads.
    Kind(Step),

    /// About an object and a list of others: the step leads to none but these.
    Closed(Step),
    /// About an object and a list of others: the `Total` has a witness outside the list.
    Further(Term),

    // About a pair.
    /// The way leads from the first to the second. It only names a derived role, and stands in no label.
    Along(Way),
    Same,
    Edge(RoleId),
    From(Term),
    To(Term),

    // About anchors.
    At(Anchor, Term),
    Between(Anchor, Anchor, Term),
    Among(Arc<[Anchor]>, Term),
}

/// A term about pairs that implies an edge, and the sort of what it leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub role: Term,
    /// The role, if the term is a mere edge.
    pub plain: Option<RoleId>,
    pub sort: Sort,
}

/// Some ends of the paths pass the test, which is a `Holds` or, for two paths, any term about pairs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constrain {
    pub paths: Vec<(End, Vec<Step>)>,
    pub test: Term,
    pub about_pair: bool,
}

impl Constrain {
    /// Whether it looks at any other object than the one that it is about. Label blocking is unsound if so.
    pub fn is_deep(&self) -> bool {
        self.about_pair || self.paths.iter().flat_map(|(_, steps)| steps).any(|step| step.sort != Sort::Value)
    }
}

/// Defines an attribute whose value is a count or a sum over the fillers of a step, where that has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Total {
    pub attribute: Step,
    /// With the place where it was first written.
    pub over: Node<Step>,
    pub of: Summand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Summand {
    /// One for each filler that is in the concept.
    One(Term),
    /// The value of an attribute.
    Value {
        attribute: Step,
        /// Holds of the fillers that have a summand.
        exists: Term,
        /// Holds of those too, and gives a derived attribute its value.
        definition: Term,
    },
}
