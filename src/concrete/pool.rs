//! Decides what the simplex leaves over, by the first method that applies. Z3 is the last, and verdicts are remembered.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::boxes::branch_and_prune;
use super::constraint::{Problem, Verdict, any_value};
use super::distinct::solve_by_moving_apart;
use super::enumeration::enumerate;
use super::matching::lack_of_room;
use super::samples::decide_by_samples;
use super::solver::solve;
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::model::Datum;
use crate::plan::{Optimisation, Optimisations, Tuning, tuning};

/// Identifies a problem. Conditions go by their addresses, which the entry keeps from being used again.
type Key = (Vec<usize>, Vec<Option<Datum>>);

#[derive(Clone)]
pub struct Pool {
    pub(super) stop: Stop,
    pub(super) tuning: &'static Tuning,
    optimisations: Optimisations,
    verdicts: FxHashMap<Key, (Verdict, Vec<Arc<Condition>>)>,
    /// How often a core has been a whole problem of many choices.
    coarse_cores: usize,
    /// How many predicates have been handed to Z3.
    pub work: u64,
}

impl Pool {
    pub fn new(stop: Stop, optimisations: Optimisations, tuning: &'static Tuning) -> Pool {
        Pool { stop, tuning, optimisations, verdicts: FxHashMap::default(), coarse_cores: 0, work: 0 }
    }

    pub(super) fn uses(&self, optimisation: Optimisation) -> bool {
        self.optimisations.has(Optimisation::ValueShortcuts) && self.optimisations.has(optimisation)
    }

    /// `retractable` of the constraints rest on choices. `decide_rest` takes what is left of the problem once a method
    /// has dealt with its own kind of constraint.
    pub(super) fn decide(
        &mut self,
        problem: &Problem,
        retractable: usize,
        decide_rest: fn(&Problem, &mut Pool) -> Verdict,
    ) -> Verdict {
        if !self.uses(Optimisation::ValueShortcuts) {
            return solve(problem, false, &self.stop);
        }
        let (all, mut values): (Vec<usize>, _) = ((0..problem.constraints.len()).collect(), problem.values.clone());
        let has_table = problem.constraints.iter().any(|own| own.as_table().is_some() && own.variables.len() > 1);
        let enumerates = self.uses(Optimisation::Enumeration);
        match (!has_table || !enumerates).then(|| decide_by_samples(&problem.constraints, &all, &mut values)).flatten()
        {
            Some(Ok(())) => {
                return Verdict::Satisfiable(values.into_iter().map(|own| own.unwrap_or_else(any_value)).collect());
            }
            Some(Err(core)) => return Verdict::Unsatisfiable(core),
            None => {}
        }
        let shape = problem.constraints.iter().flat_map(|constraint| {
            let head = [Arc::as_ptr(&constraint.condition) as usize, usize::from(constraint.holds)];
            head.into_iter().chain(constraint.variables.iter().map(|&variable| variable as usize))
        });
        let key = (shape.collect(), problem.values.clone());
        if let Some((verdict, _)) = self.verdicts.get(&key) {
            return verdict.clone();
        }
        let (stop, tuning, is_chosen) = (self.stop.clone(), self.tuning, retractable >= tuning::FEWEST_TRACKED);
        let prunes = self.uses(Optimisation::Intervals);
        let mut rest = |rest: &Problem| decide_rest(rest, self);
        let verdict = (lack_of_room(problem).map(Verdict::Unsatisfiable))
            .or_else(|| enumerates.then(|| enumerate(problem, tuning, &stop, &mut rest)).flatten())
            .or_else(|| prunes.then(|| branch_and_prune(problem, tuning)).flatten())
            .or_else(|| solve_by_moving_apart(problem, tuning, &stop, &mut rest))
            .filter(|verdict| !matches!(verdict, Verdict::Satisfiable(witness) if !problem.admits(witness)))
            .unwrap_or_else(|| {
                self.work += problem.size() as u64;
                solve(problem, is_chosen && self.coarse_cores >= tuning.coarse_cores_before_tracking, &stop)
            });
        self.coarse_cores +=
            usize::from(is_chosen && matches!(&verdict, Verdict::Unsatisfiable(core) if core.len() == all.len()));
        if self.verdicts.len() > tuning::MOST_REMEMBERED_VERDICTS {
            self.verdicts.clear();
        }
        let conditions = problem.constraints.iter().map(|constraint| constraint.condition.clone()).collect();
        self.verdicts.insert(key, (verdict.clone(), conditions));
        verdict
    }
}
