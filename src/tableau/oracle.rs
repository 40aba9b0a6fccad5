//! Tests the labels of detached successors, and remembers the verdicts.
//!
//! A label that recurs while it is being tested is assumed satisfiable, which closes a cycle in the model. Verdicts that
//! rest on such an assumption stay provisional until the oldest label involved is confirmed, as in Tarjan's algorithm.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::context::{Abort, Context};
use super::evaluation::{Evaluator, Memo};
use super::fragment::{Detail, Fragment, FragmentId};
use super::graph::Graph;
use super::lemmas::Lemmas;
use super::options::Optimisation;
use super::search::Search;
use crate::concrete::Pool;
use crate::kb::{Point, Term};
use crate::limits::deep;

/// Down to this depth, successors are always spelt out, since their models refute subsumptions.
const SHALLOW: usize = 6;
/// The cache starts afresh when its labels hold more terms than this.
const MOST_CACHED_TERMS: usize = 1 << 24;

/// A piece of a model, or the part of the label that has none.
pub type Verdict = Result<FragmentId, Arc<[Term]>>;

#[derive(Clone)]
pub struct Oracle {
    /// One search for each depth. Those in use are taken out.
    searches: Vec<Option<Box<Search>>>,
    depth: usize,
    verdicts: FxHashMap<Arc<[Term]>, Verdict>,
    cached_terms: usize,
    pub(super) fragments: Vec<Arc<Fragment>>,
    /// The labels under test and those whose verdicts rest on them, oldest first.
    provisional: Vec<(FragmentId, Arc<[Term]>)>,
    /// The oldest of those that the current test has relied on.
    relied_on: FragmentId,
    pub(super) pool: Pool,
    pub(super) may_split: bool,
    /// Set when another branch of a split test has settled it.
    pub(super) cancelled: Option<Arc<AtomicBool>>,
    /// What has been evaluated in the fragments.
    pub(super) memo: Memo,
    pub(super) lemmas: Lemmas,
    point: Point,
    hits: u64,
}

impl Oracle {
    pub fn new(cx: &Context) -> Oracle {
        Oracle {
            searches: Vec::new(),
            depth: 0,
            verdicts: FxHashMap::default(),
            cached_terms: 0,
            fragments: Vec::new(),
            provisional: Vec::new(),
            relied_on: FragmentId::MAX,
            pool: Pool::new(cx.stop.clone(), cx.uses(Optimisation::ValueShortcuts)),
            may_split: false,
            cancelled: None,
            memo: Memo::default(),
            lemmas: Lemmas::default(),
            point: Point::default(),
            hits: 0,
        }
    }

    pub fn check_limits(&self, cx: &Context) -> Result<(), Abort> {
        match cx.stop.reason() {
            Some(reason) => Err(Abort::Stopped(reason)),
            None if self.cancelled.as_ref().is_some_and(|flag| flag.load(Relaxed)) => Err(Abort::Cancelled),
            None => Ok(()),
        }
    }

    pub fn report_hits(&mut self, cx: &Context) {
        cx.statistics.cache_hits.fetch_add(std::mem::take(&mut self.hits), Relaxed);
        cx.statistics.solver_work.fetch_add(std::mem::take(&mut self.pool.work), Relaxed);
    }

    /// The label is sorted.
    pub fn test(&mut self, cx: &Context, label: &[Term]) -> Result<Verdict, Abort> {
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
        self.remember(label.clone(), Ok(id));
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
            self.remember(label, refuted.clone());
        }
        verdict
    }

    /// Whether the term happens to hold in one of the models that earlier tests have found.
    pub fn holds_in_any(
        &mut self,
        cx: &Context,
        graph: &Graph,
        among: impl Iterator<Item = FragmentId>,
        term: Term,
    ) -> bool {
        let main = &Fragment::default();
        let mut evaluator = Evaluator { cx, graph, main, fragments: &self.fragments, memo: &mut self.memo };
        let is_finished = |id: &FragmentId| self.provisional.binary_search_by_key(id, |&(id, _)| id).is_err();
        among.filter(is_finished).any(|fragment| evaluator.at_successor(fragment, term) == Some(true))
    }

    fn remember(&mut self, label: Arc<[Term]>, verdict: Verdict) {
        self.cached_terms += label.len();
        if self.cached_terms > MOST_CACHED_TERMS {
            self.verdicts = self.provisional.iter().map(|(id, label)| (label.clone(), Ok(*id))).collect();
            self.cached_terms = 0;
        }
        self.verdicts.insert(label, verdict);
    }

    fn search(&mut self, cx: &Context, label: &[Term], id: FragmentId) -> Result<Verdict, Abort> {
        if self.depth >= SHALLOW && !cx.strategy.fold && self.point.satisfies(&cx.kb, label) {
            self.fragments[id as usize] = Arc::new(Fragment::hidden());
            return Ok(Ok(id));
        }
        if self.searches.len() == self.depth {
            self.searches.push(None);
        }
        let mut search = self.searches[self.depth].take().unwrap_or_else(|| Box::new(Search::of_one_object(cx)));
        self.depth += 1;
        let core = search.refute(cx, self, label, None);
        self.depth -= 1;
        let verdict = match core? {
            Some(core) => Err(core.into()),
            None => {
                self.fragments[id as usize] = Arc::new(search.fragment(cx, Detail::Names));
                Ok(id)
            }
        };
        self.searches[self.depth] = Some(search);
        Ok(verdict)
    }
}
