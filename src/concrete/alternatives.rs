//! The other values that the solutions of a conjunction give one variable.

use std::collections::BTreeSet;

use super::constraint::{Constraint, Problem, unary};
use super::pool::Pool;
use super::quantified::Projection;
use super::reach::{Bound, Conjunction};
use crate::model::Datum;
use crate::syntax::predicate::{Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value};

impl Conjunction {
    fn projection(&mut self, variable: u32) -> Option<Projection<'_>> {
        let part = self.part_of(variable);
        let (problem, variables) = Problem::of(&self.store.constraints, &part, &self.store.values);
        let own = variables.iter().position(|&other| other == variable && self.fixed(variable).is_none())?;
        Projection::new(&problem, own as u32, &self.store.stop)
    }

    /// Whether Z3 proves, with little effort, that the variable has no bound on that side.
    pub fn is_unbounded(&mut self, variable: u32, is_upper: bool) -> bool {
        self.projection(variable).is_some_and(|projection| projection.is_unbounded(is_upper))
    }

    /// Likewise, that it takes infinitely many values.
    pub fn fills_an_interval(&mut self, variable: u32) -> bool {
        self.projection(variable).is_some_and(|projection| projection.fills_an_interval())
    }

    /// Its infimum or supremum, and whether a solution has that, if Z3 finds it with little effort.
    pub fn exact_end(&mut self, variable: u32, is_upper: bool) -> Option<(Datum, bool)> {
        self.projection(variable)?.end(is_upper)
    }

    /// The variable's end under the linear constraints alone, with integers taken as reals.
    pub fn relaxed_end(&mut self, variable: u32, is_upper: bool) -> Option<Bound> {
        if let Some(Datum::Value(Value::Number(value))) = self.fixed(variable) {
            return Some(Bound { value: value.clone(), strict: false });
        }
        self.part_of(variable).into_iter().for_each(|position| self.store.wake(position as u32));
        self.store.check().ok()?;
        let end = self.store.simplex.as_mut()?.optimise(variable, is_upper, &self.store.stop)??;
        Some(Bound { value: end.real.to_big(), strict: !end.infinitesimal.is_zero() })
    }

    fn uses(&self, variable: u32) -> impl Iterator<Item = &Constraint> {
        self.store.constraints.iter().filter(move |constraint| constraint.variables.contains(&variable))
    }

    /// The entries of the shortest table on the variable that some solution is found to give it.
    pub fn table_entries(&mut self, variable: u32, pool: &mut Pool) -> Vec<Value> {
        let tables = self.uses(variable).filter_map(Constraint::as_table);
        let column = tables.min_by_key(|(rows, _)| rows.len()).and_then(|(rows, variables)| {
            let column = variables.iter().position(|&other| other == variable)?;
            Some(rows.iter().map(|row| row[column].clone()).collect::<BTreeSet<Value>>())
        });
        let is_possible = |entry: &Value| {
            let constraint = Constraint::on(unary(Predicate::one_of([entry.clone()])), &[variable]);
            self.store.stop.reason().is_none() && self.solve_with(constraint, pool).is_ok()
        };
        column.into_iter().flatten().filter(is_possible).collect()
    }

    /// Whether the string can be made longer without end: it is written twice, with a run of some new character between.
    /// Tests against constants cannot tell one such run from another.
    pub fn can_be_pumped(&self, variable: u32, text: &str) -> bool {
        const FILLING: char = '\u{e000}';
        let mut values = vec![None; variable as usize + 1];
        values[variable as usize] = Some(Datum::Value(Value::String(format!("{text}{FILLING}{text}").into())));
        self.uses(variable).all(|constraint| {
            let mut is_blind = constraint.variables.iter().all(|&other| other == variable);
            constraint.for_each_predicate(|predicate, _| is_blind &= is_blind_to(&predicate.body, FILLING));
            is_blind && constraint.is_met(&values) == Some(true)
        })
    }
}

/// Whether the formula only compares its arguments with constants that lack the character.
fn is_blind_to(formula: &Formula, filling: char) -> bool {
    let lacks_it = |value: &Value| !matches!(value, Value::String(text) if text.contains(filling));
    let is_plain = |side: &Expression| match &**side {
        ExpressionKind::Constant(value) => lacks_it(value),
        other => matches!(other, ExpressionKind::Variable(_)),
    };
    crate::limits::deep(|| match &**formula {
        FormulaKind::Not(inner) => is_blind_to(inner, filling),
        FormulaKind::And(parts) | FormulaKind::Or(parts) => parts.iter().all(|part| is_blind_to(part, filling)),
        FormulaKind::Compare(_, one, other) | FormulaKind::Text(_, one, other) => is_plain(one) && is_plain(other),
        FormulaKind::Rows(rows) => rows.iter().flatten().all(lacks_it),
        _ => false,
    })
}
