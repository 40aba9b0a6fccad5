//! Judges a whole column: whether it holds numbers or text, and which mark is its decimal one.

use std::collections::BTreeMap;

use super::codes::{has_doubtful_exponent, has_leading_zero, has_lisp_exponent, is_pair, slashed};
use super::numeral::{Mark, Numeral, is_error, is_placeholder};
use super::records::Cell;
use super::remarks::Remarks;
use super::units::other_unit;
use super::wanted::{Content, Wanted, words};
use crate::syntax::datatypes::Datatype;
use crate::syntax::diagnostic::{Severity, quoted};
use crate::syntax::number::{has_comma, read_number};
use crate::syntax::predicate::Value;

/// A column with such a name may mix digits and letters.
const NAMES_OF_CODES: &str = "id no nr code part sku model name type article item serial zip postcode ref label key";

pub struct Column<'a> {
    cells: Vec<&'a Cell<'a>>,
    wanted: &'a Wanted,
    /// For each cell that is a number in the column's unit.
    numerals: Vec<Option<Numeral>>,
    is_numeric: bool,
    /// Its cell of the header. Without one, text in the first row may be meant as one, and is no error.
    heading: Option<&'a str>,
}

/// Without a unit, or any group of digits but by commas.
fn is_plain(cell: &Cell) -> bool {
    read_number(&cell.text).is_some() || has_comma(&cell.text)
}

impl<'a> Column<'a> {
    pub fn new(cells: Vec<&'a Cell<'a>>, wanted: &'a Wanted, heading: Option<&'a str>) -> Self {
        let mut numerals: Vec<Option<Numeral>> = cells.iter().map(|cell| Numeral::read(&cell.text)).collect();
        let mut units = BTreeMap::<(bool, &str), usize>::new();
        numerals.iter().flatten().for_each(|own| *units.entry((own.is_money, &own.unit)).or_default() += 1);
        let usual = units.into_iter().max_by_key(|&((is_money, unit), count)| (count, is_money, unit.is_empty()));
        let (is_money, unit) = usual.map_or((false, String::new()), |((is_money, unit), _)| (is_money, unit.into()));
        for numeral in &mut numerals {
            numeral.take_if(|own| own.unit != unit && !(is_money && own.unit.is_empty()));
        }
        let column = Column { cells, wanted, numerals, is_numeric: false, heading };
        Column { is_numeric: column.holds_numbers(is_money || unit.is_empty() || unit == "%"), ..column }
    }

    fn numbers(&self) -> impl Iterator<Item = (&Cell<'a>, &Numeral)> {
        self.cells.iter().zip(&self.numerals).filter_map(|(&cell, numeral)| Some((cell, numeral.as_ref()?)))
    }

    fn strays(&self) -> impl Iterator<Item = &Cell<'a>> {
        let others = self.cells.iter().zip(&self.numerals).filter(|(_, numeral)| numeral.is_none());
        others.map(|(&cell, _)| cell).filter(|cell| !cell.text.is_empty())
    }

    fn holds_numbers(&self, has_usual_unit: bool) -> bool {
        let (numbers, strays) = (self.numbers().count(), self.strays().count());
        let any = |test: fn(&str) -> bool| self.numbers().any(|(cell, _)| test(&cell.text));
        let has_codes = any(has_leading_zero)
            || any(has_lisp_exponent)
            || any(has_doubtful_exponent) && !any(|text| text.contains(['.', ',']));
        let is_named_as_codes = || {
            let own = words(&self.wanted.variable);
            NAMES_OF_CODES.split(' ').any(|name| own.last().is_some_and(|last| last == name))
        };
        match self.wanted.content {
            _ if numbers == 0 => false,
            Some(Content::Numbers) => true,
            _ if has_codes || !has_usual_unit => false,
            Some(Content::Text) => {
                self.cells.iter().all(|cell| is_plain(cell) && slashed(&cell.text).is_none()) && strays == 0
            }
            None if strays > 0 && is_named_as_codes() => false,
            None => numbers >= strays || self.strays().all(|cell| is_placeholder(&cell.text)),
        }
    }

    /// The mark that some of its numbers must have, if none must have the other.
    pub fn decimal_mark(&self) -> Option<Mark> {
        let mut marks = self.numbers().filter_map(|(_, numeral)| numeral.mark());
        marks.next().filter(|&first| self.is_numeric && marks.all(|mark| mark == first))
    }

    /// `usual_mark` is that of the table's other columns.
    pub fn values(
        &self,
        usual_mark: Option<Mark>,
        delimiter: u8,
        case_sensitive: bool,
        remarks: &mut Remarks,
    ) -> Vec<Value> {
        for cell in self.cells.iter().filter(|cell| cell.text.is_empty()) {
            let message = format!("the cell for ?{} is empty", self.wanted.variable);
            let around = &remarks.source.text[..cell.place.start];
            let line_start = around.rfind('\n').map_or(0, |end| end + 1);
            let place =
                if cell.place.start > line_start { line_start..cell.place.end } else { line_start..line_start + 1 };
            remarks.error(&place, &message, "each row needs a value in each column that is used");
        }
        if !self.is_numeric {
            self.check_text(remarks);
            return self.cells.iter().map(|cell| text_value(&cell.text, case_sensitive)).collect();
        }
        self.check_numbers(remarks);
        self.check_lookalikes(remarks);
        self.check_unit(remarks);
        let mark = self.decimal_mark().unwrap_or_else(|| self.likely_mark(usual_mark, delimiter, remarks));
        let value = |(cell, numeral): (&&Cell, &Option<Numeral>)| match numeral {
            Some(numeral) => Value::Number(numeral.nearest_value(mark)),
            None => text_value(&cell.text, case_sensitive),
        };
        self.cells.iter().zip(&self.numerals).map(value).collect()
    }

    fn check_text(&self, remarks: &mut Remarks) {
        let is_hidden =
            |next: char| matches!(next, '\u{a0}' | '\u{ad}' | '\u{200b}' | '\u{202f}' | '\u{feff}' | '\u{1b}');
        for cell in &self.cells {
            let problem = match &*cell.text {
                text if is_error(text) => "is a spreadsheet's error",
                text if text.contains(is_hidden) && Numeral::read(text).is_none() => {
                    "has a no-break space or an invisible character"
                }
                _ => continue,
            };
            let message = format!("{} {problem}, and is read as it stands", quoted(&cell.text));
            remarks.warn(&cell.place, &message, "correct the cell, and save the table again");
        }
        if let Some(cell) = self.cells.iter().find(|cell| cell.is_padded && !cell.text.is_empty()) {
            let message = format!(
                "{} is read without the space at its ends, like the rest of its column",
                remarks.quoted(&cell.place)
            );
            remarks.warn(&cell.place, &message, "remove the space, or write `=\" A\"` to keep it");
        }
        let has_units = self.wanted.content.is_none() && self.strays().all(is_plain);
        if let Some((cell, _)) = self.numbers().find(|(_, numeral)| has_units && numeral.is_spaced) {
            let message = format!("{} and the rest of its column are read as strings", quoted(&cell.text));
            remarks.warn(
                &cell.place,
                &message,
                "move the unit to the header, or give the attribute `:range number` or `:range string`",
            );
        }
    }

    fn check_numbers(&self, remarks: &mut Remarks) {
        let is_mostly_plain = 2 * self.cells.iter().filter(|cell| is_plain(cell)).count() > self.cells.len();
        for cell in self.strays() {
            let is_fatal = is_mostly_plain && (self.heading.is_some() || cell.place != self.cells[0].place);
            let (severity, fate) =
                if is_fatal { (Severity::Error, "") } else { (Severity::Warning, ", and is read as a string") };
            let (problem, help) = match self.lacking_unit(cell) {
                Some(unit) => (
                    format!("lacks the unit {} of the other cells", quoted(unit)),
                    format!("write {}, or move the unit from all cells to the header", quoted(&format!("{} {unit}", cell.text))),
                ),
                None => (
                    "stands in a column of numbers".into(),
                    "write a number in the column's unit, or remove the row; a column of codes needs an attribute with `:range string`".into(),
                ),
            };
            remarks.add(severity, &cell.place, &format!("{} {problem}{fate}", quoted(&cell.text)), &help);
        }
        if let Some((cell, _)) = self.numbers().find(|(_, numeral)| numeral.unit == "%") {
            let message = format!("{} is read as hundredths, like the rest of its column", quoted(&cell.text));
            remarks.warn(
                &cell.place,
                &message,
                "format the column as plain numbers, on the scale that the statements use",
            );
        }
    }

    /// The column's unit, if the cell is a number without any.
    fn lacking_unit(&self, cell: &Cell) -> Option<&str> {
        Numeral::read(&cell.text).filter(|own| own.unit.is_empty())?;
        self.numbers().map(|(_, numeral)| &*numeral.unit).find(|unit| !unit.is_empty())
    }

    /// No unit is converted, so the cells must be in the one that the header, the variable and the attribute state.
    fn check_unit(&self, remarks: &mut Remarks) {
        let Some((cell, numeral)) = self.numbers().find(|(_, numeral)| !numeral.unit.is_empty()) else { return };
        let variable = format!("?{}", self.wanted.variable.to_lowercase());
        let attribute = self.wanted.attribute.as_deref().map(str::to_lowercase);
        let labels = [("header", self.heading), ("variable", Some(&*variable)), ("attribute", attribute.as_deref())];
        let conflict =
            labels.into_iter().find_map(|(what, label)| Some((what, label?, other_unit(label?, &numeral.unit)?)));
        if let Some((what, label, stated)) = conflict {
            let [text, own, label, stated] = [&*cell.text, &*numeral.unit, label, stated].map(quoted);
            let message = format!("{text} is in {own}, but the {what} {label} says {stated}, and no unit is converted");
            remarks.warn(&cell.place, &message, &format!("write the column in {stated}, or put {own} in the {what}"));
        }
    }

    /// Names the first cell of each kind that may not mean the number that it is read as.
    fn check_lookalikes(&self, remarks: &mut Remarks) {
        let is_expected = self.wanted.content == Some(Content::Numbers);
        let as_code = "write a plain number, or give the attribute `:range string`";
        let pair = self.numbers().find(|(cell, _)| is_pair(&cell.text, is_expected));
        let exponent = self.numbers().find(|(cell, _)| has_lisp_exponent(&cell.text));
        let scaled = self.numbers().find(|(_, numeral)| numeral.has_scale());
        for (found, reading, help) in [
            (pair, "as a fraction", as_code),
            (exponent, "as a number with an exponent", as_code),
            (
                scaled,
                "as if what follows the digits were a mere unit",
                "write the number in full, with its sign: 1200000 for `1.2 million`",
            ),
        ] {
            if let Some((cell, _)) = found {
                remarks.warn(&cell.place, &format!("{} is read {reading}", quoted(&cell.text)), help);
            }
        }
    }

    /// For a column whose own numbers do not settle it.
    fn likely_mark(&self, usual_mark: Option<Mark>, delimiter: u8, remarks: &mut Remarks) -> Mark {
        let with = |mark| self.numbers().find(|(_, numeral)| numeral.mark() == Some(mark)).map(|(cell, _)| cell);
        let help = "format the column with one decimal mark and no separator of thousands";
        let by_delimiter = if delimiter == b';' { Mark::Comma } else { Mark::Point };
        if let (Some(point), Some(comma)) = (with(Mark::Point), with(Mark::Comma)) {
            let message = format!("{} has a decimal comma, but {} a point", quoted(&comma.text), quoted(&point.text));
            remarks.warn(&comma.place, &message, help);
        }
        let Some((cell, numeral)) = self.numbers().find(|(_, numeral)| numeral.is_ambiguous()) else {
            return by_delimiter;
        };
        let is_mixed = with(Mark::Point).is_some();
        let (as_decimal, as_group) =
            if cell.text.contains(',') { (Mark::Comma, Mark::Point) } else { (Mark::Point, Mark::Comma) };
        // Cells in one format have as many decimals each, and those in none have no final zero.
        let has_whole = self.numbers().any(|(cell, _)| !cell.text.contains(['.', ',']));
        let is_padded = self.numbers().any(|(cell, numeral)| numeral.is_ambiguous() && cell.text.ends_with('0'));
        let guess = match usual_mark {
            Some(mark) if !is_mixed => return mark,
            _ if numeral.is_money && as_group == by_delimiter && !is_mixed => return as_group,
            _ if delimiter == b',' && as_decimal == Mark::Point && !is_mixed && !numeral.is_money => {
                return Mark::Point;
            }
            _ if as_decimal == Mark::Comma || is_mixed => by_delimiter,
            _ if delimiter != b',' && (numeral.is_money || has_whole && is_padded) => as_group,
            _ => as_decimal,
        };
        let reading = if guess == as_decimal { "is the decimal mark" } else { "separates thousands" };
        let sign = if as_decimal == Mark::Comma { "comma" } else { "point" };
        let message = format!("{} is ambiguous, and is read as if the {sign} {reading}", quoted(&cell.text));
        remarks.warn(&cell.place, &message, help);
        guess
    }
}

/// A string, or a symbol if it starts with an apostrophe. `="007"` is how exports keep a spreadsheet from making a number.
fn text_value(text: &str, case_sensitive: bool) -> Value {
    let protected = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    if let Some(literal) = text.strip_prefix('\'').and_then(Datatype::literal).flatten() {
        return literal;
    }
    match text.strip_prefix('\'').filter(|name| !name.is_empty() && !name.contains(char::is_whitespace)) {
        Some(name) if case_sensitive => Value::Symbol(name.into()),
        Some(name) => Value::Symbol(name.to_uppercase().into()),
        None => Value::String(protected.unwrap_or(text).into()),
    }
}
