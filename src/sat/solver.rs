//! The trail, the clauses and the variable order behind one face.

use smallvec::SmallVec;

use super::analysis::{Implications, Learnt};
use super::clauses::{Clauses, PERMANENT};
use super::literal::Lit;
use super::order::Order;
use super::trail::{Reason, Trail};
use crate::plan::tuning::WORST_GLUE_OF_LEMMA;

/// The literals in [`Sat::conflict`] are true, and cannot all be.
#[derive(Debug)]
pub struct Conflict;

#[derive(Clone)]
pub struct Sat {
    trail: Trail,
    clauses: Clauses,
    order: Order,
    seen: Vec<bool>,
    conflict: Vec<Lit>,
}

impl Default for Sat {
    fn default() -> Self {
        let (trail, clauses, order) = Default::default();
        let mut sat = Sat { trail, clauses, order, seen: Vec::new(), conflict: Vec::new() };
        let truth = sat.new_variable(false);
        sat.assume(truth);
        sat
    }
}

/// The assignment.
impl Sat {
    /// Only a `decidable` variable is ever proposed for its activity.
    pub fn new_variable(&mut self, decidable: bool) -> Lit {
        self.seen.push(false);
        self.clauses.add_variable();
        self.order.add_variable(decidable);
        self.trail.add_variable()
    }

    pub fn variable_count(&self) -> usize {
        self.seen.len()
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.trail.value(lit)
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.trail.level_of(lit)
    }

    /// The literals that a return to the level would take back, starting with a decision.
    pub fn assigned_above(&self, level: usize) -> &[Lit] {
        self.trail.split_after(level).1
    }

    pub fn open_level(&mut self) {
        self.trail.open_level();
    }

    /// Assigns an unassigned literal without a reason.
    pub fn assume(&mut self, lit: Lit) {
        self.trail.assign(lit, Reason::Decision);
    }

    /// Assigns a literal that follows from true ones.
    #[inline]
    pub fn imply(&mut self, lit: Lit, premises: &[Lit]) -> Result<(), Conflict> {
        match self.value(lit) {
            Some(true) => {}
            Some(false) => return Err(self.fail(premises.iter().copied().chain([!lit]))),
            None => self.trail.assign_from(lit, premises),
        }
        Ok(())
    }

    /// Reports true literals that cannot all hold.
    pub fn fail(&mut self, lits: impl IntoIterator<Item = Lit>) -> Conflict {
        self.conflict.clear();
        self.conflict.extend(lits);
        debug_assert!(self.conflict.iter().all(|&lit| self.value(lit) == Some(true)));
        Conflict
    }

    pub fn backtrack(&mut self, level: usize) {
        self.trail.backtrack(level, |lit| self.order.release(lit));
        self.clauses.forced.clear();
    }
}

/// The clauses.
impl Sat {
    /// Adds a clause that always holds. Unless its `owner` is `TRUE`, [`Sat::next_forced`] tells what it propagates.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>, owner: Lit) {
        self.clauses.add(&mut self.trail, lits.into_iter().collect(), PERMANENT, owner);
    }

    /// Adds a clause that always holds, and that may be forgotten.
    pub fn add_lemma(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let lits: SmallVec<[Lit; 8]> = lits.into_iter().collect();
        let glue = lits.len().clamp(1, WORST_GLUE_OF_LEMMA) as u32;
        self.clauses.add(&mut self.trail, lits, glue, Lit::TRUE);
    }

    /// Keeps a clause from conflict analysis, and assigns its first literal.
    pub fn learn(&mut self, learnt: &Learnt) {
        if let [only] = learnt.lits[..] {
            return self.trail.assign_for_good(only);
        }
        let reason = self.clauses.attach(&learnt.lits, learnt.glue.max(1), Lit::TRUE);
        self.trail.assign(learnt.lits[0], reason);
    }

    #[inline]
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        if self.clauses.propagate(&mut self.trail, &mut self.conflict) { Ok(()) } else { Err(Conflict) }
    }

    pub fn has_unpropagated(&self) -> bool {
        self.trail.has_unpropagated()
    }

    /// The owner of a clause, with the last literal that propagation has left that clause.
    #[inline]
    pub fn next_forced(&mut self) -> Option<(Lit, Lit)> {
        self.clauses.forced.pop()
    }

    /// How many clauses may be forgotten.
    pub fn learnt_count(&self) -> usize {
        self.clauses.learnt
    }

    /// Forgets the worse half of the learnt clauses. Only at level 0.
    pub fn forget(&mut self) {
        self.clauses.forget(&mut self.trail);
    }
}

/// The last conflict.
impl Sat {
    pub fn conflict(&self) -> &[Lit] {
        &self.conflict
    }

    /// The highest level in it.
    pub fn conflict_level(&self) -> usize {
        self.conflict.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0)
    }

    fn implications(&mut self) -> Implications<'_> {
        Implications { trail: &self.trail, clauses: &self.clauses, seen: &mut self.seen }
    }

    /// A clause that would have prevented it. Its level must be above 0.
    pub fn analyse(&mut self) -> Learnt {
        let level = self.conflict_level();
        let mut implications = Implications { trail: &self.trail, clauses: &self.clauses, seen: &mut self.seen };
        let learnt = implications.analyse(&self.conflict, level, |lit| self.order.bump(lit));
        self.order.decay();
        learnt
    }

    /// Replaces the literals of level 1 by the assumptions behind them, if those are fewer. All that a large
    /// assumption implies would otherwise stand in every clause.
    pub fn abbreviate(&mut self, learnt: &mut Learnt) {
        let first = 1 + learnt.lits[1..].partition_point(|&lit| self.level_of(lit) > 1);
        if learnt.lits.len() - first > 2 {
            let causes = self.implications().decisions_behind(learnt.lits[first..].iter().map(|&lit| !lit).collect());
            if causes.len() < learnt.lits.len() - first && !causes.is_empty() {
                learnt.lits.splice(first.., causes.into_iter().map(|lit| !lit));
            }
        }
    }

    /// The decisions and assumptions from which it follows.
    pub fn causes(&mut self) -> Vec<Lit> {
        let conflict = self.conflict.clone();
        self.implications().decisions_behind(conflict)
    }

    /// Literals that pass the test and from which it follows, unless it rests on some other decision.
    pub fn causes_among(&mut self, is_wanted: impl Fn(Lit) -> bool) -> Option<Vec<Lit>> {
        let conflict = self.conflict.clone();
        self.implications().trace(conflict, is_wanted)
    }
}

/// The variable order.
impl Sat {
    pub fn reset_activity(&mut self) {
        self.order.reset();
    }

    /// The unassigned variable that recent conflicts have involved most, in its saved phase.
    pub fn most_active(&mut self) -> Option<Lit> {
        self.order.most_active(|lit| self.trail.value(lit).is_none())
    }

    /// The value that the literal had when it was last taken back.
    pub fn saved_phase(&self, lit: Lit) -> Option<bool> {
        self.order.saved_phase(lit)
    }

    pub fn forget_phases(&mut self) {
        self.order.forget_phases();
    }
}
