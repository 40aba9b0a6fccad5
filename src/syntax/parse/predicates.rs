//! Predicates, and the comparisons that stand as concepts or as constraints on named values.

use std::sync::Arc;

use super::formulas::{Environment, Operand, is_relation};
use super::quantities::{constraint_on, quantities};
use super::words::is_value;
use super::{Parsed, Parser};
use crate::syntax::ast::{AssertionKind, ConceptKind};
use crate::syntax::datatypes::Datatype;
use crate::syntax::diagnostic::{Diagnostic, nearest, quoted};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, Formula, FormulaKind, Predicate, Value};
use crate::syntax::tokens::Sexp;

/// RACER's comparisons, with what each compares by.
const RACER_COMPARISONS: [(&str, Comparison); 11] = [
    ("min", Comparison::AtLeast),
    ("max", Comparison::AtMost),
    ("range", Comparison::AtLeast),
    ("equal", Comparison::Equal),
    ("unequal", Comparison::Unequal),
    ("string=", Comparison::Equal),
    ("string<>", Comparison::Unequal),
    ("boolean=", Comparison::Equal),
    ("boolean<>", Comparison::Unequal),
    ("divisible", Comparison::Equal),
    ("not-divisible", Comparison::Unequal),
];

pub fn domain_named(word: &str) -> Option<Domain> {
    match word {
        "epilytis" => Some(Domain::Real),
        _ if Datatype::named(word).is_some() => Some(Domain::Symbol),
        _ => Domain::ALL.into_iter().find(|domain| domain.keyword() == word),
    }
}

fn racer_comparison(list: Sexp) -> Option<Comparison> {
    let head = list.head();
    RACER_COMPARISONS.into_iter().find(|(word, _)| *word == head.as_str()).map(|(_, comparison)| comparison)
}

impl<'a> Parser<'a> {
    /// A predicate that is applied to `arity` values.
    pub(super) fn predicate(&mut self, sexp: Sexp<'a>, arity: usize) -> Parsed<Arc<Predicate>> {
        let predicate = self.any_predicate(sexp)?;
        if predicate.arity != arity {
            let takes = if predicate.arity == 1 { "1 value".into() } else { format!("{} values", predicate.arity) };
            return Err(self.error(sexp, format!("this predicate takes {takes}, but is given {arity}")));
        }
        Ok(predicate)
    }

    pub(super) fn any_predicate(&mut self, sexp: Sexp<'a>) -> Parsed<Arc<Predicate>> {
        self.has_values = true;
        if sexp.is_list() {
            return self.predicate_body(sexp).map(Arc::new);
        }
        if let Some(defined) = self.resolve(sexp, |survey| &mut survey.predicates, Self::any_predicate) {
            return defined;
        }
        if let Some(comparison) = Comparison::named(sexp.raw()) {
            let body = FormulaKind::Compare(
                comparison,
                ExpressionKind::Variable(0).into(),
                ExpressionKind::Variable(1).into(),
            );
            return Ok(Arc::new(Predicate { domain: Domain::Real, arity: 2, body: body.into() }));
        }
        let error = Diagnostic::error(sexp.span(), format!("the predicate {} is not defined", quoted(sexp.raw())));
        let help = match nearest(sexp.raw(), self.survey.predicate_spellings.iter().copied()) {
            Some(meant) => format!("did you mean {}?", quoted(meant)),
            None => "define it with define-predicate, or write it in place, as in (real (?x) (> ?x 0))".into(),
        };
        Err(self.report(error.help(help)))
    }

    fn predicate_body(&mut self, list: Sexp<'a>) -> Parsed<Predicate> {
        if let Some(datatype) = Datatype::named(list.head().as_str()) {
            return self.datatype(datatype, list);
        }
        let Some(domain) = domain_named(list.head().as_str()) else {
            return Err(self.unknown_head(list, "a predicate", "real integer string symbol boolean table"));
        };
        let arguments =
            self.arguments(list, if domain == Domain::Table { "(VARIABLES) ROW…" } else { "(VARIABLES) BODY MORE…" })?;
        let mut environment = Environment::new(domain, None);
        let arity = self.bind(arguments[0], &mut environment)?.len();
        let body = match domain {
            Domain::Table => Formula::new(self.table(arguments[0], &arguments[1..])?, list.span()),
            _ => self.formula(list, &arguments[1..], &mut environment)?,
        };
        Ok(Predicate { domain, arity, body })
    }

    pub(super) fn is_comparison(list: Sexp) -> bool {
        list.items().any(is_relation) || racer_comparison(list).is_some()
    }

    pub(super) fn comparison_concept(&mut self, list: Sexp<'a>) -> Parsed<ConceptKind> {
        let (predicate, operands) = self.comparison(list, Self::operand_of_concept)?;
        Ok(constraint_on(quantities(operands), predicate))
    }

    /// A comparison of named values, or a predicate applied to them.
    pub(super) fn constraint(&mut self, list: Sexp<'a>) -> Parsed<AssertionKind> {
        let Some(head) = list.items().next() else { return Err(self.expected(list, "a constraint, such as (< x y)")) };
        if !Self::is_comparison(list) {
            let names = self.each(list.items().skip(1), Self::value_name)?;
            return Ok(AssertionKind::Holds(self.predicate(head, names.len())?, names));
        }
        let (predicate, operands) =
            self.comparison(list, |parser, sexp| parser.value_name(sexp).map(Operand::Named))?;
        let names = operands
            .into_iter()
            .filter_map(|operand| if let Operand::Named(name) = operand { Some(name) } else { None });
        Ok(AssertionKind::Holds(predicate, names.collect()))
    }

    fn comparison(
        &mut self,
        list: Sexp<'a>,
        operand: fn(&mut Self, Sexp<'a>) -> Parsed<Operand>,
    ) -> Parsed<(Arc<Predicate>, Vec<Operand>)> {
        self.has_values = true;
        let mut environment = Environment::new(self.domain_of(list), Some(operand));
        let body = match racer_comparison(list).filter(|_| !list.items().any(is_relation)) {
            Some(comparison) => self.racer_formula(list, comparison, &mut environment)?,
            None => self.formula(list, &[list], &mut environment)?,
        };
        Ok((
            Arc::new(Predicate { domain: environment.domain, arity: environment.operands.len(), body }),
            environment.operands,
        ))
    }

    /// A comparison is about numbers, unless its head, a constant or an attribute's declared type says otherwise.
    fn domain_of(&mut self, list: Sexp<'a>) -> Domain {
        match list.head().as_str() {
            "string=" | "string<>" => return Domain::String,
            "boolean=" | "boolean<>" => return Domain::Boolean,
            "divisible" | "not-divisible" => return Domain::Integer,
            _ => {}
        }
        let told = |item: Sexp<'a>| match item {
            _ if item.string().is_some() || item.head().as_str() == "length" => Some(Domain::String),
            _ if item.is("#t") || item.is("#f") => Some(Domain::Boolean),
            _ if is_value(item) && (item.is_quoted() || item.is_list()) => Some(Domain::Symbol),
            _ if self.survey.attribute_domains.is_empty() => None,
            _ => {
                let key = self.key_of(item);
                let &(domain, place) = self.survey.attribute_domains.get(&key)?;
                self.uses.push((item.span(), place));
                Some(domain)
            }
        };
        let told = list.items().find_map(told);
        let of_constant = |item| Some(self.constant(item)?.ok()?.1).filter(|&kind| kind != Domain::Real);
        told.or_else(|| list.items().find_map(of_constant)).unwrap_or(Domain::Real)
    }

    fn racer_formula(
        &mut self,
        list: Sexp<'a>,
        comparison: Comparison,
        environment: &mut Environment<'a>,
    ) -> Parsed<Formula> {
        let is_range = list.head().as_str() == "range";
        let arguments = self.arguments(list, if is_range { "ATTRIBUTE LOW HIGH" } else { "ATTRIBUTE VALUE" })?;
        let kind = environment.kind();
        let operands = self.each(arguments, |parser, sexp| parser.expression(sexp, kind, environment))?;
        let compare = |comparison, left, right| Formula::from(FormulaKind::Compare(comparison, left, right));
        let (subject, bound) = (operands[0].clone(), operands[1].clone());
        Ok(match operands.get(2) {
            Some(high) => FormulaKind::And(vec![
                compare(comparison, subject.clone(), bound),
                compare(Comparison::AtMost, subject, high.clone()),
            ])
            .into(),
            None if environment.domain == Domain::Integer => compare(
                comparison,
                ExpressionKind::Mod(subject, bound).into(),
                ExpressionKind::Constant(Value::Number(0.into())).into(),
            ),
            None => compare(comparison, subject, bound),
        })
    }
}
