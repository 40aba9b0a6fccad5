//! What lies beyond real arithmetic: whole numbers, remainders and strings. It is either left to Z3, or replaced by flags.

use z3::ast::{Bool, Real};

use super::Encoding;
use crate::concrete::domains::real;
use crate::syntax::predicate::Domain;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Uses Z3's theories of integers and strings.
    Native,
    /// Uses flags that Z3 may set as it likes, and that the caller must check. Quantified integers have no such form.
    OverReals,
}

/// What the flags of `Style::OverReals` stand for.
#[derive(Default)]
pub struct Claims {
    /// The number is whole.
    pub whole: Vec<(Bool, Real)>,
    /// The formula about strings holds.
    pub text: Vec<(Bool, Bool)>,
    /// They define the whole quotients, and must be asserted too.
    pub definitions: Vec<Bool>,
    /// The dividend and the divisor of each definition.
    divisions: Vec<[Real; 2]>,
}

impl Encoding {
    pub(super) fn is_whole(&mut self, number: Real) -> Bool {
        self.theories.integers = true;
        match self.style {
            Style::Native => number.is_int(),
            Style::OverReals => flag_for(number, "whole", &mut self.claims.whole),
        }
    }

    /// The formula, which is about values of the domain, or the flag that stands for it.
    pub(super) fn about(&mut self, domain: Domain, formula: Bool) -> Bool {
        let is_claimed = self.style == Style::OverReals && self.theories.text && domain == Domain::String;
        if is_claimed { flag_for(formula, "text", &mut self.claims.text) } else { formula }
    }

    /// The quotient, rounded down. It is any number if the divisor is zero.
    pub(super) fn whole_quotient(&mut self, dividend: &Real, divisor: &Real) -> Option<Real> {
        self.theories.integers = true;
        self.theories.quantified_integers |= self.nesting > 0;
        if self.style == Style::Native {
            return Some(dividend.div(divisor).to_int().to_real());
        }
        let (division, divisions) = ([dividend.clone(), divisor.clone()], &mut self.claims.divisions);
        let known = divisions.iter().position(|other| *other == division);
        let quotient = Real::new_const(format!("quotient{}", known.unwrap_or(divisions.len())));
        if known.is_none() {
            divisions.push(division);
            let (rest, zero) = (Real::sub(&[dividend, &Real::mul(&[divisor, &quotient])]), real(&0.into())?);
            let is_rest = rest.ge(&zero) & rest.lt(divisor) | rest.le(&zero) & rest.gt(divisor) | divisor.eq(zero);
            let definition = self.is_whole(quotient.clone()) & is_rest;
            self.claims.definitions.push(definition);
        }
        Some(quotient)
    }
}

fn flag_for<T: PartialEq>(subject: T, name: &str, known: &mut Vec<(Bool, T)>) -> Bool {
    let position = known.iter().position(|(_, other)| *other == subject).unwrap_or_else(|| {
        known.push((Bool::new_const(format!("claim {name} {}", known.len())), subject));
        known.len() - 1
    });
    known[position].0.clone()
}
