//! The supremum or infimum of a variable under linear constraints.
//!
//! Z3's optimiser stops short where an inequality is strict. So its answer is taken from a closed polyhedron: the one around a
//! solution, whose optimum is that of the open one. The integers are first optimised in the open one, and then held fixed.
//! A solution beyond that optimum gives the next polyhedron.

use dashu_ratio::RBig;
use z3::ast::{Ast, Bool, Real};
use z3::{Model, Optimize, SatResult, Solver};

use super::domains::{read_polynomial, real, words};
use super::encoding::{Encoding, Style};
use super::interrupts::interruptible;
use super::pool::Problem;
use super::solver::patience;
use crate::limits::Stop;

const MOST_POLYHEDRA: usize = 1000;

/// Proposes the tightest bound on a variable that is known to have one. None unless the problem is linear.
pub fn supremum(problem: &Problem, variable: u32, is_upper: bool, stop: &Stop) -> Option<RBig> {
    let mut encoding = Encoding::new(problem, Style::Native)?;
    let mut formulas = encoding.constraints(problem)?;
    let theories = encoding.theories;
    let objective = encoding.number_term(variable).filter(|_| !theories.nonlinear && !theories.quantifiers)?;
    let solver = Solver::new();
    solver.set_params(&patience());
    formulas.iter().for_each(|formula| solver.assert(formula));
    let mut best = None;
    for _ in 0..MOST_POLYHEDRA {
        match interruptible(stop, || solver.check()) {
            SatResult::Sat => {}
            SatResult::Unsat => return best,
            SatResult::Unknown => return None,
        }
        let best_around =
            |model: &Model, closed| optimum(&polyhedron_around(model, &formulas, closed)?, &objective, is_upper, stop);
        let mut model = solver.get_model()?;
        if theories.integers {
            model = best_around(&model, false)?.get_model()?;
        }
        let optimiser = best_around(&model, true)?;
        let printed = if is_upper { optimiser.get_upper(0) } else { optimiser.get_lower(0) }?.to_string();
        let value = read_polynomial(&mut words(&printed))?.into_iter().next()?;
        let beyond = if is_upper { objective.gt(real(&value)?) } else { objective.lt(real(&value)?) };
        solver.assert(&beyond);
        formulas.push(beyond);
        best = Some(value);
    }
    None
}

/// Literals that hold in the model and imply the formulas. With `closed`, no inequality among them is strict, and what
/// is whole keeps its value.
fn polyhedron_around(model: &Model, formulas: &[Bool], closed: bool) -> Option<Vec<Bool>> {
    let truth = |formula: &Bool| model.eval(formula, true)?.as_bool();
    let (mut pending, mut literals) = (formulas.to_vec(), Vec::new());
    while let Some(formula) = pending.pop() {
        // Operators go by name, since Z3's versions number them differently.
        let (operator, holds, operands) = (formula.decl().name(), truth(&formula)?, formula.children());
        let mut parts = operands.iter().filter_map(|operand| operand.as_bool());
        let sides: Vec<Real> = operands.iter().filter_map(|operand| operand.as_real()).collect();
        match (operator.as_str(), holds, &sides[..]) {
            ("and", false, _) | ("or", true, _) => pending.extend(parts.find(|part| truth(part) == Some(holds))),
            ("and" | "or" | "not" | "if" | "ite", ..) => pending.extend(parts),
            ("<=" | "<", _, [left, right]) if closed => literals.push(ordered(left, right, holds)),
            (">=" | ">", _, [left, right]) if closed => literals.push(ordered(right, left, holds)),
            ("=", false, [left, right]) if closed => literals.push(ordered(left, right, truth(&left.lt(right))?)),
            ("is_int", true, [whole]) if closed => literals.push(whole.eq(model.eval(whole, true)?)),
            ("is_int", false, _) if closed => {}
            _ => literals.push(if holds { formula } else { formula.not() }),
        }
    }
    Some(literals)
}

fn ordered(left: &Real, right: &Real, ascending: bool) -> Bool {
    if ascending { left.le(right) } else { left.ge(right) }
}

fn optimum(polyhedron: &[Bool], objective: &Real, is_upper: bool, stop: &Stop) -> Option<Optimize> {
    let optimiser = Optimize::new();
    optimiser.set_params(&patience());
    polyhedron.iter().for_each(|literal| optimiser.assert(literal));
    if is_upper {
        optimiser.maximize(objective)
    } else {
        optimiser.minimize(objective)
    }
    (interruptible(stop, || optimiser.check(&[])) == SatResult::Sat).then_some(optimiser)
}
