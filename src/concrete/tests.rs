//! Holds every shortcut around Z3 against Z3.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_ratio::RBig;
use fastrand::Rng;

use super::branching::solve_by_branching;
use super::constraint::Problem;
use super::solver::solve;
use super::witness::decide_problem;
use super::{Bound, Conjunction, Constraint, Failure, Judgement, Pool, Store, Verdict, classes, unary};
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::plan::{Optimisations, Tuning};
use crate::syntax::ast::{Axiom, ConceptKind, StatementKind};
use crate::syntax::{Input, ReadOptions, load};

/// Each has two arguments, and `K` stands for a small number.
const PREDICATES: [&str; 29] = [
    "real (?x ?y) (= ?x K)",
    "real (?x ?y) (< ?x K)",
    "real (?x ?y) (>= (* 2 ?x) K)",
    "real (?x ?y) (= ?x (+ ?y K))",
    "real (?x ?y) (= (* ?x ?y) K)",
    "real (?x ?y) (< (/ ?x ?y) K)",
    "real (?x ?y) (= (/ ?x K) ?y)",
    "real (?x ?y) (or (< ?x K) (> ?y K))",
    "real (?x ?y) (= (abs ?x) (min K ?y))",
    "real (?x ?y) (<= (+ ?x (* 2 ?y)) K)",
    "real (?x ?y) (> (- ?x ?y) K)",
    "real (?x ?y) (<= (abs (- ?x ?y)) K)",
    "real (?x ?y) (= K (max ?x ?y))",
    "real (?x ?y) (= K (/ ?x ?y))",
    "integer (?x ?y) (< (+ ?x ?y) K)",
    "table (?x ?y) (K K) (K K) (K K) (K K) (1/2 K)",
    "integer (?x ?y) (< K ?x K)",
    "integer (?x ?y) (= (mod ?x -2) (- K 2))",
    "integer (?x ?y) (= (mod ?x 3) (mod ?y K))",
    "real (?x ?y) (exists (?z) (= (* ?z ?z) (- ?x K)))",
    "symbol (?x ?y) (or (= ?x 'red) (/= ?x 'red))",
    "string (?x ?y) (member ?x \"a\" \"é\")",
    "string (?x ?y) (/= ?x ?y)",
    "string (?x ?y) (and (prefix? \"é\" ?x) (= (length ?x) K))",
    "string (?x ?y) (= (mod (length ?x) 2) K)",
    "symbol (?x ?y) (/= ?x 'red)",
    "boolean (?x ?y) (= ?x #t)",
    "table (?x ?y) (K K) (K \"a\") ('red K)",
    "table (?x ?y) (K #f)",
];

fn predicate(body: &str) -> Condition {
    let text = format!("(implies a (constrain u v ({body})))");
    let document = load(vec![Input::Text("test".into(), text.into())], &[], ReadOptions::default());
    let StatementKind::Tell(axioms) = &document.last_part().statements[0].kind else { unreachable!() };
    let Axiom::Implies(_, concept) = &axioms[0] else { unreachable!() };
    let ConceptKind::Constrain(_, predicate) = &**concept else { unreachable!() };
    Condition::Holds(predicate.clone(), vec![0, 1])
}

fn differences(count: u32) -> impl Iterator<Item = Constraint> {
    let pairs = (0..count).flat_map(|one| (0..one).map(move |other| [one, other]));
    pairs.map(|pair| Constraint { holds: false, ..Constraint::on(Condition::Same(0, 1), &pair) })
}

fn condition(rng: &mut Rng, depth: u8) -> Condition {
    match rng.u8(..if depth == 0 { 1 } else { 12 }) {
        9 => Condition::Same(0, 1),
        10 => Condition::Not(Box::new(condition(rng, depth - 1))),
        11 => Condition::All(vec![Condition::Not(Box::new(condition(rng, depth - 1))), condition(rng, depth - 1)]),
        _ => one_of(&PREDICATES, rng),
    }
}

fn one_of(bodies: &[&str], rng: &mut Rng) -> Condition {
    let mut pieces = rng.choice(bodies).unwrap().split('K').map(String::from);
    predicate(&(pieces.next().unwrap() + &pieces.map(|piece| format!("{}{piece}", rng.u8(..4))).collect::<String>()))
}

fn numeric(rng: &mut Rng) -> Condition {
    one_of(&PREDICATES[..17], rng)
}

/// The number of variables, and the constraints.
fn conjunction(seed: u64) -> (usize, Vec<Constraint>) {
    let mut rng = Rng::with_seed(seed);
    let constraint = |_| {
        let first = rng.u32(..3);
        let variables = smallvec::smallvec![first, if rng.bool() { first } else { rng.u32(..3) }];
        Constraint { condition: Arc::new(condition(&mut rng, 2)), holds: rng.u8(..3) > 0, variables }
    };
    let mut constraints: Vec<Constraint> = (0..1 + seed % 5).map(constraint).collect();
    let count = if seed.is_multiple_of(7) { 5 } else { 3 };
    constraints.extend(differences(5).filter(|_| count == 5));
    (count, constraints)
}

fn pool(without: &str, tuning: &'static Tuning) -> Pool {
    Pool::new(Stop::default(), Optimisations::without_named(without).unwrap_or_default(), tuning)
}

fn plain_pool() -> Pool {
    pool("value-shortcuts", &Tuning::USUAL)
}

fn check(pool: &mut Pool, count: usize, constraints: &[Constraint]) -> Verdict {
    decide_problem(&Problem { constraints: constraints.to_vec(), values: vec![None; count] }, pool)
}

fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTL_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// One store serves a walk of additions and backjumps, and each of its claims is held against Z3.
#[test]
fn a_store_stays_right_through_backtracking() {
    let (mut quick, mut plain, mut counts) = (pool("", &Tuning::USUAL), plain_pool(), [0; 3]);
    for seed in cases(60) {
        let (mut rng, mut store, mut added) = (Rng::with_seed(seed), Store::new(&quick), Vec::<Constraint>::new());
        // The first constraint is at level 0, and each later one has a level of its own.
        let mut refutes = |added: &[Constraint], core: Vec<usize>, also: Option<Constraint>| {
            let core: Vec<Constraint> = core.into_iter().chain([0]).map(|at| added[at].clone()).chain(also).collect();
            assert!(!matches!(check(&mut plain, 4, &core), Verdict::Satisfiable(_)), "seed {seed}: {core:?}");
        };
        for _ in 0..16 {
            let variables = smallvec::smallvec![rng.u32(..4), rng.u32(..4)];
            let constraint = Constraint { condition: Arc::new(numeric(&mut rng)), holds: rng.u8(..4) > 0, variables };
            store.make_room(&constraint.variables);
            if !added.is_empty() {
                if let Judgement::Decided(holds, reasons) = store.judge(&constraint) {
                    refutes(
                        &added,
                        reasons,
                        Some(Constraint { holds: holds != constraint.holds, ..constraint.clone() }),
                    );
                    counts[0] += 1;
                }
                store.open_level();
            }
            store.add(constraint.clone());
            added.push(constraint);
            match store.solve(&mut quick, |_| true) {
                Ok(witness) => {
                    let values: Vec<_> = (0..4).map(|variable| Some(store.value(variable, &witness))).collect();
                    assert!(added.iter().all(|own| own.is_met(&values) != Some(false)), "seed {seed}");
                    counts[1] += 1;
                }
                Err(Failure::Clash(_) | Failure::Unknown) if added.len() == 1 => break,
                Err(failure) => {
                    if let Failure::Clash(core) = failure {
                        refutes(&added, core, None);
                        counts[2] += 1;
                    }
                    added.truncate(rng.usize(1..added.len()));
                    store.backtrack(added.len() - 1);
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 60), "{counts:?}");
}

/// Whatever a sample says that solutions reach, Z3 finds one there.
#[test]
fn solutions_reach_as_far_as_a_sample_says() {
    let (mut quick, mut plain, mut compared) = (pool("", &Tuning::USUAL), plain_pool(), 0);
    for seed in cases(150) {
        let mut rng = Rng::with_seed(seed);
        let mut constraints: Vec<Constraint> =
            (0..1 + seed % 4).map(|_| Constraint::on(numeric(&mut rng), &[rng.u32(..2), rng.u32(..3)])).collect();
        if !matches!(check(&mut quick, 3, &constraints), Verdict::Satisfiable(_)) {
            continue;
        }
        let anything = Constraint::on(Condition::All(Vec::new()), &[0]);
        let Ok(sample) = Conjunction::new(constraints.clone(), &quick).sample_with(anything, &mut quick) else {
            continue;
        };
        for (is_upper, end) in [false, true].into_iter().zip(sample.reach.into_iter().flatten()) {
            let inwards = RBig::from(if is_upper { -1 } else { 1 });
            let value = match end {
                Some(Bound { value, strict }) => value + inwards * RBig::from(u8::from(strict)) / RBig::from(1_000_000),
                None => inwards * RBig::from(-1_000_000),
            };
            constraints.push(Constraint::on(unary(Bound { value, strict: false }.predicate(!is_upper)), &[0]));
            assert!(!matches!(check(&mut plain, 3, &constraints), Verdict::Unsatisfiable(_)), "seed {seed}");
            constraints.pop();
            compared += 1;
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn shortcuts_give_the_verdicts_of_z3_and_true_cores() {
    let (mut pools, mut plain) = ([pool("", &Tuning::USUAL), pool("", &Tuning::LOW)], plain_pool());
    let mut counts = [0; 3];
    for seed in cases(700) {
        let (count, constraints) = conjunction(seed);
        match (check(&mut pools[seed as usize % 2], count, &constraints), check(&mut plain, count, &constraints)) {
            (Verdict::Satisfiable(witness), Verdict::Satisfiable(_)) => {
                let values: Vec<_> = witness.into_iter().map(Some).collect();
                assert!(constraints.iter().all(|constraint| constraint.is_met(&values) != Some(false)), "seed {seed}");
                counts[0] += 1;
            }
            (Verdict::Unsatisfiable(one), Verdict::Unsatisfiable(other)) => {
                for core in [one, other] {
                    let core: Vec<Constraint> =
                        core.into_iter().map(|position| constraints[position].clone()).collect();
                    assert!(
                        !matches!(check(&mut plain, count, &core), Verdict::Satisfiable(_)),
                        "seed {seed}: {core:?}"
                    );
                }
                counts[1] += 1;
            }
            (Verdict::Unknown, _) | (_, Verdict::Unknown) => counts[2] += 1,
            verdicts => panic!("seed {seed}: {verdicts:?} of {constraints:?}"),
        }
    }
    let [satisfiable, unsatisfiable, unknown] = counts;
    println!("shortcuts: {satisfiable} satisfiable, {unsatisfiable} unsatisfiable, {unknown} unknown");
    assert!(unsatisfiable > 100 && satisfiable > 100 + 500 * unknown, "{counts:?}");
}

/// A value that lies outside several whole domains must come from one that nothing mentions.
#[test]
fn samples_and_classes_cover_every_domain() {
    let ranges = [
        "real (?x ?y) (or (< ?x 1) (>= ?x 1))",
        "integer (?x ?y) (<= 0 ?x 1)",
        "string (?x ?y) (or (= ?x \"a\") (/= ?x \"a\"))",
        "symbol (?x ?y) (or (= ?x 'red) (/= ?x 'red))",
        "boolean (?x ?y) (or (= ?x #t) (= ?x #f))",
    ]
    .map(predicate);
    let (mut quick, mut plain) = (pool("", &Tuning::USUAL), plain_pool());
    for signs in 0..3_u32.pow(5) {
        let on = |variable| {
            let signed = ranges.iter().zip(0..).map(move |(range, place)| (range, signs / 3_u32.pow(place) % 3));
            let used = signed.filter(|&(_, sign)| sign > 0);
            used.map(move |(range, sign)| Constraint {
                holds: sign == 1,
                ..Constraint::on(range.clone(), &[variable; 2])
            })
        };
        let own: Vec<Constraint> = on(0).collect();
        let mut members = classes(&own, &[None]).unwrap();
        members.retain(|class| own.iter().all(|range| range.is_met(&[Some(class.sample.clone())]).unwrap()));
        let size: Option<UBig> = members.into_iter().map(|class| class.size).sum();
        for count in [1, 2, 3] {
            let constraints: Vec<Constraint> = (0..count).flat_map(on).chain(differences(count)).collect();
            let is_enough = size.as_ref().is_none_or(|size| *size >= UBig::from(count));
            for pool in [&mut quick, &mut plain] {
                let verdict = check(pool, count as usize, &constraints);
                assert_eq!(matches!(verdict, Verdict::Satisfiable(_)), is_enough, "{count} of {own:?}");
            }
        }
    }
}

#[test]
fn branching_gives_the_verdicts_of_z3() {
    let (stop, mut compared) = (Stop::default(), 0);
    for seed in 0..400 {
        let (count, constraints) = conjunction(seed);
        let problem = Problem { constraints, values: vec![None; count] };
        if !["Integer", "Text"].iter().any(|word| format!("{:?}", problem.constraints).contains(word)) {
            continue;
        }
        let Some(verdict) = solve_by_branching(&problem, &stop, z3::Solver::new) else { continue };
        match (verdict, solve(&problem, false, &stop)) {
            (Verdict::Satisfiable(_), Verdict::Satisfiable(_))
            | (Verdict::Unsatisfiable(_), Verdict::Unsatisfiable(_)) => compared += 1,
            (_, Verdict::Unknown) => {}
            verdicts => panic!("seed {seed}: {verdicts:?}"),
        }
    }
    assert!(compared > 20, "{compared}");
}
