//! From triples to axioms, as in the W3C's "Mapping to RDF Graphs". Every triple is accounted for.

mod annotated;
mod axioms;
mod expressions;
mod graph;
mod header;
mod kinds;
mod properties;

pub use axioms::axioms;
pub use graph::{Object, Triple};
pub use header::complete_header;
pub use kinds::Kinds;
