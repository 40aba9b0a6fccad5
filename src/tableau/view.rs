//! The model that the last test has found, as the services read it.
//!
//! A graph stands for more than it shows. A blocked node stands for a copy of another, a proxy for many fillers, and a
//! cached successor knows nothing of its parent. Wherever an answer depends on such a part, the view says so.

use std::sync::Arc;

use super::cache::Cache;
use super::context::Context;
use super::freeze::{Detail, freeze};
use super::model::{Evaluator, Fragment, extract};
use super::search::Search;
use super::state::NodeId;
use super::theories::Conjunction;
use crate::concrete::{Constraint, exactly, unary};
use crate::kb::condition::Condition;
use crate::kb::{RoleId, RootName, Shape, Term};
use crate::model::{Datum, Model};
use crate::plan::tuning::MOST_VALUES_KEPT_APART;
use crate::plan::{Construct, Optimisation};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::syntax::names::ValueName;

/// A term that is to hold of a root. The spy point serves as the subject of a term that names its own.
pub type Goal = (RootName, Term);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Yes,
    No,
    NotRepresented,
}

pub struct ModelView<'a> {
    pub(super) cx: &'a Context,
    pub(super) search: &'a Search,
    pub(super) cache: &'a mut Cache,
    /// The graph, once a question has needed it frozen.
    pub(super) frozen: &'a mut Option<Arc<Fragment>>,
}

/// A value that a root has in the model.
pub struct FoundValue {
    pub root: RootName,
    pub role: RoleId,
    pub datum: Datum,
    /// Its variable among the constraints.
    pub variable: u32,
    /// The link holds in every model.
    pub is_certain: bool,
}

/// The values that have a node and an edge from a root, and the constraints that they meet. Others are not
/// represented: the copies of a proxy, and those that only a chain of roles or a role term leads to.
pub struct FoundValues {
    pub values: Vec<FoundValue>,
    pub variable_count: usize,
    pub constraints: Vec<Constraint>,
    pub is_certain: Vec<bool>,
    /// Those of the constraints that hold in every model.
    pub certain: Vec<Constraint>,
}

/// A named value in the model, among the constraints of the whole graph.
pub struct NamedValue {
    pub datum: Datum,
    pub variable: u32,
    pub constraints: Vec<Constraint>,
    /// Whether each follows from the goals of the test, without a choice.
    pub is_derived: Vec<bool>,
    /// The value of each variable.
    pub solution: Vec<Option<Datum>>,
    /// No value is a proxy, so the constraints are all that the values have to meet.
    pub is_whole: bool,
}

impl ModelView<'_> {
    fn with_evaluator<T>(&mut self, using: impl FnOnce(&Fragment, Evaluator) -> T) -> T {
        let (cx, Cache { fragments, memo, .. }) = (self.cx, &mut *self.cache);
        let main = &**self.frozen.get_or_insert_with(|| {
            memo.start_model(cx.tuning.most_evaluated);
            Arc::new(freeze(cx, self.search, Detail::Terms))
        });
        using(main, Evaluator { cx, main: Some((main, &self.search.state.graph)), fragments, memo })
    }

    /// Whether the goal holds in this model. Where the tableau only approximates, the checker has confirmed the names
    /// and nothing else.
    pub fn holds(&mut self, (root, term): Goal) -> Truth {
        let cx = self.cx;
        let is_trusted = !cx.features.is_approximate() || matches!(cx.kb.terms.shape(term), Shape::Name(_));
        let is_asked = is_trusted && cx.uses(Optimisation::ModelPruning);
        match is_asked.then(|| self.with_evaluator(|_, mut evaluator| evaluator.at_root(root, term))).flatten() {
            Some(true) => Truth::Yes,
            Some(false) => Truth::No,
            None => Truth::NotRepresented,
        }
    }

    /// Whether propagation alone has derived the goal from those of the test, so that it holds in all their models.
    pub fn has_derived(&self, (root, term): Goal) -> bool {
        let (state, level) = (&self.search.state, self.search.derived_level);
        let node = state.graph.root(root);
        let lit = node.and_then(|node| state.facts.find_label(node, term));
        let by_values = |node| self.search.theories.values.has_derived(self.cx, state, node, term, level);
        let is_derived = |lit| state.sat.value(lit) == Some(true) && state.sat.level_of(lit) <= level;
        term == Term::TOP
            || !self.cx.strategy.under_approximates() && (lit.is_some_and(is_derived) || node.is_some_and(by_values))
    }

    /// The terms that the model was made to satisfy at the root, among them all the names that hold.
    pub fn label(&mut self, root: RootName) -> Vec<Term> {
        let node = self.search.state.graph.root(root);
        self.with_evaluator(|main, _| {
            let world = node.and_then(|node| main.positions[node as usize]);
            world.map_or_else(Vec::new, |world| main.worlds[world as usize].label.clone())
        })
    }

    /// The whole model, if it is finite. Defined names and implied links are left out.
    pub fn finite(&mut self) -> Option<Model> {
        let (cx, roots) = (self.cx, &self.search.state.graph.roots);
        cx.strategy.fold.then(|| {
            self.with_evaluator(|main, evaluator| {
                let worlds = roots.iter().filter_map(|(&root, &node)| Some((root, main.positions[node as usize]?)));
                extract(cx, main, evaluator.fragments, worlds)
            })
        })
    }

    /// The value of every value node.
    pub fn all_data(&self) -> Vec<Datum> {
        self.search.theories.values.data.iter().flatten().cloned().collect()
    }

    /// Where edges are compared, the graph is a model only as long as no two values of one node coincide. These
    /// constraints see to that. They are this graph's own: another may have merged the two.
    fn keeping_apart(&self, conjunction: &mut Conjunction) -> Vec<Constraint> {
        let (graph, data) = (&self.search.state.graph, &self.search.theories.values.data);
        let mut constraints = Vec::new();
        if !self.cx.has(Construct::ComparedValueEdges) {
            return constraints;
        }
        for node in graph.live_nodes() {
            let ends = graph[node].edges.iter().map(|edge| edge.to).filter(|&to| graph.is_live(to));
            let mut values: Vec<(u32, &Datum)> = ends
                .filter_map(|to| data.get(to as usize)?.as_ref().map(|datum| (conjunction.variable(to), datum)))
                .collect();
            values.sort_unstable_by_key(|&(variable, _)| variable);
            values.dedup_by_key(|&mut (variable, _)| variable);
            for (at, &(one, datum)) in values.iter().enumerate() {
                if values.len() > MOST_VALUES_KEPT_APART {
                    constraints.push(Constraint::on(unary(exactly(datum)), &[one]));
                } else {
                    let differs =
                        |other| Constraint { holds: false, ..Constraint::on(Condition::Same(0, 1), &[one, other]) };
                    constraints.extend(values[..at].iter().map(|&(other, _)| differs(other)));
                }
            }
        }
        constraints
    }

    pub fn named_value(&self, name: ValueName) -> Option<NamedValue> {
        let (state, theory) = (&self.search.state, &self.search.theories.values);
        let graph = &state.graph;
        let mut conjunction = Conjunction::of(self.cx, state, &theory.atoms);
        let variable = conjunction.variable(graph.survivor(*graph.roots.get(&RootName::Value(name))?)?);
        let apart = self.keeping_apart(&mut conjunction);
        let mut solution = vec![None; conjunction.variables.len()];
        for (&node, &own) in &conjunction.variables {
            solution[own as usize] = theory.data.get(node as usize).cloned().flatten();
        }
        let is_proxy = |node: NodeId| graph[node].status.may_be_copied || graph[node].weight.is_some();
        let is_whole = !graph.live_nodes().any(|node| state.is_value(node) && is_proxy(node));
        let datum = solution[variable as usize].clone()?;
        let is_derived = conjunction.lits.iter().map(|&lit| state.sat.level_of(lit) <= self.search.derived_level);
        Some(NamedValue {
            datum,
            variable,
            is_derived: is_derived.chain(apart.iter().map(|_| false)).collect(),
            constraints: conjunction.constraints.into_iter().chain(apart).collect(),
            solution,
            is_whole,
        })
    }

    pub fn values(&self) -> FoundValues {
        let (cx, state, theory) = (self.cx, &self.search.state, &self.search.theories.values);
        let graph = &state.graph;
        let is_certain = |lit: Lit| state.sat.level_of(lit) == 0 && !cx.strategy.under_approximates();
        let mut conjunction = Conjunction::of(cx, state, &theory.atoms);
        let mut roots: Vec<(RootName, NodeId)> = graph.roots.iter().map(|(&root, &node)| (root, node)).collect();
        roots.sort_unstable();
        let mut values = Vec::new();
        for (root, own) in roots {
            let Some(node) = graph.survivor(own) else { continue };
            for edge in graph.edges(node).filter(|edge| state.is_value(edge.to)) {
                let Some(Some(datum)) = theory.data.get(edge.to as usize).cloned() else { continue };
                let (variable, is_certain) = (conjunction.variable(edge.to), node == own && is_certain(edge.lit));
                values.push(FoundValue { root, role: edge.role, datum, variable, is_certain });
            }
        }
        let is_unconditional =
            |&lit: &Lit| is_certain(lit) && state.facts.nodes(lit).iter().all(|&node| graph[node].sort == Sort::Value);
        let apart = self.keeping_apart(&mut conjunction);
        let Conjunction { mut constraints, lits, variables } = conjunction;
        let is_certain: Vec<bool> = lits.iter().map(is_unconditional).chain(apart.iter().map(|_| false)).collect();
        constraints.extend(apart);
        let certain = constraints.iter().zip(&is_certain).filter(|(_, is_certain)| **is_certain);
        let certain = certain.map(|(constraint, _)| constraint.clone()).collect();
        FoundValues { values, variable_count: variables.len(), constraints, is_certain, certain }
    }
}
