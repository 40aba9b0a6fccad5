//! The tableau as the services see it: tests under assumptions about roots.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashSet;

use super::cache::Cache;
use super::context::{Abort, Context};
use super::model::Fragment;
use super::search::Search;
use super::state::NodeId;
use super::task::{Outcome, Task};
use super::view::{Goal, ModelView};
use super::{parallel, roots};
use crate::kb::{ABox, RootName};
use crate::plan::Obstacle;
use crate::sat::Lit;
use crate::syntax::names::IndividualName;

/// Keeps what it learns from one test to the next. After an [`Abort`] other than a pause it must be dropped.
#[derive(Clone)]
pub struct Prover {
    cx: Arc<Context>,
    search: Search,
    cache: Cache,
    frozen: Option<Arc<Fragment>>,
    /// The last test had no goals or soft assumptions, and found a model.
    has_plain_model: bool,
    /// The goals and soft assumptions of the last test, if it has paused. Asked again, it goes on from there.
    paused: Option<[Vec<Goal>; 2]>,
    blamed: Vec<Goal>,
}

impl Prover {
    /// The first root must be an individual. With the ABox, the roots must include all of its own.
    pub fn new(cx: Arc<Context>, roots: &[RootName], with_abox: bool) -> Prover {
        let mut search = Search::default();
        roots::add(&cx, &mut search, roots);
        roots::add_domain(&cx, &mut search);
        if with_abox {
            roots::add_abox(&cx, &mut search, &cx.kb.abox, &cx.kb.rules().instances);
        }
        Prover {
            cache: Cache::new(&cx),
            cx,
            search,
            frozen: None,
            has_plain_model: false,
            paused: None,
            blamed: Vec::new(),
        }
    }

    /// Returns those that are new.
    pub fn add_roots(&mut self, roots: &[RootName]) -> Vec<RootName> {
        let new = roots::add(&self.cx, &mut self.search, roots);
        self.has_plain_model &= new.is_empty();
        new
    }

    /// Adds assertions for good. Its roots must have been added, and its features must serve them.
    pub fn assert(&mut self, abox: &ABox) {
        roots::add_abox(&self.cx, &mut self.search, abox, &[]);
        (self.frozen, self.has_plain_model, self.paused) = (None, false, None);
    }

    /// Whether the goals have a model. It meets as many of the soft assumptions as came easily.
    pub fn satisfiable(&mut self, goals: &[Goal], soft: &[Goal]) -> Result<bool, Abort> {
        let is_plain = goals.is_empty() && soft.is_empty();
        let satisfiable =
            is_plain && self.has_plain_model || matches!(self.solve(goals, soft, false)?, Outcome::Satisfiable);
        self.has_plain_model = is_plain && satisfiable;
        Ok(satisfiable)
    }

    /// Whether the goals clash in their own neighbourhood. If not, they may still have no model.
    pub fn refutes_locally(&mut self, goals: &[Goal]) -> Result<bool, Abort> {
        Ok(matches!(self.solve(goals, &[], true)?, Outcome::Unsatisfiable(_)))
    }

    fn solve(&mut self, goals: &[Goal], soft: &[Goal], locally: bool) -> Result<Outcome, Abort> {
        let (cx, search) = (&*self.cx, &mut self.search);
        (self.frozen, self.has_plain_model) = (None, false);
        if !self.paused.take().is_some_and(|paused| paused == [goals, soft] && search.is_paused && !locally) {
            cx.statistics.tests.fetch_add(1, Relaxed);
            search.backtrack(0);
        }
        let state = &mut search.state;
        let mut lits = |goals: &[Goal]| -> Vec<Lit> {
            goals.iter().map(|&(root, term)| state.label(cx, state.root_node(root), term)).collect()
        };
        let (assumptions, soft_assumptions) = (&lits(goals)[..], &lits(soft)[..]);
        let assumptions = (!goals.is_empty() || !soft.is_empty()).then_some(assumptions);
        let task =
            Task { assumptions, soft_assumptions, locally, most_steps: cx.strategy.most_steps, ..Task::default() };
        let outcome = parallel::solve(cx, search, &mut self.cache, task);
        self.cache.report_hits(cx);
        self.paused = (search.is_paused && !locally).then(|| [goals.to_vec(), soft.to_vec()]);
        if let Ok(Outcome::Unsatisfiable(core)) = &outcome {
            let core: FxHashSet<Lit> = core.iter().copied().collect();
            let pairs = goals.iter().zip(assumptions.unwrap_or_default());
            self.blamed = pairs.filter(|(_, lit)| core.contains(lit)).map(|(&goal, _)| goal).collect();
        }
        match outcome {
            Ok(Outcome::Open) if !locally => Err(Abort::GaveUp(Obstacle::Unending(Vec::new()))),
            outcome => outcome,
        }
    }

    /// The goals behind the last refutation.
    pub fn blamed(&self) -> &[Goal] {
        &self.blamed
    }

    /// The last test must have found one.
    pub fn model(&mut self) -> ModelView<'_> {
        ModelView { cx: &self.cx, search: &self.search, cache: &mut self.cache, frozen: &mut self.frozen }
    }

    /// The individuals at or above the nodes of the last clash.
    pub fn individuals_at_clash(&self) -> Vec<IndividualName> {
        let state = &self.search.state;
        let top = |node| std::iter::successors(Some(node), |&node| state.graph[node].parent).last();
        let tops: FxHashSet<NodeId> =
            state.sat.conflict().iter().flat_map(|&lit| state.facts.nodes(lit)).filter_map(top).collect();
        let named = state.graph.roots.iter().filter_map(|(&root, node)| match root {
            RootName::Individual(name) if tops.contains(node) => Some(name),
            _ => None,
        });
        let mut individuals: Vec<IndividualName> = named.collect();
        individuals.sort_unstable();
        individuals
    }

    /// Whether a test has ever met a cycle and tried to fold it.
    pub fn has_folded(&self) -> bool {
        self.search.termination.has_folded
    }

    /// Has later tests pause after so many steps in all. Unless a small model is sought, only those in a growing graph count.
    pub fn set_patience(&mut self, steps: Option<u64>) {
        self.cache.patience = steps;
    }

    /// Lets a hard test use every thread.
    pub fn allow_splitting(&mut self, allowed: bool) {
        self.cache.may_split = allowed;
    }

    pub fn root_count(&self) -> usize {
        self.search.state.graph.roots.len()
    }

    pub fn has_many_roots(&self) -> bool {
        self.search.state.has_many_roots(&self.cx)
    }

    /// A measure of what a copy costs.
    pub fn size(&self) -> usize {
        self.search.state.sat.variable_count()
    }
}
