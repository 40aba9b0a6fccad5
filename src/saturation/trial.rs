//! One question to the engine: can an object have these terms?

use super::context::{ContextId, Core, Entry, Kind};
use super::dependencies::Reason;
use super::engine::{Budget, Engine};
use super::label::individual;
use super::literals::{Item, Slot};
use crate::kb::{Shape, Term};

pub enum Verdict {
    /// The concepts that the model does not refute, by their positions, in order.
    Model(Vec<u32>),
    /// The terms that are to blame, and whether it is proved that they have no model.
    Failed(Vec<Term>, bool),
    Stopped,
}

pub struct Trial {
    pub verdict: Verdict,
    /// The concepts that follow from the terms.
    pub proved: Vec<u32>,
}

/// Its context is kept for other questions only if an existential restriction can ask for it.
pub fn try_terms(engine: &mut Engine, terms: &[Term], budget: Budget) -> Trial {
    let terms: Vec<Term> = terms.iter().copied().filter(|&term| term != Term::TOP).collect();
    let (mut trial, enumerations) = try_core(engine, &terms, Kind::Object, budget);
    if let (Some(enumerations), Verdict::Model(_)) = (enumerations, &trial.verdict) {
        let (named, _) = try_core(engine, &terms, Kind::Probe, budget);
        trial.verdict = named.verdict;
        trial.proved.extend(named.proved);
        if let Verdict::Model(possible) = &mut trial.verdict {
            trial.proved.extend(
                possible.extract_if(.., |&mut at| enumerations.iter().any(|&one| holds_of_all(engine, one, at))),
            );
        }
    }
    trial
}

/// Whether each part of the disjunction is an individual that is proved to be in the concept.
fn holds_of_all(engine: &Engine, disjunction: Term, concept: u32) -> bool {
    let is_proof = |entry: &Entry| {
        entry.reason.is_proof()
            && entry.item.literal().term().and_then(|term| engine.index.position(term)) == Some(concept)
    };
    engine.kb.terms.conjuncts(!disjunction).iter().all(|&denial| {
        let named =
            individual(&engine.kb, (!denial).into()).and_then(|name| engine.graph.find_individual(&engine.names, name));
        named.is_some_and(|id| engine.graph[id].label.iter().any(is_proof))
    })
}

/// If the subject turns out to be an individual, also returns the disjunctions that are proved of it.
fn try_core(engine: &mut Engine, terms: &[Term], kind: Kind, budget: Budget) -> (Trial, Option<Vec<Term>>) {
    let item = |&term: &Term| match kind {
        Kind::Probe => (engine.atoms.at(Slot::Subject, Item::told(term)), term),
        _ => (Item::told(term), term),
    };
    let mut items: Vec<(Item, Term)> =
        terms.iter().chain((kind == Kind::Probe).then_some(&Term::TOP)).map(item).collect();
    items.sort_unstable();
    items.dedup();
    let root = engine.graph.context(items.iter().map(|&(item, _)| item).collect::<Core>(), kind);
    engine.graph[root].is_pinned = true;
    engine.graph.wake(root);
    let is_finished = engine.run(budget);
    engine.graph[root].is_pinned = false;
    let context = &engine.graph[root];
    let (subject, is_certain) = match (kind, context.links.first()) {
        (Kind::Probe, Some(link)) => {
            (link.target.unwrap_or(root), link.neighbour.individual.is_some() && link.neighbour.reason.is_proof())
        }
        _ => (root, true),
    };
    let is_proved = |entry: &&Entry| is_certain && entry.reason.is_proof();
    let label = engine.graph[subject].label.iter().filter(is_proved);
    let proved = label.filter_map(|entry| engine.index.position(entry.item.literal().term()?)).collect();
    let blamed = |reason: Reason| items.iter().enumerate().filter(move |&(at, _)| reason.involves(at));
    let verdict = match context.failure {
        Some(reason) => Verdict::Failed(blamed(reason).map(|(_, &(_, term))| term).collect(), reason.is_proof()),
        None if is_finished => Verdict::Model(unrefuted(engine, subject, is_certain)),
        None => Verdict::Stopped,
    };
    let terms_proved = context.label.iter().filter(is_proved).filter_map(|entry| entry.item.literal().term());
    let is_disjunction = |term: &Term| term.is_negative() && matches!(engine.kb.terms.shape(*term), Shape::And(_));
    let disjunctions = context.agenda.is_alias.then(|| terms_proved.filter(is_disjunction).collect());
    if is_finished && !matches!(terms, &[only] if kind == Kind::Object && engine.index.survey.is_filler(only)) {
        engine.graph.release(root);
    }
    (Trial { verdict, proved }, disjunctions)
}

/// The concepts that may hold at a context of the model, but for those that it reports as proved.
fn unrefuted(engine: &Engine, id: ContextId, reports_proofs: bool) -> Vec<u32> {
    let (index, label) = (&engine.index, &engine.graph[id].label);
    let (mut possible, mut denied) = (Vec::new(), Vec::new());
    for entry in label {
        let Some(term) = entry.item.literal().term() else { continue };
        if !(reports_proofs && entry.reason.is_proof()) {
            possible.extend(index.position(term));
        }
        possible.extend(index.bounded_by.get(term));
    }
    if !possible.is_empty() {
        let told = label.iter().filter(|entry| entry.item.is_told());
        denied.extend(told.filter_map(|entry| index.position(!entry.item.literal().term()?)));
        denied.sort_unstable();
        possible.sort_unstable();
        possible.dedup();
        possible.retain(|position| denied.binary_search(position).is_err());
    }
    possible
}
