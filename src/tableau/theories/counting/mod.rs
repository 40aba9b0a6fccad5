//! Large demands on a node of the graph. Arithmetic divides the fillers into kinds, and each kind gets one proxy
//! (Haarslev, Timmann and Möller, 2001). See [`Method::AtomicDecomposition`](crate::plan::Method::AtomicDecomposition).
//!
//! The neighbours that exist anyway are counted one by one. For the rest, a variable says that a kind has members; a
//! kind whose proxy clashes has that variable learnt false, and becomes a nogood for the next division.

mod neighbours;
mod theory;

pub use theory::Counting;
