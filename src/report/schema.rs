//! The report of `check-schema`.

use serde_json::json;

use super::{Body, Finding, by_name, fields, plain, table};
use crate::services::schema::{Conflict, SchemaLanguage, SchemaReport, ViewLanguage};
use crate::syntax::diagnostic::{Severity, quoted};
use crate::syntax::names::{ConceptName, Names};

/// The language, and what validating a schema in it costs.
fn schema_language(language: SchemaLanguage) -> (&'static str, &'static str) {
    match language {
        SchemaLanguage::Plain => ("SL", "every such schema is valid"),
        SchemaLanguage::Dichotomic => ("SL with disjointness, dichotomic", "validation takes polynomial time"),
        SchemaLanguage::Disjointness => ("SL with disjointness", "validation can take exponential time"),
        SchemaLanguage::Inverses => ("SL with inverses", "subsumption between names can take exponential time"),
        SchemaLanguage::Wider => ("the wider logic", "validation costs what classification does"),
    }
}

fn view_language(report: &SchemaReport) -> (&'static str, &'static str) {
    let cost = |own| {
        if report.languages.schema == SchemaLanguage::Plain {
            own
        } else {
            "subsumption can take exponential time or more"
        }
    };
    match report.languages.views {
        ViewLanguage::None => ("none", "there are no views"),
        ViewLanguage::Ql if report.languages.promise != Some(3) => {
            ("QL", cost("subsumption takes polynomial time without the assertions"))
        }
        ViewLanguage::Ql => ("QL", cost("subsumption and instance checking take polynomial time")),
        ViewLanguage::Alcnr => {
            ("ALCNR", cost("subsumption is polynomial in the schema, and can be exponential in the views"))
        }
        ViewLanguage::QlAndAlcnr => {
            ("QL and ALCNR", cost("between QL views, polynomial time; between ALCNR views, polynomial in the schema"))
        }
        ViewLanguage::Wider => ("the wider logic", "subsumption can take exponential time or more"),
    }
}

fn promise(number: Option<u8>) -> &'static str {
    match number {
        Some(1) => "1, SHOIQ with predicates over an object's own attributes",
        Some(2) => "2, paths under a TBox that unfolds",
        Some(3) => "3, an SL schema with ALCNR or QL views",
        Some(4) => "4, ALC with transitive closure",
        Some(_) => "5, sums and counts under a TBox that unfolds, wherever their roles are closed or bounded",
        None => "none, so an answer may be unknown",
    }
}

fn path(conflict: &Conflict, names: &Names) -> Vec<String> {
    conflict
        .path
        .iter()
        .map(|&(role, back)| if back { format!("(inverse {})", names.role(role)) } else { names.role(role).into() })
        .collect()
}

/// The report, and a finding for each name that can have no instances.
pub fn schema(report: &SchemaReport, names: &Names, as_json: bool) -> (Body, Vec<Finding>) {
    let sorted = |members: &[ConceptName]| {
        let mut members: Vec<&str> = members.iter().map(|&name| names.concept(name)).collect();
        members.sort_by(|one, other| by_name(one, other));
        members
    };
    let mut unstated: Vec<[&str; 2]> =
        report.unstated.iter().map(|&(specific, general)| [names.concept(specific), names.concept(general)]).collect();
    unstated.sort_by(|one, other| by_name(one[0], other[0]).then(by_name(one[1], other[1])));
    let mut invalid: Vec<_> = report.invalid.iter().collect();
    invalid.sort_by(|one, other| by_name(names.concept(one.0), names.concept(other.0)));
    let finding = |(name, conflict): &&(ConceptName, Option<Conflict>)| {
        let entry = &names.concepts.entries[name.0 as usize];
        let help = conflict.as_ref().map_or("`ctl explain` shows the statements behind this".into(), |conflict| {
            let (one, other) = (quoted(names.concept(conflict.disjoint.0)), quoted(names.concept(conflict.disjoint.1)));
            let steps = std::iter::once(entry.spelling.to_string())
                .chain(path(conflict, names))
                .collect::<Vec<_>>()
                .join(" → ");
            format!("{steps} would have to be both {one} and {other}, which are disjoint")
        });
        Finding {
            help: Some(help),
            ..Finding::new(
                Severity::Error,
                format!("{} can have no instances", quoted(&entry.spelling)),
                [entry.place()],
            )
        }
    };
    let findings = invalid.iter().map(finding).collect();
    let ((schema, schema_cost), (views, view_cost)) = (schema_language(report.languages.schema), view_language(report));
    if as_json {
        let entry = |(name, conflict): &&(ConceptName, Option<Conflict>)| json!({"name": names.concept(*name), "path": conflict.as_ref().map(|conflict| path(conflict, names))});
        let body = json!({
            "valid": invalid.is_empty(),
            "invalid": invalid.iter().map(entry).collect::<Vec<_>>(),
            "schema": {"names": sorted(&report.schema_names), "language": schema, "cost": schema_cost},
            "views": {"names": sorted(&report.views), "language": views, "cost": view_cost},
            "assertions": report.assertions,
            "promise": report.languages.promise,
            "unstated": unstated,
        });
        return (Body::Json(fields(body)), findings);
    }
    let rows = [
        ["schema", &format!("{} names in {schema}; {schema_cost}", report.schema_names.len())],
        [
            "views",
            &if report.views.is_empty() {
                "none".into()
            } else {
                format!("{} in {views}; {view_cost}", report.views.len())
            },
        ],
        ["assertions", &report.assertions.to_string()],
        ["guarantee", promise(report.languages.promise)],
    ];
    let mut text = format!(
        "{}\n{}",
        if invalid.is_empty() { "valid" } else { "invalid" },
        table(&rows.map(|row| row.map(String::from).to_vec()))
    );
    text.extend((!unstated.is_empty()).then_some("subsumptions that no isa link states:\n"));
    text.extend(
        unstated.iter().map(|[specific, general]| format!("  (implies {} {})\n", plain(specific), plain(general))),
    );
    (Body::Text(text), findings)
}
