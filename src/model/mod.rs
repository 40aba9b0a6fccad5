//! Finite interpretations, and a checker that evaluates the AST on them and knows no reasoner.

mod aggregates;
mod algebraic;
pub mod arithmetic;
mod check;
mod compact;
mod complete;
mod evaluation;
mod interpretation;
mod orbits;
#[cfg(test)]
mod tests;

pub use algebraic::{Datum, Root};
pub use check::{check, values};
pub use compact::compact;
pub use complete::complete;
pub use interpretation::{Element, Model, Orbit, Target};
pub use orbits::Orbits;

use crate::syntax::predicate::Predicate;

/// Decides a predicate where plain evaluation cannot: under quantifiers, or of irrational numbers.
pub type Arithmetic<'a> = &'a dyn Fn(&Predicate, &[&Datum]) -> Option<bool>;
