//! One satisfiability test.

mod options;

pub use options::{Optimisation, Optimisations, Statistics};
