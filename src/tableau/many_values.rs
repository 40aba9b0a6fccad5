//! A demand for many values gets no node for each. The values that its range has are counted instead.

use dashu_int::UBig;

use super::context::{Context, Flow};
use super::graph::{NodeId, Restriction};
use super::options::Optimisation;
use super::search::Search;
use crate::concrete::{Constraint, count_values};
use crate::kb::{RoleId, Term};
use crate::syntax::ast::Sort;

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
            let Some(role) = demand.step.plain else { continue };
            if self.require_enough_values(cx, node, demand, role)?
                && cx.strategy.most_listed.is_some_and(|most| self.count_of(cx, demand) > UBig::from(most))
                && self.stands_alone(cx, node, demand, role)
            {
                open.retain(|other| other.lit != demand.lit);
                self.graph.update(node, |status| status.has_unlisted_values = true);
            }
        }
        Ok(())
    }

    /// Clashes if the demand's range has too few values, or too few that escape a bound. Says if all could be counted.
    fn require_enough_values(&mut self, cx: &Context, node: NodeId, demand: Restriction, role: RoleId) -> Flow<bool> {
        let (kb, count) = (&*cx.kb, self.count_of(cx, demand));
        let applies =
            |universal: &&Restriction| universal.step.plain.is_some_and(|above| kb.roles.implies(role, above));
        let restrictions: Vec<Restriction> =
            self.graph[node].universals.iter().filter(applies).copied().chain([demand]).collect();
        let range = kb.terms.and(
            restrictions.iter().map(|restriction| restriction.filler).chain(kb.rules().domains(kb, role.inverse())),
        );
        let premises = restrictions.iter().map(|restriction| restriction.lit);
        let size = |range: Term| count_values(&[Constraint::on(kb.as_condition(range)?, &[0])], &[None], 0, &count);
        let whole = size(range);
        if whole.as_ref().is_some_and(|size| *size < count) {
            return Err(self.fail_with_lemma(premises));
        }
        let mut is_counted = whole.is_some();
        for bound in self.bounds_covering(cx, node, demand) {
            match bound.step.plain.and_then(|_| size(kb.terms.and([range, !bound.filler]))) {
                Some(escaping) if &escaping + self.limit_of(cx, bound) < count => {
                    return Err(self.fail_with_lemma(premises.chain([bound.lit])));
                }
                escaping => is_counted &= escaping.is_some(),
            }
        }
        Ok(is_counted)
    }

    /// Whether nothing but the demand and its range speaks of its values.
    fn stands_alone(&self, cx: &Context, node: NodeId, demand: Restriction, role: RoleId) -> bool {
        let has_room = |bound: Restriction| {
            let rivals = self.graph[node].demands.iter().filter(|&&other| cx.covers(bound, other));
            let present = UBig::from(self.candidates(cx, node, bound.step).len());
            rivals.map(|&other| self.count_of(cx, other)).sum::<UBig>() + present <= self.limit_of(cx, bound)
        };
        cx.features.is_unconstrained(&cx.kb, role) && self.bounds_covering(cx, node, demand).into_iter().all(has_room)
    }

    pub(super) fn bounds_covering(&self, cx: &Context, node: NodeId, demand: Restriction) -> Vec<Restriction> {
        self.bounds_on(cx, node, &[demand]).into_iter().filter(|&bound| cx.covers(bound, demand)).collect()
    }
}
