//! The questions that the islands answer.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::division::Islands;
use super::forgetting::note_names;
use super::subjects;
use crate::kb::RootName;
use crate::services::answers::{Answer, Realization, Types, ValueRow, ValueTable};
use crate::services::inquiries::Members;
use crate::services::reasoner::{FILLER, Reasoner};
use crate::syntax::ast::{
    AssertionKind, Axiom, Concept, ConceptKind, Filler, Inquiry, Member, Question, Retrieval, Role, RoleKind, Told,
};
use crate::syntax::names::{ConceptName, IndividualName};
use crate::syntax::walk::Piece;

impl Islands {
    /// Runs the task for every batch.
    fn each<T: Send>(&mut self, task: impl Fn(&mut Reasoner) -> Option<T> + Sync) -> Option<Vec<T>> {
        self.consistent().filter(|&consistent| consistent)?;
        self.arrangement.batches.par_iter_mut().map(|batch| task(batch.exact(&self.common))).collect()
    }

    /// The subjects of the piece, unless it needs a forgotten name.
    fn subjects_of(&self, piece: Piece) -> Option<subjects::Subjects> {
        let mut names = FixedBitSet::new();
        if !self.forgotten.is_clear() {
            note_names(piece, &mut names);
        }
        names.is_disjoint(&self.forgotten).then(|| subjects::of(piece).0)
    }

    /// The batch that has all that is known about the subjects of the piece, or none if there is nothing.
    fn batch_for(&mut self, piece: Piece) -> Option<Option<usize>> {
        self.consistent().filter(|&consistent| consistent)?;
        let mut subjects = self.subjects_of(piece)?;
        subjects.retain(|subject| self.arrangement.partition.island_of(*subject).is_some());
        Some((!subjects.is_empty()).then(|| self.arrangement.join(&subjects, None)))
    }

    /// A reasoner that answers the question as that of the whole would.
    pub fn for_question(&mut self, question: &Question) -> Option<&mut Reasoner> {
        let reasoner = match self.batch_for(Piece::Inquiry(&Inquiry::Question(question.clone())))? {
            Some(batch) => self.arrangement.batches[batch].grown(&self.common),
            None => self.terminology.get_or_insert_with(|| self.common.reasoner(&[])),
        };
        let is_local = match question {
            Question::Entailed(assertion) => {
                let denial = reasoner.translate().assertion(&AssertionKind::Not(assertion.clone()).into(), false);
                reasoner.is_local([denial])
            }
            Question::Satisfiable(concept) => is_local(reasoner, [concept.clone()]),
            Question::ConceptSubsumes { general: one, specific: other }
            | Question::ConceptsEquivalent(one, other)
            | Question::ConceptsDisjoint(one, other) => is_local(reasoner, [one.clone(), other.clone()]),
            _ => false,
        };
        is_local.then_some(reasoner)
    }

    /// The same for the fillers of a role. Unless they are to be `listed`, it only answers questions.
    pub fn for_fillers(&mut self, individual: IndividualName, role: &Role, listed: bool) -> Option<&mut Reasoner> {
        self.arrangement.partition.island_of(RootName::Individual(individual))?;
        self.subjects_of(Piece::Role(role)).filter(|subjects| subjects.is_empty())?;
        let batch = self.batch_for(Piece::Axiom(&Axiom::DeclareIndividual(individual)))??;
        let batch = &mut self.arrangement.batches[batch];
        let reasoner = if listed { batch.exact(&self.common) } else { batch.grown(&self.common) };
        is_role_local(reasoner, role).then_some(reasoner)
    }

    /// Each individual with what its batch has found about it.
    fn gather<T: Clone>(&self, found: Vec<Vec<T>>, subject: impl Fn(&T) -> IndividualName) -> Vec<(IndividualName, T)> {
        let mut by_subject: FxHashMap<(usize, RootName), smallvec::SmallVec<[T; 1]>> = FxHashMap::default();
        for (batch, items) in found.into_iter().enumerate() {
            for item in items {
                by_subject.entry((batch, RootName::Individual(subject(&item)))).or_default().push(item);
            }
        }
        let mut gathered = Vec::new();
        for (own, batch, stand_in) in self.arrangement.subjects() {
            if let (RootName::Individual(name), Some(items)) = (own, by_subject.get(&(batch, stand_in))) {
                gathered.extend(items.iter().map(|item| (name, item.clone())));
            }
        }
        gathered.sort_by_key(|(name, _)| *name);
        gathered
    }

    pub fn retrieve(&mut self, retrieval: &Retrieval) -> Option<Answer<Members>> {
        match retrieval {
            Retrieval::Instances { concept, direct: false } => {
                let member = |name| Member::Filler(Filler::Individual(name));
                Some(self.instances(concept)?.map(|names| names.into_iter().map(member).collect()))
            }
            Retrieval::Fillers(individual, role) => {
                Some(self.for_fillers(*individual, role, true)?.retrieve(retrieval))
            }
            // Each batch classifies for itself, which pays only where the whole would have to do so again and again.
            Retrieval::Types { individual, .. } if self.is_growing && self.forgotten.is_clear() => {
                let batch = self.batch_for(Piece::Axiom(&Axiom::DeclareIndividual(*individual)))??;
                let reasoner = self.arrangement.batches[batch].exact(&self.common);
                are_names_local(reasoner).then(|| reasoner.retrieve(retrieval))
            }
            _ => None,
        }
    }

    fn instances(&mut self, concept: &Concept) -> Option<Answer<Vec<IndividualName>>> {
        self.subjects_of(Piece::Concept(concept)).filter(|subjects| subjects.is_empty())?;
        let found = self.each(|reasoner| is_local(reasoner, [concept.clone()]).then(|| reasoner.instances(concept)))?;
        let found = found.into_iter().collect::<Answer<_>>();
        Some(found.map(|found| self.gather(found, |&name| name).into_iter().map(|(name, _)| name).collect()))
    }

    pub fn realize(&mut self) -> Option<Arc<Realization>> {
        self.forgotten.is_clear().then_some(())?;
        let names = self.each(|reasoner| are_names_local(reasoner).then(|| reasoner.concepts().to_vec()))?;
        let names: FixedBitSet = names.into_iter().flatten().map(|name| name.0 as usize).collect();
        let declare = |name| Told { axiom: Axiom::DeclareConcept(ConceptName(name as u32)), span: Default::default() };
        let taxonomy = self.common.reasoner(&names.ones().map(declare).collect::<Vec<_>>()).classify();
        let parts = self.each(|reasoner| {
            reasoner.taxonomy = Some(taxonomy.clone());
            Some(reasoner.realize())
        })?;
        let unknown = parts.iter().find_map(|part| part.unknown.clone());
        let found = parts.iter().map(|part| part.individuals.iter().collect()).collect();
        let types = self.gather(found, |types: &&Types| types.individual).into_iter();
        let individuals = types.map(|(individual, types)| Types { individual, ..types.clone() }).collect();
        Some(Arc::new(Realization { individuals, unknown }))
    }

    pub fn values(&mut self) -> Option<ValueTable> {
        let parts = self.each(|reasoner| {
            let roles: Vec<Role> = reasoner.roles().iter().map(|&name| RoleKind::Name(name).into()).collect();
            roles.iter().all(|role| is_role_local(reasoner, role)).then(|| reasoner.values())
        })?;
        let unknown = parts.iter().find_map(|part| part.unknown.clone());
        let rows = self.gather(parts.into_iter().map(|part| part.rows).collect(), |row| row.individual).into_iter();
        Some(ValueTable { rows: rows.map(|(individual, row)| ValueRow { individual, ..row }).collect(), unknown })
    }
}

/// Whether the role stays within an island. `(some R top)` alone would not tell, as it is `top` for a reflexive R.
fn is_role_local(reasoner: &mut Reasoner, role: &Role) -> bool {
    let mut having =
        |filler: ConceptKind| reasoner.translate().objects(&ConceptKind::Some(role.clone(), filler.into()).into());
    let any = having(ConceptKind::Top);
    let value = having(ConceptKind::OtherValues(ConceptKind::Bottom.into()));
    let named = having(ConceptKind::OneOf(vec![FILLER]));
    reasoner.is_local([any, !any, value, !value, !named])
}

/// Whether the concepts, asserted or denied, leave the islands apart.
fn is_local(reasoner: &mut Reasoner, concepts: impl IntoIterator<Item = Concept>) -> bool {
    let terms: Vec<_> = concepts.into_iter().map(|concept| reasoner.translate().objects(&concept)).collect();
    reasoner.is_local(terms.into_iter().flat_map(|term| [term, !term]))
}

fn are_names_local(reasoner: &mut Reasoner) -> bool {
    let names = reasoner.concepts().to_vec();
    is_local(reasoner, names.into_iter().map(|name| ConceptKind::Name(name).into()))
}
