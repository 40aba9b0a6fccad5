//! Constraints on variables that range over all values, and conjunctions of them.

use std::sync::Arc;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::kb::condition::Condition;
use crate::model::arithmetic::{evaluate, settle};
use crate::model::{Datum, Root};
use crate::sets::DisjointSets;
use crate::syntax::predicate::{Comparison, Domain, Expression, ExpressionKind, FormulaKind, Predicate, Value};

/// The condition holds, or does not, of the variables. They range over the values of all domains.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub condition: Arc<Condition>,
    pub holds: bool,
    pub variables: Variables,
}

pub type Variables = SmallVec<[u32; 4]>;

/// A conjunction, with its variables numbered from 0.
#[derive(Clone)]
pub struct Problem {
    pub constraints: Vec<Constraint>,
    /// The value of each variable that is fixed.
    pub values: Vec<Option<Datum>>,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// A value for each variable.
    Satisfiable(Vec<Datum>),
    /// The positions of constraints that cannot all hold.
    Unsatisfiable(Vec<usize>),
    Unknown,
}

/// Evaluates a condition without Z3. None if that takes a quantifier, an irrational number or a missing argument.
pub fn holds(condition: &Condition, arguments: &[Option<&Datum>]) -> Option<bool> {
    match condition {
        Condition::Holds(predicate, numbers) => {
            let own: Option<SmallVec<[&Datum; 4]>> = numbers.iter().map(|&number| arguments[number as usize]).collect();
            evaluate(predicate, &own?)
        }
        Condition::Same(one, other) => Some(arguments[*one as usize]? == arguments[*other as usize]?),
        Condition::Not(inner) => holds(inner, arguments).map(|truth| !truth),
        Condition::All(parts) => settle(parts.iter().map(|part| holds(part, arguments)), false),
    }
}

/// The value of a variable that nothing constrains.
pub fn any_value() -> Datum {
    Datum::Value(Value::Number(0.into()))
}

/// The unary predicate that holds of just this value.
pub fn exactly(datum: &Datum) -> Predicate {
    let root = match datum {
        Datum::Value(value) => return Predicate::one_of([value.clone()]),
        Datum::Root(root) => root,
    };
    let is_root = FormulaKind::Compare(Comparison::Equal, polynomial(root, ExpressionKind::Variable(0).into()), zero());
    let [low, high] = root.interval.clone();
    let isolated =
        [Predicate::compared_with(Comparison::Greater, low), Predicate::compared_with(Comparison::Less, high)];
    let parts = isolated.into_iter().map(|bound| bound.body).chain([is_root.into()]).collect();
    Predicate { domain: Domain::Real, arity: 1, body: FormulaKind::And(parts).into() }
}

/// The unary predicate that holds of the numbers above or below this one. None if it is no number.
pub fn beyond(datum: &Datum, is_upper: bool, or_at: bool) -> Option<Predicate> {
    let past = |number: &RBig, or_at: bool| {
        let sides = [[Comparison::Less, Comparison::AtMost], [Comparison::Greater, Comparison::AtLeast]];
        Predicate::compared_with(sides[usize::from(is_upper)][usize::from(or_at)], number.clone())
    };
    let root = match datum {
        Datum::Value(Value::Number(number)) => return Some(past(number, or_at)),
        Datum::Value(_) => return None,
        Datum::Root(root) => root,
    };
    // Within the interval, the polynomial changes its sign at the root alone.
    let [near, far] = [!is_upper, is_upper].map(|side| &root.interval[usize::from(side)]);
    let signs = vec![polynomial(root, ExpressionKind::Variable(0).into()), polynomial(root, constant(far.clone()))];
    let sign = if or_at { Comparison::AtLeast } else { Comparison::Greater };
    let is_on_far_side = FormulaKind::Compare(sign, ExpressionKind::Product(signs).into(), zero());
    let inside = FormulaKind::And(vec![past(near, false).body, is_on_far_side.into()]);
    let body = FormulaKind::Or(vec![past(far, true).body, inside.into()]).into();
    Some(Predicate { domain: Domain::Real, arity: 1, body })
}

fn constant(number: RBig) -> Expression {
    ExpressionKind::Constant(Value::Number(number)).into()
}

fn zero() -> Expression {
    constant(RBig::ZERO)
}

fn polynomial(root: &Root, argument: Expression) -> Expression {
    let term = |(coefficient, degree): (&dashu_int::IBig, u32)| {
        let power = ExpressionKind::Power(argument.clone(), degree);
        ExpressionKind::Product(vec![constant(coefficient.clone().into()), power.into()]).into()
    };
    ExpressionKind::Sum(root.coefficients.iter().zip(0..).map(term).collect()).into()
}

/// The predicate as a condition on argument 0.
pub fn unary(predicate: Predicate) -> Condition {
    Condition::Holds(Arc::new(predicate), vec![0])
}

impl Constraint {
    /// The condition holds of the variables.
    pub fn on(condition: Condition, variables: &[u32]) -> Constraint {
        Constraint { condition: Arc::new(condition), holds: true, variables: variables.into() }
    }

    /// Whether the values meet it, if they are enough to tell.
    pub fn is_met(&self, values: &[Option<Datum>]) -> Option<bool> {
        let arguments: SmallVec<[Option<&Datum>; 4]> =
            self.variables.iter().map(|&variable| values[variable as usize].as_ref()).collect();
        holds(&self.condition, &arguments).map(|truth| truth == self.holds)
    }

    /// The two variables, if it says only that they differ.
    pub fn differing(&self) -> Option<[u32; 2]> {
        let &Condition::Same(one, other) = &*self.condition else { return None };
        (!self.holds).then(|| [one, other].map(|number| self.variables[number as usize]))
    }

    /// The variables that have no value, each as often as it occurs.
    pub(super) fn open<'a>(&'a self, values: &'a [Option<Datum>]) -> impl Iterator<Item = u32> + 'a {
        self.variables.iter().copied().filter(|&variable| values[variable as usize].is_none())
    }

    /// The predicate and its variables, if it says only that the predicate holds.
    pub(super) fn as_predicate(&self) -> Option<(&Arc<Predicate>, impl Iterator<Item = u32>)> {
        let (Condition::Holds(predicate, numbers), true) = (&*self.condition, self.holds) else { return None };
        Some((predicate, numbers.iter().map(|&number| self.variables[number as usize])))
    }

    /// The rows and their variables, if it says only that the variables are a row of a table.
    pub(super) fn as_table(&self) -> Option<(&[Vec<Value>], Variables)> {
        let (predicate, variables) = self.as_predicate()?;
        if let FormulaKind::Rows(rows) = &*predicate.body { Some((rows, variables.collect())) } else { None }
    }

    /// Visits each predicate with the variables that it is applied to, and says whether there is nothing else.
    pub(super) fn for_each_predicate<'a>(&'a self, mut visit: impl FnMut(&'a Predicate, SmallVec<[u32; 4]>)) -> bool {
        let mut pending: SmallVec<[&Condition; 8]> = smallvec::smallvec![&*self.condition];
        let mut only_predicates = true;
        while let Some(condition) = pending.pop() {
            match condition {
                Condition::Holds(predicate, numbers) => {
                    visit(predicate, numbers.iter().map(|&number| self.variables[number as usize]).collect())
                }
                Condition::Same(..) => only_predicates = false,
                Condition::Not(inner) => pending.push(inner),
                Condition::All(parts) => pending.extend(parts),
            }
        }
        only_predicates
    }
}

impl Problem {
    /// The constraints at these positions. Also returns the variable that each of the problem's own stands for.
    pub fn of(constraints: &[Constraint], part: &[usize], values: &[Option<Datum>]) -> (Problem, Vec<u32>) {
        let (mut numbers, mut variables) = (FxHashMap::default(), Vec::new());
        let mut renumber = |&variable: &u32| {
            *numbers.entry(variable).or_insert_with(|| {
                variables.push(variable);
                variables.len() as u32 - 1
            })
        };
        let own = part.iter().map(|&position| &constraints[position]).map(|constraint| Constraint {
            condition: constraint.condition.clone(),
            holds: constraint.holds,
            variables: constraint.variables.iter().map(&mut renumber).collect(),
        });
        let constraints = own.collect();
        let values = variables.iter().map(|&variable| values[variable as usize].clone()).collect();
        (Problem { constraints, values }, variables)
    }

    /// The number of predicates.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.constraints.iter().for_each(|constraint| _ = constraint.for_each_predicate(|_, _| size += 1));
        size
    }

    /// Whether plain evaluation finds no fault with the witness.
    pub fn admits(&self, witness: &[Datum]) -> bool {
        let values: Vec<_> = witness.iter().cloned().map(Some).collect();
        self.constraints.iter().all(|constraint| constraint.is_met(&values) != Some(false))
    }

    /// The positions of the constraints that each variable is in.
    pub fn uses(&self) -> Vec<Vec<usize>> {
        let mut uses = vec![Vec::new(); self.values.len()];
        for (position, constraint) in self.constraints.iter().enumerate() {
            constraint.variables.iter().for_each(|&variable| uses[variable as usize].push(position));
        }
        uses
    }
}

/// Splits the constraints at these positions into groups that share no variable but those that `is_fixed`.
pub fn independent_parts(
    constraints: &[Constraint],
    positions: impl Iterator<Item = usize> + Clone,
    is_fixed: impl Fn(u32) -> bool,
) -> Vec<Vec<usize>> {
    let open =
        |position: usize| constraints[position].variables.iter().copied().filter(|&variable| !is_fixed(variable));
    let mut sets = DisjointSets::default();
    for position in positions.clone() {
        open(position).reduce(|one, other| sets.join(one, other));
    }
    let (mut parts, mut part_of) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for position in positions {
        let next = parts.len();
        let part = open(position).next().map_or(next, |variable| *part_of.entry(sets.find(variable)).or_insert(next));
        parts.resize(next.max(part + 1), Vec::new());
        parts[part].push(position);
    }
    parts
}
