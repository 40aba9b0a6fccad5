//! Values, their domains, and the comparisons between them.

use std::sync::Arc;

use dashu_ratio::RBig;

/// A value that can be written down. The four kinds are disjoint.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Number(RBig),
    String(Arc<str>),
    /// Folded as names are, so `'red` and `'RED` are one symbol.
    Symbol(Arc<str>),
    Boolean(bool),
}

/// The values that a predicate's arguments and quantifiers range over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Real,
    /// The whole numbers among the reals.
    Integer,
    String,
    Symbol,
    Boolean,
    /// Values of every kind. The body is `Rows`.
    Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Value {
    /// `Real` for every number.
    pub fn domain(&self) -> Domain {
        match self {
            Value::Number(_) => Domain::Real,
            Value::String(_) => Domain::String,
            Value::Symbol(_) => Domain::Symbol,
            Value::Boolean(_) => Domain::Boolean,
        }
    }
}

impl Domain {
    pub const ALL: [Domain; 6] = [Self::Real, Self::Integer, Self::String, Self::Symbol, Self::Boolean, Self::Table];

    pub fn keyword(self) -> &'static str {
        ["real", "integer", "string", "symbol", "boolean", "table"][self as usize]
    }

    pub fn noun(self) -> &'static str {
        ["a number", "an integer", "a string", "a symbol", "a Boolean", "a value"][self as usize]
    }

    pub fn contains(self, value: &Value) -> bool {
        match (self, value) {
            (Domain::Integer, Value::Number(number)) => number.is_int(),
            _ => self == Domain::Table || self == value.domain(),
        }
    }
}

impl Comparison {
    pub fn named(word: &str) -> Option<Comparison> {
        Some(match word {
            "=" => Self::Equal,
            "/=" | "<>" | "!=" => Self::Unequal,
            "<" => Self::Less,
            "<=" | "=<" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,
            _ => return None,
        })
    }

    pub fn keyword(self) -> &'static str {
        ["=", "/=", "<", "<=", ">", ">="][self as usize]
    }

    pub fn accepts(self, order: std::cmp::Ordering) -> bool {
        [order.is_eq(), order.is_ne(), order.is_lt(), order.is_le(), order.is_gt(), order.is_ge()][self as usize]
    }
}
