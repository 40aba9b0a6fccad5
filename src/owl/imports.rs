//! Reads the documents that were given and those that they import, which a catalog names. Opens no connection.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{Catalog, file_iri};
use super::formats::{Content, parse, recognise};
use super::structure::{Header, Id, Resources, Text};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::Span;
use crate::syntax::{Loader, Source};

const CATALOG: &str = "catalog-v001.xml";

pub struct Ontology {
    pub file: u32,
    /// The given file that it is, or that it was imported for.
    pub root: u32,
    pub header: Header,
    pub content: Content,
}

struct Importer<'a> {
    loader: &'a mut Loader,
    resources: &'a mut Resources,
    ontologies: Vec<Ontology>,
    /// The IRIs that a document answers to.
    met: FxHashSet<Id>,
    /// The aliases of the documents, but for those that the document itself imports.
    aliases: FxHashSet<Id>,
    /// The canonical paths of the documents.
    paths: FxHashSet<PathBuf>,
    /// By folder.
    catalogs: FxHashMap<PathBuf, Catalog>,
    is_whole: bool,
}

/// None if a document is malformed or missing, which has been reported.
pub fn closure(loader: &mut Loader, resources: &mut Resources) -> Option<Vec<Ontology>> {
    let (ontologies, met, aliases, paths, catalogs) = Default::default();
    let mut importer = Importer { loader, resources, ontologies, met, aliases, paths, catalogs, is_whole: true };
    importer.loader.foreign.clone().into_iter().for_each(|file| importer.read(file, file));
    let (mut next, mut unmet) = (0, Vec::new());
    while let Some(ontology) = importer.ontologies.get(next).filter(|_| importer.is_whole) {
        let (files, imports) = ([ontology.root, ontology.file], ontology.header.imports.clone());
        unmet.extend(imports.into_iter().filter(|&(iri, span)| !importer.import(iri, files, span)));
        next += 1;
    }
    // A document that was imported later, by another IRI, may meet it.
    for (iri, span) in unmet {
        if !importer.met.contains(&iri) && !importer.aliases.contains(&iri) {
            let error = Diagnostic::error(span, format!("the import {} is missing", importer.resources.shown(iri)));
            importer.fail(error.help(format!("ctl opens no connection: give its file too, or list it in {CATALOG}")));
        }
    }
    importer.is_whole.then_some(importer.ontologies)
}

impl Importer<'_> {
    fn fail(&mut self, error: Diagnostic) {
        self.loader.diagnostics.push(error);
        self.is_whole = false;
    }

    fn read(&mut self, file: u32, root: u32) {
        let source = &mut self.loader.sources[file as usize];
        let format = recognise(&source.text);
        source.revise_line_ends(|saved| format?.with_line_feeds(saved));
        self.paths.extend(source.path.as_ref().and_then(|path| path.canonicalize().ok()));
        let base = file_iri(source.path.as_deref());
        let text = Text { text: &source.text, file, base: &base };
        let no_owl = || Diagnostic::error(None, format!("{} is imported, but is no OWL document", source.name));
        match format.ok_or_else(no_owl).and_then(|format| parse(format, text, self.resources)) {
            Ok((header, content)) => {
                self.met.extend(header.iris.iter().copied().chain([self.resources.intern(&base)]));
                let is_imported = |alias: Id| header.imports.iter().any(|&(iri, _)| iri == alias);
                self.aliases.extend(header.aliases.iter().filter(|&&alias| !is_imported(alias)));
                self.ontologies.push(Ontology { file, root, header, content });
            }
            Err(error) => self.fail(error),
        }
    }

    /// Looks in the catalog beside the given file, and then in that beside the importing one. False if neither has it.
    fn import(&mut self, iri: Id, files: [u32; 2], span: Span) -> bool {
        if self.met.contains(&iri) {
            return true;
        }
        let Some(path) = files.into_iter().find_map(|file| self.look_up(iri, file)) else { return false };
        if !path.exists() && self.aliases.contains(&iri) {
            return true;
        }
        self.met.insert(iri);
        if path.canonicalize().is_ok_and(|path| self.paths.contains(&path)) {
            return true;
        }
        match regular_file(&path) {
            Ok(source) => {
                let file = self.loader.add_foreign(source);
                self.read(file, files[0]);
            }
            Err(why) => {
                let message = format!("the import {} is missing: {why}", self.resources.shown(iri));
                self.fail(Diagnostic::error(span, message).help(format!("{CATALOG} names that file")));
            }
        }
        true
    }

    fn look_up(&mut self, iri: Id, file: u32) -> Option<PathBuf> {
        let folder = self.loader.sources[file as usize].path.as_deref()?.parent()?.to_path_buf();
        if !self.catalogs.contains_key(&folder) {
            let catalog = self.catalog(&folder).map_err(|error| self.fail(error)).unwrap_or_default();
            self.catalogs.insert(folder.clone(), catalog);
        }
        self.catalogs[&folder].find(self.resources.iri(iri)).map(|path| folder.join(path))
    }

    fn catalog(&mut self, folder: &Path) -> Result<Catalog, Diagnostic> {
        let path = folder.join(CATALOG);
        if !path.exists() {
            return Ok(Catalog::default());
        }
        let file = self.loader.add_foreign(regular_file(&path).map_err(|why| Diagnostic::error(None, why))?);
        Catalog::read(&self.loader.sources[file as usize].text, file)
    }
}

/// A document cannot make ctl wait for a pipe or a device.
fn regular_file(path: &Path) -> Result<Source, String> {
    if path.exists() && !path.is_file() {
        return Err(format!("{} is not a regular file", path.display()));
    }
    Source::uncomposed(path)
}
