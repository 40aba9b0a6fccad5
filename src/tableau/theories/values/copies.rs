//! Finds how many copies of the proxies meet a node's demands within its bounds, with the values of the
//! complete graph held fixed.

use std::collections::BTreeSet;

use dashu_int::UBig;

use super::conjunction::Conjunction;
use crate::concrete::{Class, Constraint, CountRow, classes, solve_counts};
use crate::kb::RoleId;
use crate::kb::condition::Condition;
use crate::model::Datum;
use crate::plan::Construct;
use crate::tableau::context::Context;
use crate::tableau::state::{Edge, NodeId, Restriction, State};
use crate::tableau::theories::coverage::covers;

/// A proxy that may be copied.
struct Original {
    demand: Restriction,
    /// What must hold of the value of a copy.
    facts: Vec<Constraint>,
}

/// Variable 0 is the value of a copy. The others have their values in the graph.
struct Values(Vec<Option<Datum>>);

impl Values {
    fn fixed(&mut self, datum: &Datum) -> u32 {
        self.0.push(Some(datum.clone()));
        self.0.len() as u32 - 1
    }

    fn with_copy(&self, datum: &Datum) -> Vec<Option<Datum>> {
        [&[Some(datum.clone())], &self.0[1..]].concat()
    }
}

/// A complete graph with the value of each value node.
pub struct Complete<'a> {
    pub state: &'a State,
    pub data: &'a [Option<Datum>],
}

impl Complete<'_> {
    /// How many copies to make of each original with values of each class. None if no numbers are found that do.
    pub fn count_copies(
        &self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        bounds: &[Restriction],
    ) -> Option<Vec<UBig>> {
        let mut values = Values(vec![None]);
        let originals = self.originals(cx, node, demands, &mut values)?;
        let fillers: Vec<Constraint> = (demands.iter().chain(bounds))
            .map(|restriction| Some(Constraint::on(cx.kb.as_condition(restriction.filler)?, &[0])))
            .collect::<Option<_>>()?;
        let classes = classes(originals.iter().flat_map(|original| &original.facts).chain(&fillers), &values.0)?;
        let (mut columns, mut rows) = (Vec::<(&Class, &Original)>::new(), Vec::new());
        for class in &classes {
            let (values, first) = (values.with_copy(&class.sample), columns.len());
            let fits = |original: &&Original| original.facts.iter().all(|fact| fact.is_met(&values) == Some(true));
            columns.extend(originals.iter().filter(fits).map(|original| (class, original)));
            rows.extend(CountRow::within((first..columns.len()).collect(), class.size.clone()));
        }
        for (position, (&restriction, filler)) in demands.iter().chain(bounds).zip(&fillers).enumerate() {
            let at_least = position < demands.len();
            // In doubt, a value counts against a bound, and not for a demand.
            let counts = |datum: &Datum| match datum {
                Datum::Root(_) => !at_least,
                _ => filler.is_met(&[Some(datum.clone())]).unwrap_or(!at_least),
            };
            let listed: Option<BTreeSet<&Datum>> = self
                .state
                .neighbours(cx, node, restriction.step)
                .into_iter()
                .map(|(other, _)| self.datum(other))
                .collect();
            let listed = UBig::from(listed?.into_iter().filter(|datum| counts(datum)).count());
            let number =
                if at_least { self.state.count_of(cx, restriction) } else { self.state.limit_of(cx, restriction) };
            let bound = if number >= listed { number - listed } else { at_least.then_some(UBig::ZERO)? };
            let is_member =
                |&at: &usize| covers(cx, restriction, columns[at].1.demand) && counts(&columns[at].0.sample);
            rows.push(CountRow { columns: (0..columns.len()).filter(is_member).collect(), at_least, bound });
        }
        solve_counts(columns.len(), &rows, &cx.stop)?
    }

    fn originals(
        &self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        values: &mut Values,
    ) -> Option<Vec<Original>> {
        let matters = |edge: &&Edge| {
            cx.has(Construct::ComparedValueEdges) || demands.iter().any(|demand| cx.may_follow(edge.role, demand.step))
        };
        let listed = self.state.graph[node].edges.iter().filter(matters).filter_map(|edge| self.datum(edge.to));
        // A class has enough rational values to avoid the irrational ones.
        let is_new: Vec<Constraint> = (listed.filter(|datum| matches!(datum, Datum::Value(_))))
            .map(|datum| Constraint {
                holds: false,
                ..Constraint::on(Condition::Same(0, 1), &[0, values.fixed(datum)])
            })
            .collect();
        let mut originals = Vec::new();
        for &child in &self.state.graph[node].children {
            let Some(&demand) = demands.iter().find(|&&demand| self.is_original(cx, node, demand, child)) else {
                continue;
            };
            let Conjunction { constraints: mut facts, variables, .. } =
                Conjunction::of(cx, self.state, &self.state.graph[child].facts);
            let mut renamed = vec![0; variables.len()];
            for (other, variable) in variables.into_iter().filter(|&(other, _)| other != child) {
                renamed[variable as usize] = values.fixed(self.datum(other)?);
            }
            let variables = facts.iter_mut().flat_map(|fact| &mut fact.variables);
            variables.for_each(|variable| *variable = renamed[*variable as usize]);
            facts.extend_from_slice(&is_new);
            originals.push(Original { demand, facts });
        }
        Some(originals)
    }

    /// Whether the child is a proxy for the demand, and has gained no edge that a copy could not have too.
    fn is_original(&self, cx: &Context, node: NodeId, demand: Restriction, child: NodeId) -> bool {
        let entry = &self.state.graph[child];
        let is_implied = |role: RoleId| demand.step.plain.is_some_and(|own| cx.kb.roles.implies(own, role.inverse()));
        self.state.graph.is_live(child)
            && entry.origin == demand.lit
            && entry.status.may_be_copied
            && entry.edges.iter().all(|edge| edge.to == node && (edge.lit.is_negative() || is_implied(edge.role)))
    }

    fn datum(&self, node: NodeId) -> Option<&Datum> {
        self.data.get(node as usize).filter(|_| self.state.graph.is_live(node))?.as_ref()
    }
}
