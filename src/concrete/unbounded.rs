//! Proves that a variable has no bound, where the constraints are not linear.

use z3::SatResult;
use z3::ast::{Ast, Bool, Real, forall_const};

use super::constraint::Problem;
use super::encoding::{Encoding, Style};
use super::interrupts::interruptible;
use super::tactics::{brief, quantified};
use crate::limits::Stop;

/// Asks for a number that no solution goes beyond. None unless all variables are real, and Z3 is quick.
pub fn is_unbounded(problem: &Problem, variable: u32, is_upper: bool, stop: &Stop) -> Option<bool> {
    let mut encoding = Encoding::new(problem, Style::Native)?;
    let mut formulas = encoding.constraints(problem)?;
    (!encoding.theories.integers && !encoding.theories.text).then_some(())?;
    let open = (0..problem.values.len()).filter(|&other| problem.values[other].is_none());
    let bound: Vec<Real> = open.map(|other| encoding.number_term(other as u32)).collect::<Option<_>>()?;
    let (own, limit) = (encoding.number_term(variable)?, Real::new_const("limit"));
    formulas.push(if is_upper { own.gt(limit) } else { own.lt(limit) });
    let solver = brief(quantified(), None);
    let bound: Vec<&dyn Ast> = bound.iter().map(|own| own as &dyn Ast).collect();
    solver.assert(forall_const(&bound, &[], &Bool::and(&formulas).not()));
    match interruptible(stop, || solver.check()) {
        SatResult::Unknown => None,
        result => Some(result == SatResult::Unsat),
    }
}
