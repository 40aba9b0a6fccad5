//! The NI rule (nominal introduction; Motik, Shearer and Horrocks, 2009).
//!
//! If a root counts a neighbour that is neither a root nor its own child, that neighbour becomes a root. Blocking could
//! otherwise copy it any number of times.

use crate::plan::{Construct, Obstacle};
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Halt};
use crate::tableau::state::{NodeId, State};

/// `because` has the facts that make `counter` count `node`.
pub fn introduce(cx: &Context, state: &mut State, counter: NodeId, node: NodeId, because: &[Lit]) -> Flow {
    if !cx.has(Construct::Nominal) || cx.strategy.fold || state.graph.is_safe_neighbour(counter, node) {
        return Ok(());
    }
    let introduced = || state.graph.live_nodes().filter(|&node| state.graph[node].status.is_introduced).count();
    if cx.strategy.most_introduced.is_some_and(|most| introduced() >= most) {
        return Err(Obstacle::Crowded.into());
    }
    if state.graph.is_multiple(node) {
        return Err(cannot_count(cx, state, because));
    }
    state.graph.update(node, |status| status.is_introduced = true);
    state.agenda.revisit(node);
    Ok(())
}

/// These facts have a node count a proxy, whose objects would have to be told apart.
pub fn cannot_count(cx: &Context, state: &mut State, because: &[Lit]) -> Halt {
    if cx.strategy.keeps_proxies { state.clash(because.iter().copied()) } else { Obstacle::TooLarge.into() }
}
