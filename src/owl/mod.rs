//! OWL documents to the AST that KRSS has too.
//!
//! `formats` reads each syntax into the terms of `structure`, or into triples that `rdf` maps to such terms. `translation`
//! turns those into statements.

mod catalog;
mod formats;
mod imports;
mod rdf;
mod structure;
#[cfg(test)]
mod tests;
mod translation;

use formats::Content;
use imports::Ontology;
use structure::vocabulary::RESERVED;
use structure::{Resources, Term};

use crate::syntax::ast::{Axiom, Part, Statement, StatementKind};
use crate::syntax::diagnostic::{Diagnostic, Severity};
use crate::syntax::names::{IndividualName, Names};
use crate::syntax::node::Span;
use crate::syntax::{Document, Input, Loader, ReadOptions, Source, Translated};

/// The inputs, in KRSS or OWL, are one knowledge base, in order. `inquiries` are further forms that come after them.
pub fn load(inputs: Vec<Input>, inquiries: &[String], options: ReadOptions) -> Document {
    let mut loader = Loader::new(inputs, |text| formats::recognise(text).is_some());
    let empty = loader.sources.iter().filter(|source| is_emptied(source));
    loader.diagnostics.extend(empty.map(|source| Diagnostic::error(None, format!("{} is empty", source.name))));
    if loader.foreign.is_empty() {
        return loader.finish(inquiries, options, Translated::default());
    }
    let translated = read(&mut loader, options).unwrap_or_default();
    let individuals = translated.names.individuals.entries.len();
    let files = loader.foreign.clone();
    let mut document = loader.finish(inquiries, options, translated);
    let are_all = individuals == document.names.individuals.entries.len();
    for part in &mut document.parts {
        if part.statements.iter().any(|statement| files.contains(&statement.span.file)) {
            let_names_coincide(part, individuals, are_all);
        }
    }
    document
}

/// A document that has lost all its text can be told only by the name of its file.
fn is_emptied(source: &Source) -> bool {
    let ending = source.path.as_ref().and_then(|path| path.extension());
    let is_owl = |ending: &std::ffi::OsStr| ["owl", "rdf", "ttl", "nt", "owx", "ofn"].iter().any(|own| ending == *own);
    ending.is_some_and(is_owl) && source.text.trim_start().is_empty()
}

fn read(loader: &mut Loader, options: ReadOptions) -> Option<Translated> {
    let mut resources = Resources::default();
    let mut ontologies = imports::closure(loader, &mut resources)?;
    let mut problems = Vec::new();
    let axioms = axioms(&mut ontologies, &resources, &mut problems);
    let translation = translation::translate(&axioms, &resources, options);
    let mut translated =
        Translated { names: translation.names, has_values: translation.has_values, ..Default::default() };
    translated.names.labels = translation.labels;
    bind_prefixes(&ontologies, &resources, &mut translated.names);
    for (ontology, statements) in ontologies.iter().zip(translation.statements) {
        // An ontology without axioms is still one.
        let itself =
            Statement { span: Span { file: ontology.file, ..Span::default() }, kind: StatementKind::Tell(Vec::new()) };
        translated.statements.entry(ontology.root).or_default().extend(std::iter::once(itself).chain(statements));
    }
    for problem in problems.into_iter().chain(translation.problems) {
        translated.has_skipped |= problem.severity == Severity::Warning && options.skip_unsupported;
        loader.diagnostics.push(match (problem.severity, options.skip_unsupported) {
            (Severity::Error, _) => problem,
            (_, true) => problem.help("it is skipped, so the result is partial"),
            (_, false) => {
                Diagnostic { severity: Severity::Error, ..problem }.help("--skip-unsupported goes on without it")
            }
        });
    }
    Some(translated)
}

/// Takes them out of the documents.
fn axioms(ontologies: &mut [Ontology], resources: &Resources, problems: &mut Vec<Diagnostic>) -> Vec<Vec<Term>> {
    let (mut graphs, mut others) = (Vec::new(), Vec::new());
    for ontology in ontologies.iter() {
        match &ontology.content {
            Content::Triples(triples) => graphs.push(&triples[..]),
            Content::Axioms(axioms) => others.push(&axioms[..]),
        }
    }
    let kinds = if graphs.is_empty() { rdf::Kinds::default() } else { rdf::Kinds::new(resources, &graphs, &others) };
    let take = |ontology: &mut Ontology| match std::mem::replace(&mut ontology.content, Content::Axioms(Vec::new())) {
        Content::Triples(triples) => rdf::axioms(&triples, resources, &kinds, problems),
        Content::Axioms(axioms) => axioms,
    };
    ontologies.iter_mut().map(take).collect()
}

/// A document without an empty prefix gets one for the IRI of its ontology.
fn bind_prefixes(ontologies: &[Ontology], resources: &Resources, names: &mut Names) {
    let is_reserved = |space: &str| RESERVED.iter().any(|&(_, reserved)| reserved == space);
    for Ontology { header, .. } in ontologies {
        let own = header.prefixes.iter().filter(|(_, space)| !is_reserved(space));
        own.for_each(|(prefix, space)| names.prefixes.bind(prefix, space));
    }
    let own = ontologies.iter().filter_map(|Ontology { header, .. }| header.iris.first().or(header.aliases.first()));
    for iri in own.map(|&iri| resources.iri(iri)) {
        names.prefixes.bind("", &[iri, if iri.ends_with(['#', '/']) { "" } else { "#" }].concat());
    }
    names.prefixes.are_in_use = true;
}

/// OWL's individuals, which are numbered first, may be the same as any other. Those that only KRSS mentions stay different
/// from each other, and a statement about unique names overrules both.
fn let_names_coincide(part: &mut Part, count: usize, are_all: bool) {
    let decides = |statement: &Statement| matches!(&statement.kind, StatementKind::Tell(axioms) if matches!(axioms[..], [Axiom::UniqueNames(_)]));
    if part.statements.iter().any(decides) {
        return;
    }
    let mut exempt = vec![Axiom::UniqueNames(false)];
    if !are_all {
        exempt = (0..count as u32).map(|number| Axiom::Anonymous(IndividualName(number))).collect();
    }
    part.statements.insert(0, Statement { span: Span::default(), kind: StatementKind::Tell(exempt) });
}
