//! Awkward names come through every format as text, as that format's own parser sees it.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

const NAMES: [&str; 7] = ["a\"b'c", "<b>&amp;", "n100%0A", "x\n::error::y", "back\\slash", "a]-->[", "\u{1b}[31m"];

fn spelt(name: &str) -> String {
    format!("|{}|", name.replace('\\', "\\\\"))
}

fn knowledge_base() -> String {
    NAMES.map(spelt).map(|name| format!("(implies {name} (some {name} top)) (instance {name} {name})\n")).concat()
}

fn run(arguments: &str, text: &str) -> String {
    ctl::run(arguments.split(' '), text).stdout
}

/// The program's output. Where it is not installed, CI fails and any other run says so.
fn parsed_by(program: &str, arguments: &[&str], input: &str) -> Option<String> {
    let Ok(mut child) = Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
    else {
        assert!(std::env::var_os("CI").is_none(), "{program} is not installed");
        eprintln!("skipped: {program} is not installed");
        return None;
    };
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{program} rejects {input}");
    Some(String::from_utf8(output.stdout).unwrap())
}

fn texts(xml: &str, element: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(xml, options).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name(element))
        .filter_map(|node| node.text())
        .map(String::from)
        .collect()
}

/// As a terminal or a picture shows it.
fn visible(name: &str) -> String {
    spelt(name).replace('\n', "\\n").replace('\u{1b}', "\\u{1b}")
}

#[test]
fn json_and_krss_read_back_the_same_names() {
    let report: Value = serde_json::from_str(&run("classify - --format json", &knowledge_base())).unwrap();
    assert!(
        NAMES.iter().all(|name| report["classes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|class| class["names"][0] == spelt(name)))
    );
    for command in ["classify - --format krss", "normalize -"] {
        assert_eq!(run("classify -", &run(command, &knowledge_base())), run("classify -", &knowledge_base()));
    }
}

#[test]
fn text_has_no_control_characters_from_the_input() {
    for command in ["classify -", "realize -", "model -"] {
        let text = run(command, &knowledge_base());
        assert!(NAMES.iter().all(|name| text.contains(&visible(name))) && !text.contains('\u{1b}'), "{text}");
    }
}

#[test]
fn graphviz_draws_each_name_as_it_is() {
    for command in ["classify - --format dot", "model - --format dot"] {
        let Some(svg) = parsed_by("dot", &["-Tsvg"], &run(command, &knowledge_base())) else { return };
        let drawn = texts(&svg, "text");
        assert!(NAMES.iter().all(|name| drawn.contains(&visible(name))), "{drawn:?}");
    }
}

#[test]
fn mermaid_labels_hold_only_letters_and_entities() {
    let picture = run("classify - --format mermaid", &knowledge_base());
    let decode = |label: &str| {
        let mut pieces = label.split('#');
        let start = pieces.next().unwrap().to_string();
        pieces
            .map(|piece| piece.split_once(';').unwrap())
            .fold(start, |text, (code, rest)| format!("{text}{}{rest}", char::from_u32(code.parse().unwrap()).unwrap()))
    };
    let labels: Vec<&str> = picture.lines().filter_map(|line| line.split_once("[\"")?.1.strip_suffix("\"]")).collect();
    assert!(labels.iter().all(|label| !label.contains(['"', '<', '>', '[', ']', '|', '%', ':', '`'])));
    assert!(NAMES.iter().all(|name| labels.iter().any(|label| decode(label) == visible(name))), "{picture}");
}

#[test]
fn reports_for_ci_keep_names_inside_their_messages() {
    for name in NAMES.map(spelt) {
        let text = format!("(implies {name} bottom)");
        let failures = texts(&run("classify - --deny unsatisfiable --format junit", &text), "failure");
        assert!(failures[0].contains(&name.replace('\u{1b}', "\\u{1b}")), "{failures:?}");
        let annotations = run("classify - --deny unsatisfiable --format github", &text);
        let message = annotations.strip_prefix("::error file=<stdin>,line=1,").unwrap().split_once("::").unwrap().1;
        assert!(
            annotations.lines().count() == 1 && message.replace("%0A", "\n").replace("%25", "%").contains(&name),
            "{annotations}"
        );
    }
}

#[test]
fn every_command_prints_json_that_fits_the_schema() {
    let drivetrain = "kb-examples/drivetrain.krss";
    let commands = [
        "check-consistency",
        "classify",
        "realize",
        "query",
        "values",
        "model",
        "explain",
        "check-schema",
        "normalize",
        "export --to owl",
    ];
    let inputs = [
        drivetrain,
        "kb-examples/drivetrain.krss kb-examples/weak-chain.krss",
        "kb-examples/company.krss",
        "missing.krss",
        "-",
        "--bad-option",
    ];
    let mut lines: Vec<String> =
        commands.iter().flat_map(|command| inputs.map(|input| format!("{command} {input}"))).collect();
    lines.extend([
        format!("diff {drivetrain} kb-examples/company.krss"),
        format!("explain {drivetrain} -e (tbox-coherent?)"),
        format!("query {drivetrain} -e (all-individuals)"),
        "import kb-examples/plant.ttl".into(),
        "check-consistency kb-examples/plant.ttl tests/owl/clash.ttl".into(),
        "man".into(),
    ]);
    let undecidable =
        "(functional next) (functional n) (implies a (and (some next a) (< n (compose next n)))) (instance x a)";
    let reports: String = lines.iter().map(|line| run(&format!("{line} --format json"), undecidable)).collect();
    let script = "import json, sys, jsonschema\nschema = json.load(open('grammar/output.schema.json'))\nprint(len([jsonschema.validate(json.loads(line), schema) for line in sys.stdin]))";
    let has_validator = |python: &&str| {
        Command::new(python).args(["-c", "import jsonschema"]).output().is_ok_and(|output| output.status.success())
    };
    let python = ["python3", "/usr/bin/python3"].into_iter().find(has_validator).unwrap_or("python3 with jsonschema");
    assert!(parsed_by(python, &["-c", script], &reports).is_none_or(|count| count.trim() == lines.len().to_string()));
}
