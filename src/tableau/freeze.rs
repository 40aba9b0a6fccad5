//! Freezes the complete graph of a search into a fragment.

use dashu_int::UBig;
use rayon::prelude::*;

use super::context::Context;
use super::model::{Fragment, Link, Target, World};
use super::search::Search;
use super::state::{NodeId, State};
use super::termination::Blocked;
use super::theories::Theories;
use crate::kb::{RoleId, Shape, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Names,
    Terms,
}

struct Freezer<'a> {
    cx: &'a Context,
    state: &'a State,
    theories: &'a Theories,
    detail: Detail,
    positions: &'a [Option<u32>],
    /// Empty if no node is blocked.
    blocked: &'a [Option<Blocked>],
}

pub fn freeze(cx: &Context, search: &Search, detail: Detail) -> Fragment {
    let Search { state, theories, termination, .. } = search;
    let graph = &state.graph;
    let mut blocked = vec![None; if termination.blocked.is_empty() { 0 } else { graph.node_count() }];
    termination.blocked.iter().for_each(|&(node, how)| blocked[node as usize] = Some(how));
    let is_in_model = |&node: &NodeId| blocked.get(node as usize) != Some(&Some(Blocked::Indirectly));
    let nodes: Vec<NodeId> = graph.live_nodes().filter(is_in_model).collect();
    let mut positions = vec![None; graph.node_count()];
    nodes.iter().zip(0..).for_each(|(&node, position)| positions[node as usize] = Some(position));
    let freezer = Freezer { cx, state, theories, detail, positions: &positions, blocked: &blocked };
    let world = |&node: &NodeId| freezer.world(node);
    let worlds = match nodes.len() < cx.tuning.fewest_frozen_in_parallel {
        true => nodes.iter().map(world).collect(),
        false => nodes.par_iter().map(world).collect(),
    };
    if detail == Detail::Names {
        return Fragment { worlds, positions: Vec::new() };
    }
    for &node in &graph.active {
        positions[node as usize] = graph.survivor(node).and_then(|survivor| positions[survivor as usize]);
    }
    Fragment { worlds, positions }
}

impl Freezer<'_> {
    fn is_blocked(&self, node: NodeId) -> bool {
        matches!(self.blocked.get(node as usize), Some(Some(_)))
    }

    fn world(&self, node: NodeId) -> World {
        let (graph, entry) = (&self.state.graph, &self.state.graph[node]);
        let is_kept = |&term: &Term| {
            self.detail == Detail::Terms
                || !term.is_negative() && matches!(self.cx.kb.terms.shape(term), Shape::Name(_) | Shape::Test(_))
        };
        let mut label: Vec<Term> = self.state.label_of(node).filter(is_kept).collect();
        label.sort_unstable();
        let may_gain_copies =
            !self.blocked.is_empty() && graph.edges(node).any(|edge| !graph.is_safe_neighbour(node, edge.to));
        let owner = entry.parent.filter(|_| graph.is_multiple(node)).and_then(|parent| self.positions[parent as usize]);
        World {
            label,
            links: self.links(node),
            datum: self
                .theories
                .values
                .data
                .get(node as usize)
                .filter(|_| self.state.is_value(node))
                .cloned()
                .flatten(),
            is_open: self.is_blocked(node) || may_gain_copies || entry.status.has_unlisted_values,
            is_hidden: false,
            owner: owner.map(|owner| (owner, entry.weight.as_deref().cloned().unwrap_or(UBig::ONE))),
        }
    }

    fn links(&self, node: NodeId) -> Vec<Link> {
        let graph = &self.state.graph;
        // A blocked node keeps only the edge to its parent.
        let is_real = |from: NodeId, to: NodeId| !self.is_blocked(from) || graph[from].parent == Some(to);
        let real = graph.edges(node).filter(|edge| is_real(node, edge.to) && is_real(edge.to, node));
        let mut edges: Vec<(u32, RoleId, NodeId)> =
            real.filter_map(|edge| Some((self.positions[edge.to as usize]?, edge.role, edge.to))).collect();
        edges.sort_unstable();
        let explicit = edges.chunk_by(|one, other| one.0 == other.0).map(|parallel| Link {
            roles: parallel.iter().map(|&(_, role, _)| role).collect(),
            target: Target::World(parallel[0].0),
            count: graph.multiplicity(node, parallel[0].2),
        });
        let cached = self.theories.successors.of(node).iter().map(|successor| Link {
            roles: successor.roles.clone(),
            target: Target::Fragment(successor.fragment),
            count: successor.count.clone(),
        });
        explicit.chain(cached).collect()
    }
}
