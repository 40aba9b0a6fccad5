//! S-expressions, stored flat: a list is followed by its elements, and knows where they end.

use std::borrow::Cow;

use super::node::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    /// A name or a numeral.
    Word,
    /// A name with bars or backslashes.
    Escaped,
    String,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    /// Preceded by `'`.
    pub is_quoted: bool,
    pub start: u32,
    pub end: u32,
    /// The index after the token and its elements.
    pub next: u32,
}

#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub file: u32,
    pub index: u32,
}

/// A short word in lower case, for matching against keywords without allocating.
pub struct Keyword {
    bytes: [u8; 40],
    length: usize,
}

impl Keyword {
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }
}

impl<'a> Sexp<'a> {
    fn token(self) -> Token {
        self.tokens[self.index as usize]
    }

    pub fn kind(self) -> Kind {
        self.token().kind
    }

    pub fn is_quoted(self) -> bool {
        self.token().is_quoted
    }

    pub fn is_list(self) -> bool {
        self.kind() == Kind::List
    }

    pub fn is_name(self) -> bool {
        matches!(self.kind(), Kind::Word | Kind::Escaped)
    }

    pub fn span(self) -> Span {
        Span { file: self.file, start: self.token().start, end: self.token().end }
    }

    /// As it is written.
    pub fn raw(self) -> &'a str {
        &self.text[self.token().start as usize..self.token().end as usize]
    }

    /// The elements of a list; nothing for an atom.
    pub fn items(self) -> impl Iterator<Item = Sexp<'a>> + Clone {
        self.siblings(self.index + 1, self.token().next)
    }

    /// Every list in this one, itself included.
    pub fn lists(self) -> impl Iterator<Item = Sexp<'a>> {
        (self.index..self.token().next).map(move |index| Sexp { index, ..self }).filter(|sexp| sexp.is_list())
    }

    pub fn siblings(self, first: u32, end: u32) -> impl Iterator<Item = Sexp<'a>> + Clone {
        let within = move |index: u32| (index < end).then_some(Sexp { index, ..self });
        std::iter::successors(within(first), move |item| within(item.token().next))
    }

    /// Empty for anything that cannot be a keyword.
    pub fn keyword(self) -> Keyword {
        let mut keyword = Keyword { bytes: [0; 40], length: 0 };
        let raw = match self.kind() {
            Kind::Word => self.raw(),
            Kind::Escaped if !self.raw().contains(char::is_lowercase) => self.raw().trim_matches('|'),
            _ => "",
        };
        if let Some(bytes) = keyword.bytes.get_mut(..raw.len()) {
            bytes.copy_from_slice(raw.as_bytes());
            bytes.make_ascii_lowercase();
            keyword.length = raw.len();
        }
        keyword
    }

    pub fn is(self, word: &str) -> bool {
        self.kind() == Kind::Word && self.raw().eq_ignore_ascii_case(word)
    }

    /// The keyword that starts a list.
    pub fn head(self) -> Keyword {
        self.items().next().map_or(Keyword { bytes: [0; 40], length: 0 }, Sexp::keyword)
    }

    /// The elements of a list, nothing for `nil`, or else the atom itself.
    pub fn listed(self) -> Vec<Sexp<'a>> {
        if self.is_list() || self.is("nil") { self.items().collect() } else { vec![self] }
    }

    /// The contents of a string.
    pub fn string(self) -> Option<Cow<'a, str>> {
        let inner = self.raw().strip_prefix('"')?.strip_suffix('"').filter(|_| self.kind() == Kind::String)?;
        if !inner.contains('\\') {
            return Some(inner.into());
        }
        let mut chars = inner.chars();
        Some(
            std::iter::from_fn(|| chars.next().and_then(|next| if next == '\\' { chars.next() } else { Some(next) }))
                .collect(),
        )
    }

    /// Appends the name as Lisp reads it: in upper case, but for what is escaped.
    pub fn fold_into(self, key: &mut String, case_sensitive: bool) {
        let raw = self.raw();
        if self.kind() == Kind::Word && raw.is_ascii() {
            let start = key.len();
            key.push_str(raw);
            if !case_sensitive {
                key[start..].make_ascii_uppercase();
            }
            return;
        }
        let (mut chars, mut between_bars) = (raw.chars(), false);
        while let Some(next) = chars.next() {
            match next {
                '\\' => key.extend(chars.next()),
                '|' => between_bars = !between_bars,
                _ if between_bars || case_sensitive => key.push(next),
                _ => key.extend(next.to_uppercase()),
            }
        }
    }
}
