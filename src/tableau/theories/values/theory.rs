//! When the concrete domains are asked, and about what.

use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::conjunction::Conjunction;
use super::{classes, proxies};
use crate::concrete::Verdict;
use crate::kb::Term;
use crate::model::Datum;
use crate::plan::{Construct, Obstacle};
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::rules::choose::Chooser;
use crate::tableau::rules::constraint;
use crate::tableau::state::{NodeId, Stack, State};
use crate::tableau::theories::interface::{Environment, Extent, Theory, Visit};

#[derive(Clone, Default)]
pub struct Values {
    /// The predicates and inequalities of this branch.
    pub atoms: Stack<Lit>,
    /// The value of each value node, as of the last check of the whole graph.
    pub data: Vec<Option<Datum>>,
    /// The numbers of atoms and of nodes at that check, unless the search has backtracked since.
    checked: Option<(usize, usize)>,
}

impl Theory for Values {
    fn assigned(&mut self, cx: &Context, state: &mut State, lit: Lit) {
        self.atoms.push(state.level(), lit);
        if checks_early(cx, state)
            && let Some(parent) = state.facts.nodes(lit).first().and_then(|&node| state.graph[node].parent)
        {
            state.agenda.revisit(parent);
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
            Extent::Node(node) if checks_early(cx, state) => check_own_values(cx, state, env, node),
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
        self.checked = None;
    }
}

impl Values {
    fn check_all(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment) -> Flow {
        let extent = Some((self.atoms.len(), state.graph.active.len()));
        if self.checked == extent {
            return Ok(());
        }
        let mut conjunction = Conjunction::of(cx, state, &self.atoms);
        state.graph.live_nodes().filter(|&node| state.is_value(node)).for_each(|node| _ = conjunction.variable(node));
        let witness = decide(cx, state, env, &conjunction)?;
        self.data.clear();
        self.data.resize(state.graph.node_count(), None);
        for (node, variable) in conjunction.variables {
            self.data[node as usize] = Some(witness[variable as usize].clone());
        }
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
        let mut holders: FxHashMap<(NodeId, &Datum), NodeId> = FxHashMap::default();
        let mut pairs = Vec::new();
        for node in graph.live_nodes() {
            for value in graph[node].edges.iter().map(|edge| edge.to).filter(|&to| graph.is_live(to)) {
                let Some(Some(datum)) = self.data.get(value as usize) else { continue };
                let other = holders.insert((node, datum), value).filter(|&other| other != value);
                pairs.extend(other.map(|other| [other, value]));
            }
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

/// In a large ABox, a clash among one individual's own values is found before everything else is worked out.
fn checks_early(cx: &Context, state: &State) -> bool {
    state.has_many_roots(cx) && state.level() > 0
}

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
    let conjunction = Conjunction::of(cx, state, &lits);
    if conjunction.lits.iter().any(|&lit| state.sat.level_of(lit) > 0) {
        decide(cx, state, env, &conjunction)?;
    }
    Ok(Progress::None)
}

/// A value for each variable, or a clash.
fn decide(cx: &Context, state: &mut State, env: &mut dyn Environment, conjunction: &Conjunction) -> Flow<Vec<Datum>> {
    cx.statistics.value_checks.fetch_add(1, Relaxed);
    match env.pool().check(conjunction.variables.len(), &conjunction.constraints) {
        Verdict::Satisfiable(witness) => Ok(witness),
        Verdict::Unknown => Err(cx.check_stop().map_or_else(Into::into, |()| Obstacle::Arithmetic.into())),
        Verdict::Unsatisfiable(core) => {
            let mut lits: Vec<Lit> = core.into_iter().map(|index| conjunction.lits[index]).collect();
            let nodes = lits.iter().flat_map(|&lit| state.facts.nodes(lit));
            let sorts: Vec<Lit> = nodes.filter_map(|node| state.in_label(node, !Term::OBJECT)).collect();
            lits.extend(sorts);
            Err(state.clash_with_lemma(lits))
        }
    }
}
