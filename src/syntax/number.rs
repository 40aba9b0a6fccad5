//! Numerals, read exactly.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

const MOST_DIGITS: usize = 100_000;
const LARGEST_EXPONENT: usize = 10_000;

/// None if the token is no numeral; an error if it is one that has no value or exceeds a limit.
pub fn read_number(token: &str) -> Option<Result<RBig, String>> {
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) =
        unsigned.split_once(['e', 'E', 'd', 'D', 'f', 'F', 's', 'S', 'l', 'L']).unwrap_or((unsigned, "0"));
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let (whole, fraction, denominator) = match unsigned.split_once('/') {
        Some((numerator, denominator)) => (numerator, "", denominator),
        None => mantissa.split_once('.').map_or((mantissa, "", "1"), |(whole, fraction)| (whole, fraction, "1")),
    };
    let has_parts = whole.len() + fraction.len() > 0 && !denominator.is_empty() && !magnitude.is_empty();
    if !has_parts || ![whole, fraction, denominator, magnitude].into_iter().all(digits) {
        return None;
    }
    if unsigned.len() > MOST_DIGITS {
        return Some(Err(format!("this number has more than the limit of {MOST_DIGITS} digits")));
    }
    let Some(magnitude) = magnitude.parse::<usize>().ok().filter(|&magnitude| magnitude <= LARGEST_EXPONENT) else {
        return Some(Err(format!("this number's exponent is beyond the limit of {LARGEST_EXPONENT}")));
    };
    let (up, down) = if exponent.starts_with('-') { (0, magnitude) } else { (magnitude, 0) };
    let numerator = [whole, fraction].concat().parse::<UBig>().ok()? * UBig::from(10_u8).pow(up);
    let denominator = denominator.parse::<UBig>().ok()? * UBig::from(10_u8).pow(down + fraction.len());
    if denominator.is_zero() {
        return Some(Err("this fraction divides by zero".into()));
    }
    Some(Ok(RBig::from_parts(
        if token.starts_with('-') { -IBig::from(numerator) } else { numerator.into() },
        denominator,
    )))
}

/// Whether the token looks like a number with a decimal comma or with separators, as `1,5` and `1.000,50` do.
pub fn has_comma(token: &str) -> bool {
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    let is_numeric = unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b',' || byte == b'.');
    is_numeric && unsigned.contains(',') && unsigned.bytes().any(|byte| byte.is_ascii_digit())
}

/// Whether the number has a decimal expansion that ends.
pub fn is_decimal(number: &RBig) -> bool {
    let mut rest = number.denominator() >> number.denominator().trailing_zeros().unwrap_or(0);
    rest.remove(&UBig::from(5_u8));
    rest.is_one()
}
