//! Removes the values that no solution can have, until nothing changes.

use fixedbitset::FixedBitSet;

use super::network::{Network, Table};
use crate::concrete::constraint::Problem;
use crate::concrete::linear::{Atom, Delta, Rational};
use crate::model::Datum;

/// Bounds on variables that no table confines can creep for ever, so they get this many rounds of their own.
const ROUNDS_FOR_BOUNDS: usize = 4;
/// The work of one step of arithmetic, in table cells.
const WORK_PER_TERM: usize = 16;

/// What is still possible.
#[derive(Clone)]
pub struct State {
    /// For a confined variable, its codes.
    codes: Vec<FixedBitSet>,
    /// For another, its lower and upper bound.
    bounds: Vec<[Option<Delta>; 2]>,
    /// For each table, where its rows start among its cells.
    rows: Vec<Vec<u32>>,
    /// The variables that have lost values since the tables were last reduced.
    changed: FixedBitSet,
}

pub struct Narrowing<'a> {
    pub problem: &'a Problem,
    network: &'a Network<'a>,
    /// Whether each constraint has ever removed anything.
    pub is_used: Vec<bool>,
    /// How often a table or an atom has left each variable nothing.
    failures: Vec<usize>,
    pub work: usize,
}

impl State {
    pub fn new(network: &Network) -> State {
        let full = |count: usize| {
            let mut all = FixedBitSet::with_capacity(count);
            all.insert_range(..);
            all
        };
        let starts = |table: &Table| (0..table.cells.len() as u32).step_by(table.variables.len()).collect();
        State {
            codes: network.numbers.iter().map(|values| full(values.len())).collect(),
            bounds: vec![[None, None]; network.values.len()],
            rows: network.tables.iter().map(starts).collect(),
            changed: full(network.values.len()),
        }
    }

    pub fn size(&self) -> usize {
        self.rows.iter().map(|rows| rows.len() / 8).sum::<usize>() + WORK_PER_TERM * self.codes.len()
    }

    /// Says whether that removed a value.
    pub fn keep(&mut self, variable: usize, mut is_kept: impl FnMut(usize) -> bool) -> bool {
        let lost: smallvec::SmallVec<[usize; 16]> =
            self.codes[variable].ones().filter(|&code| !is_kept(code)).collect();
        lost.iter().for_each(|&code| self.codes[variable].remove(code));
        self.changed.extend((!lost.is_empty()).then_some(variable));
        !lost.is_empty()
    }
}

impl<'a> Narrowing<'a> {
    pub fn new(problem: &'a Problem, network: &'a Network) -> Self {
        let mut is_used = vec![false; problem.constraints.len()];
        network.tables.iter().filter(|table| table.cells.is_empty()).for_each(|table| is_used[table.position] = true);
        Narrowing { problem, network, is_used, failures: vec![0; problem.values.len()], work: 0 }
    }

    /// The constraints that were used, with those that gave their variables something to choose from.
    pub fn core(&self) -> Vec<usize> {
        let mut is_needed = self.is_used.clone();
        let mut pending: Vec<usize> = (0..is_needed.len()).filter(|&position| is_needed[position]).collect();
        while let Some(position) = pending.pop() {
            let variables = self.problem.constraints[position].variables.iter();
            let sources = variables.flat_map(|&variable| &self.network.sources[variable as usize]);
            pending.extend(sources.filter(|&&source| !std::mem::replace(&mut is_needed[source], true)));
        }
        (0..is_needed.len()).filter(|&position| is_needed[position]).collect()
    }

    /// A variable with few values for its failures, and its least value. None if each has one.
    pub fn next_choice(&self, state: &State) -> Option<(usize, usize)> {
        let sizes = state.codes.iter().map(|codes| codes.count_ones(..)).enumerate().filter(|&(_, size)| size > 1);
        let (variable, _) = sizes.min_by_key(|&(variable, size)| (size << 20) / (1 + self.failures[variable]))?;
        Some((variable, state.codes[variable].minimum()?))
    }

    /// The fixed values, and those of the variables that have one left.
    pub fn values(&self, state: &State) -> Vec<Option<Datum>> {
        let only = |variable: usize| {
            let code = state.codes[variable].minimum().filter(|&code| state.codes[variable].maximum() == Some(code))?;
            Some(Datum::Value(self.network.values[variable].as_ref()?[code].clone()))
        };
        self.problem
            .values
            .iter()
            .enumerate()
            .map(|(variable, fixed)| fixed.clone().or_else(|| only(variable)))
            .collect()
    }

    /// False if nothing is left.
    pub fn narrow(&mut self, state: &mut State) -> bool {
        let mut rounds = 0;
        loop {
            while !state.changed.is_clear() {
                let changed = state.changed.clone();
                state.changed.clear();
                if !(0..state.rows.len()).all(|table| self.reduce(state, table, &changed)) {
                    return false;
                }
            }
            let mut has_moved = false;
            for (position, atom) in &self.network.atoms {
                for (is_upper, bound) in atom.sides() {
                    let outcome = self.bound(state, atom, is_upper, bound);
                    self.is_used[*position] |= outcome != Some(false);
                    let Some(is_narrower) = outcome else {
                        atom.terms.iter().for_each(|(variable, _)| self.failures[*variable as usize] += 1);
                        return false;
                    };
                    has_moved |= is_narrower;
                }
            }
            rounds += 1;
            if state.changed.is_clear() && (!has_moved || rounds >= ROUNDS_FOR_BOUNDS) {
                if !self.check_forward(state) {
                    return false;
                } else if state.changed.is_clear() {
                    return true;
                }
            }
        }
    }

    /// Drops the rows that have a lost value, and then the values that no row has.
    fn reduce(&mut self, state: &mut State, number: usize, changed: &FixedBitSet) -> bool {
        let table = &self.network.tables[number];
        let columns = || table.variables.iter().map(|&variable| variable as usize).enumerate();
        if !columns().any(|(_, variable)| changed.contains(variable)) {
            return true;
        }
        for (column, variable) in columns().filter(|&(_, variable)| changed.contains(variable)) {
            self.work += state.rows[number].len();
            let codes = &state.codes[variable];
            state.rows[number].retain(|&start| codes.contains(table.cells[start as usize + column] as usize));
        }
        for (column, variable) in columns() {
            self.work += state.rows[number].len();
            let mut supported = FixedBitSet::with_capacity(state.codes[variable].len());
            state.rows[number]
                .iter()
                .for_each(|&start| supported.insert(table.cells[start as usize + column] as usize));
            if !state.codes[variable].is_subset(&supported) {
                state.codes[variable].intersect_with(&supported);
                state.changed.insert(variable);
                self.is_used[table.position] = true;
            }
            self.failures[variable] += usize::from(state.rows[number].is_empty());
        }
        !state.rows[number].is_empty()
    }

    /// The least or the greatest number that the variable can be.
    fn end(&self, state: &State, variable: usize, is_upper: bool) -> Option<Delta> {
        if self.network.values[variable].is_none() {
            return state.bounds[variable][usize::from(is_upper)].clone();
        }
        let mut numbers = state.codes[variable].ones().filter_map(|code| self.network.numbers[variable][code].as_ref());
        if is_upper { numbers.next_back() } else { numbers.next() }.cloned().map(Delta::exactly)
    }

    /// Bounds each term by what the others leave. Says whether that narrowed anything, or None if nothing is left.
    fn bound(&mut self, state: &mut State, atom: &Atom, is_upper: bool, bound: &Delta) -> Option<bool> {
        self.work += WORK_PER_TERM * atom.terms.len();
        let harmless = |(variable, coefficient): &(u32, Rational)| {
            self.end(state, *variable as usize, coefficient.is_positive() != is_upper)
        };
        let ends: smallvec::SmallVec<[Option<Delta>; 8]> = atom.terms.iter().map(harmless).collect();
        let (mut room, endless) = (bound.clone(), ends.iter().filter(|end| end.is_none()).count());
        for ((_, coefficient), end) in atom.terms.iter().zip(&ends) {
            end.iter().for_each(|end| room.add_multiple(&-coefficient, end));
        }
        if endless == 0 && Delta::ZERO.is_beyond(&room, is_upper) {
            return None;
        }
        let mut is_narrower = false;
        for ((variable, coefficient), end) in atom.terms.iter().zip(ends) {
            if endless > usize::from(end.is_none()) {
                continue;
            }
            let (variable, side, mut limit) =
                (*variable as usize, coefficient.is_positive() == is_upper, room.over(coefficient));
            end.iter().for_each(|end| limit.add_multiple(&Rational::ONE, end));
            if self.end(state, variable, side).is_some_and(|own| !own.is_beyond(&limit, side)) {
                continue;
            }
            is_narrower = true;
            if self.network.values[variable].is_none() {
                state.bounds[variable][usize::from(side)] = Some(limit);
                continue;
            }
            let numbers = &self.network.numbers[variable];
            state.keep(variable, |code| {
                numbers[code].clone().is_some_and(|own| !Delta::exactly(own).is_beyond(&limit, side))
            });
        }
        Some(is_narrower)
    }

    /// Tries each value of a variable that is the last open one of a constraint. False if a constraint is broken.
    fn check_forward(&mut self, state: &mut State) -> bool {
        let mut values = if self.network.others.is_empty() { Vec::new() } else { self.values(state) };
        self.network.others.iter().all(|&position| {
            let constraint = &self.problem.constraints[position];
            self.work += WORK_PER_TERM * constraint.variables.len();
            let Some(variable) = constraint.open(&values).next() else {
                let is_broken = constraint.is_met(&values) == Some(false);
                self.is_used[position] |= is_broken;
                return !is_broken;
            };
            let is_last = constraint.open(&values).all(|other| other == variable);
            let Some(choices) = self.network.values[variable as usize].as_ref().filter(|_| is_last) else {
                return true;
            };
            self.work += WORK_PER_TERM * state.codes[variable as usize].count_ones(..);
            self.is_used[position] |= state.keep(variable as usize, |code| {
                values[variable as usize] = Some(Datum::Value(choices[code].clone()));
                constraint.is_met(&values) != Some(false)
            });
            values[variable as usize] = None;
            true
        })
    }
}
