//! The some rule (Schmidt-Schauß and Smolka, 1991): `x : (some R C)` gives a new y with `x R y` and `y : C`, unless x
//! has such a neighbour or is blocked. Along an attribute, y is the filler that x has (Baader and Hanschke, 1991).

use dashu_int::UBig;
use smallvec::{SmallVec, smallvec};

use super::{nominal, unfold};
use crate::kb::{Shape, Step};
use crate::plan::Construct;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{Edge, List, NodeId, Restriction, State};

pub type Premises = SmallVec<[Lit; 4]>;

/// Notes a demand for fillers, to be met when the node is visited. An attribute's value is made at once.
pub fn expand(cx: &Context, state: &mut State, node: NodeId, demand: Restriction) -> Flow {
    let (kb, Restriction { lit, step, filler, counts }) = (&*cx.kb, demand);
    for role in kb.terms.conjoined_roles(step).into_iter().flatten() {
        if counts && !kb.roles.functional_supers(role).is_empty() {
            return Err(state.clash([lit]));
        }
        kb.rules().domains(kb, role).try_for_each(|domain| state.add_label(cx, node, domain, &[lit]))?;
    }
    if cx.has(Construct::Nominal)
        && !counts
        && let (&Shape::Nominal(root), false) = (kb.terms.shape(filler), filler.is_negative())
    {
        return state.add_pair(cx, node, state.root_node(root), step.role, &[lit]);
    }
    state.graph.extend(node, List::Demands).demands.push(demand);
    state.agenda.revisit(node);
    let is_attribute = || step.plain.is_some_and(|role| !kb.roles.functional_supers(role).is_empty());
    if step.sort == Sort::Value && !counts && is_attribute() {
        generate(cx, state, node, demand)?;
    }
    Ok(())
}

/// Whether the witnesses that were made for the demand are still the node's.
pub fn has_witnesses(cx: &Context, state: &State, node: NodeId, demand: Restriction) -> bool {
    state.graph.has_witnesses(demand.lit, |witness| cx.strategy.fold || state.graph.is_safe_neighbour(node, witness))
}

/// The neighbours that have the demand's filler in their labels.
pub fn fillers(cx: &Context, state: &State, node: NodeId, demand: Restriction) -> impl Iterator<Item = NodeId> {
    let fits = move |edge: &Edge| {
        demand.step.plain.is_some_and(|role| cx.kb.roles.implies(edge.role, role))
            && state.in_label(edge.to, demand.filler).is_some()
    };
    state.graph.edges(node).filter(fits).map(|edge| edge.to)
}

pub fn is_met(cx: &Context, state: &State, node: NodeId, demand: Restriction) -> bool {
    has_witnesses(cx, state, node, demand)
        || fillers(cx, state, node, demand).any(|other| cx.strategy.fold || state.graph.is_safe_neighbour(node, other))
}

pub fn generate(cx: &Context, state: &mut State, node: NodeId, demand: Restriction) -> Flow {
    let (witness, _) = make_witness(cx, state, node, demand, state.graph.next_round(demand.lit))?;
    state.graph.set_witnesses(demand.lit, smallvec![witness]);
    Ok(())
}

/// The demand's witness of this number, and the facts that make it one.
pub fn make_witness(
    cx: &Context,
    state: &mut State,
    node: NodeId,
    demand: Restriction,
    number: u32,
) -> Flow<(NodeId, Premises)> {
    let mut premises = smallvec![demand.lit];
    let witness = take_step(cx, state, node, demand.step, (demand.lit, number), &mut premises)?;
    state.add_label(cx, witness, demand.filler, &premises)?;
    Ok((witness, premises))
}

/// Links `node` to a filler of the step: the one it must be, or else the new node with the given name.
/// Adds to `premises` what the choice of the filler rests on.
pub fn take_step(
    cx: &Context,
    state: &mut State,
    node: NodeId,
    step: Step,
    name: (Lit, u32),
    premises: &mut Premises,
) -> Flow<NodeId> {
    let filler = match attribute_filler(cx, state, node, step) {
        Some(edge) => {
            premises.push(edge.lit);
            nominal::introduce(cx, state, node, edge.to, &[edge.lit])?;
            edge.to
        }
        None => {
            let child = state.skolem(name, node, step.sort);
            unfold::activate(cx, state, child, UBig::ONE)?;
            child
        }
    };
    state.add_pair(cx, node, filler, step.role, premises)?;
    Ok(filler)
}

/// The filler that an attribute above the step already has.
fn attribute_filler(cx: &Context, state: &State, node: NodeId, step: Step) -> Option<Edge> {
    let roles = &cx.kb.roles;
    let attributes = roles.functional_supers(step.plain?);
    let shares_attribute = |edge: &Edge| attributes.iter().any(|&attribute| roles.implies(edge.role, attribute));
    (!attributes.is_empty()).then(|| state.graph.edges(node).find(shares_attribute))?
}
