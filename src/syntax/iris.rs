//! The prefixes of OWL documents, by which KRSS may spell their IRIs and text for people shortens them.

pub use super::names::Prefixes;
use super::names::{Names, Table, spell};

/// Words that mean something else in KRSS, and so need their colon.
const KEYWORDS: [&str; 6] = ["number", "integer", "string", "identity", "domain", "range"];
/// A longer label is cut short.
const LONGEST_LABEL: usize = 60;

/// What a name in KRSS stands for.
pub enum Resolution {
    Known(u32),
    /// An IRI that no document has.
    New(String),
    /// Names that differ only in case.
    Ambiguous([u32; 2]),
    NoIri,
}

impl Prefixes {
    pub fn bind(&mut self, prefix: &str, space: &str) {
        let names = self.names.entry(space.into()).or_default();
        if !names.iter().any(|known| **known == *prefix) {
            names.insert(names.partition_point(|known| !known.is_empty()), prefix.into());
            self.folded.entry(prefix.to_uppercase()).or_insert(prefix.into());
            self.spaces.entry(prefix.into()).or_default().push(space.into());
        }
    }

    pub fn spaces(&self, prefix: &str) -> &[Box<str>] {
        let in_another_case = || self.spaces.get(self.folded.get(&prefix.to_uppercase())?);
        self.spaces.get(prefix).or_else(in_another_case).map_or(&[], Vec::as_slice)
    }

    pub fn names(&self, space: &str) -> &[Box<str>] {
        self.names.get(space).map_or(&[], Vec::as_slice)
    }

    /// The IRIs that a name may stand for, the likeliest first.
    fn expansions(&self, written: &str) -> impl Iterator<Item = String> {
        let written = written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(written);
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let spaces = self.spaces(prefix).iter().filter(|_| !local.starts_with("//"));
        spaces.map(move |space| [space, local].concat()).chain(written.contains(':').then(|| written.into()))
    }

    /// The name's own case counts first, and then, if it `ignores_case`, any other.
    pub fn resolve(&self, written: &str, ignores_case: bool, table: &mut Table) -> Resolution {
        if let Some(number) = self.expansions(written).find_map(|iri| table.find(&iri)) {
            return Resolution::Known(number);
        }
        let similar = self.expansions(written).filter(|_| ignores_case).find_map(|iri| table.find_in_any_case(&iri));
        match (similar, self.expansions(written).next()) {
            (Some([one, other]), _) if one == other => Resolution::Known(one),
            (Some(both), _) => Resolution::Ambiguous(both),
            (_, Some(iri)) if written.contains(':') && (iri != written || iri.contains("://")) => {
                // KRSS may have used it already without the empty prefix.
                let locals = self.spaces("").iter().filter_map(|space| iri.strip_prefix(&**space));
                let mut keys = locals.flat_map(|local| [local.into(), local.to_uppercase()]);
                keys.find_map(|key| table.find(&key)).map_or_else(|| Resolution::New(iri.clone()), Resolution::Known)
            }
            _ => Resolution::NoIri,
        }
    }

    /// A word that reads back as the IRI.
    fn shortened(&self, iri: &str, table: &Table) -> Option<String> {
        let cuts = iri.rmatch_indices(['#', '/', ':', '_']).map(|(at, _)| iri.split_at(at + 1));
        let mut words = cuts.take(8).filter(|(_, local)| !local.is_empty()).flat_map(|(space, local)| {
            let is_bare =
                *spell(local, true) == *local && !KEYWORDS.iter().any(|word| local.eq_ignore_ascii_case(word));
            let word = move |prefix: &str| {
                if prefix.is_empty() && is_bare { local.into() } else { format!("{prefix}:{local}") }
            };
            self.names(space).iter().map(move |prefix| word(prefix))
        });
        words.find(|word| {
            let plain = format!("x{word}");
            *spell(&plain, true) == plain
                && self.expansions(word).find(|own| table.find(own).is_some()).as_deref() == Some(iri)
        })
    }
}

impl Names {
    /// The label of a name that is a code, as `OBI_0000070` is.
    pub fn telling_label(&self, iri: &str) -> Option<&str> {
        let (label, local) = (self.labels.get(iri)?, iri.rsplit(['#', '/']).next()?);
        let letters = |text: &str| text.to_lowercase().replace(|next: char| !next.is_alphanumeric(), "");
        let is_code = local.bytes().filter(u8::is_ascii_digit).count() >= 2;
        (is_code && !letters(local).contains(&letters(label))).then_some(label)
    }

    /// Spells IRIs for people: by their prefixes, and codes with their labels as comments.
    pub fn abbreviate(&mut self) {
        let spaces: [fn(&mut Names) -> &mut Table; 3] =
            [|names| &mut names.concepts, |names| &mut names.roles, |names| &mut names.individuals];
        for space in spaces.into_iter().take(if self.prefixes.are_in_use { 3 } else { 0 }) {
            let mut table = std::mem::take(space(self));
            for position in 0..table.entries.len() {
                let entry = &table.entries[position];
                let short = self.prefixes.shortened(&entry.key, &table).unwrap_or_else(|| entry.spelling.to_string());
                table.entries[position].spelling = match self.telling_label(&entry.key) {
                    Some(label) => format!("{short} {}", comment(label)).into(),
                    None => short.into(),
                };
            }
            *space(self) = table;
        }
    }
}

pub fn comment(label: &str) -> String {
    let harmless = label.chars().map(|next| if next.is_control() || "#|".contains(next) { ' ' } else { next });
    let more = if label.chars().nth(LONGEST_LABEL).is_some() { "…" } else { "" };
    format!("#|{}{more}|#", harmless.take(LONGEST_LABEL).collect::<String>().trim())
}
