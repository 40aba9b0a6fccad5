//! What the reader is given beside the files.

use rustc_hash::FxHashMap;

use super::ast::Statement;
use super::lint::MustDeclare;
use super::names::Names;

#[derive(Clone, Copy, Default)]
pub struct ReadOptions {
    pub case_sensitive: bool,
    /// An unknown statement is a warning, not an error.
    pub skip_unsupported: bool,
    pub must_declare: MustDeclare,
    /// What comes after the inputs is no inquiry, but an option of `ctl model` with its arguments.
    pub has_objective: bool,
}

/// What the sources in another language have come to.
#[derive(Default)]
pub struct Translated {
    /// By the file that was given.
    pub statements: FxHashMap<u32, Vec<Statement>>,
    pub names: Names,
    pub has_values: bool,
    pub has_skipped: bool,
}
