//! What the tableau asks of a tuple of values.

use std::sync::Arc;

use crate::syntax::predicate::Predicate;

/// A Boolean combination of predicates, over arguments numbered from 0. The normaliser keeps it shallow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The predicate holds of the arguments with these numbers.
    Holds(Arc<Predicate>, Vec<u32>),
    /// Two arguments are the same value, of whatever kind.
    Same(u32, u32),
    /// The complement, which takes in the values of all other domains.
    Not(Box<Condition>),
    All(Vec<Condition>),
}
