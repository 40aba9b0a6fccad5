//! Clauses with two watched literals, unit propagation, and forgetting.

use smallvec::SmallVec;

use super::literal::Lit;
use super::trail::{Reason, Trail};

/// A stored clause starts with its length, its glue and its owner.
const HEADER: usize = 3;
const BINARY: u32 = u32::MAX;
/// The glue of a clause that is never forgotten.
pub(super) const PERMANENT: u32 = 0;

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Clone, Default)]
pub(super) struct Clauses {
    words: Vec<Lit>,
    /// By the literal whose truth makes them due.
    watches: Vec<SmallVec<[Watch; 2]>>,
    /// How many may be forgotten.
    pub learnt: usize,
    /// Owners of clauses, each with the last literal that propagation has left its clause.
    pub forced: Vec<(Lit, Lit)>,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([SmallVec::new(), SmallVec::new()]);
    }

    #[inline]
    pub fn literals(&self, clause: u32) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.words[start..start + self.words[clause as usize].code()]
    }

    fn glue(&self, clause: u32) -> u32 {
        self.words[clause as usize + 1].0
    }

    fn owner(&self, clause: u32) -> Lit {
        self.words[clause as usize + 2]
    }

    /// Watches the first two literals, and returns the reason that the clause gives for the first.
    pub fn attach(&mut self, lits: &[Lit], glue: u32, owner: Lit) -> Reason {
        let (clause, reason) = match *lits {
            [_, other] if owner == Lit::TRUE => (BINARY, Reason::Literal(!other)),
            _ => {
                let clause = self.words.len() as u32;
                self.words.extend([Lit(lits.len() as u32), Lit(glue), owner]);
                self.words.extend(lits);
                self.learnt += usize::from(glue != PERMANENT);
                (clause, Reason::Clause(clause))
            }
        };
        self.watches[(!lits[0]).code()].push(Watch { clause, blocker: lits[1] });
        self.watches[(!lits[1]).code()].push(Watch { clause, blocker: lits[0] });
        reason
    }

    /// Adds a clause under any assignment, and assigns its last literal if only one is left.
    pub fn add(&mut self, trail: &mut Trail, mut lits: SmallVec<[Lit; 8]>, glue: u32, owner: Lit) {
        let fixed = |lit: Lit| trail.value(lit).filter(|_| trail.level_of(lit) == 0);
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| fixed(lit) == Some(true)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        lits.retain(|lit| fixed(*lit).is_none());
        let rank = |lit: Lit| if trail.value(lit) == Some(false) { trail.level_of(lit) } else { usize::MAX };
        lits.sort_by_key(|&lit| std::cmp::Reverse(rank(lit)));
        match lits[..] {
            [only] if trail.value(only).is_none() => trail.assign_for_good(only),
            [] | [_] => {}
            [first, second, ..] => {
                let reason = self.attach(&lits, glue, owner);
                if trail.value(first).is_none() && trail.value(second) == Some(false) {
                    trail.assign(first, reason);
                }
            }
        }
    }

    /// Returns false at a conflict, whose true literals are then in `conflict`.
    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>) -> bool {
        while let Some(lit) = trail.next_unpropagated() {
            if !self.watches[lit.code()].is_empty() {
                let mut watches = std::mem::take(&mut self.watches[lit.code()]);
                let (kept, is_consistent) = self.visit(trail, lit, &mut watches, conflict);
                watches.truncate(kept);
                self.watches[lit.code()] = watches;
                if !is_consistent {
                    return false;
                }
            }
        }
        true
    }

    /// Visits the clauses that `lit` has made false, and moves the watches that stay to the front.
    #[inline]
    fn visit(&mut self, trail: &mut Trail, lit: Lit, watches: &mut [Watch], conflict: &mut Vec<Lit>) -> (usize, bool) {
        let mut kept = 0;
        for position in 0..watches.len() {
            let mut watch = watches[position];
            let mut reason = Reason::Literal(lit);
            if watch.clause != BINARY && trail.value(watch.blocker) != Some(true) {
                let Some(other) = self.move_watch(trail, watch.clause, !lit) else { continue };
                (watch.blocker, reason) = (other, Reason::Clause(watch.clause));
            }
            watches[kept] = watch;
            kept += 1;
            match trail.value(watch.blocker) {
                Some(true) => {}
                None => {
                    trail.assign(watch.blocker, reason);
                    if watch.clause != BINARY {
                        let owner = self.owner(watch.clause);
                        self.forced.extend((owner != Lit::TRUE).then_some((owner, watch.blocker)));
                    }
                }
                Some(false) => {
                    conflict.clear();
                    match watch.clause {
                        BINARY => conflict.extend([lit, !watch.blocker]),
                        clause => conflict.extend(self.literals(clause).iter().map(|&lit| !lit)),
                    }
                    watches.copy_within(position + 1.., kept);
                    return (kept + watches.len() - position - 1, false);
                }
            }
        }
        (kept, true)
    }

    /// Watches another literal instead of the false one. If that is needless or impossible, returns the other watch.
    #[inline]
    fn move_watch(&mut self, trail: &Trail, clause: u32, falsified: Lit) -> Option<Lit> {
        let start = clause as usize + HEADER;
        let length = self.words[clause as usize].code();
        let lits = &mut self.words[start..start + length];
        let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
        (lits[0], lits[1]) = (other, falsified);
        if trail.value(other) == Some(true) {
            return Some(other);
        }
        let Some(open) = lits[2..].iter().position(|&lit| trail.value(lit) != Some(false)) else {
            return Some(other);
        };
        lits.swap(1, open + 2);
        self.watches[(!lits[1]).code()].push(Watch { clause, blocker: other });
        None
    }

    /// Forgets the worse half of the learnt clauses: by glue, then by age. Only at level 0.
    pub fn forget(&mut self, trail: &mut Trail) {
        let stored = |clause: u32| ((clause as usize) < self.words.len()).then_some(clause);
        let next = |&clause: &u32| stored(clause + (HEADER + self.literals(clause).len()) as u32);
        let all: Vec<u32> = std::iter::successors(stored(0), next).collect();
        let mut learnt: Vec<u32> = all.iter().copied().filter(|&clause| self.glue(clause) != PERMANENT).collect();
        learnt.sort_unstable_by_key(|&clause| (self.glue(clause), std::cmp::Reverse(clause)));
        let mut dropped = learnt.split_off(learnt.len() / 2);
        dropped.sort_unstable();
        let old = Clauses { words: std::mem::take(&mut self.words), ..Clauses::default() };
        self.watches.iter_mut().for_each(|watches| watches.retain(|watch| watch.clause == BINARY));
        self.learnt = 0;
        for clause in all.into_iter().filter(|clause| dropped.binary_search(clause).is_err()) {
            self.add(trail, old.literals(clause).into(), old.glue(clause), old.owner(clause));
        }
    }
}
