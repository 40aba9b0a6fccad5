//! What a caller can set, and the counters that it can watch.

use std::sync::Arc;

use crate::limits::Stop;
pub use crate::plan::{Optimisation, Optimisations, Statistics, Tuning};

/// Parallel work runs on the current rayon pool.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub stop: Stop,
    /// Switches the unique name assumption off, unless a statement switches it on.
    pub no_unique_names: bool,
    /// Results are to be confirmed before they are printed.
    pub verify: bool,
    pub optimisations: Optimisations,
    pub tuning: &'static Tuning,
    pub statistics: Arc<Statistics>,
}
