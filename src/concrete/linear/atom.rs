//! Linear sums, and comparisons of them in one normal form.

use smallvec::SmallVec;

use super::rational::{Delta, Rational};

/// Variables with their coefficients.
pub type Terms = SmallVec<[(u32, Rational); 2]>;

/// The sum of the terms and the constant. A variable may occur several times.
#[derive(Clone, Debug)]
pub struct Sum {
    pub terms: Terms,
    pub constant: Rational,
}

/// How a sum compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    AtMost,
    Less,
}

/// The sum of the terms lies within the bounds.
#[derive(Clone, Debug)]
pub struct Atom {
    /// In the order of their variables, none with zero, and the first with 1.
    pub terms: Terms,
    /// The lower and the upper one.
    pub bounds: [Option<Delta>; 2],
}

impl Sum {
    pub fn constant(constant: Rational) -> Sum {
        Sum { terms: Terms::new(), constant }
    }

    pub fn variable(variable: u32) -> Sum {
        Sum { terms: smallvec::smallvec![(variable, Rational::ONE)], constant: Rational::ZERO }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn plus(mut self, other: Sum) -> Sum {
        self.terms.extend(other.terms);
        Sum { constant: &self.constant + &other.constant, ..self }
    }

    pub fn minus(self, other: Sum) -> Sum {
        self.plus(other.times(&-&Rational::ONE))
    }

    pub fn times(mut self, factor: &Rational) -> Sum {
        self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient = &*coefficient * factor);
        Sum { constant: &self.constant * factor, ..self }
    }

    /// The atom that says so, or else the truth if no variable is left.
    pub fn compared(mut self, relation: Relation) -> Result<Atom, bool> {
        self.terms.sort_by_key(|&(variable, _)| variable);
        self.terms.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = &earlier.1 + &later.1;
            }
            is_same
        });
        self.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        let Some(leading) = self.terms.first().map(|(_, coefficient)| coefficient.clone()) else {
            return Err(match relation {
                Relation::Equal => self.constant.is_zero(),
                Relation::AtMost => !self.constant.is_positive(),
                Relation::Less => self.constant < Rational::ZERO,
            });
        };
        let Sum { terms, constant } =
            if leading == Rational::ONE { self } else { self.times(&(&Rational::ONE / &leading)) };
        let (mut bound, is_upper) = (Delta::exactly(-&constant), leading.is_positive());
        if relation == Relation::Less {
            bound.infinitesimal = if is_upper { -&Rational::ONE } else { Rational::ONE };
        }
        let bounds = match relation {
            Relation::Equal => [Some(bound.clone()), Some(bound)],
            _ if is_upper => [None, Some(bound)],
            _ => [Some(bound), None],
        };
        Ok(Atom { terms, bounds })
    }
}

impl Atom {
    /// Each bound, with whether it is the upper one.
    pub fn sides(&self) -> impl Iterator<Item = (bool, &Delta)> {
        [false, true].into_iter().zip(&self.bounds).filter_map(|(is_upper, bound)| Some((is_upper, bound.as_ref()?)))
    }

    /// Moves the bounds inwards to whole numbers. The sum of the terms must be whole.
    pub fn round(&mut self) {
        let down = |real: &Rational, is_strict: bool| {
            if is_strict && real.is_whole() { real - &Rational::ONE } else { real.floor() }
        };
        if let Some(lower) = &mut self.bounds[0] {
            *lower = Delta::exactly(-&down(&-&lower.real, !lower.infinitesimal.is_zero()));
        }
        if let Some(upper) = &mut self.bounds[1] {
            *upper = Delta::exactly(down(&upper.real, !upper.infinitesimal.is_zero()));
        }
    }
}
