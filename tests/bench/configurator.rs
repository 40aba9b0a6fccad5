//! The questions of a configurator, beside Z3 on the same questions written by hand.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use fastrand::Rng;

const SLOTS: usize = 6;
const MOST_WATTS: usize = 280;
const RUNS: usize = 3;

/// Each slot takes one part, which must fit that of the next slot. The second is chosen already.
struct Catalogue {
    /// The price and the watts of each part of each slot.
    parts: Vec<Vec<(usize, usize)>>,
    /// For each slot but the last and each of its parts, the parts of the next slot that fit.
    fits: Vec<Vec<Vec<usize>>>,
}

fn each(count: usize, item: impl FnMut(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

impl Catalogue {
    fn new(size: usize) -> Catalogue {
        let (mut rng, count) = (Rng::with_seed(3), size / SLOTS);
        let parts = (0..SLOTS).map(|_| (0..count).map(|_| (rng.usize(20..900), rng.usize(5..120))).collect()).collect();
        let mut fitting = |_| (0..count).filter(|_| rng.usize(..5) < 2).collect();
        Catalogue { parts, fits: (1..SLOTS).map(|_| (0..count).map(&mut fitting).collect()).collect() }
    }

    fn count(&self) -> usize {
        self.parts[0].len()
    }

    fn krss(&self) -> String {
        let slot = |slot: usize| {
            let row = |at: usize| format!("(\"p{slot}-{at}\" {} {})", self.parts[slot][at].0, self.parts[slot][at].1);
            let rows = each(self.count(), row);
            format!(
                "(define-primitive-attribute slot{slot} :range (constrain sku price watts (table (?s ?p ?w) {rows})))\n"
            )
        };
        let fit = |slot: usize| {
            let (next, fits) = (slot + 1, &self.fits[slot]);
            let rows = each(self.count(), |at| {
                each(fits[at].len(), |to| format!("(\"p{slot}-{at}\" \"p{next}-{}\")", fits[at][to]))
            });
            format!("(constrain (compose slot{slot} sku) (compose slot{next} sku) (table (?a ?b) {rows}))\n")
        };
        let total = |of| format!("(= {of} (+ {}))", each(SLOTS, |slot| format!("(compose slot{slot} {of})")));
        let laws = [total("price"), total("watts"), each(SLOTS - 1, fit)].join(" ");
        format!(
            "(functional sku) (functional price) (functional watts) {}
             (instance order (and {laws} (<= watts {MOST_WATTS}) (some slot1 (= sku \"p1-0\"))))",
            each(SLOTS, slot)
        )
    }

    fn smt(&self) -> String {
        let slot = |slot: usize| {
            let part = |at: usize| {
                let (price, watts) = self.parts[slot][at];
                format!(
                    "(declare-const p{slot}-{at} Bool) (assert (=> p{slot}-{at} (and (= price{slot} {price}) (= watts{slot} {watts}))))"
                )
            };
            let all = each(self.count(), |at| format!("p{slot}-{at}"));
            format!(
                "(declare-const price{slot} Real) (declare-const watts{slot} Real) {} (assert (or {all})) (assert ((_ at-most 1) {all}))\n",
                each(self.count(), part)
            )
        };
        let fit = |slot: usize| {
            let fitting =
                |at: usize| each(self.fits[slot][at].len(), |to| format!("p{}-{}", slot + 1, self.fits[slot][at][to]));
            each(self.count(), |at| format!("(assert (=> p{slot}-{at} (or false {})))", fitting(at)))
        };
        let watts = each(SLOTS, |slot| format!("watts{slot}"));
        format!("{} {} (assert (and p1-0 (<= (+ {watts}) {MOST_WATTS})))\n", each(SLOTS, slot), each(SLOTS - 1, fit))
    }
}

/// The output, and the seconds of the fastest of a few runs. None if the program is not installed.
fn timed(program: &str, arguments: &[&str], file: &Path, text: &str) -> Option<(String, f64)> {
    std::fs::write(file, text).expect("room for the workload");
    let run = |_| {
        let started = Instant::now();
        let output = Command::new(program).args(arguments).arg(file).output().ok()?;
        Some((String::from_utf8_lossy(&output.stdout).into(), started.elapsed().as_secs_f64()))
    };
    (0..RUNS).filter_map(run).min_by(|one, other| one.1.total_cmp(&other.1))
}

fn row<T: PartialEq>(
    name: &str,
    command: &str,
    (answer, seconds): (Option<T>, f64),
    z3: Option<(Option<T>, f64)>,
) -> bool {
    print!("{name:30} {command:9} {:7} {seconds:7.3} s", if answer.is_some() { "ok" } else { "FAILED" });
    let differs = z3.as_ref().is_some_and(|(other, _)| other.is_some() && *other != answer);
    match z3 {
        Some(_) if differs => println!("   Z3 DIFFERS"),
        Some((Some(_), other)) => println!("   Z3 {other:.3} s = {:.1}×", other / seconds),
        Some((None, _)) => println!("   Z3 has no answer"),
        None => println!(),
    }
    answer.is_some() && !differs
}

/// Prints two lines, and says whether the answers are in order.
pub fn rows(size: usize, folder: &Path) -> bool {
    let catalogue = Catalogue::new(size);
    let ctl = |arguments: &[&str], more: &str| {
        let arguments = [arguments, &["--format", "json", "--timeout", "60"]].concat();
        let run = timed(env!("CARGO_BIN_EXE_ctl"), &arguments, &folder.join("kb.krss"), &(catalogue.krss() + more));
        let (output, seconds) = run.expect("ctl runs");
        (serde_json::from_str::<serde_json::Value>(&output).ok().filter(|report| report["partial"] == false), seconds)
    };
    let z3 = |more: &str| timed("z3", &["-T:60"], &folder.join("kb.smt2"), &(catalogue.smt() + more));

    let parts: Vec<String> =
        (0..SLOTS).flat_map(|slot| (0..catalogue.count()).map(move |at| format!("p{slot}-{at}"))).collect();
    let (report, seconds) =
        ctl(&["query"], &each(SLOTS, |slot| format!("(individual-possible-fillers order (compose slot{slot} sku))")));
    let members = |report: serde_json::Value| {
        let all = report["answers"].as_array()?.iter().filter_map(|answer| answer["members"].as_array()).flatten();
        all.map(|member| Some(member.as_str()?.replace('"', ""))).collect::<Option<BTreeSet<String>>>()
    };
    let rival =
        z3(&each(parts.len(), |at| format!("(check-sat-assuming ({}))", parts[at]))).map(|(output, seconds)| {
            let possible =
                parts.iter().zip(output.lines()).filter(|(_, line)| *line == "sat").map(|(part, _)| part.clone());
            (
                (output.lines().filter(|line| line.ends_with("sat")).count() == parts.len())
                    .then(|| possible.collect()),
                seconds,
            )
        });
    let are_choices_right =
        row(&format!("remaining choices {size}"), "query", (report.and_then(members), seconds), rival);

    let (report, seconds) = ctl(&["model", "--minimize", "order", "price"], "");
    let price = report.and_then(|report| report["optimum"]["value"].as_str()?.parse::<f64>().ok());
    let total = format!("(+ {})", each(SLOTS, |slot| format!("price{slot}")));
    let rival = z3(&format!("(minimize {total}) (check-sat) (eval {total})"))
        .map(|(output, seconds)| (output.strip_prefix("sat").and_then(|rest| rest.trim().parse().ok()), seconds));
    row(&format!("cheapest build {size}"), "model", (price, seconds), rival) && are_choices_right
}
