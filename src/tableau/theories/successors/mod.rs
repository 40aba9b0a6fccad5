//! The trace technique (Schmidt-Schauß and Smolka, 1991): a successor that cannot affect its parent gets no node. It
//! is a test of its own, whose verdict is cached, and whose core becomes a clause about the parent's restrictions.
//! See [`Method::SuccessorCache`](crate::plan::Method::SuccessorCache).

mod labels;
mod theory;

pub use theory::Successors;
