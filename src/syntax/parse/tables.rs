//! The rows of a `table` predicate, written in place or read from a CSV file.

use std::path::{Path, PathBuf};

use super::{Failed, Parsed, Parser};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::predicate::FormulaKind;
use crate::syntax::source::Source;
use crate::syntax::table::read_table;
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    pub(super) fn table(&mut self, variables: Sexp<'a>, body: &[Sexp<'a>]) -> Parsed<FormulaKind> {
        if let [keyword, file] = *body
            && keyword.is(":csv")
        {
            return self.table_from_file(variables, file);
        }
        let width = variables.items().count();
        let row = |parser: &mut Self, row: Sexp<'a>| match row.is_list() && row.items().count() == width {
            true => parser.each(row.items(), Self::value),
            false => Err(parser.expected(row, &format!("a row of {width} values"))),
        };
        self.each(body.iter().copied(), row).map(FormulaKind::Rows)
    }

    fn table_from_file(&mut self, variables: Sexp<'a>, file: Sexp<'a>) -> Parsed<FormulaKind> {
        let Some(name) = file.string() else { return Err(self.expected(file, "the name of a CSV file, as a string")) };
        let path = self.path.and_then(Path::parent).unwrap_or(Path::new("")).join(&*name);
        let source = Source::from_file(&path);
        self.tables.paths.push(path);
        let source = source.map_err(|message| self.error(file, message))?;
        let wanted = self.wanted_columns(variables);
        // A file that is read twice gets each message once.
        let known = self.tables.sources.iter().position(|known| known.path == source.path && known.text == source.text);
        let number = self.tables.first_file + known.unwrap_or(self.tables.sources.len()) as u32;
        let (rows, diagnostics) = read_table(&source, number, &wanted, self.options.case_sensitive);
        self.tables.sources.extend(known.is_none().then_some(source));
        let placed = |found: Diagnostic| Diagnostic { span: found.span.or(Some(file.span())), ..found };
        self.diagnostics.extend(diagnostics.into_iter().map(placed));
        rows.map(FormulaKind::Rows).ok_or(Failed)
    }
}

/// The CSV files that have been asked for.
#[derive(Default)]
pub struct Tables {
    pub paths: Vec<PathBuf>,
    /// Those that could be read. In spans they are numbered from `first_file` on.
    pub sources: Vec<Source>,
    pub first_file: u32,
}
