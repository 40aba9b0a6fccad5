//! Where a value lies in the order of its datatype.

use std::cmp::Ordering;

use dashu_ratio::RBig;

use super::datatype::Datatype;
use super::time;
use crate::syntax::value::Value;

/// A part of a value space that is totally ordered, or not at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Line {
    /// The positions are whole: +0 is at 0, -0 at -1, each number next to its neighbours, and NaN after infinity.
    Float,
    Double,
    /// Times with a time zone, by their seconds in UTC. Each position has one value for each zone.
    Zoned,
    /// Times without one.
    Local,
    /// Infinitely many values, all at position 0.
    Unordered(Datatype),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    pub line: Line,
    pub position: RBig,
    /// In minutes, on the line `Zoned`.
    pub zone: i32,
}

impl Line {
    pub fn datatype(self) -> Datatype {
        match self {
            Line::Float => Datatype::Float,
            Line::Double => Datatype::Double,
            Line::Zoned | Line::Local => Datatype::DateTime,
            Line::Unordered(datatype) => datatype,
        }
    }

    /// The position of infinity, on the lines that have one.
    pub fn infinity(self) -> Option<i64> {
        match self {
            Line::Float => Some(f32::INFINITY.to_bits().into()),
            Line::Double => Some(f64::INFINITY.to_bits() as i64),
            _ => None,
        }
    }

    pub fn at(self, position: impl Into<RBig>) -> Point {
        Point { line: self, position: position.into(), zone: 0 }
    }
}

impl Point {
    /// Of a lexical form of an ordered datatype.
    pub fn read(datatype: Datatype, lexical: &str) -> Option<Point> {
        let is_numeral = || lexical.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
        let (line, bits) = match datatype {
            Datatype::DateTime | Datatype::DateTimeStamp => {
                let (position, zone) = time::read(lexical)?;
                let line = if zone.is_some() { Line::Zoned } else { Line::Local };
                let point = Point { line, position, zone: zone.unwrap_or(0) };
                return (zone.is_some() || datatype == Datatype::DateTime).then_some(point);
            }
            _ if !is_numeral() && !matches!(lexical, "INF" | "+INF" | "-INF" | "NaN") => return None,
            Datatype::Float => (Line::Float, lexical.parse::<f32>().ok()?.abs().to_bits().into()),
            Datatype::Double => (Line::Double, lexical.parse::<f64>().ok()?.abs().to_bits() as i64),
            _ => return None,
        };
        Some(line.at(match lexical {
            "NaN" => line.infinity()? + 1,
            _ if lexical.starts_with('-') => !bits,
            _ => bits,
        }))
    }

    /// None for a value of none of the datatypes.
    pub fn of(value: &Value) -> Option<Point> {
        let Value::Symbol(name) = value else { return None };
        let (lexical, suffix) = name.strip_prefix('"')?.rsplit_once('"')?;
        if suffix.starts_with('@') {
            return Some(Line::Unordered(Datatype::LangString).at(0));
        }
        let datatype = suffix.strip_prefix("^^").and_then(Datatype::named)?;
        match datatype.is_ordered() {
            true => Point::read(datatype, lexical).filter(|point| point.value() == *value),
            false => Some(Line::Unordered(datatype).at(0)),
        }
    }

    fn ordinal(&self) -> i64 {
        i64::try_from(self.position.numerator()).unwrap_or_default()
    }

    /// Canonical, on an ordered line.
    pub fn lexical(&self) -> String {
        let Some(infinity) = self.line.infinity() else {
            return time::write(&self.position, (self.line == Line::Zoned).then_some(self.zone));
        };
        let (sign, bits) = if self.ordinal() < 0 { ("-", !self.ordinal()) } else { ("", self.ordinal()) };
        match bits.cmp(&infinity) {
            Ordering::Greater => "NaN".into(),
            Ordering::Equal => format!("{sign}INF"),
            Ordering::Less if self.line == Line::Float => format!("{sign}{:?}", f32::from_bits(bits as u32)),
            Ordering::Less => format!("{sign}{:?}", f64::from_bits(bits as u64)),
        }
    }

    pub fn value(&self) -> Value {
        self.line.datatype().symbol(&self.lexical())
    }

    /// The order of XML Schema, within one datatype. The zeros are equal, NaN has no place, and a time without a zone
    /// has one beside a time with a zone only if that is the same in every zone.
    pub fn compare(&self, other: &Point) -> Option<Ordering> {
        if let Some(infinity) = self.line.infinity() {
            let rank = |ordinal: i64| (ordinal <= infinity).then_some(if ordinal == -1 { 0 } else { ordinal });
            return Some(rank(self.ordinal())?.cmp(&rank(other.ordinal())?));
        }
        let order = self.position.cmp(&other.position);
        let (earlier, later) = if order.is_lt() { (self, other) } else { (other, self) };
        (self.line == other.line || &earlier.position + time::widest_zone() < later.position).then_some(order)
    }
}
