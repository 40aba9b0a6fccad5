//! The state that turns the AST into terms, for axioms and later for questions.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::cause::Cause;
use super::definitions::Definitions;
use super::role_expression::{RoleExpression, Sorted};
use super::role_id::RoleId;
use super::term::Term;
use super::terms::Terms;
use crate::syntax::ast::{Concept, RoleSorts, Sort};
use crate::syntax::names::RoleName;
use crate::syntax::node::Span;

/// What translation remembers from one axiom or question to the next.
pub struct Translator {
    pub definitions: Arc<Definitions>,
    pub(super) sorts: Arc<RoleSorts>,
    /// The roles that are declared attributes, by number.
    pub(super) attributes: FixedBitSet,
    /// The term of each concept name, by number.
    pub(super) meanings: Vec<Option<Term>>,
    /// The translations of defined roles, by direction.
    pub(super) expressions: FxHashMap<(RoleName, bool), RoleExpression>,
    pub(super) pairs: FxHashMap<(RoleName, bool, Sort), Option<Term>>,
    pub(super) last_counted: Option<(Concept, Sorted)>,
    /// Where the terms that may lead outside the decidable logics were first written.
    origins: FxHashMap<Term, Span>,
    /// Constructs that no promise covers, whatever stands beside them.
    pub unpromised: Vec<Cause>,
}

/// A translator at work on a store of terms.
pub struct Translation<'a> {
    pub(super) terms: &'a Terms,
    pub(super) state: &'a mut Translator,
}

impl Translator {
    pub(super) fn new(definitions: Definitions, sorts: Arc<RoleSorts>, attributes: FixedBitSet) -> Translator {
        Translator {
            definitions: Arc::new(definitions),
            sorts,
            attributes,
            meanings: Vec::new(),
            expressions: FxHashMap::default(),
            pairs: FxHashMap::default(),
            last_counted: None,
            origins: FxHashMap::default(),
            unpromised: Vec::new(),
        }
    }

    pub fn to<'a>(&'a mut self, terms: &'a Terms) -> Translation<'a> {
        Translation { terms, state: self }
    }

    pub fn origin(&self, term: Term) -> Option<Span> {
        self.origins.get(&term.positive()).copied()
    }
}

impl Translation<'_> {
    pub(super) fn written_at(&mut self, term: Term, span: Span) -> Term {
        if span != Span::default() {
            self.state.origins.entry(term.positive()).or_insert(span);
        }
        term
    }

    pub(super) fn unpromised(&mut self, span: Span, what: &'static str) {
        if span != Span::default() {
            self.state.unpromised.push(Cause { span, what });
        }
    }

    pub(super) fn sort_of(&self, role: RoleId) -> Sort {
        role.name().map_or(Sort::Object, |name| self.state.sorts.of(name))
    }
}
