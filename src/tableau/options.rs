//! The switches and the counters of the engine.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;

/// A technique that changes no answer. Tests switch each one off and compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimisation {
    /// General axioms become rules that names and roles trigger.
    Absorption,
    /// A defined name is replaced by its definition.
    Unfolding,
    /// Horn consequences are drawn without search.
    Saturation,
    /// Successors that cannot affect their parent are tested apart, and their verdicts are cached.
    Caching,
    /// Learnt clauses are kept and propagated.
    Learning,
    /// What no object can have is learnt for all nodes at once.
    Lifting,
    /// One node stands for many like fillers, bounds are solved as arithmetic, and blocking compares only what counts.
    Counting,
    /// Every model found refutes subsumptions and types.
    ModelPruning,
    /// A purely numeric disjunction goes to the concrete domain whole.
    WholeDisjunctions,
    /// Substitution, bounds and remembered verdicts answer without Z3.
    ValueShortcuts,
    /// Views in QL over a schema in SL take the polynomial route.
    QueryLanguage,
    /// A hard test is split among the threads.
    Splitting,
}

impl Optimisation {
    pub const ALL: [(Optimisation, &'static str); 12] = [
        (Self::Absorption, "absorption"),
        (Self::Unfolding, "unfolding"),
        (Self::Saturation, "saturation"),
        (Self::Caching, "caching"),
        (Self::Learning, "learning"),
        (Self::Lifting, "lifting"),
        (Self::Counting, "counting"),
        (Self::ModelPruning, "model-pruning"),
        (Self::WholeDisjunctions, "whole-disjunctions"),
        (Self::ValueShortcuts, "value-shortcuts"),
        (Self::QueryLanguage, "query-language"),
        (Self::Splitting, "splitting"),
    ];
}

/// The optimisations in use: all of them by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Optimisations {
    disabled: u32,
}

impl Optimisations {
    pub fn without(self, optimisation: Optimisation) -> Self {
        Optimisations { disabled: self.disabled | 1 << optimisation as u32 }
    }

    pub fn has(self, optimisation: Optimisation) -> bool {
        self.disabled & 1 << optimisation as u32 == 0
    }
}

/// Counters of the work done, for `--stats` and the progress bar.
#[derive(Debug, Default)]
pub struct Statistics {
    pub tests: AtomicU64,
    pub decisions: AtomicU64,
    pub conflicts: AtomicU64,
    pub cache_hits: AtomicU64,
    pub value_checks: AtomicU64,
    /// How many predicates were handed to Z3.
    pub solver_work: AtomicU64,
    /// The open branches of split tests that each thread took, by its index in the pool.
    pub branches: Mutex<Vec<u64>>,
    /// The names or individuals dealt with so far, and how many there are.
    pub done: AtomicU64,
    pub total: AtomicU64,
}
