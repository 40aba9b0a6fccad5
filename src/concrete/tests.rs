//! Holds every shortcut around Z3 against Z3.

use std::sync::Arc;

use dashu_int::UBig;
use fastrand::Rng;

use super::branching::solve_by_branching;
use super::pool::Problem;
use super::solver::solve;
use super::{Constraint, Pool, Verdict, classes};
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::syntax::ast::{Axiom, ConceptKind, StatementKind};
use crate::syntax::{Input, ReadOptions, load};

/// Each has two arguments, and `K` stands for a small number.
const PREDICATES: [&str; 22] = [
    "real (?x ?y) (= ?x K)",
    "real (?x ?y) (< ?x K)",
    "real (?x ?y) (>= (* 2 ?x) K)",
    "real (?x ?y) (= ?x (+ ?y K))",
    "real (?x ?y) (= (* ?x ?y) K)",
    "real (?x ?y) (< (/ ?x ?y) K)",
    "real (?x ?y) (= (/ ?x K) ?y)",
    "real (?x ?y) (or (< ?x K) (> ?y K))",
    "real (?x ?y) (= (abs ?x) (min K ?y))",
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
        _ => {
            let mut pieces = rng.choice(PREDICATES).unwrap().split('K').map(String::from);
            predicate(
                &(pieces.next().unwrap() + &pieces.map(|piece| format!("{}{piece}", rng.u8(..4))).collect::<String>()),
            )
        }
    }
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

#[test]
fn shortcuts_give_the_verdicts_of_z3_and_true_cores() {
    let (mut quick, mut plain) = (Pool::new(Stop::default(), true), Pool::new(Stop::default(), false));
    let mut counts = [0; 3];
    for seed in 0..std::env::var("CTL_CASES").map_or(700, |cases| cases.parse().unwrap()) {
        let (count, constraints) = conjunction(seed);
        match (quick.check(count, &constraints), plain.check(count, &constraints)) {
            (Verdict::Satisfiable(witness), Verdict::Satisfiable(_)) => {
                let values: Vec<_> = witness.into_iter().map(Some).collect();
                assert!(constraints.iter().all(|constraint| constraint.is_met(&values) != Some(false)), "seed {seed}");
                counts[0] += 1;
            }
            (Verdict::Unsatisfiable(one), Verdict::Unsatisfiable(other)) => {
                for core in [one, other] {
                    let core: Vec<Constraint> =
                        core.into_iter().map(|position| constraints[position].clone()).collect();
                    assert!(!matches!(plain.check(count, &core), Verdict::Satisfiable(_)), "seed {seed}: {core:?}");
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
    let (mut quick, mut plain) = (Pool::new(Stop::default(), true), Pool::new(Stop::default(), false));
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
                let verdict = pool.check(count as usize, &constraints);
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
        match (verdict, solve(&problem, &stop)) {
            (Verdict::Satisfiable(_), Verdict::Satisfiable(_))
            | (Verdict::Unsatisfiable(_), Verdict::Unsatisfiable(_)) => compared += 1,
            (_, Verdict::Unknown) => {}
            verdicts => panic!("seed {seed}: {verdicts:?}"),
        }
    }
    assert!(compared > 20, "{compared}");
}
