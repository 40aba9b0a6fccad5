//! Divides all values into the classes that some constraints on one variable tell apart, and says how large each is.

use std::collections::BTreeSet;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::constraint::Constraint;
use super::samples::{Landmarks, note_constraint};
use crate::model::Datum;
use crate::syntax::datatypes::cells;
use crate::syntax::predicate::{Domain, Value};

pub struct Class {
    pub sample: Datum,
    /// None if it is infinite.
    pub size: Option<UBig>,
}

/// The classes of variable 0, which must be the only one without a value. None unless the constraints only compare it with
/// constants and with the other values.
pub fn classes<'a>(
    constraints: impl IntoIterator<Item = &'a Constraint>,
    values: &[Option<Datum>],
) -> Option<Vec<Class>> {
    let mut all = FxHashMap::default();
    constraints.into_iter().try_for_each(|constraint| note_constraint(constraint, values, &mut all))?;
    let mut landmarks: Landmarks = all.remove(&0).unwrap_or_default();
    landmarks.domains.extend([Domain::Integer, Domain::Boolean]);
    let mut points = landmarks.values.clone();
    points.extend([false, true].map(Value::Boolean));
    points.sort_unstable();
    let cells = cells(landmarks.datatypes.iter().map(|restriction| &**restriction), &points, 1);
    let size = |sample: &Datum| {
        let Datum::Value(sample) = sample else { return None };
        let Err(gap) = points.binary_search(sample) else { return Some(UBig::ONE) };
        if let Some(cell) = cells.iter().find(|cell| cell.members[0] == *sample) {
            return cell.size.clone();
        }
        match (sample, &points[gap.checked_sub(1)?], points.get(gap)?) {
            (Value::Number(whole), Value::Number(low), Value::Number(high)) if whole.is_int() => {
                Some((high.ceil() - low.floor() - 1_u8).into_parts().1)
            }
            _ => None,
        }
    };
    let samples: BTreeSet<Datum> = landmarks.samples().into_iter().collect();
    Some(samples.into_iter().map(|sample| Class { size: size(&sample), sample }).collect())
}
