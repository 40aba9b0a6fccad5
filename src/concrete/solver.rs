//! Picks the procedures of Z3 for a problem, and runs them.
//!
//! The z3 crate makes a thread's context on first use, so a run that needs no Z3 pays for none.

use std::cell::RefCell;

use z3::ast::Bool;
use z3::{Params, SatResult, Solver, Tactic};

use super::Verdict;
use super::branching::solve_by_branching;
use super::encoding::{Encoding, Style, Theories};
use super::interrupts::{interruptible, leaving_signals, without_handler};
use super::pool::Problem;
use crate::limits::Stop;

/// How long Z3 may try where no procedure is sure to end: nonlinear or quantified integers, and strings.
const PATIENCE_IN_MILLISECONDS: u32 = 10_000;
/// Each of Z3's two engines can stray for ever among unbounded integers where the other ends at once. So both first get
/// a brief try, measured in Z3's own steps.
const ARITHMETIC_ENGINES: [u32; 2] = [6, 2];
const BRIEF_EFFORT: u32 = 200_000;
/// Of fewer constraints than this, all serve as the core.
const FEWEST_TRACKED: usize = 4;
/// A linear problem with more predicates than this gets a solver of its own, which is faster but gives no core.
const LARGEST_INCREMENTAL: usize = 150;
/// For a nonlinear problem with no more predicates than this, Z3's preparation takes longer than the decision.
const LARGEST_UNPREPARED: usize = 4;

thread_local! {
static LINEAR: Solver = leaving_signals(Solver::new());
static BARE_NONLINEAR: Tactic = chain("simplify", &["nlsat"]);
static NONLINEAR: Tactic = Tactic::new("qfnra-nlsat");
}

pub fn solve(problem: &Problem, stop: &Stop) -> Verdict {
    let attempt = || {
        let mut encoding = Encoding::new(problem, Style::Native).filter(|_| stop.reason().is_none())?;
        let formulas = encoding.constraints(problem)?;
        let Theories { nonlinear, integers, quantifiers, quantified_integers, text } = encoding.theories;
        let is_large = problem.size() > LARGEST_INCREMENTAL;
        let encoding = RefCell::new(encoding);
        let run = |solver: &Solver, tracked| run(solver, problem, &formulas, tracked, &mut encoding.borrow_mut(), stop);
        let briefly = || {
            let tracked = quantifiers && formulas.len() >= FEWEST_TRACKED;
            ARITHMETIC_ENGINES
                .into_iter()
                .find_map(|engine| run(&brief(without_own_branching(), Some(engine)), tracked))
        };
        let over_reals = || if quantifiers { quantified() } else { NONLINEAR.with(solver_of) };
        match (nonlinear, quantifiers, integers || text) {
            (false, false, false) if is_large => run(&solver_of(&Tactic::new("qflra")), false),
            (false, false, false) => LINEAR.with(|solver| {
                solver.push();
                let verdict = run(solver, formulas.len() >= FEWEST_TRACKED);
                solver.pop(1);
                verdict
            }),
            (true, false, false) => (problem.size() <= LARGEST_UNPREPARED)
                .then(|| run(&BARE_NONLINEAR.with(solver_of), false))
                .flatten()
                .or_else(|| run(&NONLINEAR.with(solver_of), false)),
            // A clash in the linear part is found sooner that way, and with a core.
            (_, true, false) => (problem.size() > LARGEST_UNPREPARED)
                .then(briefly)
                .flatten()
                .or_else(|| run(&over_reals(), false))
                .or_else(|| run(&patient(Solver::new()), false)),
            (_, true, true) if quantified_integers || !nonlinear => {
                run(&patient(chain("qe", &["smt"]).solver()), false)
            }
            (_, _, true) => briefly()
                .or_else(|| solve_by_branching(problem, stop, || brief(over_reals(), None)))
                .or_else(|| run(&without_own_branching(), false)),
        }
    };
    // A witness that fails plain evaluation would show a fault in the encoding, or in Z3.
    let is_sound = |verdict: &Verdict| match verdict {
        Verdict::Satisfiable(witness) => {
            let values: Vec<_> = witness.iter().cloned().map(Some).collect();
            problem.constraints.iter().all(|constraint| constraint.is_met(&values) != Some(false))
        }
        _ => true,
    };
    attempt().filter(is_sound).unwrap_or(Verdict::Unknown)
}

fn solver_of(tactic: &Tactic) -> Solver {
    leaving_signals(tactic.solver())
}

fn chain(first: &str, rest: &[&str]) -> Tactic {
    rest.iter().fold(Tactic::new(first), |chain, next| chain.and_then(&Tactic::new(next)))
}

/// For quantified reals. Its last step cannot be used twice, and takes no `abs`, `min` or `max` until they are split into cases.
fn quantified() -> Solver {
    solver_of(&chain("simplify", &["blast-term-ite", "simplify", "nlqsat"]))
}

pub fn patience() -> Params {
    let mut parameters = without_handler();
    parameters.set_u32("timeout", PATIENCE_IN_MILLISECONDS);
    parameters
}

fn patient(solver: Solver) -> Solver {
    configured(solver, &patience())
}

fn configured(solver: Solver, parameters: &Params) -> Solver {
    solver.set_params(parameters);
    solver
}

/// Keeps Z3 from the procedure that `solve_by_branching` replaces.
pub fn without_own_branching() -> Solver {
    let mut parameters = patience();
    parameters.set_bool("smt.arith.nl.nra", false);
    configured(Solver::new(), &parameters)
}

pub fn brief(solver: Solver, engine: Option<u32>) -> Solver {
    let mut parameters = without_handler();
    engine.into_iter().for_each(|engine| parameters.set_u32("smt.arith.solver", engine));
    parameters.set_u32("rlimit", BRIEF_EFFORT);
    configured(solver, &parameters)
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
        SatResult::Sat => encoding.read(&solver.get_model()?).map(Verdict::Satisfiable),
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
