//! The sum rule. If `x R y1` … `x R yn`, these differ, and each has a summand, then either R is closed on them and the
//! total is the sum of theirs, or x has a further filler. A bound that they fill decides for the first.
//!
//! The further filler may be any other one, so it is the one whose summand goes furthest towards the total. That is what
//! proves a bound on a sum whose role is open.

use std::sync::Arc;

use dashu_int::UBig;
use smallvec::smallvec;

use super::lemmas;
use super::node::{Aggregation, Need};
use crate::kb::{Constrain, Shape, Step, Summand, Term};
use crate::plan::Obstacle;
use crate::plan::tuning::MOST_NODES_PER_DEMAND;
use crate::sat::Lit;
use crate::syntax::ast::{End, Sort};
use crate::syntax::predicate::Comparison;
use crate::tableau::context::{Flow, Progress};
use crate::tableau::rules::choose::Chooser;
use crate::tableau::rules::unfold;
use crate::tableau::state::{Edge, NodeId, State};

pub struct Sum<'a> {
    pub aggregation: Aggregation<'a>,
    pub summand: Step,
    pub exists: Term,
    pub definition: Term,
}

/// Nodes, and the facts that make them what they are said to be.
#[derive(Default)]
struct Nodes {
    nodes: Vec<NodeId>,
    because: Vec<Lit>,
}

impl Sum<'_> {
    pub fn apply(&self, state: &mut State, chooser: &mut Chooser) -> Flow<Option<Need>> {
        let at @ Aggregation { cx, node, .. } = self.aggregation;
        let (terms, over) = (&cx.kb.terms, at.over());
        let are_defined = state.label(cx, node, terms.all(over, self.exists));
        if chooser.sign(state, are_defined, true) != Some(true) {
            return Ok(None);
        }
        state.add_label(cx, node, terms.all(over, self.definition), &[are_defined])?;
        let most = at.most(state, Term::TOP);
        if let Some((_, bound)) = most {
            state.add_label(cx, node, terms.some(at.total.attribute, Term::TOP), &[are_defined, bound])?;
        }
        let Some(fillers) = self.fillers(state, chooser) else { return Ok(None) };
        let weights: Vec<UBig> = fillers.nodes.iter().map(|&other| state.graph.multiplicity(node, other)).collect();
        let has_proxies = weights.iter().any(|weight| !weight.is_one());
        if has_proxies && !cx.strategy.keeps_proxies {
            return self.bound_mean(state, are_defined).map(Some);
        }
        let place = [&[node], &fillers.nodes[..]].concat();
        let closed = state.tuple(cx, &place, terms.intern(Shape::Closed(over)));
        let count: UBig = weights.iter().sum();
        if let Some(bound) = most
            .as_ref()
            .filter(|(most, _)| *most <= count)
            .map(|(_, bound)| *bound)
            .or_else(|| self.listing(state, &fillers.nodes))
        {
            state.add(closed, &[&fillers.because[..], &[bound]].concat())?;
        }
        let values = self.values(state, &fillers.nodes);
        let because = |values: &Nodes, last| [&fillers.because[..], &values.because, &[last]].concat();
        if state.agenda.is_relevant(closed) {
            state.add_label(
                cx,
                node,
                terms.some(at.total.attribute, Term::TOP),
                &[&fillers.because[..], &[are_defined, closed]].concat(),
            )?;
            // The values may be among the facts that are still to be expanded.
            let Some(values) = values else { return Ok(Some(Need::GiveUp(Obstacle::TooLarge, Vec::new()))) };
            let equation = state.tuple(cx, &values.nodes, lemmas::sum(terms, &weights));
            return state.add(equation, &because(&values, closed)).map(|()| None);
        } else if !state.agenda.is_relevant(!closed) {
            return Ok(Some(Need::Choice(closed)));
        }
        let named = fillers.nodes.iter().filter(|&&other| state.graph.is_root(other)).count();
        let allowance = match at.allowance(state) {
            1.. if most.is_some() => MOST_NODES_PER_DEMAND as usize,
            allowance => allowance,
        };
        Ok(if fillers.nodes.len() - named >= allowance {
            let is_too_large = most.is_some() && allowance > 0;
            Some(if is_too_large { Need::GiveUp(Obstacle::TooLarge, Vec::new()) } else { at.give_up(vec![!closed]) })
        } else if self.has_turn(state, fillers.nodes.len()) {
            let further = state.tuple(cx, &place, terms.intern(Shape::Further(at.term)));
            state.add(further, &[&fillers.because[..], &[!closed, are_defined]].concat())?;
            Some(Need::Witness { further, outside: fillers.nodes })
        } else {
            None
        })
    }

    /// The fillers, which differ from each other. None while that is being chosen.
    fn fillers(&self, state: &mut State, chooser: &mut Chooser) -> Option<Nodes> {
        let Aggregation { cx, node, .. } = self.aggregation;
        let (mut fillers, mut own) = (Nodes::default(), Chooser::default());
        for neighbour in state.neighbours(cx, node, self.aggregation.over()) {
            if let Some(link) = own.link(cx, state, node, self.aggregation.over(), neighbour) {
                fillers.nodes.push(neighbour.0);
                fillers.because.push(link);
            }
        }
        let (mut earlier, others): (Vec<NodeId>, Vec<NodeId>) =
            fillers.nodes.iter().partition(|&&other| state.graph[other].unique);
        for other in others {
            for &one in &earlier {
                let same = state.same(cx, one, other);
                if own.sign(state, same, false) == Some(true) {
                    return None;
                }
                fillers.because.push(!same);
            }
            earlier.push(other);
        }
        let is_decided = own.progress() == Progress::None;
        chooser.absorb(own);
        is_decided.then_some(fillers)
    }

    /// The total, and then the summand of each filler.
    fn values(&self, state: &State, fillers: &[NodeId]) -> Option<Nodes> {
        let at = self.aggregation;
        let edges =
            [(at.node, at.total.attribute)].into_iter().chain(fillers.iter().map(|&other| (other, self.summand)));
        let edges: Vec<Edge> =
            edges.map(|(owner, attribute)| value_of(at, state, owner, attribute)).collect::<Option<_>>()?;
        Some(Nodes {
            nodes: edges.iter().map(|edge| edge.to).collect(),
            because: edges.iter().map(|edge| edge.lit).collect(),
        })
    }

    /// A universal restriction that lets the step lead to none but these individuals.
    fn listing(&self, state: &State, fillers: &[NodeId]) -> Option<Lit> {
        let (terms, over) = (&self.aggregation.cx.kb.terms, self.aggregation.over());
        let is_listed = |excluded: &Term| match *terms.shape(*excluded) {
            Shape::Nominal(root) if excluded.is_negative() => state.graph.root(root).is_some_and(|root| {
                fillers
                    .binary_search_by_key(&state.graph[root].age, |&other| state.graph[other].age)
                    .is_ok_and(|at| fillers[at] == root)
            }),
            _ => false,
        };
        let mut universals = state.graph[self.aggregation.node].universals.iter();
        universals.find(|all| all.step == over && terms.conjuncts(!all.filler).iter().all(is_listed)).map(|all| all.lit)
    }

    /// Sums over one step take turns at making the next filler, since each filler serves them all.
    fn has_turn(&self, state: &State, fillers: usize) -> bool {
        let at = self.aggregation;
        let terms = &at.cx.kb.terms;
        let is_rival = |term: &Term| match terms.shape(*term) {
            Shape::Total(other) => match other.of {
                Summand::Value { exists, .. } => {
                    *other.over == at.over() && state.in_label(at.node, terms.all(at.over(), exists)).is_some()
                        || *term == at.term
                }
                Summand::One(_) => false,
            },
            _ => false,
        };
        let rivals: Vec<Term> = state.label_of(at.node).filter(is_rival).collect();
        rivals.get(fillers % rivals.len().max(1)).is_none_or(|&rival| rival == at.term)
    }

    /// The objects that a proxy stands for may have different summands, so all that is known is that some summand is at
    /// least the mean, and some at most.
    fn bound_mean(&self, state: &mut State, are_defined: Lit) -> Flow<Need> {
        let at @ Aggregation { cx, node, .. } = self.aggregation;
        if let Some(((least, demand), (most, bound))) = at.least(state, Term::TOP).zip(at.most(state, Term::TOP)) {
            let over = Step { sort: Sort::Object, ..at.over() };
            for comparison in [Comparison::AtMost, Comparison::AtLeast] {
                let paths = vec![(End::Domain, vec![at.total.attribute]), (End::Domain, vec![over, self.summand])];
                let test = lemmas::mean(&cx.kb.terms, comparison, [&least, &most]);
                let exists = Shape::Constrain(Arc::new(Constrain { paths, test, about_pair: false }));
                state.add_label(cx, node, cx.kb.terms.intern(exists), &[are_defined, demand, bound])?;
            }
        }
        Ok(Need::GiveUp(Obstacle::TooLarge, Vec::new()))
    }
}

fn value_of(at: Aggregation, state: &State, owner: NodeId, attribute: Step) -> Option<Edge> {
    state.graph.edges(owner).find(|edge| at.cx.may_follow(edge.role, attribute))
}

pub fn make_witness(at: Aggregation, state: &mut State, further: Lit, outside: &[NodeId]) -> Flow {
    let (Aggregation { cx, node, .. }, Summand::Value { attribute: summand, exists, definition }) = (at, at.total.of)
    else {
        return Ok(());
    };
    let round = state.graph.next_round(further);
    let witness = state.skolem((further, 2 * round), node, Sort::Object);
    unfold::activate(cx, state, witness, UBig::ONE)?;
    state.graph.set_witnesses(further, smallvec![witness]);
    state.add_pair(cx, node, witness, at.over().role, &[further])?;
    outside.iter().try_for_each(|&other| state.add_pair(cx, witness, other, !Term::SAME, &[further]))?;
    let Some(mut values) = (Sum { aggregation: at, summand, exists, definition }).values(state, outside) else {
        return Ok(());
    };
    let value = state.skolem((further, 2 * round + 1), witness, Sort::Value);
    unfold::activate(cx, state, value, UBig::ONE)?;
    state.add_pair(cx, witness, value, summand.role, &[further])?;
    values.nodes.push(value);
    values.because.push(further);
    let most = at.most(state, Term::TOP).filter(|(most, _)| *most > UBig::from(outside.len()));
    values.because.extend(most.as_ref().map(|(_, bound)| *bound));
    let remaining = most.map(|(most, _)| most - UBig::from(outside.len()));
    let is_extreme = state.tuple(cx, &values.nodes, lemmas::extreme(&cx.kb.terms, outside.len(), remaining.as_ref()));
    state.add(is_extreme, &values.because)
}
