//! Orders statements by how soon they can come into play, starting from the names in a question, and from the
//! individuals at which a clash showed or else from all assertions.
//! A statement comes into play once all the names on its left side have. The order affects only the time taken.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::syntax::ast::{Axiom, Concept, ConceptKind, Inquiry, Question, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::walk::{Mention, Piece};

pub fn order(statements: &[&[Told]], question: &Question, clash_sites: &[IndividualName]) -> Vec<usize> {
    // Each way for a statement to come into play, with how many names it still waits for.
    let mut ways: Vec<(usize, usize)> = Vec::new();
    let mut waiting: FxHashMap<Mention, Vec<usize>> = FxHashMap::default();
    let mut due = VecDeque::new();
    for (position, statement) in statements.iter().enumerate() {
        for (names, needed) in statement.iter().flat_map(|told| triggers(&told.axiom, !clash_sites.is_empty())) {
            names.into_iter().for_each(|name| waiting.entry(name).or_default().push(ways.len()));
            ways.push((position, needed));
            due.extend((needed == 0).then_some(position));
        }
    }
    let (mut ordered, mut is_ordered) = (Vec::new(), vec![false; statements.len()]);
    let mut learn = |piece: Piece, due: &mut VecDeque<usize>| {
        piece.mentions(|name| {
            for way in waiting.remove(&name).into_iter().flatten() {
                due.extend((ways[way].1 == 1).then_some(ways[way].0));
                ways[way].1 = ways[way].1.saturating_sub(1);
            }
        });
    };
    learn(Piece::Inquiry(&Inquiry::Question(question.clone())), &mut due);
    clash_sites.iter().for_each(|&clash_site| learn(Piece::Name(Mention::Individual(clash_site)), &mut due));
    while let Some(position) = due.pop_front() {
        if !std::mem::replace(&mut is_ordered[position], true) {
            ordered.push(position);
            statements[position].iter().for_each(|told| learn(Piece::Axiom(&told.axiom), &mut due));
        }
    }
    ordered.extend((0..statements.len()).filter(|&position| !is_ordered[position]));
    ordered
}

fn names(piece: Piece) -> Vec<Mention> {
    let mut names = Vec::new();
    piece.mentions(|name| names.push(name));
    names.sort_unstable();
    names.dedup();
    names
}

/// Sets of names, each with how many of them bring the axiom into play.
fn triggers(axiom: &Axiom, has_clash_sites: bool) -> Vec<(Vec<Mention>, usize)> {
    let all = |piece| (names(piece), names(piece).len());
    let left_side = |concept: &Concept| {
        let needs_all = |piece| !matches!(piece, Piece::Concept(part) if !matches!(**part, ConceptKind::Name(_) | ConceptKind::Top | ConceptKind::And(_) | ConceptKind::Some(..)));
        let own = names(Piece::Concept(concept));
        let needed = if Piece::Concept(concept).any(|piece| !needs_all(piece)) { own.len().min(1) } else { own.len() };
        (own, needed)
    };
    match axiom {
        Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) | Axiom::DeclareIndividual(_) => Vec::new(),
        Axiom::Implies(sub, _) | Axiom::Rule(sub, _) => vec![left_side(sub)],
        Axiom::Equivalent(left, right) => vec![left_side(left), left_side(right)],
        Axiom::Disjoint(_) => vec![(names(Piece::Axiom(axiom)), 2)],
        Axiom::InGroup(..) | Axiom::RoleEquivalence(..) => vec![(names(Piece::Axiom(axiom)), 1)],
        Axiom::RoleInclusion(role, _) | Axiom::Functional(role) | Axiom::Transitive(role) => {
            vec![all(Piece::Role(role))]
        }
        Axiom::RoleDomain(role, _) | Axiom::RoleRange(role, _) => vec![all(Piece::Role(role))],
        Axiom::Assert(_) if has_clash_sites => {
            let individuals: Vec<Mention> =
                names(Piece::Axiom(axiom)).into_iter().filter(|name| matches!(name, Mention::Individual(_))).collect();
            let needed = individuals.len().min(1);
            vec![(individuals, needed)]
        }
        _ => vec![(Vec::new(), 0)],
    }
}
