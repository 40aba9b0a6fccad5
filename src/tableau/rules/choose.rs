//! The choose rule (Baader, Buchheit and Hollunder, 1996): what is to be counted must be decided.
//!
//! `x : (at-most n R C)` and `x R y` give `y : C` or `y : (not C)`. The same serves for a role term and for an equality.

use crate::kb::Step;
use crate::sat::Lit;
use crate::tableau::context::{Context, Progress};
use crate::tableau::state::{Choice, NodeId, State};

/// Puts choices on the agenda, and remembers whether any had to go there.
#[derive(Default)]
pub struct Chooser {
    is_open: bool,
}

impl Chooser {
    /// If progress was made, the answers are incomplete, and the caller has to come again.
    pub fn progress(&self) -> Progress {
        Progress::made_if(self.is_open)
    }

    /// Takes on what another one has left open.
    pub fn absorb(&mut self, other: Chooser) {
        self.is_open |= other.is_open;
    }

    /// Which of a literal and its negation is in the graph. The plan must have seen both signs.
    pub fn sign(&mut self, state: &mut State, lit: Lit, preferred: bool) -> Option<bool> {
        if state.agenda.is_relevant(lit) || state.agenda.is_relevant(!lit) {
            return Some(state.agenda.is_relevant(lit));
        }
        self.postpone(state, Choice::Sign(lit.negated_if(!preferred)))
    }

    /// Whether the literal is in the graph, or else false. Its negation never enters the graph this way.
    pub fn prefer(&mut self, state: &mut State, lit: Lit) -> Option<bool> {
        if state.agenda.is_relevant(lit) || state.sat.value(lit) == Some(false) {
            return Some(state.agenda.is_relevant(lit));
        }
        self.postpone(state, Choice::Prefer(lit))
    }

    fn postpone(&mut self, state: &mut State, choice: Choice) -> Option<bool> {
        self.is_open = true;
        state.agenda.choices.push(choice);
        None
    }

    /// The literal that says that the step leads to a neighbour, if it does.
    pub fn link(
        &mut self,
        cx: &Context,
        state: &mut State,
        from: NodeId,
        step: Step,
        to: (NodeId, Lit),
    ) -> Option<Lit> {
        if step.plain.is_some() {
            return Some(to.1);
        }
        let lit = state.pair(cx, from, to.0, step.role);
        self.sign(state, lit, false)?.then_some(lit)
    }
}
