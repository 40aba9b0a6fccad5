//! Which logic is in use: what the terms that a test can meet require of the tableau.

use dashu_int::UBig;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::Kb;
use super::roles::RoleId;
use super::term::{Anchor, Constrain, Shape, Step, Term};
use crate::syntax::ast::Sort;

/// A bound on a nominal's neighbours that is higher than this is not filled up one object at a time.
const LARGE_BOUND: u8 = 32;

#[derive(Clone, Debug, Default)]
pub struct Features {
    /// Roles along whose edges, and those of the roles below, a successor can affect its parent.
    attached: FxHashSet<RoleId>,
    /// Roles that have an upper bound somewhere.
    counted: FxHashSet<RoleId>,
    /// An anonymous object can be, or be linked to, an individual.
    pub nominals: bool,
    pub hub: bool,
    /// Predicates or agreements reach along paths to other objects.
    pub deep: bool,
    pub values: bool,
    /// It matters whether two values that no edge ties together are equal.
    pub compares_value_edges: bool,
    /// Some transitive closure has to reach its goal.
    pub eventualities: bool,
    /// Constructs occur beside which eventualities are not decided.
    beyond_alc: bool,
    pub large_bounds: bool,
    /// The tableau may miss a clash, so that only the checker can confirm a model.
    approximate: bool,
}

impl Features {
    pub fn is_approximate(&self) -> bool {
        self.approximate || self.eventualities && self.beyond_alc
    }

    /// Whether a successor along the role can be tested by itself.
    pub fn is_detachable(&self, kb: &Kb, role: RoleId) -> bool {
        !self.nominals
            && (self.attached.is_empty() || !kb.roles.at_or_above(role).any(|role| self.attached.contains(&role)))
    }

    /// Whether a successor along the role can count its parent.
    pub fn counts_parent(&self, kb: &Kb, role: RoleId) -> bool {
        let back = role.inverse();
        !kb.roles.functional_supers(back).is_empty()
            || kb.roles.at_or_above(back).any(|role| self.counted.contains(&role))
    }
}

/// The features of a set of terms and of all that they lead to.
#[derive(Clone, Default)]
pub struct Scope {
    pub features: Features,
    pub anchors: Vec<Anchor>,
    /// The terms that make the features approximate or deep, each with what it is.
    pub suspects: Vec<(Term, &'static str)>,
    /// The roles along which successors may be generated.
    generated: FxHashSet<RoleId>,
    seen: FixedBitSet,
}

impl Scope {
    pub const DEEP_PATH: &str = "a predicate or an agreement that reaches along a path";
    pub const EVENTUALITY: &str = "a transitive closure beside constructs beyond ALC";

    /// The scope of the axioms.
    pub fn new(kb: &Kb) -> Scope {
        let rules = kb.rules();
        let mut scope = Scope::default();
        scope.features.approximate = !kb.approximations.is_empty();
        for &role in kb.roles.functional.iter().filter(|&&role| role != RoleId::HUB) {
            scope.features.attached.insert(role.inverse());
            scope.features.beyond_alc = true;
        }
        let mut pending: Vec<Term> = rules.consequences().collect();
        for &(role, condition) in &kb.roles.conditions {
            scope.attach(role);
            scope.features.compares_value_edges |= kb.sort_of(role) != Sort::Object;
            pending.push(condition);
        }
        for &(anchor, term) in kb.abox.instances.iter().chain(&rules.instances) {
            scope.note_anchor(anchor);
            pending.push(term);
        }
        for &(from, to, pairs) in &kb.abox.links {
            for anchor in
                [from, to].into_iter().filter(|anchor| !matches!(anchor, Anchor::Individual(name) if !name.is_fresh()))
            {
                scope.note_anchor(anchor);
            }
            if !matches!(kb.terms.shape(pairs), Shape::Edge(_)) {
                pending.push(pairs);
            }
        }
        pending.extend(&kb.abox.assertions);
        scope.visit(kb, pending);
        scope
    }

    /// The scope of the axioms and further terms. Its anchors are those that the terms add.
    pub fn with(&self, kb: &Kb, terms: impl IntoIterator<Item = Term>) -> Scope {
        let (features, suspects, seen) = (self.features.clone(), self.suspects.clone(), self.seen.clone());
        let mut scope = Scope { features, anchors: Vec::new(), suspects, generated: self.generated.clone(), seen };
        scope.visit(kb, terms.into_iter().collect());
        scope
    }

    /// Whether a prover that was set up for other features can test this scope's terms, and no worse than a new one.
    pub fn is_served_by(&self, kb: &Kb, other: &Features) -> bool {
        let own = &self.features;
        let modes = |of: &Features| {
            (of.nominals, of.hub, of.deep, of.eventualities, of.is_approximate(), of.nominals && of.large_bounds)
        };
        let is_kept_in_graph = |&role: &RoleId| own.is_detachable(kb, role) || !other.is_detachable(kb, role);
        modes(own) == modes(other)
            && own.values <= other.values
            && own.compares_value_edges <= other.compares_value_edges
            && (own.counted.is_subset(&other.counted)
                || self.generated.iter().all(|&role| own.is_detachable(kb, role) && other.is_detachable(kb, role)))
            && (own.attached.is_subset(&other.attached) || self.generated.iter().all(is_kept_in_graph))
            && self.generated.iter().all(|&role| own.is_detachable(kb, role) <= other.is_detachable(kb, role))
    }

    fn visit(&mut self, kb: &Kb, mut pending: Vec<Term>) {
        while let Some(term) = pending.pop() {
            if self.seen.contains(term.code()) {
                continue;
            }
            self.seen.grow_and_insert(term.code());
            let negative = term.is_negative();
            pending.extend(kb.unfolding(term));
            match kb.terms.shape(term) {
                Shape::Top | Shape::Object | Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. } | Shape::Same => {}
                Shape::Onward(..) | Shape::Column(_) => {}
                Shape::And(parts) => pending.extend(parts.iter().map(|part| part.negated_if(negative))),
                Shape::From(inner) | Shape::To(inner) => pending.push(inner.negated_if(negative)),
                Shape::Holds(_) => self.features.values = true,
                Shape::Opaque(_) => self.suspect(term, "a role term that cannot be counted or compared"),
                Shape::Nominal(anchor) => {
                    self.note_anchor(*anchor);
                    self.features.nominals |= !negative;
                    self.features.beyond_alc |= !negative;
                    self.features.deep |= !negative && matches!(anchor, Anchor::Value(_));
                }
                Shape::Edge(role) => self.features.approximate |= negative && !kb.roles.is_simple(*role),
                Shape::Some(step, filler) | Shape::Direct(step, filler) => {
                    self.follow(kb, term, *step, false, &mut pending);
                    pending.push(filler.negated_if(negative));
                }
                Shape::AtLeast(count, step, filler) => {
                    self.follow(kb, term, *step, true, &mut pending);
                    self.features.large_bounds |= negative && *count > UBig::from(LARGE_BOUND);
                    pending.extend([*filler, !*filler]);
                }
                Shape::Reach(reach) => {
                    self.features.eventualities |= !negative;
                    self.suspects.extend((!negative).then_some((term, Self::EVENTUALITY)));
                    pending.push(kb.reach_body(term, reach));
                }
                Shape::Loop(pairs) => self.tie(kb, term, pairs.negated_if(negative), &mut pending),
                Shape::Constrain(constrain) => self.constrain(kb, term, constrain, &mut pending),
                Shape::At(anchor, inner) => {
                    self.note_anchor(*anchor);
                    pending.push(inner.negated_if(negative));
                }
                Shape::Between(from, to, inner) => {
                    [from, to].into_iter().for_each(|anchor| self.note_anchor(*anchor));
                    pending.push(inner.negated_if(negative));
                }
                Shape::Among(anchors, inner) => {
                    anchors.iter().for_each(|anchor| self.note_anchor(*anchor));
                    pending.push(*inner);
                }
            }
        }
    }

    fn note_anchor(&mut self, anchor: Anchor) {
        self.features.values |= matches!(anchor, Anchor::Value(_));
        if anchor == Anchor::Hub {
            (self.features.hub, self.features.nominals, self.features.beyond_alc) = (true, true, true);
        } else if self.anchors.last() != Some(&anchor) {
            self.anchors.push(anchor);
        }
    }

    fn attach(&mut self, role: RoleId) {
        self.features.attached.extend([role, role.inverse()]);
        self.features.beyond_alc = true;
        if role == RoleId::HUB || role == RoleId::HUB.inverse() {
            self.note_anchor(Anchor::Hub);
        }
    }

    fn suspect(&mut self, term: Term, what: &'static str) {
        self.features.approximate = true;
        self.suspects.push((term, what));
    }

    /// Notes a restriction on the step.
    fn follow(&mut self, kb: &Kb, term: Term, step: Step, counts: bool, pending: &mut Vec<Term>) {
        let universal = term.is_negative();
        self.features.values |= step.sort != Sort::Object;
        self.features.beyond_alc |= counts || step.plain.is_none() || step.sort != Sort::Object;
        let Some(roles) = kb.terms.conjoined_roles(step).filter(|roles| roles.len() == 1 || !(universal && counts))
        else {
            if universal && counts {
                self.features.counted.extend(kb.terms.guards(step.role).into_iter().flatten());
            }
            self.features.compares_value_edges |= step.sort != Sort::Object;
            pending.extend((counts || universal).then_some(!step.role));
            return self.tie(kb, if universal { step.role } else { term }, step.role, pending);
        };
        self.features.compares_value_edges |= step.sort != Sort::Object && roles.len() > 1;
        for &role in &roles {
            if role == RoleId::HUB || role == RoleId::HUB.inverse() {
                self.attach(role);
            }
            let two_way = role.is_inverse() || kb.roles.at_or_above(role).any(RoleId::is_inverse);
            self.features.beyond_alc |= two_way || !kb.roles.is_simple(role);
            self.generated.extend((!universal).then_some(role));
            if universal {
                self.features.attached.insert(role.inverse());
                self.features.counted.extend(counts.then_some(role));
            }
            if universal && !kb.roles.is_simple(role) {
                match (counts, roles.len()) {
                    (true, _) => self.suspect(term, "a number restriction on a role that is transitive or has chains"),
                    (false, 1) => {}
                    (false, _) => self.suspect(step.role, COMPOSITE_IN_TERM),
                }
            }
        }
    }

    /// Notes a condition on pairs that only an explicit graph can hold.
    fn tie(&mut self, kb: &Kb, origin: Term, pairs: Term, pending: &mut Vec<Term>) {
        pending.push(pairs);
        let (mut parts, mut seen) = (vec![pairs], FxHashSet::default());
        while let Some(part) = parts.pop() {
            match kb.terms.shape(part) {
                Shape::And(inner) if seen.insert(part.positive()) => parts.extend(inner.iter()),
                Shape::Edge(role) => {
                    self.attach(*role);
                    self.suspects.extend((!kb.roles.is_simple(*role)).then_some((origin, COMPOSITE_IN_TERM)));
                }
                _ => {}
            }
        }
    }

    fn constrain(&mut self, kb: &Kb, term: Term, constrain: &Constrain, pending: &mut Vec<Term>) {
        self.features.beyond_alc = true;
        if constrain.is_deep() {
            self.features.deep = true;
            self.suspects.push((term, Self::DEEP_PATH));
        }
        let steps = || constrain.paths.iter().flat_map(|(_, steps)| steps);
        let reaches_values = steps().any(|step| step.sort != Sort::Object);
        let tests_edges =
            constrain.test.positive() != Term::SAME && !matches!(kb.terms.shape(constrain.test), Shape::Holds(_));
        self.features.values |= reaches_values;
        self.features.compares_value_edges |=
            reaches_values && (tests_edges || steps().any(|step| step.plain.is_none()));
        self.tie(kb, term, constrain.test.negated_if(term.is_negative()), pending);
        for step in steps() {
            self.tie(kb, term, step.role, pending);
            pending.extend(term.is_negative().then_some(!step.role));
        }
    }
}

const COMPOSITE_IN_TERM: &str = "a role that is transitive or has chains, inside a path or a role term";
