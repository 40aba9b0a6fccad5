//! S-expressions for the generator and the brute-force search.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Word(String),
    List(Vec<Form>),
}

/// Operators that can give way to one of their operands, from the position given on.
const TRANSPARENT: [(&str, usize); 12] = [
    ("and", 1),
    ("or", 1),
    ("not", 1),
    ("some", 2),
    ("all", 2),
    ("at-least", 3),
    ("at-most", 3),
    ("exactly", 3),
    ("inverse", 1),
    ("compose", 1),
    ("transitive-closure", 1),
    ("transitive-reflexive-closure", 1),
];

impl Form {
    /// The text has no strings with spaces or parentheses in them.
    pub fn parse(text: &str) -> Form {
        let mut stack = vec![Vec::new()];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let finished = match token {
                "(" => {
                    stack.push(Vec::new());
                    continue;
                }
                ")" => Form::List(stack.pop().unwrap()),
                word => Form::Word(word.into()),
            };
            stack.last_mut().unwrap().push(finished);
        }
        stack.remove(0).remove(0)
    }

    /// The word itself, or the first word of a list.
    pub fn head(&self) -> &str {
        match self {
            Form::Word(word) => word,
            Form::List(items) => items.first().map_or("", Form::head),
        }
    }

    pub fn operands(&self) -> &[Form] {
        match self {
            Form::List(items) if !items.is_empty() => &items[1..],
            _ => &[],
        }
    }

    pub fn items(&self) -> &[Form] {
        if let Form::List(items) = self { items } else { &[] }
    }

    pub fn words(&self) -> Vec<&str> {
        match self {
            Form::Word(word) => vec![word],
            Form::List(items) => items.iter().flat_map(Form::words).collect(),
        }
    }

    /// Every form that one simplification gives.
    pub fn simpler(&self) -> Vec<Form> {
        let Form::List(items) = self else { return Vec::new() };
        // The path of a constraint on a role has a fixed form.
        if matches!(self.operands().first(), Some(Form::Word(end)) if end == "domain" || end == "range") {
            return Vec::new();
        }
        let first = TRANSPARENT.iter().find(|(head, _)| *head == self.head()).map_or(items.len(), |(_, first)| *first);
        let mut found: Vec<Form> = items.get(first..).unwrap_or_default().to_vec();
        for (position, item) in items.iter().enumerate() {
            let is_optional = position > 0 && items.len() > 3 && matches!(self.head(), "and" | "or" | "set");
            let replacements = item.simpler().into_iter().map(Some).chain(is_optional.then_some(None));
            found.extend(
                replacements
                    .map(|new| Form::List([&items[..position], new.as_slice(), &items[position + 1..]].concat())),
            );
        }
        found
    }
}

impl fmt::Display for Form {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Form::Word(word) => out.write_str(word),
            Form::List(items) => write!(out, "({})", items.iter().map(Form::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}
