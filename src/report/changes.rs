//! The consequences that an edit gains and loses.

use serde_json::{Map, Value, json};

use super::individuals::exact;
use super::{Body, plain};
use crate::services::diff::Fact;
use crate::syntax::names::Names;

/// Its kind, and the KRSS statement that says it.
fn worded(fact: &Fact, names: &Names) -> (&'static str, String) {
    match fact {
        Fact::Unsatisfiable(name) => ("unsatisfiable", format!("(implies {} bottom)", name.spelling)),
        Fact::Equivalent(one, other) => ("equivalence", format!("(equivalent {} {})", one.spelling, other.spelling)),
        Fact::Subsumed { specific, general } => {
            ("subsumption", format!("(implies {} {})", specific.spelling, general.spelling))
        }
        Fact::Type { individual, concept } => {
            ("type", format!("(instance {} {})", individual.spelling, concept.spelling))
        }
        Fact::Value { individual, role, value } => {
            ("value", format!("(related {} {} {})", individual.spelling, exact(value, names), role.spelling))
        }
    }
}

/// Each list comes with the names of the knowledge base that has it.
pub fn changes(lost: (&[Fact], &Names), gained: (&[Fact], &Names), as_json: bool) -> Body {
    let [lost, gained] =
        [lost, gained].map(|(facts, names)| facts.iter().map(|fact| worded(fact, names)).collect::<Vec<_>>());
    if as_json {
        let list = |facts: Vec<(&str, String)>| {
            facts.into_iter().map(|(kind, statement)| json!({"kind": kind, "statement": statement})).collect::<Value>()
        };
        return Body::Json(Map::from_iter([("lost".into(), list(lost)), ("gained".into(), list(gained))]));
    }
    let lines = [("-", lost), ("+", gained)].into_iter().flat_map(|(sign, facts)| {
        facts.into_iter().map(move |(_, statement)| format!("{sign} {}\n", plain(&statement)))
    });
    Body::Text(
        Some(lines.collect::<String>()).filter(|lines| !lines.is_empty()).unwrap_or_else(|| "no difference\n".into()),
    )
}
