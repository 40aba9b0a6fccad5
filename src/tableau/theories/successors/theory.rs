//! Claims the demands that can be tested apart, and finds successors that meet them within the node's bounds.

use smallvec::smallvec;

use super::labels::{Failure, Parent, SharedLabel};
use crate::kb::{Shape, Step};
use crate::plan::tuning::MOST_SIBLINGS;
use crate::plan::{Construct, Fillers, Method, Optimisation};
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::model::Successor;
use crate::tableau::rules::at_least;
use crate::tableau::state::{ByNode, NodeId, Restriction, State};
use crate::tableau::theories::coverage::{bounds_on, counts, covers, is_idle, take_connected};
use crate::tableau::theories::decomposition::{Decomposition, MOST_ITEMS, members};
use crate::tableau::theories::interface::{Environment, Extent, Theory, Visit};

#[derive(Clone, Default)]
pub struct Successors {
    found: ByNode<Vec<Successor>>,
    /// The demands of the node that is being visited.
    claimed: Vec<Restriction>,
    /// The demand whose successor last had no model. It is the likeliest to fail again.
    last_failure: Option<Lit>,
}

impl Theory for Successors {
    /// Takes the demands along cacheable roles that share no bound with a node of the graph.
    fn claim(&mut self, cx: &Context, state: &mut State, visit: &mut Visit) -> Flow<Progress> {
        let (node, open, claimed) = (visit.node, &mut visit.demands, &mut self.claimed);
        claimed.clear();
        // Context avoidance works on cached labels only, so it needs this theory even where that is switched off.
        let is_wanted = cx.uses(Optimisation::Caching) || cx.has(Construct::Eventuality);
        if !is_wanted || cx.strategy.fillers != Fillers::New || !cx.features.allow(Method::SuccessorCache) {
            return Ok(Progress::None);
        }
        let mut last: Option<(Step, bool)> = None;
        claimed.extend(open.extract_if(.., |demand| match last {
            Some((step, known)) if step == demand.step => known,
            _ => last.insert((demand.step, is_cacheable(cx, demand.step))).1,
        }));
        let entry = &state.graph[node];
        let is_narrow = claimed.len() + entry.bounds.len() < MOST_ITEMS / 2;
        if claimed.is_empty() || entry.edges.is_empty() && open.is_empty() && is_narrow && cx.strategy.decomposes {
            return Ok(Progress::None);
        }
        let mut bounds = bounds_on(cx, entry, claimed);
        let is_wide = claimed.len() + bounds.len() > MOST_ITEMS;
        let tight: Vec<Restriction> = match cx.strategy.decomposes {
            true => bounds.extract_if(.., |bound| is_wide && !is_idle(cx, state, *bound, claimed, 0)).collect(),
            false => std::mem::take(&mut bounds),
        };
        open.extend(claimed.extract_if(.., |demand| tight.iter().any(|&bound| covers(cx, bound, *demand))));
        let is_shared = |bound: &Restriction, open: &[Restriction]| {
            open.iter().any(|&demand| covers(cx, *bound, demand))
                || state.graph.edges(node).any(|edge| cx.may_follow(edge.role, bound.step))
        };
        while let Some(position) = bounds.iter().position(|bound| is_shared(bound, open)) {
            let bound = bounds.swap_remove(position);
            open.extend(claimed.extract_if(.., |demand| covers(cx, bound, *demand)));
        }
        // An eventuality that a neighbour took over could be handed round in a circle.
        let is_eventuality = |demand: Restriction| matches!(cx.kb.terms.shape(demand.filler), Shape::Reach(_));
        claimed.retain(|&demand| is_eventuality(demand) || !at_least::is_met(cx, state, node, demand));
        Ok(Progress::None)
    }

    fn check(&mut self, cx: &Context, state: &mut State, env: &mut dyn Environment, extent: Extent) -> Flow<Progress> {
        if let Extent::Node(node) = extent
            && !(self.claimed.is_empty() && self.of(node).is_empty())
        {
            let successors = self.find(cx, state, env, node)?;
            self.found.set(state.level(), node, successors);
        }
        Ok(Progress::None)
    }

    fn backtrack(&mut self, level: usize) {
        self.found.backtrack(level);
    }
}

impl Successors {
    /// The successors that the node's last visit found.
    pub fn of(&self, node: NodeId) -> &[Successor] {
        self.found.get(node).map_or(&[], Vec::as_slice)
    }

    fn find(
        &mut self,
        cx: &Context,
        state: &mut State,
        env: &mut dyn Environment,
        node: NodeId,
    ) -> Flow<Vec<Successor>> {
        let demands = &self.claimed;
        let mut bounds = bounds_on(cx, &state.graph[node], demands);
        bounds.retain(|&bound| !is_idle(cx, state, bound, demands, 0));
        let (mut successors, mut bounded) = (Vec::<Successor>::with_capacity(demands.len()), Vec::new());
        let (mut shared, universals) = (SharedLabel::default(), &state.graph[node].universals);
        let may_share = demands.len() >= cx.tuning.fewest_to_share
            && cx.uses(Optimisation::ModelPruning)
            && cx.features.allow(Method::Completion);
        let first = demands.iter().position(|demand| Some(demand.lit) == self.last_failure).unwrap_or(0);
        for &demand in demands[first..].iter().chain(&demands[..first]) {
            if bounds.iter().any(|&bound| covers(cx, bound, demand)) {
                bounded.push(demand);
                continue;
            }
            let count = state.count_of(cx, demand);
            if let Some(role) = demand.step.plain.filter(|_| !cx.has(Construct::Eventuality)) {
                let mut siblings = successors.iter().filter(|sibling| sibling.roles[..] == [role]).take(MOST_SIBLINGS);
                if may_share && !demand.counts && siblings.any(|other| env.holds_in(cx, other.fragment, demand.filler))
                {
                    continue;
                } else if let Ok(fragment) = env.test(cx, shared.with(cx, universals, role, demand.filler))? {
                    successors.push(Successor { roles: smallvec![role], fragment, count });
                    continue;
                }
            }
            match (Parent { universals, demands: &[demand], bounds: &[] }).test(cx, env, 1, count)? {
                Ok(successor) => successors.push(successor),
                Err(failure) => {
                    self.last_failure = Some(demand.lit);
                    return Err(state.clash_with_lemma(failure.lits.into_iter().chain([demand.lit])));
                }
            }
        }
        while let Some(first) = bounds.pop() {
            let (demands, bounds) = &take_connected(cx, vec![first], &mut bounded, &mut bounds);
            let parent = Parent { universals: &state.graph[node].universals, demands, bounds };
            successors.extend(decompose(cx, state, env, parent)?.map_err(|lits| state.clash_with_lemma(lits))?);
        }
        Ok(successors)
    }
}

fn is_cacheable(cx: &Context, step: Step) -> bool {
    let roles = cx.kb.terms.conjoined_roles(step).filter(|_| step.sort == Sort::Object);
    roles.is_some_and(|roles| roles.iter().all(|&role| cx.features.is_cacheable(&cx.kb, role)))
}

/// Successors that meet the demands within the bounds, or else the facts to blame.
fn decompose(
    cx: &Context,
    state: &State,
    env: &mut dyn Environment,
    parent: Parent,
) -> Flow<Result<Vec<Successor>, Vec<Lit>>> {
    let Parent { demands, bounds, .. } = parent;
    let needs = demands.iter().map(|&demand| state.count_of(cx, demand)).collect();
    let limits = bounds.iter().map(|&bound| state.limit_of(cx, bound)).collect();
    let counted = |demand: usize, bound: usize| counts(cx, bounds[bound], demands[demand]);
    let mut decomposition = Decomposition::new(cx, needs, limits, counted)?;
    let mut failures: Vec<Failure> = Vec::new();
    'solutions: loop {
        env.check_limits(cx)?;
        let kinds = match decomposition.solve()? {
            Ok(kinds) => kinds,
            Err(blamed) => {
                let restrictions: Vec<Lit> = demands.iter().chain(bounds).map(|restriction| restriction.lit).collect();
                let used = failures.into_iter().filter(|failure| failure.items & blamed == failure.items);
                let lits = used.flat_map(|failure| failure.lits).chain(members(blamed).map(|item| restrictions[item]));
                return Ok(Err(lits.collect()));
            }
        };
        let mut successors = Vec::new();
        for (items, count) in kinds {
            match parent.test(cx, env, items, count)? {
                Ok(successor) => successors.push(successor),
                Err(failure) => {
                    decomposition.forbid(failure.items);
                    failures.push(failure);
                    continue 'solutions;
                }
            }
        }
        return Ok(Ok(successors));
    }
}
