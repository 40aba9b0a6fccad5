//! Assertions about individuals and named values.

use super::dialects::usual_head;
use super::words::is_value;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::{Assertion, AssertionKind, Filler};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Node;
use crate::syntax::tokens::Sexp;

const HEADS: &str = "instance related unrelated attribute-filler datatype-role-filler equal same same-as same-individuals different-from constrained constraints and or not";

pub fn starts_assertion(head: &str) -> bool {
    matches!(head, "instance" | "related") || HEADS.split(' ').any(|known| known == usual_head(head))
}

impl<'a> Parser<'a> {
    pub(super) fn assertion(&mut self, list: Sexp<'a>) -> Parsed<Assertion> {
        let here = |kind| Node::new(kind, list.span());
        let kind = match usual_head(list.head().as_str()) {
            "instance" => self.instance(list)?,
            "related" => self.related(list)?,
            "unrelated" => AssertionKind::Not(here(self.related(list)?)),
            head @ ("attribute-filler" | "datatype-role-filler") => {
                let is_typed = head == "datatype-role-filler";
                let shape = if is_typed { "INDIVIDUAL VALUE ROLE [DATATYPE]" } else { "INDIVIDUAL VALUE ATTRIBUTE" };
                let arguments = self.arguments(list, shape)?;
                AssertionKind::Related(
                    self.individual(arguments[0])?,
                    Filler::Value(self.typed_value(arguments[1], arguments.get(3).copied())?),
                    self.role(arguments[2])?,
                )
            }
            "equal" | "same-as" => self.same(list)?,
            "different-from" => AssertionKind::Not(here(self.same(list)?)),
            "same" | "same-individuals" => {
                let names = self.individuals(list)?;
                AssertionKind::And(names.windows(2).map(|pair| here(AssertionKind::Same(pair[0], pair[1]))).collect())
            }
            "constrained" => {
                let arguments = self.arguments(list, "INDIVIDUAL NAME ATTRIBUTE")?;
                AssertionKind::Constrained(
                    self.individual(arguments[0])?,
                    self.value_name(arguments[1])?,
                    self.role(arguments[2])?,
                )
            }
            "constraints" => {
                let mut parts = self.each(list.items().skip(1), Self::constraint_assertion)?;
                if parts.len() == 1 { return Ok(parts.remove(0)) } else { AssertionKind::And(parts) }
            }
            "and" | "or" | "not" => self.connective(list, Self::assertion)?,
            _ => return Err(self.unknown_head(list, "an assertion", HEADS)),
        };
        Ok(here(kind))
    }

    fn connective(
        &mut self,
        list: Sexp<'a>,
        part: fn(&mut Self, Sexp<'a>) -> Parsed<Assertion>,
    ) -> Parsed<AssertionKind> {
        let head = list.head();
        let head = usual_head(head.as_str());
        let arguments = self.arguments(list, if head == "not" { "ASSERTION" } else { "ASSERTION…" })?;
        let mut parts = self.each(arguments, |parser, item| deep(|| part(parser, item)))?;
        Ok(match head {
            "not" => AssertionKind::Not(parts.remove(0)),
            "and" => AssertionKind::And(parts),
            _ => AssertionKind::Or(parts),
        })
    }

    pub(super) fn constraint_assertion(&mut self, list: Sexp<'a>) -> Parsed<Assertion> {
        let kind = match list.head().as_str() {
            "and" | "or" | "not" => self.connective(list, Self::constraint_assertion)?,
            _ => self.constraint(list)?,
        };
        Ok(Node::new(kind, list.span()))
    }

    pub(super) fn instance(&mut self, list: Sexp<'a>) -> Parsed<AssertionKind> {
        let arguments = self.arguments(list, "INDIVIDUAL CONCEPT")?;
        let (individual, concept) = (self.individual(arguments[0]), self.object_concept(arguments[1]));
        Ok(AssertionKind::Instance(individual?, concept?))
    }

    pub(super) fn related(&mut self, list: Sexp<'a>) -> Parsed<AssertionKind> {
        let mut arguments = self.arguments(list, "INDIVIDUAL FILLER ROLE")?;
        self.order_related(list, &mut arguments);
        if is_value(arguments[2]) && !arguments[2].is_name() {
            return Err(self.expected(arguments[2], "a role"));
        }
        Ok(AssertionKind::Related(self.individual(arguments[0])?, self.filler(arguments[1])?, self.role(arguments[2])?))
    }

    pub(super) fn same(&mut self, list: Sexp<'a>) -> Parsed<AssertionKind> {
        let arguments = self.arguments(list, "INDIVIDUAL INDIVIDUAL")?;
        Ok(AssertionKind::Same(self.individual(arguments[0])?, self.individual(arguments[1])?))
    }

    pub(super) fn individuals(&mut self, list: Sexp<'a>) -> Parsed<Vec<IndividualName>> {
        self.each(list.items().skip(1), Self::individual)
    }
}
