//! When the concrete domains are asked, and about what.

use super::asserted::Asserted;
use super::conjunction::Conjunction;
use super::judge::{Finding, Judge, is_attribute};
use super::propagation::Propagation;
use super::{classes, proxies};
use crate::kb::{Shape, Term};
use crate::model::Datum;
use crate::plan::{Construct, Optimisation};
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::rules::choose::Chooser;
use crate::tableau::rules::or::Advice;
use crate::tableau::rules::{constraint, expansion};
use crate::tableau::state::{ByNode, NodeId, Saved, Stack, State};
use crate::tableau::theories::interface::{Environment, Extent, Theory, Visit};

#[derive(Clone, Default)]
pub struct Values {
    /// The predicates and inequalities of this branch.
    pub atoms: Stack<Lit>,
    /// The value of each value node, as of the last check of the whole graph.
    pub data: Vec<Option<Datum>>,
    /// The nodes that have one.
    valued: Vec<NodeId>,
    /// The numbers of atoms and of nodes at that check, unless the search has backtracked since.
    checked: Option<(usize, usize)>,
    /// None before the first atom, and without partial checks.
    asserted: Option<Box<Asserted>>,
    propagation: Propagation,
    /// How many of the graph's constraints on paths have been looked at.
    seen_constraints: Saved<usize>,
    /// In a large ABox, the objects with a recent constraint that partial checks do not decide.
    unchecked: ByNode<bool>,
}

fn checks_partially(cx: &Context) -> bool {
    cx.has(Construct::Values) && cx.uses(Optimisation::PartialChecks) && cx.uses(Optimisation::ValueShortcuts)
}

impl Theory for Values {
    fn assigned(&mut self, _: &Context, state: &mut State, lit: Lit) {
        self.atoms.push(state.level(), lit);
    }

    fn propagate(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment) -> Flow {
        if !checks_partially(cx) {
            return Ok(());
        }
        self.apply_new_constraints(cx, state)?;
        let has_more = state.agenda.has_unexpanded() || !state.agenda.atoms.is_empty();
        if has_more || self.asserted.is_none() && self.atoms.is_empty() {
            return Ok(());
        }
        let asserted = self.asserted.get_or_insert_with(|| Box::new(Asserted::new(env.pool())));
        for lit in asserted.add_new(cx, state, &self.atoms)? {
            let owner = state.facts.nodes(lit).first().and_then(|&node| state.graph[node].parent);
            if let Some(owner) = owner.filter(|_| state.has_many_roots(cx)) {
                self.unchecked.set(state.level(), owner, true);
                state.agenda.revisit(owner);
            }
        }
        if cx.uses(Optimisation::ValuePropagation) { self.propagation.run(cx, state, asserted) } else { Ok(()) }
    }

    fn advise(&mut self, cx: &Context, state: &mut State, disjunction: Lit) -> Flow<Advice> {
        match self.asserted.as_mut().filter(|_| cx.uses(Optimisation::ValuePropagation)) {
            Some(asserted) => self.propagation.advise(cx, state, asserted, disjunction),
            None => Ok(Advice::default()),
        }
    }

    fn claim(&mut self, cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
        if !cx.has(Construct::Values) {
            return Ok(Progress::None);
        }
        classes::require_enough_values(cx, state, visit.node)?;
        proxies::claim(cx, state, visit)
    }

    fn check(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment, extent: Extent) -> Flow<Progress> {
        match extent {
            _ if !cx.has(Construct::Values) => Ok(Progress::None),
            Extent::Node(node) if self.unchecked.get(node) == Some(&true) => {
                let progress = check_own_values(cx, state, env, node)?;
                self.unchecked.set(state.level(), node, progress == Progress::Made);
                Ok(progress)
            }
            Extent::Node(_) => Ok(Progress::None),
            Extent::Partial => {
                self.check_all(cx, state, env)?;
                Ok(self.decide_coincidences(cx, state))
            }
            Extent::Final => proxies::confirm(cx, state, &self.data).map(|()| Progress::None),
        }
    }

    fn backtrack(&mut self, level: usize) {
        self.atoms.backtrack(level);
        self.asserted.iter_mut().for_each(|asserted| asserted.backtrack(level));
        self.propagation.backtrack(level);
        self.seen_constraints.backtrack(level);
        self.unchecked.backtrack(level);
        self.checked = None;
    }
}

impl Values {
    /// Whether the term holds of the node by the values and the facts up to the level.
    pub fn has_derived(&self, cx: &Context, state: &State, node: NodeId, term: Term, level: usize) -> bool {
        let asserted = self.asserted.as_ref().filter(|_| cx.uses(Optimisation::ValuePropagation));
        asserted.is_some_and(|own| Judge::new(cx, state, own, level).term(node, term) == Finding::Decided(true))
    }

    /// A predicate along attributes is applied before any choice, so that the store has the laws when the choices come.
    /// Only a root's paths are made this early, since another node may turn out to be blocked.
    fn apply_new_constraints(&mut self, cx: &Context, state: &mut State) -> Flow {
        let (start, mut seen) = (self.seen_constraints.get(), self.seen_constraints.get());
        while let Some(&lit) = state.graph.constraints.get(seen) {
            seen += 1;
            let constrain = constraint::of(cx, state, lit);
            let mut steps = constrain.paths.iter().flat_map(|(_, steps)| steps);
            let is_at_roots = || state.facts.nodes(lit).iter().all(|&node| state.graph[node].parent.is_none());
            match cx.kb.terms.shape(constrain.test) {
                Shape::Holds(_) if !steps.all(|&step| is_attribute(cx, step)) => {}
                Shape::Holds(_) if lit.is_negative() => _ = constraint::apply_denied(cx, state, lit)?,
                Shape::Holds(_) if is_at_roots() && constraint::lacks_ends(state, lit) => {
                    constraint::make_ends(cx, state, lit)?;
                    expansion::propagate(cx, state)?;
                }
                _ => {}
            }
        }
        if seen > start {
            self.seen_constraints.set(state.level(), seen);
        }
        Ok(())
    }

    fn check_all(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment) -> Flow {
        let extent = Some((self.atoms.len(), state.graph.active.len()));
        if self.checked == extent {
            return Ok(());
        }
        let values: Vec<NodeId> = state.graph.live_nodes().filter(|&node| state.is_value(node)).collect();
        let data: Vec<Datum> = if let Some(asserted) = &mut self.asserted {
            asserted.solve(cx, state, env.pool())?;
            values.iter().map(|&node| asserted.datum(node)).collect()
        } else {
            let mut conjunction = Conjunction::of(cx, state, &self.atoms);
            let variables: Vec<u32> = values.iter().map(|&node| conjunction.variable(node)).collect();
            let witness = conjunction.decide(cx, state, env.pool())?;
            variables.into_iter().map(|variable| witness[variable as usize].clone()).collect()
        };
        self.valued.iter().for_each(|&node| self.data[node as usize] = None);
        self.data.resize(state.graph.node_count(), None);
        values.iter().zip(data).for_each(|(&node, datum)| self.data[node as usize] = Some(datum));
        self.valued = values;
        self.checked = extent;
        Ok(())
    }

    /// Two neighbours of a node that got the same value either are one, with the edges of both, or must get different
    /// values. This is model-based theory combination (de Moura and Bjørner, 2008).
    fn decide_coincidences(&self, cx: &Context, state: &mut State) -> Progress {
        if !cx.has(Construct::ComparedValueEdges) {
            return Progress::None;
        }
        let graph = &state.graph;
        let (mut held, mut pairs) = (Vec::<(&Datum, NodeId)>::new(), Vec::new());
        for node in graph.live_nodes().filter(|&node| graph[node].edges.len() > 1) {
            let values = graph[node].edges.iter().map(|edge| edge.to).filter(|&to| graph.is_live(to));
            held.clear();
            held.extend(values.filter_map(|value| Some((self.data.get(value as usize)?.as_ref()?, value))));
            held.sort_by_key(|&(datum, _)| datum);
            let coinciding = held.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
            pairs.extend(coinciding.map(|pair| [pair[0].1, pair[1].1]));
        }
        for pair in &pairs {
            let same = state.same(cx, pair[0], pair[1]);
            // A proxy would no longer stand for many if it took on the edges of another value.
            let may_merge = pair.iter().all(|&value| !state.graph[value].status.may_be_copied);
            Chooser::default().sign(state, same, may_merge);
        }
        Progress::made_if(!pairs.is_empty())
    }
}

/// Finds a clash among one object's own values before everything else is worked out.
fn check_own_values(cx: &Context, state: &mut State, env: &mut dyn Environment, node: NodeId) -> Flow<Progress> {
    let mut is_open = false;
    for lit in state.graph[node].paths.clone().into_iter().filter(|lit| lit.is_negative()) {
        is_open |= constraint::apply_denied(cx, state, lit)? == Progress::Made;
    }
    if is_open || state.agenda.has_unexpanded() {
        return Ok(Progress::Made);
    }
    let values = state.graph.edges(node).map(|edge| edge.to).filter(|&value| state.is_value(value));
    let mut lits: Vec<Lit> = values.flat_map(|value| state.graph[value].facts.iter().copied()).collect();
    lits.sort_unstable();
    lits.dedup();
    Conjunction::of(cx, state, &lits).decide(cx, state, env.pool()).map(|_| Progress::None)
}
