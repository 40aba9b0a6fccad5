//! The concrete domains: conjunctions of constraints on values.
//!
//! The tableau keeps the [`Constraint`]s of its branch in a [`Store`], which lets fixed values flow, decides the linear
//! part, and gives reasons. What that leaves over goes to the [`Pool`]: tables to a search of their own, and the rest to
//! Z3. A [`Survey`] finds what holds of one value in all models.

mod alternatives;
mod boxes;
mod branching;
mod classes;
mod constraint;
mod counts;
mod deduction;
mod distinct;
mod domains;
mod encoding;
mod enumeration;
mod extent;
mod interrupts;
mod judgement;
mod linear;
mod matching;
mod pool;
mod quantified;
mod reach;
mod samples;
mod solver;
mod store;
mod sums;
mod tables;
mod tactics;
#[cfg(test)]
mod tests;
mod witness;

use std::sync::Arc;

pub use classes::{Class, classes};
pub use constraint::{Constraint, Verdict, beyond, exactly, holds, independent_parts, unary};
pub use counts::{CountRow, solve_counts};
pub use extent::{End, Extent, Found, Models, Survey};
pub use judgement::Judgement;
pub use pool::Pool;
pub use reach::{Bound, Conjunction, Sample, Seen};
pub use store::{Core, Store};
pub use witness::{Failure, Witness};

use self::constraint::Problem;
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::model::Datum;
use crate::syntax::predicate::Predicate;

impl Pool {
    /// Decides a conjunction from scratch.
    pub fn check(&mut self, variable_count: usize, constraints: &[Constraint]) -> Verdict {
        witness::decide_problem(
            &Problem { constraints: constraints.to_vec(), values: vec![None; variable_count] },
            self,
        )
    }
}

/// Decides a predicate of the arguments, where plain evaluation cannot.
pub fn decide(predicate: &Predicate, arguments: &[&Datum], stop: &Stop) -> Option<bool> {
    let numbers: Vec<u32> = (0..arguments.len() as u32).collect();
    let constraints = vec![Constraint::on(Condition::Holds(Arc::new(predicate.clone()), numbers.clone()), &numbers)];
    let values = arguments.iter().map(|&datum| Some(datum.clone())).collect();
    match solver::solve(&Problem { constraints, values }, false, stop) {
        Verdict::Satisfiable(_) => Some(true),
        Verdict::Unsatisfiable(_) => Some(false),
        Verdict::Unknown => None,
    }
}
