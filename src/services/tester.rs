//! Satisfiability tests that give only answers that can be trusted. A tester changes its strategy where the first one
//! gives up, and has the checker confirm a model wherever the tableau's word is not enough.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::answers::{Answer, Cause, Unknown};
use super::settings::{Optimisation, Settings};
use super::small_models::SmallModels;
use crate::concrete;
use crate::kb::{ABox, Definitions, Kb, RootName, Shape, Term};
use crate::model::{self, Model};
use crate::plan::tuning::MOST_ROOTS_OF_SMALL_MODEL;
use crate::plan::{Construct, Features, Fillers, Method, Obstacle, Scope, Strategy};
use crate::syntax::ast::{Assertion, Axiom, RoleSorts, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Span;
use crate::tableau::{Abort, Context, Goal, ModelView, Prover};

/// The knowledge base in both forms, with the settings.
pub struct Basis {
    pub kb: Arc<Kb>,
    pub axioms: Vec<Told>,
    pub sorts: Arc<RoleSorts>,
    pub definitions: Arc<Definitions>,
    pub settings: Settings,
}

/// An assertion that came after the basis.
pub struct Addition {
    pub told: Told,
    pub roots: Vec<RootName>,
    pub abox: ABox,
}

/// What a tester is for.
#[derive(Clone)]
pub struct Purpose {
    pub features: Features,
    pub roots: Vec<RootName>,
    pub with_abox: bool,
    pub additions: Vec<Arc<Addition>>,
    pub wants_finite_model: bool,
    /// What to blame if a test stays undecided.
    pub causes: Vec<Cause>,
    /// The names beyond those of the axioms that its answers presuppose.
    pub query_individuals: BTreeSet<IndividualName>,
}

/// The goals of a test as they would be written, for the checker.
pub type Claim<'a> = &'a dyn Fn() -> Option<Assertion>;

#[derive(Clone)]
pub struct Tester {
    basis: Arc<Basis>,
    pub purpose: Purpose,
    strategy: Strategy,
    prover: Option<Prover>,
    /// The prover serves for questions about its model, and for no further test.
    is_limited: bool,
    small_models: SmallModels,
    pub may_split: bool,
}

impl Tester {
    pub fn new(basis: Arc<Basis>, purpose: Purpose) -> Tester {
        Tester {
            strategy: first_strategy(&purpose, &basis.settings),
            basis,
            purpose,
            prover: None,
            is_limited: false,
            small_models: SmallModels::default(),
            may_split: true,
        }
    }

    pub fn prover(&mut self) -> &mut Prover {
        let prover = self.prover.get_or_insert_with(|| new_prover(&self.basis, &self.purpose, self.strategy));
        prover.allow_splitting(self.may_split);
        prover
    }

    pub fn settings(&self) -> &Settings {
        &self.basis.settings
    }

    pub fn size(&self) -> usize {
        self.prover.as_ref().map_or(0, Prover::size)
    }

    /// Lets later goals mention these roots.
    pub fn add_roots(&mut self, roots: &[RootName]) {
        let new = self.prover().add_roots(roots);
        if !new.is_empty() {
            self.small_models = SmallModels::default();
        }
        self.purpose.roots.extend(new);
    }

    /// Takes in those of the additions that it has not had yet.
    pub fn catch_up(&mut self, additions: &[Arc<Addition>]) {
        for addition in &additions[self.purpose.additions.len()..] {
            self.add_roots(&addition.roots);
            self.prover().assert(&addition.abox);
            self.purpose.additions.push(addition.clone());
            self.small_models = SmallModels::default();
        }
    }

    /// Whether the goals have a model, which then meets as many of the soft assumptions as came easily.
    pub fn satisfiable(&mut self, goals: &[Goal], soft: &[Goal], claim: Claim) -> Answer<bool> {
        if !self.run(|prover| prover.satisfiable(goals, soft))? {
            return Ok(false);
        }
        let features = &self.purpose.features;
        let (is_approximate, has_paths) = (features.is_approximate(), features.has(Construct::Path));
        let needs_checker =
            is_approximate || has_paths && (self.small_models.winner().is_some() || self.prover().has_folded());
        if !needs_checker || self.checked_model(claim, false).is_some() || self.with_short_paths(goals, claim).is_some()
        {
            Ok(true)
        } else if self.small_models.winner().is_some() && self.stopped().is_none() {
            self.small_models.retire();
            self.satisfiable(goals, soft, claim)
        } else if !self.purpose.with_abox && self.stopped().is_none() {
            self.take_in_abox();
            self.satisfiable(goals, soft, claim)
        } else {
            Err(self.stopped().unwrap_or_else(|| Unknown::Undecidable(self.purpose.causes.clone())))
        }
    }

    /// An axiom may speak of an individual, and the checker then needs that in the model.
    fn take_in_abox(&mut self) {
        let kb = &self.basis.kb;
        let individuals = kb.signature.individuals.iter().copied().map(RootName::Individual);
        self.purpose.roots.extend(individuals.chain(Scope::new(kb).roots));
        (self.purpose.with_abox, self.prover, self.small_models) = (true, None, SmallModels::default());
    }

    /// A model in which every transitive closure reaches its goal soon, for where the tableau has put that off.
    pub fn with_short_paths(&mut self, goals: &[Goal], claim: Claim) -> Option<Model> {
        let limits = self.purpose.features.has(Construct::Eventuality).then_some([0, 1, 2, 4, 8, 16])?;
        limits.into_iter().find_map(|steps| {
            let mut strategy = first_strategy(&self.purpose, &self.basis.settings);
            strategy.longest_path = Some(steps);
            self.try_limited(strategy, |limited| {
                limited.may_split = false;
                (limited.refutes(goals) == Ok(false)).then(|| limited.checked_model(claim, true))?
            })
        })
    }

    /// Searches with a strategy that passes over some models. One that is found becomes the model to evaluate.
    fn try_limited<T>(&mut self, strategy: Strategy, search: impl FnOnce(&mut Tester) -> Option<T>) -> Option<T> {
        let mut limited =
            Tester { strategy, may_split: self.may_split, ..Tester::new(self.basis.clone(), self.purpose.clone()) };
        let found = search(&mut limited)?;
        (self.prover, self.is_limited) = (limited.prover, true);
        self.small_models.start_test();
        Some(found)
    }

    /// Like `satisfiable`, for a caller that draws conclusions only from "no".
    pub fn refutes(&mut self, goals: &[Goal]) -> Answer<bool> {
        self.run(|prover| prover.satisfiable(goals, &[])).map(|satisfiable| !satisfiable)
    }

    /// Whether the goals clash in their own neighbourhood. If not, they may still have no model.
    pub fn refutes_locally(&mut self, goals: &[Goal]) -> Answer<bool> {
        self.run(|prover| prover.refutes_locally(goals).map(|refuted| !refuted)).map(|is_open| !is_open)
    }

    /// The test says `true` unless it has refuted its goals.
    fn run(&mut self, test: impl Fn(&mut Prover) -> Result<bool, Abort>) -> Answer<bool> {
        if std::mem::take(&mut self.is_limited) {
            self.prover = None;
        }
        let first = first_strategy(&self.purpose, &self.basis.settings);
        // An earlier test may have left a fallback in place, which can fail where the first strategy does not.
        let mut is_inherited = self.strategy != first;
        'strategies: loop {
            let abort = match self.run_in_turns(&test) {
                Ok(verdict) => return Ok(verdict),
                Err(abort) => abort,
            };
            self.prover = None;
            let fallbacks = if let Abort::GaveUp(obstacle) = &abort {
                Some(self.strategy.fallbacks(obstacle, first))
            } else {
                None
            };
            for next in fallbacks.into_iter().flatten() {
                if !next.under_approximates() {
                    self.strategy = next;
                    continue 'strategies;
                } else if self.try_limited(next, |limited| test(limited.prover()).ok().filter(|&found| found)).is_some()
                {
                    return Ok(true);
                }
            }
            self.strategy = first;
            if !std::mem::take(&mut is_inherited) || self.stopped().is_some() {
                return Err(self.stopped().unwrap_or_else(|| self.explain(abort)));
            }
        }
    }

    /// Runs the test with the current strategy, which takes turns with the search for a small model.
    fn run_in_turns(&mut self, test: impl Fn(&mut Prover) -> Result<bool, Abort>) -> Result<bool, Abort> {
        let Settings { tuning, optimisations, .. } = self.basis.settings;
        let takes_turns = optimisations.has(Optimisation::SmallModels)
            && self.purpose.features.allow(Method::SmallModels)
            && !self.strategy.under_approximates();
        self.small_models.start_test();
        let found = loop {
            let patience = self.small_models.patience(tuning).filter(|_| takes_turns);
            self.prover().set_patience(patience);
            let roots = match test(self.prover()) {
                Err(Abort::Paused) => self.prover().root_count(),
                outcome => break outcome?,
            };
            let prover = |fillers| {
                (fillers == Fillers::Reused || roots <= MOST_ROOTS_OF_SMALL_MODEL)
                    .then(|| new_prover(&self.basis, &self.purpose, self.strategy.for_small_model(fillers)))
            };
            if self.small_models.play_round(tuning, prover, &test) {
                break true;
            }
        };
        if found {
            self.small_models.note_model();
        }
        Ok(found)
    }

    fn stopped(&self) -> Option<Unknown> {
        self.basis.settings.stop.reason().map(Unknown::Stopped)
    }

    fn explain(&self, abort: Abort) -> Unknown {
        match abort {
            Abort::Stopped(reason) => Unknown::Stopped(reason),
            Abort::GaveUp(Obstacle::Arithmetic) => Unknown::Arithmetic,
            Abort::GaveUp(Obstacle::TooLarge | Obstacle::TooManyKinds | Obstacle::Unlisted | Obstacle::Crowded) => {
                Unknown::TooLarge
            }
            Abort::GaveUp(Obstacle::Unbounded(span)) => Unknown::Undecidable(vec![Cause {
                span,
                what: "a sum or a count over a role that may have any number of fillers; close that role with close-role, \
                    or bound it with at-most",
            }]),
            Abort::Cancelled | Abort::Paused => Unknown::Undecidable(Vec::new()),
            Abort::GaveUp(Obstacle::Unending(generating)) => {
                let kb = &self.basis.kb;
                let on_cycle = kb.inclusions.iter().filter(|inclusion| contains_any(kb, inclusion.sup, &generating));
                let cyclic = on_cycle
                    .map(|inclusion| Cause { span: inclusion.span, what: "an axiom that calls for ever more objects" });
                let mut causes: Vec<Cause> = self.purpose.causes.iter().cloned().chain(cyclic).collect();
                causes.sort_unstable();
                causes.dedup();
                Unknown::Undecidable(causes)
            }
        }
    }

    /// Whether propagation alone has derived the goal from those of the last test, which found a model.
    pub fn has_derived(&mut self, goal: Goal) -> bool {
        self.prover().model().has_derived(goal)
    }

    /// The model that the last test has found.
    pub fn model(&mut self) -> ModelView<'_> {
        if self.small_models.winner().is_none() {
            return self.prover().model();
        }
        self.small_models.winner().expect("a small model has been found").model()
    }

    /// The model of the last test, if it is finite and passes the checker. Like parts are joined where `short` asks.
    pub fn checked_model(&mut self, claim: Claim, short: bool) -> Option<Model> {
        let mut found = self.model().finite()?;
        let axioms = self.axioms_with(claim);
        let Basis { sorts, definitions, settings, .. } = &*self.basis;
        let arithmetic = |predicate: &_, arguments: &[&_]| concrete::decide(predicate, arguments, &settings.stop);
        found.defined_roles = definitions.roles.clone().into_iter().collect();
        short.then(|| model::compact(&found)).into_iter().chain([found]).find_map(|mut model| {
            model::complete(&mut model, &axioms, definitions.concepts.clone().into_iter().collect(), &arithmetic);
            model::check(&model, &axioms, sorts, !settings.no_unique_names, &arithmetic).then_some(model)
        })
    }

    fn axioms_with(&self, claim: Claim) -> Vec<Told> {
        let is_about_individuals = |told: &Told| {
            matches!(
                told.axiom,
                Axiom::Assert(_) | Axiom::AllDifferent(_) | Axiom::DeclareIndividual(_) | Axiom::Anonymous(_)
            )
        };
        let told =
            self.basis.axioms.iter().filter(|told| self.purpose.with_abox || !is_about_individuals(told)).cloned();
        let told = told.chain(self.purpose.additions.iter().map(|addition| addition.told.clone()));
        told.chain(claim().map(|claim| Told { axiom: Axiom::Assert(claim), span: Span::default() })).collect()
    }
}

fn new_prover(Basis { kb, settings, .. }: &Basis, purpose: &Purpose, strategy: Strategy) -> Prover {
    let context = Context {
        kb: kb.clone(),
        features: purpose.features.clone(),
        strategy,
        optimisations: settings.optimisations,
        tuning: settings.tuning,
        stop: settings.stop.clone(),
        statistics: settings.statistics.clone(),
    };
    let mut prover = Prover::new(Arc::new(context), &purpose.roots, purpose.with_abox);
    purpose.additions.iter().for_each(|addition| prover.assert(&addition.abox));
    prover
}

fn first_strategy(purpose: &Purpose, settings: &Settings) -> Strategy {
    Strategy::first(&purpose.features, purpose.wants_finite_model, settings.optimisations, settings.tuning)
}

/// Whether one of the terms is among those that `whole` is put together from, at the same object.
fn contains_any(kb: &Kb, whole: Term, terms: &[Term]) -> bool {
    let (mut pending, mut seen) = (vec![whole], rustc_hash::FxHashSet::default());
    while let Some(term) = pending.pop() {
        match kb.terms.shape(term) {
            _ if terms.contains(&term) => return true,
            Shape::And(parts) if seen.insert(term) => {
                pending.extend(parts.iter().map(|part| part.negated_if(term.is_negative())))
            }
            _ => {}
        }
    }
    false
}
