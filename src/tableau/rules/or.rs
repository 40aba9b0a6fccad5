//! The or rule (Schmidt-Schauß and Smolka, 1991): `x : (or C D)` gives `x : C` or `x : D`. Likewise for a pair.
//!
//! The disjunction also becomes a clause, so that unit propagation often leaves no choice.

use smallvec::SmallVec;

use crate::kb::{Shape, Term};
use crate::plan::{Construct, Method, Optimisation};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::state::{Choice, Fact, NodeId, State};

/// What a theory knows about the open disjuncts of a disjunction.
#[derive(Clone, Copy, Default)]
pub struct Advice {
    /// Partial checks decide each of them, so the search does better than Z3 would with the whole.
    pub is_linear: bool,
    /// The values so far meet this one.
    pub preferred: Option<Lit>,
}

pub fn expand(cx: &Context, state: &mut State, disjunction: Lit) -> Flow {
    define(cx, state, !disjunction);
    match best_disjunct(state, disjunction, None)? {
        Some((_, open)) if open > 1 => state.agenda.choices.push(Choice::Disjunct(disjunction)),
        Some((only, _)) => add_last_disjunct(state, disjunction, only)?,
        None => {}
    }
    Ok(())
}

/// Chooses a disjunct, unless one is in the graph.
pub fn branch(cx: &Context, state: &mut State, disjunction: Lit, advice: Advice) -> Flow<Progress> {
    let may_hand_over = cx.has(Construct::Values) && !advice.is_linear;
    Ok(match best_disjunct(state, disjunction, advice.preferred)? {
        None => Progress::None,
        Some(_) if may_hand_over && hand_over_whole(cx, state, disjunction)? => Progress::None,
        Some((disjunct, _)) => state.choose(disjunct),
    })
}

/// Adds the clauses that tie a conjunction, and those nested in it, to their parts.
pub fn define(cx: &Context, state: &mut State, conjunction: Lit) {
    if state.facts.entries[conjunction.variable()].parts.1 > 0 {
        return;
    }
    let terms = &cx.kb.terms;
    let mut pending: SmallVec<[Lit; 8]> = smallvec::smallvec![conjunction];
    while let Some(whole) = pending.pop() {
        let entry = state.facts.entries[whole.variable()];
        let (Fact::Label(_, term) | Fact::Pair(_, _, term)) = entry.fact else { continue };
        let (Shape::And(inner), (_, 0)) = (terms.shape(term), entry.parts) else { continue };
        let mut inner: SmallVec<[Term; 8]> = inner[..].into();
        inner.sort_by_key(|&part| terms.weight(!part));
        let parts: SmallVec<[Lit; 8]> = inner.into_iter().map(|part| state.beside(cx, entry.fact, part)).collect();
        let start = state.facts.parts.len() as u32;
        state.facts.parts.extend(&parts);
        state.facts.entries[whole.variable()].parts = (start, state.facts.parts.len() as u32);
        for &part in &parts {
            state.sat.add_clause([!whole, part], Lit::TRUE);
            pending.push(part.negated_if(part.is_negative()));
        }
        state.sat.add_clause(parts.iter().map(|&part| !part).chain([whole]), !whole);
    }
}

pub fn disjuncts(state: &State, disjunction: Lit) -> impl Iterator<Item = Lit> {
    let (start, end) = state.facts.entries[disjunction.variable()].parts;
    state.facts.parts[start as usize..end as usize].iter().map(|&part| !part)
}

/// The disjunct to try and how many are not false; none if one is in the graph already.
///
/// One that is true costs no decision. Next come the preferred one, one whose saved phase is true, and the lightest.
fn best_disjunct(state: &mut State, disjunction: Lit, preferred: Option<Lit>) -> Flow<Option<(Lit, usize)>> {
    let (mut best, mut open) = (None, 0);
    for disjunct in disjuncts(state, disjunction) {
        let rank = match state.sat.value(disjunct) {
            Some(true) if state.agenda.is_relevant(disjunct) => return Ok(None),
            Some(true) => 4,
            None if preferred == Some(disjunct) => 3,
            Some(false) => continue,
            None => saved_phase(state, disjunct).map_or(1, |last| if last { 2 } else { 0 }),
        };
        open += 1;
        if best.is_none_or(|(_, best)| rank > best) {
            best = Some((disjunct, rank));
        }
    }
    let Some((disjunct, _)) = best else {
        let failed: Vec<Lit> = disjuncts(state, disjunction).map(|disjunct| !disjunct).chain([disjunction]).collect();
        return Err(state.clash(failed));
    };
    Ok(Some((disjunct, open)))
}

fn saved_phase(state: &State, lit: Lit) -> Option<bool> {
    if let Fact::Label(_, term) = state.facts.of(lit)
        && let Some(sign) = state.phases.to_follow(term.index())
    {
        return Some(sign != lit.is_negative());
    }
    state.sat.saved_phase(lit)
}

fn add_last_disjunct(state: &mut State, disjunction: Lit, only: Lit) -> Flow {
    if state.sat.value(only) == Some(true) {
        return state.add(only, &[]);
    }
    let others = disjuncts(state, disjunction).filter(|&other| other != only).map(|other| !other);
    let premises: SmallVec<[Lit; 8]> = others.chain([disjunction]).collect();
    state.add(only, &premises)
}

/// [`Method::WholeDisjunctions`]. If the disjunction is about values that all exist, makes it one fact about them.
fn hand_over_whole(cx: &Context, state: &mut State, disjunction: Lit) -> Flow<bool> {
    let nodes = state.facts.nodes(disjunction);
    let (&[node], true) = (&nodes[..], cx.uses(Optimisation::WholeDisjunctions)) else { return Ok(false) };
    let Some(joined) = cx.kb.as_one_constraint(state.facts.term(disjunction)) else { return Ok(false) };
    let graph = &state.graph;
    let (mut values, mut premises) = (Vec::new(), vec![disjunction]);
    for (_, steps) in &joined.paths {
        let value = match steps.first().and_then(|step| step.plain) {
            // A disjunction about a value itself goes wherever that value goes.
            None if graph[node].sort == Sort::Value => node,
            Some(role) if cx.features.allow(Method::WholeDisjunctions) => {
                let own = |to: NodeId| graph[to].parent.is_none_or(|parent| parent == node);
                let found = graph.edges(node).find(|edge| cx.kb.roles.implies(edge.role, role));
                let found = found.filter(|edge| own(edge.to) && graph[edge.to].sort == Sort::Value);
                let Some(edge) = found else { return Ok(false) };
                premises.push(edge.lit);
                edge.to
            }
            _ => return Ok(false),
        };
        values.push(value);
    }
    if values.is_empty() {
        return Ok(false);
    }
    let fact = state.tuple(cx, &values, joined.test);
    state.add(fact, &premises).map(|()| true)
}
