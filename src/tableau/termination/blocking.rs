//! Anywhere blocking (Motik, Shearer and Horrocks, 2009): a node with the signature of an older one generates nothing,
//! and stands for a copy of it. The model may be infinite. See [`Method::Blocking`](crate::plan::Method::Blocking).

use rustc_hash::FxHashSet;

use super::signature;
use crate::tableau::context::Context;
use crate::tableau::state::{NodeId, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blocked {
    Directly,
    /// It is below a blocked node, and no part of the model.
    Indirectly,
}

/// Lists the blocked nodes, and returns the waiting ones that remain.
pub fn block(cx: &Context, state: &State, blocked: &mut Vec<(NodeId, Blocked)>) -> Vec<NodeId> {
    let graph = &state.graph;
    let mut blockers = FxHashSet::default();
    let mut is_blocked = vec![false; graph.node_count()];
    let mut due = Vec::new();
    for node in graph.live_nodes().filter(|&node| !graph.is_root(node)) {
        let below_blocked = graph[node].parent.is_some_and(|parent| is_blocked[parent as usize]);
        let repeats = !below_blocked
            && !state.is_value(node)
            && !blockers.insert((signature::of_label(cx, state, node), signature::of_surroundings(cx, state, node)));
        if below_blocked || repeats {
            is_blocked[node as usize] = true;
            blocked.push((node, if repeats { Blocked::Directly } else { Blocked::Indirectly }));
        } else if graph[node].status.is_waiting {
            due.push(node);
        }
    }
    due
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tableau::testing::Sketch;

    /// Which of a chain of three nodes below a root are blocked, if each has the concept.
    fn blocked_in_chain(axioms: &str, concepts: [&str; 3]) -> Vec<(NodeId, Blocked)> {
        let mut sketch = Sketch::new(axioms, &concepts);
        concepts.into_iter().fold(Sketch::ROOT, |parent, concept| sketch.child(parent, "r", concept));
        let mut blocked = Vec::new();
        block(&sketch.cx, &sketch.state, &mut blocked);
        blocked
    }

    #[test]
    fn a_node_that_repeats_an_older_label_is_blocked_with_all_below_it() {
        let blocked = blocked_in_chain("(related i j r)", ["a", "a", "b"]);
        assert_eq!(blocked, [(2, Blocked::Directly), (3, Blocked::Indirectly)]);
    }

    #[test]
    fn a_node_that_counts_its_parent_is_blocked_only_by_one_whose_parent_counts_alike() {
        let axioms = "(implies a (and (some (inverse r) a) (at-most 2 (inverse r))))";
        assert_eq!(blocked_in_chain(axioms, ["a", "a", "a"]), [(3, Blocked::Directly)]);
    }
}
