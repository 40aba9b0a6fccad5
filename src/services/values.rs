//! What is entailed about each individual's values. A model only suggests; what is shown holds in all of them.

use std::sync::Arc;

use super::answers::{Answer, Unknown, ValueRow, ValueTable};
use super::reasoner::Reasoner;
use super::settings::Optimisation;
use super::tester::Tester;
use crate::concrete::{Bound, Extent, Extents, Pool, exactly, independent_parts};
use crate::kb::condition::Condition;
use crate::kb::{Anchor, Kb, RoleId, Shape, Term};
use crate::syntax::ast::Sort;
use crate::syntax::predicate::{Domain, Predicate};
use crate::tableau::{FoundValue, FoundValues};

/// A bound that has moved this often, from model to model, is given up.
const MOST_WIDENINGS: usize = 200;

/// Questions about one individual's values of one role.
struct Probe<'a> {
    kb: &'a Kb,
    tester: &'a mut Tester,
    pool: &'a mut Pool,
    anchor: Anchor,
    role: RoleId,
}

impl Reasoner {
    pub fn values(&mut self) -> ValueTable {
        let mut table = ValueTable::default();
        let failure = self.find_values(&mut table.rows).err();
        table.unknown = failure.or(self.basis.settings.stop.reason().map(Unknown::Stopped));
        table
    }

    fn find_values(&mut self, rows: &mut Vec<ValueRow>) -> Answer<()> {
        let basis = self.basis.clone();
        let kb = &*basis.kb;
        let roles =
            self.roles().iter().map(|&name| RoleId::named(name)).filter(|&role| kb.sort_of(role) != Sort::Object);
        let questions: Vec<Term> = roles.map(|role| !having(kb, role, Some(Predicate::any(Domain::Real)))).collect();
        let is_exact = !self.scope().features.is_approximate() && !self.scope().features.compares_value_edges;
        let mut pool =
            Pool::new(basis.settings.stop.clone(), basis.settings.optimisations.has(Optimisation::ValueShortcuts));
        let tester = self.tester(questions, &[], true);
        if !tester.satisfiable(&[], &[], &|| None)? {
            return Ok(());
        }
        let found = tester.prover().values();
        let (certain, is_chosen) = (Extents::new(found.variable_count, &found.certain), depends_on_choices(&found));
        for value in &found.values {
            let Anchor::Individual(individual) = value.anchor else { continue };
            let is_settled = value.is_certain
                && (is_exact && !is_chosen[value.variable as usize] || certain.fixed(value.variable).is_some());
            let settled = value.is_certain.then(|| certain.of(value.variable, &value.datum, &mut pool));
            for (role, name) in kb.roles.at_or_above(value.role).filter_map(|role| Some((role, role.name()?))) {
                let extent = match is_settled {
                    true => settled.clone(),
                    false => Probe { kb, tester, pool: &mut pool, anchor: value.anchor, role }
                        .extent(value, settled.clone())?,
                };
                rows.extend(extent.filter(|_| !individual.is_fresh()).map(|extent| ValueRow {
                    individual,
                    role: name,
                    extent,
                }));
            }
        }
        self.add_implied_values(rows)
    }
}

/// For each variable, whether a constraint that is connected with it holds only in this model.
fn depends_on_choices(found: &FoundValues) -> Vec<bool> {
    let mut is_chosen = vec![false; found.variable_count];
    let all: Vec<usize> = (0..found.constraints.len()).collect();
    for part in independent_parts(found.variable_count, &found.constraints, &all, |_| false) {
        let has_choice = part.iter().any(|&position| !found.is_certain[position]);
        part.iter()
            .flat_map(|&position| &found.constraints[position].variables)
            .for_each(|&variable| is_chosen[variable as usize] = has_choice);
    }
    is_chosen
}

/// Has a value of the role, of which the predicate holds if there is one.
fn having(kb: &Kb, role: RoleId, predicate: Option<Predicate>) -> Term {
    let step = kb.attribute_step(role);
    let test = predicate
        .map(|predicate| kb.terms.intern(Shape::Holds(Arc::new(Condition::Holds(Arc::new(predicate), vec![0])))));
    kb.terms.some(step, kb.terms.and(test.into_iter().chain((step.sort == Sort::Both).then_some(!Term::OBJECT))))
}

impl Probe<'_> {
    fn always_has(&mut self, predicate: Option<Predicate>) -> Answer<bool> {
        self.tester.refutes(&[(self.anchor, !having(self.kb, self.role, predicate))])
    }

    /// None if some model has no value. `settled` is what the constraints that need no choice say.
    fn extent(&mut self, value: &FoundValue, settled: Option<Extent>) -> Answer<Option<Extent>> {
        if self.always_has(Some(exactly(&value.datum)))? {
            return Ok(Some(Extent::Fixed(value.datum.clone())));
        }
        let Some(first) = self.in_last_model() else { return Ok(settled) };
        if !self.always_has(None)? {
            return Ok(None);
        }
        if self.kb.roles.functional_supers(self.role).is_empty() {
            return Ok(settled.or(Some(Extent::Free)));
        }
        let mut bound =
            |is_upper| Ok(self.widen(first.bound(is_upper), is_upper)?.or_else(|| settled.as_ref()?.bound(is_upper)));
        Ok(Some(Extent::between(bound(false)?, bound(true)?)))
    }

    /// What the constraints of the last model allow the value to be.
    fn in_last_model(&mut self) -> Option<Extent> {
        let found = self.tester.prover().values();
        let own = found
            .values
            .iter()
            .find(|value| value.anchor == self.anchor && self.kb.roles.implies(value.role, self.role))?;
        Some(Extents::new(found.variable_count, &found.constraints).of(own.variable, &own.datum, self.pool))
    }

    /// Moves the bound outwards, past each model that breaks it, until none does.
    fn widen(&mut self, mut bound: Option<Bound>, is_upper: bool) -> Answer<Option<Bound>> {
        for _ in 0..MOST_WIDENINGS {
            let Some(current) = bound.take() else { break };
            if self.always_has(Some(current.predicate(is_upper)))? {
                return Ok(Some(current));
            }
            bound = self.in_last_model().and_then(|extent| extent.bound(is_upper)).filter(|wider| *wider != current);
        }
        Ok(None)
    }
}
