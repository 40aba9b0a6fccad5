//! Random knowledge bases, held against a brute-force search, the model checker, other reasoners, the interpretation
//! that they were drawn from, and ctl itself. `docs/guarantees.md` lists the settings.

mod brute_force;
mod differential;
mod driver;
mod form;
mod generator;
mod hunt;
mod ontologies;
mod planted;
mod properties;

pub use driver::OPTIMISATIONS;
use form::Form;
use generator::{Logic, generate};
use hunt::{Hunt, Property, Sample, Tally};

/// A knowledge base to try, with the seed for any further choices.
#[derive(Clone)]
pub struct Case {
    pub statements: Vec<Form>,
    pub logic: Logic,
    pub seed: u64,
}

impl Sample for Case {
    fn statements(&mut self) -> &mut Vec<Form> {
        &mut self.statements
    }

    fn text(&self) -> String {
        self.logic.declarations()
            + &self.statements.iter().map(|statement| format!("{statement}\n")).collect::<String>()
    }
}

impl Hunt {
    fn among<T: Into<Tally>>(&self, logics: &[Logic], size: usize, property: Property<Case, T>) {
        self.run(|seed| generate(logics[seed as usize % logics.len()], size, seed), property);
    }
}

#[test]
fn verdicts_agree_with_brute_force_and_the_checker() {
    Hunt { name: "verdicts", cases: 600, most_percent_skipped: 10 }.among(&Logic::ALL, 1, properties::verdict);
}

#[test]
fn nothing_depends_on_form_threads_or_optimisations() {
    Hunt { name: "invariance", cases: 60, most_percent_skipped: 10 }.among(&Logic::ALL, 1, properties::invariance);
}

#[test]
fn bulk_answers_agree_with_single_questions() {
    Hunt { name: "services", cases: 160, most_percent_skipped: 15 }.among(&Logic::ALL, 1, properties::services);
}

#[test]
fn interacting_numbers_give_true_models() {
    Hunt { name: "models with numbers", cases: 200, most_percent_skipped: 5 }.among(
        &[Logic::Numbers],
        2,
        properties::verdict,
    );
    Hunt { name: "services with numbers", cases: 200, most_percent_skipped: 5 }.among(
        &[Logic::Numbers],
        2,
        properties::services,
    );
}

#[test]
fn large_numbers_get_a_verdict() {
    Hunt { name: "large numbers", cases: 100, most_percent_skipped: 10 }.among(&[Logic::Large], 1, properties::verdict);
}

#[test]
fn a_million_values_behave_like_sixty() {
    Hunt { name: "many values", cases: 20, most_percent_skipped: 50 }.among(
        &[Logic::ManyValues],
        1,
        properties::scaling,
    );
}

#[test]
fn remainders_quantifiers_and_strings_get_a_verdict() {
    Hunt { name: "domains", cases: 100, most_percent_skipped: 5 }.among(&[Logic::Domains], 1, properties::verdict);
}

#[test]
#[ignore = "needs Konclude or FaCT++; `make test` runs it where one is installed"]
fn hierarchies_agree_with_other_reasoners() {
    assert!(!crate::rivals::Rival::installed().is_empty(), "neither Konclude nor FaCT++ is installed");
    Hunt { name: "rivals", cases: 60, most_percent_skipped: 25 }.among(
        &[Logic::Shiq, Logic::Shoiq],
        3,
        differential::other_reasoners,
    );
}

#[test]
fn explanations_are_sufficient_and_minimal() {
    Hunt { name: "explanations", cases: 150, most_percent_skipped: 5 }.among(
        &Logic::PROMISED,
        1,
        properties::explanation,
    );
}

#[test]
fn a_run_cut_short_prints_only_true_things() {
    Hunt { name: "interruptions", cases: 60, most_percent_skipped: 20 }.among(
        &[Logic::Shiq, Logic::Shoiq],
        4,
        properties::interruption,
    );
}
