//! Puts expressions in the place of a predicate's arguments.

use super::predicate::{Expression, ExpressionKind, Formula, FormulaKind, Variable};
use crate::limits::deep;

pub struct Substitution<'a> {
    /// One for each argument.
    pub expressions: &'a [Expression],
    /// How many arguments the result has. The variables of quantifiers are numbered from there.
    pub arity: usize,
}

impl Substitution<'_> {
    fn bound(&self, variable: Variable) -> Variable {
        (variable as usize - self.expressions.len() + self.arity) as Variable
    }

    /// The formula must not be the body of a table or of a datatype.
    pub fn formula(&self, formula: &Formula) -> Formula {
        let each = |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect();
        let bound = |variables: &[Variable]| variables.iter().map(|&variable| self.bound(variable)).collect();
        Formula::from(deep(|| match &**formula {
            FormulaKind::Not(inner) => FormulaKind::Not(self.formula(inner)),
            FormulaKind::And(parts) => FormulaKind::And(each(parts)),
            FormulaKind::Or(parts) => FormulaKind::Or(each(parts)),
            FormulaKind::Compare(comparison, left, right) => {
                FormulaKind::Compare(*comparison, self.expression(left), self.expression(right))
            }
            FormulaKind::Text(test, part, whole) => {
                FormulaKind::Text(*test, self.expression(part), self.expression(whole))
            }
            FormulaKind::Exists(variables, body) => FormulaKind::Exists(bound(variables), self.formula(body)),
            FormulaKind::Forall(variables, body) => FormulaKind::Forall(bound(variables), self.formula(body)),
            whole_body @ (FormulaKind::Rows(_) | FormulaKind::Datatype(_)) => whole_body.clone(),
        }))
    }

    pub fn expression(&self, expression: &Expression) -> Expression {
        use ExpressionKind::*;
        let of = |part: &Expression| self.expression(part);
        let each = |parts: &[Expression]| parts.iter().map(of).collect();
        Expression::from(deep(|| match &**expression {
            Variable(variable) => match self.expressions.get(*variable as usize) {
                Some(replacement) => (**replacement).clone(),
                None => Variable(self.bound(*variable)),
            },
            Constant(value) => Constant(value.clone()),
            Sum(parts) => Sum(each(parts)),
            Product(parts) => Product(each(parts)),
            Min(parts) => Min(each(parts)),
            Max(parts) => Max(each(parts)),
            Negate(inner) => Negate(of(inner)),
            Abs(inner) => Abs(of(inner)),
            Floor(inner) => Floor(of(inner)),
            Length(inner) => Length(of(inner)),
            Power(base, exponent) => Power(of(base), *exponent),
            Root(base, degree) => Root(of(base), *degree),
            Divide(left, right) => Divide(of(left), of(right)),
            Mod(left, right) => Mod(of(left), of(right)),
            If(test, then, otherwise) => If(self.formula(test), of(then), of(otherwise)),
        }))
    }
}
