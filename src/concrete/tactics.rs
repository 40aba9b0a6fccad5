//! Z3's solvers, set up for each kind of problem.
//!
//! The z3 crate makes a thread's context on first use, so a run that needs no Z3 pays for none.

use z3::{Solver, Tactic};

use super::interrupts::{leaving_signals, without_handler};
use crate::plan::tuning::{BRIEF_EFFORT, PATIENCE_IN_MILLISECONDS};

thread_local! {
    pub static LINEAR: Solver = leaving_signals(Solver::new());
    pub static BARE_NONLINEAR: Tactic = chain("simplify", &["nlsat"]);
    pub static NONLINEAR: Tactic = Tactic::new("qfnra-nlsat");
}

pub fn solver_of(tactic: &Tactic) -> Solver {
    leaving_signals(tactic.solver())
}

pub fn chain(first: &str, rest: &[&str]) -> Tactic {
    rest.iter().fold(Tactic::new(first), |chain, next| chain.and_then(&Tactic::new(next)))
}

/// For quantified reals. Its last step cannot be used twice, and takes no `abs`, `min` or `max` until they are split into cases.
pub fn quantified() -> Solver {
    solver_of(&chain("simplify", &["blast-term-ite", "simplify", "nlqsat"]))
}

/// For a problem that no procedure is sure to decide.
pub fn patient(solver: Solver) -> Solver {
    let mut parameters = without_handler();
    parameters.set_u32("timeout", PATIENCE_IN_MILLISECONDS);
    solver.set_params(&parameters);
    solver
}

/// Keeps Z3 from the procedure that `solve_by_branching` replaces.
pub fn without_own_branching() -> Solver {
    let (solver, mut parameters) = (Solver::new(), without_handler());
    parameters.set_u32("timeout", PATIENCE_IN_MILLISECONDS);
    parameters.set_bool("smt.arith.nl.nra", false);
    solver.set_params(&parameters);
    solver
}

pub fn brief(solver: Solver, engine: Option<u32>) -> Solver {
    with_effort(solver, engine, BRIEF_EFFORT)
}

/// The effort is in Z3's own steps, and 0 sets no limit.
pub fn with_effort(solver: Solver, engine: Option<u32>, effort: u32) -> Solver {
    let mut parameters = without_handler();
    engine.into_iter().for_each(|engine| parameters.set_u32("smt.arith.solver", engine));
    parameters.set_u32("rlimit", effort);
    solver.set_params(&parameters);
    solver
}
