//! What is left to do in the current branch.

use super::graph::NodeId;
use super::sat::Lit;

#[derive(Clone, Copy)]
pub enum Choice {
    /// One of the parts of this disjunction.
    Disjunct(Lit),
    /// This literal or, failing that, its negation.
    Sign(Lit),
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

/// How far the passes over the whole graph have come.
#[derive(Clone, Copy, Default)]
pub struct Passes {
    pub wishes_tried: usize,
    /// The numbers of conditions and of nodes when the values were last found consistent.
    pub values_checked: Option<(usize, usize)>,
    /// The numbers of nodes when blocking was last computed in full, and when nodes were last licensed.
    pub blocking_checked: usize,
    pub licensed: usize,
}

#[derive(Clone, Copy)]
pub struct AgendaMark {
    relevant: usize,
    choices: Cursor,
    nodes: Cursor,
    passes: Passes,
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
    pub passes: Passes,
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
            passes: Passes::default(),
        }
    }
}

impl Agenda {
    pub fn add_variable(&mut self) {
        self.is_relevant.extend([false; 2]);
    }

    pub fn add_node(&mut self) {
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

    pub fn mark(&mut self) -> AgendaMark {
        AgendaMark {
            relevant: self.relevant.len(),
            choices: self.choices.mark(),
            nodes: self.nodes.mark(),
            passes: self.passes,
        }
    }

    pub fn restore(&mut self, mark: AgendaMark) {
        for lit in self.relevant.drain(mark.relevant..) {
            self.is_relevant[lit.code()] = false;
        }
        self.expanded = mark.relevant;
        self.choices.restore(mark.choices);
        self.nodes.restore(mark.nodes);
        // The witness that the last check left may belong to the branch that is being abandoned.
        self.passes = Passes { values_checked: None, ..mark.passes };
    }
}
