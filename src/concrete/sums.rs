//! Reads an expression as a linear sum of the variables that have no value yet.

use dashu_ratio::RBig;

use super::linear::{Rational, Sum};
use crate::limits::deep;
use crate::model::Datum;
use crate::model::arithmetic::{NoNumber, root, truth};
use crate::syntax::predicate::{Expression, ExpressionKind, Formula, Value};
use crate::syntax::substitution::Substitution;

/// Why an expression is no linear sum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// It has no value, whatever the variables are.
    Undefined,
    Nonlinear,
}

/// The arguments of one predicate.
pub struct Arguments<'a> {
    pub variables: &'a [u32],
    pub values: &'a [Option<Datum>],
    /// A solution. With it, `abs`, `min` and `max` are read as the linear piece that it lies on.
    pub guide: Option<&'a [Option<Datum>]>,
    /// Sums that are at most 0 on those pieces.
    pub guards: Vec<Sum>,
}

pub fn as_rational(datum: &Datum) -> Option<Rational> {
    if let Datum::Value(Value::Number(number)) = datum { Some(number.into()) } else { None }
}

/// The value of the terms, if their variables all have rational ones.
pub fn total(terms: &[(u32, Rational)], values: &[Option<Datum>]) -> Option<Rational> {
    terms.iter().try_fold(Rational::ZERO, |sum, (variable, coefficient)| {
        Some(&sum + &(coefficient * &as_rational(values[*variable as usize].as_ref()?)?))
    })
}

impl<'a> Arguments<'a> {
    /// A constant or a variable, as its value if that is known and can be written down. A variable without one is the error.
    pub fn operand<'b>(&self, expression: &'b Expression) -> Option<Result<&'b Value, u32>>
    where
        'a: 'b,
    {
        match &**expression {
            ExpressionKind::Constant(value) => Some(Ok(value)),
            ExpressionKind::Variable(number) => {
                let variable = *self.variables.get(*number as usize)?;
                match &self.values[variable as usize] {
                    Some(Datum::Value(value)) => Some(Ok(value)),
                    Some(Datum::Root(_)) => None,
                    None => Some(Err(variable)),
                }
            }
            _ => None,
        }
    }

    pub fn sum(&mut self, expression: &Expression) -> Result<Sum, Gap> {
        match self.operand(expression) {
            Some(Ok(Value::Number(number))) => Ok(Sum::constant(number.into())),
            Some(Err(variable)) => Ok(Sum::variable(variable)),
            _ => deep(|| self.compound(expression)),
        }
    }

    fn constant(&mut self, expression: &Expression) -> Result<Rational, Gap> {
        self.sum(expression)?.as_constant().cloned().ok_or(Gap::Nonlinear)
    }

    fn divisor(&mut self, expression: &Expression) -> Result<Rational, Gap> {
        Some(self.constant(expression)?).filter(|divisor| !divisor.is_zero()).ok_or(Gap::Undefined)
    }

    /// The truth of a test, if the values so far are enough to tell.
    fn decide(&self, test: &Formula) -> Option<bool> {
        let known = |&variable: &u32| match &self.values[variable as usize] {
            Some(Datum::Value(value)) => ExpressionKind::Constant(value.clone()).into(),
            _ => ExpressionKind::Variable(0).into(),
        };
        let expressions: Vec<Expression> = self.variables.iter().map(known).collect();
        truth(&Substitution { expressions: &expressions, arity: 1 }.formula(test), &[])
    }

    fn compound(&mut self, expression: &Expression) -> Result<Sum, Gap> {
        Ok(match &**expression {
            ExpressionKind::Variable(_) | ExpressionKind::Constant(_) => return Err(Gap::Nonlinear),
            ExpressionKind::Sum(parts) => {
                parts.iter().try_fold(Sum::constant(Rational::ZERO), |sum, part| Ok(sum.plus(self.sum(part)?)))?
            }
            ExpressionKind::Product(parts) => {
                parts.iter().try_fold(Sum::constant(Rational::ONE), |product, part| {
                    let part = self.sum(part)?;
                    let (varying, factor) = if part.terms.is_empty() { (product, part) } else { (part, product) };
                    Ok(varying.times(factor.as_constant().ok_or(Gap::Nonlinear)?))
                })?
            }
            ExpressionKind::Negate(inner) => self.sum(inner)?.times(&-&Rational::ONE),
            ExpressionKind::Divide(left, right) => {
                let factor = &Rational::ONE / &self.divisor(right)?;
                self.sum(left)?.times(&factor)
            }
            ExpressionKind::Power(base, 1) => self.sum(base)?,
            ExpressionKind::Power(base, exponent) => {
                Sum::constant(self.constant(base)?.to_big().pow(*exponent as _).into())
            }
            ExpressionKind::Floor(inner) => Sum::constant(self.constant(inner)?.floor()),
            ExpressionKind::Root(base, degree) => match root(&self.constant(base)?.to_big(), *degree) {
                Ok(root) => Sum::constant(root.into()),
                Err(NoNumber::Undefined) => return Err(Gap::Undefined),
                Err(NoNumber::Open) => return Err(Gap::Nonlinear),
            },
            ExpressionKind::If(test, then, otherwise) => {
                self.sum(if self.decide(test).ok_or(Gap::Nonlinear)? { then } else { otherwise })?
            }
            ExpressionKind::Mod(left, right) => {
                let (left, right) = (self.constant(left)?, self.divisor(right)?);
                Sum::constant(&left - &(&(&left / &right).floor() * &right))
            }
            ExpressionKind::Length(text) => match self.operand(text) {
                Some(Ok(Value::String(text))) => Sum::constant(RBig::from(text.chars().count()).into()),
                _ => return Err(Gap::Nonlinear),
            },
            ExpressionKind::Abs(_) | ExpressionKind::Min(_) | ExpressionKind::Max(_) => {
                let (pieces, is_greatest) = self.pieces(expression).ok_or(Gap::Nonlinear)??;
                self.choose(pieces, is_greatest).ok_or(Gap::Nonlinear)?
            }
        })
    }

    /// For `abs`, `min` and `max`: the sums among which it chooses, and whether it takes the greatest.
    pub fn pieces(&mut self, expression: &Expression) -> Option<Result<(Vec<Sum>, bool), Gap>> {
        Some(match &**expression {
            ExpressionKind::Abs(inner) => {
                self.sum(inner).map(|inner| (vec![inner.clone().times(&-&Rational::ONE), inner], true))
            }
            ExpressionKind::Min(parts) | ExpressionKind::Max(parts) => {
                let sums: Result<Vec<Sum>, Gap> = parts.iter().map(|part| self.sum(part)).collect();
                sums.map(|sums| (sums, matches!(**expression, ExpressionKind::Max(_))))
            }
            _ => return None,
        })
    }

    /// The value of the sum in the guide, or anywhere if it is constant.
    pub fn guided(&self, sum: &Sum) -> Option<Rational> {
        sum.as_constant().cloned().or_else(|| Some(&total(&sum.terms, self.guide?)? + &sum.constant))
    }

    fn choose(&mut self, mut pieces: Vec<Sum>, is_greatest: bool) -> Option<Sum> {
        let values: Vec<Rational> = pieces.iter().map(|piece| self.guided(piece)).collect::<Option<_>>()?;
        let numbered = values.iter().zip(0..);
        let best = pieces.swap_remove(if is_greatest { numbered.max() } else { numbered.min() }?.1);
        let guards = pieces.into_iter().filter(|other| !other.terms.is_empty() || !best.terms.is_empty());
        self.guards.extend(
            guards.map(|other| if is_greatest { other.minus(best.clone()) } else { best.clone().minus(other) }),
        );
        Some(best)
    }
}
