//! Names as other reasoners take them. Different names stay different.

use rustc_hash::FxHashMap;

use crate::syntax::names::{Entry, Table, needs_bars};

/// OWL 2 DL lets no ontology use a name from these for a class, a property or an individual of its own.
const RESERVED: [&str; 4] = [
    "http://www.w3.org/2002/07/owl#",
    "http://www.w3.org/2001/XMLSchema#",
    "http://www.w3.org/2000/01/rdf-schema#",
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
];

fn encoded(text: &str, escape: char, is_safe: impl Fn(char) -> bool) -> String {
    let encode = |next: char| match is_safe(next) {
        true => next.to_string(),
        false => next.to_string().bytes().map(|byte| format!("{escape}{byte:02X}")).collect(),
    };
    text.chars().map(encode).collect()
}

fn is_absolute_iri(text: &str) -> bool {
    let Some((scheme, rest)) = text.split_once(':') else { return false };
    let is_scheme = scheme.starts_with(char::is_alphabetic)
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    // `ex:Foo` is a name with a colon in it.
    let is_known =
        rest.starts_with("//") || ["urn", "file", "tag", "mailto", "doi", "ark", "did", "info"].contains(&scheme);
    let is_illegal = |next: char| next.is_whitespace() || next.is_control() || "<>\"{}|\\^`".contains(next);
    let is_escape = |after: &str| after.get(..2).is_some_and(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()));
    is_scheme
        && is_known
        && !rest.contains(is_illegal)
        && rest.matches('#').count() < 2
        && rest.split('%').skip(1).all(is_escape)
        && !is_reserved(text)
}

fn is_reserved(iri: &str) -> bool {
    RESERVED.iter().any(|reserved| iri.starts_with(reserved))
}

/// What is written has to merge with the document that the name is from, whatever its IRIs look like.
fn is_kept(entry: &Entry) -> bool {
    entry.is_iri
        && !is_reserved(&entry.key)
        && !entry.key.contains(|next: char| next.is_control() || "<>".contains(next))
}

/// An IRI for each name: itself if it is one, and otherwise one in `urn:ctl:`.
pub fn iris(table: &Table, kind: &str) -> Vec<String> {
    let plain = |entry: &Entry| -> String {
        let is_escaped = entry.spelling.contains(['|', '\\']);
        let text = if is_escaped { &*entry.key } else { &*entry.spelling };
        text.strip_prefix('<')
            .and_then(|text| text.strip_suffix('>'))
            .filter(|iri| is_absolute_iri(iri))
            .unwrap_or(text)
            .into()
    };
    let local = |text: &str| encoded(text, '%', |next| next.is_alphanumeric() || "-_.".contains(next));
    // ctl reads these back as the names that they were made of, and so has to know where case counts.
    let iri = |entry: &Entry| match plain(entry) {
        _ if is_kept(entry) => format!("<{}>", entry.key),
        text if is_absolute_iri(&text) => format!("<{text}>"),
        text if entry.spelling.contains(['|', '\\']) && text.to_uppercase() != *entry.key && !needs_bars(&text) => {
            format!("<urn:ctl:{kind}:exact#{}>", local(&text))
        }
        text => format!("<urn:ctl:{kind}#{}>", local(&text)),
    };
    let mut iris: Vec<String> = table.entries.iter().map(iri).collect();
    for later in repeated(iris.iter().cloned()) {
        iris[later] = format!("<urn:ctl:{kind}:{later}#{}>", local(&table.entries[later].key));
    }
    iris
}

/// FaCT++ has one name space, so each kind of name gets a letter. Other bytes than letters and digits go by their codes,
/// and so do letters where case alone would tell two names apart, since ctl ignores it when it reads them back.
pub fn words(table: &Table, kind: &str) -> Vec<String> {
    let word = |entry: &Entry, is_letter: fn(&char) -> bool| {
        let is_safe = |next: char| is_letter(&next) || next.is_ascii_digit() || next == '-';
        format!("{}_{}", &kind[..1], encoded(&entry.spelling, '_', is_safe))
    };
    let mut words: Vec<String> = table.entries.iter().map(|entry| word(entry, char::is_ascii_alphabetic)).collect();
    for later in repeated(words.iter().map(|word| word.to_ascii_uppercase())) {
        words[later] = word(&table.entries[later], |_| false);
    }
    words
}

/// The positions of the texts that have occurred before.
fn repeated(texts: impl Iterator<Item = String>) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    texts.enumerate().filter_map(|(at, text)| (*firsts.entry(text).or_insert(at) != at).then_some(at)).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Owl,
    Fact,
}
