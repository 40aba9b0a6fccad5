//! Evaluates predicates on values that can be written down, exactly.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::Datum;
use crate::limits::deep;
use crate::syntax::predicate::{Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, TextTest, Value};

/// None if the answer depends on a quantifier or on an irrational number.
pub fn evaluate(predicate: &Predicate, arguments: &[&Datum]) -> Option<bool> {
    let mut values = smallvec::SmallVec::<[&Value; 4]>::new();
    for argument in arguments {
        match argument {
            Datum::Value(value) if predicate.domain.contains(value) => values.push(value),
            Datum::Root(_) if predicate.domain == Domain::Real => {}
            _ => return Some(false),
        }
    }
    if values.len() < arguments.len() { None } else { truth(&predicate.body, &values) }
}

pub fn truth(formula: &Formula, values: &[&Value]) -> Option<bool> {
    match &**formula {
        FormulaKind::Compare(comparison, left, right) => Some(match (operand(left, values), operand(right, values)) {
            (Some(left), Some(right)) => comparison.accepts(left.cmp(right)),
            _ => number(left, values)
                .zip(number(right, values))
                .is_some_and(|(left, right)| comparison.accepts(left.cmp(&right))),
        }),
        FormulaKind::Not(inner) => deep(|| truth(inner, values)).map(|truth| !truth),
        FormulaKind::And(parts) | FormulaKind::Or(parts) => {
            let decisive = matches!(**formula, FormulaKind::Or(_));
            deep(|| settle(parts.iter().map(|part| truth(part, values)), decisive))
        }
        FormulaKind::Text(test, part, whole) => match (operand(part, values)?, operand(whole, values)?) {
            (Value::String(part), Value::String(whole)) => Some(match test {
                TextTest::Prefix => whole.starts_with(&**part),
                TextTest::Suffix => whole.ends_with(&**part),
                TextTest::Contains => whole.contains(&**part),
            }),
            _ => Some(false),
        },
        FormulaKind::Rows(rows) => Some(rows.iter().any(|row| row.iter().eq(values.iter().copied()))),
        FormulaKind::Datatype(restriction) => Some(restriction.contains(values.first()?)),
        FormulaKind::Exists(..) | FormulaKind::Forall(..) => None,
    }
}

/// A disjunction if `decisive` is true, and else a conjunction, of truths that may be open.
pub fn settle(truths: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    let mut outcome = Some(!decisive);
    for truth in truths {
        if truth == Some(decisive) {
            return truth;
        }
        outcome = truth.and(outcome);
    }
    outcome
}

fn operand<'a>(expression: &'a Expression, values: &[&'a Value]) -> Option<&'a Value> {
    match &**expression {
        ExpressionKind::Variable(variable) => values.get(*variable as usize).copied(),
        ExpressionKind::Constant(value) => Some(value),
        _ => None,
    }
}

/// None if it divides by zero.
pub fn number(expression: &Expression, values: &[&Value]) -> Option<RBig> {
    if let Some(Value::Number(number)) = operand(expression, values) {
        return Some(number.clone());
    }
    let of = |part: &Expression| number(part, values);
    let divisor = |part: &Expression| of(part).filter(|divisor| !divisor.is_zero());
    deep(|| match &**expression {
        ExpressionKind::Variable(_) | ExpressionKind::Constant(_) => None,
        ExpressionKind::Sum(parts) => parts.iter().try_fold(RBig::ZERO, |sum, part| Some(sum + of(part)?)),
        ExpressionKind::Product(parts) => parts.iter().try_fold(RBig::ONE, |product, part| Some(product * of(part)?)),
        ExpressionKind::Min(parts) => parts.iter().map(of).collect::<Option<Vec<_>>>()?.into_iter().min(),
        ExpressionKind::Max(parts) => parts.iter().map(of).collect::<Option<Vec<_>>>()?.into_iter().max(),
        ExpressionKind::Negate(inner) => Some(-of(inner)?),
        ExpressionKind::Abs(inner) => Some(of(inner)?.abs()),
        ExpressionKind::Power(base, exponent) => Some(of(base)?.pow(*exponent as _)),
        ExpressionKind::Divide(left, right) => Some(of(left)? / divisor(right)?),
        ExpressionKind::Mod(left, right) => {
            let (left, right) = (of(left)?, divisor(right)?);
            Some(&left - RBig::from((&left / &right).floor()) * right)
        }
        ExpressionKind::Length(text) => match operand(text, values)? {
            Value::String(text) => Some(text.chars().count().into()),
            _ => None,
        },
    })
}
