//! Finds the name that a slip of the keyboard was meant to be.

use std::cell::Cell;

/// The search for near matches stops after this many comparisons, so that reading stays linear.
const MOST_COMPARISONS: usize = 5_000_000;

/// Names that are taken to be right, each with what stands for it.
pub struct Dictionary<'a, T> {
    entries: Vec<(u64, &'a str, T)>,
    searches_left: Cell<usize>,
}

impl<'a, T: Copy> Dictionary<'a, T> {
    pub fn new(entries: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let entries: Vec<_> = entries.into_iter().map(|(key, entry)| (letters(key), key, entry)).collect();
        Dictionary { searches_left: (MOST_COMPARISONS / entries.len().max(1)).into(), entries }
    }

    /// The nearest, whatever its case, that is at most one slip away from `word` and passes the test.
    pub fn find(&self, word: &str, is_likely: impl Fn(&str, &str) -> bool) -> Option<T> {
        self.searches_left.set(self.searches_left.get().checked_sub(1)?);
        let own = letters(word);
        let distance = |other: &str| {
            let is_candidate = word.len() <= 64 && word.len().abs_diff(other.len()) <= 1 && is_likely(word, other);
            is_candidate.then(|| strsim::osa_distance(&word.to_uppercase(), &other.to_uppercase()))
        };
        let similar = self.entries.iter().filter(|(other, ..)| (own ^ other).count_ones() <= 2);
        let near = similar.filter_map(|&(_, other, entry)| Some((distance(other).filter(|&slips| slips <= 1)?, entry)));
        near.min_by_key(|&(slips, _)| slips).map(|(_, entry)| entry)
    }
}

/// The set of a name's characters, roughly.
fn letters(key: &str) -> u64 {
    key.bytes().filter(|byte| !byte.is_ascii_digit()).fold(0, |set, byte| set | 1 << (byte.to_ascii_uppercase() % 64))
}

/// Short names are near each other by chance, and those that differ only in their digits belong to a series.
pub fn is_slip(one: &str, other: &str) -> bool {
    one.len() >= 4 && !is_series(one, other)
}

/// As `is_slip`, but a dropped letter may have made the name short.
pub fn is_slip_or_cut(one: &str, other: &str) -> bool {
    one.len().max(other.len()) >= 4 && !is_series(one, other)
}

fn is_series(one: &str, other: &str) -> bool {
    let without_digits = |key| str::bytes(key).filter(|byte| !byte.is_ascii_digit());
    without_digits(one).eq(without_digits(other))
}
