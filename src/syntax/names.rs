//! Interned names. Each name space numbers its names densely from 0, in order of first use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::node::Span;
use super::number::read_number;

/// The key of an anonymous individual of OWL is this and a number.
pub const BLANK_NODE: &str = "_:genid";

macro_rules! name_types {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);
    )*};
}

name_types!(
    ConceptName,
    RoleName,
    IndividualName,
    /// The `x` of `(constrained i x ATTRIBUTE)`.
    ValueName,
    /// A group of `define-disjoint-primitive-concept`.
    GroupName
);

impl IndividualName {
    const FIRST_FRESH: u32 = 1 << 31;

    /// An anonymous individual that no file can mention, for the reasoner's own questions.
    pub const fn fresh(number: u32) -> Self {
        IndividualName(Self::FIRST_FRESH + number)
    }

    pub fn is_fresh(self) -> bool {
        self.0 >= Self::FIRST_FRESH
    }
}

/// What is known about one name.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The name as Lisp reads it. Names of different documents are the same if their keys are.
    pub key: Arc<str>,
    /// As it was first written, in a form that reads back.
    pub spelling: Box<str>,
    pub first_use: Span,
    pub uses: u32,
    pub declaration: Option<Span>,
    /// The key is an IRI of an OWL document, or is made with one of its prefixes.
    pub is_iri: bool,
}

impl Entry {
    /// Where it is declared, or else first used.
    pub fn place(&self) -> Span {
        self.declaration.unwrap_or(self.first_use)
    }
}

/// One name space.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub entries: Vec<Entry>,
    numbers: FxHashMap<Arc<str>, u32>,
    /// For a key in upper case, the first and the last name that have it. Filled when it is asked.
    folded: FxHashMap<String, [u32; 2]>,
    folded_count: usize,
}

impl Table {
    pub fn find(&self, key: &str) -> Option<u32> {
        self.numbers.get(key).copied()
    }

    /// The first and the last name whose key differs from this one at most in case.
    pub(super) fn find_in_any_case(&mut self, key: &str) -> Option<[u32; 2]> {
        for (number, entry) in (self.folded_count as u32..).zip(&self.entries[self.folded_count..]) {
            self.folded.entry(entry.key.to_uppercase()).or_insert([number; 2])[1] = number;
        }
        self.folded_count = self.entries.len();
        self.folded.get(&key.to_uppercase()).copied()
    }

    /// Counts one use of the name, and returns its number.
    pub fn mention(&mut self, key: &str, span: Span, spelling: impl FnOnce() -> Box<str>) -> u32 {
        let number = self.find(key).unwrap_or_else(|| {
            let key: Arc<str> = key.into();
            self.numbers.insert(key.clone(), self.entries.len() as u32);
            self.entries.push(Entry {
                key,
                spelling: spelling(),
                first_use: span,
                uses: 0,
                declaration: None,
                is_iri: false,
            });
            self.entries.len() as u32 - 1
        });
        self.entries[number as usize].uses += 1;
        number
    }

    /// Names that ctl has made up have no entry.
    fn spelling(&self, number: u32) -> &str {
        self.entries.get(number as usize).map_or("something", |entry| &entry.spelling)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    pub concepts: Table,
    pub roles: Table,
    pub individuals: Table,
    pub values: Table,
    pub groups: Table,
    pub symbols: Table,
    pub case_sensitive: bool,
    pub prefixes: Prefixes,
    /// By IRI.
    pub labels: FxHashMap<Arc<str>, Box<str>>,
}

/// The prefixes of OWL documents.
#[derive(Clone, Debug, Default)]
pub struct Prefixes {
    /// Some input is in OWL.
    pub are_in_use: bool,
    /// Each document may bind a prefix in its own way.
    pub(super) spaces: FxHashMap<Box<str>, Vec<Box<str>>>,
    /// By its upper case, the first spelling of each prefix.
    pub(super) folded: FxHashMap<String, Box<str>>,
    /// The prefixes of each name space, the empty one last.
    pub(super) names: FxHashMap<Box<str>, Vec<Box<str>>>,
}

impl Names {
    pub fn concept(&self, name: ConceptName) -> &str {
        self.concepts.spelling(name.0)
    }

    pub fn role(&self, name: RoleName) -> &str {
        self.roles.spelling(name.0)
    }

    pub fn individual(&self, name: IndividualName) -> &str {
        self.individuals.spelling(name.0)
    }

    /// Whether it is an anonymous individual of OWL, whose name means nothing outside this run.
    pub fn is_blank_node(&self, name: IndividualName) -> bool {
        self.individuals.entries.get(name.0 as usize).is_some_and(|entry| entry.key.starts_with(BLANK_NODE))
    }

    pub fn value(&self, name: ValueName) -> &str {
        self.values.spelling(name.0)
    }

    pub fn group(&self, name: GroupName) -> &str {
        self.groups.spelling(name.0)
    }

    pub fn symbol(&self, key: &str) -> Box<str> {
        self.symbols
            .find(key)
            .map_or_else(|| spell(key, self.case_sensitive), |number| self.symbols.spelling(number).into())
    }
}

/// Whether no name without bars has this text.
pub fn needs_bars(text: &str) -> bool {
    text.contains(|next: char| next.is_whitespace() || "();\"|\\".contains(next))
}

/// The key as a token that reads back as it, with bars only if it needs them.
pub fn spell(key: &str, case_sensitive: bool) -> Box<str> {
    let is_plain = |next: char| next.is_alphanumeric() || "!$%&*+-./:<=>?@[]^_{}~#".contains(next);
    let keeps_case = case_sensitive || key.chars().flat_map(char::to_uppercase).eq(key.chars());
    let is_reserved = ["top", "bottom", "*top*", "*bottom*", "nil"].iter().any(|word| key.eq_ignore_ascii_case(word));
    if keeps_case
        && !is_reserved
        && key.chars().all(is_plain)
        && !key.is_empty()
        && !key.starts_with(['#', ':'])
        && read_number(key).is_none()
    {
        return key.into();
    }
    format!("|{}|", key.replace('\\', "\\\\").replace('|', "\\|")).into()
}
