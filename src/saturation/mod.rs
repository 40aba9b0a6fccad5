//! Saturation with choices: what follows for each concept, and one model of them all that shares its parts.
//!
//! A *context* holds the label of every element that has the items of its *core*. Its successors are contexts too, found
//! by their cores, so each is worked out once for all concepts (global caching). Every entry of a label has a reason, and
//! two kinds of claim are made, on different grounds.
//!
//! **Proofs.** Each rule draws a valid conclusion, and each choice is an assumption that its consequences record. So an
//! entry that rests on the core alone follows from it, whatever else the knowledge base has. The lower bound on a
//! concept's subsumers needs no condition.
//!
//! **Models.** When no rule applies, the contexts below a root unravel into a model: a name holds where the label has it,
//! every told term holds, and an exact goal holds only where the label has it. So a concept that the root's label lacks is
//! no subsumer. That is claimed only for what is listed as handled:
//!
//! - `label` lists the terms, `edges` the kinds of edge. Anything else is an *obstacle* to the context that meets it. The
//!   search steers round it as round a clash, with a reason that proves nothing. A context that cannot is left to the
//!   tableau, and so are only those that cannot do without it.
//! - `index` lists the goals that are exact. Any other is decided by a choice wherever its bound appears.
//! - `survey` lists the constructs that are local. With any other in an axiom, or one that
//!   [`Method::Saturation`](crate::plan::Method::Saturation) does not list, no model is claimed at all. With none, a
//!   model that reaches no individual can stand beside any model of the ABox, which is then not even loaded.

mod choices;
mod context;
mod counting;
mod dependencies;
mod edges;
mod engine;
mod graph;
mod index;
mod label;
mod links;
mod literals;
mod messages;
mod names;
mod neighbours;
mod requests;
mod sampling;
mod subsumers;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod trial;
mod values;

use std::sync::Arc;

use engine::{Budget, Engine};
use graph::Individuals;
use index::Index;
pub use sampling::Sampler;
pub use subsumers::Findings;
use subsumers::Search;
use trial::{Verdict, try_terms};

use crate::kb::{Kb, Term};
use crate::limits::Stop;
use crate::plan::{Features, Tuning};

pub struct Saturation {
    engine: Engine,
    concepts: Vec<Term>,
    may_choose: bool,
    tuning: &'static Tuning,
}

impl Saturation {
    /// The first concept is `top`, and the features are those of the axioms.
    /// Without `may_choose`, a context that needs a choice is left to the tableau.
    pub fn new(
        kb: Arc<Kb>,
        concepts: &[Term],
        features: &Features,
        may_choose: bool,
        tuning: &'static Tuning,
        stop: &Stop,
    ) -> Saturation {
        let index = Arc::new(Index::new(&kb, concepts, features));
        let may_choose = may_choose && index.survey.is_local;
        Saturation { engine: Engine::new(kb, index, stop.clone()), concepts: concepts.to_vec(), may_choose, tuning }
    }

    fn budget(&self) -> Budget {
        let size = self.concepts.len() + self.engine.kb.signature.individuals.len();
        let steps = if self.may_choose { self.tuning.saturation_steps } else { 0 };
        let contexts = size * self.tuning.contexts_per_name + self.tuning.spare_contexts;
        Budget { steps, contexts, withdrawals: self.tuning.most_withdrawals }
    }

    /// Whether the name stands nowhere under a negation, but on the left of its own inclusions, and in no other concept.
    pub fn is_never_denied(&self, name: Term) -> bool {
        self.engine.index.survey.is_local && self.engine.index.survey.is_never_denied(name)
    }

    /// Whether it finds a model of the whole knowledge base.
    pub fn finds_model(&mut self) -> bool {
        let budget = self.budget();
        self.engine.index.survey.is_local
            && self.engine.completes_individuals(budget)
            && matches!(try_terms(&mut self.engine, &[], budget).verdict, Verdict::Model(_))
            && self.engine.graph.individuals == Individuals::Loaded
    }

    /// Adds to the findings of the concepts at these positions. An upper bound presupposes that the ABox has a model.
    ///
    /// What one test has asked of the individuals can stand in the way of another, so those that fail get another round
    /// with a new engine, for as long as that helps.
    pub fn classify(mut self, mut open: Vec<u32>, findings: &mut [Findings]) {
        let spare_steps = if self.may_choose { self.tuning.wasted_saturation_steps } else { 0 };
        let left = |findings: &[Findings], open: &[u32]| -> usize {
            open.iter().map(|&at| findings[at as usize].possible.as_ref().map_or(findings.len(), Vec::len)).sum()
        };
        let mut search = Search {
            budget: self.budget(),
            may_restart: self.engine.graph.individuals != Individuals::Failed,
            engine: &mut self.engine,
            concepts: &self.concepts,
            findings,
            spare_steps,
            most_denied: self.tuning.most_denied,
            marks: Default::default(),
        };
        for round in 0..self.tuning.saturation_rounds {
            let (before, first_step) = (left(search.findings, &open), search.engine.steps);
            let is_finished = search.run(&open);
            open.retain(|&position| !search.findings[position as usize].is_settled());
            let may_help = search.engine.graph.has_refused && search.spare_steps > 0;
            if !is_finished || open.is_empty() || !may_help || round > 0 && left(search.findings, &open) == before {
                return;
            }
            let spent = if round > 0 { search.engine.steps - first_step } else { 0 };
            search.spare_steps = search.spare_steps.saturating_sub(spent);
            search.engine.restart();
        }
    }
}
