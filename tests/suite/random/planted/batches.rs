//! Very many tiny knowledge bases, with the shortcuts and without. They need not have a model, and since a shortcut
//! goes wrong only where a few constructs meet, numbers count for more than size. One run takes a batch of them.

use serde_json::Value;

use super::case::{hurried, lines};
use super::claims::skipped;
use super::grammar::Family;
use super::planting::unplanted;
use super::truth::is_inquiry;
use crate::random::driver::{LOW_THRESHOLDS, OPTIMISATIONS, items};
use crate::random::form::Form;
use crate::random::hunt::{Sample, Tally};

const BATCH: u64 = 12;
/// Without these, a tiny input is still quick.
const SHORTCUTS: [&str; 7] =
    ["saturation", "caching", "model-pruning", "bulk-retrieval", "query-language", "splitting", "prover-reuse"];

#[derive(Clone)]
pub struct Batch(Vec<Form>);

impl Sample for Batch {
    fn statements(&mut self) -> &mut Vec<Form> {
        &mut self.0
    }

    fn text(&self) -> String {
        lines(&self.0)
    }
}

impl Batch {
    pub fn draw(family: &'static Family, seed: u64) -> Batch {
        let part = |number| [unplanted(family, seed * BATCH + number), vec![Form::parse("(full-reset)")]].concat();
        Batch((0..BATCH).flat_map(part).chain([Form::parse("(instance i0 top)")]).collect())
    }
}

pub fn shortcuts_change_nothing(batch: &Batch) -> Result<Tally, String> {
    let (mut tally, text) = (Tally::default(), batch.text());
    if batch.0.is_empty() {
        return Ok(tally);
    }
    let known: Vec<&str> = SHORTCUTS.into_iter().filter(|name| OPTIMISATIONS.iter().any(|own| own == name)).collect();
    let plain = hurried(&format!("query --without {}", known.join(",")), &[], &text)?;
    for options in [String::new(), format!("--threads 3 {}", *LOW_THRESHOLDS)] {
        let report = hurried(&format!("query {options}"), &[], &text)?;
        let inquiries = batch.0.iter().filter(|form| is_inquiry(form) || form.head() == "taxonomy");
        for (at, inquiry) in inquiries.enumerate() {
            let essence = |report: &Value| {
                let reply = items(&report["answers"]).get(at).filter(|reply| reply["answer"] != "unknown")?;
                Some(format!("{} {}", reply["answer"], reply["members"]))
            };
            match (essence(&plain), essence(&report)) {
                (None, _) => tally.count(skipped(&plain)),
                (_, None) => tally.count(skipped(&report)),
                (expected, found) if expected == found => tally.count("agreed"),
                (Some(expected), Some(found)) => {
                    return Err(format!(
                        "`query {options}` differs: {inquiry} is {found}\nand without shortcuts {expected}"
                    ));
                }
            }
        }
    }
    Ok(tally)
}
