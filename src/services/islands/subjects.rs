//! What an assertion is about, and its shape: what it says once those names are replaced by numbers.

use smallvec::SmallVec;

use crate::kb::RootName;
use crate::syntax::ast::{AssertionKind, Axiom, Filler, Told};
use crate::syntax::names::{IndividualName, ValueName};
use crate::syntax::walk::{Mention, Piece};

pub type Subjects = SmallVec<[RootName; 2]>;

/// The individuals and the named values that the piece mentions, and its number of pieces.
pub fn of(piece: Piece) -> (Subjects, usize) {
    let (mut subjects, mut weight) = (Subjects::new(), 0);
    piece.walk(|part| {
        weight += 1;
        match part {
            Piece::Name(Mention::Individual(name)) => subjects.push(RootName::Individual(name)),
            Piece::Assertion(assertion) => match &**assertion {
                AssertionKind::Constrained(_, value, _) => subjects.push(RootName::Value(*value)),
                AssertionKind::Holds(_, values) => subjects.extend(values.iter().copied().map(RootName::Value)),
                _ => {}
            },
            _ => {}
        }
    });
    (subjects, weight)
}

/// Whether the axiom speaks of its subjects, and of nothing else.
pub fn is_assertion(axiom: &Axiom) -> bool {
    matches!(axiom, Axiom::Assert(_) | Axiom::DeclareIndividual(_) | Axiom::Anonymous(_) | Axiom::AllDifferent(_))
}

/// The axioms with each subject replaced by its position. None if one of them is compound.
///
/// A name inside a concept stays as it is. No other island has that name, so none has the same shape.
pub fn shape<'a>(axioms: impl Iterator<Item = &'a Told>, position: impl Fn(RootName) -> u32) -> Option<Vec<Axiom>> {
    let individual = |name: &IndividualName| IndividualName(position(RootName::Individual(*name)));
    let value = |name: &ValueName| ValueName(position(RootName::Value(*name)));
    let assertion = |kind: &AssertionKind| {
        Some(match kind {
            AssertionKind::Instance(name, concept) => AssertionKind::Instance(individual(name), concept.clone()),
            AssertionKind::Related(name, Filler::Individual(other), role) => {
                AssertionKind::Related(individual(name), Filler::Individual(individual(other)), role.clone())
            }
            AssertionKind::Related(name, filler, role) => {
                AssertionKind::Related(individual(name), filler.clone(), role.clone())
            }
            AssertionKind::Constrained(name, own, role) => {
                AssertionKind::Constrained(individual(name), value(own), role.clone())
            }
            AssertionKind::Holds(predicate, names) => {
                AssertionKind::Holds(predicate.clone(), names.iter().map(value).collect())
            }
            _ => return None,
        })
    };
    let axiom = |told: &Told| match &told.axiom {
        Axiom::DeclareIndividual(name) => Some(Axiom::DeclareIndividual(individual(name))),
        Axiom::Anonymous(name) => Some(Axiom::Anonymous(individual(name))),
        Axiom::Assert(own) => assertion(own).map(|own| Axiom::Assert(own.into())),
        _ => None,
    };
    axioms.map(axiom).collect()
}
