//! Satisfiability tests that give only answers that can be trusted. A tester changes its strategy where the first one
//! gives up, and has the checker confirm a model wherever the tableau's word is not enough.

mod strategies;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::answers::{Answer, Cause, Unknown};
use super::settings::Settings;
use super::small_models::SmallModels;
use crate::concrete;
use crate::kb::{ABox, Definitions, Kb, RootName};
use crate::model::{self, Model};
use crate::plan::{Construct, Features, Scope, Strategy};
use crate::syntax::ast::{Assertion, Axiom, RoleSorts, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Span;
use crate::tableau::{Context, Goal, ModelView, Prover};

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

    /// Like `satisfiable`, for a caller that draws conclusions only from "no".
    pub fn refutes(&mut self, goals: &[Goal]) -> Answer<bool> {
        self.run(|prover| prover.satisfiable(goals, &[])).map(|satisfiable| !satisfiable)
    }

    /// Whether the goals clash in their own neighbourhood. If not, they may still have no model.
    pub fn refutes_locally(&mut self, goals: &[Goal]) -> Answer<bool> {
        self.run(|prover| prover.refutes_locally(goals).map(|refuted| !refuted)).map(|is_open| !is_open)
    }

    fn stopped(&self) -> Option<Unknown> {
        self.basis.settings.stop.reason().map(Unknown::Stopped)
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
