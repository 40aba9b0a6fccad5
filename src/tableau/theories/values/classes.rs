//! Many values are counted by class, which finds the clashes that merging them pair by pair would take too long for.

use std::collections::BTreeMap;

use dashu_int::UBig;

use crate::concrete::{Class, Constraint, CountRow, classes, solve_counts};
use crate::kb::{RoleId, Term};
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{NodeId, Restriction, State};

/// Clashes if the values of some role cannot meet the node's large demands within its range and its bounds.
pub fn require_enough_values(cx: &Context, state: &mut State, node: NodeId) -> Flow {
    let is_large = |demand: &Restriction| {
        demand.counts
            && demand.step.sort == Sort::Value
            && cx.strategy.decomposes
            && state.count_of(cx, *demand) > UBig::from(cx.tuning.most_uncounted)
    };
    let mut large: Vec<Restriction> = state.graph[node].demands.iter().copied().filter(is_large).collect();
    while let Some(first) = large.pop() {
        let mut demands: Vec<Restriction> = large.extract_if(.., |other| other.step == first.step).collect();
        demands.push(first);
        if let Some(role) = first.step.plain {
            count_along(cx, state, node, role, &demands)?;
        }
    }
    Ok(())
}

/// A restriction whose filler does more than compare with constants is left out.
fn count_along(cx: &Context, state: &mut State, node: NodeId, role: RoleId, demands: &[Restriction]) -> Flow {
    let kb = &*cx.kb;
    let applying = |list: &[Restriction]| -> Vec<(Restriction, Constraint)> {
        let applies = |other: &&Restriction| other.step.plain.is_some_and(|above| kb.roles.implies(role, above));
        list.iter().filter(applies).filter_map(|&other| Some((other, as_range(cx, other.filler)?))).collect()
    };
    let (universals, mut range): (Vec<Restriction>, Vec<Constraint>) =
        applying(&state.graph[node].universals).into_iter().unzip();
    range.extend(kb.rules().domains(kb, role.inverse()).filter_map(|domain| as_range(cx, domain)));
    let (demands, bounds) = (applying(demands), applying(&state.graph[node].bounds));
    let (counted, fillers): (Vec<Restriction>, Vec<Constraint>) = demands.iter().cloned().chain(bounds).unzip();
    let Some(regions) = regions(&range, &fillers) else { return Ok(()) };
    let row = |(position, &restriction): (usize, &Restriction)| {
        let at_least = position < demands.len();
        let bound = if at_least { state.count_of(cx, restriction) } else { state.limit_of(cx, restriction) };
        CountRow { columns: (0..regions.len()).filter(|&at| regions[at].0[position]).collect(), at_least, bound }
    };
    let sizes = regions.iter().enumerate().filter_map(|(at, (_, size))| CountRow::within(vec![at], size.clone()));
    let rows: Vec<CountRow> = counted.iter().enumerate().map(row).chain(sizes).collect();
    match solve_counts(regions.len(), &rows, &cx.stop) {
        Some(None) => Err(state.clash_with_lemma(universals.iter().chain(&counted).map(|blamed| blamed.lit))),
        // Where Z3 gives up, the rules decide.
        Some(Some(_)) | None => Ok(()),
    }
}

/// Divides the range by which of the fillers a value meets. Each part has its size, unless that is infinite.
fn regions(range: &[Constraint], fillers: &[Constraint]) -> Option<Vec<(Vec<bool>, Option<UBig>)>> {
    let mut regions = BTreeMap::new();
    for Class { sample, size } in classes(range.iter().chain(fillers), &[None])? {
        let value = [Some(sample)];
        let is_met = |constraint: &Constraint| constraint.is_met(&value) == Some(true);
        if range.iter().all(is_met) {
            let total = regions.entry(fillers.iter().map(is_met).collect()).or_insert(Some(UBig::ZERO));
            *total = total.take().zip(size).map(|(total, size)| total + size);
        }
    }
    Some(regions.into_iter().collect())
}

/// The filler as a constraint on variable 0, if it only compares with constants.
fn as_range(cx: &Context, filler: Term) -> Option<Constraint> {
    Some(Constraint::on(cx.kb.as_condition(filler)?, &[0])).filter(|range| classes([range], &[None]).is_some())
}
