//! Questions about the branch that several rules ask.

use dashu_int::UBig;

use super::branch::State;
use super::facts::Fact;
use super::node::{NodeId, Restriction};
use crate::kb::{Shape, Step, Term};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::Context;

impl State {
    /// Whether all the nodes of the fact are live.
    #[inline]
    pub fn is_current(&self, lit: Lit) -> bool {
        match self.facts.of(lit) {
            Fact::Label(node, _) => self.graph.is_live(node),
            _ => self.facts.nodes(lit).iter().all(|&node| self.graph.is_live(node)),
        }
    }

    /// The literal of a term, if it is in the node's label.
    #[inline]
    pub fn in_label(&self, node: NodeId, term: Term) -> Option<Lit> {
        self.facts.find_label(node, term).filter(|&lit| self.agenda.is_relevant(lit))
    }

    pub fn label_of(&self, node: NodeId) -> impl Iterator<Item = Term> {
        self.graph[node].facts.iter().filter_map(|&lit| match self.facts.of(lit) {
            Fact::Label(_, term) => Some(term.negated_if(lit.is_negative())),
            _ => None,
        })
    }

    pub fn is_value(&self, node: NodeId) -> bool {
        match self.graph[node].sort {
            Sort::Both => self.in_label(node, !Term::OBJECT).is_some(),
            sort => sort == Sort::Value,
        }
    }

    /// In such an ABox, each root's neighbourhood is finished before the next one's choices are made.
    pub fn has_many_roots(&self, cx: &Context) -> bool {
        self.graph.roots.len() > cx.tuning.many_roots
    }

    /// The number in a restriction: the least for a demand, and one more than the most for a bound.
    pub fn count_of(&self, cx: &Context, restriction: Restriction) -> UBig {
        match restriction.counts.then(|| cx.kb.terms.shape(self.facts.term(restriction.lit))) {
            Some(Shape::AtLeast(count, ..)) => count.clone(),
            _ => UBig::ONE,
        }
    }

    /// The most fillers that a bound allows.
    pub fn limit_of(&self, cx: &Context, bound: Restriction) -> UBig {
        if bound.counts { self.count_of(cx, bound) - UBig::ONE } else { UBig::ONE }
    }

    /// The nodes that an edge of the step's kind leads to, each once and oldest first, with the literal of that edge.
    pub fn neighbours(&self, cx: &Context, node: NodeId, step: Step) -> Vec<(NodeId, Lit)> {
        let along = self.graph.edges(node).filter(|edge| cx.may_follow(edge.role, step));
        let mut neighbours: Vec<(NodeId, Lit)> = along.map(|edge| (edge.to, edge.lit)).collect();
        if neighbours.len() > 1 {
            neighbours.sort_by_key(|&(other, _)| self.graph[other].age);
            neighbours.dedup_by_key(|&mut (other, _)| other);
        }
        neighbours
    }
}
