//! What the checked models so far rule out. One model usually answers many questions.

use std::collections::{BTreeSet, VecDeque};
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::concrete;
use crate::limits::Stop;
use crate::model::{self, Datum, Model};
use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, ConceptKind, Question, Role, RoleSorts, Told};
use crate::syntax::names::{ConceptName, IndividualName};

/// Of older models, only what they say about concept names is kept.
const MOST_KEPT: usize = 4;

pub struct Models {
    /// The latest first.
    recent: VecDeque<Model>,
    /// For each name, and for `top` as none, the names that all its instances are in. In order.
    subsumers: FxHashMap<Option<ConceptName>, Vec<ConceptName>>,
    /// For each individual, the names that it is in throughout. In order.
    types: FxHashMap<IndividualName, Vec<ConceptName>>,
    sorts: Arc<RoleSorts>,
    stop: Stop,
}

fn narrow<K: Hash + Eq>(common: &mut FxHashMap<K, Vec<ConceptName>>, key: K, names: &[ConceptName]) {
    common.entry(key).or_insert_with(|| names.to_vec()).retain(|name| names.binary_search(name).is_ok());
}

impl Models {
    pub fn new(sorts: Arc<RoleSorts>, stop: Stop) -> Models {
        let (recent, subsumers, types) = Default::default();
        Models { recent, subsumers, types, sorts, stop }
    }

    pub fn is_empty(&self) -> bool {
        self.recent.is_empty()
    }

    pub fn add(&mut self, model: Model) {
        for names in model.elements.iter().map(|element| &element.concepts).collect::<BTreeSet<_>>() {
            names.iter().copied().map(Some).chain([None]).for_each(|name| narrow(&mut self.subsumers, name, names));
        }
        for (&individual, &element) in &model.individuals {
            narrow(&mut self.types, individual, &model.elements[element].concepts);
        }
        self.recent.truncate(MOST_KEPT - 1);
        self.recent.push_front(model);
    }

    /// The names that no model has ruled out as subsumers. None until the concept has had an instance.
    pub fn subsumers(&self, specific: &Concept) -> Option<&[ConceptName]> {
        let key = match **specific {
            ConceptKind::Name(name) => Some(name),
            ConceptKind::Top => None,
            _ => return None,
        };
        self.subsumers.get(&key).map(Vec::as_slice)
    }

    pub fn types(&self, individual: IndividualName) -> Option<&[ConceptName]> {
        self.types.get(&individual).map(Vec::as_slice)
    }

    /// The individual's values of the role in some model. Every entailed one is among them.
    pub fn values(&self, individual: IndividualName, role: &Role) -> Option<Vec<Datum>> {
        let arithmetic = |predicate: &_, arguments: &[&_]| concrete::decide(predicate, arguments, &self.stop);
        self.recent.iter().find_map(|model| model::values(model, individual, role, &arithmetic))
    }

    /// Whether a model answers the question, as it does if it satisfies one of the witnesses.
    pub fn show(&self, question: &Question, witnesses: &[Option<Assertion>]) -> bool {
        self.show_by_names(question).unwrap_or_else(|| {
            witnesses.iter().any(|witness| self.recent.iter().any(|model| self.satisfies(model, witness.as_ref())))
        })
    }

    /// None if the question is about more than names.
    fn show_by_names(&self, question: &Question) -> Option<bool> {
        let lacks = |names: &[ConceptName], concept: &Concept| match **concept {
            ConceptKind::Name(name) => Some(names.binary_search(&name).is_err()),
            _ => None,
        };
        match question {
            Question::Satisfiable(concept) => self.subsumers(concept).map(|_| true),
            Question::ConceptSubsumes { general, specific } => lacks(self.subsumers(specific)?, general),
            Question::Entailed(assertion) => match &**assertion {
                AssertionKind::Instance(individual, concept) => lacks(self.types(*individual)?, concept),
                _ => None,
            },
            _ => None,
        }
    }

    fn satisfies(&self, model: &Model, witness: Option<&Assertion>) -> bool {
        let arithmetic = |predicate: &_, arguments: &[&_]| concrete::decide(predicate, arguments, &self.stop);
        witness.is_none_or(|witness| {
            let told = Told { axiom: Axiom::Assert(witness.clone()), span: Default::default() };
            model::check(model, &[told], &self.sorts, false, &arithmetic)
        })
    }
}
