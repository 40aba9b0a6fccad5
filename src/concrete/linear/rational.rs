//! Exact numbers that cost a few machine instructions while they are small.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// In lowest terms, and `Large` only if it does not fit `Small`, so that each number has one form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rational {
    /// The denominator is positive, and the numerator can be negated.
    Small(i64, i64),
    Large(Box<RBig>),
}

use Rational::{Large, Small};

impl Rational {
    pub const ZERO: Rational = Small(0, 1);
    pub const ONE: Rational = Small(1, 1);

    /// The denominator is positive.
    #[inline]
    fn of(numerator: i128, denominator: i128) -> Rational {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(top), Ok(1)) if top != i64::MIN => Small(top, 1),
            (Ok(top), Ok(bottom)) if top != i64::MIN => {
                let common = gcd(top.unsigned_abs(), bottom.unsigned_abs()) as i64;
                Small(top / common, bottom / common)
            }
            _ => RBig::from_parts(IBig::from(numerator), UBig::from(denominator.unsigned_abs())).into(),
        }
    }

    fn fitting(number: &RBig) -> Option<Rational> {
        let top = i64::try_from(number.numerator()).ok().filter(|&top| top != i64::MIN)?;
        Some(Small(top, i64::try_from(number.denominator()).ok()?))
    }

    pub fn to_big(&self) -> RBig {
        match self {
            Small(top, 1) => RBig::from(*top),
            Small(top, bottom) => RBig::from_parts((*top).into(), bottom.unsigned_abs().into()),
            Large(number) => (**number).clone(),
        }
    }

    #[cold]
    fn beyond_small<T>(&self, other: &Rational, operation: impl FnOnce(&RBig, &RBig) -> T) -> T {
        match (self, other) {
            (Large(one), Large(other)) => operation(one, other),
            (Large(one), _) => operation(one, &other.to_big()),
            (_, Large(other)) => operation(&self.to_big(), other),
            _ => operation(&self.to_big(), &other.to_big()),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        match self {
            Small(top, _) => *top > 0,
            Large(number) => *number.numerator() > IBig::ZERO,
        }
    }

    pub fn is_whole(&self) -> bool {
        match self {
            Small(_, bottom) => *bottom == 1,
            Large(number) => number.is_int(),
        }
    }

    pub fn floor(&self) -> Rational {
        match self {
            Small(top, bottom) => Small(top.div_euclid(*bottom), 1),
            Large(number) => RBig::from(number.floor()).into(),
        }
    }
}

/// The second is not zero.
fn gcd(mut one: u64, mut other: u64) -> u64 {
    if one == 0 {
        return other;
    }
    let twos = (one | other).trailing_zeros();
    one >>= one.trailing_zeros();
    while other != 0 {
        other >>= other.trailing_zeros();
        (one, other) = (one.min(other), one.abs_diff(other));
    }
    one << twos
}

impl From<RBig> for Rational {
    fn from(number: RBig) -> Rational {
        Rational::fitting(&number).unwrap_or_else(|| Large(Box::new(number)))
    }
}

impl From<&RBig> for Rational {
    fn from(number: &RBig) -> Rational {
        Rational::fitting(number).unwrap_or_else(|| Large(Box::new(number.clone())))
    }
}

/// The quotient, if the divisor is 1 or -1.
#[inline]
fn by_unit(number: i64, divisor: i64) -> Option<i64> {
    (divisor.abs() == 1).then(|| number * divisor)
}

macro_rules! operation {
    ($name:ident, $method:ident, $checked:expr, |$a:ident, $b:ident, $c:ident, $d:ident| $parts:expr) => {
        impl $name for &Rational {
            type Output = Rational;

            #[inline]
            fn $method(self, other: &Rational) -> Rational {
                #[inline(never)]
                fn in_general(one: &Rational, other: &Rational) -> Rational {
                    let (&Small(a, b), &Small(c, d)) = (one, other) else {
                        return one.beyond_small(other, |one, other| one.$method(other)).into();
                    };
                    let ($a, $b, $c, $d) = (i128::from(a), i128::from(b), i128::from(c), i128::from(d));
                    let (numerator, denominator) = $parts;
                    Rational::of(numerator, denominator)
                }
                match (self, other) {
                    (&Small(a, 1), &Small(c, 1)) => match $checked(a, c) {
                        Some(whole) if whole != i64::MIN => Small(whole, 1),
                        _ => in_general(self, other),
                    },
                    _ => in_general(self, other),
                }
            }
        }
    };
}

operation!(Add, add, i64::checked_add, |a, b, c, d| if b == d { (a + c, b) } else { (a * d + c * b, b * d) });
operation!(Sub, sub, i64::checked_sub, |a, b, c, d| if b == d { (a - c, b) } else { (a * d - c * b, b * d) });
operation!(Mul, mul, i64::checked_mul, |a, b, c, d| (a * c, b * d));
operation!(Div, div, by_unit, |a, b, c, d| (a * d * c.signum(), b * c.abs()));

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        match self {
            Small(top, bottom) => Small(-top, *bottom),
            Large(number) => Large(Box::new(-&**number)),
        }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Rational) -> Ordering {
        let (&Small(a, b), &Small(c, d)) = (self, other) else { return self.beyond_small(other, RBig::cmp) };
        if b == d { a.cmp(&c) } else { (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))) }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `real + infinitesimal * δ` for a positive δ that is as small as need be. It turns `x < 3` into `x <= 3 - δ`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delta {
    pub real: Rational,
    pub infinitesimal: Rational,
}

impl Delta {
    pub const ZERO: Delta = Delta { real: Rational::ZERO, infinitesimal: Rational::ZERO };

    pub fn exactly(real: Rational) -> Delta {
        Delta { real, infinitesimal: Rational::ZERO }
    }

    #[inline]
    pub fn minus(&self, other: &Delta) -> Delta {
        Delta { real: &self.real - &other.real, infinitesimal: &self.infinitesimal - &other.infinitesimal }
    }

    pub fn over(&self, divisor: &Rational) -> Delta {
        Delta { real: &self.real / divisor, infinitesimal: &self.infinitesimal / divisor }
    }

    #[inline]
    pub fn add_multiple(&mut self, factor: &Rational, other: &Delta) {
        self.real = &self.real + &(factor * &other.real);
        if !other.infinitesimal.is_zero() {
            self.infinitesimal = &self.infinitesimal + &(factor * &other.infinitesimal);
        }
    }

    /// Whether it is greater than an upper bound, or less than a lower one.
    #[inline]
    pub fn is_beyond(&self, bound: &Delta, is_upper: bool) -> bool {
        if is_upper { self > bound } else { self < bound }
    }

    pub fn at(&self, delta: &Rational) -> Rational {
        &self.real + &(&self.infinitesimal * delta)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_numbers_overflow_into_large_ones_and_back() {
        let edges = [0, 1, -1, 6, -15, 1 << 32, i64::MAX - 1, i64::MAX, -i64::MAX, i64::MIN].map(RBig::from);
        let numbers: Vec<RBig> =
            edges.iter().flat_map(|top| edges[1..].iter().map(move |bottom| top / bottom)).collect();
        for (one, other) in numbers.iter().flat_map(|one| numbers.iter().map(move |other| (one, other))) {
            let (left, right) = (&Rational::from(one), &Rational::from(other));
            assert_eq!(
                [left + right, left - right, left * right],
                [one + other, one - other, one * other].map(Rational::from)
            );
            assert_eq!(
                (left.cmp(right), -left, left.floor()),
                (one.cmp(other), (-one).into(), RBig::from(one.floor()).into())
            );
            assert!(other.is_zero() || left / right == (one / other).into());
        }
    }
}
