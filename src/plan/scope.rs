//! Walks all that a test can meet, in the signs in which the rules can add it, and notes the constructs.
//!
//! A rule may make a literal relevant only in a sign that this walk has seen.

use dashu_int::UBig;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::constructs::Construct;
use super::features::Features;
use super::methods::Method;
use super::tuning::LARGE_BOUND;
use crate::kb::{ABox, Constrain, ExpressionKind, Kb, RoleId, RootName, Shape, Step, Summand, Term, Total};
use crate::limits::deep;
use crate::syntax::ast::Sort;

/// The features of a set of terms and of all that they lead to.
#[derive(Clone, Default)]
pub struct Scope {
    pub features: Features,
    pub roots: Vec<RootName>,
    /// The terms that make the features approximate or that follow a path, each with what it is.
    pub causes: Vec<(Term, &'static str)>,
    /// The roles along which objects may be generated.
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
        scope.note(Construct::Approximation, !kb.approximations.is_empty());
        for &role in kb.roles.functional.iter().filter(|&&role| role != RoleId::SPY) {
            scope.features.attached.insert(role.inverse());
            scope.note(Construct::Counting, true);
        }
        let mut pending: Vec<Term> = rules.consequences().collect();
        kb.roles.functional.iter().for_each(|&role| scope.spell_out(kb, role, &mut pending));
        for &(role, condition) in &kb.roles.conditions {
            scope.attach(role);
            scope.spell_out(kb, role, &mut pending);
            scope.note(Construct::ComparedValueEdges, kb.sort_of(role) != Sort::Object);
            pending.push(condition);
        }
        for &(root, term) in &rules.instances {
            scope.note_root(root);
            pending.push(term);
        }
        scope.visit(kb, pending);
        scope.add(kb, &kb.abox);
        scope
    }

    /// Takes in assertions.
    pub fn add(&mut self, kb: &Kb, abox: &ABox) {
        let mut pending = Vec::new();
        for &(root, term) in &abox.instances {
            self.note_root(root);
            pending.push(term);
        }
        for &(from, to, pairs) in &abox.links {
            for root in
                [from, to].into_iter().filter(|root| !matches!(root, RootName::Individual(name) if !name.is_fresh()))
            {
                self.note_root(root);
            }
            if pairs.is_negative() || !matches!(kb.terms.shape(pairs), Shape::Edge(_)) {
                pending.push(pairs);
            }
        }
        pending.extend(&abox.assertions);
        self.visit(kb, pending);
    }

    /// The scope of the axioms and further terms. Its roots are those that the terms add.
    pub fn with(&self, kb: &Kb, terms: impl IntoIterator<Item = Term>) -> Scope {
        let (features, causes, seen) = (self.features.clone(), self.causes.clone(), self.seen.clone());
        let mut scope = Scope { features, roots: Vec::new(), causes, generated: self.generated.clone(), seen };
        scope.visit(kb, terms.into_iter().collect());
        scope
    }

    /// Whether a prover that was set up for other features can test this scope's terms, and no worse than a new one.
    ///
    /// A prover reads its features in three ways, and each must serve. Constructs select methods and switch rules on.
    /// Attached roles say which successors stay in the graph. Counted roles say what blocking compares, which matters
    /// only if some successor stays.
    pub fn is_served_by(&self, kb: &Kb, other: &Features) -> bool {
        use Construct::*;
        let own = &self.features;
        let methods = |of: &Features| Method::CHOSEN_PER_PROVER.map(|method| of.allow(method));
        let modes = |of: &Features| {
            let has = [Nominal, UniversalRole, Path, Eventuality].map(|construct| of.has(construct));
            (has, of.is_approximate(), of.has(Nominal) && of.has(LargeBound))
        };
        let mut generated = self.generated.iter();
        methods(own) == methods(other)
            && modes(own) == modes(other)
            && own.spelt_out == other.spelt_out
            && [NegatedNominal, Values, ComparedValueEdges]
                .into_iter()
                .all(|construct| own.has(construct) <= other.has(construct))
            && generated.clone().all(|&role| own.is_cacheable(kb, role) == other.is_cacheable(kb, role))
            && (own.counted.is_subset(&other.counted) || generated.all(|&role| own.is_cacheable(kb, role)))
    }

    fn note(&mut self, construct: Construct, occurs: bool) {
        self.features.constructs.add_if(construct, occurs);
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
                Shape::Onward(..) | Shape::Kind(_) | Shape::Closed(_) | Shape::Further(_) | Shape::Along(_) => {}
                Shape::Aggregate(totals, inner) => {
                    pending.extend(totals.iter().copied().chain([inner.negated_if(negative)]))
                }
                Shape::Total(total) => self.total(kb, total, &mut pending),
                Shape::And(parts) => pending.extend(parts.iter().map(|part| part.negated_if(negative))),
                Shape::From(inner) | Shape::To(inner) => pending.push(inner.negated_if(negative)),
                Shape::Holds(_) => self.note(Construct::Values, true),
                Shape::Opaque(_) => self.approximate(term, "a role term that cannot be counted or compared"),
                Shape::Nominal(root) => {
                    self.note_root(*root);
                    let is_value = matches!(root, RootName::Value(_));
                    self.note(if negative { Construct::NegatedNominal } else { Construct::Nominal }, true);
                    self.note(Construct::NamedValue, is_value);
                    self.note(Construct::Path, is_value && !negative);
                }
                Shape::Edge(role) => {
                    if negative || role.is_derived_role() {
                        self.spell_out(kb, *role, &mut pending);
                    }
                    self.note(Construct::Approximation, negative && !kb.roles.is_simple(*role));
                    self.note(Construct::ComparedValueEdges, negative && kb.sort_of(*role) != Sort::Object);
                }
                Shape::Some(step, filler) | Shape::Direct(step, filler) => {
                    self.follow(kb, term, *step, false, &mut pending);
                    pending.push(filler.negated_if(negative));
                }
                Shape::AtLeast(count, step, filler) => {
                    self.follow(kb, term, *step, true, &mut pending);
                    self.note(Construct::LargeBound, negative && *count > UBig::from(LARGE_BOUND));
                    pending.extend([*filler, !*filler]);
                }
                Shape::Reach(reach) => {
                    self.note(Construct::Eventuality, !negative);
                    self.causes.extend((!negative).then_some((term, Self::EVENTUALITY)));
                    pending.push(kb.reach_body(term, reach));
                }
                Shape::Loop(pairs) => self.tie(kb, term, pairs.negated_if(negative), &mut pending),
                Shape::Constrain(constrain) => self.constrain(kb, term, constrain, &mut pending),
                Shape::At(root, inner) => {
                    self.note(Construct::Assertion, true);
                    self.note_root(*root);
                    pending.push(inner.negated_if(negative));
                }
                Shape::Between(from, to, inner) => {
                    self.note(Construct::Assertion, true);
                    [from, to].into_iter().for_each(|root| self.note_root(*root));
                    pending.push(inner.negated_if(negative));
                }
                Shape::Among(roots, inner) => {
                    self.note(Construct::Assertion, true);
                    roots.iter().for_each(|root| self.note_root(*root));
                    pending.push(*inner);
                }
            }
        }
    }

    fn note_root(&mut self, root: RootName) {
        self.note(Construct::Values, matches!(root, RootName::Value(_)));
        if root == RootName::SpyPoint {
            self.note(Construct::UniversalRole, true);
            self.note(Construct::Nominal, true);
        } else if self.roots.last() != Some(&root) {
            self.roots.push(root);
        }
    }

    fn attach(&mut self, role: RoleId) {
        self.features.attached.extend([role, role.inverse()]);
        self.note(Construct::RoleTerm, true);
        if role == RoleId::SPY || role == RoleId::SPY.inverse() {
            self.note_root(RootName::SpyPoint);
        }
    }

    fn approximate(&mut self, term: Term, what: &'static str) {
        self.note(Construct::Approximation, true);
        self.causes.push((term, what));
    }

    /// Notes a restriction on the step.
    fn follow(&mut self, kb: &Kb, term: Term, step: Step, counts: bool, pending: &mut Vec<Term>) {
        let universal = term.is_negative();
        self.note(Construct::Values, step.sort != Sort::Object);
        self.note(Construct::Counting, counts);
        self.note(Construct::RoleTerm, step.plain.is_none());
        if !universal {
            self.generate(kb, step);
        }
        let Some(roles) = kb.terms.conjoined_roles(step).filter(|roles| roles.len() == 1 || !(universal && counts))
        else {
            if universal && counts {
                self.features.counted.extend(kb.terms.guards(step.role).into_iter().flatten());
            }
            self.note(Construct::ComparedValueEdges, step.sort != Sort::Object);
            pending.extend((counts || universal).then_some(!step.role));
            return self.tie(kb, if universal { step.role } else { term }, step.role, pending);
        };
        self.note(Construct::ComparedValueEdges, step.sort != Sort::Object && roles.len() > 1);
        for &role in &roles {
            if role == RoleId::SPY || role == RoleId::SPY.inverse() {
                self.attach(role);
            }
            self.note(Construct::Inverse, kb.roles.at_or_above(role).any(RoleId::is_inverse));
            self.note(Construct::RoleChain, !kb.roles.is_simple(role));
            if role.is_derived_role() || universal && (counts || roles.len() > 1) {
                self.spell_out(kb, role, pending);
            }
            if universal {
                self.features.attached.insert(role.inverse());
                self.features.counted.extend(counts.then_some(role));
            }
            if universal && !kb.roles.is_simple(role) {
                match (counts, roles.len()) {
                    (true, _) => {
                        self.approximate(term, "a number restriction on a role that is transitive or has chains")
                    }
                    (false, 1) => {}
                    (false, _) => self.approximate(step.role, COMPOSITE_IN_TERM),
                }
            }
        }
    }

    /// Notes what the rules for a sum or a count can add: bounds and demands on its step, and predicates along it.
    fn total(&mut self, kb: &Kb, total: &Total, pending: &mut Vec<Term>) {
        let (terms, over) = (&kb.terms, *total.over);
        [Construct::Aggregate, Construct::Path, Construct::LargeBound].into_iter().for_each(|own| self.note(own, true));
        let (filler, definition) = match total.of {
            Summand::One(filler) => (filler, Term::TOP),
            Summand::Value { exists, definition, .. } => (exists, definition),
        };
        let counted = terms.at_least(UBig::from(2_u8), over, Term::TOP);
        let signed = [counted, terms.some(over, filler), terms.some(total.attribute, Term::TOP), filler];
        pending.extend(signed.into_iter().flat_map(|term| [term, !term]).chain([definition]));
        self.tie(kb, over.role, over.role, pending);
    }

    /// Notes that a role needs an edge for each of its pairs, if paths can imply it.
    fn spell_out(&mut self, kb: &Kb, role: RoleId, pending: &mut Vec<Term>) {
        let role = role.inverse_if(role.is_inverse());
        let meaning = kb.terms.meaning_of(role);
        if meaning.is_none() && kb.roles.is_simple(role) || !self.features.spelt_out.insert(role) {
            return;
        }
        self.attach(role);
        for &link in kb.roles.chains_into(role).flat_map(|chain| &chain.links) {
            self.attach(link);
            deep(|| self.spell_out(kb, link, pending));
        }
        let Some((expression, pairs)) = meaning else { return };
        let edge = kb.terms.edge(role, Sort::Object).role;
        self.approximate(edge, "a composition or a closure of roles that is counted or compared");
        pending.push(pairs);
        let mut expressions = vec![expression];
        while let Some(expression) = expressions.pop() {
            match &**expression {
                ExpressionKind::Step(step) => {
                    self.tie(kb, edge, step.role, pending);
                    pending.push(!step.role);
                }
                ExpressionKind::Test(test) => pending.extend([test.object, !test.object, test.value, !test.value]),
                ExpressionKind::Sequence(parts) | ExpressionKind::Choice(parts) => expressions.extend(parts),
                ExpressionKind::Repeat(inner) => expressions.push(inner),
                ExpressionKind::Filtered(..) => {}
            }
        }
    }

    /// Notes that the step may lead to a new object.
    fn generate(&mut self, kb: &Kb, step: Step) {
        if step.sort != Sort::Value {
            let roles = kb.terms.conjoined_roles(step).or_else(|| kb.terms.guards(step.role));
            self.generated.extend(roles.into_iter().flatten());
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
                    self.causes.extend((!kb.roles.is_simple(*role)).then_some((origin, COMPOSITE_IN_TERM)));
                }
                _ => {}
            }
        }
    }

    fn constrain(&mut self, kb: &Kb, term: Term, constrain: &Constrain, pending: &mut Vec<Term>) {
        self.note(if constrain.is_deep() { Construct::Path } else { Construct::OwnConstraint }, true);
        if constrain.is_deep() {
            self.causes.push((term, Self::DEEP_PATH));
        }
        let steps = || constrain.paths.iter().flat_map(|(_, steps)| steps);
        let reaches_values = steps().any(|step| step.sort != Sort::Object);
        let tests_edges =
            constrain.test.positive() != Term::SAME && !matches!(kb.terms.shape(constrain.test), Shape::Holds(_));
        self.note(Construct::Values, reaches_values);
        let has_role_terms = steps().any(|step| step.plain.is_none());
        self.note(Construct::ComparedValueEdges, reaches_values && (tests_edges || has_role_terms));
        self.tie(kb, term, constrain.test.negated_if(term.is_negative()), pending);
        for step in steps() {
            self.tie(kb, term, step.role, pending);
            match term.is_negative() {
                true => pending.push(!step.role),
                false => self.generate(kb, *step),
            }
        }
    }
}

const COMPOSITE_IN_TERM: &str = "a role that is transitive or has chains, inside a path or a role term";
