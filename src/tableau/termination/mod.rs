//! Stops the graph from growing for ever. Nodes generate in waves, and before each wave those that repeat an older node
//! are blocked, or else folded into it. Eventualities end by never returning to a context.

// Each of these imports only from those before it.
mod signature;

mod blocking;
pub mod eventualities;
mod folding;
mod reuse;

mod waves;

pub use blocking::Blocked;
pub use waves::Termination;
