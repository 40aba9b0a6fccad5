//! What stays fixed during a test, and the ways in which one can end without a verdict.

use std::sync::Arc;

use super::options::{Optimisation, Optimisations, Statistics};
use super::sat::Clash;
use crate::kb::{Features, Kb, Term};
use crate::limits::{Stop, StopReason};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// Ends a cycle by merging nodes, not by blocking. What is found is then a finite model, but the search may not end.
    pub fold: bool,
    /// A lower bound up to this gets one node for each filler.
    pub most_explicit: u32,
    /// A demand for more values than this gets two nodes that represent them. The checker then lacks a model.
    pub most_listed: Option<u32>,
    /// Blocking gives up once individuals have made this many nodes into roots, by counting them.
    pub most_promoted: Option<usize>,
    /// Every transitive closure must reach its goal in so many steps.
    pub longest_path: Option<u32>,
    /// The search gives up after about this many steps.
    pub most_steps: Option<u64>,
    /// Where the objects that one node stands for would have to be told apart, that counts as a clash.
    pub evades: bool,
}

impl Strategy {
    /// Whether some models are passed over, so that a clash proves nothing.
    pub fn is_limited(self) -> bool {
        self.longest_path.is_some() || self.evades
    }
}

pub struct Context {
    pub kb: Arc<Kb>,
    pub features: Features,
    pub strategy: Strategy,
    pub optimisations: Optimisations,
    pub stop: Stop,
    pub statistics: Arc<Statistics>,
}

impl Context {
    pub(super) fn uses(&self, optimisation: Optimisation) -> bool {
        self.optimisations.has(optimisation)
    }
}

#[derive(Clone, Debug)]
pub enum Abort {
    Stopped(StopReason),
    /// Z3 gave up.
    Arithmetic,
    /// Nodes that stand for many fillers would have to be told apart.
    TooLarge,
    /// The values that represent a demand cannot be copied often enough.
    Unlisted,
    /// Blocking has reached `Strategy::most_promoted`.
    Crowded,
    /// Folding found no finite model within its limits. The terms are those that kept generating nodes, if known.
    Unending(Vec<Term>),
    /// Another branch has settled the test.
    Cancelled,
}

/// Why a rule returns to the search loop.
pub(super) enum Halt {
    /// It has added a fact or a choice, and wants to be called again once that has been propagated.
    Progress,
    Clash,
    Abort(Box<Abort>),
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

impl From<Clash> for Halt {
    fn from(_: Clash) -> Halt {
        Halt::Clash
    }
}

impl From<Abort> for Halt {
    fn from(abort: Abort) -> Halt {
        Halt::Abort(Box::new(abort))
    }
}
