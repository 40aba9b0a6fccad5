//! XML catalogs as Protégé writes them, and the IRIs of files.

use std::path::{Path, PathBuf};

use roxmltree::NS_XML_URI;
use rustc_hash::FxHashMap;

use super::formats::xml;
use super::structure::{Read, percent_decoded};

/// Each entry has the folder that `xml:base` gives it, and a reference.
#[derive(Default)]
pub struct Catalog {
    exact: FxHashMap<String, (PathBuf, String)>,
    /// By the start of an IRI.
    rewritten: Vec<(String, (PathBuf, String))>,
}

impl Catalog {
    pub fn read(text: &str, file: u32) -> Read<Catalog> {
        let (tree, mut catalog) = (xml::parse(text, file)?, Catalog::default());
        let mut pending = vec![(tree.root_element(), PathBuf::new())];
        while let Some((node, folder)) = pending.pop() {
            let base = node.attribute((NS_XML_URI, "base")).and_then(|base| base.get(..=base.rfind('/')?));
            let folder = base.and_then(local_path).map_or(folder.clone(), |base| folder.join(base));
            let entry =
                |key, value| Some((node.attribute(key)?.into(), (folder.clone(), node.attribute(value)?.into())));
            if let Some((iri, target)) = entry("name", "uri") {
                catalog.exact.entry(iri).or_insert(target);
            }
            catalog.rewritten.extend(entry("uriStartString", "rewritePrefix"));
            pending.extend(node.children().rev().filter(|child| child.is_element()).map(|own| (own, folder.clone())));
        }
        Ok(catalog)
    }

    /// Relative to the catalog's folder. None too for an entry that leads to the network.
    pub fn find(&self, iri: &str) -> Option<PathBuf> {
        if let Some((folder, reference)) = self.exact.get(iri) {
            return Some(folder.join(local_path(reference)?));
        }
        let fitting = self.rewritten.iter().filter(|(start, _)| iri.starts_with(start));
        let (start, (folder, replacement)) = fitting.max_by_key(|(start, _)| start.len())?;
        Some(folder.join(local_path(&[replacement, &iri[start.len()..]].concat())?))
    }
}

fn local_path(reference: &str) -> Option<PathBuf> {
    let path = reference.strip_prefix("file:").map_or(reference, |path| path.strip_prefix("//").unwrap_or(path));
    (!path.contains("://")).then(|| percent_decoded(path).unwrap_or_else(|| path.into()).into())
}

/// What the relative IRIs of a document start from, unless it says otherwise.
pub fn file_iri(path: Option<&Path>) -> String {
    let Some(path) = path.and_then(|path| path.canonicalize().ok()) else { return "file:///stdin".into() };
    let encode = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", path.as_os_str().as_encoded_bytes().iter().map(encode).collect::<String>())
}
