//! Complete graphs, frozen: what they say of a term, and the finite interpretation that they describe.

// Each of these imports only from those before it.
mod fragment;

mod memo;

mod evaluation;
mod extraction;

pub use evaluation::Evaluator;
pub use extraction::extract;
pub use fragment::{Fragment, FragmentId, Link, Successor, Target, World};
pub use memo::Memo;
