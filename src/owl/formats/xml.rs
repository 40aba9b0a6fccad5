//! XML as a tree, within limits, and what RDF/XML, OWL/XML and catalogs all need of it.

use std::borrow::Cow;

use oxiri::Iri;
use roxmltree::{Document, Error, NS_XML_URI, Node, ParsingOptions};

use crate::owl::structure::{Read, character, span};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::node::Span;

const DEEPEST_ELEMENT: usize = 100_000;

/// Follows no external entity.
pub fn parse(text: &str, file: u32) -> Read<Document<'_>> {
    super::entities::check(text, file)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| malformed(&error, text, file))
}

fn malformed(error: &Error, text: &str, file: u32) -> Diagnostic {
    let position = error.pos();
    let line: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
    let column: usize = text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum();
    let here = |message: String| Diagnostic::error(character(file, text, line + column), message);
    match error {
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream | Error::NoRootNode => {
            Diagnostic::error(character(file, text, text.len()), "the XML ends before its root element is closed")
        }
        Error::UnknownEntityReference(name, _) => {
            here(format!("the entity {} has no text in this document", quoted(name)))
                .help("ctl follows no external entity")
        }
        Error::EntityReferenceLoop(_) => {
            here("entities refer to each other beyond the limit of 10 levels or 255 references".into())
        }
        _ => here(format!("malformed XML: {}", error.to_string().replace(&format!(" at {position}"), ""))),
    }
}

/// An element, with what it inherits.
#[derive(Clone)]
pub struct Element<'a> {
    pub node: Node<'a, 'a>,
    pub language: Option<&'a str>,
    base: std::rc::Rc<str>,
    file: u32,
    depth: usize,
}

impl<'a> Element<'a> {
    pub fn root(node: Node<'a, 'a>, file: u32, base: &str) -> Read<Self> {
        Element { node, language: None, base: base.into(), file, depth: 0 }.enter(node)
    }

    fn enter(&self, node: Node<'a, 'a>) -> Read<Self> {
        let language = node.attribute((NS_XML_URI, "lang")).or(self.language);
        let mut inner = Element { node, language, depth: self.depth + 1, ..self.clone() };
        if let Some(base) = node.attribute((NS_XML_URI, "base")) {
            inner.base = inner.resolve(base)?.into();
        }
        if inner.depth > DEEPEST_ELEMENT {
            return Err(inner.error(format!("elements are nested beyond the limit of {DEEPEST_ELEMENT} levels")));
        }
        Ok(inner)
    }

    /// Text among them is an error.
    pub fn children(&self) -> impl Iterator<Item = Read<Element<'a>>> {
        self.node.children().filter_map(|child| match child.text().filter(|_| child.is_text()) {
            Some(text) if !text.trim_ascii().is_empty() => {
                let message = format!("expected an element, found the text {}", quoted(text.trim()));
                Some(Err(Diagnostic::error(span(self.file, child.range()), message)))
            }
            _ => child.is_element().then(|| self.enter(child)),
        })
    }

    pub fn name(&self) -> &'a str {
        self.node.tag_name().name()
    }

    /// An element within it is an error.
    pub fn text(&self) -> Read<Cow<'a, str>> {
        let mut whole = Cow::Borrowed("");
        for child in self.node.children() {
            match child.text().filter(|_| child.is_text()) {
                Some(text) if whole.is_empty() => whole = text.into(),
                Some(text) => whole.to_mut().push_str(text),
                None if child.is_element() => return Err(self.error("expected only text in this element")),
                None => {}
            }
        }
        Ok(whole)
    }

    pub fn span(&self) -> Span {
        span(self.file, self.node.range())
    }

    pub fn start_tag(&self) -> Span {
        let whole = self.node.range();
        let content = self.node.first_child().map(|child| child.range().start).filter(|start| whole.contains(start));
        span(self.file, whole.start..content.unwrap_or(whole.end))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.start_tag(), message)
    }

    /// An absolute IRI stays as it is, as other readers of OWL have it.
    pub fn resolve<'r>(&self, reference: &'r str) -> Read<Cow<'r, str>> {
        let scheme = reference.bytes().position(|byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(&byte));
        if scheme.is_some_and(|end| end > 0 && reference[end..].starts_with(':')) {
            return Ok(reference.into());
        } else if reference.is_empty() || reference.starts_with('#') {
            return Ok([self.base.split('#').next().unwrap_or_default(), reference].concat().into());
        }
        let resolved = Iri::parse(&*self.base).and_then(|base| base.resolve(&reference.replace(' ', "%20")));
        resolved
            .map(|iri| iri.into_inner().into())
            .map_err(|error| self.error(format!("{} makes no IRI: {error}", quoted(reference))))
    }

    pub fn prefixes(&self) -> Vec<(String, String)> {
        self.node.namespaces().map(|space| (space.name().unwrap_or_default().into(), space.uri().into())).collect()
    }
}
