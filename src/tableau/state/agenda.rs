//! What is left to do in the current branch.

use super::node::NodeId;
use crate::sat::Lit;

#[derive(Clone, Copy)]
pub enum Choice {
    /// One of the parts of this disjunction.
    Disjunct(Lit),
    /// This literal or, failing that, its negation.
    Sign(Lit),
    /// This literal, unless it is false.
    Prefer(Lit),
}

/// Items from level 0 are kept apart from later ones. A question about one corner of a large ABox is then refuted
/// there, before the rest is worked through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    Base,
    Recent,
}

/// A queue that backtracking restores by restoring its cursor.
#[derive(Clone)]
pub struct Queue<T> {
    items: Vec<T>,
    cursor: Cursor,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    next_base: usize,
    /// Where the recent items start, or none at level 0.
    boundary: Option<usize>,
    next_recent: usize,
    length: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { items: Vec::new(), cursor: Cursor::default() }
    }
}

impl<T: Copy> Queue<T> {
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// The items of this branch, done or not.
    pub fn all(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn peek(&self, tier: Tier) -> Option<T> {
        let Cursor { next_base, boundary, next_recent, .. } = self.cursor;
        match tier {
            Tier::Base => self.items[..boundary.unwrap_or(self.items.len())].get(next_base).copied(),
            Tier::Recent => boundary.and_then(|_| self.items.get(next_recent).copied()),
        }
    }

    pub fn advance(&mut self, tier: Tier) {
        match tier {
            Tier::Base => self.cursor.next_base += 1,
            Tier::Recent => self.cursor.next_recent += 1,
        }
    }

    /// Whether the item at the position is still to be started, in the tier that new items join.
    fn is_ahead(&self, position: usize) -> bool {
        position > if self.cursor.boundary.is_some() { self.cursor.next_recent } else { self.cursor.next_base }
    }

    fn mark(&mut self) -> Cursor {
        let saved = Cursor { length: self.items.len(), ..self.cursor };
        if self.cursor.boundary.is_none() {
            (self.cursor.boundary, self.cursor.next_recent) = (Some(self.items.len()), self.items.len());
        }
        saved
    }

    fn restore(&mut self, saved: Cursor) {
        self.items.truncate(saved.length);
        self.cursor = saved;
    }
}

#[derive(Clone, Copy)]
pub struct AgendaMark {
    relevant: usize,
    choices: Cursor,
    nodes: Cursor,
    soft_assumptions_tried: usize,
}

#[derive(Clone)]
pub struct Agenda {
    is_relevant: Vec<bool>,
    /// The relevant literals in order, of which the first `expanded` are in the graph.
    relevant: Vec<Lit>,
    expanded: usize,
    pub choices: Queue<Choice>,
    /// Nodes whose demands or bounds need another look.
    pub nodes: Queue<NodeId>,
    /// Where each node last joined that queue.
    positions: Vec<usize>,
    /// The expanded facts that no rule interprets, and that the theories have yet to hear of.
    pub atoms: Vec<Lit>,
    pub soft_assumptions_tried: usize,
}

impl Default for Agenda {
    fn default() -> Self {
        Agenda {
            is_relevant: vec![true, false],
            relevant: Vec::new(),
            expanded: 0,
            choices: Queue::default(),
            nodes: Queue::default(),
            positions: Vec::new(),
            atoms: Vec::new(),
            soft_assumptions_tried: 0,
        }
    }
}

impl Agenda {
    pub(super) fn add_variable(&mut self) {
        self.is_relevant.extend([false; 2]);
    }

    pub(super) fn add_node(&mut self) {
        self.positions.push(0);
    }

    #[inline]
    pub fn is_relevant(&self, lit: Lit) -> bool {
        self.is_relevant[lit.code()]
    }

    /// The literal must be true.
    #[inline]
    pub fn make_relevant(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.is_relevant[lit.code()], true) {
            self.relevant.push(lit);
        }
    }

    pub fn has_unexpanded(&self) -> bool {
        self.expanded < self.relevant.len()
    }

    #[inline]
    pub fn next_unexpanded(&mut self) -> Option<Lit> {
        let lit = *self.relevant.get(self.expanded)?;
        self.expanded += 1;
        Some(lit)
    }

    #[inline]
    pub fn revisit(&mut self, node: NodeId) {
        let position = self.positions[node as usize];
        if !(self.nodes.is_ahead(position) && self.nodes.items.get(position) == Some(&node)) {
            self.positions[node as usize] = self.nodes.items.len();
            self.nodes.push(node);
        }
    }

    pub(super) fn mark(&mut self) -> AgendaMark {
        AgendaMark {
            relevant: self.relevant.len(),
            choices: self.choices.mark(),
            nodes: self.nodes.mark(),
            soft_assumptions_tried: self.soft_assumptions_tried,
        }
    }

    pub(super) fn restore(&mut self, mark: AgendaMark) {
        for lit in self.relevant.drain(mark.relevant..) {
            self.is_relevant[lit.code()] = false;
        }
        self.expanded = mark.relevant;
        self.choices.restore(mark.choices);
        self.nodes.restore(mark.nodes);
        self.atoms.clear();
        self.soft_assumptions_tried = mark.soft_assumptions_tried;
    }
}
