//! OWL's axioms to the AST.

mod axioms;
mod classes;
mod literals;
mod naming;
mod numbers;
mod ranges;

use rustc_hash::{FxHashMap, FxHashSet};

pub use naming::Labels;
use naming::Naming;
use numbers::Numbers;

use super::structure::vocabulary::{LABEL, PREFERRED_LABEL};
use super::structure::{Id, Operator, Read, Resources, Term, TermKind};
use crate::syntax::ReadOptions;
use crate::syntax::ast::{Axiom, Statement, StatementKind};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::names::Names;
use crate::syntax::node::Span;

/// The definitions of datatypes are put in wherever they are used. Together they may come to so many ranges.
const MOST_EXPANSIONS: usize = 2_000_000;

pub struct Translation {
    /// For each document.
    pub statements: Vec<Vec<Statement>>,
    pub names: Names,
    pub labels: Labels,
    pub has_values: bool,
    pub problems: Vec<Diagnostic>,
}

struct Translator<'a> {
    resources: &'a Resources,
    naming: Naming<'a>,
    /// The first definition of each datatype.
    datatypes: FxHashMap<Id, &'a Term>,
    /// The datatypes whose definitions are being put in.
    expanding: FxHashSet<Id>,
    expansions: usize,
    numbers: Numbers,
    /// Whether the axiom only gets weaker if the expression being read is given more members.
    is_positive: bool,
}

pub fn translate(documents: &[Vec<Term>], resources: &Resources, options: ReadOptions) -> Translation {
    let first = Translator::new(documents, resources, options, FxHashSet::default());
    let (translation, punned) = first.run(documents);
    // Only now is it known which names stand for two roles.
    if punned.is_empty() {
        translation
    } else {
        Translator::new(documents, resources, options, punned).run(documents).0
    }
}

impl<'a> Translator<'a> {
    fn new(documents: &'a [Vec<Term>], resources: &'a Resources, options: ReadOptions, punned: FxHashSet<Id>) -> Self {
        let mut datatypes = FxHashMap::default();
        for axiom in documents.iter().flatten().rev() {
            if let Some((Operator::DatatypeDefinition, [name, range])) = axiom.application() {
                datatypes.extend(name.id().map(|name| (name, range)));
            }
        }
        Translator {
            resources,
            naming: Naming::new(resources, options.case_sensitive, punned),
            datatypes,
            expanding: FxHashSet::default(),
            expansions: 0,
            numbers: Numbers::survey(documents.iter().flatten()),
            is_positive: false,
        }
    }

    fn run(mut self, documents: &'a [Vec<Term>]) -> (Translation, FxHashSet<Id>) {
        let mut problems = Vec::new();
        let mut statements: Vec<_> = documents.iter().map(|axioms| self.document(axioms, &mut problems)).collect();
        let implicit = self.naming.implicit_axioms().into_iter().map(|(axiom, span)| tell(vec![axiom], span));
        for statement in implicit {
            let owns = |axioms: &Vec<Term>| axioms.first().is_some_and(|first| first.span.file == statement.span.file);
            statements[documents.iter().position(owns).unwrap_or(0)].push(statement);
        }
        for axiom in documents.iter().flatten() {
            if let Some((Operator::AnnotationAssertion, [property, subject, text])) = axiom.application()
                && let (Some(LABEL | PREFERRED_LABEL), Some(subject), TermKind::Literal(text)) =
                    (property.id(), subject.id(), &**text)
            {
                self.naming.label(subject, text);
            }
        }
        let (has_values, punned) = (self.naming.has_data_properties(), self.naming.punned());
        let (names, labels) = self.naming.finish();
        (Translation { statements, names, labels, has_values, problems }, punned)
    }

    /// Axioms that share a place are one statement.
    fn document(&mut self, axioms: &'a [Term], problems: &mut Vec<Diagnostic>) -> Vec<Statement> {
        let mut statements: Vec<Statement> = Vec::with_capacity(axioms.len());
        for axiom in axioms {
            match (self.axiom(axiom), statements.last_mut()) {
                (Ok(said), _) if said.is_empty() => {}
                (Ok(said), Some(Statement { span, kind: StatementKind::Tell(own) })) if *span == axiom.span => {
                    own.extend(said)
                }
                (Ok(said), _) => statements.push(tell(said, axiom.span)),
                (Err(problem), _) => problems.push(problem),
            }
            if self.expansions > MOST_EXPANSIONS {
                break;
            }
        }
        statements
    }

    fn each<T>(&mut self, terms: &'a [Term], read: fn(&mut Self, &'a Term) -> Read<T>) -> Read<Vec<T>> {
        terms.iter().map(|term| read(self, term)).collect()
    }

    fn with_polarity<T>(&mut self, is_positive: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_positive, is_positive);
        let read = read(self);
        self.is_positive = outer;
        read
    }

    fn expected(&self, what: &str, found: &Term) -> Diagnostic {
        let shown = match &**found {
            TermKind::Resource(id) => self.resources.shown(*id),
            TermKind::Literal(_) => "a literal".into(),
            TermKind::Entity(operator, _) | TermKind::Application(operator, _) => format!("`{}`", operator.name()),
        };
        Diagnostic::error(found.span, format!("expected {what}, found {shown}"))
    }

    /// The IRI of an entity of this kind.
    fn entity(&self, term: &Term, kind: Operator, what: &str) -> Read<Id> {
        match **term {
            TermKind::Entity(own, id) if own == kind && !self.resources.is_blank(id) => Ok(id),
            TermKind::Resource(id) if kind == Operator::NamedIndividual || !self.resources.is_blank(id) => Ok(id),
            _ => Err(self.expected(what, term)),
        }
    }
}

fn tell(axioms: Vec<Axiom>, span: Span) -> Statement {
    Statement { span, kind: StatementKind::Tell(axioms) }
}

fn misapplied(operator: Operator, what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("expected {what}, but `{}` with these arguments is none", operator.name()))
}
