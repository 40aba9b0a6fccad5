//! Tells the unsatisfiable concepts that are at fault from those that merely inherit the fault.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Consequence, Diligence, Justification, justify};
use crate::services::script::Script;
use crate::syntax::ast::{Axiom, Concept, ConceptKind, Question};
use crate::syntax::names::ConceptName;

pub struct RootCause {
    pub concept: ConceptName,
    pub justifications: Vec<Justification>,
    /// The concepts that are unsatisfiable because this one is.
    pub heirs: Vec<ConceptName>,
}

pub fn root_causes(script: &Script, unsatisfiable: &[ConceptName], diligence: Diligence) -> Vec<RootCause> {
    let mut heirs = told_heirs(script, unsatisfiable);
    let mut causes = Vec::new();
    let mut names = unsatisfiable.to_vec();
    // Those that need no other come first. What then remains lies on or behind a cycle.
    names.sort_by_key(|name| (heirs.values().flatten().any(|heir| heir == name), *name));
    let mut placed = FxHashSet::default();
    for concept in names {
        if !placed.insert(concept) {
            continue;
        }
        let (mut family, mut next) = (vec![concept], 0);
        while let Some(member) = family.get(next).copied() {
            family.extend(heirs.remove(&member).into_iter().flatten().filter(|&heir| placed.insert(heir)));
            next += 1;
        }
        let consequence = Consequence(Question::Satisfiable(ConceptKind::Name(concept).into()), false);
        causes.push(RootCause {
            concept,
            justifications: justify(script, &consequence, diligence),
            heirs: family.split_off(1),
        });
    }
    causes.sort_by_key(|cause| (cause.justifications[0].statements.len(), cause.concept));
    let mut roots: Vec<RootCause> = Vec::new();
    for cause in causes {
        let spans =
            |cause: &RootCause| cause.justifications[0].statements.iter().map(|(span, _)| *span).collect::<Vec<_>>();
        let own = spans(&cause);
        match roots
            .iter_mut()
            .find(|root| spans(root).len() < own.len() && spans(root).iter().all(|span| own.contains(span)))
        {
            Some(root) => root.heirs.extend(cause.heirs.into_iter().chain([cause.concept])),
            None => roots.push(cause),
        }
    }
    roots
}

/// For each of the concepts, those among them that are told to be one or to have one as a filler.
fn told_heirs(script: &Script, unsatisfiable: &[ConceptName]) -> FxHashMap<ConceptName, Vec<ConceptName>> {
    let mut heirs: FxHashMap<ConceptName, Vec<ConceptName>> =
        unsatisfiable.iter().map(|&name| (name, Vec::new())).collect();
    for told in &script.axioms {
        let (Axiom::Implies(sub, sup) | Axiom::Equivalent(sub, sup)) = &told.axiom else { continue };
        let ConceptKind::Name(heir) = **sub else { continue };
        let mut pending: Vec<&Concept> = heirs.contains_key(&heir).then_some(sup).into_iter().collect();
        while let Some(required) = pending.pop() {
            match &**required {
                ConceptKind::Name(name) if *name != heir => {
                    heirs.get_mut(name).into_iter().for_each(|heirs| heirs.push(heir))
                }
                ConceptKind::And(parts) => pending.extend(parts),
                ConceptKind::Some(_, filler) => pending.push(filler),
                ConceptKind::AtLeast(count, _, filler) if !count.is_zero() => pending.push(filler),
                _ => {}
            }
        }
    }
    heirs
}
