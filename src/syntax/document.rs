//! Loads the inputs of one run: reads them, follows their includes, and parses each part between two resets.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::ast::{Objective, Part, Statement, StatementKind};
use super::diagnostic::{Diagnostic, Severity};
use super::lint::{Reading, traps, undeclared_names};
use super::names::Names;
use super::node::Span;
use super::options::{ReadOptions, Translated};
use super::parse::{Form, Parser, starts_statement};
use super::reader::read;
use super::sorts::infer_sorts;
use super::source::Source;
use super::tokens::{Kind, Sexp, Token};

const DEEPEST_INCLUDE: usize = 100;
const MOST_FILES: usize = 100_000;
/// The statement around a place is looked for among so many that start before it.
const NEIGHBOURS: usize = 1000;

#[derive(Clone)]
pub enum Input {
    File(PathBuf),
    /// With the name that messages show.
    Text(String, Vec<u8>),
    Stdin,
}

#[derive(Default)]
pub struct Document {
    pub sources: Vec<Source>,
    /// The CSV files that were read.
    pub tables: Vec<PathBuf>,
    pub names: Names,
    /// At least one.
    pub parts: Vec<Part>,
    /// In the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// The names that must be declared, and are not.
    pub undeclared: Vec<Diagnostic>,
    /// A warning for commands that see only the last part, if that leaves statements out.
    pub hidden: Option<Diagnostic>,
    /// Statements were skipped, so results are partial.
    pub has_skipped: bool,
    /// The sources from this one on are the separate inquiries.
    pub first_inquiry: u32,
    pub objective: Option<Objective>,
    /// Where a word is read as it is because of another statement, and a place in that one. In order.
    pub uses: Vec<(Span, Span)>,
    /// The sources that are not in KRSS, in order.
    pub translated: Vec<u32>,
    /// The statements of those, each as its place, its part and its position there, in order.
    translated_places: OnceLock<Vec<(Span, usize, usize)>>,
}

impl Document {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Includes and tables too.
    pub fn files(&self) -> BTreeSet<PathBuf> {
        self.sources.iter().filter_map(|source| source.path.as_ref()).chain(&self.tables).cloned().collect()
    }

    pub fn last_part(&self) -> &Part {
        &self.parts[self.parts.len() - 1]
    }

    /// The statements that have left no axiom, but on which the reading of these places rests.
    pub fn definitions_behind(&self, mut places: Vec<Span>) -> BTreeSet<Span> {
        let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
        while let Some(place) = places.pop() {
            let first = self.uses.partition_point(|(at, _)| (at.file, at.start) < (place.file, place.start));
            for &(_, inside) in self.uses[first..].iter().take_while(|(at, _)| place.contains(*at)) {
                if !place.contains(inside) && seen.insert(inside) {
                    let mut statements = self.parts.iter().flat_map(|part| &part.statements).map(|told| told.span);
                    places.extend(statements.find(|span| span.contains(inside)).filter(|&span| found.insert(span)));
                }
            }
        }
        found
    }

    /// The innermost statement around a place in a source that is not in KRSS.
    pub fn translated_at(&self, place: Span) -> Option<&Statement> {
        self.translated.binary_search(&place.file).ok()?;
        let places = self.translated_places.get_or_init(|| {
            let all = self.parts.iter().enumerate().flat_map(|(part, own)| {
                own.statements.iter().enumerate().map(move |(position, statement)| (statement.span, part, position))
            });
            let mut places: Vec<_> = all.collect();
            places.sort_unstable();
            places
        });
        let before = &places[..places.partition_point(|(own, ..)| (own.file, own.start) <= (place.file, place.start))];
        let around = before.iter().rev().take(NEIGHBOURS).filter(|(own, ..)| own.contains(place));
        around.min_by_key(|(own, ..)| own.end - own.start).map(|&(_, part, at)| &self.parts[part].statements[at])
    }

    pub fn text(&self, span: Span) -> &str {
        self.sources
            .get(span.file as usize)
            .and_then(|source| source.text.get(span.start as usize..span.end as usize))
            .unwrap_or_default()
    }
}

pub struct Loader {
    pub sources: Vec<Source>,
    /// The sources in another language, which the caller translates.
    pub foreign: Vec<u32>,
    is_foreign: fn(&str) -> bool,
    tokens: Vec<Vec<Token>>,
    /// The top-level forms with includes spliced in, each as its file and its token.
    forms: Vec<(u32, u32)>,
    /// The files that are being included, outermost first.
    chain: Vec<PathBuf>,
    pub diagnostics: Vec<Diagnostic>,
}

#[cfg(test)]
pub fn load(inputs: Vec<Input>, inquiries: &[String], options: ReadOptions) -> Document {
    Loader::new(inputs, |_| false).finish(inquiries, options, Translated::default())
}

impl Loader {
    /// The inputs are one knowledge base, in order.
    pub fn new(inputs: Vec<Input>, is_foreign: fn(&str) -> bool) -> Loader {
        let (sources, foreign, tokens, forms, chain, diagnostics) = Default::default();
        let mut loader = Loader { sources, foreign, is_foreign, tokens, forms, chain, diagnostics };
        inputs.into_iter().for_each(|input| loader.add(input, None));
        loader
    }

    /// Parses the forms. `inquiries` are further ones that come after them.
    pub fn finish(mut self, inquiries: &[String], options: ReadOptions, translated: Translated) -> Document {
        let first_inquiry = self.sources.len() as u32;
        self.is_foreign = |_| false;
        let name = if options.has_objective { "command line" } else { "-e" };
        inquiries.iter().for_each(|text| self.add(Input::Text(name.into(), text.clone().into_bytes()), None));
        let Loader { mut sources, tokens, forms, foreign, diagnostics, .. } = self;
        let form = |&(file, index): &(u32, u32)| {
            let source = &sources[file as usize];
            Form {
                sexp: Sexp { text: &source.text, tokens: &tokens[file as usize], file, index },
                path: source.path.as_deref(),
            }
        };
        let mut forms: Vec<Form> = forms.iter().map(form).collect();
        let words =
            forms.split_off(forms.partition_point(|form| !options.has_objective || form.sexp.file < first_inquiry));
        let mut parser = Parser::new(options, diagnostics, translated);
        parser.tables.first_file = sources.len() as u32;
        let mut parts = Vec::new();
        let (knowledge_bases, hidden) = parser.knowledge_bases(&forms);
        for forms in &knowledge_bases {
            let statements = parser.part(forms);
            let sorts = if parser.has_values {
                infer_sorts(&statements, &parser.names, &mut parser.diagnostics)
            } else {
                Default::default()
            };
            parts.push(Part { statements, sorts: Arc::new(sorts) });
        }
        let objective = parser.objective(&words);
        let Parser { names, mut diagnostics, has_skipped, has_values, tables, mut uses, .. } = parser;
        uses.sort_unstable();
        sources.extend(tables.sources);
        let (undeclared, mut slips) = undeclared_names(&names, options.must_declare);
        // Where statements are missing, the lints would blame their absence. Their advice is for KRSS.
        let is_krss = |found: &Diagnostic| found.span.is_none_or(|span| foreign.binary_search(&span.file).is_err());
        if foreign.len() < sources.len() && diagnostics.iter().all(|found| found.severity == Severity::Warning) {
            for Part { statements, .. } in &parts {
                let reading = Reading { statements, names: &names, sources: &sources, first_inquiry };
                diagnostics.extend(traps(&reading, has_values).into_iter().filter(is_krss));
            }
            let warned: FxHashSet<Option<Span>> = diagnostics.iter().map(|found| found.span).collect();
            slips.retain(|slip| !warned.contains(&slip.span));
        }
        diagnostics.extend(slips);
        let statements = || parts.iter().flat_map(|part| &part.statements);
        for told in
            statements().filter(|told| told.span.file >= first_inquiry && matches!(told.kind, StatementKind::Tell(_)))
        {
            diagnostics.push(Diagnostic::error(told.span, "expected an inquiry, such as (concept-subsumes? C D)"));
        }
        if !statements().any(|statement| statement.span.file < first_inquiry)
            && !diagnostics.iter().any(|found| found.severity == Severity::Error)
        {
            diagnostics.push(Diagnostic::error(None, "the input contains no statement"));
        }
        diagnostics.sort();
        diagnostics.dedup();
        Document {
            sources,
            tables: tables.paths,
            names,
            parts,
            diagnostics,
            undeclared,
            hidden,
            has_skipped,
            first_inquiry,
            objective,
            uses,
            translated: foreign,
            translated_places: OnceLock::new(),
        }
    }

    /// Its one form is an empty list, which holds the place of its statements.
    pub fn add_foreign(&mut self, source: Source) -> u32 {
        self.tokens.push(vec![Token { kind: Kind::List, is_quoted: false, start: 0, end: 0, next: 1 }]);
        self.foreign.push(self.sources.len() as u32);
        self.sources.push(source);
        self.sources.len() as u32 - 1
    }

    fn add(&mut self, input: Input, included_at: Option<Span>) {
        let source = match input {
            Input::File(path) => Source::uncomposed(&path),
            Input::Text(name, bytes) => Source::from_reader(name, &bytes[..], bytes.len() as u64),
            Input::Stdin => Source::from_reader("<stdin>".into(), std::io::stdin().lock(), 0),
        };
        let source = match source {
            Ok(source) => source,
            Err(message) => return self.diagnostics.push(Diagnostic::error(included_at, message)),
        };
        let identity = source.path.as_ref().and_then(|path| path.canonicalize().ok()).unwrap_or_default();
        if included_at.is_some() && self.chain.contains(&identity) {
            return self.diagnostics.push(Diagnostic::error(
                included_at,
                format!("{} includes itself, by way of this statement", source.name),
            ));
        }
        if self.chain.len() > DEEPEST_INCLUDE || self.sources.len() > MOST_FILES {
            let message = format!("includes go beyond the limit of {DEEPEST_INCLUDE} levels or {MOST_FILES} files");
            return self.diagnostics.push(Diagnostic::error(included_at, message));
        }
        if (self.is_foreign)(&source.text) {
            let file = self.add_foreign(source);
            return self.forms.push((file, 0));
        }
        let (file, source) = (self.sources.len() as u32, source.composed());
        self.tokens.push(read(&source.text, file, starts_statement, &mut self.diagnostics));
        self.sources.push(source);
        self.chain.push(identity);
        let mut index = 0;
        while let Some(token) = self.tokens[file as usize].get(index as usize).copied() {
            match self.included(file, index) {
                Some((path, span)) => self.add(Input::File(path), Some(span)),
                None => self.forms.push((file, index)),
            }
            index = token.next;
        }
        self.chain.pop();
    }

    /// The file that a form includes, which is looked for beside the including one.
    fn included(&self, file: u32, index: u32) -> Option<(PathBuf, Span)> {
        let source = &self.sources[file as usize];
        let form = Sexp { text: &source.text, tokens: &self.tokens[file as usize], file, index };
        let mut items = form.items();
        items.next().filter(|head| head.is("racer-read-file") || head.is("include-kb"))?;
        let name = items.next()?.string().filter(|_| items.next().is_none())?;
        Some((source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(&*name), form.span()))
    }
}
