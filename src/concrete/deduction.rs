//! What one constraint says about the variables that have no value yet: their values, their domains, and linear atoms.

use std::sync::Arc;

use smallvec::SmallVec;

use super::constraint::Constraint;
use super::linear::{Atom, Delta, Rational, Relation, Sum};
use super::sums::{Arguments, Gap, total};
use super::tables::Indexes;
use crate::kb::condition::Condition;
use crate::limits::deep;
use crate::model::Datum;
use crate::model::arithmetic::evaluate;
use crate::syntax::predicate::{
    Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value,
};

#[derive(Clone, Debug)]
pub enum Fact {
    Value(u32, Value),
    Domain(u32, Domain),
    /// Its variables are numbers, by the other facts or by the domains that were given.
    Linear(Atom),
}

/// How a constraint stands to the facts that were deduced from it. A conjunction is as its greatest part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    True,
    /// They say all that it says.
    Exact,
    /// They follow from it, and it may say more.
    Partial,
    False,
}

pub struct Deduction<'a> {
    pub values: &'a [Option<Datum>],
    /// What is known of the variables without a value.
    pub domains: &'a [Option<Domain>],
    pub indexes: &'a Indexes,
    /// A solution. With it, each disjunction is narrowed to a case that the solution is in. The facts then do not follow
    /// from the constraint, but they hold in the solution, and imply the constraint if they are exact.
    pub guide: Option<&'a [Option<Datum>]>,
    pub facts: &'a mut Vec<Fact>,
    /// The result rests on `domains`.
    pub uses_domains: bool,
}

fn truth(is_true: bool) -> Reading {
    if is_true { Reading::True } else { Reading::False }
}

/// Whether all values of the first domain are in the second, or none. Neither is that of tables.
pub fn is_within(known: Domain, wanted: Domain) -> Option<bool> {
    match (known, wanted) {
        (Domain::Real, Domain::Integer) => None,
        _ => Some(known == wanted || (known, wanted) == (Domain::Integer, Domain::Real)),
    }
}

impl Fact {
    fn holds_in(&self, solution: &[Option<Datum>]) -> bool {
        let value = |variable: &u32| match &solution[*variable as usize] {
            Some(Datum::Value(value)) => Some(value),
            _ => None,
        };
        match self {
            Fact::Value(variable, wanted) => value(variable) == Some(wanted),
            Fact::Domain(variable, domain) => value(variable).is_some_and(|value| domain.contains(value)),
            Fact::Linear(atom) => total(&atom.terms, solution)
                .map(Delta::exactly)
                .is_some_and(|sum| atom.sides().all(|(is_upper, bound)| !sum.is_beyond(bound, is_upper))),
        }
    }
}

impl Deduction<'_> {
    /// Adds to the facts. They mean nothing if the reading is `False`.
    pub fn read(&mut self, constraint: &Constraint) -> Reading {
        self.condition(&constraint.condition, constraint.holds, &constraint.variables)
    }

    /// Reads the parts as a conjunction, or else as a disjunction.
    fn junction<T>(&mut self, parts: &[T], is_all: bool, mut read: impl FnMut(&mut Self, &T) -> Reading) -> Reading {
        if is_all {
            let mut reading = Reading::True;
            for part in parts {
                reading = if reading == Reading::False { reading } else { reading.max(read(self, part)) };
            }
            return reading;
        }
        let (start, mut reading) = (self.facts.len(), Reading::False);
        for part in parts {
            let own_start = self.facts.len();
            let own = read(self, part);
            let is_guided = |guide| self.facts[own_start..].iter().all(|fact| fact.holds_in(guide));
            match own {
                Reading::False => self.facts.truncate(own_start),
                Reading::True | Reading::Exact if own == Reading::True || self.guide.is_some_and(is_guided) => {
                    self.facts.drain(start..own_start);
                    return own;
                }
                _ if reading == Reading::False && self.guide.is_none() => reading = own,
                _ => {
                    self.facts.truncate(start);
                    reading = Reading::Partial;
                }
            }
        }
        reading
    }

    fn condition(&mut self, condition: &Condition, sign: bool, variables: &[u32]) -> Reading {
        match condition {
            Condition::Not(inner) => self.condition(inner, !sign, variables),
            Condition::All(parts) => self.junction(parts, sign, |own, part| own.condition(part, sign, variables)),
            Condition::Holds(predicate, numbers) => {
                let own: SmallVec<[u32; 4]> = numbers.iter().map(|&number| variables[number as usize]).collect();
                self.predicate(predicate, sign, &own)
            }
            Condition::Same(one, other) => {
                let (one, other) = (variables[*one as usize], variables[*other as usize]);
                match (&self.values[one as usize], &self.values[other as usize]) {
                    (Some(one), Some(other)) => truth((one == other) == sign),
                    _ if one == other => truth(sign),
                    (Some(Datum::Value(value)), _) if sign => self.exact(Fact::Value(other, value.clone())),
                    (_, Some(Datum::Value(value))) if sign => self.exact(Fact::Value(one, value.clone())),
                    _ => Reading::Partial,
                }
            }
        }
    }

    fn exact(&mut self, fact: Fact) -> Reading {
        self.facts.push(fact);
        Reading::Exact
    }

    fn predicate(&mut self, predicate: &Arc<Predicate>, sign: bool, variables: &[u32]) -> Reading {
        let (values, domain) = (self.values, predicate.domain);
        let data = || variables.iter().map(|&variable| values[variable as usize].as_ref());
        let known: SmallVec<[Option<&Value>; 4]> =
            data().map(|datum| if let Some(Datum::Value(value)) = datum { Some(value) } else { None }).collect();
        if data().flatten().count() > known.iter().flatten().count() {
            return Reading::Partial;
        }
        if let FormulaKind::Rows(rows) = &*predicate.body {
            let fitting = self.indexes.fitting(predicate, rows, &known);
            return self.rows(&fitting, sign, variables);
        }
        if let Some(all) = data().collect::<Option<SmallVec<[&Datum; 4]>>>() {
            return evaluate(predicate, &all).map_or(Reading::Partial, |is_true| truth(is_true == sign));
        }
        if !known.iter().flatten().all(|value| domain.contains(value)) {
            return truth(!sign);
        }
        let (start, mut is_in_domain) = (self.facts.len(), true);
        for &variable in variables.iter().filter(|&&variable| values[variable as usize].is_none()) {
            let within = self.domains[variable as usize].and_then(|known| is_within(known, domain));
            let fact = Fact::Domain(variable, domain);
            self.uses_domains |= within.is_some_and(|within| !within || !sign);
            match within {
                Some(false) => {
                    self.facts.truncate(start);
                    return truth(!sign);
                }
                Some(true) if !sign => {}
                _ if sign || self.guide.is_some_and(|guide| fact.holds_in(guide)) => self.facts.push(fact),
                _ => is_in_domain = false,
            }
        }
        let has_facts = self.facts.len() > start;
        let mut arguments = Arguments { variables, values, guide: self.guide, guards: Vec::new() };
        match self.formula(&predicate.body, sign, domain, &mut arguments) {
            Reading::True if has_facts => Reading::Exact,
            reading if is_in_domain || reading == Reading::True => reading,
            _ => {
                self.facts.truncate(start);
                Reading::Partial
            }
        }
    }

    /// A column of the rows that are left has one value, or one domain and perhaps a least and a greatest number.
    fn rows(&mut self, rows: &[&Vec<Value>], sign: bool, variables: &[u32]) -> Reading {
        let open = || variables.iter().enumerate().filter(|&(_, &variable)| self.values[variable as usize].is_none());
        if rows.is_empty() || open().next().is_none() {
            return truth(rows.is_empty() != sign);
        }
        for (column, &variable) in open().filter(|_| sign).collect::<SmallVec<[_; 4]>>() {
            let (first, cells) = (&rows[0][column], || rows.iter().map(|row| &row[column]));
            if cells().all(|cell| cell == first) {
                self.facts.push(Fact::Value(variable, first.clone()));
            } else if cells().all(|cell| cell.domain() == first.domain()) {
                self.facts.push(Fact::Domain(variable, first.domain()));
                let numbers = || cells().map_while(|cell| if let Value::Number(own) = cell { Some(own) } else { None });
                let bounds = [numbers().map(Rational::from).min(), numbers().map(Rational::from).max()];
                let (terms, bounds) = (Sum::variable(variable).terms, bounds.map(|bound| bound.map(Delta::exactly)));
                self.facts.extend(bounds[0].is_some().then_some(Fact::Linear(Atom { terms, bounds })));
            }
        }
        Reading::Partial
    }

    fn formula(&mut self, formula: &Formula, sign: bool, domain: Domain, arguments: &mut Arguments) -> Reading {
        match &**formula {
            FormulaKind::Not(inner) => deep(|| self.formula(inner, !sign, domain, arguments)),
            FormulaKind::And(parts) | FormulaKind::Or(parts) => {
                let is_all = matches!(**formula, FormulaKind::And(_)) == sign;
                deep(|| self.junction(parts, is_all, |own, part| own.formula(part, sign, domain, arguments)))
            }
            FormulaKind::Compare(comparison, left, right) => {
                let wanted = if sign { *comparison } else { opposite(*comparison) };
                match (arguments.operand(left), arguments.operand(right)) {
                    (Some(Ok(left)), Some(Ok(right))) => truth(wanted.accepts(left.cmp(right))),
                    (Some(Ok(value)), Some(Err(variable))) | (Some(Err(variable)), Some(Ok(value)))
                        if wanted == Comparison::Equal =>
                    {
                        self.exact(Fact::Value(variable, value.clone()))
                    }
                    (Some(_), Some(_)) if !matches!(domain, Domain::Real | Domain::Integer) => Reading::Partial,
                    _ => {
                        let reading = self.comparison(wanted, [left, right], sign, arguments);
                        let guards = std::mem::take(&mut arguments.guards).into_iter();
                        guards.fold(reading, |reading, guard| reading.max(self.atom(guard, Relation::AtMost)))
                    }
                }
            }
            _ => Reading::Partial,
        }
    }

    /// `wanted` has the sign worked in. That still decides what a division by zero comes to.
    fn comparison(
        &mut self,
        wanted: Comparison,
        sides: [&Expression; 2],
        sign: bool,
        arguments: &mut Arguments,
    ) -> Reading {
        let (low, high, relation) = match wanted {
            Comparison::Equal | Comparison::Unequal => (sides[0], sides[1], Relation::Equal),
            Comparison::Less => (sides[0], sides[1], Relation::Less),
            Comparison::AtMost => (sides[0], sides[1], Relation::AtMost),
            Comparison::Greater => (sides[1], sides[0], Relation::Less),
            Comparison::AtLeast => (sides[1], sides[0], Relation::AtMost),
        };
        match (arguments.sum(low), arguments.sum(high)) {
            (Err(Gap::Undefined), _) | (_, Err(Gap::Undefined)) => truth(!sign),
            (Ok(low), Ok(high)) if wanted == Comparison::Unequal => {
                let difference = low.minus(high);
                match (difference.clone().compared(Relation::Equal), arguments.guided(&difference)) {
                    (Err(is_equal), _) => truth(!is_equal),
                    (_, Some(value)) if !value.is_zero() => self.atom(difference.times(&-&value), Relation::Less),
                    _ => Reading::Partial,
                }
            }
            (Ok(low), Ok(high)) => self.atom(low.minus(high), relation),
            _ if wanted == Comparison::Unequal => Reading::Partial,
            (Ok(low), Err(_)) => self.beside_curve(low, high, false, relation, sign, arguments),
            (Err(_), Ok(high)) => self.beside_curve(high, low, true, relation, sign, arguments),
            (Err(_), Err(_)) => Reading::Partial,
        }
    }

    /// A sum is compared with something that is not linear, and is the higher of the two if `is_above`.
    fn beside_curve(
        &mut self,
        sum: Sum,
        curve: &Expression,
        is_above: bool,
        relation: Relation,
        sign: bool,
        arguments: &mut Arguments,
    ) -> Reading {
        let is_equation = relation == Relation::Equal;
        // What is at least a maximum is at least each of its pieces.
        if let Some(Ok((pieces, is_greatest))) = arguments.pieces(curve)
            && (is_equation || is_greatest == is_above)
        {
            let each = if is_equation { Relation::AtMost } else { relation };
            let reading = self.junction(&pieces, true, |own, piece| match is_greatest {
                true => own.atom(piece.clone().minus(sum.clone()), each),
                false => own.atom(sum.clone().minus(piece.clone()), each),
            });
            return if is_equation { reading.max(Reading::Partial) } else { reading };
        }
        if let (ExpressionKind::Divide(top, bottom), Some(ratio), true) =
            (&**curve, sum.as_constant(), is_equation && sign)
            && let (Ok(top), Ok(bottom)) = (arguments.sum(top), arguments.sum(bottom))
        {
            return self.atom(top.minus(bottom.times(ratio)), Relation::Equal).max(Reading::Partial);
        }
        Reading::Partial
    }

    fn atom(&mut self, sum: Sum, relation: Relation) -> Reading {
        match sum.compared(relation) {
            Err(is_true) => truth(is_true),
            Ok(atom) => match (&atom.terms[..], &atom.bounds) {
                ([(variable, _)], [Some(value), Some(_)]) => {
                    self.exact(Fact::Value(*variable, Value::Number(value.real.to_big())))
                }
                _ => self.exact(Fact::Linear(atom)),
            },
        }
    }
}

fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::Unequal,
        Comparison::Unequal => Comparison::Equal,
        Comparison::Less => Comparison::AtLeast,
        Comparison::AtMost => Comparison::Greater,
        Comparison::Greater => Comparison::AtMost,
        Comparison::AtLeast => Comparison::Less,
    }
}
