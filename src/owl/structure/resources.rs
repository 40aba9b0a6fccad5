//! The IRIs and blank nodes of all the documents of a run.

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use super::vocabulary::Id;
use super::vocabulary::{RESERVED, WORDS};

pub struct Resources {
    /// None for a blank node.
    iris: Vec<Option<Arc<str>>>,
    ids: FxHashMap<Arc<str>, Id>,
    /// The blank nodes that have a label in the document being read.
    labelled: FxHashMap<Box<str>, Id>,
    /// Room for joining a name space and a local name.
    joined: String,
}

impl Default for Resources {
    fn default() -> Self {
        let (iris, ids, labelled, joined) = Default::default();
        let mut resources = Resources { iris, ids, labelled, joined };
        WORDS.iter().for_each(|(_, space, local)| _ = resources.join(space, local));
        resources
    }
}

impl Resources {
    pub fn count(&self) -> usize {
        self.iris.len()
    }

    pub fn intern(&mut self, iri: &str) -> Id {
        self.ids.get(iri).copied().unwrap_or_else(|| {
            let (id, iri) = (Id(self.iris.len() as u32), Arc::<str>::from(iri));
            self.ids.insert(iri.clone(), id);
            self.iris.push(Some(iri));
            id
        })
    }

    pub fn join(&mut self, space: &str, local: &str) -> Id {
        let mut joined = std::mem::take(&mut self.joined);
        joined.clear();
        joined.extend([space, local]);
        let id = self.intern(&joined);
        self.joined = joined;
        id
    }

    pub fn blank(&mut self) -> Id {
        self.iris.push(None);
        Id(self.iris.len() as u32 - 1)
    }

    pub fn labelled_blank(&mut self, label: &str) -> Id {
        self.labelled.get(label).copied().unwrap_or_else(|| {
            let id = self.blank();
            self.labelled.insert(label.into(), id);
            id
        })
    }

    /// The labels of blank nodes mean nothing outside their document.
    pub fn start_document(&mut self) {
        self.labelled = FxHashMap::default();
    }

    pub fn is_blank(&self, id: Id) -> bool {
        self.iris[id.0 as usize].is_none()
    }

    /// Empty for a blank node.
    pub fn iri(&self, id: Id) -> &str {
        self.iris[id.0 as usize].as_deref().unwrap_or_default()
    }

    /// The usual prefix and the local name of an IRI that belongs to the standards.
    pub fn reserved(&self, id: Id) -> Option<(&'static str, &str)> {
        RESERVED.into_iter().find_map(|(prefix, space)| Some((prefix, self.iri(id).strip_prefix(space)?)))
    }

    /// For a message.
    pub fn shown(&self, id: Id) -> String {
        match self.reserved(id) {
            Some((prefix, local)) => format!("`{prefix}:{local}`"),
            None if self.is_blank(id) => "a blank node".into(),
            None => format!("<{}>", self.iri(id)),
        }
    }
}
