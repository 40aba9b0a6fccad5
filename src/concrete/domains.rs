//! The domains on Z3. Each says how its values are written as Z3 terms, and how they are read back from a model.

use std::str::FromStr;

use dashu_int::IBig;
use dashu_ratio::RBig;
use z3::Model;
use z3::ast::{Ast, Bool, Dynamic, Real};

use crate::model::Datum;
use crate::syntax::predicate::{Domain, Value};

/// A witness may be no longer than this.
const LONGEST_TEXT: usize = 1 << 24;

/// One kind of value. The kinds are disjoint, and an instance serves one problem.
pub trait Kind {
    /// The domain of all its values.
    fn domain(&self) -> Domain;
    fn variable(&self, name: String) -> Dynamic;
    /// None if Z3 cannot hold the value.
    fn constant(&mut self, value: &Value) -> Option<Dynamic>;
    fn read(&mut self, model: &Model, term: &Dynamic) -> Option<Datum>;
}

/// `has_text` says that strings are taken apart, and not just compared.
pub fn kinds(has_text: bool) -> Vec<Box<dyn Kind>> {
    let coded = |domain| Box::new(Coded { domain, values: Vec::new(), invented: Vec::new() });
    let strings: Box<dyn Kind> = if has_text { Box::new(Text::default()) } else { coded(Domain::String) };
    vec![Box::new(Numbers), strings, coded(Domain::Symbol), Box::new(Booleans)]
}

pub fn real(number: &RBig) -> Option<Real> {
    Real::from_rational_str(&number.numerator().to_string(), &number.denominator().to_string())
}

/// The `skip`th of the made-up symbols that are not taken.
pub fn unused_symbol(skip: usize, is_taken: impl Fn(&Value) -> bool) -> Value {
    let mut candidates =
        (1..).map(|number: usize| Value::Symbol(format!("OTHER-{number}").into())).filter(|symbol| !is_taken(symbol));
    candidates.nth(skip).expect("only finitely many symbols are taken")
}

pub struct Numbers;

impl Kind for Numbers {
    fn domain(&self) -> Domain {
        Domain::Real
    }

    fn variable(&self, name: String) -> Dynamic {
        Real::new_const(name).into()
    }

    fn constant(&mut self, value: &Value) -> Option<Dynamic> {
        let Value::Number(number) = value else { return None };
        real(number).map(Dynamic::from)
    }

    fn read(&mut self, model: &Model, term: &Dynamic) -> Option<Datum> {
        let value = model.eval(term, true)?.as_real()?;
        if let Some((numerator, denominator)) = value.as_rational() {
            return Some(Datum::Value(Value::Number(RBig::from(numerator) / RBig::from(denominator))));
        }
        let printed = value.to_string();
        let Some(root) = printed.strip_prefix("(root-obj") else {
            return read_polynomial(&mut words(&printed))?.pop().map(|number| Datum::Value(Value::Number(number)));
        };
        let mut rest = words(root);
        Datum::root(read_polynomial(&mut rest)?, rest.next()?.parse().ok()?)
    }
}

fn words(printed: &str) -> impl Iterator<Item = &str> {
    printed.split_inclusive(['(', ')']).flat_map(|piece| {
        let (body, bracket) = piece.split_at(piece.trim_end_matches(['(', ')']).len());
        body.split_whitespace().chain(Some(bracket).filter(|bracket| !bracket.is_empty()))
    })
}

fn decimal(text: &str) -> Option<RBig> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Some(RBig::from([whole, fraction].concat().parse::<IBig>().ok()?) / RBig::from(10).pow(fraction.len() as _))
}

/// Reads a term that Z3 has printed as a polynomial in `x`, from the constant term upwards.
fn read_polynomial(words: &mut dyn Iterator<Item = &str>) -> Option<Vec<RBig>> {
    match words.next()? {
        "x" => return Some(vec![RBig::ZERO, RBig::ONE]),
        ")" => return Some(Vec::new()),
        "(" => {}
        number => return decimal(number).map(|number| vec![number]),
    }
    let operator = words.next()?;
    let operands: Vec<Vec<RBig>> = std::iter::from_fn(|| {
        Some(read_polynomial(words)).filter(|read| read.as_ref().is_none_or(|read| !read.is_empty()))
    })
    .collect::<Option<_>>()?;
    let product = |left: &[RBig], right: &[RBig]| -> Vec<RBig> {
        let term = |degree: usize| {
            left.iter()
                .zip(0..=degree)
                .filter_map(|(factor, at)| Some(factor * right.get(degree - at)?))
                .fold(RBig::ZERO, |sum, part| sum + part)
        };
        (0..left.len() + right.len() - 1).map(term).collect()
    };
    match (operator, &operands[..]) {
        ("-", [only]) => Some(product(only, &[RBig::NEG_ONE])),
        ("to_real", [only]) => Some(only.clone()),
        ("/", [left, right]) if !right[0].is_zero() => Some(product(left, &[RBig::ONE / &right[0]])),
        ("^", [base, exponent]) => Some(
            (0..usize::try_from(exponent[0].numerator()).ok()?).fold(vec![RBig::ONE], |power, _| product(&power, base)),
        ),
        ("*", _) => operands.into_iter().reduce(|left, right| product(&left, &right)),
        ("+", _) => {
            let term = |degree| {
                operands
                    .iter()
                    .filter_map(|operand| operand.get(degree))
                    .fold(RBig::ZERO, |sum: RBig, part: &RBig| sum + part)
            };
            Some((0..operands.iter().map(Vec::len).max()?).map(term).collect())
        }
        _ => None,
    }
}

/// Symbols, or strings that are only compared: each is a number, and any other number is a value of no significance.
struct Coded {
    domain: Domain,
    values: Vec<Value>,
    invented: Vec<Datum>,
}

impl Kind for Coded {
    fn domain(&self) -> Domain {
        self.domain
    }

    fn variable(&self, name: String) -> Dynamic {
        Numbers.variable(name)
    }

    fn constant(&mut self, value: &Value) -> Option<Dynamic> {
        let code = self.values.iter().position(|known| known == value).unwrap_or_else(|| {
            self.values.push(value.clone());
            self.values.len() - 1
        });
        real(&code.into()).map(Dynamic::from)
    }

    fn read(&mut self, model: &Model, term: &Dynamic) -> Option<Datum> {
        let code = Numbers.read(model, term)?;
        if let Datum::Value(Value::Number(number)) = &code
            && let Some(known) = usize::try_from(number.numerator())
                .ok()
                .filter(|_| number.is_int())
                .and_then(|code| self.values.get(code))
        {
            return Some(Datum::Value(known.clone()));
        }
        self.invented.extend((!self.invented.contains(&code)).then(|| code.clone()));
        let in_domain = |symbol: &Value| match symbol {
            Value::Symbol(text) if self.domain == Domain::String => Value::String(text.clone()),
            other => other.clone(),
        };
        let number = self.invented.iter().position(|known| *known == code)?;
        Some(Datum::Value(in_domain(&unused_symbol(number, |symbol| self.values.contains(&in_domain(symbol))))))
    }
}

struct Booleans;

impl Kind for Booleans {
    fn domain(&self) -> Domain {
        Domain::Boolean
    }

    fn variable(&self, name: String) -> Dynamic {
        Bool::new_const(name).into()
    }

    fn constant(&mut self, value: &Value) -> Option<Dynamic> {
        Some(Bool::from_bool(*value == Value::Boolean(true)).into())
    }

    fn read(&mut self, model: &Model, term: &Dynamic) -> Option<Datum> {
        model.eval(term, true)?.as_bool()?.as_bool().map(|truth| Datum::Value(Value::Boolean(truth)))
    }
}

/// Z3's strings. Their alphabet and their escapes differ between versions, and no predicate can tell which characters
/// it is given but by comparing them. So each character of the problem is replaced by a code: first those that
/// need no escape, and then escaped ones, where this Z3 understands them.
#[derive(Default)]
struct Text {
    /// The character that each of the codes stands for, as far as they are in use.
    characters: Vec<char>,
    invented: Vec<i64>,
}

/// Z3's characters end at the last of these.
fn codes() -> impl Iterator<Item = u32> {
    (u32::from('#')..u32::from('\\')).chain(u32::from(']')..=u32::from('~')).chain(0x100..0x3_0000)
}

/// None for a code that needs an escape which this Z3 would take for several characters.
fn written(code: u32) -> Option<String> {
    if code < 0x100 {
        return char::from_u32(code).map(String::from);
    }
    let escaped = format!("\\u{{{code:x}}}");
    (z3::ast::String::from_str(&escaped).ok()?.length().simplify().as_u64() == Some(1)).then_some(escaped)
}

/// The text of a string value. Z3 5 writes a long one as a concatenation of constants and their powers.
fn spelt_out(value: &Dynamic) -> Option<String> {
    match (value.decl().name().as_str(), &value.children()[..]) {
        ("str.++" | "seq.++", parts) => parts.iter().map(spelt_out).collect(),
        ("str.power" | "seq.power", [base, times]) => {
            let (base, times) = (spelt_out(base)?, usize::try_from(times.as_int()?.as_u64()?).ok()?);
            (base.len().checked_mul(times)? <= LONGEST_TEXT).then(|| base.repeat(times))
        }
        (_, []) => value.as_string()?.as_string(),
        _ => None,
    }
}

impl Kind for Text {
    fn domain(&self) -> Domain {
        Domain::String
    }

    fn variable(&self, name: String) -> Dynamic {
        z3::ast::String::new_const(name).into()
    }

    fn constant(&mut self, value: &Value) -> Option<Dynamic> {
        let Value::String(text) = value else { return None };
        let plain = text.chars().map(|character| {
            self.characters.extend((!self.characters.contains(&character)).then_some(character));
            written(codes().nth(self.characters.iter().position(|&known| known == character)?)?)
        });
        z3::ast::String::from_str(&plain.collect::<Option<String>>()?).ok().map(Dynamic::from)
    }

    fn read(&mut self, model: &Model, term: &Dynamic) -> Option<Datum> {
        let printed = spelt_out(&model.eval(term, true)?)?;
        let (mut rest, mut text) = (printed.as_str(), String::new());
        while let Some(first) = rest.chars().next() {
            let braced = rest.strip_prefix("\\u{").and_then(|inner| inner.split_once('}'));
            let (code, after) = match braced.or_else(|| rest.strip_prefix("\\x")?.split_at_checked(2)) {
                Some((digits, after)) => (i64::from_str_radix(digits, 16).ok()?, after),
                None => (i64::from(u32::from(first)), &rest[first.len_utf8()..]),
            };
            rest = after;
            let known = codes().zip(&self.characters).find(|&(own, _)| i64::from(own) == code);
            self.invented.extend((known.is_none() && !self.invented.contains(&code)).then_some(code));
            let invented = || {
                ('a'..)
                    .filter(|other| other.is_alphabetic() && !self.characters.contains(other))
                    .nth(self.invented.iter().position(|&known| known == code)?)
            };
            text.push(known.map(|(_, &character)| character).or_else(invented)?);
        }
        Some(Datum::Value(Value::String(text.into())))
    }
}
