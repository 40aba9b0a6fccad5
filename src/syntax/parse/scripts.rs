//! Splits a script into the knowledge bases that it holds one after another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assertions::starts_assertion;
use super::inquiries::starts_inquiry;
use super::{Form, Parser};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::Span;
use crate::syntax::tokens::Sexp;

/// Statements that prepare another tool's session, and say nothing about the knowledge base.
pub const IDLE: &str = "in-knowledge-base in-tbox in-abox in-package classify-tbox realize-abox classify-tkb \
    classify-ontology prepare-abox prepare-racer-engine add-annotation-concept-assertion add-annotation-role-assertion";
pub const RESETS: &str = "full-reset reset-tbox delete-all-tboxes clear-default-tbox init-tkb clear-ontology";
const ABOUT_INDIVIDUALS: &str = "state define-distinct-individual define-individual defindividual \
    define-primitive-individual define-anonymous-individual different different-individuals all-different distinct \
    close-role close-role-fillers in-abox";

pub fn is_among(words: &str, head: &str) -> bool {
    words.split(' ').any(|word| word == head)
}

/// What a form belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Terminology,
    Assertions,
    /// It holds for every knowledge base of the script.
    Settings,
    Inquiries,
}

fn side(form: &Form) -> Side {
    match form.sexp.head().as_str() {
        "set-unique-name-assumption" | "define-prefix" => Side::Settings,
        head if starts_assertion(head) || is_among(ABOUT_INDIVIDUALS, head) => Side::Assertions,
        head if starts_inquiry(head) => Side::Inquiries,
        _ => Side::Terminology,
    }
}

fn says_something(form: &Form) -> bool {
    let is_told = form.sexp.is_list() && matches!(side(form), Side::Terminology | Side::Assertions);
    is_told && !is_among(IDLE, form.sexp.head().as_str())
}

/// The names that `in-knowledge-base`, `in-tbox` or `in-abox` gives.
pub fn names_given(form: Sexp<'_>) -> impl Iterator<Item = Sexp<'_>> {
    form.items().skip(1).take(2).take_while(|name| name.is_name() && !name.raw().starts_with(':'))
}

/// The TBoxes, or the ABoxes, that have been named.
#[derive(Default)]
struct Boxes<'a> {
    /// The one that each file has named last.
    named_in: FxHashMap<u32, String>,
    first_files: FxHashMap<String, u32>,
    /// Those that a later one has replaced.
    shelved: FxHashMap<String, Vec<Form<'a>>>,
}

impl Boxes<'_> {
    /// Notes the name, and returns the one that it replaces within the file.
    fn switch(&mut self, file: u32, name: &str) -> Option<String> {
        self.first_files.entry(name.into()).or_insert(file);
        self.named_in.insert(file, name.into()).filter(|earlier| earlier != name)
    }
}

#[derive(Default)]
struct Script<'a> {
    finished: Vec<Vec<Form<'a>>>,
    current: Vec<Form<'a>>,
    tboxes: Boxes<'a>,
    aboxes: Boxes<'a>,
    /// Each form that ended a knowledge base, with the statements that it put aside.
    losses: Vec<(Span, Vec<Span>)>,
}

impl<'a> Script<'a> {
    fn reset(&mut self, at: Sexp) {
        let lost = self.current.iter().filter(|form| says_something(form)).map(|form| form.sexp.span()).collect();
        self.losses.push((at.span(), lost));
        self.finished.push(std::mem::take(&mut self.current));
        (self.tboxes, self.aboxes) = Default::default();
    }

    /// Starts a knowledge base with what the current one tells, less these sides of the files from `first_file` on.
    fn put_aside(&mut self, at: Sexp, sides: &[Side], first_file: u32) -> Vec<Form<'a>> {
        let told = self.current.iter().copied().filter(|form| side(form) != Side::Inquiries);
        let (aside, kept): (Vec<Form>, Vec<Form>) =
            told.partition(|form| form.sexp.file >= first_file && sides.contains(&side(form)));
        let lost: Vec<Span> = aside.iter().filter(|form| says_something(form)).map(|form| form.sexp.span()).collect();
        if !lost.is_empty() {
            self.losses.push((at.span(), lost));
            self.finished.push(std::mem::replace(&mut self.current, kept));
        }
        aside
    }

    /// Includes are numbered after the file that has them, so the files before `first_file` are those given beside it.
    fn enter(&mut self, form: Sexp<'a>, tbox: Option<&String>, abox: Option<&String>) {
        let is_abox = form.head().as_str() == "in-abox";
        let resumes = form.items().skip_while(|item| !item.is(":init")).nth(1).is_some_and(|flag| flag.is("nil"));
        let tbox = tbox.filter(|name| !is_abox || self.tboxes.shelved.contains_key(*name));
        let old_tbox = tbox.and_then(|name| self.tboxes.switch(form.file, name));
        let old_abox = old_tbox.as_ref().and_then(|_| self.aboxes.named_in.remove(&form.file));
        let old_abox = abox.and_then(|name| self.aboxes.switch(form.file, name)).or(old_abox);
        let (sides, first_file): (&[Side], u32) = match (&old_tbox, &old_abox) {
            (Some(name), _) => (&[Side::Terminology, Side::Assertions], self.tboxes.first_files[name]),
            (_, Some(name)) => (&[Side::Assertions], self.aboxes.first_files[name]),
            _ => return,
        };
        let aside = self.put_aside(form, sides, first_file);
        let (assertions, terminology) = aside.into_iter().partition(|form| side(form) == Side::Assertions);
        self.aboxes.shelved.extend(old_abox.or(old_tbox.clone()).map(|name| (name, assertions)));
        self.tboxes.shelved.extend(old_tbox.map(|name| (name, terminology)));
        let terminology = tbox.and_then(|name| self.tboxes.shelved.remove(name)).filter(|_| resumes || is_abox);
        let assertions = abox.and_then(|name| self.aboxes.shelved.remove(name)).filter(|_| resumes);
        self.current.extend(terminology.into_iter().chain(assertions).flatten());
    }

    /// A warning for whoever looks at the last knowledge base alone.
    fn hidden(&self) -> Option<Diagnostic> {
        let (last_switch, _) = self.losses.iter().rfind(|(_, lost)| !lost.is_empty())?;
        let mut lost: FxHashSet<Span> = self.losses.iter().flat_map(|(_, lost)| lost).copied().collect();
        self.current.iter().for_each(|form| _ = lost.remove(&form.sexp.span()));
        let left_out = match lost.len() {
            0 => return None,
            1 => "1 earlier statement is".into(),
            count => format!("{count} earlier statements are"),
        };
        let warning =
            Diagnostic::warning(*last_switch, format!("another knowledge base starts here, so {left_out} left out"));
        Some(
            warning
                .help("`ctl query` runs each knowledge base of a script; -e and the other commands see only the last"),
        )
    }
}

impl<'a> Parser<'a> {
    /// The forms of each knowledge base, of which there is at least one, and a warning if the last hides others.
    pub fn knowledge_bases(&mut self, forms: &[Form<'a>]) -> (Vec<Vec<Form<'a>>>, Option<Diagnostic>) {
        let mut script = Script::default();
        for &form in forms {
            match form.sexp.head().as_str() {
                head @ ("in-knowledge-base" | "in-tbox" | "in-abox") => {
                    let names: Vec<String> = names_given(form.sexp).map(|name| self.plain_key(name)).collect();
                    let (first, second) = (names.first(), names.get(1));
                    match head {
                        "in-tbox" => script.enter(form.sexp, first, None),
                        "in-abox" => script.enter(form.sexp, second, first),
                        _ => script.enter(form.sexp, first, second.or(first)),
                    }
                }
                "delete-all-aboxes" => _ = script.put_aside(form.sexp, &[Side::Assertions], 0),
                head if form.sexp.items().nth(1).is_none() && is_among(RESETS, head) => {
                    script.reset(form.sexp);
                    continue;
                }
                _ => {}
            }
            script.current.push(form);
        }
        let hidden = script.hidden();
        script.finished.push(script.current);
        (script.finished, hidden)
    }

    /// Prefixes are not known yet, and stay as they are written.
    fn plain_key(&self, name: Sexp) -> String {
        let mut key = String::new();
        name.fold_into(&mut key, self.options.case_sensitive);
        key
    }
}
