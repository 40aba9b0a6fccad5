//! The symbols that Z3 chooses among where a problem speaks of OWL's datatypes.

use crate::concrete::constraint::Problem;
use crate::model::Datum;
use crate::syntax::datatypes::{Datatype, cells};
use crate::syntax::predicate::{ExpressionKind, Formula, FormulaKind, Value};

/// The literals that the problem mentions, and from each cell as many others as there are variables. The members of a cell
/// can be exchanged for each other in any solution, so if there is a solution, there is one that has no further literals.
pub fn literals(problem: &Problem) -> Vec<Value> {
    let mut pending: Vec<&Formula> = Vec::new();
    for constraint in &problem.constraints {
        constraint.for_each_predicate(|predicate, _| pending.push(&predicate.body));
    }
    if !pending.iter().any(|body| matches!(***body, FormulaKind::Datatype(_))) {
        return Vec::new();
    }
    let (mut restrictions, mut mentioned) = (Vec::new(), Vec::new());
    while let Some(formula) = pending.pop() {
        match &**formula {
            FormulaKind::Datatype(restriction) => restrictions.push(&**restriction),
            FormulaKind::Rows(rows) => mentioned.extend(rows.iter().flatten()),
            FormulaKind::Not(inner) => pending.push(inner),
            FormulaKind::And(parts) | FormulaKind::Or(parts) => pending.extend(parts),
            FormulaKind::Compare(_, left, right) => mentioned.extend(
                [left, right]
                    .into_iter()
                    .filter_map(|side| if let ExpressionKind::Constant(value) = &**side { Some(value) } else { None }),
            ),
            _ => {}
        }
    }
    let fixed =
        problem.values.iter().filter_map(|datum| if let Some(Datum::Value(own)) = datum { Some(own) } else { None });
    let mut literals: Vec<Value> =
        mentioned.into_iter().chain(fixed).filter(|value| Datatype::of(value).is_some()).cloned().collect();
    literals.sort_unstable();
    literals.dedup();
    let others = cells(restrictions, &literals, problem.values.len());
    literals.extend(others.into_iter().flat_map(|cell| cell.members));
    literals
}
