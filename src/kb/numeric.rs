//! Joins a disjunction that speaks only of an object's own attribute values into one condition.

use std::sync::Arc;

use super::Kb;
use super::condition::Condition;
use super::shape::{Constrain, Shape};
use super::term::{Step, Term};
use crate::syntax::ast::{End, Sort};

/// Deeper nests are left to the tableau, which keeps conditions shallow and small.
const DEEPEST: usize = 6;

/// The attribute whose value an argument is, or none for the element itself.
type Argument = Option<Step>;

impl Kb {
    /// A constraint that is equivalent to the disjunction wherever each of its paths has a value.
    pub fn as_one_constraint(&self, disjunction: Term) -> Option<&Constrain> {
        let joined = self.terms.derived(disjunction, || {
            let mut arguments = Vec::new();
            let Some(condition) = self.condition(disjunction, None, &mut arguments, 0) else { return Vec::new() };
            let paths = arguments.into_iter().map(|step| (End::Domain, step.into_iter().collect())).collect();
            let test = self.terms.intern(Shape::Holds(Arc::new(condition)));
            vec![self.terms.intern(Shape::Constrain(Arc::new(Constrain { paths, test, about_pair: false })))]
        });
        match self.terms.shape(*joined.first()?) {
            Shape::Constrain(constrain) => Some(constrain),
            _ => None,
        }
    }

    /// A range as a condition on one value.
    pub fn as_condition(&self, range: Term) -> Option<Condition> {
        let mut arguments = Vec::new();
        self.condition(range, None, &mut arguments, 0).filter(|_| arguments.iter().all(Option::is_none))
    }

    fn condition(
        &self,
        term: Term,
        subject: Argument,
        arguments: &mut Vec<Argument>,
        depth: usize,
    ) -> Option<Condition> {
        let positive = match self.terms.shape(term) {
            Shape::Top => Condition::All(Vec::new()),
            Shape::Holds(condition) => renumbered(condition, &[number(subject, arguments)])?,
            Shape::And(parts) if depth < DEEPEST => {
                let parts = parts.iter().map(|&part| self.condition(part, subject, arguments, depth + 1));
                Condition::All(parts.collect::<Option<_>>()?)
            }
            &Shape::Some(step, filler) if self.is_attribute(step) => {
                number(Some(step), arguments);
                self.condition(filler, Some(step), arguments, depth + 1)?
            }
            Shape::Constrain(constrain) if !constrain.about_pair => {
                let Shape::Holds(condition) = self.terms.shape(constrain.test) else { return None };
                let numbers = constrain.paths.iter().map(|(_, steps)| match steps[..] {
                    [step] if self.is_attribute(step) => Some(number(Some(step), arguments)),
                    _ => None,
                });
                signed(renumbered(condition, &numbers.collect::<Option<Vec<_>>>()?)?, constrain.test)
            }
            _ => return None,
        };
        Some(signed(positive, term))
    }

    fn is_attribute(&self, step: Step) -> bool {
        let single = |role| !self.roles.functional_supers(role).is_empty() && self.roles.is_simple(role);
        step.sort == Sort::Value && step.plain.is_some_and(single)
    }
}

fn signed(condition: Condition, term: Term) -> Condition {
    if term.is_negative() { Condition::Not(Box::new(condition)) } else { condition }
}

fn number(argument: Argument, arguments: &mut Vec<Argument>) -> u32 {
    let position = arguments.iter().position(|&known| known == argument).unwrap_or(arguments.len());
    if position == arguments.len() {
        arguments.push(argument);
    }
    position as u32
}

fn renumbered(condition: &Condition, numbers: &[u32]) -> Option<Condition> {
    let Condition::Holds(predicate, own) = condition else { return None };
    let own = own.iter().map(|&argument| numbers.get(argument as usize).copied());
    Some(Condition::Holds(predicate.clone(), own.collect::<Option<_>>()?))
}
