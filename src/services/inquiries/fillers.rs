//! The fillers that an individual has in every model.
//!
//! The values of one model are the candidates. A completion graph can stand for more values than it shows, so there is
//! one candidate more: "some value besides these". If that is not entailed, a model has no others, and the list is
//! complete. If it is, the values are divided into [`Region`]s, and those in which every model has one are searched.

use std::collections::BTreeSet;

use super::regions::{Region, any_of};
use crate::kb::RootName;
use crate::model::{Datum, Target};
use crate::services::answers::{Answer, Unknown};
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{AssertionKind, Concept, ConceptKind, Filler, Role, Sort};
use crate::syntax::names::IndividualName;
use crate::syntax::predicate::{ExpressionKind, FormulaKind, Value};
use crate::syntax::walk::{Piece, ValuePiece};
use crate::tableau::Goal;

/// Witnesses need not come closer to a value that no graph shows. The search ends after so many in a row have missed.
const MOST_MISSES: usize = 4096;

/// What a role leads to in every model.
#[derive(Default)]
pub struct Fillers {
    pub individuals: Vec<IndividualName>,
    pub values: BTreeSet<Datum>,
}

impl Fillers {
    /// All but the irrational numbers, which have no spelling.
    pub fn written(&self) -> Vec<Filler> {
        let values = self.values.iter().filter_map(|datum| match datum {
            Datum::Value(value) => Some(Filler::Value(value.clone())),
            Datum::Root(_) => None,
        });
        self.individuals.iter().copied().map(Filler::Individual).chain(values).collect()
    }

    /// Each filler as the concept that holds of it alone.
    pub fn singletons(&self) -> impl Iterator<Item = Concept> {
        let individuals = self.individuals.iter().map(|&name| ConceptKind::OneOf(vec![name]).into());
        individuals.chain(self.values.iter().map(|datum| any_of([datum])))
    }

    /// The concept that holds of these and of nothing else.
    pub fn as_concept(&self) -> Concept {
        let individuals = (!self.individuals.is_empty()).then(|| ConceptKind::OneOf(self.individuals.clone()).into());
        match (individuals, self.values.is_empty()) {
            (None, _) => any_of(&self.values),
            (Some(individuals), true) => individuals,
            (Some(individuals), false) => ConceptKind::Or(vec![individuals, any_of(&self.values)]).into(),
        }
    }
}

impl Reasoner {
    pub fn fillers(&mut self, individual: IndividualName, role: &Role) -> Answer<Fillers> {
        let sort = self.translate().role_sort(role, false);
        let mut fillers = Fillers::default();
        if sort != Sort::Value {
            let names = self.individuals().to_vec();
            let claims: Vec<_> =
                names.iter().map(|&name| (individual, ConceptKind::OneOf(vec![name]).into())).collect();
            fillers.individuals = self.always_having(role, &claims)?.into_iter().map(|at| names[at]).collect();
        }
        if sort != Sort::Object
            && let Some(shown) = self.values_in_a_model(individual, role, None)?
        {
            fillers.values = self.entailed_values(role, &[(individual, shown)])?.remove(0);
        }
        Ok(fillers)
    }

    /// For each individual, all its values of the role. Those that come with it are guesses, which only save time.
    pub(super) fn entailed_values(
        &mut self,
        role: &Role,
        guesses: &[(IndividualName, BTreeSet<Datum>)],
    ) -> Answer<Vec<BTreeSet<Datum>>> {
        let (mut claims, mut meanings) = (Vec::new(), Vec::new());
        for (at, (individual, shown)) in guesses.iter().enumerate() {
            claims.extend(shown.iter().map(|datum| (*individual, any_of([datum]))));
            claims.push((*individual, ConceptKind::OtherValues(any_of(shown)).into()));
            meanings.extend(shown.iter().map(Some).chain([None]).map(|datum| (at, datum)));
        }
        let mut found = vec![BTreeSet::new(); guesses.len()];
        for proved in self.always_having(role, &claims)? {
            match meanings[proved] {
                (at, Some(datum)) => _ = found[at].insert(datum.clone()),
                (at, None) => found[at].extend(self.values_beyond(guesses[at].0, role, &guesses[at].1)?),
            }
        }
        Ok(found)
    }

    /// The entailed values besides those that have been tried.
    fn values_beyond(
        &mut self,
        individual: IndividualName,
        role: &Role,
        tried: &BTreeSet<Datum>,
    ) -> Answer<Vec<Datum>> {
        let (mut tried, mut found, mut misses) = (tried.clone(), Vec::new(), 0);
        let (mut guesses, reads_strings) = self.written_words(role);
        let wholes = [Region::numbers()].into_iter().chain(reads_strings.then(Region::strings));
        let mut regions: Vec<Region> = wholes.flat_map(|whole| whole.divided(&tried)).collect();
        let mut has_asked_for_model = false;
        loop {
            let fresh: Vec<Datum> = guesses.into_iter().filter(|datum| tried.insert(datum.clone())).collect();
            let fillers = fresh.iter().map(|datum| any_of([datum])).chain(regions.iter().map(Region::as_concept));
            let proved = self.always_having(role, &fillers.map(|filler| (individual, filler)).collect::<Vec<_>>())?;
            let (values, inhabited) = proved.split_at(proved.partition_point(|&at| at < fresh.len()));
            found.extend(values.iter().map(|&at| fresh[at].clone()));
            misses = if values.is_empty() { misses + inhabited.len() } else { 0 };
            if inhabited.is_empty() {
                return Ok(found);
            } else if misses > MOST_MISSES {
                return Err(Unknown::TooLarge);
            }
            guesses =
                if std::mem::replace(&mut has_asked_for_model, true) { BTreeSet::new() } else { self.finite_data() };
            let mut parts = Vec::new();
            for region in inhabited.iter().map(|&at| &regions[at - fresh.len()]) {
                if !guesses.iter().any(|datum| region.contains(datum)) {
                    let shown = self.values_in_a_model(individual, role, Some(region.as_concept()))?;
                    guesses.extend(shown.into_iter().flatten().filter(|datum| region.contains(datum)));
                }
                parts.extend(region.divided(&guesses));
            }
            regions = parts;
        }
    }

    /// The Booleans with the symbols and strings that are written somewhere, and whether a predicate looks inside a
    /// string. Nothing else tells one symbol or string from the rest, so no other one can be entailed.
    pub fn written_words(&self, role: &Role) -> (BTreeSet<Datum>, bool) {
        let mut words = BTreeSet::from([false, true].map(|truth| Datum::Value(Value::Boolean(truth))));
        let (mut reads_strings, mut restrictions) = (false, Vec::new());
        for piece in self.basis.axioms.iter().map(|told| Piece::Axiom(&told.axiom)).chain([Piece::Role(role)]) {
            piece.walk_values(|piece| match piece {
                ValuePiece::Constant(Value::Number(_)) => {}
                ValuePiece::Constant(word) => _ = words.insert(Datum::Value(word.clone())),
                ValuePiece::Formula(formula) => match &**formula {
                    FormulaKind::Datatype(restriction) => restrictions.push(&**restriction),
                    other => reads_strings |= matches!(other, FormulaKind::Text(..)),
                },
                ValuePiece::Expression(part) => reads_strings |= matches!(**part, ExpressionKind::Length(_)),
            });
        }
        words.extend(crate::syntax::datatypes::hemmed_in(restrictions).map(Datum::Value));
        (words, reads_strings)
    }

    /// Every value of a finite model, if one is found.
    fn finite_data(&mut self) -> BTreeSet<Datum> {
        let elements = self.model(None).ok().flatten().into_iter().flat_map(|model| model.elements);
        let targets = elements.flat_map(|element| element.links).map(|(_, target)| target);
        targets.filter_map(|target| if let Target::Datum(datum) = target { Some(datum) } else { None }).collect()
    }

    /// Values that could be fillers of the role, from a model that has one in `wanted`. None if there is no such model.
    fn values_in_a_model(
        &mut self,
        individual: IndividualName,
        role: &Role,
        wanted: Option<Concept>,
    ) -> Answer<Option<BTreeSet<Datum>>> {
        let kb = self.basis.kb.clone();
        let is_one_edge = self.translate().single_step(role, false).is_some_and(|step| {
            kb.terms.guards(step.role).into_iter().flatten().all(|guard| kb.roles.is_simple(guard))
        });
        let root = RootName::Individual(individual);
        let goal = wanted.map(|wanted| (root, self.translate().objects(&having(role, &wanted))));
        let tester = self.tester(goal.map(|goal| goal.1), &[root], true);
        if tester.refutes(goal.as_slice())? {
            return Ok(None);
        }
        let model = tester.model();
        Ok(Some(match is_one_edge {
            true => model.values().values.into_iter().filter(|at| at.root == root).map(|at| at.datum).collect(),
            false => model.all_data().into_iter().collect(),
        }))
    }

    /// The positions of the individuals that have a filler in the concept beside them, in every model.
    fn always_having(&mut self, role: &Role, claims: &[(IndividualName, Concept)]) -> Answer<Vec<usize>> {
        let goal = |(individual, filler): &(IndividualName, Concept)| {
            (RootName::Individual(*individual), self.translate().objects(&having(role, filler)))
        };
        let candidates: Vec<Goal> = claims.iter().map(goal).collect();
        self.select(&candidates, &|at| AssertionKind::Instance(claims[at].0, having(role, &claims[at].1)).into())
    }
}

fn having(role: &Role, filler: &Concept) -> Concept {
    ConceptKind::Some(role.clone(), filler.clone()).into()
}
