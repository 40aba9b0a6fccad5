//! Conflict analysis: from a conflict to a clause that prevents it, or to the assumptions behind it.

use super::clauses::Clauses;
use super::literal::Lit;
use super::trail::{Reason, Trail};
use crate::plan::tuning::DEEPEST_MINIMISATION;

/// A clause whose first literal is the only one from the level of the conflict, and whose second is from the next level.
pub struct Learnt {
    pub lits: Vec<Lit>,
    /// The number of levels in it.
    pub glue: u32,
}

/// The implication graph, with a mark for each variable. Every walk leaves the marks clear.
pub(super) struct Implications<'a> {
    pub trail: &'a Trail,
    pub clauses: &'a Clauses,
    pub seen: &'a mut [bool],
}

impl<'a> Implications<'a> {
    /// The true literals that implied this one.
    #[inline]
    fn premises(&self, lit: Lit) -> impl Iterator<Item = Lit> + use<'a> {
        let (only, listed, negate): (_, &[Lit], _) = match self.trail.reason(lit) {
            Reason::Decision => (None, &[], false),
            Reason::Literal(only) => (Some(only), &[], false),
            Reason::Clause(clause) => (None, &self.clauses.literals(clause)[1..], true),
            Reason::Rule(start, end) => (None, self.trail.premises(start, end), false),
        };
        only.into_iter().chain(listed.iter().map(move |premise| premise.negated_if(negate)))
    }

    fn is_decision(&self, lit: Lit) -> bool {
        matches!(self.trail.reason(lit), Reason::Decision)
    }

    /// Resolves back to the first unique implication point of `level`, which is the conflict's level and above 0.
    pub fn analyse(&mut self, conflict: &[Lit], level: usize, mut bump: impl FnMut(Lit)) -> Learnt {
        let trail = self.trail;
        let mut lits = vec![Lit::TRUE];
        let mut open = 0;
        let mut note = |seen: &mut [bool], lit: Lit, open: &mut usize| {
            if trail.level_of(lit) > 0 && !std::mem::replace(&mut seen[lit.variable()], true) {
                bump(lit);
                if trail.level_of(lit) == level { *open += 1 } else { lits.push(!lit) }
            }
        };
        conflict.iter().for_each(|&lit| note(self.seen, lit, &mut open));
        let mut point = Lit::TRUE;
        for &lit in trail.split_after(level).0.iter().rev() {
            if std::mem::take(&mut self.seen[lit.variable()]) {
                (point, open) = (lit, open - 1);
                if open == 0 {
                    break;
                }
                self.premises(lit).for_each(|premise| note(self.seen, premise, &mut open));
            }
        }
        lits[0] = !point;
        self.minimise(&mut lits);
        lits[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.level_of(lit)));
        let glue = lits.chunk_by(|&one, &other| trail.level_of(one) == trail.level_of(other)).count() as u32;
        Learnt { lits, glue }
    }

    /// Drops the literals that follow from the others, and clears all marks.
    fn minimise(&mut self, lits: &mut Vec<Lit>) {
        let mut marked = lits.clone();
        let levels = lits[1..].iter().fold(0, |set, &lit| set | 1 << (self.trail.level_of(lit) % 64));
        let point = lits[0];
        lits.retain(|&lit| lit == point || !self.follows(!lit, levels, 0, &mut marked));
        marked.into_iter().for_each(|lit| self.seen[lit.variable()] = false);
    }

    fn follows(&mut self, lit: Lit, levels: u64, depth: u32, marked: &mut Vec<Lit>) -> bool {
        if depth > DEEPEST_MINIMISATION || self.is_decision(lit) {
            return false;
        }
        for premise in self.premises(lit) {
            let level = self.trail.level_of(premise);
            if self.seen[premise.variable()] || level == 0 {
                continue;
            }
            if levels & 1 << (level % 64) == 0 || !self.follows(premise, levels, depth + 1, marked) {
                return false;
            }
            self.seen[premise.variable()] = true;
            marked.push(premise);
        }
        true
    }

    /// The decisions and assumptions from which the true literals follow.
    pub fn decisions_behind(&mut self, lits: Vec<Lit>) -> Vec<Lit> {
        let trail = self.trail;
        let is_wanted = |lit| trail.level_of(lit) > 0 && matches!(trail.reason(lit), Reason::Decision);
        self.trace(lits, is_wanted).unwrap_or_default()
    }

    /// Follows reasons back to the wanted literals. None if that ends at a decision which is not wanted.
    pub fn trace(&mut self, mut pending: Vec<Lit>, is_wanted: impl Fn(Lit) -> bool) -> Option<Vec<Lit>> {
        let (mut causes, mut marked) = (Some(Vec::new()), Vec::new());
        while let (Some(lit), Some(found)) = (pending.pop(), &mut causes) {
            if std::mem::replace(&mut self.seen[lit.variable()], true) {
                continue;
            }
            marked.push(lit);
            match () {
                () if is_wanted(lit) => found.push(lit),
                () if self.trail.level_of(lit) == 0 => {}
                () if self.is_decision(lit) => causes = None,
                () => pending.extend(self.premises(lit)),
            }
        }
        marked.into_iter().for_each(|lit| self.seen[lit.variable()] = false);
        causes
    }
}
