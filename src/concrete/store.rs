//! The constraints of one branch of a search, and what follows from them, with reasons.
//!
//! An equation or a table that leaves a variable one value fixes it, and that value flows on. What is linear under the
//! fixed values goes to the simplex method. Both only find clashes sooner: a solution is always checked against the
//! constraints themselves.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::constraint::Constraint;
use super::deduction::{Deduction, Fact, Reading, is_within};
use super::linear::{Atom, Delta, Relation, Simplex, Sum};
use super::pool::Pool;
use super::tables::Indexes;
use crate::limits::Stop;
use crate::model::Datum;
use crate::plan::{Optimisation, Tuning};
use crate::syntax::predicate::{Comparison, Domain, FormulaKind, Value};

/// The positions of constraints that cannot all hold. Above level 0 it leaves out what level 0 has settled.
pub type Core = Vec<usize>;

/// Something was deduced from a constraint, and from what was known of its variables at the time.
#[derive(Clone, Copy, Debug)]
pub struct Cause {
    position: u32,
    time: u32,
    uses_domains: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Status {
    /// `True` once it needs no further look. Otherwise the simplex has the facts of this reading.
    pub reading: Reading,
    /// How many of its arguments have no value.
    unknowns: u32,
    is_queued: [bool; 2],
}

#[derive(Clone, Default)]
pub(super) struct Variable {
    pub uses: SmallVec<[u32; 4]>,
    value_cause: Option<Cause>,
    /// Of its first domain, and of the integers if that was the reals.
    domain_causes: SmallVec<[Cause; 2]>,
}

#[derive(Clone)]
enum Undo {
    Value(u32),
    Domain(u32, Option<Domain>),
    Reading(u32, Reading),
}

/// Where a level starts.
#[derive(Clone)]
struct Mark {
    constraints: usize,
    trail: usize,
    simplex: usize,
    clock: u32,
    queues: [VecDeque<u32>; 2],
}

/// The queue of constraints that may fix a value, and that of those which wait until all values have flowed.
const FIXING: usize = 0;
const LINEAR: usize = 1;

#[derive(Clone, Default)]
pub struct Store {
    pub(super) constraints: Vec<Constraint>,
    pub(super) statuses: Vec<Status>,
    pub(super) variables: Vec<Variable>,
    pub(super) values: Vec<Option<Datum>>,
    pub(super) domains: Vec<Option<Domain>>,
    /// None if it is switched off, or has been given up.
    pub(super) simplex: Option<Simplex<Cause>>,
    pub(super) indexes: Indexes,
    /// See [`Deduction::guide`].
    pub(super) guide: Option<Vec<Option<Datum>>>,
    pub(super) stop: Stop,
    /// The variables that have got values since this was last emptied.
    pub newly_fixed: Vec<u32>,
    tuning: &'static Tuning,
    queues: [VecDeque<u32>; 2],
    facts: Vec<Fact>,
    trail: Vec<Undo>,
    marks: Vec<Mark>,
    clock: u32,
}

/// The atom that gives the variable the value, if that is a number.
pub(super) fn equation(variable: u32, value: &Value) -> Option<Atom> {
    let Value::Number(number) = value else { return None };
    Sum::variable(variable).minus(Sum::constant(number.into())).compared(Relation::Equal).ok()
}

impl Store {
    pub fn new(pool: &Pool) -> Store {
        let simplex = pool.uses(Optimisation::Simplex).then(Simplex::default);
        Store { stop: pool.stop.clone(), tuning: pool.tuning, simplex, ..Store::default() }
    }

    pub(super) fn with_simplex(pool: &Pool) -> Store {
        Store { simplex: Some(Simplex::default()), ..Store::new(pool) }
    }

    /// The number of constraints.
    pub fn count(&self) -> usize {
        self.constraints.len()
    }

    pub fn level(&self) -> usize {
        self.marks.len()
    }

    /// How many constraints were added above level 0.
    pub(super) fn retractable(&self, part: &[usize]) -> usize {
        self.marks.first().map_or(0, |mark| part.iter().filter(|&&position| position >= mark.constraints).count())
    }

    /// Whether [`Store::check`] decides the constraint, as far as numbers need not be whole.
    pub fn is_checked(&self, position: usize) -> bool {
        self.statuses[position].reading <= Reading::Exact && self.simplex.is_some()
    }

    /// The value that the constraints have been found to force.
    pub fn fixed(&self, variable: u32) -> Option<&Datum> {
        self.values.get(variable as usize)?.as_ref()
    }

    pub fn make_room(&mut self, variables: &[u32]) {
        let count = variables.iter().max().map_or(0, |&last| last as usize + 1);
        if count > self.variables.len() {
            self.variables.resize(count, Variable::default());
            self.values.resize(count, None);
            self.domains.resize(count, None);
        }
    }

    pub fn add(&mut self, constraint: Constraint) {
        let position = self.constraints.len() as u32;
        self.make_room(&constraint.variables);
        constraint.variables.iter().for_each(|&variable| self.variables[variable as usize].uses.push(position));
        let unknowns = constraint.open(&self.values).count() as u32;
        self.statuses.push(Status { reading: Reading::Partial, unknowns, is_queued: [false; 2] });
        self.constraints.push(constraint);
        self.wake(position);
    }

    pub fn open_level(&mut self) {
        let (constraints, trail, clock) = (self.constraints.len(), self.trail.len(), self.clock);
        let simplex = self.simplex.as_ref().map_or(0, Simplex::mark);
        self.marks.push(Mark { constraints, trail, simplex, clock, queues: self.queues.clone() });
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(mark) = self.marks.drain(level.min(self.marks.len())..).next() else { return };
        for undo in self.trail.drain(mark.trail..).rev() {
            match undo {
                Undo::Value(variable) => {
                    let own = &mut self.variables[variable as usize];
                    (self.values[variable as usize], own.value_cause) = (None, None);
                    own.uses.iter().for_each(|&position| self.statuses[position as usize].unknowns += 1);
                }
                Undo::Domain(variable, before) => {
                    self.domains[variable as usize] = before;
                    self.variables[variable as usize].domain_causes.pop();
                }
                Undo::Reading(position, before) => self.statuses[position as usize].reading = before,
            }
        }
        for (kind, queue) in mark.queues.into_iter().enumerate() {
            self.queues[kind].drain(..).for_each(|position| self.statuses[position as usize].is_queued[kind] = false);
            queue.into_iter().for_each(|position| self.enqueue(position, kind));
        }
        for constraint in self.constraints.drain(mark.constraints..) {
            constraint.variables.iter().for_each(|&variable| _ = self.variables[variable as usize].uses.pop());
        }
        self.statuses.truncate(mark.constraints);
        self.simplex.iter_mut().for_each(|simplex| simplex.restore(mark.simplex));
        self.newly_fixed.clear();
        self.clock = mark.clock;
    }

    fn enqueue(&mut self, position: u32, kind: usize) {
        if !std::mem::replace(&mut self.statuses[position as usize].is_queued[kind], true) {
            self.queues[kind].push_back(position);
        }
    }

    /// Has the constraint read again, if that can bring anything new.
    pub(super) fn wake(&mut self, position: u32) {
        let Status { reading, unknowns, .. } = self.statuses[position as usize];
        let constraint = &self.constraints[position as usize];
        let may_fix = match constraint.as_predicate().map(|(predicate, _)| &*predicate.body) {
            Some(FormulaKind::Compare(comparison, ..)) => *comparison == Comparison::Equal && unknowns == 1,
            Some(FormulaKind::Rows(rows)) => rows.len() == 1 || (unknowns as usize) < constraint.variables.len(),
            _ => unknowns == 1,
        };
        match reading {
            Reading::True => {}
            _ if may_fix || unknowns == 0 => self.enqueue(position, FIXING),
            Reading::Exact => {}
            _ => self.enqueue(position, LINEAR),
        }
    }

    /// Lets fixed values flow, in linear time.
    pub fn propagate(&mut self) -> Result<(), Core> {
        while let Some(position) = self.queues[FIXING].pop_front() {
            self.examine(position, FIXING)?;
        }
        Ok(())
    }

    /// Also decides what is linear.
    pub fn check(&mut self) -> Result<(), Core> {
        self.propagate()?;
        while let Some(position) = self.queues[LINEAR].pop_front() {
            self.examine(position, LINEAR)?;
            self.propagate()?;
        }
        match self.simplex.as_mut().and_then(|simplex| simplex.check(self.tuning, &self.stop)) {
            Some(outcome) => outcome.map_err(|causes| self.explain(causes)),
            None => {
                self.simplex = None;
                Ok(())
            }
        }
    }

    /// Reads a constraint under what is known, into `facts`. Also says whether that rests on known domains.
    pub(super) fn read(&self, position: usize, facts: &mut Vec<Fact>) -> (Reading, bool) {
        let Store { values, domains, indexes, guide, constraints, .. } = self;
        let mut deduction = Deduction { values, domains, indexes, guide: guide.as_deref(), facts, uses_domains: false };
        (deduction.read(&constraints[position]), deduction.uses_domains)
    }

    fn examine(&mut self, position: u32, queue: usize) -> Result<(), Core> {
        let status = &mut self.statuses[position as usize];
        status.is_queued[queue] = false;
        if status.reading == Reading::True {
            return Ok(());
        }
        let (before, mut facts) = (status.reading, std::mem::take(&mut self.facts));
        let (reading, uses_domains) = self.read(position as usize, &mut facts);
        let fixes = facts.iter().any(|fact| matches!(fact, Fact::Value(..)));
        let is_put_off = queue == FIXING && facts.iter().any(|fact| matches!(fact, Fact::Linear(_)));
        if reading == Reading::False {
            let cause = self.cause(position, uses_domains);
            return Err(self.explain(vec![cause]));
        }
        for fact in facts.drain(..) {
            let cause = self.cause(position, uses_domains);
            match fact {
                Fact::Value(variable, value) => self.fix(variable, value, Some(cause)),
                Fact::Domain(variable, domain) => self.confine(variable, domain, cause),
                Fact::Linear(atom) if !fixes && !is_put_off => self.bound(atom, cause),
                Fact::Linear(_) => Ok(()),
            }
            .map_err(|causes| self.explain(causes))?;
        }
        self.facts = facts;
        match reading {
            // A value that it has fixed wakes it again.
            _ if fixes => {}
            _ if is_put_off => self.enqueue(position, LINEAR),
            // A domain lasts only as long as the constraint that gave it, so this one must still be checked.
            Reading::True if uses_domains => self.set_reading(position, before, Reading::Exact),
            _ => self.set_reading(position, before, reading),
        }
        Ok(())
    }

    fn log(&mut self, undo: Undo) {
        self.trail.extend((!self.marks.is_empty()).then_some(undo));
    }

    fn set_reading(&mut self, position: u32, before: Reading, reading: Reading) {
        if reading < before {
            self.statuses[position as usize].reading = reading;
            self.log(Undo::Reading(position, before));
        }
    }

    fn cause(&mut self, position: u32, uses_domains: bool) -> Cause {
        self.clock += 1;
        Cause { position, time: self.clock, uses_domains }
    }

    /// Without a cause, the value is given.
    pub(super) fn fix(&mut self, variable: u32, value: Value, cause: Option<Cause>) -> Result<(), Vec<Cause>> {
        let (index, clash) = (variable as usize, |other: Option<Cause>| Err(cause.into_iter().chain(other).collect()));
        match (&self.values[index], self.domains[index]) {
            (Some(Datum::Value(known)), _) if *known == value => return Ok(()),
            (Some(_), _) => return clash(self.variables[index].value_cause),
            (_, Some(domain)) if !domain.contains(&value) => {
                return clash(self.variables[index].domain_causes.last().copied());
            }
            _ => {}
        }
        if let Some(simplex) = self.simplex.as_mut().filter(|simplex| simplex.value(variable).is_some())
            && let Some(atom) = equation(variable, &value)
        {
            let given = Cause { position: u32::MAX, time: 0, uses_domains: false };
            simplex.assert(&atom, cause.unwrap_or(given), self.marks.is_empty())?;
        }
        (self.values[index], self.variables[index].value_cause) = (Some(Datum::Value(value)), cause);
        self.log(Undo::Value(variable));
        self.newly_fixed.push(variable);
        for at in 0..self.variables[index].uses.len() {
            let position = self.variables[index].uses[at];
            self.statuses[position as usize].unknowns -= 1;
            self.wake(position);
        }
        Ok(())
    }

    fn confine(&mut self, variable: u32, domain: Domain, cause: Cause) -> Result<(), Vec<Cause>> {
        let index = variable as usize;
        let (before, causes) = (self.domains[index], &mut self.variables[index].domain_causes);
        match before.and_then(|known| is_within(known, domain)) {
            Some(true) => return Ok(()),
            Some(false) => return Err(vec![cause, causes[0]]),
            None => causes.push(cause),
        }
        self.domains[index] = Some(domain);
        self.log(Undo::Domain(variable, before));
        for at in 0..self.variables[index].uses.len() {
            let position = self.variables[index].uses[at];
            // An inequality over whole numbers can be rounded, and a denied predicate may have become linear.
            if domain == Domain::Integer || self.constraints[position as usize].as_predicate().is_none() {
                self.enqueue(position, LINEAR);
            }
        }
        Ok(())
    }

    /// Rounds the bounds of an atom over whole numbers, and says whether it did.
    pub(super) fn round(&self, atom: &mut Atom) -> bool {
        let is_whole = atom.terms.iter().all(|(variable, coefficient)| {
            self.domains[*variable as usize] == Some(Domain::Integer) && coefficient.is_whole()
        });
        if is_whole {
            atom.round();
        }
        is_whole
    }

    fn bound(&mut self, mut atom: Atom, mut cause: Cause) -> Result<(), Vec<Cause>> {
        cause.uses_domains |= self.round(&mut atom);
        let for_good = self.marks.is_empty();
        self.simplex.as_mut().map_or(Ok(()), |simplex| simplex.assert(&atom, cause, for_good))
    }

    /// The causes of what was known about the variables before the time.
    pub(super) fn causes_of(&self, variables: &[u32], time: u32, with_domains: bool) -> impl Iterator<Item = Cause> {
        variables.iter().filter_map(move |&variable| {
            let Variable { value_cause, domain_causes, .. } = self.variables.get(variable as usize)?;
            let domains = domain_causes.iter().rev().filter(|_| with_domains);
            value_cause.iter().chain(domains).find(|cause| cause.time < time).copied()
        })
    }

    /// The constraints behind the causes.
    pub(super) fn explain(&self, mut pending: Vec<Cause>) -> Core {
        let settled = self.marks.first().map_or(0, |mark| mark.clock);
        let (mut core, mut traced) = (Core::new(), FxHashSet::default());
        while let Some(cause) = pending.pop() {
            if cause.time > settled && traced.insert(cause.time) {
                core.push(cause.position as usize);
                let variables = &self.constraints[cause.position as usize].variables;
                pending.extend(self.causes_of(variables, cause.time, cause.uses_domains));
            }
        }
        core.sort_unstable();
        core.dedup();
        core
    }

    /// The value of the terms in the assignment of the simplex.
    pub(super) fn assigned(&self, atom: &Atom) -> Option<Delta> {
        let (simplex, mut sum) = (self.simplex.as_ref()?, Delta::ZERO);
        for (variable, coefficient) in &atom.terms {
            sum.add_multiple(coefficient, simplex.value(*variable)?);
        }
        Some(sum)
    }
}
