//! Concepts and ranges.

use std::sync::Arc;

use super::dialects::{built_in_concept, usual_head};
use super::keywords::CONCEPTS;
use super::predicates::domain_named;
use super::quantities::constraint_on;
use super::roles::loops;
use super::typed_ranges::is_typed_range;
use super::words::{is_value, range};
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind, Filler, PathRelation, Role};
use crate::syntax::node::Node;
use crate::syntax::predicate::{Comparison, Domain, Predicate};
use crate::syntax::sorts::{OBJECTS, Speaks, VALUES};
use crate::syntax::tokens::{Kind, Sexp};

impl<'a> Parser<'a> {
    /// A concept, or a range, as they stand as fillers.
    pub(super) fn concept(&mut self, sexp: Sexp<'a>) -> Parsed<Concept> {
        self.sorted_concept(sexp).map(|(concept, _)| concept)
    }

    /// A concept where only objects are meant.
    pub(super) fn object_concept(&mut self, sexp: Sexp<'a>) -> Parsed<Concept> {
        let (concept, speaks) = self.sorted_concept(sexp)?;
        if speaks.values {
            self.warn(sexp, "a range holds of no object", "ranges stand as fillers, as in (some price (minimum 0))");
        }
        Ok(concept)
    }

    fn sorted_concept(&mut self, sexp: Sexp<'a>) -> Parsed<(Concept, Speaks)> {
        let (kind, speaks) =
            if sexp.is_list() { deep(|| self.compound_concept(sexp))? } else { self.atomic_concept(sexp)? };
        Ok((Node::new(kind, sexp.span()), speaks))
    }

    pub(super) fn extreme(sexp: Sexp) -> Option<ConceptKind> {
        built_in_concept(sexp)
    }

    fn atomic_concept(&mut self, name: Sexp<'a>) -> Parsed<(ConceptKind, Speaks)> {
        if let Some(extreme) = Self::extreme(name) {
            return Ok((extreme, Speaks::default()));
        }
        if !self.names_range(name) {
            return Ok((ConceptKind::Name(self.concept_name(name)?), OBJECTS));
        }
        self.has_values = true;
        if let Some(defined) = self.resolve(name, |survey| &mut survey.ranges, Self::concept) {
            return Ok(((*defined?).clone(), VALUES));
        }
        let key = self.key_of(name);
        let kind = match name.keyword().as_str() {
            _ if self.survey.predicates.contains_key(&key) => ConceptKind::Range(self.predicate(name, 1)?),
            "integer" => range(Predicate::any(Domain::Integer)),
            "string" => range(Predicate::any(Domain::String)),
            _ => range(Predicate::any(Domain::Real)),
        };
        Ok((kind, VALUES))
    }

    fn compound_concept(&mut self, list: Sexp<'a>) -> Parsed<(ConceptKind, Speaks)> {
        let head = list.head();
        let head = usual_head(head.as_str());
        Ok(match head {
            _ if is_typed_range(list) => match self.typed_range(list)? {
                ConceptKind::Top => (ConceptKind::Top, Speaks::default()),
                range => (range, VALUES),
            },
            "and" | "or" => {
                let mut speaks = Speaks::default();
                let part = |parser: &mut Self, part| {
                    parser.sorted_concept(part).inspect(|found| speaks = speaks | found.1).map(|found| found.0)
                };
                let parts = self.each(list.items().skip(1), part)?;
                (if head == "and" { ConceptKind::And(parts) } else { ConceptKind::Or(parts) }, speaks)
            }
            "not" => {
                let operand = self.arguments(list, "CONCEPT")?[0];
                let (inner, speaks) = self.sorted_concept(operand)?;
                (complement(inner, speaks), speaks)
            }
            "set" | "one-of" => set_of(self.each(list.items().skip(1), Self::filler)?),
            "minimum" | "maximum" => {
                let comparison = if head == "minimum" { Comparison::AtLeast } else { Comparison::AtMost };
                let bound = self.arguments(list, "NUMBER")?[0];
                (range(Predicate::compared_with(comparison, self.number(bound)?)), VALUES)
            }
            domain if domain_named(domain).is_some() => (ConceptKind::Range(self.predicate(list, 1)?), VALUES),
            head => match self.restriction(list, head)? {
                ConceptKind::And(parts) if parts.is_empty() => (ConceptKind::And(parts), Speaks::default()),
                restriction => (restriction, OBJECTS),
            },
        })
    }

    pub(super) fn role_and_filler(&mut self, arguments: &[Sexp<'a>]) -> Parsed<(Role, Concept)> {
        let (role, filler) = (self.role(arguments[0]), arguments.get(1).map(|&filler| self.concept(filler)));
        Ok((role?, filler.unwrap_or_else(|| Ok(ConceptKind::Top.into()))?))
    }

    fn restriction(&mut self, list: Sexp<'a>, head: &str) -> Parsed<ConceptKind> {
        let here = |kind| Node::new(kind, list.span());
        Ok(match head {
            "some" | "all" | "in" | "none" => {
                let arguments = self
                    .arguments(list, if matches!(head, "some" | "none") { "ROLE [CONCEPT]" } else { "ROLE CONCEPT" })?;
                let (role, filler) = self.role_and_filler(&arguments)?;
                match head {
                    "all" => ConceptKind::All(role, filler),
                    "none" if arguments.len() == 1 => ConceptKind::All(role, ConceptKind::Bottom.into()),
                    "none" => ConceptKind::Not(here(ConceptKind::Some(role, filler))),
                    _ => ConceptKind::Some(role, filler),
                }
            }
            "at-least" | "atleast" | "at-most" | "atmost" | "exactly" => {
                let arguments = self.arguments(list, "COUNT ROLE [CONCEPT]")?;
                let (count, (role, filler)) = (self.count(arguments[0])?, self.role_and_filler(&arguments[1..])?);
                let least = ConceptKind::AtLeast(count.clone(), role.clone(), filler.clone());
                match head {
                    "at-least" | "atleast" => least,
                    "exactly" => ConceptKind::And(vec![here(least), here(ConceptKind::AtMost(count, role, filler))]),
                    _ => ConceptKind::AtMost(count, role, filler),
                }
            }
            "fillers" | "fills" | "is" | "has-value" | "only-fillers" | "fills-only" => {
                let arguments = self
                    .arguments(list, if matches!(head, "is" | "has-value") { "ROLE FILLER" } else { "ROLE FILLER…" })?;
                let (role, fillers) =
                    (self.role(arguments[0])?, self.each(arguments[1..].iter().copied(), Self::filler)?);
                if head.contains("only") { only_fillers(&role, fillers) } else { with_fillers(&role, &fillers) }
            }
            "equal" if list.items().nth(2).is_some_and(|last| is_value(last) || self.is_constant(last)) => {
                self.comparison_concept(list)?
            }
            "equal" | "not-equal" | "disagree" | "agree" | "subset" => {
                let arguments = self.arguments(list, "PATH PATH")?;
                let relation = PathRelation::ALL
                    .into_iter()
                    .find(|relation| relation.keyword() == head)
                    .unwrap_or(PathRelation::Equal);
                ConceptKind::Paths(relation, self.role(arguments[0])?, self.role(arguments[1])?)
            }
            "same-as" => {
                let arguments = self.arguments(list, "PATH PATH")?;
                ConceptKind::Paths(
                    PathRelation::Equal,
                    self.role_or_chain(arguments[0])?,
                    self.role_or_chain(arguments[1])?,
                )
            }
            "self-reference" => {
                let role = self.arguments(list, "ROLE")?[0];
                ConceptKind::Some(loops(&self.role(role)?), ConceptKind::Top.into())
            }
            "satisfies" => ConceptKind::Test(self.test(list)),
            "constrain" | "constrain-all" => {
                let arguments = self.arguments(list, "PATH PREDICATE…")?;
                let (&predicate, paths) = arguments.split_last().unwrap_or((&list, &[]));
                let (predicate, paths) = (self.predicate(predicate, paths.len()), paths.iter().copied());
                if head == "constrain" {
                    constraint_on(self.each(paths, Self::quantity)?, predicate?)
                } else {
                    ConceptKind::ConstrainAll(self.each(paths, Self::role)?, predicate?)
                }
            }
            "a" | "an" | "no" => {
                let attribute = self.arguments(list, "ATTRIBUTE")?[0];
                let has_one = ConceptKind::Some(self.role(attribute)?, ConceptKind::Top.into());
                if head == "no" { ConceptKind::Not(here(has_one)) } else { has_one }
            }
            _ if Self::is_comparison(list) => self.comparison_concept(list)?,
            _ => return Err(self.unknown_head(list, "a concept", CONCEPTS)),
        })
    }

    /// The text of a `satisfies` form, with its layout and case made uniform.
    pub(super) fn test(&mut self, list: Sexp<'a>) -> Arc<str> {
        self.warn(
            list,
            "ctl runs no Lisp, so nothing is known about this test",
            "it acts as a primitive name, the same wherever its text is the same",
        );
        self.uniform_text(list).into()
    }

    fn uniform_text(&mut self, sexp: Sexp<'a>) -> String {
        let quote = if sexp.is_quoted() { "'" } else { "" };
        if sexp.is_list() {
            return format!(
                "{quote}({})",
                sexp.items().map(|item| deep(|| self.uniform_text(item))).collect::<Vec<_>>().join(" ")
            );
        }
        let keeps_case = self.options.case_sensitive || sexp.kind() != Kind::Word;
        format!("{quote}{}", if keeps_case { sexp.raw().into() } else { sexp.raw().to_lowercase() })
    }
}

/// `not` stays among the objects or among the values, whichever its operand speaks of.
fn complement(inner: Concept, speaks: Speaks) -> ConceptKind {
    match (speaks.objects, speaks.values) {
        (true, false) => ConceptKind::Not(inner),
        (false, true) => ConceptKind::OtherValues(inner),
        (true, true) => {
            ConceptKind::Or(vec![ConceptKind::Not(inner.clone()).into(), ConceptKind::OtherValues(inner).into()])
        }
        (false, false) => {
            if is_everything(&inner) {
                ConceptKind::Bottom
            } else {
                ConceptKind::Top
            }
        }
    }
}

/// For a concept that consists of `top` and `bottom`.
fn is_everything(concept: &Concept) -> bool {
    deep(|| match &**concept {
        ConceptKind::And(parts) => parts.iter().all(is_everything),
        ConceptKind::Or(parts) => parts.iter().any(is_everything),
        other => *other == ConceptKind::Top,
    })
}

fn set_of(members: Vec<Filler>) -> (ConceptKind, Speaks) {
    let (mut individuals, mut values) = (Vec::new(), Vec::new());
    for member in members {
        match member {
            Filler::Individual(name) => individuals.push(name),
            Filler::Value(value) => values.push(value),
        }
    }
    match (individuals.is_empty(), values.is_empty()) {
        (true, true) => (ConceptKind::Bottom, Speaks::default()),
        (false, true) => (ConceptKind::OneOf(individuals), OBJECTS),
        (true, false) => (range(Predicate::one_of(values)), VALUES),
        (false, false) => (
            ConceptKind::Or(vec![ConceptKind::OneOf(individuals).into(), range(Predicate::one_of(values)).into()]),
            OBJECTS | VALUES,
        ),
    }
}

/// The objects that have all of these fillers.
pub fn with_fillers(role: &Role, fillers: &[Filler]) -> ConceptKind {
    let having = |filler: &Filler| ConceptKind::Some(role.clone(), set_of(vec![filler.clone()]).0.into());
    match fillers {
        [only] => having(only),
        _ => ConceptKind::And(fillers.iter().map(|filler| having(filler).into()).collect()),
    }
}

/// The objects that have these fillers and no others.
pub fn only_fillers(role: &Role, fillers: Vec<Filler>) -> ConceptKind {
    ConceptKind::And(vec![
        with_fillers(role, &fillers).into(),
        ConceptKind::All(role.clone(), set_of(fillers).0.into()).into(),
    ])
}
