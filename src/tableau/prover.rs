//! The tableau as the services see it: tests under assumptions about anchors, and questions about the model found.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use super::context::{Abort, Context, Flow, Halt};
use super::evaluation::Evaluator;
use super::extraction::extract;
use super::fragment::{Detail, Fragment};
use super::graph::NodeId;
use super::oracle::Oracle;
use super::sat::Lit;
use super::search::{Outcome, Search, Task};
use crate::concrete::Constraint;
use crate::kb::{Anchor, RoleId, Term};
use crate::model::{Datum, Model};
use crate::syntax::ast::Sort;
use crate::syntax::names::IndividualName;

/// A term that is to hold of an anchor. The hub serves as the subject of a term that names its own.
pub type Goal = (Anchor, Term);

/// Keeps what it learns from one test to the next. After an [`Abort`] it must be dropped.
#[derive(Clone)]
pub struct Prover {
    cx: Arc<Context>,
    search: Search,
    oracle: Oracle,
    model: Option<Arc<Fragment>>,
    /// The last test had no goals or wishes, and found a model.
    has_plain_model: bool,
}

/// A value that an anchor has in the model.
pub struct FoundValue {
    pub anchor: Anchor,
    pub role: RoleId,
    pub datum: Datum,
    /// Its variable among the constraints.
    pub variable: u32,
    /// The link holds in every model.
    pub is_certain: bool,
}

/// The values of a model, and the constraints that they meet.
pub struct FoundValues {
    pub values: Vec<FoundValue>,
    pub variable_count: usize,
    pub constraints: Vec<Constraint>,
    pub is_certain: Vec<bool>,
    /// Those of the constraints that hold in every model.
    pub certain: Vec<Constraint>,
}

impl Search {
    pub(super) fn of_one_object(cx: &Context) -> Search {
        let mut search = Search::default();
        search.load(|search| search.new_root(cx, Sort::Object, false).map(drop));
        search
    }

    /// Adds facts at level 0.
    fn load(&mut self, add: impl FnOnce(&mut Search) -> Flow) {
        self.backtrack(0);
        self.refuted |= matches!(add(self), Err(Halt::Clash));
    }

    fn new_root(&mut self, cx: &Context, sort: Sort, unique: bool) -> Flow<NodeId> {
        let node = self.graph.new_node(None, sort, unique);
        self.facts.add_node();
        self.agenda.add_node();
        self.activate(cx, node, UBig::ONE).map(|()| node)
    }

    /// The node that the anchor is about to get must be known before its first facts are added.
    pub(super) fn add_anchors(&mut self, cx: &Context, anchors: &[Anchor]) -> Vec<Anchor> {
        let first = self.graph.node_count();
        let mut new = Vec::new();
        for &anchor in anchors {
            if self.graph.root(anchor).is_none() {
                self.graph.roots.insert(anchor, (first + new.len()) as NodeId);
                new.push(anchor);
            }
        }
        if new.is_empty() {
            return new;
        }
        self.backtrack(0);
        for &anchor in &new {
            let (sort, unique) = match anchor {
                Anchor::Individual(name) => (Sort::Object, cx.kb.abox.is_unique(name)),
                _ => (Sort::Value, false),
            };
            self.graph.new_node(None, sort, unique);
            self.facts.add_node();
            self.agenda.add_node();
        }
        let nodes = first as NodeId..self.graph.node_count() as NodeId;
        nodes.for_each(|node| self.load(|search| search.activate(cx, node, UBig::ONE)));
        new
    }

    fn add_abox(&mut self, cx: &Context) -> Flow {
        let abox = &cx.kb.abox;
        for &(from, to, pairs) in &abox.links {
            self.add_pair(cx, self.anchored(from), self.anchored(to), pairs, &[])?;
        }
        for &(anchor, term) in abox.instances.iter().chain(&cx.kb.rules().instances) {
            self.add_label(cx, self.anchored(anchor), term, &[])?;
        }
        abox.assertions.iter().try_for_each(|&term| self.add_label(cx, 0, term, &[]))
    }
}

impl Prover {
    /// The first anchor must be an individual. With the ABox, the anchors must include all of its own.
    pub fn new(cx: Arc<Context>, anchors: &[Anchor], with_abox: bool) -> Prover {
        let mut search = Search::default();
        search.add_anchors(&cx, anchors);
        if with_abox {
            search.load(|search| search.add_abox(&cx));
        }
        Prover { oracle: Oracle::new(&cx), cx, search, model: None, has_plain_model: false }
    }

    /// Returns those that are new.
    pub fn add_anchors(&mut self, anchors: &[Anchor]) -> Vec<Anchor> {
        let new = self.search.add_anchors(&self.cx, anchors);
        self.has_plain_model &= new.is_empty();
        new
    }

    /// Whether a test has ever met a cycle and tried to fold it.
    pub fn has_folded(&self) -> bool {
        self.search.has_folded
    }

    /// The individuals at or above the nodes of the last clash.
    pub fn suspects(&self) -> Vec<IndividualName> {
        let search = &self.search;
        let nodes = search.sat.clash.iter().flat_map(|&lit| search.facts.nodes(lit));
        let tops: FxHashSet<NodeId> = nodes
            .filter_map(|node| std::iter::successors(Some(node), |&node| search.graph[node].parent).last())
            .collect();
        let named = search.graph.roots.iter().filter(|(_, node)| tops.contains(node));
        let mut suspects: Vec<IndividualName> = named
            .filter_map(|(anchor, _)| if let Anchor::Individual(name) = *anchor { Some(name) } else { None })
            .collect();
        suspects.sort_unstable();
        suspects
    }

    /// Every value in the graph of the last test.
    pub fn all_data(&self) -> Vec<Datum> {
        self.search.data.iter().flatten().cloned().collect()
    }

    /// Lets a hard test use every thread.
    pub fn allow_splitting(&mut self, allowed: bool) {
        self.oracle.may_split = allowed;
    }

    pub fn has_many_anchors(&self) -> bool {
        self.search.has_many_anchors()
    }

    /// A measure of what a copy costs.
    pub fn size(&self) -> usize {
        self.search.sat.variable_count()
    }

    /// Whether the goals have a model. It meets as many of the wishes as came easily.
    pub fn satisfiable(&mut self, goals: &[Goal], wishes: &[Goal]) -> Result<bool, Abort> {
        let is_plain = goals.is_empty() && wishes.is_empty();
        let satisfiable =
            is_plain && self.has_plain_model || matches!(self.solve(goals, wishes, false)?, Outcome::Satisfiable);
        self.has_plain_model = is_plain && satisfiable;
        Ok(satisfiable)
    }

    /// Whether the goals clash in their own neighbourhood. If not, they may still have no model.
    pub fn refutes_locally(&mut self, goals: &[Goal]) -> Result<bool, Abort> {
        Ok(matches!(self.solve(goals, &[], true)?, Outcome::Unsatisfiable(_)))
    }

    fn solve(&mut self, goals: &[Goal], wishes: &[Goal], locally: bool) -> Result<Outcome, Abort> {
        let (cx, search) = (&*self.cx, &mut self.search);
        cx.statistics.tests.fetch_add(1, Relaxed);
        (self.model, self.has_plain_model) = (None, false);
        search.backtrack(0);
        let mut lits = |goals: &[Goal]| -> Vec<Lit> {
            goals.iter().map(|&(anchor, term)| search.label(cx, search.anchored(anchor), term)).collect()
        };
        let (assumptions, wishes) = (lits(goals), lits(wishes));
        let assumptions = (!goals.is_empty() || !wishes.is_empty()).then_some(&assumptions[..]);
        let task = Task { assumptions, wishes: &wishes, locally, most_steps: cx.strategy.most_steps };
        let outcome = search.solve(cx, &mut self.oracle, task);
        self.oracle.report_hits(cx);
        match outcome {
            Ok(Outcome::Open) if !locally => Err(Abort::Unending(Vec::new())),
            outcome => outcome,
        }
    }

    /// Whether propagation alone has derived the goal from those of the last test, which found a model.
    pub fn has_derived(&self, (anchor, term): Goal) -> bool {
        let (search, sat) = (&self.search, &self.search.sat);
        let lit = search.graph.root(anchor).and_then(|node| search.facts.find_label(node, term));
        term == Term::TOP
            || !self.cx.strategy.is_limited()
                && lit.is_some_and(|lit| sat.value(lit) == Some(true) && sat.level_of(lit) <= search.floor)
    }

    fn frozen(&mut self) -> Arc<Fragment> {
        let model = self.model.get_or_insert_with(|| {
            self.oracle.memo.start_model();
            Arc::new(self.search.fragment(&self.cx, Detail::Terms))
        });
        model.clone()
    }

    /// Evaluates terms in the model of the last test.
    pub fn evaluator<T>(&mut self, using: impl FnOnce(&mut dyn FnMut(Goal) -> Option<bool>) -> T) -> T {
        let main = self.frozen();
        let (graph, fragments) = (&self.search.graph, &self.oracle.fragments[..]);
        let mut evaluator = Evaluator { cx: &self.cx, graph, main: &main, fragments, memo: &mut self.oracle.memo };
        using(&mut |(anchor, term)| evaluator.at_anchor(anchor, term))
    }

    /// The terms that the last test's model was made to satisfy at the anchor, among them all the names that hold.
    pub fn label(&mut self, anchor: Anchor) -> Vec<Term> {
        let main = self.frozen();
        let world = self.search.graph.root(anchor).and_then(|node| main.positions[node as usize]);
        world.map_or_else(Vec::new, |world| main.worlds[world as usize].label.clone())
    }

    /// The model of the last test, if it is finite. Defined names and implied links are left out.
    pub fn finite_model(&mut self) -> Option<Model> {
        let main = self.frozen();
        let anchors = self
            .search
            .graph
            .roots
            .iter()
            .filter_map(|(&anchor, &node)| Some((anchor, main.positions[node as usize]?)));
        self.cx.strategy.fold.then(|| extract(&self.cx.kb, &main, &self.oracle.fragments, anchors))
    }

    /// The values that the anchors have in the model of the last test.
    pub fn values(&self) -> FoundValues {
        let (cx, search) = (&*self.cx, &self.search);
        let is_certain = |lit: Lit| search.sat.level_of(lit) == 0 && !cx.strategy.is_limited();
        let mut conjunction = search.conjunction(cx, search.graph.conditions.iter().copied());
        let mut anchors: Vec<(Anchor, NodeId)> =
            search.graph.roots.iter().map(|(&anchor, &node)| (anchor, node)).collect();
        anchors.sort_unstable();
        let mut values = Vec::new();
        for (anchor, own) in anchors {
            let Some(node) = search.graph.survivor(own) else { continue };
            for edge in search.graph.edges(node).filter(|edge| search.is_value(edge.to)) {
                let Some(Some(datum)) = search.data.get(edge.to as usize).cloned() else { continue };
                let (variable, is_certain) = (conjunction.variable(edge.to), node == own && is_certain(edge.lit));
                values.push(FoundValue { anchor, role: edge.role, datum, variable, is_certain });
            }
        }
        let is_unconditional = |lit: Lit| {
            is_certain(lit) && search.facts.nodes(lit).iter().all(|&node| search.graph[node].sort == Sort::Value)
        };
        let certain = conjunction.constraints.iter().zip(&conjunction.lits).filter(|(_, lit)| is_unconditional(**lit));
        let certain = certain.map(|(constraint, _)| constraint.clone()).collect();
        let is_certain = conjunction.lits.iter().map(|&lit| is_unconditional(lit)).collect();
        FoundValues {
            values,
            variable_count: conjunction.variables.len(),
            constraints: conjunction.constraints,
            is_certain,
            certain,
        }
    }
}
