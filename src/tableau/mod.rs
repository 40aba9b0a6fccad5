//! One satisfiability test: a tableau that searches like an SMT solver.
//!
//! Every fact, such as a concept at a node, an edge or an equality, is a propositional variable, and a node keeps its
//! identity across backtracking, so learnt clauses stay valid. The graph consists of the *relevant* facts: those that
//! the rules asked for. Propagation may assign more, but only relevant facts are expanded.

// Each of these imports only from those before it.
mod context;

mod state;

mod rules;

mod termination;

mod model;

mod theories;

mod effort;
mod lifting;
mod task;

mod decisions;
mod learning;
mod visit;

mod search;

mod freeze;
mod parallel;
mod roots;

mod cache;
mod view;

mod prover;

#[cfg(test)]
mod testing;

pub use context::{Abort, Context};
pub use prover::Prover;
pub use view::{FoundValue, FoundValues, Goal, ModelView, Truth};
