//! Values, with exact arithmetic on the numbers of the form a + b√2, and the predicates over them.

use std::cmp::Ordering;

use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::random::form::Form;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    /// a and b.
    Number(RBig, RBig),
    /// With its quotes.
    Text(String),
}

/// What each variable or path stands for.
pub type Bindings<'a> = [(&'a Form, &'a Datum)];

pub const COMPARISONS: [&str; 6] = ["<", "<=", "=", "/=", ">=", ">"];
const OPERATORS: [&str; 11] = ["+", "-", "*", "abs", "min", "max", "floor", "ceiling", "if", "sqrt", "^"];

fn rational(word: &str) -> Option<RBig> {
    if !word.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
    let digits: RBig = format!("{whole}{fraction}").parse().ok()?;
    Some(digits / RBig::from(IBig::from(10).pow(fraction.len())))
}

/// Which root it is, and the coefficients with their degrees, of a number that ctl prints as `root 1 of 3x^2 - 2`.
fn root(text: &str) -> Option<(usize, Vec<(RBig, usize)>)> {
    let (index, polynomial) = text.strip_prefix("root ")?.split_once(" of ")?;
    let monomial = |text: &str| {
        let (factor, degree) = match text.split_once('x') {
            Some((factor, power)) => (factor, power.trim_start_matches('^').parse().unwrap_or(1)),
            None => (text, 0),
        };
        Some((rational(factor).or_else(|| rational(&format!("{factor}1")))?, degree))
    };
    Some((index.parse().ok()?, polynomial.replace(" - ", " + -").split(" + ").map(monomial).collect::<Option<_>>()?))
}

/// A range that holds of the value that ctl prints so, and of no other, unless it is a root of another kind.
pub fn range_of_printed(text: &str) -> String {
    let equation = || {
        let monomials = root(text).expect(text).1.into_iter();
        let sum: String =
            monomials.map(|(factor, degree)| format!(" (* 1 {factor}{})", " ?x".repeat(degree))).collect();
        format!("(real (?x) (= (+ 0{sum}) 0))")
    };
    Datum::parse(text).map_or_else(equation, |datum| datum.range())
}

impl Datum {
    pub fn whole(number: i64) -> Datum {
        Datum::Number(number.into(), RBig::ZERO)
    }

    /// A constant, or a root as ctl prints it.
    pub fn parse(word: &str) -> Option<Datum> {
        if word.starts_with('"') {
            return Some(Datum::Text(word.into()));
        }
        let Some((index, monomials)) = root(word) else { return Some(Datum::Number(rational(word)?, RBig::ZERO)) };
        let factor = |degree| monomials.iter().find(|own| own.1 == degree).map_or(RBig::ZERO, |own| own.0.clone());
        (monomials[0].1 == 2).then_some(())?;
        let middle = -factor(1) / factor(2) / RBig::from(2);
        let square = (&middle * &middle - factor(0) / factor(2)) / RBig::from(2);
        let surd = RBig::from_parts(square.numerator().unsigned_abs().sqrt().into(), square.denominator().sqrt());
        (&surd * &surd == square).then(|| Datum::Number(middle, if index == 1 { -surd } else { surd }))
    }

    /// None for an irrational number.
    pub fn spelling(&self) -> Option<String> {
        match self {
            Datum::Number(rational, surd) => surd.is_zero().then(|| rational.to_string()),
            Datum::Text(text) => Some(text.clone()),
        }
    }

    /// The range that holds of this value alone.
    pub fn range(&self) -> String {
        match self {
            Datum::Number(middle, surd) if !surd.is_zero() => {
                let side = if *surd > RBig::ZERO { ">" } else { "<" };
                format!("(real (?x) (and {} ({side} ?x {middle})))", self.quadratic(middle))
            }
            _ => format!("(set {})", self.spelling().unwrap()),
        }
    }

    /// The equation in `?x` of this number and its mirror image in `middle`. Their distance must have a rational square.
    pub fn quadratic(&self, middle: &RBig) -> String {
        let distance = self.combine("-", &Datum::Number(middle.clone(), RBig::ZERO)).unwrap();
        let square = distance.combine("*", &distance).unwrap().spelling().unwrap();
        format!("(= (* (- ?x {middle}) (- ?x {middle})) {square})")
    }

    pub fn is_in(&self, domain: &str) -> bool {
        match (self, domain) {
            (Datum::Number(rational, surd), "integer") => rational.is_int() && surd.is_zero(),
            (Datum::Number(..), "real" | "number") | (Datum::Text(_), "string") => true,
            _ => false,
        }
    }

    /// None unless both are numbers.
    pub fn order(&self, other: &Datum) -> Option<Ordering> {
        let Datum::Number(rational, surd) = self.combine("-", other)? else { return None };
        let is_rational_larger = &rational * &rational > &surd * &surd * RBig::from(2);
        Some(if is_rational_larger { rational } else { surd }.cmp(&RBig::ZERO))
    }

    /// Of a rational number. `^` is the cube root, and a root must be of the form a + b√2.
    fn rounded_or_root(&self, operator: &str) -> Option<Datum> {
        let Datum::Number(number, surd) = self else { return None };
        assert!(surd.is_zero());
        let exact = |number: RBig, degree: usize| {
            let root = RBig::from_parts(number.numerator().nth_root(degree), number.denominator().nth_root(degree));
            (root.pow(degree as _) == number).then_some(root)
        };
        let rational = |number: RBig| Datum::Number(number, RBig::ZERO);
        Some(match operator {
            "floor" => rational(number.floor().into()),
            "ceiling" => rational(number.ceil().into()),
            _ if number.is_zero() => self.clone(),
            "^" => rational(exact(number.clone(), 3).unwrap()),
            _ if *number < RBig::ZERO => return None,
            _ => exact(number.clone(), 2)
                .map_or_else(|| Datum::Number(RBig::ZERO, exact(number / RBig::from(2), 2).unwrap()), rational),
        })
    }

    pub fn combine(&self, operator: &str, other: &Datum) -> Option<Datum> {
        let (Datum::Number(a, b), Datum::Number(c, d)) = (self, other) else { return None };
        Some(match operator {
            "+" => Datum::Number(a + c, b + d),
            "-" => Datum::Number(a - c, b - d),
            "*" => Datum::Number(a * c + b * d * RBig::from(2), a * d + b * c),
            _ => if self.order(other)?.is_lt() == (operator == "min") { self } else { other }.clone(),
        })
    }
}

/// The paths that an arithmetic term or a comparison names, each once.
pub fn paths_in<'a>(form: &'a Form, found: &mut Vec<&'a Form>) {
    if OPERATORS.contains(&form.head()) || COMPARISONS.contains(&form.head()) {
        form.operands().iter().for_each(|operand| paths_in(operand, found));
    } else if Datum::parse(form.head()).is_none() && !found.contains(&form) {
        found.push(form);
    }
}

pub fn term(form: &Form, bindings: &Bindings) -> Option<Datum> {
    if !OPERATORS.contains(&form.head()) {
        let bound = bindings.iter().find(|(name, _)| *name == form);
        return bound.map(|(_, datum)| (*datum).clone()).or_else(|| Datum::parse(form.head()));
    }
    if let ("if", [test, then, otherwise]) = (form.head(), form.operands()) {
        return term(if formula(test, bindings) { then } else { otherwise }, bindings);
    }
    let first = term(&form.operands()[0], bindings)?;
    if ["floor", "ceiling", "sqrt", "^"].contains(&form.head()) {
        return first.rounded_or_root(form.head());
    }
    if form.head() == "abs" {
        return first.combine("max", &Datum::whole(0).combine("-", &first)?);
    }
    form.operands()[1..].iter().try_fold(first, |left, right| left.combine(form.head(), &term(right, bindings)?))
}

pub fn formula(form: &Form, bindings: &Bindings) -> bool {
    let parts = form.operands();
    let compare = |pair: &[Form]| {
        let (left, right) = (term(&pair[0], bindings)?, term(&pair[1], bindings)?);
        if let (Datum::Text(part), Datum::Text(whole), "prefix?") = (&left, &right, form.head()) {
            return Some(whole.starts_with(part.strip_suffix('"')?));
        }
        let allowed = match left.order(&right)? {
            Ordering::Less => ["<", "<=", "/="],
            Ordering::Equal => ["<=", "=", ">="],
            Ordering::Greater => [">", ">=", "/="],
        };
        Some(allowed.contains(&form.head()))
    };
    match form.head() {
        "and" => parts.iter().all(|part| formula(part, bindings)),
        "or" => parts.iter().any(|part| formula(part, bindings)),
        "not" => !formula(&parts[0], bindings),
        _ => parts.windows(2).all(|pair| compare(pair) == Some(true)),
    }
}

pub fn satisfies(predicate: &Form, arguments: &[&Datum]) -> bool {
    let (variables, body) = predicate.operands().split_first().unwrap();
    if predicate.head() == "table" {
        let matches = |(cell, datum): (&Form, &&Datum)| Datum::parse(cell.head()).as_ref() == Some(*datum);
        return body.iter().any(|row| row.items().iter().zip(arguments).all(matches));
    }
    let bindings: Vec<_> = variables.items().iter().zip(arguments.iter().copied()).collect();
    arguments.iter().all(|datum| datum.is_in(predicate.head())) && formula(&body[0], &bindings)
}
