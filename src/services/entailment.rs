//! Finds which of many candidates hold in every model, with far fewer tests than candidates.
//!
//! Each model refutes all the candidates that fail in it, and a test can assume softly that many of them fail at once.
//! Only what survives is proved one by one.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::answers::{Answer, Unknown};
use super::settings::Optimisation;
use super::tester::Tester;
use crate::syntax::ast::Assertion;
use crate::tableau::{Goal, Truth};

const OPEN: u8 = 0;
const PROVED: u8 = 1;
const REFUTED: u8 = 2;
const UNDECIDED: u8 = 3;

pub struct Entailments<'a> {
    /// What every model is to satisfy.
    given: &'a [Goal],
    candidates: &'a [Goal],
    /// What is given, and the failure of the candidate if there is one, as it would be written.
    claim: &'a (dyn Fn(Option<usize>) -> Option<Assertion> + Sync),
    /// The candidates that follow from one.
    consequences: &'a (dyn Fn(usize) -> Vec<usize> + Sync),
    states: Vec<AtomicU8>,
    unknown: Mutex<Option<Unknown>>,
}

impl<'a> Entailments<'a> {
    pub fn new(
        given: &'a [Goal],
        candidates: &'a [Goal],
        claim: &'a (dyn Fn(Option<usize>) -> Option<Assertion> + Sync),
        consequences: &'a (dyn Fn(usize) -> Vec<usize> + Sync),
    ) -> Self {
        let states = candidates.iter().map(|_| AtomicU8::new(OPEN)).collect();
        Entailments { given, candidates, claim, consequences, states, unknown: Mutex::new(None) }
    }

    /// The positions of the candidates that were proved, and why some others may hold too.
    pub fn finish(self) -> (Vec<usize>, Option<Unknown>) {
        let proved = (0..self.states.len()).filter(|&at| self.states[at].load(Relaxed) == PROVED).collect();
        (proved, self.unknown.into_inner().unwrap_or_default())
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(|&at| self.is_open(at))
    }

    fn is_open(&self, at: usize) -> bool {
        self.states[at].load(Relaxed) == OPEN
    }

    fn denial(&self, at: usize) -> Goal {
        (self.candidates[at].0, !self.candidates[at].1)
    }

    fn with_denial(&self, at: usize) -> Vec<Goal> {
        self.given.iter().copied().chain([self.denial(at)]).collect()
    }

    fn prove(&self, at: usize) {
        self.states[at].store(PROVED, Relaxed);
        (self.consequences)(at).into_iter().for_each(|other| self.states[other].store(PROVED, Relaxed));
    }

    /// Notes the reason, and passes it on if no further test can succeed.
    fn give_up(&self, unknown: Unknown) -> Answer<()> {
        if let Ok(mut first) = self.unknown.lock() {
            first.get_or_insert(unknown.clone());
        }
        if matches!(unknown, Unknown::Stopped(_)) { Err(unknown) } else { Ok(()) }
    }

    /// The tester's last test must have found a model of just what is given.
    pub fn accept_derived(&self, tester: &mut Tester) {
        if !tester.settings().optimisations.has(Optimisation::BulkRetrieval) {
            return;
        }
        self.open().filter(|&at| tester.has_derived(self.candidates[at])).for_each(|at| self.prove(at));
    }

    fn refute_by_model(&self, tester: &mut Tester, among: impl Iterator<Item = usize>) {
        let mut model = tester.model();
        let failing = among.filter(|&at| model.holds(self.candidates[at]) == Truth::No);
        failing.for_each(|at| self.states[at].store(REFUTED, Relaxed));
    }

    /// Settles candidates in bulk, for as long as that settles a good share of them.
    pub fn settle_in_bulk(&self, tester: &mut Tester) -> Answer<()> {
        let mut has_probed = false;
        loop {
            let denials: Vec<Goal> = self.open().map(|at| self.denial(at)).collect();
            let settings = tester.settings();
            if denials.len() < settings.tuning.fewest_soft_assumptions
                || !settings.optimisations.has(Optimisation::BulkRetrieval)
            {
                return Ok(());
            }
            match tester.satisfiable(self.given, &denials, &|| (self.claim)(None)) {
                Ok(true) => {
                    self.accept_derived(tester);
                    self.refute_by_model(tester, self.open());
                }
                Ok(false) => self.open().for_each(|at| self.prove(at)),
                Err(unknown @ Unknown::Stopped(_)) => return self.give_up(unknown),
                Err(_) => return Ok(()),
            }
            if self.open().count() < denials.len() - denials.len() / 8 {
                continue;
            }
            if std::mem::replace(&mut has_probed, true) || !tester.prover().has_many_roots() {
                return Ok(());
            }
            self.probe(tester)?;
        }
    }

    /// Proves the candidates whose denial clashes in its own neighbourhood, without building the rest of a model.
    fn probe(&self, tester: &mut Tester) -> Answer<()> {
        for at in self.open() {
            match tester.refutes_locally(&self.with_denial(at)) {
                Ok(true) => self.prove(at),
                Err(unknown @ Unknown::Stopped(_)) => return self.give_up(unknown),
                Ok(false) | Err(_) => {}
            }
        }
        Ok(())
    }

    /// Tests what is left in order, on this thread.
    pub fn settle_each(&self, tester: &mut Tester) -> Answer<()> {
        let open: Vec<usize> = self.open().collect();
        self.work_through(tester, &open, &AtomicUsize::new(0))
    }

    /// Tests what is left on all threads, if that is worth copying the tester.
    pub fn settle_each_in_parallel(&self, tester: &mut Tester) -> Answer<()> {
        let open: Vec<usize> = self.open().collect();
        let (threads, next) = (rayon::current_num_threads(), AtomicUsize::new(0));
        let tuning = tester.settings().tuning;
        if threads == 1 || open.len() < tuning.fewest_shared_tests || tester.size() > tuning.largest_copy {
            return self.work_through(tester, &open, &next);
        }
        vec![tester.clone(); threads].into_par_iter().try_for_each(|mut copy| {
            copy.may_split = false;
            self.work_through(&mut copy, &open, &next)
        })
    }

    fn work_through(&self, tester: &mut Tester, open: &[usize], next: &AtomicUsize) -> Answer<()> {
        let mut left: Vec<usize> = open.to_vec();
        while let Some(&at) = open.get(next.fetch_add(1, Relaxed)) {
            if !self.is_open(at) {
                continue;
            }
            match tester.satisfiable(&self.with_denial(at), &[], &|| (self.claim)(Some(at))) {
                Ok(false) => self.prove(at),
                Ok(true) => {
                    self.states[at].store(REFUTED, Relaxed);
                    left.retain(|&other| self.is_open(other));
                    self.refute_by_model(tester, left.iter().copied());
                }
                Err(unknown) => {
                    self.states[at].store(UNDECIDED, Relaxed);
                    self.give_up(unknown)?;
                }
            }
        }
        Ok(())
    }
}
