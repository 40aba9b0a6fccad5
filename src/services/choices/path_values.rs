//! All models, as those of a value at the end of a path from an individual.
//!
//! The value and the objects on the way get names of their own (Skolem constants), so that a completion graph has a root
//! for each of them, whatever it caches or blocks elsewhere.

use std::sync::Arc;

use crate::concrete::{Bound, Conjunction, Extent, Found, Models, Pool, Sample, Survey, unary};
use crate::kb::condition::Condition;
use crate::kb::{Kb, RootName, Shape, Term};
use crate::model::Model;
use crate::plan::{Construct, Method};
use crate::services::answers::{Answer, Unknown};
use crate::services::reasoner::Reasoner;
use crate::services::settings::Optimisation;
use crate::services::tester::Tester;
use crate::syntax::ast::{Assertion, AssertionKind, ConceptKind, Filler, Role, RoleKind};
use crate::syntax::names::{IndividualName, ValueName};
use crate::syntax::predicate::{Domain, Predicate};

const END: ValueName = ValueName(u32::MAX - 1);
const FIRST_ON_THE_WAY: u32 = 1 << 29;

/// Says that the path leads to the value [`END`].
pub struct Link {
    kb: Arc<Kb>,
    written: Assertion,
    pub term: Term,
    /// The individual, and the objects on the way.
    objects: Vec<IndividualName>,
}

pub struct PathValues<'a> {
    link: &'a Link,
    tester: &'a mut Tester,
    pub pool: Pool,
    /// The constraints of the last model, if each of their solutions is a model too, and the value's variable among them.
    pub last: Option<(Conjunction, u32)>,
    /// What the last test said of the value.
    asked: Condition,
}

impl Reasoner {
    pub(super) fn link(&mut self, individual: IndividualName, path: &Role) -> Link {
        let is_edge = |step: &Role| {
            let named = if let RoleKind::Inverse(inner) = &**step { inner } else { step };
            matches!(**named, RoleKind::Name(name) if !self.basis.definitions.roles.contains_key(&name))
        };
        let steps = match &**path {
            RoleKind::Compose(steps) if !steps.is_empty() && steps.iter().all(is_edge) => &steps[..],
            _ => std::slice::from_ref(path),
        };
        let on_the_way = (FIRST_ON_THE_WAY..).map(IndividualName::fresh);
        let objects: Vec<IndividualName> = [individual].into_iter().chain(on_the_way).take(steps.len()).collect();
        let edge = |(at, step): (usize, &Role)| match objects.get(at + 1) {
            Some(&next) => AssertionKind::Related(objects[at], Filler::Individual(next), step.clone()).into(),
            None => AssertionKind::Constrained(objects[at], END, step.clone()).into(),
        };
        let written = AssertionKind::And(steps.iter().enumerate().map(edge).collect()).into();
        Link { kb: self.basis.kb.clone(), term: self.translate().assertion(&written, false), written, objects }
    }

    /// What is entailed about the values of the path. None unless it has one in every model.
    pub fn extent(&mut self, individual: IndividualName, path: &Role) -> Answer<Option<Extent>> {
        let some_value = ConceptKind::Some(path.clone(), ConceptKind::OtherValues(ConceptKind::Bottom.into()).into());
        if !self.entails(&AssertionKind::Instance(individual, some_value.into()).into())? {
            return Ok(None);
        }
        let link = self.link(individual, path);
        let mut values = PathValues::new(&link, self.tester([link.term], &link.roots(), true));
        let first = values.find(Condition::All(Vec::new()))?;
        first.map(|first| Survey::new(&mut values, first).extent()).transpose()
    }
}

impl Link {
    pub fn roots(&self) -> Vec<RootName> {
        self.objects.iter().copied().map(RootName::Individual).chain([RootName::Value(END)]).collect()
    }

    fn claim(&self, condition: &Condition) -> Option<Assertion> {
        Some(AssertionKind::And(vec![self.written.clone(), written(condition)]).into())
    }

    /// Takes the made-up names out of a model. An object on the way then belongs to the one before it.
    fn forget(&self, model: &mut Model) {
        model.named_values.remove(&END);
        let elements: Vec<usize> =
            self.objects.iter().filter_map(|name| model.individuals.get(name).copied()).collect();
        model.individuals.retain(|name, _| !name.is_fresh());
        for pair in elements.windows(2).filter(|pair| pair[0] < pair[1]) {
            if !model.individuals.values().any(|&named| named == pair[1]) {
                model.elements[pair[1]].owner.get_or_insert(pair[0]);
            }
        }
    }
}

fn written(condition: &Condition) -> Assertion {
    Assertion::from(match condition {
        Condition::Holds(predicate, arguments) => AssertionKind::Holds(predicate.clone(), vec![END; arguments.len()]),
        Condition::Same(..) => AssertionKind::And(Vec::new()),
        Condition::Not(inner) => AssertionKind::Not(written(inner)),
        Condition::All(parts) => AssertionKind::And(parts.iter().map(written).collect()),
    })
}

pub fn not(condition: Condition) -> Condition {
    Condition::Not(Box::new(condition))
}

pub fn is_number() -> Condition {
    unary(Predicate::any(Domain::Real))
}

impl<'a> PathValues<'a> {
    /// The tester must be one for the link's term and roots.
    pub fn new(link: &'a Link, tester: &'a mut Tester) -> Self {
        let settings = tester.settings();
        let pool = Pool::new(settings.stop.clone(), settings.optimisations, settings.tuning);
        PathValues { link, tester, pool, last: None, asked: Condition::All(Vec::new()) }
    }

    pub fn uses(&self, optimisation: Optimisation) -> bool {
        self.tester.settings().optimisations.has(optimisation)
    }

    /// A value of which the condition holds, from some model.
    pub fn find(&mut self, condition: Condition) -> Answer<Option<Sample>> {
        let link = self.link;
        // Each conjunct is an atom of its own, which the tableau can use again in later tests.
        let parts = if let Condition::All(parts) = &condition { &parts[..] } else { std::slice::from_ref(&condition) };
        let atom = |part: &Condition| {
            let (positive, is_denied) = if let Condition::Not(inner) = part { (&**inner, true) } else { (part, false) };
            (RootName::Value(END), link.kb.terms.intern(Shape::Holds(Arc::new(positive.clone()))).negated_if(is_denied))
        };
        let goals: Vec<_> =
            [(RootName::Individual(link.objects[0]), link.term)].into_iter().chain(parts.iter().map(atom)).collect();
        if !self.tester.satisfiable(&goals, &[], &|| link.claim(&condition))? {
            return Ok(None);
        }
        // The checker has seen one solution of a graph that ties folded nodes together, and vouches for no other.
        let is_tied = self.tester.purpose.features.has(Construct::Path) && self.tester.prover().has_folded();
        let found = self.tester.model().named_value(END).ok_or(Unknown::Undecidable(Vec::new()))?;
        (self.last, self.asked) = (None, condition);
        let features = &self.tester.purpose.features;
        if !features.allow(Method::NearbySolutions) || is_tied || !found.is_whole {
            return Ok(Some(Sample::point(found.datum)));
        }
        let solution = |other: u32| found.solution[other as usize].clone();
        let mut exact = Conjunction::new(found.constraints.iter().cloned(), &self.pool);
        let mut sample = exact.sample(found.variable, &solution);
        if features.has(Construct::ComparedValueEdges) {
            // Values that were only told apart stay apart at almost all points nearby, and would hold each other in place.
            let loose = found.constraints.iter().filter(|own| own.differing().is_none()).cloned();
            let mut nearby = Conjunction::new(loose, &self.pool).sample(found.variable, &solution);
            // Whether such points reach an end takes a test, unless this model is there already.
            let here = Sample::point(nearby.datum.clone()).reach.into_iter().flatten();
            for (end, here) in nearby.reach.iter_mut().flatten().zip(here) {
                end.iter_mut().for_each(|end| end.strict = here.as_ref().is_none_or(|here| here.value != end.value));
            }
            if nearby.is_infinite {
                sample = nearby;
            }
        }
        self.last = features.allow(Method::OtherSolutions).then_some((exact, found.variable));
        Ok(Some(sample))
    }

    /// A bound that the last test's goals seem to imply without any choice. It is a guess until it has been tested.
    pub fn likely_bound(&mut self, is_upper: bool) -> Option<Bound> {
        let found = self.tester.model().named_value(END)?;
        let derived = found.constraints.into_iter().zip(found.is_derived).filter(|(_, is_derived)| *is_derived);
        Conjunction::new(derived.map(|(constraint, _)| constraint), &self.pool).relaxed_end(found.variable, is_upper)
    }

    /// The model behind the value that the last test has found, if it is finite and passes the checker.
    pub fn model(&mut self) -> Option<Model> {
        let mut model = self.tester.checked_model(&|| self.link.claim(&self.asked), true)?;
        self.link.forget(&mut model);
        Some(model)
    }
}

impl Models for PathValues<'_> {
    type Error = Unknown;

    fn against(&mut self, condition: Condition) -> Answer<Found> {
        Ok(self.find(not(condition))?.map_or(Found::Nothing, Found::Model))
    }

    fn is_unbounded(&mut self, is_upper: bool) -> bool {
        self.last.as_mut().is_some_and(|(conjunction, variable)| conjunction.is_unbounded(*variable, is_upper))
    }
}
