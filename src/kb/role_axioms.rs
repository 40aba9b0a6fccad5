//! Role axioms to inclusions, chains and conditions on named roles.

use dashu_int::UBig;

use super::Cause;
use super::axioms::Builder;
use super::role_expression::{ExpressionKind, RoleExpression, Sorted};
use super::role_id::RoleId;
use super::roles::{Chain, Restricted, RoleBox};
use super::shape::Shape;
use super::term::Term;
use super::terms::Terms;
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind, Role, RoleKind, Sort};
use crate::syntax::node::{Node, Span};

impl Builder<'_> {
    /// Each side stands alone here, so neither passes a value that it does not reach.
    pub(super) fn equate_roles(&mut self, left: &Role, right: &Role, span: Span) {
        for (sub, sup) in [(left, right), (right, left)] {
            self.include_role(sub, sup, span);
            let sort = self.translation.role_sort(sub, false);
            if sort != Sort::Object && sup.is_filter() {
                match self.translation.reached(sup, false, sort) {
                    Some(pairs) => self.require(sub, &self.translation.terms.conjuncts(pairs), span),
                    None => self.approximate(span, "an inclusion in a transitive closure"),
                }
            }
        }
    }

    pub(super) fn include_role(&mut self, sub: &Role, sup: &Role, span: Span) {
        let terms = self.translation.terms;
        let sort = self.translation.role_sort(sub, false);
        let mut conditions = Vec::new();
        for part in self.translation.role_conjuncts(std::slice::from_ref(sup)) {
            match &*part {
                RoleKind::Domain(concept) => self.restrict_domain(sub, concept, span),
                RoleKind::Range(concept) => self.restrict_range(sub, concept, span),
                _ => match self.translation.pairs(&part, false, sort) {
                    Some(pairs) => conditions.extend(terms.conjuncts(pairs)),
                    None => self.approximate(span, "an inclusion in a transitive closure"),
                },
            }
        }
        self.require(sub, &conditions, span);
    }

    /// Makes the terms hold of every pair of the role.
    fn require(&mut self, sub: &Role, conditions: &[Term], span: Span) {
        let terms = self.translation.terms;
        if conditions.is_empty() {
            return;
        }
        let Some(expression) = self.translation.expression(sub, false) else {
            return self.approximate(span, "an inclusion of a role term that cannot be followed");
        };
        for &condition in conditions {
            match *terms.shape(condition) {
                Shape::Edge(role) if !condition.is_negative() => self.include_expression(&expression, role, span),
                Shape::From(inner) | Shape::To(inner) => {
                    let required = inner.negated_if(condition.is_negative());
                    let (ends, starts) = match terms.shape(condition) {
                        Shape::From(_) => (Sorted::EVERYTHING, required),
                        _ => (Sorted { object: !required, value: !required }, Term::BOTTOM),
                    };
                    let sub = self.translation.follow(&expression, ends, span).object;
                    self.include(sub, starts, span);
                }
                _ => {
                    let role = self.role_above(&expression, span);
                    self.roles.conditions.push((role, condition, span));
                }
            }
        }
    }

    /// Makes every path along the expression imply the role.
    fn include_expression(&mut self, expression: &ExpressionKind, role: RoleId, span: Span) {
        let terms = self.translation.terms;
        let edge = terms.intern(Shape::Edge(role));
        let parts = moving_parts(expression);
        match parts[..] {
            _ if parts.iter().all(|part| matches!(part, ExpressionKind::Test(_))) => {
                self.include(passing(&parts, terms).object, terms.wrap(edge, Shape::Loop), span)
            }
            [ExpressionKind::Choice(expressions)] => {
                expressions.iter().for_each(|expression| deep(|| self.include_expression(expression, role, span)))
            }
            [ExpressionKind::Filtered(..)] => {
                self.approximate(span, "an inclusion of a role term that no named role links")
            }
            [ExpressionKind::Repeat(inner)] => {
                let closure = self.helper_role();
                deep(|| self.include_expression(inner, closure, span));
                self.roles.chains.push(Chain { links: vec![closure, closure], role: closure, span });
                self.roles.inclusions.push((closure, role));
            }
            _ => match (self.as_one_step(&parts), parts.iter().find_map(|part| named_step(part))) {
                (Some(pairs), Some(step)) if parts.len() > 1 => {
                    self.restricted.push(Restricted { expression: expression.clone(), step, pairs, role, span })
                }
                (Some(pairs), _) => self.include_pairs(pairs, role, span),
                (None, _) => self.include_chain(parts, role, span),
            },
        }
    }

    fn include_chain(&mut self, parts: Vec<&ExpressionKind>, role: RoleId, span: Span) {
        let terms = self.translation.terms;
        // A test in a chain becomes a loop, which no value has. So the last move takes its tests in.
        let moves = parts.iter().rposition(|part| !matches!(part, ExpressionKind::Test(_))).unwrap_or(0);
        let last = match parts[moves + 1..] {
            [_, ..] if parts[moves].may_reach_values() => {
                Some(ending_in(parts[moves], passing(&parts[moves + 1..], terms), terms))
            }
            _ => None,
        };
        let parts = match &last {
            Some(last) if moves == 0 => return deep(|| self.include_expression(last, role, span)),
            Some(last) => parts[..moves].iter().copied().chain([last]).collect(),
            None => parts,
        };
        let links = parts.iter().map(|part| deep(|| self.role_above(part, span))).collect();
        self.roles.chains.push(Chain { links, role, span });
    }

    /// A condition on pairs sees single edges only. So a step that chains can imply forms a chain with its tests,
    /// where that is regular. This can make further roles composite.
    pub(super) fn finish_restricted(&mut self) {
        while !self.restricted.is_empty() && !self.roles.chains.is_empty() {
            let roles = RoleBox::new(self.roles.clone(), Default::default(), &mut Vec::new());
            let needs_chain = |own: &Restricted| !roles.is_simple(own.step) && !roles.is_built_from(own.step, own.role);
            let Some(position) = self.restricted.iter().position(needs_chain) else { break };
            let Restricted { expression, role, span, .. } = self.restricted.remove(position);
            self.include_chain(moving_parts(&expression), role, span);
        }
        for Restricted { pairs, role, span, .. } in std::mem::take(&mut self.restricted) {
            self.include_pairs(pairs, role, span);
        }
    }

    /// The condition on pairs of one step between tests.
    fn as_one_step(&self, parts: &[&ExpressionKind]) -> Option<Term> {
        let terms = self.translation.terms;
        let (mut conditions, mut sort) = (Vec::new(), None);
        for part in parts {
            conditions.push(match (part, sort) {
                (ExpressionKind::Test(test), None) => terms.wrap(test.object, Shape::From),
                (ExpressionKind::Test(test), Some(sort)) => terms.wrap(test.at(sort, terms), Shape::To),
                (ExpressionKind::Step(step), None) => {
                    sort = Some(step.sort);
                    step.role
                }
                _ => return None,
            });
        }
        sort.map(|_| terms.and(conditions))
    }

    fn include_pairs(&mut self, pairs: Term, role: RoleId, span: Span) {
        let terms = self.translation.terms;
        if let Some(sub) = terms.step(pairs, Sort::Object).plain {
            return self.roles.inclusions.push((sub, role));
        }
        let implication = terms.or([!pairs, terms.intern(Shape::Edge(role))]);
        self.translation.written_at(implication, span);
        self.roles.conditions.extend(terms.guards(pairs).into_iter().flatten().map(|guard| (guard, implication, span)));
    }

    /// The role that the expression is, or else a new one that includes it.
    fn role_above(&mut self, expression: &ExpressionKind, span: Span) -> RoleId {
        if let [ExpressionKind::Step(step)] = moving_parts(expression)[..]
            && let Some(role) = step.plain
        {
            return role;
        }
        let helper = self.helper_role();
        self.include_expression(expression, helper, span);
        helper
    }

    fn helper_role(&mut self) -> RoleId {
        self.helper_roles += 1;
        RoleId::helper(self.helper_roles)
    }

    pub(super) fn make_functional(&mut self, role: &Role, span: Span) {
        let expression = self.translation.expression(role, false);
        if let Some([ExpressionKind::Step(step)]) = expression.as_deref().map(moving_parts).as_deref()
            && let Some(role) = step.plain
        {
            return self.roles.functional.push((role, span));
        }
        let single = Node::new(ConceptKind::AtMost(UBig::ONE, role.clone(), ConceptKind::Top.into()), span);
        let single = self.translation.objects(&single);
        self.include(Term::TOP, single, span);
    }

    pub(super) fn restrict_domain(&mut self, role: &Role, concept: &Concept, span: Span) {
        let sub = self.translation.objects(&Node::new(ConceptKind::Some(role.clone(), ConceptKind::Top.into()), span));
        let sup = self.translation.objects(concept);
        self.include(sub, sup, span);
    }

    pub(super) fn restrict_range(&mut self, role: &Role, concept: &Concept, span: Span) {
        let sup = self.translation.objects(&Node::new(ConceptKind::All(role.clone(), concept.clone()), span));
        self.include(Term::TOP, sup, span);
    }

    fn approximate(&mut self, span: Span, what: &'static str) {
        self.approximations.push(Cause { span, what });
    }
}

fn named_step(expression: &ExpressionKind) -> Option<RoleId> {
    if let ExpressionKind::Step(step) = expression { step.plain } else { None }
}

/// The parts of a sequence, without the tests that nothing can fail where they stand.
fn moving_parts(expression: &ExpressionKind) -> Vec<&ExpressionKind> {
    let mut at_object = true;
    let mut parts = expression.flattened();
    parts.retain(|part| match part {
        ExpressionKind::Test(test) => test.object != Term::TOP || !(at_object || test.value == Term::TOP),
        _ => {
            at_object = matches!(part, ExpressionKind::Step(step) if step.sort == Sort::Object);
            true
        }
    });
    parts
}

/// What passes all the tests among the parts.
fn passing(parts: &[&ExpressionKind], terms: &Terms) -> Sorted {
    let tests = parts.iter().filter_map(|part| if let ExpressionKind::Test(test) = part { Some(*test) } else { None });
    tests.fold(Sorted::EVERYTHING, |all, test| all.and(test, terms))
}

/// The expression followed by the test, which stands within each of its last steps.
fn ending_in(expression: &ExpressionKind, test: Sorted, terms: &Terms) -> ExpressionKind {
    deep(|| match expression {
        ExpressionKind::Test(own) => ExpressionKind::Test(own.and(test, terms)),
        ExpressionKind::Step(step) => {
            ExpressionKind::Step(terms.step(terms.leading_to(*step, test.at(step.sort, terms)), step.sort))
        }
        ExpressionKind::Filtered(steps, pairs) => {
            let end = test.at(steps.last().map_or(Sort::Object, |last| last.sort), terms);
            ExpressionKind::Filtered(steps.clone(), terms.and([*pairs, terms.wrap(end, Shape::To)]))
        }
        ExpressionKind::Choice(expressions) => ExpressionKind::Choice(
            expressions.iter().map(|expression| ending_in(expression, test, terms).into()).collect(),
        ),
        ExpressionKind::Sequence(expressions) => match expressions.split_last() {
            None => ExpressionKind::Test(test),
            Some((last, before)) => {
                ExpressionKind::Sequence(before.iter().cloned().chain([ending_in(last, test, terms).into()]).collect())
            }
        },
        ExpressionKind::Repeat(inner) => {
            let last = RoleExpression::from(ending_in(inner, test, terms));
            let later = ExpressionKind::Sequence(vec![ExpressionKind::Repeat(inner.clone()).into(), last.clone()]);
            ExpressionKind::Choice(vec![last, later.into()])
        }
    })
}
