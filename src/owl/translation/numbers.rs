//! When the reals can stand for `xsd:decimal` and `owl:rational`, which ctl has no predicates for.
//!
//! OWL only compares numbers with constants. So the numbers of a model can be moved, in their order and with the constants
//! and integers fixed, until all are decimals: the widest of the three types that is in use may be read as all reals. So
//! may a narrower one where it is only demanded, since that weakens the axiom and the move restores it. Constants such as
//! 1/3 cannot move, and are taken out of `xsd:decimal` by name.

use std::collections::BTreeSet;

use dashu_ratio::RBig;

use crate::owl::structure::vocabulary::{DECIMAL, RATIONAL, REAL};
use crate::owl::structure::{Id, Literal, Operator, Term, TermKind};
use crate::syntax::{is_decimal, read_number};

/// A number that is written with a sign, digits and these characters.
pub fn numeral(lexical: &str, punctuation: &str) -> Option<RBig> {
    let is_allowed = |next: char| next.is_ascii_digit() || next == '+' || next == '-' || punctuation.contains(next);
    read_number(lexical).filter(|_| lexical.chars().all(is_allowed))?.ok()
}

#[derive(Default)]
pub struct Numbers {
    /// The widest type in use.
    widest: Option<Id>,
    /// The constants that are no decimals.
    pub fractions: BTreeSet<RBig>,
}

/// The value of a literal of one of the three types.
pub fn dense(literal: &Literal) -> Option<RBig> {
    match literal.datatype {
        DECIMAL => numeral(literal.lexical.trim_ascii(), "."),
        RATIONAL => numeral(literal.lexical.trim_ascii(), "/"),
        _ => None,
    }
}

impl Numbers {
    pub fn survey<'a>(axioms: impl Iterator<Item = &'a Term>) -> Numbers {
        let (mut numbers, mut used, mut pending) = (Numbers::default(), BTreeSet::new(), Vec::new());
        for axiom in axioms {
            pending.push(axiom);
            while let Some(term) = pending.pop() {
                match &**term {
                    TermKind::Application(Operator::Declaration | Operator::AnnotationAssertion, _) => {}
                    TermKind::Application(_, arguments) => pending.extend(arguments),
                    TermKind::Literal(literal) if literal.datatype == RATIONAL => {
                        numbers.fractions.extend(dense(literal).filter(|number| !is_decimal(number)))
                    }
                    other => used.extend(other.id().filter(|id| matches!(*id, REAL | RATIONAL | DECIMAL))),
                }
            }
        }
        Numbers { widest: [REAL, RATIONAL, DECIMAL].into_iter().find(|own| used.contains(own)), ..numbers }
    }

    /// A type in use that has more values than this one.
    pub fn wider_than(&self, datatype: Id) -> Option<Id> {
        self.widest.filter(|&widest| widest != datatype)
    }
}
