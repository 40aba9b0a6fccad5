//! Answers questions and retrievals.

mod closures;
mod fillers;
mod implied_values;
mod newcomers;
mod regions;
mod role_subsumption;

use std::collections::BTreeSet;

pub use closures::Closure;
pub use fillers::Fillers;

use crate::services::answers::{Answer, Taxonomy};
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{
    AssertionKind, Concept, ConceptKind, Filler, Member, Question, Relatives, Retrieval, Role, RoleKind,
};
use crate::syntax::names::{ConceptName, IndividualName, RoleName};

pub type Members = BTreeSet<Member>;

/// Where a term stands among some items: the positions of those at or above it, and at or below it.
struct Standing {
    above: BTreeSet<usize>,
    below: BTreeSet<usize>,
}

impl Standing {
    /// `is_under(one, other)` says whether the first item is strictly below the second.
    fn relatives(
        &self,
        relatives: Relatives,
        mut is_under: impl FnMut(usize, usize) -> Answer<bool>,
    ) -> Answer<Vec<usize>> {
        let strict: Vec<usize> = match relatives {
            Relatives::Synonyms => return Ok(self.above.intersection(&self.below).copied().collect()),
            Relatives::Ancestors | Relatives::Parents => self.above.difference(&self.below).copied().collect(),
            Relatives::Descendants | Relatives::Children => self.below.difference(&self.above).copied().collect(),
        };
        if matches!(relatives, Relatives::Ancestors | Relatives::Descendants) {
            return Ok(strict);
        }
        let mut nearest: Vec<usize> = Vec::new();
        let mut is_nearer =
            |one, other| if relatives == Relatives::Parents { is_under(one, other) } else { is_under(other, one) };
        'items: for item in strict {
            let mut kept = vec![item];
            for &other in &nearest {
                if is_nearer(other, item)? {
                    continue 'items;
                }
                kept.extend((!is_nearer(item, other)?).then_some(other));
            }
            nearest = kept;
        }
        Ok(nearest)
    }
}

fn concepts(names: impl IntoIterator<Item = ConceptName>) -> Members {
    names.into_iter().map(Member::Concept).collect()
}

fn individuals(names: impl IntoIterator<Item = IndividualName>) -> Members {
    names.into_iter().map(|name| Member::Filler(Filler::Individual(name))).collect()
}

impl Reasoner {
    pub fn answer(&mut self, question: &Question) -> Answer<bool> {
        match question {
            Question::ConceptSubsumes { general, specific } => self.subsumes(general, specific),
            Question::RoleSubsumes { general, specific } => self.role_subsumes(general, specific),
            Question::Satisfiable(concept) => self.satisfiable(concept),
            Question::ConceptsEquivalent(one, other) => Ok(self.subsumes(one, other)? && self.subsumes(other, one)?),
            Question::ConceptsDisjoint(one, other) => {
                Ok(!self.satisfiable(&ConceptKind::And(vec![one.clone(), other.clone()]).into())?)
            }
            Question::Coherent => Ok(self.consistent()? && self.whole_taxonomy()?.unsatisfiable.is_empty()),
            Question::Consistent => self.consistent(),
            Question::Entailed(assertion) => self.entails(assertion),
        }
    }

    pub fn whole_taxonomy(&mut self) -> Answer<std::sync::Arc<Taxonomy>> {
        let taxonomy = self.classify();
        taxonomy.unknown.clone().map_or(Ok(taxonomy), Err)
    }

    /// The knowledge base must be consistent. The members of a taxonomy are all concept names.
    pub fn retrieve(&mut self, retrieval: &Retrieval) -> Answer<Members> {
        Ok(match retrieval {
            Retrieval::Concepts(relatives, concept) => concepts(self.concept_relatives(*relatives, concept)?),
            Retrieval::Roles(relatives, role) => {
                self.role_relatives(*relatives, role)?.into_iter().map(Member::Role).collect()
            }
            Retrieval::Instances { concept, direct } => {
                let mut found = individuals(self.instances(concept)?);
                for child in if *direct { self.concept_relatives(Relatives::Children, concept)? } else { Vec::new() } {
                    found = &found - &individuals(self.instances(&ConceptKind::Name(child).into())?);
                }
                found
            }
            Retrieval::Types { individual, direct } => concepts(self.types(*individual, *direct)?),
            Retrieval::Fillers(individual, role) => {
                self.fillers(*individual, role)?.written().into_iter().map(Member::Filler).collect()
            }
            Retrieval::PossibleFillers(individual, role) => {
                self.possible_fillers(*individual, role)?.into_iter().map(Member::Filler).collect()
            }
            Retrieval::PossibleTypes(individual) => concepts(self.possible_types(*individual)?),
            Retrieval::PossibleInstances(concept) => individuals(self.possible_instances(concept)?),
            Retrieval::AllIndividuals => individuals(self.individuals().iter().copied()),
            Retrieval::AllConcepts | Retrieval::Taxonomy => concepts(self.concepts().iter().copied()),
            Retrieval::UnsatisfiableConcepts => concepts(self.whole_taxonomy()?.unsatisfiable.clone()),
        })
    }

    fn types(&mut self, individual: IndividualName, direct: bool) -> Answer<Vec<ConceptName>> {
        let realization = self.realize();
        realization.unknown.clone().map_or(Ok(()), Err)?;
        if let Ok(position) = realization.individuals.binary_search_by_key(&individual, |types| types.individual) {
            let types = &realization.individuals[position];
            return Ok(if direct { &types.direct } else { &types.all }.clone());
        }
        // Only the inquiry mentions this individual.
        let taxonomy = self.whole_taxonomy()?;
        let above = self.classes_where(&taxonomy, |reasoner, class| {
            reasoner.entails(&AssertionKind::Instance(individual, class).into())
        })?;
        names_of(
            &taxonomy,
            &Standing { above, below: BTreeSet::new() },
            if direct { Relatives::Parents } else { Relatives::Ancestors },
        )
    }

    /// The classes that pass a test which every class above a passing one passes too.
    fn classes_where(
        &mut self,
        taxonomy: &Taxonomy,
        test: impl Fn(&mut Self, Concept) -> Answer<bool>,
    ) -> Answer<BTreeSet<usize>> {
        let children = taxonomy.children();
        let (mut passed, mut pending) = (BTreeSet::from([0]), children[0].clone());
        while let Some(class) = pending.pop() {
            let is_due = !passed.contains(&class)
                && taxonomy.classes[class].parents.iter().all(|parent| passed.contains(parent));
            if is_due && test(self, written(taxonomy, class))? {
                passed.insert(class);
                pending.extend(&children[class]);
            }
        }
        Ok(passed)
    }

    fn concept_relatives(&mut self, relatives: Relatives, concept: &Concept) -> Answer<Vec<ConceptName>> {
        let taxonomy = self.whole_taxonomy()?;
        let bottom = taxonomy.classes.len();
        let is_own = |class: &crate::services::answers::Class| matches!(**concept, ConceptKind::Name(name) if class.names.contains(&name));
        let mut standing = Standing { above: BTreeSet::new(), below: BTreeSet::from([bottom]) };
        if let Some(own) = taxonomy.classes.iter().position(is_own) {
            standing.above.extend(taxonomy.ancestors(own).into_iter().chain([own]));
            standing.below.extend(taxonomy.descendants(own));
        } else {
            standing.above = self.classes_where(&taxonomy, |reasoner, class| reasoner.subsumes(&class, concept))?;
            standing.above.extend((!self.satisfiable(concept)?).then_some(bottom));
            let lowest = standing
                .above
                .iter()
                .copied()
                .filter(|&class| class != bottom)
                .max_by_key(|&class| taxonomy.ancestors(class).len());
            for class in taxonomy.descendants(lowest.unwrap_or(0)) {
                let is_implied = taxonomy.classes[class].parents.iter().any(|parent| standing.below.contains(parent));
                if is_implied || self.subsumes(concept, &written(&taxonomy, class))? {
                    standing.below.insert(class);
                }
            }
        }
        names_of(&taxonomy, &standing, relatives)
    }

    fn role_relatives(&mut self, relatives: Relatives, role: &Role) -> Answer<Vec<RoleName>> {
        let names = self.roles().to_vec();
        let named = |position: usize| Role::from(RoleKind::Name(names[position]));
        let mut standing = Standing { above: BTreeSet::new(), below: BTreeSet::new() };
        for position in 0..names.len() {
            standing.above.extend(self.role_subsumes(&named(position), role)?.then_some(position));
            standing.below.extend(self.role_subsumes(role, &named(position))?.then_some(position));
        }
        let is_under = |one, other| {
            Ok(self.role_subsumes(&named(other), &named(one))? && !self.role_subsumes(&named(one), &named(other))?)
        };
        Ok(standing.relatives(relatives, is_under)?.into_iter().map(|position| names[position]).collect())
    }
}

fn written(taxonomy: &Taxonomy, class: usize) -> Concept {
    taxonomy.classes[class].names.first().map_or(ConceptKind::Top, |&name| ConceptKind::Name(name)).into()
}

/// The position after the last class stands for the unsatisfiable concepts.
fn names_of(taxonomy: &Taxonomy, standing: &Standing, relatives: Relatives) -> Answer<Vec<ConceptName>> {
    let bottom = taxonomy.classes.len();
    let mut ancestors = rustc_hash::FxHashMap::default();
    let is_under = |one, other| {
        Ok(other != bottom
            && (one == bottom || ancestors.entry(one).or_insert_with(|| taxonomy.ancestors(one)).contains(&other)))
    };
    let classes = standing.relatives(relatives, is_under)?.into_iter();
    Ok(classes
        .flat_map(|class| taxonomy.classes.get(class).map_or(&taxonomy.unsatisfiable, |class| &class.names))
        .copied()
        .collect())
}
