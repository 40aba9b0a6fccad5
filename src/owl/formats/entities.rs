//! Measures what the entities of an XML document expand to, before any of them is expanded.

use rustc_hash::FxHashMap;

use crate::owl::structure::{Read, span};
use crate::syntax::diagnostic::Diagnostic;

const MOST_ENTITIES: usize = 1000;
/// Entities may add this many bytes, and `GROWTH` for each byte of the document.
const ALLOWANCE: usize = 16 << 20;
const GROWTH: usize = 20;
/// The parser's own limit.
const DEEPEST_ENTITY: usize = 10;

/// Errs on the safe side: what looks like a declaration or a reference counts, also in a comment.
pub fn check(text: &str, file: u32) -> Read<()> {
    let mut declared = Vec::new();
    for (start, keyword) in text.match_indices("<!ENTITY") {
        if declared.len() == MOST_ENTITIES {
            let message = format!("the document declares more than the limit of {MOST_ENTITIES} entities");
            return Err(Diagnostic::error(span(file, start..start + keyword.len()), message));
        }
        declared.push(declaration(&text[start + keyword.len()..]).unwrap_or_default());
    }
    if declared.is_empty() {
        return Ok(());
    }
    let sizes = expanded_sizes(&declared);
    let mut room = ALLOWANCE + GROWTH * text.len();
    for (start, name) in references(text) {
        let exceeded = || {
            let limit = format!("{} MiB plus {GROWTH} times the size of the document", ALLOWANCE >> 20);
            let message = format!("entities expand beyond the limit of {limit}");
            Diagnostic::error(span(file, start..start + name.len() + 2), message)
        };
        room = room.checked_sub(sizes.get(name).copied().unwrap_or(0)).ok_or_else(exceeded)?;
    }
    Ok(())
}

/// The name and the text of an internal entity.
fn declaration(after_keyword: &str) -> Option<(&str, &str)> {
    let (name, value) = after_keyword.split_at(after_keyword.find(['"', '\'', '>'])?);
    let quote = value.chars().next().filter(|&quote| quote != '>')?;
    Some((name.trim().trim_start_matches('%').trim_start(), value[1..].split_once(quote)?.0))
}

fn references(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices('&').filter_map(|(start, _)| {
        let rest = &text[start + 1..];
        let end = rest.bytes().position(|byte| matches!(byte, b';' | b'&' | b' '))?;
        rest[end..].starts_with(';').then(|| (start, &rest[..end]))
    })
}

/// Each round expands one level more.
fn expanded_sizes<'a>(declared: &[(&'a str, &str)]) -> FxHashMap<&'a str, usize> {
    let mut sizes = FxHashMap::<&str, usize>::default();
    for _ in 0..=DEEPEST_ENTITY {
        for &(name, value) in declared {
            let inner = references(value).filter_map(|(_, inner)| sizes.get(inner).copied());
            let size = inner.fold(value.len(), usize::saturating_add);
            sizes.entry(name).and_modify(|known| *known = size.max(*known)).or_insert(size);
        }
    }
    sizes
}
