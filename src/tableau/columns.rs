//! Large demands on a node of the graph. Arithmetic divides the fillers into columns, and each column gets one node.
//!
//! The neighbours that exist anyway are counted one by one. For the rest, a variable says that a column has members; a
//! column whose node clashes has that variable learnt false, and becomes a nogood for the next plan.

use dashu_int::UBig;
use smallvec::smallvec;

use super::context::{Abort, Context, Flow, Halt};
use super::generation::MOST_NODES_PER_DEMAND;
use super::graph::{NodeId, Restriction};
use super::packing::{Packing, members};
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Shape, Term};
use crate::syntax::ast::Sort;

/// More demands and bounds than this make too many columns, so small numbers then get a node for each filler.
const WIDEST: usize = 10;
const MOST_PLANS_PER_NODE: u32 = 200;

#[derive(Clone)]
pub struct Plan {
    restrictions: Vec<Lit>,
    /// The neighbours that were counted one by one.
    others: Vec<NodeId>,
    columns: Vec<NodeId>,
    /// How many plans the node has had before in this branch.
    number: u32,
}

pub struct Planned {
    /// The bounds that the plan keeps.
    pub bounds: Vec<Lit>,
    /// The plan is yet to be made, once the node is known not to be blocked.
    pub waiting: bool,
}

/// What the neighbours outside the columns leave to do.
struct Remainder {
    needs: Vec<UBig>,
    limits: Vec<UBig>,
    /// For each demand and then each bound, the facts that its number rests on.
    premises: Vec<Vec<Lit>>,
}

impl Search {
    /// Takes the large demands, and those that share a bound with them, out of `open`, and meets them.
    pub(super) fn meet_large_demands(
        &mut self,
        cx: &Context,
        node: NodeId,
        open: &mut Vec<Restriction>,
        may_generate: bool,
    ) -> Flow<Option<Planned>> {
        let exceeds = |demand: &Restriction, most: u32| demand.counts && self.count_of(cx, *demand) > UBig::from(most);
        let is_large =
            |demand: &Restriction| demand.step.sort == Sort::Object && exceeds(demand, cx.strategy.most_explicit);
        if !open.iter().any(is_large) {
            return Ok(None);
        }
        let current = self.graph[node].status.plan.map(|index| self.graph.plans[index as usize].clone());
        let columns = current.as_ref().map_or(&[][..], |plan| &plan.columns);
        let mut unrelated = self.bounds_on(cx, node, open);
        let (mut demands, mut rest): (Vec<Restriction>, Vec<Restriction>) =
            open.iter().partition(|demand| is_large(demand));
        let is_involved = |bound: &mut Restriction| {
            demands.iter().any(|&demand| cx.covers(*bound, demand))
                || bound.counts && current.as_ref().is_some_and(|plan| plan.restrictions.contains(&bound.lit))
                || self.graph.edges(node).any(|edge| columns.contains(&edge.to) && cx.may_follow(edge.role, bound.step))
        };
        let involved = unrelated.extract_if(.., is_involved).collect();
        let (small, bounds) = cx.take_connected(involved, &mut rest, &mut unrelated);
        demands.extend(small);
        if demands.len() + bounds.len() > WIDEST
            && !demands.iter().any(|demand| exceeds(demand, MOST_NODES_PER_DEMAND / 8))
        {
            return Ok(None);
        }
        if demands.iter().any(|demand| demand.step.sort != Sort::Object) {
            return Err(Abort::TooLarge.into());
        }
        *open = rest;
        let restrictions: Vec<Lit> = demands.iter().chain(&bounds).map(|restriction| restriction.lit).collect();
        let others = self.neighbours_outside(cx, node, &demands, &bounds, columns)?;
        let is_current = |plan: &Plan| {
            plan.restrictions == restrictions
                && plan.others == others
                && columns.iter().all(|&column| self.graph.is_live(column))
        };
        let waiting = !current.as_ref().is_some_and(is_current);
        if waiting {
            let remainder = self.remainder(cx, node, &demands, &bounds, &others)?;
            if may_generate {
                let number = current.as_ref().map_or(0, |plan| plan.number + 1);
                let plan = Plan { restrictions, others, columns: Vec::new(), number };
                self.replan(cx, node, (&demands, &bounds), remainder, plan, columns)?;
                return Err(Halt::Progress);
            }
        }
        Ok(Some(Planned { bounds: bounds.iter().map(|bound| bound.lit).collect(), waiting }))
    }

    /// The neighbours that the plan has to count one by one. Those that go with the columns must escape every bound.
    fn neighbours_outside(
        &mut self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        bounds: &[Restriction],
        columns: &[NodeId],
    ) -> Flow<Vec<NodeId>> {
        let mut neighbours: Vec<NodeId> = demands
            .iter()
            .chain(bounds)
            .flat_map(|restriction| self.candidates(cx, node, restriction.step))
            .map(|(other, _)| other)
            .collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        let (mut others, mut decided) = (Vec::new(), true);
        for other in neighbours.into_iter().filter(|other| !columns.contains(other)) {
            let is_unfit = self.graph.lineage(other).any(|above| columns.contains(&above))
                || !self.graph.multiplicity(node, other).is_one()
                || !cx.strategy.fold && !self.is_safe_neighbour(node, other);
            if !is_unfit {
                others.push(other);
                continue;
            }
            for bound in bounds {
                let counted = self.pair(cx, node, other, cx.kb.terms.leading_to(bound.step, bound.filler));
                match self.sign_of(counted, false) {
                    Some(true) if cx.strategy.fold || self.is_safe_neighbour(node, other) => {
                        return Err(self.cannot_count(cx, &[counted, bound.lit]));
                    }
                    Some(true) => {
                        self.promote_if_counted_by(cx, node, other, &[counted, bound.lit])?;
                        return Err(Halt::Progress);
                    }
                    Some(false) => {}
                    None => decided = false,
                }
            }
        }
        if decided { Ok(others) } else { Err(Halt::Progress) }
    }

    fn remainder(
        &mut self,
        cx: &Context,
        node: NodeId,
        demands: &[Restriction],
        bounds: &[Restriction],
        others: &[NodeId],
    ) -> Flow<Remainder> {
        let mut remainder = Remainder { needs: Vec::new(), limits: Vec::new(), premises: Vec::new() };
        let mut decided = true;
        let mut exceeded = None;
        for (position, &restriction) in demands.iter().chain(bounds).enumerate() {
            let is_demand = position < demands.len();
            let reaches = cx.kb.terms.leading_to(restriction.step, restriction.filler);
            let (mut premises, mut members) = (vec![restriction.lit], Vec::new());
            for &other in others {
                let member = self.pair(cx, node, other, reaches);
                let Some(sign) = self.sign_of(member, is_demand) else {
                    decided = false;
                    continue;
                };
                members.extend(sign.then_some(other));
                premises.extend((sign != is_demand).then_some(member.negated_if(!sign)));
            }
            members.sort_by_key(|&member| !self.graph[member].unique);
            for position in members.partition_point(|&member| self.graph[member].unique)..members.len() {
                for earlier in 0..position {
                    let same = self.same(cx, members[position], members[earlier]);
                    decided &= self.sign_of(same, false) == Some(false);
                    premises.extend((!is_demand).then_some(!same));
                }
            }
            let present = UBig::from(members.len());
            let number = if is_demand { self.count_of(cx, restriction) } else { self.limit_of(cx, restriction) };
            if !is_demand && present > number {
                exceeded = Some(position);
            }
            let left = &number - present.min(number.clone());
            if is_demand {
                remainder.needs.push(left)
            } else {
                remainder.limits.push(left)
            }
            remainder.premises.push(premises);
        }
        match exceeded {
            _ if !decided => Err(Halt::Progress),
            Some(position) => Err(self.sat.fail(remainder.premises.swap_remove(position)).into()),
            None => Ok(remainder),
        }
    }

    /// Finds columns that may have members, decides that they do, and puts their nodes in the place of the old ones.
    fn replan(
        &mut self,
        cx: &Context,
        node: NodeId,
        (demands, bounds): (&[Restriction], &[Restriction]),
        remainder: Remainder,
        mut plan: Plan,
        old_columns: &[NodeId],
    ) -> Flow {
        if plan.number > MOST_PLANS_PER_NODE {
            return Err(Abort::TooLarge.into());
        }
        let terms = &cx.kb.terms;
        let items: Vec<Term> = (demands.iter().chain(bounds).enumerate())
            .map(|(position, item)| terms.leading_to(item.step, item.filler).negated_if(position >= demands.len()))
            .collect();
        let place: Vec<NodeId> = std::iter::once(node).chain(plan.others.iter().copied()).collect();
        let mut packing =
            Packing::new(remainder.needs, remainder.limits, |demand, bound| cx.counts(bounds[bound], demands[demand]))?;
        let mut empty = Vec::new();
        let columns = 'solutions: loop {
            if let Some(reason) = cx.stop.reason() {
                return Err(Abort::Stopped(reason).into());
            }
            let solution = packing.solve(&cx.stop)?.map_err(|blamed| {
                let premises = members(blamed).flat_map(|item| &remainder.premises[item]).chain(&empty);
                self.fail_with_lemma(premises.copied())
            })?;
            let mut columns: Vec<(Lit, Term, UBig)> = Vec::new();
            for (chosen, size) in solution {
                let role = terms.and(members(chosen).map(|item| items[item]));
                let inhabited = self.tuple(cx, &place, terms.intern(Shape::Column(terms.step(role, Sort::Object))));
                if self.sat.value(inhabited) == Some(false) {
                    empty.push(!inhabited);
                    packing.forbid(chosen)?;
                    continue 'solutions;
                }
                match columns.iter_mut().find(|column| column.0 == inhabited) {
                    Some(column) => column.2 += size,
                    None => columns.push((inhabited, role, size)),
                }
            }
            break columns;
        };
        if let Some(column) = columns.iter().find(|column| !self.agenda.is_relevant(column.0)) {
            return Err(self.choose(column.0));
        }
        old_columns.iter().for_each(|&old| {
            if self.graph.is_live(old) && !self.graph.is_root(old) {
                self.prune(old)
            }
        });
        for (inhabited, role, size) in columns {
            let child = self.new_child(cx, node, Sort::Object, (inhabited, self.graph.next_round(inhabited)), size)?;
            self.graph.set_witnesses(inhabited, smallvec![child]);
            self.add_pair(cx, node, child, role, &[inhabited])?;
            plan.others.iter().try_for_each(|&other| self.add_pair(cx, child, other, !Term::SAME, &[inhabited]))?;
            plan.columns.push(child);
        }
        let index = self.graph.plans.len() as u32;
        self.graph.plans.push(plan);
        self.graph.update(node, |status| status.plan = Some(index));
        Ok(())
    }
}
