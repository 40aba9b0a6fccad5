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
            _ => match (number(left, values), number(right, values)) {
                (Ok(left), Ok(right)) => comparison.accepts(left.cmp(&right)),
                (Err(NoNumber::Undefined), _) | (_, Err(NoNumber::Undefined)) => false,
                _ => return None,
            },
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoNumber {
    /// It divides by zero, or takes an even root of a negative number.
    Undefined,
    /// It depends on an irrational number, on a quantifier, or on a variable that has no value.
    Open,
}

pub fn number(expression: &Expression, values: &[&Value]) -> Result<RBig, NoNumber> {
    if let Some(Value::Number(number)) = operand(expression, values) {
        return Ok(number.clone());
    }
    let of = |part: &Expression| number(part, values);
    let each = |parts: &[Expression]| parts.iter().map(of).collect::<Result<Vec<_>, _>>();
    let divisor = |part: &Expression| Some(of(part)?).filter(|divisor| !divisor.is_zero()).ok_or(NoNumber::Undefined);
    deep(|| match &**expression {
        ExpressionKind::Variable(_) | ExpressionKind::Constant(_) => Err(NoNumber::Open),
        ExpressionKind::Sum(parts) => parts.iter().try_fold(RBig::ZERO, |sum, part| Ok(sum + of(part)?)),
        ExpressionKind::Product(parts) => parts.iter().try_fold(RBig::ONE, |product, part| Ok(product * of(part)?)),
        ExpressionKind::Min(parts) => each(parts)?.into_iter().min().ok_or(NoNumber::Undefined),
        ExpressionKind::Max(parts) => each(parts)?.into_iter().max().ok_or(NoNumber::Undefined),
        ExpressionKind::Negate(inner) => Ok(-of(inner)?),
        ExpressionKind::Abs(inner) => Ok(of(inner)?.abs()),
        ExpressionKind::Floor(inner) => Ok(of(inner)?.floor().into()),
        ExpressionKind::Power(base, exponent) => Ok(of(base)?.pow(*exponent as _)),
        ExpressionKind::Root(base, degree) => root(&of(base)?, *degree),
        ExpressionKind::If(test, then, otherwise) => {
            of(if truth(test, values).ok_or(NoNumber::Open)? { then } else { otherwise })
        }
        ExpressionKind::Divide(left, right) => Ok(of(left)? / divisor(right)?),
        ExpressionKind::Mod(left, right) => {
            let (left, right) = (of(left)?, divisor(right)?);
            Ok(&left - RBig::from((&left / &right).floor()) * right)
        }
        ExpressionKind::Length(text) => match operand(text, values) {
            Some(Value::String(text)) => Ok(text.chars().count().into()),
            _ => Err(NoNumber::Open),
        },
    })
}

pub fn root(base: &RBig, degree: u32) -> Result<RBig, NoNumber> {
    if degree.is_multiple_of(2) && *base < RBig::ZERO {
        return Err(NoNumber::Undefined);
    } else if base.is_zero() {
        return Ok(RBig::ZERO);
    }
    let root =
        RBig::from_parts(base.numerator().nth_root(degree as usize), base.denominator().nth_root(degree as usize));
    if root.pow(degree as _) == *base { Ok(root) } else { Err(NoNumber::Open) }
}
