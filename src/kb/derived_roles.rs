//! A role for a composition or a closure that has to be counted, summed over, or followed to a predicate.
//!
//! Any model can interpret it as exactly that expression, so what the tableau derives of it is true. It may miss a clash.

use super::role_expression::{ExpressionKind, RoleExpression};
use super::role_id::RoleId;
use super::shape::Shape;
use super::term::{Step, Term};
use super::terms::Terms;
use super::translator::Translation;
use crate::syntax::ast::{Role, Sort};

impl Terms {
    /// The expression that a derived role stands for, and a term that holds of its pairs.
    pub fn meaning_of(&self, role: RoleId) -> Option<(&RoleExpression, Term)> {
        let key = self.derived_roles.get(role.derived_number()).filter(|_| role.is_derived_role())?.1;
        let Shape::Along(expression) = self.shape(key) else { return None };
        Some((expression, self.derived(key, || vec![Term::TOP])[0]))
    }
}

impl Translation<'_> {
    /// The role as one step: its own if it has one, or else that of a derived role.
    pub(super) fn any_step(&mut self, role: &Role) -> Option<Step> {
        self.plain_step(role).or_else(|| self.single_step(role, false)).or_else(|| {
            let expression = self.expression(role, false).filter(|expression| expression.is_guarded())?;
            let step = self.derived_step(&expression);
            self.written_at(step.role, role.span);
            Some(Step { sort: self.role_sort(role, false), ..step })
        })
    }

    pub(super) fn derived_step(&mut self, expression: &RoleExpression) -> Step {
        let terms = self.terms;
        let (role, is_new) = terms.role_for(Shape::Along(expression.clone()), RoleId::derived_role);
        if is_new {
            let unrolled = match &**expression {
                ExpressionKind::Repeat(inner) => ExpressionKind::Choice(vec![
                    inner.clone(),
                    ExpressionKind::Sequence(vec![inner.clone(), expression.clone()]).into(),
                ]),
                other => other.clone(),
            };
            let pairs = self.pairs_along(&unrolled).unwrap_or(Term::TOP);
            terms.derived(terms.intern(Shape::Along(expression.clone())), || vec![pairs]);
        }
        terms.edge(role, if expression.may_reach_values() { Sort::Both } else { Sort::Object })
    }
}
