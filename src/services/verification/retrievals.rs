//! Retrievals as single questions.

use std::collections::BTreeSet;

use super::questions::{having, instance, named, subsumes};
use super::{Dispute, Verifier};
use crate::concrete::exactly;
use crate::model::Datum;
use crate::services::answers::Answer;
use crate::services::inquiries::Members;
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{
    AssertionKind, Concept, ConceptKind, Filler, Inquiry, Member, Question, Relatives, Retrieval, Role, RoleKind,
};
use crate::syntax::names::{ConceptName, IndividualName};
use crate::syntax::walk::{Mention, Piece};

/// The question whether the first term is at or above the second.
type Order<'a, T> = &'a dyn Fn(&T, &T) -> Question;

impl Verifier {
    /// The new names of a retrieval count in each of its questions, even in those that do not mention them.
    pub fn retrieval(&mut self, retrieval: &Retrieval, printed: &Members) -> Answer<()> {
        let new = self.second.weighty_names(Piece::Inquiry(&Inquiry::Retrieval(retrieval.clone())))?;
        if new.is_empty() {
            return self.members(retrieval, printed);
        }
        let mut wider = Verifier::new(&self.second.with_individuals(&new));
        wider.found = std::mem::take(&mut self.found);
        let checked = wider.members(retrieval, printed);
        self.found = wider.found;
        checked
    }

    /// Works the members out by their definition, one candidate at a time.
    fn members(&mut self, retrieval: &Retrieval, printed: &Members) -> Answer<()> {
        let names = self.concepts()?;
        let has_concept = |name: &ConceptName| printed.contains(&Member::Concept(*name));
        let has_filler = |filler| printed.contains(&Member::Filler(filler));
        match retrieval {
            Retrieval::Concepts(relatives, concept) => {
                let terms: Vec<Concept> = names.into_iter().map(named).collect();
                let is_printed = |term: &Concept| matches!(&**term, ConceptKind::Name(name) if has_concept(name));
                self.relatives(*relatives, concept, &terms, &is_printed, &subsumes)
            }
            Retrieval::Roles(relatives, role) => {
                let terms: Vec<Role> =
                    self.signature(Reasoner::roles)?.into_iter().map(|name| RoleKind::Name(name).into()).collect();
                let is_printed =
                    |term: &Role| matches!(**term, RoleKind::Name(name) if printed.contains(&Member::Role(name)));
                self.relatives(*relatives, role, &terms, &is_printed, &|general, specific| Question::RoleSubsumes {
                    general: general.clone(),
                    specific: specific.clone(),
                })
            }
            Retrieval::Instances { concept, direct } => {
                let mut narrower = Vec::new();
                for name in names.into_iter().map(named).filter(|_| *direct) {
                    narrower.extend((self.is_above(concept, &name, &subsumes)? != Some(false)).then_some(name));
                }
                for individual in self.candidates(Piece::Concept(concept))? {
                    let is_printed = has_filler(Filler::Individual(individual));
                    let mut is_lower = false;
                    for name in &narrower {
                        let question = instance(individual, name.clone());
                        let found = self.decide(&question)?;
                        is_lower |= found != Some(false);
                        if is_printed && self.is_above(concept, name, &subsumes)? == Some(true) {
                            self.compare(&question, false, found);
                        }
                    }
                    if is_printed || !is_lower {
                        self.answer(&instance(individual, concept.clone()), is_printed)?;
                    }
                }
                Ok(())
            }
            Retrieval::Types { individual, direct } => {
                let question = |name: &ConceptName| instance(*individual, named(*name));
                match direct {
                    false => names.iter().try_for_each(|name| self.answer(&question(name), has_concept(name))),
                    true => self.nearest_of(&names, &question, &has_concept, &|one, other| {
                        subsumes(&named(*one), &named(*other))
                    }),
                }
            }
            Retrieval::Fillers(individual, role) => {
                let related =
                    |filler| Question::Entailed(AssertionKind::Related(*individual, filler, role.clone()).into());
                let others =
                    self.candidates(Piece::Role(role))?.into_iter().chain([*individual]).map(Filler::Individual);
                let listed = printed.iter().filter_map(|member| match member {
                    Member::Filler(filler) => Some(filler.clone()),
                    _ => None,
                });
                for filler in others.chain(listed).collect::<BTreeSet<_>>() {
                    self.answer(&related(filler.clone()), has_filler(filler))?;
                }
                // An irrational number has no spelling, and is never listed.
                self.no_other_values(*individual, role, |datum| match datum {
                    Datum::Value(value) => has_filler(Filler::Value(value.clone())),
                    Datum::Root(_) => true,
                })
            }
            Retrieval::UnsatisfiableConcepts => {
                names.iter().try_for_each(|name| self.answer(&Question::Satisfiable(named(*name)), !has_concept(name)))
            }
            Retrieval::PossibleFillers(individual, role) => self.possible_fillers(*individual, role, printed),
            Retrieval::PossibleTypes(individual) => self.possible_types(*individual, printed),
            Retrieval::PossibleInstances(concept) => self.possible_instances(concept, printed),
            Retrieval::AllIndividuals | Retrieval::AllConcepts | Retrieval::Taxonomy => Ok(()),
        }
    }

    pub(super) fn no_other_values(
        &mut self,
        individual: IndividualName,
        role: &Role,
        is_listed: impl Fn(&Datum) -> bool,
    ) -> Answer<()> {
        if self.models.values(individual, role).is_none() {
            self.decide(&instance(individual, ConceptKind::Bottom.into()))?;
        }
        let mut others = self.models.values(individual, role).into_iter().flatten().filter(|datum| !is_listed(datum));
        others.try_for_each(|datum| self.answer(&having(individual, role, exactly(&datum)), false))
    }

    /// The individuals of the axioms and of the term.
    pub(super) fn candidates(&mut self, term: Piece) -> Answer<BTreeSet<IndividualName>> {
        let mut all: BTreeSet<IndividualName> = self.signature(Reasoner::individuals)?.into_iter().collect();
        term.mentions(|mention| all.extend(if let Mention::Individual(name) = mention { Some(name) } else { None }));
        Ok(all)
    }

    /// Strictly.
    fn is_above<T>(&mut self, one: &T, other: &T, order: Order<T>) -> Answer<Option<bool>> {
        Ok(match self.decide(&order(one, other))? {
            Some(true) => self.decide(&order(other, one))?.map(|is_equivalent| !is_equivalent),
            no_or_open => no_or_open,
        })
    }

    fn relatives<T: Clone>(
        &mut self,
        relatives: Relatives,
        subject: &T,
        terms: &[T],
        is_printed: &dyn Fn(&T) -> bool,
        order: Order<T>,
    ) -> Answer<()> {
        let is_downward = matches!(relatives, Relatives::Children | Relatives::Descendants);
        let beyond = |one: &T, other: &T| if is_downward { order(other, one) } else { order(one, other) };
        let (mut strictly, mut is_settled) = (Vec::new(), true);
        for term in terms {
            let (there, back) = (beyond(term, subject), beyond(subject, term));
            let is_synonym = relatives == Relatives::Synonyms;
            let is_nearest_only = matches!(relatives, Relatives::Parents | Relatives::Children);
            let found = self.decide(&there)?;
            if is_printed(term) {
                self.compare(&there, true, found);
                self.answer(&back, is_synonym)?;
            } else if found == Some(true) && !is_nearest_only {
                self.answer(&back, !is_synonym)?;
            }
            if is_nearest_only {
                let is_beyond = self.is_above(term, subject, &beyond)?;
                is_settled &= is_beyond.is_some();
                strictly.extend((is_beyond == Some(true)).then(|| term.clone()));
            }
        }
        if is_settled { self.nearest(&strictly, is_printed, &beyond) } else { Ok(()) }
    }

    /// The printed terms must be the lowest of those for which the question has a yes.
    fn nearest_of<T: Clone>(
        &mut self,
        terms: &[T],
        question: &dyn Fn(&T) -> Question,
        is_printed: &dyn Fn(&T) -> bool,
        order: Order<T>,
    ) -> Answer<()> {
        let (mut passing, mut is_settled) = (Vec::new(), true);
        for term in terms {
            let found = self.decide(&question(term))?;
            self.compare(&question(term), true, found.filter(|_| is_printed(term)));
            is_settled &= found.is_some();
            passing.extend((found == Some(true)).then(|| term.clone()));
        }
        if is_settled { self.nearest(&passing, is_printed, order) } else { Ok(()) }
    }

    /// A term must be printed just if none of the others is below it.
    pub(super) fn nearest<T>(&mut self, terms: &[T], is_printed: &dyn Fn(&T) -> bool, order: Order<T>) -> Answer<()> {
        for (position, term) in terms.iter().enumerate() {
            let mut lower = None;
            for (_, other) in terms.iter().enumerate().filter(|&(at, _)| at != position) {
                match self.is_above(term, other, order)? {
                    Some(false) => {}
                    found => {
                        lower = Some((other, found));
                        break;
                    }
                }
            }
            match lower {
                Some((other, found)) if is_printed(term) => self.compare(&order(term, other), false, found),
                None if !is_printed(term) => self.found.disputed.push(Dispute::Omission),
                _ => {}
            }
        }
        Ok(())
    }
}
