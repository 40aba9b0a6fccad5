//! Linear systems over the natural numbers, for number restrictions.

use dashu_int::UBig;
use z3::ast::Int;
use z3::{SatResult, Tactic};

use super::interrupts::{interruptible, leaving_signals};
use crate::limits::Stop;

/// The sum of the columns is at least the bound, or else at most.
pub struct CountRow {
    pub columns: Vec<usize>,
    pub at_least: bool,
    pub bound: UBig,
}

impl CountRow {
    /// Keeps the sum within the size, unless that is infinite.
    pub fn within(columns: Vec<usize>, size: Option<UBig>) -> Option<CountRow> {
        Some(CountRow { columns, at_least: false, bound: size? })
    }
}

/// A number for each column, or none if there is no solution. The outer option is Z3's `unknown`.
pub fn solve_counts(columns: usize, rows: &[CountRow], stop: &Stop) -> Option<Option<Vec<UBig>>> {
    if let Some(sizes) = greedily(columns, rows) {
        return Some(Some(sizes));
    }
    // Z3's solver for this logic takes longer to set up than these systems take to solve, and gives up on some.
    let solver = leaving_signals(Tactic::new("smt").solver());
    let sizes: Vec<Int> = (0..columns).map(|column| Int::new_const(format!("size{column}"))).collect();
    let zero = Int::from_u64(0);
    sizes.iter().for_each(|size| solver.assert(size.ge(&zero)));
    for row in rows {
        let sum = Int::add(&row.columns.iter().map(|&column| &sizes[column]).chain([&zero]).collect::<Vec<_>>());
        let bound: Int = row.bound.to_string().parse().ok()?;
        solver.assert(if row.at_least { sum.ge(bound) } else { sum.le(bound) });
    }
    match interruptible(stop, || solver.check()) {
        SatResult::Sat => {
            let model = solver.get_model()?;
            sizes.iter().map(|size| model.eval(size, true)?.to_string().parse().ok()).collect::<Option<_>>().map(Some)
        }
        SatResult::Unsat => Some(None),
        SatResult::Unknown => None,
    }
}

/// Meets each lower bound in turn from whatever columns have room.
fn greedily(columns: usize, rows: &[CountRow]) -> Option<Vec<UBig>> {
    let mut sizes = vec![UBig::ZERO; columns];
    let mut left: Vec<UBig> = rows.iter().map(|row| row.bound.clone()).collect();
    let mut rows_of = vec![Vec::new(); columns];
    rows.iter().enumerate().for_each(|(at, row)| row.columns.iter().for_each(|&column| rows_of[column].push(at)));
    for (wanted, row) in rows.iter().enumerate().filter(|(_, row)| row.at_least) {
        for &column in &row.columns {
            let limits = rows_of[column].iter().filter(|&&at| at == wanted || !rows[at].at_least);
            let more = limits.map(|&at| &left[at]).min()?.clone();
            for &at in &rows_of[column] {
                left[at] = &left[at] - (&more).min(&left[at]);
            }
            sizes[column] += more;
        }
        if !left[wanted].is_zero() {
            return None;
        }
    }
    Some(sizes)
}
