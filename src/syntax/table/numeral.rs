//! Numbers as spreadsheets show them: with a decimal point or comma, groups of digits, a currency or a unit.

use dashu_ratio::RBig;

use crate::syntax::number::read_number;

/// The decimal mark. The other one may group digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

const CURRENCY_WORDS: &str = "USD EUR GBP JPY CNY RMB CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON BGN RUB UAH TRY INR BRL \
    MXN ZAR KRW SGD HKD TWD ILS AED kr kr. Kr zł Kč Ft lei Fr. SFr. Rs Rs. руб. лв. грн 円 元 원";
/// Words after a number that change its size or its sign.
const SCALES: &str = "k K M MM B bn Bn mn Mn mln mld Mio Mill Mrd Md Mia Tsd TEUR kEUR KEUR MEUR kUSD MUSD \
    ‰ ‱ 千 万 萬 億 亿 CR Cr DR Dr";
/// The same, in any case, and with a plural's ending.
const SCALE_WORDS: &str = "hundred thousand million billion trillion milliard lakh lac crore dozen doz ths tsd mil mill \
    mio mln mld mrd bn bil bill bln tn trn tausend millionen milliarde milliarden mille millier millón millones milione \
    milioni miljoen miljard тыс млн млрд";
const PLACEHOLDERS: &str = "n/a|na|n.a.|nan|null|nil|none|tbd|tba|tbc|poa|unknown|missing|on request|k.a.|inf|infinity";

pub struct Numeral {
    /// What it is if the decimal mark is the point, and if it is the comma. At least one.
    values: [Option<RBig>; 2],
    /// A currency, `%` or any other text that follows the digits. Empty for none.
    pub unit: String,
    pub is_money: bool,
    /// A space stands before the unit.
    pub is_spaced: bool,
}

impl Numeral {
    pub fn read(cell: &str) -> Option<Numeral> {
        let plain = |values| Numeral { values, unit: String::new(), is_money: false, is_spaced: false };
        if !cell.contains(['.', ','])
            && let Some(number) = read_number(cell)
        {
            return number.ok().map(|number| plain([Some(number.clone()), Some(number)]));
        }
        let text: String = cell.chars().map(narrowed).collect();
        // Accountants put a loss between parentheses, or its sign last.
        let in_parentheses = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let text = in_parentheses.unwrap_or(&text);
        let first = text.find(|next: char| next.is_ascii_digit())?;
        let last = text.rfind(|next: char| next.is_ascii_digit())?;
        let has_bare_mark =
            text[..first].strip_suffix(['.', ',']).is_some_and(|rest| !rest.ends_with(char::is_alphabetic));
        let (before, digits) = text[..=last].split_at(first - usize::from(has_bare_mark));
        // `12,-` and `12.` are whole numbers.
        let after = &text[last + 1..];
        let after = [",--", ".--", ",-", ".-", "."].iter().find_map(|end| after.strip_prefix(end)).unwrap_or(after);
        let unsigned = after.trim_end().strip_suffix('-').map(str::trim_end);
        let (has_last_sign, after) = (unsigned.is_some(), unsigned.unwrap_or(after));
        let prefix = before.trim_matches(['+', '-', ' ']);
        let suffix = after.trim();
        let signs = before.matches(['+', '-']).count() + usize::from(in_parentheses.is_some() || has_last_sign);
        let is_unit = !suffix.starts_with(['-', '+', '.', ',', ')', '_', ':']) && suffix.chars().count() <= 12;
        // `EUR-5` is a code.
        let is_hyphenated = before.strip_suffix('-').is_some_and(|rest| rest.ends_with(char::is_alphabetic));
        if signs > 1 || !is_unit || !prefix.is_empty() && (!is_currency(prefix) || !suffix.is_empty() || is_hyphenated)
        {
            return None;
        }
        let is_negative = before.contains('-') || in_parentheses.is_some() || has_last_sign;
        let factor = RBig::from(if is_negative { -1 } else { 1 }) / RBig::from(if suffix == "%" { 100 } else { 1 });
        let values = [Mark::Point, Mark::Comma].map(|mark| magnitude(digits, mark).map(|number| number * &factor));
        let unit = [prefix, suffix].concat();
        let is_read = values.iter().any(Option::is_some);
        is_read.then(|| Numeral { values, is_money: is_currency(&unit), is_spaced: after.starts_with(' '), unit })
    }

    pub fn value(&self, mark: Mark) -> Option<&RBig> {
        self.values[mark as usize].as_ref()
    }

    /// Under the mark if that gives it a value, and else under the other.
    pub fn nearest_value(&self, mark: Mark) -> RBig {
        self.value(mark).or(self.values.iter().flatten().next()).cloned().unwrap_or_default()
    }

    /// The mark that it must have.
    pub fn mark(&self) -> Option<Mark> {
        match self.values {
            [_, None] => Some(Mark::Point),
            [None, _] => Some(Mark::Comma),
            _ => None,
        }
    }

    /// Whether the unit is rather a part of the number, as in `5k`, `5 Mio. €`, `5 T€` and `5½`.
    pub fn has_scale(&self) -> bool {
        let word = self.unit.split([' ', '.', '/']).next().unwrap_or_default();
        let is_scale = |word: &str| {
            let lower = word.to_lowercase();
            let is_form = |scale| lower.strip_prefix(scale).is_some_and(|end| ["", "s"].contains(&end));
            SCALES.split(' ').any(|scale| scale == word) || SCALE_WORDS.split(' ').any(is_form)
        };
        let scales_money = |(at, _)| {
            let (scale, currency) = word.split_at(at);
            (is_scale(scale) || ["m", "T"].contains(&scale)) && is_currency(currency)
        };
        is_scale(word) || word.char_indices().any(scales_money) || word.starts_with(char::is_numeric)
    }

    pub fn is_ambiguous(&self) -> bool {
        self.mark().is_none() && self.values[0] != self.values[1]
    }
}

/// Whether the cell is a number by its looks alone, which `12V` and `4B` are not.
pub fn is_figure(cell: &str) -> bool {
    Numeral::read(cell)
        .is_some_and(|numeral| ["", "%"].contains(&&*numeral.unit) || numeral.is_money || numeral.is_spaced)
}

/// Whether the cell says that it has no value.
pub fn is_placeholder(cell: &str) -> bool {
    let is_listed = PLACEHOLDERS.split('|').any(|word| word.eq_ignore_ascii_case(cell));
    is_listed || is_error(cell) || !cell.is_empty() && cell.chars().all(|next| "-–—?".contains(next))
}

/// What a spreadsheet shows for a formula that fails, or for a cell that is too narrow.
pub fn is_error(cell: &str) -> bool {
    let is_shouted = cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    is_shouted || cell == "#N/A" || cell == "#NV" || cell.starts_with("###")
}

fn is_currency(unit: &str) -> bool {
    let is_sign = |next| matches!(next, '$' | '¢'..='¥' | '฿' | '\u{20a0}'..='\u{20c0}' | '￠'..='￦');
    // As in `US$` and `R$`.
    let sign = unit.trim_start_matches(|next: char| next.is_ascii_uppercase());
    sign.chars().count() == 1 && sign.starts_with(is_sign) || CURRENCY_WORDS.split(' ').any(|word| word == unit)
}

/// ASCII for full-width forms, and for the other kinds of minus sign, apostrophe and space.
fn narrowed(next: char) -> char {
    match next {
        '！'..='～' => char::from_u32(u32::from(next) - 0xfee0).unwrap_or(next),
        '−' | '–' => '-',
        '’' => '\'',
        _ if next.is_whitespace() => ' ',
        _ => next,
    }
}

fn magnitude(digits: &str, mark: Mark) -> Option<RBig> {
    let (decimal, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let separator = whole.chars().find(|&next| next == other || next == ' ' || next == '\'');
    let whole = match separator {
        Some(separator) => ungrouped(whole, separator)?,
        None => whole.into(),
    };
    read_number(&if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") })
        .filter(|_| separator.is_some() || !fraction.is_empty() || !digits.contains(['.', ',']))?
        .ok()
}

/// Groups have three digits, or two before the last as in India.
fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, ref middle @ .., last] = groups[..] else { return None };
    let size = if separator == ',' && middle.first().is_some_and(|group| group.len() == 2) { 2 } else { 3 };
    let has_shape = (1..=size).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| group.len() == size)
        && last.len() == 3;
    Some(groups.concat()).filter(|digits| has_shape && digits.bytes().all(|byte| byte.is_ascii_digit()))
}
