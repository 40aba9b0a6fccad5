//! What users ask for: classification, realization, inquiries, values, models, explanations, schemas and differences.

pub mod answers;
mod bounds;
mod choices;
mod classification;
mod concepts;
mod costs;
pub mod diff;
mod entailment;
pub mod explain;
mod hierarchy;
pub mod inquiries;
mod islands;
mod ladders;
mod models;
mod polynomial;
mod realization;
pub mod reasoner;
pub mod schema;
pub mod schema_check;
pub mod script;
pub mod settings;
mod small_models;
mod tester;
#[cfg(test)]
mod tests;
mod told_fillers;
mod values;
pub mod verification;
