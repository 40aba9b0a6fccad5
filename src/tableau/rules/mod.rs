//! The expansion rules, a file for each. A rule is a function of the state, and its comment gives its premise, its
//! conclusion and its source. `x : C` says that C is in the label of x, and `x R y` that an edge leads from x to y.
//!
//! [`expansion`] applies the deterministic ones as facts become relevant, and [`choices`] makes the pending choices.
//! The rules that generate and merge are applied when a node is visited.

// Each of these imports only from those before it.
pub mod choose;
pub mod nominal;
pub mod unfold;

pub mod all;
pub mod and;
pub mod merge;
pub mod or;

pub mod at_most;
pub mod domain;
pub mod edge;
pub mod some;

pub mod aggregates;
pub mod at_least;
pub mod constraint;
pub mod implied_edges;

pub mod choices;
pub mod expansion;

#[cfg(test)]
mod tests;
