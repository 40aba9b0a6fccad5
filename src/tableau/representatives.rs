//! A demand for more values than can be listed gets two nodes, which represent them all.
//!
//! Every model has two such values, so a clash is a true one. A complete graph describes a model if the two can
//! be copied often enough: a copy has all the facts of its original, and a value of its own.

use std::collections::BTreeSet;

use dashu_int::UBig;

use super::context::{Abort, Context, Flow};

use super::graph::{Edge, NodeId, Restriction};
use super::options::Optimisation;
use super::search::Search;
use super::values::Conjunction;
use crate::concrete::{Constraint, CountRow, classes, solve_counts};
use crate::kb::RoleId;
use crate::kb::condition::Condition;
use crate::model::Datum;
use crate::syntax::ast::Sort;

/// One would miss the clash with a predicate that leaves a single value.
const REPRESENTATIVES: u32 = 2;

/// What must hold of the value of a copy. That is the last variable, and the others have their values in the model.
struct Copies {
    values: Vec<Option<Datum>>,
    /// The facts of each original.
    facts: Vec<Vec<Constraint>>,
    /// It differs from the values that have nodes.
    fresh: Vec<Constraint>,
}

impl Search {
    pub(super) fn is_represented(&self, cx: &Context, demand: Restriction) -> bool {
        demand.counts
            && demand.step.sort == Sort::Value
            && demand.step.plain.is_some()
            && cx.uses(Optimisation::Counting)
            && cx.strategy.most_listed.is_some_and(|most| self.count_of(cx, demand) > UBig::from(most))
    }

    pub(super) fn represent(&mut self, cx: &Context, node: NodeId, demand: Restriction) -> Flow {
        self.has_representatives = true;
        self.graph.update(node, |status| status.has_unlisted_values = true);
        for witness in self.make_witnesses(cx, node, demand, REPRESENTATIVES)? {
            self.graph.update(witness, |status| status.may_be_copied = true);
        }
        Ok(())
    }

    /// The nodes are the ends of a denied constraint. With two representatives among them, it would tie copy to copy.
    pub(super) fn note_compared(&mut self, nodes: &[NodeId]) {
        if self.has_representatives && nodes.iter().filter(|&&node| self.graph[node].status.may_be_copied).count() > 1 {
            nodes.iter().for_each(|&node| self.graph.update(node, |status| status.may_be_copied = false));
        }
    }

    /// Gives up unless every represented demand of the complete graph can be filled up with copies.
    pub(super) fn confirm_representatives(&self, cx: &Context) -> Flow {
        for node in self.graph.live_nodes().take_while(|_| self.has_representatives) {
            let mut demands = self.graph[node].demands.clone();
            demands.retain(|&demand| self.is_represented(cx, demand));
            let mut bounds = self.graph[node].bounds.clone();
            while let Some(first) = demands.pop() {
                // Where edges to values are compared, the copies for one demand must also differ from those for another.
                let mut group: Vec<Restriction> =
                    demands.extract_if(.., |_| cx.features.compares_value_edges).collect();
                group.push(first);
                let covering =
                    bounds.extract_if(.., |bound| group.iter().any(|&demand| cx.covers(*bound, demand))).collect();
                let (linked, limits) = cx.take_connected(covering, &mut demands, &mut bounds);
                group.extend(linked);
                self.find_copies(cx, node, &group, &limits).ok_or(Abort::Unlisted)?;
            }
        }
        Ok(())
    }

    /// How many copies to make of each original, with values of each class.
    fn find_copies(
        &self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        bounds: &[Restriction],
    ) -> Option<Vec<UBig>> {
        let children = self.graph[node].children.iter().copied();
        let originals: Vec<(NodeId, Restriction)> = children
            .filter_map(|child| {
                Some((child, *demands.iter().find(|&&demand| self.is_original(cx, node, demand, child))?))
            })
            .collect();
        let Copies { values, facts, fresh } = self.copies(cx, node, demands, &originals)?;
        let copy = [values.len() as u32 - 1];
        let fillers: Vec<Constraint> = (demands.iter().chain(bounds))
            .map(|restriction| Some(Constraint::on(cx.kb.as_condition(restriction.filler)?, &copy)))
            .collect::<Option<_>>()?;
        let classes = classes(facts.iter().flatten().chain(&fresh).chain(&fillers), &values)?;
        let with = |datum: &Datum| [&values[..values.len() - 1], &[Some(datum.clone())]].concat();
        // Each is a class, and the demand whose original can be copied with its values.
        let mut columns: Vec<(usize, Restriction)> = Vec::new();
        let mut rows = Vec::new();
        for (position, class) in classes.iter().enumerate() {
            let (values, first) = (with(&class.sample), columns.len());
            let all_met = |constraints: &[Constraint]| constraints.iter().all(|one| one.is_met(&values) == Some(true));
            let fitting = originals.iter().zip(&facts).filter(|(_, facts)| all_met(&fresh) && all_met(facts));
            columns.extend(fitting.map(|(&(_, demand), _)| (position, demand)));
            rows.extend(class.capacity((first..columns.len()).collect()));
        }
        for (position, (&restriction, filler)) in demands.iter().chain(bounds).zip(&fillers).enumerate() {
            let at_least = position < demands.len();
            // In doubt, a value counts against a bound, and not for a demand.
            let counts = |datum: &Datum| match datum {
                Datum::Root(_) => !at_least,
                _ => filler.is_met(&with(datum)).unwrap_or(!at_least),
            };
            let listed = self.candidates(cx, node, restriction.step).into_iter().map(|(other, _)| self.datum(other));
            let listed =
                listed.collect::<Option<BTreeSet<&Datum>>>()?.into_iter().filter(|datum| counts(datum)).count();
            let number = if at_least { self.count_of(cx, restriction) } else { self.limit_of(cx, restriction) };
            let bound = if number >= UBig::from(listed) { number - listed } else { at_least.then_some(UBig::ZERO)? };
            let is_member = |&(class, demand): &(usize, Restriction)| {
                cx.covers(restriction, demand) && counts(&classes[class].sample)
            };
            rows.push(CountRow {
                columns: (0..columns.len()).filter(|&at| is_member(&columns[at])).collect(),
                at_least,
                bound,
            });
        }
        solve_counts(columns.len(), &rows, &cx.stop)?
    }

    /// Whether the child represents the demand, and has gained no edge that a copy could not have too.
    fn is_original(&self, cx: &Context, node: NodeId, demand: Restriction, child: NodeId) -> bool {
        let entry = &self.graph[child];
        let is_implied = |role: RoleId| demand.step.plain.is_some_and(|own| cx.kb.roles.implies(own, role.inverse()));
        self.graph.is_live(child)
            && entry.origin == demand.lit
            && entry.status.may_be_copied
            && entry.edges.iter().all(|edge| edge.to == node && (edge.lit.is_negative() || is_implied(edge.role)))
    }

    fn copies(
        &self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        originals: &[(NodeId, Restriction)],
    ) -> Option<Copies> {
        let is_listed = |edge: &&Edge| {
            cx.features.compares_value_edges || demands.iter().any(|demand| cx.may_follow(edge.role, demand.step))
        };
        let neighbours = self.graph[node].edges.iter().filter(is_listed).filter_map(|edge| self.datum(edge.to));
        // A class has enough rational values to avoid the irrational ones.
        let mut values: Vec<Option<Datum>> =
            neighbours.filter(|datum| matches!(datum, Datum::Value(_))).cloned().map(Some).collect();
        let listed = values.len() as u32;
        let conjunctions: Vec<Conjunction> = originals
            .iter()
            .map(|&(original, _)| self.conjunction(cx, self.graph[original].facts.iter().copied()))
            .collect();
        let copy = listed + conjunctions.iter().map(|conjunction| conjunction.variables.len() as u32).sum::<u32>();
        let mut facts = Vec::new();
        for (&(original, _), Conjunction { mut constraints, variables, .. }) in originals.iter().zip(conjunctions) {
            let mut renamed = vec![copy; variables.len()];
            for (other, variable) in variables {
                if other != original {
                    renamed[variable as usize] = values.len() as u32;
                }
                values.push(Some(self.datum(other)?.clone()));
            }
            let variables = constraints.iter_mut().flat_map(|constraint| &mut constraint.variables);
            variables.for_each(|variable| *variable = renamed[*variable as usize]);
            facts.push(constraints);
        }
        values.push(None);
        let differs = |other| Constraint { holds: false, ..Constraint::on(Condition::Same(0, 1), &[copy, other]) };
        Some(Copies { values, facts, fresh: (0..listed).map(differs).collect() })
    }

    fn datum(&self, node: NodeId) -> Option<&Datum> {
        self.data.get(node as usize).filter(|_| self.graph.is_live(node))?.as_ref()
    }
}
