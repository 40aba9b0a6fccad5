//! Interrupts Z3 when the run is stopped.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::ThreadId;
use std::time::Duration;

use z3::{Context, ContextHandle, Params, SatResult, Solver};

use crate::limits::Stop;

static RUNNING: Mutex<Vec<(ThreadId, Stop, ContextHandle<'static>)>> = Mutex::new(Vec::new());

/// Lists this thread's context for the watchdog, until it is dropped.
struct Listing(Context);

impl Listing {
    fn new(stop: &Stop) -> Box<Listing> {
        let listing = Box::new(Listing(Context::thread_local()));
        // SAFETY: the handle borrows the boxed context, and `drop` removes it, under the lock, before the context goes.
        let handle = unsafe { std::mem::transmute::<ContextHandle<'_>, ContextHandle<'static>>(listing.0.handle()) };
        running().push((std::thread::current().id(), stop.clone(), handle));
        listing
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        running().retain(|(thread, ..)| *thread != std::thread::current().id());
    }
}

fn running() -> MutexGuard<'static, Vec<(ThreadId, Stop, ContextHandle<'static>)>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Parameters that leave SIGINT to ctl. Without them, Z3 puts a handler of its own in place during each check.
pub fn without_handler() -> Params {
    let mut parameters = Params::new();
    parameters.set_bool("ctrl_c", false);
    parameters
}

/// Every solver passes through here before its first check. See [`without_handler`].
pub fn leaving_signals(solver: Solver) -> Solver {
    solver.set_params(&without_handler());
    solver
}

/// Runs a check on this thread's context. Z3 polls no flag of ours, so a watchdog interrupts it.
pub fn interruptible(stop: &Stop, check: impl FnOnce() -> SatResult) -> SatResult {
    static WATCHDOG: Once = Once::new();
    WATCHDOG.call_once(|| {
        // Without the thread, a stop takes effect after the check.
        let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
            loop {
                std::thread::sleep(Duration::from_millis(50));
                running()
                    .iter()
                    .filter(|(_, stop, _)| stop.reason().is_some())
                    .for_each(|(.., context)| context.interrupt());
            }
        });
    });
    if stop.reason().is_some() {
        return SatResult::Unknown;
    }
    let _listing = Listing::new(stop);
    let result = check();
    if stop.reason().is_some() { SatResult::Unknown } else { result }
}
