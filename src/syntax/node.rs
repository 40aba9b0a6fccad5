//! Places in the source, and the shared tree node that carries one.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::limits::deep;

/// A range of bytes in the decoded text of one source file. What ctl makes up itself has the empty default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end && inner.start < inner.end
    }
}

/// A node of the AST: cheap to clone, safe to drop at any depth, and compared without regard to its place.
pub struct Node<T> {
    /// Empty only while the node is being dropped.
    kind: Option<Arc<T>>,
    pub span: Span,
}

impl<T> Node<T> {
    pub fn new(kind: T, span: Span) -> Self {
        Node { kind: Some(Arc::new(kind)), span }
    }

    /// Whether it stands in several places, as the filler of `exactly` does. Nested, that makes a walk exponential.
    pub fn is_shared(&self) -> bool {
        self.kind.as_ref().is_some_and(|kind| Arc::strong_count(kind) > 1)
    }

    /// Identifies this node among those alive, for memo tables.
    pub fn address(&self) -> usize {
        std::ptr::from_ref::<T>(self) as usize
    }
}

impl<T> From<T> for Node<T> {
    fn from(kind: T) -> Self {
        Node::new(kind, Span::default())
    }
}

impl<T> Deref for Node<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.kind.as_deref().expect("a node keeps its kind until it is dropped")
    }
}

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        Node { kind: self.kind.clone(), span: self.span }
    }
}

impl<T> Drop for Node<T> {
    fn drop(&mut self) {
        deep(|| drop(self.kind.take()));
    }
}

impl<T: PartialEq> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || deep(|| **self == **other)
    }
}

impl<T: Eq> Eq for Node<T> {}

impl<T: Hash> Hash for Node<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deep(|| (**self).hash(state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Node<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| (**self).fmt(out))
    }
}
