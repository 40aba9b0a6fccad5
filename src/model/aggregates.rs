//! The values of sums and counts in a model.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::Datum;
use super::arithmetic::{NoNumber, number};
use super::interpretation::Orbit;
use crate::limits::deep;
use crate::syntax::ast::{Concept, Quantity, QuantityKind, Role};
use crate::syntax::predicate::{
    Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value,
};
use crate::syntax::substitution::Substitution;

/// What a sum or a count reads off a model.
pub trait Neighbours {
    /// The fillers that are in the concept, each class with its size.
    fn classes(&self, role: &Role, within: Option<&Concept>, at: usize) -> Vec<(Orbit, UBig)>;
}

/// Numbers as expressions over the irrational ones, which are its variables.
#[derive(Default)]
pub struct Amounts {
    pub irrational: Vec<Datum>,
    /// Each says that a summand has a value.
    conditions: Vec<Formula>,
}

fn constant(number: impl Into<RBig>) -> Expression {
    ExpressionKind::Constant(Value::Number(number.into())).into()
}

impl Amounts {
    pub fn of_datum(&mut self, datum: &Datum) -> Expression {
        let Datum::Value(value) = datum else {
            self.irrational.push(datum.clone());
            return ExpressionKind::Variable(self.irrational.len() as u32 - 1).into();
        };
        ExpressionKind::Constant(value.clone()).into()
    }

    /// None if it has no value. A path has one if it leads to just one number.
    pub fn of(&mut self, model: &dyn Neighbours, quantity: &Quantity, at: usize) -> Option<Expression> {
        match &**quantity {
            QuantityKind::Path(path) => {
                let ends = model.classes(path, None, at);
                let mut numbers = ends.iter().filter_map(|(end, _)| match end {
                    Orbit::Value(datum @ (Datum::Root(_) | Datum::Value(Value::Number(_)))) => Some(datum),
                    _ => None,
                });
                numbers.next().filter(|_| numbers.next().is_none()).map(|only| self.of_datum(only))
            }
            QuantityKind::Count(role, filler) => {
                Some(constant(model.classes(role, Some(filler), at).into_iter().map(|(_, size)| size).sum::<UBig>()))
            }
            QuantityKind::Sum(role, parts, summand) => {
                let mut terms = Vec::new();
                for (class, size) in model.classes(role, None, at) {
                    let Orbit::Objects { element, .. } = class else { return None };
                    let own =
                        parts.iter().map(|part| deep(|| self.of(model, part, element))).collect::<Option<Vec<_>>>()?;
                    let term = Substitution { expressions: &own, arity: 0 }.expression(summand);
                    terms.push(ExpressionKind::Product(vec![constant(size), term]).into());
                }
                let sum = Expression::from(ExpressionKind::Sum(terms));
                match number(&sum, &[]) {
                    Ok(total) => Some(constant(total)),
                    Err(NoNumber::Undefined) => None,
                    Err(NoNumber::Open) => {
                        self.conditions.push(FormulaKind::Compare(Comparison::Equal, sum.clone(), sum.clone()).into());
                        Some(sum)
                    }
                }
            }
        }
    }

    /// A predicate of the irrational numbers that holds just if the given one, over the reals, holds of the amounts.
    pub fn applied(&self, predicate: &Predicate, amounts: &[Expression]) -> Predicate {
        let arity = self.irrational.len();
        let body = Substitution { expressions: amounts, arity }.formula(&predicate.body);
        let body = FormulaKind::And(self.conditions.iter().cloned().chain([body]).collect()).into();
        Predicate { domain: Domain::Real, arity, body }
    }
}
