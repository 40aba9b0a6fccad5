//! Many values that must differ. Z3 splits cases on every pair, so they are first solved as if they could be equal, and
//! then moved apart one at a time.

use super::constraint::{Problem, Verdict};
use super::samples::decide_by_samples;
use super::solver::solve;
use crate::limits::Stop;
use crate::model::Datum;
use crate::plan::Tuning;

/// None if there are few such pairs, or neither value of some pair has anywhere to go.
pub fn solve_by_moving_apart(
    problem: &Problem,
    tuning: &Tuning,
    stop: &Stop,
    decide_rest: &mut dyn FnMut(&Problem) -> Verdict,
) -> Option<Verdict> {
    let constraints = &problem.constraints;
    let (pairs, rest): (Vec<usize>, Vec<usize>) =
        (0..constraints.len()).partition(|&position| constraints[position].differing().is_some());
    if pairs.len() < tuning.fewest_pairs_moved_apart {
        return None;
    }
    let others = rest.iter().map(|&position| constraints[position].clone()).collect();
    let mut values: Vec<Option<Datum>> = match decide_rest(&Problem {
        constraints: others,
        values: problem.values.clone(),
    }) {
        Verdict::Satisfiable(witness) => witness.into_iter().map(Some).collect(),
        Verdict::Unsatisfiable(core) => return Some(Verdict::Unsatisfiable(core.iter().map(|&at| rest[at]).collect())),
        Verdict::Unknown => return None,
    };
    let is_broken = |position: usize, values: &[Option<Datum>]| constraints[position].is_met(values) == Some(false);
    for (variable, uses) in
        problem.uses().iter().enumerate().filter(|&(variable, _)| problem.values[variable].is_none())
    {
        if stop.reason().is_none() && uses.iter().any(|&position| is_broken(position, &values)) {
            let before = values[variable].take();
            values[variable] = other_value(problem, uses, variable, &mut values, stop).or(before);
        }
    }
    let is_solved = !pairs.iter().any(|&position| is_broken(position, &values));
    values.into_iter().collect::<Option<_>>().filter(|_| is_solved).map(Verdict::Satisfiable)
}

/// A value for the one variable of the constraints at `uses` that has none.
fn other_value(
    problem: &Problem,
    uses: &[usize],
    variable: usize,
    values: &mut [Option<Datum>],
    stop: &Stop,
) -> Option<Datum> {
    if let Some(outcome) = decide_by_samples(&problem.constraints, uses, values) {
        return outcome.ok().and(values[variable].take());
    }
    let (own, variables) = Problem::of(&problem.constraints, uses, values);
    let Verdict::Satisfiable(mut witness) = solve(&own, false, stop) else { return None };
    Some(witness.swap_remove(variables.iter().position(|&other| other as usize == variable)?))
}
