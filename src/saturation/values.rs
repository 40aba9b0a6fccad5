//! Whether there are values with the label of a value's context.

use super::context::{Clash, Flow};
use super::dependencies::Reason;
use super::label::Visit;
use super::literals::Atom;
use crate::concrete::{Constraint, Pool, Verdict};
use crate::kb::Shape;
use crate::kb::condition::Condition;
use crate::plan::tuning::MOST_DISTINCT_VALUES;

pub fn check_values(visit: &mut Visit, pool: &mut Pool) -> Flow {
    let (mut constraints, mut reasons, mut count) = (Vec::new(), Vec::new(), (1, Reason::AXIOMS));
    for entry in visit.context.label.iter().filter(|entry| entry.item.is_told()) {
        let literal = entry.item.literal();
        if let Some(Shape::Holds(condition)) = literal.term().map(|term| visit.kb.terms.shape(term)) {
            let variables = smallvec::smallvec![0];
            constraints.push(Constraint { condition: condition.clone(), holds: !literal.is_negative(), variables });
            reasons.push(entry.reason);
        } else if let Some((Atom::Many(many), true)) = visit.atoms.atom(literal) {
            count = (many, entry.reason);
        }
    }
    let dependencies = &mut visit.context.dependencies;
    let is_met = match pool.check(1, &constraints) {
        Verdict::Unsatisfiable(core) => {
            return Err(Clash(dependencies.join_all(core.into_iter().map(|at| reasons[at]))));
        }
        Verdict::Unknown => false,
        Verdict::Satisfiable(_) => {
            count.0 == 1 || count.0 <= MOST_DISTINCT_VALUES && are_enough(pool, &constraints, count.0)
        }
    };
    if is_met {
        Ok(())
    } else {
        Err(Clash(dependencies.join_all(reasons.into_iter().chain([count.1, Reason::UNPROVED]))))
    }
}

fn are_enough(pool: &mut Pool, constraints: &[Constraint], count: u32) -> bool {
    let mut all = Vec::new();
    for value in 0..count {
        all.extend(constraints.iter().map(|one| Constraint { variables: smallvec::smallvec![value], ..one.clone() }));
        all.extend(
            (0..value)
                .map(|other| Constraint { holds: false, ..Constraint::on(Condition::Same(0, 1), &[other, value]) }),
        );
    }
    matches!(pool.check(count as usize, &all), Verdict::Satisfiable(_))
}
