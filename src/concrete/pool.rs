//! Decides a conjunction of constraints, with as little of Z3 as will do.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::distinct::solve_by_moving_apart;
use super::samples::decide_by_samples;
use super::solver::solve;
use super::substitution::Substitution;
use super::{Constraint, Verdict, any_value, independent_parts};
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::model::Datum;

const MOST_REMEMBERED: usize = 50_000;

/// A part of a conjunction, with its variables numbered from 0 in order of appearance.
#[derive(Clone)]
pub struct Problem {
    pub constraints: Vec<Constraint>,
    /// The value of each variable that is fixed.
    pub values: Vec<Option<Datum>>,
}

/// Identifies a problem. Conditions go by their addresses, which the entry keeps from being used again.
type Key = (Vec<usize>, Vec<Option<Datum>>);

#[derive(Clone)]
pub struct Pool {
    pub(super) stop: Stop,
    /// Without them, the whole conjunction goes to Z3 as it is.
    shortcuts: bool,
    verdicts: FxHashMap<Key, (Verdict, Vec<Arc<Condition>>)>,
    /// How many predicates have been handed to Z3.
    pub work: u64,
}

impl Pool {
    pub fn new(stop: Stop, shortcuts: bool) -> Pool {
        Pool { stop, shortcuts, verdicts: FxHashMap::default(), work: 0 }
    }

    pub fn check(&mut self, variable_count: usize, constraints: &[Constraint]) -> Verdict {
        if !self.shortcuts {
            return solve(
                &Problem { constraints: constraints.to_vec(), values: vec![None; variable_count] },
                &self.stop,
            );
        }
        let mut substitution = Substitution::new(variable_count, constraints);
        if let Some(violated) = substitution.violated {
            return Verdict::Unsatisfiable(substitution.trace(constraints, vec![violated]));
        }
        match self.decide_open(constraints, &substitution.open, &mut substitution.values) {
            Some(Ok(())) => Verdict::Satisfiable(
                substitution.values.into_iter().map(|value| value.unwrap_or_else(any_value)).collect(),
            ),
            Some(Err(core)) => Verdict::Unsatisfiable(substitution.trace(constraints, core)),
            None => Verdict::Unknown,
        }
    }

    /// Gives values to the variables of the constraints at `open` that have none, or finds a core. None if Z3 gives up.
    pub(super) fn decide_open(
        &mut self,
        constraints: &[Constraint],
        open: &[usize],
        values: &mut [Option<Datum>],
    ) -> Option<Result<(), Vec<usize>>> {
        let mut outcome = Some(Ok(()));
        for part in independent_parts(values.len(), constraints, open, |variable| values[variable as usize].is_some()) {
            match decide_by_samples(constraints, &part, values).or_else(|| self.ask_z3(constraints, &part, values)) {
                Some(Ok(())) => {}
                None => outcome = None,
                core => return core,
            }
        }
        outcome
    }

    fn ask_z3(
        &mut self,
        constraints: &[Constraint],
        part: &[usize],
        values: &mut [Option<Datum>],
    ) -> Option<Result<(), Vec<usize>>> {
        let (problem, variables) = Problem::of(constraints, part, values);
        let shape = problem.constraints.iter().flat_map(|constraint| {
            let head = [Arc::as_ptr(&constraint.condition) as usize, usize::from(constraint.holds)];
            head.into_iter().chain(constraint.variables.iter().map(|&variable| variable as usize))
        });
        if self.verdicts.len() > MOST_REMEMBERED {
            self.verdicts.clear();
        }
        let (verdict, _) = self.verdicts.entry((shape.collect(), problem.values.clone())).or_insert_with(|| {
            self.work += problem.size() as u64;
            (
                solve_by_moving_apart(&problem, &self.stop).unwrap_or_else(|| solve(&problem, &self.stop)),
                problem.constraints.iter().map(|constraint| constraint.condition.clone()).collect(),
            )
        });
        match verdict {
            Verdict::Satisfiable(witness) => variables
                .iter()
                .zip(witness)
                .for_each(|(&variable, datum)| values[variable as usize] = Some(datum.clone())),
            Verdict::Unsatisfiable(core) => return Some(Err(core.iter().map(|&position| part[position]).collect())),
            Verdict::Unknown => return None,
        }
        Some(Ok(()))
    }
}

impl Problem {
    /// The number of predicates.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.constraints.iter().for_each(|constraint| _ = constraint.for_each_predicate(|_, _| size += 1));
        size
    }

    /// Also returns the variable that each of the problem's own stands for.
    pub fn of(constraints: &[Constraint], part: &[usize], values: &[Option<Datum>]) -> (Problem, Vec<u32>) {
        let (mut numbers, mut variables) = (FxHashMap::default(), Vec::new());
        let mut renumber = |&variable: &u32| {
            *numbers.entry(variable).or_insert_with(|| {
                variables.push(variable);
                variables.len() as u32 - 1
            })
        };
        let own = part.iter().map(|&position| &constraints[position]);
        let constraints = own
            .map(|constraint| Constraint {
                variables: constraint.variables.iter().map(&mut renumber).collect(),
                ..constraint.clone()
            })
            .collect();
        (
            Problem {
                constraints,
                values: variables.iter().map(|&variable| values[variable as usize].clone()).collect(),
            },
            variables,
        )
    }
}
