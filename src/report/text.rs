//! Users' text, made fit for a terminal and put in order.

use std::borrow::Cow;
use std::cmp::Ordering;

/// The text on one line, cut short after `most` characters.
pub fn excerpt(text: &str, most: usize) -> String {
    let mut words = text.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let shown: String = words.by_ref().take(most).collect();
    if words.next().is_some() { shown + "…" } else { shown }
}

/// The text for a terminal, which it can neither steer nor add lines to.
pub fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|next| if next.is_control() { next.escape_default().to_string() } else { next.into() }).collect()
}

/// Orders names as a dictionary would, and always the same way.
pub fn by_name(one: &str, other: &str) -> Ordering {
    let folded = |name| str::bytes(name).map(|byte| byte.to_ascii_lowercase());
    folded(one).cmp(folded(other)).then_with(|| one.cmp(other))
}

/// Lines whose columns start at the same place.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .filter(|&width| width <= 40)
            .max()
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{:width$}  ", plain(cell)))
            .collect::<String>()
            .trim_end()
            .to_string()
            + "\n"
    };
    rows.iter().map(line).collect()
}
