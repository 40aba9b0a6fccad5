//! A demand for many values gets no node for each. The values that its range has are counted instead.

use dashu_int::UBig;

use super::context::{Abort, Context, Flow};
use super::graph::{NodeId, Restriction};
use super::options::Optimisation;
use super::search::Search;
use crate::concrete::count_values;
use crate::kb::Term;
use crate::syntax::ast::Sort;

/// Up to this many values are spelt out, and kept apart pair by pair.
const MOST_LISTED: u8 = 40;
/// Beyond this many, Z3 is slow to see that they do not fit into their range.
const MOST_UNCOUNTED: u8 = 4;

impl Search {
    /// Takes the demands for many values out of `open`, where counting settles them.
    pub(super) fn count_many_values(&mut self, cx: &Context, node: NodeId, open: &mut Vec<Restriction>) -> Flow {
        let is_large = |demand: &Restriction| {
            demand.counts
                && demand.step.sort == Sort::Value
                && self.count_of(cx, *demand) > UBig::from(MOST_UNCOUNTED)
                && cx.uses(Optimisation::Counting)
        };
        let large: Vec<Restriction> = open.iter().copied().filter(is_large).collect();
        for demand in large {
            let (kb, count) = (&*cx.kb, self.count_of(cx, demand));
            let Some(role) = demand.step.plain else { continue };
            let universals = || {
                self.graph[node]
                    .universals
                    .iter()
                    .filter(|universal| universal.step.plain.is_some_and(|above| kb.roles.implies(role, above)))
            };
            let range = kb.terms.and(
                universals()
                    .map(|universal| universal.filler)
                    .chain(kb.rules().domains(kb, role.inverse()))
                    .chain([demand.filler]),
            );
            let may_list = count <= UBig::from(MOST_LISTED);
            // A range that cannot be counted is taken to be large enough if its values will be listed anyway.
            let size = |range: Term| {
                kb.as_condition(range)
                    .and_then(|condition| count_values(&condition, &count))
                    .or_else(|| may_list.then(|| count.clone()))
            };
            let mut premises: Vec<_> = universals().map(|universal| universal.lit).chain([demand.lit]).collect();
            let mut has_enough = size(range).ok_or(Abort::TooLarge)? >= count;
            let mut is_alone = cx.features.is_unconstrained(kb, role);
            for bound in self
                .bounds_on(cx, node, &[demand])
                .into_iter()
                .filter(|&bound| has_enough && cx.covers(bound, demand))
                .collect::<Vec<_>>()
            {
                let uncounted = size(kb.terms.and([range, !bound.filler]))
                    .filter(|_| bound.step.plain.is_some())
                    .or_else(|| may_list.then(|| count.clone()))
                    .ok_or(Abort::TooLarge)?;
                if &uncounted + self.limit_of(cx, bound) < count {
                    has_enough = false;
                    premises.push(bound.lit);
                }
                let rivals = self.graph[node].demands.iter().filter(|&&other| cx.covers(bound, other));
                let present = UBig::from(self.candidates(cx, node, bound.step).len());
                is_alone &=
                    rivals.map(|&other| self.count_of(cx, other)).sum::<UBig>() + present <= self.limit_of(cx, bound);
            }
            if !has_enough {
                return Err(self.fail_with_lemma(premises));
            }
            if is_alone && !may_list && !cx.strategy.fold {
                open.retain(|other| other.lit != demand.lit);
                self.graph.update(node, |status| status.has_unlisted_values = true);
            }
        }
        Ok(())
    }
}
