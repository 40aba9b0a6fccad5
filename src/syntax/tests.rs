//! Holds the reader and the parser against the grammar, the printer, lexpr and damaged input.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::ast::{Axiom, StatementKind};
use super::diagnostic::Severity;
use super::parse::{CONCEPTS, INQUIRIES, OPERATORS, ROLES, STATEMENTS};
use super::print::Printer;
use super::tokens::Sexp;
use super::{Document, Input, ReadOptions, load, reader};

fn read(text: impl Into<Vec<u8>>) -> Document {
    load(vec![Input::Text("test".into(), text.into())], &[], ReadOptions::default())
}

enum Rule {
    Terminal(String),
    Reference(String),
    Sequence(Vec<Rule>),
    Choice(Vec<Rule>),
    Repeat(Box<Rule>, usize),
}

struct Grammar(BTreeMap<String, Rule>);

impl Grammar {
    fn new() -> Grammar {
        let pieces =
            include_str!("../../grammar/krss.ebnf").split("(* ").map(|piece| piece.rsplit(" *)").next().unwrap());
        let text = pieces.collect::<String>().replace(",", " ");
        let mut words = text.split_whitespace().peekable();
        let mut rules = BTreeMap::new();
        while let (Some(name), Some("=")) = (words.next(), words.next()) {
            match words.peek() {
                Some(&"?") => _ = words.by_ref().find(|&word| word == ";"),
                _ => _ = rules.insert(name.into(), Grammar::choice(&mut words)),
            }
        }
        Grammar(rules)
    }

    /// Reads up to and including the closing bracket or semicolon.
    fn choice<'a>(words: &mut impl Iterator<Item = &'a str>) -> Rule {
        let (mut options, mut sequence) = (Vec::new(), Vec::new());
        loop {
            match words.next().unwrap() {
                "(" => sequence.push(Grammar::choice(words)),
                "[" => sequence.push(Rule::Repeat(Box::new(Grammar::choice(words)), 1)),
                "{" => sequence.push(Rule::Repeat(Box::new(Grammar::choice(words)), 2)),
                "|" => options.push(Rule::Sequence(std::mem::take(&mut sequence))),
                ")" | "]" | "}" | ";" => {
                    return Rule::Choice(options.into_iter().chain([Rule::Sequence(sequence)]).collect());
                }
                word if word.starts_with('"') => sequence.push(Rule::Terminal(word.trim_matches('"').into())),
                word => sequence.push(Rule::Reference(word.into())),
            }
        }
    }

    fn derive(&self, rule: &Rule, depth: usize, rng: &mut Rng) -> String {
        let is_short = |rule: &&Rule| matches!(rule, Rule::Sequence(items) if items.len() == 1);
        match rule {
            Rule::Terminal(word) => word.clone(),
            Rule::Sequence(items) => {
                items.iter().map(|item| self.derive(item, depth, rng)).collect::<Vec<_>>().join(" ")
            }
            Rule::Repeat(inner, most) => {
                (0..rng.usize(..=*most).min(depth)).map(|_| self.derive(inner, depth, rng) + " ").collect()
            }
            Rule::Choice(options) => {
                let simplest = (depth == 0 || rng.u8(..4) == 0).then(|| options.iter().find(is_short)).flatten();
                self.derive(
                    simplest.unwrap_or_else(|| &options[rng.usize(..if depth == 0 { 1 } else { options.len() })]),
                    depth,
                    rng,
                )
            }
            Rule::Reference(name) => match self.0.get(name) {
                Some(rule) => self.derive(rule, depth.saturating_sub(1), rng),
                None => rng.choice(samples(name)).unwrap().to_string(),
            },
        }
    }

    fn sentence(&self, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let start = ["statement", "statement", "inquiry", "concept-statement"][rng.usize(..4)];
        self.derive(&self.0[start], rng.usize(3..9), &mut rng)
    }
}

fn samples(token: &str) -> &'static [&'static str] {
    match token {
        "name" => &["?x", "?x", "?x", "?x", "?X", "Größe", "|two words|", "2.8GHz", "a\\|b"],
        "numeral" => &["-2", ".175", "1/3", "6.02e23"],
        "count" => &["0", "1", "3"],
        "bound" => &["-2", "6.02e23", "\"INF\""],
        "time" => &["\"2020-01-01T12:00:00Z\"", "1999-12-31T23:59:59.5"],
        "string" => &["\"\"", "\"a \\\"b\\\" ;\""],
        "file-name" => &["\"kb-examples/weak-chain.krss\""],
        "symbol" => &["'red", "'|a b|"],
        _ => panic!("the grammar does not define {token}"),
    }
}

/// A grammar cannot see these mistakes.
const BEYOND_GRAMMAR: [&str; 19] = [
    "the name of a constant",
    "found a constant",
    "a predicate has no object",
    "a name for the constant",
    "beyond the limit",
    "expected a role, found",
    "is not defined",
    "this predicate takes",
    "is not a variable",
    "a new variable",
    ", but `",
    "a row of",
    "a quantifier can",
    "defined by itself",
    "weak-chain",
    "as the exponent",
    "contains no statement",
    "a name for a value",
    "is a range",
];

#[test]
fn the_parser_reads_what_the_grammar_derives_and_knows_no_more_keywords() {
    let (grammar, mut accepted) = (Grammar::new(), BTreeSet::new());
    // Whole statements seldom reach a formula whose operands all have the right kind.
    let predicate = |seed: u64| {
        let body = grammar.derive(&grammar.0["formula"], 3, &mut Rng::with_seed(seed));
        format!("(define-predicate p ({} (?x) {body} ))", ["real", "string"][seed as usize % 2])
    };
    for sentence in (0..60_000).map(|seed| grammar.sentence(seed)).chain((0..2000).map(predicate)) {
        let document = read(format!("{sentence} (implies c d)"));
        for error in document.diagnostics.iter().filter(|found| found.severity == Severity::Error) {
            let is_excused = BEYOND_GRAMMAR.iter().any(|excuse| error.message.contains(excuse))
                && !error.message.contains("does not start");
            assert!(is_excused, "{sentence}\n{}", error.message);
        }
        accepted.extend(sentence.split_whitespace().filter(|_| !document.has_errors()).map(String::from));
    }
    for keyword in [STATEMENTS, INQUIRIES, CONCEPTS, ROLES, OPERATORS].into_iter().flat_map(str::split_whitespace) {
        assert!(accepted.contains(keyword), "no sentence of the grammar that parses has {keyword}");
        assert!(include_str!("../../docs/language.md").contains(keyword), "the reference does not mention {keyword}");
    }
}

fn axioms(document: &Document) -> Vec<Axiom> {
    let told = |kind: &StatementKind| if let StatementKind::Tell(axioms) = kind { axioms.clone() } else { Vec::new() };
    document.last_part().statements.iter().flat_map(|statement| told(&statement.kind)).collect()
}

#[test]
fn printing_and_reading_back_gives_the_same_axioms() {
    let (grammar, mut compared) = (Grammar::new(), 0);
    // Names are numbered as they first occur, so both texts start by mentioning them all.
    let names = samples("name").join(" ");
    let start = format!(
        "(signature :atomic-concepts ({names}) :roles ({names}) :individuals ({names}) :objects ({names})) (define-disjoint-primitive ?x ({names}))"
    );
    let skipped = axioms(&read(&*start)).len();
    for sentence in (0..20_000).map(|seed| grammar.sentence(seed)).filter(|sentence| {
        !["reset", "delete-all", "clear-", "init-tkb", "satisfies", "test-"].iter().any(|word| sentence.contains(word))
    }) {
        let document = read(format!("{start} {sentence}"));
        if document.has_errors() {
            continue;
        }
        let mut told = axioms(&document).into_iter().skip(skipped).collect::<Vec<_>>();
        let printed: String = told.iter().map(|axiom| Printer::new(&document.names).axiom(axiom)).collect();
        let mut again: Vec<Axiom> = axioms(&read(format!("{start} {printed}"))).into_iter().skip(skipped).collect();
        [&mut told, &mut again]
            .into_iter()
            .for_each(|axioms| axioms.retain(|axiom| !matches!(axiom, Axiom::DeclareConcept(_))));
        assert!(told == again, "{sentence}\n{printed}");
        compared += told.len();
    }
    assert!(compared > 5000);
}

#[test]
fn the_reader_agrees_with_lexpr_on_the_syntax_they_share() {
    fn generate(rng: &mut Rng, depth: u8) -> lexpr::Value {
        match rng.u8(..if depth == 0 { 3 } else { 6 }) {
            0 => lexpr::Value::symbol((0..rng.usize(1..6)).map(|_| rng.alphabetic()).collect::<String>()),
            1 => rng.i64(..).into(),
            2 => lexpr::Value::string(
                (0..rng.usize(..6))
                    .map(|_| rng.choice("a \"\\;(é|".chars().collect::<Vec<_>>()).unwrap())
                    .collect::<String>(),
            ),
            _ => lexpr::Value::list((0..rng.usize(..5)).map(|_| generate(rng, depth - 1)).collect::<Vec<_>>()),
        }
    }
    fn converted(sexp: Sexp) -> lexpr::Value {
        match (sexp.string(), super::number::read_number(sexp.raw())) {
            _ if sexp.is_list() => lexpr::Value::list(sexp.items().map(converted).collect::<Vec<_>>()),
            (Some(text), _) => lexpr::Value::string(text),
            (_, Some(number)) => i64::try_from(number.unwrap().into_parts().0).unwrap().into(),
            _ => lexpr::Value::symbol(sexp.raw()),
        }
    }
    for seed in 0..2000 {
        let text = format!("; a comment\n{}", generate(&mut Rng::with_seed(seed), 4));
        let tokens = reader::read(&text, 0, |_| false, &mut Vec::new());
        assert_eq!(
            converted(Sexp { text: &text, tokens: &tokens, file: 0, index: 0 }),
            lexpr::from_str(&text).unwrap(),
            "{text}"
        );
    }
}

/// `CTL_FUZZ_SECONDS` makes it go on for that long.
#[test]
fn damaged_input_is_read_and_reported_without_a_panic() {
    let seconds = std::env::var("CTL_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (grammar, started) = (Grammar::new(), std::time::Instant::now());
    let splices = [
        "(", ")", "|", "\"", "\\", "'", "#|", "|#", ";", "\r", "\n(", "\u{a0}", "\u{feff}", "“", "−", "–", "#!", "#!:",
        ":", "e99999", "1/0", ",", "nil", "^", "-", "()",
    ];
    let (mut rejected, mut tried) = (0, 0);
    for seed in (0..).take_while(|&seed| seed < 15_000 || started.elapsed().as_secs() < seconds) {
        let mut rng = Rng::with_seed(seed);
        let mut bytes: Vec<u8> =
            (0..rng.u64(1..4)).flat_map(|part| (grammar.sentence(seed * 4 + part) + "\n").into_bytes()).collect();
        for _ in 0..rng.u8(1..5) {
            let (start, other) = (rng.usize(..=bytes.len()), rng.usize(..=bytes.len()));
            let end = (start + rng.usize(..12)).min(bytes.len());
            let new = match rng.u8(..4) {
                0 => vec![rng.u8(..)],
                1 => bytes[other..(other + rng.usize(..30)).min(bytes.len())].to_vec(),
                2 => Vec::new(),
                _ => rng.choice(splices).unwrap().into(),
            };
            bytes.splice(start..if rng.bool() { end } else { start }, new);
        }
        let document = read(bytes);
        for span in document.diagnostics.iter().filter_map(|diagnostic| diagnostic.span) {
            assert!(
                document.sources[span.file as usize].text.get(span.start as usize..span.end as usize).is_some(),
                "seed {seed}"
            );
        }
        (rejected, tried) = (rejected + usize::from(document.has_errors()), tried + 1);
    }
    println!("{tried} damaged inputs, {rejected} rejected");
    assert!(0 < rejected && rejected < tried);
}
