//! The equations of the simplex method, as a sparse matrix. Each row gives a basic column as a sum of the others.

use super::rational::Rational;

/// Columns in order, with coefficients that are not zero.
pub type Entries = Vec<(u32, Rational)>;

#[derive(Clone, Default)]
pub struct Rows {
    /// By basic column.
    rows: Vec<Option<Entries>>,
    /// For each column, the rows that it is in. They may be listed twice, and beside rows that it has left.
    uses: Vec<Vec<u32>>,
    is_listed: Vec<bool>,
    spare: Entries,
    /// The number of entries.
    pub size: usize,
}

impl Rows {
    pub fn add_column(&mut self) {
        self.rows.push(None);
        self.uses.push(Vec::new());
        self.is_listed.push(false);
    }

    /// None unless the column is basic.
    #[inline]
    pub fn of(&self, column: u32) -> Option<&Entries> {
        self.rows[column as usize].as_ref()
    }

    /// At least the number of rows that the column is in.
    pub fn density(&self, column: u32) -> usize {
        self.uses[column as usize].len()
    }

    /// The rows that the column is in, each with its coefficient there.
    pub fn containing(&mut self, column: u32) -> Entries {
        let mut found = Vec::with_capacity(self.density(column));
        self.uses[column as usize].retain(|&basic| {
            let Some(row) = self.rows[basic as usize].as_ref().filter(|_| !self.is_listed[basic as usize]) else {
                return false;
            };
            let Ok(at) = row.binary_search_by_key(&column, |entry| entry.0) else { return false };
            self.is_listed[basic as usize] = true;
            found.push((basic, row[at].1.clone()));
            true
        });
        found.iter().for_each(|&(basic, _)| self.is_listed[basic as usize] = false);
        found
    }

    /// Makes the column basic, as the sum of these others, which may be basic themselves.
    pub fn define(&mut self, column: u32, sum: impl Iterator<Item = (u32, Rational)>) {
        let mut entries = Entries::new();
        for (part, factor) in sum {
            match self.of(part) {
                Some(row) => entries.extend(row.iter().map(|(other, coefficient)| (*other, coefficient * &factor))),
                None => entries.push((part, factor)),
            }
        }
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = &earlier.1 + &later.1;
            }
            is_same
        });
        entries.retain(|entry| !entry.1.is_zero());
        self.insert(column, entries);
    }

    fn insert(&mut self, basic: u32, entries: Entries) {
        entries.iter().for_each(|&(column, _)| self.uses[column as usize].push(basic));
        self.size += entries.len();
        self.rows[basic as usize] = Some(entries);
    }

    pub fn remove(&mut self, basic: u32) -> Entries {
        let entries = self.rows[basic as usize].take().unwrap_or_default();
        self.size -= entries.len();
        entries
    }

    /// Takes a column that will never change again out of all rows.
    pub fn erase(&mut self, column: u32) {
        for basic in std::mem::take(&mut self.uses[column as usize]) {
            // In a long row the entry costs less than its removal.
            if let Some(row) = self.rows[basic as usize].as_mut().filter(|row| row.len() < 1024)
                && let Ok(at) = row.binary_search_by_key(&column, |entry| entry.0)
            {
                row.remove(at);
                self.size -= 1;
            }
        }
    }

    /// Solves the row of `leaving` for `entering`, and substitutes that in the other rows. Unless `keeps_leaving`, that
    /// column is erased.
    pub fn pivot(&mut self, leaving: u32, entering: u32, keeps_leaving: bool) {
        let mut solved = self.remove(leaving);
        let at = solved.binary_search_by_key(&entering, |entry| entry.0).expect("the entering column is in the row");
        let inverse = &Rational::ONE / &solved.remove(at).1;
        let factor = -&inverse;
        solved.iter_mut().for_each(|entry| entry.1 = &entry.1 * &factor);
        if keeps_leaving {
            solved.insert(solved.partition_point(|entry| entry.0 < leaving), (leaving, inverse));
        }
        for (basic, factor) in self.containing(entering) {
            let (mut old, mut new) = (self.remove(basic), std::mem::take(&mut self.spare));
            let mut added = &solved[..];
            let note = |uses: &mut Vec<Vec<u32>>, (column, coefficient): &(u32, Rational)| {
                uses[*column as usize].push(basic);
                (*column, coefficient * &factor)
            };
            for (column, mut coefficient) in old.drain(..) {
                while let [next, rest @ ..] = added
                    && next.0 <= column
                {
                    if next.0 == column {
                        coefficient = &coefficient + &(&next.1 * &factor);
                    } else {
                        new.push(note(&mut self.uses, next));
                    }
                    added = rest;
                }
                if column != entering && !coefficient.is_zero() {
                    new.push((column, coefficient));
                }
            }
            added.iter().for_each(|next| new.push(note(&mut self.uses, next)));
            self.size += new.len();
            (self.rows[basic as usize], self.spare) = (Some(new), old);
        }
        self.uses[entering as usize].clear();
        self.insert(entering, solved);
    }
}
