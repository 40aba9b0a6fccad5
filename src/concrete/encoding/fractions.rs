//! Arithmetic as Z3 terms.
//!
//! Division never reaches Z3, whose `x / 0` is some value or other: a number is a fraction, and comparisons multiply out.

use z3::ast::{Bool, Real};

use super::{Alternative, Encoding};
use crate::concrete::domains::real;
use crate::limits::deep;
use crate::model::arithmetic::number;
use crate::syntax::predicate::{Comparison, Expression, ExpressionKind};

/// `top / bottom`, where `bottom` is 1 if absent.
#[derive(Clone)]
pub struct Fraction {
    top: Real,
    bottom: Option<Real>,
    is_constant: bool,
}

fn times(left: &Real, right: &Option<Real>) -> Real {
    right.as_ref().map_or_else(|| left.clone(), |right| Real::mul(&[left, right]))
}

fn both(left: &Option<Real>, right: &Option<Real>) -> Option<Real> {
    left.as_ref().map(|left| times(left, right)).or_else(|| right.clone())
}

impl Encoding {
    /// Adds to `defined` that no divisor in the expression is zero.
    pub(super) fn fraction(
        &mut self,
        expression: &Expression,
        scope: &[Alternative],
        defined: &mut Vec<Bool>,
    ) -> Option<Fraction> {
        let whole = |top, is_constant| Some(Fraction { top, bottom: None, is_constant });
        let (zero, one) = (|| real(&0.into()), || real(&1.into()));
        let operands: Vec<&Expression> = match &**expression {
            ExpressionKind::Variable(variable) => {
                return whole(self.atom(expression, scope)?.as_real()?, scope[*variable as usize].is_constant);
            }
            ExpressionKind::Constant(_) => return whole(self.atom(expression, scope)?.as_real()?, true),
            ExpressionKind::Length(_) if !self.theories.text => {
                return whole(real(&number(expression, &[])?)?, true);
            }
            ExpressionKind::Length(text) => {
                return whole(self.atom(text, scope)?.as_string()?.length().to_real(), false);
            }
            ExpressionKind::Sum(parts)
            | ExpressionKind::Product(parts)
            | ExpressionKind::Min(parts)
            | ExpressionKind::Max(parts) => parts.iter().collect(),
            ExpressionKind::Negate(inner) | ExpressionKind::Abs(inner) | ExpressionKind::Power(inner, _) => vec![inner],
            ExpressionKind::Divide(left, right) | ExpressionKind::Mod(left, right) => vec![left, right],
        };
        let parts = operands
            .into_iter()
            .map(|part| deep(|| self.fraction(part, scope, defined)))
            .collect::<Option<Vec<_>>>()?;
        let varying = parts.iter().filter(|part| !part.is_constant).count();
        let (top, bottom) = match &**expression {
            ExpressionKind::Sum(_) => parts.iter().fold((zero()?, None), |(top, bottom), part| {
                (Real::add(&[times(&top, &part.bottom), times(&part.top, &bottom)]), both(&bottom, &part.bottom))
            }),
            ExpressionKind::Product(_) | ExpressionKind::Power(..) => {
                let repeats = if let ExpressionKind::Power(_, exponent) = **expression { exponent as usize } else { 1 };
                self.theories.nonlinear |= varying * repeats > 1;
                let factors = (0..repeats).flat_map(|_| &parts);
                factors.fold((one()?, None), |(top, bottom), part| {
                    (Real::mul(&[&top, &part.top]), both(&bottom, &part.bottom))
                })
            }
            ExpressionKind::Negate(_) => (parts[0].top.unary_minus(), parts[0].bottom.clone()),
            ExpressionKind::Abs(_) => {
                let magnitude = |number: &Real, zero| number.lt(zero).ite(&number.unary_minus(), number);
                (
                    magnitude(&parts[0].top, zero()?),
                    parts[0].bottom.as_ref().zip(zero()).map(|(bottom, zero)| magnitude(bottom, zero)),
                )
            }
            ExpressionKind::Min(_) | ExpressionKind::Max(_) => {
                let wins =
                    if matches!(**expression, ExpressionKind::Min(_)) { Comparison::Less } else { Comparison::Greater };
                let best = parts[1..].iter().try_fold(parts.first()?.clone(), |best, part| {
                    let is_better = compare(wins, part, &best)?;
                    let bottom = both(&best.bottom, &part.bottom);
                    Some(Fraction {
                        top: is_better.ite(&times(&part.top, &best.bottom), &times(&best.top, &part.bottom)),
                        bottom,
                        is_constant: false,
                    })
                })?;
                (best.top, best.bottom)
            }
            _ => {
                defined.push(parts[1].top.eq(zero()?).not());
                self.theories.nonlinear |= !parts[1].is_constant;
                let (top, bottom) = (times(&parts[0].top, &parts[1].bottom), times(&parts[1].top, &parts[0].bottom));
                match **expression {
                    ExpressionKind::Divide(..) => (top, Some(bottom)),
                    _ => {
                        let multiple = Real::mul(&[&bottom, &self.whole_quotient(&top, &bottom)?]);
                        (Real::sub(&[top, multiple]), both(&parts[0].bottom, &parts[1].bottom))
                    }
                }
            }
        };
        Some(Fraction { top, bottom, is_constant: varying == 0 })
    }
}

/// Neither denominator is zero, but either may be negative.
pub fn compare(comparison: Comparison, left: &Fraction, right: &Fraction) -> Option<Bool> {
    let (low, high) = (times(&left.top, &right.bottom), times(&right.top, &left.bottom));
    let holds = |low: &Real, high: &Real| match comparison {
        Comparison::Equal => low.eq(high),
        Comparison::Unequal => low.eq(high).not(),
        Comparison::Less => low.lt(high),
        Comparison::AtMost => low.le(high),
        Comparison::Greater => low.gt(high),
        Comparison::AtLeast => low.ge(high),
    };
    Some(match both(&left.bottom, &right.bottom) {
        Some(factor) => factor.gt(real(&0.into())?).ite(&holds(&low, &high), &holds(&high, &low)),
        None => holds(&low, &high),
    })
}
