//! The lexical forms of `xsd:dateTime`, as exact seconds from the start of March in the year 0.

use dashu_base::{Abs, DivRemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// In minutes, on either side of UTC.
pub const WIDEST_ZONE: i32 = 14 * 60;
const DAY: i64 = 86_400;
/// The calendar repeats after 400 years, which have this many days.
const CYCLE: i64 = 146_097;

/// In seconds.
pub fn widest_zone() -> RBig {
    RBig::from(WIDEST_ZONE * 60)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn two_digits(text: &str, most: i64) -> Option<i64> {
    text.parse().ok().filter(|&number| text.len() == 2 && is_digits(text) && number <= most)
}

fn split(number: IBig, unit: i64) -> (IBig, i64) {
    let (whole, rest) = number.div_rem_euclid(IBig::from(unit));
    (whole, i64::try_from(rest).unwrap_or_default())
}

/// The days of a cycle before this year and month. Years start in March, which is month 0.
fn days_before(year: i64, month: i64) -> i64 {
    year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
}

/// The seconds, in UTC if there is a time zone, and that zone in minutes.
pub fn read(lexical: &str) -> Option<(RBig, Option<i32>)> {
    let (date, clock) = lexical.split_once('T')?;
    let (clock, zone) = clock.split_at(clock.find(['Z', '+', '-']).unwrap_or(clock.len()));
    let zone = match zone {
        "" => None,
        "Z" => Some(0),
        _ => {
            let (hours, minutes) = zone.strip_prefix(['+', '-'])?.split_once(':')?;
            let size = (two_digits(hours, 14)? * 60 + two_digits(minutes, 59)?) as i32;
            Some((size <= WIDEST_ZONE).then_some(if zone.starts_with('-') { -size } else { size })?)
        }
    };
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let [hour, minute, second] = clock.split(':').collect::<Vec<_>>()[..] else { return None };
    let seconds = two_digits(hour, 24)? * 3600 + two_digits(minute, 59)? * 60 + two_digits(second, 59)?;
    let fraction =
        RBig::from_parts(fraction.parse().ok().filter(|_| is_digits(fraction))?, UBig::from(10_u8).pow(fraction.len()));
    let seconds = Some(fraction + RBig::from(seconds)).filter(|seconds| *seconds <= RBig::from(DAY))?;
    Some((seconds + RBig::from(days(date)? * DAY - zone.unwrap_or(0) * 60), zone))
}

fn days(date: &str) -> Option<IBig> {
    let [day, month, year] = date.rsplitn(3, '-').collect::<Vec<_>>()[..] else { return None };
    let (day, month) = (two_digits(day, 31)?, two_digits(month, 12)?);
    let digits = year.strip_prefix('-').unwrap_or(year);
    if !is_digits(digits) || digits.len() < 4 || digits.len() > 4 && digits.starts_with('0') || day * month == 0 {
        return None;
    }
    let (cycles, year) = split(year.parse::<IBig>().ok()? - u8::from(month < 3), 400);
    let month = (month + 9) % 12;
    let (days, next) = (days_before(year, month) + day - 1, days_before(year + month / 11, (month + 1) % 12));
    (days < next).then(|| cycles * CYCLE + days)
}

/// The canonical form of a time whose seconds are a decimal.
pub fn write(seconds: &RBig, zone: Option<i32>) -> String {
    let (days, clock) = split(seconds.floor() + zone.unwrap_or(0) * 60, DAY);
    let (cycles, days) = split(days, CYCLE);
    let year = (0..=days / 365).rev().find(|&year| days_before(year, 0) <= days).unwrap_or(0);
    let month = (0..12).rev().find(|&month| days_before(year, month) <= days).unwrap_or(0);
    let (day, year) = (days - days_before(year, month) + 1, cycles * 400_u16 + year + month / 10);
    let sign = if year < IBig::ZERO { "-" } else { "" };
    let mut text = format!("{sign}{:0>4}-{:02}-{day:02}", year.abs().to_string(), (month + 2) % 12 + 1);
    text += &format!("T{:02}:{:02}:{:02}", clock / 3600, clock / 60 % 60, clock % 60);
    let mut rest = seconds - RBig::from(seconds.floor());
    text.extend((!rest.is_zero()).then_some('.'));
    while !rest.is_zero() {
        rest *= RBig::from(10);
        text += &rest.floor().to_string();
        rest = rest.fract();
    }
    match zone {
        None => text,
        Some(0) => text + "Z",
        Some(zone) => {
            format!("{text}{}{:02}:{:02}", if zone < 0 { '-' } else { '+' }, zone.abs() / 60, zone.abs() % 60)
        }
    }
}
