//! The deterministic rules: what each relevant fact adds to the graph.

use dashu_int::UBig;
use smallvec::SmallVec;

use super::agenda::Choice;
use super::context::{Context, Flow};
use super::facts::Fact;
use super::graph::{Edge, List, NodeId, Restriction};
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Anchor, RoleId, Shape, Step, Term};
use crate::syntax::ast::Sort;

impl Search {
    /// Adds a fact that follows from true ones.
    #[inline]
    pub(super) fn add(&mut self, lit: Lit, premises: &[Lit]) -> Flow {
        self.sat.imply(lit, premises)?;
        self.agenda.make_relevant(lit);
        Ok(())
    }

    #[inline]
    pub(super) fn add_label(&mut self, cx: &Context, node: NodeId, term: Term, premises: &[Lit]) -> Flow {
        let lit = self.label(cx, node, term);
        self.add(lit, premises)
    }

    pub(super) fn add_pair(&mut self, cx: &Context, from: NodeId, to: NodeId, term: Term, premises: &[Lit]) -> Flow {
        let lit = self.pair(cx, from, to, term);
        self.add(lit, premises)
    }

    /// Runs unit propagation and the deterministic rules until neither has anything to add.
    pub(super) fn propagate(&mut self, cx: &Context) -> Flow {
        loop {
            self.sat.propagate()?;
            while let Some((disjunction, disjunct)) = self.sat.forced.pop() {
                if self.agenda.is_relevant(disjunction) && self.is_current(disjunction) {
                    self.agenda.make_relevant(disjunct);
                }
            }
            let Some(lit) = self.agenda.next_unexpanded() else { return Ok(()) };
            self.expand(cx, lit)?;
        }
    }

    /// Whether all the nodes of the fact are live.
    #[inline]
    pub(super) fn is_current(&self, lit: Lit) -> bool {
        match self.facts.of(lit) {
            Fact::Label(node, _) => self.graph.is_live(node),
            _ => self.facts.nodes(lit).iter().all(|&node| self.graph.is_live(node)),
        }
    }

    fn expand(&mut self, cx: &Context, lit: Lit) -> Flow {
        if !self.is_current(lit) {
            return self.forward(cx, lit);
        }
        let fact = self.facts.of(lit);
        if let Fact::Label(node, term) = fact {
            self.graph.extend(node, List::Facts).facts.push(lit);
            self.set_fashion(term, !lit.is_negative());
            return self.expand_label(cx, lit, node, term.negated_if(lit.is_negative()));
        }
        if let Fact::Edge(from, role, to) = fact {
            return self.expand_edge(cx, lit, from, role, to);
        }
        let nodes = self.facts.nodes(lit);
        nodes.iter().for_each(|&node| self.graph.extend(node, List::Facts).facts.push(lit));
        match cx.kb.terms.shape(self.facts.term(lit)) {
            Shape::Same if !lit.is_negative() => return self.merge(cx, nodes[0], nodes[1], lit),
            Shape::Same if nodes.iter().any(|&node| self.graph[node].sort == Sort::Object) => {}
            Shape::Same | Shape::Holds(_) => self.note_condition(lit, &nodes),
            Shape::And(parts) => return self.expand_junction(cx, lit, parts),
            Shape::Constrain(constrain) => return self.expand_constraint(cx, lit, constrain),
            _ => {}
        }
        Ok(())
    }

    fn expand_label(&mut self, cx: &Context, lit: Lit, node: NodeId, term: Term) -> Flow {
        let kb = &*cx.kb;
        match (kb.terms.shape(term), term.is_negative()) {
            (Shape::And(parts), _) => self.expand_junction(cx, lit, parts)?,
            (Shape::Name(_) | Shape::Test(_), false) => self.apply_rules(cx, lit, node, term)?,
            (Shape::Object, false) => self.add_globals(cx, node, &[lit])?,
            (&Shape::Some(step, filler), false) => {
                self.expand_demand(cx, node, Restriction { lit, step, filler, counts: false })?;
            }
            (&Shape::Some(step, filler) | &Shape::Direct(step, filler), true) => {
                self.expand_universal(cx, node, Restriction { lit, step, filler: !filler, counts: false })?;
                if step.plain.is_some_and(|role| !kb.roles.is_simple(role)) {
                    self.add_all(cx, node, kb.unfolding(term), lit)?;
                }
            }
            (&Shape::AtLeast(ref count, step, filler), false) => {
                self.limit_by_concept_sizes(cx, node, count, step)?;
                self.expand_demand(cx, node, Restriction { lit, step, filler, counts: true })?;
            }
            (&Shape::AtLeast(_, step, filler), true) => {
                self.graph.extend(node, List::Bounds).bounds.push(Restriction { lit, step, filler, counts: true });
                self.agenda.revisit(node);
            }
            (Shape::Onward(..), false) => self.add_all(cx, node, kb.unfolding(term), lit)?,
            (Shape::Reach(reach), negative) => {
                let limit = cx.strategy.longest_path.filter(|_| !negative && reach.steps.is_none());
                let next = limit.map_or_else(|| kb.reach_body(term, reach), |steps| kb.reach_within(reach, steps));
                self.add_label(cx, node, next, &[lit])?;
            }
            (Shape::Loop(pairs), negative) => self.add_pair(cx, node, node, pairs.negated_if(negative), &[lit])?,
            (Shape::Holds(_), _) => self.note_condition(lit, &[node]),
            (Shape::Constrain(constrain), _) => self.expand_constraint(cx, lit, constrain)?,
            _ => {}
        }
        Ok(())
    }

    fn add_all(&mut self, cx: &Context, node: NodeId, terms: &[Term], because: Lit) -> Flow {
        terms.iter().try_for_each(|&term| self.add_label(cx, node, term, &[because]))
    }

    fn apply_rules(&mut self, cx: &Context, lit: Lit, node: NodeId, name: Term) -> Flow {
        let rules = cx.kb.rules();
        self.add_all(cx, node, rules.of_name(name), lit)?;
        for &(partner, consequence) in rules.of_pair(name) {
            if let Some(other) = self.relevant_label(node, partner) {
                self.add_label(cx, node, consequence, &[lit, other])?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn relevant_label(&self, node: NodeId, term: Term) -> Option<Lit> {
        self.facts.find_label(node, term).filter(|&lit| self.agenda.is_relevant(lit))
    }

    /// Puts an unused node into the branch.
    pub(super) fn activate(&mut self, cx: &Context, node: NodeId, weight: UBig) -> Flow {
        self.graph.activate(node, weight);
        match self.graph[node].sort {
            Sort::Object => self.add_globals(cx, node, &[])?,
            Sort::Value => {}
            Sort::Both => {
                let object = self.label(cx, node, Term::OBJECT);
                self.agenda.choices.push(Choice::Sign(!object));
            }
        }
        Ok(())
    }

    fn add_globals(&mut self, cx: &Context, node: NodeId, premises: &[Lit]) -> Flow {
        if cx.features.hub {
            let link = self.edge(node, RoleId::HUB, self.anchored(Anchor::Hub));
            self.add(link, premises)?;
        }
        cx.kb.rules().global.iter().try_for_each(|&term| self.add_label(cx, node, term, premises))
    }

    /// A bound on a concept's size bounds each object's fillers in it, which arithmetic can then compare with `count`.
    fn limit_by_concept_sizes(&mut self, cx: &Context, node: NodeId, count: &UBig, step: Step) -> Flow {
        if *count > UBig::from(cx.strategy.most_explicit) && step.sort == Sort::Object {
            for (limit, concept) in &cx.kb.abox.size_limits {
                self.add_label(cx, node, cx.kb.terms.at_most(limit, step, *concept), &[])?;
            }
        }
        Ok(())
    }

    fn expand_universal(&mut self, cx: &Context, node: NodeId, universal: Restriction) -> Flow {
        self.graph.extend(node, List::Universals).universals.push(universal);
        if !self.graph[node].demands.is_empty() {
            self.agenda.revisit(node);
        }
        for index in 0..self.graph[node].edges.len() {
            let edge = self.graph[node].edges[index];
            if !edge.lit.is_negative() && self.graph.is_live(edge.to) {
                self.push_along(cx, node, universal, edge)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn push_along(&mut self, cx: &Context, node: NodeId, universal: Restriction, edge: Edge) -> Flow {
        let Restriction { lit, step, filler, .. } = universal;
        match step.plain {
            _ if !cx.may_follow(edge.role, step) => Ok(()),
            Some(_) => self.add_label(cx, edge.to, filler, &[lit, edge.lit]),
            None => self.add_pair(cx, node, edge.to, !cx.kb.terms.leading_to(step, !filler), &[lit]),
        }
    }

    fn expand_edge(&mut self, cx: &Context, lit: Lit, from: NodeId, role: RoleId, to: NodeId) -> Flow {
        let ends = [(from, Edge { role, to, lit }), (to, Edge { role: role.inverse(), to: from, lit })];
        for (node, edge) in ends {
            self.graph.extend(node, List::Edges).edges.push(edge);
        }
        self.has_negated_edges |= lit.is_negative();
        if self.has_negated_edges {
            self.check_negated_edges(cx, from, ends[0].1)?;
        }
        if lit.is_negative() {
            return Ok(());
        }
        if self.graph[from].sort == Sort::Both {
            self.add_label(cx, from, Term::OBJECT, &[lit])?;
        }
        if cx.features.values && self.graph[to].sort != cx.kb.sort_of(role) && cx.kb.sort_of(role) != Sort::Both {
            self.add_label(cx, to, Term::OBJECT.negated_if(cx.kb.sort_of(role) == Sort::Value), &[lit])?;
        }
        ends.into_iter().try_for_each(|(node, edge)| self.apply_edge(cx, node, edge))
    }

    fn check_negated_edges(&mut self, cx: &Context, node: NodeId, new: Edge) -> Flow {
        let contradicts = |present: &Edge, absent: &Edge| {
            !present.lit.is_negative() && absent.lit.is_negative() && cx.kb.roles.implies(present.role, absent.role)
        };
        let mut parallel = self.graph[node].edges.iter().filter(|old| old.to == new.to);
        match parallel.find(|old| contradicts(old, &new) || contradicts(&new, old)) {
            Some(old) => Err(self.sat.fail([old.lit, new.lit]).into()),
            None => Ok(()),
        }
    }

    /// Applies what `node` and the role box say about an edge that starts there.
    fn apply_edge(&mut self, cx: &Context, node: NodeId, edge: Edge) -> Flow {
        let (kb, rules) = (&*cx.kb, cx.kb.rules());
        for domain in rules.domains(kb, edge.role) {
            self.add_label(cx, node, domain, &[edge.lit])?;
        }
        if !kb.roles.conditions.is_empty() {
            rules.conditions(kb, edge.role).try_for_each(|term| self.add_pair(cx, node, edge.to, term, &[edge.lit]))?;
        }
        for index in 0..self.graph[node].universals.len() {
            self.push_along(cx, node, self.graph[node].universals[index], edge)?;
        }
        let attributes = kb.roles.functional_supers(edge.role);
        for &attribute in attributes {
            let rival = |other: &Edge| other.to != edge.to && kb.roles.implies(other.role, attribute);
            let others: SmallVec<[Edge; 2]> = self.graph.edges(node).filter(rival).take(2).collect();
            for other in others {
                self.promote_if_counted_by(cx, node, other.to, &[other.lit])?;
                let same = self.same(cx, edge.to, other.to);
                self.add(same, &[edge.lit, other.lit])?;
            }
        }
        let start = &self.graph[node];
        let is_counted = !start.bounds.is_empty()
            || !attributes.is_empty() && (cx.features.nominals || !self.graph.plans.is_empty());
        if is_counted || !start.demands.is_empty() {
            self.agenda.revisit(node);
        }
        Ok(())
    }
}

impl Context {
    /// Whether an edge of the role can make the step hold.
    #[inline]
    pub(super) fn may_follow(&self, role: RoleId, step: Step) -> bool {
        match step.plain {
            Some(wanted) => self.kb.roles.implies(role, wanted),
            None => {
                self.kb.terms.guards(step.role).into_iter().flatten().any(|guard| self.kb.roles.implies(role, guard))
            }
        }
    }
}
