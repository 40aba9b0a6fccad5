//! The operands of a comparison that stands as a concept: paths, sums and counts.

use std::sync::Arc;

use super::formulas::{Environment, Operand};
use super::words::is_value;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::{ConceptKind, Quantity, QuantityKind};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::Node;
use crate::syntax::predicate::{Domain, Predicate};
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    pub(super) fn quantity(&mut self, sexp: Sexp<'a>) -> Parsed<Quantity> {
        let kind = match sexp.head().as_str() {
            "count" => {
                let arguments = self.arguments(sexp, "ROLE [CONCEPT]")?;
                self.refuse_value(arguments[0], "a role")?;
                let (role, filler) = deep(|| self.role_and_filler(&arguments))?;
                QuantityKind::Count(role, filler)
            }
            "sum" => deep(|| self.sum(sexp))?,
            _ => QuantityKind::Path(self.role(sexp)?),
        };
        Ok(Node::new(kind, sexp.span()))
    }

    pub(super) fn operand_of_concept(&mut self, sexp: Sexp<'a>) -> Parsed<Operand> {
        self.quantity(sexp).map(Operand::Quantity)
    }

    fn sum(&mut self, list: Sexp<'a>) -> Parsed<QuantityKind> {
        let arguments = self.arguments(list, "ROLE ATTRIBUTE")?;
        self.refuse_value(arguments[0], "a role")?;
        let mut environment = Environment::new(Domain::Real, Some(Self::operand_of_concept));
        let (role, summand) = (self.role(arguments[0]), self.expression(arguments[1], Domain::Real, &mut environment)?);
        if environment.operands.is_empty() {
            let error =
                Diagnostic::error(arguments[1].span(), "expected an attribute of the fillers, found a constant");
            return Err(self.report(error.help("(count ROLE) is the number of fillers")));
        }
        Ok(QuantityKind::Sum(role?, quantities(environment.operands), summand))
    }

    /// Elsewhere a numeral can name a role. Here it is more likely an argument out of place.
    fn refuse_value(&mut self, sexp: Sexp<'a>, what: &str) -> Parsed<()> {
        if is_value(sexp) && !self.is_declared_role(sexp) { Err(self.expected(sexp, what)) } else { Ok(()) }
    }
}

pub fn quantities(operands: Vec<Operand>) -> Vec<Quantity> {
    operands
        .into_iter()
        .filter_map(|operand| if let Operand::Quantity(own) = operand { Some(own) } else { None })
        .collect()
}

/// Some values of the quantities satisfy the predicate.
pub fn constraint_on(quantities: Vec<Quantity>, predicate: Arc<Predicate>) -> ConceptKind {
    let path = |quantity: &Quantity| if let QuantityKind::Path(path) = &**quantity { Some(path.clone()) } else { None };
    match quantities.iter().map(path).collect() {
        Some(paths) => ConceptKind::Constrain(paths, predicate),
        None => ConceptKind::Aggregate(quantities, predicate),
    }
}
