//! Generated knowledge bases. Those for `query` validate their own answers.

use fastrand::Rng;

use crate::jobs;

/// A name, the command, the generator, and two sizes.
type Workload = (&'static str, &'static str, fn(usize) -> String, [usize; 2]);

pub const ALL: [Workload; 15] = [
    ("ontology", "classify", ontology, [3000, 30_000]),
    ("gears", "query", gears, [1000, 10_000]),
    ("diagnosis", "query", jobs::diagnosis, [20, 200]),
    ("configurator", "query", jobs::configurator, [200, 2000]),
    ("parcels", "query", jobs::parcels, [2000, 20_000]),
    ("values of parcels", "values", jobs::parcels, [2000, 20_000]),
    ("stock", "query", jobs::stock, [2000, 20_000]),
    ("separate orders", "query", jobs::separate_orders, [1000, 10_000]),
    ("linked orders", "query", jobs::linked_orders, [1000, 10_000]),
    ("staff", "realize", staff, [5000, 50_000]),
    ("digits in a bound", "query", large_numbers, [3, 30]),
    ("schema, QL views", "query", |names| schema(names) + &ql_views(names, 8), [1000, 10_000]),
    ("schema, ALCNR views", "query", |names| schema(names) + ALCNR_VIEWS, [1000, 10_000]),
    ("length of QL paths", "query", |length| schema(1000) + &ql_views(1000, length), [2000, 4000]),
    ("dichotomic schema", "check-schema", dichotomic, [1000, 10_000]),
];

fn repeated(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

fn ontology(size: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let concept = |own: usize| match (own + 1, rng.usize(..=own / 4), rng.usize(..=own)) {
        (own, parent, part) if own % 5 == 0 => {
            format!("(define-concept c{own} (and c{parent} (some part-of c{part})))")
        }
        (own, parent, part) if own % 3 == 0 => format!("(implies c{own} (and c{parent} (some part-of c{part})))"),
        (own, parent, _) => format!("(implies c{own} c{parent})"),
    };
    format!("(transitive part-of)\n{}", repeated(size, concept))
}

/// Each pair of gears undoes the ratio of the pair before it.
fn gears(size: usize) -> String {
    let gear = |at: usize| {
        format!(
            "(related g{at} {} radius) (related g{at} g{} {})",
            [2, 3, 3, 2][at % 4],
            at + 1,
            ["shaft", "mesh"][at % 2]
        )
    };
    let link = |role, attribute| {
        format!(
            "(define-role {role} (and (domain gear) (range gear) (constrain (compose domain {attribute}) (compose range {attribute}) =)))"
        )
    };
    let laws = "(functional radius) (functional force) (functional torque) (implies gear (= torque (* force radius)))";
    let answer = format!("(related g0 7 force) (validate-set (individual-fillers g{size} force) 7)");
    [laws.into(), link("shaft", "torque"), link("mesh", "force"), repeated(size, gear), answer].join("\n")
}

fn staff(size: usize) -> String {
    let mut rng = Rng::with_seed(2);
    let terms = "(define-primitive-attribute lead :domain person :range senior) (define-primitive-role member-of :range team :inverse has-member)
        (implies person (and (some member-of) (or salaried hourly))) (implies senior (and person (not hourly)))
        (implies remote-team (all has-member remote)) (define-concept remote-senior (and remote senior salaried))
        (define-concept led-remotely (some lead remote)) (instance t0 remote-team)";
    let person = |at| {
        format!(
            "(related p{at} t{} member-of) (related p{at} p{} lead)",
            rng.usize(..size / 20),
            rng.usize(..size / 10)
        )
    };
    format!("{terms}\n{}", repeated(size, person))
}

fn large_numbers(digits: usize) -> String {
    let zeros = "0".repeat(digits);
    let parts = format!("(and (at-least 7{zeros} part a) (at-least 7{zeros} part b) (at-most 10{zeros} part))");
    format!(
        "(validate-true (concept-subsumes? (at-least 4{zeros} part (and a b)) {parts})) (validate-not-true (concept-subsumes? (at-least 5{zeros} part (and a b)) {parts}))"
    )
}

/// Every name has two necessary roles, which lead round in circles.
fn schema(names: usize) -> String {
    repeated(names, |at| {
        format!(
            "(implies s{at} (and (at-least 1 p) (all p s{}) (at-least 1 q) (all q s{})))",
            (at + 1) % names,
            (7 * at + 3) % names
        )
    })
}

fn ql_views(names: usize, length: usize) -> String {
    let (out, back) = ("p ".repeat(length), "(inverse p) ".repeat(length));
    let view = |end: usize| format!("(agree (compose (restrict (compose {out}) s{}) {back}) identity)", end % names);
    format!(
        "(validate-true (concept-subsumes? {} s0)) (validate-not-true (concept-subsumes? {} s0))",
        view(length),
        view(length + 1)
    )
}

const ALCNR_VIEWS: &str =
    "(validate-true (concept-subsumes? (some p (all q (or s10 other))) (and s0 (at-most 3 (and p q)))))
    (validate-not-true (concept-subsumes? (at-least 2 p) (and s0 s5 (some (and p q) (not s9)))))";

fn dichotomic(names: usize) -> String {
    let name = |at: usize| {
        format!(
            "(define-primitive-role r{at} :domain s{at} :range s{}) (implies s{at} (and (at-least 1 r{at}) (not other{at})))",
            (3 * at + 1) % names
        )
    };
    repeated(names, name)
}

/// A tree of assemblies with ten parts each, and a weight for every leaf. With `totals`, an assembly weighs what its parts
/// do, and the weight of the whole is validated.
pub fn bill_of_materials(parts: usize, totals: bool) -> String {
    let children = |own: usize| 10 * own + 1..parts.min(10 * own + 11);
    let weight = |own: usize| 1 + own % 7;
    let part = |own: usize| match children(own) {
        none if none.is_empty() => format!("(instance p{own} piece) (related p{own} {} weight)", weight(own)),
        some => {
            let links: String = some.map(|child| format!(" (related p{own} p{child} has-part)")).collect();
            format!("(instance p{own} assembly){links} (close-role p{own} has-part)")
        }
    };
    let total: usize = (0..parts).filter(|&own| children(own).is_empty()).map(weight).sum();
    let (law, check) = match totals {
        true => ("(= weight (sum has-part weight))", format!("(validate-set (individual-fillers p0 weight) {total})")),
        false => ("(some weight)", String::new()),
    };
    format!(
        "(define-primitive-attribute weight :range number) (define-primitive-concept assembly {law})\n{}\n{check}",
        repeated(parts, part)
    )
}
