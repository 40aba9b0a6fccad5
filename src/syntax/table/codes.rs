//! Cells that read as numbers, but may be codes.

use dashu_base::Gcd;

use crate::syntax::number::read_number;

/// A fraction with a larger denominator is more likely a pair, such as a month and a year.
const LARGEST_DENOMINATOR: u64 = 128;

pub fn has_leading_zero(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]) && !text.contains(['.', ','])
}

/// As `12E3` and `10D2`. Spreadsheets write `1.2E+04`, and programs `12e3`.
pub fn has_doubtful_exponent(text: &str) -> bool {
    let is_letter = |next: char| next.is_ascii_alphabetic() && next != 'e';
    text.contains(is_letter) && !text.contains(['.', '+', '-']) && read_number(text).is_some()
}

/// As `1F-2` and `3L5`, which only Lisp takes for numbers. Fortran writes `1.5D+03`.
pub fn has_lisp_exponent(text: &str) -> bool {
    let is_fortran = text.contains('.') && text.contains(['d', 'D']);
    text.contains(['d', 'D', 'f', 'F', 's', 'S', 'l', 'L']) && !is_fortran && read_number(text).is_some()
}

/// The digits on both sides of a slash.
pub fn slashed(text: &str) -> Option<[&str; 2]> {
    let (before, after) = text.split_once('/')?;
    let is_other = |next: char| !next.is_ascii_digit();
    let sides = [before.rsplit(is_other).next()?, after.split(is_other).next()?];
    sides.iter().all(|digits| !digits.is_empty()).then_some(sides)
}

/// As `110/220`, `205/55` and `1/2025`, which nobody writes for a fraction. `24/7` is one only if a number `is_expected`.
pub fn is_pair(text: &str, is_expected: bool) -> bool {
    slashed(text).is_some_and(|sides| {
        match sides.map(|digits| digits.parse::<u64>().ok().filter(|_| !digits.starts_with('0'))) {
            [Some(above), Some(below)] => {
                above.gcd(below) > 1 || below > LARGEST_DENOMINATOR || above > below && !is_expected
            }
            _ => true,
        }
    })
}
