//! What a conjunction says about one variable. Z3's optimiser only proposes a bound; a check of its own proves it.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::optimum::supremum;
use super::pool::{Pool, Problem};
use super::samples::landmarks_of;
use super::substitution::Substitution;
use super::{Constraint, Verdict, independent_parts};
use crate::model::Datum;
use crate::syntax::predicate::{
    Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value,
};

/// A value that can be 10 to this power times beyond the constants that it is compared with is shown without a bound.
const REMOTE_DIGITS: u8 = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    Fixed(Datum),
    /// A number, with at least one bound.
    Between {
        lower: Option<Bound>,
        upper: Option<Bound>,
    },
    Free,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    pub value: RBig,
    pub strict: bool,
}

impl Bound {
    /// Holds of the numbers that keep to the bound.
    pub fn predicate(&self, is_upper: bool) -> Predicate {
        let comparisons =
            if is_upper { [Comparison::AtMost, Comparison::Less] } else { [Comparison::AtLeast, Comparison::Greater] };
        Predicate::compared_with(comparisons[usize::from(self.strict)], self.value.clone())
    }
}

impl Extent {
    pub fn between(lower: Option<Bound>, upper: Option<Bound>) -> Extent {
        if lower.is_none() && upper.is_none() { Extent::Free } else { Extent::Between { lower, upper } }
    }

    /// The lower or the upper bound that it amounts to.
    pub fn bound(&self, is_upper: bool) -> Option<Bound> {
        match self {
            Extent::Fixed(Datum::Value(Value::Number(value))) => Some(Bound { value: value.clone(), strict: false }),
            Extent::Fixed(Datum::Root(root)) => {
                Some(Bound { value: &root.approximation + last_place() * RBig::from(u8::from(is_upper)), strict: true })
            }
            Extent::Between { lower, upper } => if is_upper { upper } else { lower }.clone(),
            Extent::Fixed(_) | Extent::Free => None,
        }
    }
}

fn last_place() -> RBig {
    RBig::ONE / RBig::from(10).pow(20)
}

/// The unary predicate that holds of just this value.
pub fn exactly(datum: &Datum) -> Predicate {
    let root = match datum {
        Datum::Value(value) => return Predicate::one_of([value.clone()]),
        Datum::Root(root) => root,
    };
    let constant = |number: RBig| Expression::from(ExpressionKind::Constant(Value::Number(number)));
    let term = |(coefficient, degree): (&dashu_int::IBig, u32)| {
        ExpressionKind::Product(vec![
            constant(coefficient.clone().into()),
            ExpressionKind::Power(ExpressionKind::Variable(0).into(), degree).into(),
        ])
        .into()
    };
    let polynomial = ExpressionKind::Sum(root.coefficients.iter().zip(0..).map(term).collect());
    let is_root = Formula::from(FormulaKind::Compare(Comparison::Equal, polynomial.into(), constant(RBig::ZERO)));
    let near =
        [false, true].map(|is_upper| Some(Extent::Fixed(datum.clone()).bound(is_upper)?.predicate(is_upper).body));
    Predicate {
        domain: Domain::Real,
        arity: 1,
        body: FormulaKind::And(near.into_iter().flatten().chain([is_root]).collect()).into(),
    }
}

/// A satisfiable conjunction, prepared for questions about its variables.
pub struct Extents<'a> {
    constraints: &'a [Constraint],
    values: Vec<Option<Datum>>,
    parts: Vec<Vec<usize>>,
    part_of: Vec<Option<usize>>,
}

impl<'a> Extents<'a> {
    pub fn new(variable_count: usize, constraints: &'a [Constraint]) -> Self {
        let Substitution { values, open, .. } = Substitution::new(variable_count, constraints);
        let parts =
            independent_parts(variable_count, constraints, &open, |variable| values[variable as usize].is_some());
        let mut part_of = vec![None; variable_count];
        for (number, part) in parts.iter().enumerate() {
            part.iter()
                .flat_map(|&position| &constraints[position].variables)
                .for_each(|&variable| part_of[variable as usize] = Some(number));
        }
        Extents { constraints, values, parts, part_of }
    }

    /// The value that substitution alone gives the variable.
    pub fn fixed(&self, variable: u32) -> Option<&Datum> {
        self.values[variable as usize].as_ref()
    }

    /// What is proved about the variable. `witness` is its value in some solution.
    pub fn of(&self, variable: u32, witness: &Datum, pool: &mut Pool) -> Extent {
        let (None, Some(part)) = (self.fixed(variable), self.part_of[variable as usize]) else {
            return self.fixed(variable).cloned().map_or(Extent::Free, Extent::Fixed);
        };
        let (problem, variables) = Problem::of(self.constraints, &self.parts[part], &self.values);
        let own = variables.iter().position(|&other| other == variable).unwrap_or_default() as u32;
        let pinned = problem
            .values
            .iter()
            .zip(0..)
            .filter_map(|(value, number)| Some(Constraint::unary(exactly(value.as_ref()?), true, number)));
        let given: Vec<Constraint> = problem.constraints.iter().cloned().chain(pinned).collect();
        let stop = pool.stop.clone();
        let mut always = |predicate: Predicate| {
            let denied = [&given[..], &[Constraint::unary(predicate, false, own)]].concat();
            matches!(pool.check(variables.len(), &denied), Verdict::Unsatisfiable(_))
        };
        if always(exactly(witness)) {
            return Extent::Fixed(witness.clone());
        }
        if !always(Predicate::any(Domain::Real)) {
            return Extent::Free;
        }
        let [lower, upper] = [false, true].map(|is_upper| {
            // Among the integers, the optimiser would climb for ever where there is no bound.
            let remote = landmarks_of(&problem, own)
                .into_iter()
                .map(Abs::abs)
                .fold(RBig::from(10).pow(REMOTE_DIGITS as _), |remote, other| remote * (other + RBig::ONE));
            always(Bound { value: if is_upper { remote } else { -remote }, strict: false }.predicate(is_upper))
                .then_some(())?;
            let mut proposals = supremum(&problem, own, is_upper, &stop)
                .map_or_else(|| landmarks_of(&problem, own), |value| vec![value]);
            proposals.sort_unstable_by(|one, other| if is_upper { one.cmp(other) } else { other.cmp(one) });
            let holds_from = proposals
                .partition_point(|value| !always(Bound { value: value.clone(), strict: false }.predicate(is_upper)));
            let bound = |strict| Some(Bound { value: proposals.get(holds_from)?.clone(), strict });
            [bound(true), bound(false)].into_iter().flatten().find(|bound| always(bound.predicate(is_upper)))
        });
        Extent::between(lower, upper)
    }
}
