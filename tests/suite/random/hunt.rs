//! Tries a property on many cases, shrinks those on which it fails, and accounts for what could not be checked.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::form::Form;

/// Something to try, made of statements that can be dropped and simplified.
pub trait Sample: Clone {
    fn statements(&mut self) -> &mut Vec<Form>;
    /// As a file.
    fn text(&self) -> String;
}

/// How often each thing happened. The words for a check that could not be made start with `skipped`.
#[derive(Default)]
pub struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    pub fn count(&mut self, words: &'static str) {
        *self.0.entry(words).or_default() += 1;
    }

    fn add(&mut self, other: Tally) {
        other.0.into_iter().for_each(|(words, count)| *self.0.entry(words).or_default() += count);
    }

    /// With nothing checked, everything was skipped.
    fn percent_skipped(&self) -> usize {
        let skipped: usize = self.0.iter().filter(|(words, _)| words.starts_with("skipped")).map(|entry| entry.1).sum();
        (100 * skipped).checked_div(self.0.values().sum()).unwrap_or(100)
    }
}

impl From<&'static str> for Tally {
    fn from(words: &'static str) -> Tally {
        Tally(BTreeMap::from([(words, 1)]))
    }
}

/// Says what was checked, or what is wrong. The kind of fault comes before a colon.
pub type Property<C, T> = fn(&C) -> Result<T, String>;

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

pub struct Hunt {
    pub name: &'static str,
    /// Unless `CTL_CASES` says otherwise.
    pub cases: u64,
    pub most_percent_skipped: usize,
}

impl Hunt {
    pub fn run<C: Sample, T: Into<Tally>>(&self, draw: impl Fn(u64) -> C + Sync, property: Property<C, T>) {
        let (first, cases, started) = (setting("CTL_SEED", 0), setting("CTL_CASES", self.cases), Instant::now());
        let (next, tried, faults) = (AtomicU64::new(first), AtomicU64::new(0), AtomicU64::new(0));
        let tally = Mutex::new(Tally::default());
        let goes_on = |&seed: &u64| {
            seed < first + cases
                && faults.load(Relaxed) < setting("CTL_MOST_FAULTS", 3)
                && started.elapsed().as_secs() < setting("CTL_SECONDS", u64::MAX)
        };
        let work = || {
            while let Some(seed) = Some(next.fetch_add(1, Relaxed)).filter(goes_on) {
                let case = draw(seed);
                tried.fetch_add(1, Relaxed);
                match attempt(property, &case) {
                    Ok(checked) => tally.lock().unwrap().add(checked.into()),
                    Err(fault) => {
                        faults.fetch_add(1, Relaxed);
                        let (small, fault) = shrink(case, fault, property);
                        eprintln!("; {}, seed {seed}: {}\n{}", self.name, fault.replace('\n', "\n; "), small.text());
                    }
                }
            }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from) as u64;
        std::thread::scope(|scope| (0..setting("CTL_WORKERS", cores)).for_each(|_| drop(scope.spawn(work))));
        let tally = tally.into_inner().unwrap();
        let counts: Vec<String> = tally.0.iter().map(|(words, count)| format!("{count} {words}")).collect();
        let (tried, skipped) = (tried.into_inner(), tally.percent_skipped());
        // The harness would hide what the macros print from a test that passes.
        let summary = format!("{}, {tried} cases, {skipped}% skipped: {}\n", self.name, counts.join(", "));
        std::io::stderr().write_all(summary.as_bytes()).unwrap();
        assert_eq!(faults.into_inner(), 0, "the shrunk cases are printed above");
        assert!(skipped <= self.most_percent_skipped, "more than {}% was skipped", self.most_percent_skipped);
    }
}

fn attempt<C, T>(property: Property<C, T>, case: &C) -> Result<T, String> {
    let attempt = std::panic::AssertUnwindSafe(|| property(case));
    std::panic::catch_unwind(attempt).unwrap_or_else(|_| Err("panic: see above".into()))
}

/// Drops statements, in ever shorter runs, and simplifies terms, for as long as a fault of the same kind remains.
fn shrink<C: Sample, T>(mut case: C, mut fault: String, property: Property<C, T>) -> (C, String) {
    let started = Instant::now();
    let kind = |fault: &str| fault.split(':').next().map(String::from);
    let mut replace = |case: &mut C, range: std::ops::Range<usize>, replacement: Option<Form>| {
        if started.elapsed().as_secs() >= setting("CTL_SHRINK_SECONDS", 30) {
            return false;
        }
        let mut smaller = case.clone();
        smaller.statements().splice(range, replacement);
        let found = attempt(property, &smaller).err().filter(|found| kind(found) == kind(&fault));
        found.map(|found| (*case, fault) = (smaller, found)).is_some()
    };
    let halves = std::iter::successors(Some(case.statements().len() / 2), |length| Some(length / 2));
    for (length, simplifies) in
        halves.take_while(|&length| length > 0).map(|length| (length, false)).chain([(1, true); 2])
    {
        let mut position = 0;
        while position < case.statements().len() {
            let range = position..case.statements().len().min(position + length);
            let simpler = if simplifies { case.statements()[position].simpler() } else { Vec::new() };
            let mut replacements = std::iter::once(None).chain(simpler.into_iter().map(Some));
            if !replacements.any(|replacement| replace(&mut case, range.clone(), replacement)) {
                position += length;
            }
        }
    }
    (case, fault)
}

#[test]
fn too_many_skips_fail_a_hunt() {
    let passes = |property: Property<super::Case, &'static str>| {
        let hunt = Hunt { name: "a test of the limit on skips", cases: 20, most_percent_skipped: 10 };
        let draw = |seed| super::generate(super::Logic::Shiq, 1, seed);
        std::panic::catch_unwind(|| hunt.run(draw, property)).is_ok()
    };
    assert!(passes(|_| Ok("agreed")));
    assert!(!passes(|case| Ok(if case.seed % 2 == 0 { "skipped for a test" } else { "agreed" })));
}
