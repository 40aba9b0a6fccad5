//! Values: keeps the facts about them in a constraint store, propagates what follows, and turns a core into a clash.

// Each of these imports only from those before it.
mod classes;
mod conjunction;

mod asserted;
mod copies;

mod judge;
mod proxies;

mod propagation;

mod theory;

pub use conjunction::Conjunction;
pub use theory::Values;
