//! Indexes the inclusions by the terms that trigger them.
//!
//! A *goal* is a term that is worth composing from its parts: the left side of an inclusion, a concept to classify, or a
//! part of one of those. A goal is *exact* if the rules compose it wherever it holds in a model that they have built.
//! [`Builder::upper_bound`] lists the constructs of which that is true. Any other goal implies an exact one, its bound,
//! and is decided only where the bound appears: partial absorption (Steigmiller, Glimm and Liebig).

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Item;
use super::survey::Survey;
use super::table::Table;
use crate::kb::{Kb, RoleId, RootName, Shape, Step, Term};
use crate::limits::deep;
use crate::plan::{Features, Method};
use crate::syntax::ast::Sort;

/// What a term in a label sets off.
#[derive(Clone, Copy)]
pub enum Trigger {
    Add(Item),
    /// The conjunction follows once its other parts are there.
    Conjoin(Term),
    /// Every neighbour along the role has the goal.
    Push(RoleId, Term),
    /// The goal may hold, so it must be in the label or else be told to fail.
    Cut(Term),
}

pub struct Index {
    pub survey: Survey,
    pub triggers: Table<Trigger>,
    /// What every neighbour along a role gets: ranges, and the goals that any such edge meets.
    pub by_role: FxHashMap<RoleId, Vec<Item>>,
    /// The positions of the concepts that are not exact, by their bounds.
    pub bounded_by: Table<u32>,
    exact: FixedBitSet,
    enumerated: FixedBitSet,
    positions: Vec<u32>,
}

struct Builder<'a> {
    kb: &'a Kb,
    survey: Survey,
    triggers: Vec<(Term, Trigger)>,
    by_role: FxHashMap<RoleId, Vec<Item>>,
    /// The terms that hold wherever a role starts.
    domains: Vec<(RoleId, Term)>,
    goals: FixedBitSet,
    inexact: Vec<Term>,
    conjunctions: Vec<Term>,
    bounds: FxHashMap<Term, Term>,
}

impl Index {
    pub fn new(kb: &Kb, concepts: &[Term], features: &Features) -> Index {
        let (triggers, by_role, domains, goals, inexact, conjunctions, bounds) = Default::default();
        let mut survey = Survey::new(kb, concepts);
        survey.is_local &= features.allow(Method::Saturation);
        let mut builder = Builder { kb, survey, triggers, by_role, domains, goals, inexact, conjunctions, bounds };
        kb.inclusions.iter().for_each(|inclusion| builder.include(inclusion.sub, inclusion.sup));
        builder.add_domains();
        let mut bounded = Vec::new();
        for (&concept, position) in concepts.iter().zip(0..) {
            let bound = builder.add_goal(concept);
            bounded.extend((bound != concept).then_some((bound, position)));
        }
        let exact = builder.goals.clone();
        let inexact = std::mem::take(&mut builder.inexact);
        builder.compose(inexact);
        builder.watch_conjunctions();
        let codes = kb.terms.count() * 2;
        let mut positions = vec![u32::MAX; codes];
        concepts.iter().zip(0..).for_each(|(concept, position)| positions[concept.code()] = position);
        Index {
            survey: builder.survey,
            triggers: Table::new(builder.triggers, codes),
            by_role: builder.by_role,
            bounded_by: Table::new(bounded, codes),
            exact,
            enumerated: enumerated(kb),
            positions,
        }
    }

    /// The position of the term among the concepts.
    #[inline]
    pub fn position(&self, term: Term) -> Option<u32> {
        self.positions.get(term.code()).copied().filter(|&position| position != u32::MAX)
    }

    /// Whether the term is told to have only certain individuals as its instances.
    pub fn is_enumerated(&self, term: Term) -> bool {
        self.enumerated.contains(term.code())
    }

    /// Whether the term is false in the model wherever the label lacks it.
    #[inline]
    pub fn is_exact(&self, kb: &Kb, term: Term) -> bool {
        self.exact.contains(term.code()) || is_atomic(kb, term)
    }
}

fn enumerated(kb: &Kb) -> FixedBitSet {
    let is_denied_nominal = |term: &Term| term.is_negative() && matches!(kb.terms.shape(*term), Shape::Nominal(_));
    let is_set = |term: Term| {
        term.is_negative() && matches!(kb.terms.shape(term), Shape::And(parts) if parts.iter().all(is_denied_nominal))
    };
    let sets = kb.inclusions.iter().filter(|inclusion| is_set(inclusion.sup) || is_denied_nominal(&!inclusion.sup));
    sets.map(|inclusion| inclusion.sub.code()).collect()
}

/// Whether the labels define where the term holds.
fn is_atomic(kb: &Kb, term: Term) -> bool {
    matches!(
        (kb.terms.shape(term), term.is_negative()),
        (Shape::Top | Shape::Object, _)
            | (Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. } | Shape::Nominal(RootName::Individual(_)), false)
    )
}

/// The role of a step that is one edge.
pub fn followed(step: Step) -> Option<RoleId> {
    step.plain.filter(|&role| role.is_ordinary())
}

impl Builder<'_> {
    fn include(&mut self, sub: Term, sup: Term) {
        let terms = &self.kb.terms;
        let links_objects =
            |role: RoleId| [role, role.inverse()].map(|role| self.kb.sort_of(role)) == [Sort::Object; 2];
        if let (&Shape::Some(step, Term::TOP), false) = (terms.shape(sub), sub.is_negative())
            && let Some(role) = followed(step).filter(|&role| links_objects(role))
        {
            return self.domains.extend(terms.conjuncts(sup).into_iter().map(|part| (role, part)));
        }
        let bound = self.upper_bound(sub);
        if bound != Term::TOP {
            if self.add_goal(sub) != sub {
                self.triggers.push((bound, Trigger::Cut(sub)));
            }
            return self
                .triggers
                .extend(terms.conjuncts(sup).iter().map(|&part| (sub, Trigger::Add(Item::told(part)))));
        }
        for part in terms.conjuncts(sup) {
            let range = match (terms.shape(part), part.is_negative() && sub == Term::TOP) {
                (&Shape::Some(step, filler), true) => followed(step).map(|role| (role, !filler)),
                _ => None,
            };
            match range {
                Some((role, range)) if links_objects(role) => {
                    self.domains.extend(terms.conjuncts(range).into_iter().map(|part| (role.inverse(), part)))
                }
                Some((role, range)) if self.kb.roles.is_simple(role) => {
                    self.by_role.entry(role).or_default().push(Item::told(range))
                }
                _ => self.include_without_bound(sub, part),
            }
        }
    }

    /// The left side may hold anywhere, but the negation of the right side may have a bound.
    fn include_without_bound(&mut self, sub: Term, sup: Term) {
        let terms = &self.kb.terms;
        let breach = terms.and([sub, !sup].into_iter().flat_map(|side| terms.conjuncts(side)));
        let bound = self.upper_bound(breach);
        if bound != Term::TOP {
            self.compose(vec![bound]);
            self.triggers.push((bound, Trigger::Add(Item::told(!breach))));
        } else if sub == Term::TOP {
            self.triggers.push((Term::OBJECT, Trigger::Add(Item::told(sup))));
        } else {
            self.add_goal(sub);
            self.triggers.extend([(Term::OBJECT, Trigger::Cut(sub)), (sub, Trigger::Add(Item::told(sup)))]);
        }
    }

    /// A domain holds where an edge starts, and where a chain starts. The latter follows by induction on the length of the
    /// path if the first role of the chain has that domain too.
    fn add_domains(&mut self) {
        let (kb, domains) = (self.kb, std::mem::take(&mut self.domains));
        let told: FxHashSet<(RoleId, Term)> = domains.iter().copied().collect();
        for (role, domain) in domains {
            self.by_role.entry(role.inverse()).or_default().push(Item::told(domain));
            for chain in kb.roles.chains_into(role) {
                if chain.links.iter().all(|&link| self.survey.has_paths(link))
                    && !kb.roles.at_or_above(chain.links[0]).any(|first| told.contains(&(first, domain)))
                {
                    let step = |rest, &link| kb.terms.some(kb.attribute_step(link), rest);
                    let path = chain.links.iter().rev().fold(Term::TOP, step);
                    self.compose(vec![path]);
                    self.triggers.push((path, Trigger::Add(Item::told(domain))));
                }
            }
        }
    }

    /// Returns the bound.
    fn add_goal(&mut self, goal: Term) -> Term {
        if self.kb.is_name(goal) {
            return goal;
        }
        let bound = self.upper_bound(goal);
        self.compose(vec![bound]);
        self.inexact.extend((bound != goal).then_some(goal));
        bound
    }

    fn compose(&mut self, mut pending: Vec<Term>) {
        let kb = self.kb;
        while let Some(goal) = pending.pop() {
            if self.goals.contains(goal.code()) {
                continue;
            }
            self.goals.grow_and_insert(goal.code());
            let mut sufficient: Vec<Term> = Vec::new();
            match (kb.terms.shape(goal), goal.is_negative()) {
                (Shape::And(parts), false) => {
                    self.conjunctions.push(goal);
                    pending.extend(parts.iter());
                }
                (Shape::And(parts), true) => sufficient.extend(parts.iter().map(|&part| !part)),
                (&Shape::Some(step, filler) | &Shape::Direct(step, filler), false) => {
                    let Some(role) = followed(step).filter(|&role| self.survey.has_paths(role)) else { continue };
                    match filler {
                        _ if !self.survey.has_edges(role) => {}
                        Term::TOP => self.by_role.entry(role.inverse()).or_default().push(Item::composed(goal)),
                        _ => {
                            self.triggers.push((filler, Trigger::Push(role.inverse(), goal)));
                            pending.push(filler);
                        }
                    }
                }
                _ => {}
            }
            sufficient.extend(kb.unfolding(!goal).iter().map(|&term| !term));
            self.triggers.extend(sufficient.iter().map(|&term| (term, Trigger::Add(Item::composed(goal)))));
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
        let (kb, terms) = (self.kb, &self.kb.terms);
        if is_atomic(kb, goal) {
            return goal;
        }
        if let Some(&known) = self.bounds.get(&goal) {
            return known;
        }
        let has_filler = |step: Step| match terms.guards(step.role).as_deref() {
            Some(&[role]) if role.is_ordinary() => terms.some(kb.attribute_step(role), Term::TOP),
            _ => Term::TOP,
        };
        let bound = deep(|| match (terms.shape(goal), goal.is_negative()) {
            (Shape::And(parts), false) => terms.and(parts.iter().map(|&part| self.upper_bound(part))),
            (Shape::And(parts), true) => terms.or(parts.iter().map(|&part| self.upper_bound(!part))),
            (&Shape::Some(step, filler) | &Shape::AtLeast(_, step, filler), false) => match followed(step) {
                Some(_) => terms.some(step, self.upper_bound(filler)),
                None => has_filler(step),
            },
            (&Shape::Loop(pairs), false) => match followed(terms.step(pairs, Sort::Object)) {
                Some(role) if kb.roles.is_simple(role) && self.survey.loops.contains(&(role, goal)) => goal,
                _ => has_filler(terms.step(pairs, Sort::Object)),
            },
            _ => Term::TOP,
        });
        self.bounds.insert(goal, bound);
        bound
    }
}
