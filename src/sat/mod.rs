//! The propositional core: an assignment with a reason for every literal, clauses, and conflict analysis.
//!
//! It knows no description logic. Its caller makes the decisions, and may imply literals by rules of its own. The
//! caller's answers must not depend on the clauses, which only propagate sooner what those rules would find, so a
//! clause may be missed or forgotten at any time.

mod analysis;
mod clauses;
mod literal;
mod order;
mod solver;
#[cfg(test)]
mod tests;
mod trail;

pub use literal::Lit;
pub use solver::{Conflict, Sat};
