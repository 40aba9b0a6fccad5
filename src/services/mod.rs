//! What users ask for: classification, realization, inquiries, values, models, explanations, schemas and differences.

pub mod answers;
pub mod reasoner;
pub mod settings;
