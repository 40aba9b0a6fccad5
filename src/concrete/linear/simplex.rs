//! The simplex method for a search that asserts bounds and takes them back (Dutertre and de Moura 2006).
//!
//! Each sum of several variables has a slack column, so that every atom bounds one column. The equations and the
//! assignment outlast backtracking, and a check starts from where the last one ended.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atom::Atom;
use super::rational::{Delta, Rational};
use super::rows::{Entries, Rows};
use crate::limits::Stop;
use crate::plan::Tuning;

type Bound<Cause> = Option<(Delta, Cause)>;
type Definition = Arc<[(u32, Rational)]>;

/// `Cause` is whatever the caller wants to get back about the bounds that clash.
#[derive(Clone)]
pub struct Simplex<Cause> {
    columns: Vec<Column<Cause>>,
    rows: Rows,
    of_variable: Vec<Option<u32>>,
    slacks: FxHashMap<Definition, u32>,
    /// Basic columns that may be out of bounds.
    doubtful: BinaryHeap<Reverse<u32>>,
    /// Each bound that was replaced, with its column and side.
    trail: Vec<(u32, bool, Bound<Cause>)>,
}

#[derive(Clone)]
struct Column<Cause> {
    value: Delta,
    /// The lower and the upper one.
    bounds: [Bound<Cause>; 2],
    is_slack: bool,
    /// A slack that lost its row when it had no bounds, or has not had one yet.
    is_dormant: bool,
    /// Its bounds meet, and will never be taken back.
    is_constant: bool,
    is_doubtful: bool,
}

impl<Cause> Default for Simplex<Cause> {
    fn default() -> Self {
        let (rows, slacks, doubtful) = Default::default();
        Simplex { columns: Vec::new(), rows, of_variable: Vec::new(), slacks, doubtful, trail: Vec::new() }
    }
}

impl<Cause> Column<Cause> {
    fn bound(&self, is_upper: bool) -> Option<&Delta> {
        self.bounds[usize::from(is_upper)].as_ref().map(|bound| &bound.0)
    }

    /// Whether it is the upper bound that the value would break, if it would break one.
    fn broken_by(&self, value: &Delta) -> Option<bool> {
        let is_broken = |side| self.bound(side).is_some_and(|bound| value.is_beyond(bound, side));
        if is_broken(false) { Some(false) } else { is_broken(true).then_some(true) }
    }

    fn can_move(&self, up: bool) -> bool {
        self.bound(up).is_none_or(|bound| *bound != self.value)
    }
}

impl<Cause: Copy> Simplex<Cause> {
    fn new_column(&mut self, is_slack: bool) -> u32 {
        let (value, bounds, is_dormant) = (Delta::ZERO, [None, None], is_slack);
        self.columns.push(Column { value, bounds, is_slack, is_dormant, is_constant: false, is_doubtful: false });
        self.rows.add_column();
        self.columns.len() as u32 - 1
    }

    fn find(&self, terms: &[(u32, Rational)]) -> Option<u32> {
        match terms {
            [(variable, _)] => *self.of_variable.get(*variable as usize)?,
            _ => self.slacks.get(terms).copied(),
        }
    }

    /// The column of an atom's terms.
    fn column(&mut self, terms: &[(u32, Rational)]) -> u32 {
        let column = self.find(terms).unwrap_or_else(|| self.new_column(terms.len() > 1));
        if let &[(variable, _)] = terms {
            self.of_variable.resize(self.of_variable.len().max(variable as usize + 1), None);
            self.of_variable[variable as usize] = Some(column);
        } else if std::mem::take(&mut self.columns[column as usize].is_dormant) {
            if !self.slacks.contains_key(terms) {
                self.slacks.insert(terms.into(), column);
            }
            let (mut value, mut parts) = (Delta::ZERO, Entries::new());
            for (variable, coefficient) in terms {
                let part = self.column(&[(*variable, Rational::ONE)]);
                value.add_multiple(coefficient, &self.columns[part as usize].value);
                let is_erased = self.columns[part as usize].is_constant && self.rows.of(part).is_none();
                parts.extend((!is_erased).then(|| (part, coefficient.clone())));
            }
            self.columns[column as usize].value = value;
            self.rows.define(column, parts.into_iter());
        }
        column
    }

    /// The variable's value in the assignment, if an atom has ever mentioned it.
    pub fn value(&self, variable: u32) -> Option<&Delta> {
        Some(&self.columns[(*self.of_variable.get(variable as usize)?)? as usize].value)
    }

    /// The lower or the upper bound that has been asserted of just these terms.
    pub fn bound(&self, terms: &[(u32, Rational)], is_upper: bool) -> Option<&(Delta, Cause)> {
        self.columns[self.find(terms)? as usize].bounds[usize::from(is_upper)].as_ref()
    }

    /// What is asserted `for_good` must not follow anything that is not, and is left out of some explanations.
    pub fn assert(&mut self, atom: &Atom, cause: Cause, for_good: bool) -> Result<(), Vec<Cause>> {
        let index = self.column(&atom.terms);
        for (is_upper, bound) in atom.sides() {
            let column = &mut self.columns[index as usize];
            if let Some((opposite, other)) = &column.bounds[usize::from(!is_upper)]
                && opposite.is_beyond(bound, is_upper)
            {
                return Err(vec![cause, *other]);
            }
            if column.bound(is_upper).is_some_and(|known| !known.is_beyond(bound, is_upper)) {
                continue;
            }
            let before = column.bounds[usize::from(is_upper)].replace((bound.clone(), cause));
            self.trail.extend((!for_good).then_some((index, is_upper, before)));
            column.is_constant = for_good && column.bound(false) == column.bound(true);
            let step = column.value.is_beyond(bound, is_upper).then(|| bound.minus(&column.value));
            match step {
                Some(_) if self.rows.of(index).is_some() => self.doubt(index),
                Some(step) => self.shift(index, &step),
                None => {}
            }
        }
        if self.columns[index as usize].is_constant {
            self.eliminate(index);
        }
        Ok(())
    }

    /// Gaussian elimination, as far as it needs no change of the assignment. `check` does the rest.
    fn eliminate(&mut self, constant: u32) {
        let Some(row) = self.rows.of(constant) else { return self.rows.erase(constant) };
        let is_free = |other: &u32| matches!(self.columns[*other as usize].bounds, [None, None]);
        let entering = row.iter().map(|entry| entry.0).filter(is_free).min_by_key(|&other| self.rows.density(other));
        if let Some(entering) = entering.filter(|_| !self.columns[constant as usize].is_doubtful) {
            self.rows.pivot(constant, entering, false);
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn restore(&mut self, mark: usize) {
        for (column, is_upper, before) in self.trail.drain(mark..).rev() {
            self.columns[column as usize].bounds[usize::from(is_upper)] = before;
        }
    }

    fn doubt(&mut self, basic: u32) {
        let column = &mut self.columns[basic as usize];
        if !column.is_doubtful && column.broken_by(&column.value).is_some() {
            column.is_doubtful = true;
            self.doubtful.push(Reverse(basic));
        }
    }

    /// Moves a column that is not basic, and with it those that are.
    fn shift(&mut self, column: u32, step: &Delta) {
        self.columns[column as usize].value.add_multiple(&Rational::ONE, step);
        for (basic, coefficient) in self.rows.containing(column) {
            let moved = &mut self.columns[basic as usize];
            if moved.is_slack && matches!(moved.bounds, [None, None]) {
                moved.is_dormant = true;
                self.rows.remove(basic);
            } else {
                moved.value.add_multiple(&coefficient, step);
                self.doubt(basic);
            }
        }
    }

    fn pivot(&mut self, leaving: u32, entering: u32) {
        self.rows.pivot(leaving, entering, !self.columns[leaving as usize].is_constant);
        self.doubt(entering);
    }

    /// Brings the assignment within all bounds, or finds some that clash. None if it is stopped or has grown too large.
    pub fn check(&mut self, tuning: &Tuning, stop: &Stop) -> Option<Result<(), Vec<Cause>>> {
        let mut steps = 0;
        while let Some(&Reverse(basic)) = self.doubtful.peek() {
            let column = &self.columns[basic as usize];
            let (Some(row), Some(is_high)) = (self.rows.of(basic), column.broken_by(&column.value)) else {
                self.doubtful.pop();
                self.columns[basic as usize].is_doubtful = false;
                continue;
            };
            steps += 1;
            if self.rows.size > tuning.most_simplex_entries || steps % 16 == 0 && stop.reason().is_some() {
                return None;
            }
            // Sparse columns keep the rows short. Bland's rule, which takes the first, is slower but cannot cycle.
            let may_cycle = steps > tuning.steps_per_column_before_bland * self.columns.len();
            let goes_up = |coefficient: &Rational| coefficient.is_positive() != is_high;
            let movable = row.iter().filter(|(other, factor)| self.columns[*other as usize].can_move(goes_up(factor)));
            let cost = |entry: &&(u32, Rational)| if may_cycle { 0 } else { self.rows.density(entry.0) };
            let Some((entering, coefficient)) = movable.min_by_key(cost).cloned() else {
                let held = row.iter().map(|(other, factor)| (*other, goes_up(factor))).chain([(basic, is_high)]);
                let bounds = held.flat_map(|(other, side)| &self.columns[other as usize].bounds[usize::from(side)]);
                return Some(Err(bounds.map(|bound| bound.1).collect()));
            };
            let step = column.bound(is_high)?.minus(&column.value).over(&coefficient);
            let (is_constant, doubts) = (column.is_constant, self.doubtful.len());
            self.shift(entering, &step);
            let moved = &self.columns[entering as usize];
            // A move that breaks no further bound needs no pivot, and so keeps a long chain of inequalities sparse.
            if may_cycle || is_constant || self.doubtful.len() > doubts || moved.broken_by(&moved.value).is_some() {
                self.pivot(basic, entering);
            }
        }
        Some(Ok(()))
    }

    /// Moves the assignment, which must be within bounds, to where the variable is greatest or least, and returns its
    /// value there. The inner option is empty if it has no bound, and the outer one if the run is stopped.
    pub fn optimise(&mut self, variable: u32, up: bool, stop: &Stop) -> Option<Option<Delta>> {
        let goal = self.column(&[(variable, Rational::ONE)]);
        while stop.reason().is_none() {
            let (column, itself) = (&self.columns[goal as usize], vec![(goal, Rational::ONE)]);
            let mut directions = self
                .rows
                .of(goal)
                .unwrap_or(&itself)
                .iter()
                .map(|(other, factor)| (*other, factor.is_positive() == up));
            let movable = directions.find(|&(other, up)| self.columns[other as usize].can_move(up));
            let Some((entering, rises)) = movable.filter(|_| column.can_move(up)) else {
                return Some(Some(column.value.clone()));
            };
            let sign = if rises { Rational::ONE } else { -&Rational::ONE };
            let affected = self.rows.containing(entering).into_iter().chain([(entering, Rational::ONE)]);
            let room = affected.filter_map(|(other, factor)| {
                let (moved, rate) = (&self.columns[other as usize], &factor * &sign);
                Some((moved.bound(rate.is_positive())?.minus(&moved.value).over(&rate), other))
            });
            let Some((distance, leaving)) = room.min() else { return Some(None) };
            self.shift(entering, &distance.over(&sign));
            if leaving != entering {
                self.pivot(leaving, entering);
            }
        }
        None
    }

    /// A power of ten at which δ keeps the assignment within all bounds.
    pub fn small_delta(&self) -> Rational {
        let (mut delta, ten) = (Rational::ONE, Rational::Small(10, 1));
        for column in &self.columns {
            for (is_upper, bound) in [false, true].into_iter().filter_map(|side| Some((side, column.bound(side)?))) {
                let gap = if is_upper { bound.minus(&column.value) } else { column.value.minus(bound) };
                while gap.real.is_positive() && gap.at(&delta) < Rational::ZERO {
                    delta = &delta / &ten;
                }
            }
        }
        delta
    }
}

#[cfg(test)]
mod tests {
    use super::super::atom::{Relation, Sum};
    use super::*;

    /// `x * of_x + y * of_y + constant`, compared with zero.
    fn atom([of_x, of_y, constant]: [i64; 3], relation: Relation) -> Atom {
        let term = |variable, factor| Sum::variable(variable).times(&Rational::Small(factor, 1));
        term(0, of_x).plus(term(1, of_y)).plus(Sum::constant(Rational::Small(constant, 1))).compared(relation).unwrap()
    }

    #[test]
    fn a_clash_names_its_bounds_and_is_taken_back() {
        let (mut simplex, stop) = (Simplex::default(), Stop::default());
        simplex.assert(&atom([1, 1, -4], Relation::Less), "x + y < 4", false).unwrap();
        simplex.assert(&atom([1, -1, -9], Relation::AtMost), "x - y <= 9", false).unwrap();
        simplex.assert(&atom([0, -1, 1], Relation::AtMost), "y >= 1", false).unwrap();
        let mark = simplex.mark();
        simplex.assert(&atom([-1, 0, 3], Relation::AtMost), "x >= 3", false).unwrap();
        let mut clash = simplex.check(&Tuning::USUAL, &stop).unwrap().unwrap_err();
        clash.sort_unstable();
        assert_eq!(clash, ["x + y < 4", "x >= 3", "y >= 1"]);
        simplex.restore(mark);
        assert_eq!(simplex.check(&Tuning::USUAL, &stop), Some(Ok(())));
        let just_below_three = Delta { real: Rational::Small(3, 1), infinitesimal: Rational::Small(-1, 1) };
        assert_eq!(simplex.optimise(0, true, &stop), Some(Some(just_below_three)));
        assert_eq!(simplex.optimise(0, false, &stop), Some(None));
    }
}
