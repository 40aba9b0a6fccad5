//! Searches all interpretations over a few objects and sample values, by writing out what each form means for each
//! element as a propositional formula. It shares nothing with ctl.

use std::collections::HashMap;

use varisat::{ExtendFormula, Lit, Solver};

use super::form::Form;

/// The last two samples are strings.
const NUMBERS: [f64; 7] = [-1.0, 0.0, 0.5, 1.0, 2.0, 3.0, 4.0];
const STRINGS: [&str; 2] = ["\"a\"", "\"b\""];

struct Grounding {
    solver: Solver<'static>,
    truth: Lit,
    /// The elements below this are the objects.
    objects: usize,
    elements: usize,
    known: HashMap<(&'static str, Form, usize, usize), Lit>,
}

pub fn has_small_model(text: &str, most_objects: usize) -> bool {
    let Form::List(statements) = Form::parse(&format!("({text})")) else { unreachable!() };
    (1..=most_objects).any(|objects| {
        let mut solver = Solver::new();
        let truth = solver.new_lit();
        solver.add_clause(&[truth]);
        let elements = objects + if text.contains("number") { NUMBERS.len() + STRINGS.len() } else { 0 };
        let mut grounding = Grounding { solver, truth, objects, elements, known: HashMap::new() };
        let mut required: Vec<Lit> = statements.iter().map(|statement| grounding.statement(statement)).collect();
        let is_unique =
            |name: &String| text.contains(name) && !text.contains(&format!("(define-anonymous-individual {name})"));
        let unique: Vec<Form> = (0..10).map(|number| format!("i{number}")).filter(is_unique).map(Form::Word).collect();
        required
            .push(grounding.every(objects, |own, x| own.at_most(1, unique.len(), |own, at| own.is(&unique[at], x))));
        required.into_iter().for_each(|lit| grounding.solver.add_clause(&[lit]));
        grounding.solver.solve().unwrap()
    })
}

/// Whether a filler speaks of objects, and whether of values.
fn speaks(form: &Form) -> (bool, bool) {
    match form.head() {
        "top" | "bottom" => (false, false),
        "and" | "or" | "not" => {
            form.operands().iter().map(speaks).fold((false, false), |all, own| (all.0 || own.0, all.1 || own.1))
        }
        "minimum" | "maximum" | "integer" | "number" | "string" | "odd" | "has-root" | "starts-with-a" => (false, true),
        "set" if !form.operands()[0].head().starts_with('i') => (false, true),
        _ => (true, false),
    }
}

fn compare(operator: &str, left: f64, right: f64) -> bool {
    match operator {
        "<" => left < right,
        "<=" => left <= right,
        "=" => left == right,
        "/=" => left != right,
        _ => left > right,
    }
}

impl Grounding {
    fn constant(&self, truth: bool) -> Lit {
        if truth { self.truth } else { !self.truth }
    }

    fn and(&mut self, parts: &[Lit]) -> Lit {
        let parts: Vec<Lit> = parts.iter().copied().filter(|&part| part != self.truth).collect();
        if parts.len() < 2 || parts.contains(&!self.truth) {
            return if parts.len() > 1 { !self.truth } else { parts.first().copied().unwrap_or(self.truth) };
        }
        let whole = self.solver.new_lit();
        parts.iter().for_each(|&part| self.solver.add_clause(&[!whole, part]));
        self.solver.add_clause(&parts.iter().map(|&part| !part).chain([whole]).collect::<Vec<_>>());
        whole
    }

    fn every(&mut self, count: usize, mut part: impl FnMut(&mut Self, usize) -> Lit) -> Lit {
        let parts: Vec<Lit> = (0..count).map(|at| part(self, at)).collect();
        self.and(&parts)
    }

    /// For some position, both literals hold.
    fn some(&mut self, count: usize, mut both: impl FnMut(&mut Self, usize) -> [Lit; 2]) -> Lit {
        !self.every(count, |own, at| {
            let parts = both(own, at);
            !own.and(&parts)
        })
    }

    fn at_most(&mut self, most: usize, count: usize, mut part: impl FnMut(&mut Self, usize) -> Lit) -> Lit {
        let mut at_least = vec![!self.truth; most + 2];
        at_least[0] = self.truth;
        for at in 0..count {
            let lit = part(self, at);
            for size in (1..most + 2).rev() {
                let options = [[at_least[size]; 2], [at_least[size - 1], lit]];
                at_least[size] = self.some(2, |_, option| options[option]);
            }
        }
        !at_least[most + 1]
    }

    fn remembered(&mut self, key: (&'static str, &Form, usize, usize), make: impl FnOnce(&mut Self) -> Lit) -> Lit {
        let key = (key.0, key.1.clone(), key.2, key.3);
        self.known.get(&key).copied().unwrap_or_else(|| {
            let lit = make(self);
            *self.known.entry(key).or_insert(lit)
        })
    }

    fn number(&self, x: usize) -> Option<f64> {
        NUMBERS.get(x.checked_sub(self.objects)?).copied()
    }

    /// The individual, named value or constant is the element.
    fn is(&mut self, name: &Form, x: usize) -> Lit {
        let (word, is_object) = (name.head(), x < self.objects);
        if !word.starts_with(['i', 'x', 'y']) {
            let string = x.checked_sub(self.objects + NUMBERS.len()).map(|at| STRINGS[at]);
            return self
                .constant(string == Some(word) || self.number(x).is_some_and(|number| word.parse() == Ok(number)));
        }
        // A name denotes the first candidate whose switch is on, and the last if none is.
        let (first, end) = if word.starts_with('i') { (0, self.objects) } else { (self.objects, self.elements) };
        let switches = (first..=x.min(end - 1))
            .map(|at| (at, self.remembered(("switch", name, at, 0), |own| own.solver.new_lit())));
        let parts: Vec<Lit> = switches
            .filter(|&(at, _)| at < end - 1)
            .map(|(at, switch)| if at == x { switch } else { !switch })
            .collect();
        if is_object == word.starts_with('i') { self.and(&parts) } else { !self.truth }
    }

    fn concept(&mut self, form: &Form, x: usize) -> Lit {
        self.remembered(("concept", form, x, 0), |own| {
            let (parts, number, is_object) = (form.operands(), own.number(x), x < own.objects);
            match (form.head(), speaks(form)) {
                ("top" | "bottom", _) => own.constant(form.head() == "top"),
                ("and", _) => own.every(parts.len(), |own, at| own.concept(&parts[at], x)),
                ("or", _) => own.some(parts.len(), |own, at| [own.concept(&parts[at], x); 2]),
                ("not", (objects, values)) if objects == values || objects == is_object => !own.concept(&parts[0], x),
                ("set", _) => own.some(parts.len(), |own, at| [own.is(&parts[at], x); 2]),
                ("minimum", _) => own.constant(number.is_some_and(|number| number >= parts[0].head().parse().unwrap())),
                ("maximum", _) => own.constant(number.is_some_and(|number| number <= parts[0].head().parse().unwrap())),
                ("number", _) => own.constant(number.is_some()),
                ("integer", _) => own.constant(number.is_some_and(|number| number.fract() == 0.0)),
                ("odd", _) => own.constant(number.is_some_and(|number| number.rem_euclid(2.0) == 1.0)),
                ("has-root", _) => own.constant(number.is_some_and(|number| number >= 0.0)),
                ("starts-with-a", _) => own.is(&Form::Word(STRINGS[0].into()), x),
                ("string", _) => own.constant(!is_object && number.is_none()),
                (head, _) if head == "not" || !is_object => !own.truth,
                _ => own.restriction(form, x),
            }
        })
    }

    fn restriction(&mut self, form: &Form, x: usize) -> Lit {
        let (parts, all) = (form.operands(), self.elements);
        let rewritten = |own: &mut Self, text: String| own.concept(&Form::parse(&text), x);
        match (form.head(), parts) {
            (_, []) => self.solver.new_lit(),
            ("some", [role, filler]) => self.some(all, |own, y| [own.role(role, x, y), own.concept(filler, y)]),
            ("all", [role, filler]) => !self.some(all, |own, y| [own.role(role, x, y), !own.concept(filler, y)]),
            ("at-most" | "at-least", [count, role, rest @ ..]) => {
                let Some(most) =
                    count.head().parse::<usize>().unwrap().checked_sub(usize::from(form.head() == "at-least"))
                else {
                    return self.truth;
                };
                let within = self.at_most(most, all, |own, y| {
                    let both = [own.role(role, x, y), rest.first().map_or(own.truth, |filler| own.concept(filler, y))];
                    own.and(&both)
                });
                if form.head() == "at-most" { within } else { !within }
            }
            ("exactly", [count, role, filler]) => {
                rewritten(self, format!("(and (at-least {count} {role} {filler}) (at-most {count} {role} {filler}))"))
            }
            ("agree", [left, right]) => self.some(all, |own, y| [own.role(left, x, y), own.role(right, x, y)]),
            ("subset", [left, right]) => !self.some(all, |own, y| [own.role(left, x, y), !own.role(right, x, y)]),
            ("not-equal", [left, right]) => {
                rewritten(self, format!("(not (and (subset {left} {right}) (subset {right} {left})))"))
            }
            ("equal", [left, right]) => {
                rewritten(self, format!("(and (some {left} top) (not (not-equal {left} {right})))"))
            }
            ("disagree", [left, right]) => {
                rewritten(self, format!("(and (some {left} top) (some {right} top) (not-equal {left} {right}))"))
            }
            ("constrain-all", [left, right, predicate]) => {
                let operator = predicate.operands()[1].head();
                !self.some_values((left, x), (right, x), &|one, other| {
                    !one.zip(other).is_some_and(|(one, other)| compare(operator, one, other))
                })
            }
            ("=", [square, right]) if square.head() == "*" => {
                self.some_numbers((&square.operands()[0], x), (right, x), &|one, other| one * one == other)
            }
            ("=", [left, sum]) if sum.head() == "+" => {
                let added: f64 = sum.operands()[1].head().parse().unwrap();
                self.some_numbers((left, x), (&sum.operands()[0], x), &|one, other| one == other + added)
            }
            // A path that a comparison names twice stands for one value.
            (operator, [left, right]) if left == right => self.some(all, |own, y| {
                [own.role(left, x, y), own.constant(own.number(y).is_some_and(|one| compare(operator, one, one)))]
            }),
            (operator, [left, right]) => {
                self.some_numbers((left, x), (right, x), &|one, other| compare(operator, one, other))
            }
            _ => panic!("no meaning for {form}"),
        }
    }

    fn some_values(
        &mut self,
        (left, x): (&Form, usize),
        (right, y): (&Form, usize),
        test: &dyn Fn(Option<f64>, Option<f64>) -> bool,
    ) -> Lit {
        let (first, count) = (self.objects, self.elements - self.objects);
        let end = |own: &mut Self, path: &Form, from, to| {
            if path.head().parse::<f64>().is_ok() { own.is(path, to) } else { own.role(path, from, to) }
        };
        self.some(count, |own, one| {
            let partner = own.some(count, |own, other| {
                [
                    own.constant(test(own.number(first + one), own.number(first + other))),
                    end(own, right, y, first + other),
                ]
            });
            [end(own, left, x, first + one), partner]
        })
    }

    fn some_numbers(&mut self, left: (&Form, usize), right: (&Form, usize), test: &dyn Fn(f64, f64) -> bool) -> Lit {
        self.some_values(left, right, &|one, other| one.zip(other).is_some_and(|(one, other)| test(one, other)))
    }

    fn role(&mut self, form: &Form, x: usize, y: usize) -> Lit {
        self.remembered(("role", form, x, y), |own| {
            let (parts, to_object) = (form.operands(), y < own.objects);
            match form.head() {
                _ if x >= own.objects => !own.truth,
                "u" | "v" | "w" if to_object => !own.truth,
                "u" | "v" | "w" | "m" => own.solver.new_lit(),
                "and" => own.every(parts.len(), |own, at| own.role(&parts[at], x, y)),
                "or" => own.some(parts.len(), |own, at| [own.role(&parts[at], x, y); 2]),
                "compose" if parts.len() == 1 => own.role(&parts[0], x, y),
                "compose" => {
                    let rest = Form::List([&[Form::Word("compose".into())], &parts[1..]].concat());
                    own.some(own.objects, |own, z| [own.role(&parts[0], x, z), own.role(&rest, z, y)])
                }
                _ if !to_object => !own.truth,
                "top" => own.truth,
                "identity" => own.constant(x == y),
                "inverse" => own.role(&parts[0], y, x),
                "not" => !own.role(&parts[0], x, y),
                "restrict" => own.some(1, |own, _| [own.role(&parts[0], x, y), own.concept(&parts[1], y)]),
                "transitive-reflexive-closure" => {
                    own.role(&Form::parse(&format!("(or identity (transitive-closure {}))", parts[0])), x, y)
                }
                "transitive-closure" => {
                    let longer = format!(" (or identity {})", parts[0]).repeat(own.objects - 1);
                    own.role(&Form::parse(&format!("(compose {}{longer})", parts[0])), x, y)
                }
                "constrain" => {
                    let operator = parts[2].operands()[1].head();
                    own.some_numbers((&parts[0].operands()[1], x), (&parts[1].operands()[1], y), &|one, other| {
                        compare(operator, one, other)
                    })
                }
                _ => own.solver.new_lit(),
            }
        })
    }

    fn statement(&mut self, form: &Form) -> Lit {
        let (parts, objects, all) = (form.operands(), self.objects, self.elements);
        let rewritten = |own: &mut Self, text: String| own.statement(&Form::parse(&text));
        match (form.head(), parts) {
            ("define-primitive-concept" | "define-anonymous-individual" | "define-predicate", _) => self.truth,
            ("and", _) => self.every(parts.len(), |own, at| own.statement(&parts[at])),
            ("or", _) => self.some(parts.len(), |own, at| [own.statement(&parts[at]); 2]),
            ("not", [inner]) => !self.statement(inner),
            ("instance", [name, concept]) => self.some(objects, |own, x| [own.is(name, x), own.concept(concept, x)]),
            ("equal", [one, other]) => self.some(objects, |own, x| [own.is(one, x), own.is(other, x)]),
            ("related" | "constrained", [name, filler, role]) => self.some(objects, |own, x| {
                [own.is(name, x), own.some(all, |own, y| [own.is(filler, y), own.role(role, x, y)])]
            }),
            ("constraints", [test]) => self.some(all, |own, x| {
                let holds = |own: &Self, y| {
                    own.constant(
                        own.number(x).zip(own.number(y)).is_some_and(|(one, other)| compare(test.head(), one, other)),
                    )
                };
                [
                    own.is(&test.operands()[0], x),
                    own.some(all, |own, y| [own.is(&test.operands()[1], y), holds(own, y)]),
                ]
            }),
            ("implies", [sub, sup]) => !self.some(objects, |own, x| [own.concept(sub, x), !own.concept(sup, x)]),
            ("define-concept" | "equivalent", [left, right]) => {
                rewritten(self, format!("(and (implies {left} {right}) (implies {right} {left}))"))
            }
            ("disjoint", _) => {
                self.every(objects, |own, x| own.at_most(1, parts.len(), |own, at| own.concept(&parts[at], x)))
            }
            ("role-inclusion", [sub, sup]) => {
                self.every(objects, |own, x| !own.some(all, |own, y| [own.role(sub, x, y), !own.role(sup, x, y)]))
            }
            ("roles-equivalent", [left, right]) => {
                rewritten(self, format!("(and (role-inclusion {left} {right}) (role-inclusion {right} {left}))"))
            }
            ("domain", [role, concept]) => rewritten(self, format!("(implies (some {role} top) {concept})")),
            ("range", [role, concept]) => rewritten(self, format!("(implies top (all {role} {concept}))")),
            ("functional", [role]) => rewritten(self, format!("(implies top (at-most 1 {role} top))")),
            ("transitive", [role]) => rewritten(self, format!("(role-inclusion (compose {role} {role}) {role})")),
            ("symmetric", [role]) => rewritten(self, format!("(role-inclusion {role} (inverse {role}))")),
            ("reflexive", [role]) => rewritten(self, format!("(role-inclusion identity {role})")),
            ("at-most-instances", [count, concept]) => {
                rewritten(self, format!("(implies top (at-most {count} top {concept}))"))
            }
            ("at-least-instances", [count, concept]) => {
                rewritten(self, format!("(implies top (at-least {count} top {concept}))"))
            }
            _ => panic!("no meaning for {form}"),
        }
    }
}
