//! Warns of text that is valid, but hardly means what it says. Each warning gives the repair.

mod kinds;
mod order;
mod paths;
mod reading;
mod slips;
#[cfg(test)]
mod tests;
mod undeclared;
mod uses;
mod value_names;

pub use reading::Reading;
pub use undeclared::{MustDeclare, undeclared_names};

use super::diagnostic::Diagnostic;

/// `has_values` says whether values are mentioned at all.
pub fn traps(reading: &Reading, has_values: bool) -> Vec<Diagnostic> {
    let mut warnings = order::early_inquiries(reading);
    if has_values {
        warnings.extend(paths::paths_with_many_values(reading));
        warnings.extend(kinds::mismatches(reading));
        warnings.extend(value_names::unbound(reading));
    }
    warnings
}
