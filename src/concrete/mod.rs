//! The concrete-domain interface, and the domains on Z3.
//!
//! The tableau hands a [`Pool`] a conjunction of [`Constraint`]s, and gets back a witness or a core. Adding and removing
//! constraints is the tableau's own undo trail, and negating one is its sign.

mod bounds;
mod branching;
mod classes;
mod counts;
mod distinct;
mod domains;
mod encoding;
mod interrupts;
mod optimum;
mod pool;
mod samples;
mod solver;
mod substitution;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use smallvec::SmallVec;

pub use bounds::{Bound, Extent, Extents, exactly};
pub use classes::{Class, classes};
pub use counts::{CountRow, solve_counts};
pub use pool::Pool;

use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::model::Datum;
use crate::model::arithmetic::{evaluate, settle};
use crate::syntax::predicate::{Predicate, Value};

/// The condition holds, or does not, of the variables. They range over the values of all domains.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub condition: Arc<Condition>,
    pub holds: bool,
    pub variables: SmallVec<[u32; 4]>,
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
fn any_value() -> Datum {
    Datum::Value(Value::Number(0.into()))
}

/// Decides a predicate of the arguments on Z3.
pub fn decide(predicate: &Predicate, arguments: &[&Datum], stop: &Stop) -> Option<bool> {
    let numbers = 0..arguments.len() as u32;
    let condition = Arc::new(Condition::Holds(Arc::new(predicate.clone()), numbers.clone().collect()));
    let pinned = arguments.iter().zip(0..).map(|(datum, variable)| Constraint::unary(exactly(datum), true, variable));
    let constraints: Vec<Constraint> =
        pinned.chain([Constraint { condition, holds: true, variables: numbers.collect() }]).collect();
    match Pool::new(stop.clone(), true).check(arguments.len(), &constraints) {
        Verdict::Satisfiable(_) => Some(true),
        Verdict::Unsatisfiable(_) => Some(false),
        Verdict::Unknown => None,
    }
}

impl Constraint {
    pub fn unary(predicate: Predicate, holds: bool, variable: u32) -> Constraint {
        Constraint { holds, ..Constraint::on(Condition::Holds(Arc::new(predicate), vec![0]), &[variable]) }
    }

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

    /// Visits each predicate with the variables that it is applied to, and says whether there is nothing else.
    fn for_each_predicate<'a>(&'a self, mut visit: impl FnMut(&'a Predicate, SmallVec<[u32; 4]>)) -> bool {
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

/// Splits the constraints at these positions into groups that share no variable but those that `is_fixed`.
pub fn independent_parts(
    variable_count: usize,
    constraints: &[Constraint],
    positions: &[usize],
    is_fixed: impl Fn(u32) -> bool,
) -> Vec<Vec<usize>> {
    let mut parents: Vec<usize> = (0..variable_count).collect();
    let mut class = |variable: u32, join: Option<usize>| {
        let mut at = variable as usize;
        while parents[at] != at {
            (parents[at], at) = (parents[parents[at]], parents[at]);
        }
        parents[at] = join.unwrap_or(at);
        parents[at]
    };
    let open =
        |position: usize| constraints[position].variables.iter().copied().filter(|&variable| !is_fixed(variable));
    for &position in positions {
        open(position).fold(None, |first, variable| Some(class(variable, first)));
    }
    let (mut parts, mut part_of) = (Vec::<Vec<usize>>::new(), vec![None; variable_count]);
    for &position in positions {
        let next = parts.len();
        let part = open(position).next().map_or(next, |variable| *part_of[class(variable, None)].get_or_insert(next));
        parts.resize(next.max(part + 1), Vec::new());
        parts[part].push(position);
    }
    parts
}
