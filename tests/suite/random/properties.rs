//! What must hold of every knowledge base.

use std::collections::BTreeSet;
use std::time::Instant;

use fastrand::Rng;
use serde_json::Value;

use super::Case;
use super::brute_force::has_small_model;
use super::driver::{LOW_THRESHOLDS, OPTIMISATIONS, ctl, strings};
use super::generator::{Logic, concept};
use super::hunt::{Sample, Tally};
use crate::rivals::subsumers;

pub type Outcome = Result<&'static str, String>;

/// None for an `unknown` that the logic allows.
pub fn definite(case: &Case, words: &str, forms: &[String], text: &str) -> Result<Option<Value>, String> {
    let is_weakened = words.contains("--without") || words.contains("--low-thresholds") || case.logic == Logic::Wild;
    // Nothing is promised of these runs, so nothing is lost by ending them early.
    let hurry = if is_weakened && !words.contains("--timeout") { " --timeout 0.5" } else { "" };
    let report = ctl(&format!("{words}{hurry}"), forms, text);
    match (report["status"].as_str(), report["reason"].as_str()) {
        (Some("error"), _) => Err(format!("rejected: {}", report["diagnostics"])),
        (_, None) => Ok(Some(report)),
        // Nonlinear arithmetic on whole numbers is undecidable, and parity is where that shows.
        (_, Some("arithmetic")) if text.contains("(* u u)") && text.matches("odd").count() > 1 => Ok(None),
        (_, Some(_)) if is_weakened && !is_rejected(&report) => Ok(None),
        (_, Some(reason)) => Err(format!(
            "{reason}: {words} {forms:?} {}",
            report["diagnostics"].as_array().unwrap().last().unwrap()["help"]
        )),
    }
}

fn is_rejected(report: &Value) -> bool {
    report["reason"] == "disputed" || report.to_string().contains("checker does not accept")
}

pub fn verdict(case: &Case) -> Outcome {
    let text = case.text();
    let Some(report) = definite(case, "check-consistency", &[], &text)? else { return Ok("skipped as unknown") };
    if report["status"] == "inconsistent" {
        return if has_small_model(&text, 4) { Err("wrong: it has a model".into()) } else { Ok("inconsistent") };
    }
    let model = ctl("model --verify --timeout 0.5", &[], &text);
    match model["elements"].as_array() {
        Some(elements)
            if elements.len() <= 3
                && elements.iter().all(|element| element["count"] == "1")
                && !model.to_string().contains("\"value\"") =>
        {
            let has_named_values = model["named_values"].as_object().is_some_and(|values| !values.is_empty());
            if has_named_values || has_small_model(&text, 3) {
                Ok("consistent with a checked model")
            } else {
                Err("checker: brute force finds no such model".into())
            }
        }
        Some(_) => Ok("consistent with a checked model"),
        // Beyond the guarantees, whether a model is found can depend on the values that Z3 happens to pick.
        None if model["reason"] == "undecidable" && case.logic != Logic::Wild || is_rejected(&model) => {
            Err(format!("unverified: {}", model["diagnostics"]))
        }
        None if has_small_model(&text, 4) => Ok("consistent by brute force"),
        None => Ok("skipped for want of a finite model"),
    }
}

/// Everything that classification, realization and the values say, in one comparable text.
fn consequences(case: &Case, options: &str, text: &str) -> Result<Option<String>, String> {
    let mut all = Vec::new();
    for command in ["classify", "realize"] {
        let Some(report) = definite(case, format!("{command} {options}").trim_end(), &[], text)? else {
            return Ok(None);
        };
        all.push(format!("{} {:?} {}", report["status"], subsumers(&report), report["individuals"]));
    }
    Ok(Some(all.join("\n")))
}

pub fn invariance(case: &Case) -> Result<Tally, String> {
    let (text, mut rng, mut tally) = (case.text(), Rng::with_seed(case.seed), Tally::default());
    let Some(expected) = consequences(case, "", &text)? else { return Ok("skipped as unknown".into()) };
    let mut compare = |change: &str, options: &str, text: &str, restore: &dyn Fn(String) -> String| {
        let found = consequences(case, options, text)?.map(restore);
        tally.count(if found.is_some() { "agreed" } else { "skipped as unknown" });
        found
            .filter(|found| *found != expected)
            .map_or(Ok(()), |found| Err(format!("{change}: {expected}\nbecame {found}")))
    };
    for optimisation in OPTIMISATIONS.iter() {
        compare(optimisation, &format!("--without {optimisation} --timeout 1"), &text, &|same| same)?;
    }
    compare("threads", &format!("--threads 3 {} --timeout 1", *LOW_THRESHOLDS), &text, &|same| same)?;
    let mut shuffled = case.clone();
    rng.shuffle(&mut shuffled.statements);
    let renamed =
        (0..10).fold(shuffled.text(), |text, number| text.replace(&format!("i{number}"), &format!("iz{number}")));
    compare("renaming", "", &renamed, &|found| found.replace("iz", "i"))?;
    let irrelevant =
        "(implies (some (inverse other) (at-most 1 (inverse other))) (some other top)) (transitive another)";
    if !matches!(case.logic, Logic::Paths | Logic::Views | Logic::Closure) {
        compare("irrelevant axioms", "", &format!("{irrelevant} {text}"), &|same| same)?;
    }
    for words in ["normalize", "normalize --unfold"] {
        ctl(words, &[], &text)["text"].as_str().map_or(Ok(()), |normal| compare(words, "", normal, &|same| same))?;
    }
    Ok(tally)
}

/// Without counting, sixty values get a node each. No small number can tell them from a million.
pub fn scaling(case: &Case) -> Outcome {
    let text = case.text();
    let Some(expected) = consequences(case, "--without counting --timeout 1", &text)? else { return Ok("skipped") };
    match consequences(case, "", &text.replace(" 60 ", " 1000000 ")) {
        Err(fault) if fault.starts_with("too-large") => Ok("skipped beyond the limit"),
        Ok(Some(found)) if found != expected => Err(format!("scaled: {expected}\nbecame {found}")),
        found => found.map(|_| if expected.contains("inconsistent") { "inconsistent" } else { "consistent" }),
    }
}

pub fn services(case: &Case) -> Outcome {
    let text = case.text();
    let Some(classified) = definite(case, "classify", &[], &text)? else { return Ok("skipped") };
    if classified["status"] == "inconsistent" {
        return Ok("inconsistent");
    }
    let Some(realized) = definite(case, "realize", &[], &text)? else { return Ok("skipped") };
    let above = subsumers(&classified).unwrap();
    // Each question with the answer expected, if any, and the assertion that a counterexample would satisfy.
    let mut questions: Vec<(String, Option<bool>, String)> = Vec::new();
    let subsumption = |general: &str, specific: &str, expected| {
        (
            format!("(concept-subsumes? {general} {specific})"),
            expected,
            format!("(at-least-instances 1 (and {specific} (not {general})))"),
        )
    };
    let instance = |name: &str, concept: &str, expected| {
        (format!("(individual-instance? {name} {concept})"), expected, format!("(not (instance {name} {concept}))"))
    };
    for general in above.keys() {
        questions.extend(above.iter().map(|(specific, own)| {
            subsumption(general, specific, Some(own.contains(general) || own.contains("bottom")))
        }));
        let types = realized["individuals"].as_array().unwrap().iter().filter(|_| general != "top");
        questions.extend(types.map(|row| {
            instance(row["name"].as_str().unwrap(), general, Some(strings(&row["types"]).contains(general)))
        }));
    }
    let bulk = questions.len();
    questions.extend((0..3).map(|seed| subsumption(&concept(case, 2 * seed + 1), &concept(case, 2 * seed + 2), None)));
    questions.extend((0..3).map(|seed| instance("i0", &concept(case, 7 + seed), None)));
    for row in definite(case, "values", &[], &text)?.iter().flat_map(|report| report["values"].as_array().unwrap()) {
        let [name, role] = ["individual", "attribute"].map(|field| row[field].as_str().unwrap());
        let bound = |end: &str, keyword: &str, other: &str| {
            let value = row[end]["value"].as_str()?;
            Some(if row[end]["strict"] == true {
                format!("(and number (not ({other} {value})))")
            } else {
                format!("({keyword} {value})")
            })
        };
        let fixed = row["value"].as_str().filter(|value| !value.contains("root")).map(|value| format!("(set {value})"));
        let ranges =
            [fixed, bound("lower", "minimum", "maximum"), bound("upper", "maximum", "minimum"), Some("top".into())];
        questions.extend(
            ranges
                .into_iter()
                .flatten()
                .filter(|range| !range.contains('/'))
                .map(|range| instance(name, &format!("(some {role} {range})"), Some(true))),
        );
    }
    let forms: Vec<String> = questions.iter().map(|(form, ..)| form.clone()).collect();
    let Some(answered) = definite(case, "query", &forms, &text)? else { return Ok("skipped") };
    for (position, ((form, expected, counterexample), reply)) in
        questions.iter().zip(answered["answers"].as_array().unwrap()).enumerate()
    {
        let answer = reply["answer"] == "true";
        if expected.is_some_and(|expected| expected != answer) {
            return Err(format!("disagreement: {form} is {answer}, after {}", forms[..position].concat()));
        }
        let with_counterexample = format!("{text}{counterexample}");
        if position >= bulk && answer && has_small_model(&with_counterexample, 3) {
            return Err(format!("wrong: {form} has a counterexample, after {}", forms[..position].concat()));
        }
        if position >= bulk
            && !answer
            && ctl("check-consistency", &[], &with_counterexample)["status"] == "inconsistent"
        {
            return Err(format!("incomplete: {form} has no counterexample"));
        }
    }
    Ok("agreed")
}

pub fn explanation(case: &Case) -> Outcome {
    let text = case.text();
    let report = ctl("explain", &[], &text);
    let Some(set) = report["explanations"][0]["sets"][0]["statements"].as_array() else {
        return Ok("nothing to explain");
    };
    let subject = report["explanations"][0]["subject"].as_str().unwrap();
    let question =
        subject.split('`').nth(1).map_or("(abox-consistent?)".into(), |name| format!("(concept-satisfiable? {name})"));
    let written = |statement: &Value| {
        let [line, start, end] =
            ["line", "column", "end_column"].map(|field| statement[field].as_u64().unwrap() as usize - 1);
        text.lines().nth(line).unwrap()[start..end].to_string()
    };
    // What fixes the sorts of the roles and the uniqueness of names is part of how statements are read.
    let conventions: String = text.lines().filter(|line| line.contains("anonymous")).collect();
    let conventions = format!(
        "{conventions} (define-primitive-concept c0) (concept-satisfiable? (or (some u number) (some v number) (some w number) (some m (or c0 number))))"
    );
    let follows = |left_out: Option<usize>| {
        let kept: String = set
            .iter()
            .enumerate()
            .filter(|(position, _)| Some(*position) != left_out)
            .map(|(_, statement)| written(statement))
            .collect();
        ctl("query", std::slice::from_ref(&question), &format!("{conventions} {kept}"))["answers"][1]["answer"]
            == "false"
    };
    match (0..set.len()).find(|&position| follows(Some(position))) {
        _ if !follows(None) => Err(format!("insufficient: {subject}")),
        Some(_) if case.logic == Logic::Paths && report["explanations"][0]["sets"][0]["minimal"] == false => {
            Ok("with an undecidable subset")
        }
        Some(position) => Err(format!("not minimal: {subject}, without {}", written(&set[position]))),
        None => Ok("explained"),
    }
}

pub fn interruption(case: &Case) -> Outcome {
    let mut tbox = case.clone();
    tbox.statements.retain(|statement| !matches!(statement.head(), "instance" | "not" | "implies" | "disjoint"));
    let (text, started) = (tbox.text(), Instant::now());
    let whole = ctl("classify --timeout 2", &[], &text);
    let limit = started.elapsed().mul_f64(Rng::with_seed(case.seed).f64()).as_micros() + 1;
    let cut = ctl(&format!("classify --timeout {}ms", limit as f64 / 1000.0), &[], &text);
    if whole["status"] == "unknown" {
        return Ok("skipped as unknown");
    }
    if cut["status"] != "unknown" {
        return if whole["classes"] == cut["classes"] && whole["status"] == cut["status"] {
            Ok("not cut")
        } else {
            Err("changed: the result".into())
        };
    }
    // Everything follows from an inconsistent knowledge base.
    let Some(all) = subsumers(&whole) else { return Ok("cut") };
    let is_true = |(name, above): (String, BTreeSet<String>)| {
        all.get(&name).is_some_and(|all| all.contains("bottom") || above.is_subset(all))
    };
    if cut["partial"] == true && subsumers(&cut).into_iter().flatten().filter(|(name, _)| name != "top").all(is_true) {
        Ok("cut")
    } else {
        Err(format!("untrue: {cut}"))
    }
}
