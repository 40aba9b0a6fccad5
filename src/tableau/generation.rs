//! Visits a node: sorts its demands for successors by how they are met, and generates those that need a node.

use dashu_int::UBig;
use smallvec::{SmallVec, smallvec};

use super::agenda::Tier;
use super::context::{Abort, Context, Flow, Halt};
use super::graph::{Edge, List, NodeId, Restriction};
use super::oracle::Oracle;
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Shape, Step};
use crate::syntax::ast::Sort;

/// No demand gets more nodes than this, since each pair of them must be kept apart.
pub const MOST_NODES_PER_DEMAND: u32 = 400;

impl Search {
    pub(super) fn expand_demand(&mut self, cx: &Context, node: NodeId, demand: Restriction) -> Flow {
        let (kb, Restriction { lit, step, filler, counts }) = (&*cx.kb, demand);
        for role in kb.terms.conjoined_roles(step).into_iter().flatten() {
            if counts && !kb.roles.functional_supers(role).is_empty() {
                return Err(self.sat.fail([lit]).into());
            }
            kb.rules().domains(kb, role).try_for_each(|domain| self.add_label(cx, node, domain, &[lit]))?;
        }
        if cx.features.nominals
            && !counts
            && let (&Shape::Nominal(anchor), false) = (kb.terms.shape(filler), filler.is_negative())
        {
            return self.add_pair(cx, node, self.anchored(anchor), step.role, &[lit]);
        }
        self.graph.extend(node, List::Demands).demands.push(demand);
        self.agenda.revisit(node);
        if step.sort == Sort::Value && !counts && self.is_attribute(cx, step) {
            self.generate(cx, node, demand)?;
        }
        Ok(())
    }

    pub(super) fn visit_nodes(&mut self, cx: &Context, oracle: &mut Oracle, tier: Tier) -> Flow {
        while let Some(node) = self.agenda.nodes.peek(tier) {
            if self.graph.is_live(node) {
                self.visit(cx, oracle, node)?;
            }
            self.agenda.nodes.advance(tier);
            if self.agenda.has_unexpanded() || self.agenda.choices.peek(Tier::Recent).is_some() {
                return Err(Halt::Progress);
            }
        }
        if tier == Tier::Base && self.agenda.nodes.peek(Tier::Recent).is_some() { Err(Halt::Progress) } else { Ok(()) }
    }

    fn visit(&mut self, cx: &Context, oracle: &mut Oracle, node: NodeId) -> Flow {
        self.apply_lemmas(cx, &oracle.lemmas, node)?;
        let mut open = self.graph[node].demands.clone();
        let detached = self.take_detached(cx, node, &mut open);
        if cx.features.values {
            self.count_many_values(cx, node)?;
        }
        let may_generate = self.graph.is_root(node) || self.graph[node].status.licensed;
        let planned = self.meet_large_demands(cx, node, &mut open, may_generate)?;
        self.enforce_bounds(cx, node, planned.as_ref().map_or(&[], |planned| &planned.bounds))?;
        let mut waiting = planned.is_some_and(|planned| planned.waiting);
        let mut generated = false;
        for demand in open {
            if self.is_met(cx, node, demand) {
                continue;
            } else if !may_generate && demand.step.sort != Sort::Value {
                waiting = true;
                continue;
            }
            self.generate(cx, node, demand)?;
            self.propagate(cx)?;
            generated = true;
            if !self.graph.is_live(node) {
                break;
            }
        }
        if generated {
            return Err(Halt::Progress);
        }
        waiting |= self.follow_paths(cx, node, may_generate)?;
        let status = self.graph[node].status;
        if status.waiting != waiting || status.licensed {
            self.graph.update(node, |status| (status.waiting, status.licensed) = (waiting, false));
        }
        self.test_detached(cx, oracle, node, &detached)?;
        self.check_own_values(cx, oracle, node)
    }

    /// The number in a restriction: the least for a demand, and one more than the most for a bound.
    pub(super) fn count_of(&self, cx: &Context, restriction: Restriction) -> UBig {
        match restriction.counts.then(|| cx.kb.terms.shape(self.facts.term(restriction.lit))) {
            Some(Shape::AtLeast(count, ..)) => count.clone(),
            _ => UBig::ONE,
        }
    }

    /// Whether nodes of the graph meet the demand.
    pub(super) fn is_met(&self, cx: &Context, node: NodeId, demand: Restriction) -> bool {
        if self.graph[node].edges.is_empty() {
            return false;
        }
        let safe = |witness| cx.strategy.fold || self.is_safe_neighbour(node, witness);
        if self.graph.has_witnesses(demand.lit, safe) {
            return true;
        }
        let Some(role) = demand.step.plain else { return false };
        let fits =
            |edge: &Edge| cx.kb.roles.implies(edge.role, role) && self.relevant_label(edge.to, demand.filler).is_some();
        let mut fitting = self.graph.edges(node).filter(fits).map(|edge| edge.to);
        if !demand.counts {
            return fitting.any(safe);
        }
        let mut distinct: Vec<NodeId> = fitting.filter(|&other| self.graph[other].unique).collect();
        distinct.sort_unstable();
        distinct.dedup();
        UBig::from(distinct.len()) >= self.count_of(cx, demand)
    }

    fn generate(&mut self, cx: &Context, node: NodeId, demand: Restriction) -> Flow {
        if self.is_represented(cx, demand) {
            return self.represent(cx, node, demand);
        }
        let count = u32::try_from(&self.count_of(cx, demand)).ok().filter(|&count| count <= MOST_NODES_PER_DEMAND);
        self.make_witnesses(cx, node, demand, count.ok_or(Abort::TooLarge)?).map(drop)
    }

    /// Gives the demand so many fillers, which differ from each other.
    pub(super) fn make_witnesses(
        &mut self,
        cx: &Context,
        node: NodeId,
        demand: Restriction,
        count: u32,
    ) -> Flow<SmallVec<[NodeId; 4]>> {
        let mut witnesses: SmallVec<[NodeId; 4]> = SmallVec::new();
        // All the witnesses of one round come from one numbering, so that they can be distinct.
        let round = self.graph.next_round(demand.lit);
        for number in 0..count {
            let mut premises: SmallVec<[Lit; 4]> = smallvec![demand.lit];
            let witness = self.take_step(cx, node, demand.step, (demand.lit, round * count + number), &mut premises)?;
            self.add_label(cx, witness, demand.filler, &premises)?;
            for &other in &witnesses {
                let same = self.same(cx, witness, other);
                self.add(!same, &premises)?;
            }
            witnesses.push(witness);
        }
        self.graph.set_witnesses(demand.lit, witnesses.clone());
        Ok(witnesses)
    }

    pub(super) fn is_attribute(&self, cx: &Context, step: Step) -> bool {
        step.plain.is_some_and(|role| !cx.kb.roles.functional_supers(role).is_empty())
    }

    /// The filler that an attribute above the step already has.
    pub(super) fn attribute_filler(&self, cx: &Context, node: NodeId, step: Step) -> Option<Edge> {
        let roles = &cx.kb.roles;
        let attributes = roles.functional_supers(step.plain?);
        let shares_attribute = |edge: &Edge| attributes.iter().any(|&attribute| roles.implies(edge.role, attribute));
        (!attributes.is_empty()).then(|| self.graph.edges(node).find(shares_attribute))?
    }

    /// Links `node` to a filler of the step: the one it must be, or else the new node with the given name.
    /// Adds to `premises` what the choice of the filler rests on.
    pub(super) fn take_step(
        &mut self,
        cx: &Context,
        node: NodeId,
        step: Step,
        name: (Lit, u32),
        premises: &mut SmallVec<[Lit; 4]>,
    ) -> Flow<NodeId> {
        let filler = match self.attribute_filler(cx, node, step) {
            Some(edge) => {
                premises.push(edge.lit);
                self.promote_if_counted_by(cx, node, edge.to, &[edge.lit])?;
                edge.to
            }
            None => self.new_child(cx, node, step.sort, name, UBig::ONE)?,
        };
        self.add_pair(cx, node, filler, step.role, premises)?;
        Ok(filler)
    }

    pub(super) fn new_child(
        &mut self,
        cx: &Context,
        parent: NodeId,
        sort: Sort,
        name: (Lit, u32),
        weight: UBig,
    ) -> Flow<NodeId> {
        let (child, is_new) = self.graph.skolem(name, parent, sort);
        if is_new {
            self.facts.add_node();
            self.agenda.add_node();
        }
        self.activate(cx, child, weight)?;
        Ok(child)
    }
}
