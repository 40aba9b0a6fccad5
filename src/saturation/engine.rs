//! The loop that visits contexts until nothing is left to do.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::choices::{backtrack, choose, choose_in_label, open_disjunct};
use super::context::{Clash, Context, ContextId, Flow, Kind, Place};
use super::dependencies::Reason;
use super::edges::{arrange, serve_fixed_neighbours};
use super::graph::{Graph, Individuals};
use super::index::Index;
use super::label::{Stamps, Visit};
use super::links::connect;
use super::literals::{Atoms, Item, Literal};
use super::messages::{leads_back, read};
use super::names::Names;
use super::requests::withdraw_requests;
use super::values::check_values;
use crate::concrete::Pool;
use crate::kb::{Kb, Term};
use crate::limits::Stop;
use crate::plan::tuning::ATTEMPTS_AT_INDIVIDUALS;

/// What the rules may spend.
#[derive(Clone, Copy, Default)]
pub struct Budget {
    /// Once these steps are used up, a context that needs a choice gives up.
    pub steps: u64,
    pub contexts: usize,
    pub withdrawals: usize,
}

pub struct Engine {
    pub kb: Arc<Kb>,
    pub index: Arc<Index>,
    pub graph: Graph,
    pub atoms: Atoms,
    pub names: Names,
    /// About one for each entry of a label that has been looked at.
    pub steps: u64,
    stamps: Stamps,
    setbacks: FxHashMap<Literal, u32>,
    avoids_equalities: bool,
    pool: Pool,
    stop: Stop,
}

/// How much of a context its predecessors can have seen.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Face {
    generation: u32,
    told_upward: usize,
    upward: usize,
    counted: usize,
    has_failed: bool,
}

impl Face {
    fn of(context: &Context) -> Face {
        let agenda = &context.agenda;
        let is_told = |place: &&u32| context.label[**place as usize].item.is_told();
        let is_bound = |place: &&u32| context.label[**place as usize].item.literal().is_negative();
        Face {
            generation: context.generation,
            told_upward: agenda.upward.iter().filter(is_told).count(),
            upward: agenda.upward.len(),
            counted: match context.kind {
                Kind::Individual(_) => agenda.restrictions.iter().filter(is_bound).count(),
                Kind::Object | Kind::Value | Kind::Probe => agenda.counted.len(),
            },
            has_failed: context.failure.is_some(),
        }
    }
}

impl Engine {
    pub fn new(kb: Arc<Kb>, index: Arc<Index>, stop: Stop) -> Engine {
        let (graph, atoms, stamps) = Default::default();
        Engine {
            names: Names::new(&kb),
            pool: Pool::new(stop.clone(), Default::default(), Default::default()),
            kb,
            index,
            graph,
            atoms,
            steps: 0,
            stamps,
            setbacks: FxHashMap::default(),
            avoids_equalities: true,
            stop,
        }
    }

    /// Forgets every context. What it has learnt about the order of choices stays.
    pub fn restart(&mut self) {
        self.graph = Graph::default();
    }

    /// Whether the rules and choices lead to a model of the ABox. After a failure it tries again, and in the end it
    /// lets choices make individuals equal.
    pub fn completes_individuals(&mut self, budget: Budget) -> bool {
        let (last_step, mut attempts) = (self.steps.saturating_add(budget.steps), 1);
        loop {
            self.graph.load_individuals(&self.kb, &self.names);
            let budget = Budget { steps: last_step.saturating_sub(self.steps), ..budget };
            let is_finished = self.graph.individuals == Individuals::Loaded && self.run(budget);
            if !is_finished || self.graph.individuals == Individuals::Loaded {
                return is_finished;
            }
            let is_refuted =
                self.graph.all_individuals().any(|id| self.graph[id].failure.is_some_and(Reason::is_proof));
            let has_chosen = self.graph.has_refused || !self.setbacks.is_empty();
            if is_refuted || !has_chosen || self.steps >= last_step || attempts == ATTEMPTS_AT_INDIVIDUALS {
                return false;
            }
            attempts += 1;
            self.avoids_equalities &= attempts <= ATTEMPTS_AT_INDIVIDUALS / 2;
            self.restart();
        }
    }

    /// Says whether it came to the end. If not, what is proved stands, but the labels are no models.
    pub fn run(&mut self, budget: Budget) -> bool {
        let last_step = self.steps.saturating_add(budget.steps);
        let mut next_poll = self.steps;
        self.graph.withdrawals_left = budget.withdrawals;
        while let Some((id, choosing)) = self.graph.next() {
            if self.steps >= next_poll {
                next_poll = self.steps + (1 << 14);
                if self.stop.reason().is_some() {
                    return false;
                }
            }
            if self.graph[id].failure.is_none() {
                self.visit(id, choosing, Budget { steps: last_step, ..budget });
            }
            while let Some(individual) = self.graph.cluttered.pop() {
                withdraw_requests(&mut self.graph, individual);
                self.graph.schedule(id);
            }
        }
        true
    }

    fn visit(&mut self, id: ContextId, choosing: bool, budget: Budget) {
        let Engine { kb, index, graph, atoms, names, stamps, setbacks, avoids_equalities, pool, steps, stop } = self;
        // A stand-in takes the predecessors that are added meanwhile, and stays in its place in the queues.
        let Context { kind, awaits_rules, awaits_choices, .. } = graph[id];
        let mut context =
            std::mem::replace(&mut graph[id], Context { kind, awaits_rules, awaits_choices, ..Context::default() });
        let (before, pushes) = (Face::of(&context), context.agenda.pushes.len());
        let mut visit = Visit {
            kb,
            index,
            names,
            atoms,
            stamps,
            setbacks,
            avoids_equalities: *avoids_equalities,
            context: &mut context,
        };
        visit.stamp_label();
        loop {
            let may_choose = *steps < budget.steps && (visit.context.generation % 64 != 63 || stop.reason().is_none());
            let outcome = complete(&mut visit, graph, pool, id, choosing.then_some(may_choose), budget.contexts);
            *steps += (visit.context.label.len() + visit.context.links.len() * 4) as u64;
            match outcome {
                Ok(()) => break,
                Err(Clash(reason)) if reason.is_lasting() => {
                    (visit.context.failure, visit.context.links) = (Some(reason), Vec::new());
                    graph.retractions += 1;
                    break;
                }
                Err(Clash(reason)) => {
                    *steps += visit.context.label.len() as u64 * 4;
                    graph.retractions += u64::from(backtrack(&mut visit, reason));
                }
            }
        }
        context.inbox = Vec::new();
        (context.awaits_rules, context.awaits_choices) = (graph[id].awaits_rules, graph[id].awaits_choices);
        context.predecessors.append(&mut graph[id].predecessors);
        graph[id] = context;
        if !choosing && graph[id].has_choices() {
            graph.schedule_choices(id);
        }
        self.notify(id, before, pushes);
    }

    /// Schedules the predecessors that have something new to read.
    fn notify(&mut self, id: ContextId, before: Face, first_push: usize) {
        let graph = &mut self.graph;
        let has_changed = Face::of(&graph[id]) != before;
        if matches!(graph[id].kind, Kind::Individual(_))
            && graph[id].failure.is_some()
            && graph.individuals == Individuals::Loaded
        {
            graph.individuals = Individuals::Failed;
            let all: Vec<ContextId> =
                graph.all_individuals().flat_map(|named| graph[named].predecessors.clone()).collect();
            all.into_iter().for_each(|predecessor| graph.schedule(predecessor));
        }
        if !has_changed && graph[id].agenda.pushes.len() == first_push {
            return;
        }
        for at in 0..graph[id].predecessors.len() {
            let predecessor = graph[id].predecessors[at];
            let pushes = graph[id].agenda.pushes.get(first_push..).unwrap_or_default();
            let mut links = graph[predecessor].links.iter().filter(|link| link.target == Some(id));
            if !graph[predecessor].awaits_rules
                && links.any(|link| has_changed || pushes.iter().any(|push| leads_back(&self.kb, link, push.role)))
            {
                graph.schedule(predecessor);
            }
        }
    }
}

/// Applies every rule to one context. `choosing` is set once it is time for choices, and says whether any may be made.
fn complete(
    visit: &mut Visit,
    graph: &mut Graph,
    pool: &mut Pool,
    id: ContextId,
    choosing: Option<bool>,
    most_contexts: usize,
) -> Flow {
    loop {
        visit.close()?;
        let choosing = choosing.filter(|_| !visit.context.agenda.is_alias);
        let avoid = |visit: &mut Visit, which: usize| match visit.context.agenda.obstacles[which] {
            Some(obstacle) if choosing.is_some() => Err(Clash(visit.join(obstacle, Reason::UNPROVED))),
            _ => Ok(()),
        };
        avoid(visit, 0)?;
        match choosing.filter(|_| !visit.context.agenda.follows_twin) {
            Some(true) if choose_in_label(visit) => continue,
            Some(false) if needs_choice(visit) => return Err(Clash(Reason::GIVEN_UP)),
            _ => {}
        }
        if visit.context.agenda.has_new_restrictions {
            arrange(visit)?;
        }
        serve_fixed_neighbours(visit);
        if !visit.context.inbox.is_empty() || visit.context.agenda.has_new_restrictions {
            continue;
        }
        avoid(visit, 1)?;
        if let Some(may_choose) = choosing {
            if !visit.context.agenda.proposals.is_empty() {
                may_choose.then_some(()).ok_or(Clash(Reason::GIVEN_UP))?;
                for proposal in std::mem::take(&mut visit.context.agenda.proposals) {
                    if visit.covers(proposal.item) {
                        return Err(Clash(visit.join(proposal.reason, Reason::UNPROVED)));
                    }
                    choose(visit, proposal.item, proposal.reason);
                }
                visit.context.agenda.has_new_restrictions = true;
                continue;
            }
            if visit.context.kind == Kind::Value {
                check_values(visit, pool)?;
            }
        }
        connect(visit, graph, id, most_contexts);
        read(visit, graph, id, choosing == Some(true))?;
        if choosing == Some(false) && visit.context.links.iter().any(|link| link.has_offers) {
            return Err(Clash(Reason::GIVEN_UP));
        }
        if visit.context.inbox.is_empty() {
            return Ok(());
        }
    }
}

fn needs_choice(visit: &Visit) -> bool {
    let is_open = |&(goal, _): &(Term, Place)| !visit.has(goal) && !visit.covers(Item::told(!goal));
    open_disjunct(visit).is_some() || visit.context.agenda.cuts.iter().any(is_open)
}
