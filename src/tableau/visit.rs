//! Visits the nodes whose demands or bounds need another look: first the theories, then the rules that merge and
//! generate.

use super::context::{Context, Flow, Progress, first_to_apply};
use super::lifting::Lifted;
use super::rules::{at_least, at_most, choices, constraint, domain, expansion};
use super::state::{NodeId, State, Tier};
use super::theories::{Environment, Extent, Theories, Theory, Visit};
use crate::plan::Fillers;
use crate::syntax::ast::Sort;

pub struct Visitor<'a> {
    pub theories: &'a mut Theories,
    pub lifted: &'a mut Lifted,
    pub env: &'a mut dyn Environment,
}

impl Visitor<'_> {
    pub fn make_choices(&mut self, cx: &Context, state: &mut State, tier: Tier) -> Flow<Progress> {
        choices::make_next(cx, state, tier, |state, disjunction| self.theories.advise(cx, state, disjunction))
    }

    pub fn visit_nodes(&mut self, cx: &Context, state: &mut State, tier: Tier) -> Flow<Progress> {
        while let Some(node) = state.agenda.nodes.peek(tier) {
            if state.graph.is_live(node) {
                first_to_apply!(self.visit(cx, state, node)?);
            }
            state.agenda.nodes.advance(tier);
            if state.agenda.has_unexpanded() || state.agenda.choices.peek(Tier::Recent).is_some() {
                return Ok(Progress::Made);
            }
        }
        Ok(Progress::made_if(tier == Tier::Base && state.agenda.nodes.peek(Tier::Recent).is_some()))
    }

    fn visit(&mut self, cx: &Context, state: &mut State, node: NodeId) -> Flow<Progress> {
        let status = state.graph[node].status;
        let (may_generate, demands) =
            (state.graph.is_root(node) || status.is_unblocked, state.graph[node].demands.clone());
        let mut visit = Visit { node, may_generate, demands, claimed_bounds: Vec::new(), is_waiting: false };
        first_to_apply!(
            self.lifted.apply(cx, state, self.env.nogoods(), node)?,
            self.theories.claim(cx, state, &mut visit)?,
            at_most::enforce_all(cx, state, node, &visit.claimed_bounds)?,
            generate_fillers(cx, state, &mut visit)?,
            generate_ends(cx, state, &mut visit)?,
        );
        if status.is_waiting != visit.is_waiting || status.is_unblocked {
            state.graph.update(node, |status| (status.is_waiting, status.is_unblocked) = (visit.is_waiting, false));
        }
        self.theories.check(cx, state, self.env, Extent::Node(node))
    }
}

/// What one filler brings may meet the next demand, so each is expanded at once. Values need not wait for blocking.
fn generate_fillers(cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
    let mut progress = Progress::None;
    for &demand in &visit.demands {
        if !state.graph.is_live(visit.node) || at_least::is_met(cx, state, visit.node, demand) {
            continue;
        } else if matches!(cx.strategy.fillers, Fillers::Among(_)) && demand.step.sort == Sort::Object {
            first_to_apply!(domain::choose_filler(cx, state, visit.node, demand)?);
        } else if visit.may_generate || demand.step.sort == Sort::Value {
            at_least::generate(cx, state, visit.node, demand)?;
            expansion::propagate(cx, state)?;
            first_to_apply!(Progress::made_if(cx.strategy.fillers == Fillers::Reused));
            progress = Progress::Made;
        } else {
            visit.is_waiting = true;
        }
    }
    Ok(progress)
}

fn generate_ends(cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
    let mut progress = Progress::None;
    for index in 0..state.graph[visit.node].paths.len() {
        let lit = state.graph[visit.node].paths[index];
        if !constraint::lacks_ends(state, lit) {
            continue;
        } else if visit.may_generate || !constraint::of(cx, state, lit).is_deep() {
            constraint::make_ends(cx, state, lit)?;
            expansion::propagate(cx, state)?;
            progress = Progress::Made;
        } else {
            visit.is_waiting = true;
        }
    }
    Ok(progress)
}
