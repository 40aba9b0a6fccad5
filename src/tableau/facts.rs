//! The variable of each fact. Terms that merely say where another term holds get none of their own.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::context::Context;
use super::graph::NodeId;
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Anchor, RoleId, Shape, Term};
use crate::syntax::ast::Sort;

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
    labels: Vec<FxHashMap<Term, Lit>>,
    others: FxHashMap<Fact, Lit>,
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
    pub fn add_node(&mut self) {
        self.labels.push(FxHashMap::default());
    }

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

impl Search {
    fn new_variable(&mut self, fact: Fact, decidable: bool) -> Lit {
        self.facts.entries.push(Entry { fact, parts: (0, 0) });
        self.agenda.add_variable();
        self.sat.new_variable(decidable)
    }

    fn variable(&mut self, fact: Fact, decidable: bool) -> Lit {
        if let Some(&lit) = self.facts.others.get(&fact) {
            return lit;
        }
        let lit = self.new_variable(fact, decidable);
        self.facts.others.insert(fact, lit);
        lit
    }

    /// The term holds of the node.
    #[inline]
    pub(super) fn label(&mut self, cx: &Context, node: NodeId, term: Term) -> Lit {
        match self.facts.find_label(node, term) {
            Some(lit) => lit,
            None => self.new_label(cx, node, term.positive()).negated_if(term.is_negative()),
        }
    }

    fn new_label(&mut self, cx: &Context, node: NodeId, term: Term) -> Lit {
        match *cx.kb.terms.shape(term) {
            Shape::Object if self.graph[node].sort != Sort::Both => {
                Lit::TRUE.negated_if(self.graph[node].sort == Sort::Value)
            }
            // A test that leaves out the ABox meets nominals only negated, and about anonymous objects.
            Shape::Nominal(anchor) => self.graph.root(anchor).map_or(Lit::FALSE, |root| self.same(cx, node, root)),
            Shape::At(anchor, inner) => self.label(cx, self.anchored(anchor), inner),
            Shape::Between(from, to, inner) => self.pair(cx, self.anchored(from), self.anchored(to), inner),
            Shape::Among(ref anchors, inner) => {
                let nodes: Vec<NodeId> = anchors.iter().map(|&anchor| self.anchored(anchor)).collect();
                self.tuple(cx, &nodes, inner)
            }
            _ => {
                let lit = self.new_variable(Fact::Label(node, term), true);
                self.facts.labels[node as usize].insert(term, lit);
                lit
            }
        }
    }

    pub(super) fn anchored(&self, anchor: Anchor) -> NodeId {
        self.graph.root(anchor).expect("the anchors of a scope get their nodes before its terms are used")
    }

    /// The term holds of the pair.
    pub(super) fn pair(&mut self, cx: &Context, from: NodeId, to: NodeId, term: Term) -> Lit {
        let positive = match *cx.kb.terms.shape(term) {
            Shape::Top => Lit::TRUE,
            Shape::Same => self.same(cx, from, to),
            Shape::Edge(role) => self.edge(from, role, to),
            Shape::From(inner) => self.label(cx, from, inner),
            Shape::To(inner) => self.label(cx, to, inner),
            _ => self.variable(Fact::Pair(from, to, term.positive()), true),
        };
        positive.negated_if(term.is_negative())
    }

    /// A `Holds` or a `Column` holds of the nodes, or a term about pairs of the two.
    pub(super) fn tuple(&mut self, cx: &Context, nodes: &[NodeId], term: Term) -> Lit {
        let is_condition = match (cx.kb.terms.shape(term), nodes) {
            (Shape::Holds(_), &[only]) => return self.label(cx, only, term),
            (Shape::Holds(_), _) => true,
            (Shape::Column(_), _) => false,
            _ => return self.pair(cx, nodes[0], nodes[1], term),
        };
        let facts = &mut self.facts;
        let number = facts.tuple_numbers.get(nodes).copied().unwrap_or_else(|| {
            let shared: Arc<[NodeId]> = nodes.into();
            facts.tuple_numbers.insert(shared.clone(), facts.tuples.len() as u32);
            facts.tuples.push(shared);
            facts.tuples.len() as u32 - 1
        });
        self.variable(Fact::Tuple(number, term.positive()), is_condition).negated_if(term.is_negative())
    }

    pub(super) fn edge(&mut self, from: NodeId, role: RoleId, to: NodeId) -> Lit {
        let (from, role, to) = if role.is_inverse() { (to, role.inverse(), from) } else { (from, role, to) };
        match self.graph[from].sort {
            Sort::Value => Lit::FALSE,
            _ => self.variable(Fact::Edge(from, role, to), true),
        }
    }

    pub(super) fn same(&mut self, cx: &Context, one: NodeId, other: NodeId) -> Lit {
        let (first, second) = (&self.graph[one], &self.graph[other]);
        let sorts_differ = first.sort != second.sort && first.sort != Sort::Both && second.sort != Sort::Both;
        if one == other {
            Lit::TRUE
        } else if first.unique && second.unique || sorts_differ {
            Lit::FALSE
        } else {
            self.variable(Fact::Same(one.min(other), one.max(other)), !cx.strategy.fold)
        }
    }

    /// The literal of a part of the conjunction that `whole` is about.
    pub(super) fn beside(&mut self, cx: &Context, whole: Fact, part: Term) -> Lit {
        match whole {
            Fact::Label(node, _) => self.label(cx, node, part),
            Fact::Pair(from, to, _) => self.pair(cx, from, to, part),
            _ => unreachable!("only labels and pairs are conjunctions"),
        }
    }

    /// The same literal about other nodes.
    pub(super) fn moved(&mut self, cx: &Context, lit: Lit, nodes: &[NodeId]) -> Lit {
        let positive = match self.facts.of(lit) {
            Fact::True => Lit::TRUE,
            Fact::Label(_, term) => self.label(cx, nodes[0], term),
            Fact::Edge(_, role, _) => self.edge(nodes[0], role, nodes[1]),
            Fact::Same(..) => self.same(cx, nodes[0], nodes[1]),
            Fact::Pair(_, _, term) => self.pair(cx, nodes[0], nodes[1], term),
            Fact::Tuple(_, term) => self.tuple(cx, nodes, term),
        };
        positive.negated_if(lit.is_negative())
    }
}
