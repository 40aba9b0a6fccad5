//! Merging two nodes that stand for one element, and pruning what was generated for the one that goes.

use smallvec::SmallVec;

use super::context::{Abort, Context, Flow};
use super::facts::Fact;
use super::graph::{NodeId, State};
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Shape, Term};
use crate::syntax::ast::Sort;

impl Search {
    /// The survivor is the first of: a uniquely named node, an anchor's node, a promoted one, the older one.
    pub(super) fn merge(&mut self, cx: &Context, one: NodeId, other: NodeId, same: Lit) -> Flow {
        let rank = |node: NodeId| {
            (
                !self.graph[node].unique,
                self.graph[node].parent.is_some(),
                !self.graph.is_root(node),
                self.graph[node].age,
            )
        };
        let (kept, gone) = if rank(one) < rank(other) { (one, other) } else { (other, one) };
        // A node that turns out to be its own grandparent brings that no new neighbours.
        let is_grandparent = || self.graph.lineage(gone).nth(2) == Some(kept);
        if cx.strategy.evades && self.graph.is_root(kept) && self.graph.is_multiple(gone) && !is_grandparent() {
            return Err(self.sat.fail([same]).into());
        }
        self.graph.update(gone, |status| status.state = State::Merged { into: kept, because: same });
        self.prune_below(gone);
        // A root's witness must stay a safe neighbour, or it would be made and merged for ever.
        if let Some(parent) =
            self.graph[gone].parent.filter(|&parent| self.graph.is_live(parent) && !self.is_value(kept))
        {
            self.promote_if_counted_by(cx, parent, kept, &[same])?;
        }
        if self.graph[gone].sort != Sort::Both {
            self.add_label(cx, kept, Term::OBJECT.negated_if(self.graph[gone].sort == Sort::Value), &[same])?;
        }
        let edges = self.graph[gone].edges.iter().map(|edge| edge.lit);
        let facts: Vec<Lit> = edges.chain(self.graph[gone].facts.iter().copied()).collect();
        facts.into_iter().try_for_each(|lit| self.forward(cx, lit))
    }

    /// Restates a fact about the nodes that its own have been merged into. A fact about a pruned node lapses.
    pub(super) fn forward(&mut self, cx: &Context, lit: Lit) -> Flow {
        if matches!(self.facts.of(lit), Fact::Tuple(_, term) if matches!(cx.kb.terms.shape(term), Shape::Column(_))) {
            return Ok(());
        }
        let mut nodes = self.facts.nodes(lit);
        let mut premises: SmallVec<[Lit; 4]> = smallvec::smallvec![lit];
        for node in &mut nodes {
            while let State::Merged { into, because } = self.graph[*node].status.state {
                premises.push(because);
                *node = into;
            }
            if !self.graph.is_live(*node) {
                return Ok(());
            }
        }
        let moved = self.moved(cx, lit, &nodes);
        self.add(moved, &premises)
    }

    pub(super) fn prune(&mut self, node: NodeId) {
        self.graph.update(node, |status| status.state = State::Pruned);
        self.prune_below(node);
    }

    /// Also has the remaining neighbours looked at again, since they may have lost a witness.
    fn prune_below(&mut self, top: NodeId) {
        let mut pending = vec![top];
        while let Some(node) = pending.pop() {
            for child in self.graph[node].children.clone() {
                // A node on the path of a constraint that still stands would only be made again, and merged again.
                match self.graph[child].status.state {
                    State::Live if !self.graph.is_root(child) && !self.is_current(self.graph[child].origin) => {
                        self.graph.update(child, |status| status.state = State::Pruned);
                        pending.push(child);
                    }
                    State::Merged { .. } => pending.push(child),
                    _ => {}
                }
            }
            for edge in self.graph.edges(node).filter(|edge| !self.graph[edge.to].demands.is_empty()) {
                self.agenda.revisit(edge.to);
            }
        }
    }

    /// The rule for nominals, inverses and counting: what a root counts, other than its own child, becomes a root.
    /// Blocking could otherwise copy it any number of times.
    pub(super) fn promote_if_counted_by(&mut self, cx: &Context, root: NodeId, node: NodeId, because: &[Lit]) -> Flow {
        if cx.features.nominals && !cx.strategy.fold && !self.is_safe_neighbour(root, node) {
            let promoted = || self.graph.live_nodes().filter(|&node| self.graph[node].status.promoted).count();
            if cx.strategy.most_promoted.is_some_and(|most| promoted() >= most) {
                return Err(Abort::Crowded.into());
            }
            if self.graph.is_multiple(node) {
                return Err(self.cannot_count(cx, because));
            }
            self.graph.update(node, |status| status.promoted = true);
            self.agenda.revisit(node);
        }
        Ok(())
    }

    /// Whether `node` is sure to remain a neighbour of `of` when blocked nodes are replaced.
    pub(super) fn is_safe_neighbour(&self, of: NodeId, node: NodeId) -> bool {
        !self.graph.is_root(of) || self.graph.is_root(node) || self.graph[node].parent == Some(of)
    }
}
