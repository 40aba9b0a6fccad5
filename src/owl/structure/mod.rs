//! What every syntax comes to: the axioms of OWL's structural specification, as terms over interned IRIs.

mod operators;
mod resources;
pub mod vocabulary;

use std::sync::Arc;

pub use operators::Operator;
pub use resources::{Id, Resources};

use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::{Node, Span};

/// How deep expressions may be nested.
pub const DEEPEST_EXPRESSION: usize = 10_000;

/// An error if the input is malformed, and a [`refusal`] if it is only beyond ctl.
pub type Read<T> = Result<T, Diagnostic>;

pub type Term = Node<TermKind>;

pub enum TermKind {
    /// An IRI or an anonymous individual.
    Resource(Id),
    /// An IRI with its kind, as in `Class(:Pump)`.
    Entity(Operator, Id),
    Literal(Arc<Literal>),
    /// Without its annotations.
    Application(Operator, Vec<Term>),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Literal {
    /// With a language, `text@language`.
    pub lexical: Box<str>,
    pub datatype: Id,
}

/// A text, with its number among the sources and the IRI that relative ones start from.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub text: &'a str,
    pub file: u32,
    pub base: &'a str,
}

/// What a document says about itself.
#[derive(Default)]
pub struct Header {
    /// Each name, without its colon, and its name space.
    pub prefixes: Vec<(String, String)>,
    /// The IRIs by which it can be imported, that of the ontology first.
    pub iris: Vec<Id>,
    /// The IRIs that it may go by, such as its base. They meet an import only if nothing else does.
    pub aliases: Vec<Id>,
    pub imports: Vec<(Id, Span)>,
}

impl Literal {
    pub fn new(text: &str, datatype: Option<Id>, language: Option<&str>) -> Arc<Literal> {
        use vocabulary::{LANG_STRING, PLAIN_LITERAL, STRING};
        Arc::new(match (datatype, language.filter(|language| !language.is_empty())) {
            (None | Some(PLAIN_LITERAL | LANG_STRING), Some(language)) => {
                Literal { lexical: [text, "@", language].concat().into(), datatype: LANG_STRING }
            }
            (datatype, _) => Literal { lexical: text.into(), datatype: datatype.unwrap_or(STRING) },
        })
    }
}

impl TermKind {
    pub fn at(self, span: Span) -> Term {
        Node::new(self, span)
    }

    pub fn id(&self) -> Option<Id> {
        match *self {
            TermKind::Resource(id) | TermKind::Entity(_, id) => Some(id),
            _ => None,
        }
    }

    pub fn application(&self) -> Option<(Operator, &[Term])> {
        match self {
            TermKind::Application(operator, arguments) => Some((*operator, arguments)),
            _ => None,
        }
    }
}

impl Operator {
    pub fn of(self, arguments: Vec<Term>, span: Span) -> Term {
        TermKind::Application(self, arguments).at(span)
    }
}

/// Names what ctl leaves out. It becomes an error unless the user asks to skip it.
pub fn refusal(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(span, message)
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("expressions are nested beyond the limit of {DEEPEST_EXPRESSION} levels"))
}

pub fn span(file: u32, range: std::ops::Range<usize>) -> Span {
    Span { file, start: range.start as u32, end: range.end as u32 }
}

/// The character at an offset, or else the last one that can be seen.
pub fn character(file: u32, text: &str, offset: usize) -> Span {
    let last = text.trim_end().len().saturating_sub(1);
    let start = (0..=offset.min(last)).rev().find(|&start| text.is_char_boundary(start)).unwrap_or(0);
    span(file, start..start + text[start..].chars().next().map_or(0, char::len_utf8))
}

pub fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
        bytes.extend(piece[2..].bytes());
    }
    String::from_utf8(bytes).ok()
}
