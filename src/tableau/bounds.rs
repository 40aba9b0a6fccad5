//! Upper bounds on explicit neighbours: decide which ones count, and merge while there are too many.

use dashu_int::UBig;

use super::context::{Abort, Context, Flow, Halt};
use super::graph::{Edge, NodeId, Restriction};
use super::sat::Lit;
use super::search::Search;
use crate::kb::Step;

/// A neighbour, with the literals that make it one.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub node: NodeId,
    pub because: [Lit; 2],
}

impl Search {
    /// The nodes that an edge of the step's kind leads to, each once, with the literal of that edge.
    pub(super) fn candidates(&self, cx: &Context, node: NodeId, step: Step) -> Vec<(NodeId, Lit)> {
        let along = self.graph.edges(node).filter(|edge| cx.may_follow(edge.role, step));
        let mut candidates: Vec<(NodeId, Lit)> = along.map(|edge| (edge.to, edge.lit)).collect();
        if candidates.len() > 1 {
            candidates.sort_by_key(|&(other, _)| self.graph[other].age);
            candidates.dedup_by_key(|&mut (other, _)| other);
        }
        candidates
    }

    /// The literal that says that the step leads to a candidate, if it does. Unless that is decided, clears `decided`.
    pub(super) fn leads_to(
        &mut self,
        cx: &Context,
        node: NodeId,
        step: Step,
        candidate: (NodeId, Lit),
        decided: &mut bool,
    ) -> Option<Lit> {
        if step.plain.is_some() {
            return Some(candidate.1);
        }
        let lit = self.pair(cx, node, candidate.0, step.role);
        let sign = self.sign_of(lit, false);
        *decided &= sign.is_some();
        sign?.then_some(lit)
    }

    /// Enforces the node's bounds, but for those that a plan takes care of.
    pub(super) fn enforce_bounds(&mut self, cx: &Context, node: NodeId, planned: &[Lit]) -> Flow {
        if cx.features.nominals || !self.graph.plans.is_empty() {
            let is_attribute = |role| !cx.kb.roles.functional_supers(role).is_empty();
            let edges: Vec<Edge> = self.graph.edges(node).filter(|edge| is_attribute(edge.role)).collect();
            for edge in edges {
                if !self.graph.multiplicity(node, edge.to).is_one() {
                    return Err(self.cannot_count(cx, &[edge.lit]));
                }
                self.promote_if_counted_by(cx, node, edge.to, &[edge.lit])?;
            }
        }
        if self.graph[node].edges.is_empty() {
            return Ok(());
        }
        for index in 0..self.graph[node].bounds.len() {
            let bound = self.graph[node].bounds[index];
            if !planned.contains(&bound.lit) {
                self.enforce(cx, node, bound)?;
            }
        }
        Ok(())
    }

    fn enforce(&mut self, cx: &Context, node: NodeId, bound: Restriction) -> Flow {
        let too_many = self.count_of(cx, bound);
        let candidates = self.candidates(cx, node, bound.step);
        let total = |search: &Search, nodes: &mut dyn Iterator<Item = NodeId>| -> UBig {
            nodes.map(|other| search.graph.multiplicity(node, other)).sum()
        };
        let all_safe = cx.strategy.fold || candidates.iter().all(|&(other, _)| self.is_safe_neighbour(node, other));
        if all_safe && total(self, &mut candidates.iter().map(|&(other, _)| other)) < too_many {
            return Ok(());
        }
        let mut decided = true;
        let mut counted = Vec::new();
        for candidate in candidates {
            let Some(edge) = self.leads_to(cx, node, bound.step, candidate, &mut decided) else { continue };
            let qualified = self.label(cx, candidate.0, bound.filler);
            match self.sign_of(qualified, false) {
                Some(true) => counted.push(Neighbour { node: candidate.0, because: [edge, qualified] }),
                Some(false) => {}
                None => decided = false,
            }
        }
        if !decided {
            return Err(Halt::Progress);
        }
        let because = |neighbour: &Neighbour| [neighbour.because[0], neighbour.because[1], bound.lit];
        counted
            .iter()
            .try_for_each(|neighbour| self.promote_if_counted_by(cx, node, neighbour.node, &because(neighbour)))?;
        if total(self, &mut counted.iter().map(|neighbour| neighbour.node)) < too_many {
            return Ok(());
        }
        let (single, multiple): (Vec<Neighbour>, Vec<Neighbour>) =
            counted.iter().partition(|neighbour| self.graph.multiplicity(node, neighbour.node).is_one());
        Err(match usize::try_from(&too_many).ok().and_then(|length| single.get(..length)) {
            Some(excess) => self.merge_two_of(cx, bound.lit, excess),
            None => self.cannot_count(cx, &because(&multiple[0])),
        })
    }

    /// These facts have a node count a neighbour that stands for many objects, which would have to be told apart.
    pub(super) fn cannot_count(&mut self, cx: &Context, because: &[Lit]) -> Halt {
        if cx.strategy.evades { self.sat.fail(because.iter().copied()).into() } else { Abort::TooLarge.into() }
    }

    /// The neighbours are one more than the bound allows. The youngest are tried first, against the oldest.
    fn merge_two_of(&mut self, cx: &Context, bound: Lit, neighbours: &[Neighbour]) -> Halt {
        let mut premises: Vec<Lit> = neighbours.iter().flat_map(|neighbour| neighbour.because).chain([bound]).collect();
        let mut open = Vec::new();
        let (unique, others): (Vec<NodeId>, Vec<NodeId>) =
            neighbours.iter().map(|neighbour| neighbour.node).partition(|&node| self.graph[node].unique);
        for (position, &young) in others.iter().enumerate().rev() {
            for &old in unique.iter().chain(&others[..position]) {
                let same = self.same(cx, young, old);
                match self.sat.value(same) {
                    Some(true) => return self.choose(same),
                    Some(false) => premises.push(!same),
                    None if open.is_empty() => open.push(same),
                    None => return self.choose(open[0]),
                }
            }
        }
        self.add(open.pop().unwrap_or(Lit::FALSE), &premises).err().unwrap_or(Halt::Progress)
    }
}
