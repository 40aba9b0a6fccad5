//! The current branch: the assignment, the completion graph and the agenda. Data with undo, and no policy.

mod agenda;
mod branch;
mod facts;
mod graph;
mod node;
mod queries;
mod undo;
mod variables;

pub use agenda::{Choice, Tier};
pub use branch::State;
pub use facts::Fact;
pub use graph::Graph;
pub use node::{Edge, List, Node, NodeId, Presence, Restriction};
pub use undo::{ByNode, Saved, Stack};
