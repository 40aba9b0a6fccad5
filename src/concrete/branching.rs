//! Nonlinear constraints on whole numbers, by branching over the reals.
//!
//! Z3 4.8.12 can do this itself, but then enters a loop that heeds no limit and no interrupt.

use dashu_ratio::RBig;
use z3::ast::{Bool, Real};
use z3::{Model, SatResult, Solver};

use super::Verdict;
use super::domains::{Kind, Numbers, real};
use super::encoding::{Encoding, Wholeness};
use super::pool::Problem;
use super::solver::interruptible;
use crate::limits::Stop;
use crate::model::Datum;
use crate::syntax::predicate::Value;

const MOST_ROUNDS: usize = 24;

/// What is done about a solution that is wrong about whether a number is whole.
struct Correction {
    /// Excludes it, and no true solution.
    lemma: Bool,
    /// Keeps the next solution near it, since the search could otherwise drift for ever.
    hint: Bool,
}

/// `over_reals` makes a solver. None if that gives up, the rounds run out, or more than wholeness needs integers.
pub fn solve_by_branching(problem: &Problem, stop: &Stop, over_reals: impl Fn() -> Solver) -> Option<Verdict> {
    let mut encoding = Encoding::new(problem, Wholeness::Claimed)?;
    let mut formulas = encoding.constraints(problem).filter(|_| !encoding.theories.remainders)?;

    let mut hints: Vec<Bool> = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let solver = over_reals();
        formulas.iter().chain(&hints).for_each(|formula| solver.assert(formula));
        match interruptible(stop, || solver.check()) {
            SatResult::Unknown => return None,
            SatResult::Unsat if hints.is_empty() => {
                return Some(Verdict::Unsatisfiable((0..problem.constraints.len()).collect()));
            }
            SatResult::Unsat => hints.clear(),
            SatResult::Sat => {
                let (model, known) = (solver.get_model()?, formulas.len());
                for (claim, number) in &encoding.claims {
                    if let Some(Correction { lemma, hint }) = correct(&model, claim, number)? {
                        formulas.push(lemma);
                        hints.push(hint);
                    }
                }
                if formulas.len() == known {
                    return encoding.read(&model).map(Verdict::Satisfiable);
                }
            }
        }
    }
    None
}

/// The inner option is empty if the claim is right.
fn correct(model: &Model, claim: &Bool, number: &Real) -> Option<Option<Correction>> {
    let (value, is_whole) = match Numbers.read(model, &number.clone().into())? {
        Datum::Value(Value::Number(value)) => (value.floor(), value.is_int()),
        Datum::Root(root) => (root.approximation.floor(), false),
        Datum::Value(_) => return None,
    };
    let (below, above) = (real(&RBig::from(value.clone()))?, real(&RBig::from(value + 1))?);
    let (between, at_either) = (number.gt(&below) & number.lt(&above), number.eq(&below) | number.eq(&above));
    Some(match (model.eval(claim, true)?.as_bool()?, is_whole) {
        (true, false) => Some(Correction { lemma: claim.implies(between.not()), hint: claim.implies(at_either) }),
        (false, true) => Some(Correction { lemma: at_either.implies(claim), hint: claim.not().implies(between) }),
        _ => None,
    })
}
