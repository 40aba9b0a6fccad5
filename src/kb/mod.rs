//! The normaliser: interned terms in negation normal form, the role box, absorption and unfolding.

pub mod condition;
