//! Makes a transitive closure reach its goal. See [`Method::ContextAvoidance`](crate::plan::Method::ContextAvoidance).

use crate::kb::{Shape, Term};
use crate::plan::Construct;
use crate::tableau::context::Context;

/// If the filler of a successor is an eventuality, replaces it in the sorted label by one that never comes back to the
/// rest of that label, and returns this.
pub fn avoid_context(cx: &Context, filler: Term, label: &mut Vec<Term>) -> Option<Term> {
    if !cx.has(Construct::Eventuality) || cx.features.is_approximate() || filler.is_negative() {
        return None;
    }
    let Shape::Reach(reach) = cx.kb.terms.shape(filler) else { return None };
    label.retain(|&term| term != filler);
    let eventuality = cx.kb.reach_avoiding(reach, cx.kb.terms.and(label.iter().copied()));
    if let Err(position) = label.binary_search(&eventuality) {
        label.insert(position, eventuality);
    }
    Some(eventuality)
}
