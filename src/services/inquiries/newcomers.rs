//! Individuals that only an inquiry mentions. Each is one more object, which matters where objects can be counted.

use super::{Members, concepts, individuals};
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{Concept, ConceptKind, Inquiry, Member, Relatives, Retrieval, RoleKind};
use crate::syntax::walk::{Mention, Piece};

impl Reasoner {
    /// Whether any model can get a further individual beside it, unseen by the axioms and by all that the piece asks.
    /// The piece is judged as it is written, as a name can vanish when its term is simplified.
    pub fn ignores_newcomers(&mut self, piece: Piece) -> bool {
        let (mut used, mut is_plain) = (Vec::<Concept>::new(), true);
        piece.walk(|part| match part {
            Piece::Inquiry(Inquiry::Retrieval(_)) => {
                used.extend(self.concepts().iter().map(|&name| Concept::from(ConceptKind::Name(name))))
            }
            Piece::Name(Mention::Concept(name)) => used.push(ConceptKind::Name(name).into()),
            Piece::Name(Mention::Role(name)) => {
                used.push(ConceptKind::Some(RoleKind::Name(name).into(), ConceptKind::Top.into()).into())
            }
            Piece::Concept(concept) => is_plain &= !matches!(**concept, ConceptKind::OneOf(_)),
            Piece::Role(role) => {
                is_plain &= matches!(**role, RoleKind::Name(_) | RoleKind::Inverse(_) | RoleKind::Compose(_))
            }
            _ => {}
        });
        is_plain && {
            let terms: Vec<_> = used.iter().map(|concept| self.translate().objects(concept)).collect();
            self.is_local(terms.into_iter().flat_map(|term| [term, !term]))
        }
    }

    /// The members if there is no model: everything is entailed, so all names are synonyms, and nothing is possible.
    pub fn retrieve_vacuously(&self, retrieval: &Retrieval) -> Members {
        match retrieval {
            Retrieval::Concepts(Relatives::Synonyms, _)
            | Retrieval::Types { .. }
            | Retrieval::AllConcepts
            | Retrieval::Taxonomy
            | Retrieval::UnsatisfiableConcepts => concepts(self.concepts().iter().copied()),
            Retrieval::Roles(Relatives::Synonyms, _) => self.roles().iter().copied().map(Member::Role).collect(),
            Retrieval::Instances { .. } | Retrieval::Fillers(..) | Retrieval::AllIndividuals => {
                individuals(self.individuals().iter().copied())
            }
            Retrieval::Concepts(..)
            | Retrieval::Roles(..)
            | Retrieval::PossibleFillers(..)
            | Retrieval::PossibleTypes(_)
            | Retrieval::PossibleInstances(_) => Members::new(),
        }
    }
}
