//! Rules out many concepts at once by their thresholds. Where `(>= watts 700)` fails, so does every higher one.

use dashu_ratio::RBig;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::kb::condition::Condition;
use crate::kb::{Kb, Shape, Step, Term};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, FormulaKind, Value};

/// A shorter ladder saves nothing.
const FEWEST_RUNGS: usize = 4;

/// Each ladder has thresholds that imply those before them, each with the position of a concept that requires it.
#[derive(Default)]
pub struct Ladders(Vec<Vec<(Term, u32)>>);

/// What the thresholds of one ladder have in common.
type Scale<'a> = (&'a [Step], Domain, Comparison);

impl Ladders {
    pub fn new(kb: &Kb, concepts: &[Term]) -> Ladders {
        let mut scales: FxHashMap<Scale, Vec<(RBig, Term, u32)>> = FxHashMap::default();
        for (&concept, position) in concepts.iter().zip(0..) {
            for part in kb.terms.conjuncts(concept) {
                if let Some((scale, height)) = threshold(kb, part) {
                    scales.entry(scale).or_default().push((height, part, position));
                }
            }
        }
        let ladder = |mut rungs: Vec<(RBig, Term, u32)>| {
            rungs.sort_unstable();
            rungs.into_iter().map(|(_, term, position)| (term, position)).collect()
        };
        Ladders(scales.into_values().filter(|rungs| rungs.len() >= FEWEST_RUNGS).map(ladder).collect())
    }

    /// Concepts that cannot hold, given which thresholds are known to fail.
    pub fn ruled_out(&self, mut fails: impl FnMut(Term) -> bool) -> FixedBitSet {
        let mut positions = FixedBitSet::new();
        for ladder in &self.0 {
            let first = ladder.partition_point(|&(term, _)| !fails(term));
            if ladder.get(first).is_some_and(|&(term, _)| fails(term)) {
                ladder[first..].iter().for_each(|&(_, position)| positions.grow_and_insert(position as usize));
            }
        }
        positions
    }
}

/// If the term says that a path leads to a number beyond some constant: its scale, and how much it asks for.
fn threshold(kb: &Kb, term: Term) -> Option<(Scale<'_>, RBig)> {
    let positive = |term: Term| (!term.is_negative()).then(|| kb.terms.shape(term));
    let (path, test) = match positive(term)? {
        Shape::Some(step, filler) => (std::slice::from_ref(step), *filler),
        Shape::Constrain(constrain) if constrain.paths.len() == 1 => (&constrain.paths[0].1[..], constrain.test),
        _ => return None,
    };
    let Shape::Holds(condition) = positive(test)? else { return None };
    let Condition::Holds(predicate, _) = &**condition else { return None };
    let FormulaKind::Compare(comparison, left, right) = &*predicate.body else { return None };
    let (ExpressionKind::Variable(0), ExpressionKind::Constant(Value::Number(bound))) = (&**left, &**right) else {
        return None;
    };
    let height = match comparison {
        Comparison::Greater | Comparison::AtLeast => bound.clone(),
        Comparison::Less | Comparison::AtMost => -bound,
        Comparison::Equal | Comparison::Unequal => return None,
    };
    (predicate.arity == 1).then_some(((path, predicate.domain, *comparison), height))
}
