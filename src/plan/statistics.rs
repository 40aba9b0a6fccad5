//! The counters of the engine.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;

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
