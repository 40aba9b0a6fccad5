//! The predicate rule (Baader and Hanschke, 1991), its universal form (Hanschke, 1992), and the rules for agreement
//! and disagreement (Hollunder and Nutt, 1990), which are the same with equality for the predicate.
//!
//! `x : (constrain p q P)` gives new paths from x to y and z, and `P(y, z)`. Its negation gives `not P(y, z)` for all
//! the ends y and z that there are.

use smallvec::{SmallVec, smallvec};

use super::choose::Chooser;
use super::nominal;
use super::some::{self, Premises};
use crate::kb::{Constrain, Shape, Step, Term};
use crate::plan::Obstacle;
use crate::plan::tuning::MOST_ROUNDS_OF_ENDS;
use crate::sat::Lit;
use crate::syntax::ast::End;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::state::{List, NodeId, State};

/// The end of a path, with the facts that lead there.
type Reached = (NodeId, Premises);

/// Ends that are an object's own values are made at once, and others when the node is visited.
pub fn expand(cx: &Context, state: &mut State, lit: Lit, constrain: &Constrain) -> Flow {
    let owner = owner_of(state, lit);
    state.graph.constraints.push(lit);
    state.graph.extend(owner, List::Paths).paths.push(lit);
    if !lit.is_negative() && !constrain.is_deep() {
        return make_ends(cx, state, lit);
    }
    state.agenda.revisit(owner);
    Ok(())
}

/// The younger of the nodes that a constraint is about.
fn owner_of(state: &State, lit: Lit) -> NodeId {
    state.facts.nodes(lit).into_iter().max_by_key(|&node| state.graph[node].age).unwrap_or(0)
}

fn start_of(state: &State, lit: Lit, end: End) -> NodeId {
    state.facts.nodes(lit)[usize::from(end == End::Range)]
}

pub fn of<'a>(cx: &'a Context, state: &State, lit: Lit) -> &'a Constrain {
    match cx.kb.terms.shape(state.facts.term(lit)) {
        Shape::Constrain(constrain) => constrain,
        _ => unreachable!("only constraints are listed as such"),
    }
}

pub fn lacks_ends(state: &State, lit: Lit) -> bool {
    !lit.is_negative() && state.is_current(lit) && !state.graph.has_witnesses(lit, |_| true)
}

pub fn make_ends(cx: &Context, state: &mut State, lit: Lit) -> Flow {
    let constrain = of(cx, state, lit);
    let length: usize = constrain.paths.iter().map(|(_, steps)| steps.len()).sum();
    if state.graph.next_round(lit) > MOST_ROUNDS_OF_ENDS {
        return Err(Obstacle::Unending(vec![state.facts.term(lit)]).into());
    }
    let mut number = state.graph.next_round(lit) * length as u32;
    let mut premises = smallvec![lit];
    let (mut witnesses, mut ends) = (SmallVec::new(), SmallVec::<[NodeId; 4]>::new());
    for (end, steps) in &constrain.paths {
        let mut node = start_of(state, lit, *end);
        for &step in steps {
            node = some::take_step(cx, state, node, step, (lit, number), &mut premises)?;
            number += 1;
            witnesses.push(node);
        }
        ends.push(node);
    }
    state.graph.set_witnesses(lit, witnesses);
    let test = state.tuple(cx, &ends, constrain.test);
    state.add(test, &premises)
}

/// Applies every denied constraint, and has the asserted ones whose ends were pruned made again.
pub fn apply_all(cx: &Context, state: &mut State) -> Flow<Progress> {
    let mut is_open = false;
    for index in 0..state.graph.constraints.len() {
        let lit = state.graph.constraints[index];
        if lit.is_negative() {
            is_open |= apply_denied(cx, state, lit)? == Progress::Made;
        } else if lacks_ends(state, lit) && !state.graph[owner_of(state, lit)].status.is_waiting {
            state.agenda.revisit(owner_of(state, lit));
            is_open = true;
        }
    }
    Ok(Progress::made_if(is_open || state.agenda.has_unexpanded()))
}

/// Denies the test of every combination of ends. Progress says that choices on the way there are still open.
pub fn apply_denied(cx: &Context, state: &mut State, lit: Lit) -> Flow<Progress> {
    if !state.is_current(lit) {
        return Ok(Progress::None);
    }
    let constrain = of(cx, state, lit);
    let compares_nodes = !matches!(cx.kb.terms.shape(constrain.test), Shape::Holds(_));
    let (mut chooser, mut all_ends, mut passes_proxy) = (Chooser::default(), Vec::new(), false);
    for (end, steps) in &constrain.paths {
        all_ends.push(ends(cx, state, start_of(state, lit, *end), steps, &mut passes_proxy, &mut chooser));
    }
    let combinations = all_ends.iter().try_fold(1, |product: usize, ends| product.checked_mul(ends.len()));
    for mut combination in 0..combinations.ok_or(Obstacle::TooLarge)? {
        cx.check_stop()?;
        let (mut nodes, mut premises) = (Vec::new(), vec![lit]);
        for ends in &all_ends {
            let (node, because) = &ends[combination % ends.len()];
            combination /= ends.len();
            nodes.push(*node);
            premises.extend(because);
        }
        // All the objects of a proxy can differ from one other object. Any other test could tell them apart.
        let is_one_inequality =
            || constrain.test == Term::SAME && nodes.iter().any(|&node| !state.graph.is_multiple(node));
        if passes_proxy && compares_nodes && !is_one_inequality() {
            return Err(nominal::cannot_count(cx, state, &premises));
        }
        // With two proxies for values among the ends, the constraint would tie copy to copy.
        if nodes.iter().filter(|&&node| state.graph[node].status.may_be_copied).count() > 1 {
            nodes.iter().for_each(|&node| state.graph.update(node, |status| status.may_be_copied = false));
        }
        let test = state.tuple(cx, &nodes, constrain.test);
        state.add(!test, &premises)?;
    }
    Ok(chooser.progress())
}

fn ends(
    cx: &Context,
    state: &mut State,
    start: NodeId,
    steps: &[Step],
    passes_proxy: &mut bool,
    chooser: &mut Chooser,
) -> Vec<Reached> {
    let mut reached: Vec<Reached> = vec![(start, SmallVec::new())];
    for &step in steps {
        let mut next = Vec::new();
        for (node, because) in reached {
            for neighbour in state.neighbours(cx, node, step) {
                let Some(link) = chooser.link(cx, state, node, step, neighbour) else { continue };
                *passes_proxy |= !state.graph.multiplicity(node, neighbour.0).is_one();
                next.push((neighbour.0, because.iter().copied().chain([link]).collect()));
            }
        }
        next.sort_by_key(|(node, _): &Reached| *node);
        next.dedup_by_key(|(node, _)| *node);
        reached = next;
    }
    reached
}
