//! What each operator of a predicate takes, and what it makes of its operands.

use dashu_base::UnsignedAbs;
use dashu_ratio::RBig;

use super::constants::rational;
use super::formulas::{Meaning, Placed, is_relation};
use super::{Parsed, Parser};
use crate::syntax::predicate::{Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, TextTest, Value};
use crate::syntax::tokens::Sexp;

/// The limit on an exponent, and on the product of nested ones.
const HIGHEST_POWER: u32 = 1000;

impl<'a> Parser<'a> {
    pub(super) fn apply(&mut self, operator: Sexp<'a>, mut operands: Vec<Placed<'a>>) -> Parsed<Meaning> {
        let word = operator.keyword();
        let (fewest, most) = match word.as_str() {
            "and" | "or" | "+" | "*" => (0, usize::MAX),
            "not" | "abs" | "length" | "sqrt" | "floor" | "ceiling" => (1, 1),
            "if" => (3, 3),
            "-" | "/" | "min" | "max" | "member" => (1, usize::MAX),
            _ if is_relation(operator) => (2, usize::MAX),
            _ => (2, 2),
        };
        if !(fewest..=most).contains(&operands.len()) {
            let wanted = if fewest == most { fewest.to_string() } else { format!("at least {fewest}") };
            return Err(self.error(
                operator,
                format!("the number of operands of `{}` must be {wanted}, not {}", word.as_str(), operands.len()),
            ));
        }
        if matches!(word.as_str(), "and" | "or" | "not" | "implies") {
            let mut parts: Vec<Formula> =
                operands.into_iter().map(|operand| self.as_formula(operand)).collect::<Parsed<_>>()?;
            return Ok(Meaning::Formula(Formula::from(match word.as_str() {
                "and" => FormulaKind::And(parts),
                "or" => FormulaKind::Or(parts),
                "not" => FormulaKind::Not(parts.remove(0)),
                _ => FormulaKind::Or(vec![FormulaKind::Not(parts.remove(0)).into(), parts.remove(0)]),
            })));
        }
        let test = (word.as_str() == "if").then(|| self.as_formula(operands.remove(0))).transpose()?;
        let described = |(meaning, _): &Placed| {
            if let Meaning::Expression(_, kind, power) = meaning { (*kind, *power) } else { (Domain::Real, 1) }
        };
        let kind = match (word.as_str(), Comparison::named(word.as_str())) {
            ("length" | "prefix?" | "suffix?" | "contains?", _) => Domain::String,
            ("member", _) | (_, Some(Comparison::Equal | Comparison::Unequal)) => described(&operands[0]).0,
            _ => Domain::Real,
        };
        let (power, last) = (
            operands.iter().map(|operand| described(operand).1).max().unwrap_or(1),
            operands.last().map_or(operator, |last| last.1),
        );
        let parts: Vec<Expression> =
            operands.into_iter().map(|operand| self.as_expression(operand, kind)).collect::<Parsed<_>>()?;
        if let Some(test) = test {
            let choice = ExpressionKind::If(test, parts[0].clone(), parts[1].clone());
            return Ok(Meaning::Expression(choice.into(), Domain::Real, power));
        }
        match word.as_str() {
            "sqrt" => self.power(&parts[0], (RBig::ONE / RBig::from(2), operator), power),
            "^" => match rational(&parts[1]) {
                Some(exponent) => self.power(&parts[0], (exponent, last), power),
                None => Err(self.expected(last, "a constant rational number as the exponent")),
            },
            word => Ok(relation(word, &parts)
                .map_or_else(|| Meaning::Expression(arithmetic(word, parts), Domain::Real, power), Meaning::Formula)),
        }
    }

    /// The exponent p/q, in lowest terms, means the pth power of the qth root.
    fn power(&mut self, base: &Expression, (exponent, at): (RBig, Sexp), nested: u32) -> Parsed<Meaning> {
        let within = |number: &u32| number.checked_mul(nested).is_some_and(|total| total <= HIGHEST_POWER);
        let terms = [&exponent.numerator().unsigned_abs(), exponent.denominator()].map(|term| u32::try_from(term).ok());
        let [Some(times), Some(degree)] = terms.map(|term| term.filter(within)) else {
            return Err(self.error(
                at,
                format!("this exponent, times those inside its base, is beyond the limit of {HIGHEST_POWER}"),
            ));
        };
        let power = Expression::from(match (times, degree) {
            (_, 1) => ExpressionKind::Power(base.clone(), times),
            (1, _) => ExpressionKind::Root(base.clone(), degree),
            _ => ExpressionKind::Power(ExpressionKind::Root(base.clone(), degree).into(), times),
        });
        let expression = if exponent < RBig::ZERO { arithmetic("/", vec![power]) } else { power };
        Ok(Meaning::Expression(expression, Domain::Real, nested * times.max(1)))
    }
}

fn relation(word: &str, parts: &[Expression]) -> Option<Formula> {
    let compare = |comparison, left: &Expression, right: &Expression| {
        Formula::from(FormulaKind::Compare(comparison, left.clone(), right.clone()))
    };
    if let Some(test) = TextTest::ALL.into_iter().find(|test| test.keyword() == word) {
        return Some(FormulaKind::Text(test, parts[0].clone(), parts[1].clone()).into());
    }
    if word == "member" {
        return Some(
            FormulaKind::Or(parts[1..].iter().map(|member| compare(Comparison::Equal, &parts[0], member)).collect())
                .into(),
        );
    }
    let comparison = Comparison::named(word)?;
    // As in Lisp, `/=` holds of every pair, and the others of neighbours.
    let reach = if comparison == Comparison::Unequal { parts.len() } else { 1 };
    let pairs = parts
        .iter()
        .enumerate()
        .flat_map(|(at, left)| parts[at + 1..].iter().take(reach).map(move |right| (left, right)));
    let mut links: Vec<Formula> = pairs.map(|(left, right)| compare(comparison, left, right)).collect();
    Some(if links.len() == 1 { links.remove(0) } else { FormulaKind::And(links).into() })
}

fn arithmetic(word: &str, mut parts: Vec<Expression>) -> Expression {
    let negate = |part| Expression::from(ExpressionKind::Negate(part));
    let divide = |left, right| Expression::from(ExpressionKind::Divide(left, right));
    Expression::from(match (word, parts.len()) {
        ("+", _) => ExpressionKind::Sum(parts),
        ("*", _) => ExpressionKind::Product(parts),
        ("-", 1) => return negate(parts.remove(0)),
        ("-", _) => ExpressionKind::Sum(
            parts.into_iter().enumerate().map(|(at, part)| if at == 0 { part } else { negate(part) }).collect(),
        ),
        ("/", 1) => return divide(ExpressionKind::Constant(Value::Number(1.into())).into(), parts.remove(0)),
        ("/", _) => return parts.split_off(1).into_iter().fold(parts.remove(0), divide),
        ("min", _) => ExpressionKind::Min(parts),
        ("max", _) => ExpressionKind::Max(parts),
        ("floor", _) => ExpressionKind::Floor(parts.remove(0)),
        ("ceiling", _) => return negate(ExpressionKind::Floor(negate(parts.remove(0))).into()),
        ("abs", _) => ExpressionKind::Abs(parts.remove(0)),
        ("mod", _) => ExpressionKind::Mod(parts.remove(0), parts.remove(0)),
        _ => ExpressionKind::Length(parts.remove(0)),
    })
}
