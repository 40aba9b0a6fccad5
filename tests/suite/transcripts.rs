//! Runs the commands in the `console` blocks of the docs and the snapshots, and compares what they print.
//!
//! `CTL_BLESS=1` rewrites the blocks instead.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::cases::files_in;

fn output_of(command: &str) -> String {
    let folder = Path::new(env!("CARGO_BIN_EXE_ctl")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh").args(["-c", &format!("exec 2>&1; {command}")]).env("PATH", path).output().unwrap();
    let code = output.status.code().filter(|&code| code != 0).map(|code| format!("[exit {code}]\n"));
    String::from_utf8(output.stdout).unwrap() + &code.unwrap_or_default()
}

fn rerun(page: &str) -> String {
    let mut pieces = page.split("```console\n");
    let start = pieces.next().unwrap().to_string();
    pieces.fold(start, |page, piece| {
        let (block, rest) = piece.split_once("```").unwrap();
        let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
        format!(
            "{page}```console\n{}```{rest}",
            commands.map(|command| format!("$ {command}\n{}", output_of(command))).collect::<String>()
        )
    })
}

#[test]
fn the_commands_in_the_docs_and_the_snapshots_print_what_is_shown() {
    for file in [files_in("docs", &["md"]), files_in("tests/snapshots", &["md"]), vec!["README.md".into()]].concat() {
        let page = std::fs::read_to_string(&file).unwrap();
        let current = rerun(&page);
        if std::env::var_os("CTL_BLESS").is_some() {
            std::fs::write(&file, &current).unwrap();
        } else {
            page.lines()
                .zip(current.lines())
                .for_each(|(shown, printed)| assert_eq!(shown, printed, "in {}", file.display()));
            assert_eq!(page.len(), current.len(), "in {}", file.display());
        }
    }
}

#[test]
fn the_picture_in_the_readme_is_the_model_that_ctl_finds() {
    let picture = output_of("ctl model kb-examples/drivetrain.krss --format mermaid");
    assert!(std::fs::read_to_string("README.md").unwrap().contains(&format!("```mermaid\n{picture}```")), "{picture}");
}
