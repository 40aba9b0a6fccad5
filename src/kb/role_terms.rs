//! Role terms to expressions, and restrictions along them.

use std::sync::Arc;

use super::closure::reach;
use super::role_expression::{ExpressionKind, RoleExpression, Sorted};
use super::role_id::RoleId;
use super::shape::{Constrain, Shape};
use super::term::{Step, Term};
use super::terms::Terms;
use super::translator::Translation;
use crate::limits::deep;
use crate::syntax::ast::{End, Role, RoleKind, Sort};
use crate::syntax::node::{Node, Span};

impl Sorted {
    pub fn and(self, other: Sorted, terms: &Terms) -> Sorted {
        Sorted { object: terms.and([self.object, other.object]), value: terms.and([self.value, other.value]) }
    }

    /// One term for an element that is known to have the sort.
    pub fn at(self, sort: Sort, terms: &Terms) -> Term {
        match sort {
            Sort::Object => self.object,
            Sort::Value => self.value,
            Sort::Both if self.object == self.value => self.object,
            Sort::Both => terms.or([terms.and([Term::OBJECT, self.object]), terms.and([!Term::OBJECT, self.value])]),
        }
    }
}

impl Translation<'_> {
    /// The step of a role name that has no definition to unfold.
    pub(super) fn plain_step(&self, role: &Role) -> Option<Step> {
        match **role {
            RoleKind::Name(name) if !self.state.definitions.roles.contains_key(&name) => {
                Some(self.terms.edge(RoleId::named(name), self.state.sorts.of(name)))
            }
            _ => None,
        }
    }

    /// The role, or its inverse, as an expression. None if the tableau has no means to follow it.
    pub(super) fn expression(&mut self, role: &Role, invert: bool) -> Option<RoleExpression> {
        let stay = |test| ExpressionKind::Test(Sorted::objects(test));
        let kind = match &**role {
            RoleKind::Name(name) => {
                if let Some(known) = self.state.expressions.get(&(*name, invert)) {
                    return Some(known.clone());
                }
                if let Some(body) = self.state.definitions.roles.get(name).cloned() {
                    let expression = deep(|| self.expression(&body, invert))?;
                    self.state.expressions.insert((*name, invert), expression.clone());
                    return Some(expression);
                }
                let id = RoleId::named(*name).inverse_if(invert);
                let step = self.terms.edge(id, self.sort_of(id));
                match (invert, self.state.sorts.of(*name)) {
                    (true, Sort::Value) => stay(Term::BOTTOM),
                    (true, Sort::Both) => ExpressionKind::Step(
                        self.terms.step(self.with_sorts_tested(step.role, Sort::Object)?, Sort::Object),
                    ),
                    _ => ExpressionKind::Step(step),
                }
            }
            RoleKind::Bottom => stay(Term::BOTTOM),
            RoleKind::Identity => stay(Term::TOP),
            RoleKind::Inverse(inner) => {
                ExpressionKind::Sequence(vec![deep(|| self.expression(inner, !invert))?, stay(Term::TOP).into()])
            }
            RoleKind::Or(parts) => ExpressionKind::Choice(self.expressions(parts, invert)?),
            RoleKind::Compose(parts) => {
                let mut expressions = self.expressions(parts, invert)?;
                if invert {
                    expressions.reverse();
                }
                ExpressionKind::Sequence(expressions)
            }
            RoleKind::Closure(inner) => {
                let repeated = deep(|| self.expression(inner, invert)).filter(|expression| expression.is_guarded())?;
                ExpressionKind::Repeat(repeated)
            }
            RoleKind::And(parts) => self.intersection(parts, invert, role.span)?,
            RoleKind::Top | RoleKind::Domain(_) | RoleKind::Range(_) | RoleKind::Not(_) | RoleKind::Constrain(..) => {
                self.intersection(std::slice::from_ref(role), invert, role.span)?
            }
        };
        Some(kind.into())
    }

    fn expressions(&mut self, roles: &[Role], invert: bool) -> Option<Vec<RoleExpression>> {
        roles.iter().map(|role| deep(|| self.expression(role, invert))).collect()
    }

    /// Takes tests of the two ends out of a conjunction, so that what remains is often a single role.
    fn intersection(&mut self, parts: &[Role], invert: bool, span: Span) -> Option<ExpressionKind> {
        let terms = self.terms;
        let (mut start, mut end) = (Sorted::EVERYTHING, Sorted::EVERYTHING);
        let (mut rest, mut stays) = (Vec::new(), false);
        for part in self.role_conjuncts(parts) {
            match &*part {
                RoleKind::Top => {}
                RoleKind::Identity => stays = true,
                RoleKind::Domain(concept) => start = start.and(Sorted::objects(self.objects(concept)), terms),
                RoleKind::Range(concept) => end = end.and(self.sorted(concept), terms),
                _ => rest.push(part),
            }
        }
        if invert {
            std::mem::swap(&mut start, &mut end);
        }
        let whole: Role = Node::new(RoleKind::And(rest.clone()), span);
        let middle: RoleExpression = match &rest[..] {
            _ if stays => {
                let pairs = self.pairs(&whole, invert, Sort::Object)?;
                let looping = self.written_at(terms.wrap(pairs, Shape::Loop), span);
                ExpressionKind::Test(Sorted::objects(looping)).into()
            }
            [] => ExpressionKind::Sequence(self.anywhere().map(|step| ExpressionKind::Step(step).into()).into()).into(),
            [only] if !matches!(**only, RoleKind::Not(_) | RoleKind::Constrain(..)) => {
                deep(|| self.expression(only, invert))?
            }
            _ => match self.single_step(&whole, invert) {
                Some(step) => ExpressionKind::Step(step).into(),
                None => {
                    self.unpromised(span, "a role term that relates objects which no named role links");
                    let (sort, mut expressions) = (self.role_sort(&whole, invert), Vec::new());
                    if sort != Sort::Value {
                        let pairs = self.pairs(&whole, invert, Sort::Object)?;
                        expressions.push(ExpressionKind::Filtered(self.anywhere().into(), pairs).into());
                    }
                    if sort != Sort::Object {
                        expressions.extend(self.expressions_to_values(&rest, &whole)?);
                    }
                    ExpressionKind::Choice(expressions).into()
                }
            },
        };
        Some(ExpressionKind::Sequence(vec![
            ExpressionKind::Test(start).into(),
            middle,
            ExpressionKind::Test(end).into(),
        ]))
    }

    /// The parts of nested conjunctions.
    pub(super) fn role_conjuncts(&self, parts: &[Role]) -> Vec<Role> {
        let (mut conjuncts, mut pending) = (Vec::new(), parts.iter().rev().collect::<Vec<_>>());
        while let Some(part) = pending.pop() {
            match &**part {
                RoleKind::And(inner) => pending.extend(inner.iter().rev()),
                _ => conjuncts.push(part.clone()),
            }
        }
        conjuncts
    }

    /// The two steps that lead from any object to any other.
    pub(super) fn anywhere(&self) -> [Step; 2] {
        [RoleId::SPY, RoleId::SPY.inverse()].map(|role| self.terms.edge(role, Sort::Object))
    }

    /// The elements from which the expression leads to one in `goal`.
    pub(super) fn follow(&mut self, expression: &RoleExpression, goal: Sorted, span: Span) -> Sorted {
        let terms = self.terms;
        deep(|| match &**expression {
            ExpressionKind::Test(test) => test.and(goal, terms),
            ExpressionKind::Step(step) => Sorted::objects(terms.some(*step, goal.at(step.sort, terms))),
            ExpressionKind::Sequence(expressions) => {
                expressions.iter().rev().fold(goal, |goal, expression| self.follow(expression, goal, span))
            }
            ExpressionKind::Choice(expressions) => {
                let misses = expressions.iter().map(|expression| self.follow(expression, goal, span).negated_if(true));
                misses.fold(Sorted::EVERYTHING, |all, miss| all.and(miss, terms)).negated_if(true)
            }
            ExpressionKind::Repeat(inner) => {
                let last_round = self.follow(inner, goal, span).object;
                Sorted::objects(self.written_at(reach(terms, inner, last_round), span))
            }
            ExpressionKind::Filtered(steps, pairs) => {
                let sort = steps.last().map_or(Sort::Object, |last| last.sort);
                let paths = vec![(End::Domain, Vec::new()), (End::Domain, steps.clone())];
                let test = terms.and([*pairs, terms.wrap(goal.at(sort, terms), Shape::To)]);
                let term = terms.intern(Shape::Constrain(Arc::new(Constrain { paths, test, about_pair: false })));
                Sorted::objects(self.written_at(term, span))
            }
        })
    }
}
