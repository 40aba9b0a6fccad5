//! The inclusions as the tableau applies them, by what triggers them.

use rustc_hash::FxHashMap;

use super::role_id::RoleId;
use super::term::{RootName, Term};

#[derive(Default)]
pub struct Rules {
    /// By the index of the name that triggers them.
    pub(super) by_name: Vec<Vec<Term>>,
    /// The other name, and the consequence.
    pub(super) by_pair: FxHashMap<Term, Vec<(Term, Term)>>,
    /// What holds at the start of an edge, by the index of the role that was told.
    pub(super) domains: Vec<Vec<Term>>,
    pub(super) conditions: FxHashMap<RoleId, Vec<Term>>,
    pub instances: Vec<(RootName, Term)>,
    pub global: Vec<Term>,
}
