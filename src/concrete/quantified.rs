//! Questions about all the values that one variable takes, where the constraints are not linear. They go to Z3 with
//! quantifiers, and get no answer unless all variables are real and Z3 is quick.

use z3::ast::{Ast, Bool, Real, exists_const, forall_const};
use z3::{Model, SatResult};

use super::constraint::Problem;
use super::encoding::{Encoding, Style};
use super::interrupts::interruptible;
use super::tactics::{brief, quantified};
use crate::limits::Stop;
use crate::model::Datum;

/// The solutions of a problem, projected on one variable.
pub struct Projection<'a> {
    encoding: Encoding,
    formula: Bool,
    open: Vec<Real>,
    variable: u32,
    own: Real,
    stop: &'a Stop,
}

fn is_beyond(one: &Real, other: &Real, is_upper: bool) -> Bool {
    if is_upper { one.gt(other) } else { one.lt(other) }
}

impl<'a> Projection<'a> {
    pub fn new(problem: &Problem, variable: u32, stop: &'a Stop) -> Option<Self> {
        let mut encoding = Encoding::new(problem, Style::Native)?;
        let formula = Bool::and(&encoding.constraints(problem)?);
        (!encoding.theories.integers && !encoding.theories.text).then_some(())?;
        let open = (0..problem.values.len()).filter(|&other| problem.values[other].is_none());
        let open = open
            .map(|other| encoding.number_term(other as u32))
            .chain(encoding.root_variables().map(Some))
            .collect::<Option<_>>()?;
        Some(Projection { own: encoding.number_term(variable)?, encoding, formula, open, variable, stop })
    }

    fn has_solution(&self, also: Bool) -> Bool {
        let open: Vec<&dyn Ast> = self.open.iter().map(|own| own as &dyn Ast).collect();
        exists_const(&open, &[], &Bool::and(&[self.formula.clone(), also]))
    }

    /// The inner option is empty if the formulas have no model.
    fn solve(&self, formulas: &[Bool]) -> Option<Option<Model>> {
        let solver = brief(quantified(), None);
        solver.assert(Bool::and(formulas));
        match interruptible(self.stop, || solver.check()) {
            SatResult::Sat => solver.get_model().map(Some),
            SatResult::Unsat => Some(None),
            SatResult::Unknown => None,
        }
    }

    /// Asks for a number that no solution goes beyond.
    pub fn is_unbounded(&self, is_upper: bool) -> bool {
        let is_passed = self.has_solution(is_beyond(&self.own, &Real::new_const("limit"), is_upper));
        matches!(self.solve(&[is_passed.not()]), Some(None))
    }

    /// The infimum or the supremum, and whether a solution has it.
    pub fn end(&mut self, is_upper: bool) -> Option<(Datum, bool)> {
        let (limit, near) = (Real::new_const("limit"), Real::new_const("near"));
        // Outside the quantifiers the variable stands for the limit, so that the encoding can read it.
        let is_bound = [self.own.eq(&limit), self.has_solution(is_beyond(&self.own, &limit, is_upper)).not()];
        let with = |more: &[Bool]| self.solve(&[&is_bound[..], more].concat());
        let (model, is_attained) = match with(std::slice::from_ref(&self.formula))? {
            Some(model) => (model, true),
            None => {
                let is_passed = self.has_solution(is_beyond(&self.own, &near, is_upper));
                (with(&[forall_const(&[&near], &[], &is_beyond(&limit, &near, is_upper).implies(is_passed))])??, false)
            }
        };
        Some((self.encoding.read(&model)?.swap_remove(self.variable as usize), is_attained))
    }

    /// Whether it takes every value between some two. Otherwise it takes finitely many.
    pub fn fills_an_interval(&self) -> bool {
        let [low, high, inside] = ["low", "high", "inside"].map(Real::new_const);
        let is_taken = Bool::and(&[low.lt(&inside), inside.lt(&high)]).implies(self.has_solution(self.own.eq(&inside)));
        matches!(self.solve(&[low.lt(&high), forall_const(&[&inside], &[], &is_taken)]), Some(Some(_)))
    }
}
