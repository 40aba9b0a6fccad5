//! Finite interpretations, and a checker that evaluates the AST on them and knows no reasoner.

mod interpretation;

pub use interpretation::{Datum, Element, Model, Root, Target};
