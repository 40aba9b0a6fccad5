//! Withdraws what has been asked of an individual.
//!
//! A request outlives the choice or the test that made it, and may then stand in the way of another. Nothing records who
//! still wants it, since two individuals that have been made one keep each other's requests alive. So they all go, and
//! every link to the individual asks again.

use super::context::{ContextId, Kind};
use super::graph::Graph;
use super::literals::Slot;

/// Also withdraws the requests to the individuals that this one has been made equal to.
pub fn withdraw_requests(graph: &mut Graph, individual: ContextId) {
    let mut pending = vec![individual];
    while let Some(id) = pending.pop() {
        debug_assert!(matches!(graph[id].kind, Kind::Individual(_)));
        let now = graph.retractions;
        let context = &mut graph[id];
        if context.failure.is_some() || std::mem::replace(&mut context.withdrawn_at, now) == now {
            continue;
        }
        let twins = context.links.iter().filter(|link| matches!(link.neighbour.slot(), Slot::Twin(_)));
        pending.extend(twins.filter_map(|link| link.target));
        context.requests.clear();
        context.dependencies.retract_requests();
        context.start_over();
        // What is lasting and unproved was concluded to steer clear of some request.
        context.inbox.retain(|entry| entry.reason.is_proof() || !entry.reason.is_lasting());
        let mut predecessors = std::mem::take(&mut context.predecessors);
        predecessors.sort_unstable();
        predecessors.dedup();
        graph.schedule(id);
        predecessors.retain(|&other| graph[other].links.iter().any(|link| link.target == Some(id)));
        for &other in &predecessors {
            graph[other].links.iter_mut().filter(|link| link.target == Some(id)).for_each(|link| link.forget());
            graph.schedule(other);
        }
        graph[id].predecessors = predecessors;
    }
}
