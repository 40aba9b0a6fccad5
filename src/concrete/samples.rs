//! Decides constraints that compare each variable only with constants, by trying one value from each stretch between them.

use std::sync::Arc;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::constraint::Constraint;
use super::domains::unused_symbol;
use super::linear::Relation;
use super::sums::{Arguments, Gap};
use crate::limits::deep;
use crate::model::Datum;
use crate::plan::tuning::SPARE_SAMPLES;
use crate::syntax::datatypes::{Restriction, cells};
use crate::syntax::predicate::{Domain, Expression, Formula, FormulaKind, Predicate, Value};

/// What the constraints can tell apart about one variable.
#[derive(Default)]
pub struct Landmarks {
    pub values: Vec<Value>,
    pub domains: Vec<Domain>,
    pub datatypes: Vec<Arc<Restriction>>,
}

struct Search<'a> {
    constraints: &'a [Constraint],
    /// Each variable with its samples, and the constraints in which it is one of several.
    variables: Vec<(u32, Vec<Datum>, Vec<usize>)>,
    tries: usize,
}

/// Gives values to the variables of the constraints at `part`, or finds a core. None if this method does not apply.
pub fn decide_by_samples(
    constraints: &[Constraint],
    part: &[usize],
    values: &mut [Option<Datum>],
) -> Option<Result<(), Vec<usize>>> {
    let mut landmarks: FxHashMap<u32, Landmarks> = FxHashMap::default();
    let mut uses: Vec<(u32, usize)> = Vec::new();
    for &position in part {
        note_constraint(&constraints[position], values, &mut landmarks)?;
        uses.extend(
            constraints[position]
                .variables
                .iter()
                .filter(|&&variable| values[variable as usize].is_none())
                .map(|&variable| (variable, position)),
        );
    }
    uses.sort_unstable();
    uses.dedup();
    let mut search = Search { constraints, variables: Vec::new(), tries: SPARE_SAMPLES };
    for uses in uses.chunk_by(|one, other| one.0 == other.0) {
        let variable = uses[0].0;
        let mut samples = landmarks.remove(&variable).unwrap_or_default().samples();
        let (mut core, mut shared) = (Vec::new(), Vec::new());
        for &(_, position) in uses {
            let before = samples.len();
            let mut is_open = false;
            samples.retain(|sample| {
                values[variable as usize] = Some(sample.clone());
                let is_met = constraints[position].is_met(values);
                is_open |= is_met.is_none();
                is_met != Some(false)
            });
            values[variable as usize] = None;
            core.extend((samples.len() < before).then_some(position));
            shared.extend(is_open.then_some(position));
            if samples.is_empty() {
                return Some(Err(core));
            }
        }
        search.tries += 4 * samples.len();
        search.variables.push((variable, samples, shared));
    }
    let found = search.assign(0, values);
    if found != Some(true) {
        search.variables.iter().for_each(|(variable, ..)| values[*variable as usize] = None);
    }
    (!search.variables.is_empty()).then_some(if found? { Ok(()) } else { Err(part.to_vec()) })
}

impl Search<'_> {
    fn assign(&mut self, depth: usize, values: &mut [Option<Datum>]) -> Option<bool> {
        let Some(&(variable, ref samples, _)) = self.variables.get(depth) else { return Some(true) };
        for index in 0..samples.len() {
            self.tries = self.tries.checked_sub(1)?;
            let (_, samples, shared) = &self.variables[depth];
            values[variable as usize] = Some(samples[index].clone());
            if shared.iter().all(|&position| self.constraints[position].is_met(values) != Some(false))
                && deep(|| self.assign(depth + 1, values))?
            {
                return Some(true);
            }
        }
        values[variable as usize] = None;
        Some(false)
    }
}

/// None if the constraint does more than compare with constants.
pub fn note_constraint(
    constraint: &Constraint,
    values: &[Option<Datum>],
    landmarks: &mut FxHashMap<u32, Landmarks>,
) -> Option<()> {
    if let Some(pair) = constraint.differing() {
        let (known, unknown) = split(&pair, values)?;
        let (avoided, own) = (*known.first()?, landmarks.entry(unknown?).or_default());
        own.values.push(avoided.clone());
        own.domains.push(Domain::Real);
        return Some(());
    }
    let mut is_plain = true;
    let only_predicates = constraint.for_each_predicate(|predicate, variables| {
        is_plain &= note_landmarks(predicate, &variables, values, landmarks).is_some()
    });
    (only_predicates && is_plain).then_some(())
}

/// None if the predicate does more than compare one variable with constants, or look its arguments up in a table.
fn note_landmarks(
    predicate: &Predicate,
    variables: &[u32],
    values: &[Option<Datum>],
    landmarks: &mut FxHashMap<u32, Landmarks>,
) -> Option<()> {
    let (known, unknown) = split(variables, values)?;
    if let FormulaKind::Rows(rows) = &*predicate.body {
        for (column, &variable) in variables.iter().enumerate().filter(|&(_, &own)| values[own as usize].is_none()) {
            landmarks.entry(variable).or_default().values.extend(rows.iter().map(|row| row[column].clone()));
        }
        return Some(());
    }
    if !known.iter().all(|value| predicate.domain.contains(value)) {
        return Some(());
    }
    let own = landmarks.entry(unknown?).or_default();
    own.domains.push(predicate.domain);
    if let FormulaKind::Datatype(restriction) = &*predicate.body {
        own.datatypes.push(restriction.clone());
        return Some(());
    }
    let mut arguments = Arguments { variables, values, guide: None, guards: Vec::new() };
    note_crossings(&predicate.body, &mut arguments, &mut own.values)
}

/// The values that are known, and the variable that stands in all other places, if there is just one. None if one of
/// the values is irrational.
fn split<'a>(variables: &[u32], values: &'a [Option<Datum>]) -> Option<(Vec<&'a Value>, Option<u32>)> {
    let known = variables.iter().flat_map(|&variable| &values[variable as usize]);
    let known = known.map(|datum| if let Datum::Value(value) = datum { Some(value) } else { None });
    let mut open = variables.iter().copied().filter(|&variable| values[variable as usize].is_none());
    Some((known.collect::<Option<_>>()?, open.next().filter(|&first| open.all(|other| other == first))))
}

fn note_crossings(formula: &Formula, arguments: &mut Arguments, found: &mut Vec<Value>) -> Option<()> {
    match &**formula {
        FormulaKind::Compare(_, left, right) => crossing(left, right, arguments).map(|value| found.extend(value)),
        FormulaKind::Not(inner) => deep(|| note_crossings(inner, arguments, found)),
        FormulaKind::And(parts) | FormulaKind::Or(parts) => {
            parts.iter().try_for_each(|part| deep(|| note_crossings(part, arguments, found)))
        }
        _ => None,
    }
}

/// The one value of the unknown at which the order of the two sides can change, if any. None if there may be more.
fn crossing(left: &Expression, right: &Expression, arguments: &mut Arguments) -> Option<Option<Value>> {
    if let (Some(left), Some(right)) = (arguments.operand(left), arguments.operand(right)) {
        return Some(left.ok().xor(right.ok()).cloned());
    }
    match arguments.sum(left).and_then(|left| Ok(left.minus(arguments.sum(right)?))) {
        Ok(difference) => Some(
            (difference.compared(Relation::Equal).ok())
                .and_then(|atom| Some(Value::Number(atom.bounds[0].as_ref()?.real.to_big()))),
        ),
        Err(gap) => (gap == Gap::Undefined).then_some(None),
    }
}

impl Landmarks {
    /// One value from each class that the landmarks and the domains tell apart, simple ones first.
    pub fn samples(mut self) -> Vec<Datum> {
        self.values.sort_unstable();
        self.values.dedup();
        // A symbol stands for the values of all domains that are not in use. If symbols are in use, none can be left out.
        let uses = |domain| {
            self.domains.contains(&domain) || domain != Domain::Integer && self.domains.contains(&Domain::Symbol)
        };
        let numbers: Vec<&RBig> = self
            .values
            .iter()
            .filter_map(|value| if let Value::Number(number) = value { Some(number) } else { None })
            .collect();
        let mut samples: Vec<Value> = Vec::new();
        if uses(Domain::Real) || uses(Domain::Integer) {
            for gap in 0..=numbers.len() {
                let (low, high) = (gap.checked_sub(1).map(|below| numbers[below]), numbers.get(gap).copied());
                let whole = whole_between(low, high);
                let non_integer = (whole.is_none() || uses(Domain::Integer)).then(|| non_integer_between(low, high));
                samples.extend(whole.into_iter().chain(non_integer).map(Value::Number));
            }
        }
        samples.extend(self.values.iter().cloned());
        samples
            .sort_by_key(|sample| matches!(sample, Value::Number(number) if !number.is_int() || *number < RBig::ZERO));
        if uses(Domain::String) {
            samples.extend(
                (0..).map(|length| Value::String("x".repeat(length).into())).find(|text| !self.values.contains(text)),
            );
        }
        samples.extend([false, true].map(Value::Boolean).into_iter().filter(|_| uses(Domain::Boolean)));
        let cells = cells(self.datatypes.iter().map(Arc::as_ref), &self.values, 1);
        samples.extend(cells.into_iter().flat_map(|cell| cell.members));
        samples.push(unused_symbol(0, |symbol| self.values.contains(symbol)));
        samples.into_iter().map(Datum::Value).collect()
    }
}

/// The whole number strictly between the two that is nearest to 0.
fn whole_between(low: Option<&RBig>, high: Option<&RBig>) -> Option<RBig> {
    let nearest = match (low, high) {
        (Some(low), _) if *low >= RBig::ZERO => RBig::from(low.floor() + 1),
        (_, Some(high)) if *high <= RBig::ZERO => RBig::from(high.ceil() - 1),
        _ => RBig::ZERO,
    };
    (low.is_none_or(|low| *low < nearest) && high.is_none_or(|high| nearest < *high)).then_some(nearest)
}

/// A number strictly between the two that is not whole.
fn non_integer_between(low: Option<&RBig>, high: Option<&RBig>) -> RBig {
    let low = low.cloned().unwrap_or_else(|| high.map_or(RBig::ZERO, |high| high - RBig::ONE));
    let next_whole = RBig::from(low.floor() + 1);
    (&low + high.map_or(&next_whole, |high| high.min(&next_whole))) / RBig::from(2)
}
