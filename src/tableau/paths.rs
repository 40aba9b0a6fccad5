//! Constraints on the ends of paths. An asserted one makes its own ends; a denied one applies to all that there are.

use smallvec::{SmallVec, smallvec};

use super::context::{Abort, Context, Flow, Halt};
use super::graph::{List, NodeId};
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Constrain, Shape, Step};
use crate::syntax::ast::End;

/// How often one branch may make the ends of a constraint again.
const MOST_ROUNDS: u32 = 500;

/// The end of a path, with the facts that lead there.
type Reached = (NodeId, SmallVec<[Lit; 4]>);

impl Search {
    pub(super) fn expand_constraint(&mut self, cx: &Context, lit: Lit, constrain: &Constrain) -> Flow {
        let owner = self.owner_of(lit);
        self.graph.constraints.push(lit);
        self.graph.extend(owner, List::Paths).paths.push(lit);
        if !lit.is_negative() && !constrain.is_deep() {
            return self.make_ends(cx, lit, constrain);
        }
        self.agenda.revisit(owner);
        Ok(())
    }

    /// The younger of the nodes that a constraint is about.
    fn owner_of(&self, lit: Lit) -> NodeId {
        self.facts.nodes(lit).into_iter().max_by_key(|&node| self.graph[node].age).unwrap_or(0)
    }

    fn start_of(&self, lit: Lit, end: End) -> NodeId {
        self.facts.nodes(lit)[usize::from(end == End::Range)]
    }

    fn constraint<'a>(&self, cx: &'a Context, lit: Lit) -> &'a Constrain {
        match cx.kb.terms.shape(self.facts.term(lit)) {
            Shape::Constrain(constrain) => constrain,
            _ => unreachable!("only constraints are listed as such"),
        }
    }

    fn lacks_ends(&self, lit: Lit) -> bool {
        !lit.is_negative() && self.is_current(lit) && !self.graph.has_witnesses(lit, |_| true)
    }

    /// Makes the ends of the constraints asserted at the node, and says whether some have to wait for a licence.
    pub(super) fn follow_paths(&mut self, cx: &Context, node: NodeId, may_generate: bool) -> Flow<bool> {
        let (mut waiting, mut generated) = (false, false);
        for index in 0..self.graph[node].paths.len() {
            let lit = self.graph[node].paths[index];
            if !self.lacks_ends(lit) {
                continue;
            }
            let constrain = self.constraint(cx, lit);
            if may_generate || !constrain.is_deep() {
                self.make_ends(cx, lit, constrain)?;
                self.propagate(cx)?;
                generated = true;
            } else {
                waiting = true;
            }
        }
        if generated { Err(Halt::Progress) } else { Ok(waiting) }
    }

    fn make_ends(&mut self, cx: &Context, lit: Lit, constrain: &Constrain) -> Flow {
        let length: usize = constrain.paths.iter().map(|(_, steps)| steps.len()).sum();
        if self.graph.next_round(lit) > MOST_ROUNDS {
            return Err(Abort::Unending(vec![self.facts.term(lit)]).into());
        }
        let mut number = self.graph.next_round(lit) * length as u32;
        let mut premises = smallvec![lit];
        let (mut witnesses, mut ends) = (SmallVec::new(), SmallVec::<[NodeId; 4]>::new());
        for (end, steps) in &constrain.paths {
            let mut node = self.start_of(lit, *end);
            for &step in steps {
                node = self.take_step(cx, node, step, (lit, number), &mut premises)?;
                number += 1;
                witnesses.push(node);
            }
            ends.push(node);
        }
        self.graph.set_witnesses(lit, witnesses);
        let test = self.tuple(cx, &ends, constrain.test);
        self.add(test, &premises)
    }

    /// Applies every denied constraint, and has the asserted ones whose ends were pruned made again.
    pub(super) fn apply_constraints(&mut self, cx: &Context) -> Flow {
        let mut settled = true;
        for index in 0..self.graph.constraints.len() {
            let lit = self.graph.constraints[index];
            if lit.is_negative() {
                settled &= self.apply_denied(cx, lit)?;
            } else if self.lacks_ends(lit) && !self.graph[self.owner_of(lit)].status.waiting {
                self.agenda.revisit(self.owner_of(lit));
                settled = false;
            }
        }
        if settled && !self.agenda.has_unexpanded() { Ok(()) } else { Err(Halt::Progress) }
    }

    /// Denies the test of every combination of ends. False if choices on the way there are still open.
    pub(super) fn apply_denied(&mut self, cx: &Context, lit: Lit) -> Flow<bool> {
        if !self.is_current(lit) {
            return Ok(true);
        }
        let constrain = self.constraint(cx, lit);
        let compares_nodes = !matches!(cx.kb.terms.shape(constrain.test), Shape::Holds(_));
        let mut decided = true;
        let mut ends = Vec::new();
        for (end, steps) in &constrain.paths {
            ends.push(self.ends(cx, self.start_of(lit, *end), steps, compares_nodes, &mut decided)?);
        }
        let combinations = ends.iter().try_fold(1, |product: usize, ends| product.checked_mul(ends.len()));
        for mut combination in 0..combinations.ok_or(Abort::TooLarge)? {
            if let Some(reason) = cx.stop.reason() {
                return Err(Abort::Stopped(reason).into());
            }
            let (mut nodes, mut premises) = (Vec::new(), vec![lit]);
            for ends in &ends {
                let (node, because) = &ends[combination % ends.len()];
                combination /= ends.len();
                nodes.push(*node);
                premises.extend(because);
            }
            self.note_compared(&nodes);
            let test = self.tuple(cx, &nodes, constrain.test);
            self.add(!test, &premises)?;
        }
        Ok(decided)
    }

    fn ends(
        &mut self,
        cx: &Context,
        start: NodeId,
        steps: &[Step],
        one_by_one: bool,
        decided: &mut bool,
    ) -> Flow<Vec<Reached>> {
        let mut reached: Vec<Reached> = vec![(start, SmallVec::new())];
        for &step in steps {
            let mut next = Vec::new();
            for (node, because) in reached {
                for candidate in self.candidates(cx, node, step) {
                    let Some(link) = self.leads_to(cx, node, step, candidate, decided) else { continue };
                    if one_by_one && !self.graph.multiplicity(node, candidate.0).is_one() {
                        return Err(Abort::TooLarge.into());
                    }
                    next.push((candidate.0, because.iter().copied().chain([link]).collect()));
                }
            }
            next.sort_by_key(|(node, _): &Reached| *node);
            next.dedup_by_key(|(node, _)| *node);
            reached = next;
        }
        Ok(reached)
    }
}
