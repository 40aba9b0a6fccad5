//! Values: hands the facts about them to the concrete domains, and turns a core into a clash.

// Each of these imports only from those before it.
mod classes;
mod conjunction;

mod copies;

mod proxies;

mod theory;

pub use conjunction::Conjunction;
pub use theory::Values;
