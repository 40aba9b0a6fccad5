//! The final check: a value for every variable, or a core.
//!
//! The assignment of the simplex nearly always extends to a solution. Each part of the constraints tries that first, and
//! goes to the [`Pool`] only if plain evaluation rejects it.

use rustc_hash::FxHashMap;

use super::constraint::{Constraint, Problem, Verdict, any_value, independent_parts};
use super::deduction::{Fact, Reading};
use super::linear::Rational;
use super::pool::Pool;
use super::samples::decide_by_samples;
use super::store::{Core, Store};
use crate::model::Datum;
use crate::plan::Optimisation;
use crate::plan::tuning::MOST_VARIABLES_REPAIRED;
use crate::syntax::predicate::{Domain, Value};

/// The values of the variables that are constrained, and not fixed.
pub type Witness = FxHashMap<u32, Datum>;

pub enum Failure {
    Clash(Core),
    /// Z3 gave up.
    Unknown,
}

/// Decides a conjunction from scratch.
pub fn decide_problem(problem: &Problem, pool: &mut Pool) -> Verdict {
    let (mut store, count) = (Store::new(pool), problem.values.len() as u32);
    store.make_room(&[count.saturating_sub(1)]);
    store.values[..count as usize].clone_from_slice(&problem.values);
    store.open_level();
    problem.constraints.iter().for_each(|constraint| store.add(constraint.clone()));
    match store.solve(pool, |_| true) {
        Ok(witness) => Verdict::Satisfiable((0..count).map(|variable| store.value(variable, &witness)).collect()),
        Err(Failure::Clash(core)) => Verdict::Unsatisfiable(core),
        Err(Failure::Unknown) => Verdict::Unknown,
    }
}

impl Store {
    pub fn value(&self, variable: u32, witness: &Witness) -> Datum {
        self.fixed(variable).or_else(|| witness.get(&variable)).cloned().unwrap_or_else(any_value)
    }

    /// Solves the constraints whose variables are all live.
    pub fn solve(&mut self, pool: &mut Pool, is_live: impl Fn(u32) -> bool) -> Result<Witness, Failure> {
        let has_shortcuts = pool.uses(Optimisation::ValueShortcuts);
        if has_shortcuts {
            self.check().map_err(Failure::Clash)?;
        }
        let is_open = |&position: &usize| {
            self.statuses[position].reading != Reading::True
                && self.constraints[position].variables.iter().all(|&variable| is_live(variable))
        };
        let open: Vec<usize> = (0..self.count()).filter(is_open).collect();
        let parts = match has_shortcuts {
            true => independent_parts(&self.constraints, open.iter().copied(), |own| self.fixed(own).is_some()),
            false => Vec::from_iter((!open.is_empty()).then_some(open)),
        };
        let (mut witness, mut is_unknown, mut delta) = (Witness::default(), false, None);
        for part in parts {
            match self.solve_part(&part, pool, &mut witness, &mut delta) {
                Err(Failure::Unknown) => is_unknown = true,
                outcome => outcome?,
            }
        }
        if is_unknown { Err(Failure::Unknown) } else { Ok(witness) }
    }

    /// The variables of the constraints that have no value, in order.
    pub(super) fn unknowns(&self, part: &[usize]) -> Vec<u32> {
        let mut unknowns: Vec<u32> = part.iter().flat_map(|&at| self.constraints[at].open(&self.values)).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns
    }

    /// The store must have been checked. `small_delta` keeps that of the simplex from one part to the next.
    pub(super) fn solve_part(
        &mut self,
        part: &[usize],
        pool: &mut Pool,
        witness: &mut Witness,
        small_delta: &mut Option<Rational>,
    ) -> Result<(), Failure> {
        let unknowns = self.unknowns(part);
        let is_table = |&position: &usize| self.constraints[position].as_table().is_some();
        if pool.uses(Optimisation::Simplex) && !part.iter().any(is_table) {
            for is_last in [false, true] {
                let small = || self.simplex.as_ref().map_or(Rational::ONE, |simplex| simplex.small_delta());
                let delta = if is_last { small_delta.get_or_insert_with(small).clone() } else { Rational::ONE };
                let has_delta = self.start_from_simplex(&unknowns, &delta);
                let is_solved =
                    self.extend(part) && self.confirm(part, if is_last || !has_delta { &unknowns } else { &[] });
                for &variable in &unknowns {
                    witness
                        .extend(self.values[variable as usize].take().filter(|_| is_solved).map(|own| (variable, own)));
                }
                if is_solved {
                    return Ok(());
                } else if !has_delta {
                    break;
                }
            }
        }
        let (problem, variables) = Problem::of(&self.constraints, part, &self.values);
        match pool.decide(&problem, self.retractable(part), decide_problem) {
            Verdict::Satisfiable(values) => witness.extend(variables.into_iter().zip(values)),
            Verdict::Unknown => return Err(Failure::Unknown),
            Verdict::Unsatisfiable(core) => {
                let core: Core = core.into_iter().map(|at| part[at]).collect();
                let causes =
                    core.iter().flat_map(|&at| self.causes_of(&self.constraints[at].variables, u32::MAX, false));
                let mut all = [self.explain(causes.collect()), core].concat();
                all.sort_unstable();
                all.dedup();
                return Err(Failure::Clash(all));
            }
        }
        Ok(())
    }

    /// Gives each number that is in the simplex its value there, and says whether any depends on δ.
    fn start_from_simplex(&mut self, unknowns: &[u32], delta: &Rational) -> bool {
        let mut has_delta = false;
        for &variable in unknowns {
            let is_number = matches!(self.domains[variable as usize], Some(Domain::Real | Domain::Integer));
            if let Some(value) = self.simplex.as_ref().and_then(|simplex| simplex.value(variable)).filter(|_| is_number)
            {
                has_delta |= !value.infinitesimal.is_zero();
                self.values[variable as usize] = Some(Datum::Value(Value::Number(value.at(delta).to_big())));
            }
        }
        has_delta
    }

    /// Gives the other variables values, and says whether each got one.
    fn extend(&mut self, part: &[usize]) -> bool {
        let lacks_value = |store: &Store, at: usize| store.constraints[at].open(&store.values).next().is_some();
        let (mut pending, mut facts): (Vec<usize>, _) = (part.iter().rev().copied().collect(), Vec::new());
        let mut unchosen = part.iter().copied();
        // Values flow through equations as far as they can. Then one more is chosen, and they flow on.
        loop {
            while let Some(position) = pending.pop() {
                if lacks_value(self, position) {
                    self.read(position, &mut facts);
                }
                for fact in facts.drain(..) {
                    let Fact::Value(variable, value) = fact else { continue };
                    self.values[variable as usize] = Some(Datum::Value(value));
                    pending.extend(self.uses_within(variable, part));
                }
            }
            let Some(position) = unchosen.clone().find(|&at| lacks_value(self, at)) else { return true };
            unchosen = part[part.partition_point(|&at| at < position)..].iter().copied();
            let Some(variable) = self.constraints[position].open(&self.values).next() else { return false };
            if !self.choose(variable, part) {
                return false;
            }
            pending.extend(self.uses_within(variable, part));
        }
    }

    /// Whether all constraints are met. One that is broken may be mended by moving one of the `movable` variables.
    fn confirm(&mut self, part: &[usize], movable: &[u32]) -> bool {
        part.iter().all(|&position| match self.constraints[position].is_met(&self.values) {
            Some(false) => self.repair(position, part, movable),
            is_met => is_met == Some(true),
        })
    }

    /// A part is in order.
    fn uses_within<'a>(&'a self, variable: u32, part: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        let uses = self.variables[variable as usize].uses.iter().map(|&position| position as usize);
        uses.filter(|position| part.binary_search(position).is_ok())
    }

    /// Gives the variable a value that meets the constraints in which it is the only unknown.
    fn choose(&mut self, variable: u32, part: &[usize]) -> bool {
        let is_alone = |constraint: &Constraint| constraint.open(&self.values).all(|other| other == variable);
        let own: Vec<usize> = self.uses_within(variable, part).filter(|&at| is_alone(&self.constraints[at])).collect();
        if own.is_empty() {
            self.values[variable as usize] = Some(any_value());
            return true;
        }
        decide_by_samples(&self.constraints, &own, &mut self.values) == Some(Ok(()))
    }

    fn repair(&mut self, broken: usize, part: &[usize], movable: &[u32]) -> bool {
        let mut own = self.constraints[broken].variables.clone();
        own.retain(|variable| movable.binary_search(variable).is_ok());
        own.sort_by_key(|&variable| self.variables[variable as usize].uses.len());
        own.into_iter().take(MOST_VARIABLES_REPAIRED).any(|variable| {
            let before = self.values[variable as usize].take();
            let is_moved = self.choose(variable, part);
            if !is_moved {
                self.values[variable as usize] = before;
            }
            is_moved
        })
    }
}
