//! The variable order: proposes the variables of recent conflicts, each with its saved phase.

use super::literal::Lit;
use crate::plan::tuning::ACTIVITY_DECAY;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    /// Above 0 just if the variable has taken part in a conflict since the last reset.
    activity: f32,
    position: u32,
    decidable: bool,
    /// The sign that the variable last had, if any.
    last: Option<bool>,
}

#[derive(Clone, Default)]
pub(super) struct Order {
    entries: Vec<Entry>,
    heap: Vec<u32>,
    active: Vec<u32>,
    increment: f32,
}

impl Order {
    pub fn add_variable(&mut self, decidable: bool) {
        self.entries.push(Entry { activity: 0.0, position: ABSENT, decidable, last: None });
    }

    #[inline]
    pub fn release(&mut self, lit: Lit) {
        let entry = &mut self.entries[lit.variable()];
        entry.last = Some(!lit.is_negative());
        if entry.activity > 0.0 && entry.position == ABSENT {
            self.heap.push(lit.variable() as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, lit: Lit) {
        let entry = &mut self.entries[lit.variable()];
        if !entry.decidable {
            return;
        }
        if entry.activity == 0.0 {
            self.active.push(lit.variable() as u32);
        }
        entry.activity += self.increment;
        if entry.position != ABSENT {
            let position = entry.position as usize;
            self.sift_up(position);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= ACTIVITY_DECAY;
        if self.increment > 1e25 {
            self.increment *= 1e-25;
            for &variable in &self.active {
                let activity = &mut self.entries[variable as usize].activity;
                *activity = (*activity * 1e-25).max(f32::MIN_POSITIVE);
            }
        }
    }

    fn activity_at(&self, position: usize) -> f32 {
        self.entries[self.heap[position] as usize].activity
    }

    fn swap(&mut self, one: usize, other: usize) {
        self.heap.swap(one, other);
        self.entries[self.heap[one] as usize].position = one as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        while position > 0 && self.activity_at(position) > self.activity_at((position - 1) / 2) {
            self.swap(position, (position - 1) / 2);
            position = (position - 1) / 2;
        }
        self.entries[self.heap[position] as usize].position = position as u32;
    }

    fn pop(&mut self) -> Option<u32> {
        let top = (!self.heap.is_empty()).then(|| self.heap.swap_remove(0))?;
        self.entries[top as usize].position = ABSENT;
        let mut position = 0;
        while position < self.heap.len() {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() && self.activity_at(child + 1) > self.activity_at(child) {
                child += 1;
            }
            if child >= self.heap.len() || self.activity_at(child) <= self.activity_at(position) {
                self.entries[self.heap[position] as usize].position = position as u32;
                break;
            }
            self.swap(position, child);
            position = child;
        }
        Some(top)
    }

    pub fn reset(&mut self) {
        for variable in self.active.drain(..) {
            let entry = &mut self.entries[variable as usize];
            (entry.activity, entry.position) = (0.0, ABSENT);
        }
        self.heap.clear();
        self.increment = 1.0;
    }

    /// The most active variable that is open, in its saved phase.
    pub fn most_active(&mut self, is_open: impl Fn(Lit) -> bool) -> Option<Lit> {
        let lit = std::iter::from_fn(|| self.pop()).map(|variable| Lit(variable * 2)).find(|&lit| is_open(lit))?;
        Some(lit.negated_if(self.saved_phase(lit) != Some(true)))
    }

    pub fn forget_phases(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.last = None);
    }

    pub fn saved_phase(&self, lit: Lit) -> Option<bool> {
        self.entries[lit.variable()].last.map(|last| last != lit.is_negative())
    }
}
