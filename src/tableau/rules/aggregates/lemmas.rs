//! The predicates that tie a total to its summands. Argument 0 is the total, and the summands follow it.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::kb::condition::Condition;
use crate::kb::{Shape, Term, Terms};
use crate::syntax::predicate::{
    Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value,
};

fn variable(number: usize) -> Expression {
    ExpressionKind::Variable(number as u32).into()
}

fn constant(number: impl Into<RBig>) -> Expression {
    ExpressionKind::Constant(Value::Number(number.into())).into()
}

fn times(factor: &UBig, number: usize) -> Expression {
    match factor.is_one() {
        true => variable(number),
        false => ExpressionKind::Product(vec![constant(factor.clone()), variable(number)]).into(),
    }
}

fn compare(left: Expression, comparison: Comparison, right: Expression) -> Formula {
    FormulaKind::Compare(comparison, left, right).into()
}

fn holds(terms: &Terms, arity: usize, body: Formula) -> Term {
    let predicate = Arc::new(Predicate { domain: Domain::Real, arity, body });
    terms.intern(Shape::Holds(Arc::new(Condition::Holds(predicate, (0..arity as u32).collect()))))
}

/// Of a count.
pub fn bound(terms: &Terms, comparison: Comparison, number: &UBig) -> Term {
    holds(terms, 1, compare(variable(0), comparison, constant(number.clone())))
}

/// The total is the sum of the others, each taken so many times.
pub fn sum(terms: &Terms, weights: &[UBig]) -> Term {
    let summands = weights.iter().zip(1..).map(|(weight, number)| times(weight, number)).collect();
    holds(terms, weights.len() + 1, compare(variable(0), Comparison::Equal, ExpressionKind::Sum(summands).into()))
}

/// Of the total, the known summands, and the one that goes furthest in the direction of what they leave over. It has the
/// sign of that rest, and if only so many summands remain, it has at least its share.
pub fn extreme(terms: &Terms, known: usize, remaining: Option<&UBig>) -> Term {
    let less = |number| ExpressionKind::Negate(variable(number)).into();
    let rest = Expression::from(ExpressionKind::Sum([variable(0)].into_iter().chain((1..=known).map(less)).collect()));
    let direction = |within: Comparison, beyond: Comparison, reaches: Comparison| {
        let own = match remaining {
            Some(count) => compare(times(count, known + 1), reaches, rest.clone()),
            None => compare(variable(known + 1), beyond, constant(0)),
        };
        FormulaKind::Or(vec![compare(rest.clone(), within, constant(0)), own]).into()
    };
    let up = direction(Comparison::AtMost, Comparison::Greater, Comparison::AtLeast);
    let down = direction(Comparison::AtLeast, Comparison::Less, Comparison::AtMost);
    holds(terms, known + 2, FormulaKind::And(vec![up, down]).into())
}

/// Of the total and its greatest or its least summand, where their number lies between the two given.
pub fn mean(terms: &Terms, comparison: Comparison, counts: [&UBig; 2]) -> Term {
    holds(
        terms,
        2,
        FormulaKind::Or(counts.map(|count| compare(variable(0), comparison, times(count, 1))).into()).into(),
    )
}
