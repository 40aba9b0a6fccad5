//! Role axioms to inclusions, chains and conditions on named roles.

use dashu_int::UBig;

use super::Cause;
use super::axioms::Builder;
use super::role_id::RoleId;
use super::roles::{Chain, Restricted, RoleBox};
use super::shape::Shape;
use super::term::Term;
use super::terms::Terms;
use super::way::{Sorted, Way, WayKind};
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind, Role, RoleKind, Sort};
use crate::syntax::node::{Node, Span};

impl Builder<'_> {
    /// Each side stands alone here, so neither passes a value that it does not reach.
    pub(super) fn equate_roles(&mut self, left: &Role, right: &Role, span: Span) {
        for (sub, sup) in [(left, right), (right, left)] {
            self.include_role(sub, sup, span);
            let sort = self.translation.role_sort(sub, false);
            if sort != Sort::Object && sup.is_filter() {
                match self.translation.reached(sup, false, sort) {
                    Some(pairs) => self.require(sub, &self.translation.terms.conjuncts(pairs), span),
                    None => self.approximate(span, "an inclusion in a transitive closure"),
                }
            }
        }
    }

    pub(super) fn include_role(&mut self, sub: &Role, sup: &Role, span: Span) {
        let terms = self.translation.terms;
        let sort = self.translation.role_sort(sub, false);
        let mut conditions = Vec::new();
        for part in self.translation.role_conjuncts(std::slice::from_ref(sup)) {
            match &*part {
                RoleKind::Domain(concept) => self.restrict_domain(sub, concept, span),
                RoleKind::Range(concept) => self.restrict_range(sub, concept, span),
                _ => match self.translation.pairs(&part, false, sort) {
                    Some(pairs) => conditions.extend(terms.conjuncts(pairs)),
                    None => self.approximate(span, "an inclusion in a transitive closure"),
                },
            }
        }
        self.require(sub, &conditions, span);
    }

    /// Makes the terms hold of every pair of the role.
    fn require(&mut self, sub: &Role, conditions: &[Term], span: Span) {
        let terms = self.translation.terms;
        if conditions.is_empty() {
            return;
        }
        let Some(way) = self.translation.way(sub, false) else {
            return self.approximate(span, "an inclusion of a role term that cannot be followed");
        };
        for &condition in conditions {
            match *terms.shape(condition) {
                Shape::Edge(role) if !condition.is_negative() => self.include_way(&way, role, span),
                Shape::From(inner) | Shape::To(inner) => {
                    let required = inner.negated_if(condition.is_negative());
                    let (ends, starts) = match terms.shape(condition) {
                        Shape::From(_) => (Sorted::EVERYTHING, required),
                        _ => (Sorted { object: !required, value: !required }, Term::BOTTOM),
                    };
                    let sub = self.translation.follow(&way, ends, span).object;
                    self.include(sub, starts, span);
                }
                _ => {
                    let role = self.role_above(&way, span);
                    self.roles.conditions.push((role, condition, span));
                }
            }
        }
    }

    /// Makes every path along the way imply the role.
    fn include_way(&mut self, way: &WayKind, role: RoleId, span: Span) {
        let terms = self.translation.terms;
        let edge = terms.intern(Shape::Edge(role));
        let parts = moving_parts(way);
        match parts[..] {
            [] => self.include(Term::TOP, terms.wrap(edge, Shape::Loop), span),
            [WayKind::Test(test)] => self.include(test.object, terms.wrap(edge, Shape::Loop), span),
            [WayKind::Choice(ways)] => ways.iter().for_each(|way| deep(|| self.include_way(way, role, span))),
            [WayKind::Filtered(..)] => self.approximate(span, "an inclusion of a role term that no named role links"),
            [WayKind::Repeat(inner)] => {
                let closure = self.helper_role();
                deep(|| self.include_way(inner, closure, span));
                self.roles.chains.push(Chain { links: vec![closure, closure], role: closure, span });
                self.roles.inclusions.push((closure, role));
            }
            _ => match (self.as_one_step(&parts), parts.iter().find_map(|part| named_step(part))) {
                (Some(pairs), Some(step)) if parts.len() > 1 => {
                    self.restricted.push(Restricted { way: way.clone(), step, pairs, role, span })
                }
                (Some(pairs), _) => self.include_pairs(pairs, role, span),
                (None, _) => self.include_chain(parts, role, span),
            },
        }
    }

    fn include_chain(&mut self, parts: Vec<&WayKind>, role: RoleId, span: Span) {
        let terms = self.translation.terms;
        // A test in a chain becomes a loop, which no value has. So the last move takes its tests in.
        let moves = parts.iter().rposition(|part| !matches!(part, WayKind::Test(_))).unwrap_or(0);
        let last = match parts[moves + 1..] {
            [_, ..] if parts[moves].may_reach_values() => {
                Some(ending_in(parts[moves], passing(&parts[moves + 1..], terms), terms))
            }
            _ => None,
        };
        let parts = match &last {
            Some(last) if moves == 0 => return deep(|| self.include_way(last, role, span)),
            Some(last) => parts[..moves].iter().copied().chain([last]).collect(),
            None => parts,
        };
        let links = parts.iter().map(|part| deep(|| self.role_above(part, span))).collect();
        self.roles.chains.push(Chain { links, role, span });
    }

    /// A condition on pairs sees single edges only. So a step that chains can imply forms a chain with its tests,
    /// where that is regular. This can make further roles composite.
    pub(super) fn finish_restricted(&mut self) {
        while !self.restricted.is_empty() && !self.roles.chains.is_empty() {
            let roles = RoleBox::new(self.roles.clone(), Default::default(), &mut Vec::new());
            let needs_chain = |own: &Restricted| !roles.is_simple(own.step) && !roles.is_built_from(own.step, own.role);
            let Some(position) = self.restricted.iter().position(needs_chain) else { break };
            let Restricted { way, role, span, .. } = self.restricted.remove(position);
            self.include_chain(moving_parts(&way), role, span);
        }
        for Restricted { pairs, role, span, .. } in std::mem::take(&mut self.restricted) {
            self.include_pairs(pairs, role, span);
        }
    }

    /// The condition on pairs of one step between tests.
    fn as_one_step(&self, parts: &[&WayKind]) -> Option<Term> {
        let terms = self.translation.terms;
        let (mut conditions, mut sort) = (Vec::new(), None);
        for part in parts {
            conditions.push(match (part, sort) {
                (WayKind::Test(test), None) => terms.wrap(test.object, Shape::From),
                (WayKind::Test(test), Some(sort)) => terms.wrap(test.at(sort, terms), Shape::To),
                (WayKind::Step(step), None) => {
                    sort = Some(step.sort);
                    step.role
                }
                _ => return None,
            });
        }
        sort.map(|_| terms.and(conditions))
    }

    fn include_pairs(&mut self, pairs: Term, role: RoleId, span: Span) {
        let terms = self.translation.terms;
        if let Some(sub) = terms.step(pairs, Sort::Object).plain {
            return self.roles.inclusions.push((sub, role));
        }
        let implication = terms.or([!pairs, terms.intern(Shape::Edge(role))]);
        self.translation.written_at(implication, span);
        self.roles.conditions.extend(terms.guards(pairs).into_iter().flatten().map(|guard| (guard, implication, span)));
    }

    /// The role that the way is, or else a new one that includes it.
    fn role_above(&mut self, way: &WayKind, span: Span) -> RoleId {
        if let [WayKind::Step(step)] = moving_parts(way)[..]
            && let Some(role) = step.plain
        {
            return role;
        }
        let helper = self.helper_role();
        self.include_way(way, helper, span);
        helper
    }

    fn helper_role(&mut self) -> RoleId {
        self.helper_roles += 1;
        RoleId::helper(self.helper_roles)
    }

    pub(super) fn make_functional(&mut self, role: &Role, span: Span) {
        let way = self.translation.way(role, false);
        if let Some([WayKind::Step(step)]) = way.as_deref().map(moving_parts).as_deref()
            && let Some(role) = step.plain
        {
            return self.roles.functional.push((role, span));
        }
        let single = Node::new(ConceptKind::AtMost(UBig::ONE, role.clone(), ConceptKind::Top.into()), span);
        let single = self.translation.objects(&single);
        self.include(Term::TOP, single, span);
    }

    pub(super) fn restrict_domain(&mut self, role: &Role, concept: &Concept, span: Span) {
        let sub = self.translation.objects(&Node::new(ConceptKind::Some(role.clone(), ConceptKind::Top.into()), span));
        let sup = self.translation.objects(concept);
        self.include(sub, sup, span);
    }

    pub(super) fn restrict_range(&mut self, role: &Role, concept: &Concept, span: Span) {
        let sup = self.translation.objects(&Node::new(ConceptKind::All(role.clone(), concept.clone()), span));
        self.include(Term::TOP, sup, span);
    }

    fn approximate(&mut self, span: Span, what: &'static str) {
        self.approximations.push(Cause { span, what });
    }
}

fn named_step(way: &WayKind) -> Option<RoleId> {
    if let WayKind::Step(step) = way { step.plain } else { None }
}

/// The parts of a sequence, without the tests that nothing can fail where they stand.
fn moving_parts(way: &WayKind) -> Vec<&WayKind> {
    let mut at_object = true;
    let mut parts = way.flattened();
    parts.retain(|part| match part {
        WayKind::Test(test) => test.object != Term::TOP || !(at_object || test.value == Term::TOP),
        _ => {
            at_object = matches!(part, WayKind::Step(step) if step.sort == Sort::Object);
            true
        }
    });
    parts
}

/// What passes all the tests among the parts.
fn passing(parts: &[&WayKind], terms: &Terms) -> Sorted {
    let tests = parts.iter().filter_map(|part| if let WayKind::Test(test) = part { Some(*test) } else { None });
    tests.fold(Sorted::EVERYTHING, |all, test| all.and(test, terms))
}

/// The way followed by the test, which stands within each of its last steps.
fn ending_in(way: &WayKind, test: Sorted, terms: &Terms) -> WayKind {
    deep(|| match way {
        WayKind::Test(own) => WayKind::Test(own.and(test, terms)),
        WayKind::Step(step) => WayKind::Step(terms.step(terms.leading_to(*step, test.at(step.sort, terms)), step.sort)),
        WayKind::Filtered(steps, pairs) => {
            let end = test.at(steps.last().map_or(Sort::Object, |last| last.sort), terms);
            WayKind::Filtered(steps.clone(), terms.and([*pairs, terms.wrap(end, Shape::To)]))
        }
        WayKind::Choice(ways) => WayKind::Choice(ways.iter().map(|way| ending_in(way, test, terms).into()).collect()),
        WayKind::Sequence(ways) => match ways.split_last() {
            None => WayKind::Test(test),
            Some((last, before)) => {
                WayKind::Sequence(before.iter().cloned().chain([ending_in(last, test, terms).into()]).collect())
            }
        },
        WayKind::Repeat(inner) => {
            let last = Way::from(ending_in(inner, test, terms));
            let later = WayKind::Sequence(vec![WayKind::Repeat(inner.clone()).into(), last.clone()]);
            WayKind::Choice(vec![last, later.into()])
        }
    })
}
