//! One sum or count at one node, and what the node's label says about the number of its fillers.

use dashu_int::UBig;

use crate::kb::{Shape, Step, Summand, Term, Total};
use crate::plan::tuning::{
    DEEPEST_AGGREGATE, MOST_FURTHER_FILLERS, MOST_NODES_PER_DEMAND, MOST_UNBOUNDED_TRIES, UNBOUNDED_TRIES_PER_ROOT,
};
use crate::plan::{Construct, Obstacle};
use crate::sat::Lit;
use crate::tableau::context::Context;
use crate::tableau::state::{NodeId, State};

#[derive(Clone, Copy)]
pub struct Aggregation<'a> {
    pub cx: &'a Context,
    pub node: NodeId,
    /// The term of `total`.
    pub term: Term,
    pub total: &'a Total,
}

/// What a rule wants once nothing more follows.
pub enum Need {
    /// The literal, or else its negation.
    Choice(Lit),
    /// A filler other than these, for the fact that says that there is one.
    Witness { further: Lit, outside: Vec<NodeId> },
    /// With the facts that have led to the limit.
    GiveUp(Obstacle, Vec<Lit>),
}

impl Aggregation<'_> {
    pub fn over(&self) -> Step {
        *self.total.over
    }

    /// Whether every pair of the first step is one of the second.
    fn is_within(&self, narrow: Step, wide: Step) -> bool {
        let kb = &self.cx.kb;
        let is_below = |wide| {
            kb.terms.guards(narrow.role).is_some_and(|roles| roles.iter().all(|&role| kb.roles.implies(role, wide)))
        };
        narrow.role == wide.role || wide.plain.is_some_and(is_below)
    }

    /// The least upper bound in the label on the fillers that are in the concept, with its fact.
    pub fn most(&self, state: &State, filler: Term) -> Option<(UBig, Lit)> {
        let (own, over) = (&state.graph[self.node], self.over());
        let covers = |step, counted| self.is_within(over, step) && (counted == Term::TOP || counted == filler);
        let bounds = own.bounds.iter().filter(|bound| covers(bound.step, bound.filler));
        let none = own.universals.iter().filter(|all| covers(all.step, !all.filler)).map(|all| (UBig::ZERO, all.lit));
        let attribute = over.plain.filter(|&role| !self.cx.kb.roles.functional_supers(role).is_empty());
        (bounds.map(|&bound| (state.limit_of(self.cx, bound), bound.lit)))
            .chain(none)
            .chain(attribute.map(|_| (UBig::ONE, Lit::TRUE)))
            .min_by(|one, other| one.0.cmp(&other.0))
    }

    /// The facts by which another total over all these fillers has a value, so that they are finitely many.
    pub fn finitely_many(&self, state: &State) -> Option<[Lit; 2]> {
        state.label_of(self.node).filter(|&term| term != self.term && !term.is_negative()).find_map(|term| {
            let Shape::Total(other) = self.cx.kb.terms.shape(term) else { return None };
            let takes_all = !matches!(other.of, Summand::One(filler) if filler != Term::TOP);
            (takes_all && self.is_within(self.over(), *other.over)).then_some(())?;
            let edge = state.graph.edges(self.node).find(|edge| self.cx.may_follow(edge.role, other.attribute))?;
            Some([state.in_label(self.node, term)?, edge.lit])
        })
    }

    /// The greatest lower bound.
    pub fn least(&self, state: &State, filler: Term) -> Option<(UBig, Lit)> {
        let demands = state.graph[self.node].demands.iter();
        let fitting = demands
            .filter(|demand| self.is_within(demand.step, self.over()) && [Term::TOP, demand.filler].contains(&filler));
        fitting.map(|&demand| (state.count_of(self.cx, demand), demand.lit)).max_by(|one, other| one.0.cmp(&other.0))
    }

    /// How many fillers to try beyond the named ones, if no one bound covers them all. Several may still do so.
    pub fn allowance(&self, state: &State) -> usize {
        let is_like = |&above: &NodeId| !state.graph.is_root(above) && state.in_label(above, self.term).is_some();
        if state.graph.lineage(self.node).filter(is_like).nth(DEEPEST_AGGREGATE).is_some() && !self.cx.kb.unfolds() {
            return 0;
        }
        let own = state.graph[self.node].bounds.iter().map(|&bound| state.limit_of(self.cx, bound));
        let global = self.cx.kb.abox.size_limits.iter().map(|(limit, _)| limit.clone());
        let named = if self.cx.has(Construct::Nominal) { state.graph.roots.len() } else { 0 };
        let bounded = (own.chain(global).sum::<UBig>() + UBig::from(named)).min(MOST_NODES_PER_DEMAND.into());
        MOST_FURTHER_FILLERS + usize::try_from(bounded).unwrap_or_default()
    }

    /// Counts a try at a number of fillers. Where nothing bounds them, the tries of one test are limited.
    pub fn spend_try(&self, state: &mut State) -> Result<(), Obstacle> {
        if self.most(state, Term::TOP).is_some() || self.allowance(state) > MOST_FURTHER_FILLERS {
            return Ok(());
        }
        let graph = &mut state.graph;
        graph.unbounded_tries += 1;
        let is_spent = graph.unbounded_tries > MOST_UNBOUNDED_TRIES + UNBOUNDED_TRIES_PER_ROOT * graph.roots.len();
        if is_spent { Err(Obstacle::Unbounded(self.total.over.span)) } else { Ok(()) }
    }

    pub fn give_up(&self, because: Vec<Lit>) -> Need {
        Need::GiveUp(Obstacle::Unbounded(self.total.over.span), because)
    }
}
