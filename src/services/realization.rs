//! What holds of the individuals: their types, and the instances of a concept.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::answers::{Answer, Realization, Taxonomy, Types, Unknown};
use super::concepts::Concepts;
use super::entailment::Entailments;
use super::reasoner::Reasoner;
use super::tester::Tester;
use crate::kb::RootName;
use crate::syntax::ast::{Assertion, AssertionKind, Concept};
use crate::syntax::names::{ConceptName, IndividualName};
use crate::tableau::{Goal, Truth};

/// The classes of a taxonomy, with their ancestors found on demand.
struct Classes<'a> {
    taxonomy: &'a Taxonomy,
    /// The class of each concept, unless it is unsatisfiable.
    of_concept: Vec<Option<usize>>,
    ancestors: Vec<OnceLock<Vec<usize>>>,
}

impl<'a> Classes<'a> {
    fn new(taxonomy: &'a Taxonomy, concepts: &Concepts) -> Self {
        let numbered = taxonomy.classes.iter().enumerate();
        let by_name: FxHashMap<ConceptName, usize> =
            numbered.flat_map(|(at, class)| class.names.iter().map(move |&name| (name, at))).collect();
        let of_concept =
            concepts.names.iter().map(|names| names.first().map_or(Some(0), |name| by_name.get(name).copied()));
        Classes { taxonomy, of_concept: of_concept.collect(), ancestors: vec![OnceLock::new(); taxonomy.classes.len()] }
    }

    fn above(&self, class: usize) -> &[usize] {
        self.ancestors[class].get_or_init(|| self.taxonomy.ancestors(class))
    }

    fn types(&self, individual: IndividualName, proved: impl Iterator<Item = usize>) -> Types {
        let mut all: Vec<usize> = proved.chain([0]).collect();
        let mut indirect: Vec<usize> = all.iter().flat_map(|&class| self.above(class)).copied().collect();
        indirect.sort_unstable();
        indirect.dedup();
        all.extend(&indirect);
        all.sort_unstable();
        all.dedup();
        let names = |class: &usize| self.taxonomy.classes[*class].names.iter().copied();
        let direct = all.iter().filter(|class| indirect.binary_search(class).is_err()).flat_map(names).collect();
        Types { individual, direct, all: all.iter().flat_map(names).collect() }
    }
}

impl Reasoner {
    pub fn realize(&mut self) -> Arc<Realization> {
        if let Some(known) = &self.realization {
            return known.clone();
        }
        let (taxonomy, concepts) = (self.classify(), Concepts::new(&self.basis.clone(), self.translate()));
        let classes = Classes::new(&taxonomy, &concepts);
        let mut realization = match self.types_by_chase(&concepts) {
            Some(found) => {
                let types = |(&individual, found): (_, Vec<u32>)| {
                    classes.types(individual, found.into_iter().filter_map(|at| classes.of_concept[at as usize]))
                };
                Realization { individuals: self.individuals().iter().zip(found).map(types).collect(), unknown: None }
            }
            None => self.realize_by_tableau(&concepts, &classes),
        };
        realization.unknown = realization.unknown.or(taxonomy.unknown.clone());
        self.realization.insert(Arc::new(realization)).clone()
    }

    fn realize_by_tableau(&mut self, concepts: &Concepts, classes: &Classes) -> Realization {
        let basis = self.basis.clone();
        let individuals = &basis.kb.signature.individuals;
        let tester = self.tester(concepts.terms.iter().map(|&term| !term), &[], true);
        // Each candidate is an individual, by its position, with a class and one of its concepts.
        let mut pairs: Vec<(usize, usize, u32)> = Vec::new();
        let modelled = tester.satisfiable(&[], &[], &|| None);
        for (subject, &individual) in individuals.iter().enumerate().filter(|_| modelled == Ok(true)) {
            let holding = concepts.holding(tester, RootName::Individual(individual)).into_iter();
            let start = pairs.len();
            pairs.extend(holding.filter_map(|(at, _)| {
                Some((subject, classes.of_concept[at as usize].filter(|&class| class != 0)?, at))
            }));
            pairs[start..]
                .sort_unstable_by_key(|&(_, class, _)| (std::cmp::Reverse(classes.above(class).len()), class));
        }
        pairs.dedup_by_key(|&mut (subject, class, _)| (subject, class));
        let goal = |&(subject, _, at): &(usize, usize, u32)| {
            (RootName::Individual(individuals[subject]), concepts.terms[at as usize])
        };
        let candidates: Vec<Goal> = pairs.iter().map(goal).collect();
        let claim = |at: usize| AssertionKind::Instance(individuals[pairs[at].0], concepts.written(pairs[at].2)).into();
        let consequences = |at: usize| {
            let (subject, above) = (pairs[at].0, classes.above(pairs[at].1));
            (at + 1..pairs.len())
                .take_while(|&other| pairs[other].0 == subject)
                .filter(|&other| above.contains(&pairs[other].1))
                .collect()
        };
        let (proved, unknown) = entailed(tester, &candidates, &claim, &consequences);
        let mut proved = proved.into_iter().map(|at| pairs[at]).peekable();
        let types = individuals.iter().enumerate().map(|(subject, &individual)| {
            classes
                .types(individual, std::iter::from_fn(|| proved.next_if(|pair| pair.0 == subject)).map(|pair| pair.1))
        });
        Realization { individuals: types.collect(), unknown: modelled.err().or(unknown) }
    }

    pub fn instances(&mut self, concept: &Concept) -> Answer<Vec<IndividualName>> {
        let individuals = self.individuals().to_vec();
        if let Some(found) = self.chase(&[concept]).and_then(|chase| chase.instances(concept, &individuals)) {
            return Ok(found);
        }
        let term = self.translate().objects(concept);
        let candidates: Vec<Goal> =
            individuals.iter().map(|&individual| (RootName::Individual(individual), term)).collect();
        let proved =
            self.select(&candidates, &|at| AssertionKind::Instance(individuals[at], concept.clone()).into())?;
        Ok(proved.into_iter().map(|at| individuals[at]).collect())
    }

    /// The positions of the candidates that are entailed. `written` gives each as an assertion.
    pub(super) fn select(
        &mut self,
        candidates: &[Goal],
        written: &(dyn Fn(usize) -> Assertion + Sync),
    ) -> Answer<Vec<usize>> {
        let subjects: Vec<RootName> = candidates.iter().map(|goal| goal.0).collect();
        let tester = self.tester(candidates.iter().map(|goal| !goal.1), &subjects, true);
        if !tester.satisfiable(&[], &[], &|| None)? {
            return Ok((0..candidates.len()).collect());
        }
        let mut model = tester.model();
        let kept: Vec<usize> = (0..candidates.len()).filter(|&at| model.holds(candidates[at]) != Truth::No).collect();
        let goals: Vec<Goal> = kept.iter().map(|&at| candidates[at]).collect();
        match entailed(tester, &goals, &|at| written(kept[at]), &|_| Vec::new()) {
            (proved, None) => Ok(proved.into_iter().map(|at| kept[at]).collect()),
            (_, Some(unknown)) => Err(unknown),
        }
    }
}

/// The tester's last test must have found a model of the axioms alone.
fn entailed(
    tester: &mut Tester,
    candidates: &[Goal],
    written: &(dyn Fn(usize) -> Assertion + Sync),
    consequences: &(dyn Fn(usize) -> Vec<usize> + Sync),
) -> (Vec<usize>, Option<Unknown>) {
    let claim = |at: Option<usize>| at.map(|at| AssertionKind::Not(written(at)).into());
    let entailments = Entailments::new(&[], candidates, &claim, consequences);
    entailments.accept_derived(tester);
    let stopped = entailments.settle_in_bulk(tester).and_then(|()| entailments.settle_each_in_parallel(tester)).err();
    let (proved, unknown) = entailments.finish();
    (proved, stopped.or(unknown))
}
