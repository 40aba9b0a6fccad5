//! Containers that take their changes back, for the parts that keep data beside the graph.
//!
//! A change names the level at which it is made, so opening a level costs these nothing.

use std::ops::Deref;

use super::node::NodeId;

/// A list that grows with the branch.
#[derive(Clone)]
pub struct Stack<T> {
    items: Vec<T>,
    /// Each level above 0 that has items, with the length before them.
    marks: Vec<(usize, usize)>,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { items: Vec::new(), marks: Vec::new() }
    }
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> Stack<T> {
    pub fn push(&mut self, level: usize, item: T) {
        if level > self.marks.last().map_or(0, |&(last, _)| last) {
            self.marks.push((level, self.items.len()));
        }
        self.items.push(item);
    }

    pub fn backtrack(&mut self, level: usize) {
        drop(self.take_back(level));
    }

    /// Removes the items above the level, and yields them newest first.
    pub fn take_back(&mut self, level: usize) -> impl Iterator<Item = T> {
        let mut length = self.items.len();
        while let Some((_, before)) = self.marks.pop_if(|(marked, _)| *marked > level) {
            length = before;
        }
        self.items.drain(length..).rev()
    }
}

/// One value.
#[derive(Clone, Default)]
pub struct Saved<T>(Stack<T>);

impl<T: Copy + Default> Saved<T> {
    pub fn get(&self) -> T {
        self.0.last().copied().unwrap_or_default()
    }

    pub fn set(&mut self, level: usize, value: T) {
        self.0.push(level, value);
    }

    pub fn backtrack(&mut self, level: usize) {
        self.0.backtrack(level);
    }
}

/// A value for some of the nodes.
#[derive(Clone)]
pub struct ByNode<T> {
    values: Vec<Option<T>>,
    log: Stack<(NodeId, Option<T>)>,
}

impl<T> Default for ByNode<T> {
    fn default() -> Self {
        ByNode { values: Vec::new(), log: Stack::default() }
    }
}

impl<T> ByNode<T> {
    pub fn get(&self, node: NodeId) -> Option<&T> {
        self.values.get(node as usize)?.as_ref()
    }

    pub fn set(&mut self, level: usize, node: NodeId, value: T) {
        if self.values.len() <= node as usize {
            self.values.resize_with(node as usize + 1, || None);
        }
        let before = self.values[node as usize].replace(value);
        if level > 0 {
            self.log.push(level, (node, before));
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        self.log.take_back(level).for_each(|(node, before)| self.values[node as usize] = before);
    }
}
