//! Runs a search to its end, and shares it among the threads once it proves hard. See [`Method::Splitting`].
//!
//! The set of open ABoxes is a set of branches, each a list of further literals, and rayon's queues hold them. A thread
//! that sees another one idle gives away the other side of its oldest choice. Each works on its own copy of the search,
//! so only the variables that existed before the split mean the same to all of them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::context::{Abort, Context};
use super::search::Search;
use super::task::{Outcome, Task};
use super::theories::Environment;
use crate::plan::{Method, Optimisation};
use crate::sat::Lit;

/// An environment of which each thread can have a copy.
pub trait Shared: Environment + Clone + Send {
    fn may_split(&self) -> bool;

    /// Makes this the copy of a worker, which splits no further and stops when the flag is set. None undoes that.
    fn work_until(&mut self, settled: Option<Arc<AtomicBool>>);
}

pub fn solve(cx: &Context, search: &mut Search, env: &mut impl Shared, task: Task) -> Result<Outcome, Abort> {
    let is_forced = cx.tuning.forced_splits > 0;
    let is_plain = task.soft_assumptions.is_empty() && !task.locally && task.most_steps.is_none() && !cx.strategy.fold;
    let may_split = is_plain
        && env.may_split()
        && cx.uses(Optimisation::Splitting)
        && cx.features.allow(Method::Splitting)
        && (is_forced || rayon::current_num_threads() > 1);
    if !std::mem::take(&mut search.is_paused) {
        search.start(cx, task);
    }
    let outcome = loop {
        match search.run(cx, env, Task { pauses_at_choice: may_split && is_forced, ..task }).transpose() {
            Some(Err(Abort::Paused)) => {
                search.is_paused = true;
                return Err(Abort::Paused);
            }
            Some(outcome) => break outcome,
            None if may_split && (is_forced || is_hard(cx, search)) => break split(cx, search, env, task),
            None => search.restart(cx, task.floor()),
        }
    };
    search.report_effort(cx);
    outcome
}

fn is_hard(cx: &Context, search: &Search) -> bool {
    let copying = search.state.sat.variable_count() as u64 / cx.tuning.variables_per_clash;
    search.effort.clashes > cx.tuning.clashes_before_split + copying
}

fn split<E: Shared>(cx: &Context, search: &mut Search, env: &mut E, task: Task) -> Result<Outcome, Abort> {
    search.report_effort(cx);
    let team = Team {
        cx,
        assumptions: task.assumptions.unwrap_or_default(),
        shared_variables: search.state.sat.variable_count(),
        original: Mutex::new((&mut *search, &mut *env)),
        open: AtomicUsize::new(1),
        idle: Mutex::default(),
        clauses: Mutex::default(),
        core: Mutex::default(),
        settled: Arc::default(),
        ending: Mutex::new(None),
    };
    rayon::scope(|scope| team.work_on(scope, Vec::new()));
    let all_closed = || Some((Ok(Outcome::Unsatisfiable(lock(&team.core).clone())), lock(&team.idle).pop()?));
    let (outcome, worker) = lock(&team.ending).take().or_else(all_closed).ok_or(Abort::Cancelled)?;
    drop(team);
    (*search, *env) = (worker.search, worker.env);
    // Level 1 now also holds the literals of a branch, so nothing there counts as derived.
    (search.derived_level, search.learner.exports) = (0, None);
    env.work_until(None);
    outcome
}

struct Worker<E> {
    search: Search,
    env: E,
    /// How many of the shared clauses it has seen.
    imported: usize,
}

/// The outcome that ended the test early, with the worker that reached it.
type Ending<E> = (Result<Outcome, Abort>, Worker<E>);

struct Team<'a, E> {
    cx: &'a Context,
    assumptions: &'a [Lit],
    shared_variables: usize,
    original: Mutex<(&'a mut Search, &'a mut E)>,
    /// The branches that are being worked on or waiting for a thread.
    open: AtomicUsize,
    idle: Mutex<Vec<Worker<E>>>,
    clauses: Mutex<Vec<Vec<Lit>>>,
    /// The assumptions that the closed branches blame.
    core: Mutex<Vec<Lit>>,
    settled: Arc<AtomicBool>,
    ending: Mutex<Option<Ending<E>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<E: Shared> Team<'_, E> {
    fn work_on<'scope>(&'scope self, scope: &rayon::Scope<'scope>, mut branch: Vec<Lit>) {
        if self.settled.load(Relaxed) {
            return;
        }
        let (cx, idle) = (self.cx, lock(&self.idle).pop());
        let mut worker = idle.unwrap_or_else(|| self.new_worker());
        self.count_branch();
        worker.search.backtrack(0);
        let mut is_forced = true;
        let outcome = loop {
            is_forced &= branch.len() < cx.tuning.forced_splits;
            self.exchange_clauses(&mut worker);
            let assumptions = Some(self.assumptions);
            let task = Task { assumptions, branch: &branch, pauses_at_choice: is_forced, ..Task::default() };
            if let Some(outcome) = worker.search.run(cx, &mut worker.env, task).transpose() {
                break outcome;
            }
            let oldest = worker.search.state.sat.assigned_above(1).first().copied();
            match oldest.filter(|choice| choice.variable() < self.shared_variables && self.open_branch(is_forced)) {
                Some(choice) => {
                    let other = [&branch[..], &[!choice]].concat();
                    scope.spawn(move |scope| self.work_on(scope, other));
                    branch.push(choice);
                }
                None => is_forced = false,
            }
            worker.search.restart(cx, 0);
        };
        worker.search.report_effort(cx);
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

    fn new_worker(&self) -> Worker<E> {
        let original = lock(&self.original);
        let mut worker = Worker { search: original.0.clone(), env: E::clone(original.1), imported: 0 };
        worker.search.learner.exports = Some(Vec::new());
        worker.env.work_until(Some(self.settled.clone()));
        worker
    }

    /// Counts a further branch, if a thread is idle.
    fn open_branch(&self, is_forced: bool) -> bool {
        let has_room = |open| is_forced || open < rayon::current_num_threads();
        self.open.fetch_update(Relaxed, Relaxed, |open| has_room(open).then_some(open + 1)).is_ok()
    }

    fn exchange_clauses(&self, worker: &mut Worker<E>) {
        let (search, mut clauses) = (&mut worker.search, lock(&self.clauses));
        clauses[worker.imported..].iter().for_each(|clause| search.state.sat.add_lemma(clause.iter().copied()));
        let own = search.learner.exports.replace(Vec::new()).unwrap_or_default();
        let is_shared = |clause: &Vec<Lit>| clause.iter().all(|lit| lit.variable() < self.shared_variables);
        clauses.extend(own.into_iter().filter(is_shared));
        worker.imported = clauses.len();
    }

    fn count_branch(&self) {
        let mut branches = lock(&self.cx.statistics.branches);
        let threads = rayon::current_num_threads().max(branches.len());
        branches.resize(threads, 0);
        branches[rayon::current_thread_index().unwrap_or(0)] += 1;
    }
}
