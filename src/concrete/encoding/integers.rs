//! Comparisons under a quantifier over integers, as terms of Z3's sort of integers.
//!
//! Z3 eliminates quantifiers from Presburger arithmetic, but not once the integers are converted to reals.

use z3::ast::{Ast, Bool, Int};

use super::{Alternative, Encoding};
use crate::concrete::domains::real;
use crate::limits::deep;
use crate::syntax::predicate::{Comparison, Expression, ExpressionKind, Value};

impl Encoding {
    /// Gives each argument of a predicate over integers an integer's term. The predicate is false unless the two are equal.
    pub(super) fn round_down(&mut self, arguments: &mut [Alternative]) -> Option<()> {
        for argument in arguments.iter_mut().filter(|argument| !argument.is_integer) {
            let floor = argument.term.as_real()?.to_int();
            let whole = if argument.is_constant { floor.simplify() } else { Int::fresh_const("floor") };
            self.roots.definitions.push((whole.to_real(), whole.eq(floor)));
            (argument.term, argument.is_integer) = (whole.to_real().into(), true);
        }
        Some(())
    }
}

/// An integer's term over a positive denominator.
type Scaled = (Int, i64);

/// None unless both sides are made from integers, and divide by nothing but constants.
pub fn compare(comparison: Comparison, sides: [&Expression; 2], scope: &[Alternative]) -> Option<Bool> {
    let (left, right, _) = aligned(term(sides[0], scope)?, term(sides[1], scope)?)?;
    Some(match comparison {
        Comparison::Equal => left.eq(right),
        Comparison::Unequal => left.eq(right).not(),
        Comparison::Less => left.lt(right),
        Comparison::AtMost => left.le(right),
        Comparison::Greater => left.gt(right),
        Comparison::AtLeast => left.ge(right),
    })
}

fn times(term: Int, factor: i64) -> Int {
    if factor == 1 { term } else { Int::mul(&[Int::from_i64(factor), term]) }
}

/// The numerators over a common denominator, and that.
fn aligned((left, below_left): Scaled, (right, below_right): Scaled) -> Option<(Int, Int, i64)> {
    if below_left == below_right {
        return Some((left, right, below_left));
    }
    Some((times(left, below_right), times(right, below_left), below_left.checked_mul(below_right)?))
}

fn term(expression: &Expression, scope: &[Alternative]) -> Option<Scaled> {
    let fold = |parts: &[Expression], join: fn(Int, Int) -> Int| {
        parts.iter().skip(1).try_fold(term(parts.first()?, scope)?, |all, part| {
            aligned(all, term(part, scope)?).map(|(left, right, below)| (join(left, right), below))
        })
    };
    deep(|| match &**expression {
        ExpressionKind::Variable(variable) => {
            let own = scope.get(*variable as usize).filter(|own| own.is_integer)?;
            Some((own.term.as_real()?.to_int().simplify(), 1))
        }
        ExpressionKind::Constant(Value::Number(number)) => {
            let top = real(&number.numerator().clone().into())?.to_int().simplify();
            Some((top, i64::try_from(number.denominator()).ok()?))
        }
        ExpressionKind::Sum(parts) => fold(parts, |left, right| Int::add(&[left, right])),
        ExpressionKind::Min(parts) => fold(parts, |left, right| left.lt(&right).ite(&left, &right)),
        ExpressionKind::Max(parts) => fold(parts, |left, right| left.gt(&right).ite(&left, &right)),
        ExpressionKind::Product(parts) => parts.iter().skip(1).try_fold(term(parts.first()?, scope)?, |all, part| {
            let (top, below) = term(part, scope)?;
            Some((Int::mul(&[all.0, top]), all.1.checked_mul(below)?))
        }),
        ExpressionKind::Negate(inner) => term(inner, scope).map(|(top, below)| (top.unary_minus(), below)),
        ExpressionKind::Abs(inner) => {
            term(inner, scope).map(|(top, below)| (top.lt(Int::from_i64(0)).ite(&top.unary_minus(), &top), below))
        }
        ExpressionKind::Floor(inner) => term(inner, scope).map(|(top, below)| (top.div(Int::from_i64(below)), 1)),
        ExpressionKind::Divide(left, right) => {
            let (left, right, _) = aligned(term(left, scope)?, term(right, scope)?)?;
            let divisor = right.simplify().as_i64().filter(|&divisor| divisor != 0)?;
            Some((times(left, divisor.signum()), divisor.checked_abs()?))
        }
        ExpressionKind::Mod(left, right) => {
            let (left, right, below) = aligned(term(left, scope)?, term(right, scope)?)?;
            let divisor = right.simplify().as_i64().filter(|&divisor| divisor > 0)?;
            Some((left.modulo(Int::from_i64(divisor)), below))
        }
        _ => None,
    })
}
