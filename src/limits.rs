//! What bounds a run: the signal that ends it early, and room on the stack for deep input.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex};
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
    /// A further deadline, which clones share and which can be moved.
    alarm: Option<Arc<Mutex<Option<Instant>>>>,
}

impl Stop {
    /// A stop that also comes after this time. That does not affect `self`.
    pub fn within(&self, time: Duration) -> Stop {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        Stop { deadline, ..self.clone() }
    }

    /// A stop that also comes when its alarm rings. That does not affect `self`.
    pub fn with_alarm(&self) -> Stop {
        Stop { alarm: Some(Arc::default()), ..self.clone() }
    }

    /// None switches the alarm off.
    pub fn set_alarm(&self, time: Option<Duration>) {
        if let Some(Ok(mut alarm)) = self.alarm.as_ref().map(|alarm| alarm.lock()) {
            *alarm = time.and_then(|time| Instant::now().checked_add(time));
        }
    }

    pub fn raise(&self, reason: StopReason) {
        // Failing means that an earlier reason is in place.
        let _ = self.flag.compare_exchange(0, reason as u8, Ordering::Relaxed, Ordering::Relaxed);
    }

    pub fn reason(&self) -> Option<StopReason> {
        match self.flag.load(Ordering::Relaxed) {
            0 => {
                let alarm = self.alarm.as_ref().and_then(|alarm| *alarm.lock().ok()?);
                self.deadline.into_iter().chain(alarm).any(|time| time <= Instant::now()).then_some(StopReason::Timeout)
            }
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
