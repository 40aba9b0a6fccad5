//! Cuts value spaces into the cells whose members some restrictions cannot tell apart.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::UBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use super::points::{Line, Point};
use super::time::{WIDEST_ZONE, widest_zone};
use super::{Datatype, Restriction};
use crate::syntax::value::Value;

/// So many values of a cell can be listed as fillers.
const FEW: usize = 64;

pub struct Cell {
    /// As many as were asked for, or else all.
    pub members: Vec<Value>,
    /// None if it is infinite.
    pub size: Option<UBig>,
}

/// The size of a cell, and its members one by one.
type Members = (Option<UBig>, Box<dyn Iterator<Item = Value>>);

/// The cells that together hold the values of the restrictions' datatypes, but for those that are `taken`.
pub fn cells<'a>(restrictions: impl IntoIterator<Item = &'a Restriction>, taken: &[Value], wanted: usize) -> Vec<Cell> {
    let cuts = cuts(restrictions);
    let taken: FxHashSet<&Value> = taken.iter().filter(|_| !cuts.is_empty()).collect();
    let mut points: Vec<Point> = taken.iter().filter_map(|value| Point::of(value)).collect();
    points.sort_unstable();
    let mut cells = Vec::new();
    let mut add = |(size, members): Members, lost: usize| {
        let members: Vec<Value> = members.filter(|member| !taken.contains(member)).take(wanted).collect();
        cells.extend((!members.is_empty()).then(|| Cell { members, size: size.map(|size| size - lost) }));
    };
    for (line, cuts) in cuts {
        let before = |cut: &RBig| points.partition_point(|point| (point.line, &point.position) < (line, cut));
        let up_to = |cut: &RBig| points.partition_point(|point| (point.line, &point.position) <= (line, cut));
        let mut low = None;
        for high in cuts.iter().map(Some).chain([None]) {
            add(between(line, low, high), low.zip(high).map_or(0, |(low, high)| before(high) - up_to(low)));
            high.into_iter().for_each(|cut| add(at(line.at(cut.clone())), up_to(cut) - before(cut)));
            low = high;
        }
    }
    cells
}

/// The values that the restrictions single out without naming them, as two bounds do with a few floats between them.
pub fn hemmed_in<'a>(restrictions: impl IntoIterator<Item = &'a Restriction>) -> impl Iterator<Item = Value> {
    let small = cells(restrictions, &[], FEW).into_iter().filter(|cell| cell.size == Some(cell.members.len().into()));
    small.flat_map(|cell| cell.members)
}

/// For each line, the positions at which a restriction can start or cease to hold.
fn cuts<'a>(restrictions: impl IntoIterator<Item = &'a Restriction>) -> BTreeMap<Line, BTreeSet<RBig>> {
    let mut cuts = BTreeMap::<Line, BTreeSet<RBig>>::new();
    for restriction in restrictions {
        for line in restriction.datatype.lines() {
            let own = cuts.entry(line).or_default();
            let ends = line.infinity().into_iter().flat_map(|infinity| [!infinity, -1, 0, infinity, infinity + 1]);
            own.extend(ends.map(RBig::from));
            for (_, bound) in &restriction.bounds {
                match bound.line == line {
                    true => own.extend([bound.position.clone()]),
                    false => own.extend([&bound.position - widest_zone(), &bound.position + widest_zone()]),
                }
            }
        }
    }
    cuts
}

fn at(point: Point) -> Members {
    let widest = if point.line == Line::Zoned { WIDEST_ZONE } else { 0 };
    let members = (0..=widest).chain(-widest..0).map(move |zone| Point { zone, ..point.clone() }.value());
    (Some(UBig::from(2 * widest as u32 + 1)), Box::new(members))
}

/// Strictly between two cuts, or beyond the first or the last.
fn between(line: Line, low: Option<&RBig>, high: Option<&RBig>) -> Members {
    if let Line::Unordered(datatype) = line {
        let member = move |number: u64| match datatype {
            Datatype::LangString => Value::Symbol(format!("\"{number}\"@und").into()),
            _ => datatype.symbol(&format!("{number:012}")),
        };
        return (None, Box::new((0..).map(member)));
    }
    if line.infinity().is_some() {
        let ordinal = |cut: Option<&RBig>| i64::try_from(cut?.numerator()).ok();
        let (first, end) = ordinal(low).zip(ordinal(high)).map_or((0, 0), |(low, high)| (low + 1, high));
        let middle = first.midpoint(end);
        let members = (middle..end).chain(first..middle).map(move |ordinal| line.at(ordinal).value());
        return (Some(end.abs_diff(first).into()), Box::new(members));
    }
    let (start, step) = match (low, high) {
        (Some(low), Some(high)) => (low.clone(), high - low),
        (None, Some(high)) => (high.clone(), RBig::from(-100)),
        (low, None) => (low.cloned().unwrap_or_default(), RBig::from(100)),
    };
    // The fractions 1/2, 1/4, 3/4, 1/8 and so on keep the seconds decimal.
    let member = move |number: u64| {
        let scale = 1_u64 << number.ilog2();
        line.at(&start + &step * RBig::from(2 * (number - scale) + 1) / RBig::from(2 * scale)).value()
    };
    (None, Box::new((1..).map(member)))
}
