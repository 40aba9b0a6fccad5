//! Where the searches have spent their time, as samples of the terms that they were busy with.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::term::Term;

#[derive(Default)]
pub struct Profile(Mutex<FxHashMap<Term, u64>>);

impl Profile {
    /// A sample is dropped if another thread is taking one.
    pub fn note(&self, terms: impl IntoIterator<Item = Term>) {
        if let Ok(mut counts) = self.0.try_lock() {
            terms.into_iter().for_each(|term| *counts.entry(term.positive()).or_default() += 1);
        }
    }

    /// By positive terms.
    pub fn counts(&self) -> FxHashMap<Term, u64> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
