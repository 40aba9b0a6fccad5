//! What the statements show about the columns of their tables: the attributes, and whether those hold numbers or text.

use rustc_hash::FxHashMap;

use super::Parser;
use super::findings::Usage;
use crate::syntax::number::read_number;
use crate::syntax::table::{Content, Wanted};
use crate::syntax::tokens::{Kind, Sexp};

/// The name with which a path ends.
fn last_step(path: Sexp) -> Option<Sexp> {
    let is_path = matches!(path.head().as_str(), "compose" | "individual-fillers");
    (if is_path { path.items().last() } else { Some(path) }).filter(|name| name.is_name())
}

/// What an item shows about the attributes that stand beside it in a list.
fn witness(item: Sexp) -> Option<Content> {
    let word = if item.is_list() { item.head() } else { item.keyword() };
    match word.as_str() {
        _ if item.kind() == Kind::String => Some(Content::Text),
        "set" | "one-of" => item.items().nth(1).filter(|member| !member.is_list()).and_then(witness),
        "string" | "string=" | "string<>" => Some(Content::Text),
        "number" | "integer" | "real" | "cardinal" | "minimum" | "maximum" => Some(Content::Numbers),
        "<" | "<=" | "=<" | ">" | ">=" | "sum" if !item.is_list() => Some(Content::Numbers),
        "+" | "-" | "*" | "/" | "^" => Some(Content::Numbers),
        _ => (item.kind() == Kind::Word).then(|| read_number(item.raw())).flatten().and(Some(Content::Numbers)),
    }
}

impl<'a> Parser<'a> {
    pub(super) fn wanted_columns(&mut self, variables: Sexp<'a>) -> Vec<Wanted> {
        let usage = self.survey.usage.take().unwrap_or_else(|| self.usage());
        let application = usage.applications.get(&variables.span());
        let wanted = |(at, variable): (usize, Sexp)| {
            let attribute = application.and_then(|list| list.items().nth(at + 1)).and_then(last_step);
            Wanted {
                variable: variable.raw().trim_matches('|').trim_start_matches('?').into(),
                attribute: attribute.map(|name| name.raw().into()),
                content: attribute.and_then(|name| *usage.contents.get(self.folded(name))?),
            }
        };
        let wanted = variables.items().enumerate().map(wanted).collect();
        self.survey.usage = Some(usage);
        wanted
    }

    fn usage(&mut self) -> Usage<'a> {
        let (forms, mut usage) = (std::mem::take(&mut self.survey.forms), Usage::default());
        let mut predicates = FxHashMap::default();
        for form in forms.iter().filter(|form| form.head().as_str() == "define-predicate") {
            if let [_, name, predicate] = form.listed()[..] {
                predicates.insert(self.key_of(name), predicate);
            }
        }
        for list in forms.iter().flat_map(|form| form.lists()) {
            let head = list.head();
            if let ("constrain" | "constrain-all", Some(last)) = (head.as_str(), list.items().last()) {
                let predicate = predicates.get(&self.key_of(last)).unwrap_or(&last);
                if let Some(variables) = predicate.items().nth(1) {
                    usage.applications.entry(variables.span()).or_insert(list);
                }
            }
            let is_count = matches!(head.as_str(), "at-least" | "at-most" | "exactly" | "atleast" | "atmost");
            let mut items = list.items().skip(if is_count { 2 } else { 0 }).take_while(|item| !item.is(":comment"));
            let Some(content) = items.find_map(witness) else { continue };
            for name in list.items().filter_map(last_step).filter(|&name| witness(name).is_none()) {
                let known = usage.contents.entry(self.key_of(name)).or_insert(Some(content));
                known.take_if(|known| *known != content);
            }
        }
        self.survey.forms = forms;
        usage
    }
}
