//! Indexes the inclusions by the terms that trigger them.
//!
//! A *goal* is a term that is worth deriving from its parts: the left side of an inclusion, a concept to classify, or a
//! part of one of those. A goal is *exact* if it is derived wherever it holds. Any other has an exact upper bound.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::kb::{Kb, RoleId, Shape, Step, Term};
use crate::limits::deep;
use crate::syntax::ast::Sort;

/// A term for a label. One that was derived from its parts need not be taken apart again.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entry {
    pub term: Term,
    pub is_told: bool,
}

impl Entry {
    pub fn told(term: Term) -> Entry {
        Entry { term, is_told: true }
    }

    pub fn composed(term: Term) -> Entry {
        Entry { term, is_told: false }
    }
}

/// Every neighbour along the role gets the entry.
#[derive(Clone, Copy)]
pub struct Push {
    pub role: RoleId,
    pub entry: Entry,
}

/// What a term in a label sets off.
#[derive(Clone, Copy)]
pub enum Trigger {
    Add(Entry),
    /// The conjunction follows once its other parts are there.
    Conjoin(Term),
    Push(Push),
    /// The left side of an inclusion may hold, so the context is open unless it has the right side.
    Doubt(Term),
}

/// Lists by term, stored end to end.
pub struct Table<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Table<T> {
    fn new(pairs: Vec<(Term, T)>, codes: usize) -> Table<T> {
        let mut starts = vec![0; codes + 1];
        pairs.iter().for_each(|(term, _)| starts[term.code()] += 1);
        (1..=codes).for_each(|code| starts[code] += starts[code - 1]);
        let mut items: Vec<T> = pairs.iter().map(|&(_, item)| item).collect();
        for &(term, item) in pairs.iter().rev() {
            starts[term.code()] -= 1;
            items[starts[term.code()] as usize] = item;
        }
        Table { starts, items }
    }

    #[inline]
    pub fn get(&self, term: Term) -> &[T] {
        match self.starts.get(term.code()..term.code() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}

pub struct Index {
    pub triggers: Table<Trigger>,
    /// What every neighbour along a role gets: ranges, and the goals that any such edge meets.
    pub by_role: FxHashMap<RoleId, Vec<Entry>>,
    /// The positions of the concepts that are not exact, by their upper bounds.
    pub bounded_by: Table<u32>,
    positions: Vec<Option<u32>>,
}

struct Builder<'a> {
    kb: &'a Kb,
    triggers: Vec<(Term, Trigger)>,
    by_role: FxHashMap<RoleId, Vec<Entry>>,
    goals: FixedBitSet,
    conjunctions: Vec<Term>,
    bounds: FxHashMap<Term, Term>,
}

impl Index {
    pub fn new(kb: &Kb, concepts: &[Term]) -> Index {
        let (by_role, bounds) = Default::default();
        let mut builder =
            Builder { kb, triggers: Vec::new(), by_role, goals: FixedBitSet::new(), conjunctions: Vec::new(), bounds };
        for inclusion in &kb.inclusions {
            builder.include(inclusion.sub, inclusion.sup);
        }
        let mut bounded = Vec::new();
        for (&concept, position) in concepts.iter().zip(0..) {
            let bound = builder.add_goal_and_bound(concept);
            bounded.extend((bound != concept).then_some((bound, position)));
        }
        builder.watch_conjunctions();
        let codes = kb.terms.count() * 2;
        let mut positions = vec![None; codes];
        concepts.iter().zip(0..).for_each(|(concept, position)| positions[concept.code()] = Some(position));
        Index {
            triggers: Table::new(builder.triggers, codes),
            by_role: builder.by_role,
            bounded_by: Table::new(bounded, codes),
            positions,
        }
    }

    #[inline]
    pub fn position(&self, term: Term) -> Option<u32> {
        *self.positions.get(term.code())?
    }
}

/// The role of a step that the saturation can follow.
pub fn followed(step: Step) -> Option<RoleId> {
    step.plain.filter(|&role| step.sort == Sort::Object && role != RoleId::HUB && role != RoleId::HUB.inverse())
}

impl Builder<'_> {
    fn include(&mut self, sub: Term, sup: Term) {
        let kb = self.kb;
        let bound = self.add_goal_and_bound(sub);
        if bound != sub {
            self.triggers.push((bound, Trigger::Doubt(sup)));
        }
        for part in kb.terms.conjuncts(sup) {
            match *kb.terms.shape(part) {
                Shape::Some(step, filler)
                    if sub == Term::TOP
                        && part.is_negative()
                        && step.plain.is_some_and(|role| kb.roles.is_simple(role)) =>
                {
                    // A role that is not followed makes its context open anyway.
                    followed(step)
                        .into_iter()
                        .for_each(|role| self.by_role.entry(role).or_default().push(Entry::told(!filler)));
                }
                _ => self.triggers.push((sub, Trigger::Add(Entry::told(part)))),
            }
        }
    }

    fn add_goal_and_bound(&mut self, goal: Term) -> Term {
        if !goal.is_negative() && matches!(self.kb.terms.shape(goal), Shape::Name(_)) {
            return goal;
        }
        let bound = self.upper_bound(goal);
        self.add_goals(vec![goal, bound]);
        bound
    }

    fn add_goals(&mut self, mut pending: Vec<Term>) {
        let kb = self.kb;
        while let Some(goal) = pending.pop() {
            if self.goals.contains(goal.code()) {
                continue;
            }
            self.goals.grow_and_insert(goal.code());
            let mut sufficient: Vec<Term> = kb.unfolding(!goal).iter().map(|&term| !term).collect();
            match (kb.terms.shape(goal), goal.is_negative()) {
                (Shape::And(parts), false) => {
                    self.conjunctions.push(goal);
                    pending.extend(parts.iter());
                }
                (Shape::And(parts), true) => sufficient.extend(parts.iter().map(|&part| !part)),
                (&Shape::Some(step, filler) | &Shape::Direct(step, filler), false) => {
                    let Some(role) = followed(step).map(RoleId::inverse) else { continue };
                    match filler {
                        Term::TOP => self.by_role.entry(role).or_default().push(Entry::composed(goal)),
                        _ => self.triggers.push((filler, Trigger::Push(Push { role, entry: Entry::composed(goal) }))),
                    }
                    pending.push(filler);
                }
                _ => {}
            }
            self.triggers.extend(sufficient.iter().map(|&term| (term, Trigger::Add(Entry::composed(goal)))));
            pending.extend(sufficient);
        }
    }

    /// Each conjunction waits for the part that the fewest others share.
    fn watch_conjunctions(&mut self) {
        let terms = &self.kb.terms;
        let mut uses = vec![0_u32; terms.count() * 2];
        self.conjunctions.iter().flat_map(|&goal| terms.conjuncts(goal)).for_each(|part| uses[part.code()] += 1);
        for &goal in &self.conjunctions {
            let rarest = terms.conjuncts(goal).into_iter().rev().min_by_key(|part| uses[part.code()]);
            self.triggers.extend(rarest.map(|part| (part, Trigger::Conjoin(goal))));
        }
    }

    /// An exact term that the goal implies.
    fn upper_bound(&mut self, goal: Term) -> Term {
        let terms = &self.kb.terms;
        let shape = terms.shape(goal);
        if matches!(
            (shape, goal.is_negative()),
            (Shape::Top, _) | (Shape::Name(_) | Shape::Test(_) | Shape::Nominal(_), false)
        ) {
            return goal;
        }
        if let Some(&known) = self.bounds.get(&goal) {
            return known;
        }
        let bound = deep(|| match (shape, goal.is_negative()) {
            (Shape::And(parts), false) => terms.and(parts.iter().map(|&part| self.upper_bound(part))),
            (Shape::And(parts), true) => terms.or(parts.iter().map(|&part| self.upper_bound(!part))),
            (&Shape::Some(step, filler) | &Shape::AtLeast(_, step, filler), false) if followed(step).is_some() => {
                terms.some(step, self.upper_bound(filler))
            }
            _ => Term::TOP,
        });
        self.bounds.insert(goal, bound);
        bound
    }
}
