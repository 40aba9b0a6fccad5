//! Holds every shortcut around Z3 against Z3.

use std::sync::Arc;

use fastrand::Rng;

use super::branching::solve_by_branching;
use super::pool::Problem;
use super::solver::solve;
use super::{Constraint, Pool, Verdict};
use crate::kb::condition::Condition;
use crate::limits::Stop;
use crate::syntax::ast::{Axiom, ConceptKind, StatementKind};
use crate::syntax::{Input, ReadOptions, load};

/// Each has two arguments, and `K` stands for a small number.
const PREDICATES: [&str; 18] = [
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
    "string (?x ?y) (member ?x \"a\" \"é\")",
    "string (?x ?y) (/= ?x ?y)",
    "string (?x ?y) (and (prefix? \"é\" ?x) (= (length ?x) K))",
    "symbol (?x ?y) (/= ?x 'red)",
    "boolean (?x ?y) (= ?x #t)",
    "table (?x ?y) (K K) (K \"a\") ('red K)",
    "table (?x ?y) (K #f)",
];

fn condition(rng: &mut Rng, depth: u8) -> Condition {
    match rng.u8(..if depth == 0 { 1 } else { 12 }) {
        9 => Condition::Same(0, 1),
        10 => Condition::Not(Box::new(condition(rng, depth - 1))),
        11 => Condition::All(vec![Condition::Not(Box::new(condition(rng, depth - 1))), condition(rng, depth - 1)]),
        _ => {
            let mut pieces = rng.choice(PREDICATES).unwrap().split('K').map(String::from);
            let body =
                pieces.next().unwrap() + &pieces.map(|piece| format!("{}{piece}", rng.u8(..4))).collect::<String>();
            let document = load(
                vec![Input::Text("test".into(), format!("(implies a (constrain u v ({body})))").into())],
                &[],
                ReadOptions::default(),
            );
            let StatementKind::Tell(axioms) = &document.last_part().statements[0].kind else { unreachable!() };
            let Axiom::Implies(_, concept) = &axioms[0] else { unreachable!() };
            let ConceptKind::Constrain(_, predicate) = &**concept else { unreachable!() };
            Condition::Holds(predicate.clone(), vec![0, 1])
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
    let pairs = (0..5).flat_map(|one| (0..one).map(move |other| smallvec::smallvec![one, other]));
    let differ = |variables| Constraint { condition: Arc::new(Condition::Same(0, 1)), holds: false, variables };
    constraints.extend(pairs.filter(|_| count == 5).map(differ));
    (count, constraints)
}

#[test]
fn shortcuts_give_the_verdicts_of_z3_and_true_cores() {
    let (mut quick, mut plain) = (Pool::new(Stop::default(), true), Pool::new(Stop::default(), false));
    let mut counts = [0; 2];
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
            (Verdict::Unknown, _) | (_, Verdict::Unknown) => {}
            verdicts => panic!("seed {seed}: {verdicts:?} of {constraints:?}"),
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn branching_gives_the_verdicts_of_z3() {
    let (stop, mut compared) = (Stop::default(), 0);
    for seed in 0..400 {
        let (count, constraints) = conjunction(seed);
        let problem = Problem { constraints, values: vec![None; count] };
        if !format!("{:?}", problem.constraints).contains("Integer") {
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
