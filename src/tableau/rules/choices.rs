//! Makes the choices that the or rule and the choose rule have put on the agenda.

use super::or::{self, Advice};
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress, first_to_apply};
use crate::tableau::state::{Choice, State, Tier};

/// `advise` may also assign disjuncts.
pub fn make_next(
    cx: &Context,
    state: &mut State,
    tier: Tier,
    mut advise: impl FnMut(&mut State, Lit) -> Flow<Advice>,
) -> Flow<Progress> {
    while let Some(choice) = state.agenda.choices.peek(tier) {
        // A nominal still names its first node after a merge, so a sign is wanted of merged nodes too.
        let has_lapsed = |lit: Lit| state.facts.nodes(lit).iter().any(|&node| state.graph.survivor(node).is_none());
        let is_false = |lit: Lit| state.sat.value(lit) == Some(false);
        first_to_apply!(match choice {
            Choice::Disjunct(lit) if !state.is_current(lit) => Progress::None,
            Choice::Disjunct(lit) => {
                let advice = advise(state, lit)?;
                or::branch(cx, state, lit, advice)?
            }
            Choice::Sign(lit) | Choice::Prefer(lit) if has_lapsed(lit) || state.agenda.is_relevant(lit) =>
                Progress::None,
            Choice::Sign(lit) if state.agenda.is_relevant(!lit) => Progress::None,
            Choice::Prefer(lit) if is_false(lit) => Progress::None,
            Choice::Sign(lit) | Choice::Prefer(lit) => state.choose(lit.negated_if(is_false(lit))),
        });
        state.agenda.choices.advance(tier);
    }
    Ok(Progress::made_if(state.agenda.has_unexpanded()))
}
