//! What is entailed about each individual's values. A model only suggests; what is shown holds in all of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::answers::{Answer, Unknown, ValueRow, ValueTable};
use super::reasoner::Reasoner;
use super::tester::Tester;
use crate::concrete::{
    Conjunction, Constraint, Extent, Failure, Found, Models, Pool, Sample, Seen, Survey, exactly, independent_parts,
    unary,
};
use crate::kb::condition::Condition;
use crate::kb::{Kb, RoleId, RootName, Shape, Term};
use crate::plan::Construct;
use crate::plan::tuning::MOST_CURVED_WORK;
use crate::syntax::ast::Sort;
use crate::syntax::predicate::{Domain, Predicate};
use crate::tableau::{FoundValue, FoundValues};

/// All models of the axioms, as those of one individual's value of one role.
///
/// A [`Survey`] of these gives the value's possibilities and its optima. The tester's last model is then the one behind
/// the last sample.
pub(super) struct AllModels<'a> {
    kb: &'a Kb,
    tester: &'a mut Tester,
    pool: &'a mut Pool,
    root: RootName,
    role: RoleId,
    /// The constraints of the last model, and the value's variable among them.
    last: Option<(Conjunction, u32)>,
    seen: &'a mut Gallery,
    /// How many constraints the models have had whose samples were not linear.
    curved_work: usize,
}

/// What the attributes of the roots have been in the models so far.
type Gallery = FxHashMap<(RootName, RoleId), Seen>;

/// The solutions of the constraints that hold in every model.
struct Solutions<'a> {
    conjunction: &'a mut Conjunction,
    pool: &'a mut Pool,
    variable: u32,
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
        let (kb, settings) = (&*basis.kb, &basis.settings);
        let roles =
            self.roles().iter().map(|&name| RoleId::named(name)).filter(|&role| kb.sort_of(role) != Sort::Object);
        let questions: Vec<Term> =
            roles.map(|role| !having(kb, role, Some(unary(Predicate::any(Domain::Real))))).collect();
        let features = &self.scope().features;
        let is_approximate = features.is_approximate();
        let is_exact = !is_approximate && !features.has(Construct::ComparedValueEdges);
        let pool = &mut Pool::new(settings.stop.clone(), settings.optimisations, settings.tuning);
        let tester = self.tester(questions, &[], true);
        if !tester.satisfiable(&[], &[], &|| None)? {
            return Ok(());
        }
        let found = tester.model().values();
        let conjunction = &mut Conjunction::new(found.certain.iter().cloned(), pool);
        let is_chosen = depends_on_choices(&found, conjunction);
        let (mut seen, mut first) = (Gallery::default(), None);
        for value in &found.values {
            let (RootName::Individual(individual), variable) = (value.root, value.variable) else { continue };
            let is_settled = is_exact && !is_chosen[variable as usize];
            for (role, name) in kb.roles.at_or_above(value.role).filter_map(|role| Some((role, role.name()?))) {
                // Of several values, only the constraints tell which one a bound is about.
                let is_one_of_many = kb.roles.functional_supers(role).is_empty();
                let certain = match conjunction.fixed(variable) {
                    Some(datum) if value.is_certain => Some(Extent::Fixed(datum.clone())),
                    _ if value.is_certain && (is_settled || is_one_of_many) => {
                        Some(Solutions { conjunction, pool, variable }.extent())
                    }
                    _ => None,
                };
                let mut models =
                    AllModels { kb, tester, pool, root: value.root, role, last: None, seen: &mut seen, curved_work: 0 };
                // The filler may be certain, and yet be an object in another model.
                if kb.sort_of(value.role) == Sort::Both && !models.have_it()? {
                    continue;
                }
                let extent = match certain {
                    Some(extent) if is_settled || matches!(extent, Extent::Fixed(_)) => extent,
                    Some(extent) if extent != Extent::Free && extent != Extent::OPEN => {
                        match models.is_always(value)? {
                            true => Extent::Fixed(value.datum.clone()),
                            false => extent,
                        }
                    }
                    _ if !value.is_certain && !models.have_it()? => continue,
                    _ => {
                        let all = || Conjunction::new(found.constraints.iter().cloned(), models.pool);
                        let first = first.get_or_insert_with(all);
                        match if is_one_of_many {
                            models.of_one(value, first)?
                        } else {
                            models.extent(value, first, is_exact)?
                        } {
                            // What the tableau only approximates may bound the value after all.
                            Extent::Free if is_approximate => Extent::OPEN,
                            extent => extent,
                        }
                    }
                };
                rows.extend((!individual.is_fresh()).then_some(ValueRow { individual, role: name, extent }));
            }
        }
        self.add_implied_values(rows)
    }
}

/// For each variable, whether a constraint that is connected with it holds only in this model.
fn depends_on_choices(found: &FoundValues, certain: &Conjunction) -> Vec<bool> {
    let mut is_chosen = vec![false; found.variable_count];
    let is_fixed = |variable| certain.fixed(variable).is_some();
    for part in independent_parts(&found.constraints, 0..found.constraints.len(), is_fixed) {
        let has_choice = part.iter().any(|&position| !found.is_certain[position]);
        let variables = part.iter().flat_map(|&position| &found.constraints[position].variables);
        variables.for_each(|&variable| is_chosen[variable as usize] |= has_choice);
    }
    is_chosen
}

/// Has a value of the role, of which the condition holds if there is one.
fn having(kb: &Kb, role: RoleId, condition: Option<Condition>) -> Term {
    let step = kb.attribute_step(role);
    let test = condition.map(|condition| kb.terms.intern(Shape::Holds(Arc::new(condition))));
    kb.terms.some(step, kb.terms.and(test.into_iter().chain((step.sort == Sort::Both).then_some(!Term::OBJECT))))
}

fn anything(variable: u32) -> Constraint {
    Constraint::on(Condition::All(Vec::new()), &[variable])
}

fn found(outcome: Result<Sample, Failure>) -> Found {
    match outcome {
        Ok(sample) => Found::Model(sample),
        Err(Failure::Clash(_)) => Found::Nothing,
        Err(Failure::Unknown) => Found::Unknown,
    }
}

impl Solutions<'_> {
    fn extent(&mut self) -> Extent {
        let earlier = self.conjunction.earlier_samples(self.variable);
        let Ok(Found::Model(first)) = self.against(Condition::Not(Box::new(Condition::All(Vec::new())))) else {
            return Extent::OPEN;
        };
        let mut survey = Survey::new(self, first.clone());
        earlier.into_iter().chain([first]).for_each(|sample| survey.note(sample));
        let Ok(extent) = survey.extent();
        extent
    }
}

impl Models for Solutions<'_> {
    type Error = std::convert::Infallible;

    fn against(&mut self, condition: Condition) -> Result<Found, Self::Error> {
        let denial = Constraint { holds: false, ..Constraint::on(condition, &[self.variable]) };
        Ok(found(self.conjunction.sample_with(denial, self.pool)))
    }

    fn is_unbounded(&mut self, is_upper: bool) -> bool {
        self.conjunction.is_unbounded(self.variable, is_upper)
    }
}

impl AllModels<'_> {
    fn always_have(&mut self, condition: Option<Condition>) -> Answer<bool> {
        self.tester.refutes(&[(self.root, !having(self.kb, self.role, condition))])
    }

    /// Whether the value exists in each of them.
    fn have_it(&mut self) -> Answer<bool> {
        self.always_have(None)
    }

    /// `first` has the constraints of the model that the value is from. If `is_exact`, each of its solutions is a model.
    fn extent(&mut self, value: &FoundValue, first: &mut Conjunction, is_exact: bool) -> Answer<Extent> {
        let mut samples = Vec::new();
        if is_exact {
            samples.extend(self.seen.get(&(value.root, value.role)).into_iter().flat_map(Seen::samples));
            samples.extend(first.sample_with(anything(value.variable), self.pool));
        }
        let mut survey = Survey::new(self, Sample::point(value.datum.clone()));
        samples.into_iter().for_each(|sample| survey.note(sample));
        survey.extent()
    }

    /// For a role with many values. One test must prove the whole extent, since two could speak of different values.
    fn of_one(&mut self, value: &FoundValue, first: &mut Conjunction) -> Answer<Extent> {
        let own = Solutions { conjunction: first, pool: self.pool, variable: value.variable }.extent();
        if own.condition().map_or(Ok(false), |condition| self.always_have(Some(condition)))? {
            return Ok(own);
        }
        let extent = self.extent(value, first, false)?;
        Ok(match &extent {
            Extent::Between { lower: lower @ Some(_), upper: Some(_) } if !self.always_have(extent.condition())? => {
                Extent::Between { lower: lower.clone(), upper: None }
            }
            _ => extent,
        })
    }

    fn is_always(&mut self, value: &FoundValue) -> Answer<bool> {
        self.always_have(Some(unary(exactly(&value.datum))))
    }
}

impl Models for AllModels<'_> {
    type Error = Unknown;

    fn against(&mut self, condition: Condition) -> Answer<Found> {
        if self.curved_work > MOST_CURVED_WORK {
            return Ok(Found::Unknown);
        } else if self.always_have(Some(condition))? {
            return Ok(Found::Nothing);
        }
        let model = self.tester.model().values();
        model.values.iter().for_each(|own| self.seen.entry((own.root, own.role)).or_default().note(&own.datum));
        let is_own = |value: &&FoundValue| value.root == self.root && self.kb.roles.implies(value.role, self.role);
        let Some(variable) = model.values.iter().find(is_own).map(|own| own.variable) else {
            return Ok(Found::Unknown);
        };
        let (conjunction, _) = self.last.insert((Conjunction::new(model.constraints, self.pool), variable));
        let sample = conjunction.sample_with(anything(variable), self.pool);
        if sample.as_ref().is_ok_and(|sample| sample.is_curved) {
            self.curved_work += conjunction.linked_with(variable);
        }
        Ok(found(sample))
    }

    fn is_unbounded(&mut self, is_upper: bool) -> bool {
        self.last.as_mut().is_some_and(|(conjunction, variable)| conjunction.is_unbounded(*variable, is_upper))
    }
}
