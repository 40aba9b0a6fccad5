//! Random knowledge bases, held against a brute-force search, the model checker, other reasoners and ctl itself.
//!
//! `CTL_CASES` sets how many are tried, and `CTL_SEED` the first seed.

mod brute_force;
mod differential;
mod form;
mod generator;
mod properties;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use form::Form;
use generator::{Logic, generate};

pub const OPTIMISATIONS: &str = "absorption unfolding saturation caching learning lifting counting model-pruning whole-disjunctions value-shortcuts query-language splitting";

/// A knowledge base to try, with the seed for any further choices.
#[derive(Clone)]
pub struct Case {
    pub statements: Vec<Form>,
    pub logic: Logic,
    pub seed: u64,
}

impl Case {
    pub fn text(&self) -> String {
        self.logic.declarations()
            + &self.statements.iter().map(|statement| format!("{statement}\n")).collect::<String>()
    }
}

/// Gives a word for the tally if the property holds, and else what is wrong. The kind of fault comes before a colon.
type Property = fn(&Case) -> Result<&'static str, String>;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

fn hunt(name: &str, default_cases: u64, logics: &[Logic], size: usize, property: Property) {
    let (first, cases) = (setting("CTL_SEED", 0), setting("CTL_CASES", default_cases));
    let (next, faults) = (AtomicU64::new(first), AtomicU64::new(0));
    let work = || {
        let mut tally = Vec::new();
        while let Some(seed) =
            Some(next.fetch_add(1, Relaxed)).filter(|&seed| seed < first + cases && faults.load(Relaxed) < 6)
        {
            let case = generate(logics[seed as usize % logics.len()], size, seed);
            let outcome = attempt(property, &case);
            if let Err(fault) = &outcome {
                let (small, fault) = shrink(case, fault.clone(), property);
                eprintln!("; {name}, seed {seed}, {:?}: {fault}\n{}", small.logic, small.text());
                faults.fetch_add(1, Relaxed);
            }
            tally.extend(outcome.ok());
        }
        tally
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut tally: Vec<&str> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    tally.sort_unstable();
    let counts: Vec<String> =
        tally.chunk_by(|one, other| one == other).map(|same| format!("{} {}", same.len(), same[0])).collect();
    println!("{name}: {}", counts.join(", "));
    assert_eq!(faults.into_inner(), 0, "the shrunk cases are printed above");
}

fn attempt(property: Property, case: &Case) -> Result<&'static str, String> {
    std::panic::catch_unwind(|| property(case)).unwrap_or_else(|_| Err("panic: see above".into()))
}

/// Drops statements and simplifies terms for as long as a fault of the same kind remains.
fn shrink(mut case: Case, mut fault: String, property: Property) -> (Case, String) {
    let started = std::time::Instant::now();
    let kind = |fault: &str| fault.split(':').next().map(String::from);
    let mut position = 0;
    while position < case.statements.len() && started.elapsed().as_secs() < setting("CTL_SHRINK_SECONDS", 30) {
        let replacements = std::iter::once(None).chain(case.statements[position].simpler().into_iter().map(Some));
        let smaller = replacements
            .filter(|_| started.elapsed().as_secs() < setting("CTL_SHRINK_SECONDS", 30))
            .find_map(|replacement| {
                let mut smaller = case.clone();
                smaller.statements.splice(position..=position, replacement);
                attempt(property, &smaller)
                    .err()
                    .filter(|found| kind(found) == kind(&fault))
                    .map(|found| (smaller, found))
            });
        match smaller {
            Some(found) => (case, fault) = found,
            None => position += 1,
        }
    }
    (case, fault)
}

#[test]
fn verdicts_agree_with_brute_force_and_the_checker() {
    hunt("verdicts", 1200, &Logic::ALL, 1, properties::verdict);
}

#[test]
fn nothing_depends_on_form_threads_or_optimisations() {
    hunt("invariance", 240, &Logic::ALL, 1, properties::invariance);
}

#[test]
fn bulk_answers_agree_with_single_questions() {
    hunt("services", 300, &Logic::ALL, 1, properties::services);
}

#[test]
fn interacting_numbers_give_true_models() {
    hunt("models with numbers", 200, &[Logic::Numbers], 2, properties::verdict);
    hunt("services with numbers", 200, &[Logic::Numbers], 2, properties::services);
}

#[test]
fn large_numbers_get_a_verdict() {
    hunt("large numbers", 100, &[Logic::Large], 1, properties::verdict);
}

#[test]
fn a_million_values_behave_like_sixty() {
    hunt("many values", 100, &[Logic::ManyValues], 1, properties::scaling);
}

#[test]
fn remainders_quantifiers_and_strings_get_a_verdict() {
    hunt("domains", 100, &[Logic::Domains], 1, properties::verdict);
}

#[test]
fn hierarchies_agree_with_other_reasoners() {
    hunt("rivals", 60, &[Logic::Shiq, Logic::Shoiq], 3, differential::other_reasoners);
}

#[test]
fn explanations_are_sufficient_and_minimal() {
    hunt("explanations", 150, &Logic::PROMISED, 1, properties::explanation);
}

#[test]
fn a_run_cut_short_prints_only_true_things() {
    hunt("interruptions", 60, &[Logic::Shiq, Logic::Shoiq], 4, properties::interruption);
}
