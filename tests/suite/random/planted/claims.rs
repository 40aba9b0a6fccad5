//! What a result says, as single questions with their answers.

use std::collections::BTreeSet;

use serde_json::Value;

use super::case::Planted;
use super::datum::range_of_printed;
use super::truth::is_inquiry;
use super::world::{OBJECTS, VALUES, members};
use crate::random::driver::{items, strings};
use crate::random::form::Form;
use crate::rivals::subsumers;

pub type Claim = (Form, bool);
pub type Names = BTreeSet<String>;

/// The commands whose whole result can be put as claims.
pub const COMMANDS: [&str; 4] = ["classify", "realize", "values", "check-schema"];

/// The names that some forms use.
pub struct Vocabulary {
    pub concepts: Names,
    pub roles: Names,
    pub individuals: Names,
}

impl Planted {
    /// Of the statements before that position in the script.
    pub fn vocabulary(&self, end: usize) -> Vocabulary {
        let preamble = self.preamble();
        self.vocabulary_of(preamble.iter().chain(&self.script[..end]).filter(|form| !is_inquiry(form)))
    }

    pub fn vocabulary_of<'a>(&self, forms: impl IntoIterator<Item = &'a Form>) -> Vocabulary {
        let (words, world): (Vec<&str>, _) = (forms.into_iter().flat_map(Form::words).collect(), &self.world);
        let those =
            |test: &dyn Fn(&str) -> bool| words.iter().filter(|word| test(word)).map(|word| word.to_string()).collect();
        Vocabulary {
            concepts: those(&|word| world.concepts.contains_key(word)),
            roles: those(&|word| world.roles.contains_key(word)),
            individuals: those(&|word| world.names.contains_key(word) && !word.starts_with('x')),
        }
    }

    /// A partial result claims only what it has proved.
    pub fn claims(&self, command: &str, report: &Value) -> Vec<Claim> {
        let (names, mut all) = (self.vocabulary(self.script.len()), Vec::new());
        let is_whole = report["partial"] == false;
        let mut claim =
            |question: String, answer: bool| all.extend((answer || is_whole).then(|| (Form::parse(&question), answer)));
        match command {
            "classify" if report["classes"].is_array() => {
                let above = subsumers(report).unwrap();
                for specific in names.concepts.iter().map(String::as_str).chain(["top"]) {
                    let is_under = |general| {
                        above.get(specific).is_some_and(|own| own.contains(general) || own.contains("bottom"))
                    };
                    for general in names.concepts.iter().map(String::as_str).chain(["bottom"]) {
                        claim(format!("(concept-subsumes? {general} {specific})"), is_under(general));
                    }
                }
            }
            "realize" if report["individuals"].is_array() => {
                for name in &names.individuals {
                    let row = items(&report["individuals"]).iter().find(|row| row["name"] == **name);
                    let types = row.map(|row| strings(&row["types"])).unwrap_or_default();
                    for concept in &names.concepts {
                        claim(format!("(individual-instance? {name} {concept})"), types.contains(concept));
                    }
                }
            }
            "values" if report["values"].is_array() => {
                let rows = items(&report["values"]);
                rows.iter().for_each(|row| claim(about_value(row), true));
                for (name, role) in
                    names.individuals.iter().flat_map(|name| names.roles.iter().map(move |role| (name, role)))
                {
                    for value in members(self.world.roles[role][self.world.names[name]] & VALUES).take(6) {
                        let question =
                            format!("(individual-instance? {name} (some {role} {}))", self.world.datum(value).range());
                        if !rows.iter().any(|row| row["kind"] == "fixed" && about_value(row) == question) {
                            claim(question, false);
                        }
                    }
                }
            }
            "check-schema" => {
                for name in strings(&report["schema"]["names"]) {
                    let is_invalid = items(&report["invalid"]).iter().any(|entry| entry["name"] == *name);
                    claim(format!("(concept-subsumes? bottom {name})"), is_invalid);
                }
                for pair in items(&report["unstated"]) {
                    claim(
                        format!("(concept-subsumes? {} {})", pair[1].as_str().unwrap(), pair[0].as_str().unwrap()),
                        true,
                    );
                }
            }
            _ => {}
        }
        all
    }

    /// What the retrieval at that position must return, by its definition, given the answers to single questions. The
    /// questions do not depend on the answers. Fillers that are values are sought among those of the interpretation
    /// and those that were `returned`.
    pub fn retrieve(&self, position: usize, returned: &Names, ask: &mut dyn FnMut(String) -> bool) -> Names {
        let (retrieval, known) = (&self.script[position], self.vocabulary(position));
        let individuals = &known.individuals | &self.vocabulary_of([retrieval]).individuals;
        let (head, subject) = (retrieval.head(), retrieval.operands()[0].to_string());
        let (sort, names) =
            if head.starts_with("role") { ("role", &known.roles) } else { ("concept", &known.concepts) };
        let mut those = |candidates: &Names, question: &dyn Fn(&str) -> String| -> Names {
            candidates.iter().filter(|candidate| ask(question(candidate))).cloned().collect()
        };
        match head {
            "individual-fillers" => {
                let world = &self.world;
                let reached = world.fillers(&retrieval.operands()[1])[world.names[&subject]] & !OBJECTS;
                let candidates = members(reached).filter_map(|value| world.spelling(value)).chain(individuals);
                return those(&(&candidates.collect::<Names>() | returned), &|filler| {
                    question_behind(retrieval, filler)
                });
            }
            "concept-instances" => return those(&individuals, &|name| question_behind(retrieval, name)),
            "individual-types" => return those(names, &|name| question_behind(retrieval, name)),
            _ => {}
        }
        let mut above = |term: &str| those(names, &|name| format!("({sort}-subsumes? {name} {term})"));
        let order: Vec<(&String, Names)> = names.iter().map(|name| (name, above(name))).collect();
        let is_at_most =
            |one: &String, other: &String| order.iter().any(|(own, above)| *own == one && above.contains(other));
        let is_under = |one: &String, other: &String| is_at_most(one, other) && !is_at_most(other, one);
        let lowest =
            |all: Names| all.iter().filter(|own| !all.iter().any(|other| is_under(other, own))).cloned().collect();
        if head == "individual-direct-types" {
            return lowest(those(names, &|name| question_behind(retrieval, name)));
        }
        let above = above(&subject);
        let below = those(names, &|name| format!("({sort}-subsumes? {subject} {name})"));
        let (ancestors, descendants) = (&above - &below, &below - &above);
        match head.split_once('-').unwrap().1 {
            "synonyms" => &above & &below,
            "ancestors" => ancestors,
            "parents" => lowest(ancestors),
            "descendants" => descendants,
            "offspring" => descendants
                .iter()
                .filter(|own| !descendants.iter().any(|other| is_under(own, other)))
                .cloned()
                .collect(),
            _ => names.iter().fold(those(&individuals, &|name| question_behind(retrieval, name)), |left, concept| {
                let instances = those(&individuals, &|name| format!("(individual-instance? {name} {concept})"));
                if descendants.contains(concept) { &left - &instances } else { left }
            }),
        }
    }
}

/// A question that is true of everything that the retrieval returns.
pub fn question_behind(retrieval: &Form, member: &str) -> String {
    let (sort, relatives) = retrieval.head().split_once('-').unwrap();
    let subject = &retrieval.operands()[0];
    match relatives {
        "fillers" => format!("(individual-related? {subject} {member} {})", retrieval.operands()[1]),
        "instances" | "direct-instances" => format!("(individual-instance? {member} {subject})"),
        "types" | "direct-types" => format!("(individual-instance? {subject} {member})"),
        "descendants" | "offspring" => format!("({sort}-subsumes? {subject} {member})"),
        _ => format!("({sort}-subsumes? {member} {subject})"),
    }
}

/// The question that a row of `ctl values` says yes to.
fn about_value(row: &Value) -> String {
    let bound = |end: &str, sign: &str| {
        let equal = if row[end]["strict"] == true { "" } else { "=" };
        Some(format!(" (real (?x) ({sign}{equal} ?x {}))", row[end]["value"].as_str()?))
    };
    let range = match row["value"].as_str() {
        Some(value) => range_of_printed(value),
        None if row["possible"].is_array() => {
            let each: Vec<String> = strings(&row["possible"]).iter().map(|value| range_of_printed(value)).collect();
            format!("(or {})", each.join(" "))
        }
        None => {
            let bounds: String = [bound("lower", ">"), bound("upper", "<")].into_iter().flatten().collect();
            format!("(and (or number (not number)){bounds})")
        }
    };
    let [name, role] = ["individual", "attribute"].map(|field| row[field].as_str().unwrap());
    format!("(individual-instance? {name} (some {role} {range}))")
}

/// The replies to the inquiries among the forms, with their positions. The first reply of all is about sorts.
pub fn replies<'a>(forms: &'a [Form], report: &'a Value) -> impl Iterator<Item = (usize, &'a Form, &'a Value)> {
    let inquiries = forms.iter().enumerate().filter(|(_, form)| is_inquiry(form));
    inquiries.zip(1..).map(|((position, form), at)| (position, form, &report["answers"][at]))
}

/// None unless the reply is yes or no.
pub fn truth(reply: &Value) -> Option<bool> {
    reply["answer"].as_str()?.parse().ok()
}

/// With each value spelt as the interpretation spells it.
pub fn returned(reply: &Value) -> Option<Names> {
    let respelt =
        |member: String| super::datum::Datum::parse(&member).and_then(|datum| datum.spelling()).unwrap_or(member);
    (reply["answer"] == "set").then(|| strings(&reply["members"]).into_iter().map(respelt).collect())
}

/// The word for the tally where a report lacks an answer.
pub fn skipped(report: &Value) -> &'static str {
    if report["reason"] == "timeout" { "skipped for time" } else { "skipped as unknown" }
}
