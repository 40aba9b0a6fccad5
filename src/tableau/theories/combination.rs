//! All the theories as one. They share no variables, so each is asked in turn.

use super::counting::Counting;
use super::interface::{Environment, Extent, Theory, Visit};
use super::successors::Successors;
use super::values::Values;
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress, first_to_apply};
use crate::tableau::rules::or::Advice;
use crate::tableau::state::State;

#[derive(Clone, Default)]
pub struct Theories {
    pub successors: Successors,
    counting: Counting,
    pub values: Values,
}

/// Runs the statement for each theory, in the order in which they may claim a demand.
macro_rules! for_each {
    ($theory:ident in $all:expr, $statement:expr) => {{
        let Theories { successors, counting, values } = $all;
        for_each!(@ $theory, $statement, successors, counting, values);
    }};
    (@ $theory:ident, $statement:expr, $($each:ident),*) => {
        $(let $theory = $each;
        $statement;)*
    };
}

impl Theory for Theories {
    fn assigned(&mut self, cx: &Context, state: &mut State, lit: Lit) {
        for_each!(theory in self, theory.assigned(cx, state, lit));
    }

    fn propagate(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment) -> Flow {
        for_each!(theory in self, theory.propagate(cx, state, env)?);
        Ok(())
    }

    fn advise(&mut self, cx: &Context, state: &mut State, disjunction: Lit) -> Flow<Advice> {
        self.values.advise(cx, state, disjunction)
    }

    fn claim(&mut self, cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
        for_each!(theory in self, { first_to_apply!(theory.claim(cx, state, visit)?); });
        Ok(Progress::None)
    }

    fn check(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment, extent: Extent) -> Flow<Progress> {
        for_each!(theory in self, { first_to_apply!(theory.check(cx, state, env, extent)?); });
        Ok(Progress::None)
    }

    fn backtrack(&mut self, level: usize) {
        for_each!(theory in self, theory.backtrack(level));
    }
}
