//! A demand for more values than can be listed gets two nodes, which represent them all.
//!
//! Every model has two such values, so a clash is a true one. A complete graph describes a model if the two can
//! be copied often enough: a copy has all the facts of its original, and a value of its own.

use dashu_int::UBig;

use super::context::{Abort, Context, Flow};
use super::graph::{NodeId, Restriction};
use super::options::Optimisation;
use super::search::Search;
use crate::syntax::ast::Sort;

/// One would miss the clash with a predicate that leaves a single value.
const REPRESENTATIVES: u32 = 2;

impl Search {
    pub(super) fn is_represented(&self, cx: &Context, demand: Restriction) -> bool {
        demand.counts
            && demand.step.sort == Sort::Value
            && demand.step.plain.is_some()
            && cx.uses(Optimisation::Counting)
            && cx.strategy.most_listed.is_some_and(|most| self.count_of(cx, demand) > UBig::from(most))
    }

    pub(super) fn represent(&mut self, cx: &Context, node: NodeId, demand: Restriction) -> Flow {
        self.has_representatives = true;
        self.graph.update(node, |status| status.has_unlisted_values = true);
        for witness in self.make_witnesses(cx, node, demand, REPRESENTATIVES)? {
            self.graph.update(witness, |status| status.may_be_copied = true);
        }
        Ok(())
    }

    /// The nodes are the ends of a denied constraint. With two representatives among them, it would tie copy to copy.
    pub(super) fn note_compared(&mut self, nodes: &[NodeId]) {
        if self.has_representatives && nodes.iter().filter(|&&node| self.graph[node].status.may_be_copied).count() > 1 {
            nodes.iter().for_each(|&node| self.graph.update(node, |status| status.may_be_copied = false));
        }
    }

    /// Gives up unless every represented demand of the complete graph can be filled up with copies.
    pub(super) fn confirm_representatives(&self, cx: &Context) -> Flow {
        for node in self.graph.live_nodes().take_while(|_| self.has_representatives) {
            let mut demands = self.graph[node].demands.clone();
            demands.retain(|&demand| self.is_represented(cx, demand));
            let mut bounds = self.graph[node].bounds.clone();
            while let Some(first) = demands.pop() {
                // Where edges to values are compared, the copies for one demand must also differ from those for another.
                let mut group: Vec<Restriction> =
                    demands.extract_if(.., |_| cx.features.compares_value_edges).collect();
                group.push(first);
                let covering =
                    bounds.extract_if(.., |bound| group.iter().any(|&demand| cx.covers(*bound, demand))).collect();
                let (linked, limits) = cx.take_connected(covering, &mut demands, &mut bounds);
                group.extend(linked);
                self.count_copies(cx, node, &group, &limits).ok_or(Abort::Unlisted)?;
            }
        }
        Ok(())
    }
}
