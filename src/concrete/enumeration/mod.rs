//! Variables that tables confine to a few values: a search that keeps the tables arc consistent (simple tabular
//! reduction, Ullmann 2007), and carries bounds through the linear constraints.
//!
//! A constraint that never removed a value plays no part in a refutation, so the others are the core.

mod counters;
mod narrowing;
mod network;

use narrowing::{Narrowing, State};
use network::Network;

use super::constraint::{Constraint, Problem, Verdict};
use crate::limits::{Stop, deep};
use crate::model::Datum;
use crate::plan::Tuning;

/// The work of deciding the rest of a problem, in table cells.
const WORK_AT_A_LEAF: usize = 5000;

struct Search<'a> {
    narrowing: Narrowing<'a>,
    most_work: usize,
    stop: &'a Stop,
    decide_rest: &'a mut dyn FnMut(&Problem) -> Verdict,
}

/// `decide_rest` gets the problem with a value for each confined variable. None if there is none, or the search is too long.
pub fn enumerate(
    problem: &Problem,
    tuning: &Tuning,
    stop: &Stop,
    decide_rest: &mut dyn FnMut(&Problem) -> Verdict,
) -> Option<Verdict> {
    let is_confining = |own: &Constraint| own.as_table().is_some() && own.open(&problem.values).next().is_some();
    problem.constraints.iter().any(is_confining).then_some(())?;
    let (tables, sources): (Vec<Constraint>, Vec<[usize; 3]>) = counters::tables(problem).into_iter().unzip();
    let count = problem.constraints.len();
    let problem =
        &Problem { constraints: [&problem.constraints[..], &tables].concat(), values: problem.values.clone() };
    let network = Network::new(problem)?;
    let narrowing = Narrowing::new(problem, &network);
    let mut search = Search { narrowing, most_work: tuning.most_enumeration_work, stop, decide_rest };
    Some(match search.explore(State::new(&network))? {
        Some(witness) => Verdict::Satisfiable(witness),
        None => {
            let (mut core, added): (Vec<usize>, Vec<usize>) =
                search.narrowing.core().iter().partition(|&&at| at < count);
            core.extend(added.into_iter().flat_map(|at| sources[at - count]));
            core.sort_unstable();
            core.dedup();
            Verdict::Unsatisfiable(core)
        }
    })
}

impl Search<'_> {
    /// The inner option is empty if there is no solution within the state.
    fn explore(&mut self, mut state: State) -> Option<Option<Vec<Datum>>> {
        while self.narrowing.narrow(&mut state) {
            (self.narrowing.work < self.most_work && self.stop.reason().is_none()).then_some(())?;
            let Some((variable, code)) = self.narrowing.next_choice(&state) else { return self.finish(&state) };
            let mut chosen = state.clone();
            self.narrowing.work += chosen.size();
            chosen.keep(variable, |other| other == code);
            if let Some(witness) = deep(|| self.explore(chosen))? {
                return Some(Some(witness));
            }
            state.keep(variable, |other| other != code);
        }
        Some(None)
    }

    fn finish(&mut self, state: &State) -> Option<Option<Vec<Datum>>> {
        self.narrowing.work += WORK_AT_A_LEAF;
        let constraints = self.narrowing.problem.constraints.clone();
        match (self.decide_rest)(&Problem { constraints, values: self.narrowing.values(state) }) {
            Verdict::Satisfiable(witness) => Some(Some(witness)),
            Verdict::Unsatisfiable(core) => {
                core.into_iter().for_each(|position| self.narrowing.is_used[position] = true);
                Some(None)
            }
            Verdict::Unknown => None,
        }
    }
}
