//! Whether the TBox unfolds: no rule leads back to itself by way of a new object.

use rustc_hash::FxHashMap;

use super::Kb;
use super::shape::{Shape, Summand};
use super::term::{Step, Term};
use crate::limits::deep;
use crate::syntax::ast::Sort;

impl Kb {
    pub fn unfolds(&self) -> bool {
        let mut entered = FxHashMap::default();
        self.rules().consequences().all(|term| self.is_finite(term, 0, &mut entered))
    }

    /// `entered` has each term that is being followed with the number of steps before it, and none for a finished one.
    fn is_finite(&self, term: Term, steps: usize, entered: &mut FxHashMap<Term, Option<usize>>) -> bool {
        if let Some(&earlier) = entered.get(&term) {
            return earlier.is_none_or(|earlier| earlier == steps);
        }
        entered.insert(term, Some(steps));
        let rules = self.rules();
        let (mut here, mut onward): (Vec<Term>, Vec<Term>) = (self.unfolding(term).to_vec(), Vec::new());
        let mut generate = |step: &Step| {
            for role in self.terms.guards(step.role).into_iter().flatten() {
                onward.extend(rules.domains(self, role.inverse()).chain(rules.conditions(self, role)));
                onward.extend(rules.global.iter().filter(|_| step.sort != Sort::Value));
            }
        };
        match (self.terms.shape(term), term.is_negative()) {
            (Shape::And(parts), negative) => here.extend(parts.iter().map(|part| part.negated_if(negative))),
            (Shape::Name(_), false) => {
                here.extend(rules.of_name(term).iter().chain(rules.of_pair(term).iter().map(|(_, implied)| implied)))
            }
            (Shape::Some(step, filler) | Shape::AtLeast(_, step, filler), false) => {
                generate(step);
                onward.push(*filler);
            }
            (Shape::Some(_, filler) | Shape::Direct(_, filler), true) => onward.push(!*filler),
            (Shape::AtLeast(_, _, filler), true) => onward.extend([*filler, !*filler]),
            (Shape::Aggregate(totals, inner), negative) => {
                here.extend(totals.iter().copied().chain([inner.negated_if(negative)]))
            }
            (Shape::Total(total), _) => {
                generate(&total.over);
                let (Summand::One(filler) | Summand::Value { exists: filler, .. }) = total.of;
                onward.extend([filler, !filler]);
            }
            (Shape::Constrain(constrain), false) => {
                constrain.paths.iter().flat_map(|(_, steps)| steps).for_each(generate)
            }
            _ => {}
        }
        let mut next =
            here.into_iter().map(|term| (term, steps)).chain(onward.into_iter().map(|term| (term, steps + 1)));
        let is_finite = next.all(|(term, steps)| deep(|| self.is_finite(term, steps, entered)));
        entered.insert(term, None);
        is_finite
    }
}
