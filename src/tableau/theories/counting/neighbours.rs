//! Counts the neighbours that a node has beside its proxies.

use dashu_int::UBig;

use crate::sat::Lit;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::rules::choose::Chooser;
use crate::tableau::rules::nominal;
use crate::tableau::state::{NodeId, Restriction, State};

/// Demands and bounds of one node that bear on each other.
pub struct Group {
    pub node: NodeId,
    pub demands: Vec<Restriction>,
    pub bounds: Vec<Restriction>,
}

/// What the neighbours beside the proxies leave to do.
#[derive(Default)]
pub struct Remainder {
    pub needs: Vec<UBig>,
    pub limits: Vec<UBig>,
    /// For each demand and then each bound, the facts that its number rests on.
    pub premises: Vec<Vec<Lit>>,
}

impl Group {
    /// Each restriction, and whether it is a demand.
    pub fn items(&self) -> impl Iterator<Item = (Restriction, bool)> {
        self.demands.iter().map(|&demand| (demand, true)).chain(self.bounds.iter().map(|&bound| (bound, false)))
    }

    /// The neighbours to count one by one. Those that go with a proxy, or that blocking may copy, must escape every
    /// bound. None if progress has been made instead.
    pub fn others(&self, cx: &Context, state: &mut State, proxies: &[NodeId]) -> Flow<Option<Vec<NodeId>>> {
        let node = self.node;
        let along = self.items().flat_map(|(restriction, _)| state.neighbours(cx, node, restriction.step));
        let mut neighbours: Vec<NodeId> = along.map(|(other, _)| other).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        let (mut others, mut chooser) = (Vec::new(), Chooser::default());
        for other in neighbours.into_iter().filter(|other| !proxies.contains(other)) {
            let is_safe = cx.strategy.fold || state.graph.is_safe_neighbour(node, other);
            let goes_with_proxy = state.graph.lineage(other).any(|above| proxies.contains(&above));
            if is_safe && !goes_with_proxy && state.graph.multiplicity(node, other).is_one() {
                others.push(other);
                continue;
            }
            for bound in &self.bounds {
                let counted = state.pair(cx, node, other, cx.kb.terms.leading_to(bound.step, bound.filler));
                if chooser.sign(state, counted, false) != Some(true) {
                    continue;
                } else if is_safe {
                    return Err(nominal::cannot_count(cx, state, &[counted, bound.lit]));
                }
                return nominal::introduce(cx, state, node, other, &[counted, bound.lit]).map(|()| None);
            }
        }
        Ok((chooser.progress() == Progress::None).then_some(others))
    }

    /// None if choices have to be made first.
    pub fn remainder(&self, cx: &Context, state: &mut State, others: &[NodeId]) -> Flow<Option<Remainder>> {
        let (mut remainder, mut chooser) = (Remainder::default(), Chooser::default());
        let (mut exceeded, mut is_merging) = (None, false);
        for (position, (restriction, is_demand)) in self.items().enumerate() {
            let reaches = cx.kb.terms.leading_to(restriction.step, restriction.filler);
            let (mut premises, mut members) = (vec![restriction.lit], Vec::new());
            for &other in others {
                let member = state.pair(cx, self.node, other, reaches);
                // The plan has seen the filler of a `some` in one sign only.
                let sign = if is_demand { chooser.prefer(state, member) } else { chooser.sign(state, member, false) };
                let Some(sign) = sign else { continue };
                members.extend(sign.then_some(other));
                premises.extend((sign != is_demand).then_some(member.negated_if(!sign)));
            }
            members.sort_by_key(|&member| !state.graph[member].unique);
            for position in members.partition_point(|&member| state.graph[member].unique)..members.len() {
                for earlier in 0..position {
                    let same = state.same(cx, members[position], members[earlier]);
                    is_merging |= chooser.sign(state, same, false) == Some(true);
                    premises.extend((!is_demand).then_some(!same));
                }
            }
            let present = UBig::from(members.len());
            let number = if is_demand { state.count_of(cx, restriction) } else { state.limit_of(cx, restriction) };
            if !is_demand && present > number {
                exceeded = Some(position);
            }
            let list = if is_demand { &mut remainder.needs } else { &mut remainder.limits };
            list.push(&number - present.min(number.clone()));
            remainder.premises.push(premises);
        }
        match exceeded {
            _ if is_merging || chooser.progress() == Progress::Made => Ok(None),
            Some(position) => Err(state.clash(remainder.premises.swap_remove(position))),
            None => Ok(Some(remainder)),
        }
    }
}
