//! Makes the literal of a fact. Terms that merely say where another term holds get no variable of their own.

use super::branch::State;
use super::facts::{Entry, Fact};
use super::node::NodeId;
use crate::kb::{RoleId, RootName, Shape, Term};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};

impl State {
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
    pub fn label(&mut self, cx: &Context, node: NodeId, term: Term) -> Lit {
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
            // A test without the root meets its nominal only negated, and about anonymous objects.
            Shape::Nominal(root) => self.graph.root(root).map_or(Lit::FALSE, |root| self.same(cx, node, root)),
            Shape::At(root, inner) => self.label(cx, self.root_node(root), inner),
            Shape::Between(from, to, inner) => self.pair(cx, self.root_node(from), self.root_node(to), inner),
            Shape::Among(ref roots, inner) => {
                let nodes: Vec<NodeId> = roots.iter().map(|&root| self.root_node(root)).collect();
                self.tuple(cx, &nodes, inner)
            }
            _ => {
                let lit = self.new_variable(Fact::Label(node, term), true);
                self.facts.labels[node as usize].insert(term, lit);
                lit
            }
        }
    }

    pub fn root_node(&self, root: RootName) -> NodeId {
        self.graph.root(root).expect("the roots of a scope get their nodes before its terms are used")
    }

    /// The term holds of the pair.
    pub fn pair(&mut self, cx: &Context, from: NodeId, to: NodeId, term: Term) -> Lit {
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

    /// A term about a list holds of the nodes, or a term about pairs of the two.
    pub fn tuple(&mut self, cx: &Context, nodes: &[NodeId], term: Term) -> Lit {
        let is_condition = match (cx.kb.terms.shape(term), nodes) {
            (Shape::Holds(_), &[only]) => return self.label(cx, only, term),
            (Shape::Holds(_), _) => true,
            (Shape::Kind(_) | Shape::Closed(_) | Shape::Further(_), _) => false,
            _ => return self.pair(cx, nodes[0], nodes[1], term),
        };
        let number = self.facts.tuple_number(nodes);
        self.variable(Fact::Tuple(number, term.positive()), is_condition).negated_if(term.is_negative())
    }

    pub fn edge(&mut self, from: NodeId, role: RoleId, to: NodeId) -> Lit {
        let (from, role, to) = if role.is_inverse() { (to, role.inverse(), from) } else { (from, role, to) };
        match self.graph[from].sort {
            Sort::Value => Lit::FALSE,
            _ => self.variable(Fact::Edge(from, role, to), true),
        }
    }

    pub fn same(&mut self, cx: &Context, one: NodeId, other: NodeId) -> Lit {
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

    #[inline]
    pub fn add_label(&mut self, cx: &Context, node: NodeId, term: Term, premises: &[Lit]) -> Flow {
        let lit = self.label(cx, node, term);
        self.add(lit, premises)
    }

    pub fn add_pair(&mut self, cx: &Context, from: NodeId, to: NodeId, term: Term, premises: &[Lit]) -> Flow {
        let lit = self.pair(cx, from, to, term);
        self.add(lit, premises)
    }

    /// The literal of a part of the conjunction that `whole` is about.
    pub fn beside(&mut self, cx: &Context, whole: Fact, part: Term) -> Lit {
        match whole {
            Fact::Label(node, _) => self.label(cx, node, part),
            Fact::Pair(from, to, _) => self.pair(cx, from, to, part),
            _ => unreachable!("only labels and pairs are conjunctions"),
        }
    }

    /// The same literal about other nodes.
    pub fn moved(&mut self, cx: &Context, lit: Lit, nodes: &[NodeId]) -> Lit {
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
