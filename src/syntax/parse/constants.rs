//! Named constants. Each use stands for the expression, or for its value where that is rational.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use super::findings::Constant;
use super::formulas::{Environment, Meaning};
use super::words::is_value;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::predicate::{Domain, Expression, ExpressionKind, Value};
use crate::syntax::tokens::Sexp;
use crate::syntax::walk::ValuePiece;

/// Constants that are made of constants can double in size with each definition.
const MOST_PIECES: usize = 10_000;
const MOST_BITS: usize = 400_000;

impl<'a> Parser<'a> {
    pub(super) fn define_constant(&mut self, list: Sexp<'a>) -> Parsed<()> {
        let name = self.arguments(list, "NAME EXPRESSION")?[0];
        if !name.is_name() || is_value(name) {
            return Err(self.expected(name, "a name for the constant"));
        }
        self.constant(name).transpose().map(drop)
    }

    pub(super) fn is_constant(&mut self, name: Sexp) -> bool {
        !self.survey.constants.is_empty() && !is_value(name) && {
            let key = self.key_of(name);
            self.survey.constants.contains_key(&key)
        }
    }

    /// A role, an individual and a named value can each stand where a value can, so none may have a constant's name.
    pub(super) fn refuse_constant(&mut self, name: Sexp, what: &str) -> Parsed<()> {
        if !self.is_constant(name) {
            return Ok(());
        }
        let error = Diagnostic::error(name.span(), format!("the constant {} is {what} too", quoted(name.raw())));
        Err(self
            .report(error.help("rename one of them; to use the constant, write a comparison such as (= ROLE NAME)")))
    }

    /// What the word stands for, if it names a constant.
    pub(super) fn constant(&mut self, name: Sexp<'a>) -> Option<Parsed<Constant>> {
        if self.survey.constants.is_empty() || !name.is_name() || is_value(name) {
            return None;
        }
        self.resolve(name, |survey| &mut survey.constants, Self::constant_body)
    }

    /// The value of a constant, if the word names one that can be written down.
    pub(super) fn constant_value(&mut self, name: Sexp<'a>) -> Option<Parsed<Value>> {
        Some(self.constant(name)?.and_then(|(expression, ..)| match &*expression {
            ExpressionKind::Constant(value) => Ok(value.clone()),
            _ => Err(self.expected(name, "a constant that `+ - * / ^` make of numerals")),
        }))
    }

    fn constant_body(&mut self, body: Sexp<'a>) -> Parsed<Constant> {
        let no_operand = |parser: &mut Self, sexp| Err(parser.expected(sexp, "a value or the name of a constant"));
        let (Meaning::Expression(expression, kind, power), _) =
            self.meaning(body, &mut Environment::new(Domain::Real, Some(no_operand)))?
        else {
            return Err(self.expected(body, "a value or an expression"));
        };
        let (mut pending, mut pieces) = (vec![ValuePiece::Expression(&expression)], 0);
        while let Some(piece) = pending.pop() {
            pieces += 1;
            if pieces > MOST_PIECES {
                return Err(self.error(body, format!("this constant is beyond the limit of {MOST_PIECES} operations")));
            }
            piece.parts(&mut pending);
        }
        Ok(match rational(&expression) {
            Some(number) => (ExpressionKind::Constant(Value::Number(number)).into(), kind, 1),
            None => (expression, kind, power),
        })
    }
}

/// The value of an expression that `+ - * / ^` make of numerals, unless it is huge or divides by zero.
pub fn rational(expression: &Expression) -> Option<RBig> {
    let bits = |number: &RBig| number.numerator().bit_len() + number.denominator().bit_len();
    let small = |number: RBig| (bits(&number) <= MOST_BITS).then_some(number);
    deep(|| match &**expression {
        ExpressionKind::Constant(Value::Number(number)) => Some(number.clone()),
        ExpressionKind::Negate(inner) => Some(-rational(inner)?),
        ExpressionKind::Sum(parts) => parts.iter().try_fold(RBig::ZERO, |sum, part| small(sum + rational(part)?)),
        ExpressionKind::Product(parts) => parts.iter().try_fold(RBig::ONE, |all, part| small(all * rational(part)?)),
        ExpressionKind::Divide(left, right) => small(rational(left)? / rational(right).filter(|by| !by.is_zero())?),
        ExpressionKind::Power(base, exponent) => rational(base)
            .filter(|base| bits(base) * *exponent as usize <= MOST_BITS)
            .map(|base| base.pow(*exponent as _)),
        _ => None,
    })
}
