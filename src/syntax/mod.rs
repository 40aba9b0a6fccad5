//! Bytes to s-expressions to the AST. Dialect spellings end here.

pub mod ast;
pub mod datatypes;
pub mod diagnostic;
mod document;
pub mod iris;
mod lint;
pub mod names;
pub mod node;
mod number;
mod options;
mod parse;
pub mod predicate;
pub mod print;
mod reader;
pub mod sorts;
mod source;
pub mod substitution;
mod table;
#[cfg(test)]
mod tests;
mod tokens;
mod value;
pub mod walk;

#[cfg(test)]
pub use document::load;
pub use document::{Document, Input, Loader};
pub use lint::MustDeclare;
pub use number::{is_decimal, read_number};
pub use options::{ReadOptions, Translated};
pub use parse::{NAMES_MAY_COINCIDE, only_fillers, with_fillers};
pub use source::{Source, keeps_its_text, with_line_feeds};
