//! A finite interpretation, and what concepts and roles mean in it. It shares nothing with ctl.

use std::collections::BTreeMap;

use super::datum::{COMPARISONS, Datum, formula, paths_in, satisfies, term};
use crate::random::form::Form;

/// A set of elements. The objects are those below `FIRST_VALUE`.
pub type Set = u128;
/// The fillers of each object.
pub type Relation = Vec<Set>;

pub const FIRST_VALUE: usize = 64;
pub const OBJECTS: Set = u64::MAX as Set;
pub const VALUES: Set = !OBJECTS;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        least
    })
}

pub fn has(set: Set, element: usize) -> bool {
    set >> element & 1 == 1
}

pub fn select(among: Set, test: impl Fn(usize) -> bool) -> Set {
    members(among).filter(|&element| test(element)).fold(0, |set, element| set | 1 << element)
}

#[derive(Clone, Default)]
pub struct World {
    pub size: usize,
    pub values: Vec<Datum>,
    /// The elements of the individuals and of the named values.
    pub names: BTreeMap<String, usize>,
    pub concepts: BTreeMap<String, Set>,
    pub roles: BTreeMap<String, Relation>,
}

/// The sorts that a filler speaks of, and within which its complement is taken.
fn sorts(form: &Form) -> Set {
    match form.head() {
        "top" | "bottom" => 0,
        "and" | "or" | "not" => form.operands().iter().map(sorts).fold(0, |all, own| all | own),
        "minimum" | "maximum" | "integer" | "number" | "string" | "real" | "table" => VALUES,
        "set" => (form.operands().iter())
            .fold(0, |all, member| all | if Datum::parse(member.head()).is_some() { VALUES } else { OBJECTS }),
        _ => OBJECTS,
    }
}

impl World {
    pub fn objects(&self) -> Set {
        (1 << self.size) - 1
    }

    fn all_values(&self) -> Set {
        ((1 << self.values.len()) - 1) << FIRST_VALUE
    }

    pub fn everything(&self) -> Set {
        self.objects() | self.all_values()
    }

    pub fn datum(&self, element: usize) -> &Datum {
        &self.values[element - FIRST_VALUE]
    }

    /// The element for the value. None if there is no room for another.
    pub fn add_value(&mut self, datum: Datum) -> Option<usize> {
        if !self.values.contains(&datum) && self.values.len() < FIRST_VALUE {
            self.values.push(datum.clone());
        }
        Some(FIRST_VALUE + self.values.iter().position(|own| *own == datum)?)
    }

    /// The element of a name or a constant. It is empty for a value that nothing has.
    pub fn denoted(&self, name: &Form) -> Set {
        match Datum::parse(name.head()) {
            Some(datum) => self.values_where(|own| *own == datum),
            None => self.names.get(name.head()).map_or(0, |element| 1 << element),
        }
    }

    fn values_where(&self, test: impl Fn(&Datum) -> bool) -> Set {
        select(self.all_values(), |element| test(self.datum(element)))
    }

    pub fn instances(&self, concept: &Form) -> Set {
        self.extension(concept) & OBJECTS
    }

    /// Of a concept, a range, or a mixture of both.
    pub fn extension(&self, form: &Form) -> Set {
        let bounded = |bound: &Form, allows: fn(std::cmp::Ordering) -> bool| {
            let bound = Datum::parse(bound.head()).unwrap();
            self.values_where(|datum| datum.order(&bound).is_some_and(allows))
        };
        match (form.head(), form.operands()) {
            ("top", _) => self.everything(),
            ("bottom", _) => 0,
            ("and", parts) => parts.iter().fold(self.everything(), |all, part| all & self.extension(part)),
            ("or", parts) => parts.iter().fold(0, |all, part| all | self.extension(part)),
            ("not", [inner]) if sorts(inner) == 0 => self.everything() & !self.extension(inner),
            ("not", [inner]) => self.everything() & sorts(inner) & !self.extension(inner),
            ("set", names) => names.iter().fold(0, |all, name| all | self.denoted(name)),
            ("minimum", [bound]) => bounded(bound, std::cmp::Ordering::is_ge),
            ("maximum", [bound]) => bounded(bound, std::cmp::Ordering::is_le),
            (domain @ ("number" | "integer" | "string"), []) => self.values_where(|datum| datum.is_in(domain)),
            ("real" | "integer" | "string" | "table", _) => self.values_where(|datum| satisfies(form, &[datum])),
            (name, []) => self.concepts.get(name).copied().unwrap_or(0),
            _ => self.restriction(form),
        }
    }

    fn restriction(&self, form: &Form) -> Set {
        let having = |role: &Form, test: &dyn Fn(Set) -> bool| {
            let fillers = self.fillers(role);
            select(self.objects(), |x| test(fillers[x]))
        };
        let filler = |rest: &[Form]| rest.first().map_or(self.everything(), |filler| self.extension(filler));
        match (form.head(), form.operands()) {
            (head @ ("some" | "none" | "all"), [role, rest @ ..]) => {
                let wanted = if head == "all" { !filler(rest) } else { filler(rest) };
                having(role, &|own| (own & wanted != 0) == (head == "some"))
            }
            (head @ ("at-least" | "at-most" | "exactly"), [count, role, rest @ ..]) => {
                let (count, wanted) = (count.head().parse().unwrap(), filler(rest));
                having(role, &|own| is_within(head, own & wanted, count))
            }
            (head @ ("is" | "fillers" | "only-fillers"), [role, names @ ..]) => {
                let each: Vec<Set> = names.iter().map(|name| self.denoted(name)).collect();
                let allowed = if head == "only-fillers" { each.iter().fold(0, |all, one| all | one) } else { !0 };
                having(role, &|own| each.iter().all(|one| own & one != 0) && own & !allowed == 0)
            }
            (head @ ("equal" | "not-equal" | "disagree" | "agree" | "subset"), [left, right]) => {
                let (left, right) = (self.fillers(left), self.fillers(right));
                select(self.objects(), |x| match head {
                    "equal" => left[x] == right[x] && left[x] != 0,
                    "not-equal" => left[x] != right[x],
                    "disagree" => left[x] != right[x] && left[x] != 0 && right[x] != 0,
                    "agree" => left[x] & right[x] != 0,
                    _ => left[x] & !right[x] == 0,
                })
            }
            ("constrain", [paths @ .., predicate]) => {
                self.with_values(paths.iter(), &|data| satisfies(predicate, data))
            }
            ("constrain-all", [paths @ .., predicate]) => {
                self.objects() & !self.with_values(paths.iter(), &|data| !satisfies(predicate, data))
            }
            (head, _) if COMPARISONS.contains(&head) => {
                let mut operands = Vec::new();
                paths_in(form, &mut operands);
                let amounts: Vec<_> = operands.iter().map(|operand| self.amounts(operand)).collect();
                select(self.objects(), |x| {
                    let mut choices = vec![Vec::new()];
                    for (&operand, amounts) in operands.iter().zip(&amounts) {
                        let with =
                            |datum| choices.iter().map(move |chosen| [&chosen[..], &[(operand, datum)]].concat());
                        choices = amounts[x].iter().flat_map(with).collect();
                    }
                    choices.iter().any(|bindings| formula(form, bindings))
                })
            }
            _ => panic!("no meaning for {form}"),
        }
    }

    /// For each object, the numbers that a path leads to, or the value of a count or a sum if it has one.
    pub fn amounts(&self, operand: &Form) -> Vec<Vec<Datum>> {
        let each =
            |role: &Form, amounts: &dyn Fn(Set) -> Vec<Datum>| self.fillers(role).into_iter().map(amounts).collect();
        match (operand.head(), operand.operands()) {
            ("count", [role, rest @ ..]) => {
                let wanted = rest.first().map_or(self.everything(), |filler| self.extension(filler));
                each(role, &|own| vec![Datum::whole((own & wanted).count_ones().into())])
            }
            ("sum", [role, summand]) => {
                let mut parts = Vec::new();
                paths_in(summand, &mut parts);
                let amounts: Vec<_> = parts.iter().map(|part| self.amounts(part)).collect();
                let of_filler = |y: usize| {
                    let only = parts.iter().zip(&amounts).map(|(&part, all)| match &all.get(y)?[..] {
                        [only] => Some((part, only)),
                        _ => None,
                    });
                    term(summand, &only.collect::<Option<Vec<_>>>()?)
                };
                let total = |own| members(own).try_fold(Datum::whole(0), |sum, y| sum.combine("+", &of_filler(y)?));
                each(role, &|own| total(own).into_iter().collect())
            }
            _ => each(operand, &|own| {
                members(own & VALUES)
                    .map(|value| self.datum(value).clone())
                    .filter(|datum| datum.is_in("real"))
                    .collect()
            }),
        }
    }

    /// The objects that have values at the ends of the paths which pass the test.
    fn with_values<'a>(&self, paths: impl Iterator<Item = &'a Form>, test: &dyn Fn(&[&Datum]) -> bool) -> Set {
        let paths: Vec<Relation> = paths.map(|path| self.fillers(path)).collect();
        select(self.objects(), |x| self.some_choice(&paths.iter().map(|path| path[x]).collect::<Vec<_>>(), &[], test))
    }

    fn some_choice(&self, ends: &[Set], chosen: &[&Datum], test: &dyn Fn(&[&Datum]) -> bool) -> bool {
        let Some((first, rest)) = ends.split_first() else { return test(chosen) };
        members(first & VALUES).any(|value| self.some_choice(rest, &[chosen, &[self.datum(value)]].concat(), test))
    }

    fn each(&self, fillers: impl Fn(usize) -> Set) -> Relation {
        (0..self.size).map(fillers).collect()
    }

    fn composed(&self, first: &Relation, second: &Relation) -> Relation {
        self.each(|x| members(first[x] & OBJECTS).fold(0, |all, y| all | second[y]))
    }

    /// Only a role name leads to a value. `top`, `not`, `domain`, `range` and `constrain` merely let one pass.
    pub fn fillers(&self, role: &Form) -> Relation {
        let any = |parts: &[Form]| {
            let each: Vec<Relation> = parts.iter().map(|part| self.fillers(part)).collect();
            self.each(|x| each.iter().fold(0, |all, part| all | part[x]))
        };
        let passing = |reached: Relation| {
            let admitted = self.admitted(role);
            self.each(|x| admitted[x] & (reached[x] | OBJECTS))
        };
        match (role.head(), role.operands()) {
            ("or", parts) => any(parts),
            ("and", parts) => passing(any(parts)),
            ("restrict", parts) => passing(any(&parts[..1])),
            ("top" | "not" | "domain" | "range" | "domain-range" | "constrain", _) => passing(any(&[])),
            ("identity", _) => self.each(|x| 1 << x),
            ("inverse", [inner]) => {
                let inner = self.fillers(inner);
                self.each(|x| select(self.objects(), |y| has(inner[y], x)))
            }
            ("compose", steps) => {
                steps.iter().fold(self.each(|x| 1 << x), |reached, step| self.composed(&reached, &self.fillers(step)))
            }
            (head @ ("transitive-closure" | "transitive-reflexive-closure"), [inner]) => {
                let mut all = self.fillers(inner);
                for via in 0..self.size {
                    all = self.each(|x| all[x] | if has(all[x], via) { all[via] } else { 0 });
                }
                self.each(|x| all[x] | Set::from(head.contains("reflexive")) << x)
            }
            (name, []) => self.roles.get(name).cloned().unwrap_or_else(|| any(&[])),
            _ => panic!("no meaning for {role}"),
        }
    }

    /// The pairs that pass the role as a condition, in a conjunction or on the right of an inclusion.
    pub fn admitted(&self, role: &Form) -> Relation {
        let everything = self.everything();
        let between = |starts: Set, ends: Set| self.each(|x| if has(starts, x) { ends } else { 0 });
        let each = |parts: &[Form]| parts.iter().map(|part| self.admitted(part)).collect::<Vec<_>>();
        match (role.head(), role.operands()) {
            ("top", _) => between(everything, everything),
            ("domain", [concept]) => between(self.instances(concept), everything),
            ("range", [filler]) => between(everything, self.extension(filler)),
            ("domain-range", [concept, filler]) => between(self.instances(concept), self.extension(filler)),
            ("restrict", [inner, filler]) => {
                let ends = self.extension(filler);
                self.admitted(inner).into_iter().map(|own| own & ends).collect()
            }
            ("not", [inner]) => self.admitted(inner).into_iter().map(|own| everything & !own).collect(),
            ("and", parts) => {
                let parts = each(parts);
                self.each(|x| parts.iter().fold(everything, |all, part| all & part[x]))
            }
            ("or", parts) => {
                let parts = each(parts);
                self.each(|x| parts.iter().fold(0, |all, part| all | part[x]))
            }
            ("constrain", [start, end, predicate]) => {
                let [starts, ends] = [start, end].map(|path| self.fillers(&path.operands()[1]));
                let passes = |x: usize, y: usize| {
                    self.some_choice(&[starts[x], ends[y]], &[], &|data| satisfies(predicate, data))
                };
                self.each(|x| select(self.objects(), |y| passes(x, y)))
            }
            _ => self.fillers(role),
        }
    }
}

/// Whether the set has at least, at most or exactly so many members, as the keyword starts.
pub fn is_within(keyword: &str, set: Set, count: u32) -> bool {
    (keyword.starts_with("at-most") || set.count_ones() >= count)
        && (keyword.starts_with("at-least") || set.count_ones() <= count)
}
