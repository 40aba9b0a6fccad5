//! The polynomial route: questions about QL views over an SL schema go to the chase, and all others to the tableau.
//! Without an agreement of paths the tableau is as good, so the chase is set up only once one is met.

use super::concepts::Concepts;
use super::hierarchy::Subsumers;
use super::reasoner::{Reasoner, Route};
use super::schema::Chase;
use super::settings::Optimisation;
use crate::syntax::ast::{Assertion, AssertionKind, Concept, ConceptKind, Filler, PathRelation};
use crate::syntax::walk::Piece;

fn has_agreement(piece: Piece) -> bool {
    piece.any(|part| matches!(part, Piece::Concept(concept) if matches!(**concept, ConceptKind::Paths(PathRelation::Agree, ..))))
}

impl Reasoner {
    pub(super) fn chase(&mut self, asked: &[&Concept]) -> Option<&Chase> {
        let (basis, settings) = (&self.basis, &self.basis.settings);
        let is_needed = match self.route {
            Route::Closed | Route::Open(_) => false,
            Route::Unexamined => {
                basis.kb.signature.has_agreements || asked.iter().any(|concept| has_agreement(Piece::Concept(concept)))
            }
        };
        if is_needed && settings.optimisations.has(Optimisation::QueryLanguage) {
            let chase = Chase::new(&basis.axioms, &basis.sorts, !settings.no_unique_names, &settings.stop);
            self.route = chase.map_or(Route::Closed, |chase| Route::Open(Box::new(chase)));
        }
        if let Route::Open(chase) = &self.route { Some(chase) } else { None }
    }

    pub(super) fn entails_by_chase(&mut self, assertion: &Assertion) -> Option<bool> {
        let (subject, concept) = match &**assertion {
            AssertionKind::Instance(subject, concept) => (subject, concept.clone()),
            AssertionKind::Related(subject, Filler::Individual(other), role) => {
                (subject, ConceptKind::Some(role.clone(), ConceptKind::OneOf(vec![*other]).into()).into())
            }
            _ => return None,
        };
        Some(!self.chase(&[&concept])?.instances(&concept, &[*subject])?.is_empty())
    }

    pub(super) fn subsumers_by_chase(&mut self, concepts: &Concepts) -> Option<Vec<Subsumers>> {
        let written: Vec<Concept> =
            (0..concepts.terms.len() as u32).map(|position| concepts.written(position)).collect();
        let subsumers = self.chase(&[])?.classify(&written)?;
        Some(subsumers.into_iter().map(|found| found.map_or(Subsumers::Everything, Subsumers::These)).collect())
    }

    /// For each individual, the concepts that it is in.
    pub(super) fn types_by_chase(&mut self, concepts: &Concepts) -> Option<Vec<Vec<u32>>> {
        let written: Vec<Concept> =
            (0..concepts.terms.len() as u32).map(|position| concepts.written(position)).collect();
        let individuals = self.individuals().to_vec();
        self.chase(&[])?.realize(&written, &individuals)
    }
}
