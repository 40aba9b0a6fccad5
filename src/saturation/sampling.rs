//! Refutes subsumptions by evaluating every concept in random interpretations, 64 objects at a time.
//!
//! An object is a bit of a word, and a role links objects by a few rotations of that word. Where the TBox only defines
//! names in ALC, without a cycle, every such interpretation can be made a model.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::index::followed;
use crate::kb::{Kb, RoleId, Shape, Term};
use crate::limits::deep;

const INTERPRETATIONS: u64 = 192;
/// Comparing every pair of concepts pays only for numbers in this range.
const WORTHWHILE: std::ops::Range<usize> = 48..12_000;

/// Computes one word from earlier ones.
enum Operation {
    /// Random objects among those that meet the name's necessary conditions.
    Name(Vec<Operand>),
    And(Vec<Operand>),
    Some(usize, Operand),
}

/// The position of a word, and the mask that negates it or leaves it.
type Operand = (usize, u64);

struct Program<'a> {
    kb: &'a Kb,
    operations: Vec<Operation>,
    /// None while the term's parts are being compiled.
    positions: FxHashMap<Term, Option<usize>>,
    roles: Vec<RoleId>,
}

/// For each concept that held somewhere, the positions of those that held wherever it did.
pub fn possible_subsumers(kb: &Kb, concepts: &[Term]) -> Option<Vec<Option<Vec<u32>>>> {
    let is_name = |term: Term| !term.is_negative() && matches!(kb.terms.shape(term), Shape::Name(_));
    (WORTHWHILE.contains(&concepts.len())
        && kb.roles.is_empty()
        && kb.inclusions.iter().all(|inclusion| is_name(inclusion.sub)))
    .then_some(())?;
    let mut program = Program { kb, operations: Vec::new(), positions: FxHashMap::default(), roles: Vec::new() };
    let results: Vec<Operand> = concepts.iter().map(|&concept| program.compile(concept)).collect::<Option<_>>()?;
    let extensions = |seed| {
        let words = program.run(&mut Rng::with_seed(seed));
        results.iter().map(|&(position, mask)| words[position] ^ mask).collect::<Vec<u64>>()
    };
    let samples: Vec<Vec<u64>> = (0..INTERPRETATIONS).map(extensions).collect();
    let possible = |concept: usize| {
        let mut inhabited = samples.iter().filter(|sample| sample[concept] != 0);
        let includes = |sample: &[u64], other: u32| sample[concept] & !sample[other as usize] == 0;
        let first = inhabited.next()?;
        let mut possible: Vec<u32> = (0..concepts.len() as u32).filter(|&other| includes(first, other)).collect();
        inhabited.for_each(|sample| possible.retain(|&other| includes(sample, other)));
        Some(possible)
    };
    Some((0..concepts.len()).map(possible).collect())
}

impl Program<'_> {
    /// None for a term beyond ALC, or on a cycle.
    fn compile(&mut self, term: Term) -> Option<Operand> {
        let (kb, mask) = (self.kb, if term.is_negative() { u64::MAX } else { 0 });
        if let Some(&known) = self.positions.get(&term.positive()) {
            return Some((known?, mask));
        }
        self.positions.insert(term.positive(), None);
        let mut all =
            |parts: &[Term]| parts.iter().map(|&part| deep(|| self.compile(part))).collect::<Option<Vec<_>>>();
        let operation = match kb.terms.shape(term) {
            Shape::Top => Operation::And(Vec::new()),
            Shape::Name(_) => Operation::Name(all(kb.rules().of_name(term))?),
            Shape::And(parts) => Operation::And(all(parts)?),
            Shape::Some(step, filler) => {
                let (role, filler) = (followed(*step).filter(|role| !role.is_inverse())?, all(&[*filler])?[0]);
                self.roles.extend((!self.roles.contains(&role)).then_some(role));
                Operation::Some(self.roles.iter().position(|&known| known == role)?, filler)
            }
            _ => return None,
        };
        self.positions.insert(term.positive(), Some(self.operations.len()));
        self.operations.push(operation);
        Some((self.operations.len() - 1, mask))
    }

    /// Each interpretation has its own density of names and of links.
    fn run(&self, rng: &mut Rng) -> Vec<u64> {
        let biased = |rng: &mut Rng, bias: i8| {
            (0..bias.abs()).fold(rng.u64(..), |bits, _| if bias > 0 { bits | rng.u64(..) } else { bits & rng.u64(..) })
        };
        let (names, links, degree) = (rng.i8(-3..=5), rng.i8(-1..=4), [1, 1, 2, 3, 6][rng.usize(..5)]);
        let rotations = |_| (0..degree).map(|_| (rng.u32(..64) | 1, biased(rng, links))).collect();
        let roles: Vec<Vec<(u32, u64)>> = self.roles.iter().map(rotations).collect();
        let mut words: Vec<u64> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            let word = |&(position, mask): &Operand| words[position] ^ mask;
            let all = |parts: &[Operand]| parts.iter().fold(u64::MAX, |all, part| all & word(part));
            words.push(match operation {
                Operation::Name(conditions) => all(conditions) & biased(rng, names),
                Operation::And(parts) => all(parts),
                Operation::Some(role, filler) => {
                    roles[*role].iter().fold(0, |any, &(turn, linked)| any | word(filler).rotate_left(turn) & linked)
                }
            });
        }
        words
    }
}
