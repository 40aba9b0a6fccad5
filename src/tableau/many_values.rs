//! Many values are counted by class, which finds the clashes that merging them pair by pair would take too long for.

use dashu_int::UBig;

use super::context::{Abort, Context, Flow};
use super::graph::{NodeId, Restriction};
use super::options::Optimisation;
use super::search::Search;
use crate::concrete::{Class, Constraint, CountRow, classes, solve_counts};
use crate::kb::{RoleId, Term};
use crate::syntax::ast::Sort;

/// Beyond this many, Z3 is slow to see that they do not fit into their range.
const MOST_UNCOUNTED: u8 = 4;

impl Search {
    /// Clashes if the values of some role cannot meet the node's large demands within its range and its bounds.
    pub(super) fn count_many_values(&mut self, cx: &Context, node: NodeId) -> Flow {
        let is_large = |demand: &Restriction| {
            demand.counts
                && demand.step.sort == Sort::Value
                && self.count_of(cx, *demand) > UBig::from(MOST_UNCOUNTED)
                && cx.uses(Optimisation::Counting)
        };
        let mut large: Vec<Restriction> = self.graph[node].demands.iter().copied().filter(is_large).collect();
        while let Some(first) = large.pop() {
            let mut demands: Vec<Restriction> = large.extract_if(.., |other| other.step == first.step).collect();
            demands.push(first);
            if let Some(role) = first.step.plain {
                self.require_enough_values(cx, node, role, &demands)?;
            }
        }
        Ok(())
    }

    /// A restriction whose filler does more than compare with constants is left out.
    fn require_enough_values(&mut self, cx: &Context, node: NodeId, role: RoleId, demands: &[Restriction]) -> Flow {
        let kb = &*cx.kb;
        let applying = |list: &[Restriction]| -> Vec<Restriction> {
            let applies = |other: &&Restriction| other.step.plain.is_some_and(|above| kb.roles.implies(role, above));
            list.iter().filter(applies).filter(|other| as_range(cx, other.filler).is_some()).copied().collect()
        };
        let (universals, bounds) = (applying(&self.graph[node].universals), applying(&self.graph[node].bounds));
        let demands = applying(demands);
        let fillers = |list: &[Restriction]| list.iter().map(|restriction| restriction.filler).collect::<Vec<_>>();
        let ranges = |terms: Vec<Term>| terms.into_iter().filter_map(|term| as_range(cx, term)).collect::<Vec<_>>();
        let range = ranges(fillers(&universals).into_iter().chain(kb.rules().domains(kb, role.inverse())).collect());
        let counted = ranges([fillers(&demands), fillers(&bounds)].concat());
        let Some(mut classes) = classes(range.iter().chain(&counted), &[None]) else { return Ok(()) };
        let is_in = |class: &Class, range: &Constraint| range.is_met(&[Some(class.sample.clone())]) == Some(true);
        classes.retain(|class| range.iter().all(|part| is_in(class, part)));
        let row = |(position, (&restriction, range)): (usize, (&Restriction, &Constraint))| {
            let at_least = position < demands.len();
            let bound = if at_least { self.count_of(cx, restriction) } else { self.limit_of(cx, restriction) };
            CountRow { columns: (0..classes.len()).filter(|&at| is_in(&classes[at], range)).collect(), at_least, bound }
        };
        let mut rows: Vec<CountRow> = demands.iter().chain(&bounds).zip(&counted).enumerate().map(row).collect();
        rows.extend(classes.iter().enumerate().filter_map(|(at, class)| class.capacity(vec![at])));
        match solve_counts(classes.len(), &rows, &cx.stop).ok_or(Abort::Arithmetic)? {
            Some(_) => Ok(()),
            None => Err(self.fail_with_lemma([universals, demands, bounds].concat().iter().map(|blamed| blamed.lit))),
        }
    }
}

/// The filler as a constraint on variable 0, if it only compares with constants.
fn as_range(cx: &Context, filler: Term) -> Option<Constraint> {
    Some(Constraint::on(cx.kb.as_condition(filler)?, &[0])).filter(|range| classes([range], &[None]).is_some())
}
