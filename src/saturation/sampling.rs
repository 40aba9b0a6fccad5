//! Refutes subsumptions by evaluating every concept in random interpretations, 64 objects at a time.
//!
//! An object is a bit of a word, and a role links objects by a few rotations of that word. Where the TBox only defines
//! names in ALC, without a cycle, every such interpretation can be made a model.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::index::followed;
use super::subsumers::Findings;
use super::survey::Survey;
use crate::kb::{Kb, RoleId, Shape, Term};
use crate::limits::deep;
use crate::plan::Tuning;
use crate::syntax::ast::Sort;

const INTERPRETATIONS: u64 = 192;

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

pub struct Sampler {
    operations: Vec<Operation>,
    roles: usize,
    /// One for each concept.
    results: Vec<Operand>,
}

impl Sampler {
    /// None unless the axioms only give names their necessary conditions in ALC, without a cycle.
    pub fn new(kb: &Kb, concepts: &[Term], tuning: &Tuning) -> Option<Sampler> {
        let is_plain = kb.roles.is_empty() && kb.inclusions.iter().all(|inclusion| kb.is_name(inclusion.sub));
        (is_plain && (tuning.fewest_sampled..tuning.most_sampled).contains(&concepts.len())).then_some(())?;
        let mut program = Program { kb, operations: Vec::new(), positions: FxHashMap::default(), roles: Vec::new() };
        let results = concepts.iter().map(|&concept| program.compile(concept)).collect::<Option<_>>()?;
        let sampler = Sampler { operations: program.operations, roles: program.roles.len(), results };
        Survey::new(kb, &[]).is_local.then_some(sampler)
    }

    /// A concept that holds somewhere is satisfiable, and only those that hold wherever it does can subsume it.
    pub fn narrow(&self, open: &[u32], findings: &mut [Findings]) {
        let extensions = |seed| {
            let words = self.run(&mut Rng::with_seed(seed));
            self.results.iter().map(|&(position, mask)| words[position] ^ mask).collect::<Vec<u64>>()
        };
        let samples: Vec<Vec<u64>> = (0..INTERPRETATIONS).filter(|_| !open.is_empty()).map(extensions).collect();
        for &concept in open {
            let mut inhabited = samples.iter().filter(|sample| sample[concept as usize] != 0);
            let includes = |sample: &[u64], other: u32| sample[concept as usize] & !sample[other as usize] == 0;
            let (Some(first), found) = (inhabited.next(), &mut findings[concept as usize]) else { continue };
            let others = || (1..self.results.len() as u32).filter(|&other| includes(first, other)).collect();
            let mut possible = found.possible.take().unwrap_or_else(others);
            inhabited.chain([first]).for_each(|sample| possible.retain(|&other| includes(sample, other)));
            possible.retain(|other| *other != concept && !found.subsumers.contains(other));
            found.possible = Some(possible);
        }
    }

    /// Each interpretation has its own density of names and of links.
    fn run(&self, rng: &mut Rng) -> Vec<u64> {
        let biased = |rng: &mut Rng, bias: i8| {
            (0..bias.abs()).fold(rng.u64(..), |bits, _| if bias > 0 { bits | rng.u64(..) } else { bits & rng.u64(..) })
        };
        let (names, links, degree) = (rng.i8(-3..=5), rng.i8(-1..=4), [1, 1, 2, 3, 6][rng.usize(..5)]);
        let rotations = |_| (0..degree).map(|_| (rng.u32(..64) | 1, biased(rng, links))).collect();
        let roles: Vec<Vec<(u32, u64)>> = (0..self.roles).map(rotations).collect();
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
                let (role, filler) = (
                    followed(*step).filter(|role| !role.is_inverse() && step.sort == Sort::Object)?,
                    all(&[*filler])?[0],
                );
                self.roles.extend((!self.roles.contains(&role)).then_some(role));
                Operation::Some(self.roles.iter().position(|&known| known == role)?, filler)
            }
            _ => return None,
        };
        self.positions.insert(term.positive(), Some(self.operations.len()));
        self.operations.push(operation);
        Some((self.operations.len() - 1, mask))
    }
}
