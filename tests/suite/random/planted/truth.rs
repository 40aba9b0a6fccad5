//! Which statements are true in an interpretation, and what it answers to questions.

use serde_json::Value;

use super::datum::{Datum, formula};
use super::world::{FIRST_VALUE, OBJECTS, World, has, is_within, members};
use crate::random::driver::{items, strings};
use crate::random::form::Form;

pub fn is_inquiry(form: &Form) -> bool {
    let is_retrieval = ["concept-", "individual-", "role-"].iter().any(|start| form.head().starts_with(start));
    form.head().ends_with('?') || is_retrieval && form.head() != "role-inclusion"
}

pub fn is_closure(form: &Form) -> bool {
    form.head().starts_with("close-role")
}

/// The answer to the question that one model is enough to prove.
pub fn shown_by_a_model(question: &Form) -> bool {
    matches!(question.head(), "concept-satisfiable?" | "abox-consistent?" | "tbox-coherent?")
}

/// The question whether the statement follows, if there is one.
pub fn as_question(statement: &Form) -> Option<Form> {
    let text = match (statement.head(), statement.operands()) {
        ("implies", [sub, sup]) => format!("(concept-subsumes? {sup} {sub})"),
        ("define-concept" | "equivalent", [one, other]) => format!("(concept-equivalent? {one} {other})"),
        ("disjoint", [one, other]) => format!("(concept-disjoint? {one} {other})"),
        ("role-inclusion" | "define-role" | "roles-equivalent", [sub, sup]) => format!("(role-subsumes? {sup} {sub})"),
        ("domain", [role, concept]) => format!("(concept-subsumes? {concept} (some {role}))"),
        ("range", [role, filler]) => format!("(concept-subsumes? (all {role} {filler}) top)"),
        ("functional", [role]) => format!("(concept-subsumes? (at-most 1 {role}) top)"),
        ("transitive", [role]) => format!("(role-subsumes? {role} (compose {role} {role}))"),
        ("symmetric", [role]) => format!("(role-subsumes? {role} (inverse {role}))"),
        ("reflexive", [role]) => format!("(role-subsumes? {role} identity)"),
        ("instance", [name, concept]) => format!("(individual-instance? {name} {concept})"),
        ("related", [name, filler, role]) => format!("(individual-related? {name} {filler} {role})"),
        ("equal", [one, other]) => format!("(individual-equal? {one} {other})"),
        ("constraints", [comparison]) => format!("(constraint-entailed? {comparison})"),
        _ => return None,
    };
    Some(Form::parse(&text))
}

impl World {
    /// The answer that the question has if this is the only model. `tbox-coherent?` is about all names.
    pub fn answer(&self, question: &Form) -> bool {
        match (question.head(), question.operands()) {
            ("abox-consistent?", _) => true,
            ("tbox-coherent?", _) => self.concepts.values().all(|&instances| instances != 0),
            ("concept-satisfiable?", [concept]) => self.instances(concept) != 0,
            ("concept-subsumes?", [sup, sub]) => self.instances(sub) & !self.instances(sup) == 0,
            ("concept-equivalent?", [one, other]) => self.instances(one) == self.instances(other),
            ("concept-disjoint?", [one, other]) => self.instances(one) & self.instances(other) == 0,
            ("role-subsumes?", [sup, sub]) => {
                self.fillers(sub).into_iter().zip(self.admitted(sup)).all(|(sub, sup)| sub & !sup == 0)
            }
            ("individual-instance?", [name, concept]) => self.denoted(name) & self.instances(concept) != 0,
            ("individual-related?", [name, filler, role]) => {
                members(self.denoted(name)).any(|x| self.fillers(role)[x] & self.denoted(filler) != 0)
            }
            ("individual-equal?", [one, other]) => self.denoted(one) == self.denoted(other),
            ("individual-not-equal?", [one, other]) => self.denoted(one) != self.denoted(other),
            ("constraint-entailed?", [comparison]) => {
                let named = self.names.iter().filter(|(_, element)| **element >= FIRST_VALUE);
                let named: Vec<(Form, &Datum)> = named.map(|(name, &at)| (Form::parse(name), self.datum(at))).collect();
                formula(comparison, &named.iter().map(|(name, datum)| (name, *datum)).collect::<Vec<_>>())
            }
            _ => panic!("no meaning for {question}"),
        }
    }

    /// For a statement other than a closure. A rule counts as true if it holds of every object.
    pub fn satisfies(&self, statement: &Form) -> bool {
        match (statement.head(), statement.operands()) {
            ("define-anonymous-individual", _) => true,
            ("and", parts) => parts.iter().all(|part| self.satisfies(part)),
            ("or", parts) => parts.iter().any(|part| self.satisfies(part)),
            ("not", [inner]) => !self.satisfies(inner),
            ("define-role" | "roles-equivalent", [one, other]) => self.fillers(one) == self.fillers(other),
            ("define-rule", [_, known, added]) => self.instances(known) & !self.instances(added) == 0,
            ("constrained", [name, value, role]) => {
                members(self.denoted(name)).any(|x| self.fillers(role)[x] & self.denoted(value) != 0)
            }
            (head, [count, concept]) if head.ends_with("-instances") => {
                is_within(head, self.instances(concept), count.head().parse().unwrap())
            }
            _ => self.answer(&as_question(statement).unwrap_or_else(|| panic!("no meaning for {statement}"))),
        }
    }

    /// The unique name of an object, or the spelling of a value.
    pub fn spelling(&self, element: usize) -> Option<String> {
        match has(OBJECTS, element) {
            true => Some(format!("i{element}")).filter(|name| self.names.contains_key(name)),
            false => self.datum(element).spelling(),
        }
    }

    /// The statement that the element is a filler. None for an object without a name.
    pub fn link(&self, subject: &str, role: &str, filler: usize) -> Option<String> {
        match self.spelling(filler) {
            Some(filler) => Some(format!("(related {subject} {filler} {role})")),
            None if has(OBJECTS, filler) => None,
            None => Some(format!("(instance {subject} (some {role} {}))", self.datum(filler).range())),
        }
    }

    /// Whether every statement is true. A closure is, if each filler has been told before it.
    pub fn is_model_of(&self, script: &[Form]) -> bool {
        script.iter().enumerate().all(|(position, statement)| match statement.operands() {
            [subject, role] if is_closure(statement) => {
                members(self.fillers(role)[self.names[subject.head()]]).all(|filler| {
                    let link = self.link(subject.head(), role.head(), filler);
                    link.is_some_and(|link| script[..position].contains(&Form::parse(&link)))
                })
            }
            _ => is_inquiry(statement) || self.satisfies(statement),
        })
    }

    /// A model as ctl prints it. None if it is too large, has elements that stand for several, or has other roots.
    pub fn of_printed(model: &Value, script: &[Form]) -> Option<World> {
        let elements = items(&model["elements"]);
        (elements.len() < FIRST_VALUE && elements.iter().all(|element| element["count"] == "1")).then_some(())?;
        let position = |id: &Value| elements.iter().position(|element| element["id"] == *id);
        let mut world = World { size: elements.len(), ..World::default() };
        for (x, element) in elements.iter().enumerate() {
            strings(&element["concepts"])
                .into_iter()
                .for_each(|name| *world.concepts.entry(name).or_default() |= 1 << x);
            for link in items(&element["links"]) {
                let filler = match link["value"].as_str() {
                    Some(value) => world.add_value(Datum::parse(value)?)?,
                    None => position(&link["element"])?,
                };
                let role = world.roles.entry(link["role"].as_str()?.into()).or_insert_with(|| vec![0; elements.len()]);
                role[x] |= 1 << filler;
            }
        }
        for (name, id) in model["individuals"].as_object()? {
            world.names.insert(name.clone(), position(id)?);
        }
        for (name, value) in model["named_values"].as_object()? {
            let element = world.add_value(Datum::parse(value.as_str()?)?)?;
            world.names.insert(name.clone(), element);
        }
        // The links of a defined role are not printed, and one definition may use another.
        let definitions =
            script.iter().filter(|statement| ["define-role", "roles-equivalent"].contains(&statement.head()));
        let unlisted: Vec<&Form> =
            definitions.filter(|own| !world.roles.contains_key(own.operands()[0].head())).collect();
        for definition in unlisted.iter().cycle().take(unlisted.len().pow(2)) {
            world.roles.insert(definition.operands()[0].to_string(), world.fillers(&definition.operands()[1]));
        }
        Some(world)
    }
}
