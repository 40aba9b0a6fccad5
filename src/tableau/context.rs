//! What stays fixed during a test, and what a step of it can come to.

use std::sync::Arc;

use crate::kb::{Kb, RoleId, Step};
use crate::limits::{Stop, StopReason};
use crate::plan::{Construct, Features, Obstacle, Optimisation, Optimisations, Statistics, Strategy, Tuning};
use crate::sat::Conflict;

pub struct Context {
    pub kb: Arc<Kb>,
    pub features: Features,
    pub strategy: Strategy,
    pub optimisations: Optimisations,
    pub tuning: &'static Tuning,
    pub stop: Stop,
    pub statistics: Arc<Statistics>,
}

impl Context {
    #[inline]
    pub(super) fn uses(&self, optimisation: Optimisation) -> bool {
        self.optimisations.has(optimisation)
    }

    #[inline]
    pub(super) fn has(&self, construct: Construct) -> bool {
        self.features.has(construct)
    }

    pub(super) fn check_stop(&self) -> Result<(), Abort> {
        self.stop.reason().map_or(Ok(()), |reason| Err(Abort::Stopped(reason)))
    }

    /// Whether an edge of the role can make the step hold.
    #[inline]
    pub(super) fn may_follow(&self, role: RoleId, step: Step) -> bool {
        let Kb { roles, terms, .. } = &*self.kb;
        match step.plain {
            Some(wanted) => roles.implies(role, wanted),
            None => terms.guards(step.role).into_iter().flatten().any(|guard| roles.implies(role, guard)),
        }
    }
}

/// Why a test ends without a verdict.
#[derive(Clone, Debug)]
pub enum Abort {
    Stopped(StopReason),
    /// The strategy has given up, and a fallback may do better.
    GaveUp(Obstacle),
    /// The test has used up its patience. The prover is still good for another try.
    Paused,
    /// Another branch has settled the test.
    Cancelled,
}

/// Why a rule or a theory cannot go on.
#[derive(Debug)]
pub(super) enum Halt {
    /// The SAT solver holds the literals that clash.
    Clash,
    Abort(Box<Abort>),
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

/// Whether a rule has applied. If so, it wants to be tried again once what it added or chose has been propagated.
#[must_use]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Made,
    None,
}

impl Progress {
    pub fn made_if(is_made: bool) -> Progress {
        if is_made { Progress::Made } else { Progress::None }
    }
}

/// Evaluates each `Progress` in order, and returns from the function at the first that is made.
macro_rules! first_to_apply {
    ($($step:expr),+ $(,)?) => {
        $(if $step == Progress::Made {
            return Ok(Progress::Made);
        })+
    };
}
pub(super) use first_to_apply;

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Halt {
        Halt::Clash
    }
}

impl From<Abort> for Halt {
    fn from(abort: Abort) -> Halt {
        Halt::Abort(Box::new(abort))
    }
}

impl From<Obstacle> for Halt {
    fn from(obstacle: Obstacle) -> Halt {
        Abort::GaveUp(obstacle).into()
    }
}
