//! A node of the completion graph, with its label sorted by the rules that read it.

use dashu_int::UBig;

use crate::kb::{RoleId, Step, Term};
use crate::sat::Lit;
use crate::syntax::ast::Sort;

pub type NodeId = u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Presence {
    /// Not part of this branch.
    #[default]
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
#[derive(Clone, Copy, Default)]
pub struct Status {
    pub presence: Presence,
    /// The NI rule has made it a root.
    pub is_introduced: bool,
    /// Has successors to generate, unless it is blocked.
    pub is_waiting: bool,
    /// Has been found not to be blocked, and may generate at its next visit.
    pub is_unblocked: bool,
    /// Has more values than there are nodes for.
    pub has_unlisted_values: bool,
    /// Is a proxy for many values, and no fact would have to hold between two of its copies.
    pub may_be_copied: bool,
}

#[derive(Clone)]
pub struct Node {
    /// None for a root that the test started with.
    pub parent: Option<NodeId>,
    /// The fact that it was made for.
    pub origin: Lit,
    pub sort: Sort,
    /// Differs from every other node with this mark.
    pub unique: bool,
    pub status: Status,
    /// Its position among the nodes of this branch.
    pub age: u32,
    /// For a proxy, how many like children of its parent it stands for.
    pub weight: Option<Box<UBig>>,
    /// The relevant facts that mention it.
    pub facts: Vec<Lit>,
    pub edges: Vec<Edge>,
    pub universals: Vec<Restriction>,
    /// The existential restrictions and the lower bounds.
    pub demands: Vec<Restriction>,
    /// The upper bounds.
    pub bounds: Vec<Restriction>,
    /// Constraints whose paths start here.
    pub paths: Vec<Lit>,
    /// In this branch or any other.
    pub children: Vec<NodeId>,
}

/// The lists of a node that grow with the branch.
#[derive(Clone, Copy)]
pub enum List {
    Facts,
    Edges,
    Universals,
    Demands,
    Bounds,
    Paths,
}

impl Node {
    pub(super) fn new(parent: Option<NodeId>, origin: Lit, sort: Sort, unique: bool) -> Node {
        let (status, age, weight, facts, edges, universals, demands, bounds, paths, children) = Default::default();
        Node {
            parent,
            origin,
            sort,
            unique,
            status,
            age,
            weight,
            facts,
            edges,
            universals,
            demands,
            bounds,
            paths,
            children,
        }
    }

    #[inline]
    pub(super) fn pop(&mut self, list: List) {
        match list {
            List::Facts => _ = self.facts.pop(),
            List::Edges => _ = self.edges.pop(),
            List::Universals => _ = self.universals.pop(),
            List::Demands => _ = self.demands.pop(),
            List::Bounds => _ = self.bounds.pop(),
            List::Paths => _ = self.paths.pop(),
        }
    }
}
