//! Engineers' jobs at a small size, and random scripts over many islands, with each method for them on and off.

#[path = "../bench/jobs.rs"]
mod workloads;

use fastrand::Rng;
use serde_json::Value;

const METHODS: [&str; 9] = [
    "islands",
    "shapes",
    "growth",
    "forgetting",
    "partial-checks",
    "value-propagation",
    "simplex",
    "enumeration",
    "intervals",
];

fn report(words: &str, text: &str) -> Value {
    let arguments: Vec<&str> = words.split_whitespace().chain(["-", "--format", "json", "--timeout", "60"]).collect();
    let report: Value = serde_json::from_str(&ctl::run(&arguments, text).stdout).unwrap();
    assert!(report["partial"] == false && report["status"] != "error", "{words}: {report}\n{text}");
    report
}

#[test]
fn the_jobs_of_the_benchmark_validate_with_each_method_off() {
    use workloads::*;
    for text in [diagnosis(3), configurator(20), parcels(30), stock(40), separate_orders(8), linked_orders(8)] {
        let weakened = METHODS.map(|method| format!("query --low-thresholds --without {method}"));
        for words in weakened.iter().map(String::as_str).chain(["query", "query --low-thresholds"]) {
            let found = report(words, &text);
            assert!(found["status"] == "consistent" && found["failed"] == 0, "{words}: {found}");
        }
    }
}

/// `A` stands for a concept name, `X` for an individual, `V` for a named value, and `K` for a small number.
const AXIOMS: [&str; 13] = [
    "(implies A A)",
    "(implies A A)",
    "(implies (or A (some r A)) A)",
    "(implies A (and A A))",
    "(implies A (all r A))",
    "(implies A (or A (> u K)))",
    "(implies (< u K) A)",
    "(implies A (= w (+ u K)))",
    "(implies A (at-most 1 r))",
    "(disjoint A (and A (> w K)))",
    "(implies A (all (inv r) A))",
    "(implies A (all top A))",
    "(implies A (some r (one-of X)))",
];
const ASSERTIONS: [&str; 11] = [
    "(instance X A)",
    "(instance X A)",
    "(instance X A)",
    "(instance X (or A A))",
    "(instance X (<= K u (+ 4 K)))",
    "(related X K w)",
    "(related X X r)",
    "(related X X f)",
    "(constrained X V u)",
    "(constraints (< V (+ V K)))",
    "(close-role X r)",
];
const INQUIRIES: [&str; 10] = [
    "(individual-instance? X A)",
    "(individual-instance? X (not A))",
    "(individual-instance? X (> w K))",
    "(individual-instance? X (some top A))",
    "(individual-related? X X r)",
    "(individual-fillers X w)",
    "(concept-instances A)",
    "(concept-instances (some r A))",
    "(concept-subsumes? A A)",
    "(individual-types X)",
];

fn draw(templates: &[&str], rng: &mut Rng) -> String {
    let template = *rng.choice(templates).unwrap();
    let fill = |letter| match letter {
        'A' => format!("c{}", rng.u8(..6)),
        'X' => format!("i{}", rng.u8(..12)),
        'V' => format!("v{}", rng.u8(..4)),
        'K' => rng.u8(..4).to_string(),
        other => other.to_string(),
    };
    template.chars().map(fill).chain(["\n".into()]).collect()
}

fn script(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    // The last two axioms join all islands.
    let axioms = &AXIOMS[..if seed.is_multiple_of(5) { 13 } else { 11 }];
    let mut text = "(functional u) (functional w) (functional f)\n".to_string();
    text.extend((0..5).map(|_| draw(axioms, &mut rng)));
    text.extend((0..rng.usize(..12)).map(|_| draw(&ASSERTIONS, &mut rng)));
    text.extend((0..16).map(|_| draw(if rng.u8(..3) == 0 { &ASSERTIONS } else { &INQUIRIES }, &mut rng)));
    text
}

#[test]
fn islands_answer_as_the_whole_does() {
    let cases = std::env::var("CTL_SCRIPTS").map_or(60, |cases| cases.parse().unwrap());
    let mut consistent = 0;
    for (seed, text) in (0..cases).map(|seed| (seed, script(seed))) {
        for (command, field) in [("query", "answers"), ("realize", "individuals"), ("values", "values")] {
            let whole = report(&format!("{command} --threads 1 --without islands,partial-checks"), &text);
            let method = METHODS[1 + seed as usize % 8];
            let options = ["", "--low-thresholds", &format!("--low-thresholds --without {method}")];
            for found in options.map(|options| report(&format!("{command} {options}"), &text)) {
                assert_eq!([&found["status"], &found[field]], [&whole["status"], &whole[field]], "{command}\n{text}");
            }
            consistent += u64::from(whole["status"] == "consistent" && whole[field].is_array());
        }
    }
    assert!(consistent > 2 * cases, "{consistent}");
}
