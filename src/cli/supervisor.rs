//! Watches a run from another thread: the deadline, memory, signals, and the progress bar.
//!
//! On a limit it raises [`Stop`], and the reasoner returns what it has proved. If that takes too long, the supervisor
//! prints the verdict as far as it is known, and ends the process.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Options;
use super::outcome::{INCONSISTENT, Outcome};
use super::output::{exit_with, may_be_input, write_result};
use crate::limits::{Stop, StopReason};
use crate::report::{Finding, Status};
use crate::services::answers::Unknown;
use crate::services::settings::Statistics;
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;

const TICK: Duration = Duration::from_millis(20);
/// How long the reasoner has to return after a stop.
const GRACE: Duration = Duration::from_millis(600);
const QUIET_START: Duration = Duration::from_secs(1);

#[derive(Default)]
struct State {
    is_finished: bool,
    verdict: Option<Status>,
    bar: Option<ProgressBar>,
    /// The files that are known to be inputs.
    inputs: Vec<PathBuf>,
}

#[derive(Clone)]
pub struct Supervisor {
    pub stop: Stop,
    pub statistics: Arc<Statistics>,
    pub started: Instant,
    /// The command has the process to itself.
    pub is_process: bool,
    state: Arc<Mutex<State>>,
}

impl Supervisor {
    pub fn start(options: &Options, command: &'static str, is_process: bool) -> Supervisor {
        let (statistics, state) = Default::default();
        let stop = options.timeout.map_or_else(Stop::default, |timeout| Stop::default().within(timeout));
        let supervisor = Supervisor { stop, statistics, started: Instant::now(), is_process, state };
        if is_process || options.max_memory.is_some() {
            let signalled = Arc::new(AtomicBool::new(false));
            let (watcher, options, flag) = (supervisor.clone(), options.clone(), signalled.clone());
            let is_watching =
                std::thread::Builder::new().spawn(move || watcher.watch(&options, command, &flag)).is_ok();
            for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM]
                .into_iter()
                .filter(|_| is_process && is_watching)
            {
                // Without a handler, the signal ends the process all the same.
                let _ = signal_hook::flag::register(signal, signalled.clone());
            }
        }
        supervisor
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The verdict stands even if the process has to be ended.
    pub fn keep_verdict(&self, status: Status) {
        self.state().verdict = Some(status);
    }

    /// These files are kept from being replaced by the result.
    pub fn note_inputs(&self, inputs: &[PathBuf]) {
        self.state().inputs = inputs.into();
    }

    /// From here on, the output is the caller's.
    pub fn finish(&self) {
        let mut state = self.state();
        state.is_finished = true;
        state.bar.take().into_iter().for_each(|bar| bar.finish_and_clear());
    }

    fn watch(&self, options: &Options, command: &str, signalled: &AtomicBool) {
        let shows_progress = self.is_process && !options.quiet && std::io::stderr().is_terminal();
        let mut stopped: Option<Instant> = None;
        loop {
            std::thread::sleep(TICK);
            let is_too_large =
                |most: u64| memory_stats::memory_stats().is_some_and(|usage| usage.physical_mem as u64 > most);
            let limits = [
                (signalled.load(Relaxed), StopReason::Interrupted),
                (options.max_memory.is_some_and(is_too_large), StopReason::Memory),
            ];
            limits.into_iter().filter(|(is_reached, _)| *is_reached).for_each(|(_, reason)| self.stop.raise(reason));
            let overdue = self
                .stop
                .reason()
                .filter(|_| self.is_process && stopped.get_or_insert_with(Instant::now).elapsed() > GRACE);
            let mut state = self.state();
            match overdue {
                _ if state.is_finished && !self.is_process => return,
                // The result is being written, perhaps to a pipe that nobody reads.
                Some(StopReason::Interrupted) if state.is_finished => signal_hook::low_level::exit(3),
                _ if state.is_finished => {}
                Some(reason) => end_process(&state, reason, options, command),
                None if shows_progress && self.started.elapsed() > QUIET_START => {
                    self.show_progress(state.bar.get_or_insert_with(ProgressBar::no_length), command)
                }
                None => {}
            }
        }
    }

    fn show_progress(&self, bar: &ProgressBar, command: &str) {
        let (done, total) = (self.statistics.done.load(Relaxed), self.statistics.total.load(Relaxed));
        let template = if done < total { "{msg} [{bar:30}] {pos}/{len}" } else { "{msg} {spinner}" };
        ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style.progress_chars("=> ")));
        bar.set_length(total);
        bar.set_position(done);
        bar.set_message(format!(
            "{command}: {} s, {} tests",
            self.started.elapsed().as_secs(),
            self.statistics.tests.load(Relaxed)
        ));
        bar.tick();
    }
}

fn end_process(state: &State, reason: StopReason, options: &Options, command: &str) -> ! {
    state.bar.iter().for_each(ProgressBar::finish_and_clear);
    let mut outcome = Outcome::from(Unknown::Stopped(reason));
    if let Some(verdict) = state.verdict {
        outcome.status = verdict;
        outcome.check("consistency", vec![Finding::new(Severity::Error, INCONSISTENT, [])]);
    }
    let mut output = outcome.render(command, options, &Document::default(), true);
    if let Some(path) = options.output.as_ref().filter(|path| !may_be_input(path, &state.inputs)) {
        write_result(&mut output, path, &[]);
    }
    exit_with(&output)
}
