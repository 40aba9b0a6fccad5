//! The statements on which a search that was cut short has spent its time.
//!
//! The searches take samples of terms. Each sample is shared among the statements that have the term in them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reasoner::Reasoner;
use crate::kb::{Shape, Term, Terms};
use crate::limits::Stop;
use crate::plan::tuning::{MOST_COSTLY_STATEMENTS, TIME_TO_FIND_COSTLY_STATEMENTS};
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::node::Span;
use crate::syntax::walk::Piece;

/// A statement is not named if another one has this many times its share.
const NEGLIGIBLE: f64 = 20.0;

impl Reasoner {
    /// The most costly comes first.
    pub fn costly_statements(&mut self) -> Vec<Span> {
        let (basis, stop) = (self.basis.clone(), Stop::default().within(TIME_TO_FIND_COSTLY_STATEMENTS));
        let samples = basis.kb.profile.counts();
        let defined: FxHashSet<Term> =
            basis.definitions.concepts.keys().map(|&name| self.translate().name(name)).collect();
        let mut holders: FxHashMap<Term, Vec<Span>> = FxHashMap::default();
        for (position, told) in
            basis.axioms.iter().enumerate().take_while(|_| !samples.is_empty() && stop.reason().is_none())
        {
            let is_definition = basis.definitions.axioms.contains(&position);
            let mut roots = Vec::new();
            for concept in outermost_concepts(Piece::Axiom(&told.axiom)) {
                let term = self.translate().objects(concept);
                // What a defined name stands for belongs to its definition.
                let is_mere_use =
                    matches!(**concept, ConceptKind::Name(_)) && defined.contains(&term) && !is_definition;
                roots.extend((!is_mere_use).then_some(term));
            }
            let is_own = |term: Term| !defined.contains(&term) && !defined.contains(&!term);
            for term in subterms(&basis.kb.terms, roots, is_own).into_iter().filter(|term| samples.contains_key(term)) {
                holders.entry(term).or_default().push(told.span);
            }
        }
        let mut shares: FxHashMap<Span, f64> = FxHashMap::default();
        for (term, spans) in &holders {
            spans
                .iter()
                .for_each(|&span| *shares.entry(span).or_default() += samples[term] as f64 / spans.len() as f64);
        }
        let mut ranked: Vec<(Span, f64)> = shares.into_iter().collect();
        ranked.sort_by(|one, other| other.1.total_cmp(&one.1).then(one.0.cmp(&other.0)));
        let most = ranked.first().map_or(0.0, |&(_, share)| share);
        let named = ranked.into_iter().take(MOST_COSTLY_STATEMENTS).filter(|&(_, share)| share * NEGLIGIBLE >= most);
        named.map(|(span, _)| span).collect()
    }
}

fn outermost_concepts(whole: Piece<'_>) -> Vec<&Concept> {
    let (mut pending, mut found) = (vec![whole], Vec::new());
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Concept(concept) => found.push(concept),
            _ => piece.parts(&mut |part| pending.push(part)),
        }
    }
    found
}

/// The roots and the parts below them that pass the test, all positive.
fn subterms(terms: &Terms, mut pending: Vec<Term>, test: impl Fn(Term) -> bool) -> FxHashSet<Term> {
    let mut found = FxHashSet::default();
    while let Some(term) = pending.pop().map(Term::positive) {
        match terms.shape(term) {
            _ if matches!(term, Term::TOP | Term::OBJECT) || !found.insert(term) => {}
            Shape::And(parts) => pending.extend(parts.iter().filter(|&&part| test(part))),
            &Shape::Some(_, filler) | &Shape::AtLeast(_, _, filler) => pending.extend(test(filler).then_some(filler)),
            _ => {}
        }
    }
    found
}
