//! Sets of numbers and of strings that can be divided again and again: intervals, and the branches of a trie.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashu_ratio::RBig;

use crate::concrete::exactly;
use crate::model::Datum;
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, FormulaKind, Predicate, TextTest, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    shape: Shape,
    /// Members of the shape that do not belong to the region.
    holes: Vec<Datum>,
}

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    /// The numbers above the first bound, and up to the second.
    Interval(Option<RBig>, Option<RBig>),
    /// The strings that start with the prefix, but with none of the longer ones.
    Branch(String, Vec<String>),
}

fn range(predicate: Predicate) -> Concept {
    ConceptKind::Range(Arc::new(predicate)).into()
}

/// The range that holds of just these values.
pub fn any_of<'a>(data: impl IntoIterator<Item = &'a Datum>) -> Concept {
    let (mut written, mut parts) = (Vec::new(), Vec::new());
    for datum in data {
        match datum {
            Datum::Value(value) => written.push(value.clone()),
            Datum::Root(_) => parts.push(range(exactly(datum))),
        }
    }
    parts.extend((!written.is_empty()).then(|| range(Predicate::one_of(written))));
    match parts.len() {
        0 => ConceptKind::Bottom.into(),
        1 => parts.remove(0),
        _ => ConceptKind::Or(parts).into(),
    }
}

/// A rational number at or next to the value.
fn position(datum: &Datum) -> Option<&RBig> {
    match datum {
        Datum::Value(Value::Number(number)) => Some(number),
        Datum::Root(root) => Some(&root.approximation),
        Datum::Value(_) => None,
    }
}

fn text(datum: &Datum) -> Option<&str> {
    if let Datum::Value(Value::String(text)) = datum { Some(text) } else { None }
}

impl Region {
    pub fn numbers() -> Region {
        Region { shape: Shape::Interval(None, None), holes: Vec::new() }
    }

    pub fn strings() -> Region {
        Region { shape: Shape::Branch(String::new(), Vec::new()), holes: Vec::new() }
    }

    pub fn contains(&self, datum: &Datum) -> bool {
        self.shape.contains(datum) && !self.holes.contains(datum)
    }

    /// Regions that make up this one without the values, and that part at those values.
    pub fn divided(&self, values: &BTreeSet<Datum>) -> Vec<Region> {
        let inside: Vec<&Datum> = values.iter().filter(|datum| self.contains(datum)).collect();
        let shapes: Vec<Shape> = match &self.shape {
            Shape::Interval(lower, upper) => {
                let cuts: BTreeSet<&RBig> = inside.iter().filter_map(|datum| position(datum)).collect();
                let cuts = cuts.into_iter().map(|cut| Some(cut.clone()));
                let mut ends: Vec<Option<RBig>> = std::iter::once(lower.clone()).chain(cuts).collect();
                ends.extend((upper.is_none() || ends.last() != Some(upper)).then(|| upper.clone()));
                ends.windows(2).map(|ends| Shape::Interval(ends[0].clone(), ends[1].clone())).collect()
            }
            Shape::Branch(prefix, left_out) => {
                let next = inside.iter().filter_map(|datum| text(datum)?[prefix.len()..].chars().next());
                let longer: BTreeSet<String> = next.map(|next| format!("{prefix}{next}")).collect();
                let rest = Shape::Branch(prefix.clone(), left_out.iter().chain(&longer).cloned().collect());
                longer.into_iter().map(|prefix| Shape::Branch(prefix, Vec::new())).chain([rest]).collect()
            }
        };
        // An irrational number may lie just beyond the cut that is made for it.
        let holes = |shape: &Shape| {
            let is_hole = |datum: &&Datum| {
                matches!((datum, shape), (Datum::Root(_), Shape::Interval(..))) || shape.contains(datum)
            };
            self.holes.iter().chain(inside.iter().copied()).filter(is_hole).cloned().collect()
        };
        shapes.into_iter().map(|shape| Region { holes: holes(&shape), shape }).collect()
    }

    pub fn as_concept(&self) -> Concept {
        let outside = |concept| Concept::from(ConceptKind::OtherValues(concept));
        let starting = |prefix: &String| {
            if prefix.is_empty() {
                return range(Predicate::any(Domain::String));
            }
            let prefix = ExpressionKind::Constant(Value::String(prefix.as_str().into())).into();
            let body = FormulaKind::Text(TextTest::Prefix, prefix, ExpressionKind::Variable(0).into()).into();
            range(Predicate { domain: Domain::String, arity: 1, body })
        };
        let mut parts = vec![outside(any_of(&self.holes))];
        match &self.shape {
            Shape::Interval(lower, upper) => {
                let bounds = [(Comparison::Greater, lower), (Comparison::AtMost, upper)].into_iter();
                let bounds = bounds.filter_map(|(side, bound)| Some(Predicate::compared_with(side, bound.clone()?)));
                parts.extend(bounds.chain([Predicate::any(Domain::Real)]).map(range));
            }
            Shape::Branch(prefix, left_out) => {
                parts.extend(left_out.iter().map(starting).map(outside).chain([starting(prefix)]))
            }
        }
        ConceptKind::And(parts).into()
    }
}

impl Shape {
    fn contains(&self, datum: &Datum) -> bool {
        match self {
            Shape::Interval(lower, upper) => position(datum).is_some_and(|number| {
                // An irrational number lies above its approximation.
                let is_above = |bound: &RBig| number > bound || number == bound && matches!(datum, Datum::Root(_));
                lower.as_ref().is_none_or(is_above) && !upper.as_ref().is_some_and(is_above)
            }),
            Shape::Branch(prefix, left_out) => text(datum).is_some_and(|text| {
                text.starts_with(prefix.as_str()) && !left_out.iter().any(|other| text.starts_with(other.as_str()))
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_hold_every_value_once_but_those_divided_at() {
        let number = |number: i32| Datum::Value(Value::Number(number.into()));
        let string = |text: &str| Datum::Value(Value::String(text.into()));
        let (first, second) = ([number(1), number(4), string("ab")], [number(2), string("a"), string("abc")]);
        let mut parts = vec![Region::numbers(), Region::strings()];
        for cuts in [&first, &second] {
            parts = parts.iter().flat_map(|part| part.divided(&cuts.iter().cloned().collect())).collect();
        }
        for datum in (0..6).map(number).chain(["", "a", "ab", "abc", "ac", "b"].map(string)) {
            let expected = usize::from(!first.contains(&datum) && !second.contains(&datum));
            assert_eq!(parts.iter().filter(|part| part.contains(&datum)).count(), expected, "{datum:?}");
        }
    }
}
