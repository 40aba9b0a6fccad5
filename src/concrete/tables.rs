//! Finds the rows of a table that fit some known cells.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::plan::tuning::FEWEST_INDEXED_ROWS;
use crate::syntax::predicate::{Predicate, Value};

/// The rows that have each value in one column.
type Index = FxHashMap<Value, Vec<u32>>;

/// An index for each column that has been searched. Tables go by their addresses, which the entries keep in use.
#[derive(Default)]
pub struct Indexes(Mutex<FxHashMap<(usize, usize), Entry>>);

type Entry = (Arc<Predicate>, Arc<Index>);

impl Clone for Indexes {
    fn clone(&self) -> Self {
        Indexes(Mutex::new(self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }
}

impl Indexes {
    /// `rows` are those of the table.
    pub fn fitting<'a>(
        &self,
        table: &Arc<Predicate>,
        rows: &'a [Vec<Value>],
        known: &[Option<&Value>],
    ) -> smallvec::SmallVec<[&'a Vec<Value>; 4]> {
        let fits = |row: &&Vec<Value>| row.iter().zip(known).all(|(cell, known)| known.is_none_or(|own| own == cell));
        let key = known.iter().enumerate().find_map(|(column, cell)| Some((column, (*cell)?)));
        let Some((column, cell)) = key.filter(|_| rows.len() >= FEWEST_INDEXED_ROWS) else {
            return rows.iter().filter(fits).collect();
        };
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (_, index) = entries.entry((Arc::as_ptr(table) as usize, column)).or_insert_with(|| {
            let mut index = Index::default();
            rows.iter().zip(0..).for_each(|(row, number)| index.entry(row[column].clone()).or_default().push(number));
            (table.clone(), Arc::new(index))
        });
        index.get(cell).into_iter().flatten().map(|&number| &rows[number as usize]).filter(fits).collect()
    }
}
