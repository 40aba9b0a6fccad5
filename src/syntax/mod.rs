//! Bytes to s-expressions to the AST. Dialect spellings end here.

pub mod ast;
pub mod names;
pub mod node;
pub mod predicate;
