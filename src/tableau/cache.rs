//! The satisfiability cache (Donini and Massacci, 2000): tests labels on an arbitrary object, and remembers the verdicts.
//!
//! A label that recurs while it is being tested is assumed satisfiable, which closes a cycle in the model. Verdicts that
//! rest on such an assumption stay provisional until the oldest label involved is confirmed, as in Tarjan's algorithm.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Abort, Context};
use super::freeze::{Detail, freeze};
use super::model::{Evaluator, Fragment, FragmentId, Memo};
use super::parallel::{self, Shared};
use super::roots;
use super::search::Search;
use super::state::Graph;
use super::task::{Outcome, Task};
use super::theories::{Environment, Verdict};
use crate::concrete::Pool;
use crate::kb::{Point, RootName, Term};
use crate::limits::deep;
use crate::plan::Construct;
use crate::plan::tuning::STEPS_FOR_LIFTING;
use crate::sat::Lit;

#[derive(Clone)]
pub struct Cache {
    /// One search for each depth. Those in use are taken out.
    searches: Vec<Option<Box<Search>>>,
    depth: usize,
    verdicts: FxHashMap<Arc<[Term]>, Verdict>,
    cached_terms: usize,
    pub fragments: Vec<Arc<Fragment>>,
    /// The labels under test and those whose verdicts rest on them, oldest first.
    provisional: Vec<(FragmentId, Arc<[Term]>)>,
    /// The oldest of those that the current test has relied on.
    relied_on: FragmentId,
    /// What has been evaluated in the fragments.
    pub memo: Memo,
    nogoods: Nogoods,
    point: Point,
    pool: Pool,
    pub may_split: bool,
    /// The steps that are left before a pause.
    pub patience: Option<u64>,
    /// Set when another branch of a split test has settled it.
    cancelled: Option<Arc<AtomicBool>>,
    hits: u64,
}

/// What lifting has found and tried.
#[derive(Clone, Default)]
struct Nogoods {
    found: Vec<Vec<Term>>,
    tried: FxHashSet<Vec<Term>>,
    search: Option<Box<Search>>,
    is_searching: bool,
}

impl Environment for Cache {
    fn check_limits(&self, cx: &Context) -> Result<(), Abort> {
        cx.check_stop()?;
        if self.cancelled.as_ref().is_some_and(|flag| flag.load(Relaxed)) { Err(Abort::Cancelled) } else { Ok(()) }
    }

    fn spend(&mut self, steps: u64) -> Result<(), Abort> {
        let Some(left) = &mut self.patience else { return Ok(()) };
        *left = left.checked_sub(steps).ok_or(Abort::Paused)?;
        Ok(())
    }

    fn pool(&mut self) -> &mut Pool {
        &mut self.pool
    }

    fn test(&mut self, cx: &Context, label: &[Term]) -> Result<Verdict, Abort> {
        if let Some(verdict) = self.verdicts.get(label) {
            self.hits += 1;
            if let &Ok(fragment) = verdict
                && self.provisional.binary_search_by_key(&fragment, |&(id, _)| id).is_ok()
            {
                self.relied_on = self.relied_on.min(fragment);
            }
            return Ok(verdict.clone());
        }
        let (label, id) = (Arc::<[Term]>::from(label), self.fragments.len() as FragmentId);
        let (position, relied_before) =
            (self.provisional.len(), std::mem::replace(&mut self.relied_on, FragmentId::MAX));
        self.fragments.push(Fragment::placeholder());
        self.provisional.push((id, label.clone()));
        self.remember(cx, label.clone(), Ok(id));
        let verdict = deep(|| self.search(cx, &label, id));
        match &verdict {
            Ok(Ok(_)) if self.relied_on < id => self.relied_on = self.relied_on.min(relied_before),
            Ok(Ok(_)) => {
                self.provisional.truncate(position);
                self.relied_on = relied_before;
            }
            Ok(Err(_)) | Err(_) => {
                self.provisional.drain(position..).for_each(|(_, label)| drop(self.verdicts.remove(&label)));
                self.relied_on = relied_before;
            }
        }
        if let Ok(refuted @ Err(_)) = &verdict {
            self.remember(cx, label, refuted.clone());
        }
        verdict
    }

    fn holds_in(&mut self, cx: &Context, fragment: FragmentId, term: Term) -> bool {
        let mut evaluator = Evaluator { cx, main: None, fragments: &self.fragments, memo: &mut self.memo };
        self.provisional.binary_search_by_key(&fragment, |&(id, _)| id).is_err()
            && evaluator.at_successor(fragment, term) == Some(true)
    }

    fn nogoods(&self) -> &[Vec<Term>] {
        &self.nogoods.found
    }

    fn lift(&mut self, cx: &Context, label: Vec<Term>, graph: &Graph) -> Result<(), Abort> {
        let nogoods = &mut self.nogoods;
        let is_within = |nogood: &Vec<Term>| nogood.iter().all(|term| label.binary_search(term).is_ok());
        if nogoods.is_searching || nogoods.found.iter().any(is_within) || !nogoods.tried.insert(label.clone()) {
            return Ok(());
        }
        let mut search = nogoods.search.take().unwrap_or_else(|| Box::new(roots::of_one_object(cx)));
        if cx.has(Construct::Nominal) || cx.has(Construct::NamedValue) {
            let mut roots: Vec<RootName> = graph.roots.keys().copied().collect();
            roots.sort_unstable();
            roots::add(cx, &mut search, &roots);
        }
        nogoods.is_searching = true;
        let outcome = self.refute(cx, &mut search, &label, Some(STEPS_FOR_LIFTING));
        self.nogoods.is_searching = false;
        match outcome {
            Ok(core) => self.nogoods.found.extend(core),
            Err(Abort::GaveUp(_)) => return Ok(()),
            Err(Abort::Paused) => {}
            Err(abort) => return Err(abort),
        }
        self.nogoods.search = Some(search);
        Ok(())
    }
}

impl Shared for Cache {
    fn may_split(&self) -> bool {
        self.may_split && self.cancelled.is_none()
    }

    fn work_until(&mut self, settled: Option<Arc<AtomicBool>>) {
        self.cancelled = settled;
    }
}

impl Cache {
    pub fn new(cx: &Context) -> Cache {
        Cache {
            searches: Vec::new(),
            depth: 0,
            verdicts: FxHashMap::default(),
            cached_terms: 0,
            fragments: Vec::new(),
            provisional: Vec::new(),
            relied_on: FragmentId::MAX,
            memo: Memo::default(),
            nogoods: Nogoods::default(),
            point: Point::default(),
            pool: Pool::new(cx.stop.clone(), cx.optimisations, cx.tuning),
            may_split: false,
            patience: None,
            cancelled: None,
            hits: 0,
        }
    }

    pub fn report_hits(&mut self, cx: &Context) {
        cx.statistics.cache_hits.fetch_add(std::mem::take(&mut self.hits), Relaxed);
        cx.statistics.solver_work.fetch_add(std::mem::take(&mut self.pool.work), Relaxed);
    }

    fn remember(&mut self, cx: &Context, label: Arc<[Term]>, verdict: Verdict) {
        self.cached_terms += label.len();
        if self.cached_terms > cx.tuning.most_cached_terms {
            self.verdicts = self.provisional.iter().map(|(id, label)| (label.clone(), Ok(*id))).collect();
            self.cached_terms = 0;
        }
        self.verdicts.insert(label, verdict);
    }

    fn search(&mut self, cx: &Context, label: &[Term], id: FragmentId) -> Result<Verdict, Abort> {
        if self.depth >= cx.tuning.shallow && !cx.strategy.fold && self.point.satisfies(&cx.kb, label) {
            self.fragments[id as usize] = Arc::new(Fragment::hidden());
            return Ok(Ok(id));
        }
        self.searches.resize(self.searches.len().max(self.depth + 1), None);
        let mut search = self.searches[self.depth].take().unwrap_or_else(|| Box::new(roots::of_one_object(cx)));
        self.depth += 1;
        let core = self.refute(cx, &mut search, label, None);
        self.depth -= 1;
        let core = core?;
        if core.is_none() {
            self.fragments[id as usize] = Arc::new(freeze(cx, &search, Detail::Names));
        }
        self.searches[self.depth] = Some(search);
        Ok(core.map_or(Ok(id), |core| Err(core.into())))
    }

    /// The part of the label that no object can have, if the search finds one. Its node 0 must be an arbitrary object.
    fn refute(
        &mut self,
        cx: &Context,
        search: &mut Search,
        label: &[Term],
        most_steps: Option<u64>,
    ) -> Result<Option<Vec<Term>>, Abort> {
        search.backtrack(0);
        let assumptions: Vec<Lit> = label.iter().map(|&term| search.state.label(cx, 0, term)).collect();
        let task = Task { assumptions: Some(&assumptions), most_steps, ..Task::default() };
        let Outcome::Unsatisfiable(mut core) = parallel::solve(cx, search, self, task)? else { return Ok(None) };
        core.sort_unstable();
        let blamed = label.iter().zip(&assumptions).filter(|(_, lit)| core.binary_search(lit).is_ok());
        Ok(Some(blamed.map(|(&term, _)| term).collect()))
    }
}
