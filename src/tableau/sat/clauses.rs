//! Clauses with two watched literals, unit propagation, and forgetting.

use smallvec::SmallVec;

use super::{Clash, Lit, Reason, Sat};

/// A stored clause starts with its length, its glue and its owner.
const HEADER: usize = 3;
const BINARY: u32 = u32::MAX;
/// The glue of a clause that is never forgotten.
const PERMANENT: u32 = 0;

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
    learnt: usize,
    forgettings: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([SmallVec::new(), SmallVec::new()]);
    }

    pub fn literals(&self, clause: u32) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.words[start..start + self.words[clause as usize].code()]
    }

    fn glue(&self, clause: u32) -> u32 {
        self.words[clause as usize + 1].0
    }

    /// Watches the first two literals, and returns the reason that the clause gives for the first.
    fn attach(&mut self, lits: &[Lit], glue: u32, owner: Lit) -> Reason {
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
}

impl Sat {
    /// Adds a clause that always holds. The `owner` is the disjunction that it spells out, or `TRUE`.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>, owner: Lit) {
        self.add(lits.into_iter().collect(), PERMANENT, owner);
    }

    /// Adds a clause that always holds, and that may be forgotten.
    pub fn add_lemma(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let lits: SmallVec<[Lit; 8]> = lits.into_iter().collect();
        let glue = lits.len().clamp(1, 6) as u32;
        self.add(lits, glue, Lit::TRUE);
    }

    fn add(&mut self, mut lits: SmallVec<[Lit; 8]>, glue: u32, owner: Lit) {
        let fixed = |lit: Lit| self.value(lit).filter(|_| self.level_of(lit) == 0);
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| fixed(lit) == Some(true)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        lits.retain(|lit| fixed(*lit).is_none());
        let rank = |lit: Lit| if self.value(lit) == Some(false) { self.level_of(lit) } else { usize::MAX };
        lits.sort_by_key(|&lit| std::cmp::Reverse(rank(lit)));
        match lits[..] {
            [only] if self.value(only).is_none() => self.assign_unit(only),
            [] | [_] => {}
            [first, second, ..] => {
                let reason = self.clauses.attach(&lits, glue, owner);
                if self.value(first).is_none() && self.value(second) == Some(false) {
                    self.assign(first, reason);
                }
            }
        }
    }

    fn assign_unit(&mut self, lit: Lit) {
        self.assign(lit, Reason::Rule(0, 0));
        self.variables[lit.variable()].level = 0;
    }

    /// Keeps a clause from conflict analysis, and assigns its first literal.
    pub fn learn(&mut self, lits: &[Lit], glue: u32) {
        if let [only] = *lits {
            return self.assign_unit(only);
        }
        let reason = self.clauses.attach(lits, glue.max(1), Lit::TRUE);
        self.assign(lits[0], reason);
    }

    pub fn propagate(&mut self) -> Result<(), Clash> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            if !self.clauses.watches[lit.code()].is_empty() {
                let mut watches = std::mem::take(&mut self.clauses.watches[lit.code()]);
                let (kept, outcome) = self.visit(lit, &mut watches);
                watches.truncate(kept);
                self.clauses.watches[lit.code()] = watches;
                outcome?;
            }
        }
        Ok(())
    }

    /// Visits the clauses that `lit` has made false, and moves the watches that stay to the front.
    #[inline]
    fn visit(&mut self, lit: Lit, watches: &mut [Watch]) -> (usize, Result<(), Clash>) {
        let mut kept = 0;
        for position in 0..watches.len() {
            let mut watch = watches[position];
            let mut reason = Reason::Literal(lit);
            if watch.clause != BINARY && self.value(watch.blocker) != Some(true) {
                let Some(other) = self.move_watch(watch.clause, !lit) else { continue };
                (watch.blocker, reason) = (other, Reason::Clause(watch.clause));
            }
            watches[kept] = watch;
            kept += 1;
            match self.value(watch.blocker) {
                Some(true) => {}
                None => {
                    self.assign(watch.blocker, reason);
                    if watch.clause != BINARY {
                        let owner = self.clauses.words[watch.clause as usize + 2];
                        self.forced.extend((owner != Lit::TRUE).then_some((owner, watch.blocker)));
                    }
                }
                Some(false) => {
                    self.clash.clear();
                    match watch.clause {
                        BINARY => self.clash.extend([lit, !watch.blocker]),
                        clause => self.clash.extend(self.clauses.literals(clause).iter().map(|&lit| !lit)),
                    }
                    watches.copy_within(position + 1.., kept);
                    return (kept + watches.len() - position - 1, Err(Clash));
                }
            }
        }
        (kept, Ok(()))
    }

    /// Watches another literal instead of the false one. If that is needless or impossible, returns the other watch.
    #[inline]
    fn move_watch(&mut self, clause: u32, falsified: Lit) -> Option<Lit> {
        let start = clause as usize + HEADER;
        let length = self.clauses.words[clause as usize].code();
        let lits = &mut self.clauses.words[start..start + length];
        let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
        (lits[0], lits[1]) = (other, falsified);
        if self.values[other.code()] == Some(true) {
            return Some(other);
        }
        let Some(open) = lits[2..].iter().position(|lit| self.values[lit.code()] != Some(false)) else {
            return Some(other);
        };
        lits.swap(1, open + 2);
        self.clauses.watches[(!lits[1]).code()].push(Watch { clause, blocker: other });
        None
    }

    pub fn is_crowded(&self) -> bool {
        self.clauses.learnt > 2000 + 300 * self.clauses.forgettings + self.variables.len() / 8
    }

    /// Forgets the worse half of the learnt clauses: by glue, then by age. Only at level 0.
    pub fn forget(&mut self) {
        let clauses = &mut self.clauses;
        let next = |&clause: &u32| Some(clause + (HEADER + clauses.literals(clause).len()) as u32);
        let all: Vec<u32> =
            std::iter::successors(Some(0), |clause| next(clause).filter(|&end| (end as usize) < clauses.words.len()))
                .collect();
        let mut learnt: Vec<u32> = all.iter().copied().filter(|&clause| clauses.glue(clause) != PERMANENT).collect();
        learnt.sort_unstable_by_key(|&clause| (clauses.glue(clause), std::cmp::Reverse(clause)));
        let mut dropped = learnt.split_off(learnt.len() / 2);
        dropped.sort_unstable();
        let old = Clauses { words: std::mem::take(&mut clauses.words), ..Clauses::default() };
        clauses.watches.iter_mut().for_each(|watches| watches.retain(|watch| watch.clause == BINARY));
        clauses.learnt = 0;
        clauses.forgettings += 1;
        for clause in all.into_iter().filter(|clause| dropped.binary_search(clause).is_err()) {
            self.add(old.literals(clause).into(), old.glue(clause), old.words[clause as usize + 2]);
        }
    }
}
