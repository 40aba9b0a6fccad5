//! Fixes the variables that an equation or a table leaves one value, and carries those values on, in linear time.

use dashu_ratio::RBig;
use smallvec::SmallVec;

use super::Constraint;
use crate::kb::condition::Condition;
use crate::limits::deep;
use crate::model::Datum;
use crate::model::arithmetic::number;
use crate::syntax::predicate::{Comparison, Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value};

pub struct Substitution {
    pub values: Vec<Option<Datum>>,
    /// The constraint that fixed each variable, and how many were fixed before.
    reasons: Vec<Option<(usize, usize)>>,
    /// The constraints that the values do not settle.
    pub open: Vec<usize>,
    /// A constraint that they violate.
    pub violated: Option<usize>,
}

impl Substitution {
    pub fn new(variable_count: usize, constraints: &[Constraint]) -> Substitution {
        let mut found = Substitution {
            values: vec![None; variable_count],
            reasons: vec![None; variable_count],
            open: Vec::new(),
            violated: None,
        };
        let mut uses: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); variable_count];
        for (constraint, position) in constraints.iter().zip(0..) {
            constraint.variables.iter().for_each(|&variable| uses[variable as usize].push(position));
        }
        let mut is_settled = vec![false; constraints.len()];
        let mut pending: std::collections::VecDeque<u32> = (0..constraints.len() as u32).collect();
        let mut fixed = 0;
        while let Some(position) = pending.pop_front().map(|position| position as usize) {
            let constraint = &constraints[position];
            match if is_settled[position] { Some(true) } else { constraint.is_met(&found.values) } {
                Some(true) => is_settled[position] = true,
                Some(false) => return Substitution { violated: Some(position), ..found },
                None => {
                    let Some((variable, value)) = forced(constraint, &found.values) else { continue };
                    found.values[variable as usize] = Some(Datum::Value(value));
                    found.reasons[variable as usize] = Some((position, fixed));
                    fixed += 1;
                    pending.extend(&uses[variable as usize]);
                }
            }
        }
        found.open = (0..constraints.len()).filter(|&position| !is_settled[position]).collect();
        found
    }

    /// The constraints, and those that fixed the variables in them.
    pub fn trace(&self, constraints: &[Constraint], mut core: Vec<usize>) -> Vec<usize> {
        let mut pending: Vec<(usize, usize)> = core.iter().map(|&position| (position, usize::MAX)).collect();
        let mut is_traced = vec![false; self.values.len()];
        while let Some((position, time)) = pending.pop() {
            for &variable in &constraints[position].variables {
                let earlier = self.reasons[variable as usize].filter(|&(_, fixed_at)| fixed_at < time);
                if let Some(reason) = earlier.filter(|_| !std::mem::replace(&mut is_traced[variable as usize], true)) {
                    core.push(reason.0);
                    pending.push(reason);
                }
            }
        }
        core.sort_unstable();
        core.dedup();
        core
    }
}

fn forced(constraint: &Constraint, values: &[Option<Datum>]) -> Option<(u32, Value)> {
    let (Condition::Holds(predicate, numbers), true) = (&*constraint.condition, constraint.holds) else { return None };
    let variables: SmallVec<[u32; 4]> = numbers.iter().map(|&number| constraint.variables[number as usize]).collect();
    let arguments = Arguments::new(&variables, values)?;
    match &*predicate.body {
        FormulaKind::Rows(rows) => {
            let fits = |row: &&Vec<Value>| {
                row.iter().zip(&arguments.known).all(|(cell, known)| known.is_none_or(|known| known == cell))
            };
            let column = arguments.known.iter().position(Option::is_none)?;
            let mut cells = rows.iter().filter(fits).map(|row| &row[column]);
            let first = cells.next()?;
            cells.all(|cell| cell == first).then(|| (variables[column], first.clone()))
        }
        _ => Some((arguments.unknown?, arguments.solve(&predicate.body).filter(|_| arguments.fits(predicate))?)),
    }
}

/// The arguments of a predicate, as far as they are known.
pub struct Arguments<'a> {
    pub known: SmallVec<[Option<&'a Value>; 4]>,
    /// The variable that stands in all other places, if there is just one.
    pub unknown: Option<u32>,
}

/// `slope * unknown + offset`
struct Line {
    slope: RBig,
    offset: RBig,
}

impl<'a> Arguments<'a> {
    /// None if one of them is irrational.
    pub fn new(variables: &[u32], values: &'a [Option<Datum>]) -> Option<Self> {
        let written = |&variable: &u32| match &values[variable as usize] {
            Some(Datum::Root(_)) => None,
            Some(Datum::Value(value)) => Some(Some(value)),
            None => Some(None),
        };
        let mut open = variables.iter().copied().filter(|&variable| values[variable as usize].is_none());
        let unknown = open.next().filter(|&first| open.all(|other| other == first));
        Some(Arguments { known: variables.iter().map(written).collect::<Option<_>>()?, unknown })
    }

    /// Whether the known ones are in the predicate's domain.
    pub fn fits(&self, predicate: &Predicate) -> bool {
        self.known.iter().flatten().all(|value| predicate.domain.contains(value))
    }

    /// The only value of the unknown that can make the formula true.
    fn solve(&self, formula: &Formula) -> Option<Value> {
        match &**formula {
            FormulaKind::Compare(Comparison::Equal, left, right) => self.crossing(left, right)?,
            FormulaKind::And(parts) => parts.iter().find_map(|part| deep(|| self.solve(part))),
            _ => None,
        }
    }

    /// The one value of the unknown at which the order of the two sides can change, if any. None if there may be more.
    pub fn crossing(&self, left: &Expression, right: &Expression) -> Option<Option<Value>> {
        let atom = |side: &Expression| match &**side {
            ExpressionKind::Variable(number) => self.known.get(*number as usize).map(|known| known.cloned()),
            ExpressionKind::Constant(value) => Some(Some(value.clone())),
            _ => None,
        };
        if let (Some(left), Some(right)) = (atom(left), atom(right)) {
            return Some(left.xor(right));
        }
        let (left, right) = (self.line(left)?, self.line(right)?);
        let slope = left.slope - right.slope;
        Some((!slope.is_zero()).then(|| Value::Number((right.offset - left.offset) / slope)))
    }

    fn line(&self, expression: &Expression) -> Option<Line> {
        let flat = |offset| Line { slope: RBig::ZERO, offset };
        let constant = |part: &Expression| self.line(part).filter(|line| line.slope.is_zero()).map(|line| line.offset);
        let scaled = |line: Line, factor: &RBig| Line { slope: line.slope * factor, offset: line.offset * factor };
        deep(|| match &**expression {
            ExpressionKind::Variable(number) => match self.known.get(*number as usize)? {
                Some(Value::Number(known)) => Some(flat(known.clone())),
                known => known.is_none().then_some(Line { slope: RBig::ONE, offset: RBig::ZERO }),
            },
            ExpressionKind::Constant(_) => number(expression, &[]).map(flat),
            ExpressionKind::Negate(inner) => Some(scaled(self.line(inner)?, &RBig::NEG_ONE)),
            ExpressionKind::Divide(left, right) => {
                Some(scaled(self.line(left)?, &(RBig::ONE / constant(right).filter(|divisor| !divisor.is_zero())?)))
            }
            ExpressionKind::Power(base, exponent) => Some(flat(constant(base)?.pow(*exponent as _))),
            ExpressionKind::Sum(parts) => parts.iter().try_fold(flat(RBig::ZERO), |sum, part| {
                self.line(part).map(|line| Line { slope: sum.slope + line.slope, offset: sum.offset + line.offset })
            }),
            ExpressionKind::Product(parts) => {
                parts.iter().try_fold(flat(RBig::ONE), |product, part| match self.line(part)? {
                    line if line.slope.is_zero() => Some(scaled(product, &line.offset)),
                    line => product.slope.is_zero().then(|| scaled(line, &product.offset)),
                })
            }
            _ => None,
        })
    }
}
