//! A first look at a part. Order is free, so what a name stands for may depend on a later statement.

use rustc_hash::FxHashMap;

use super::dialects::usual_head;
use super::findings::{Lazy, Survey};
use super::scripts::names_given;
use super::typed_ranges::is_typed_range;
use super::{Form, Parsed, Parser};
use crate::limits::deep;
use crate::syntax::diagnostic::quoted;
use crate::syntax::predicate::Domain;
use crate::syntax::tokens::Sexp;

pub const BUILT_IN_RANGES: [&str; 3] = ["number", "integer", "string"];

impl<'a> Parser<'a> {
    pub(super) fn survey(&mut self, forms: &[Form<'a>]) {
        let Survey { prefixes, mut knowledge_bases, .. } = std::mem::take(&mut self.survey);
        knowledge_bases.values_mut().for_each(|is_current| *is_current = false);
        // A prefix holds from its definition on, and before the first one too.
        let mut first_prefixes = prefixes.clone();
        let sexps = forms.iter().map(|form| form.sexp).collect();
        self.survey = Survey { prefixes, knowledge_bases, forms: sexps, ..Survey::default() };
        let (mut declared, mut defined) = (Vec::new(), Vec::new());
        for &form in forms {
            let mut arguments = form.sexp.items().skip(1);
            let (Some(first), second) = (arguments.next(), arguments.next()) else { continue };
            match (form.sexp.head().as_str(), second) {
                ("define-concept" | "defconcept" | "equivalent" | "equal_c", Some(body))
                    if first.is_name() && Self::extreme(first).is_none() && arguments.next().is_none() =>
                {
                    defined.push((first, Form { sexp: body, ..form }));
                }
                (
                    "define-primitive-concept" | "defprimconcept" | "define-disjoint-primitive-concept" | "implies",
                    _,
                ) => declared.push(first),
                ("define-constant", Some(body)) => {
                    let key = self.key_of(first);
                    if self.survey.constants.insert(key, Lazy::Waiting(Form { sexp: body, ..form })).is_some() {
                        self.error(first, format!("the constant {} is defined twice", quoted(first.raw())));
                    }
                }
                ("define-predicate", Some(body)) => {
                    let key = self.key_of(first);
                    self.survey.predicate_spellings.push(first.raw());
                    if self.survey.predicates.insert(key, Lazy::Waiting(Form { sexp: body, ..form })).is_some() {
                        self.error(first, format!("the predicate {} is defined twice", quoted(first.raw())));
                    }
                }
                ("define-primitive-role" | "define-primitive-attribute" | "define-role" | "define-attribute", _) => {
                    let key = self.key_of(first);
                    self.survey.roles.insert(key);
                }
                ("defprimrole" | "defprimattribute", _) => {
                    let key = self.key_of(first);
                    self.survey.roles.insert(key);
                    self.survey.has_fact_roles = true;
                }
                ("define-prefix", _) => {
                    if let Some((prefix, iri)) = prefix_defined(form.sexp) {
                        first_prefixes.entry(prefix.clone()).or_insert(iri.clone());
                        self.survey.prefixes.insert(prefix, iri);
                    }
                }
                ("in-knowledge-base" | "in-tbox" | "in-abox", _) => {
                    let keys: Vec<String> = names_given(form.sexp).map(|name| self.key_of(name)).collect();
                    self.survey.knowledge_bases.extend(keys.into_iter().map(|key| (key, true)));
                }
                ("define-concrete-domain-attribute", _) => {
                    option(form.sexp, ":type").into_iter().for_each(|kind| self.note_type(first, kind))
                }
                ("signature", _) => self.survey_signature(form.sexp, &mut declared),
                _ => {}
            }
        }
        for name in declared.into_iter().chain(defined.iter().map(|&(name, _)| name)) {
            let key = (BUILT_IN_RANGES.iter().any(|range| name.is(range)) || !self.survey.predicates.is_empty())
                .then(|| self.key_of(name));
            self.survey.own_concepts.extend(key.map(|key| (key, name.span())));
        }
        self.find_ranges(defined);
        self.survey.prefixes = first_prefixes;
    }

    fn survey_signature(&mut self, signature: Sexp<'a>, declared: &mut Vec<Sexp<'a>>) {
        declared.extend(option(signature, ":atomic-concepts").into_iter().flat_map(Sexp::listed));
        for attribute in option(signature, ":attributes").into_iter().flat_map(Sexp::listed) {
            if let [kind, name] = attribute.listed()[..] {
                self.note_type(name, kind);
            }
        }
    }

    fn note_type(&mut self, attribute: Sexp, kind: Sexp) {
        let domain =
            [("string", Domain::String), ("boolean", Domain::Boolean)].into_iter().find(|(name, _)| kind.is(name));
        let key = self.key_of(attribute);
        self.survey.attribute_domains.extend(domain.map(|(_, domain)| (key, (domain, attribute.span()))));
    }

    /// A definition names a range if its body consists of ranges, some of which other definitions may name.
    fn find_ranges(&mut self, mut defined: Vec<(Sexp<'a>, Form<'a>)>) {
        loop {
            let found: Vec<_> = defined.extract_if(.., |(_, body)| self.is_range(body.sexp) == Some(true)).collect();
            if found.is_empty() {
                return;
            }
            for (name, body) in found {
                let key = self.key_of(name);
                self.survey.range_bodies.insert(key.clone(), body.sexp.span());
                if self.survey.ranges.insert(key, Lazy::Waiting(body)).is_some() {
                    self.error(name, format!("the range {} is defined twice", quoted(name.raw())));
                }
            }
        }
    }

    /// None for `top` and `bottom`, which fit into a range without making one.
    pub(super) fn is_range(&mut self, sexp: Sexp<'a>) -> Option<bool> {
        if !sexp.is_list() {
            return Self::extreme(sexp).is_none().then(|| self.names_range(sexp));
        }
        match usual_head(sexp.head().as_str()) {
            _ if is_typed_range(sexp) => Some(true),
            "and" | "or" | "not" => {
                let mut parts = sexp.items().skip(1).filter_map(|part| deep(|| self.is_range(part))).peekable();
                parts.peek().is_some().then(|| parts.all(|is_range| is_range))
            }
            "set" | "one-of" => Some(sexp.items().nth(1).is_some() && sexp.items().skip(1).all(super::words::is_value)),
            head => Some(matches!(head, "minimum" | "maximum") || super::predicates::domain_named(head).is_some()),
        }
    }

    /// Whether the name stands for a range: a built-in one, a defined one, or a predicate.
    pub(super) fn names_range(&mut self, name: Sexp) -> bool {
        let is_built_in = BUILT_IN_RANGES.iter().any(|range| name.is(range));
        if !is_built_in && self.survey.ranges.is_empty() && self.survey.predicates.is_empty() {
            return false;
        }
        let key = self.key_of(name);
        let survey = &self.survey;
        self.uses.extend(survey.own_concepts.get(&key).filter(|_| is_built_in).map(|&place| (name.span(), place)));
        survey.ranges.contains_key(&key)
            || (is_built_in || survey.predicates.contains_key(&key)) && !survey.own_concepts.contains_key(&key)
    }

    /// The meaning of a name in one of the survey's tables, if it is there.
    pub(super) fn resolve<T: Clone>(
        &mut self,
        name: Sexp,
        table: for<'b> fn(&'b mut Survey<'a>) -> &'b mut FxHashMap<String, Lazy<'a, T>>,
        parse: fn(&mut Self, Sexp<'a>) -> Parsed<T>,
    ) -> Option<Parsed<T>> {
        let key = self.key_of(name);
        let (place, meaning) = match std::mem::replace(table(&mut self.survey).get_mut(&key)?, Lazy::Parsing) {
            Lazy::Done(place, meaning) => (place, meaning),
            Lazy::Parsing => {
                return Some(Err(self.error(name, format!("{} is defined by itself", quoted(name.raw())))));
            }
            Lazy::Waiting(form) => {
                let outer = std::mem::replace(&mut self.path, form.path);
                let meaning = deep(|| parse(self, form.sexp)).ok();
                self.path = outer;
                (form.sexp.span(), meaning)
            }
        };
        table(&mut self.survey).insert(key, Lazy::Done(place, meaning.clone()));
        self.uses.push((name.span(), place));
        Some(meaning.ok_or(super::Failed))
    }
}

/// The prefix and the IRI of a `define-prefix`.
pub fn prefix_defined(list: Sexp) -> Option<(String, String)> {
    let [_, prefix, iri] = list.listed()[..] else { return None };
    Some((if prefix.is("nil") { String::new() } else { prefix.string()?.into() }, iri.string()?.into()))
}

/// What follows a keyword in a list.
fn option<'a>(list: Sexp<'a>, keyword: &str) -> Option<Sexp<'a>> {
    list.items().skip_while(|item| !item.is(keyword)).nth(1)
}
