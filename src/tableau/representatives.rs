//! A demand for more values than can be listed, where predicates speak of them, gets two nodes.
//!
//! Every model has two such values, so a clash is a true one. A complete graph describes a model if one of the two can
//! be copied often enough: a copy has all the facts of its original, and a value of its own.

use dashu_int::UBig;

use super::context::{Abort, Context, Flow};
use super::generation::MOST_NODES_PER_DEMAND;
use super::graph::{NodeId, Restriction};
use super::options::Optimisation;
use super::search::Search;
use crate::concrete::{Constraint, count_values};
use crate::kb::RoleId;
use crate::kb::condition::Condition;
use crate::syntax::ast::Sort;

/// One would miss the clash with a predicate that leaves a single value.
const REPRESENTATIVES: u32 = 2;

impl Search {
    pub(super) fn is_represented(&self, cx: &Context, demand: Restriction) -> bool {
        demand.counts
            && demand.step.sort == Sort::Value
            && demand.step.plain.is_some()
            && cx.strategy.most_listed.is_some()
            && cx.uses(Optimisation::Counting)
            && self.count_of(cx, demand) > UBig::from(MOST_NODES_PER_DEMAND)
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
        let can_fill = |node: NodeId| {
            let has_nodes = |demand: &Restriction| {
                self.is_represented(cx, *demand) && self.graph.has_witnesses(demand.lit, |_| true)
            };
            let demands: Vec<Restriction> = self.graph[node].demands.iter().copied().filter(has_nodes).collect();
            let copies = self.copies_for(cx, demands.iter());
            demands.iter().all(|&demand| {
                let mut originals =
                    self.graph[node].children.iter().filter(|&&child| self.is_original(cx, node, demand, child));
                originals.any(|&original| {
                    self.count_like(cx, node, &demands, demand, original).is_some_and(|values| values > copies)
                })
            })
        };
        if !self.has_representatives || self.graph.live_nodes().all(can_fill) {
            Ok(())
        } else {
            Err(Abort::TooLarge.into())
        }
    }

    fn copies_for<'a>(&self, cx: &Context, demands: impl Iterator<Item = &'a Restriction>) -> UBig {
        demands.map(|&demand| self.count_of(cx, demand) - REPRESENTATIVES).sum()
    }

    /// Whether the child represents the demand, and has gained no edge that a copy could not have too.
    fn is_original(&self, cx: &Context, node: NodeId, demand: Restriction, child: NodeId) -> bool {
        let entry = &self.graph[child];
        let is_implied = |role: RoleId| demand.step.plain.is_some_and(|own| cx.kb.roles.implies(own, role.inverse()));
        self.graph.is_live(child)
            && entry.origin == demand.lit
            && entry.status.may_be_copied
            && entry.edges.iter().all(|edge| edge.to == node && (edge.lit.is_negative() || is_implied(edge.role)))
    }

    /// How many values the original or a copy may take. They differ from the node's other values, and escape every
    /// bound that has no room for all copies.
    fn count_like(
        &self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        demand: Restriction,
        original: NodeId,
    ) -> Option<UBig> {
        let mut conjunction = self.conjunction(cx, self.graph[original].facts.iter().copied());
        let own = conjunction.variable(original);
        let neighbours = self.graph[node].edges.iter().map(|edge| edge.to);
        for other in neighbours.filter(|&other| other != original && self.graph.is_live(other) && self.is_value(other))
        {
            let same = Constraint::on(Condition::Same(0, 1), &[own, conjunction.variable(other)]);
            conjunction.constraints.push(Constraint { holds: false, ..same });
        }
        for bound in self.bounds_covering(cx, node, demand) {
            let copies = self.copies_for(cx, demands.iter().filter(|&&other| cx.covers(bound, other)));
            if copies + self.candidates(cx, node, bound.step).len() > self.limit_of(cx, bound) {
                conjunction.constraints.push(Constraint::on(cx.kb.as_condition(!bound.filler)?, &[own]));
            }
        }
        let mut values = vec![None; conjunction.variables.len()];
        for (&value, &variable) in &conjunction.variables {
            values[variable as usize] = Some(self.data.get(value as usize)?.clone()?);
        }
        let enough = self.copies_for(cx, demands.iter()) + UBig::ONE;
        count_values(&conjunction.constraints, &values, own, &enough)
    }
}
