//! Possible answers and optima of random configuration problems, held against a list of all their models.
//!
//! `CTL_CASES` sets how many are tried, and `CTL_SEED` the first seed.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

const SITES: [&str; 3] = ["east", "north", "west"];
const SLOTS: usize = 2;
/// The real number `extra` is compared with 0, 1 and 2 only. Counted in halves, these stand for each of them and for the
/// open intervals around them.
const HALVES: std::ops::RangeInclusive<i64> = -1..=5;

#[derive(Clone, Copy)]
struct Build {
    /// The row that each slot has.
    rows: [usize; SLOTS],
    /// A bit for each site, and then one for the part in each slot.
    faults: usize,
    site: usize,
    units: i64,
    halves: i64,
}

#[derive(Clone, Copy)]
enum Atom {
    Row(usize, usize),
    Faulty(usize),
    Site(usize),
    UnitsAtMost(i64),
    PriceAtMost(i64),
    ExtraBelow(i64),
    ExtraAtMost(i64),
}

type Literal = (Atom, bool);

struct Problem {
    prices: [[i64; 3]; SLOTS],
    /// Whether the price has a product of two unknowns.
    is_curved: bool,
    /// Whether the units are a range of integers, which takes Z3, and not a list.
    has_integers: bool,
    /// Whether a price without a product is written as a sum over the parts.
    has_sum: bool,
    clauses: Vec<Vec<Literal>>,
}

impl Problem {
    fn new(rng: &mut Rng) -> Problem {
        let literal = |rng: &mut Rng| match rng.usize(..10) {
            0 | 1 => (Atom::Row(rng.usize(..SLOTS), rng.usize(..3)), rng.bool()),
            2..=4 => (Atom::Faulty(rng.usize(..SITES.len() + SLOTS)), rng.usize(..5) > 0),
            5 => (Atom::Site(rng.usize(..SITES.len())), rng.bool()),
            6 => (Atom::UnitsAtMost(rng.i64(0..3)), rng.bool()),
            7 => (Atom::PriceAtMost(rng.i64(0..20)), rng.bool()),
            8 => (Atom::ExtraBelow(rng.i64(0..3)), rng.bool()),
            _ => (Atom::ExtraAtMost(rng.i64(0..3)), rng.bool()),
        };
        let mut clauses: Vec<Vec<Literal>> =
            (0..rng.usize(2..10)).map(|_| (0..rng.usize(1..4)).map(|_| literal(rng)).collect()).collect();
        for (limit, is_upper) in [(rng.i64(0..2), false), (rng.i64(1..3), true)] {
            let atom = if rng.bool() { Atom::ExtraBelow(limit) } else { Atom::ExtraAtMost(limit) };
            clauses.extend((rng.usize(..4) > 0).then(|| vec![(atom, is_upper)]));
        }
        Problem {
            prices: [(); SLOTS].map(|()| [(); 3].map(|()| rng.i64(-2..9))),
            is_curved: rng.bool(),
            has_integers: rng.usize(..20) == 0,
            has_sum: rng.bool(),
            clauses,
        }
    }

    fn price(&self, build: &Build) -> i64 {
        let [first, second] = [0, 1].map(|slot| self.prices[slot][build.rows[slot]]);
        first + if self.is_curved { build.units * second } else { 2 * build.units + second }
    }

    fn holds(&self, atom: Atom, build: &Build) -> bool {
        match atom {
            Atom::Row(slot, row) => build.rows[slot] == row,
            Atom::Faulty(bit) => build.faults >> bit & 1 == 1,
            Atom::Site(site) => build.site == site,
            Atom::UnitsAtMost(most) => build.units <= most,
            Atom::PriceAtMost(most) => self.price(build) <= most,
            Atom::ExtraBelow(limit) => build.halves < 2 * limit,
            Atom::ExtraAtMost(limit) => build.halves <= 2 * limit,
        }
    }

    fn builds(&self) -> Vec<Build> {
        let discrete = (0..9 * 32 * 3 * 4).map(|code: usize| (code % 9, code / 9 % 32, code / 288 % 3, code / 864));
        let all = discrete.flat_map(|(rows, faults, site, units)| {
            HALVES.map(move |halves| Build { rows: [rows % 3, rows / 3], faults, site, units: units as i64, halves })
        });
        let meets =
            |build: &Build, clause: &[Literal]| clause.iter().any(|&(atom, sign)| self.holds(atom, build) == sign);
        all.filter(|build| self.clauses.iter().all(|clause| meets(build, clause))).collect()
    }

    fn text(&self) -> String {
        let mut text = String::from(
            "(functional sku) (functional price) (functional cost) (functional extra) (functional units) (functional site)
             (disjoint kind0 kind1 place task) (define-primitive-concept faulty) (implies task (not faulty))
             (instance east place) (instance north place) (instance west place)
             (instance order (and task (some site (set east north west)) (= cost (+ price extra))))\n",
        );
        for (slot, prices) in self.prices.iter().enumerate() {
            let rows: String = prices.iter().enumerate().map(|(row, price)| format!("(\"r{row}\" {price})")).collect();
            text += &format!(
                "(define-primitive-attribute slot{slot} :range (and kind{slot} (constrain sku price (table (?s ?p) {rows}))))\n"
            );
        }
        let units = if self.has_integers { "(and integer (minimum 0) (maximum 3))" } else { "(set 0 1 2 3)" };
        text += &format!("(instance order (some units {units}))\n");
        let price = match (self.is_curved, self.has_sum) {
            (true, _) => "(= price (+ (compose slot0 price) (* units (compose slot1 price))))",
            (false, false) => "(= price (+ (compose slot0 price) (* 2 units) (compose slot1 price)))",
            (false, true) => "(some slot0) (some slot1) (at-most 2 part) (= price (+ (sum part price) (* 2 units)))",
        };
        text += &format!("(role-inclusion slot0 part) (role-inclusion slot1 part) (instance order (and {price}))\n");
        for clause in &self.clauses {
            text += &format!("(state (or {}))\n", clause.iter().map(assertion).collect::<String>());
        }
        text
    }
}

fn assertion(&(atom, sign): &Literal) -> String {
    let (subject, concept) = match atom {
        Atom::Row(slot, row) => ("order", format!("(some slot{slot} (= sku \"r{row}\"))")),
        Atom::Faulty(bit) if bit < SITES.len() => (SITES[bit], "faulty".into()),
        Atom::Faulty(bit) => ("order", format!("(some slot{} faulty)", bit - SITES.len())),
        Atom::Site(site) => ("order", format!("(fillers site {})", SITES[site])),
        Atom::UnitsAtMost(most) => ("order", format!("(<= units {most})")),
        Atom::PriceAtMost(most) => ("order", format!("(<= price {most})")),
        Atom::ExtraBelow(limit) => ("order", format!("(< extra {limit})")),
        Atom::ExtraAtMost(limit) => ("order", format!("(<= extra {limit})")),
    };
    if sign { format!("(instance {subject} {concept})") } else { format!("(instance {subject} (not {concept}))") }
}

fn report(arguments: &[&str], flags: &[&str], text: &str) -> Value {
    serde_json::from_str(&ctl::run([arguments, flags, &["-", "--format", "json"]].concat(), text).stdout).unwrap()
}

/// Each inquiry with its answer, or with none where that is infinite.
fn possible(problem: &Problem, builds: &[Build]) -> Vec<(&'static str, Option<BTreeSet<String>>)> {
    let each = |member: &dyn Fn(&Build) -> Vec<String>| Some(builds.iter().flat_map(member).collect());
    let faulty =
        |build: &Build| (0..3).filter(|site| build.faults >> site & 1 == 1).map(|site| SITES[site].into()).collect();
    let types = |build: &Build| ["place", "faulty"][..1 + (build.faults & 1)].iter().map(|&name| name.into()).collect();
    let costs = each(&|build| vec![(problem.price(build) + build.halves / 2).to_string()]);
    vec![
        (
            "(individual-possible-fillers order (compose slot0 sku))",
            each(&|build| vec![format!("\"r{}\"", build.rows[0])]),
        ),
        ("(individual-possible-fillers order price)", each(&|build| vec![problem.price(build).to_string()])),
        ("(individual-possible-fillers order units)", each(&|build| vec![build.units.to_string()])),
        ("(individual-possible-fillers order site)", each(&|build| vec![SITES[build.site].into()])),
        ("(concept-possible-instances faulty)", each(&faulty)),
        ("(individual-possible-types east)", each(&types)),
        (
            "(individual-possible-fillers order cost)",
            costs.filter(|_| builds.iter().all(|build| build.halves % 2 == 0)),
        ),
    ]
}

/// The outcome and the bound of the search for the lowest cost, or with a sign of -1 for the highest.
fn best_cost(problem: &Problem, builds: &[Build], sign: i64) -> (&'static str, Value) {
    if builds.iter().any(|build| build.halves == if sign > 0 { *HALVES.start() } else { *HALVES.end() }) {
        return ("unbounded", Value::Null);
    }
    let end =
        |build: &Build| (sign * problem.price(build) + (sign * build.halves).div_euclid(2), build.halves % 2 != 0);
    let (best, strict) = builds.iter().map(end).min().unwrap();
    (if strict { "not-attained" } else { "optimal" }, json!({"value": (sign * best).to_string(), "strict": strict}))
}

/// Returns the outcomes that it has seen.
fn check(seed: u64) -> Vec<&'static str> {
    let problem = Problem::new(&mut Rng::with_seed(seed));
    let (text, builds) = (problem.text(), problem.builds());
    let flags: &[&str] = [&[][..], &["--low-thresholds"], &["--without", "bulk-retrieval,cores"]][seed as usize % 3];
    if builds.is_empty() {
        assert_eq!(
            report(&["model", "--fewest", "faulty"], flags, &text)["status"],
            "inconsistent",
            "seed {seed}\n{text}"
        );
        return vec!["inconsistent"];
    }
    for (inquiry, expected) in possible(&problem, &builds) {
        let found = report(&["query", "-e", inquiry], flags, &text);
        let members: Option<BTreeSet<String>> = serde_json::from_value(found["answers"][0]["members"].clone()).unwrap();
        let status = if expected.is_some() { "consistent" } else { "error" };
        assert_eq!((members, &found["status"]), (expected, &json!(status)), "seed {seed}, {inquiry}\n{text}");
    }
    let fewest = builds.iter().map(|build| build.faults.count_ones()).min().unwrap();
    let goals = [
        (&["model", "--minimize", "order", "cost"][..], best_cost(&problem, &builds, 1)),
        (&["model", "--maximize", "order", "cost"], best_cost(&problem, &builds, -1)),
        (&["model", "--fewest", "faulty"], ("optimal", json!({"value": fewest.to_string(), "strict": false}))),
    ];
    let outcomes = goals.map(|(arguments, (outcome, bound))| {
        let found = &report(arguments, flags, &text)["optimum"];
        assert_eq!(
            (&found["outcome"], &found["bound"]),
            (&json!(outcome), &bound),
            "seed {seed}, {arguments:?}\n{text}"
        );
        assert!(outcome != "optimal" || found["value"] == bound["value"], "seed {seed}, {arguments:?}\n{text}");
        outcome
    });
    outcomes.into()
}

#[test]
fn possible_answers_and_optima_agree_with_brute_force() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().expect("a number"));
    let first: u64 = setting("CTL_SEED", 0);
    let seen: BTreeSet<&str> = (first..first + setting("CTL_CASES", 30)).flat_map(check).collect();
    assert!(seen.len() == 4 || std::env::var_os("CTL_CASES").is_some(), "only {seen:?} were drawn");
}
