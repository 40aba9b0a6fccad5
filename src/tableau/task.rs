//! What a search is asked, and what it answers.

use crate::sat::Lit;

#[derive(Clone, Copy, Default)]
pub struct Task<'a> {
    /// They take level 1. With none, whatever is deterministic stays at level 0 for later tests.
    pub assumptions: Option<&'a [Lit]>,
    /// The side of each split that this search is on. These are assigned with the assumptions, and not expanded.
    pub branch: &'a [Lit],
    /// Each is tried, in order, and dropped if it clashes.
    pub soft_assumptions: &'a [Lit],
    /// Stops as soon as the consequences of the assumptions themselves are worked out.
    pub locally: bool,
    /// Gives up after about this many steps.
    pub most_steps: Option<u64>,
    /// Pauses at the first choice, as it otherwise does when a restart is due.
    pub pauses_at_choice: bool,
}

impl Task<'_> {
    /// The level of the assumptions.
    pub fn floor(&self) -> usize {
        usize::from(self.assumptions.is_some())
    }
}

pub enum Outcome {
    Satisfiable,
    /// With the assumptions that are to blame.
    Unsatisfiable(Vec<Lit>),
    /// A local or a limited test found no clash.
    Open,
}
