//! ctl against its plainest configuration: every optimisation off, one thread, and one question at a time.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Value, json};

use super::case::{Planted, hurried, lines};
use super::claims::{COMMANDS, replies, returned, skipped, truth};
use super::truth::is_inquiry;
use crate::random::driver::{LOW_THRESHOLDS, OPTIMISATIONS, PLAINEST, items};
use crate::random::form::Form;
use crate::random::hunt::{Sample, Tally};

const MOST_CLAIMS_ASKED: usize = 40;

/// Low thresholds, mostly on several threads, and half of the time with one or two optimisations off.
pub fn varied(seed: u64) -> String {
    let mut rng = Rng::with_seed(!seed);
    let without =
        (0..[0, 0, 1, 2][rng.usize(..4)]).map(|_| format!(" --without {}", rng.choice(&*OPTIMISATIONS).unwrap()));
    let without: String = without.collect();
    format!("{} --threads {}{without}", *LOW_THRESHOLDS, [1, 2, 2, 3][rng.usize(..4)])
}

/// The parts of a result that no configuration may change, each with its name. Null stands for one that is unknown.
fn essence(case: &Planted, command: &str, report: &Value) -> Vec<(String, Value)> {
    let field_of_each =
        |list: &str, field: &str| items(&report[list]).iter().map(|own| own[field].clone()).collect::<Value>();
    let whole = match command.split(' ').next().unwrap() {
        "query" => {
            let entry = |(_, inquiry, reply): (usize, &Form, &Value)| {
                let is_known = reply["answer"].is_string() && reply["answer"] != "unknown";
                (inquiry.to_string(), if is_known { json!([reply["answer"], reply["members"]]) } else { Value::Null })
            };
            return replies(&case.script, report).map(entry).collect();
        }
        "values" => {
            // Bounds may be loose where the laws are nonlinear, and a role with many values has a row for some of them.
            let text = case.text();
            let is_linear = !text.contains("(* u u)") && !text.contains("?x ?x") && !text.contains("(* (-");
            let is_attribute = |role: &Value| text.contains(&format!("(functional {})", role.as_str().unwrap()));
            let is_tight = |row: &&Value| row["kind"] == "fixed" || is_linear && is_attribute(&row["attribute"]);
            items(&report["values"]).iter().filter(is_tight).cloned().collect()
        }
        "check-schema" => json!([report["valid"], field_of_each("invalid", "name"), report["unstated"]]),
        "explain" => field_of_each("explanations", "subject"),
        "export" => {
            return vec![(
                "the text".into(),
                Some(json!([report["text"]])).filter(|_| report["reason"].is_null()).into(),
            )];
        }
        _ => ["classes", "unsatisfiable", "lost", "gained"].iter().map(|field| report[field].clone()).collect(),
    };
    let types = Some(&report["individuals"]).filter(|_| command == "realize");
    vec![(
        "the result".into(),
        Some(json!([report["status"], whole, types])).filter(|_| report["partial"] == false).into(),
    )]
}

/// Every command gives the same result by default, under varied options, and in the plainest configuration.
pub fn results_are_the_plainest(case: &Planted) -> Result<Tally, String> {
    results_are_those_under(&PLAINEST, case)
}

/// The same against a few optimisations switched off, which is much quicker, and tries the others without their help.
pub fn results_need_no_optimisation(case: &Planted) -> Result<Tally, String> {
    let mut names = OPTIMISATIONS.clone();
    Rng::with_seed(case.seed).shuffle(&mut names);
    results_are_those_under(&format!("--without {}", names[..names.len() / 3].join(",")), case)
}

fn results_are_those_under(reference: &str, case: &Planted) -> Result<Tally, String> {
    let (mut tally, text) = (Tally::default(), case.text());
    let half = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&half, case.text_of(&case.script[..case.script.len() / 2])).unwrap();
    let diff = format!("diff {}", half.path().display());
    let others = ["check-consistency", "check-schema", "explain", &diff, "export --to owl --skip-unsupported"];
    for command in ["query", "classify", "realize", "values", others[Rng::with_seed(case.seed).usize(..others.len())]] {
        let plain = hurried(&format!("{command} {reference}"), &[], &text)?;
        let mut expected = essence(case, command, &plain);
        let mut sources = vec![reference; expected.len()];
        for options in [String::new(), varied(case.seed)] {
            let report = hurried(&format!("{command} {options}"), &[], &text)?;
            for (at, (name, found)) in essence(case, command, &report).into_iter().enumerate() {
                match (&mut expected[at].1, found) {
                    (_, Value::Null) => tally.count(skipped(&report)),
                    (known @ Value::Null, found) => {
                        (*known, sources[at]) = (found, "by default");
                        tally.count(skipped(&plain));
                    }
                    (known, found) if *known == found => tally.count("agreed"),
                    (known, found) => {
                        let (kind, source) = (command.split(' ').next().unwrap(), sources[at]);
                        return Err(format!(
                            "{kind} differs: `{command} {options}` has {name} as {found}\nand {source} {known}"
                        ));
                    }
                }
            }
        }
        if plain["reason"] == "timeout" || plain["status"] == "inconsistent" && command != "query" {
            break;
        }
    }
    Ok(tally)
}

/// The plainest answers to the questions, after the statements before that position. Unknown ones are left out.
fn ask_singly(
    case: &Planted,
    end: usize,
    questions: &BTreeSet<String>,
) -> Result<(BTreeMap<String, bool>, Value), String> {
    let told = case.script[..end].iter().filter(|form| !is_inquiry(form)).cloned();
    let forms: Vec<Form> = told.chain(questions.iter().map(|question| Form::parse(question))).collect();
    // The rest of the script can have a say in the sorts of the roles.
    let text = case.text_of(&forms) + &lines(&case.script[end..]);
    let report = hurried(&format!("query {}", *PLAINEST), &[], &text)?;
    let answers =
        replies(&forms, &report).filter_map(|(_, question, reply)| Some((question.to_string(), truth(reply)?)));
    Ok((answers.collect(), report))
}

/// Each retrieval and each command says what single questions do.
pub fn bulk_agrees_with_single_questions(case: &Planted) -> Result<Tally, String> {
    let (mut tally, text, mut rng) = (Tally::default(), case.text(), Rng::with_seed(case.seed));
    if !case.world.is_model_of(&case.script) {
        return Ok("skipped for a false statement".into());
    }
    let options = if rng.bool() { varied(case.seed) } else { String::new() };
    let report = hurried(&format!("query {options}"), &[], &text)?;
    for (position, retrieval, reply) in
        replies(&case.script, &report).filter(|(_, form, _)| !form.head().ends_with('?'))
    {
        let Some(members) = returned(reply) else {
            tally.count(skipped(&report));
            continue;
        };
        let mut questions = BTreeSet::new();
        case.retrieve(position, &members, &mut |question| questions.insert(question));
        let (answers, singly) = ask_singly(case, position, &questions)?;
        if answers.len() < questions.len() {
            tally.count(skipped(&singly));
            continue;
        }
        let expected = case.retrieve(position, &members, &mut |question| answers[&question]);
        if members != expected {
            return Err(format!(
                "retrieval differs: `query {options}` has {retrieval} as {members:?}, not {expected:?}"
            ));
        }
        tally.count("retrievals");
    }
    for command in COMMANDS {
        let report = hurried(&format!("{command} {options}"), &[], &text)?;
        let mut claims = case.claims(command, &report);
        rng.shuffle(&mut claims);
        // What the interpretation refutes is no likely omission.
        claims.retain(|(question, answer)| *answer || case.world.answer(question));
        claims.truncate(MOST_CLAIMS_ASKED);
        let questions = claims.iter().map(|(question, _)| question.to_string()).collect();
        let (answers, singly) = ask_singly(case, case.script.len(), &questions)?;
        if let Some((question, answer)) =
            claims.iter().find(|(own, answer)| answers.get(&own.to_string()) == Some(&!answer))
        {
            return Err(format!(
                "{command} differs from a single question: `{command} {options}` has {question} as {answer}"
            ));
        }
        let open = [&report, &singly].into_iter().find(|own| own["partial"] == true);
        tally.count(open.map_or("results", skipped));
    }
    Ok(tally)
}
