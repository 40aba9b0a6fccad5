//! The functional syntax of OWL 2.

use rustc_hash::FxHashMap;

use crate::limits::deep;
use crate::owl::structure::vocabulary::{INTEGER, RESERVED};
use crate::owl::structure::{
    DEEPEST_EXPRESSION, Header, Id, Literal, Operator, Read, Resources, Term, TermKind, Text, character, span, too_deep,
};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::node::Span;

struct Parser<'a> {
    source: Text<'a>,
    position: usize,
    resources: &'a mut Resources,
    prefixes: FxHashMap<&'a str, &'a str>,
}

pub fn parse<'a>(source: Text<'a>, resources: &'a mut Resources) -> Read<(Header, Vec<Term>)> {
    let mut parser = Parser { source, position: 0, resources, prefixes: RESERVED.into_iter().collect() };
    let (mut header, mut axioms) = (Header::default(), Vec::new());
    while parser.accept("Prefix") {
        let (name, space) = parser.prefix()?;
        parser.prefixes.insert(name, space);
        header.prefixes.push((name.into(), space.into()));
    }
    parser.expect("Ontology")?;
    parser.expect("(")?;
    while !parser.accept(")") {
        let term = parser.term(0)?;
        match (&*term, term.application()) {
            (&TermKind::Resource(iri), _) if axioms.is_empty() && header.iris.len() < 2 => header.iris.push(iri),
            (_, Some((Operator::Import, [target]))) if target.id().is_some() => {
                header.imports.extend(target.id().map(|iri| (iri, term.span)))
            }
            _ => axioms.push(term),
        }
    }
    if parser.peek().is_some() {
        let error = parser.expected("the end of the file");
        return Err(error.help("a parenthesis too many may have closed the ontology"));
    }
    Ok((header, axioms))
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.position..]
    }

    fn since(&self, start: usize) -> Span {
        span(self.source.file, start..self.position)
    }

    /// Passes over space and comments.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.source.text.as_bytes().get(self.position)? {
                b'#' => self.position += self.rest().find('\n').unwrap_or(self.rest().len()),
                byte if byte.is_ascii_whitespace() => self.position += 1,
                byte => return Some(byte),
            }
        }
    }

    fn accept(&mut self, token: &str) -> bool {
        let is_next = self.peek().is_some() && self.rest().starts_with(token);
        self.position += if is_next { token.len() } else { 0 };
        is_next
    }

    fn expect(&mut self, token: &str) -> Read<()> {
        if self.accept(token) { Ok(()) } else { Err(self.expected(&quoted(token))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = self.rest().split_whitespace().next().map_or("the end of the file".into(), quoted);
        let place = character(self.source.file, self.source.text, self.position);
        Diagnostic::error(place, format!("expected {what}, found {found}"))
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let ends = |byte: u8| matches!(byte, b'\0'..=b' ' | b'(' | b')' | b'<' | b'>' | b'"' | b'=' | b'^' | b'#');
        let length = rest.bytes().position(ends).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn prefix(&mut self) -> Read<(&'a str, &'a str)> {
        self.expect("(")?;
        self.peek();
        let name = self.word().strip_suffix(':').ok_or_else(|| self.expected("a prefix that ends with a colon"))?;
        self.expect("=")?;
        let space = self.full_iri()?;
        self.expect(")").map(|()| (name, space))
    }

    fn full_iri(&mut self) -> Read<&'a str> {
        self.expect("<")?;
        let rest = self.rest();
        let length = rest.bytes().position(|byte| matches!(byte, b'<' | b'>' | b'\n')).unwrap_or(rest.len());
        self.position += length;
        if !self.rest().starts_with('>') {
            return Err(self.expected("the `>` that ends the IRI"));
        }
        self.position += 1;
        Ok(&rest[..length])
    }

    fn resource(&mut self) -> Read<Id> {
        if self.peek() == Some(b'<') {
            return self.full_iri().map(|iri| self.resources.intern(iri));
        }
        let start = self.position;
        match self.word().split_once(':') {
            Some(("_", label)) => Ok(self.resources.labelled_blank(label)),
            Some((prefix, local)) => match self.prefixes.get(prefix) {
                Some(space) if local.contains('\\') => Ok(self.resources.join(space, &local.replace('\\', ""))),
                Some(space) => Ok(self.resources.join(space, local)),
                None => Err(undeclared_prefix(prefix, self.since(start))),
            },
            None => {
                self.position = start;
                Err(self.expected("an IRI, a literal, a keyword or `)`"))
            }
        }
    }

    fn string(&mut self) -> Read<String> {
        let (start, mut text) = (self.position, String::new());
        self.position += 1;
        while let Some(length) = self.rest().bytes().position(|byte| byte == b'"' || byte == b'\\') {
            let (plain, after) = self.rest().split_at(length);
            let is_escape = after.starts_with("\\\"") || after.starts_with("\\\\");
            text += plain;
            self.position += length + 1 + usize::from(is_escape);
            if after.starts_with('"') {
                return Ok(text);
            }
            text += if is_escape { &after[1..2] } else { "\\" };
        }
        Err(Diagnostic::error(span(self.source.file, start..start + 1), "this string is never closed"))
    }

    fn literal(&mut self) -> Read<TermKind> {
        let text = self.string()?;
        let end = self.position;
        let (datatype, language) = match () {
            () if self.accept("^^") => (Some(self.resource()?), None),
            () if self.accept("@") => (None, Some(self.word())),
            () => {
                self.position = end;
                (None, None)
            }
        };
        Ok(TermKind::Literal(Literal::new(&text, datatype, language)))
    }

    fn term(&mut self, depth: usize) -> Read<Term> {
        let (first, start) = (self.peek(), self.position);
        let kind = match self.word() {
            _ if first == Some(b'"') => self.literal()?,
            word if !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit()) => {
                TermKind::Literal(Literal::new(word, Some(INTEGER), None))
            }
            word if !word.is_empty() && !word.contains(':') => {
                let keyword = self.since(start);
                if depth > DEEPEST_EXPRESSION {
                    return Err(too_deep(keyword));
                }
                deep(|| self.application(Operator::read(word, keyword)?, depth))?
            }
            _ => {
                self.position = start;
                TermKind::Resource(self.resource()?)
            }
        };
        Ok(kind.at(self.since(start)))
    }

    fn application(&mut self, operator: Operator, depth: usize) -> Read<TermKind> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        if operator.is_entity() {
            let iri = self.resource()?;
            return self.expect(")").map(|()| TermKind::Entity(operator, iri));
        } else if operator.is_beyond_ctl() {
            return self.pass_over_arguments().map(|()| TermKind::Application(operator, arguments));
        }
        while !self.accept(")") {
            let argument = self.term(depth + 1)?;
            if !matches!(*argument, TermKind::Application(Operator::Annotation, _)) {
                arguments.push(argument);
            }
        }
        Ok(TermKind::Application(operator, arguments))
    }

    fn pass_over_arguments(&mut self) -> Read<()> {
        let mut open = 1_usize;
        while open > 0 {
            match self.peek().ok_or_else(|| self.expected("`)`"))? {
                b'"' => drop(self.string()?),
                b'<' => drop(self.full_iri()?),
                b'(' => (open, self.position) = (open + 1, self.position + 1),
                b')' => (open, self.position) = (open - 1, self.position + 1),
                _ => self.position += usize::from(self.word().is_empty()),
            }
        }
        Ok(())
    }
}

pub fn undeclared_prefix(prefix: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the prefix {} is not declared", quoted(&format!("{prefix}:"))))
}
