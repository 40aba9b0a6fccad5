//! A script with the interpretation that it was drawn from, and its text.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::Value;

use super::grammar::Family;
use super::truth::is_inquiry;
use super::world::{OBJECTS, Set, VALUES, World, has, members};
use crate::random::driver::{ctl, items};
use crate::random::form::Form;
use crate::random::hunt::{Sample, setting};

/// How much of the interpretation the text spells out, for the names that the script uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Description {
    /// Every object's concepts and neighbours. A model may have other objects besides.
    Neighbourhoods,
    /// That too, and that there are no others.
    Whole,
}

#[derive(Clone)]
pub struct Planted {
    pub family: &'static Family,
    pub world: Arc<World>,
    /// Statements and inquiries.
    pub script: Vec<Form>,
    /// Statements that need not be true in the interpretation, and are not in the script.
    pub strays: Vec<Form>,
    pub description: Option<Description>,
    pub seed: u64,
}

impl Sample for Planted {
    fn statements(&mut self) -> &mut Vec<Form> {
        &mut self.script
    }

    fn text(&self) -> String {
        self.text_of(&self.script)
    }
}

pub fn lines<'a>(forms: impl IntoIterator<Item = &'a Form>) -> String {
    forms.into_iter().map(|form| format!("{form}\n")).collect()
}

/// A run that takes longer than `CTL_HURRY_MS` counts as skipped. No input is to be rejected.
pub fn hurried(words: &str, forms: &[String], text: &str) -> Result<Value, String> {
    let report = ctl(&format!("{words} --quiet --timeout {}ms", setting("CTL_HURRY_MS", 500)), forms, text);
    let errors = items(&report["diagnostics"]).iter().filter(|found| found["severity"] == "error");
    match report["status"] == "error" && !words.starts_with("export") {
        true => Err(format!("rejected: {words} {}", errors.map(Value::to_string).collect::<String>())),
        false => Ok(report),
    }
}

impl Planted {
    /// With the strays among the statements, so that it may have other consequences, or no model.
    pub fn spoilt(mut self) -> Planted {
        let end = self.script.iter().rposition(|form| !is_inquiry(form)).map_or(0, |last| last + 1);
        self.script.splice(end..end, std::mem::take(&mut self.strays));
        self
    }

    /// Keeps the inquiries and the first few statements, and gives every object a name.
    pub fn described(mut self, description: Description, statements: usize) -> Planted {
        let world = Arc::make_mut(&mut self.world);
        world.names.extend((0..world.size).map(|x| (format!("i{x}"), x)));
        let told = self.told().filter(|form| !super::truth::is_closure(form)).take(statements);
        let script = told.chain(self.script.iter().filter(|form| is_inquiry(form))).cloned().collect();
        Planted { script, description: Some(description), ..self }
    }

    pub fn told(&self) -> impl Iterator<Item = &Form> {
        self.script.iter().filter(|form| !is_inquiry(form))
    }

    fn words(&self) -> BTreeSet<&str> {
        self.script.iter().flat_map(Form::words).collect()
    }

    /// The text of these forms, read in the same way as the script.
    pub fn text_of(&self, forms: &[Form]) -> String {
        self.sorts() + &lines(&self.preamble()) + &lines(forms)
    }

    /// A first inquiry, which gives each role the sorts that it has in the interpretation and says nothing.
    pub fn sorts(&self) -> String {
        let words = self.words();
        let roles = self.world.roles.iter().filter(|(role, _)| words.contains(role.as_str()));
        let uses = roles.flat_map(|(role, fillers)| {
            let is_for_values = ["u", "v", "w", "z"].contains(&role.as_str());
            let reached = fillers.iter().fold(if is_for_values { VALUES } else { 0 }, |all, own| all | own);
            let sorts = [(OBJECTS, "c0"), (VALUES, "number")].into_iter().filter(move |(sort, _)| reached & sort != 0);
            sorts.map(move |(_, filler)| format!(" (some {role} {filler})"))
        });
        format!("(concept-satisfiable? (or top{}))\n", uses.collect::<String>())
    }

    /// The statements that stand before the script.
    pub fn preamble(&self) -> Vec<Form> {
        let (words, world) = (self.words(), &self.world);
        let anonymous = words.iter().filter(|word| ["j0", "j1"].contains(word));
        let mut all: Vec<String> = anonymous.map(|name| format!("(define-anonymous-individual {name})")).collect();
        for &word in words.iter().filter(|_| self.description.is_some()) {
            match (world.names.get(word), world.concepts.get(word), world.roles.contains_key(word)) {
                (Some(&x), ..) if word.starts_with('j') => all.push(format!("(equal {word} i{x})")),
                (Some(&value), ..) if word.starts_with('x') => {
                    all.push(format!("(constraints (= {word} {}))", world.spelling(value).unwrap()));
                }
                (_, Some(&instances), _) => all.extend((0..world.size).map(|x| match has(instances, x) {
                    true => format!("(instance i{x} {word})"),
                    false => format!("(instance i{x} (not {word}))"),
                })),
                (.., true) => all.extend(self.description_of_role(word)),
                _ => {}
            }
        }
        match self.description {
            Some(Description::Whole) => all.push(format!("(implies top {})", self.listed(world.objects()))),
            Some(_) => all.extend((0..world.size).map(|x| format!("(instance i{x} top)"))),
            None => {}
        }
        all.iter().map(|statement| Form::parse(statement)).collect()
    }

    fn listed(&self, set: Set) -> String {
        let (spelt, others): (Vec<usize>, Vec<usize>) = members(set).partition(|&y| self.world.spelling(y).is_some());
        let names: Vec<String> = spelt.into_iter().filter_map(|y| self.world.spelling(y)).collect();
        let roots: String = others.into_iter().map(|value| format!(" {}", self.world.datum(value).range())).collect();
        if roots.is_empty() {
            format!("(set {})", names.join(" "))
        } else {
            format!("(or (set {}){roots})", names.join(" "))
        }
    }

    /// Its links, and that there are no more: by listing them, by counting them, or by a closure.
    fn description_of_role(&self, role: &str) -> Vec<String> {
        let (world, fillers) = (&self.world, &self.world.roles[role]);
        let links = (0..world.size)
            .flat_map(|x| members(fillers[x]).filter_map(move |y| world.link(&format!("i{x}"), role, y)));
        let mut all: Vec<String> = links.collect();
        let has_inverse = self.description != Some(Description::Whole) && fillers.iter().any(|own| own & OBJECTS != 0)
            || self.description != Some(Description::Whole) && !["u", "v", "w", "z"].contains(&role);
        let inverse = format!("(inverse {role})");
        for role in [role].into_iter().chain(has_inverse.then_some(inverse.as_str())) {
            all.extend(world.fillers(&Form::parse(role)).into_iter().enumerate().map(|(x, own)| {
                match self.seed / 2 % 8 {
                    0..4 => format!("(instance i{x} (all {role} {}))", self.listed(own)),
                    4 if world.size < 5 => format!("(close-role-fillers i{x} {role})"),
                    _ => format!("(instance i{x} (at-most {} {role}))", own.count_ones()),
                }
            }));
        }
        all
    }
}
