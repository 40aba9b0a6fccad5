//! Turtle and N-Triples, read by oxttl. It gives no places, so it gets the text in pieces that end where a triple can:
//! a triple lies in the text since the one before it.

use oxrdf::{NamedOrBlankNode, Term};
use oxttl::{TurtleParser, TurtleSyntaxError};
use rustc_hash::FxHashMap;

use crate::owl::rdf::{Object, Triple};
use crate::owl::structure::vocabulary::FIRST;
use crate::owl::structure::{Header, Id, Literal, Read, Resources, Text, character, span};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::Span;

/// oxttl reads an unfinished token again with each piece, so after this many bytes without a triple the pieces grow.
const PATIENCE: usize = 2048;

struct Collector<'a> {
    resources: &'a mut Resources,
    triples: Vec<Triple>,
    text: &'a str,
    /// For each node in brackets, the place of its description.
    places: FxHashMap<Id, Span>,
}

pub fn parse(source: Text, resources: &mut Resources) -> Read<(Header, Vec<Triple>)> {
    let Text { text, file, base } = source;
    let mut parser = TurtleParser::new().with_base_iri(base).unwrap_or_default().low_level();
    let mut collector = Collector { resources, triples: Vec::new(), text, places: FxHashMap::default() };
    let (mut start, mut fed) = (0, 0);
    loop {
        let waited = fed - start;
        let end = end_of_piece(text.as_bytes(), if waited > PATIENCE { fed + waited / 4 } else { fed });
        parser.extend_from_slice(&text.as_bytes()[fed..end]);
        if end == text.len() {
            parser.end();
        }
        let mut place = None;
        while let Some(triple) = parser.parse_next() {
            let place = *place.get_or_insert_with(|| span(file, trimmed(text, start, end)));
            collector.add(triple.map_err(|error| malformed(&error, source))?, place);
        }
        (start, fed) = (if place.is_some() { end } else { start }, end);
        if end == text.len() {
            break;
        }
    }
    if collector.triples.is_empty() {
        return Err(Diagnostic::error(character(file, text, text.len()), "the document ends before its first triple"));
    }
    let mut prefixes: Vec<(String, String)> = parser.prefixes().map(|(name, iri)| (name.into(), iri.into())).collect();
    prefixes.sort_unstable();
    let aliases = parser.base_iri().map(|base| collector.resources.intern(base)).into_iter().collect();
    Ok((Header { prefixes, aliases, ..Header::default() }, collector.triples))
}

fn end_of_piece(text: &[u8], from: usize) -> usize {
    let ends = |&at: &usize| match text[at] {
        b';' | b',' | b']' => true,
        b'\n' => true,
        b' ' | b'\t' => at > 0 && text[at - 1] == b'.' || text.get(at + 1) == Some(&b'['),
        _ => false,
    };
    (from..text.len()).find(ends).map_or(text.len(), |at| at + 1)
}

/// Without the punctuation, comments and directives around the triple.
fn trimmed(text: &str, start: usize, end: usize) -> std::ops::Range<usize> {
    let is_filler = |next: char| next.is_ascii_whitespace() || matches!(next, ';' | ',' | '.');
    let whole = text[start..end].trim_end_matches(is_filler);
    let mut rest = whole.trim_start_matches(is_filler);
    let is_aside = |rest: &str| ["#", "@", "PREFIX ", "BASE "].iter().any(|start| rest.starts_with(start));
    while let Some((_, after)) = rest.split_once('\n').filter(|_| is_aside(rest)) {
        rest = after.trim_start_matches(is_filler);
    }
    start + whole.len() - rest.len()..start + whole.len()
}

fn malformed(error: &TurtleSyntaxError, source: Text) -> Diagnostic {
    let place = character(source.file, source.text, error.location().start.offset as usize);
    Diagnostic::error(place, format!("malformed Turtle: {}", error.message()))
}

impl Collector<'_> {
    /// With whether it is written in brackets, for which oxttl makes up a large number.
    fn node(&mut self, node: &NamedOrBlankNode) -> (Id, bool) {
        match node {
            NamedOrBlankNode::NamedNode(iri) => (self.resources.intern(iri.as_str()), false),
            NamedOrBlankNode::BlankNode(blank) => {
                let is_made_up = blank.as_ref().unique_id().is_some_and(|number| number > u64::MAX.into());
                (self.resources.labelled_blank(blank.as_str()), is_made_up)
            }
        }
    }

    /// Without what comes before the list that it starts.
    fn member(&self, place: Span) -> Span {
        let own = &self.text[place.start as usize..place.end as usize];
        let list = own.find(['(', '[', '"', '\'', '<']).filter(|&at| own[at..].starts_with('('));
        let rest = list.map_or(own, |at| own[at + 1..].trim_start());
        Span { start: place.end - rest.len() as u32, ..place }
    }

    fn add(&mut self, triple: oxrdf::Triple, mut span: Span) {
        let (subject, is_in_brackets) = self.node(&triple.subject);
        let predicate = self.resources.intern(triple.predicate.as_str());
        let object = match triple.object {
            Term::NamedNode(iri) => Object::Resource(self.node(&iri.into()).0),
            Term::BlankNode(blank) => Object::Resource(self.node(&blank.into()).0),
            Term::Literal(literal) => {
                let datatype = self.resources.intern(literal.datatype().as_str());
                Object::Literal(Literal::new(literal.value(), Some(datatype), literal.language()))
            }
        };
        let inner = object.id().and_then(|inner| self.places.remove(&inner));
        span.start = inner.map_or(span.start, |inner| inner.start.min(span.start));
        if is_in_brackets {
            let whole = self.places.entry(subject).or_insert(span);
            (whole.start, whole.end) = (whole.start.min(span.start), span.end);
        }
        if predicate == FIRST && is_in_brackets {
            span = self.member(inner.unwrap_or(span));
        }
        self.triples.push(Triple { subject, predicate, object, span });
    }
}
