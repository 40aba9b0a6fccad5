//! Draws terms from the grammar. Each case favours some templates and omits others, as in swarm testing, and comes
//! back to terms that it has used, so that its statements bear on each other.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::datum::Datum;
use super::grammar::{Family, Feature, LEAVES, RULES};
use super::world::{OBJECTS, Set, VALUES, World, has, members};
use crate::random::form::Form;

pub struct Drawer {
    pub rng: Rng,
    pub world: World,
    pub family: &'static Family,
    /// Whether the statement being drawn may use the family's rare features.
    pub is_rare: bool,
    pub primitives: usize,
    pub individuals: usize,
    pub has_anonymous: bool,
    defined_concepts: usize,
    defined_roles: usize,
    rules: usize,
    weights: BTreeMap<&'static str, usize>,
    used: BTreeMap<(char, bool), Vec<String>>,
}

impl Drawer {
    pub fn new(family: &'static Family, seed: u64) -> Drawer {
        Drawer {
            rng: Rng::with_seed(seed),
            world: World::default(),
            family,
            is_rare: false,
            primitives: 0,
            individuals: 0,
            has_anonymous: false,
            defined_concepts: 0,
            defined_roles: 0,
            rules: 0,
            weights: BTreeMap::new(),
            used: BTreeMap::new(),
        }
    }

    pub fn may_use(&self, feature: Feature) -> bool {
        self.family.usual.contains(&feature) || self.is_rare && self.family.rare.contains(&feature)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    pub fn member(&mut self, set: Set) -> Option<usize> {
        self.rng.choice(members(set).collect::<Vec<_>>())
    }

    /// One of the alternatives, filled in.
    pub fn form(&mut self, alternatives: &'static str, depth: u32) -> Form {
        Form::parse(&self.one_of(alternatives.split('|').collect(), depth))
    }

    fn one_of(&mut self, options: Vec<&'static str>, depth: u32) -> String {
        let mut weighted = Vec::new();
        for &option in &options {
            let weight = *self.weights.entry(option).or_insert_with(|| [0, 2, 2, 2, 8][self.rng.usize(..5)]);
            weighted.extend(std::iter::repeat_n(option, weight));
        }
        let chosen = self.rng.choice(if weighted.is_empty() { options } else { weighted }).unwrap();
        self.fill(chosen, depth)
    }

    pub fn fill(&mut self, template: &str, depth: u32) -> String {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap().to_string();
        pieces.fold(start, |text, piece| text + &self.term(piece.as_bytes()[0].into(), depth) + &piece[1..])
    }

    fn term(&mut self, kind: char, depth: u32) -> String {
        match kind {
            'c' if self.defined_concepts > 0 && self.one_in(3) => {
                format!("d{}", self.rng.usize(..self.defined_concepts))
            }
            'c' | 'p' => format!("c{}", self.rng.usize(..self.primitives)),
            'q' if self.defined_roles > 0 => format!("q{}", self.rng.usize(..self.defined_roles)),
            'q' => self.fill("$e", 0),
            'i' if self.has_anonymous && self.one_in(4) => format!("j{}", self.rng.usize(..2)),
            'i' => format!("i{}", self.rng.usize(..self.individuals)),
            'x' => format!("x{}", self.rng.usize(..2)),
            'k' => self.constant(),
            't' => self.table(),
            'Z' => {
                let object = self.rng.usize(..self.world.size);
                self.portrait(object, depth.min(2))
            }
            '#' => {
                self.rules += 1;
                self.rules.to_string()
            }
            'D' => {
                let body = self.by_rule('C', depth + 1);
                self.defined_concepts += 1;
                format!("(define-concept d{} {body})", self.defined_concepts - 1)
            }
            'W' => {
                let body = self.fill("$w", 1);
                self.defined_roles += 1;
                format!("(define-role q{} {body})", self.defined_roles - 1)
            }
            'C' | 'R' | 'U' | 'V' | 'X' | 'G' => self.nested(kind, depth),
            _ => self.by_rule(kind, depth),
        }
    }

    fn options(&self, rules: &[(char, &[Feature], &'static str)], kind: char) -> Vec<&'static str> {
        let allowed = rules.iter().filter(|(own, needs, _)| *own == kind && needs.iter().all(|&one| self.may_use(one)));
        allowed.flat_map(|(.., options)| options.split('|')).collect()
    }

    fn by_rule(&mut self, kind: char, depth: u32) -> String {
        let mut options = self.options(RULES, kind);
        // A template that has its own kind inside could otherwise be favoured without end.
        if !"CRUVXG".contains(kind) && !self.one_in(2) {
            options.retain(|option| !option.contains(&format!("${kind}")));
        }
        self.one_of(options, if kind == 'C' { depth - 1 } else { depth })
    }

    fn nested(&mut self, kind: char, depth: u32) -> String {
        if depth == 0 || self.one_in(4) {
            return self.one_of(self.options(LEAVES, kind), 0);
        }
        let used = self.used.entry((kind, self.is_rare)).or_default();
        if !used.is_empty() && self.rng.usize(..4) == 0 {
            return used[self.rng.usize(..used.len())].clone();
        }
        let term = self.by_rule(kind, if kind == 'C' { depth } else { depth - 1 });
        self.used.entry((kind, self.is_rare)).or_default().extend((term.len() < 50).then(|| term.clone()));
        term
    }

    /// A rational number at or near one of the interpretation.
    fn constant(&mut self) -> String {
        match self.member(self.world.everything() & VALUES).map(|value| self.world.datum(value).clone()) {
            Some(Datum::Number(rational, _)) if !self.one_in(6) => rational.to_string(),
            _ => self.rng.i32(-1..5).to_string(),
        }
    }

    /// A table with the values of the instances of some concept, and with other rows.
    fn table(&mut self) -> String {
        let concept = self.form("$p", 0);
        let cell = |role: &str, x: usize| self.world.spelling(members(self.world.roles[role][x]).next()?);
        let row = |x| Some(format!("({} {})", cell("u", x)?, cell("v", x)?));
        let mut rows: Vec<String> = members(self.world.instances(&concept)).filter_map(row).collect();
        rows.extend([(); 2].map(|()| self.fill("($k $k)", 0)));
        rows.sort();
        rows.dedup();
        format!("(constrain u v (table (?a ?b) {}))", rows.join(" "))
    }

    /// A range that holds of the value and of few others.
    pub fn hint(&mut self, value: usize) -> String {
        let datum = self.world.datum(value).clone();
        let Datum::Number(rational, surd) = &datum else { return datum.range() };
        let (below, above) = (rational.floor() - self.rng.u8(..3), rational.ceil() + self.rng.u8(..3));
        match self.rng.u8(..6) {
            0..3 if !surd.is_zero() => format!("(real (?x) {})", datum.quadratic(rational)),
            _ if !surd.is_zero() => datum.range(),
            0 if self.may_use(Feature::Roots) => format!("(real (?x) {})", datum.quadratic(&below.into())),
            1 => format!("(and (minimum {below}) (maximum {above}))"),
            2 => format!("(and (minimum {rational}) (maximum {rational}))"),
            3 => format!("(set {rational} {})", self.constant()),
            _ => datum.range(),
        }
    }

    /// A concept that holds of the object, and whose numbers are tight for it.
    pub fn portrait(&mut self, x: usize, depth: u32) -> String {
        if self.may_use(Feature::Totals) && self.rng.bool() {
            let total = self.form("(sum $h u)|(sum $h v)|(count $h $c)", 0);
            if let Some(amount) = self.world.amounts(&total)[x].first().and_then(Datum::spelling) {
                return format!("({} {total} {amount})", self.form("=|=|<=|>=", 0));
            }
        }
        let to_values = self.may_use(Feature::Values) && self.rng.bool();
        let role = self.form(if to_values { "$a" } else { "$h" }, 0);
        let fillers = self.world.fillers(&role)[x];
        let is_rational = |value: &usize| !has(OBJECTS, *value) && self.world.spelling(*value).is_some();
        let whole: Vec<i64> =
            members(fillers).filter(is_rational).filter_map(|value| self.world.spelling(value)?.parse().ok()).collect();
        match (self.rng.u8(..6), self.member(fillers)) {
            (0, _) if depth > 0 => format!("(and {} {})", self.portrait(x, depth - 1), self.portrait(x, depth - 1)),
            (1 | 2, _) if whole.len() > 1 && self.may_use(Feature::Counting) => {
                let (least, most) = (whole.iter().min().unwrap(), whole.iter().max().unwrap());
                format!("(at-least {} {role} (and integer (minimum {least}) (maximum {most})))", whole.len())
            }
            (1, _) if self.may_use(Feature::Counting) => {
                let filler = self.form(if to_values { "top|$V" } else { "top|$C" }, 0);
                let count = (fillers & self.world.extension(&filler)).count_ones();
                format!("({} {count} {role} {filler})", self.form("at-least|at-most|exactly", 0))
            }
            (_, Some(value)) if to_values => format!("(some {role} {})", self.hint(value)),
            (_, Some(y)) if depth > 0 => format!("(some {role} {})", self.portrait(y, depth - 1)),
            _ => match self.form("$c", 0) {
                name if has(self.world.instances(&name), x) => name.to_string(),
                name if self.may_use(Feature::Boolean) => format!("(not {name})"),
                _ => "top".into(),
            },
        }
    }
}
