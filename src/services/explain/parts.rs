//! Takes a statement apart into axioms that together say the same, each with the place of what it says.

use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, ConceptKind, Told};
use crate::syntax::node::Span;

pub fn split(statement: &[Told]) -> Vec<Told> {
    let mut parts = Vec::new();
    for Told { axiom, span } in statement {
        let mut add = |axiom, at: Span| parts.push(Told { axiom, span: if span.contains(at) { at } else { *span } });
        match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) if statement.len() > 1 => {}
            Axiom::Implies(sub, sup) | Axiom::Equivalent(sub, sup) => {
                conjuncts(sup).into_iter().for_each(|part| add(Axiom::Implies(sub.clone(), part.clone()), part.span));
                if matches!(axiom, Axiom::Equivalent(..)) {
                    add(Axiom::Implies(sup.clone(), sub.clone()), sup.span);
                }
            }
            Axiom::Assert(assertion) => {
                claims(assertion).into_iter().for_each(|(claim, at)| add(Axiom::Assert(claim), at))
            }
            Axiom::RoleDomain(_, concept) | Axiom::RoleRange(_, concept) => add(axiom.clone(), concept.span),
            Axiom::RoleInclusion(_, sup) => add(axiom.clone(), sup.span),
            _ => add(axiom.clone(), *span),
        }
    }
    parts
}

fn conjuncts(concept: &Concept) -> Vec<&Concept> {
    let (mut found, mut pending) = (Vec::new(), vec![concept]);
    while let Some(concept) = pending.pop() {
        match &**concept {
            ConceptKind::And(parts) => pending.extend(parts.iter().rev()),
            _ => found.push(concept),
        }
    }
    found
}

fn claims(assertion: &Assertion) -> Vec<(Assertion, Span)> {
    let (mut found, mut pending) = (Vec::new(), vec![assertion]);
    while let Some(assertion) = pending.pop() {
        match &**assertion {
            AssertionKind::And(parts) => pending.extend(parts.iter().rev()),
            AssertionKind::Instance(subject, concept) if matches!(**concept, ConceptKind::And(_)) => {
                found.extend(
                    conjuncts(concept)
                        .into_iter()
                        .map(|part| (AssertionKind::Instance(*subject, part.clone()).into(), part.span)),
                );
            }
            _ => found.push((assertion.clone(), assertion.span)),
        }
    }
    found
}
