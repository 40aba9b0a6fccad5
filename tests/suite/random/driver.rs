//! Runs ctl: in this process, or the binary that `CTL_BINARY` names.

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;

use super::hunt::setting;

/// Standard output and standard error.
fn run(arguments: &[&str], stdin: &str) -> (String, String) {
    let Some(binary) = std::env::var_os("CTL_BINARY") else {
        let output = ctl::run(arguments, stdin);
        return (output.stdout, output.stderr);
    };
    let mut command = Command::new(binary);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("CTL_BINARY names a program");
    // A run that rejects its arguments reads nothing.
    _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
    let output = child.wait_with_output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// The JSON of a command, on one thread unless the words say otherwise. The time limit turns a hang into a report.
pub fn ctl(words: &str, forms: &[String], text: &str) -> Value {
    let limit = setting("CTL_PATIENCE_SECONDS", 60).to_string();
    let defaults =
        [["--threads", "1"], ["--timeout", &limit]].into_iter().filter(|option| !words.contains(option[0])).flatten();
    let arguments: Vec<&str> = (words.split_whitespace().chain(["-", "--format", "json"]).chain(defaults))
        .chain(forms.iter().flat_map(|form| ["-e", form]))
        .collect();
    let (stdout, stderr) = run(&arguments, text);
    serde_json::from_str(&stdout).unwrap_or_else(|_| panic!("no JSON from {arguments:?}: {stderr}"))
}

fn accepts(options: &str) -> bool {
    ctl(&format!("check-consistency {options}"), &[], "(instance x a)")["status"] == "consistent"
}

/// What `--without` takes, as ctl lists it when it is given something else.
pub static OPTIMISATIONS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let (_, complaint) = run(&["check-consistency", "-", "--without", "?"], "");
    let list = ["one of ", "possible values: "].iter().find_map(|lead| complaint.split_once(lead)).expect(&complaint).1;
    let words = list.lines().next().unwrap().split([',', ' ', ']']).filter(|word| !["", "all", "or"].contains(word));
    let names: Vec<String> = words.map(String::from).collect();
    assert!(names.len() >= 10 && accepts(&format!("--without {}", names.join(","))), "{complaint}");
    names
});

/// The options for the reasoner with every optimisation off.
pub static PLAINEST: LazyLock<String> = LazyLock::new(|| format!("--without {}", OPTIMISATIONS.join(",")));

/// The option under which small inputs take the paths of large ones. Only another binary may lack it.
pub static LOW_THRESHOLDS: LazyLock<&str> = LazyLock::new(|| {
    let is_known = accepts("--low-thresholds");
    assert!(is_known || std::env::var_os("CTL_BINARY").is_some());
    if is_known { "--low-thresholds" } else { "" }
});

pub fn strings(list: &Value) -> std::collections::BTreeSet<String> {
    items(list).iter().map(|name| name.as_str().unwrap().to_string()).collect()
}

/// Nothing if the field is missing.
pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
