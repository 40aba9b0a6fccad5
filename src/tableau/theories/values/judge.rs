//! What the values of a branch say about a term that is not in the graph.

use smallvec::SmallVec;

use super::asserted::Asserted;
use crate::concrete::{Constraint, Judgement};
use crate::kb::{Shape, Step, Term};
use crate::plan::tuning::MOST_PARTS_JUDGED;
use crate::sat::Lit;
use crate::syntax::ast::{End, Sort};
use crate::tableau::context::Context;
use crate::tableau::state::{NodeId, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    Decided(bool),
    /// As in [`Judgement::Open`].
    Open {
        is_linear: bool,
        is_met: bool,
    },
}

const UNKNOWN: Finding = Finding::Open { is_linear: false, is_met: false };

pub struct Judge<'a> {
    cx: &'a Context,
    state: &'a State,
    asserted: &'a Asserted,
    /// Facts above this level are no reasons.
    level: usize,
    parts_left: usize,
    /// The true literals from which the decided terms follow.
    pub reasons: Vec<Lit>,
    /// Variables whose values may decide more.
    pub open: SmallVec<[u32; 4]>,
}

/// Whether the step has at most one filler, and an edge shows it.
pub fn is_attribute(cx: &Context, step: Step) -> bool {
    let roles = &cx.kb.roles;
    step.plain.is_some_and(|role| !roles.functional_supers(role).is_empty() && roles.is_simple(role))
}

impl<'a> Judge<'a> {
    pub fn new(cx: &'a Context, state: &'a State, asserted: &'a Asserted, level: usize) -> Self {
        Judge { cx, state, asserted, level, parts_left: MOST_PARTS_JUDGED, reasons: Vec::new(), open: SmallVec::new() }
    }

    pub fn term(&mut self, node: NodeId, term: Term) -> Finding {
        let start = self.reasons.len();
        let finding = self.assigned(node, term).or_else(|| self.by_shape(node, term)).unwrap_or(UNKNOWN);
        if !matches!(finding, Finding::Decided(_)) {
            self.reasons.truncate(start);
        }
        finding
    }

    fn because(&mut self, lit: Lit) -> Option<()> {
        (self.state.sat.level_of(lit) <= self.level).then(|| self.reasons.push(lit))
    }

    fn assigned(&mut self, node: NodeId, term: Term) -> Option<Finding> {
        let lit = self.state.facts.find_label(node, term)?;
        let value = self.state.sat.value(lit)?;
        self.because(lit.negated_if(!value)).map(|()| Finding::Decided(value))
    }

    fn by_shape(&mut self, node: NodeId, term: Term) -> Option<Finding> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        let is_negative = term.is_negative();
        match self.cx.kb.terms.shape(term) {
            Shape::And(parts) => Some(self.junction(node, parts, is_negative)),
            Shape::Holds(_) => self.condition(&[node], term),
            &Shape::Some(step, filler) => {
                let filler_node = self.follow(node, step)?;
                Some(self.term(filler_node, filler.negated_if(is_negative)))
            }
            Shape::Constrain(constrain) if !constrain.about_pair => {
                let end =
                    |(_, steps): &(End, Vec<Step>)| steps.iter().try_fold(node, |at, &step| self.follow(at, step));
                let ends: SmallVec<[NodeId; 4]> = constrain.paths.iter().map(end).collect::<Option<_>>()?;
                self.condition(&ends, constrain.test.negated_if(is_negative))
            }
            _ => None,
        }
    }

    /// A disjunction of the negated parts, or else their conjunction.
    fn junction(&mut self, node: NodeId, parts: &[Term], is_disjunction: bool) -> Finding {
        let (start, mut whole) = (self.reasons.len(), Finding::Decided(!is_disjunction));
        for part in parts {
            let own_start = self.reasons.len();
            whole = match (whole, self.term(node, part.negated_if(is_disjunction))) {
                (_, Finding::Decided(truth)) if truth == is_disjunction => {
                    self.reasons.drain(start..own_start);
                    return Finding::Decided(truth);
                }
                (open, Finding::Decided(_)) | (Finding::Decided(_), open) => open,
                (Finding::Open { is_linear, is_met }, Finding::Open { is_linear: also_linear, is_met: also_met }) => {
                    let is_met = if is_disjunction { is_met || also_met } else { is_met && also_met };
                    Finding::Open { is_linear: is_linear && also_linear, is_met }
                }
            };
        }
        whole
    }

    /// The one filler of an attribute.
    fn follow(&mut self, node: NodeId, step: Step) -> Option<NodeId> {
        let (role, graph) = (step.plain.filter(|_| is_attribute(self.cx, step))?, &self.state.graph);
        let fits = |to: NodeId| graph[to].sort == step.sort;
        let edge = graph.edges(node).find(|edge| self.cx.kb.roles.implies(edge.role, role) && fits(edge.to))?;
        self.because(edge.lit).map(|()| edge.to)
    }

    fn condition(&mut self, nodes: &[NodeId], test: Term) -> Option<Finding> {
        let Shape::Holds(condition) = self.cx.kb.terms.shape(test) else { return None };
        let is_value = |node: NodeId| self.state.graph[node].sort == Sort::Value;
        let variables = nodes.iter().map(|&node| self.asserted.variable_of(node).filter(|_| is_value(node)));
        let variables = variables.collect::<Option<_>>()?;
        let constraint = Constraint { condition: condition.clone(), holds: !test.is_negative(), variables };
        match self.asserted.store.judge(&constraint) {
            Judgement::Decided(truth, core) => {
                self.asserted.reasons(self.state, core).into_iter().try_for_each(|lit| self.because(lit))?;
                Some(Finding::Decided(truth))
            }
            Judgement::Open { is_linear, is_met } => {
                self.open
                    .extend(constraint.variables.into_iter().filter(|&own| self.asserted.store.fixed(own).is_none()));
                Some(Finding::Open { is_linear, is_met })
            }
        }
    }
}
