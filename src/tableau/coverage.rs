//! Which upper bounds of a node count the fillers of which of its demands.

use dashu_int::UBig;

use super::context::Context;
use super::graph::{NodeId, Restriction};
use super::sat::Lit;
use super::search::Search;
use crate::kb::Term;

impl Search {
    /// The node's upper bounds, and one for each attribute above the demands.
    pub(super) fn bounds_on(&self, cx: &Context, node: NodeId, demands: &[Restriction]) -> Vec<Restriction> {
        let mut bounds = self.graph[node].bounds.clone();
        if !cx.kb.roles.has_attributes() {
            return bounds;
        }
        for role in demands.iter().filter_map(|demand| cx.kb.terms.conjoined_roles(demand.step)).flatten() {
            for &attribute in cx.kb.roles.functional_supers(role) {
                if !bounds.iter().any(|bound| bound.lit == Lit::TRUE && bound.step.plain == Some(attribute)) {
                    bounds.push(Restriction {
                        lit: Lit::TRUE,
                        step: cx.kb.attribute_step(attribute),
                        filler: Term::TOP,
                        counts: false,
                    });
                }
            }
        }
        bounds
    }

    /// The most fillers that a bound allows.
    pub(super) fn limit_of(&self, cx: &Context, bound: Restriction) -> UBig {
        if bound.counts { self.count_of(cx, bound) - UBig::ONE } else { UBig::ONE }
    }
}

impl Context {
    /// Whether the bound is on a role that the demand's fillers may have.
    pub(super) fn covers(&self, bound: Restriction, demand: Restriction) -> bool {
        if let Some(role) = demand.step.plain {
            return self.may_follow(role, bound.step);
        }
        let terms = &self.kb.terms;
        let roles = terms.conjoined_roles(demand.step).or_else(|| terms.guards(demand.step.role));
        roles.into_iter().flatten().any(|role| self.may_follow(role, bound.step))
    }

    /// If the bound covers the demand, whether it counts every filler.
    pub(super) fn counts(&self, bound: Restriction, demand: Restriction) -> Option<bool> {
        let certain = || bound.step.plain.is_some() && self.kb.terms.conjoined_roles(demand.step).is_some();
        self.covers(bound, demand).then(|| (bound.filler == Term::TOP || bound.filler == demand.filler) && certain())
    }

    /// Takes out the demands and the bounds that are linked to the first bounds, by covering or being covered.
    pub(super) fn take_connected(
        &self,
        mut limits: Vec<Restriction>,
        demands: &mut Vec<Restriction>,
        bounds: &mut Vec<Restriction>,
    ) -> (Vec<Restriction>, Vec<Restriction>) {
        let mut group = Vec::new();
        let mut next = 0;
        while let Some(&limit) = limits.get(next) {
            next += 1;
            for demand in demands.extract_if(.., |demand| self.covers(limit, *demand)) {
                limits.extend(bounds.extract_if(.., |bound| self.covers(*bound, demand)));
                group.push(demand);
            }
        }
        (group, limits)
    }
}
