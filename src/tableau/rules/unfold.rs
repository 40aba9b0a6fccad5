//! The rules of the TBox: lazy unfolding, binary absorption (Hudek and Weddell, 2006), and the general axioms.

use dashu_int::UBig;

use crate::kb::{RoleId, RootName, Term};
use crate::plan::Construct;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{Choice, NodeId, State};

/// `x : A` gives `x : C` if A implies C. With `x : B` it gives `x : D` if A and B together imply D.
#[inline]
pub fn name(cx: &Context, state: &mut State, node: NodeId, name: Term, lit: Lit) -> Flow {
    let rules = cx.kb.rules();
    add_all(cx, state, node, rules.of_name(name), lit)?;
    for &(partner, consequence) in rules.of_pair(name) {
        if let Some(other) = state.in_label(node, partner) {
            state.add_label(cx, node, consequence, &[lit, other])?;
        }
    }
    Ok(())
}

#[inline]
pub fn add_all(cx: &Context, state: &mut State, node: NodeId, terms: &[Term], because: Lit) -> Flow {
    terms.iter().try_for_each(|&term| state.add_label(cx, node, term, &[because]))
}

/// An object gets the axioms that no trigger absorbs, and its edge to the spy point.
pub fn object(cx: &Context, state: &mut State, node: NodeId, premises: &[Lit]) -> Flow {
    if cx.has(Construct::UniversalRole) {
        let link = state.edge(node, RoleId::SPY, state.root_node(RootName::SpyPoint));
        state.add(link, premises)?;
    }
    cx.kb.rules().global.iter().try_for_each(|&term| state.add_label(cx, node, term, premises))
}

/// Puts an unused node into the branch, to stand for `weight` elements.
pub fn activate(cx: &Context, state: &mut State, node: NodeId, weight: UBig) -> Flow {
    state.graph.activate(node, weight);
    match state.graph[node].sort {
        Sort::Object => object(cx, state, node, &[])?,
        Sort::Value => {}
        Sort::Both => {
            let is_object = state.label(cx, node, Term::OBJECT);
            state.agenda.choices.push(Choice::Sign(!is_object));
        }
    }
    Ok(())
}
