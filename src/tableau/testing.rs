//! Small graphs, drawn by hand, on which a rule can be tried.

use std::sync::Arc;

use dashu_int::UBig;

use super::context::{Context, Flow};
use super::rules::{expansion, unfold};
use super::state::{NodeId, State};
use crate::kb::testing::Sample;
use crate::kb::{RoleId, Term};
use crate::plan::{Scope, Strategy, Tuning};
use crate::syntax::ast::Sort;

pub struct Sketch {
    pub cx: Context,
    pub state: State,
    concepts: Vec<(String, Term)>,
    roles: Vec<(String, RoleId)>,
}

impl Sketch {
    pub const ROOT: NodeId = 0;

    /// One root under the axioms. The concepts are those that the test goes on to use.
    pub fn new(axioms: &str, concepts: &[&str]) -> Sketch {
        let Sample { kb, terms, roles } = Sample::new(axioms, concepts);
        let features = Scope::new(&kb).with(&kb, terms.iter().copied()).features;
        let (optimisations, tuning, stop, statistics) =
            (Default::default(), &Tuning::USUAL, Default::default(), Arc::default());
        let strategy = Strategy::first(&features, false, optimisations, tuning);
        let cx = Context { kb: Arc::new(kb), features, strategy, optimisations, tuning, stop, statistics };
        let mut state = State::default();
        let root = state.new_root(Sort::Object, false);
        unfold::activate(&cx, &mut state, root, UBig::ONE).unwrap();
        Sketch { cx, state, concepts: concepts.iter().map(|&text| text.into()).zip(terms).collect(), roles }
    }

    fn term(&self, concept: &str) -> Term {
        self.concepts.iter().find(|(text, _)| text == concept).unwrap().1
    }

    /// Adds the concept, and applies the deterministic rules.
    pub fn add(&mut self, node: NodeId, concept: &str) -> Flow {
        self.state.add_label(&self.cx, node, self.term(concept), &[])?;
        self.propagate()
    }

    pub fn propagate(&mut self) -> Flow {
        expansion::propagate(&self.cx, &mut self.state)
    }

    pub fn child(&mut self, parent: NodeId, role: &str, concept: &str) -> NodeId {
        let role = self.roles.iter().find(|(name, _)| name == role).unwrap().1;
        let name = (self.state.label(&self.cx, parent, self.term(concept)), self.state.graph.node_count() as u32);
        let child = self.state.skolem(name, parent, Sort::Object);
        unfold::activate(&self.cx, &mut self.state, child, UBig::ONE).unwrap();
        let edge = self.state.edge(parent, role, child);
        self.state.add(edge, &[]).and_then(|()| self.add(child, concept)).unwrap();
        child
    }

    pub fn has(&self, node: NodeId, concept: &str) -> bool {
        self.state.in_label(node, self.term(concept)).is_some()
    }
}
