//! One satisfiability test: a tableau that searches like a SAT solver.
//!
//! Every fact, such as a concept at a node, an edge or an equality, is a propositional variable, and a node keeps its
//! identity across backtracking, so learnt clauses stay valid. The graph consists of the *relevant* facts: those that
//! the rules asked for. Propagation may assign more, but only relevant facts are expanded.

mod agenda;
mod blocking;
mod bounds;
mod choices;
mod columns;
mod context;
mod copies;
mod coverage;
mod detached;
mod effort;
mod evaluation;
mod expansion;
mod extraction;
mod facts;
mod fragment;
mod generation;
mod graph;
mod lemmas;
mod many_values;
mod merging;
mod options;
mod oracle;
mod packing;
mod paths;
mod prover;
mod representatives;
mod sat;
mod search;
mod split;
mod values;

pub use context::{Abort, Context, Strategy};
pub use generation::MOST_NODES_PER_DEMAND;
pub use options::{Optimisation, Optimisations, Statistics};
pub use prover::{FoundValue, FoundValues, Goal, Prover};
