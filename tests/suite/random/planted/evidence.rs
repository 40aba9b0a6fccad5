//! What ctl prints in place of a knowledge base, or in support of an answer, does that job.

use serde_json::Value;

use super::case::{Planted, hurried, lines};
use super::claims::{COMMANDS, replies, skipped, truth};
use super::truth::{is_inquiry, shown_by_a_model};
use crate::random::driver::{PLAINEST, items};
use crate::random::form::Form;
use crate::random::hunt::{Sample, Tally};

const MOST_EXPLAINED: usize = 3;

/// The statement of an explanation, cut down to its marked parts where they are conjuncts on its right side.
fn cited(text: &str, statement: &Value) -> Form {
    let written = |place: &Value| {
        let [line, start, end] =
            ["line", "column", "end_column"].map(|field| place[field].as_u64().unwrap() as usize - 1);
        &text.lines().nth(line).unwrap()[start..end]
    };
    let (whole, parts) = (Form::parse(written(statement)), items(&statement["parts"]));
    match (whole.head(), whole.operands()) {
        (head @ ("instance" | "implies"), [left, _]) if !parts.is_empty() => {
            Form::parse(&format!("({head} {left} (and {}))", parts.iter().map(written).collect::<Vec<_>>().join(" ")))
        }
        _ => whole,
    }
}

/// The statements that `explain` cites give the answer, and the model that it shows does.
fn hold_explanation(case: &Planted, text: &str, question: &Form, answer: bool) -> Result<&'static str, String> {
    let report = hurried("explain", &[question.to_string()], text)?;
    let explanation = &report["explanations"][0];
    if answer == shown_by_a_model(question) {
        let model = Some(&explanation["model"]).filter(|model| model.is_object());
        let Some(world) = model.map_or(Ok(None), |model| case.hold_model(model, &format!("explain {question}")))?
        else {
            return Ok("skipped models");
        };
        return match world.answer(question) == answer {
            true => Ok("answers shown by a model"),
            false => Err(format!("no counterexample: the model does not show that {question} is {answer}")),
        };
    }
    let Some(statements) = explanation["sets"][0]["statements"].as_array() else { return Ok(skipped(&report)) };
    let forms: Vec<Form> =
        statements.iter().map(|statement| cited(text, statement)).chain([question.clone()]).collect();
    let again = hurried(&format!("query {}", *PLAINEST), &[], &case.text_of(&forms))?;
    match replies(&forms, &again).last().and_then(|(.., reply)| truth(reply)) {
        Some(found) if found != answer => {
            Err(format!("insufficient explanation: these do not give it\n{}", lines(&forms)))
        }
        Some(_) => Ok("answers shown by statements"),
        None => Ok(skipped(&again)),
    }
}

pub fn evidence_holds(case: &Planted) -> Result<Tally, String> {
    let mut tally = Tally::default();
    if !case.world.is_model_of(&case.script) {
        return Ok("skipped for a false statement".into());
    }
    let inquiries: Vec<Form> = case.script.iter().filter(|form| is_inquiry(form)).cloned().collect();
    let text = case.text_of(&case.told().cloned().collect::<Vec<_>>()) + &lines(&inquiries);
    let report = hurried("query", &[], &text)?;

    let answered = replies(&inquiries, &report).filter(|(_, question, _)| !question.operands().is_empty());
    let mut answered: Vec<(&Form, bool)> = answered.filter_map(|(_, own, reply)| Some((own, truth(reply)?))).collect();
    answered.sort_by_key(|(question, answer)| *answer == shown_by_a_model(question));
    for &(question, answer) in answered.iter().take(MOST_EXPLAINED) {
        tally.count(hold_explanation(case, &text, question, answer)?);
    }

    let words = if case.seed % 4 < 2 { "normalize" } else { "normalize --unfold" };
    let normalized = hurried(words, &[], &text)?;
    let Some(normal) = normalized["text"].as_str() else {
        tally.count(skipped(&normalized));
        return Ok(tally);
    };
    let normal = case.sorts() + normal + &lines(&inquiries);
    let again = hurried("query", &[], &normal)?;
    for ((_, inquiry, before), (.., after)) in replies(&inquiries, &report).zip(replies(&inquiries, &again)) {
        match [before, after].iter().position(|reply| reply["answer"] == "unknown" || reply.is_null()) {
            Some(which) => tally.count(skipped([&report, &again][which])),
            None if ["answer", "members"].iter().all(|field| before[field] == after[field]) => {
                tally.count("answers kept")
            }
            None => return Err(format!("normal form differs: after `{words}`, {inquiry} changes\n{normal}")),
        }
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &normal).unwrap();
    let changes = hurried(&format!("diff {}", file.path().display()), &[], &text)?;
    if !items(&changes["lost"]).is_empty() || !items(&changes["gained"]).is_empty() {
        return Err(format!("normal form differs: after `{words}`, by {} and {}", changes["lost"], changes["gained"]));
    }
    tally.count(if changes["partial"] == false { "normal forms" } else { skipped(&changes) });
    Ok(tally)
}

/// `--verify` finds no evidence against any result.
pub fn results_are_confirmed(case: &Planted) -> Result<Tally, String> {
    let (mut tally, text) = (Tally::default(), case.text());
    for command in ["query", COMMANDS[case.seed as usize % COMMANDS.len()]] {
        let words = format!("{command} --verify");
        let report = hurried(&words, &[], &text)?;
        if let Some(error) = items(&report["diagnostics"]).iter().find(|own| own["help"].to_string().contains("fault"))
        {
            return Err(format!("disputed: `{words}` says {} {}", error["message"], error["places"][0]["text"]));
        }
        tally.count(match report["verification"]["complete"] == true {
            _ if report["partial"] == true => skipped(&report),
            true => "confirmed",
            false => "skipped in part",
        });
    }
    Ok(tally)
}
