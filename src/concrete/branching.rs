//! Nonlinear constraints beside whole numbers or strings. They are solved over the reals, and what a solution claims
//! about the rest is checked afterwards.
//!
//! Z3 4.8.12 can combine these itself, but gives up on quantifiers, and may enter a loop that heeds no limit and no interrupt.

use dashu_ratio::RBig;
use z3::ast::{Bool, Real};
use z3::{Model, SatResult, Solver};

use super::constraint::{Problem, Verdict};
use super::domains::{Kind, Numbers, real};
use super::encoding::{Encoding, Style};
use super::interrupts::interruptible;
use super::tactics::{brief, without_own_branching};
use crate::limits::Stop;
use crate::model::Datum;
use crate::plan::tuning::MOST_BRANCHING_ROUNDS;
use crate::syntax::predicate::Value;

/// What is done about a solution that is wrong about whether a number is whole.
struct Correction {
    /// Excludes it, and no true solution.
    lemma: Bool,
    /// Keeps the next solution near it, since the search could otherwise drift for ever.
    hint: Bool,
}

/// `over_reals` makes a solver. None if that gives up, the rounds run out, or integers are quantified.
pub fn solve_by_branching(problem: &Problem, stop: &Stop, over_reals: impl Fn() -> Solver) -> Option<Verdict> {
    let mut encoding = Encoding::new(problem, Style::OverReals)?;
    let mut formulas = encoding.constraints(problem).filter(|_| !encoding.theories.quantified_integers)?;
    formulas.append(&mut encoding.claims.definitions);
    let mut hints: Vec<Bool> = Vec::new();
    for _ in 0..MOST_BRANCHING_ROUNDS {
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
                for (claim, number) in &encoding.claims.whole {
                    if let Some(Correction { lemma, hint }) = correct(&model, claim, number)? {
                        formulas.push(lemma);
                        hints.push(hint);
                    }
                }
                if formulas.len() == known {
                    match find_strings(&model, &encoding.claims.text, stop)? {
                        Ok(strings) => return encoding.read_apart(&model, strings.as_ref()).map(Verdict::Satisfiable),
                        Err(lemma) => formulas.push(lemma),
                    }
                }
            }
        }
    }
    None
}

/// Strings of which the claims hold as the model has them, if any are needed. Otherwise a lemma that excludes the model.
fn find_strings(model: &Model, claims: &[(Bool, Bool)], stop: &Stop) -> Option<Result<Option<Model>, Bool>> {
    if claims.is_empty() {
        return Some(Ok(None));
    }
    let (solver, mut claimed) = (brief(without_own_branching(), None), Vec::new());
    for (claim, formula) in claims {
        solver.assert(claim.iff(formula));
        claimed.push(if model.eval(claim, true)?.as_bool()? { claim.clone() } else { claim.not() });
    }
    match interruptible(stop, || solver.check_assumptions(&claimed)) {
        SatResult::Sat => Some(Ok(Some(solver.get_model()?))),
        SatResult::Unsat => Some(Err(Bool::and(&solver.get_unsat_core()).not())),
        SatResult::Unknown => None,
    }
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
