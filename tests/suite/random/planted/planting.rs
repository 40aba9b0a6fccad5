//! Draws an interpretation, and statements that are true in it. Either the interpretation is changed to fit a
//! statement, or the statement to fit the interpretation.

use std::sync::Arc;

use dashu_ratio::RBig;
use fastrand::Rng;

use super::case::Planted;
use super::datum::{Datum, term};
use super::grammar::{CHOICES, CLAUSES, Family, Feature, PARTS};
use super::terms::Drawer;
use super::truth::shown_by_a_model;
use super::world::{OBJECTS, Set, has, members, select};
use crate::random::form::Form;

const MOST_OBJECTS: usize = 60;
const ATTRIBUTES: [&str; 4] = ["f", "g", "u", "v"];
const REPAIRS: usize = 5;
const INQUIRIES: usize = 10;

/// The numbers of objects, names and statements grow with the size. From 15 on there can be 60 objects.
pub fn plant(family: &'static Family, size: usize, seed: u64) -> Planted {
    let mut drawer = Drawer::new(family, seed);
    let is_parted = family.name == PARTS.name;
    let shape = if is_parted { drawer.rng.usize(1..4) } else { drawer.rng.usize(2..=MOST_OBJECTS.min(4 * size + 1)) };
    let copies = if is_parted { drawer.rng.usize(2..=2 + size).min(MOST_OBJECTS / shape) } else { 1 };
    drawer.primitives = drawer.rng.usize(2..=3 + size);
    drawer.individuals = if is_parted { shape * copies } else { drawer.rng.usize(1..=shape.min(2 + size)) };
    drawer.has_anonymous = !is_parted && drawer.may_use(Feature::Boolean) && drawer.one_in(4);
    drawer.populate(shape, copies);

    let count = drawer.rng.usize(2 + 2 * size..=4 + 6 * size) * if family.name == CLAUSES.name { 4 } else { 1 };
    let mut blocks: Vec<Vec<Form>> = drawer.statements(count, !is_parted).into_iter().map(|one| vec![one]).collect();
    let (pattern, is_revealing) = (drawer.rng.u64(..), drawer.rng.bool());
    for x in 0..drawer.individuals {
        if is_parted || is_revealing && drawer.rng.bool() {
            // The objects at one position in the parts get the same kinds of statement.
            let own = std::mem::replace(&mut drawer.rng, Rng::with_seed(pattern ^ (x % shape) as u64));
            blocks.push(drawer.reveal(x));
            drawer.rng = own;
        }
    }
    drawer.rng.shuffle(&mut blocks);
    let mut script = blocks.concat();
    let alternates = drawer.one_in(3);
    for _ in 0..INQUIRIES {
        let position = if alternates { drawer.rng.usize(..=script.len()) } else { script.len() };
        script.insert(position, drawer.inquiry());
    }
    let is_used = |role: &&str| script.iter().any(|form| form.words().contains(role));
    let attributes = ATTRIBUTES.into_iter().filter(is_used).map(|role| Form::parse(&format!("(functional {role})")));
    let declarations: Vec<Form> = attributes.filter(|statement| drawer.world.satisfies(statement)).collect();
    let strays = [(); 2].map(|()| drawer.form("(implies $c $C)|(instance $i $C)|(related $i $i $e)", 2)).into();
    let script = [declarations, script].concat();
    Planted { family, world: Arc::new(drawer.world), script, strays, description: None, seed }
}

/// A few statements, true or not, and then inquiries.
pub fn unplanted(family: &'static Family, seed: u64) -> Vec<Form> {
    let mut drawer = Drawer::new(family, seed);
    let is_clausal = family.name == CHOICES.name;
    (drawer.primitives, drawer.individuals) = (if is_clausal { 7 } else { 3 }, 2);
    drawer.populate(2, 1);
    let count = if is_clausal { drawer.rng.usize(20..45) } else { drawer.rng.usize(3..10) };
    let mut script: Vec<Form> = (0..count).map(|_| drawer.statement()).collect();
    script.extend(["(abox-consistent?)", "(taxonomy)"].map(Form::parse));
    script.extend([(); 2].map(|()| drawer.form("$Q", 2)));
    script
}

impl Drawer {
    fn populate(&mut self, shape: usize, copies: usize) {
        let size = shape * copies;
        self.world.size = size;
        let repeated = |pattern: Set| (0..copies).fold(0, |all, copy| all | pattern << (copy * shape));
        for number in 0..self.primitives {
            let percent = [0, 20, 20, 50, 50, 80][self.rng.usize(..6)];
            let pattern = self.subset(shape, percent);
            let exception = if self.one_in(4) { 1 << self.rng.usize(..size) } else { 0 };
            self.world.concepts.insert(format!("c{number}"), repeated(pattern) ^ exception);
        }
        for role in ["r", "s", "t", "p", "f", "g", "m"] {
            let percent = (self.rng.usize(40..200) / shape).min(70);
            let pattern: Vec<Set> = (0..shape).map(|_| self.subset(shape, percent)).collect();
            let kept = |set: Set| if ATTRIBUTES.contains(&role) { set & set.wrapping_neg() } else { set };
            self.world
                .roles
                .insert(role.into(), (0..size).map(|x| kept(pattern[x % shape]) << (x - x % shape)).collect());
        }
        self.is_rare = self.one_in(3);
        let laws = [(); 2].map(|()| self.form("$E", 0));
        let (spread, has_roots) = (2 + size.min(12) as i64, self.may_use(Feature::Roots) && self.rng.bool());
        let mut rows: Vec<[Set; 4]> = Vec::new();
        for x in 0..size {
            let u = self.number(spread, has_roots);
            let law = &laws[usize::from(has(self.world.concepts["c0"], x))];
            let v = if self.one_in(6) {
                self.number(spread, false)
            } else {
                term(law, &[(&Form::parse("u"), &u)]).unwrap()
            };
            let start = self.rng.i64(0..3);
            let length = if self.one_in(40) { self.rng.i64(5..50) } else { self.rng.i64(0..4) };
            let mut w: Vec<Datum> = (start..start + length).map(Datum::whole).collect();
            w.extend(self.one_in(3).then(|| u.clone()));
            w.extend(self.one_in(6).then(|| Datum::Text(["\"a\"", "\"ab\"", "\"b\""][self.rng.usize(..3)].into())));
            let extra = self.number(spread, false);
            rows.push([(vec![u], 8), (vec![v], 8), (w, 8), (vec![extra], 2)].map(|(data, odds)| {
                let kept = if self.one_in(odds) { Vec::new() } else { data };
                kept.into_iter().filter_map(|datum| self.world.add_value(datum)).fold(0, |all, value| all | 1 << value)
            }));
        }
        for (role, column) in [("u", 0), ("v", 1), ("w", 2), ("z", 3), ("m", 3)] {
            let fillers = self.world.roles.entry(role.into()).or_insert_with(|| vec![0; size]);
            fillers.iter_mut().zip(&rows).for_each(|(own, row)| *own |= row[column]);
        }
        self.world.names.extend((0..self.individuals).map(|x| (format!("i{x}"), x)));
        for (number, values) in rows[0][..2].iter().enumerate() {
            self.world.names.insert(format!("j{number}"), self.rng.usize(..size));
            let own = members(*values).find(|&value| self.world.spelling(value).is_some());
            let is_whole = |value| self.world.datum(value).is_in("integer");
            let other = members(select(self.world.everything() & !OBJECTS, is_whole)).next();
            let value = own.or(other).or_else(|| self.world.add_value(Datum::whole(0)));
            self.world.names.insert(format!("x{number}"), value.unwrap());
        }
    }

    fn subset(&mut self, size: usize, percent: usize) -> Set {
        (0..size).filter(|_| self.rng.usize(..100) < percent).fold(0, |all, x| all | 1 << x)
    }

    /// Mostly a small whole number. Others lie closer together than any fixed precision would tell.
    fn number(&mut self, spread: i64, has_roots: bool) -> Datum {
        let rational = RBig::from(self.rng.i64(0..spread)) / RBig::from(if self.one_in(8) { 3 } else { 1 });
        let scale = RBig::from(10).pow(if self.one_in(3) { self.rng.isize(5..40) } else { 0 });
        let surd = if has_roots && self.rng.bool() { [-1, 1][self.rng.usize(..2)] } else { 0 };
        Datum::Number(rational, RBig::from(surd) / scale)
    }

    fn statement(&mut self) -> Form {
        self.is_rare = self.one_in(8);
        let depth = self.rng.u32(1..=2);
        // A case may favour some kinds of statement, but is to have all of them.
        let any = self.rng.choice(self.family.statements.split('|').collect::<Vec<_>>()).unwrap();
        let alternatives = if self.one_in(3) { self.family.statements } else { any };
        self.form(alternatives, depth)
    }

    fn statements(&mut self, count: usize, may_repair: bool) -> Vec<Form> {
        let drawn: Vec<Form> = (0..count).map(|_| self.statement()).collect();
        let percent = if may_repair { [0, 30, 100][self.rng.usize(..3)] } else { 0 };
        let is_definition = |statement: &&Form| matches!(statement.head(), "define-concept" | "define-role");
        let is_about_roles = |head| matches!(head, "role-inclusion" | "transitive" | "symmetric" | "reflexive");
        let enforced: Vec<&Form> = drawn
            .iter()
            .filter(|own| may_repair && is_about_roles(own.head()) || self.rng.usize(..100) < percent)
            .collect();
        for round in 0..=REPAIRS {
            drawn.iter().filter(is_definition).for_each(|definition| self.enforce(definition));
            enforced.iter().filter(|_| round < REPAIRS).for_each(|statement| self.enforce(statement));
        }
        let fit = |statement: &Form| {
            let mut next = statement.clone();
            (0..10).find_map(|_| {
                let fitted = self.fitted(&next);
                next = if fitted.is_some() { next.clone() } else { self.statement() };
                is_definition(&&next).then(|| self.enforce(&next));
                fitted
            })
        };
        drawn.iter().filter_map(fit).collect()
    }

    /// Changes the interpretation towards one in which the statement is true.
    fn enforce(&mut self, statement: &Form) {
        let mut rewritten = |text: String| self.enforce(&Form::parse(&text));
        match (statement.head(), statement.operands()) {
            ("transitive", [role]) => rewritten(format!("(role-inclusion (transitive-closure {role}) {role})")),
            ("symmetric", [role]) => rewritten(format!("(role-inclusion (inverse {role}) {role})")),
            ("reflexive", [role]) => rewritten(format!("(role-inclusion identity {role})")),
            ("domain", [role, concept]) => rewritten(format!("(implies (some {role}) {concept})")),
            ("range", [role, filler]) => rewritten(format!("(implies top (all {role} {filler}))")),
            ("instance", [name, concept]) => rewritten(format!("(implies (set {name}) {concept})")),
            ("define-concept", [name, body]) => {
                _ = self.world.concepts.insert(name.to_string(), self.world.instances(body))
            }
            ("define-role", [name, body]) => _ = self.world.roles.insert(name.to_string(), self.world.fillers(body)),
            ("implies", [sub, sup]) => {
                members(self.world.instances(sub) & !self.world.instances(sup)).for_each(|x| self.admit(x, sup));
            }
            ("role-inclusion", [sub, sup]) => {
                for (x, fillers) in self.world.fillers(sub).into_iter().enumerate() {
                    members(fillers).for_each(|y| self.connect(x, y, sup));
                }
            }
            _ => {}
        }
    }

    fn connect(&mut self, x: usize, y: usize, role: &Form) {
        match (role.head(), role.operands()) {
            ("inverse", [inner]) if has(OBJECTS, y) => self.connect(y, x, inner),
            ("and", parts) => parts.iter().for_each(|part| self.connect(x, y, part)),
            (name, []) if name == "m" || has(OBJECTS, y) != ["u", "v", "w", "z"].contains(&name) => {
                let Some(fillers) = self.world.roles.get_mut(name) else { return };
                fillers[x] = 1 << y | if ATTRIBUTES.contains(&name) { 0 } else { fillers[x] };
            }
            _ => {}
        }
    }

    /// Changes the interpretation towards one in which the element is in the concept.
    fn admit(&mut self, x: usize, concept: &Form) {
        if !has(OBJECTS, x) || has(self.world.instances(concept), x) {
            return;
        }
        match (concept.head(), concept.operands()) {
            (name, []) => self.world.concepts.get_mut(name).into_iter().for_each(|set| *set |= 1 << x),
            ("not", [Form::Word(name)]) => {
                self.world.concepts.get_mut(name).into_iter().for_each(|set| *set &= !(1 << x))
            }
            ("and", parts) => parts.iter().for_each(|part| self.admit(x, part)),
            ("or", parts) => self.rng.choice(parts).into_iter().for_each(|part| self.admit(x, part)),
            ("all", [role, filler]) => members(self.world.fillers(role)[x]).for_each(|y| self.admit(y, filler)),
            ("some", [role, rest @ ..]) | ("at-least", [_, role, rest @ ..]) => {
                let fitting = rest.first().map_or(0, |filler| self.world.extension(filler));
                let y = self.member(fitting).unwrap_or_else(|| self.rng.usize(..self.world.size));
                self.connect(x, y, role);
                rest.iter().for_each(|filler| self.admit(y, filler));
            }
            _ => {}
        }
    }

    /// The statement if it is true, or else a true one made from it.
    fn fitted(&mut self, statement: &Form) -> Option<Form> {
        if self.world.satisfies(statement) {
            return Some(statement.clone());
        }
        self.is_rare = false;
        let is_boolean = self.may_use(Feature::Boolean);
        let text = match (statement.head(), statement.operands()) {
            ("instance", [name, concept]) if is_boolean => format!("(instance {name} (not {concept}))"),
            ("implies", [sub, sup]) if is_boolean && self.rng.bool() => {
                let mut cases = sup.to_string();
                for _ in 0..3 {
                    let covered = self.world.instances(&Form::parse(&format!("(or {cases})")));
                    let Some(x) = self.member(self.world.instances(sub) & !covered) else { break };
                    cases += &format!(" {}", self.portrait(x, 1));
                }
                format!("(implies {sub} (or {cases}))")
            }
            ("implies", [sub, sup]) if self.may_use(Feature::General) => {
                let x = self.member(self.world.instances(sub) & self.world.instances(sup))?;
                format!("(implies (and {sub} {}) {sup})", self.portrait(x, 1))
            }
            _ => return None,
        };
        Some(Form::parse(&text)).filter(|fitted| self.world.satisfies(fitted))
    }

    /// Some of the facts about an individual, plainly or by hints, with closures where all fillers are told.
    fn reveal(&mut self, x: usize) -> Vec<Form> {
        self.is_rare = self.one_in(4);
        let (name, mut facts) = (format!("i{x}"), Vec::new());
        for number in 0..self.primitives {
            let is_told = self.rng.bool() && has(self.world.concepts[&format!("c{number}")], x);
            facts.extend(is_told.then(|| format!("(instance {name} c{number})")));
        }
        for _ in 0..3 {
            let role = if self.may_use(Feature::Values) && self.rng.bool() { "$a" } else { "$e" };
            let (role, manner) = (self.fill(role, 0), self.rng.u8(..6));
            let fillers = self.world.roles[&role][x];
            let links: Vec<Option<String>> =
                members(fillers).take(6).map(|y| self.world.link(&name, &role, y)).collect();
            match self.member(fillers & !OBJECTS) {
                Some(value) if manner < 2 => {
                    facts.push(format!("(instance {name} (some {role} {}))", self.hint(value)))
                }
                _ => facts.extend(links.iter().flatten().cloned()),
            }
            let is_whole = links.iter().flatten().count() == fillers.count_ones() as usize;
            if manner >= 4 && is_whole && self.may_use(Feature::Epistemic) {
                facts
                    .push(format!("({} {name} {role})", if manner == 4 { "close-role" } else { "close-role-fillers" }));
            }
        }
        let mut seen = std::collections::BTreeSet::new();
        facts.iter().filter(|fact| seen.insert(*fact)).map(|fact| Form::parse(fact)).collect()
    }

    /// Half of the questions get several tries to be such that the interpretation leaves their answer open.
    fn inquiry(&mut self) -> Form {
        self.is_rare = self.one_in(8);
        let mut inquiry = self.form("$Q", 2);
        for _ in 0..if self.rng.bool() { 4 } else { 0 } {
            if inquiry.head().ends_with('?') && self.world.answer(&inquiry) == shown_by_a_model(&inquiry) {
                inquiry = self.form("$Q", 2);
            }
        }
        inquiry
    }
}
