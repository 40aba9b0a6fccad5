//! Which upper bounds of a node count the fillers of which of its demands.

use dashu_int::UBig;

use crate::kb::Term;
use crate::sat::Lit;
use crate::tableau::context::Context;
use crate::tableau::state::{Node, Restriction, State};

/// The node's upper bounds, and one for each attribute above the demands.
pub fn bounds_on(cx: &Context, node: &Node, demands: &[Restriction]) -> Vec<Restriction> {
    let mut bounds = node.bounds.clone();
    if !cx.kb.roles.has_attributes() {
        return bounds;
    }
    for role in demands.iter().filter_map(|demand| cx.kb.terms.conjoined_roles(demand.step)).flatten() {
        for &attribute in cx.kb.roles.functional_supers(role) {
            if !bounds.iter().any(|bound| bound.lit == Lit::TRUE && bound.step.plain == Some(attribute)) {
                let step = cx.kb.attribute_step(attribute);
                bounds.push(Restriction { lit: Lit::TRUE, step, filler: Term::TOP, counts: false });
            }
        }
    }
    bounds
}

/// Whether the bound is on a role that the demand's fillers may have.
pub fn covers(cx: &Context, bound: Restriction, demand: Restriction) -> bool {
    if let Some(role) = demand.step.plain {
        return cx.may_follow(role, bound.step);
    }
    let terms = &cx.kb.terms;
    let roles = terms.conjoined_roles(demand.step).or_else(|| terms.guards(demand.step.role));
    roles.into_iter().flatten().any(|role| cx.may_follow(role, bound.step))
}

/// If the bound covers the demand, whether it counts every filler.
pub fn counts(cx: &Context, bound: Restriction, demand: Restriction) -> Option<bool> {
    let certain = || bound.step.plain.is_some() && cx.kb.terms.conjoined_roles(demand.step).is_some();
    covers(cx, bound, demand).then(|| (bound.filler == Term::TOP || bound.filler == demand.filler) && certain())
}

/// Whether the bound has room for fillers of their own for all the demands, beside so many others.
pub fn is_idle(cx: &Context, state: &State, bound: Restriction, demands: &[Restriction], others: usize) -> bool {
    let covered = demands.iter().filter(|&&demand| covers(cx, bound, demand));
    covered.map(|&demand| state.count_of(cx, demand)).sum::<UBig>() + others <= state.limit_of(cx, bound)
}

/// Takes out the demands and the bounds that are linked to the first bounds, by covering or being covered.
pub fn take_connected(
    cx: &Context,
    mut limits: Vec<Restriction>,
    demands: &mut Vec<Restriction>,
    bounds: &mut Vec<Restriction>,
) -> (Vec<Restriction>, Vec<Restriction>) {
    let mut group = Vec::new();
    let mut next = 0;
    while let Some(&limit) = limits.get(next) {
        next += 1;
        for demand in demands.extract_if(.., |demand| covers(cx, limit, *demand)) {
            limits.extend(bounds.extract_if(.., |bound| covers(cx, *bound, demand)));
            group.push(demand);
        }
    }
    (group, limits)
}
