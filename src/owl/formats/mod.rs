//! The four syntaxes: which one a text is in, and its axioms or triples.

mod entities;
mod functional;
mod line_ends;
mod owl_xml;
mod rdf_xml;
mod turtle;
pub mod xml;
mod xml_literals;

use super::rdf::Triple;
use super::structure::vocabulary::OWL;
use super::structure::{Header, Read, Resources, Term, Text, character};
use crate::syntax::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Xml,
    Turtle,
    Functional,
    /// One that ctl does not read, by its name.
    Other(&'static str),
}

pub enum Content {
    Axioms(Vec<Term>),
    Triples(Vec<Triple>),
}

impl Format {
    /// None if a carriage return ends a line everywhere, and not only outside strings.
    pub fn with_line_feeds(self, saved: &str) -> Option<String> {
        match self {
            Format::Turtle => Some(line_ends::outside_strings(saved, &["\"\"\"", "'''", "\"", "'"])),
            Format::Functional => Some(line_ends::outside_strings(saved, &["\""])),
            Format::Xml | Format::Other(_) => None,
        }
    }
}

/// Goes by the first word, which in KRSS would be an error.
pub fn recognise(text: &str) -> Option<Format> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') && !rest.starts_with("#|") {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    if let Some(inside) = rest.strip_prefix('<') {
        let (name, after) = inside.split_at(inside.find(['>', ' ', '\t', '\n']).unwrap_or(inside.len()));
        let is_iri = after.starts_with('>') && (name.contains(['/', '#']) || after[1..].starts_with([' ', '\t']));
        return Some(if is_iri && !name.starts_with(['?', '!']) { Format::Turtle } else { Format::Xml });
    }
    let (word, after) = rest.split_at(rest.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(rest.len()));
    match (word, after.trim_start().chars().next()) {
        ("Prefix" | "Ontology", Some('(')) => Some(Format::Functional),
        ("Prefix" | "Ontology", _) if after.starts_with(':') => Some(Format::Other("Manchester syntax")),
        ("format", _) if after.starts_with("-version:") => Some(Format::Other("the OBO format")),
        ("", Some('{')) => Some(Format::Other("JSON")),
        ("", Some('[')) if after[1..].trim_start().starts_with('{') => Some(Format::Other("JSON")),
        ("", Some('@' | '[')) => Some(Format::Turtle),
        ("", _) if after.starts_with("_:") => Some(Format::Turtle),
        (_, Some('<')) if word.eq_ignore_ascii_case("base") => Some(Format::Turtle),
        _ => word.eq_ignore_ascii_case("prefix").then_some(Format::Turtle),
    }
}

pub fn parse(format: Format, text: Text, resources: &mut Resources) -> Read<(Header, Content)> {
    resources.start_document();
    let axioms = |(header, axioms)| (header, Content::Axioms(axioms));
    let triples = |(mut header, triples): (Header, Vec<Triple>)| {
        super::rdf::complete_header(&mut header, &triples);
        (header, Content::Triples(triples))
    };
    match format {
        Format::Functional => functional::parse(text, resources).map(axioms),
        Format::Turtle => turtle::parse(text, resources).map(triples),
        Format::Xml => {
            let tree = xml::parse(text.text, text.file)?;
            let root = tree.root_element();
            let is_rdf = root.attributes().any(|attribute| rdf_xml::is_rdf(attribute.namespace()));
            match root.has_tag_name((OWL, "Ontology")) && !is_rdf {
                true => owl_xml::parse(root, text, resources).map(axioms),
                false => rdf_xml::parse(root, text, resources).map(triples),
            }
        }
        Format::Other(name) => {
            let message = format!("this file is in {name}, which ctl does not read");
            let error = Diagnostic::error(character(text.file, text.text, 0), message);
            Err(error.help("save the ontology as RDF/XML, Turtle, OWL/XML or functional syntax"))
        }
    }
}
