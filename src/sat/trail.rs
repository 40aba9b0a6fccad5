//! The assignment, in the order in which it was made, with a level and a reason for each literal.

use super::literal::Lit;

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Decision,
    Literal(Lit),
    Clause(u32),
    /// A range of `Trail::premises`.
    Rule(u32, u32),
}

#[derive(Clone, Copy)]
struct Variable {
    /// 0 also for a learnt unit that stands higher on the trail. Backtracking keeps it.
    level: u32,
    reason: Reason,
}

#[derive(Clone, Default)]
pub(super) struct Trail {
    values: Vec<Option<bool>>,
    variables: Vec<Variable>,
    lits: Vec<Lit>,
    propagated: usize,
    /// The lengths of `lits` and of `premises` where each level starts.
    levels: Vec<(usize, usize)>,
    premises: Vec<Lit>,
}

impl Trail {
    pub fn add_variable(&mut self) -> Lit {
        let lit = Lit(u32::try_from(self.values.len()).expect("fewer than 2^31 variables fit in memory"));
        self.values.extend([None; 2]);
        self.variables.push(Variable { level: 0, reason: Reason::Decision });
        lit
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.code()]
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.variables[lit.variable()].level as usize
    }

    #[inline]
    pub fn reason(&self, lit: Lit) -> Reason {
        self.variables[lit.variable()].reason
    }

    pub fn premises(&self, start: u32, end: u32) -> &[Lit] {
        &self.premises[start as usize..end as usize]
    }

    /// The literals up to the end of the level, and those after it.
    pub fn split_after(&self, level: usize) -> (&[Lit], &[Lit]) {
        self.lits.split_at(self.levels.get(level).map_or(self.lits.len(), |&(end, _)| end))
    }

    pub fn open_level(&mut self) {
        self.levels.push((self.lits.len(), self.premises.len()));
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.code()] = Some(true);
        self.values[(!lit).code()] = Some(false);
        self.variables[lit.variable()] = Variable { level: self.levels.len() as u32, reason };
        self.lits.push(lit);
    }

    #[inline]
    pub fn assign_from(&mut self, lit: Lit, premises: &[Lit]) {
        let start = self.premises.len() as u32;
        if let &[only] = premises {
            return self.assign(lit, Reason::Literal(only));
        } else if self.level() > 0 {
            self.premises.extend(premises);
        }
        self.assign(lit, Reason::Rule(start, self.premises.len() as u32));
    }

    pub fn assign_for_good(&mut self, lit: Lit) {
        self.assign(lit, Reason::Rule(0, 0));
        self.variables[lit.variable()].level = 0;
    }

    #[inline]
    pub fn next_unpropagated(&mut self) -> Option<Lit> {
        let lit = *self.lits.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }

    pub fn has_unpropagated(&self) -> bool {
        self.propagated < self.lits.len()
    }

    pub fn backtrack(&mut self, level: usize, mut release: impl FnMut(Lit)) {
        let Some(&(start, premises)) = self.levels.get(level) else { return };
        let mut kept = start;
        for position in start..self.lits.len() {
            let lit = self.lits[position];
            if self.level_of(lit) == 0 {
                self.lits[kept] = lit;
                kept += 1;
            } else {
                self.values[lit.code()] = None;
                self.values[(!lit).code()] = None;
                release(lit);
            }
        }
        self.lits.truncate(kept);
        self.premises.truncate(premises);
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
    }
}
