//! ctl against the planted interpretation, and the evaluator against the models that ctl prints.

use serde_json::Value;

use super::case::{Description, Planted, hurried};
use super::claims::{COMMANDS, question_behind, replies, returned, skipped, truth};
use super::configurations::varied;
use super::truth::{as_question, is_closure, shown_by_a_model};
use super::world::World;
use crate::random::driver::items;
use crate::random::form::Form;
use crate::random::hunt::{Sample, Tally};

impl Planted {
    /// Whether the description leaves the inquiry no answer but that of the interpretation.
    fn settles(&self, inquiry: &Form) -> bool {
        let is_about_individuals = inquiry.head().starts_with("individual-") && !inquiry.head().contains("direct")
            || inquiry.head() == "concept-instances";
        match self.description {
            Some(Description::Whole) => inquiry.head() != "tbox-coherent?",
            Some(Description::Neighbourhoods) => is_about_individuals,
            None => false,
        }
    }

    fn hold_claim(&self, question: &Form, answer: bool, words: &str) -> Result<(), String> {
        match self.world.answer(question) {
            own if own == answer => Ok(()),
            own if own == shown_by_a_model(question) => {
                Err(format!("false in the planted model: `{words}` has {question} as {answer}"))
            }
            _ if self.settles(question) => {
                Err(format!("missed in the only model: `{words}` has {question} as {answer}"))
            }
            _ => Ok(()),
        }
    }

    /// Runs the command, which must find the statements consistent, and decide them if that is promised.
    fn consistent(&self, words: &str, text: &str) -> Result<Value, String> {
        let report = hurried(words, &[], text)?;
        let is_promised = self.family.is_promised && !words.contains("--") && !words.starts_with("query");
        if report["status"] == "inconsistent"
            || items(&report["answers"]).iter().any(|own| own["answer"] == "inconsistent")
        {
            Err(format!("inconsistent despite the planted model: `{words}`"))
        } else if is_promised && report["reason"] == "undecidable" {
            Err(format!(
                "undecided within the guarantees: `{words}` {}",
                items(&report["diagnostics"]).last().unwrap()["help"]
            ))
        } else {
            Ok(report)
        }
    }

    fn hold_script(&self, options: &str, tally: &mut Tally) -> Result<(), String> {
        let words = format!("query {options}");
        let report = self.consistent(&words, &self.text())?;
        for (position, inquiry, reply) in replies(&self.script, &report) {
            tally.count(if truth(reply).is_some() || returned(reply).is_some() { "answers" } else { skipped(&report) });
            truth(reply).map_or(Ok(()), |answer| self.hold_claim(inquiry, answer, &words))?;
            let Some(members) = returned(reply) else { continue };
            for member in &members {
                self.hold_claim(
                    &Form::parse(&question_behind(inquiry, member)),
                    true,
                    &format!("{words}, by {inquiry},"),
                )?;
            }
            if self.settles(inquiry) {
                let expected =
                    self.retrieve(position, &members, &mut |question| self.world.answer(&Form::parse(&question)));
                if members != expected {
                    return Err(format!(
                        "retrieval in the only model: `{words}` has {inquiry} as {members:?}, not {expected:?}"
                    ));
                }
            }
        }
        Ok(())
    }

    /// Each statement, asked back, follows.
    fn hold_statements(&self, options: &str, tally: &mut Tally) -> Result<(), String> {
        let questions = self.told().filter_map(as_question).skip(self.told().count().saturating_sub(12));
        let forms: Vec<Form> = self.told().cloned().chain(questions).collect();
        let report = self.consistent(&format!("query {options}"), &self.text_of(&forms))?;
        for (_, question, reply) in replies(&forms, &report) {
            match truth(reply) {
                Some(false) => return Err(format!("told but not entailed: `query {options}` denies {question}")),
                Some(true) => tally.count("statements asked back"),
                None => tally.count(skipped(&report)),
            }
        }
        Ok(())
    }

    /// The evaluator must find every statement true in a model that ctl prints, but for those about what is known.
    pub fn hold_model(&self, model: &Value, words: &str) -> Result<Option<World>, String> {
        let Some(world) = World::of_printed(model, &self.script) else { return Ok(None) };
        let mut plain = self.told().filter(|statement| !is_closure(statement) && statement.head() != "define-rule");
        match plain.find(|statement| !world.satisfies(statement)) {
            Some(statement) => Err(format!("false model: `{words}` breaks {statement}")),
            None => Ok(Some(world)),
        }
    }
}

/// Nothing that ctl claims is false in the interpretation. What a description settles, ctl answers as it does.
pub fn claims_are_true(case: &Planted) -> Result<Tally, String> {
    let (mut tally, text) = (Tally::default(), case.text());
    if !case.world.is_model_of(&case.script) {
        return Ok("skipped for a false statement".into());
    }
    for options in [String::new(), varied(case.seed)] {
        case.hold_script(&options, &mut tally)?;
        for command in COMMANDS {
            let words = format!("{command} {options}");
            let report = case.consistent(&words, &text)?;
            tally.count(if report["partial"] == false { "results" } else { skipped(&report) });
            let claims = case.claims(command, &report);
            claims.iter().try_for_each(|(question, answer)| case.hold_claim(question, *answer, &words))?;
            if report["reason"] == "timeout" {
                break;
            }
        }
    }
    if case.description.is_none() {
        case.hold_statements("", &mut tally)?;
        let report = case.consistent("model --threads 1", &text)?;
        let model = if report["elements"].is_array() { case.hold_model(&report, "model")? } else { None };
        tally.count(if model.is_some() { "models" } else { "skipped models" });
    }
    Ok(tally)
}
