//! What a knowledge base asks of a table.

/// What the statements treat an attribute's values as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Numbers,
    Text,
}

/// One variable of a `table` predicate.
pub struct Wanted {
    /// Without its question mark.
    pub variable: String,
    /// The attribute to which the predicate applies it, if any.
    pub attribute: Option<String>,
    /// None if the statements do not show it, or disagree.
    pub content: Option<Content>,
}

/// In lower case, split at punctuation and where a capital follows a small letter.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small = false;
    for next in text.chars() {
        spaced.extend((follows_small && next.is_uppercase()).then_some(' '));
        spaced.extend(next.to_uppercase().flat_map(char::to_lowercase));
        follows_small = next.is_lowercase();
    }
    spaced.split(|next: char| !next.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}
