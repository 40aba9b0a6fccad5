//! Knowledge bases that are drawn around an interpretation, which is then a model of them.
//!
//! `CTL_FAMILY` keeps to one family, and `CTL_SIZE` sets the largest size.

mod batches;
mod case;
mod claims;
mod configurations;
mod datum;
mod evidence;
mod grammar;
mod planting;
mod soundness;
mod terms;
mod truth;
mod world;

use batches::Batch;
use case::{Description, Planted, lines};
use grammar::{
    ALL, CHOICES, CLAUSES, CLOSURE, Family, HORN_TBOX, LOCAL_TERMS, MIXED, NEARLY_HORN, NUMBERS, PARTS, PATHS,
    RICH_HORN, SHIQ, SROIQ, TERMS, TOTALS, VIEWS,
};
use planting::plant;

use super::hunt::{Hunt, setting};

const FAMILIES: [&Family; 12] =
    [&MIXED, &NEARLY_HORN, &TERMS, &PARTS, &CLAUSES, &NUMBERS, &RICH_HORN, &PATHS, &ALL, &CLOSURE, &VIEWS, &SROIQ];

fn draw(families: &[&'static Family], largest: u64, seed: u64) -> Planted {
    let wanted = std::env::var("CTL_FAMILY").ok();
    let chosen = wanted.map(|name| *FAMILIES.iter().find(|family| family.name == name).expect("a family"));
    let count = families.len() as u64;
    let size = 1 + seed / count % setting("CTL_SIZE", largest);
    plant(chosen.unwrap_or(families[(seed % count) as usize]), size as usize, seed)
}

fn at_times_spoilt(largest: u64, seed: u64) -> Planted {
    let case = draw(&FAMILIES, largest, seed);
    if seed % 5 < 2 { case.spoilt() } else { case }
}

#[test]
fn no_claim_is_false_in_a_planted_model() {
    Hunt { name: "planted", cases: 36, most_percent_skipped: 20 }
        .run(|seed| draw(&FAMILIES, 2, seed), soundness::claims_are_true);
}

#[test]
fn no_claim_is_false_in_a_large_planted_model() {
    let large = |seed| plant([&NEARLY_HORN, &PARTS][seed as usize % 2], 8 + seed as usize / 2 % 12, seed);
    Hunt { name: "large planted", cases: 2, most_percent_skipped: 80 }.run(large, soundness::claims_are_true);
}

#[test]
fn a_described_model_gives_exactly_its_own_answers() {
    let described = |seed: u64| {
        let statements = [0, 0, 3, 6][fastrand::Rng::with_seed(seed).usize(..4)];
        match seed % 2 {
            0 => draw(&[&TERMS, &TERMS, &MIXED], 1, seed).described(Description::Whole, statements),
            _ => draw(&[&LOCAL_TERMS, &LOCAL_TERMS, &NUMBERS], 2, seed)
                .described(Description::Neighbourhoods, statements),
        }
    };
    Hunt { name: "described", cases: 24, most_percent_skipped: 25 }.run(described, soundness::claims_are_true);
}

#[test]
fn every_result_is_that_of_the_plainest_configuration() {
    Hunt { name: "configurations", cases: 24, most_percent_skipped: 25 }
        .run(|seed| at_times_spoilt(1, seed), configurations::results_are_the_plainest);
}

#[test]
fn no_result_needs_an_optimisation() {
    Hunt { name: "optimisations", cases: 12, most_percent_skipped: 30 }
        .run(|seed| at_times_spoilt(3, seed), configurations::results_need_no_optimisation);
}

#[test]
fn no_shortcut_changes_an_answer_about_a_tiny_input() {
    let families = [&HORN_TBOX, &CHOICES, &HORN_TBOX, &MIXED, &HORN_TBOX, &SROIQ];
    Hunt { name: "batches", cases: 18, most_percent_skipped: 35 }
        .run(|seed| Batch::draw(families[seed as usize % families.len()], seed), batches::shortcuts_change_nothing);
}

#[test]
fn retrievals_and_commands_agree_with_single_questions() {
    Hunt { name: "single questions", cases: 8, most_percent_skipped: 40 }
        .run(|seed| draw(&FAMILIES, 1, seed), configurations::bulk_agrees_with_single_questions);
}

#[test]
fn explanations_and_normal_forms_give_the_same_answers() {
    Hunt { name: "evidence", cases: 48, most_percent_skipped: 20 }
        .run(|seed| draw(&FAMILIES, 1, seed), evidence::evidence_holds);
}

#[test]
fn verification_disputes_nothing() {
    Hunt { name: "verified", cases: 36, most_percent_skipped: 30 }
        .run(|seed| at_times_spoilt(1, seed), evidence::results_are_confirmed);
}

#[test]
fn sums_counts_and_functions_mean_what_they_do_in_a_planted_model() {
    let hunt = |name, cases, most_percent_skipped| Hunt { name, cases, most_percent_skipped };
    let open = |seed: u64| plant(&TOTALS, 1 + seed as usize % 2, seed);
    let closed = |seed| plant(&TOTALS, 1, seed).described(Description::Neighbourhoods, 3);
    // Over an open role, many questions have no answer.
    hunt("totals", 6, 70).run(open, soundness::claims_are_true);
    hunt("described totals", 16, 20).run(closed, soundness::claims_are_true);
    hunt("evidence for totals", 4, 70).run(open, evidence::evidence_holds);
}

/// Writes knowledge bases of 3 to 5 KB within the guarantees to the folder `CTL_FOLDER`, for timing.
#[test]
#[ignore = "writes files, and tests nothing"]
fn write_planted_knowledge_bases() {
    let folder = std::path::PathBuf::from(std::env::var_os("CTL_FOLDER").expect("CTL_FOLDER"));
    std::fs::create_dir_all(&folder).unwrap();
    let text = |seed: u64| {
        let case = plant([&SHIQ, &SROIQ, &SROIQ, &ALL][seed as usize % 4], 10 + seed as usize / 4 % 10, seed);
        (format!("{}-{seed}.krss", case.family.name), lines(case.preamble().iter().chain(case.told())))
    };
    let fitting = (setting("CTL_SEED", 0)..).map(text).filter(|(_, text)| (3000..=5000).contains(&text.len()));
    for (name, text) in fitting.take(setting("CTL_CASES", 100) as usize) {
        std::fs::write(folder.join(name), text).unwrap();
    }
}
