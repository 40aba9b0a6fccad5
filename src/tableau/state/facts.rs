//! The fact behind each variable, and the variable of each fact.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::node::NodeId;
use crate::kb::{RoleId, Term};
use crate::sat::Lit;

/// What a variable says. Terms are positive, and roles are not inverses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    True,
    Label(NodeId, Term),
    Edge(NodeId, RoleId, NodeId),
    Same(NodeId, NodeId),
    Pair(NodeId, NodeId, Term),
    /// About the nodes in `Facts::tuples` at this index.
    Tuple(u32, Term),
}

/// What the search keeps with a variable.
#[derive(Clone, Copy)]
pub struct Entry {
    pub fact: Fact,
    /// For a conjunction whose clauses exist, the range of its parts in `Facts::parts`.
    pub parts: (u32, u32),
}

#[derive(Clone)]
pub struct Facts {
    pub entries: Vec<Entry>,
    pub parts: Vec<Lit>,
    /// For each node, its `Label` variables.
    pub(super) labels: Vec<FxHashMap<Term, Lit>>,
    pub(super) others: FxHashMap<Fact, Lit>,
    tuples: Vec<Arc<[NodeId]>>,
    tuple_numbers: FxHashMap<Arc<[NodeId]>, u32>,
}

impl Default for Facts {
    fn default() -> Self {
        Facts {
            entries: vec![Entry { fact: Fact::True, parts: (0, 0) }],
            parts: Vec::new(),
            labels: Vec::new(),
            others: FxHashMap::default(),
            tuples: Vec::new(),
            tuple_numbers: FxHashMap::default(),
        }
    }
}

impl Facts {
    pub(super) fn add_node(&mut self) {
        self.labels.push(FxHashMap::default());
    }

    pub(super) fn tuple_number(&mut self, nodes: &[NodeId]) -> u32 {
        self.tuple_numbers.get(nodes).copied().unwrap_or_else(|| {
            let shared: Arc<[NodeId]> = nodes.into();
            self.tuple_numbers.insert(shared.clone(), self.tuples.len() as u32);
            self.tuples.push(shared);
            self.tuples.len() as u32 - 1
        })
    }

    #[inline]
    pub fn of(&self, lit: Lit) -> Fact {
        self.entries[lit.variable()].fact
    }

    /// The term that the literal asserts, if its fact has one.
    pub fn term(&self, lit: Lit) -> Term {
        match self.of(lit) {
            Fact::Label(_, term) | Fact::Pair(_, _, term) | Fact::Tuple(_, term) => term.negated_if(lit.is_negative()),
            Fact::Same(..) => Term::SAME.negated_if(lit.is_negative()),
            Fact::True | Fact::Edge(..) => Term::TOP,
        }
    }

    pub fn nodes(&self, lit: Lit) -> SmallVec<[NodeId; 4]> {
        match self.of(lit) {
            Fact::True => SmallVec::new(),
            Fact::Label(node, _) => smallvec![node],
            Fact::Edge(from, _, to) | Fact::Same(from, to) | Fact::Pair(from, to, _) => smallvec![from, to],
            Fact::Tuple(tuple, _) => self.tuples[tuple as usize][..].into(),
        }
    }

    /// The literal of a term at a node, if it has been made.
    #[inline]
    pub fn find_label(&self, node: NodeId, term: Term) -> Option<Lit> {
        match term.positive() {
            Term::TOP => Some(Lit::TRUE),
            positive => self.labels[node as usize].get(&positive).copied(),
        }
        .map(|lit| lit.negated_if(term.is_negative()))
    }
}
