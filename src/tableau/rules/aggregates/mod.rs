//! The rules for sums and counts. They work out the value of a derived attribute from a node's fillers, so they wait
//! until no other rule generates any.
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

/// What follows from the fillers that there are comes first, then choices about them, and only then further fillers.
pub fn apply_all(cx: &Context, state: &mut State) -> Flow<Progress> {
    let (mut chooser, mut needs) = (Chooser::default(), Vec::new());
    for index in 0..state.graph.totals.len() {
        let lit = state.graph.totals[index];
        let (term, node) = (state.facts.term(lit), state.facts.nodes(lit)[0]);
        let (Shape::Total(total), true) = (cx.kb.terms.shape(term), state.is_current(lit)) else { continue };
        cx.check_stop()?;
        let aggregation = Aggregation { cx, node, term, total };
        let need = match total.of {
            Summand::One(filler) => count::apply(aggregation, state, filler, &mut chooser)?,
            Summand::Value { attribute, exists, definition } => {
                sum::Sum { aggregation, summand: attribute, exists, definition }.apply(state, &mut chooser)?
            }
        };
        needs.extend(need.map(|need| (aggregation, need)));
    }
    if chooser.progress() == Progress::Made || state.agenda.has_unexpanded() {
        return Ok(Progress::Made);
    }
    // What is beyond its limit waits, since the rest may yet clash.
    needs.sort_by_key(|(_, need)| matches!(need, Need::GiveUp(..)));
    let mut progress = Progress::None;
    for (aggregation, need) in needs {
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
