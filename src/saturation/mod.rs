//! Consequences that need no search.
//!
//! A *context* collects what follows for every object that has the terms of its core. Its successors are contexts too,
//! and what a successor learns about its predecessors flows back to them. This is complete for Horn axioms with role
//! chains, inverses and attributes. A context that meets anything else is *open*: what it has derived holds, but the
//! tableau has to finish the job.

mod contexts;
mod index;
mod links;
mod sampling;

use contexts::Saturation;
use index::Index;
pub use sampling::possible_subsumers;

use crate::kb::{Kb, Term};
use crate::limits::Stop;

/// What is known about one of the concepts, with the others given by their positions.
#[derive(Clone, Default)]
pub struct Findings {
    pub is_unsatisfiable: bool,
    pub subsumers: Vec<u32>,
    /// If the concept is known to be satisfiable: the only other concepts that may subsume it.
    pub possible: Option<Vec<u32>>,
}

/// `is_local` says that no axiom constrains an object through others that it has no path to.
pub fn saturate(kb: &Kb, concepts: &[Term], is_local: bool, stop: &Stop) -> Vec<Findings> {
    let index = Index::new(kb, concepts);
    let mut saturation = Saturation::new(kb, &index, concepts.len());
    let roots: Vec<usize> = concepts.iter().map(|&concept| saturation.saturate(concept, stop)).collect();
    let open = saturation.open_contexts();
    let findings = |root: usize| {
        let context = &saturation.contexts[root];
        let subsumers = context.label.iter().filter_map(|entry| index.position(entry.term)).collect();
        let bounded = || context.label.iter().flat_map(|entry| index.bounded_by.get(entry.term)).copied().collect();
        let possible = (is_local && !open[root]).then(bounded);
        Findings { is_unsatisfiable: context.is_contradictory, subsumers, possible }
    };
    roots.into_iter().map(findings).collect()
}
