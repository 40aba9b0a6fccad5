//! Facts about value nodes, as constraints on numbered variables.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::concrete::Constraint;
use crate::kb::Shape;
use crate::kb::condition::Condition;
use crate::sat::Lit;
use crate::tableau::context::Context;
use crate::tableau::state::{NodeId, State};

static SAME: LazyLock<Arc<Condition>> = LazyLock::new(|| Arc::new(Condition::Same(0, 1)));

#[derive(Default)]
pub struct Conjunction {
    pub constraints: Vec<Constraint>,
    /// The fact behind each constraint.
    pub lits: Vec<Lit>,
    pub variables: FxHashMap<NodeId, u32>,
}

impl Conjunction {
    /// Of the facts among these that are about live values.
    pub fn of(cx: &Context, state: &State, lits: &[Lit]) -> Conjunction {
        let mut conjunction = Conjunction::default();
        for &lit in lits {
            let condition = match cx.kb.terms.shape(state.facts.term(lit)) {
                Shape::Holds(condition) => condition.clone(),
                Shape::Same if lit.is_negative() => SAME.clone(),
                _ => continue,
            };
            let nodes = state.facts.nodes(lit);
            if nodes.iter().all(|&node| state.graph.is_live(node) && state.is_value(node)) {
                let variables = nodes.iter().map(|&node| conjunction.variable(node)).collect();
                conjunction.constraints.push(Constraint { condition, holds: !lit.is_negative(), variables });
                conjunction.lits.push(lit);
            }
        }
        conjunction
    }

    pub fn variable(&mut self, node: NodeId) -> u32 {
        let next = self.variables.len() as u32;
        *self.variables.entry(node).or_insert(next)
    }
}
