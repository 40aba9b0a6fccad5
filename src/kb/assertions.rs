//! Assertions to terms.

use std::sync::Arc;

use super::ABox;
use super::role_expression::Sorted;
use super::shape::Shape;
use super::term::{RootName, Term};
use super::translator::Translation;
use crate::limits::deep;
use crate::syntax::ast::{Assertion, AssertionKind, ConceptKind, Filler, Role, Sort};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Node;
use crate::syntax::predicate::Predicate;

impl Translation<'_> {
    /// A term that holds just if the assertion does. It must not be negated: translate the negation instead.
    pub fn assertion(&mut self, assertion: &Assertion, negate: bool) -> Term {
        let terms = self.terms;
        let at =
            |subject: IndividualName, term| terms.wrap(term, |term| Shape::At(RootName::Individual(subject), term));
        deep(|| match &**assertion {
            AssertionKind::Not(inner) => self.assertion(inner, !negate),
            AssertionKind::And(parts) | AssertionKind::Or(parts) => {
                let parts: Vec<Term> = parts.iter().map(|part| self.assertion(part, negate)).collect();
                if matches!(**assertion, AssertionKind::And(_)) != negate { terms.and(parts) } else { terms.or(parts) }
            }
            AssertionKind::Instance(subject, concept) => at(*subject, self.objects(concept).negated_if(negate)),
            AssertionKind::Same(one, other) => {
                let same = Shape::Between(RootName::Individual(*one), RootName::Individual(*other), Term::SAME);
                terms.intern(same).negated_if(negate)
            }
            AssertionKind::Related(subject, Filler::Value(value), role) => {
                let only = ConceptKind::Range(Arc::new(Predicate::one_of([value.clone()])));
                let concept = Node::new(ConceptKind::Some(role.clone(), only.into()), assertion.span);
                at(*subject, self.objects(&concept).negated_if(negate))
            }
            AssertionKind::Related(subject, Filler::Individual(filler), role) => {
                match self.link(role, Sort::Object).filter(|_| !negate) {
                    Some(pairs) => terms.wrap(pairs, |pairs| {
                        Shape::Between(RootName::Individual(*subject), RootName::Individual(*filler), pairs)
                    }),
                    None => {
                        let only = ConceptKind::OneOf(vec![*filler]);
                        let concept = Node::new(ConceptKind::Some(role.clone(), only.into()), assertion.span);
                        at(*subject, self.objects(&concept).negated_if(negate))
                    }
                }
            }
            AssertionKind::Constrained(subject, name, role) => match self.link(role, Sort::Value).filter(|_| !negate) {
                Some(pairs) => terms
                    .wrap(pairs, |pairs| Shape::Between(RootName::Individual(*subject), RootName::Value(*name), pairs)),
                None => {
                    let only = Sorted::values(terms.intern(Shape::Nominal(RootName::Value(*name))));
                    let unknown =
                        || terms.intern(Shape::Opaque(ConceptKind::Test(format!("{assertion:?}").into()).into()));
                    at(*subject, self.some(role, only).unwrap_or_else(unknown).negated_if(negate))
                }
            },
            AssertionKind::Holds(predicate, names) => {
                let roots = names.iter().map(|&name| RootName::Value(name)).collect();
                terms.intern(Shape::Among(roots, self.holds(predicate))).negated_if(negate)
            }
        })
    }

    /// The condition on pairs that asserts the role, if it needs nothing between them.
    fn link(&mut self, role: &Role, sort: Sort) -> Option<Term> {
        self.single_step(role, false).filter(|step| step.sort == sort || step.sort == Sort::Both)?;
        self.reached(role, false, sort)
    }

    /// Adds an assertion to the ABox, without making terms for what needs none.
    pub fn assert(&mut self, assertion: &Assertion, abox: &mut ABox) {
        if let AssertionKind::Related(subject, Filler::Individual(filler), role) = &**assertion
            && let Some(step) = self.plain_step(role).filter(|step| step.sort != Sort::Value)
        {
            return abox.links.push((RootName::Individual(*subject), RootName::Individual(*filler), step.role));
        }
        match &**assertion {
            AssertionKind::And(parts) => parts.iter().for_each(|part| deep(|| self.assert(part, abox))),
            AssertionKind::Instance(subject, concept) => {
                let term = self.objects(concept);
                self.assert_instance(RootName::Individual(*subject), term, abox);
            }
            _ => {
                let term = self.assertion(assertion, false);
                match *self.terms.shape(term) {
                    Shape::At(subject, inner) => abox.instances.push((subject, inner.negated_if(term.is_negative()))),
                    _ => abox.assertions.push(term),
                }
            }
        }
    }

    /// Turns the fillers that a concept names into links, so that they do not count as a use of nominals.
    fn assert_instance(&self, subject: RootName, term: Term, abox: &mut ABox) {
        let link = |part: Term| match *self.terms.shape(part) {
            Shape::Some(step, filler) if !part.is_negative() && !filler.is_negative() => match self.terms.shape(filler)
            {
                Shape::Nominal(root) => Some((subject, *root, step.role)),
                _ => None,
            },
            _ => None,
        };
        let parts = self.terms.conjuncts(term);
        if parts.iter().all(|&part| link(part).is_none()) {
            return abox.instances.push((subject, term));
        }
        for part in parts {
            match link(part) {
                Some(link) => abox.links.push(link),
                None => abox.instances.push((subject, part)),
            }
        }
    }
}
