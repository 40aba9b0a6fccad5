//! Classification. Saturation settles what it can; the tableau finds the subsumers of the rest, on all threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;

use super::answers::{Answer, Taxonomy, Unknown};
use super::bounds::Bounds;
use super::concepts::{Concepts, Holding};
use super::entailment::Entailments;
use super::hierarchy::{Subsumers, arrange};
use super::reasoner::{Reasoner, SUBJECT};
use super::settings::Statistics;
use super::tester::Tester;
use crate::kb::RootName;
use crate::limits::StopReason;
use crate::plan::Construct;
use crate::saturation::Findings;
use crate::syntax::ast::{AssertionKind, ConceptKind};
use crate::tableau::{Goal, Truth};

const ROOT: RootName = RootName::Individual(SUBJECT);
/// Fewer concepts than this do not repay copying a tester, and a hard test among them can still be split.
const FEWEST_IN_PARALLEL: usize = 12;
/// Many soft assumptions about values make a hard problem for Z3, so they are made only if a model leaves more candidates open than this.
const MOST_UNEVALUATED: usize = 3;

struct Classification<'a> {
    concepts: &'a Concepts,
    findings: &'a [Findings],
    /// For a concept that is known to be satisfiable, the concepts that held beside it in every model so far, in order.
    possible: Vec<Mutex<Option<Vec<u32>>>>,
    results: Vec<OnceLock<Subsumers>>,
    statistics: &'a Statistics,
}

impl Reasoner {
    /// This and the other questions about all names presuppose consistency. The result is computed once.
    pub fn classify(&mut self) -> Arc<Taxonomy> {
        if let Some(known) = &self.taxonomy {
            return known.clone();
        }
        let mut bounds = self.take_bounds();
        let names = bounds.concepts.names.clone();
        let subsumers = self.subsumers_by_chase(&bounds.concepts).unwrap_or_else(|| {
            bounds.tighten();
            self.subsumers(bounds)
        });
        self.taxonomy.insert(Arc::new(arrange(&names, subsumers))).clone()
    }

    fn take_bounds(&mut self) -> Bounds {
        self.bounds.take().unwrap_or_else(|| {
            let basis = self.basis.clone();
            Bounds::new(&basis, Concepts::new(&basis, self.translate()), &self.scope().features)
        })
    }

    /// Does the part of classification that needs no tableau. What it proves stands even if the consistency test, which
    /// should follow, uses up the time.
    pub fn prepare_to_classify(&mut self) {
        if self.taxonomy.is_some() || self.chase(&[]).is_some() {
            return;
        }
        let mut bounds = self.take_bounds();
        let is_small = self.individuals().len() <= self.basis.settings.tuning.most_saturated_individuals;
        if (is_small || self.has_nominals()) && self.additions.is_empty() && bounds.finds_model() {
            self.consistent = Some(true);
        }
        bounds.tighten();
        self.bounds = Some(bounds);
    }

    /// Whether saturation finds a model. It is asked only where the tableau could not test successors apart.
    pub(super) fn has_saturated_model(&mut self) -> bool {
        // Saturation reads the knowledge base, and so knows nothing of assertions that were added later.
        if !self.additions.is_empty() || self.bounds.is_none() && !self.has_nominals() {
            return false;
        }
        let bounds = self.take_bounds();
        self.bounds.insert(bounds).finds_model()
    }

    fn has_nominals(&mut self) -> bool {
        self.scope().features.has(Construct::Nominal)
    }

    fn subsumers(&mut self, bounds: Bounds) -> Vec<Subsumers> {
        let basis = self.basis.clone();
        let settings = &basis.settings;
        let open: Vec<usize> = bounds.open().map(|position| position as usize).collect();
        let (concepts, findings) = (&bounds.concepts, &bounds.findings[..]);
        let possible = findings.iter().map(|found| Mutex::new(found.possible.clone())).collect();
        let results = findings.iter().map(|_| OnceLock::new()).collect();
        let classification = Classification { concepts, findings, possible, results, statistics: &settings.statistics };
        if !open.is_empty() && settings.stop.reason().is_none() {
            settings.statistics.total.fetch_add(open.len() as u64, Relaxed);
            classification
                .run(self.tester(concepts.terms.iter().flat_map(|&term| [term, !term]), &[ROOT], false), &open);
        }
        let mut results = classification.results;
        let stopped = Unknown::Stopped(settings.stop.reason().unwrap_or(StopReason::Interrupted));
        bounds.complete(|position| results[position].take().ok_or_else(|| stopped.clone()))
    }
}

fn sorted(mut positions: Vec<u32>) -> Vec<u32> {
    positions.sort_unstable();
    positions.dedup();
    positions
}

impl Classification<'_> {
    fn run(&self, tester: &mut Tester, open: &[usize]) {
        let next = AtomicUsize::new(0);
        let work = |tester: &mut Tester| {
            while let Some(&position) = open.get(next.fetch_add(1, Relaxed)) {
                let partial = |unknown| Subsumers::AtLeast(self.findings[position].subsumers.clone(), unknown);
                self.results[position].get_or_init(|| self.place(tester, position).unwrap_or_else(partial));
                self.statistics.done.fetch_add(1, Relaxed);
            }
        };
        if rayon::current_num_threads() == 1 || open.len() < FEWEST_IN_PARALLEL {
            return work(tester);
        }
        vec![tester.clone(); rayon::current_num_threads()].into_par_iter().for_each(|mut copy| {
            copy.may_split = false;
            work(&mut copy);
        });
    }

    fn possible(&self, position: usize) -> MutexGuard<'_, Option<Vec<u32>>> {
        self.possible[position].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The subsumers that have been proved for a concept.
    fn known(&self, position: usize) -> &[u32] {
        match self.results[position].get() {
            Some(Subsumers::These(known) | Subsumers::AtLeast(known, _)) => known,
            _ => &self.findings[position].subsumers,
        }
    }

    fn place(&self, tester: &mut Tester, position: usize) -> Answer<Subsumers> {
        let concepts = self.concepts;
        let given = [(ROOT, concepts.terms[position])];
        let claim = |denied: Option<u32>| {
            let denied = denied.map(|denied| ConceptKind::Not(concepts.written(denied)).into());
            let parts = std::iter::once(concepts.written(position as u32)).chain(denied).collect();
            Some(AssertionKind::Instance(SUBJECT, ConceptKind::And(parts).into()).into())
        };
        if !tester.satisfiable(&given, &[], &|| claim(None))? {
            return Ok(Subsumers::Everything);
        }
        let (mut others, unevaluated) = self.candidates(tester, position);
        let told = sorted(self.findings[position].subsumers.iter().copied().chain([0, position as u32]).collect());
        others.retain(|other| told.binary_search(other).is_err());
        // The most specific come first, since each one that is proved brings its own subsumers along.
        others.sort_by_cached_key(|&other| std::cmp::Reverse((self.known(other as usize).len(), other)));
        let mut lookup: Vec<(u32, usize)> = others.iter().copied().zip(0..).collect();
        lookup.sort_unstable();
        let consequences = |at: usize| {
            let find = |above: &u32| Some(lookup[lookup.binary_search_by_key(above, |&(other, _)| other).ok()?].1);
            self.known(others[at] as usize).iter().filter_map(find).collect()
        };
        let candidates: Vec<Goal> = others.iter().map(|&other| (ROOT, concepts.terms[other as usize])).collect();
        let claim = |at: Option<usize>| claim(at.map(|at| others[at]));
        let entailments = Entailments::new(&given, &candidates, &claim, &consequences);
        entailments.accept_derived(tester);
        let in_bulk = if unevaluated > MOST_UNEVALUATED || !tester.purpose.features.has(Construct::Values) {
            entailments.settle_in_bulk(tester)
        } else {
            Ok(())
        };
        let stopped: Option<Unknown> = in_bulk.and_then(|()| entailments.settle_each(tester)).err();
        let (proved, unknown) = entailments.finish();
        let known = told.into_iter().chain(proved.into_iter().map(|at| others[at])).collect();
        Ok(match stopped.or(unknown) {
            Some(unknown) => Subsumers::AtLeast(known, unknown),
            None => Subsumers::These(known),
        })
    }

    /// The possible subsumers after the model that the tester has just found, and how many it says nothing about.
    fn candidates(&self, tester: &mut Tester, position: usize) -> (Vec<u32>, usize) {
        let bounded = self.possible(position).take();
        let holding: Vec<Holding> = match bounded {
            Some(possible) => {
                let mut model = tester.model();
                let evaluated =
                    possible.into_iter().map(|other| (other, model.holds((ROOT, self.concepts.terms[other as usize]))));
                evaluated
                    .filter(|(_, found)| *found != Truth::No)
                    .map(|(other, found)| (other, found == Truth::Yes))
                    .collect()
            }
            None => {
                let holding = self.concepts.holding(tester, ROOT);
                self.share(&holding, position);
                holding
            }
        };
        (
            holding.iter().map(|&(other, _)| other).collect(),
            holding.iter().filter(|(_, is_certain)| !is_certain).count(),
        )
    }

    /// The model is one of every concept that holds in it, and so limits their subsumers too.
    fn share(&self, holding: &[Holding], own: usize) {
        let mut holds = fixedbitset::FixedBitSet::with_capacity(self.results.len());
        holding.iter().for_each(|&(other, _)| holds.insert(other as usize));
        for &(other, _) in holding.iter().filter(|&&(other, is_certain)| is_certain && other as usize > own) {
            match &mut *self.possible(other as usize) {
                Some(possible) => possible.retain(|&candidate| holds.contains(candidate as usize)),
                unbounded => *unbounded = Some(holding.iter().map(|&(candidate, _)| candidate).collect()),
            }
        }
    }
}
