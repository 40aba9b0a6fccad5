//! Which constructs a task can meet, and so which methods may serve it, and in what order.
//!
//! [`Scope`] computes the [`Features`] of a task. Each [`Method`] lists the constructs for which it is sound, and runs
//! only where [`Features::allow`] says so. [`Strategy`] has the order of fallbacks, and [`Tuning`] the constants.

mod constructs;
mod fallbacks;
mod features;
mod methods;
mod scope;
mod statistics;
mod switches;
#[cfg(test)]
mod tests;
pub mod tuning;

pub use constructs::Construct;
pub use fallbacks::{Fillers, Obstacle, SMALL_MODELS, Strategy};
pub use features::Features;
pub use methods::Method;
pub use scope::Scope;
pub use statistics::Statistics;
pub use switches::{Optimisation, Optimisations};
pub use tuning::Tuning;
