//! Irrational algebraic numbers, which are compared by value, exactly.
//!
//! One number is a root of many polynomials, and two roots can be as close as one likes. So a number carries an interval
//! that isolates it, found with Sturm's theorem, and two are equal if their polynomials share a root in both intervals.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_base::{Abs, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::syntax::predicate::Value;

/// The decimal places of `Root::approximation`.
const PLACES: u8 = 20;

/// A value in a model: one that can be written down, or an irrational number.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Datum {
    Value(Value),
    Root(Arc<Root>),
}

/// An irrational root of a polynomial that has no multiple roots, but need not be minimal.
#[derive(Clone, Debug)]
pub struct Root {
    /// Coprime, from the constant term upwards, the last one positive.
    pub coefficients: Vec<IBig>,
    /// Which of the real roots it is, from 1 for the least.
    pub index: u32,
    /// The number rounded down to 20 decimal places.
    pub approximation: RBig,
    /// No other root lies between these two, or at them.
    pub interval: [RBig; 2],
}

/// From the constant term upwards, without zeros at the end.
#[derive(Clone)]
struct Polynomial(Vec<RBig>);

impl Datum {
    /// The `index`th real root of the polynomial, from 1 for the least. It may turn out to be rational.
    pub fn root(coefficients: Vec<RBig>, index: u32) -> Option<Datum> {
        let given = Polynomial::new(coefficients);
        given.0.get(1)?;
        let coefficients = given.divide(&given.gcd(&given.derivative())).0.primitive();
        let (polynomial, leading) = (Polynomial::of(&coefficients), RBig::from(coefficients.last()?.clone()));
        let mut interval = polynomial.isolate(index as usize)?;
        let rational = |number| Some(Datum::Value(Value::Number(number)));
        // The denominator of a rational root divides the leading coefficient.
        while (&interval[1] - &interval[0]) * &leading >= RBig::ONE || polynomial.sign_at(&interval[0]).is_eq() {
            if polynomial.sign_at(&interval[1]).is_eq() {
                break;
            }
            polynomial.halve(&mut interval);
        }
        let candidate = RBig::from((&interval[1] * &leading).floor()) / &leading;
        if candidate > interval[0] && polynomial.sign_at(&candidate).is_eq() {
            return rational(candidate);
        }
        let scale = RBig::from(10).pow(PLACES as _);
        while (&interval[0] * &scale).floor() != (&interval[1] * &scale).floor() {
            polynomial.halve(&mut interval);
        }
        let approximation = RBig::from((&interval[0] * &scale).floor()) / scale;
        Some(Datum::Root(Arc::new(Root { coefficients, index, approximation, interval })))
    }
}

impl Root {
    /// The decimals of 20 places next below and next above it.
    pub fn decimals(&self) -> [RBig; 2] {
        [self.approximation.clone(), &self.approximation + RBig::ONE / RBig::from(10).pow(PLACES as _)]
    }
}

impl PartialEq for Root {
    fn eq(&self, other: &Root) -> bool {
        if self.coefficients == other.coefficients {
            return self.index == other.index;
        }
        let (low, high) = ((&self.interval[0]).max(&other.interval[0]), (&self.interval[1]).min(&other.interval[1]));
        low < high && {
            let shared = Polynomial::of(&self.coefficients).gcd(&Polynomial::of(&other.coefficients));
            shared.sign_at(low) != shared.sign_at(high)
        }
    }
}

impl Eq for Root {}

impl Hash for Root {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.approximation.hash(state);
    }
}

impl Ord for Root {
    fn cmp(&self, other: &Root) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let (mut own, mut others) = (self.interval.clone(), other.interval.clone());
        while own[0] < others[1] && others[0] < own[1] {
            Polynomial::of(&self.coefficients).halve(&mut own);
            Polynomial::of(&other.coefficients).halve(&mut others);
        }
        own.cmp(&others)
    }
}

impl PartialOrd for Root {
    fn partial_cmp(&self, other: &Root) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Polynomial {
    fn new(mut coefficients: Vec<RBig>) -> Polynomial {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Polynomial(coefficients)
    }

    fn of(coefficients: &[IBig]) -> Polynomial {
        Polynomial(coefficients.iter().cloned().map(RBig::from).collect())
    }

    /// The multiple whose coefficients are whole and coprime, the last one positive.
    fn primitive(&self) -> Vec<IBig> {
        let Some(leading) = self.0.last() else { return Vec::new() };
        let monic = self.0.iter().map(|coefficient| coefficient / leading);
        let multiple = |so_far: UBig, next: RBig| &so_far / (&so_far).gcd(next.denominator()) * next.denominator();
        let factor = RBig::from(monic.clone().fold(UBig::ONE, multiple));
        monic.map(|coefficient| (coefficient * &factor).floor()).collect()
    }

    fn sign_at(&self, point: &RBig) -> Ordering {
        self.0.iter().rev().fold(RBig::ZERO, |sum, coefficient| sum * point + coefficient).cmp(&RBig::ZERO)
    }

    fn derivative(&self) -> Polynomial {
        let terms = self.0.iter().enumerate().skip(1);
        Polynomial(terms.map(|(degree, coefficient)| coefficient * RBig::from(degree)).collect())
    }

    /// The quotient and the remainder. The divisor is not zero.
    fn divide(&self, divisor: &Polynomial) -> (Polynomial, Polynomial) {
        let (mut rest, last) = (self.0.clone(), divisor.0.len() - 1);
        let mut quotient = vec![RBig::ZERO; rest.len().saturating_sub(last)];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = &rest[shift + last] / &divisor.0[last];
            rest[shift..].iter_mut().zip(&divisor.0).for_each(|(own, other)| *own -= other * &quotient[shift]);
        }
        (Polynomial(quotient), Polynomial::new(rest))
    }

    /// Starts with the two, and goes on with negated remainders down to their greatest common divisor.
    fn sturm_chain(&self, second: &Polynomial) -> Vec<Polynomial> {
        let (mut chain, mut next) = (vec![self.clone()], second.clone());
        while let Some(leading) = next.0.last().map(|leading| leading.clone().abs()) {
            next.0.iter_mut().for_each(|coefficient| *coefficient /= &leading);
            let rest = chain[chain.len() - 1].divide(&next).1;
            chain.push(std::mem::replace(&mut next, Polynomial(rest.0.into_iter().map(|own| -own).collect())));
        }
        chain
    }

    fn gcd(&self, other: &Polynomial) -> Polynomial {
        self.sturm_chain(other).pop().expect("a chain starts with the polynomial itself")
    }

    /// An interval, open below and closed above, that holds just the `index`th root.
    fn isolate(&self, index: usize) -> Option<[RBig; 2]> {
        let chain = self.sturm_chain(&self.derivative());
        let changes = |point: &RBig| {
            let signs: Vec<_> = chain.iter().map(|link| link.sign_at(point)).filter(|sign| sign.is_ne()).collect();
            signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
        };
        let leading = self.0.last()?;
        // Cauchy's bound.
        let reach = RBig::from(self.0.iter().map(|own| (own / leading).abs().ceil()).max()? + 1);
        let at_start = changes(&-&reach);
        let (mut interval, mut counts) = ([-&reach, reach.clone()], [0, at_start - changes(&reach)]);
        (1..=counts[1]).contains(&index).then_some(())?;
        while counts[1] - counts[0] > 1 {
            let middle = (&interval[0] + &interval[1]) / RBig::from(2);
            let count = at_start - changes(&middle);
            let end = usize::from(count >= index);
            (interval[end], counts[end]) = (middle, count);
        }
        Some(interval)
    }

    /// Keeps the half that holds the only root, which is not the upper end.
    fn halve(&self, interval: &mut [RBig; 2]) {
        let middle = (&interval[0] + &interval[1]) / RBig::from(2);
        let sign = self.sign_at(&middle);
        let end = usize::from(sign.is_eq() || sign == self.sign_at(&interval[1]));
        interval[end] = middle;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn root(coefficients: &[i128], index: u32) -> Datum {
        Datum::root(coefficients.iter().map(|&own| RBig::from(own)).collect(), index).unwrap()
    }

    #[test]
    fn one_number_is_equal_to_itself_under_any_polynomial() {
        // The second is (x² - 2)(x² - 3), and the third (x² - 2)².
        assert_eq!(root(&[-2, 0, 1], 2), root(&[6, 0, -5, 0, 1], 3));
        assert_eq!(root(&[-2, 0, 1], 2), root(&[4, 0, -4, 0, 1], 2));
        assert!(root(&[-2, 0, 1], 2) < root(&[6, 0, -5, 0, 1], 4));
    }

    #[test]
    fn a_rational_root_is_a_number() {
        // (3x - 1)(x² - 2), and x(x - 1)(x + 1).
        assert_eq!(root(&[2, -6, -1, 3], 2), Datum::Value(Value::Number(RBig::ONE / RBig::from(3))));
        for (index, number) in [(1, -1), (2, 0), (3, 1)] {
            assert_eq!(root(&[0, -1, 0, 1], index), Datum::Value(Value::Number(number.into())));
        }
    }

    #[test]
    fn roots_that_share_twenty_places_differ() {
        let scale = 10_i128.pow(30);
        let (Datum::Root(one), Datum::Root(other)) = (root(&[-2, 0, 1], 2), root(&[-2 * scale - 1, 0, scale], 2))
        else {
            panic!("both are irrational")
        };
        assert!(one.approximation == other.approximation && one < other);
    }
}
