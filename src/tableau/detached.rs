//! Successors that cannot affect their parent get no node. Each is a test of its own, whose verdict is cached, and whose
//! core becomes a clause about the parent's restrictions.

use dashu_int::UBig;
use smallvec::SmallVec;

use super::context::{Context, Flow, Halt};
use super::fragment::Successor;
use super::graph::{NodeId, Restriction};
use super::options::Optimisation;
use super::oracle::Oracle;
use super::packing::{Items, MOST_ITEMS, Packing, members};
use super::sat::Lit;
use super::search::Search;
use crate::kb::{RoleId, Shape, Term};
use crate::syntax::ast::Sort;

/// From so many demands on, a successor that has been found may serve another demand too.
const FEWEST_TO_SHARE: usize = 3;
/// How many successors are looked at for that.
const MOST_SIBLINGS: usize = 8;

type Roles = SmallVec<[RoleId; 2]>;

/// A term for the label of a successor, with the fact and the items of a packing that put it there.
#[derive(Clone, Copy)]
struct Input {
    term: Term,
    lit: Lit,
    items: Items,
}

/// What all successors along one role have in common, kept from one demand to the next.
#[derive(Default)]
struct SharedLabel {
    role: Option<RoleId>,
    terms: Vec<Term>,
    /// Where the last filler was put in.
    filler: Option<usize>,
}

impl SharedLabel {
    fn with(&mut self, cx: &Context, universals: &[Restriction], role: RoleId, filler: Term) -> &[Term] {
        let kb = &*cx.kb;
        self.filler.take().into_iter().for_each(|position| _ = self.terms.remove(position));
        if self.role.replace(role) != Some(role) {
            let applies = |universal: &&Restriction| match universal.step.plain {
                Some(wanted) => kb.roles.implies(role, wanted),
                None => kb
                    .terms
                    .conjoined_roles(universal.step)
                    .is_some_and(|all| all.iter().all(|&wanted| kb.roles.implies(role, wanted))),
            };
            self.terms.clear();
            self.terms.extend(
                universals
                    .iter()
                    .filter(applies)
                    .map(|universal| universal.filler)
                    .chain(kb.rules().domains(kb, role.inverse())),
            );
            self.terms.sort_unstable();
            self.terms.dedup();
        }
        self.filler = self.terms.binary_search(&filler).err().filter(|_| filler != Term::TOP);
        self.filler.into_iter().for_each(|position| self.terms.insert(position, filler));
        &self.terms
    }
}

/// What a failed test rests on.
struct Failure {
    lits: Vec<Lit>,
    items: Items,
}

impl Search {
    /// Takes the demands that can be tested apart out of `open`: those that share no bound with a node of the graph.
    pub(super) fn take_detached(&self, cx: &Context, node: NodeId, open: &mut Vec<Restriction>) -> Vec<Restriction> {
        if cx.features.nominals || !cx.uses(Optimisation::Caching) && !cx.features.eventualities {
            return Vec::new();
        }
        let mut last = None;
        let detachable = |demand: &mut Restriction| {
            if let Some((_, known)) = last.filter(|&(step, _)| step == demand.step) {
                return known;
            }
            let free = |roles: Roles| roles.iter().all(|&role| cx.features.is_detachable(&cx.kb, role));
            last.insert((
                demand.step,
                demand.step.sort == Sort::Object && cx.kb.terms.conjoined_roles(demand.step).is_some_and(free),
            ))
            .1
        };
        let mut detached: Vec<Restriction> = open.extract_if(.., detachable).collect();
        if self.graph[node].edges.is_empty()
            && open.is_empty()
            && detached.len() < MOST_ITEMS / 2
            && cx.uses(Optimisation::Counting)
        {
            return detached;
        }
        let mut bounds = self.bounds_on(cx, node, &detached);
        let explicit = detached.len() + bounds.len() > MOST_ITEMS || !cx.uses(Optimisation::Counting);
        let is_taken = |bound: &Restriction, open: &[Restriction]| {
            explicit
                || open.iter().any(|&demand| cx.covers(*bound, demand))
                || self.graph.edges(node).any(|edge| cx.may_follow(edge.role, bound.step))
        };
        while let Some(position) = bounds.iter().position(|bound| is_taken(bound, open)) {
            let bound = bounds.swap_remove(position);
            open.extend(detached.extract_if(.., |demand| cx.covers(bound, *demand)));
        }
        // A promise of transitive closure that a neighbour took over could be handed round in a circle.
        let is_promise = |demand: Restriction| matches!(cx.kb.terms.shape(demand.filler), Shape::Reach(_));
        detached.retain(|&demand| is_promise(demand) || !self.is_met(cx, node, demand));
        detached
    }

    pub(super) fn test_detached(
        &mut self,
        cx: &Context,
        oracle: &mut Oracle,
        node: NodeId,
        demands: &[Restriction],
    ) -> Flow {
        if demands.is_empty() && self.graph[node].status.successors == (0, 0) {
            return Ok(());
        }
        let mut bounds = self.bounds_on(cx, node, demands);
        bounds.retain(|&bound| {
            let covered = demands.iter().filter(|&&demand| cx.covers(bound, demand));
            covered.map(|&demand| self.count_of(cx, demand)).sum::<UBig>() > self.limit_of(cx, bound)
        });
        let mut successors = Vec::with_capacity(demands.len());
        let mut bounded = Vec::new();
        let mut shared = SharedLabel::default();
        let may_share = demands.len() >= FEWEST_TO_SHARE
            && cx.uses(Optimisation::ModelPruning)
            && !cx.features.eventualities
            && !cx.features.is_approximate();
        // The demand that failed last is the likeliest to fail again.
        let first = demands.iter().position(|demand| Some(demand.lit) == self.last_failure).unwrap_or(0);
        for &demand in demands[first..].iter().chain(&demands[..first]) {
            if bounds.iter().any(|&bound| cx.covers(bound, demand)) {
                bounded.push(demand);
                continue;
            }
            if let Some(role) = demand.step.plain.filter(|_| may_share && !demand.counts) {
                let siblings = successors.iter().filter(|sibling: &&Successor| sibling.roles[..] == [role]);
                let fragments = siblings.map(|sibling| sibling.fragment).take(MOST_SIBLINGS);
                if oracle.holds_in_any(cx, &self.graph, fragments, demand.filler) {
                    continue;
                }
            }
            if let Some(role) = demand.step.plain.filter(|_| !cx.features.eventualities)
                && let Ok(fragment) =
                    oracle.test(cx, shared.with(cx, &self.graph[node].universals, role, demand.filler))?
            {
                successors.push(Successor {
                    roles: smallvec::smallvec![role],
                    fragment,
                    count: self.count_of(cx, demand),
                });
                continue;
            }
            match self.test_column(cx, oracle, node, (&[demand], &[]), 1, self.count_of(cx, demand))? {
                Ok(successor) => successors.push(successor),
                Err(failure) => {
                    self.last_failure = Some(demand.lit);
                    return Err(self.fail_with_lemma(failure.lits.into_iter().chain([demand.lit])));
                }
            }
        }
        while let Some(first) = bounds.pop() {
            let (group, limits) = cx.take_connected(vec![first], &mut bounded, &mut bounds);
            successors.extend(self.pack(cx, oracle, node, &group, &limits)?);
        }
        let start = self.graph.successors.len() as u32;
        self.graph.successors.extend(successors);
        let end = self.graph.successors.len() as u32;
        self.graph.update(node, |status| status.successors = (start, end));
        Ok(())
    }

    pub(super) fn fail_with_lemma(&mut self, lits: impl IntoIterator<Item = Lit>) -> Halt {
        self.clash_is_lemma = true;
        self.sat.fail(lits).into()
    }

    /// Finds successors that meet the demands within the bounds.
    fn pack(
        &mut self,
        cx: &Context,
        oracle: &mut Oracle,
        node: NodeId,
        demands: &[Restriction],
        bounds: &[Restriction],
    ) -> Flow<Vec<Successor>> {
        let needs = demands.iter().map(|&demand| self.count_of(cx, demand)).collect();
        let limits = bounds.iter().map(|&bound| self.limit_of(cx, bound)).collect();
        let mut packing = Packing::new(needs, limits, |demand, bound| cx.counts(bounds[bound], demands[demand]))?;
        let mut failures: Vec<Failure> = Vec::new();
        'solutions: loop {
            oracle.check_limits(cx)?;
            let columns = match packing.solve(&cx.stop)? {
                Ok(columns) => columns,
                Err(blamed) => {
                    let restrictions: Vec<Lit> =
                        demands.iter().chain(bounds).map(|restriction| restriction.lit).collect();
                    let used = failures.into_iter().filter(|failure| failure.items & blamed == failure.items);
                    let lits =
                        used.flat_map(|failure| failure.lits).chain(members(blamed).map(|item| restrictions[item]));
                    return Err(self.fail_with_lemma(lits));
                }
            };
            let mut successors = Vec::new();
            for (items, count) in columns {
                match self.test_column(cx, oracle, node, (demands, bounds), items, count)? {
                    Ok(successor) => successors.push(successor),
                    Err(failure) => {
                        packing.forbid(failure.items)?;
                        failures.push(failure);
                        continue 'solutions;
                    }
                }
            }
            return Ok(successors);
        }
    }

    /// Tests a successor that serves the demands and escapes the bounds among the items.
    fn test_column(
        &self,
        cx: &Context,
        oracle: &mut Oracle,
        node: NodeId,
        (demands, bounds): (&[Restriction], &[Restriction]),
        items: Items,
        count: UBig,
    ) -> Flow<Result<Successor, Failure>> {
        let kb = &*cx.kb;
        let mut inputs = Vec::with_capacity(self.graph[node].universals.len() + 4);
        let mut roles: SmallVec<[(RoleId, Items); 2]> = SmallVec::new();
        for item in members(items).take_while(|&item| item < demands.len()) {
            inputs.push(Input { term: demands[item].filler, lit: Lit::TRUE, items: 1 << item });
            for role in kb.terms.conjoined_roles(demands[item].step).into_iter().flatten() {
                roles.push((role, 1 << item));
                inputs.extend(kb.rules().domains(kb, role.inverse()).map(|term| Input {
                    term,
                    lit: Lit::TRUE,
                    items: 1 << item,
                }));
            }
        }
        let supplier =
            |wanted: RoleId| roles.iter().find(|(role, _)| kb.roles.implies(*role, wanted)).map(|&(_, items)| items);
        let suppliers = |restriction: &Restriction| match restriction.step.plain {
            Some(role) => supplier(role),
            None => kb
                .terms
                .conjoined_roles(restriction.step)?
                .into_iter()
                .try_fold(0, |all, role| Some(all | supplier(role)?)),
        };
        for universal in &self.graph[node].universals {
            inputs.extend(suppliers(universal).map(|items| Input {
                term: universal.filler,
                lit: universal.lit,
                items,
            }));
        }
        for item in members(items).skip_while(|&item| item < demands.len()) {
            let bound = &bounds[item - demands.len()];
            inputs.extend(suppliers(bound).map(|items| Input {
                term: !bound.filler,
                lit: Lit::TRUE,
                items: items | 1 << item,
            }));
        }
        let mut label: Vec<Term> = inputs.iter().map(|input| input.term).filter(|&term| term != Term::TOP).collect();
        label.sort_unstable();
        label.dedup();
        let promise = keep_promise(cx, inputs[0].term, &mut label);
        Ok(match oracle.test(cx, &label)? {
            Ok(fragment) => Ok(Successor { roles: roles.iter().map(|&(role, _)| role).collect(), fragment, count }),
            Err(core) if promise.is_some_and(|promise| core.contains(&promise)) => Err(blame(inputs.iter())),
            Err(core) => Err(blame(core.iter().filter_map(|&term| inputs.iter().find(|input| input.term == term)))),
        })
    }
}

fn blame<'a>(inputs: impl Iterator<Item = &'a Input>) -> Failure {
    inputs.fold(Failure { lits: Vec::new(), items: 0 }, |mut failure, input| {
        failure.lits.push(input.lit);
        failure.items |= input.items;
        failure
    })
}

/// If the filler promises to reach a goal, replaces it by a promise that never comes back to the rest of the label.
fn keep_promise(cx: &Context, filler: Term, label: &mut Vec<Term>) -> Option<Term> {
    if !cx.features.eventualities || cx.features.is_approximate() || filler.is_negative() {
        return None;
    }
    let Shape::Reach(reach) = cx.kb.terms.shape(filler) else { return None };
    label.retain(|&term| term != filler);
    let promise = cx.kb.reach_avoiding(reach, cx.kb.terms.and(label.iter().copied()));
    if let Err(position) = label.binary_search(&promise) {
        label.insert(position, promise);
    }
    Some(promise)
}
