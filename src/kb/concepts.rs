//! Concepts to terms.

use std::sync::Arc;

use dashu_int::UBig;

use super::condition::Condition;
use super::paths::Argument;
use super::role_expression::{ExpressionKind, Sorted};
use super::role_id::RoleId;
use super::shape::Shape;
use super::term::{RootName, Term};
use super::translator::Translation;
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind, Role, Sort};
use crate::syntax::names::ConceptName;
use crate::syntax::predicate::Predicate;

impl Translation<'_> {
    /// The objects in the concept.
    pub fn objects(&mut self, concept: &Concept) -> Term {
        if let ConceptKind::Name(name) = **concept {
            return self.name(name);
        }
        deep(|| match self.try_objects(concept) {
            Some(term) => term,
            None => {
                let opaque = self.terms.intern(Shape::Opaque(concept.clone()));
                self.written_at(opaque, concept.span)
            }
        })
    }

    /// The values in the concept.
    pub fn values(&mut self, concept: &Concept) -> Term {
        let terms = self.terms;
        match &**concept {
            ConceptKind::Top => Term::TOP,
            ConceptKind::Range(predicate) => self.holds(predicate),
            ConceptKind::OtherValues(inner) => !deep(|| self.values(inner)),
            ConceptKind::And(parts) => deep(|| terms.and(parts.iter().map(|part| self.values(part)))),
            ConceptKind::Or(parts) => deep(|| terms.or(parts.iter().map(|part| self.values(part)))),
            _ => Term::BOTTOM,
        }
    }

    pub(super) fn sorted(&mut self, concept: &Concept) -> Sorted {
        Sorted { object: self.objects(concept), value: self.values(concept) }
    }

    /// A name stands for its definition, if it has one that unfolds.
    pub fn name(&mut self, name: ConceptName) -> Term {
        let index = name.0 as usize;
        if let Some(&Some(meaning)) = self.state.meanings.get(index) {
            return meaning;
        }
        let meaning = match self.state.definitions.concepts.get(&name).cloned() {
            Some(body) => deep(|| self.objects(&body)),
            None => self.terms.intern(Shape::Name(name)),
        };
        if self.state.meanings.len() <= index {
            self.state.meanings.resize(index + 1, None);
        }
        self.state.meanings[index] = Some(meaning);
        meaning
    }

    pub(super) fn holds(&self, predicate: &Arc<Predicate>) -> Term {
        let condition = Condition::Holds(predicate.clone(), (0..predicate.arity as u32).collect());
        self.terms.intern(Shape::Holds(Arc::new(condition)))
    }

    /// None if the tableau has no way to say it.
    fn try_objects(&mut self, concept: &Concept) -> Option<Term> {
        let terms = self.terms;
        let term = match &**concept {
            ConceptKind::Top => return Some(Term::TOP),
            ConceptKind::Bottom | ConceptKind::Range(_) | ConceptKind::OtherValues(_) => return Some(Term::BOTTOM),
            ConceptKind::Name(name) => return Some(self.name(*name)),
            ConceptKind::Test(text) => return Some(terms.intern(Shape::Test(text.clone()))),
            ConceptKind::Not(inner) => return Some(!self.objects(inner)),
            ConceptKind::And(_) => return Some(self.conjunction(concept, false)),
            ConceptKind::Or(_) => return Some(!self.conjunction(concept, true)),
            ConceptKind::OneOf(names) => {
                return Some(
                    terms.or(names.iter().map(|&name| terms.intern(Shape::Nominal(RootName::Individual(name))))),
                );
            }
            ConceptKind::Some(role, filler) => return self.restriction(role, filler, false),
            ConceptKind::All(role, filler) => return Some(!self.restriction(role, filler, true)?),
            ConceptKind::AtLeast(count, role, filler) => self.at_least(count.clone(), role, filler)?,
            ConceptKind::AtMost(count, role, filler) => !self.at_least(count + UBig::ONE, role, filler)?,
            ConceptKind::Constrain(paths, predicate) => {
                self.constrain(&arguments(paths), self.holds(predicate), concept.span)?
            }
            ConceptKind::Aggregate(quantities, predicate) => self.aggregate(quantities, predicate, concept.span)?,
            ConceptKind::ConstrainAll(paths, predicate) => {
                !self.constrain(&arguments(paths), !self.holds(predicate), concept.span)?
            }
            ConceptKind::Paths(relation, left, right) => self.compare_paths(*relation, left, right, concept.span)?,
        };
        Some(self.written_at(term, concept.span))
    }

    /// The concept or its negation as one flat conjunction.
    fn conjunction(&mut self, concept: &Concept, negate: bool) -> Term {
        let mut parts = smallvec::SmallVec::<[Term; 8]>::new();
        let mut pending: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(concept, negate)];
        while let Some((concept, negate)) = pending.pop() {
            match (&**concept, negate) {
                (ConceptKind::Not(inner), _) => pending.push((inner, !negate)),
                (ConceptKind::And(inner), false) | (ConceptKind::Or(inner), true) => {
                    pending.extend(inner.iter().rev().map(|part| (part, negate)));
                }
                _ => parts.push(self.objects(concept).negated_if(negate)),
            }
        }
        self.terms.and(parts)
    }

    fn restriction(&mut self, role: &Role, filler: &Concept, negate_filler: bool) -> Option<Term> {
        let filler = self.sorted(filler).negated_if(negate_filler);
        self.some(role, filler)
    }

    pub(super) fn some(&mut self, role: &Role, filler: Sorted) -> Option<Term> {
        if let Some(step) = self.plain_step(role) {
            return Some(self.terms.some(step, filler.at(step.sort, self.terms)));
        }
        let expression = self.expression(role, false)?;
        Some(self.follow(&expression, filler, role.span).object)
    }

    pub(super) fn at_least(&mut self, count: UBig, role: &Role, filler: &Concept) -> Option<Term> {
        let terms = self.terms;
        if count.is_zero() {
            return Some(Term::TOP);
        }
        // Both halves of `exactly` have the same filler.
        let mut filler = match self.state.last_counted.take().filter(|(last, _)| last.address() == filler.address()) {
            Some((_, known)) => known,
            None => {
                let sorted = self.sorted(filler);
                self.state.last_counted = Some((filler.clone(), sorted));
                sorted
            }
        };
        if count.is_one() {
            return self.some(role, filler);
        }
        let expression = self.expression(role, false)?;
        let mut steps = expression.flattened();
        while let Some(ExpressionKind::Test(test)) = steps.last() {
            filler = filler.and(*test, terms);
            steps.pop();
        }
        let mut before = Vec::new();
        while let Some(ExpressionKind::Test(test)) = steps.get(before.len()) {
            before.push(test.object);
        }
        let counted = match steps[before.len()..] {
            [] => Term::BOTTOM,
            [&ExpressionKind::Step(step)] => terms.at_least(count, step, filler.at(step.sort, terms)),
            [&ExpressionKind::Step(up), &ExpressionKind::Step(down)] if up.plain == Some(RoleId::SPY) => {
                terms.some(up, terms.at_least(count, down, filler.object))
            }
            _ => {
                let step = self.any_step(role)?;
                terms.at_least(count, step, filler.at(step.sort, terms))
            }
        };
        before.push(self.written_at(counted, role.span));
        Some(terms.and(before))
    }

    /// Holds of the spy point if the concept has at least `count` instances.
    pub(super) fn has_instances(&mut self, count: UBig, concept: &Concept) -> Term {
        let members = self.objects(concept);
        self.terms.at_least(count, self.terms.edge(RoleId::SPY.inverse(), Sort::Object), members)
    }
}

fn arguments(paths: &[Role]) -> Vec<Argument<'_>> {
    paths.iter().map(Argument::Path).collect()
}
