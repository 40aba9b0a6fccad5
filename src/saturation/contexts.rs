//! The contexts, and the rules that work within one of them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{Entry, Index, Push, Trigger, followed};
use super::links::{Demand, Link, Predecessor};
use crate::kb::{Kb, Shape, Term};
use crate::limits::Stop;

/// Universal restrictions can call for exponentially many contexts. Past this many per concept, the rest stay open.
const CONTEXTS_PER_CONCEPT: usize = 40;
const SPARE_CONTEXTS: usize = 20_000;

#[derive(Default)]
pub struct Context {
    /// A term stands twice if it was composed first and told later.
    pub label: Vec<Entry>,
    pub inbox: Vec<Entry>,
    pub is_contradictory: bool,
    /// Has a term that the rules do not cover.
    pub is_open: bool,
    is_scheduled: bool,
    /// Conjunctions that lack a part so far.
    conjunctions: Vec<Term>,
    /// Disjunctions, and right sides of inclusions in doubt, that the label does not satisfy so far.
    disjunctions: Vec<Term>,
    doubts: Vec<Term>,
    pub demands: Vec<Demand>,
    /// Whether the demands have changed since the successors were linked.
    pub has_new_demands: bool,
    pub pushes: Vec<Push>,
    pub pushes_sent: usize,
    pub links: Vec<Link>,
    pub predecessors: Vec<Predecessor>,
}

#[derive(Clone, Copy, Default)]
struct Stamp {
    visit: u32,
    is_told: bool,
}

pub struct Saturation<'a> {
    pub kb: &'a Kb,
    pub index: &'a Index,
    pub contexts: Vec<Context>,
    by_core: FxHashMap<SmallVec<[Entry; 2]>, usize>,
    pub most_contexts: usize,
    /// The contexts with something to do. The newest goes first, so that a context is seldom visited twice.
    scheduled: Vec<usize>,
    /// The label of the context being visited, by term.
    stamps: Vec<Stamp>,
    visit: u32,
}

impl<'a> Saturation<'a> {
    pub fn new(kb: &'a Kb, index: &'a Index, concepts: usize) -> Self {
        Saturation {
            kb,
            index,
            contexts: Vec::with_capacity(concepts),
            by_core: FxHashMap::default(),
            most_contexts: concepts * CONTEXTS_PER_CONCEPT + SPARE_CONTEXTS,
            scheduled: Vec::new(),
            stamps: vec![Stamp::default(); kb.terms.count() * 2],
            visit: 0,
        }
    }

    /// Draws all consequences of the concept, and returns its context.
    pub fn saturate(&mut self, concept: Term, stop: &Stop) -> usize {
        let root = self.context(smallvec::smallvec![Entry::told(concept)]);
        while let Some(id) = self.scheduled.pop() {
            self.contexts[id].is_scheduled = false;
            if stop.reason().is_some() {
                self.contexts[id].is_open = true;
            } else if !self.contexts[id].is_contradictory {
                self.close_label(id);
                self.exchange(id);
            }
        }
        root
    }

    /// The context with the sorted core.
    pub fn context(&mut self, core: SmallVec<[Entry; 2]>) -> usize {
        if let Some(&known) = self.by_core.get(&core) {
            return known;
        }
        let id = self.contexts.len();
        self.contexts.push(Context {
            inbox: core.iter().copied().chain([Entry::told(Term::TOP)]).collect(),
            ..Context::default()
        });
        self.by_core.insert(core, id);
        self.schedule(id);
        id
    }

    pub fn schedule(&mut self, id: usize) {
        if !std::mem::replace(&mut self.contexts[id].is_scheduled, true) {
            self.scheduled.push(id);
        }
    }

    #[inline]
    fn has(&self, term: Term) -> bool {
        self.stamps.get(term.code()).is_some_and(|stamp| stamp.visit == self.visit)
    }

    /// Whether the entry is new to the label of the context being visited.
    #[inline]
    fn stamp(&mut self, entry: Entry) -> bool {
        if entry.term.code() >= self.stamps.len() {
            self.stamps.resize(self.kb.terms.count() * 2, Stamp::default());
        }
        let stamp = &mut self.stamps[entry.term.code()];
        let is_new = stamp.visit != self.visit || entry.is_told && !stamp.is_told;
        if is_new {
            *stamp = Stamp { visit: self.visit, is_told: entry.is_told };
        }
        is_new
    }

    /// Applies the rules that stay within the context.
    fn close_label(&mut self, id: usize) {
        let mut context = std::mem::take(&mut self.contexts[id]);
        self.visit += 1;
        for &entry in &context.label {
            self.stamp(entry);
        }
        while !context.inbox.is_empty() && !context.is_contradictory {
            while let Some(entry) = context.inbox.pop() {
                let was_present = self.has(entry.term);
                if self.stamp(entry) {
                    context.label.push(entry);
                    context.is_contradictory |= self.has(!entry.term) || entry.term == Term::BOTTOM;
                    if !was_present {
                        self.fire(&mut context, entry.term);
                    }
                    if entry.is_told {
                        self.take_apart(&mut context, entry.term);
                    }
                }
            }
            self.settle_junctions(&mut context);
        }
        context.inbox = Vec::new();
        self.contexts[id] = context;
    }

    #[inline]
    fn fire(&self, context: &mut Context, term: Term) {
        for &trigger in self.index.triggers.get(term) {
            match trigger {
                Trigger::Add(entry) => context.inbox.push(entry),
                Trigger::Conjoin(conjunction) => context.conjunctions.push(conjunction),
                Trigger::Push(push) => context.pushes.push(push),
                Trigger::Doubt(sup) => context.doubts.push(sup),
            }
        }
    }

    #[inline]
    fn take_apart(&self, context: &mut Context, term: Term) {
        let kb = self.kb;
        match (kb.terms.shape(term), term.is_negative()) {
            (Shape::Top | Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. }, _) | (Shape::Nominal(_), true) => {}
            (Shape::And(parts), false) => context.inbox.extend(parts.iter().copied().map(Entry::told)),
            (Shape::And(_), true) => context.disjunctions.push(term),
            (Shape::Onward(..), false) => context.inbox.extend(kb.unfolding(term).iter().copied().map(Entry::told)),
            (&Shape::Some(step, filler) | &Shape::Direct(step, filler), true) => match followed(step) {
                Some(role) => {
                    context.pushes.push(Push { role, entry: Entry::told(!filler) });
                    context.inbox.extend(kb.unfolding(term).iter().copied().map(Entry::told));
                }
                None => context.is_open = true,
            },
            (shape @ (&Shape::Some(step, filler) | &Shape::AtLeast(_, step, filler)), false) => match followed(step) {
                Some(role) => {
                    context.is_contradictory |=
                        matches!(shape, Shape::AtLeast(..)) && !kb.roles.functional_supers(role).is_empty();
                    context.demands.push(Demand { roles: smallvec::smallvec![role], filler });
                    context.has_new_demands = true;
                }
                None => context.is_open = true,
            },
            _ => context.is_open = true,
        }
    }

    fn settle_junctions(&self, context: &mut Context) {
        let Context { inbox, conjunctions, disjunctions, doubts, .. } = context;
        let parts = |term: Term| match self.kb.terms.shape(term) {
            Shape::And(parts) => &parts[..],
            _ => &[],
        };
        let complete =
            conjunctions.extract_if(.., |&mut conjunction| parts(conjunction).iter().all(|&part| self.has(part)));
        inbox.extend(complete.map(Entry::composed));
        disjunctions.retain(|&disjunction| {
            let mut possible = parts(disjunction).iter().filter(|&&part| !self.has(part)).map(|&part| !part);
            match (possible.next(), possible.next()) {
                (last, None) => inbox.push(Entry::told(last.unwrap_or(Term::BOTTOM))),
                _ => return !parts(disjunction).iter().any(|&part| self.has(!part)),
            }
            false
        });
        doubts.retain(|&sup| !self.kb.terms.conjuncts(sup).into_iter().all(|part| self.has(part)));
    }

    /// For each context, whether it is open or has a path to one that is.
    pub fn open_contexts(&self) -> Vec<bool> {
        let mut open: Vec<bool> = self.contexts.iter().map(Context::is_undecided).collect();
        let mut pending: Vec<usize> = (0..open.len()).filter(|&id| open[id]).collect();
        while let Some(id) = pending.pop() {
            let predecessors = self.contexts[id].predecessors.iter().map(|predecessor| predecessor.context);
            pending.extend(predecessors.filter(|&other| !std::mem::replace(&mut open[other], true)));
        }
        open
    }
}

impl Context {
    pub fn is_undecided(&self) -> bool {
        self.is_open || !self.disjunctions.is_empty() || !self.doubts.is_empty()
    }
}
