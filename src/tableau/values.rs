//! Hands the facts about values to the concrete domains, and turns a core into a clash.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::context::{Abort, Context, Flow, Halt};
use super::graph::NodeId;
use super::options::Optimisation;
use super::oracle::Oracle;
use super::sat::Lit;
use super::search::Search;
use crate::concrete::{Constraint, Verdict};
use crate::kb::condition::Condition;
use crate::kb::{Shape, Term};
use crate::model::Datum;
use crate::syntax::ast::Sort;

static SAME: LazyLock<Arc<Condition>> = LazyLock::new(|| Arc::new(Condition::Same(0, 1)));

/// A conjunction for the concrete domains.
#[derive(Default)]
pub struct Conjunction {
    pub constraints: Vec<Constraint>,
    /// The fact behind each constraint.
    pub lits: Vec<Lit>,
    pub variables: FxHashMap<NodeId, u32>,
}

impl Conjunction {
    pub fn variable(&mut self, node: NodeId) -> u32 {
        let next = self.variables.len() as u32;
        *self.variables.entry(node).or_insert(next)
    }
}

impl Search {
    pub(super) fn note_condition(&mut self, lit: Lit, nodes: &[NodeId]) {
        self.graph.conditions.push(lit);
        if let Some(parent) =
            nodes.first().and_then(|&node| self.graph[node].parent).filter(|_| self.checks_values_early())
        {
            self.agenda.revisit(parent);
        }
    }

    /// In a large ABox, a clash among one individual's own values is found before everything else is worked out.
    fn checks_values_early(&self) -> bool {
        self.has_many_anchors() && self.sat.level() > 0
    }

    pub(super) fn is_value(&self, node: NodeId) -> bool {
        match self.graph[node].sort {
            Sort::Both => self.relevant_label(node, !Term::OBJECT).is_some(),
            sort => sort == Sort::Value,
        }
    }

    /// The facts among these that are about live values.
    pub(super) fn conjunction(&self, cx: &Context, lits: impl Iterator<Item = Lit>) -> Conjunction {
        let mut conjunction = Conjunction::default();
        for lit in lits {
            let condition = match cx.kb.terms.shape(self.facts.term(lit)) {
                Shape::Holds(condition) => condition.clone(),
                Shape::Same if lit.is_negative() => SAME.clone(),
                _ => continue,
            };
            let nodes = self.facts.nodes(lit);
            if nodes.iter().all(|&node| self.graph.is_live(node) && self.is_value(node)) {
                let variables = nodes.iter().map(|&node| conjunction.variable(node)).collect();
                conjunction.constraints.push(Constraint { condition, holds: !lit.is_negative(), variables });
                conjunction.lits.push(lit);
            }
        }
        conjunction
    }

    fn decide_conjunction(&mut self, cx: &Context, oracle: &mut Oracle, conjunction: &Conjunction) -> Flow<Vec<Datum>> {
        cx.statistics.value_checks.fetch_add(1, Relaxed);
        match oracle.pool.check(conjunction.variables.len(), &conjunction.constraints) {
            Verdict::Satisfiable(witness) => Ok(witness),
            Verdict::Unknown => Err(cx.stop.reason().map_or(Abort::Arithmetic, Abort::Stopped).into()),
            Verdict::Unsatisfiable(core) => {
                let mut lits: Vec<Lit> = core.into_iter().map(|index| conjunction.lits[index]).collect();
                let nodes = lits.iter().flat_map(|&lit| self.facts.nodes(lit));
                let sorts: Vec<Lit> = nodes.filter_map(|node| self.relevant_label(node, !Term::OBJECT)).collect();
                lits.extend(sorts);
                Err(self.fail_with_lemma(lits))
            }
        }
    }

    pub(super) fn check_values(&mut self, cx: &Context, oracle: &mut Oracle) -> Flow {
        let extent = Some((self.graph.conditions.len(), self.graph.active.len()));
        if !cx.features.values {
            return Ok(());
        }
        if self.agenda.passes.values_checked != extent {
            let mut conjunction = self.conjunction(cx, self.graph.conditions.iter().copied());
            for node in self.graph.live_nodes().filter(|&node| self.is_value(node)) {
                conjunction.variable(node);
            }
            let witness = self.decide_conjunction(cx, oracle, &conjunction)?;
            self.data.clear();
            self.data.resize(self.graph.node_count(), None);
            for (node, variable) in conjunction.variables {
                self.data[node as usize] = Some(witness[variable as usize].clone());
            }
            self.agenda.passes.values_checked = extent;
        }
        if cx.features.compares_value_edges { self.decide_coincidences(cx) } else { Ok(()) }
    }

    /// Two neighbours of a node that got the same value either are one, with the edges of both, or must get different values.
    fn decide_coincidences(&mut self, cx: &Context) -> Flow {
        let mut holders: FxHashMap<(NodeId, &Datum), NodeId> = FxHashMap::default();
        let mut pairs = Vec::new();
        for node in self.graph.live_nodes() {
            for value in self.graph[node].edges.iter().map(|edge| edge.to).filter(|&to| self.graph.is_live(to)) {
                let Some(Some(datum)) = self.data.get(value as usize) else { continue };
                pairs.extend(
                    holders.insert((node, datum), value).filter(|&other| other != value).map(|other| (other, value)),
                );
            }
        }
        for &(one, other) in &pairs {
            let same = self.same(cx, one, other);
            // A value that represents many would lose that part if it took on the edges of another.
            self.sign_of(same, [one, other].iter().all(|&value| !self.graph[value].status.may_be_copied));
        }
        if pairs.is_empty() { Ok(()) } else { Err(Halt::Progress) }
    }

    pub(super) fn check_own_values(&mut self, cx: &Context, oracle: &mut Oracle, node: NodeId) -> Flow {
        if !cx.features.values || !self.checks_values_early() {
            return Ok(());
        }
        let mut decided = true;
        for lit in self.graph[node].paths.clone().into_iter().filter(|lit| lit.is_negative()) {
            decided &= self.apply_denied(cx, lit)?;
        }
        if !decided || self.agenda.has_unexpanded() {
            return Err(Halt::Progress);
        }
        let values = self.graph.edges(node).map(|edge| edge.to).filter(|&value| self.is_value(value));
        let mut lits: Vec<Lit> = values.flat_map(|value| self.graph[value].facts.iter().copied()).collect();
        lits.sort_unstable();
        lits.dedup();
        let conjunction = self.conjunction(cx, lits.into_iter());
        if conjunction.lits.iter().any(|&lit| self.is_recent_condition(lit)) {
            self.decide_conjunction(cx, oracle, &conjunction)?;
        }
        Ok(())
    }

    fn is_recent_condition(&self, lit: Lit) -> bool {
        self.sat.level_of(lit) > 0
    }

    /// If the disjunction is about values that all exist, makes it one fact about them, and says so.
    pub(super) fn hand_over_whole(&mut self, cx: &Context, disjunction: Lit) -> Flow<bool> {
        let nodes = self.facts.nodes(disjunction);
        let (&[node], true) = (&nodes[..], cx.uses(Optimisation::WholeDisjunctions)) else { return Ok(false) };
        let Some(joined) = cx.kb.as_one_constraint(self.facts.term(disjunction)) else { return Ok(false) };
        let (mut values, mut premises) = (Vec::new(), vec![disjunction]);
        for (_, steps) in &joined.paths {
            let value = match steps.first().and_then(|step| step.plain) {
                None if self.graph[node].sort == Sort::Value => node,
                None => return Ok(false),
                Some(role) => {
                    let own = |to: NodeId| {
                        self.graph[to].parent.is_none_or(|parent| parent == node) && self.graph[to].sort == Sort::Value
                    };
                    let found = self.graph.edges(node).find(|edge| cx.kb.roles.implies(edge.role, role));
                    // A filler that could be pruned or merged away would take the fact with it.
                    let Some(edge) = found.filter(|edge| own(edge.to) && !cx.features.deep) else { return Ok(false) };
                    premises.push(edge.lit);
                    edge.to
                }
            };
            values.push(value);
        }
        if values.is_empty() {
            return Ok(false);
        }
        let fact = self.tuple(cx, &values, joined.test);
        self.add(fact, &premises).map(|()| true)
    }
}
