//! The predicates over values.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::datatypes::Restriction;
use super::node::Node;
pub use super::value::{Comparison, Domain, Value};

/// Holds of `arity` values when all of them lie in `domain` and `body` is true of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub domain: Domain,
    pub arity: usize,
    pub body: Formula,
}

/// The arguments are variables `0..arity`; quantifiers bind higher numbers, each at most once on a path from the root.
pub type Variable = u32;

pub type Formula = Node<FormulaKind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FormulaKind {
    Not(Formula),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// Both sides have one kind, and only numbers are ordered. False if either side has no value, as where it divides by zero.
    Compare(Comparison, Expression, Expression),
    /// A test of strings: the part, then the whole.
    Text(TextTest, Expression, Expression),
    /// Only over reals and integers.
    Exists(Vec<Variable>, Formula),
    Forall(Vec<Variable>, Formula),
    /// The arguments, in order, are one of these rows.
    Rows(Vec<Vec<Value>>),
    /// The argument is a value of one of OWL's datatypes. Only as the whole body of a predicate of one symbol.
    Datatype(Arc<Restriction>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextTest {
    Prefix,
    Suffix,
    Contains,
}

pub type Expression = Node<ExpressionKind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExpressionKind {
    Variable(Variable),
    Constant(Value),
    Sum(Vec<Expression>),
    Product(Vec<Expression>),
    Negate(Expression),
    /// Exact division, among the integers too.
    Divide(Expression, Expression),
    /// Anything to the power 0 is 1, unless the base divides by zero.
    Power(Expression, u32),
    /// The real root of this degree, which is at least 2. An even one is not negative, and a negative number has none.
    Root(Expression, u32),
    Floor(Expression),
    /// Only the branch that is taken needs a value.
    If(Formula, Expression, Expression),
    Abs(Expression),
    Min(Vec<Expression>),
    Max(Vec<Expression>),
    /// As in Lisp, `a - b * floor(a / b)`: the result has the sign of the divisor. A divisor of 0 divides by zero.
    Mod(Expression, Expression),
    /// The number of Unicode scalar values in a string.
    Length(Expression),
}

impl Predicate {
    /// The unary predicate that holds of the whole domain.
    pub fn any(domain: Domain) -> Predicate {
        Predicate { domain, arity: 1, body: FormulaKind::And(Vec::new()).into() }
    }

    /// The unary predicate that holds of just these values.
    pub fn one_of(values: impl IntoIterator<Item = Value>) -> Predicate {
        let rows = values.into_iter().map(|value| vec![value]).collect();
        Predicate { domain: Domain::Table, arity: 1, body: FormulaKind::Rows(rows).into() }
    }

    /// The unary predicate that compares a number with `bound`.
    pub fn compared_with(comparison: Comparison, bound: RBig) -> Predicate {
        let bound = ExpressionKind::Constant(Value::Number(bound)).into();
        let body = FormulaKind::Compare(comparison, ExpressionKind::Variable(0).into(), bound).into();
        Predicate { domain: Domain::Real, arity: 1, body }
    }
}

impl TextTest {
    pub const ALL: [TextTest; 3] = [Self::Prefix, Self::Suffix, Self::Contains];

    pub fn keyword(self) -> &'static str {
        ["prefix?", "suffix?", "contains?"][self as usize]
    }
}

impl Restriction {
    pub fn predicate(self) -> Predicate {
        Predicate { domain: Domain::Symbol, arity: 1, body: FormulaKind::Datatype(self.into()).into() }
    }
}
