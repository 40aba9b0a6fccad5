use dashu_int::UBig;

use super::{Datatype, Restriction, cells};
use crate::syntax::predicate::Comparison::{self, AtLeast, AtMost, Greater, Less};
use crate::syntax::predicate::Value;

fn restriction(datatype: Datatype, bounds: &[(Comparison, &str)]) -> Restriction {
    let mut restriction = Restriction::new(datatype);
    bounds.iter().for_each(|&(comparison, bound)| restriction.bound(comparison, bound).unwrap());
    restriction
}

fn size(restriction: &Restriction, taken: &[Value]) -> Option<UBig> {
    let inside = cells([restriction], taken, 3).into_iter().filter(|cell| {
        assert!(
            cell.members.iter().all(|member| restriction.contains(member) == restriction.contains(&cell.members[0]))
        );
        restriction.contains(&cell.members[0])
    });
    inside.map(|cell| cell.size).sum()
}

#[test]
fn literals_come_to_their_canonical_forms() {
    for (datatype, lexical, canonical) in [
        (Datatype::Double, " 15e-1 ", Some("1.5")),
        (Datatype::Float, "16777217", Some("16777216.0")),
        (Datatype::Float, "1e39", Some("INF")),
        (Datatype::Float, "-0", Some("-0.0")),
        (Datatype::Double, "NaN", Some("NaN")),
        (Datatype::Double, "inf", None),
        (Datatype::DateTime, "1999-12-31T24:00:00-00:00", Some("2000-01-01T00:00:00Z")),
        (Datatype::DateTime, "2000-02-29T01:02:03.450+05:30", Some("2000-02-29T01:02:03.45+05:30")),
        (Datatype::DateTime, "-0044-03-15T12:00:00", Some("-0044-03-15T12:00:00")),
        (Datatype::DateTime, "1900-02-29T00:00:00", None),
        (Datatype::DateTime, "2001-04-31T00:00:00", None),
        (Datatype::DateTime, "2001-01-01T24:00:01", None),
        (Datatype::DateTimeStamp, "2001-01-01T00:00:00", None),
        (Datatype::HexBinary, "0fb7", Some("0FB7")),
        (Datatype::Base64Binary, "YW Jj\nZA==", Some("YWJjZA==")),
        (Datatype::Base64Binary, "YR==", None),
    ] {
        assert_eq!(datatype.value(lexical), canonical.map(|canonical| datatype.symbol(canonical)), "{lexical}");
    }
}

#[test]
fn cells_count_the_values_within_bounds() {
    let count = |number: u64| Some(UBig::from(number));
    let floats = |bounds| restriction(Datatype::Float, bounds);
    assert_eq!(size(&floats(&[]), &[]), count((1 << 32) - (1 << 24) + 3));
    assert_eq!(size(&floats(&[(AtLeast, "0"), (AtMost, "-0")]), &[]), count(2));
    assert_eq!(size(&floats(&[(Greater, "-0"), (Less, "1.4e-45")]), &[]), count(0));
    assert_eq!(size(&floats(&[(AtLeast, "NaN")]), &[]), count(0));
    let taken = ["1", "1.5", "7"].map(|lexical| Datatype::Float.value(lexical).unwrap());
    assert_eq!(size(&floats(&[(AtLeast, "1"), (Less, "2")]), &taken), count((1 << 23) - 2));
    let noon = "2020-01-01T12:00:00Z";
    assert_eq!(size(&restriction(Datatype::DateTime, &[(AtLeast, noon), (AtMost, noon)]), &[]), count(1681));
    assert_eq!(size(&restriction(Datatype::DateTime, &[(Greater, noon)]), &[]), None);
    assert_eq!(size(&restriction(Datatype::LangString, &[]), &[]), None);
}

#[test]
fn a_time_without_a_zone_is_later_only_if_it_is_in_every_zone() {
    let later = restriction(Datatype::DateTime, &[(AtLeast, "2020-01-01T00:00:00Z")]);
    let is_later = |lexical| later.contains(&Datatype::DateTime.value(lexical).unwrap());
    assert!(!is_later("2020-01-01T14:00:00") && is_later("2020-01-01T14:00:00.1"));
    assert!(is_later("2019-12-31T23:00:00-01:00") && !is_later("2020-01-01T00:59:59+01:00"));
}
