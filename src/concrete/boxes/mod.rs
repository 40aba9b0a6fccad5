//! Branch and prune (Van Hentenryck, McAllester and Kapur, 1997): decides nonlinear constraints on a few real numbers,
//! unless it is a close call.
//!
//! Space is cut into boxes. One on which a constraint fails throughout is dropped, and one on which all hold throughout
//! has a solution. The constraints that have dropped a box are the core.

mod enclosure;
mod interval;

use std::collections::VecDeque;

use dashu_ratio::RBig;
use smallvec::SmallVec;

use self::enclosure::Test;
use self::interval::Interval;
use super::constraint::{Problem, Verdict};
use crate::model::Datum;
use crate::plan::Tuning;
use crate::plan::tuning::MOST_VARIABLES_IN_A_BOX;
use crate::syntax::predicate::{Domain, Value};

type Intervals = SmallVec<[Interval; 4]>;

/// None if the method does not apply, or has looked at too many boxes.
pub fn branch_and_prune(problem: &Problem, tuning: &Tuning) -> Option<Verdict> {
    let open: Vec<usize> = (0..problem.values.len()).filter(|&variable| problem.values[variable].is_none()).collect();
    (open.len() <= MOST_VARIABLES_IN_A_BOX).then_some(())?;
    let tests: Vec<Test> = problem.constraints.iter().map(Test::of).collect::<Option<_>>()?;
    let mut is_used = vec![false; tests.len()];
    for &variable in &open {
        is_used[making_real(problem, variable as u32)?] = true;
    }
    let whole = problem.values.iter().map(|value| match value {
        None => Some(Interval::ALL),
        Some(Datum::Value(Value::Number(number))) => Interval::around(number),
        Some(_) => None,
    });
    let mut boxes: VecDeque<Intervals> = VecDeque::from([whole.collect::<Option<_>>()?]);
    let mut looks_left = tuning.most_looks_at_boxes;
    'boxes: while let Some(mut intervals) = boxes.pop_front() {
        let mut is_solved = true;
        for (position, test) in tests.iter().enumerate() {
            looks_left = looks_left.checked_sub(1)?;
            let truth = test.on(&intervals);
            if truth == Some(false) {
                is_used[position] = true;
                continue 'boxes;
            }
            is_solved &= truth.is_some();
        }
        if is_solved {
            let value = |(fixed, own): (&Option<Datum>, Interval)| fixed.clone().or_else(|| simple_member(own));
            return problem.values.iter().zip(intervals).map(value).collect::<Option<_>>().map(Verdict::Satisfiable);
        }
        // An infinite side counts only as far as its next cut, or the other variables would never get their turn.
        let width = |variable: usize| {
            let own = intervals[variable];
            own.middle().map_or(0.0, |middle| (own.high - middle).min(middle - own.low))
        };
        let widest = open.iter().copied().max_by(|&one, &other| width(one).total_cmp(&width(other)))?;
        let (middle, mut upper) = (intervals[widest].middle()?, intervals.clone());
        (intervals[widest].high, upper[widest].low) = (middle, middle);
        boxes.extend([upper, intervals]);
    }
    Some(Verdict::Unsatisfiable((0..tests.len()).filter(|&position| is_used[position]).collect()))
}

/// The position of a constraint that only numbers meet in that variable.
fn making_real(problem: &Problem, variable: u32) -> Option<usize> {
    problem.constraints.iter().position(|constraint| {
        let own = constraint.as_predicate();
        own.is_some_and(|(own, mut variables)| own.domain == Domain::Real && variables.any(|other| other == variable))
    })
}

/// A whole number if it has one at an end or in the middle, and otherwise its simplest fraction.
fn simple_member(interval: Interval) -> Option<Datum> {
    let ends = [interval.middle()?, interval.low, interval.high];
    let number = match ends.into_iter().find(|end| end.fract() == 0.0) {
        Some(whole) => RBig::try_from(whole).ok()?,
        None => RBig::simplest_in(RBig::try_from(interval.low).ok()?, RBig::try_from(interval.high).ok()?),
    };
    Some(Datum::Value(Value::Number(number)))
}
