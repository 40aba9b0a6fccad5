//! What a term is made of.

use std::sync::Arc;

use dashu_int::UBig;

use super::condition::Condition;
use super::role_expression::RoleExpression;
use super::role_id::RoleId;
use super::term::{RootName, Step, Term};
use crate::syntax::ast::{Concept, End, Sort};
use crate::syntax::names::ConceptName;
use crate::syntax::node::Node;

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
    Nominal(RootName),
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
    /// The expression leads from the first to the second. It only names a derived role, and stands in no label.
    Along(RoleExpression),
    Same,
    Edge(RoleId),
    From(Term),
    To(Term),

    // About roots.
    At(RootName, Term),
    Between(RootName, RootName, Term),
    Among(Arc<[RootName]>, Term),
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

/// From `state`, the automaton accepts a path that ends in `goal` and meets no state in a context to avoid.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reach {
    pub(super) automaton: Arc<[State]>,
    pub(super) state: usize,
    pub(super) goal: Term,
    pub(super) avoid: Vec<(usize, Term)>,
    /// The most steps that the path may have, if they are limited.
    pub steps: Option<u32>,
}

/// State 0 is the start; each other one is entered by one step of the role term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) entered_by: Option<Step>,
    /// Holds where a path may end.
    pub(super) exit: Term,
    pub(super) moves: Vec<(Term, usize)>,
}
