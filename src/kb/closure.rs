//! Transitive closure: `(some (transitive-closure R) C)` as reachability in an automaton.
//!
//! A tableau could put off reaching C for ever. So each successor that carries the eventuality records its context as one
//! to avoid further on: if the eventuality can be met in a context at all, a shortest way of meeting it does not return to
//! that context (Kozen's lemma). There are finitely many contexts, so postponing ends in a clash.

use std::sync::Arc;

use super::Kb;
use super::role_expression::{ExpressionKind, RoleExpression, Sorted};
use super::shape::{Reach, Shape, State};
use super::term::Term;
use super::terms::Terms;
use crate::limits::deep;
use crate::syntax::ast::Sort;

/// Glushkov's sets for one part of a role term, each member with the test that it depends on.
struct Ends {
    empty: Term,
    first: Vec<(Term, usize)>,
    last: Vec<(Term, usize)>,
}

/// The objects from which any number of rounds of `expression` lead to an object in `goal`.
pub(super) fn reach(terms: &Terms, expression: &RoleExpression, goal: Term) -> Term {
    if goal.positive() == Term::TOP {
        return goal;
    }
    let mut builder = Builder { terms, states: vec![State { entered_by: None, exit: Term::TOP, moves: Vec::new() }] };
    let ends = builder.repeat(expression);
    builder.states[0].moves = ends.first;
    for (test, state) in ends.last {
        builder.states[state].exit = terms.or([builder.states[state].exit, test]);
    }
    terms.intern(Shape::Reach(Arc::new(Reach {
        automaton: builder.states.into(),
        state: 0,
        goal,
        avoid: Vec::new(),
        steps: None,
    })))
}

struct Builder<'a> {
    terms: &'a Terms,
    states: Vec<State>,
}

impl Builder<'_> {
    fn add(&mut self, expression: &RoleExpression) -> Ends {
        let test = |empty| Ends { empty, first: Vec::new(), last: Vec::new() };
        deep(|| match &**expression {
            ExpressionKind::Test(sorted) => test(sorted.object),
            ExpressionKind::Step(step) => {
                self.states.push(State { entered_by: Some(*step), exit: Term::BOTTOM, moves: Vec::new() });
                let only = vec![(Term::TOP, self.states.len() - 1)];
                Ends { empty: Term::BOTTOM, first: only.clone(), last: only }
            }
            ExpressionKind::Repeat(inner) => self.repeat(inner),
            ExpressionKind::Choice(expressions) => {
                expressions.iter().fold(test(Term::BOTTOM), |mut all, expression| {
                    let ends = self.add(expression);
                    all.first.extend(ends.first);
                    all.last.extend(ends.last);
                    Ends { empty: self.terms.or([all.empty, ends.empty]), ..all }
                })
            }
            ExpressionKind::Sequence(expressions) => {
                expressions.iter().fold(test(Term::TOP), |mut before, expression| {
                    let mut after = self.add(expression);
                    self.connect(&before.last, &after.first);
                    before.first.extend(self.tested(&after.first, before.empty));
                    after.last.extend(self.tested(&before.last, after.empty));
                    Ends { empty: self.terms.and([before.empty, after.empty]), first: before.first, last: after.last }
                })
            }
            ExpressionKind::Filtered(..) => test(Term::BOTTOM),
        })
    }

    fn repeat(&mut self, expression: &RoleExpression) -> Ends {
        let ends = self.add(expression);
        self.connect(&ends.last, &ends.first);
        ends
    }

    fn connect(&mut self, last: &[(Term, usize)], first: &[(Term, usize)]) {
        for &(test, state) in last {
            let moves = self.tested(first, test);
            self.states[state].moves.extend(moves);
            self.states[state].moves.sort_unstable();
            self.states[state].moves.dedup();
        }
    }

    fn tested(&self, members: &[(Term, usize)], test: Term) -> Vec<(Term, usize)> {
        let both = members.iter().map(|&(own, state)| (self.terms.and([own, test]), state));
        both.filter(|&(test, _)| test != Term::BOTTOM).collect()
    }
}

impl Kb {
    /// What a `Reach` term is equivalent to, one step on.
    pub fn reach_body(&self, term: Term, reach: &Reach) -> Term {
        self.terms.derived(term, || vec![self.step_on(reach, &reach.avoid)])[0].negated_if(term.is_negative())
    }

    /// Satisfiable together with `context` just if `reach` is, but never by returning to that context.
    pub fn reach_avoiding(&self, reach: &Reach, context: Term) -> Term {
        let mut avoid = reach.avoid.clone();
        avoid.push((reach.state, context));
        avoid.sort_unstable();
        avoid.dedup();
        self.step_on(reach, &avoid)
    }

    /// Implies `reach`, and needs no care about postponing.
    pub fn reach_within(&self, reach: &Reach, steps: u32) -> Term {
        self.terms.intern(Shape::Reach(Arc::new(Reach { steps: Some(steps), ..reach.clone() })))
    }

    fn step_on(&self, reach: &Reach, avoid: &[(usize, Term)]) -> Term {
        let terms = &self.terms;
        let state = &reach.automaton[reach.state];
        let moves = state.moves.iter().filter_map(|&(test, next)| {
            let step = reach.automaton[next].entered_by.filter(|step| step.sort != Sort::Value)?;
            let steps = match reach.steps {
                Some(left) => Some(left.checked_sub(1)?),
                None => None,
            };
            let rest =
                Reach { automaton: reach.automaton.clone(), state: next, goal: reach.goal, avoid: avoid.into(), steps };
            let rest = Sorted::objects(terms.intern(Shape::Reach(Arc::new(rest))));
            Some(terms.and([test, terms.some(step, rest.at(step.sort, terms))]))
        });
        let options: Vec<Term> = moves.chain([terms.and([state.exit, reach.goal])]).collect();
        let avoided = reach.avoid.iter().filter(|(state, _)| *state == reach.state).map(|&(_, context)| !context);
        terms.and(avoided.chain([terms.or(options)]))
    }
}
