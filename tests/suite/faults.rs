//! Inputs on which ctl once went wrong, in `tests/faults/*/`.
//!
//! `ctl query FILE` must succeed on each, unless its lines ask for something else:
//!
//! | Line | Meaning |
//! |---|---|
//! | `;; $ COMMAND` | a shell command to run in a copy of the folder, with `$F` for the file and `$CTL` for the binary |
//! | `;; exit 1 2` | the codes with which that command may exit, in place of 0 |
//! | `;; shows PATTERN` | some line of its output, on either stream, matches this extended regular expression |
//! | `;; hides PATTERN` | no line does |
//!
//! `CTL_FAULTS` picks the files whose path contains it.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_ctl");
/// Only a hang takes this long.
const PATIENCE_SECONDS: u32 = 120;

#[derive(Debug, PartialEq)]
struct Check<'a> {
    command: &'a str,
    codes: Vec<i32>,
    /// Each pattern, and whether it must occur.
    patterns: Vec<(&'a str, bool)>,
}

fn checks(text: &str) -> Vec<Check<'_>> {
    let plain = |command| Check { command, codes: vec![0], patterns: Vec::new() };
    let mut found = Vec::new();
    for (word, rest) in text.lines().filter_map(|line| line.strip_prefix(";; ")?.split_once(' ')) {
        match (word, found.last_mut()) {
            ("$", _) => found.push(plain(rest)),
            ("exit", Some(Check { codes, .. })) => {
                *codes = rest.split_whitespace().map(|code| code.parse().expect("an exit code")).collect();
            }
            ("shows" | "hides", Some(Check { patterns, .. })) => patterns.push((rest, word == "shows")),
            ("exit" | "shows" | "hides", None) => panic!("`;; {word} {rest}` comes before any command"),
            _ => {}
        }
    }
    if found.is_empty() { vec![plain("ctl query $F")] } else { found }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn occurs(pattern: &str, file: &Path) -> bool {
    let code = Command::new("grep").args(["-aqE", "-e", pattern]).arg(file).status().unwrap().code();
    assert!(matches!(code, Some(0 | 1)), "`{pattern}` is no extended regular expression");
    code == Some(0)
}

/// What is wrong, if anything is.
fn complaint(file: &Path, check: &Check) -> Option<String> {
    let scratch = tempfile::tempdir().unwrap();
    let [copy, programs, log] = ["files", "programs", "log"].map(|name| scratch.path().join(name));
    [&copy, &programs].into_iter().for_each(|folder| std::fs::create_dir(folder).unwrap());
    for neighbour in entries(file.parent().unwrap()).iter().filter(|path| path.is_file()) {
        std::fs::copy(neighbour, copy.join(neighbour.file_name().unwrap())).unwrap();
    }
    std::os::unix::fs::symlink(BINARY, programs.join("ctl")).unwrap();
    let output = Command::new("timeout")
        .args(["-k5", &PATIENCE_SECONDS.to_string(), "bash", "-c", &format!("exec 2>&1\n{}", check.command)])
        .env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()))
        .env("F", file.file_name().unwrap())
        .env("CTL", BINARY)
        .current_dir(&copy)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    std::fs::write(&log, &output.stdout).unwrap();
    let trouble = if output.status.code().is_some_and(|code| check.codes.contains(&code)) {
        let (pattern, is_wanted) = check.patterns.iter().find(|(pattern, wanted)| occurs(pattern, &log) != *wanted)?;
        format!("{} {pattern}", if *is_wanted { "lacks" } else { "has" })
    } else {
        output.status.to_string()
    };
    Some(format!("{}: `{}`: {trouble}\n{}", file.display(), check.command, String::from_utf8_lossy(&output.stdout)))
}

fn complaints(file: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
    checks(&text).iter().filter_map(|check| complaint(file, check)).collect()
}

#[test]
fn no_fault_has_come_back() {
    let wanted = std::env::var("CTL_FAULTS").unwrap_or_default();
    let files: Vec<PathBuf> = (entries(Path::new("tests/faults")).iter().filter(|path| path.is_dir()))
        .flat_map(|folder| entries(folder))
        .filter(|path| path.extension().is_some_and(|ending| ending == "krss" || ending == "racer"))
        .filter(|path| path.to_string_lossy().contains(&wanted))
        .collect();
    assert!(!files.is_empty());
    let all: Vec<String> = files.iter().flat_map(|file| complaints(file)).collect();
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn each_directive_can_fail() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("case.krss");
    let count = |text: &str| {
        std::fs::write(&file, format!("{text}\n(instance x a)")).unwrap();
        complaints(&file).len()
    };
    assert_eq!(count(";; $ ctl realize $F\n;; exit 0 3\n;; shows ^x +a$\n;; hides ^y"), 0);
    assert_eq!(count("(validate-true (individual-instance? x a))"), 1);
    for directive in ["exit 1 2", "shows ^y", "hides ^x"] {
        assert_eq!(count(&format!(";; $ ctl realize $F\n;; {directive}")), 1, "{directive}");
    }
}
