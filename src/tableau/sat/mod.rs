//! The propositional core: an assignment with a reason for every literal, clauses, and conflict analysis.
//!
//! It knows nothing of concepts. The tableau's answers do not depend on the clauses, which only propagate sooner what
//! the rules would find, so a clause may be missed or forgotten at any time.

mod analysis;
mod clauses;
mod order;

use std::ops::Not;

use clauses::Clauses;
use order::Order;

/// A variable with a sign in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// The literals in [`Sat::clash`] are true, and cannot all be.
pub struct Clash;

#[derive(Clone, Copy)]
enum Reason {
    Decision,
    Literal(Lit),
    Clause(u32),
    /// A range of `Sat::premises`.
    Rule(u32, u32),
}

#[derive(Clone, Copy)]
struct Variable {
    /// 0 also for a learnt unit that stands higher on the trail. Backtracking keeps it.
    level: u32,
    reason: Reason,
}

#[derive(Clone)]
pub struct Sat {
    values: Vec<Option<bool>>,
    variables: Vec<Variable>,
    trail: Vec<Lit>,
    propagated: usize,
    /// The lengths of the trail and of the premises where each level starts.
    levels: Vec<(usize, usize)>,
    premises: Vec<Lit>,
    clauses: Clauses,
    order: Order,
    seen: Vec<bool>,
    pub clash: Vec<Lit>,
    /// Disjunctions, each with the last disjunct that propagation has left it.
    pub forced: Vec<(Lit, Lit)>,
}

impl Default for Sat {
    fn default() -> Self {
        let mut sat = Sat {
            values: Vec::new(),
            variables: Vec::new(),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            premises: Vec::new(),
            clauses: Clauses::default(),
            order: Order::default(),
            seen: Vec::new(),
            clash: Vec::new(),
            forced: Vec::new(),
        };
        let truth = sat.new_variable(false);
        sat.assign(truth, Reason::Decision);
        sat
    }
}

impl Sat {
    /// Only a `decidable` variable is ever proposed for its activity.
    pub fn new_variable(&mut self, decidable: bool) -> Lit {
        let lit = Lit(u32::try_from(self.values.len()).expect("fewer than 2^31 variables fit in memory"));
        self.values.extend([None; 2]);
        self.variables.push(Variable { level: 0, reason: Reason::Decision });
        self.seen.push(false);
        self.clauses.add_variable();
        self.order.add_variable(decidable);
        lit
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.code()]
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    pub fn level_of(&self, lit: Lit) -> usize {
        self.variables[lit.variable()].level as usize
    }

    /// How many literals a return to the level would take back.
    pub fn assigned_above(&self, level: usize) -> usize {
        self.levels.get(level).map_or(0, |&(start, _)| self.trail.len() - start)
    }

    /// The choice that opened a level above 0.
    pub fn decision_at(&self, level: usize) -> Option<Lit> {
        self.trail.get(self.levels.get(level - 1)?.0).copied()
    }

    pub fn open_level(&mut self) {
        self.levels.push((self.trail.len(), self.premises.len()));
    }

    /// Assigns an unassigned literal without a reason.
    pub fn assume(&mut self, lit: Lit) {
        self.assign(lit, Reason::Decision);
    }

    /// Assigns a literal that follows from true ones.
    #[inline]
    pub fn imply(&mut self, lit: Lit, premises: &[Lit]) -> Result<(), Clash> {
        match (self.value(lit), premises) {
            (Some(true), _) => {}
            (Some(false), _) => return Err(self.fail(premises.iter().copied().chain([!lit]))),
            (None, &[only]) => self.assign(lit, Reason::Literal(only)),
            (None, _) => {
                let start = self.premises.len() as u32;
                if self.level() > 0 {
                    self.premises.extend(premises);
                }
                self.assign(lit, Reason::Rule(start, self.premises.len() as u32));
            }
        }
        Ok(())
    }

    /// Reports true literals that cannot all hold.
    pub fn fail(&mut self, lits: impl IntoIterator<Item = Lit>) -> Clash {
        self.clash.clear();
        self.clash.extend(lits);
        debug_assert!(self.clash.iter().all(|&lit| self.value(lit) == Some(true)));
        Clash
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.code()] = Some(true);
        self.values[(!lit).code()] = Some(false);
        self.variables[lit.variable()] = Variable { level: self.levels.len() as u32, reason };
        self.trail.push(lit);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&(start, premises)) = self.levels.get(level) else { return };
        let mut kept = start;
        for position in start..self.trail.len() {
            let lit = self.trail[position];
            if self.level_of(lit) == 0 {
                self.trail[kept] = lit;
                kept += 1;
            } else {
                self.values[lit.code()] = None;
                self.values[(!lit).code()] = None;
                self.order.release(lit);
            }
        }
        self.trail.truncate(kept);
        self.premises.truncate(premises);
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
        self.forced.clear();
    }

    pub fn has_unpropagated(&self) -> bool {
        self.propagated < self.trail.len()
    }
}
