//! A demand for more values than can be listed gets two proxies, which stand for them all.
//! See [`Method::ValueProxies`](crate::plan::Method::ValueProxies).

use dashu_int::UBig;

use super::copies::Complete;
use crate::model::Datum;
use crate::plan::{Construct, Obstacle};
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::rules::at_least;
use crate::tableau::state::{Restriction, State};
use crate::tableau::theories::coverage::{covers, take_connected};
use crate::tableau::theories::interface::Visit;

/// One would miss the clash with a predicate that leaves a single value.
const PROXIES: u32 = 2;

fn needs_proxies(cx: &Context, state: &State, demand: Restriction) -> bool {
    demand.counts
        && demand.step.sort == Sort::Value
        && demand.step.plain.is_some()
        && cx.strategy.most_listed.is_some_and(|most| state.count_of(cx, demand) > UBig::from(most))
}

pub fn claim(cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
    let claimed: Vec<Restriction> = visit.demands.extract_if(.., |demand| needs_proxies(cx, state, *demand)).collect();
    let Some(demand) = claimed.into_iter().find(|&demand| !at_least::is_met(cx, state, visit.node, demand)) else {
        return Ok(Progress::None);
    };
    state.graph.update(visit.node, |status| status.has_unlisted_values = true);
    for witness in at_least::make_witnesses(cx, state, visit.node, demand, PROXIES)? {
        state.graph.update(witness, |status| status.may_be_copied = true);
    }
    Ok(Progress::Made)
}

/// Gives up unless every such demand of the complete graph can be filled up with copies. A copy has all the facts of
/// its original, and a value of its own.
pub fn confirm(cx: &Context, state: &State, data: &[Option<Datum>]) -> Flow {
    for node in state.graph.live_nodes().filter(|&node| state.graph[node].status.has_unlisted_values) {
        let (mut demands, mut bounds) = (state.graph[node].demands.clone(), state.graph[node].bounds.clone());
        demands.retain(|&demand| needs_proxies(cx, state, demand));
        while let Some(first) = demands.pop() {
            // Where edges to values are compared, the copies for one demand must also differ from those for another.
            let mut group: Vec<_> = demands.extract_if(.., |_| cx.has(Construct::ComparedValueEdges)).collect();
            group.push(first);
            let covering = bounds.extract_if(.., |bound| group.iter().any(|&demand| covers(cx, *bound, demand)));
            let (linked, limits) = take_connected(cx, covering.collect(), &mut demands, &mut bounds);
            group.extend(linked);
            Complete { state, data }.count_copies(cx, node, &group, &limits).ok_or(Obstacle::Unlisted)?;
        }
    }
    Ok(())
}
