//! A constraint on numbers, prepared to be evaluated on a box: an interval for each variable.

use super::interval::Interval;
use crate::concrete::constraint::Constraint;
use crate::kb::condition::Condition;
use crate::model::arithmetic::settle;
use crate::plan::tuning::DEEPEST_ON_A_BOX;
use crate::syntax::predicate::{Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Value};

pub enum Test {
    Not(Box<Test>),
    All(Vec<Test>),
    /// Compares the quantity with zero.
    Compare(Comparison, Quantity),
}

pub enum Quantity {
    Variable(usize),
    Constant(Interval),
    Sum(Vec<Quantity>),
    Product(Vec<Quantity>),
    Max(Vec<Quantity>),
    Negate(Box<Quantity>),
    Reciprocal(Box<Quantity>),
    Abs(Box<Quantity>),
    Power(Box<Quantity>, u32),
}

impl Test {
    /// None unless it only compares real numbers.
    pub fn of(constraint: &Constraint) -> Option<Test> {
        let test = Test::condition(&constraint.condition, &constraint.variables)?;
        Some(if constraint.holds { test } else { test.negated() })
    }

    fn negated(self) -> Test {
        Test::Not(Box::new(self))
    }

    fn condition(condition: &Condition, variables: &[u32]) -> Option<Test> {
        match condition {
            Condition::Holds(predicate, numbers) if predicate.domain == Domain::Real => {
                let own: Vec<u32> = numbers.iter().map(|&number| variables[number as usize]).collect();
                Test::formula(&predicate.body, &own, 0)
            }
            Condition::Not(inner) => Test::condition(inner, variables).map(Test::negated),
            Condition::All(parts) => {
                parts.iter().map(|part| Test::condition(part, variables)).collect::<Option<_>>().map(Test::All)
            }
            _ => None,
        }
    }

    fn formula(formula: &Formula, variables: &[u32], depth: usize) -> Option<Test> {
        let of = |part: &Formula| Test::formula(part, variables, depth + 1);
        Some(match &**formula {
            _ if depth > DEEPEST_ON_A_BOX => return None,
            FormulaKind::Not(inner) => of(inner)?.negated(),
            FormulaKind::And(parts) => Test::All(parts.iter().map(of).collect::<Option<_>>()?),
            FormulaKind::Or(parts) => {
                Test::All(parts.iter().map(|part| of(part).map(Test::negated)).collect::<Option<_>>()?).negated()
            }
            FormulaKind::Compare(comparison, left, right) => {
                let (left, right) = (Quantity::of(left, variables, depth)?, Quantity::of(right, variables, depth)?);
                Test::Compare(*comparison, Quantity::Sum(vec![left, right.negated()]))
            }
            _ => return None,
        })
    }

    /// Its truth, if that is the same all over the box.
    pub fn on(&self, intervals: &[Interval]) -> Option<bool> {
        match self {
            Test::Not(inner) => inner.on(intervals).map(|truth| !truth),
            Test::All(parts) => settle(parts.iter().map(|part| part.on(intervals)), false),
            Test::Compare(comparison, quantity) => {
                let Interval { low, high } = quantity.on(intervals)?;
                (low > 0.0 || high < 0.0).then(|| comparison.accepts(high.total_cmp(&0.0)))
            }
        }
    }
}

impl Quantity {
    fn negated(self) -> Quantity {
        match self {
            Quantity::Constant(interval) => Quantity::Constant(interval.negated()),
            other => Quantity::Negate(Box::new(other)),
        }
    }

    fn of(expression: &Expression, variables: &[u32], depth: usize) -> Option<Quantity> {
        let of = |part: &Expression| Quantity::of(part, variables, depth + 1);
        let all = |parts: &[Expression]| parts.iter().map(of).collect::<Option<Vec<_>>>();
        Some(match &**expression {
            _ if depth > DEEPEST_ON_A_BOX => return None,
            ExpressionKind::Variable(number) => Quantity::Variable(*variables.get(*number as usize)? as usize),
            ExpressionKind::Constant(Value::Number(number)) => Quantity::Constant(Interval::around(number)?),
            ExpressionKind::Sum(parts) => Quantity::Sum(all(parts)?),
            // As a power, a repeated factor keeps its sign.
            ExpressionKind::Product(parts) => {
                let power = |equal: &[Expression]| Some(Quantity::Power(of(&equal[0])?.into(), equal.len() as u32));
                Quantity::Product(parts.chunk_by(|one, other| one == other).map(power).collect::<Option<_>>()?)
            }
            ExpressionKind::Max(parts) => Quantity::Max(all(parts)?),
            ExpressionKind::Min(parts) => {
                Quantity::Max(all(parts)?.into_iter().map(Quantity::negated).collect()).negated()
            }
            ExpressionKind::Negate(inner) => of(inner)?.negated(),
            ExpressionKind::Abs(inner) => Quantity::Abs(of(inner)?.into()),
            ExpressionKind::Power(base, exponent) => Quantity::Power(of(base)?.into(), *exponent),
            ExpressionKind::Divide(top, bottom) => {
                Quantity::Product(vec![of(top)?, Quantity::Reciprocal(of(bottom)?.into())])
            }
            _ => return None,
        })
    }

    /// None if it may divide by zero.
    fn on(&self, intervals: &[Interval]) -> Option<Interval> {
        let fold = |parts: &[Quantity], join: fn(Interval, Interval) -> Interval| {
            let (first, rest) = parts.split_first()?;
            rest.iter().try_fold(first.on(intervals)?, |so_far, part| Some(join(so_far, part.on(intervals)?)))
        };
        match self {
            Quantity::Variable(variable) => Some(intervals[*variable]),
            Quantity::Constant(interval) => Some(*interval),
            Quantity::Sum(parts) => fold(parts, Interval::plus),
            Quantity::Product(parts) => fold(parts, Interval::times),
            Quantity::Max(parts) => fold(parts, Interval::max),
            Quantity::Negate(inner) => inner.on(intervals).map(Interval::negated),
            Quantity::Reciprocal(inner) => inner.on(intervals)?.reciprocal(),
            Quantity::Abs(inner) => inner.on(intervals).map(Interval::abs),
            Quantity::Power(base, exponent) => Some(base.on(intervals)?.power(*exponent)),
        }
    }
}
