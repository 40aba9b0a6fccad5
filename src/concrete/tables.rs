//! Finds the rows of a table that fit some known cells.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::concrete::tuning::FEWEST_INDEXED_ROWS;
use crate::syntax::predicate::{Predicate, Value};

/// The rows that have each value in one column.
type Index = FxHashMap<Value, Vec<u32>>;

/// An index for each column that has been searched. Tables go by their addresses, which the entries keep in use.
#[derive(Clone, Default)]
pub struct Indexes(FxHashMap<(usize, usize), (Arc<Predicate>, Arc<Index>)>);

impl Indexes {
    /// `rows` are those of the table.
    pub fn fitting<'a>(
        &mut self,
        table: &Arc<Predicate>,
        rows: &'a [Vec<Value>],
        known: &[Option<&Value>],
    ) -> smallvec::SmallVec<[&'a Vec<Value>; 4]> {
        let fits = |row: &&Vec<Value>| row.iter().zip(known).all(|(cell, known)| known.is_none_or(|own| own == cell));
        let key = known.iter().enumerate().find_map(|(column, cell)| Some((column, (*cell)?)));
        let Some((column, cell)) = key.filter(|_| rows.len() >= FEWEST_INDEXED_ROWS) else {
            return rows.iter().filter(fits).collect();
        };
        let (_, index) = self.0.entry((Arc::as_ptr(table) as usize, column)).or_insert_with(|| {
            let mut index = Index::default();
            rows.iter().zip(0..).for_each(|(row, number)| index.entry(row[column].clone()).or_default().push(number));
            (table.clone(), Arc::new(index))
        });
        index.get(cell).into_iter().flatten().map(|&number| &rows[number as usize]).filter(fits).collect()
    }
}
