//! Making choices, and taking them back by dynamic backtracking (Ginsberg).

use super::context::{Answer, Entry};
use super::dependencies::Reason;
use super::label::Visit;
use super::literals::Item;
use crate::kb::Term;

pub fn choose(visit: &mut Visit, item: Item, motive: Reason) {
    let reason = visit.context.dependencies.choice(item.literal(), motive);
    visit.context.inbox.push(Entry { item, reason });
}

/// Decides one disjunction or goal, and says whether there was one to decide.
pub fn choose_in_label(visit: &mut Visit) -> bool {
    if let Some((disjunct, motive)) = open_disjunct(visit) {
        choose(visit, Item::told(disjunct), motive);
        return true;
    }
    while let Some((goal, bound)) = visit.context.agenda.cuts.pop() {
        match visit.find(!goal) {
            _ if visit.has(goal) => continue,
            Some(denial) if denial.item.is_told() => continue,
            Some(denial) => visit.add(Item::told(!goal), denial.reason),
            None => choose(visit, Item::told(!goal), visit.at(bound).reason),
        }
        return true;
    }
    false
}

/// The lightest part of a disjunction that the model does not satisfy yet. It does satisfy one that denies an exact term
/// which the label lacks, and such a disjunction stays on the agenda in case the term turns up.
pub fn open_disjunct(visit: &Visit) -> Option<(Term, Reason)> {
    visit.context.agenda.disjunctions.iter().find_map(|&place| {
        let disjunction = visit.at(place);
        let denials = visit.parts(disjunction.item.literal().term()?).iter().filter(|&&denial| !visit.has(denial));
        if denials.clone().any(|&denial| visit.index.is_exact(visit.kb, denial)) {
            return None;
        }
        Some((denials.map(|&denial| !denial).min_by_key(|&part| cost(visit, part))?, disjunction.reason))
    })
}

/// A disjunct goes last if it has often led to something that the rules cannot settle, or if it names individuals, which
/// all contexts share.
fn cost(visit: &Visit, disjunct: Term) -> (u32, bool, u8) {
    let setbacks = visit.setbacks.get(&disjunct.into()).map_or(0, |count| count.ilog2() + 1);
    (setbacks, visit.index.is_enumerated(disjunct), visit.kb.terms.weight(disjunct))
}

/// Takes back the assumption that is to blame for a clash, and puts what survives, with its negation, into the inbox.
/// Says whether that was a choice, and not a request.
pub fn backtrack(visit: &mut Visit, clash: Reason) -> bool {
    let context = &mut *visit.context;
    let culprit = context.dependencies.culprit(clash);
    context.dependencies.retract(culprit.assumption);
    // The opposite of a request that is merely in the way would only burden the individual.
    if culprit.is_proved || culprit.refusal.is_none() {
        context.inbox.push(Entry { item: Item::composed(!culprit.literal), reason: culprit.rest });
    }
    if !culprit.is_proved && culprit.refusal.is_none() {
        *visit.setbacks.entry(culprit.literal).or_default() += 1;
    }
    for (&item, answer) in &mut context.requests {
        match (&*answer, &culprit.refusal) {
            (&Answer::Granted(reason), Some(others)) if reason == culprit.assumption => {
                *answer = Answer::Refused(others.clone(), culprit.is_proved)
            }
            (&Answer::Granted(reason), _) => context.inbox.push(Entry { item, reason }),
            (Answer::Refused(..), _) => {}
        }
    }
    context.start_over();
    visit.stamp_label();
    visit.kb.profile.note(culprit.literal.term().filter(|_| visit.context.generation.is_multiple_of(8)));
    culprit.refusal.is_none()
}
