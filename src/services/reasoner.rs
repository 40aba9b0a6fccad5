//! The reasoner over one fixed set of axioms. Every other service is built on its questions.

use std::sync::Arc;

use super::answers::{Answer, Cause, Realization, Taxonomy, ValueTable};
use super::settings::Settings;
use crate::model::Model;
use crate::syntax::ast::{Assertion, Axiom, Concept, Filler, Role, RoleSorts, Told};
use crate::syntax::names::{ConceptName, IndividualName, RoleName};

/// Keeps what it has learnt from one question to the next. Questions may use names that the axioms do not.
pub struct Reasoner {}

impl Reasoner {
    /// Rules and closures must have been replaced by the assertions that they lead to.
    pub fn new(_axioms: Vec<Told>, _sorts: Arc<RoleSorts>, _settings: &Settings) -> Reasoner { todo!() }
    /// The names that the axioms mention.
    pub fn concepts(&self) -> &[ConceptName] { todo!() }
    pub fn roles(&self) -> &[RoleName] { todo!() }
    pub fn individuals(&self) -> &[IndividualName] { todo!() }
    /// The places that lead outside the decidable logics.
    pub fn causes(&self) -> Vec<Cause> { todo!() }
    pub fn consistent(&mut self) -> Answer<bool> { todo!() }
    /// Whether the axioms and the assertion have a model together. It may use fresh individuals.
    pub fn possible(&mut self, _assertion: &Assertion) -> Answer<bool> { todo!() }
    pub fn entails(&mut self, _assertion: &Assertion) -> Answer<bool> { todo!() }
    /// Whether some object can be in the concept, or some value if it is a range.
    pub fn satisfiable(&mut self, _concept: &Concept) -> Answer<bool> { todo!() }
    pub fn subsumes(&mut self, _general: &Concept, _specific: &Concept) -> Answer<bool> { todo!() }
    pub fn role_subsumes(&mut self, _general: &Role, _specific: &Role) -> Answer<bool> { todo!() }
    /// This and the questions below presuppose consistency. The result is computed once.
    pub fn classify(&mut self) -> Arc<Taxonomy> { todo!() }
    pub fn realize(&mut self) -> Arc<Realization> { todo!() }
    pub fn instances(&mut self, _concept: &Concept) -> Answer<Vec<IndividualName>> { todo!() }
    /// The individuals and the values that are fillers in every model.
    pub fn fillers(&mut self, _individual: IndividualName, _role: &Role) -> Answer<Vec<Filler>> { todo!() }
    pub fn values(&mut self) -> ValueTable { todo!() }
    /// A model of the axioms and the assertion that has passed the checker, the same on every run; none if there is none.
    pub fn model(&mut self, _assertion: Option<&Assertion>) -> Answer<Option<Model>> { todo!() }
    /// Equivalent axioms in negation normal form, after absorption, with definitions unfolded on request.
    pub fn normal_form(&self, _unfold: bool) -> Vec<Axiom> { todo!() }
}
