//! Limits, signals and broken output, in a real process. None of these tests looks at the clock.

#![cfg(unix)]

use std::io::Write;
use std::process::{Child, Command, Stdio};

use crate::cases::pigeonhole;

fn start(arguments: &str, input: &str, stdout: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ctl"));
    let mut child =
        command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child
}

fn assert_unknown(child: Child, reason: &str) {
    let output = child.wait_with_output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &report["status"], &report["reason"]),
        (Some(3), &"unknown".into(), &reason.into())
    );
}

/// Too hard for the tableau, and too hard for Z3.
fn endless() -> [String; 2] {
    let pairs = (0..16).flat_map(|one| {
        (0..one).map(move |other| format!("(or (>= (- a{one} a{other}) 1) (>= (- a{other} a{one}) 1))"))
    });
    let attributes: String =
        (0..16).map(|number| format!("(functional a{number}) (instance x (<= 0 a{number} 14))")).collect();
    [pigeonhole(16, 15), format!("{attributes} (instance x (and {}))", pairs.collect::<String>())]
}

#[test]
fn limits_end_the_run_with_unknown() {
    for text in endless() {
        assert_unknown(start("check-consistency - --format json --timeout 300ms", &text, Stdio::piped()), "timeout");
        assert_unknown(start("check-consistency - --format json --max-memory 1M", &text, Stdio::piped()), "memory");
        assert_eq!(ctl::run(["check-consistency", "-", "--timeout", "300ms"], text).code, 3);
    }
}

#[test]
fn signals_end_the_run_with_unknown() {
    for (text, signal) in endless().iter().zip(["-INT", "-TERM"]) {
        // The input is larger than a pipe, so once it is written the process is running and has its handlers.
        let child =
            start("check-consistency - --format json", &format!("{}{text}", " ".repeat(1 << 21)), Stdio::piped());
        assert!(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap().success());
        assert_unknown(child, "interrupted");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = start("classify -", "(implies a b)", writer.into()).wait_with_output().unwrap();
    assert_eq!((closed.status.code(), closed.stderr.len()), (Some(0), 0));
    let Ok(full) = std::fs::OpenOptions::new().write(true).open("/dev/full") else { return };
    let failed = start("classify -", "(implies a b)", full.into()).wait_with_output().unwrap();
    assert!(failed.status.code() == Some(2) && String::from_utf8_lossy(&failed.stderr).contains("cannot write"));
}

#[test]
fn an_output_file_is_whole_and_never_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, result] = ["kb.krss", "result.txt"].map(|name| folder.path().join(name).to_str().unwrap().to_string());
    std::fs::write(&input, "(instance x a)").unwrap();
    assert_eq!(ctl::run(["realize", &input, "--output", &input], "").code, 2);
    assert_eq!(ctl::run(["realize", &input, "--output", &result], "").stdout, "");
    assert_eq!(ctl::run(["realize", "-", "--output", &result], "(instance").code, 2);
    assert_eq!([input, result].map(|file| std::fs::read_to_string(file).unwrap()), ["(instance x a)", "x  a\n"]);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}
