//! The rules of the role box. `x R y` gives x the domain of R, y its range, and the pair its conditions. It clashes
//! with a negated edge of a role above R. If R is below an attribute, `x R y` and `x R z` give `y = z` (Hollunder and
//! Nutt, 1990).

use smallvec::SmallVec;

use super::{all, nominal};
use crate::kb::{RoleId, Term};
use crate::plan::Construct;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{Edge, List, NodeId, State};

pub fn expand(cx: &Context, state: &mut State, lit: Lit, from: NodeId, role: RoleId, to: NodeId) -> Flow {
    let ends = [(from, Edge { role, to, lit }), (to, Edge { role: role.inverse(), to: from, lit })];
    for (node, edge) in ends {
        state.graph.extend(node, List::Edges).edges.push(edge);
    }
    state.graph.has_negated_edges |= lit.is_negative();
    if state.graph.has_negated_edges {
        check_negated_edges(cx, state, from, ends[0].1)?;
    }
    if lit.is_negative() {
        return Ok(());
    }
    if state.graph[from].sort == Sort::Both {
        state.add_label(cx, from, Term::OBJECT, &[lit])?;
    }
    if cx.has(Construct::Values) && ![state.graph[to].sort, Sort::Both].contains(&cx.kb.sort_of(role)) {
        state.add_label(cx, to, Term::OBJECT.negated_if(cx.kb.sort_of(role) == Sort::Value), &[lit])?;
    }
    ends.into_iter().try_for_each(|(node, edge)| apply_at(cx, state, node, edge))
}

fn check_negated_edges(cx: &Context, state: &mut State, node: NodeId, new: Edge) -> Flow {
    let contradicts = |present: &Edge, absent: &Edge| {
        !present.lit.is_negative() && absent.lit.is_negative() && cx.kb.roles.implies(present.role, absent.role)
    };
    let mut parallel = state.graph[node].edges.iter().filter(|old| old.to == new.to);
    match parallel.find(|old| contradicts(old, &new) || contradicts(&new, old)) {
        Some(&old) => Err(state.clash([old.lit, new.lit])),
        None => Ok(()),
    }
}

/// Applies what `node` and the role box say about an edge that starts there.
fn apply_at(cx: &Context, state: &mut State, node: NodeId, edge: Edge) -> Flow {
    let (kb, rules) = (&*cx.kb, cx.kb.rules());
    for domain in rules.domains(kb, edge.role) {
        state.add_label(cx, node, domain, &[edge.lit])?;
    }
    if !kb.roles.conditions.is_empty() {
        rules.conditions(kb, edge.role).try_for_each(|term| state.add_pair(cx, node, edge.to, term, &[edge.lit]))?;
    }
    for index in 0..state.graph[node].universals.len() {
        all::push_along(cx, state, node, state.graph[node].universals[index], edge)?;
    }
    let attributes = kb.roles.functional_supers(edge.role);
    for &attribute in attributes {
        let rival = |other: &Edge| other.to != edge.to && kb.roles.implies(other.role, attribute);
        // One root stands for all the roots among them. Any other may be pruned before its equality is expanded.
        let mut has_root = false;
        let is_needed = |other: &Edge| !state.graph.is_root(other.to) || !std::mem::replace(&mut has_root, true);
        let others: SmallVec<[Edge; 2]> = state.graph.edges(node).filter(rival).filter(is_needed).collect();
        for other in others {
            nominal::introduce(cx, state, node, edge.to, &[edge.lit])?;
            nominal::introduce(cx, state, node, other.to, &[other.lit])?;
            let same = state.same(cx, edge.to, other.to);
            state.add(same, &[edge.lit, other.lit])?;
        }
    }
    let start = &state.graph[node];
    let is_counted =
        !start.bounds.is_empty() || !attributes.is_empty() && (cx.has(Construct::Nominal) || state.graph.has_proxies());
    if is_counted || !start.demands.is_empty() {
        state.agenda.revisit(node);
    }
    Ok(())
}
