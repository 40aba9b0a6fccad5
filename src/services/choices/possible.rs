//! What holds in some model: brave consequences, where the other retrievals give the cautious ones.
//!
//! A name is possible unless its denial is entailed, and one model refutes many denials. Values have no list of
//! candidates, so they are enumerated: each test asks for one that has not been seen.

use std::collections::BTreeSet;

use dashu_ratio::RBig;

use super::path_values::{PathValues, is_number, not};
use crate::concrete::{Sample, unary};
use crate::kb::RootName;
use crate::kb::condition::Condition;
use crate::model::Datum;
use crate::plan::tuning::{CURVED_TEST, MOST_TESTS_FOR_A_LIST, TEST_OF_A_NEW_WORD};
use crate::services::answers::{Answer, Unknown, Unlisted};
use crate::services::reasoner::Reasoner;
use crate::services::settings::Optimisation;
use crate::syntax::ast::{AssertionKind, Concept, ConceptKind, Filler, Role, Sort};
use crate::syntax::names::{ConceptName, IndividualName};
use crate::syntax::predicate::{Comparison, Predicate, Value};
use crate::tableau::Goal;

/// Values that are searched together.
#[derive(Clone, Default)]
struct Stretch {
    /// The numbers strictly between these, or else all values that are not numbers.
    ends: Option<[Option<RBig>; 2]>,
    /// Those of them that are known to be possible.
    seen: BTreeSet<Value>,
}

impl Reasoner {
    pub fn possible_types(&mut self, individual: IndividualName) -> Answer<Vec<ConceptName>> {
        let names = self.concepts().to_vec();
        self.possible_among(&names, |name| (individual, ConceptKind::Name(name).into()))
    }

    pub fn possible_instances(&mut self, concept: &Concept) -> Answer<Vec<IndividualName>> {
        let names = self.individuals().to_vec();
        self.possible_among(&names, |name| (name, concept.clone()))
    }

    pub fn possible_fillers(&mut self, individual: IndividualName, role: &Role) -> Answer<Vec<Filler>> {
        let sort = self.translate().role_sort(role, false);
        let mut fillers = Vec::new();
        if sort != Sort::Object {
            let (link, (words, _)) = (self.link(individual, role), self.written_words(role));
            let mut values = PathValues::new(&link, self.tester([link.term], &link.roots(), true));
            fillers.extend(enumerate(&mut values, &words)?.into_iter().map(Filler::Value));
        }
        if sort != Sort::Value {
            let names = self.individuals().to_vec();
            let having = |name| ConceptKind::Some(role.clone(), ConceptKind::OneOf(vec![name]).into()).into();
            let possible = self.possible_among(&names, |name| (individual, having(name)))?;
            fillers.extend(possible.into_iter().map(Filler::Individual));
        }
        Ok(fillers)
    }

    /// The candidates for which some model has the individual in the concept.
    fn possible_among<T: Copy>(
        &mut self,
        candidates: &[T],
        claim: impl Fn(T) -> (IndividualName, Concept),
    ) -> Answer<Vec<T>> {
        let claims: Vec<_> = candidates.iter().map(|&candidate| claim(candidate)).collect();
        let denial =
            |(subject, concept): &(_, Concept)| (RootName::Individual(*subject), !self.translate().objects(concept));
        let denials: Vec<Goal> = claims.iter().map(denial).collect();
        let written =
            |at: usize| AssertionKind::Not(AssertionKind::Instance(claims[at].0, claims[at].1.clone()).into());
        let impossible = BTreeSet::from_iter(self.select(&denials, &|at| written(at).into())?);
        Ok((0..candidates.len()).filter(|at| !impossible.contains(at)).map(|at| candidates[at]).collect())
    }
}

/// `words` are the strings and symbols that the axioms mention.
fn enumerate(values: &mut PathValues, words: &BTreeSet<Datum>) -> Answer<BTreeSet<Value>> {
    let (mut all, mut effort) = (BTreeSet::<Value>::new(), 0);
    let mut stretches = vec![Stretch::default(), Stretch { ends: Some([None, None]), ..Stretch::default() }];
    while let Some(mut stretch) = stretches.pop() {
        let Some(sample) = values.find(stretch.unseen())? else { continue };
        if sample.is_infinite || has_no_end(values, &sample, (all.len() + 1).is_power_of_two()) {
            return Err(Unknown::Unlisted(Unlisted::Infinite));
        }
        effort += match &sample.datum {
            Datum::Value(Value::String(_) | Value::Symbol(_)) if !words.contains(&sample.datum) => TEST_OF_A_NEW_WORD,
            _ if sample.is_curved => CURVED_TEST,
            _ => 1,
        };
        let Datum::Value(value) = sample.datum else { return Err(Unknown::Unlisted(Unlisted::Irrational)) };
        if effort > MOST_TESTS_FOR_A_LIST {
            return Err(Unknown::Unlisted(Unlisted::TooMany));
        }
        let found: Vec<Value> = table_entries(values).into_iter().chain([value]).collect();
        all.extend(found.iter().cloned());
        stretch.seen.extend(found);
        stretches.extend(stretch.divided());
    }
    Ok(all)
}

/// Whether the constraints of the last model have infinitely many solutions that no polyhedron shows. For
/// numbers that takes quantifiers, and is asked only where it `is_due`.
fn has_no_end(values: &mut PathValues, sample: &Sample, is_due: bool) -> bool {
    values.last.as_mut().is_some_and(|(conjunction, variable)| match &sample.datum {
        Datum::Value(Value::String(text)) => conjunction.can_be_pumped(*variable, text),
        _ => sample.is_curved && is_due && conjunction.fills_an_interval(*variable),
    })
}

/// Where a table confines the value, all that the constraints of the last model allow.
fn table_entries(values: &mut PathValues) -> Vec<Value> {
    let is_wanted = values.uses(Optimisation::BulkRetrieval);
    let last = values.last.as_mut().filter(|_| is_wanted);
    last.map(|(conjunction, variable)| conjunction.table_entries(*variable, &mut values.pool)).unwrap_or_default()
}

impl Stretch {
    fn unseen(&self) -> Condition {
        let mut parts = vec![if self.ends.is_some() { is_number() } else { not(is_number()) }];
        for (end, side) in self.ends.iter().flatten().zip([Comparison::Greater, Comparison::Less]) {
            parts.extend(end.clone().map(|end| unary(Predicate::compared_with(side, end))));
        }
        parts.extend((!self.seen.is_empty()).then(|| not(unary(Predicate::one_of(self.seen.iter().cloned())))));
        Condition::All(parts)
    }

    /// Numbers part at those that were seen. A list of exceptions would hide that the value can move.
    fn divided(self) -> Vec<Stretch> {
        let Some([lower, upper]) = self.ends.clone() else { return vec![self] };
        let cuts =
            self.seen.into_iter().filter_map(|own| if let Value::Number(cut) = own { Some(Some(cut)) } else { None });
        let ends: Vec<Option<RBig>> = [lower].into_iter().chain(cuts).chain([upper]).collect();
        ends.windows(2)
            .map(|pair| Stretch { ends: Some([pair[0].clone(), pair[1].clone()]), ..Stretch::default() })
            .collect()
    }
}
