//! Solves the independent parts of an ABox apart, in parallel, and once for each shape (islands: Wandelt and Möller,
//! 2012). A new assertion retests only the part that it touches.
//!
//! [`Method::DisjointUnion`](crate::plan::Method::DisjointUnion) says when that is sound: models of the parts, side by
//! side, are then a model of the whole. Each answer here is none where that fails for the axioms or for the inquiry, and
//! the reasoner of the whole has to be asked.

// Each of these imports only from those before it.
mod forgetting;
mod subjects;

mod batch;
mod hints;
mod partition;

mod arrangement;

mod division;

mod answering;

pub use division::Islands;
pub use hints::Hints;
