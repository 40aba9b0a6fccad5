//! Knowledge bases that carry their own validations: the cases, the regressions, the examples and the reference.

use std::path::PathBuf;

use crate::random::OPTIMISATIONS;

pub fn files_in(folder: &str, endings: &[&str]) -> Vec<PathBuf> {
    let all = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        all.filter(|path| path.extension().is_some_and(|own| endings.iter().any(|ending| own == *ending))).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

fn assert_passes(arguments: &[&str], stdin: &str) {
    let output = ctl::run([&["query"], arguments].concat(), stdin);
    assert!(
        output.code == 0 && output.stdout.contains(" passed, 0 failed"),
        "{arguments:?}\n{stdin}\n{}{}",
        output.stdout,
        output.stderr
    );
}

#[test]
fn every_validation_passes_and_every_model_is_checked() {
    for file in files_in("tests/cases", &["krss", "racer"]) {
        let file = file.to_str().unwrap();
        // Some of their claims would use up the patience of `--verify`.
        let is_slow = file.contains("growing") || file.contains("large-numbers");
        assert_passes(&[file, "--verify"][..if is_slow { 1 } else { 2 }], "");
    }
    for example in ["drivetrain", "intervals", "catalogue", "company", "bicycle"] {
        assert_passes(&[&format!("kb-examples/{example}.krss"), "--verify"], "");
    }
}

#[test]
fn verify_says_what_it_could_not_confirm() {
    let endless = "(functional (inverse r)) (implies top (some r)) (instance x (none (inverse r)))";
    let output = ctl::run(["check-consistency", "-", "--verify"], endless);
    assert_eq!((output.code, &*output.stdout), (0, "consistent\n"));
    assert!(output.stderr.contains("could not confirm") && output.stderr.contains("1 not confirmed"), "{output:?}");
    assert_eq!(ctl::run(["check-consistency", "-", "--verify", "--deny", "warnings"], endless).code, 1);
}

#[test]
fn no_optimisation_changes_an_answer() {
    let is_affordable = |file: &str, optimisation| match optimisation {
        "counting" => !file.contains("large") && !file.contains("datatypes"),
        "learning" => !file.contains("growing") && !file.contains("aggregates"),
        "absorption" | "lifting" => !file.contains("growing"),
        "whole-disjunctions" | "value-shortcuts" => !file.contains("sets-of-values"),
        "query-language" => !file.contains("regressions"),
        "saturation" | "caching" | "model-pruning" | "small-models" => true,
        _ => !["large-numbers", "large-sets", "growing", "regressions"].iter().any(|slow| file.contains(slow)),
    };
    for file in files_in("tests/cases", &["krss", "racer"])
        .iter()
        .map(|file| file.to_str().unwrap())
        .filter(|file| !file.contains("intervals"))
    {
        for optimisation in
            OPTIMISATIONS.iter().map(String::as_str).filter(|optimisation| is_affordable(file, optimisation))
        {
            assert_passes(&[file, "--without", optimisation], "");
        }
    }
}

#[test]
fn the_examples_in_the_reference_pass() {
    let reference = std::fs::read_to_string("docs/language.md").unwrap();
    let examples: Vec<&str> =
        reference.split("```krss\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(examples.len() > 5);
    examples.into_iter().for_each(|example| assert_passes(&["-"], example));
}

#[test]
fn cases_without_a_small_model_pass() {
    assert_passes(&["tests/cases/unverified/no-small-model.krss"], "");
}

#[test]
fn thresholds_rule_out_only_what_fails() {
    let mut text =
        String::from("(functional x) (instance a (= x 3)) (instance b (and (> x 1) (< x 4))) (instance c (= x 0))");
    for (name, comparison) in [("above", ">"), ("from", ">="), ("below", "<"), ("to", "<=")] {
        text.extend((0..6).map(|bound| format!("(define-concept {name}{bound} ({comparison} x {bound}))")));
    }
    for command in ["classify", "realize"] {
        assert_eq!(ctl::run([command, "-"], &*text), ctl::run([command, "-", "--without", "model-pruning"], &*text));
    }
    text +=
        "(validate-set (individual-direct-types a) from3 to3) (validate-set (individual-direct-types b) above1 below4)";
    assert_passes(&["-"], &text);
}

/// That so many pigeons each have a hole of their own.
pub fn pigeonhole(pigeons: usize, holes: usize) -> String {
    let placed = (0..pigeons)
        .map(|pigeon| format!("(or {})", (0..holes).map(|hole| format!("p{pigeon}-{hole} ")).collect::<String>()));
    let pairs = (0..holes).flat_map(|hole| {
        (0..pigeons)
            .flat_map(move |one| (0..one).map(move |other| format!("(not (and p{one}-{hole} p{other}-{hole}))")))
    });
    format!("(instance x (some r (and {})))", placed.chain(pairs).collect::<String>())
}

#[test]
fn a_hard_test_is_split_among_the_threads_with_the_same_result() {
    let run = |threads| ctl::run(["check-consistency", "-", "--stats", "--threads", threads], pigeonhole(9, 8));
    let (alone, together) = (run("1"), run("2"));
    assert_eq!((alone.code, &alone.stdout), (1, &together.stdout));
    assert!(together.stderr.contains("branches on thread 2") && !alone.stderr.contains("branches"));
    let choice = format!("(or {} (instance x fine))", pigeonhole(9, 8));
    assert_passes(
        &["-", "--threads", "2"],
        &format!("{choice} (validate-true (individual-instance? x fine)) (validate-true (abox-consistent?))"),
    );
}

#[test]
fn low_thresholds_have_a_small_test_split() {
    let is_split = |options: &[&str]| {
        let arguments = [&["check-consistency", "-", "--stats", "--threads", "2"], options].concat();
        ctl::run(arguments, pigeonhole(4, 3)).stderr.contains("branches on thread")
    };
    assert!(is_split(&["--low-thresholds"]) && !is_split(&[]));
}

#[test]
fn sampling_refutes_no_true_subsumption() {
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut definition = |number: usize| {
            let [one, other] = [(); 2].map(|()| format!("c{}", rng.usize(..number)));
            let bodies = [
                format!("(and {one} {other})"),
                format!("(or {one} (not {other}))"),
                format!("(some r {one})"),
                format!("(all s {one})"),
                format!("(and {one} (all r {other}))"),
            ];
            format!(
                "({} c{number} {})",
                if rng.u8(..6) == 0 { "implies" } else { "define-concept" },
                rng.choice(bodies).unwrap()
            )
        };
        let text: String = (4..70).map(&mut definition).collect();
        assert_eq!(
            ctl::run(["classify", "-"], &*text),
            ctl::run(["classify", "-", "--without", "model-pruning"], &*text),
            "{text}"
        );
    }
}
