//! Justifications and counterexamples, put into words.

use serde_json::{Value, json};

use super::individuals::{extent, sorted_values, value_table};
use super::{Body, Finding, ModelView, Window, by_name, excerpt, place_json, plain, table};
use crate::model::Model;
use crate::services::answers::Extent;
use crate::services::explain::{Breach, Justification};
use crate::syntax::Document;
use crate::syntax::diagnostic::Severity;
use crate::syntax::names::Names;
use crate::syntax::node::Span;
use crate::syntax::print::Printer;

const MOST_VALUES: usize = 24;
const LONGEST_EXTENT: usize = 60;
const MOST_HEIRS: usize = 12;

/// Why one thing is so.
pub struct Explanation {
    /// A clause, such as "the knowledge base is inconsistent".
    pub subject: String,
    pub justifications: Vec<Justification>,
    /// The concepts that merely inherit it.
    pub heirs: Vec<String>,
    pub model: Option<Model>,
    /// The statements of the first justification clash only because different names denote different things.
    pub needs_unique_names: bool,
}

impl Explanation {
    pub fn new(subject: impl Into<String>, justifications: Vec<Justification>) -> Explanation {
        Explanation {
            subject: subject.into(),
            justifications,
            heirs: Vec::new(),
            model: None,
            needs_unique_names: false,
        }
    }

    pub fn findings(&self, document: &Document) -> Vec<Finding> {
        let mut findings: Vec<Finding> =
            self.justifications.iter().enumerate().map(|(at, found)| self.finding(found, at, document)).collect();
        if findings.is_empty() {
            let model =
                self.model.as_ref().map(|model| ModelView::new(model, &document.names, Window::default()).text());
            let help = model.map(|text| format!("this model shows it:\n{}", text.trim_end()));
            findings.push(Finding { help, ..Finding::new(Severity::Error, &self.subject, []) });
        }
        findings
    }

    fn finding(&self, justification: &Justification, position: usize, document: &Document) -> Finding {
        let places: Vec<Span> = justification
            .statements
            .iter()
            .flat_map(|(whole, parts)| if parts.is_empty() { vec![*whole] } else { parts.clone() })
            .collect();
        let beside = |breach: &Breach| {
            Some((*places.iter().find(|place| place.contains(breach.place))?, remark(breach, &document.names)))
        };
        let remarks: Vec<(Span, String)> = justification.breaches.iter().filter_map(beside).collect();
        // A lone declaration is likely the cause, unless a law is seen to be broken.
        let attributes = &justification.attributes;
        let is_folded =
            attributes.len() < justification.statements.len() && attributes.len() > usize::from(remarks.is_empty());
        let is_declaration = |place: &Span| is_folded && attributes.iter().any(|(whole, _)| whole.contains(*place));
        let because = match (justification.statements.len(), if position > 0 { "also " } else { "" }) {
            (0, _) => ", whatever the statements say".into(),
            (1, also) => format!(", {also}because of this statement"),
            (count, also) => format!(", {also}because of these {count} statements"),
        };
        let mut notes = Vec::from_iter(is_folded.then(|| declarations(justification, &document.names)));
        notes.extend(
            (!justification.is_minimal)
                .then(|| "this set may not be minimal; `ctl explain` with enough time finds one that is".to_string()),
        );
        notes.extend((position == 0 && self.needs_unique_names).then(|| {
            "different names denote different individuals; --no-unique-names or define-anonymous-individual lifts that".into()
        }));
        let values: Vec<Vec<String>> =
            sorted_values(&justification.values, &document.names).into_iter().map(|(cells, _)| cells).collect();
        if !values.is_empty() {
            let more = if values.len() > MOST_VALUES {
                format!("\nand {} more", values.len() - MOST_VALUES)
            } else {
                String::new()
            };
            notes.push(format!(
                "without the last assertion, the values are:\n{}{more}",
                table(&values[..values.len().min(MOST_VALUES)]).trim_end()
            ));
        }
        if position == 0 && !self.heirs.is_empty() {
            let more = if self.heirs.len() > MOST_HEIRS { " …" } else { "" };
            notes.push(format!(
                "inherited by {}: {}{more}",
                self.heirs.len(),
                plain(&self.heirs[..self.heirs.len().min(MOST_HEIRS)].join(" "))
            ));
        }
        Finding {
            help: (!notes.is_empty()).then(|| notes.join("\n")),
            remarks,
            folded: places.iter().copied().filter(is_declaration).collect(),
            ..Finding::new(Severity::Error, self.subject.clone() + &because, places)
        }
    }

    pub fn json(&self, document: &Document) -> Value {
        let set = |justification: &Justification| {
            let statement = |(whole, parts): &(_, Vec<_>)| {
                let mut statement = super::fields(place_json(document, *whole));
                statement.insert("parts".into(), parts.iter().map(|&part| place_json(document, part)).collect());
                Value::Object(statement)
            };
            let mut set = super::fields(
                json!({"minimal": justification.is_minimal, "statements": justification.statements.iter().map(statement).collect::<Vec<_>>()}),
            );
            if let Body::Json(values) = value_table(&justification.values, &document.names, true) {
                set.extend(values);
            }
            let breaches = justification.breaches.iter().map(|breach| breach_json(breach, document));
            set.insert("breaches".into(), breaches.collect());
            Value::Object(set)
        };
        let model = self.model.as_ref().map(|model| ModelView::new(model, &document.names, Window::default()).json());
        json!({"subject": self.subject, "sets": self.justifications.iter().map(set).collect::<Vec<_>>(), "inherited_by": self.heirs, "model": model})
    }
}

fn declarations(justification: &Justification, names: &Names) -> String {
    let mut roles: Vec<&str> = justification.attributes.iter().map(|&(_, role)| names.role(role)).collect();
    roles.sort_by(|one, other| by_name(one, other));
    format!("declared as attributes, with one filler at most: {}", roles.join(", "))
}

/// As in `chain: force = 350`.
fn remark(breach: &Breach, names: &Names) -> String {
    let operand = |(path, known): &(_, Extent)| {
        let verb = match known {
            Extent::Fixed(_) => " =",
            Extent::OneOf(_) => " is",
            _ => "",
        };
        format!("{}{verb} {}", Printer::new(names).quantity(path), excerpt(&extent(known, names), LONGEST_EXTENT))
    };
    let subject = (!breach.individual.is_fresh()).then(|| format!("{}: ", names.individual(breach.individual)));
    subject.unwrap_or_default() + &breach.operands.iter().map(operand).collect::<Vec<_>>().join(", ")
}

fn breach_json(breach: &Breach, document: &Document) -> Value {
    let names = &document.names;
    let operand = |(path, known): &(_, Extent)| json!({"path": Printer::new(names).quantity(path).to_string(), "value": extent(known, names)});
    json!({
        "law": place_json(document, breach.place),
        "individual": (!breach.individual.is_fresh()).then(|| names.individual(breach.individual)),
        "operands": breach.operands.iter().map(operand).collect::<Vec<_>>(),
    })
}
