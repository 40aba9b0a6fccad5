//! Checks a model against the axioms as they were written.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluation::Evaluation;
use super::interpretation::Orbit;
use super::{Arithmetic, Datum, Model};
use crate::limits::deep;
use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, Filler, Role, RoleKind, RoleSorts, Sort, Told};
use crate::syntax::names::{IndividualName, RoleName};
use crate::syntax::walk::{Mention, Piece};

/// Whether the model is well formed and satisfies every axiom. `unique_names` holds unless an axiom says otherwise.
/// Rules and closures are passed over, since assertions stand for them.
pub fn check(model: &Model, axioms: &[Told], sorts: &RoleSorts, unique_names: bool, arithmetic: Arithmetic) -> bool {
    let Some(evaluation) = Evaluation::new(model, arithmetic) else { return false };
    is_well_formed(&evaluation, axioms, sorts)
        && names_are_unique(model, axioms, unique_names)
        && groups_are_disjoint(model, axioms)
        && axioms.iter().all(|told| evaluation.satisfies_axiom(&told.axiom))
        && !evaluation.is_doubtful.get()
}

/// The values that the role leads to from the individual. None if the model lacks it, or that cannot be decided.
pub fn values(model: &Model, individual: IndividualName, role: &Role, arithmetic: Arithmetic) -> Option<Vec<Datum>> {
    let evaluation = Evaluation::new(model, arithmetic)?;
    let fillers = evaluation.fillers(role, *model.individuals.get(&individual)?).into_iter();
    let values = fillers.filter_map(|filler| if let Orbit::Value(datum) = filler { Some(datum) } else { None });
    (!evaluation.is_doubtful.get()).then(|| values.collect())
}

fn is_well_formed(evaluation: &Evaluation, axioms: &[Told], sorts: &RoleSorts) -> bool {
    let model = evaluation.model;
    let lacks_element = |piece: Piece| matches!(piece, Piece::Name(Mention::Individual(name)) if !model.individuals.contains_key(&name));
    let fits = |from: usize, role: RoleName, to: &Orbit| match *to {
        Orbit::Objects { element, agreeing } => {
            sorts.of(role) != Sort::Value && agreeing <= evaluation.orbits.shared(from, element)
        }
        Orbit::Value(_) => sorts.of(role) != Sort::Object,
    };
    let mut links = evaluation.links.iter().filter(|((.., is_inverse), _)| !is_inverse);
    !model.elements.is_empty()
        && model.elements.iter().all(|element| element.concepts.is_sorted())
        && model.individuals.values().all(|&element| evaluation.orbits.total(element).is_one())
        && !axioms.iter().any(|told| Piece::Axiom(&told.axiom).any(lacks_element))
        && links.all(|(&(from, role, _), targets)| targets.iter().all(|to| fits(from, role, to)))
}

fn names_are_unique(model: &Model, axioms: &[Told], by_default: bool) -> bool {
    let (mut assumed, mut anonymous) = (by_default, FxHashSet::default());
    for told in axioms {
        match told.axiom {
            Axiom::UniqueNames(switch) => assumed = switch,
            Axiom::Anonymous(name) => _ = anonymous.insert(name),
            _ => {}
        }
    }
    let mut taken = FxHashSet::default();
    let mut named = model.individuals.iter().filter(|(name, _)| !name.is_fresh() && !anonymous.contains(*name));
    !assumed || named.all(|(_, element)| taken.insert(element))
}

fn groups_are_disjoint(model: &Model, axioms: &[Told]) -> bool {
    let mut members = FxHashMap::default();
    axioms.iter().all(|told| {
        let Axiom::InGroup(name, group) = told.axiom else { return true };
        let mut instances = model.elements.iter().enumerate().filter(|(_, element)| element.concepts.contains(&name));
        instances.all(|(index, _)| *members.entry((group, index)).or_insert(name) == name)
    })
}

impl Evaluation<'_> {
    fn satisfies_axiom(&self, axiom: &Axiom) -> bool {
        let everywhere = |test: &dyn Fn(usize) -> bool| (0..self.model.elements.len()).all(test);
        let includes = |sub: &Role, sup: &Role| {
            everywhere(&|at| self.fillers(sub, at).iter().all(|to| self.relates(sup, at, to, false)))
        };
        let size = |concept: &Concept| -> UBig {
            (0..self.model.elements.len()).filter(|&at| self.holds(concept, at)).map(|at| self.orbits.total(at)).sum()
        };
        match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) | Axiom::DeclareIndividual(_) => true,
            Axiom::Anonymous(_) | Axiom::UniqueNames(_) | Axiom::InGroup(..) => true,
            Axiom::Rule(..) | Axiom::CloseRole(..) | Axiom::CloseRoleFillers(..) => true,
            Axiom::Implies(sub, sup) => everywhere(&|at| !self.holds(sub, at) || self.holds(sup, at)),
            Axiom::Equivalent(left, right) => everywhere(&|at| self.holds(left, at) == self.holds(right, at)),
            Axiom::Disjoint(members) => {
                everywhere(&|at| members.iter().filter(|member| self.holds(member, at)).count() <= 1)
            }
            Axiom::RoleInclusion(sub, sup) => includes(sub, sup),
            Axiom::RoleEquivalence(left, right) => {
                let is_definition =
                    matches!(**left, RoleKind::Name(name) if self.model.defined_roles.get(&name) == Some(right));
                is_definition || everywhere(&|at| self.fillers(left, at) == self.fillers(right, at))
            }
            Axiom::Functional(role) => everywhere(&|at| {
                self.fillers(role, at).iter().map(|to| self.orbits.size(at, to)).sum::<UBig>() <= UBig::ONE
            }),
            Axiom::Transitive(role) => includes(&RoleKind::Compose(vec![role.clone(); 2]).into(), role),
            Axiom::Reflexive(role) => includes(&RoleKind::Identity.into(), role),
            Axiom::RoleDomain(role, concept) => {
                everywhere(&|at| self.holds(concept, at) || self.fillers(role, at).is_empty())
            }
            Axiom::RoleRange(role, concept) => {
                everywhere(&|at| self.fillers(role, at).iter().all(|to| self.contains(concept, to)))
            }
            Axiom::AtLeastInstances(least, concept) => size(concept) >= *least,
            Axiom::AtMostInstances(most, concept) => size(concept) <= *most,
            Axiom::Assert(assertion) => self.is_true(assertion),
            Axiom::AllDifferent(names) => {
                names.iter().map(|name| self.model.individuals[name]).collect::<FxHashSet<_>>().len() == names.len()
            }
        }
    }

    fn is_true(&self, assertion: &Assertion) -> bool {
        let element = |name: &IndividualName| self.model.individuals[name];
        let has_value =
            |subject, role, datum: Datum| self.fillers(role, element(subject)).contains(&Orbit::Value(datum));
        let named = |name| {
            self.is_doubtful.set(self.is_doubtful.get() || !self.model.named_values.contains_key(name));
            self.model.named_values.get(name)
        };
        deep(|| match &**assertion {
            AssertionKind::Instance(subject, concept) => self.holds(concept, element(subject)),
            AssertionKind::Related(subject, Filler::Individual(other), role) => {
                self.relates(role, element(subject), &self.orbits.linked(element(subject), element(other)), false)
            }
            AssertionKind::Related(subject, Filler::Value(value), role) => {
                has_value(subject, role, Datum::Value(value.clone()))
            }
            AssertionKind::Same(one, other) => element(one) == element(other),
            AssertionKind::Constrained(subject, name, role) => {
                named(name).is_some_and(|datum| has_value(subject, role, datum.clone()))
            }
            AssertionKind::Holds(predicate, names) => {
                names.iter().map(named).collect::<Option<Vec<_>>>().is_some_and(|data| self.satisfies(predicate, &data))
            }
            AssertionKind::Not(inner) => !self.is_true(inner),
            AssertionKind::And(parts) => parts.iter().all(|part| self.is_true(part)),
            AssertionKind::Or(parts) => parts.iter().any(|part| self.is_true(part)),
        })
    }
}
