//! S-expressions to the AST. The parser settles what each name and numeral stands for, and every dialect's spelling.

mod assertions;
mod concepts;
mod constants;
mod datatypes;
mod dialects;
mod evidence;
mod findings;
mod formulas;
mod inquiries;
mod keywords;
mod objectives;
mod operators;
mod predicates;
mod quantities;
mod role_statements;
mod roles;
mod scripts;
mod statements;
mod survey;
mod tables;
mod typed_ranges;
mod usage;
mod words;

use std::path::Path;

pub use concepts::{only_fillers, with_fillers};
pub use dialects::NAMES_MAY_COINCIDE;
pub use findings::Form;
use findings::Survey;
pub use keywords::starts_statement;
#[cfg(test)]
pub use keywords::{CONCEPTS, INQUIRIES, OPERATORS, ROLES, STATEMENTS};
use rustc_hash::FxHashMap;

use super::ast::{Axiom, Statement, StatementKind};
use super::diagnostic::{Diagnostic, Severity, nearest, quoted};
use super::names::Names;
use super::node::Span;
use super::options::{ReadOptions, Translated};
use super::tokens::Sexp;

/// The error has been reported.
pub struct Failed;

type Parsed<T> = Result<T, Failed>;
type Arguments<'a> = smallvec::SmallVec<[Sexp<'a>; 4]>;

pub struct Parser<'a> {
    pub names: Names,
    pub diagnostics: Vec<Diagnostic>,
    pub has_skipped: bool,
    /// Whether values have been mentioned at all.
    pub has_values: bool,
    pub tables: tables::Tables,
    /// Where a word is read as it is because of another statement, and a place in that one.
    pub uses: Vec<(Span, Span)>,
    options: ReadOptions,
    survey: Survey<'a>,
    /// The file of the statement being parsed.
    path: Option<&'a Path>,
    /// The statements of the files that are not in KRSS.
    translated: FxHashMap<u32, Vec<Statement>>,
    /// Room for folding a name.
    key: String,
}

impl<'a> Parser<'a> {
    pub fn new(options: ReadOptions, diagnostics: Vec<Diagnostic>, translated: Translated) -> Self {
        let Translated { statements: translated, names, has_values, has_skipped } = translated;
        let names = Names { case_sensitive: options.case_sensitive, ..names };
        let (survey, tables, uses, key) = Default::default();
        Parser {
            names,
            diagnostics,
            has_skipped,
            has_values,
            tables,
            uses,
            options,
            survey,
            path: None,
            translated,
            key,
        }
    }

    /// The statements between two resets. Those with errors are left out.
    pub fn part(&mut self, forms: &[Form<'a>]) -> Vec<Statement> {
        self.survey(forms);
        let mut statements = Vec::with_capacity(forms.len() + 1);
        let lets_names_coincide = |form: &&Form| {
            form.path.and_then(Path::extension).is_some_and(|ending| ending.eq_ignore_ascii_case("racer"))
                || form.sexp.text.starts_with(NAMES_MAY_COINCIDE)
        };
        let switches = forms.chunk_by(|one, other| one.sexp.file == other.sexp.file).filter_map(|file| file.first());
        if let Some(form) = switches.into_iter().find(lets_names_coincide) {
            let span = Span { end: form.sexp.span().start, ..form.sexp.span() };
            statements.push(Statement { span, kind: StatementKind::Tell(vec![Axiom::UniqueNames(false)]) });
        }
        let mut stray_until = (u32::MAX, 0);
        for &Form { sexp, path } in forms {
            self.path = path;
            let span = sexp.span();
            if span.start == span.end {
                statements.extend(self.translated.get(&span.file).into_iter().flatten().cloned());
            } else if sexp.is_list() {
                statements.extend(self.statement(sexp).ok().map(|kind| Statement { span, kind }));
            } else if !sexp.is("end-tbox")
                && !sexp.is("end-abox")
                && (span.file != stray_until.0 || span.start > stray_until.1)
            {
                let line = sexp.text[span.start as usize..].lines().next().unwrap_or_default();
                stray_until = (span.file, span.start + line.len() as u32);
                let error = Diagnostic::error(span, format!("{} stands outside any statement", quoted(sexp.raw())));
                self.diagnostics.push(error.help("if this line is a title or a remark, start it with `;`"));
            }
        }
        statements
    }

    fn error(&mut self, at: Sexp, message: impl Into<String>) -> Failed {
        self.report(Diagnostic::error(at.span(), message))
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        self.diagnostics.push(diagnostic);
        Failed
    }

    /// Reports something of another tool that ctl lacks. The statement that has it can be skipped.
    fn beyond(&mut self, at: Sexp, message: impl Into<String>) -> Failed {
        let error = Diagnostic::error(at.span(), message);
        self.has_skipped |= self.options.skip_unsupported;
        self.report(match self.options.skip_unsupported {
            true => Diagnostic { severity: Severity::Warning, ..error }.help("it is skipped, so the result is partial"),
            false => error.help("--skip-unsupported goes on without it"),
        })
    }

    fn warn(&mut self, at: Sexp, message: impl Into<String>, help: &str) {
        self.diagnostics.push(Diagnostic::warning(at.span(), message).help(help));
    }

    fn expected(&mut self, at: Sexp, what: &str) -> Failed {
        self.error(at, format!("expected {what}, found {}", quoted(at.raw())))
    }

    /// Reports a list whose head is none of the `known` ones, which start a `what`.
    fn unknown_head(&mut self, list: Sexp, what: &str, known: &str) -> Failed {
        let Some(head) = list.items().next().filter(|head| head.is_name()) else { return self.expected(list, what) };
        let is_among = |words: &str| words.split_whitespace().any(|word| head.is(word));
        let error =
            Diagnostic::error(head.span(), format!("expected {what}, but {} does not start one", quoted(head.raw())));
        self.report(match nearest(head.raw(), known.split_whitespace()) {
            _ if is_among(keywords::CONCEPTS) => error.help("it starts a concept"),
            _ if is_among(keywords::ROLES) => error.help("it starts a role"),
            _ if starts_statement(head.raw()) => {
                error.help("it starts a statement, so a parenthesis may be missing before it")
            }
            Some(meant) => error.help(format!("did you mean `{meant}`?")),
            None => error,
        })
    }

    /// The arguments of a list, which must be as many as `shape` has words. `[X]` is optional, and `X…` any number.
    fn arguments(&mut self, list: Sexp<'a>, shape: &str) -> Parsed<Arguments<'a>> {
        let mut arguments: Arguments = list.items().skip(1).collect();
        let (mut fewest, mut most) = (0, 0);
        for word in shape.split_ascii_whitespace() {
            fewest += usize::from(!word.starts_with('[') && !word.ends_with('…'));
            most = if word.ends_with('…') { usize::MAX } else { most.saturating_add(1) };
        }
        if arguments.len() > most && self.is_knowledge_base(arguments[arguments.len() - 1])? {
            arguments.pop();
        }
        if (fewest..=most).contains(&arguments.len()) {
            return Ok(arguments);
        }
        let head = list.items().next().map_or("", Sexp::raw);
        let error = match arguments.get(most) {
            Some(extra) => Diagnostic::error(extra.span(), format!("{} has too many arguments", quoted(head))),
            None => Diagnostic::error(list.span(), format!("{} lacks an argument", quoted(head))),
        };
        Err(self.report(error.help(format!("expected ({})", [head, shape].join(" ").trim_end()))))
    }

    /// Parses every item, so that all their errors are reported.
    fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = Sexp<'a>>,
        mut parse: impl FnMut(&mut Self, Sexp<'a>) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut parsed = Ok(Vec::new());
        for item in items {
            match (parse(self, item), &mut parsed) {
                (Ok(item), Ok(items)) => items.push(item),
                _ => parsed = Err(Failed),
            }
        }
        parsed
    }
}
