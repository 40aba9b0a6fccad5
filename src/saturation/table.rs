//! Lists by term, stored end to end.

use crate::kb::Term;

pub struct Table<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Table<T> {
    pub fn new(pairs: Vec<(Term, T)>, codes: usize) -> Table<T> {
        let mut starts = vec![0; codes + 1];
        pairs.iter().for_each(|(term, _)| starts[term.code()] += 1);
        (1..=codes).for_each(|code| starts[code] += starts[code - 1]);
        let mut items: Vec<T> = pairs.iter().map(|&(_, item)| item).collect();
        for &(term, item) in pairs.iter().rev() {
            starts[term.code()] -= 1;
            items[starts[term.code()] as usize] = item;
        }
        Table { starts, items }
    }

    #[inline]
    pub fn get(&self, term: Term) -> &[T] {
        match self.starts.get(term.code()..term.code() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}
