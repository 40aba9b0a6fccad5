//! Conflict analysis: from a clash to a clause that prevents it, or to the assumptions behind it.

use super::{Lit, Reason, Sat};

/// How far minimisation follows reasons.
const DEEPEST: u32 = 24;

/// A clause whose first literal is the only one from the level of the clash, and whose second is from the next level.
pub struct Learnt {
    pub lits: Vec<Lit>,
    /// The number of levels in it.
    pub glue: u32,
}

impl Sat {
    /// The highest level in the clash.
    pub fn clash_level(&self) -> usize {
        self.clash.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0)
    }

    /// The `index`th of the true literals that implied this one.
    #[inline]
    fn premise(&self, lit: Lit, index: usize) -> Option<Lit> {
        match self.variables[lit.variable()].reason {
            Reason::Decision => None,
            Reason::Literal(only) => (index == 0).then_some(only),
            Reason::Clause(clause) => self.clauses.literals(clause).get(index + 1).map(|&other| !other),
            Reason::Rule(start, end) => self.premises[start as usize..end as usize].get(index).copied(),
        }
    }

    /// Resolves back to the first unique implication point of `level`, which is the clash's level and above 0.
    pub fn analyse(&mut self, level: usize) -> Learnt {
        let mut lits = vec![Lit::TRUE];
        let mut open = 0;
        let mut note = |sat: &mut Sat, lit: Lit, open: &mut usize| {
            if sat.level_of(lit) > 0 && !std::mem::replace(&mut sat.seen[lit.variable()], true) {
                sat.order.bump(lit);
                if sat.level_of(lit) == level { *open += 1 } else { lits.push(!lit) }
            }
        };
        for index in 0..self.clash.len() {
            note(self, self.clash[index], &mut open);
        }
        let mut position = self.levels.get(level).map_or(self.trail.len(), |&(end, _)| end);
        let point = loop {
            position -= 1;
            let lit = self.trail[position];
            if !std::mem::take(&mut self.seen[lit.variable()]) {
                continue;
            }
            open -= 1;
            if open == 0 {
                break lit;
            }
            for index in 0.. {
                let Some(premise) = self.premise(lit, index) else { break };
                note(self, premise, &mut open);
            }
        };
        lits[0] = !point;
        self.order.decay();
        self.minimise(&mut lits);
        lits[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(self.level_of(lit)));
        let glue = lits.chunk_by(|&one, &other| self.level_of(one) == self.level_of(other)).count() as u32;
        Learnt { lits, glue }
    }

    /// Drops the literals that follow from the others, and clears all marks.
    fn minimise(&mut self, lits: &mut Vec<Lit>) {
        let mut marked = lits.clone();
        let levels = lits[1..].iter().fold(0, |set, &lit| set | 1 << (self.level_of(lit) % 64));
        let point = lits[0];
        lits.retain(|&lit| lit == point || !self.follows(!lit, levels, 0, &mut marked));
        marked.into_iter().for_each(|lit| self.seen[lit.variable()] = false);
    }

    fn follows(&mut self, lit: Lit, levels: u64, depth: u32, marked: &mut Vec<Lit>) -> bool {
        if depth > DEEPEST || self.is_decision(lit) {
            return false;
        }
        for index in 0.. {
            let Some(premise) = self.premise(lit, index) else { break };
            if self.seen[premise.variable()] || self.level_of(premise) == 0 {
                continue;
            }
            if levels & 1 << (self.level_of(premise) % 64) == 0 || !self.follows(premise, levels, depth + 1, marked) {
                return false;
            }
            self.seen[premise.variable()] = true;
            marked.push(premise);
        }
        true
    }

    /// Replaces the literals of level 1 by the assumptions behind them, if those are fewer. All the parts of a large
    /// assumed concept would otherwise stand in every clause.
    pub fn abbreviate(&mut self, learnt: &mut Learnt) {
        let first = 1 + learnt.lits[1..].partition_point(|&lit| self.level_of(lit) > 1);
        if learnt.lits.len() - first > 2 {
            let causes = self.causes(learnt.lits[first..].iter().map(|&lit| !lit).collect());
            if causes.len() < learnt.lits.len() - first && !causes.is_empty() {
                learnt.lits.splice(first.., causes.into_iter().map(|lit| !lit));
            }
        }
    }

    /// The decisions and assumptions from which the true literals follow.
    pub fn causes(&mut self, lits: Vec<Lit>) -> Vec<Lit> {
        self.trace(lits, |sat, lit| sat.level_of(lit) > 0 && sat.is_decision(lit)).unwrap_or_default()
    }

    /// Literals that pass the test and from which the clash follows, unless it rests on some other decision.
    pub fn causes_among(&mut self, is_wanted: impl Fn(Lit) -> bool) -> Option<Vec<Lit>> {
        self.trace(self.clash.clone(), |_, lit| is_wanted(lit))
    }

    fn is_decision(&self, lit: Lit) -> bool {
        matches!(self.variables[lit.variable()].reason, Reason::Decision)
    }

    /// Follows reasons back to the wanted literals. None if that ends at a decision which is not wanted.
    fn trace(&mut self, mut pending: Vec<Lit>, is_wanted: impl Fn(&Sat, Lit) -> bool) -> Option<Vec<Lit>> {
        let (mut causes, mut marked) = (Some(Vec::new()), Vec::new());
        while let (Some(lit), Some(found)) = (pending.pop(), &mut causes) {
            if std::mem::replace(&mut self.seen[lit.variable()], true) {
                continue;
            }
            marked.push(lit);
            match () {
                () if is_wanted(self, lit) => found.push(lit),
                () if self.level_of(lit) == 0 => {}
                () if self.is_decision(lit) => causes = None,
                () => pending.extend((0..).map_while(|index| self.premise(lit, index))),
            }
        }
        marked.into_iter().for_each(|lit| self.seen[lit.variable()] = false);
        causes
    }
}
