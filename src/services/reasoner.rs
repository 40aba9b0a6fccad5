//! The reasoner over one fixed set of axioms. Every other service is built on its questions.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::answers::{Answer, Cause, Realization, Taxonomy};
use super::schema::Chase;
use super::settings::{Optimisation, Settings};
use super::tester::{Addition, Basis, Claim, Purpose, Tester};
use crate::kb::normal_form::normal_form;
use crate::kb::{ABox, Kb, Normalisation, RootName, Term, Translation, Translator};
use crate::limits::deep;
use crate::plan::{Construct, Features, Method, Scope};
use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, ConceptKind, RoleSorts, Told};
use crate::syntax::names::{ConceptName, IndividualName, RoleName, ValueName};
use crate::tableau::Goal;

/// The subjects of the reasoner's own questions. Callers number their fresh individuals from 0.
pub(super) const SUBJECT: IndividualName = IndividualName::fresh(1 << 30);
pub(super) const FILLER: IndividualName = IndividualName::fresh((1 << 30) + 1);
pub(super) const VALUE: ValueName = ValueName(u32::MAX);

/// Whether the chase serves, as far as that has been asked.
#[derive(Default)]
pub enum Route {
    #[default]
    Unexamined,
    Closed,
    Open(Box<Chase>),
}

/// Keeps what it has learnt from one question to the next. Questions may use names that the axioms do not.
pub struct Reasoner {
    pub(super) basis: Arc<Basis>,
    pub(super) additions: Vec<Arc<Addition>>,
    translator: Translator,
    scope: Option<Scope>,
    /// The last one used stands last.
    testers: Vec<Tester>,
    pub(super) consistent: Option<bool>,
    /// If the axioms are inconsistent, the individuals at which that showed.
    pub(super) clash_sites: Vec<IndividualName>,
    pub(super) route: Route,
    pub(super) bounds: Option<super::bounds::Bounds>,
    pub(super) taxonomy: Option<Arc<Taxonomy>>,
    pub(super) realization: Option<Arc<Realization>>,
}

impl Reasoner {
    /// Rules and closures must have been replaced by the assertions that they lead to.
    pub fn new(axioms: Vec<Told>, sorts: Arc<RoleSorts>, settings: &Settings) -> Reasoner {
        let uses = |optimisation| settings.optimisations.has(optimisation);
        let steps = Normalisation { absorb: uses(Optimisation::Absorption), unfold: uses(Optimisation::Unfolding) };
        let (kb, translator) = Kb::new(&axioms, sorts.clone(), !settings.no_unique_names, steps);
        let definitions = translator.definitions.clone();
        let basis = Arc::new(Basis { kb: Arc::new(kb), axioms, sorts, definitions, settings: settings.clone() });
        Reasoner {
            basis,
            additions: Vec::new(),
            translator,
            scope: None,
            testers: Vec::new(),
            consistent: None,
            clash_sites: Vec::new(),
            route: Default::default(),
            bounds: None,
            taxonomy: None,
            realization: None,
        }
    }

    /// Adds an assertion about the roots, and keeps all that has been learnt. Says whether it could.
    ///
    /// Only the tableau hears of it. So afterwards the reasoner serves only for consistency, and for the assertions and
    /// subsumptions that [`Reasoner::is_local`] accepts.
    pub(super) fn grow(&mut self, told: &Told, roots: Vec<RootName>) -> bool {
        let (mut abox, kb) = (ABox::default(), self.basis.kb.clone());
        match &told.axiom {
            _ if kb.signature.has_agreements => return false,
            Axiom::Assert(assertion) => self.translate().assert(assertion, &mut abox),
            Axiom::DeclareIndividual(_) => {}
            _ => return false,
        }
        self.scope.get_or_insert_with(|| Scope::new(&kb)).add(&kb, &abox);
        self.additions.push(Arc::new(Addition { told: told.clone(), roots, abox }));
        (self.consistent, self.route) = (None, Route::Closed);
        true
    }

    /// Whether models of the axioms and the terms can be put side by side.
    pub(super) fn is_local(&mut self, terms: impl IntoIterator<Item = Term>) -> bool {
        let features = self.scope_with(terms).features;
        features.allow(Method::DisjointUnion) && !features.is_approximate()
    }

    /// The names that the axioms mention.
    pub fn concepts(&self) -> &[ConceptName] {
        &self.basis.kb.signature.concepts
    }

    pub fn roles(&self) -> &[RoleName] {
        &self.basis.kb.signature.roles
    }

    pub fn individuals(&self) -> &[IndividualName] {
        &self.basis.kb.signature.individuals
    }

    /// The places that lead outside the decidable logics, whatever is asked.
    pub fn causes(&mut self) -> Vec<Cause> {
        let scope = self.scope_of_names();
        let mut causes = self.causes_in(&scope);
        causes.retain(|cause| cause.what != Scope::DEEP_PATH);
        causes
    }

    /// The scope of the axioms and of every defined name, asserted or denied.
    fn scope_of_names(&mut self) -> Scope {
        let meanings = self.meanings();
        self.scope_with(meanings.into_iter().flat_map(|meaning| [meaning, !meaning]))
    }

    fn meanings(&mut self) -> Vec<Term> {
        let mut defined: Vec<ConceptName> = self.basis.definitions.concepts.keys().copied().collect();
        defined.sort_unstable();
        defined.into_iter().map(|name| self.translate().name(name)).collect()
    }

    pub(super) fn features_of_names(&mut self) -> Features {
        self.scope_of_names().features
    }

    /// Whether no chain of rules can generate objects without end.
    pub(super) fn unfolds(&self) -> bool {
        self.basis.kb.unfolds()
    }

    fn causes_in(&self, scope: &Scope) -> Vec<Cause> {
        let matters = |what| what != Scope::EVENTUALITY || scope.features.is_approximate();
        let causes = scope.causes.iter().filter(|(_, what)| matters(*what));
        let placed = causes.filter_map(|&(term, what)| Some(Cause { span: self.translator.origin(term)?, what }));
        let mut causes: Vec<Cause> =
            self.basis.kb.approximations.iter().chain(&self.translator.unpromised).cloned().chain(placed).collect();
        causes.sort_unstable();
        causes.dedup_by_key(|cause| cause.span);
        causes
    }

    pub(super) fn translate(&mut self) -> Translation<'_> {
        self.translator.to(&self.basis.kb.terms)
    }

    pub(super) fn scope(&mut self) -> &Scope {
        self.scope.get_or_insert_with(|| Scope::new(&self.basis.kb))
    }

    pub(super) fn scope_with(&mut self, terms: impl IntoIterator<Item = Term>) -> Scope {
        let kb = self.basis.kb.clone();
        self.scope().with(&kb, terms)
    }

    /// A tester for goals that consist of these terms. It has the ABox if asked to, or if the ABox can matter.
    pub(super) fn tester(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        subjects: &[RootName],
        with_abox: bool,
    ) -> &mut Tester {
        let scope = self.scope_with(terms);
        let Settings { tuning, optimisations, .. } = self.basis.settings;
        let with_abox = with_abox || !scope.features.allow(Method::DisjointUnion) || scope.features.is_approximate();
        let query_individuals = self.query_individuals(&scope, subjects);
        let fits = |tester: &Tester| {
            optimisations.has(Optimisation::ProverReuse)
                && tester.purpose.with_abox == with_abox
                && tester.purpose.query_individuals == query_individuals
                && scope.is_served_by(&self.basis.kb, &tester.purpose.features)
        };
        let mut tester = match self.testers.iter().rposition(fits) {
            Some(position) => self.testers.remove(position),
            None => {
                self.testers.retain(|tester| !with_abox || tester.size() < tuning.largest_spare);
                Tester::new(self.basis.clone(), self.purpose(&scope, with_abox))
            }
        };
        (tester.purpose.causes, tester.purpose.query_individuals) = (self.causes_in(&scope), query_individuals);
        tester.add_roots(subjects);
        if with_abox {
            tester.catch_up(&self.additions);
            tester.add_roots(&scope.roots);
        }
        self.testers.drain(..self.testers.len().saturating_sub(tuning.most_provers - 1));
        self.testers.push(tester);
        self.testers.last_mut().expect("a tester has just been added")
    }

    /// The unique names that a question brings in. Where the number of objects can be limited, they change what follows.
    fn query_individuals(&self, scope: &Scope, subjects: &[RootName]) -> BTreeSet<IndividualName> {
        let may_matter = scope.features.has(Construct::Nominal) || scope.features.is_approximate();
        let names = subjects.iter().chain(&scope.roots).filter(|_| may_matter).filter_map(|root| match *root {
            RootName::Individual(name) => Some(name),
            RootName::Value(_) | RootName::SpyPoint => None,
        });
        names
            .filter(|name| self.basis.kb.abox.is_unique(*name) && self.individuals().binary_search(name).is_err())
            .collect()
    }

    pub(super) fn purpose(&mut self, scope: &Scope, with_abox: bool) -> Purpose {
        let mut roots = Vec::new();
        if with_abox {
            roots.extend(self.individuals().iter().copied().map(RootName::Individual));
            roots.extend(self.scope().roots.iter().chain(&scope.roots));
        }
        match roots.iter().position(|root| matches!(root, RootName::Individual(_))) {
            Some(first) => roots.swap(0, first),
            None => roots.insert(0, RootName::Individual(SUBJECT)),
        }
        Purpose {
            features: scope.features.clone(),
            roots,
            with_abox,
            additions: Vec::new(),
            wants_finite_model: false,
            causes: self.causes_in(scope),
            query_individuals: BTreeSet::new(),
        }
    }

    pub fn consistent(&mut self) -> Answer<bool> {
        if let Some(known) = self.consistent {
            return Ok(known);
        }
        let consistent = match self.chase(&[]) {
            Some(chase) => !chase.is_contradictory,
            None => self.has_saturated_model() || self.tester([], &[], true).satisfiable(&[], &[], &|| None)?,
        };
        self.clash_sites = self
            .testers
            .last_mut()
            .filter(|_| !consistent)
            .map(|tester| tester.prover().individuals_at_clash())
            .unwrap_or_default();
        self.consistent = Some(consistent);
        Ok(consistent)
    }

    /// Whether the axioms and the assertion have a model together. It may use fresh individuals.
    pub fn possible(&mut self, assertion: &Assertion) -> Answer<bool> {
        let term = self.translate().assertion(assertion, false);
        self.has_model((RootName::SpyPoint, term), true, &|| Some(assertion.clone()))
    }

    fn has_model(&mut self, goal: Goal, with_abox: bool, claim: Claim) -> Answer<bool> {
        // Testing the axioms alone first leaves all that they determine in place for later questions.
        let consistent = self.consistent();
        if consistent == Ok(false) {
            return Ok(false);
        }
        let tester = self.tester([goal.1], &[goal.0], with_abox);
        let includes_abox = tester.purpose.with_abox;
        if !tester.satisfiable(&[goal], &[], claim)? {
            return Ok(false);
        }
        if includes_abox { Ok(true) } else { consistent }
    }

    pub fn entails(&mut self, assertion: &Assertion) -> Answer<bool> {
        if let Some(entailed) = self.entails_by_chase(assertion) {
            return Ok(entailed);
        }
        self.possible(&AssertionKind::Not(assertion.clone()).into()).map(|possible| !possible)
    }

    /// Whether some object can be in the concept, or some value if it is a range.
    pub fn satisfiable(&mut self, concept: &Concept) -> Answer<bool> {
        self.subsumes(&ConceptKind::Bottom.into(), concept).map(|subsumed| !subsumed)
    }

    pub fn subsumes(&mut self, general: &Concept, specific: &Concept) -> Answer<bool> {
        if let Some(subsumes) = self.chase(&[general, specific]).and_then(|chase| chase.subsumes(general, specific)) {
            return Ok(subsumes);
        }
        let counterexample: Concept =
            ConceptKind::And(vec![specific.clone(), ConceptKind::Not(general.clone()).into()]).into();
        let (inside, outside) = (self.translate().objects(specific), !self.translate().objects(general));
        let object = self.basis.kb.terms.and([inside, outside]);
        let claim = || Some(AssertionKind::Instance(SUBJECT, counterexample.clone()).into());
        if self.has_model((RootName::Individual(SUBJECT), object), false, &claim)? {
            return Ok(false);
        }
        let (inside, outside) = (self.translate().values(specific), !self.translate().values(general));
        let value = self.basis.kb.terms.and([inside, outside]);
        Ok(value == Term::BOTTOM
            || !is_range(specific)
            || !self.has_model((RootName::Value(VALUE), value), false, &|| None)?)
    }

    /// Equivalent axioms in negation normal form, after absorption, with definitions unfolded on request.
    pub fn normal_form(&self, unfold: bool) -> Vec<Axiom> {
        normal_form(&self.basis.axioms, &self.basis.sorts, &self.basis.definitions, unfold)
    }
}

/// Whether the concept speaks of values itself, as `top` does not.
pub(super) fn is_range(concept: &Concept) -> bool {
    match &**concept {
        ConceptKind::Range(_) | ConceptKind::OtherValues(_) => true,
        ConceptKind::And(parts) | ConceptKind::Or(parts) => parts.iter().any(|part| deep(|| is_range(part))),
        _ => false,
    }
}
