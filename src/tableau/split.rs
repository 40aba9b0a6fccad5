//! Shares one hard test among the threads.
//!
//! An open branch is a set of further assumptions, and rayon's queues hold the open branches. A thread that sees
//! another one idle gives away the other side of its oldest choice. Each thread works on its own copy of the search, so
//! only the variables that existed before the split mean the same to all of them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::context::{Abort, Context};
use super::options::Optimisation;
use super::oracle::Oracle;
use super::sat::Lit;
use super::search::{Outcome, Search, Task};

/// A test has proved hard after this many clashes, and after one more for each so many variables that a copy takes.
const CLASHES_BEFORE_SPLIT: u64 = 500;
const VARIABLES_PER_CLASH: u64 = 16;

#[derive(Clone)]
struct Worker {
    search: Search,
    oracle: Oracle,
    /// How many of the shared clauses it has seen.
    imported: usize,
}

struct Team<'a> {
    cx: &'a Context,
    assumptions: &'a [Lit],
    shared_variables: usize,
    threads: usize,
    /// The branches that are being worked on or waiting for a thread.
    open: AtomicUsize,
    idle: Mutex<Vec<Worker>>,
    clauses: Mutex<Vec<Vec<Lit>>>,
    /// The assumptions that the closed branches blame.
    core: Mutex<Vec<Lit>>,
    settled: Arc<AtomicBool>,
    /// The outcome that ended the test early, with the worker that reached it.
    ending: Mutex<Option<(Result<Outcome, Abort>, Worker)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Search {
    pub(super) fn is_worth_splitting(&self, cx: &Context, oracle: &Oracle, task: Task) -> bool {
        let hard = self.effort.clashes > CLASHES_BEFORE_SPLIT + self.sat.variable_count() as u64 / VARIABLES_PER_CLASH;
        let is_plain = task.wishes.is_empty() && !task.locally && task.most_steps.is_none() && !cx.strategy.fold;
        hard && is_plain && oracle.may_split && cx.uses(Optimisation::Splitting) && rayon::current_num_threads() > 1
    }

    pub(super) fn split(&mut self, cx: &Context, oracle: &mut Oracle, task: Task) -> Result<Outcome, Abort> {
        let (threads, settled) = (rayon::current_num_threads(), Arc::new(AtomicBool::new(false)));
        let mut first =
            Worker { search: std::mem::take(self), oracle: std::mem::replace(oracle, Oracle::new(cx)), imported: 0 };
        first.search.report_effort(cx);
        first.search.exports = Some(Vec::new());
        (first.oracle.may_split, first.oracle.cancelled) = (false, Some(settled.clone()));
        let team = Team {
            cx,
            assumptions: task.assumptions.unwrap_or_default(),
            shared_variables: first.search.sat.variable_count(),
            threads,
            open: AtomicUsize::new(1),
            idle: Mutex::new(vec![first; threads]),
            clauses: Mutex::default(),
            core: Mutex::default(),
            settled,
            ending: Mutex::new(None),
        };
        rayon::scope(|scope| team.work_on(scope, Vec::new()));
        let all_closed = || Some((Ok(Outcome::Unsatisfiable(lock(&team.core).clone())), lock(&team.idle).pop()?));
        let (outcome, worker) = lock(&team.ending).take().or_else(all_closed).ok_or(Abort::Cancelled)?;
        (*self, *oracle) = (worker.search, worker.oracle);
        // Level 1 now also holds the choices of a branch, so nothing there counts as derived.
        self.floor = 0;
        (self.exports, oracle.may_split, oracle.cancelled) = (None, true, None);
        outcome
    }
}

impl Team<'_> {
    fn work_on<'scope>(&'scope self, scope: &rayon::Scope<'scope>, mut branch: Vec<Lit>) {
        let Some(mut worker) = (!self.settled.load(Relaxed)).then(|| lock(&self.idle).pop()).flatten() else { return };
        self.count_branch();
        worker.search.backtrack(0);
        let outcome = loop {
            self.exchange_clauses(&mut worker);
            let assumptions = [self.assumptions, &branch].concat();
            let task = Task { assumptions: Some(&assumptions), ..Task::default() };
            match worker.search.run_until_restart(self.cx, &mut worker.oracle, task) {
                Ok(None) => {}
                Ok(Some(outcome)) => break Ok(outcome),
                Err(abort) => break Err(abort),
            }
            let oldest = worker.search.sat.decision_at(2).filter(|choice| choice.variable() < self.shared_variables);
            if let Some(choice) = oldest.filter(|_| self.claim_idle_thread()) {
                let other = [&branch[..], &[!choice]].concat();
                scope.spawn(move |scope| self.work_on(scope, other));
                branch.push(choice);
            }
            worker.search.restart();
            worker.search.backtrack(0);
        };
        worker.search.report_effort(self.cx);
        match outcome {
            Ok(Outcome::Unsatisfiable(core)) if core.iter().any(|lit| !self.assumptions.contains(lit)) => {
                lock(&self.core).extend(core.iter().filter(|lit| self.assumptions.contains(lit)));
                lock(&self.clauses).push(core.into_iter().map(|lit| !lit).collect());
                lock(&self.idle).push(worker);
                self.open.fetch_sub(1, Relaxed);
            }
            Err(Abort::Cancelled) => {}
            outcome => {
                lock(&self.ending).get_or_insert((outcome, worker));
                self.settled.store(true, Relaxed);
            }
        }
    }

    fn claim_idle_thread(&self) -> bool {
        self.open.fetch_update(Relaxed, Relaxed, |open| (open < self.threads).then_some(open + 1)).is_ok()
    }

    fn exchange_clauses(&self, worker: &mut Worker) {
        let mut clauses = lock(&self.clauses);
        clauses[worker.imported..].iter().for_each(|clause| worker.search.sat.add_lemma(clause.iter().copied()));
        let own = worker.search.exports.replace(Vec::new()).unwrap_or_default();
        clauses
            .extend(own.into_iter().filter(|clause| clause.iter().all(|lit| lit.variable() < self.shared_variables)));
        worker.imported = clauses.len();
    }

    fn count_branch(&self) {
        let mut branches = lock(&self.cx.statistics.branches);
        if branches.len() < self.threads {
            branches.resize(self.threads, 0);
        }
        branches[rayon::current_thread_index().unwrap_or(0)] += 1;
    }
}
