//! Linear arithmetic over the rationals, exactly and without Z3.

mod atom;
mod rational;
mod rows;
mod simplex;

pub use atom::{Atom, Relation, Sum};
pub use rational::{Delta, Rational};
pub use simplex::Simplex;
