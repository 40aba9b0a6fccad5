//! The command line: arguments in; a result, messages and an exit code out.

mod arguments;
mod checking;
mod commands;
mod importing;
mod modelling;
mod outcome;
mod output;
mod querying;
mod session;
mod supervisor;
mod verifying;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use rayon::{ThreadPool, ThreadPoolBuilder};

use arguments::Arguments;
pub(crate) use querying::run_inquiries;
use session::Session;
use supervisor::Supervisor;

use crate::report::{Check, Finding, Status, json_document, junit};
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;

/// What a command printed, and how it ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// The result, unless `--output` sent it to a file.
    pub stdout: String,
    /// Errors, warnings and statistics.
    pub stderr: String,
    /// 0 if every check holds, 1 if the knowledge base fails, 2 for bad usage or input, and 3 for unknown.
    pub code: u8,
}

/// Runs a command as the `ctl` binary would, and returns what it prints. `stdin` is what the file `-` holds.
///
/// A time or memory limit takes effect when the reasoner next looks, since the process is not ended for it.
///
/// ```
/// let output = ctl::run(["check-consistency", "-"], "(instance x (and a (not a)))");
/// assert_eq!(output.code, 1);
/// assert!(output.stdout.starts_with("inconsistent"));
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>, stdin: impl Into<Vec<u8>>) -> Output {
    let arguments = std::iter::once("ctl".into()).chain(arguments.into_iter().map(Into::into)).collect();
    let mut output = Output::default();
    execute(arguments, Some(stdin.into()), &mut |finished| output = finished);
    output
}

/// The `ctl` binary: runs the command in this process's arguments, and ends the process.
pub fn main() -> ExitCode {
    execute(std::env::args_os().collect(), None, &mut |finished| output::exit_with(&finished));
    ExitCode::FAILURE
}

/// Calls `finish` while the knowledge base still exists, so that the binary need not take it apart.
/// Without `stdin`, the command has the process to itself.
fn execute(words: Vec<OsString>, stdin: Option<Vec<u8>>, finish: &mut (dyn FnMut(Output) + Send)) {
    let Arguments { command, options } = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(error) => return finish(usage(&error, &words)),
    };
    withdraw_report(&words, command.formats().0, "the run did not finish");
    let supervisor = Supervisor::start(&options, command.formats().0, stdin.is_none());
    let threads = options.threads.map_or(0, usize::from);
    let work = || {
        let mut session = Session::new(&options, &supervisor, stdin);
        let outcome = session.perform(&command);
        supervisor.finish();
        finish(session.deliver(&command, outcome));
    };
    match pool(threads) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Pools are kept for later commands, since each thread keeps a Z3 context that is slow to make.
fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
    thread_local!(static POOLS: RefCell<BTreeMap<usize, Option<Arc<ThreadPool>>>> = RefCell::default());
    let build = || ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build().ok().map(Arc::new);
    POOLS.with_borrow_mut(|pools| pools.entry(threads).or_insert_with(build).clone())
}

/// Each value that the option is given, with its position. The words need not be good usage.
fn values_of<'a>(words: &'a [OsString], option: &'a str) -> impl Iterator<Item = (usize, &'a OsStr)> {
    words.iter().enumerate().filter_map(move |(at, word)| match word.to_str()?.strip_prefix(option)? {
        "" => Some((at + 1, words.get(at + 1)?.as_os_str())),
        rest => Some((at, rest.strip_prefix('=').or((option.len() == 2).then_some(rest))?.as_ref())),
    })
}

/// Replaces the last run's report by one of failure, which stands if this run never gets to write its own.
fn withdraw_report(words: &[OsString], command: &str, why: &str) {
    let Some((at, path)) = values_of(words, "--output").chain(values_of(words, "-o")).next() else { return };
    let finding = Finding::new(Severity::Error, why, []);
    let stdout = match values_of(words, "--format").next().and_then(|(_, format)| format.to_str()) {
        _ if !output::holds_report(path.as_ref()) => return,
        Some("junit") => {
            junit(command, &[Check { name: why.into(), verdict: None, findings: vec![finding] }], &Document::default())
        }
        Some("json") => {
            json_document(Status::Error, None, true, Default::default(), vec![finding.json(&Document::default())])
        }
        _ => return,
    };
    let others: Vec<PathBuf> = words[..at].iter().chain(&words[at + 1..]).map(PathBuf::from).collect();
    // If the file cannot be written, that is reported with the result.
    output::write_result(&mut Output { stdout, ..Output::default() }, path.as_ref(), &others);
}

fn usage(error: &clap::Error, words: &[OsString]) -> Output {
    if !error.use_stderr() {
        return Output { stdout: error.to_string(), ..Output::default() };
    }
    withdraw_report(words, "usage", &error.to_string());
    let wants_json = values_of(words, "--format").any(|(_, format)| format == "json");
    let finding = serde_json::json!({"severity": "error", "message": error.to_string(), "help": null, "places": []});
    let stdout = if wants_json {
        json_document(Status::Error, None, false, Default::default(), vec![finding])
    } else {
        String::new()
    };
    Output { stdout, stderr: error.to_string(), code: 2 }
}
