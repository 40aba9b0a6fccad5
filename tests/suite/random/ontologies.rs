//! Random ontologies, classified by saturation and by the tableau alone.
//!
//! They are shaped like real ones: shallow, mostly Horn, and mostly consistent. Each draws from a few groups of constructs
//! only, so that these meet often (swarm testing).

use fastrand::Rng;
use serde_json::Value;

use super::form::Form;
use super::hunt::{Hunt, Sample};

/// Statements and concepts, with alternatives between bars. `$C` is a concept, `$c` a name, `$i` an individual, `$s` a
/// simple role, `$r` any role, and `$V` a range of values.
type Group = (&'static str, &'static str);

const HORN: Group = (
    "(implies $c $C)|(implies $c $C)|(implies $c $C)|(implies $C $c)|(equivalent $c $C)|(implies $c $c)",
    "(and $C $C)|(some $r $C)|(some $r $C)",
);
const GROUPS: &[Group] = &[
    ("(implies $c (or $C $C))|(implies $c (or $c $c $c))", "(or $C $C)"),
    ("(disjoint $c $c)|(disjoint $C $C)", "(not $c)"),
    ("(implies $c (all $r $C))|(range $r $C)|(domain $r $C)", "(all $r $C)"),
    ("(implies $C $C)|(implies top (or $C $C))", "(not $C)"),
    ("(role-inclusion $s $r)|(role-inclusion $s $s)|(symmetric s)", "(some $s top)"),
    ("(functional $s)|(functional $s)|(implies $c (at-most 1 $s $C))", "(some $s $C)"),
    (
        "(implies $c (at-most 2 $s $C))|(implies $c (at-least 3 $s $C))",
        "(at-least 2 $s $C)|(at-most 1 $s $C)|(exactly 2 $s)",
    ),
    (
        "(transitive t)|(transitive p)|(role-inclusion (compose $s $s) t)|(role-inclusion (compose p $s) p)|\
         (role-inclusion (compose t p) p)|(role-inclusion t p)|(role-inclusion $s t)",
        "(some t $C)|(some p $C)",
    ),
    (
        "(equivalent $c (set $i $i))|(implies $c (set $i $i $i))|(instance $i $C)",
        "(some $r (set $i))|(set $i)|(set $i $i)",
    ),
    ("(instance $i $C)|(related $i $i $r)|(not (equal $i $i))|(equal $i $i)", "(some $s (set $i))"),
    (
        "(reflexive $s)|(role-inclusion $s (not $s))|(role-inclusion $s (not identity))",
        "(some (and $s identity) top)|(some (and $s $s) $C)",
    ),
    (
        "(functional u)|(range u $V)|(domain u $C)|(role-inclusion u w)|(implies $c (all w $V))",
        "(some u $V)|(some w $V)|(at-least 2 w $V)|(at-most 1 w $V)|(all u $V)",
    ),
];
/// One ontology in three has one of these too.
const RARE_GROUPS: &[Group] = &[
    (
        "(functional (compose $s $s))|(implies $c (> (count $s $C) 1))",
        "(at-least 2 (compose $s $s) $C)|(at-most 1 (compose $s $s))|(< (count $s) 2)",
    ),
    ("(at-most-instances 2 $C)|(at-least-instances 2 $C)|(role-inclusion top t)", "(some top $C)"),
    ("(range r (or $c number))|(role-inclusion u r)|(range s (or $C $V))", "(some r $V)|(all r (or $C $V))|(> u 0)"),
    (
        "(role-inclusion (compose (or $s $s) $s) t)|(role-inclusion (restrict $s $c) t)|(implies $c (> u 0))",
        "(some (compose $s $s) $C)|(all (or $s $s) $C)|(at-most 1 (or $s $s) $C)",
    ),
    ("(implies $c (< u w))|(related $i 1 u)", "(some (transitive-closure $s) $C)|(all (transitive-closure $s) $C)"),
    ("(disjoint c0 c1 c2 c3 c4 c5 c6 c7 c8)|(not (related $i $i $r))|(or (instance $i $C) (instance $i $C))", "top"),
];

struct Generator {
    rng: Rng,
    concepts: Vec<&'static str>,
    names: usize,
    simple_roles: &'static [&'static str],
}

impl Generator {
    fn one_of(&mut self, options: &[&str], depth: u32) -> String {
        let mut pieces = options[self.rng.usize(..options.len())].split('$');
        let start = pieces.next().unwrap().to_string();
        pieces.fold(start, |text, piece| text + &self.term(&piece[..1], depth) + &piece[1..])
    }

    fn term(&mut self, kind: &str, depth: u32) -> String {
        match kind {
            "C" if self.rng.u32(..3) < depth => self.one_of(&self.concepts.clone(), depth - 1),
            "C" | "c" => format!("c{}", self.rng.usize(..self.names)),
            "i" => format!("i{}", self.rng.u8(..4)),
            "r" if self.rng.u8(..5) == 0 => self.one_of(&["t", "p", "(inverse t)"], 0),
            "r" | "s" => self.one_of(self.simple_roles, 0),
            _ => self.one_of(&["(minimum 1)", "(maximum 1)", "(set 0 1)", "(set 2)", "integer", "string"], 0),
        }
    }
}

#[derive(Clone)]
struct Ontology {
    statements: Vec<Form>,
    options: &'static str,
}

impl Sample for Ontology {
    fn statements(&mut self) -> &mut Vec<Form> {
        &mut self.statements
    }

    fn text(&self) -> String {
        self.statements.iter().map(|statement| format!("{statement}\n")).collect()
    }
}

fn ontology(seed: u64) -> Ontology {
    const OPTIONS: [&str; 4] =
        ["--without saturation-choices", "--without completely-defined", "--without unfolding", "--low-thresholds"];
    const ROLES: &[&str] = &["r", "(inverse r)", "s", "r", "(inverse s)", "q"];
    let mut rng = Rng::with_seed(seed);
    let (count, rare) = (rng.usize(2..8), rng.usize(..RARE_GROUPS.len() * 3));
    let mut groups = rng.choose_multiple(GROUPS, count);
    groups.extend(RARE_GROUPS.get(rare).into_iter().chain([&HORN]));
    let statements: Vec<&str> = groups.iter().flat_map(|group| group.0.split('|')).collect();
    let concepts = groups.iter().flat_map(|group| group.1.split('|')).collect();
    let (names, simple_roles, size) = (rng.usize(4..12), &ROLES[..rng.usize(1..=ROLES.len())], rng.usize(4..18));
    let mut lines = vec![format!("(set-unique-name-assumption {})", if rng.bool() { "t" } else { "nil" })];
    let mut generator = Generator { rng, concepts, names, simple_roles };
    lines.extend((0..size).map(|_| generator.one_of(&statements, 2)));
    lines.extend((0..5).map(|number| format!("(define-concept d{number} {})", generator.term("C", 3))));
    let options = OPTIONS.get(seed as usize % 8).unwrap_or(&"");
    Ontology { statements: lines.iter().map(|line| Form::parse(line)).collect(), options }
}

/// None if the time did not suffice, or the ontology is outside the guarantees.
fn classify(ontology: &Ontology, options: &str) -> Option<Value> {
    let words = format!("classify - --format json --threads 1 --timeout 1 {options}");
    let report: Value = serde_json::from_str(&ctl::run(words.split_whitespace(), ontology.text()).stdout).unwrap();
    let fields = ["status", "classes", "unsatisfiable"];
    let is_answered = report["reason"].is_null() && report["status"] != "error";
    is_answered.then(|| fields.iter().map(|&field| report[field].clone()).collect())
}

fn agreement(ontology: &Ontology) -> Result<&'static str, String> {
    let Some(own) = classify(ontology, ontology.options) else { return Ok("skipped without an answer") };
    match classify(ontology, "--without saturation") {
        None => Ok("skipped without the tableau's answer"),
        Some(plain) if plain != own => Err(format!("differs: {} {own} against {plain}", ontology.options)),
        Some(_) if own[0] == "consistent" => Ok("agreed on a hierarchy"),
        Some(_) => Ok("agreed on inconsistency"),
    }
}

#[test]
fn saturation_agrees_with_the_tableau() {
    Hunt { name: "ontologies", cases: 200, most_percent_skipped: 15 }.run(ontology, agreement);
}
