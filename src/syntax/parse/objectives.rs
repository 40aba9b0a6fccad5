//! What `ctl model` is asked to optimise, written as on the command line: `--minimize order price`.

use super::{Form, Parsed, Parser};
use crate::syntax::ast::Objective;
use crate::syntax::diagnostic::{Diagnostic, nearest, quoted};
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    /// Comes after the statements, and may use no name that they do not. None if an error has been reported.
    pub fn objective(&mut self, forms: &[Form<'a>]) -> Option<Objective> {
        let words: Vec<Sexp> = forms.iter().map(|form| form.sexp).collect();
        let (option, arguments) = words.split_first()?;
        let objective = self.objective_of(*option, arguments).ok()?;
        let (names, before) = (&self.names, self.diagnostics.len());
        let is_new = |place: crate::syntax::node::Span| place.file == option.file;
        for (kind, table) in [("concept", &names.concepts), ("role", &names.roles), ("individual", &names.individuals)]
        {
            let known = table.entries.iter().filter(|entry| !is_new(entry.first_use)).map(|entry| &*entry.spelling);
            for entry in table.entries.iter().filter(|entry| is_new(entry.first_use)) {
                let message = format!("the knowledge base has no {kind} {}", quoted(&entry.spelling));
                let error = Diagnostic::error(entry.first_use, message);
                self.diagnostics.push(match nearest(&entry.spelling, known.clone()) {
                    Some(meant) => error.help(format!("did you mean {}?", quoted(meant))),
                    None => error,
                });
            }
        }
        (self.diagnostics.len() == before).then_some(objective)
    }

    fn objective_of(&mut self, option: Sexp<'a>, arguments: &[Sexp<'a>]) -> Parsed<Objective> {
        match (option.is("--fewest"), arguments) {
            (true, &[concept]) => Ok(Objective::Fewest(self.concept(concept)?)),
            (false, &[individual, path]) => {
                let (individual, path) = (self.individual(individual), self.role(path));
                Ok(Objective::Value { individual: individual?, path: path?, is_upper: option.is("--maximize") })
            }
            (is_fewest, _) => {
                let (wanted, count) = if is_fewest { ("one concept", 1) } else { ("one individual and one path", 2) };
                let at = arguments.get(count).unwrap_or(&option).span();
                let error = Diagnostic::error(at, format!("{} takes {wanted}", quoted(option.raw())));
                Err(self.report(match is_fewest {
                    true => error.help("several concepts are written '(or C D)'"),
                    false => error.help("a path of several steps is written '(compose R S)'"),
                }))
            }
        }
    }
}
