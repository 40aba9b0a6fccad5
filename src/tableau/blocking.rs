//! Stops the graph from growing for ever. Nodes generate in waves, and before each wave those that repeat an older node
//! are blocked, or else folded into it.
//!
//! A blocked node stands for a copy of its blocker, which gives a possibly infinite model. That is unsound where
//! constraints reach along paths. Folding merges the two instead, as a choice that a clash can take back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Abort, Context, Flow, Halt};
use super::facts::Fact;
use super::graph::NodeId;
use super::options::Optimisation;
use super::search::Search;
use crate::kb::{Shape, Step, Term};

/// Folding gives up when a label recurs this often on one path, or when it has made this many attempts.
const MOST_REPETITIONS: usize = 100;
const MOST_ATTEMPTS: u32 = 2500;
/// How many of the nearest like ancestors a node is tried against.
const NEAREST: usize = 6;
/// In a graph larger than this, a node is also folded into one on another branch.
const SMALL_GRAPH: usize = 120;

#[derive(Clone, Default)]
pub struct Folding {
    attempts: u32,
    sideways_failures: u32,
    clashes_at_last_try: u64,
}

/// Identifies a set of facts. At 128 bits, a collision is less likely than a fault in the hardware.
type Signature = u128;

fn scatter(seed: u64) -> Signature {
    let mix = |mut bits: u64| {
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    };
    let seed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Signature::from(mix(seed)) << 64 | Signature::from(mix(!seed ^ 0x5851_f42d_4c95_7f2d))
}

impl Search {
    /// Lets the waiting nodes that are not blocked generate. If there are none, the graph is complete.
    pub(super) fn license_unblocked(&mut self, cx: &Context) -> Flow {
        self.blocked.clear();
        let passes = self.agenda.passes;
        let count = self.graph.active.len();
        let is_waiting =
            |search: &Search, node: NodeId| search.graph.is_live(node) && search.graph[node].status.waiting;
        // A long thin graph would pay for a full pass at every step, so it may grow by a sixteenth unchecked.
        let unchecked =
            !cx.strategy.fold && count < passes.blocking_checked + passes.blocking_checked / 16 && count > 512;
        let newest = self.graph.active[passes.licensed..].iter().copied();
        let mut due: Vec<NodeId> = newest.filter(|&node| unchecked && is_waiting(self, node)).collect();
        if due.is_empty() && self.graph.active.iter().any(|&node| is_waiting(self, node)) {
            due = if cx.strategy.fold { self.fold_repetitions(cx)? } else { self.block_repetitions(cx) };
            // Unchecked growth that ends up blocked would compound from pass to pass.
            self.agenda.passes.blocking_checked = if self.blocked.len() > count / 2 { 0 } else { count };
        }
        self.agenda.passes.licensed = count;
        self.effort.has_grown |= !due.is_empty();
        for &node in &due {
            self.graph.update(node, |status| status.licensed = true);
            self.agenda.revisit(node);
        }
        if due.is_empty() { Ok(()) } else { Err(Halt::Progress) }
    }

    /// Names that are denied and connectives are left out, as the rest of the label decides them.
    fn label_signature(&self, cx: &Context, node: NodeId) -> Signature {
        let labels = self.graph[node].facts.iter().filter(|&&lit| matches!(self.facts.of(lit), Fact::Label(..)));
        let terms = labels.map(|&lit| self.facts.term(lit)).filter(|&term| match cx.kb.terms.shape(term) {
            Shape::And(_) => cx.features.values,
            Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. } => !term.is_negative(),
            _ => true,
        });
        terms.fold(0, |signature, term| signature ^ scatter(term.code() as u64))
    }

    /// What a blocker must share beside the label: where a node can count its parent, the edge and how that parent counts.
    fn surroundings(&self, cx: &Context, node: NodeId) -> Signature {
        let Some(parent) = self.graph[node].parent else { return 0 };
        let upward = || self.graph[node].edges.iter().filter(|edge| edge.to == parent);
        if !cx.features.nominals && !upward().any(|edge| cx.features.counts_parent(&cx.kb, edge.role.inverse())) {
            return 0;
        }
        let above = match cx.features.nominals && self.graph.is_root(parent) {
            true => scatter(1 << 40 | u64::from(parent)),
            false => self.as_seen_from(cx, node, parent),
        };
        let edges = upward().map(|edge| 2 << 40 | (edge.role.index() as u64) << 1 | u64::from(edge.lit.is_negative()));
        let pairs = self.graph[node].facts.iter().filter_map(|&lit| match self.facts.of(lit) {
            Fact::Pair(from, to, _) if from == parent || to == parent => {
                Some((3 + u64::from(from == parent)) << 40 | self.facts.term(lit).code() as u64)
            }
            _ => None,
        });
        edges.chain(pairs).fold(above ^ 1, |signature, item| signature.wrapping_add(scatter(item)))
    }

    /// Which of the node's demands its parent serves, and which of its bounds that parent escapes.
    fn as_seen_from(&self, cx: &Context, node: NodeId, parent: NodeId) -> Signature {
        let entry = &self.graph[node];
        let leads_up =
            |step: Step| self.graph.edges(node).any(|edge| edge.to == parent && cx.may_follow(edge.role, step));
        let demands = entry.demands.iter().map(|demand| (demand, demand.filler));
        let bounds = entry.bounds.iter().map(|bound| (bound, !bound.filler));
        let mut signature = 0;
        for (restriction, helpful) in demands.chain(bounds).filter(|(restriction, _)| leads_up(restriction.step)) {
            if restriction.step.plain.is_none() || !cx.uses(Optimisation::Counting) {
                return self.label_signature(cx, parent);
            } else if self.relevant_label(parent, helpful).is_some() {
                signature ^= scatter(self.facts.term(restriction.lit).code() as u64);
            }
        }
        signature
    }

    /// Blocks anywhere, and returns the waiting nodes that remain.
    fn block_repetitions(&mut self, cx: &Context) -> Vec<NodeId> {
        let mut blockers = FxHashSet::default();
        let mut is_blocked = vec![false; self.graph.node_count()];
        let (mut blocked, mut due) = (Vec::new(), Vec::new());
        for node in self.graph.live_nodes().filter(|&node| !self.graph.is_root(node)) {
            let below_blocked = self.graph[node].parent.is_some_and(|parent| is_blocked[parent as usize]);
            let repeats = !below_blocked
                && !self.is_value(node)
                && !blockers.insert((self.label_signature(cx, node), self.surroundings(cx, node)));
            if below_blocked || repeats {
                is_blocked[node as usize] = true;
                blocked.push((node, repeats));
            } else if self.graph[node].status.waiting {
                due.push(node);
            }
        }
        self.blocked = blocked;
        due
    }

    /// Tries to merge a node into an older one with the same label. When none is left to try, returns the waiting nodes.
    fn fold_repetitions(&mut self, cx: &Context) -> Flow<Vec<NodeId>> {
        let generates = |node: &NodeId| {
            let entry = &self.graph[*node];
            !self.graph.is_root(*node)
                && (entry.status.waiting
                    || entry.children.iter().any(|&child| self.graph.is_live(child) && !self.is_value(child)))
        };
        let nodes: Vec<NodeId> = self.graph.live_nodes().filter(generates).collect();
        let labels: FxHashMap<NodeId, Signature> =
            nodes.iter().map(|&node| (node, self.label_signature(cx, node))).collect();
        let mut earlier: FxHashMap<Signature, Vec<NodeId>> = FxHashMap::default();
        let mut sideways = None;
        for &node in &nodes {
            let alike = earlier.entry(labels[&node]).or_default();
            let is_like = |above: &NodeId| labels.get(above) == Some(&labels[&node]);
            let ancestors: Vec<NodeId> =
                if alike.is_empty() { Vec::new() } else { self.graph.lineage(node).skip(1).filter(is_like).collect() };
            if ancestors.len() > MOST_REPETITIONS || !ancestors.is_empty() && self.folding.attempts > MOST_ATTEMPTS {
                return Err(Abort::Unending(self.generating_terms(node)).into());
            }
            self.has_folded |= !ancestors.is_empty();
            self.folding.attempts += u32::from(!ancestors.is_empty() && self.graph[node].status.waiting);
            for &target in ancestors.iter().take(NEAREST).chain(ancestors.last()) {
                let same = self.same(cx, node, target);
                if self.sat.value(same) != Some(false) {
                    return Err(self.choose(same));
                }
            }
            let may_fold_sideways = nodes.len() > SMALL_GRAPH && self.folding.sideways_failures < MOST_ATTEMPTS / 8;
            if sideways.is_none() && may_fold_sideways && self.graph.lineage(node).nth(2).is_some() {
                for &target in alike.iter().take(3) {
                    let same = self.same(cx, node, target);
                    if self.graph.multiplicity(node, target).is_one() && self.sat.value(same) != Some(false) {
                        sideways = Some(same);
                        break;
                    }
                }
            }
            alike.push(node);
        }
        if let Some(same) = sideways {
            self.folding.sideways_failures += u32::from(self.effort.clashes != self.folding.clashes_at_last_try);
            self.folding.clashes_at_last_try = self.effort.clashes;
            return Err(self.choose(same));
        }
        Ok(nodes.into_iter().filter(|&node| self.graph[node].status.waiting).collect())
    }

    fn generating_terms(&self, node: NodeId) -> Vec<Term> {
        let entry = &self.graph[node];
        entry
            .demands
            .iter()
            .map(|demand| demand.lit)
            .chain(entry.paths.iter().copied())
            .map(|lit| self.facts.term(lit))
            .collect()
    }
}
