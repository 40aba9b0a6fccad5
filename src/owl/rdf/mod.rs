//! From triples to axioms, as in the W3C's "Mapping to RDF Graphs". Every triple is accounted for.

mod axioms;
mod expressions;
mod graph;
mod kinds;
mod properties;

pub use axioms::axioms;
pub use graph::{Object, Triple};
pub use kinds::Kinds;

use super::structure::Header;
use super::structure::vocabulary::{IMPORTS, ONTOLOGY, TYPE, VERSION_IRI};

/// Adds what the triples say about the document.
pub fn complete_header(header: &mut Header, triples: &[Triple]) {
    let mut iris = Vec::new();
    for triple in triples {
        match (triple.predicate, triple.object.id()) {
            (TYPE, Some(ONTOLOGY)) => iris.push(triple.subject),
            (VERSION_IRI, Some(version)) => header.iris.push(version),
            (IMPORTS, Some(imported)) => header.imports.push((imported, triple.span)),
            _ => {}
        }
    }
    // A document may also say of the ontologies that it refers to that they are ontologies.
    let others: rustc_hash::FxHashSet<_> = triples
        .iter()
        .filter(|triple| triple.predicate == IMPORTS && triple.object.id() != Some(triple.subject))
        .filter_map(|triple| triple.object.id())
        .collect();
    header.iris.splice(..0, iris.into_iter().filter(|iri| !others.contains(iri)));
}
