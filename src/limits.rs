//! What bounds a run: the signal that ends it early, and room on the stack for deep input.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::{Duration, Instant};

/// Why a run was ended from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    Timeout = 1,
    Memory,
    Interrupted,
}

/// A flag that all long loops poll. Clones share it, and the first reason given stays.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    flag: Arc<AtomicU8>,
    deadline: Option<Instant>,
}

impl Stop {
    /// A stop that also comes after this time. That does not affect `self`.
    pub fn within(&self, time: Duration) -> Stop {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        Stop { flag: self.flag.clone(), deadline }
    }

    pub fn raise(&self, reason: StopReason) {
        // Failing means that an earlier reason is in place.
        let _ = self.flag.compare_exchange(0, reason as u8, Ordering::Relaxed, Ordering::Relaxed);
    }

    pub fn reason(&self) -> Option<StopReason> {
        match self.flag.load(Ordering::Relaxed) {
            0 => self.deadline.filter(|&deadline| deadline <= Instant::now()).map(|_| StopReason::Timeout),
            1 => Some(StopReason::Timeout),
            2 => Some(StopReason::Memory),
            _ => Some(StopReason::Interrupted),
        }
    }
}

/// Runs one step of a recursion whose depth the input decides, on a new stack segment if this one is nearly full.
#[inline]
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}
