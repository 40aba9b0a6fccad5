//! Decides which of the waiting nodes generate next.

use super::blocking::{self, Blocked};
use super::folding::Folding;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::state::{NodeId, Saved, State};

/// The numbers of nodes when blocking was last computed in full, and at the last wave.
#[derive(Clone, Copy, Default)]
struct Sizes {
    at_full_pass: usize,
    at_wave: usize,
}

#[derive(Clone, Default)]
pub struct Termination {
    /// The nodes that blocking leaves out of the complete graph.
    pub blocked: Vec<(NodeId, Blocked)>,
    /// This test has let an anonymous node generate.
    pub has_grown: bool,
    /// Any test has met a cycle and tried to fold it.
    pub has_folded: bool,
    folding: Folding,
    pub reuse: super::reuse::Reuse,
    sizes: Saved<Sizes>,
}

impl Termination {
    pub fn start_test(&mut self) {
        (self.folding, self.has_grown) = (Folding::default(), false);
    }

    pub fn backtrack(&mut self, level: usize) {
        self.sizes.backtrack(level);
        self.reuse.backtrack(level);
    }

    /// Lets the waiting nodes that are not blocked generate. If there are none, the graph is complete.
    pub fn next_wave(&mut self, cx: &Context, state: &mut State, clashes: u64) -> Flow<Progress> {
        self.blocked.clear();
        let (mut sizes, count) = (self.sizes.get(), state.graph.active.len());
        let mut due = Vec::new();
        // A long thin graph would pay for a full pass at every wave, so it may grow by a sixteenth unchecked.
        if !cx.strategy.fold && count > cx.tuning.always_checked && count < sizes.at_full_pass * 17 / 16 {
            due.extend(waiting(state, sizes.at_wave));
        }
        if due.is_empty() && waiting(state, 0).next().is_some() {
            if !cx.strategy.fold {
                due = blocking::block(cx, state, &mut self.blocked);
            } else {
                let equality = self.folding.next(cx, state, clashes)?;
                self.has_folded |= self.folding.has_met_cycle;
                match equality {
                    Some(same) => return Ok(state.choose(same)),
                    None => due.extend(waiting(state, 0).filter(|&node| !state.graph.is_root(node))),
                }
            }
            // Unchecked growth that ends up blocked would compound from pass to pass.
            sizes.at_full_pass = if self.blocked.len() > count / 2 { 0 } else { count };
        }
        if due.is_empty() {
            return Ok(Progress::None);
        }
        self.sizes.set(state.level(), Sizes { at_wave: count, ..sizes });
        self.has_grown = true;
        for node in due {
            state.graph.update(node, |status| status.is_unblocked = true);
            state.agenda.revisit(node);
        }
        Ok(Progress::Made)
    }
}

/// The waiting nodes from this age on.
fn waiting(state: &State, age: usize) -> impl Iterator<Item = NodeId> {
    let graph = &state.graph;
    graph.active[age..].iter().copied().filter(|&node| graph.is_live(node) && graph[node].status.is_waiting)
}
