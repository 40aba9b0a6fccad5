//! Picks the procedures of Z3 for a problem, and runs them. Only where none is sure to end does the last have a limit.

use std::cell::RefCell;

use z3::ast::Bool;
use z3::{SatResult, Solver, Tactic};

use super::branching::solve_by_branching;
use super::constraint::{Constraint, Problem, Verdict, exactly, unary};
use super::encoding::{Encoding, Style, Theories};
use super::interrupts::interruptible;
use super::tactics::{
    BARE_NONLINEAR, LINEAR, NONLINEAR, brief, chain, patient, quantified, solver_of, with_effort, without_own_branching,
};
use crate::limits::Stop;
use crate::model::Datum;
use crate::plan::tuning::{BRIEF_EFFORT, FEWEST_TRACKED, LARGEST_INCREMENTAL, LARGEST_UNPREPARED};

/// Each of Z3's two engines can stray for ever among unbounded integers where the other ends at once. So they take turns.
const ARITHMETIC_ENGINES: [u32; 2] = [6, 2];

/// With `wants_core`, a small core is worth a slower search.
pub fn solve(problem: &Problem, wants_core: bool, stop: &Stop) -> Verdict {
    if problem.values.iter().any(|value| matches!(value, Some(Datum::Root(_)))) {
        return solve_with_roots(problem, stop);
    }
    match attempt(problem, wants_core, stop) {
        // Not every step of Z3's tactics is known to keep track of assumptions, so such a core is confirmed.
        Some(Verdict::Unsatisfiable(core)) if wants_core && core.len() < problem.constraints.len() => {
            match attempt(&Problem::of(&problem.constraints, &core, &problem.values).0, false, stop) {
                Some(Verdict::Unsatisfiable(_)) => Verdict::Unsatisfiable(core),
                _ => Verdict::Unsatisfiable((0..problem.constraints.len()).collect()),
            }
        }
        None if wants_core => solve(problem, false, stop),
        verdict => verdict.unwrap_or(Verdict::Unknown),
    }
}

/// An irrational number is no constant to Z3, but a variable with one solution.
fn solve_with_roots(problem: &Problem, stop: &Stop) -> Verdict {
    let mut pinned = problem.clone();
    for (value, variable) in pinned.values.iter_mut().zip(0..) {
        let root = value.take_if(|datum| matches!(datum, Datum::Root(_)));
        pinned.constraints.extend(root.map(|root| Constraint::on(unary(exactly(&root)), &[variable])));
    }
    match solve(&pinned, false, stop) {
        Verdict::Unsatisfiable(_) => Verdict::Unsatisfiable((0..problem.constraints.len()).collect()),
        verdict => verdict,
    }
}

fn attempt(problem: &Problem, wants_core: bool, stop: &Stop) -> Option<Verdict> {
    let mut encoding = Encoding::new(problem, Style::Native).filter(|_| stop.reason().is_none())?;
    let formulas = encoding.constraints(problem)?;
    let Theories { nonlinear, integers, quantifiers, quantified_integers, text } = encoding.theories;
    let (size, has_many, encoding) = (problem.size(), formulas.len() >= FEWEST_TRACKED, RefCell::new(encoding));
    let run = |solver: &Solver, tracked| run(solver, problem, &formulas, tracked, &mut encoding.borrow_mut(), stop);
    let briefly = || {
        let tracked = wants_core || quantifiers && has_many;
        ARITHMETIC_ENGINES.into_iter().find_map(|engine| run(&brief(without_own_branching(), Some(engine)), tracked))
    };
    let over_reals = || if quantifiers { quantified() } else { NONLINEAR.with(solver_of) };
    let in_turns = || {
        let efforts = std::iter::successors(Some(4 * BRIEF_EFFORT), |effort| effort.checked_mul(4)).chain([0]);
        let mut turns = efforts.flat_map(|effort| ARITHMETIC_ENGINES.map(|engine| (engine, effort)));
        turns.find_map(|(engine, effort)| run(&with_effort(Solver::new(), Some(engine), effort), wants_core))
    };
    match (nonlinear, quantifiers, integers || text) {
        (false, false, false) if size > LARGEST_INCREMENTAL && !wants_core => {
            run(&solver_of(&Tactic::new("qflra")), false)
        }
        (false, false, false) => LINEAR.with(|solver| {
            solver.push();
            let verdict = run(solver, has_many);
            solver.pop(1);
            verdict
        }),
        (true, false, false) => (size <= LARGEST_UNPREPARED)
            .then(|| run(&BARE_NONLINEAR.with(solver_of), false))
            .flatten()
            .or_else(|| run(&NONLINEAR.with(solver_of), wants_core)),
        // A clash in the linear part is found sooner that way, and with a core.
        (_, true, false) => (size > LARGEST_UNPREPARED)
            .then(briefly)
            .flatten()
            .or_else(|| run(&over_reals(), false))
            .or_else(|| run(&patient(Solver::new()), false)),
        (_, true, true) if quantified_integers || !nonlinear => run(&patient(chain("qe", &["smt"]).solver()), false),
        (_, _, true) => briefly()
            .or_else(|| solve_by_branching(problem, stop, || brief(over_reals(), None)))
            .or_else(|| if nonlinear || text { run(&without_own_branching(), false) } else { in_turns() }),
    }
}

/// None for Z3's `unknown`.
fn run(
    solver: &Solver,
    problem: &Problem,
    formulas: &[Bool],
    tracked: bool,
    encoding: &mut Encoding,
    stop: &Stop,
) -> Option<Verdict> {
    let marks: Vec<Bool> = (0..formulas.len() as u32).filter(|_| tracked).map(Bool::new_const).collect();
    for (position, formula) in formulas.iter().enumerate() {
        solver.assert(marks.get(position).map_or_else(|| formula.clone(), |mark| mark.implies(formula)));
    }
    match interruptible(stop, || if tracked { solver.check_assumptions(&marks) } else { solver.check() }) {
        SatResult::Sat => {
            // A witness that fails plain evaluation would show a fault in the encoding, or in Z3.
            encoding.read(&solver.get_model()?).filter(|witness| problem.admits(witness)).map(Verdict::Satisfiable)
        }
        SatResult::Unsat if tracked => {
            let core: rustc_hash::FxHashSet<Bool> = solver.get_unsat_core().into_iter().collect();
            let mut core: Vec<usize> = (0..marks.len()).filter(|&position| core.contains(&marks[position])).collect();
            let variables = core.iter().flat_map(|&position| &problem.constraints[position].variables);
            core.extend(variables.filter_map(|&variable| encoding.kinds_from[variable as usize]).collect::<Vec<_>>());
            core.sort_unstable();
            core.dedup();
            Some(Verdict::Unsatisfiable(core))
        }
        SatResult::Unsat => Some(Verdict::Unsatisfiable((0..formulas.len()).collect())),
        SatResult::Unknown => None,
    }
}
