//! The theories: values, counting, and successors that are tested apart.

// Each of these imports only from those before it.
mod coverage;
mod decomposition;
mod interface;

mod counting;
mod successors;
mod values;

mod combination;

pub use combination::Theories;
pub use interface::{Environment, Extent, Theory, Verdict, Visit};
pub use values::Conjunction;
