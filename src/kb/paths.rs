//! Conditions on pairs, and predicates and agreements at the ends of paths.

use std::sync::Arc;

use super::role_expression::{ExpressionKind, RoleExpression, Sorted};
use super::role_id::RoleId;
use super::shape::{Constrain, Shape};
use super::sorts::TermSorts;
use super::term::{Step, Term};
use super::translator::Translation;
use crate::limits::deep;
use crate::syntax::ast::{End, PathRelation, Role, RoleKind, Sort};
use crate::syntax::node::Span;

/// Unions inside paths are multiplied out, up to this many combinations.
const MOST_ROUTES: usize = 256;

/// Where a predicate takes a value from.
#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Path(&'a Role),
    Derived(Step),
}

/// One alternative of a path: a test at its start, then steps.
#[derive(Clone)]
struct Route {
    test: Term,
    steps: Vec<Step>,
}

impl Translation<'_> {
    /// The role standing alone, or its inverse, as a condition on pairs whose second member has the sort.
    pub(super) fn reached(&mut self, role: &Role, invert: bool, sort: Sort) -> Option<Term> {
        let terms = self.terms;
        if sort == Sort::Object || !role.is_filter() {
            return self.pairs(role, invert, sort);
        }
        let at_object = terms.wrap(Sorted::objects(Term::TOP).at(sort, terms), Shape::To);
        let mut by_parts = vec![at_object];
        if let RoleKind::And(parts) | RoleKind::Or(parts) = &**role {
            for part in parts {
                if self.role_sort(part, invert) != Sort::Object {
                    by_parts.push(deep(|| self.reached(part, invert, sort))?);
                }
            }
        }
        Some(terms.and([self.pairs(role, invert, sort)?, terms.or(by_parts)]))
    }

    /// The role as a filter, or its inverse, as a condition on pairs of an object and something of the sort.
    pub(super) fn pairs(&mut self, role: &Role, invert: bool, sort: Sort) -> Option<Term> {
        let terms = self.terms;
        let at_end = |set: Sorted| terms.wrap(set.at(sort, terms), Shape::To);
        let at_start = |set: Sorted| terms.wrap(set.object, Shape::From);
        deep(|| match &**role {
            RoleKind::Name(name) => match self.state.definitions.roles.get(name).cloned() {
                Some(body) => {
                    if let Some(&known) = self.state.pairs.get(&(*name, invert, sort)) {
                        return known;
                    }
                    let pairs = self.reached(&body, invert, sort);
                    self.state.pairs.insert((*name, invert, sort), pairs);
                    pairs
                }
                None => {
                    let edge = terms.intern(Shape::Edge(RoleId::named(*name).inverse_if(invert)));
                    let ends = match (self.state.sorts.of(*name), invert) {
                        (Sort::Value, true) => return Some(Term::BOTTOM),
                        (Sort::Value, false) => Sorted::values(Term::TOP),
                        (Sort::Both, false) => Sorted::EVERYTHING,
                        _ => Sorted::objects(Term::TOP),
                    };
                    Some(terms.and([edge, at_end(ends)]))
                }
            },
            RoleKind::Top => Some(Term::TOP),
            RoleKind::Bottom => Some(Term::BOTTOM),
            RoleKind::Identity => Some(if sort == Sort::Value { Term::BOTTOM } else { Term::SAME }),
            RoleKind::Inverse(inner) => {
                Some(terms.and([self.pairs(inner, !invert, sort)?, at_end(Sorted::objects(Term::TOP))]))
            }
            RoleKind::Not(inner) => Some(!self.pairs(inner, invert, sort)?),
            RoleKind::And(parts) | RoleKind::Or(parts) => {
                let negate = matches!(**role, RoleKind::Or(_));
                let parts = parts.iter().map(|part| Some(self.pairs(part, invert, sort)?.negated_if(negate)));
                let parts: Vec<Term> = parts.collect::<Option<_>>()?;
                Some(terms.and(parts.into_iter().flat_map(|part| terms.conjuncts(part))).negated_if(negate))
            }
            RoleKind::Domain(concept) | RoleKind::Range(concept) => {
                let set = self.sorted(concept);
                Some(if matches!(**role, RoleKind::Domain(_)) != invert { at_start(set) } else { at_end(set) })
            }
            RoleKind::Constrain(paths, predicate) => {
                let mut routes = Vec::new();
                for (end, path) in paths {
                    let end = if (*end == End::Domain) != invert { End::Domain } else { End::Range };
                    routes.push((end, self.routes_to_values(path)?));
                }
                // No path starts at a value.
                let leaves_end = routes.iter().any(|(end, _)| *end == End::Range);
                let ends = if leaves_end { Sorted::objects(Term::TOP) } else { Sorted::EVERYTHING };
                Some(terms.and([at_end(ends), self.combine(routes, self.holds(predicate), true, role.span)?]))
            }
            RoleKind::Compose(_) => {
                let here = vec![Route { test: Term::TOP, steps: Vec::new() }];
                let routes = vec![(End::Domain, self.routes(role, invert)?), (End::Range, here)];
                self.combine(routes, Term::SAME, true, role.span)
            }
            RoleKind::Closure(_) => None,
        })
    }

    /// What the fillers of the role, or of its inverse, can be.
    pub fn role_sort(&self, role: &Role, invert: bool) -> Sort {
        let sorts = TermSorts { names: &self.state.sorts, definitions: &self.state.definitions };
        if invert { Sort::Object } else { sorts.of(role) }
    }

    /// The role as one step, if it holds only along edges.
    pub fn single_step(&mut self, role: &Role, invert: bool) -> Option<Step> {
        let sort = self.role_sort(role, invert);
        let pairs = self.reached(role, invert, sort)?;
        let pairs = self.with_sorts_tested(pairs, sort)?;
        Some(self.terms.step(self.written_at(pairs, role.span), sort))
    }

    /// A condition on pairs takes for granted that they start at an object and end in the sort. An edge of a role with
    /// both sorts need not, so this adds the tests. None if the condition can hold without an edge.
    pub(super) fn with_sorts_tested(&self, pairs: Term, sort: Sort) -> Option<Term> {
        let (terms, mut tested) = (self.terms, pairs);
        for guard in terms.guards(pairs)? {
            if self.sort_of(guard.inverse()) == Sort::Both {
                tested = terms.and([tested, terms.wrap(Term::OBJECT, Shape::From)]);
            } else if self.sort_of(guard) == Sort::Both && sort != Sort::Both {
                tested = terms.and([tested, terms.wrap(Term::OBJECT.negated_if(sort == Sort::Value), Shape::To)]);
            }
        }
        Some(tested)
    }

    fn routes(&mut self, path: &Role, invert: bool) -> Option<Vec<Route>> {
        let expression = self.expression(path, invert)?;
        self.extend(vec![Route { test: Term::TOP, steps: Vec::new() }], &expression)
    }

    fn routes_to_values(&mut self, path: &Role) -> Option<Vec<Route>> {
        let routes = self.routes(path, false)?;
        self.extend(routes, &ExpressionKind::Test(Sorted::values(Term::TOP)))
    }

    /// The ways to the values of a conjunction that is no single step: along its parts, and through it as a filter.
    pub(super) fn expressions_to_values(&mut self, parts: &[Role], whole: &Role) -> Option<Vec<RoleExpression>> {
        let pairs = self.pairs(whole, false, Sort::Value)?;
        let binding = parts.iter().find(|part| !part.is_filter());
        let mut expressions = Vec::new();
        for part in binding.map_or(parts, std::slice::from_ref) {
            if self.role_sort(part, false) == Sort::Object {
                continue;
            }
            for Route { test, steps } in self.routes_to_values(part)? {
                let (test, along) =
                    (ExpressionKind::Test(Sorted::objects(test)), ExpressionKind::Filtered(steps, pairs));
                expressions.push(ExpressionKind::Sequence(vec![test.into(), along.into()]).into());
            }
        }
        Some(expressions)
    }

    /// The term that holds of the two ends of the expression.
    pub(super) fn pairs_along(&mut self, expression: &ExpressionKind) -> Option<Term> {
        let here = || vec![Route { test: Term::TOP, steps: Vec::new() }];
        let routes = vec![(End::Domain, self.extend(here(), expression)?), (End::Range, here())];
        self.combine(routes, Term::SAME, true, Span::default())
    }

    /// Some values of the arguments pass the test.
    pub(super) fn constrain(&mut self, ends: &[Argument], test: Term, span: Span) -> Option<Term> {
        let routes = ends.iter().map(|end| match *end {
            Argument::Path(path) => Some((End::Domain, self.routes_to_values(path)?)),
            Argument::Derived(step) => Some((End::Domain, vec![Route { test: Term::TOP, steps: vec![step] }])),
        });
        let routes = routes.collect::<Option<_>>()?;
        self.combine(routes, test, false, span)
    }

    /// Whether the path leads to one filler at most.
    pub(super) fn is_single_valued(&mut self, path: &Role) -> bool {
        self.routes(path, false).is_some_and(|routes| self.has_one_end(&routes))
    }

    fn extend(&mut self, mut routes: Vec<Route>, expression: &ExpressionKind) -> Option<Vec<Route>> {
        match expression {
            ExpressionKind::Test(test) => routes.retain_mut(|route| self.narrow(route, *test)),
            ExpressionKind::Step(step) => {
                routes.retain_mut(|route| self.narrow(route, Sorted::objects(Term::TOP)));
                routes.iter_mut().for_each(|route| route.steps.push(*step));
            }
            ExpressionKind::Sequence(expressions) => {
                return expressions
                    .iter()
                    .try_fold(routes, |so_far, expression| deep(|| self.extend(so_far, expression)));
            }
            ExpressionKind::Choice(expressions) => {
                let before = std::mem::take(&mut routes);
                for expression in expressions {
                    routes.extend(deep(|| self.extend(before.clone(), expression))?);
                }
            }
            ExpressionKind::Repeat(_) => {
                let step = self.derived_step(&expression.clone().into());
                return self.extend(routes, &ExpressionKind::Step(step));
            }
            ExpressionKind::Filtered(..) => return None,
        }
        (routes.len() <= MOST_ROUTES).then_some(routes)
    }

    /// Makes the route end in the set, and says whether it still can.
    fn narrow(&self, route: &mut Route, set: Sorted) -> bool {
        let terms = self.terms;
        let Some(last) = route.steps.last_mut() else {
            route.test = terms.and([route.test, set.object]);
            return route.test != Term::BOTTOM;
        };
        let sort = match last.sort {
            Sort::Both if set.value == Term::BOTTOM => Sort::Object,
            Sort::Both if set.object == Term::BOTTOM => Sort::Value,
            sort => sort,
        };
        *last = terms.step(terms.leading_to(*last, set.at(last.sort, terms)), sort);
        last.role != Term::BOTTOM
    }

    /// The disjunction over every choice of one route for each path.
    fn combine(&mut self, paths: Vec<(End, Vec<Route>)>, test: Term, about_pair: bool, span: Span) -> Option<Term> {
        let terms = self.terms;
        let choices = paths.iter().try_fold(1, |product: usize, (_, routes)| product.checked_mul(routes.len()))?;
        let mut options = Vec::new();
        for mut choice in (choices <= MOST_ROUTES).then_some(0..choices)? {
            let mut constrain = Constrain { paths: Vec::new(), test, about_pair };
            let mut parts = Vec::new();
            for (end, routes) in &paths {
                let route = &routes[choice % routes.len()];
                choice /= routes.len();
                parts.push(match end {
                    _ if !about_pair => route.test,
                    End::Domain => terms.wrap(route.test, Shape::From),
                    End::Range => terms.wrap(route.test, Shape::To),
                });
                constrain.paths.push((*end, route.steps.clone()));
            }
            parts.push(self.written_at(terms.intern(Shape::Constrain(Arc::new(constrain))), span));
            options.push(terms.and(parts));
        }
        Some(terms.or(options))
    }

    pub(super) fn compare_paths(
        &mut self,
        relation: PathRelation,
        left: &Role,
        right: &Role,
        span: Span,
    ) -> Option<Term> {
        let terms = self.terms;
        let routes = vec![(End::Domain, self.routes(left, false)?), (End::Domain, self.routes(right, false)?)];
        let single = routes.iter().all(|(_, routes)| self.has_one_end(routes));
        let agree = self.combine(routes.clone(), Term::SAME, false, span)?;
        let (has_left, has_right) = (self.some(left, Sorted::EVERYTHING)?, self.some(right, Sorted::EVERYTHING)?);
        Some(match relation {
            PathRelation::Agree => agree,
            PathRelation::Equal if single => agree,
            PathRelation::Disagree if single => self.combine(routes, !Term::SAME, false, span)?,
            PathRelation::NotEqual if single => terms.and([!agree, terms.or([has_left, has_right])]),
            PathRelation::Subset if single => terms.or([!has_left, agree]),
            PathRelation::Subset => !self.has_other_filler(left, right, span)?,
            PathRelation::Equal | PathRelation::Disagree | PathRelation::NotEqual => {
                let differ =
                    terms.or([self.has_other_filler(left, right, span)?, self.has_other_filler(right, left, span)?]);
                match relation {
                    PathRelation::Equal => terms.and([has_left, !differ]),
                    PathRelation::Disagree => terms.and([has_left, has_right, differ]),
                    _ => differ,
                }
            }
        })
    }

    /// Whether the path is a chain of attributes.
    fn has_one_end(&self, routes: &[Route]) -> bool {
        let is_attribute =
            |role: &RoleId| role.name().is_some_and(|name| self.state.attributes.contains(name.0 as usize));
        let functional =
            |step: &Step| matches!(self.terms.guards(step.role).as_deref(), Some([role]) if is_attribute(role));
        routes.len() <= 1 && routes.iter().flat_map(|route| &route.steps).all(functional)
    }

    /// Some filler of `path` is no filler of `other`.
    fn has_other_filler(&mut self, path: &Role, other: &Role, span: Span) -> Option<Term> {
        self.unpromised(span, "a comparison of the sets of fillers of two roles");
        let sort = self.role_sort(path, false);
        let shared = self.reached(other, false, sort)?;
        let here = vec![Route { test: Term::TOP, steps: Vec::new() }];
        let routes = vec![(End::Domain, here), (End::Domain, self.routes(path, false)?)];
        self.combine(routes, !shared, false, span)
    }
}
