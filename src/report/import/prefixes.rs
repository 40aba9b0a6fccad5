//! Spells IRIs as `#!prefix:name`, which a KRSS file can define by itself.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::syntax::Document;
use crate::syntax::iris::{Prefixes, comment};
use crate::syntax::names::{BLANK_NODE, Names};

/// KRSS reads these as the standards' own, whatever they are defined as.
const TAKEN: [&str; 3] = ["owl", "xsd", "rdfs"];

fn is_word(text: &str) -> bool {
    text.chars().all(|next| next.is_alphanumeric() || "-_.%+".contains(next))
}

#[derive(Default)]
struct Definitions {
    spaces: BTreeMap<String, String>,
    prefixes: FxHashMap<String, String>,
}

impl Definitions {
    /// One of the documents' own if that is free, or else one made of the name space's last word.
    fn prefix(&mut self, space: &str, known: &Prefixes) -> &str {
        if !self.prefixes.contains_key(space) {
            let mut words = space.rsplit(|next: char| !next.is_ascii_alphanumeric());
            let word = words.find(|word| word.starts_with(char::is_alphabetic) && *word != "owl").unwrap_or("ns");
            let made_up =
                [word.to_lowercase()].into_iter().chain((self.spaces.len()..).map(|own| format!("{word}{own}")));
            let own = known.names(space).iter().map(|prefix| prefix.to_string()).filter(|prefix| is_word(prefix));
            let is_free =
                |prefix: &String| !self.spaces.contains_key(prefix) && !TAKEN.contains(&&*prefix.to_lowercase());
            let prefix =
                own.chain(made_up.filter(|prefix| known.spaces(prefix).is_empty())).find(is_free).unwrap_or_default();
            self.spaces.insert(prefix.clone(), space.into());
            self.prefixes.insert(space.into(), prefix);
        }
        &self.prefixes[space]
    }
}

/// The names in that spelling, and the statements that define their prefixes. Anonymous individuals get a digest of the
/// documents, which keeps them apart from those of any other.
pub fn with_prefixes(document: &Document) -> (Names, String) {
    let texts: Vec<&str> = document.sources.iter().map(|source| &*source.text).collect();
    let (whole, digest) = (&document.names, FxBuildHasher.hash_one(texts) as u32);
    let (mut names, mut definitions) = (whole.clone(), Definitions::default());
    for entry in
        [&mut names.concepts, &mut names.roles, &mut names.individuals].into_iter().flat_map(|own| &mut own.entries)
    {
        let (space, local) = entry.key.split_at(entry.key.rfind(['#', '/']).map_or(0, |at| at + 1));
        if space.contains(':') && !space.contains(['"', '\\']) && !local.is_empty() && is_word(local) {
            entry.spelling = format!("#!{}:{local}", definitions.prefix(space, &whole.prefixes)).into();
        }
        if entry.key.starts_with(BLANK_NODE) {
            entry.spelling = format!("|{}-{digest:08x}|", entry.key).into();
        }
        if let Some(label) = whole.telling_label(&entry.key) {
            entry.spelling = format!("{} {}", entry.spelling, comment(label)).into();
        }
    }
    let define = |(prefix, space)| format!("(define-prefix \"{prefix}\" \"{space}\")\n");
    (names, definitions.spaces.into_iter().map(define).collect())
}
