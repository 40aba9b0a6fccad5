//! Adds to a model what a tableau leaves implicit: the links that role axioms imply, and the defined concepts.
//! Nothing relies on this being right, since the checker runs afterwards.

use std::collections::BTreeMap;

use super::evaluation::Evaluation;
use super::interpretation::Orbit;
use super::{Arithmetic, Model};
use crate::limits::deep;
use crate::syntax::ast::{Axiom, Concept, Role, RoleKind, Told};
use crate::syntax::names::{ConceptName, RoleName};
use crate::syntax::walk::Piece;

type Link = (usize, RoleName, Orbit);

pub fn complete(
    model: &mut Model,
    axioms: &[Told],
    definitions: BTreeMap<ConceptName, Concept>,
    arithmetic: Arithmetic,
) {
    let Some(mut evaluation) = Evaluation::new(model, arithmetic) else { return };
    evaluation.definitions = definitions;
    let inclusions: Vec<(Role, Role)> = axioms.iter().flat_map(|told| inclusions(&told.axiom)).collect();
    // A left side that denies something is read only once all that is plainly implied is there.
    let is_plain = |(sub, _): &&(Role, Role)| is_monotone(sub, model);
    let mut implied = close(&mut evaluation, &inclusions.iter().filter(is_plain).cloned().collect::<Vec<_>>());
    implied.extend(close(&mut evaluation, &inclusions));
    let holding = |at| {
        evaluation.definitions.iter().filter(|(_, body)| evaluation.holds(body, at)).map(|(&name, _)| name).collect()
    };
    let defined: Vec<Vec<ConceptName>> = (0..model.elements.len()).map(holding).collect();
    for (element, defined) in model.elements.iter_mut().zip(defined) {
        element.concepts.extend(defined);
        element.concepts.sort_unstable();
    }
    implied.into_iter().for_each(|(from, role, to)| model.elements[from].implied_links.push((role, to)));
}

fn inclusions(axiom: &Axiom) -> Vec<(Role, Role)> {
    match axiom {
        Axiom::RoleInclusion(sub, sup) => vec![(sub.clone(), sup.clone())],
        Axiom::RoleEquivalence(left, right) => vec![(left.clone(), right.clone()), (right.clone(), left.clone())],
        Axiom::Transitive(role) => vec![(RoleKind::Closure(role.clone()).into(), role.clone())],
        Axiom::Reflexive(role) => vec![(RoleKind::Identity.into(), role.clone())],
        _ => Vec::new(),
    }
}

fn is_monotone(role: &Role, model: &Model) -> bool {
    !Piece::Role(role).any(|piece| match piece {
        Piece::Concept(_) => true,
        Piece::Role(part) => match &**part {
            RoleKind::Name(name) => {
                model.defined_roles.get(name).is_some_and(|body| !deep(|| is_monotone(body, model)))
            }
            other => matches!(other, RoleKind::Not(_)),
        },
        _ => false,
    })
}

/// The named roles that every pair of the role is in, each with whether it is reversed there.
fn named_supers(role: &Role, invert: bool, model: &Model, found: &mut Vec<(RoleName, bool)>) {
    deep(|| match &**role {
        RoleKind::Name(name) => match model.defined_roles.get(name) {
            Some(body) => named_supers(body, invert, model, found),
            None => found.push((*name, invert)),
        },
        RoleKind::Inverse(inner) => named_supers(inner, !invert, model, found),
        RoleKind::And(parts) => parts.iter().for_each(|part| named_supers(part, invert, model, found)),
        _ => {}
    });
}

fn close(evaluation: &mut Evaluation, inclusions: &[(Role, Role)]) -> Vec<Link> {
    let mut implied = Vec::new();
    loop {
        let before = implied.len();
        for (sub, sup) in inclusions {
            let mut supers = Vec::new();
            named_supers(sup, false, evaluation.model, &mut supers);
            if matches!(**sub, RoleKind::Name(name) if evaluation.model.defined_roles.get(&name) == Some(sup))
                || matches!(**sup, RoleKind::Name(name) if evaluation.model.defined_roles.get(&name) == Some(sub))
            {
                continue;
            }
            for (from, (role, invert)) in
                (0..evaluation.model.elements.len()).flat_map(|from| supers.iter().map(move |&sup| (from, sup)))
            {
                for to in evaluation.fillers(sub, from) {
                    let link = match to {
                        Orbit::Objects { element, agreeing } if invert => {
                            (element, role, Orbit::Objects { element: from, agreeing })
                        }
                        to => (from, role, to),
                    };
                    implied.extend(evaluation.link(link.0, role, &link.2).then_some(link));
                }
            }
        }
        evaluation.forget();
        if implied.len() == before {
            return implied;
        }
    }
}
