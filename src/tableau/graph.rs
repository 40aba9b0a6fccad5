//! The completion graph of the current branch, with the log that takes its changes back.

use std::ops::Index;

use dashu_int::UBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::columns::Plan;
use super::fragment::Successor;
use super::sat::Lit;
use crate::kb::{Anchor, RoleId, Step, Term};
use crate::syntax::ast::Sort;

pub type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Not part of this branch.
    Unused,
    Live,
    Merged {
        into: NodeId,
        because: Lit,
    },
    Pruned,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub role: RoleId,
    pub to: NodeId,
    /// Negative for an edge that must not exist.
    pub lit: Lit,
}

/// A `some`, `all`, `at-least` or `at-most` in a label.
#[derive(Clone, Copy)]
pub struct Restriction {
    pub lit: Lit,
    pub step: Step,
    pub filler: Term,
    /// Whether the number is in the term. It is 1 for a demand otherwise.
    pub counts: bool,
}

/// The part of a node that is replaced as a whole.
#[derive(Clone, Copy)]
pub struct Status {
    pub state: State,
    /// Exists once in the model, like an individual, because an individual counts it.
    pub promoted: bool,
    /// Has successors to generate, unless it is blocked.
    pub waiting: bool,
    /// Has been found not to be blocked.
    pub licensed: bool,
    /// Has more values than there are nodes for.
    pub has_unlisted_values: bool,
    /// Represents many values, and no fact would have to hold between two of its copies.
    pub may_be_copied: bool,
    /// An index into `Graph::plans`.
    pub plan: Option<u32>,
    /// A range of `Graph::successors`.
    pub successors: (u32, u32),
}

#[derive(Clone)]
pub struct Node {
    /// None for the node of an anchor.
    pub parent: Option<NodeId>,
    /// The fact that it was made for.
    pub origin: Lit,
    pub sort: Sort,
    /// Differs from every other node with this mark.
    pub unique: bool,
    pub status: Status,
    /// Its position in `Graph::active`.
    pub age: u32,
    /// How many like children of its parent it stands for, if more than one.
    pub weight: Option<Box<UBig>>,
    /// The relevant facts that mention it.
    pub facts: Vec<Lit>,
    pub edges: Vec<Edge>,
    pub universals: Vec<Restriction>,
    pub demands: Vec<Restriction>,
    pub bounds: Vec<Restriction>,
    /// Constraints whose paths start here.
    pub paths: Vec<Lit>,
    /// In this branch or any other.
    pub children: Vec<NodeId>,
}

#[derive(Clone, Copy)]
pub enum List {
    Facts,
    Edges,
    Universals,
    Demands,
    Bounds,
    Paths,
}

#[derive(Clone)]
struct Witnesses {
    nodes: SmallVec<[NodeId; 4]>,
    /// How often this branch has had to find them.
    rounds: u32,
}

#[derive(Clone)]
enum Undo {
    Pop(NodeId, List),
    Status(NodeId, Box<Status>),
    Witnesses(Lit, Option<Box<Witnesses>>),
}

/// The lengths to which backtracking cuts the graph's lists.
#[derive(Clone, Copy)]
pub struct GraphMark {
    undo: usize,
    active: usize,
    plans: usize,
    successors: usize,
    conditions: usize,
    constraints: usize,
}

#[derive(Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    pub roots: FxHashMap<Anchor, NodeId>,
    /// The node for a literal's witness, by its parent and its number among those witnesses.
    skolems: FxHashMap<(Lit, NodeId, u32), NodeId>,
    /// The nodes of this branch, oldest first.
    pub active: Vec<NodeId>,
    /// The nodes that were made or found for a demand or a constraint.
    witnesses: FxHashMap<Lit, Witnesses>,
    pub plans: Vec<Plan>,
    pub successors: Vec<Successor>,
    /// The facts about values.
    pub conditions: Vec<Lit>,
    /// The constraints on paths, of either sign.
    pub constraints: Vec<Lit>,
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

    /// The hub is the first node, since any object serves.
    pub fn root(&self, anchor: Anchor) -> Option<NodeId> {
        if anchor == Anchor::Hub { Some(0) } else { self.roots.get(&anchor).copied() }
    }

    pub fn new_node(&mut self, parent: Option<NodeId>, sort: Sort, unique: bool) -> NodeId {
        let status = Status {
            state: State::Unused,
            promoted: false,
            waiting: false,
            licensed: false,
            has_unlisted_values: false,
            may_be_copied: false,
            plan: None,
            successors: (0, 0),
        };
        let (facts, edges, paths, children) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let [universals, demands, bounds] = [const { Vec::new() }; 3];
        self.nodes.push(Node {
            parent,
            origin: Lit::TRUE,
            sort,
            unique,
            status,
            age: 0,
            weight: None,
            facts,
            edges,
            universals,
            demands,
            bounds,
            paths,
            children,
        });
        self.nodes.len() as NodeId - 1
    }

    /// The node for a literal's witness of this number below `parent`, and whether it had to be made.
    pub fn skolem(&mut self, (lit, number): (Lit, u32), parent: NodeId, sort: Sort) -> (NodeId, bool) {
        if let Some(&node) = self.skolems.get(&(lit, parent, number)) {
            debug_assert_eq!(self[node].status.state, State::Unused);
            return (node, false);
        }
        let node = self.new_node(Some(parent), sort, false);
        self.nodes[node as usize].origin = lit;
        self.nodes[parent as usize].children.push(node);
        self.skolems.insert((lit, parent, number), node);
        (node, true)
    }

    pub fn activate(&mut self, node: NodeId, weight: UBig) {
        let entry = &mut self.nodes[node as usize];
        entry.age = self.active.len() as u32;
        entry.weight = (!weight.is_one()).then(|| Box::new(weight));
        self.active.push(node);
        self.update(node, |status| status.state = State::Live);
    }

    pub fn update(&mut self, node: NodeId, change: impl FnOnce(&mut Status)) {
        let status = &mut self.nodes[node as usize].status;
        if self.logging {
            self.undo.push(Undo::Status(node, Box::new(*status)));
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
        matches!(self[node].status.state, State::Live)
    }

    /// The live node that this one is or has been merged into.
    pub fn survivor(&self, mut node: NodeId) -> Option<NodeId> {
        loop {
            match self[node].status.state {
                State::Live => return Some(node),
                State::Merged { into, .. } => node = into,
                State::Unused | State::Pruned => return None,
            }
        }
    }

    /// Whether the node exists once in the model, and so is never blocked or pruned.
    pub fn is_root(&self, node: NodeId) -> bool {
        self[node].parent.is_none() || self[node].status.promoted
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
        std::iter::successors(Some(node), |&node| self[node].parent.filter(|_| !self[node].status.promoted))
    }

    /// Whether the node, or one above it, stands for several like children.
    pub fn is_multiple(&self, node: NodeId) -> bool {
        !self.plans.is_empty() && self.lineage(node).any(|above| self[above].weight.is_some())
    }

    /// How many objects an edge from `from` to `to` leads to.
    pub fn multiplicity(&self, from: NodeId, to: NodeId) -> UBig {
        if self.plans.is_empty() || self[from].parent == Some(to) {
            return UBig::ONE;
        }
        let unshared = self.lineage(to).take_while(|&node| node != from && Some(node) != self[from].parent);
        let weighted = unshared.filter_map(|node| Some((node, self[node].weight.as_deref()?)));
        weighted
            .filter(|&(node, _)| self.lineage(from).all(|shared| shared != node))
            .map(|(_, weight)| weight)
            .product()
    }

    pub fn mark(&mut self) -> GraphMark {
        self.logging = true;
        GraphMark {
            undo: self.undo.len(),
            active: self.active.len(),
            plans: self.plans.len(),
            successors: self.successors.len(),
            conditions: self.conditions.len(),
            constraints: self.constraints.len(),
        }
    }

    pub fn restore(&mut self, mark: GraphMark, to_level_zero: bool) {
        for undo in self.undo.drain(mark.undo..).rev() {
            match undo {
                Undo::Status(node, status) => self.nodes[node as usize].status = *status,
                Undo::Witnesses(lit, Some(before)) => _ = self.witnesses.insert(lit, *before),
                Undo::Witnesses(lit, None) => drop(self.witnesses.remove(&lit)),
                Undo::Pop(node, list) => {
                    let node = &mut self.nodes[node as usize];
                    match list {
                        List::Facts => _ = node.facts.pop(),
                        List::Edges => _ = node.edges.pop(),
                        List::Universals => _ = node.universals.pop(),
                        List::Demands => _ = node.demands.pop(),
                        List::Bounds => _ = node.bounds.pop(),
                        List::Paths => _ = node.paths.pop(),
                    }
                }
            }
        }
        self.active.truncate(mark.active);
        self.plans.truncate(mark.plans);
        self.successors.truncate(mark.successors);
        self.conditions.truncate(mark.conditions);
        self.constraints.truncate(mark.constraints);
        self.logging = !to_level_zero;
    }
}
