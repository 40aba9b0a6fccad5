//! The questions that the islands answer.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::arrangement::Arrangement;
use super::batch::{Batch, Common};
use super::forgetting::{forget, note_names, note_uses};
use super::partition::Partition;
use super::subjects::{self, is_assertion};
use crate::kb::Anchor;
use crate::plan::Optimisation;
use crate::plan::tuning::CONSTANTS_PER_PIECE;
use crate::services::answers::{Answer, Cause, Realization, Types, ValueRow, ValueTable};
use crate::services::inquiries::Members;
use crate::services::reasoner::Reasoner;
use crate::services::settings::Settings;
use crate::syntax::ast::{
    AssertionKind, Axiom, Concept, ConceptKind, Filler, Inquiry, Member, Question, Retrieval, Role, RoleKind,
    RoleSorts, Statement, StatementKind, Told,
};
use crate::syntax::names::{ConceptName, IndividualName};
use crate::syntax::walk::Piece;

/// What a script knows about its own future. It affects only the time taken.
#[derive(Default)]
pub struct Hints {
    /// An assertion has followed an inquiry, so more may.
    pub is_growing: bool,
    /// The concept names that will matter, unless all may.
    names: Option<FixedBitSet>,
}

pub struct Islands {
    common: Common,
    arrangement: Arrangement,
    /// The names about which the batches know too little.
    forgotten: FixedBitSet,
    /// Once a batch is inconsistent, the individuals at which that showed.
    pub suspects: Option<Vec<IndividualName>>,
    /// The reasoner of the TBox alone.
    terminology: Option<Reasoner>,
}

impl Hints {
    /// Nothing but consistency, values and the inquiries among these statements will be asked.
    pub fn foresee(&mut self, statements: &[Statement]) {
        let mut names = FixedBitSet::new();
        for statement in statements {
            match &statement.kind {
                StatementKind::Tell(axioms) => axioms.iter().for_each(|axiom| note_uses(axiom, &mut names)),
                StatementKind::Ask(Inquiry::Retrieval(retrieval) | Inquiry::ValidateSet(retrieval, _))
                    if !matches!(retrieval, Retrieval::Instances { direct: false, .. } | Retrieval::Fillers(..)) =>
                {
                    return;
                }
                StatementKind::Ask(inquiry) => note_names(Piece::Inquiry(inquiry), &mut names),
            }
        }
        self.names = Some(names);
    }
}

impl Islands {
    /// None if the TBox has rules or speaks of individuals, or if there is nothing to gain.
    pub fn new(axioms: &[Told], sorts: &Arc<RoleSorts>, settings: &Settings, hints: &Hints) -> Option<Islands> {
        let (uses, tuning) = (|optimisation| settings.optimisations.has(optimisation), settings.tuning);
        (uses(Optimisation::Islands) && axioms.iter().any(|told| is_assertion(&told.axiom))).then_some(())?;
        let (mut tbox, mut partition, mut tbox_weight, mut weight) = (Vec::new(), Partition::default(), 0, 0);
        for told in axioms {
            let (subjects, own_weight) = subjects::of(Piece::Axiom(&told.axiom));
            if !subjects.is_empty() && is_assertion(&told.axiom) {
                let island = partition.join(&subjects);
                partition.islands[island].axioms.push(told.clone());
                partition.islands[island].weight += own_weight;
                weight += own_weight;
            } else {
                (subjects.is_empty() && !matches!(told.axiom, Axiom::Rule(..))).then_some(())?;
                tbox_weight += own_weight * CONSTANTS_PER_PIECE;
                Piece::Axiom(&told.axiom).walk_values(|_| tbox_weight += 1);
                tbox.push(told.clone());
            }
        }
        let may_forget = uses(Optimisation::Forgetting) && weight >= tuning.lightest_abox_for_forgetting;
        let forgetting = hints.names.clone().filter(|_| may_forget).map(|mut kept| {
            axioms.iter().filter(|told| is_assertion(&told.axiom)).for_each(|told| note_uses(&told.axiom, &mut kept));
            forget(&tbox, kept)
        });
        let forgetting = forgetting.filter(|(_, names)| names.count_ones(..) >= tuning.fewest_forgotten);
        let full_weight = tuning.lightest_batch.max(tbox_weight / CONSTANTS_PER_PIECE * tuning.batch_weight_in_tboxes);
        let heaviest = partition.islands.iter().map(|island| island.weight).max()?;
        let falls_apart = weight - heaviest >= full_weight.max(heaviest * tuning.rest_beside_heaviest_island);
        let is_growing = hints.is_growing && uses(Optimisation::Growth);
        (falls_apart || is_growing || forgetting.is_some()).then_some(())?;
        let (tbox, forgotten) = forgetting.unwrap_or((tbox, FixedBitSet::new()));
        let common = Common { tbox, sorts: sorts.clone(), settings: settings.clone() };
        let arrangement = Arrangement::new(partition, full_weight, uses(Optimisation::Shapes));
        Some(Islands { common, arrangement, forgotten, suspects: None, terminology: None })
    }

    /// Says whether the axiom could be added. If not, the islands must be dropped.
    pub fn add(&mut self, told: &Told) -> bool {
        let (subjects, weight) = subjects::of(Piece::Axiom(&told.axiom));
        let mut used = FixedBitSet::new();
        if !self.forgotten.is_clear() {
            note_uses(&told.axiom, &mut used);
        }
        let fits = is_assertion(&told.axiom) && !subjects.is_empty() && used.is_disjoint(&self.forgotten);
        let grows = fits && self.common.settings.optimisations.has(Optimisation::Growth);
        grows.then(|| self.arrangement.join(&subjects, Some((told, weight)))).is_some()
    }

    pub fn consistent(&mut self) -> Option<bool> {
        let Arrangement { batches, changed, .. } = &mut self.arrangement;
        changed.sort_unstable();
        changed.dedup();
        let Some(&first) = changed.first().filter(|_| self.suspects.is_none()) else {
            return Some(self.suspects.is_none());
        };
        // The outer option is empty if all is well.
        let fault = |batch: &mut Batch| {
            let reasoner = batch.grown(&self.common);
            match reasoner.is_local([]).then(|| reasoner.consistent()) {
                Some(Ok(true)) => None,
                Some(Ok(false)) => Some(Some(reasoner.suspects.clone())),
                None | Some(Err(_)) => Some(None),
            }
        };
        let found = if changed.len() == 1 {
            fault(&mut batches[first])
        } else {
            let due = batches.par_iter_mut().enumerate().filter(|(at, _)| changed.binary_search(at).is_ok());
            due.find_map_first(|(_, batch)| fault(batch))
        };
        match found {
            None => changed.clear(),
            Some(suspects) => self.suspects = Some(suspects?),
        }
        Some(self.suspects.is_none())
    }

    /// Runs the task for every batch.
    fn each<T: Send>(&mut self, task: impl Fn(&mut Reasoner) -> Option<T> + Sync) -> Option<Vec<T>> {
        self.consistent().filter(|&consistent| consistent)?;
        self.arrangement.batches.par_iter_mut().map(|batch| task(batch.exact(&self.common))).collect()
    }

    pub fn causes(&mut self) -> Option<Vec<Cause>> {
        self.consistent().filter(|&consistent| consistent)?;
        let batches = self.arrangement.batches.par_iter_mut();
        let mut causes: Vec<Cause> = batches.flat_map_iter(|batch| batch.grown(&self.common).causes()).collect();
        causes.sort_unstable();
        causes.dedup_by_key(|cause| cause.span);
        // The twins of an island have its causes in other places.
        (causes.is_empty() || self.arrangement.batches.iter().all(|batch| !batch.is_frozen)).then_some(causes)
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
        self.arrangement.partition.island_of(Anchor::Individual(individual))?;
        self.subjects_of(Piece::Role(role)).filter(|subjects| subjects.is_empty())?;
        let batch = self.batch_for(Piece::Axiom(&Axiom::DeclareIndividual(individual)))??;
        let batch = &mut self.arrangement.batches[batch];
        let reasoner = if listed { batch.exact(&self.common) } else { batch.grown(&self.common) };
        is_local(reasoner, [having(role.clone())]).then_some(reasoner)
    }

    /// Each individual with what its batch has found about it.
    fn gather<T: Clone>(&self, found: Vec<Vec<T>>, subject: impl Fn(&T) -> IndividualName) -> Vec<(IndividualName, T)> {
        let mut by_subject: FxHashMap<(usize, Anchor), smallvec::SmallVec<[T; 1]>> = FxHashMap::default();
        for (batch, items) in found.into_iter().enumerate() {
            for item in items {
                by_subject.entry((batch, Anchor::Individual(subject(&item)))).or_default().push(item);
            }
        }
        let mut gathered = Vec::new();
        for (own, batch, stand_in) in self.arrangement.subjects() {
            if let (Anchor::Individual(name), Some(items)) = (own, by_subject.get(&(batch, stand_in))) {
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
        let names = self.each(|reasoner| {
            let names = reasoner.concepts().to_vec();
            is_local(reasoner, names.iter().map(|&name| ConceptKind::Name(name).into())).then_some(names)
        })?;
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
            is_local(reasoner, roles.into_iter().map(having)).then(|| reasoner.values())
        })?;
        let unknown = parts.iter().find_map(|part| part.unknown.clone());
        let rows = self.gather(parts.into_iter().map(|part| part.rows).collect(), |row| row.individual).into_iter();
        Some(ValueTable { rows: rows.map(|(individual, row)| ValueRow { individual, ..row }).collect(), unknown })
    }
}

fn having(role: Role) -> Concept {
    ConceptKind::Some(role, ConceptKind::Top.into()).into()
}

/// Whether the concepts, asserted or denied, leave the islands apart.
fn is_local(reasoner: &mut Reasoner, concepts: impl IntoIterator<Item = Concept>) -> bool {
    let terms: Vec<_> = concepts.into_iter().map(|concept| reasoner.translate().objects(&concept)).collect();
    reasoner.is_local(terms.into_iter().flat_map(|term| [term, !term]))
}
