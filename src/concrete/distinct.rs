//! Many values that must differ. Z3 splits cases on every pair, so they are first solved as if they could be equal, and
//! then moved apart one at a time.

use super::pool::{Pool, Problem};
use super::samples::decide_by_samples;
use super::solver::solve;
use super::{Constraint, Verdict};
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::model::Datum;

/// Z3 has no trouble with fewer pairs than this.
const FEWEST_PAIRS: usize = 10;

impl Constraint {
    /// The two variables, if it says only that they differ.
    pub(super) fn differing(&self) -> Option<[u32; 2]> {
        let &Condition::Same(one, other) = &*self.condition else { return None };
        (!self.holds).then(|| [one, other].map(|number| self.variables[number as usize]))
    }
}

/// None if there are few such pairs, or neither value of some pair has anywhere to go.
pub fn solve_by_moving_apart(problem: &Problem, stop: &Stop) -> Option<Verdict> {
    let constraints = &problem.constraints;
    let (pairs, rest): (Vec<usize>, Vec<usize>) =
        (0..constraints.len()).partition(|&position| constraints[position].differing().is_some());
    if pairs.len() < FEWEST_PAIRS {
        return None;
    }
    let mut values = problem.values.clone();
    if let Err(core) = Pool::new(stop.clone(), true).decide_open(constraints, &rest, &mut values)? {
        return Some(Verdict::Unsatisfiable(core));
    }
    // Two irrational numbers from different calls of Z3 can be equal without looking alike.
    if values.iter().any(|value| matches!(value, Some(Datum::Root(_)))) {
        return None;
    }
    values.iter_mut().for_each(|value| _ = value.get_or_insert_with(super::any_value));
    let mut uses = vec![Vec::new(); values.len()];
    for (position, constraint) in constraints.iter().enumerate() {
        constraint.variables.iter().for_each(|&variable| uses[variable as usize].push(position));
    }
    let is_broken = |position: usize, values: &[Option<Datum>]| constraints[position].is_met(values) == Some(false);
    for (variable, uses) in uses.iter().enumerate().filter(|&(variable, _)| problem.values[variable].is_none()) {
        if stop.reason().is_none() && uses.iter().any(|&position| is_broken(position, &values)) {
            let before = values[variable].take();
            values[variable] = other_value(constraints, uses, variable, &mut values, stop).or(before);
        }
    }
    let is_solved = !pairs.iter().any(|&position| is_broken(position, &values));
    values.into_iter().collect::<Option<_>>().filter(|_| is_solved).map(Verdict::Satisfiable)
}

/// A rational value for the one variable of the constraints at `uses` that has none.
fn other_value(
    constraints: &[Constraint],
    uses: &[usize],
    variable: usize,
    values: &mut [Option<Datum>],
    stop: &Stop,
) -> Option<Datum> {
    if let Some(outcome) = decide_by_samples(constraints, uses, values) {
        return outcome.ok().and(values[variable].take());
    }
    let (problem, variables) = Problem::of(constraints, uses, values);
    let Verdict::Satisfiable(mut witness) = solve(&problem, stop) else { return None };
    let own = variables.iter().position(|&other| other as usize == variable)?;
    Some(witness.swap_remove(own)).filter(|datum| matches!(datum, Datum::Value(_)))
}
