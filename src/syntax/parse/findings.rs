//! What the first look at a part finds, for the parser to consult.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::ast::Concept;
use crate::syntax::node::Span;
use crate::syntax::predicate::{Domain, Expression, Predicate};
use crate::syntax::table::Content;
use crate::syntax::tokens::Sexp;

/// A top-level form, with the file that it stands in.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub sexp: Sexp<'a>,
    pub path: Option<&'a Path>,
}

/// A definition that is parsed when it is first needed.
#[derive(Clone)]
pub enum Lazy<'a, T> {
    Waiting(Form<'a>),
    Parsing,
    /// With the place of the definition.
    Done(Span, Option<T>),
}

/// An expression without variables, with its kind and the product of the exponents nested in it.
pub type Constant = (Expression, Domain, u32);

/// Names go by their keys.
#[derive(Default)]
pub struct Survey<'a> {
    pub predicates: FxHashMap<String, Lazy<'a, Arc<Predicate>>>,
    pub constants: FxHashMap<String, Lazy<'a, Constant>>,
    /// The concept definitions that name a range.
    pub ranges: FxHashMap<String, Lazy<'a, Concept>>,
    pub range_bodies: FxHashMap<String, Span>,
    pub predicate_spellings: Vec<&'a str>,
    /// The names of built-in ranges and of predicates that the part declares as concepts.
    pub own_concepts: FxHashMap<String, Span>,
    pub attribute_domains: FxHashMap<String, (Domain, Span)>,
    pub prefixes: FxHashMap<String, String>,
    /// Those named so far, with whether this part names them.
    pub knowledge_bases: FxHashMap<String, bool>,
    pub roles: FxHashSet<String>,
    /// Roles are declared as in FaCT++, where they stand in the middle of `related`.
    pub has_fact_roles: bool,
    pub forms: Vec<Sexp<'a>>,
    /// For each `Space`, the names that the forms show to be in it, once that is asked.
    pub shown: [Option<FxHashSet<String>>; 3],
    /// Once a CSV file is read.
    pub usage: Option<Usage<'a>>,
}

#[derive(Default)]
pub struct Usage<'a> {
    /// By the place of a predicate's variables, the first `constrain` that applies it.
    pub applications: FxHashMap<Span, Sexp<'a>>,
    /// By an attribute's key. None if it is used as both.
    pub contents: FxHashMap<String, Option<Content>>,
}
