//! Hands each relevant fact to its deterministic rule.

use super::{aggregates, all, and, at_least, at_most, constraint, edge, merge, or, some, unfold};
use crate::kb::{Shape, Term};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::{Fact, List, NodeId, Restriction, State};

/// Runs unit propagation and the deterministic rules until neither has anything to add.
pub fn propagate(cx: &Context, state: &mut State) -> Flow {
    loop {
        state.sat.propagate()?;
        while let Some((disjunction, disjunct)) = state.sat.next_forced() {
            if state.agenda.is_relevant(disjunction) && state.is_current(disjunction) {
                state.agenda.make_relevant(disjunct);
            }
        }
        let Some(lit) = state.agenda.next_unexpanded() else { return Ok(()) };
        match state.facts.of(lit) {
            _ if !state.is_current(lit) => merge::forward(cx, state, lit)?,
            Fact::Label(node, term) => expand_label(cx, state, lit, node, term.negated_if(lit.is_negative()))?,
            Fact::Edge(from, role, to) => edge::expand(cx, state, lit, from, role, to)?,
            _ => expand_tuple(cx, state, lit)?,
        }
    }
}

#[inline]
fn expand_label(cx: &Context, state: &mut State, lit: Lit, node: NodeId, term: Term) -> Flow {
    let kb = &*cx.kb;
    state.graph.extend(node, List::Facts).facts.push(lit);
    state.phases.save(term.index(), !term.is_negative());
    let restriction = |step, filler, counts| Restriction { lit, step, filler, counts };
    match (kb.terms.shape(term), term.is_negative()) {
        (Shape::And(parts), false) => and::expand(cx, state, lit, parts)?,
        (Shape::And(_), true) => or::expand(cx, state, lit)?,
        (Shape::Name(_) | Shape::Test(_), false) => unfold::name(cx, state, node, term, lit)?,
        (Shape::Object, false) => unfold::object(cx, state, node, &[lit])?,
        (&Shape::Some(step, filler), false) => some::expand(cx, state, node, restriction(step, filler, false))?,
        (&Shape::Some(step, filler) | &Shape::Direct(step, filler), true) => {
            all::expand(cx, state, node, restriction(step, !filler, false))?;
            if step.plain.is_some_and(|role| !kb.roles.is_simple(role)) {
                unfold::add_all(cx, state, node, kb.unfolding(term), lit)?;
            }
        }
        (Shape::Onward(..), false) => unfold::add_all(cx, state, node, kb.unfolding(term), lit)?,
        (&Shape::AtLeast(ref count, step, filler), false) => {
            at_least::expand(cx, state, node, count, restriction(step, filler, true))?;
        }
        (&Shape::AtLeast(_, step, filler), true) => at_most::expand(state, node, restriction(step, filler, true)),
        // The rule for transitive closure (Baader, 1991): the goal holds here, or is reached from a successor.
        (Shape::Reach(reach), negative) => {
            let limit = cx.strategy.longest_path.filter(|_| !negative && reach.steps.is_none());
            let next = limit.map_or_else(|| kb.reach_body(term, reach), |steps| kb.reach_within(reach, steps));
            state.add_label(cx, node, next, &[lit])?;
        }
        (Shape::Loop(pairs), negative) => state.add_pair(cx, node, node, pairs.negated_if(negative), &[lit])?,
        (Shape::Constrain(constrain), _) => constraint::expand(cx, state, lit, constrain)?,
        (Shape::Aggregate(totals, inner), negative) => {
            unfold::add_all(cx, state, node, totals, lit)?;
            state.add_label(cx, node, inner.negated_if(negative), &[lit])?;
        }
        (Shape::Total(total), false) => aggregates::expand(cx, state, node, lit, total)?,
        (Shape::Holds(_), _) => state.agenda.atoms.push(lit),
        _ => {}
    }
    Ok(())
}

fn expand_tuple(cx: &Context, state: &mut State, lit: Lit) -> Flow {
    let nodes = state.facts.nodes(lit);
    nodes.iter().for_each(|&node| state.graph.extend(node, List::Facts).facts.push(lit));
    match (cx.kb.terms.shape(state.facts.term(lit)), lit.is_negative()) {
        (Shape::Same, false) => merge::expand(cx, state, nodes[0], nodes[1], lit)?,
        (Shape::Same, true) if nodes.iter().any(|&node| state.graph[node].sort == Sort::Object) => {}
        (Shape::Same | Shape::Holds(_), _) => state.agenda.atoms.push(lit),
        (Shape::And(parts), false) => and::expand(cx, state, lit, parts)?,
        (Shape::And(_), true) => or::expand(cx, state, lit)?,
        (Shape::Constrain(constrain), _) => constraint::expand(cx, state, lit, constrain)?,
        _ => {}
    }
    Ok(())
}
