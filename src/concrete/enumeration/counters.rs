//! A whole number with few values between its bounds is as good as a table of one column.

use crate::concrete::constraint::{Constraint, Problem, unary};
use crate::concrete::deduction::{Deduction, Fact, Reading};
use crate::concrete::linear::Rational;
use crate::concrete::tables::Indexes;
use crate::plan::tuning::MOST_LISTED_INTEGERS;
use crate::syntax::predicate::{Domain, Predicate, Value};

/// What is known of one variable, each with the position of the constraint that says it.
#[derive(Clone, Default)]
struct Known {
    is_whole: Option<usize>,
    /// The least and the greatest whole number.
    ends: [Option<(Rational, usize)>; 2],
}

/// A table for each such variable, with the positions of the constraints that it follows from.
pub fn tables(problem: &Problem) -> Vec<(Constraint, [usize; 3])> {
    let (values, indexes) = (&problem.values, &Indexes::default());
    let (mut known, domains) = (vec![Known::default(); values.len()], &vec![None; values.len()]);
    for (position, constraint) in problem.constraints.iter().enumerate().filter(|(_, own)| own.as_table().is_none()) {
        let mut facts = Vec::new();
        let reading = Deduction { values, domains, indexes, guide: None, facts: &mut facts, uses_domains: false }
            .read(constraint);
        for fact in facts.into_iter().filter(|_| reading != Reading::False) {
            match fact {
                Fact::Domain(variable, Domain::Integer) => known[variable as usize].is_whole = Some(position),
                Fact::Linear(mut atom) if atom.terms.len() == 1 => {
                    atom.round();
                    for (is_upper, bound) in atom.sides() {
                        let end = &mut known[atom.terms[0].0 as usize].ends[usize::from(is_upper)];
                        if end.as_ref().is_none_or(|(end, _)| (bound.real < *end) == is_upper) {
                            *end = Some((bound.real.clone(), position));
                        }
                    }
                }
                _ => {}
            }
        }
    }
    let table = |(known, variable): (Known, u32)| {
        let Known { is_whole: Some(whole), ends: [Some((least, lower)), Some((greatest, upper))] } = known else {
            return None;
        };
        let numbers = std::iter::successors(Some(least), |number| Some(number + &Rational::ONE));
        let numbers = numbers.take_while(|number| *number <= greatest).take(MOST_LISTED_INTEGERS + 1);
        let rows: Vec<Value> = numbers.map(|number| Value::Number(number.to_big())).collect();
        (1..=MOST_LISTED_INTEGERS)
            .contains(&rows.len())
            .then(|| (Constraint::on(unary(Predicate::one_of(rows)), &[variable]), [whole, lower, upper]))
    };
    known.into_iter().zip(0..).filter_map(table).collect()
}
