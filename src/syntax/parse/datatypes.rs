//! The predicate that names one of OWL's datatypes, as `(xsd:double (>= 0) (< 1))` does.

use super::{Parsed, Parser};
use crate::syntax::datatypes::{Datatype, Restriction};
use crate::syntax::predicate::{Comparison, Predicate};
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    pub(super) fn datatype(&mut self, datatype: Datatype, list: Sexp<'a>) -> Parsed<Predicate> {
        let mut restriction = Restriction::new(datatype);
        for bound in list.items().skip(1) {
            let added = match bound.listed()[..] {
                [order, limit] => Comparison::named(order.raw())
                    .and_then(|order| restriction.bound(order, &limit.string().unwrap_or(limit.raw().into()))),
                _ => None,
            };
            if added.is_none() {
                return Err(self.expected(bound, &format!("<, <=, > or >= with a bound on {}", datatype.name())));
            }
        }
        Ok(restriction.predicate())
    }
}
