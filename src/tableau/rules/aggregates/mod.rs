//! The rules for sums and counts. They work out the value of a derived attribute from a node's fillers, so they
//! choose and generate only once no other rule does.
//!
//! Neither can tell many fillers from infinitely many, over which the attribute has no value. They end where the role
//! has an upper bound, and give up at a limit where it has none.

// Each of these imports only from those before it.
mod lemmas;
mod node;

mod count;
mod sum;

use node::{Aggregation, Need};

use crate::kb::{Shape, Summand, Term, Total};
use crate::plan::Obstacle;
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::rules::choose::Chooser;
use crate::tableau::state::{NodeId, State};

/// A sum has no value if one of the fillers has no summand.
pub fn expand(cx: &Context, state: &mut State, node: NodeId, lit: Lit, total: &Total) -> Flow {
    state.graph.totals.push(lit);
    let (terms, Summand::Value { exists, .. }) = (&cx.kb.terms, total.of) else { return Ok(()) };
    let either = [terms.all(total.attribute, Term::BOTTOM), terms.all(*total.over, exists)];
    state.add_label(cx, node, terms.or(either), &[lit])
}

fn apply<'a>(
    cx: &'a Context,
    state: &mut State,
    lit: Lit,
    chooser: &mut Chooser,
) -> Flow<Option<(Aggregation<'a>, Need)>> {
    let (term, node) = (state.facts.term(lit), state.facts.nodes(lit)[0]);
    let (Shape::Total(total), true) = (cx.kb.terms.shape(term), state.is_current(lit)) else { return Ok(None) };
    cx.check_stop()?;
    let aggregation = Aggregation { cx, node, term, total };
    let need = match total.of {
        Summand::One(filler) => count::apply(aggregation, state, filler, chooser)?,
        Summand::Value { attribute, exists, definition } => {
            sum::Sum { aggregation, summand: attribute, exists, definition }.apply(state, chooser)?
        }
    };
    Ok(need.map(|need| (aggregation, need)))
}

/// Adds at once what follows for a new total at a root. In a large ABox its fillers are mostly there already, and a clash
/// then shows before the rest of the graph is worked out.
pub fn apply_to_new(cx: &Context, state: &mut State) -> Flow<Progress> {
    while let Some(&lit) = state.graph.totals.get(state.graph.totals_seen) {
        let mut chooser = Chooser::default();
        if state.has_many_roots(cx) && state.graph.is_root(state.facts.nodes(lit)[0]) {
            apply(cx, state, lit, &mut chooser)?;
        }
        if state.agenda.has_unexpanded() {
            return Ok(Progress::Made);
        }
        state.graph.totals_seen += 1;
        if chooser.progress() == Progress::Made {
            return Ok(Progress::Made);
        }
    }
    Ok(Progress::None)
}

/// What follows from the fillers that there are comes first, then choices about them, and only then further fillers.
pub fn apply_all(cx: &Context, state: &mut State) -> Flow<Progress> {
    let (mut chooser, mut needs) = (Chooser::default(), Vec::new());
    for index in 0..state.graph.totals.len() {
        needs.extend(apply(cx, state, state.graph.totals[index], &mut chooser)?);
    }
    if chooser.progress() == Progress::Made || state.agenda.has_unexpanded() {
        return Ok(Progress::Made);
    }
    // What is beyond its limit waits, since the rest may yet clash.
    needs.sort_by_key(|(_, need)| matches!(need, Need::GiveUp(..)));
    let mut progress = Progress::None;
    for (aggregation, need) in needs {
        aggregation.spend_try(state)?;
        match need {
            Need::Choice(lit) => _ = chooser.sign(state, lit, true),
            Need::Witness { further, outside } => sum::make_witness(aggregation, state, further, &outside)?,
            Need::GiveUp(..) if progress == Progress::Made => break,
            Need::GiveUp(Obstacle::Unbounded(_), because) if cx.strategy.limits_aggregates => {
                return Err(state.clash(because));
            }
            Need::GiveUp(obstacle, _) => return Err(obstacle.into()),
        }
        progress = Progress::Made;
    }
    Ok(progress)
}
