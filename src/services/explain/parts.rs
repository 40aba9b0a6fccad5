//! Takes a statement apart into axioms that together say the same, each with the place of what it says.

use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, ConceptKind, Told};
use crate::syntax::node::Span;

pub fn split(statement: &[Told]) -> Vec<Told> {
    let mut parts = Vec::new();
    for Told { axiom, span } in statement {
        let mut add = |axiom, at: Span| parts.push(Told { axiom, span: within(*span, at) });
        match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) if statement.len() > 1 => {}
            Axiom::Implies(sub, sup) | Axiom::Equivalent(sub, sup) => {
                conjuncts(sup, *span)
                    .into_iter()
                    .for_each(|(part, at)| add(Axiom::Implies(sub.clone(), part.clone()), at));
                if matches!(axiom, Axiom::Equivalent(..)) {
                    add(Axiom::Implies(sup.clone(), sub.clone()), sup.span);
                }
            }
            Axiom::Assert(assertion) => {
                claims(assertion, *span).into_iter().for_each(|(claim, at)| add(Axiom::Assert(claim), at))
            }
            Axiom::RoleDomain(_, concept) | Axiom::RoleRange(_, concept) => add(axiom.clone(), concept.span),
            // Where an option such as `:symmetric` implies the inclusion, its right side is just the name of the role.
            Axiom::RoleInclusion(sub, sup) if span.contains(sub.span) && sub.span < sup.span => {
                add(axiom.clone(), sup.span)
            }
            _ => add(axiom.clone(), *span),
        }
    }
    parts
}

/// The place of a part, or of the nearest form around it if it was not written there itself.
fn within(outer: Span, own: Span) -> Span {
    if outer.contains(own) { own } else { outer }
}

fn conjuncts(concept: &Concept, outer: Span) -> Vec<(&Concept, Span)> {
    let (mut found, mut pending) = (Vec::new(), vec![(concept, outer)]);
    while let Some((concept, outer)) = pending.pop() {
        let at = within(outer, concept.span);
        match &**concept {
            ConceptKind::And(parts) => pending.extend(parts.iter().rev().map(|part| (part, at))),
            _ => found.push((concept, at)),
        }
    }
    found
}

fn claims(assertion: &Assertion, outer: Span) -> Vec<(Assertion, Span)> {
    let (mut found, mut pending) = (Vec::new(), vec![(assertion, outer)]);
    while let Some((assertion, outer)) = pending.pop() {
        let at = within(outer, assertion.span);
        match &**assertion {
            AssertionKind::And(parts) => pending.extend(parts.iter().rev().map(|part| (part, at))),
            AssertionKind::Instance(subject, concept) if matches!(**concept, ConceptKind::And(_)) => {
                let claim = |(part, at): (&Concept, Span)| (AssertionKind::Instance(*subject, part.clone()).into(), at);
                found.extend(conjuncts(concept, at).into_iter().map(claim));
            }
            _ => found.push((assertion.clone(), at)),
        }
    }
    found
}
