//! A complete graph, frozen. With the fragments of its detached successors it describes a model.

use std::sync::{Arc, LazyLock};

use dashu_int::UBig;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::context::Context;
use super::facts::Fact;
use super::graph::NodeId;
use super::search::Search;
use crate::kb::{RoleId, Shape, Term};
use crate::model::Datum;

/// A graph with this many nodes is frozen by all threads.
const FEWEST_IN_PARALLEL: usize = 10_000;

pub type FragmentId = u32;

/// Like successors that were tested apart. They are the first world of the fragment.
#[derive(Clone)]
pub struct Successor {
    pub roles: SmallVec<[RoleId; 2]>,
    pub fragment: FragmentId,
    pub count: UBig,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    World(u32),
    Fragment(FragmentId),
}

/// Leads to `count` elements that no other link of the world leads to.
pub struct Link {
    pub roles: SmallVec<[RoleId; 2]>,
    pub target: Target,
    pub count: UBig,
}

pub struct World {
    /// Sorted. It has all the names that hold.
    pub label: Vec<Term>,
    pub links: Vec<Link>,
    pub datum: Option<Datum>,
    /// The model may have more links here than are listed.
    pub is_open: bool,
    /// It is known to exist, and nothing else about it is.
    pub is_hidden: bool,
    /// If it stands for several objects for each of its parent's, or its parent does: that parent and their number.
    pub owner: Option<(u32, UBig)>,
}

#[derive(Default)]
pub struct Fragment {
    pub worlds: Vec<World>,
    /// The world of each node that has one. Only a fragment with every term has these.
    pub positions: Vec<Option<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Names,
    Terms,
}

impl Fragment {
    pub fn hidden() -> Fragment {
        let world =
            World { label: Vec::new(), links: Vec::new(), datum: None, is_open: true, is_hidden: true, owner: None };
        Fragment { worlds: vec![world], positions: Vec::new() }
    }

    /// Stands for a fragment whose test is not finished.
    pub fn placeholder() -> Arc<Fragment> {
        static EMPTY: LazyLock<Arc<Fragment>> = LazyLock::new(Arc::default);
        EMPTY.clone()
    }
}

impl Search {
    /// The graph must be complete.
    pub(super) fn fragment(&self, cx: &Context, detail: Detail) -> Fragment {
        let mut blocking = vec![None; self.graph.node_count()];
        self.blocked.iter().for_each(|&(node, directly)| blocking[node as usize] = Some(directly));
        let nodes: Vec<NodeId> =
            self.graph.live_nodes().filter(|&node| blocking[node as usize] != Some(false)).collect();
        let mut positions = vec![None; self.graph.node_count()];
        nodes.iter().zip(0..).for_each(|(&node, position)| positions[node as usize] = Some(position));
        let world = |&node: &NodeId| self.world(cx, node, detail, &positions, &blocking);
        let worlds = if nodes.len() < FEWEST_IN_PARALLEL {
            nodes.iter().map(world).collect()
        } else {
            nodes.par_iter().map(world).collect()
        };
        if detail == Detail::Names {
            return Fragment { worlds, positions: Vec::new() };
        }
        for &node in &self.graph.active {
            positions[node as usize] = self.graph.survivor(node).and_then(|survivor| positions[survivor as usize]);
        }
        Fragment { worlds, positions }
    }

    fn world(
        &self,
        cx: &Context,
        node: NodeId,
        detail: Detail,
        positions: &[Option<u32>],
        blocking: &[Option<bool>],
    ) -> World {
        let entry = &self.graph[node];
        let is_kept = |&term: &Term| {
            detail == Detail::Terms
                || !term.is_negative() && matches!(cx.kb.terms.shape(term), Shape::Name(_) | Shape::Test(_))
        };
        let labels = entry.facts.iter().filter(|&&lit| matches!(self.facts.of(lit), Fact::Label(..)));
        let mut label: Vec<Term> = labels.map(|&lit| self.facts.term(lit)).filter(is_kept).collect();
        label.sort_unstable();
        // A blocked node keeps only the edge to its parent.
        let is_real =
            |from: NodeId, to: NodeId| blocking[from as usize].is_none() || self.graph[from].parent == Some(to);
        let mut edges: Vec<(u32, RoleId, NodeId)> =
            (self.graph.edges(node).filter(|edge| is_real(node, edge.to) && is_real(edge.to, node)))
                .filter_map(|edge| Some((positions[edge.to as usize]?, edge.role, edge.to)))
                .collect();
        edges.sort_unstable();
        let explicit = edges.chunk_by(|one, other| one.0 == other.0).map(|parallel| Link {
            roles: parallel.iter().map(|&(_, role, _)| role).collect(),
            target: Target::World(parallel[0].0),
            count: self.graph.multiplicity(node, parallel[0].2),
        });
        let (start, end) = entry.status.successors;
        let detached = self.graph.successors[start as usize..end as usize].iter().map(|successor| Link {
            roles: successor.roles.clone(),
            target: Target::Fragment(successor.fragment),
            count: successor.count.clone(),
        });
        let may_gain_copies =
            !self.blocked.is_empty() && self.graph.edges(node).any(|edge| !self.is_safe_neighbour(node, edge.to));
        let owner = entry.parent.filter(|_| self.graph.is_multiple(node)).and_then(|parent| positions[parent as usize]);
        World {
            label,
            links: explicit.chain(detached).collect(),
            datum: self.data.get(node as usize).filter(|_| self.is_value(node)).cloned().flatten(),
            is_open: blocking[node as usize].is_some() || may_gain_copies || entry.status.has_unlisted_values,
            is_hidden: false,
            owner: owner.map(|owner| (owner, entry.weight.as_deref().cloned().unwrap_or(UBig::ONE))),
        }
    }
}
