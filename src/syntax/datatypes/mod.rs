//! The datatypes of OWL whose values are no numbers, strings or Booleans.
//!
//! Their values are among the symbols, as the integers are among the reals: each is the symbol whose name is its literal in
//! canonical form, such as `"1.5"^^xsd:double` or `"chat"@fr`. So the value spaces are disjoint, and values are identical
//! just if their symbols are.

mod cells;
mod datatype;
mod points;
#[cfg(test)]
mod tests;
mod time;

pub use cells::{cells, hemmed_in};
pub use datatype::Datatype;
use points::{Line, Point};

use super::value::{Comparison, Value};

/// No number or time is written with more characters.
const LONGEST_NUMERAL: usize = 10_000;

/// The values of a datatype that keep to some bounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Restriction {
    pub datatype: Datatype,
    bounds: Vec<(Comparison, Point)>,
}

impl Datatype {
    pub const ALL: [(Datatype, &str); 9] = [
        (Self::Float, "xsd:float"),
        (Self::Double, "xsd:double"),
        (Self::DateTime, "xsd:dateTime"),
        (Self::DateTimeStamp, "xsd:dateTimeStamp"),
        (Self::AnyUri, "xsd:anyURI"),
        (Self::HexBinary, "xsd:hexBinary"),
        (Self::Base64Binary, "xsd:base64Binary"),
        (Self::XmlLiteral, "rdf:XMLLiteral"),
        (Self::LangString, "rdf:langString"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn named(name: &str) -> Option<Datatype> {
        Self::ALL.into_iter().find(|(_, own)| own.eq_ignore_ascii_case(name)).map(|(datatype, _)| datatype)
    }

    pub fn is_ordered(self) -> bool {
        self <= Datatype::DateTimeStamp
    }

    /// The datatype of a value, if it is one of these.
    pub fn of(value: &Value) -> Option<Datatype> {
        Point::of(value).map(|point| point.line.datatype())
    }

    /// The value of a lexical form, if it has one. That of a string with a language is `text@language`.
    pub fn value(self, lexical: &str) -> Option<Value> {
        let compact = || lexical.split_ascii_whitespace().collect::<String>();
        let canonical = match self {
            _ if self.is_ordered() => return self.point(lexical).map(|point| point.value()),
            Datatype::LangString => {
                let (text, language) = lexical.rsplit_once('@')?;
                let is_subtag = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
                let symbol = || Value::Symbol(format!("\"{text}\"@{}", language.to_ascii_lowercase()).into());
                return language.split(['-', '_']).all(is_subtag).then(symbol);
            }
            Datatype::HexBinary => Some(lexical.trim_ascii().to_ascii_uppercase())
                .filter(|digits| digits.len() % 2 == 0 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?,
            Datatype::Base64Binary => Some(compact()).filter(|digits| is_base64(digits))?,
            Datatype::AnyUri => lexical.trim_ascii().into(),
            _ => lexical.into(),
        };
        Some(self.symbol(&canonical))
    }

    /// For a symbol that is spelt as a literal, in whatever form, its value if it has one. None for any other symbol.
    pub fn literal(symbol: &str) -> Option<Option<Value>> {
        let (lexical, suffix) = symbol.strip_prefix('"')?.rsplit_once('"')?;
        if suffix.starts_with('@') {
            return Some(Datatype::LangString.value(&[lexical, suffix].concat()));
        }
        Some(Datatype::named(suffix.strip_prefix("^^")?).and_then(|datatype| datatype.value(lexical)))
    }

    fn point(self, lexical: &str) -> Option<Point> {
        Point::read(self, Some(lexical.trim_ascii()).filter(|lexical| lexical.len() <= LONGEST_NUMERAL)?)
    }

    fn symbol(self, canonical: &str) -> Value {
        Value::Symbol(format!("\"{canonical}\"^^{}", self.name()).into())
    }

    fn lines(self) -> Vec<Line> {
        match self {
            Datatype::Float => vec![Line::Float],
            Datatype::Double => vec![Line::Double],
            Datatype::DateTime => vec![Line::Zoned, Line::Local],
            Datatype::DateTimeStamp => vec![Line::Zoned],
            other => vec![Line::Unordered(other)],
        }
    }
}

/// The bits that padding leaves over must be 0, so that each value has one form.
fn is_base64(text: &str) -> bool {
    let digits = text.trim_end_matches('=');
    let ends_well = match text.len() - digits.len() {
        0 => true,
        1 => digits.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        2 => digits.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    ends_well
        && text.len().is_multiple_of(4)
        && digits.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'+' || byte == b'/')
}

impl Restriction {
    pub fn new(datatype: Datatype) -> Restriction {
        Restriction { datatype, bounds: Vec::new() }
    }

    /// Adds a bound. None unless the comparison is an order, and the bound a lexical form of an ordered datatype.
    pub fn bound(&mut self, comparison: Comparison, lexical: &str) -> Option<()> {
        let is_order = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let datatype = if self.datatype == Datatype::DateTimeStamp { Datatype::DateTime } else { self.datatype };
        self.bounds.push((comparison, datatype.point(lexical).filter(|_| is_order)?));
        Some(())
    }

    /// Each with its canonical lexical form.
    pub fn bounds(&self) -> impl Iterator<Item = (Comparison, String)> {
        self.bounds.iter().map(|(comparison, bound)| (*comparison, bound.lexical()))
    }

    pub fn contains(&self, value: &Value) -> bool {
        Point::of(value).is_some_and(|point| {
            let meets = |(comparison, bound): &(Comparison, Point)| {
                point.compare(bound).is_some_and(|order| comparison.accepts(order))
            };
            self.datatype.lines().contains(&point.line) && self.bounds.iter().all(meets)
        })
    }
}
