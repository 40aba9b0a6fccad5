//! The meaning of concepts and roles in a model, straight from their definitions.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregates::{Amounts, Neighbours};
use super::arithmetic::evaluate;
use super::interpretation::Orbit;
use super::orbits::Orbits;
use super::{Arithmetic, Datum, Model};
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind, End, PathRelation, Quantity, QuantityKind, Role, RoleKind};
use crate::syntax::names::{ConceptName, IndividualName, RoleName};
use crate::syntax::predicate::{Domain, ExpressionKind, Predicate};

pub type Fillers = BTreeSet<Orbit>;

pub struct Evaluation<'a> {
    pub model: &'a Model,
    pub orbits: Orbits,
    /// What each element is linked to by a role, or with `true` by its inverse.
    pub links: FxHashMap<(usize, RoleName, bool), FxHashSet<Orbit>>,
    /// These names mean their definitions, whatever the elements say.
    pub definitions: BTreeMap<ConceptName, Concept>,
    arithmetic: Arithmetic<'a>,
    memo: RefCell<FxHashMap<(usize, usize), bool>>,
    /// Some predicate could not be decided, so that nothing evaluated can be trusted.
    pub is_doubtful: Cell<bool>,
}

impl Model {
    /// How many objects are in the concept, if that can be told.
    pub fn count(&self, concept: &Concept, arithmetic: Arithmetic) -> Option<UBig> {
        let evaluation = Evaluation::new(self, arithmetic)?;
        let members = (0..self.elements.len()).filter(|&at| evaluation.holds(concept, at));
        Some(members.map(|at| evaluation.orbits.total(at)).sum()).filter(|_| !evaluation.is_doubtful.get())
    }

    /// The values that the role leads to from each of the individuals.
    pub fn values_of(&self, role: &Role, subjects: &[IndividualName], arithmetic: Arithmetic) -> Vec<BTreeSet<Datum>> {
        let evaluation = Evaluation::new(self, arithmetic);
        let fillers = |subject| Some(evaluation.as_ref()?.fillers(role, *self.individuals.get(subject)?));
        let value = |member| if let Orbit::Value(datum) = member { Some(datum) } else { None };
        subjects.iter().map(|subject| fillers(subject).into_iter().flatten().filter_map(value).collect()).collect()
    }
}

impl<'a> Evaluation<'a> {
    pub fn new(model: &'a Model, arithmetic: Arithmetic<'a>) -> Option<Self> {
        let (links, definitions, memo, is_doubtful) = Default::default();
        let mut evaluation =
            Evaluation { model, orbits: Orbits::new(model)?, links, definitions, arithmetic, memo, is_doubtful };
        for (from, element) in model.elements.iter().enumerate() {
            for (role, to) in evaluation.orbits.links(element, from) {
                evaluation.link(from, role, &to);
            }
        }
        Some(evaluation)
    }

    /// Whether the link is new.
    pub fn link(&mut self, from: usize, role: RoleName, to: &Orbit) -> bool {
        if let Orbit::Objects { element, agreeing } = *to {
            self.links.entry((element, role, true)).or_default().insert(Orbit::Objects { element: from, agreeing });
        }
        self.links.entry((from, role, false)).or_default().insert(to.clone())
    }

    pub fn forget(&self) {
        self.memo.borrow_mut().clear();
    }

    pub fn satisfies(&self, predicate: &Predicate, arguments: &[&Datum]) -> bool {
        let truth = evaluate(predicate, arguments).or_else(|| (self.arithmetic)(predicate, arguments));
        self.is_doubtful.set(self.is_doubtful.get() || truth.is_none());
        truth == Some(true)
    }

    pub fn contains(&self, concept: &Concept, member: &Orbit) -> bool {
        match (member, &**concept) {
            (Orbit::Objects { element, .. }, _) => self.holds(concept, *element),
            (Orbit::Value(datum), ConceptKind::Range(predicate)) => self.satisfies(predicate, &[datum]),
            (_, ConceptKind::OtherValues(inner)) => !deep(|| self.contains(inner, member)),
            (_, ConceptKind::And(parts)) => parts.iter().all(|part| deep(|| self.contains(part, member))),
            (_, ConceptKind::Or(parts)) => parts.iter().any(|part| deep(|| self.contains(part, member))),
            (_, other) => *other == ConceptKind::Top,
        }
    }

    /// Whether the objects of the element are in the concept.
    pub fn holds(&self, concept: &Concept, at: usize) -> bool {
        match &**concept {
            ConceptKind::Top => true,
            ConceptKind::Name(name) if !self.definitions.contains_key(name) => {
                self.model.elements[at].concepts.binary_search(name).is_ok()
            }
            _ => {
                let known = self.memo.borrow().get(&(concept.address(), at)).copied();
                known.unwrap_or_else(|| {
                    let truth = deep(|| self.compute(concept, at));
                    self.memo.borrow_mut().insert((concept.address(), at), truth);
                    truth
                })
            }
        }
    }

    fn compute(&self, concept: &Concept, at: usize) -> bool {
        let count = |role, filler| -> UBig {
            self.fillers(role, at)
                .iter()
                .filter(|member| self.contains(filler, member))
                .map(|member| self.orbits.size(at, member))
                .sum()
        };
        let values = |paths: &[Role]| paths.iter().map(|path| self.fillers(path, at)).collect::<Vec<_>>();
        match &**concept {
            ConceptKind::Top => true,
            ConceptKind::Bottom | ConceptKind::Range(_) | ConceptKind::OtherValues(_) => false,
            ConceptKind::Name(name) => self.holds(&self.definitions[name], at),
            ConceptKind::Test(text) => self.model.elements[at].tests.contains(text),
            ConceptKind::Not(inner) => !self.holds(inner, at),
            ConceptKind::And(parts) => parts.iter().all(|part| self.holds(part, at)),
            ConceptKind::Or(parts) => parts.iter().any(|part| self.holds(part, at)),
            ConceptKind::Some(role, filler) => {
                self.fillers(role, at).iter().any(|member| self.contains(filler, member))
            }
            ConceptKind::All(role, filler) => self.fillers(role, at).iter().all(|member| self.contains(filler, member)),
            ConceptKind::AtLeast(least, role, filler) => count(role, filler) >= *least,
            ConceptKind::AtMost(most, role, filler) => count(role, filler) <= *most,
            ConceptKind::OneOf(names) => names.iter().any(|name| self.model.individuals.get(name) == Some(&at)),
            ConceptKind::Constrain(paths, predicate) => {
                some_combination(&values(paths), &mut Vec::new(), &mut |data| self.satisfies(predicate, data))
            }
            ConceptKind::ConstrainAll(paths, predicate) => {
                !some_combination(&values(paths), &mut Vec::new(), &mut |data| !self.satisfies(predicate, data))
            }
            ConceptKind::Aggregate(quantities, predicate) => self.compares(quantities, predicate, at),
            ConceptKind::Paths(relation, left, right) => {
                let (left, right) = (self.fillers(left, at), self.fillers(right, at));
                match relation {
                    PathRelation::Equal => left == right && !left.is_empty(),
                    PathRelation::NotEqual => left != right,
                    PathRelation::Disagree => left != right && !left.is_empty() && !right.is_empty(),
                    PathRelation::Agree => !left.is_disjoint(&right),
                    PathRelation::Subset => left.is_subset(&right),
                }
            }
        }
    }

    /// Whether the sums and counts have values, which satisfy the predicate with some values of the paths.
    fn compares(&self, quantities: &[Quantity], predicate: &Predicate, at: usize) -> bool {
        let (mut amounts, mut ends, mut totals) = (Amounts::default(), Vec::new(), Vec::new());
        for (position, quantity) in quantities.iter().enumerate() {
            if let QuantityKind::Path(path) = &**quantity {
                ends.push(self.fillers(path, at));
                continue;
            }
            let Some(total) = amounts.of(self, quantity, at) else { return false };
            match &*total {
                ExpressionKind::Constant(value) => {
                    ends.push(Fillers::from([Orbit::Value(Datum::Value(value.clone()))]))
                }
                _ => totals.push((position, total)),
            }
        }
        some_combination(&ends, &mut Vec::new(), &mut |data| {
            let is_number = |datum: &&Datum| !matches!(datum, Datum::Value(value) if value.domain() != Domain::Real);
            if totals.is_empty() {
                return self.satisfies(predicate, data);
            } else if predicate.domain != Domain::Real || !data.iter().all(is_number) {
                self.is_doubtful.set(self.is_doubtful.get() || predicate.domain != Domain::Real);
                return false;
            }
            let mut arguments: Vec<_> = data.iter().map(|datum| amounts.of_datum(datum)).collect();
            totals.iter().for_each(|(position, total)| arguments.insert(*position, total.clone()));
            self.satisfies(&amounts.applied(predicate, &arguments), &Vec::from_iter(&amounts.irrational))
        })
    }

    pub fn fillers(&self, role: &Role, from: usize) -> Fillers {
        self.follow(role, from, false)
    }

    fn follow(&self, role: &Role, from: usize, invert: bool) -> Fillers {
        let itself = || Fillers::from([self.orbits.linked(from, from)]);
        deep(|| match &**role {
            RoleKind::Name(name) => match self.model.defined_roles.get(name) {
                Some(body) => self.follow(body, from, invert),
                None => self.links.get(&(from, *name, invert)).into_iter().flatten().cloned().collect(),
            },
            RoleKind::Bottom => Fillers::new(),
            RoleKind::Identity => itself(),
            RoleKind::Inverse(inner) => self
                .follow(inner, from, !invert)
                .into_iter()
                .filter(|member| !matches!(member, Orbit::Value(_)))
                .collect(),
            RoleKind::Or(parts) => parts.iter().flat_map(|part| self.follow(part, from, invert)).collect(),
            RoleKind::Compose(parts) => {
                let order = (0..parts.len()).map(|at| &parts[if invert { parts.len() - 1 - at } else { at }]);
                order.fold(itself(), |reached, part| self.onward(from, &reached, part, invert))
            }
            RoleKind::Closure(inner) => {
                let (mut all, mut newest) = (Fillers::new(), itself());
                while !newest.is_empty() {
                    newest = self
                        .onward(from, &newest, inner, invert)
                        .into_iter()
                        .filter(|member| all.insert(member.clone()))
                        .collect();
                }
                all
            }
            other => {
                let parts = if let RoleKind::And(parts) = other { &parts[..] } else { &[] };
                let candidates: Fillers = match parts.iter().find(|part| !part.is_filter()) {
                    Some(part) => self.follow(part, from, invert),
                    None => {
                        let reached = parts.iter().flat_map(|part| self.follow(part, from, invert));
                        self.orbits.everything(from).chain(reached).collect()
                    }
                };
                candidates.into_iter().filter(|member| self.relates(role, from, member, invert)).collect()
            }
        })
    }

    fn onward(&self, from: usize, reached: &Fillers, role: &Role, invert: bool) -> Fillers {
        let mut next = Vec::new();
        for member in reached {
            let &Orbit::Objects { element, agreeing } = member else { continue };
            self.follow(role, element, invert)
                .iter()
                .for_each(|further| self.orbits.compose(from, (element, agreeing), further, &mut next));
        }
        next.into_iter().collect()
    }

    /// Whether the pair is in the role. `top`, `not`, `domain`, `range` and `constrain` act as filters here.
    pub fn relates(&self, role: &Role, from: usize, to: &Orbit, invert: bool) -> bool {
        let end = |end: End| if (end == End::Domain) != invert { self.orbits.linked(from, from) } else { to.clone() };
        deep(|| match (&**role, to) {
            (RoleKind::Top, _) => true,
            (RoleKind::Not(inner), _) => !self.relates(inner, from, to, invert),
            (RoleKind::And(parts), _) => parts.iter().all(|part| self.relates(part, from, to, invert)),
            (RoleKind::Or(parts), _) => parts.iter().any(|part| self.relates(part, from, to, invert)),
            (RoleKind::Domain(concept), _) => self.contains(concept, &end(End::Domain)),
            (RoleKind::Range(concept), _) => self.contains(concept, &end(End::Range)),
            (RoleKind::Constrain(paths, predicate), _) => {
                let values = |(start, path): &(End, Role)| match end(*start) {
                    Orbit::Objects { element, .. } => self.fillers(path, element),
                    Orbit::Value(_) => Fillers::new(),
                };
                let ends: Vec<Fillers> = paths.iter().map(values).collect();
                some_combination(&ends, &mut Vec::new(), &mut |data| self.satisfies(predicate, data))
            }
            (RoleKind::Name(name), _) if !self.model.defined_roles.contains_key(name) => {
                self.links.get(&(from, *name, invert)).is_some_and(|targets| targets.contains(to))
            }
            (RoleKind::Name(name), Orbit::Objects { .. }) => {
                self.relates(&self.model.defined_roles[name], from, to, invert)
            }
            _ => self.follow(role, from, invert).contains(to),
        })
    }
}

impl Neighbours for Evaluation<'_> {
    fn classes(&self, role: &Role, within: Option<&Concept>, at: usize) -> Vec<(Orbit, UBig)> {
        let members = self.fillers(role, at).into_iter();
        let members = members.filter(|member| within.is_none_or(|concept| self.contains(concept, member)));
        members.map(|member| (member.clone(), self.orbits.size(at, &member))).collect()
    }
}

/// Whether some choice of one value from each of the sets, after those already chosen, passes the test.
fn some_combination<'a>(
    ends: &'a [Fillers],
    chosen: &mut Vec<&'a Datum>,
    test: &mut dyn FnMut(&[&Datum]) -> bool,
) -> bool {
    let Some((first, rest)) = ends.split_first() else { return test(chosen) };
    first.iter().any(|member| {
        let Orbit::Value(datum) = member else { return false };
        chosen.push(datum);
        let found = deep(|| some_combination(rest, chosen, test));
        chosen.pop();
        found
    })
}
