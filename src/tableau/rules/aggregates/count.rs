//! The count rule: `x : (at-least m R C)` gives `count >= m`, and `x : (at-most n R C)` gives `count <= n`. While m and
//! n differ, the rule chooses between `(at-most k R C)` and its negation, for a k that doubles and then bisects.

use dashu_int::UBig;

use super::lemmas;
use super::node::{Aggregation, Need};
use crate::kb::Term;
use crate::plan::tuning::{MOST_COUNTED_FILLERS, MOST_FURTHER_FILLERS, MOST_NODES_PER_DEMAND};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::syntax::predicate::Comparison;
use crate::tableau::context::Flow;
use crate::tableau::rules::choose::Chooser;
use crate::tableau::state::State;

/// A bound on the count, and the facts that it rests on.
type Bound = (UBig, Vec<Lit>);

pub fn apply(at: Aggregation, state: &mut State, filler: Term, chooser: &mut Chooser) -> Flow<Option<Need>> {
    let (cx, terms, attribute) = (at.cx, &at.cx.kb.terms, at.total.attribute);
    let Some((named, (count, because))) = named_fillers(at, state, filler, chooser) else { return Ok(None) };
    let mut low = named.clone();
    let mut high: Option<Bound> = at.most(state, filler).map(|(most, lit)| (most, vec![lit]));
    if let Some((least, lit)) = at.least(state, filler).filter(|(least, _)| *least > low.0) {
        low = (least, vec![lit]);
    }
    // A bound on all fillers that the named ones fill leaves no room for others.
    if let Some((most, lit)) = at.most(state, Term::TOP)
        && count >= most
        && high.as_ref().is_none_or(|high| high.0 > named.0)
    {
        high = Some((named.0.clone(), [because, vec![lit]].concat()));
    }
    let allowance = at.allowance(state);
    let has_proxies = at.over().sort == Sort::Object && cx.strategy.most_explicit < MOST_NODES_PER_DEMAND;
    let limit = if has_proxies && allowance >= MOST_FURTHER_FILLERS { MOST_COUNTED_FILLERS } else { allowance as u64 };
    let need = loop {
        let further = &low.0 - &named.0;
        let middle = match &high {
            Some((most, _)) if *most <= low.0 => break None,
            Some((most, _)) => (&low.0 + further).min((&low.0 + most) / 2_u8),
            None if further > UBig::from(limit) => break Some(at.give_up(low.1.clone())),
            None => &low.0 + further,
        };
        let within = state.label(cx, at.node, terms.at_most(&middle, at.over(), filler));
        match (state.agenda.is_relevant(within), state.agenda.is_relevant(!within)) {
            (true, _) => high = Some((middle, vec![within])),
            (_, true) => low = (middle + UBig::ONE, vec![!within]),
            _ => break Some(Need::Choice(within)),
        }
    };
    let at_least = terms.all(attribute, lemmas::bound(terms, Comparison::AtLeast, &low.0));
    state.add_label(cx, at.node, at_least, &low.1)?;
    if let Some((most, because)) = high {
        let at_most = terms.some(attribute, lemmas::bound(terms, Comparison::AtMost, &most));
        state.add_label(cx, at.node, at_most, &because)?;
    } else if let Some(because) = at.finitely_many(state) {
        state.add_label(cx, at.node, terms.some(attribute, Term::TOP), &because)?;
    }
    Ok(need)
}

/// How many uniquely named fillers are in the concept; and how many there are in all, with the facts that keep the
/// others out of it. None while that is being chosen.
fn named_fillers(at: Aggregation, state: &mut State, filler: Term, chooser: &mut Chooser) -> Option<(Bound, Bound)> {
    let (mut inside, mut all, mut is_decided) = (Bound::default(), Bound::default(), true);
    for neighbour in state.neighbours(at.cx, at.node, at.over()) {
        if !state.graph[neighbour.0].unique {
            continue;
        }
        let Some(link) = chooser.link(at.cx, state, at.node, at.over(), neighbour) else { continue };
        let member = state.label(at.cx, neighbour.0, filler);
        let is_member = chooser.sign(state, member, false);
        is_decided &= is_member.is_some();
        all.0 += 1_u8;
        all.1.push(link);
        if is_member == Some(true) {
            inside.0 += 1_u8;
            inside.1.extend([link, member]);
        } else {
            all.1.push(!member);
        }
    }
    is_decided.then_some((inside, all))
}
