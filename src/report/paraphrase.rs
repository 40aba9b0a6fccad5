//! What a place in an OWL document says, in KRSS.

use serde_json::{Map, Value};

use super::readable::Readable;
use super::{excerpt, fields};
use crate::syntax::Document;
use crate::syntax::ast::{Axiom, StatementKind};
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};

const LONGEST_PARAPHRASE: usize = 2000;

fn axioms(document: &Document, place: Span) -> Option<&[Axiom]> {
    if let StatementKind::Tell(axioms) = &document.translated_at(place)?.kind { Some(axioms) } else { None }
}

/// The statement around the place. None in a KRSS file, which speaks for itself.
pub fn paraphrase(document: &Document, place: Span) -> Option<String> {
    let readable = Readable::new(&document.names);
    let forms: Vec<_> = axioms(document, place)?.iter().map(|own| readable.printer.text(readable.axiom(own))).collect();
    Some(excerpt(&forms.join(" "), LONGEST_PARAPHRASE))
}

/// The fields that a place in an OWL document adds.
pub fn json(document: &Document, place: Span) -> Map<String, Value> {
    let (names, mut labels) = (&document.names, Map::new());
    for axiom in axioms(document, place).unwrap_or_default() {
        Piece::Axiom(axiom).mentions(|name| {
            let entry = match name {
                Mention::Concept(name) => names.concepts.entries.get(name.0 as usize),
                Mention::Role(name) => names.roles.entries.get(name.0 as usize),
                Mention::Individual(name) => names.individuals.entries.get(name.0 as usize),
            };
            labels
                .extend(entry.and_then(|own| Some((own.spelling.to_string(), (**names.labels.get(&own.key)?).into()))));
        });
    }
    labels.sort_keys();
    paraphrase(document, place)
        .map(|text| fields(serde_json::json!({"krss": text, "labels": labels})))
        .unwrap_or_default()
}
