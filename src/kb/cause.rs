//! Why an answer may be unknown.

use crate::syntax::node::Span;

/// A place that leads outside the decidable logics.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cause {
    pub span: Span,
    /// A noun phrase, such as "a number restriction on a transitive role".
    pub what: &'static str,
}
