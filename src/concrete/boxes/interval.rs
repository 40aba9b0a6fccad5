//! Interval arithmetic (Moore, 1966). Each result is rounded outwards, so it contains the exact one.

use dashu_ratio::RBig;

/// A set of real numbers. An infinite end is not a member, so `low` is never +∞, and `high` never −∞.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

    fn outwards(low: f64, high: f64) -> Interval {
        Interval { low: low.next_down(), high: high.next_up() }
    }

    /// None if the number is too large.
    pub fn around(number: &RBig) -> Option<Interval> {
        let near = Some(number.to_f64().value()).filter(|near| near.is_finite())?;
        Some(Interval::outwards(near.next_down(), near.next_up()))
    }

    pub fn plus(self, other: Interval) -> Interval {
        Interval::outwards(self.low + other.low, self.high + other.high)
    }

    pub fn negated(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }

    pub fn times(self, other: Interval) -> Interval {
        let product = |one: f64, other: f64| if one == 0.0 || other == 0.0 { 0.0 } else { one * other };
        let (a, b) = (product(self.low, other.low), product(self.low, other.high));
        let (c, d) = (product(self.high, other.low), product(self.high, other.high));
        Interval::outwards(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    /// None if it has zero.
    pub fn reciprocal(self) -> Option<Interval> {
        (self.low > 0.0 || self.high < 0.0).then(|| Interval::outwards(1.0 / self.high, 1.0 / self.low))
    }

    pub fn abs(self) -> Interval {
        Interval { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    pub fn max(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn power(self, exponent: u32) -> Interval {
        match exponent {
            0 => Interval { low: 1.0, high: 1.0 },
            1 => self,
            _ if exponent % 2 == 1 => self.power(exponent - 1).times(self),
            _ => {
                let Interval { low, high } = self.abs();
                Interval { low: (low * low).next_down().max(0.0), high: (high * high).next_up() }.power(exponent / 2)
            }
        }
    }

    /// A number inside it, unless it is too narrow. Towards an infinite end, the steps grow geometrically.
    pub fn middle(self) -> Option<f64> {
        let middle = match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => self.low / 2.0 + self.high / 2.0,
            (true, false) => (self.low * 16.0).max(16.0),
            (false, true) => (self.high * 16.0).min(-16.0),
            (false, false) => 0.0,
        };
        (self.low < middle && middle < self.high).then_some(middle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_contain_the_exact_ones() {
        let contains = |interval: Interval, exact: RBig| {
            let end = |end: f64| RBig::try_from(end).unwrap();
            end(interval.low) <= exact && exact <= end(interval.high)
        };
        let numbers = [-7, -1, 1, 3, 10].map(|top| RBig::from(top) / RBig::from(3));
        for (one, other) in numbers.iter().flat_map(|one| numbers.iter().map(move |other| (one, other))) {
            let (left, right) = (Interval::around(one).unwrap(), Interval::around(other).unwrap());
            assert!(contains(left.plus(right), one + other));
            assert!(contains(left.times(right.reciprocal().unwrap()), one / other));
            assert!(contains(left.power(5), one.pow(5)));
        }
    }

    #[test]
    fn a_square_is_not_negative_and_zero_has_no_reciprocal() {
        assert_eq!(Interval::ALL.power(2).low, 0.0);
        assert_eq!(Interval { low: 0.0, high: 1.0 }.reciprocal(), None);
    }
}
