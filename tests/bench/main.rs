//! Times ctl on generated workloads at two sizes, or on the KRSS files of the folders given, beside the rivals that are
//! installed. A rival's time is shown only if its answer is ctl's. Peak memory needs GNU time.

mod configurator;
mod jobs;
#[path = "../suite/rivals.rs"]
mod rivals;
mod workloads;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use rivals::{Rival, subsumers};

const MOST_SECONDS: u32 = 10;
const RUNS: usize = 3;

struct Measurement {
    seconds: f64,
    megabytes: f64,
    report: serde_json::Value,
}

/// The fastest of a few runs of the whole process.
fn measure(command: &str, file: &Path) -> Measurement {
    let run = |_| {
        let has_time = Path::new("/usr/bin/time").exists();
        let mut process = Command::new(if has_time { "/usr/bin/time" } else { "env" });
        process
            .args(["-f", "%M"].into_iter().filter(|_| has_time))
            .args([env!("CARGO_BIN_EXE_ctl"), command])
            .arg(file);
        let started = Instant::now();
        let output =
            process.args(["--format", "json", "--timeout", &MOST_SECONDS.to_string()]).output().expect("ctl runs");
        let seconds = started.elapsed().as_secs_f64();
        let kilobytes =
            String::from_utf8_lossy(&output.stderr).lines().last().and_then(|line| line.parse::<f64>().ok());
        Measurement {
            seconds,
            megabytes: kilobytes.unwrap_or(f64::NAN) / 1024.0,
            report: serde_json::from_slice(&output.stdout).unwrap_or_default(),
        }
    };
    (0..RUNS).map(run).min_by(|one, other| one.seconds.total_cmp(&other.seconds)).expect("there is a run")
}

/// Prints one line, and says whether the answers are in order.
fn row(name: &str, command: &str, file: &Path, smaller: Option<&Measurement>) -> (Measurement, bool) {
    let own = measure(command, file);
    let mut is_right = own.report["partial"] == false
        && own.report["status"] != "error"
        && own.report["failed"].as_u64().unwrap_or(0) == 0;
    print!(
        "{name:30} {command:9} {:7} {:7.3} s {:5.0} MB",
        if is_right { "ok" } else { "FAILED" },
        own.seconds,
        own.megabytes
    );
    if let Some(smaller) = smaller {
        print!(
            "   grew {:4.1}× in time, {:4.1}× in memory",
            own.seconds / smaller.seconds,
            own.megabytes / smaller.megabytes
        );
    }
    for rival in Rival::installed().into_iter().filter(|_| command == "classify" && own.report["partial"] == false) {
        match rival.classify(file, MOST_SECONDS) {
            Some((answer, seconds)) if answer == subsumers(&own.report) => {
                print!("   {rival:?} {seconds:.3} s = {:.1}×", seconds / own.seconds)
            }
            Some(_) => {
                print!("   {rival:?} DIFFERS");
                is_right = false;
            }
            None => print!("   {rival:?} has no answer"),
        }
    }
    println!();
    (own, is_right)
}

fn main() -> std::process::ExitCode {
    let folders: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let mut is_right = true;
    for folder in &folders {
        let all = std::fs::read_dir(folder).expect("a folder").flatten().map(|entry| entry.path());
        for file in all
            .filter(|path| path.extension().is_some_and(|ending| ending == "krss"))
            .collect::<std::collections::BTreeSet<_>>()
        {
            is_right &= row(&file.file_name().unwrap_or_default().to_string_lossy(), "classify", &file, None).1;
        }
    }
    let scratch = tempfile::tempdir().expect("a scratch folder");
    for (name, command, generate, sizes) in workloads::ALL.into_iter().filter(|_| folders.is_empty()) {
        let mut smaller = None;
        for size in sizes {
            let file = scratch.path().join("kb.krss");
            std::fs::write(&file, generate(size)).expect("room for the workload");
            let (own, holds) = row(&format!("{name} {size}"), command, &file, smaller.as_ref());
            (smaller, is_right) = (Some(own), is_right && holds);
        }
    }
    if folders.is_empty() {
        let [plain, totalled] = [("realize", false), ("query", true)].map(|(command, totals)| {
            let file = scratch.path().join("kb.krss");
            std::fs::write(&file, workloads::bill_of_materials(100_000, totals)).expect("room for the workload");
            let (own, holds) = row(
                if totals { "bill of materials, totalled" } else { "bill of materials 100000" },
                command,
                &file,
                None,
            );
            is_right &= holds;
            own.seconds
        });
        println!("the totals take {:.1}× as long as realize without them", totalled / plain);
    }
    for size in [60, 200].into_iter().filter(|_| folders.is_empty()) {
        is_right &= configurator::rows(size, scratch.path());
    }
    if is_right { std::process::ExitCode::SUCCESS } else { std::process::ExitCode::FAILURE }
}
