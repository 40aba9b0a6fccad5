//! The completion graph of the current branch, with the log that takes its changes back.

use std::ops::Index;

use dashu_int::UBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::node::{Edge, List, Node, NodeId, Presence, Status};
use crate::kb::RootName;
use crate::sat::Lit;
use crate::syntax::ast::Sort;

#[derive(Clone)]
struct Witnesses {
    nodes: SmallVec<[NodeId; 4]>,
    /// How often this branch has had to find them.
    rounds: u32,
}

#[derive(Clone)]
enum Undo {
    Pop(NodeId, List),
    Status(NodeId, Status),
    Witnesses(Lit, Option<Box<Witnesses>>),
}

/// The lengths to which backtracking cuts the graph's lists.
#[derive(Clone, Copy)]
pub struct GraphMark {
    undo: usize,
    active: usize,
    proxies: usize,
    constraints: usize,
    totals: usize,
    totals_seen: usize,
}

#[derive(Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    pub roots: FxHashMap<RootName, NodeId>,
    /// Where the domain is fixed, its objects. They are roots, and differ from each other.
    pub domain: Vec<NodeId>,
    /// The node for a literal's witness, by its parent and its number among those witnesses.
    skolems: FxHashMap<(Lit, NodeId, u32), NodeId>,
    /// The nodes of this branch, oldest first.
    pub active: Vec<NodeId>,
    /// The nodes that were made or found for a demand or a constraint.
    witnesses: FxHashMap<Lit, Witnesses>,
    /// How many nodes of this branch have a weight.
    proxies: usize,
    /// Whether an edge has been negated, in this branch or any other.
    pub has_negated_edges: bool,
    /// The constraints on paths, of either sign.
    pub constraints: Vec<Lit>,
    /// The sums and counts whose values are wanted.
    pub totals: Vec<Lit>,
    /// How many of them have had a first look.
    pub totals_seen: usize,
    /// How often this test has tried a number of fillers for a role that nothing bounds, in any branch.
    pub unbounded_tries: usize,
    undo: Vec<Undo>,
    /// Off at level 0, which is never taken back.
    logging: bool,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}

impl Graph {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The spy point is the first node, since any object serves.
    pub fn root(&self, root: RootName) -> Option<NodeId> {
        if root == RootName::SpyPoint { Some(0) } else { self.roots.get(&root).copied() }
    }

    pub(super) fn new_root(&mut self, sort: Sort, unique: bool) -> NodeId {
        self.nodes.push(Node::new(None, Lit::TRUE, sort, unique));
        self.nodes.len() as NodeId - 1
    }

    /// The node for a literal's witness of this number below `parent`, and whether it had to be made.
    pub(super) fn skolem(&mut self, (lit, number): (Lit, u32), parent: NodeId, sort: Sort) -> (NodeId, bool) {
        if let Some(&node) = self.skolems.get(&(lit, parent, number)) {
            debug_assert_eq!(self[node].status.presence, Presence::Unused);
            return (node, false);
        }
        let node = self.nodes.len() as NodeId;
        self.nodes.push(Node::new(Some(parent), lit, sort, false));
        self.nodes[parent as usize].children.push(node);
        self.skolems.insert((lit, parent, number), node);
        (node, true)
    }

    pub fn activate(&mut self, node: NodeId, weight: UBig) {
        let entry = &mut self.nodes[node as usize];
        entry.age = self.active.len() as u32;
        entry.weight = (!weight.is_one()).then(|| Box::new(weight));
        self.proxies += usize::from(entry.weight.is_some());
        self.active.push(node);
        self.update(node, |status| status.presence = Presence::Live);
    }

    pub fn update(&mut self, node: NodeId, change: impl FnOnce(&mut Status)) {
        let status = &mut self.nodes[node as usize].status;
        if self.logging {
            self.undo.push(Undo::Status(node, *status));
        }
        change(status);
    }

    /// The node, for the caller to push one item on the list.
    #[inline]
    pub fn extend(&mut self, node: NodeId, list: List) -> &mut Node {
        if self.logging {
            self.undo.push(Undo::Pop(node, list));
        }
        &mut self.nodes[node as usize]
    }

    pub fn next_round(&self, lit: Lit) -> u32 {
        self.witnesses.get(&lit).map_or(0, |witnesses| witnesses.rounds)
    }

    pub fn set_witnesses(&mut self, lit: Lit, nodes: SmallVec<[NodeId; 4]>) {
        let before = self.witnesses.insert(lit, Witnesses { nodes, rounds: self.next_round(lit) + 1 });
        if self.logging {
            self.undo.push(Undo::Witnesses(lit, before.map(Box::new)));
        }
    }

    /// Whether the literal has witnesses, and what has become of each of them passes the test.
    pub fn has_witnesses(&self, lit: Lit, test: impl Fn(NodeId) -> bool) -> bool {
        self.witnesses
            .get(&lit)
            .is_some_and(|found| found.nodes.iter().all(|&node| self.survivor(node).is_some_and(&test)))
    }

    #[inline]
    pub fn is_live(&self, node: NodeId) -> bool {
        matches!(self[node].status.presence, Presence::Live)
    }

    /// The live node that this one is or has been merged into.
    pub fn survivor(&self, mut node: NodeId) -> Option<NodeId> {
        loop {
            match self[node].status.presence {
                Presence::Live => return Some(node),
                Presence::Merged { into, .. } => node = into,
                Presence::Unused | Presence::Pruned => return None,
            }
        }
    }

    /// Whether the node exists once in the model, and so is never blocked or pruned.
    pub fn is_root(&self, node: NodeId) -> bool {
        self[node].parent.is_none() || self[node].status.is_introduced
    }

    pub fn live_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.active.iter().copied().filter(|&node| self.is_live(node))
    }

    /// The edges to live nodes that do exist.
    #[inline]
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self[node].edges.iter().copied().filter(|edge| !edge.lit.is_negative() && self.is_live(edge.to))
    }

    /// The node and those above it, up to a root.
    pub fn lineage(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self[node].parent.filter(|_| !self[node].status.is_introduced))
    }

    pub fn has_proxies(&self) -> bool {
        self.proxies > 0
    }

    /// Whether `node` is sure to remain a neighbour of `of` when blocked nodes are replaced.
    pub fn is_safe_neighbour(&self, of: NodeId, node: NodeId) -> bool {
        !self.is_root(of) || self.is_root(node) || self[node].parent == Some(of)
    }

    /// Whether the node, or one above it, stands for several like children.
    pub fn is_multiple(&self, node: NodeId) -> bool {
        self.has_proxies() && self.lineage(node).any(|above| self[above].weight.is_some())
    }

    /// How many objects an edge from `from` to `to` leads to.
    pub fn multiplicity(&self, from: NodeId, to: NodeId) -> UBig {
        if !self.has_proxies() || self[from].parent == Some(to) {
            return UBig::ONE;
        }
        let unshared = self.lineage(to).take_while(|&node| node != from && Some(node) != self[from].parent);
        let weighted = unshared.filter_map(|node| Some((node, self[node].weight.as_deref()?)));
        weighted
            .filter(|&(node, _)| self.lineage(from).all(|shared| shared != node))
            .map(|(_, weight)| weight)
            .product()
    }

    pub(super) fn mark(&mut self) -> GraphMark {
        self.logging = true;
        GraphMark {
            undo: self.undo.len(),
            active: self.active.len(),
            proxies: self.proxies,
            constraints: self.constraints.len(),
            totals: self.totals.len(),
            totals_seen: self.totals_seen,
        }
    }

    pub(super) fn restore(&mut self, mark: GraphMark, to_level_zero: bool) {
        for undo in self.undo.drain(mark.undo..).rev() {
            match undo {
                Undo::Status(node, status) => self.nodes[node as usize].status = status,
                Undo::Witnesses(lit, Some(before)) => _ = self.witnesses.insert(lit, *before),
                Undo::Witnesses(lit, None) => drop(self.witnesses.remove(&lit)),
                Undo::Pop(node, list) => self.nodes[node as usize].pop(list),
            }
        }
        self.active.truncate(mark.active);
        self.proxies = mark.proxies;
        self.constraints.truncate(mark.constraints);
        self.totals.truncate(mark.totals);
        self.totals_seen = mark.totals_seen;
        self.logging = !to_level_zero;
    }
}
