//! Text to s-expressions, in the syntax of Common Lisp.
//!
//! lexpr cannot do this job: it splits `0-20`, rounds decimals, rejects bars and block comments, and limits the depth.

use super::diagnostic::{Diagnostic, quoted};
use super::node::Span;
use super::number::has_comma;
use super::tokens::{Kind, Token};

const DEEPEST_NESTING: usize = 100_000;
const TYPOGRAPHIC_QUOTES: [char; 8] = ['“', '”', '„', '‘', '’', '‚', '«', '»'];

struct Reader<'a> {
    text: &'a str,
    file: u32,
    position: usize,
    tokens: Vec<Token>,
    /// The lists that are not closed yet.
    open: Vec<usize>,
    quote: Option<usize>,
    /// The current top-level form has an error, and is left out so that it causes no others.
    is_spoilt: bool,
    diagnostics: Vec<Diagnostic>,
}

/// The forms that could be read. `starts_statement` recognises the heads that stand only at top level.
pub fn read(
    text: &str,
    file: u32,
    starts_statement: fn(&str) -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Token> {
    let start = || Reader {
        text,
        file,
        position: 0,
        tokens: Vec::new(),
        open: Vec::new(),
        quote: None,
        is_spoilt: false,
        diagnostics: Vec::new(),
    };
    let mut reader = start();
    reader.tokens.reserve(text.len() / 8);
    reader.run(|_| false);
    if !reader.open.is_empty() {
        // Some statement lacks a parenthesis. It is the one in which another statement starts a line.
        reader = start();
        reader.run(starts_statement);
        reader.abandon_open_form();
    }
    diagnostics.append(&mut reader.diagnostics);
    reader.tokens
}

pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

impl Reader<'_> {
    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    fn report(&mut self, start: usize, end: usize, message: impl Into<String>, help: &str) {
        self.diagnostics.push(Diagnostic::error(self.span(start, end), message).help(help));
        self.is_spoilt = true;
    }

    fn run(&mut self, starts_statement: fn(&str) -> bool) {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.position) {
            let start = self.position;
            match byte {
                b' ' | b'\n' => self.position += 1,
                b'(' if self.open.len() >= DEEPEST_NESTING => {
                    self.report(
                        start,
                        start + 1,
                        format!("lists nest deeper here than the limit of {DEEPEST_NESTING}"),
                        "name a part with define-concept",
                    );
                    self.tokens.truncate(self.open[0]);
                    return self.open.clear();
                }
                b'(' => {
                    if !self.open.is_empty() && self.begins_line(start) && starts_statement(self.word_after(start)) {
                        self.abandon_open_form();
                    }
                    self.open.push(self.tokens.len());
                    self.push(Kind::List, start, start + 1);
                }
                b')' => self.close(),
                b';' => self.position = self.text[start..].find('\n').map_or(bytes.len(), |length| start + length),
                b'\'' => (self.quote, self.position) = (Some(start), start + 1),
                b'#' if bytes.get(start + 1) == Some(&b'|') => self.skip_block_comment(),
                b'"' => {
                    let end = self.skip_delimited(start, "string");
                    self.push(Kind::String, start, end);
                }
                _ => match self.text[start..].chars().next() {
                    Some(space) if is_space(space) => self.position += space.len_utf8(),
                    _ => self.read_word(),
                },
            }
        }
        self.reject_lone_quote();
    }

    fn begins_line(&self, position: usize) -> bool {
        self.text[..position].trim_end_matches([' ', '\t']).ends_with('\n')
    }

    fn word_after(&self, position: usize) -> &str {
        self.text[position + 1..].split(|next| is_space(next) || next == '(' || next == ')').next().unwrap_or_default()
    }

    fn push(&mut self, kind: Kind, start: usize, end: usize) {
        let next = self.tokens.len() as u32 + 1;
        self.tokens.push(Token {
            kind,
            is_quoted: self.quote.take().is_some(),
            start: start as u32,
            end: end as u32,
            next,
        });
        self.position = end;
        if self.open.is_empty() && std::mem::take(&mut self.is_spoilt) {
            self.tokens.pop();
        }
    }

    fn reject_lone_quote(&mut self) {
        if let Some(quote) = self.quote.take() {
            self.report(quote, quote + 1, "this quote stands before nothing", "a symbol is written 'red");
        }
    }

    fn close(&mut self) {
        self.reject_lone_quote();
        self.position += 1;
        match self.open.pop() {
            Some(list) if self.open.is_empty() && self.is_spoilt => self.tokens.truncate(list),
            Some(list) => {
                (self.tokens[list].end, self.tokens[list].next) = (self.position as u32, self.tokens.len() as u32)
            }
            None => self.report(
                self.position - 1,
                self.position,
                "this parenthesis closes nothing",
                "the statement before it has one too many",
            ),
        }
        self.is_spoilt &= !self.open.is_empty();
    }

    fn abandon_open_form(&mut self) {
        let Some(&first) = self.open.first() else { return };
        let start = self.tokens[first].start as usize;
        let message = match self.open.len() {
            1 => "this statement lacks a closing parenthesis".to_string(),
            missing => format!("this statement lacks {missing} closing parentheses"),
        };
        if !self.is_spoilt {
            self.report(
                start,
                start + 1 + self.word_after(start).len(),
                message,
                "it is still open where the next statement starts or the file ends",
            );
        }
        self.tokens.truncate(first);
        self.open.clear();
        self.is_spoilt = false;
    }

    fn skip_block_comment(&mut self) {
        let (bytes, start) = (self.text.as_bytes(), self.position);
        let mut depth = 0;
        while let Some(pair) = bytes.get(self.position..self.position + 2) {
            depth += i32::from(pair == b"#|") - i32::from(pair == b"|#");
            self.position += if pair == b"#|" || pair == b"|#" { 2 } else { 1 };
            if depth == 0 {
                return;
            }
        }
        self.position = bytes.len();
        self.report(start, start + 2, "this comment is never closed", "end it with |#");
    }

    /// The position after the delimiter that matches the one at `start`.
    fn skip_delimited(&mut self, start: usize, what: &str) -> usize {
        let bytes = self.text.as_bytes();
        let mut position = start + 1;
        while let Some(&byte) = bytes.get(position) {
            position += if byte == b'\\' { 2 } else { 1 };
            if byte == bytes[start] {
                return position;
            }
        }
        self.report(
            start,
            start + 1,
            format!("this {what} is never closed"),
            &format!("end it with {}", bytes[start] as char),
        );
        bytes.len()
    }

    fn read_word(&mut self) {
        let (bytes, start) = (self.text.as_bytes(), self.position);
        let (mut end, mut kind, mut is_usual) = (start, Kind::Word, true);
        while let Some(&byte) = bytes.get(end) {
            match byte {
                b' ' | b'\n' | b'(' | b')' | b';' | b'"' => break,
                b'|' => (end, kind) = (self.skip_delimited(end, "name between bars"), Kind::Escaped),
                b'\\' if end + 1 == bytes.len() => {
                    self.report(end, end + 1, "this backslash escapes nothing", "remove it");
                    end += 1;
                }
                b'\\' => {
                    (end, kind) =
                        (end + 1 + self.text[end + 1..].chars().next().map_or(0, char::len_utf8), Kind::Escaped)
                }
                b'!'..=b'+' | b'-'..=b'~' => end += 1,
                _ => match self.text[end..].chars().next() {
                    Some(other) if !is_space(other) => (end, is_usual) = (end + other.len_utf8(), false),
                    _ => break,
                },
            }
        }
        if kind == Kind::Word && (!is_usual || bytes[start] == b'#') && !self.open.is_empty() {
            self.check_word(start, end);
        }
        self.push(kind, start, end);
    }

    /// Catches what would be a legal name, but is surely meant as something else.
    fn check_word(&mut self, start: usize, end: usize) {
        let word = &self.text[start..end];
        let shown = quoted(word);
        if word.starts_with(TYPOGRAPHIC_QUOTES) {
            self.report(
                start,
                end,
                format!("{shown} has a typographic quote"),
                "write strings as \"text\" and symbols as 'red",
            );
        } else if has_comma(word) {
            self.report(
                start,
                end,
                format!("{shown} is a number with a comma"),
                "write a decimal point, and nothing between the thousands",
            );
        } else if word.starts_with(['−', '–']) && word[3..].starts_with(|next: char| next.is_ascii_digit()) {
            self.report(start, end, format!("{shown} has a typographic minus"), "write a plain -");
        } else if ["#.", "#+", "#-"].iter().any(|prefix| word.starts_with(prefix)) {
            self.report(
                start,
                end,
                format!("{shown} asks Lisp to evaluate something"),
                "ctl evaluates nothing, so write out the result",
            );
        } else if word.contains(char::is_control) {
            self.report(
                start,
                end,
                "this name contains a control character",
                "remove it, or put the name between bars",
            );
        }
    }
}
