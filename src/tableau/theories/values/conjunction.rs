//! Facts about value nodes, as constraints on numbered variables.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::concrete::{Constraint, Pool, Verdict};
use crate::kb::condition::Condition;
use crate::kb::{Shape, Term};
use crate::model::Datum;
use crate::plan::Obstacle;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Halt};
use crate::tableau::state::{NodeId, State};

static SAME: LazyLock<Arc<Condition>> = LazyLock::new(|| Arc::new(Condition::Same(0, 1)));

#[derive(Default)]
pub struct Conjunction {
    pub constraints: Vec<Constraint>,
    /// The fact behind each constraint.
    pub lits: Vec<Lit>,
    pub variables: FxHashMap<NodeId, u32>,
}

/// What the fact asserts or denies of its nodes, if that is a condition on values.
pub fn condition_of(cx: &Context, state: &State, lit: Lit) -> Option<Arc<Condition>> {
    match cx.kb.terms.shape(state.facts.term(lit)) {
        Shape::Holds(condition) => Some(condition.clone()),
        Shape::Same if lit.is_negative() => Some(SAME.clone()),
        _ => None,
    }
}

/// Reports facts about values that cannot all hold.
pub fn clash(state: &mut State, mut lits: Vec<Lit>) -> Halt {
    add_sorts(state, &mut lits);
    state.clash_with_lemma(lits)
}

/// Adds the facts that make the nodes of these facts values, where they could be objects.
pub fn add_sorts(state: &State, lits: &mut Vec<Lit>) {
    for at in 0..lits.len() {
        let nodes = state.facts.nodes(lits[at]).into_iter().filter(|&node| state.graph[node].sort == Sort::Both);
        lits.extend(nodes.filter_map(|node| state.in_label(node, !Term::OBJECT)));
    }
}

/// Why Z3 has left a conjunction undecided.
pub fn undecided(cx: &Context) -> Halt {
    cx.check_stop().map_or_else(Into::into, |()| Obstacle::Arithmetic.into())
}

impl Conjunction {
    /// Of the facts among these that are about live values.
    pub fn of(cx: &Context, state: &State, lits: &[Lit]) -> Conjunction {
        let mut conjunction = Conjunction::default();
        for &lit in lits {
            let Some(condition) = condition_of(cx, state, lit) else { continue };
            let nodes = state.facts.nodes(lit);
            if nodes.iter().all(|&node| state.graph.is_live(node) && state.is_value(node)) {
                let variables = nodes.iter().map(|&node| conjunction.variable(node)).collect();
                conjunction.constraints.push(Constraint { condition, holds: !lit.is_negative(), variables });
                conjunction.lits.push(lit);
            }
        }
        conjunction
    }

    /// A value for each variable, or a clash.
    pub fn decide(&self, cx: &Context, state: &mut State, pool: &mut Pool) -> Flow<Vec<Datum>> {
        cx.statistics.value_checks.fetch_add(1, Relaxed);
        match pool.check(self.variables.len(), &self.constraints) {
            Verdict::Satisfiable(witness) => Ok(witness),
            Verdict::Unknown => Err(undecided(cx)),
            Verdict::Unsatisfiable(core) => Err(clash(state, core.into_iter().map(|at| self.lits[at]).collect())),
        }
    }

    pub fn variable(&mut self, node: NodeId) -> u32 {
        let next = self.variables.len() as u32;
        *self.variables.entry(node).or_insert(next)
    }
}
