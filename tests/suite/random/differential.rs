//! ctl's hierarchy against those of other reasoners.

use super::Case;
use super::brute_force::has_small_model;
use super::driver::ctl;
use super::form::Form;
use super::hunt::Sample;
use super::properties::{Outcome, definite};
use crate::rivals::{Rival, Subsumers, subsumers};

const MOST_RUNS: usize = 12;

/// Where a rival differs, a checked model or the other rival decides, or else a second opinion.
pub fn other_reasoners(case: &Case) -> Outcome {
    // Most large cases are inconsistent, so three in four are cut back until they have a hierarchy.
    let mut case = case.clone();
    while case.seed % 8 >= 2
        && ctl("query", &["(abox-consistent?)".into()], &case.text())["answers"][0]["answer"] == "false"
    {
        case.statements.pop();
    }
    let text = case.text();
    let own = subsumers(&definite(&case, "classify", &[], &text)?.unwrap());
    let answers: Vec<Subsumers> = rivals_on(&text, 2).collect();
    let Some(other) = answers.iter().find(|answer| **answer != own) else {
        return Ok(match own {
            _ if answers.is_empty() => "skipped without a rival's answer",
            Some(_) => "agreed on a hierarchy",
            None => "agreed on inconsistency",
        });
    };
    let (ours, theirs) = (counterexamples(&own, other), counterexamples(other, &own));
    let has_model = |extra: &String| ctl("model", &[], &format!("{text}{extra}"))["elements"].is_array();
    let is_shown = !(ours.is_empty() && theirs.is_empty()) && theirs.iter().all(has_model);
    let plain = without_definitions(&case).text();
    let refute = |text: &str, most_seconds| rivals_on(text, most_seconds).any(|answer| answer.is_none());
    // Konclude misses some refutations in one run and finds them in the next.
    let refute_at_times = |text: &str| !has_small_model(text, 4) && (0..MOST_RUNS).any(|_| refute(text, 2));
    let is_refuted = |extra: &String| {
        let whole = format!("{plain}{extra}");
        refute(&whole, 20)
            || Some(inconsistent_part(&whole)).is_some_and(|part| refute(&part, 20) || refute_at_times(&part))
    };
    match () {
        () if is_shown && ours.is_empty() => Ok("where a checked model refutes a rival"),
        () if answers.contains(&own) => Ok("where the other rival agrees with ctl"),
        () if is_shown && ours.iter().all(is_refuted) => Ok("where a rival agrees when asked another way"),
        () => Err(format!("differs: {own:?} against {answers:?}")),
    }
}

fn rivals_on(text: &str, most_seconds: u32) -> impl Iterator<Item = Subsumers> + use<> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Rival::installed().into_iter().filter_map(move |rival| Some(rival.classify(file.path(), most_seconds)?.0))
}

/// As few of the lines as ctl finds inconsistent. A rival that refutes those refutes the whole.
fn inconsistent_part(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    for position in (0..lines.len()).rev() {
        let line = lines.remove(position);
        let report = ctl("query --timeout 2", &["(abox-consistent?)".into()], &lines.join("\n"));
        if report["answers"][0]["answer"] != "false" || line.contains("anonymous") {
            lines.insert(position, line);
        }
    }
    lines.join("\n")
}

/// For each claim that only the first answer makes, the statement that would contradict it.
fn counterexamples(claims: &Subsumers, other: &Subsumers) -> Vec<String> {
    let Some(other) = other else { return Vec::new() };
    let Some(claims) = claims else { return vec![String::new()] };
    let shared = claims.iter().filter_map(|(name, above)| Some((name, above, other.get(name)?)));
    let statement =
        |name, general| format!("(define-anonymous-individual i9) (instance i9 (and {name} (not {general})))");
    shared
        .filter(|(.., granted)| !granted.contains("bottom"))
        .flat_map(|(name, above, granted)| above.difference(granted).map(move |general| statement(name, general)))
        .collect()
}

/// The same knowledge base, in a form that gives a reasoner nothing to unfold.
fn without_definitions(case: &Case) -> Case {
    let plain = |statement: &Form| match (statement.head(), statement.operands()) {
        ("define-concept" | "equivalent", [one, other]) => {
            Form::parse(&format!("(implies top (and (or (not {one}) {other}) (or (not {other}) {one})))"))
        }
        _ => statement.clone(),
    };
    Case { statements: case.statements.iter().map(plain).collect(), ..case.clone() }
}
