//! The and rule (Schmidt-Schauß and Smolka, 1991): `x : (and C D)` gives `x : C` and `x : D`. Likewise for a pair.

use crate::kb::Term;
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow};
use crate::tableau::state::State;

#[inline]
pub fn expand(cx: &Context, state: &mut State, lit: Lit, parts: &[Term]) -> Flow {
    let entry = state.facts.entries[lit.variable()];
    if entry.parts.1 > 0 {
        return (entry.parts.0..entry.parts.1)
            .try_for_each(|index| state.add(state.facts.parts[index as usize], &[lit]));
    }
    parts.iter().try_for_each(|&term| {
        let part = state.beside(cx, entry.fact, term);
        state.add(part, &[lit])
    })
}
