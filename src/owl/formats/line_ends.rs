//! In Turtle and functional syntax, a carriage return within a string is part of it.

use crate::syntax::with_line_feeds;

/// The text with line feeds for its line ends, but for those between quotes. The longer `quotes` come first.
pub fn outside_strings(saved: &str, quotes: &[&str]) -> String {
    let bytes = saved.as_bytes();
    let (mut text, mut copied, mut at) = (String::with_capacity(saved.len()), 0, 0);
    while at < bytes.len() {
        let rest = &bytes[at..];
        let before = |ends: &[u8]| rest.iter().position(|byte| ends.contains(byte)).unwrap_or(rest.len());
        at += match (rest[0], quotes.iter().find(|quote| rest.starts_with(quote.as_bytes()))) {
            (_, Some(quote)) => {
                let length = string_length(rest, quote.as_bytes());
                text.extend([&with_line_feeds(&saved[copied..at]), &saved[at..at + length]]);
                copied = at + length;
                length
            }
            (b'#', _) => before(b"\r\n"),
            (b'<', _) => before(b">\r\n"),
            (b'\\', _) => 2,
            _ => 1,
        };
    }
    text + &with_line_feeds(&saved[copied..])
}

/// With its quotes. One that is not closed takes all the text.
fn string_length(text: &[u8], quote: &[u8]) -> usize {
    let mut at = quote.len();
    while at < text.len() && !text[at..].starts_with(quote) {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + quote.len())
}
