//! The answers to inquiries.

use serde_json::{Map, Value, json};

use super::{Body, by_name, excerpt, place, place_json, plain};
use crate::services::inquiries::Members;
use crate::syntax::Document;
use crate::syntax::ast::{Filler, Member};
use crate::syntax::names::Names;
use crate::syntax::node::Span;
use crate::syntax::predicate;
use crate::syntax::print::{Printer, atom};

/// The answer to one inquiry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// To a question.
    Truth(bool),
    /// To a retrieval: names and values as KRSS spells them, in order.
    Members(Vec<String>),
    /// Whether a validation passed.
    Validation(bool),
    /// The knowledge base is inconsistent, so the inquiry has no useful answer.
    Inconsistent,
    /// A limit was reached, or the case is undecidable.
    Unknown,
    /// It is an inquiry of another tool.
    Unsupported,
}

pub struct Exchange {
    pub span: Span,
    pub reply: Reply,
}

impl Reply {
    pub(crate) fn of_members(members: &Members, names: &Names) -> Vec<String> {
        let spell = |member: &Member| match member {
            Member::Concept(name) => names.concept(*name).into(),
            Member::Role(name) => names.role(*name).into(),
            Member::Filler(filler) => Printer::new(names).filler(filler),
        };
        let mut spelt: Vec<String> = members.iter().map(spell).collect();
        spelt.sort_by(|one, other| by_name(one, other));
        spelt
    }

    /// Numbers come first, and by size.
    pub(crate) fn of_choices(members: Members, names: &Names) -> Vec<String> {
        let is_number = |member: &Member| matches!(member, Member::Filler(Filler::Value(predicate::Value::Number(_))));
        let (numbers, others): (Members, Members) = members.into_iter().partition(is_number);
        let numbers = numbers.into_iter().flat_map(|number| Reply::of_members(&Members::from([number]), names));
        numbers.chain(Reply::of_members(&others, names)).collect()
    }

    fn word(&self) -> &'static str {
        match self {
            Reply::Truth(true) => "true",
            Reply::Truth(false) => "false",
            Reply::Members(_) => "set",
            Reply::Validation(true) => "passed",
            Reply::Validation(false) => "failed",
            Reply::Inconsistent => "inconsistent",
            Reply::Unknown => "unknown",
            Reply::Unsupported => "unsupported",
        }
    }
}

/// In text, validations that passed are only counted.
pub fn exchanges(exchanges: &[Exchange], document: &Document, as_json: bool) -> Body {
    let count = |passed| exchanges.iter().filter(|exchange| exchange.reply == Reply::Validation(passed)).count();
    if as_json {
        let entry = |Exchange { span, reply }: &Exchange| {
            let mut entry = super::fields(json!({"inquiry": place_json(document, *span), "answer": reply.word()}));
            entry.extend(if let Reply::Members(members) = reply {
                Some(("members".into(), json!(members)))
            } else {
                None
            });
            Value::Object(entry)
        };
        let answers = ("answers".into(), exchanges.iter().map(entry).collect());
        return Body::Json(Map::from_iter([
            answers,
            ("passed".into(), count(true).into()),
            ("failed".into(), count(false).into()),
        ]));
    }
    let line = |Exchange { span, reply }: &Exchange| {
        let answer = match reply {
            Reply::Members(members) => lexpr::Value::list(members.iter().map(atom).collect::<Vec<_>>()).to_string(),
            _ => reply.word().into(),
        };
        let lead = if span.file < document.first_inquiry { place(document, *span) + ": " } else { String::new() };
        format!("{lead}{} => {}\n", plain(&excerpt(document.text(*span), 160)), plain(&answer))
    };
    let mut out: String =
        exchanges.iter().filter(|exchange| exchange.reply != Reply::Validation(true)).map(line).collect();
    out.extend(
        (count(true) + count(false) > 0)
            .then(|| format!("validations: {} passed, {} failed\n", count(true), count(false))),
    );
    Body::Text(out)
}
