//! How far one variable of a conjunction can move from where a solution has it.
//!
//! The solution lies in a polyhedron of solutions: each disjunction keeps to its case, and enough factors of each product
//! keep their values. The simplex finds the ends of that polyhedron.

use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Constraint, any_value};
use super::deduction::Reading;
use super::linear::Delta;
use super::pool::Pool;
use super::samples::note_constraint;
use super::store::Store;
use super::witness::{Failure, Witness};
use crate::limits::deep;
use crate::model::Datum;
use crate::plan::tuning::MOST_POSSIBILITIES;
use crate::syntax::predicate::{Comparison, Domain, Expression, ExpressionKind, FormulaKind, Predicate, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    pub value: RBig,
    pub strict: bool,
}

/// A value in one solution, and what the solutions around it show to be possible too.
#[derive(Clone, Debug)]
pub struct Sample {
    pub datum: Datum,
    /// For a number: solutions come this far down and up, or without end where there is no bound. A strict one is
    /// approached, and not reached.
    pub reach: Option<[Option<Bound>; 2]>,
    /// Infinitely many values are possible.
    pub is_infinite: bool,
    /// Something is not linear, so that the true ends may never be reached polyhedron by polyhedron.
    pub is_curved: bool,
}

/// A satisfiable conjunction, prepared for questions about its variables.
pub struct Conjunction {
    pub(super) store: Store,
    /// Room for the values of one solution.
    guide: Vec<Option<Datum>>,
    /// What each variable has been in the solutions so far.
    seen: FxHashMap<u32, Seen>,
}

impl Bound {
    /// Holds of the numbers that keep to the bound.
    pub fn predicate(&self, is_upper: bool) -> Predicate {
        let comparisons =
            if is_upper { [Comparison::AtMost, Comparison::Less] } else { [Comparison::AtLeast, Comparison::Greater] };
        Predicate::compared_with(comparisons[usize::from(self.strict)], self.value.clone())
    }

    /// Whether it admits more numbers than the other.
    pub fn is_wider(&self, other: &Bound, is_upper: bool) -> bool {
        if self.value == other.value { other.strict && !self.strict } else { (self.value > other.value) == is_upper }
    }
}

impl Sample {
    /// What the value alone shows.
    pub fn point(datum: Datum) -> Sample {
        let ends = match &datum {
            Datum::Value(Value::Number(number)) => Some([number.clone(), number.clone()]),
            Datum::Root(root) => Some(root.decimals()).map(|[below, above]| [above, below]),
            Datum::Value(_) => None,
        };
        let reach = ends.map(|ends| ends.map(|value| Some(Bound { value, strict: false })));
        Sample { is_curved: matches!(datum, Datum::Root(_)), datum, reach, is_infinite: false }
    }
}

/// Some values that are possible, in order, among them the least and the greatest so far.
#[derive(Default)]
pub struct Seen(Vec<Datum>);

impl Seen {
    pub fn note(&mut self, datum: &Datum) {
        if let Err(position) = self.0.binary_search(datum) {
            self.0.insert(position, datum.clone());
        }
        if self.0.len() > MOST_POSSIBILITIES + 1 {
            self.0.remove(1);
        }
    }

    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        self.0.iter().cloned().map(Sample::point)
    }
}

impl Conjunction {
    /// From the solutions that questions about other variables have found.
    pub fn earlier_samples(&self, variable: u32) -> Vec<Sample> {
        self.seen.get(&variable).into_iter().flat_map(Seen::samples).collect()
    }

    pub fn new(constraints: impl IntoIterator<Item = Constraint>, pool: &Pool) -> Conjunction {
        let mut store = Store::with_simplex(pool);
        constraints.into_iter().for_each(|constraint| store.add(constraint));
        let outcome = store.check();
        debug_assert!(outcome.is_ok(), "the conjunction has a solution");
        Conjunction { store, guide: Vec::new(), seen: FxHashMap::default() }
    }

    /// The value that propagation alone gives the variable.
    pub fn fixed(&self, variable: u32) -> Option<&Datum> {
        self.store.fixed(variable)
    }

    /// The number of open constraints that bear on the variable.
    pub fn linked_with(&mut self, variable: u32) -> usize {
        self.part_of(variable).len()
    }

    /// The open constraints that are linked with the variable, in order.
    pub(super) fn part_of(&mut self, variable: u32) -> Vec<usize> {
        let store = &mut self.store;
        store.make_room(&[variable]);
        let (mut pending, mut seen, mut part) =
            (vec![variable], FxHashSet::from_iter([variable]), FxHashSet::default());
        while let Some(variable) = pending.pop() {
            for position in store.variables[variable as usize].uses.iter().map(|&position| position as usize) {
                if store.statuses[position].reading != Reading::True && part.insert(position) {
                    pending.extend(store.constraints[position].open(&store.values).filter(|&other| seen.insert(other)));
                }
            }
        }
        let mut part: Vec<usize> = part.into_iter().collect();
        part.sort_unstable();
        part
    }

    /// A sample of the variable from a solution that also meets a constraint on it, if there is one.
    pub fn sample_with(&mut self, constraint: Constraint, pool: &mut Pool) -> Result<Sample, Failure> {
        let variable = constraint.variables[0];
        let witness = self.solve_with(constraint, pool)?;
        Ok(self.sample(variable, &|other| witness.get(&other).cloned()))
    }

    /// Values for all that is linked with the constraint's first variable.
    pub(super) fn solve_with(&mut self, constraint: Constraint, pool: &mut Pool) -> Result<Witness, Failure> {
        let (variable, mut witness) = (constraint.variables[0], Witness::default());
        let mut part = self.part_of(variable);
        part.push(self.store.count());
        self.store.open_level();
        self.store.add(constraint);
        let solved = self.store.check().map_err(Failure::Clash);
        let solved = solved.and_then(|()| self.store.solve_part(&part, pool, &mut witness, &mut None));
        let fixed = part.iter().flat_map(|&position| &self.store.constraints[position].variables);
        witness.extend(fixed.filter_map(|&other| Some((other, self.store.fixed(other)?.clone()))));
        self.store.backtrack(0);
        for (&other, datum) in witness.iter().filter(|_| solved.is_ok()) {
            self.seen.entry(other).or_default().note(datum);
        }
        solved.map(|()| witness)
    }

    /// `solution` gives the values of the variables in some solution.
    pub fn sample(&mut self, variable: u32, solution: &dyn Fn(u32) -> Option<Datum>) -> Sample {
        let datum = self.fixed(variable).cloned().or_else(|| solution(variable));
        let point = Sample::point(datum.unwrap_or_else(any_value));
        if self.fixed(variable).is_some() {
            return point;
        }
        let part = self.part_of(variable);
        let mut guide = std::mem::take(&mut self.guide);
        guide.resize(self.store.values.len(), None);
        for &other in part.iter().flat_map(|&position| &self.store.constraints[position].variables) {
            guide[other as usize] = self.fixed(other).cloned().or_else(|| solution(other));
        }
        guide[variable as usize] = Some(point.datum.clone());
        if point.reach.is_none() {
            let is_infinite = self.is_arbitrary(variable, &part, &mut guide);
            self.guide = guide;
            return Sample { is_infinite, ..point };
        }
        self.store.open_level();
        self.store.guide = Some(guide);
        let sample = self.within_polyhedron(variable, &part, point.clone());
        self.guide = self.store.guide.take().unwrap_or_default();
        self.store.backtrack(0);
        sample.unwrap_or(Sample { is_curved: true, ..point })
    }

    /// Whether a string or a symbol could be any other that the constraints do not mention.
    fn is_arbitrary(&self, variable: u32, part: &[usize], values: &mut [Option<Datum>]) -> bool {
        let Some(Datum::Value(own @ (Value::String(_) | Value::Symbol(_)))) = values[variable as usize].take() else {
            return false;
        };
        let mut landmarks = FxHashMap::default();
        let mut uses =
            part.iter().map(|&at| &self.store.constraints[at]).filter(|own| own.variables.contains(&variable));
        uses.all(|constraint| note_constraint(constraint, values, &mut landmarks).is_some())
            && landmarks.get(&variable).is_none_or(|marks| marks.datatypes.is_empty() && !marks.values.contains(&own))
    }

    /// Fixes the variable at its value in the solution.
    fn hold(&mut self, variable: u32) -> Option<()> {
        let Some(Datum::Value(value)) = self.store.guide.as_ref()?[variable as usize].clone() else { return None };
        self.store.fix(variable, value, None).ok()?;
        self.store.check().ok()
    }

    /// Whether the constraint only says which polynomial some other variable is, and nothing else speaks of that one.
    fn only_defines(&self, position: usize, wanted: u32) -> bool {
        let Some((predicate, variables)) = self.store.constraints[position].as_predicate() else { return false };
        let FormulaKind::Compare(Comparison::Equal, left, right) = &*predicate.body else { return false };
        let ExpressionKind::Variable(number) = **left else { return false };
        let defined =
            variables.into_iter().nth(number as usize).filter(|&own| own != wanted && self.fixed(own).is_none());
        predicate.domain == Domain::Real
            && defined.is_some_and(|own| self.store.variables[own as usize].uses.len() == 1)
            && is_polynomial_without(right, number)
    }

    fn within_polyhedron(&mut self, variable: u32, part: &[usize], mut sample: Sample) -> Option<Sample> {
        part.iter().for_each(|&position| self.store.wake(position as u32));
        self.store.check().ok()?;
        for &position in part {
            while self.store.statuses[position].reading == Reading::Partial && !self.only_defines(position, variable) {
                let constraint = &self.store.constraints[position];
                sample.is_curved |= constraint.as_table().is_none();
                // Holding a variable that is in few constraints takes least from the polyhedron.
                let cost = |&other: &u32| (other == variable, self.store.variables[other as usize].uses.len());
                let Some(held) = constraint.open(&self.store.values).min_by_key(cost) else { break };
                self.hold(held)?;
            }
        }
        let mut whole = self.store.unknowns(part);
        whole.retain(|&other| self.store.domains[other as usize] == Some(Domain::Integer));
        // A ray of the relaxed polyhedron has whole points without end. Its corners count only if they are whole.
        let mut ends = [self.end(variable, false, &whole)?, self.end(variable, true, &whole)?];
        if ends.iter().any(Result::is_err) {
            whole
                .iter()
                .try_for_each(|&other| if self.fixed(other).is_some() { Some(()) } else { self.hold(other) })?;
            for is_upper in [false, true] {
                let end = &mut ends[usize::from(is_upper)];
                *end = if end.is_ok() { end.clone() } else { self.end(variable, is_upper, &[])? };
            }
        }
        let reach = [ends[0].clone().ok()?, ends[1].clone().ok()?];
        sample.is_infinite = reach.iter().any(Option::is_none) || whole.is_empty() && reach[0] != reach[1];
        if !sample.is_infinite && reach[0] != reach[1] && !whole.contains(&variable) {
            sample.is_infinite = self.moves_without(variable, &whole) == Some(true);
        }
        Some(Sample { reach: Some(reach), ..sample })
    }

    /// Whether the variable can still move once the others are held.
    fn moves_without(&mut self, variable: u32, others: &[u32]) -> Option<bool> {
        others.iter().try_for_each(|&other| if self.fixed(other).is_some() { Some(()) } else { self.hold(other) })?;
        Some(self.end(variable, false, &[])? != self.end(variable, true, &[])?)
    }

    /// The error says that the end is at a corner where one of the variables that should be whole is not.
    fn end(&mut self, variable: u32, is_upper: bool, whole: &[u32]) -> Option<Result<Option<Bound>, ()>> {
        if let Some(datum) = self.fixed(variable) {
            return Some(Ok(Sample::point(datum.clone()).reach?[0].clone()));
        }
        let simplex = self.store.simplex.as_mut()?;
        let Some(end) = simplex.optimise(variable, is_upper, &self.store.stop)? else { return Some(Ok(None)) };
        let is_whole = |value: &Delta| value.real.is_whole() && value.infinitesimal.is_zero();
        let is_reached = whole.iter().all(|&other| simplex.value(other).is_none_or(is_whole));
        Some(if is_reached {
            Ok(Some(Bound { value: end.real.to_big(), strict: !end.infinitesimal.is_zero() }))
        } else {
            Err(())
        })
    }
}

fn is_polynomial_without(expression: &Expression, variable: u32) -> bool {
    let is_so = |part: &Expression| deep(|| is_polynomial_without(part, variable));
    match &**expression {
        ExpressionKind::Variable(own) => *own != variable,
        ExpressionKind::Constant(value) => value.domain() == Domain::Real,
        ExpressionKind::Sum(parts) | ExpressionKind::Product(parts) => parts.iter().all(is_so),
        ExpressionKind::Negate(inner) | ExpressionKind::Power(inner, _) => is_so(inner),
        _ => false,
    }
}
