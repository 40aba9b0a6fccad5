//! Unrestricted blocking (Schmidt and Tishkovsky, 2007): before a new node makes any choice, it is merged into the older
//! node that fits it best, as a choice that a clash can take back. Labels need not repeat for that, so models stay small.

use crate::kb::Term;
use crate::plan::tuning::MOST_TRIES_TO_REUSE;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Progress};
use crate::tableau::state::{NodeId, Saved, State};

#[derive(Clone, Default)]
pub struct Reuse {
    /// How many nodes of this branch have been merged or have to stay.
    settled: Saved<usize>,
}

impl Reuse {
    pub fn merge_new_node(&mut self, cx: &Context, state: &mut State) -> Progress {
        while let Some(&node) = state.graph.active.get(self.settled.get()) {
            let is_new =
                state.graph.is_live(node) && !state.graph.is_root(node) && state.graph[node].sort == Sort::Object;
            if let Some(same) = is_new.then(|| best_equality(cx, state, node)).flatten() {
                return state.choose(same);
            }
            self.settled.set(state.level(), self.settled.get() + 1);
        }
        Progress::None
    }

    pub fn backtrack(&mut self, level: usize) {
        self.settled.backtrack(level);
    }
}

fn best_equality(cx: &Context, state: &mut State, node: NodeId) -> Option<Lit> {
    let label: Vec<Term> = state.label_of(node).collect();
    // How much of the label the other node lacks, unless it denies some.
    let lacking = |other: NodeId| {
        label.iter().try_fold(0, |lacking, &term| match state.facts.find_label(other, term) {
            Some(lit) if state.sat.value(lit) == Some(false) => None,
            Some(lit) if state.agenda.is_relevant(lit) => Some(lacking),
            _ => Some(lacking + 1),
        })
    };
    let graph = &state.graph;
    let older = graph.active[..graph[node].age as usize].iter().copied();
    let older = older.filter(|&other| graph.is_live(other) && graph[other].sort == Sort::Object);
    let mut fitting: Vec<(usize, u32, NodeId)> =
        older.filter_map(|other| Some((lacking(other)?, graph[other].age, other))).collect();
    fitting.sort_unstable();
    fitting
        .into_iter()
        .take(MOST_TRIES_TO_REUSE)
        .find_map(|(.., other)| Some(state.same(cx, node, other)).filter(|&same| state.sat.value(same) != Some(false)))
}
