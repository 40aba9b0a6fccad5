//! The architecture of Buchheit, Donini, Nutt and Schaerf: a schema of primitive concepts and role typings, acyclic views
//! defined on it, and assertions. Users write ordinary KRSS, and this module finds the split.

mod chase;
mod languages;
mod split;
mod validity;

pub use chase::Chase;
pub use languages::{Languages, SchemaLanguage, ViewLanguage};
pub use split::Schema;
pub use validity::Conflict;

use super::answers::Cause;
use crate::syntax::names::ConceptName;

pub struct SchemaReport {
    pub schema_names: Vec<ConceptName>,
    pub views: Vec<ConceptName>,
    pub assertions: usize,
    /// What keeps the statements from falling into the three parts.
    pub breaches: Vec<Cause>,
    pub languages: Languages,
    /// The schema names that can have no instances, with the way to the conflict where one is found.
    pub invalid: Vec<(ConceptName, Option<Conflict>)>,
    /// Subsumptions between schema names that do not follow from isa links alone, the more specific name first.
    pub unstated: Vec<(ConceptName, ConceptName)>,
}
