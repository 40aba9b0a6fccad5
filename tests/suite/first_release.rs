//! Programs and files that were written for the first release still work.
//!
//! `tests/first-release/recorded.jsonl` has what that release gave for each line of `commands.txt` beside it. To add a
//! line, run this test once with a build of commit 6e5588d in `CTL_RECORD`.

use std::ffi::OsStr;
use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

use ctl::{Class, Classification, Error, KnowledgeBase, Output, Reply};
use serde_json::{Value, json};

const FOLDER: &str = "tests/first-release";
/// Wording, warnings and the choice among models may change. The fields and their types may not.
const FREE: [&str; 5] = ["diagnostics", "explanations", "elements", "model", "text"];

fn outcome(binary: &OsStr, command: &str) -> Value {
    let output =
        Command::new(binary).args(command.split(' ')).current_dir(FOLDER).stdin(Stdio::null()).output().unwrap();
    let printed = serde_json::from_slice(&output.stdout).unwrap_or(Value::Bool(!output.stdout.is_empty()));
    json!({"command": command, "exit": output.status.code(), "printed": printed})
}

/// Whether a program that reads the old value can read the new one, which may have further fields.
fn keeps(old: &Value, new: &Value, is_exact: bool) -> bool {
    match (old, new) {
        (Value::Object(fields), Value::Object(_)) => fields.iter().all(|(name, old)| {
            let is_free = FREE.contains(&name.as_str()) || name == "individuals" && old.is_object();
            new.get(name).is_some_and(|new| keeps(old, new, is_exact && !is_free))
        }),
        (Value::Array(old), Value::Array(new)) if is_exact => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new, true))
        }
        (Value::Array(old), Value::Array(new)) => {
            new.is_empty() || old.iter().take(1).all(|old| new.iter().any(|new| keeps(old, new, false)))
        }
        _ if is_exact => old == new,
        _ => old.is_null() || new.is_null() || std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

#[test]
fn commands_keep_their_flags_exit_codes_and_fields() {
    let commands = std::fs::read_to_string(format!("{FOLDER}/commands.txt")).unwrap();
    let record = format!("{FOLDER}/recorded.jsonl");
    if let Some(binary) = std::env::var_os("CTL_RECORD") {
        std::fs::write(
            &record,
            commands.lines().map(|line| outcome(&binary, line).to_string() + "\n").collect::<String>(),
        )
        .unwrap();
    }
    let recorded = std::fs::read_to_string(record).unwrap();
    assert_eq!(commands.lines().count(), recorded.lines().count());
    let breaks = commands.lines().zip(recorded.lines()).filter_map(|(command, old)| {
        let new = outcome(env!("CARGO_BIN_EXE_ctl").as_ref(), command);
        (!keeps(&old.parse().unwrap(), &new, true)).then(|| format!("was {old}\nnow {new}\n"))
    });
    let breaks: String = breaks.collect();
    assert!(breaks.is_empty(), "{breaks}");
}

#[test]
fn a_field_may_be_added_but_not_lost_or_changed() {
    let old = json!({"status": "consistent", "diagnostics": [{"message": "one"}]});
    let is_kept = |new| keeps(&old, &new, true);
    assert!(is_kept(json!({"status": "consistent", "diagnostics": [{"message": "another"}], "more": 1})));
    assert!(!is_kept(json!({"status": "unknown", "diagnostics": []})));
    assert!(!is_kept(json!({"status": "consistent"})));
    assert!(!is_kept(json!({"status": "consistent", "diagnostics": [{"words": "one"}]})));
}

#[test]
fn the_library_keeps_its_items() {
    fn is_plain_data<T: Clone + Debug + Eq + Send + Sync + Unpin + std::panic::UnwindSafe + 'static>() {}
    fn is_error<T: std::error::Error + Display>() {}
    fn can_be_shared<T: Send + Sync>() {}
    is_plain_data::<(Class, Classification, Error, Output, Reply)>();
    is_error::<Error>();
    can_be_shared::<KnowledgeBase>();
    let _: fn() -> ExitCode = ctl::main;

    let Output { stdout, stderr, code, .. } =
        ctl::run(vec![String::from("check-consistency"), "-".into()], b"(instance x a)".to_vec());
    let _: (&String, &String, u8) = (&stdout, &stderr, code);
    assert_eq!((&*stdout, code, Output::default().code), ("consistent\n", 0, 0));

    let mut plant = KnowledgeBase::from_files([PathBuf::from(FOLDER).join("plant.krss")]).unwrap();
    assert_eq!(plant.is_consistent(), Ok(true));
    let Classification { classes, unsatisfiable, .. } = plant.classify().unwrap();
    let Class { names, parents, .. } = &classes[1];
    assert_eq!(
        (names, parents, unsatisfiable),
        (&vec!["large".into()], &vec!["pump".into()], vec![String::from("ghost")])
    );
    let shared: &KnowledgeBase = &plant;
    assert_eq!(
        shared.ask("(abox-consistent?) (concept-instances pump) (validate-true (tbox-coherent?))"),
        Ok(vec![Reply::Truth(true), Reply::Members(vec!["p1".into()]), Reply::Validation(false)])
    );

    let mut clash = KnowledgeBase::from_text("(instance x bottom)").unwrap();
    assert_eq!(
        (clash.classify(), clash.ask("(tbox-coherent?)")),
        (Err(Error::Inconsistent), Ok(vec![Reply::Inconsistent]))
    );
    assert!(matches!(KnowledgeBase::from_text("(implies a)"), Err(Error::Input(text)) if !text.is_empty()));
    let _ = (Error::Unknown(String::new()), Reply::Unknown, Reply::Unsupported);
}
