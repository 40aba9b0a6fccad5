//! Keeps a division of each node's fillers into kinds, and makes a new one when its restrictions or neighbours change.

use dashu_int::UBig;
use smallvec::smallvec;

use super::neighbours::{Group, Remainder};
use crate::kb::{Shape, Term};
use crate::plan::Obstacle;
use crate::plan::tuning::{MOST_DIVISIONS_PER_NODE, MOST_NODES_PER_DEMAND, WIDEST_DIVISION};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::rules::{merge, unfold};
use crate::tableau::state::{ByNode, NodeId, Restriction, State};
use crate::tableau::theories::coverage::{bounds_on, counts, covers, is_idle, take_connected};
use crate::tableau::theories::decomposition::{Decomposition, members};
use crate::tableau::theories::interface::{Theory, Visit};

#[derive(Clone, Default)]
pub struct Counting {
    divisions: ByNode<Division>,
}

#[derive(Clone, Default)]
struct Division {
    restrictions: Vec<Lit>,
    /// The neighbours that were counted one by one.
    others: Vec<NodeId>,
    proxies: Vec<NodeId>,
    /// How many the node has had in this branch.
    number: u32,
}

/// Like fillers.
struct Kind {
    is_inhabited: Lit,
    /// What holds of the node and each of them.
    role: Term,
    size: UBig,
}

impl Theory for Counting {
    fn claim(&mut self, cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
        if !visit.demands.iter().any(|&demand| is_large(cx, state, demand)) {
            return Ok(Progress::None);
        }
        let current = self.divisions.get(visit.node).cloned().unwrap_or_default();
        let Some(group) = take_group(cx, state, visit, &current)? else { return Ok(Progress::None) };
        let restrictions: Vec<Lit> = group.items().map(|(restriction, _)| restriction.lit).collect();
        let Some(others) = group.others(cx, state, &current.proxies)? else { return Ok(Progress::Made) };
        visit.claimed_bounds.extend(group.bounds.iter().map(|bound| bound.lit));
        let has_proxies = current.proxies.iter().all(|&proxy| state.graph.is_live(proxy));
        if has_proxies && current.restrictions == restrictions && current.others == others {
            return Ok(Progress::None);
        }
        let Some(remainder) = group.remainder(cx, state, &others)? else { return Ok(Progress::Made) };
        if !visit.may_generate {
            visit.is_waiting = true;
            return Ok(Progress::None);
        } else if current.number > MOST_DIVISIONS_PER_NODE {
            return Err(Obstacle::TooLarge.into());
        }
        let kinds = find_kinds(cx, state, &group, &others, remainder)?;
        if let Some(kind) = kinds.iter().find(|kind| !state.agenda.is_relevant(kind.is_inhabited)) {
            return Ok(state.choose(kind.is_inhabited));
        }
        for &old in &current.proxies {
            if state.graph.is_live(old) && !state.graph.is_root(old) {
                merge::prune(state, old);
            }
        }
        let proxies = kinds.into_iter().map(|kind| make_proxy(cx, state, visit.node, kind, &others));
        let proxies = proxies.collect::<Flow<_>>()?;
        let division = Division { restrictions, others, proxies, number: current.number + 1 };
        self.divisions.set(state.level(), visit.node, division);
        Ok(Progress::Made)
    }

    fn backtrack(&mut self, level: usize) {
        self.divisions.backtrack(level);
    }
}

fn exceeds(cx: &Context, state: &State, demand: Restriction, most: u32) -> bool {
    demand.counts && state.count_of(cx, demand) > UBig::from(most)
}

fn is_large(cx: &Context, state: &State, demand: Restriction) -> bool {
    demand.step.sort == Sort::Object && exceeds(cx, state, demand, cx.strategy.most_explicit)
}

/// Takes the large demands out of the visit, with those that share a bound with them.
fn take_group(cx: &Context, state: &State, visit: &mut Visit, current: &Division) -> Flow<Option<Group>> {
    let node = visit.node;
    let mut unrelated = bounds_on(cx, &state.graph[node], &visit.demands);
    // A bound with room for all links no demands. The at-most rule still watches it.
    if visit.demands.len() > WIDEST_DIVISION {
        unrelated.retain(|&bound| !is_idle(cx, state, bound, &visit.demands, state.graph[node].edges.len()));
    }
    let (mut demands, mut rest): (Vec<Restriction>, Vec<Restriction>) =
        visit.demands.iter().partition(|&&demand| is_large(cx, state, demand));
    let is_involved = |bound: &mut Restriction| {
        let mut to_proxies = state.graph.edges(node).filter(|edge| current.proxies.contains(&edge.to));
        demands.iter().any(|&demand| covers(cx, *bound, demand))
            || bound.counts && current.restrictions.contains(&bound.lit)
            || to_proxies.any(|edge| cx.may_follow(edge.role, bound.step))
    };
    let involved = unrelated.extract_if(.., is_involved).collect();
    let (small, bounds) = take_connected(cx, involved, &mut rest, &mut unrelated);
    demands.extend(small);
    let are_few = || !demands.iter().any(|&demand| exceeds(cx, state, demand, MOST_NODES_PER_DEMAND / 8));
    if demands.len() + bounds.len() > WIDEST_DIVISION && are_few() {
        return Ok(None);
    } else if demands.iter().any(|demand| demand.step.sort != Sort::Object) {
        return Err(Obstacle::TooLarge.into());
    }
    visit.demands = rest;
    Ok(Some(Group { node, demands, bounds }))
}

/// Kinds that meet the remainder, none of which is known to be empty.
fn find_kinds(cx: &Context, state: &mut State, group: &Group, others: &[NodeId], left: Remainder) -> Flow<Vec<Kind>> {
    let terms = &cx.kb.terms;
    let item = |(item, is_demand): (Restriction, bool)| terms.leading_to(item.step, item.filler).negated_if(!is_demand);
    let items: Vec<Term> = group.items().map(item).collect();
    let place = [&[group.node], others].concat();
    let counted = |demand: usize, bound: usize| counts(cx, group.bounds[bound], group.demands[demand]);
    let mut decomposition = Decomposition::new(cx, left.needs, left.limits, counted)?;
    let mut empty = Vec::new();
    'solutions: loop {
        cx.check_stop()?;
        let solution = decomposition.solve()?.map_err(|blamed| {
            state.clash_with_lemma(members(blamed).flat_map(|item| &left.premises[item]).chain(&empty).copied())
        })?;
        let mut kinds: Vec<Kind> = Vec::new();
        for (chosen, size) in solution {
            let role = terms.and(members(chosen).map(|item| items[item]));
            let is_inhabited = state.tuple(cx, &place, terms.intern(Shape::Kind(terms.step(role, Sort::Object))));
            if state.sat.value(is_inhabited) == Some(false) {
                empty.push(!is_inhabited);
                decomposition.forbid(chosen);
                continue 'solutions;
            }
            match kinds.iter_mut().find(|kind| kind.is_inhabited == is_inhabited) {
                Some(kind) => kind.size += size,
                None => kinds.push(Kind { is_inhabited, role, size }),
            }
        }
        return Ok(kinds);
    }
}

fn make_proxy(cx: &Context, state: &mut State, node: NodeId, kind: Kind, others: &[NodeId]) -> Flow<NodeId> {
    let because = kind.is_inhabited;
    let proxy = state.skolem((because, state.graph.next_round(because)), node, Sort::Object);
    unfold::activate(cx, state, proxy, kind.size)?;
    state.graph.set_witnesses(because, smallvec![proxy]);
    state.add_pair(cx, node, proxy, kind.role, &[because])?;
    others.iter().try_for_each(|&other| state.add_pair(cx, proxy, other, !Term::SAME, &[because]))?;
    Ok(proxy)
}
