//! Absorption: turns inclusions into rules that a name, a pair of names, an edge or an individual triggers.
//!
//! `(implies (and A (some R B)) C)` would put a disjunction on every object. Absorbed, it is a rule that adds
//! `(or (all R (not B)) C)` to the objects that have A. What finds no trigger stays global.

use rustc_hash::FxHashSet;

use super::Kb;
use super::role_id::RoleId;
use super::rules::Rules;
use super::shape::Shape;
use super::term::Term;

/// How many clauses one inclusion may be split into in search of triggers.
const MOST_SPLITS: usize = 64;

impl Kb {
    /// The inclusions as the tableau applies them.
    pub fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| Rules::new(self, self.absorb))
    }
}

impl Rules {
    pub(super) fn new(kb: &Kb, absorb: bool) -> Rules {
        let mut rules = Rules::default();
        for &(role, condition) in &kb.roles.conditions {
            rules.conditions.entry(role).or_default().push(condition);
        }
        let (told, general): (Vec<&super::Inclusion>, Vec<_>) =
            kb.inclusions.iter().partition(|inclusion| is_name(kb, inclusion.sub));
        for inclusion in told {
            rules.add_to_name(inclusion.sub, inclusion.sup);
        }
        let mut chained = Vec::new();
        for inclusion in general {
            match absorb {
                true => rules.absorb(kb, vec![!inclusion.sub, inclusion.sup], &mut chained),
                false => rules.global.push(kb.terms.or([!inclusion.sub, inclusion.sup])),
            }
        }
        for (role, domain, whole) in chained {
            let starts_right = |role| rules.domains(kb, role).any(|known| known == domain);
            if !kb.roles.chains_into(role).all(|chain| starts_right(chain.links[0])) {
                rules.global.push(whole);
            }
        }
        rules
    }

    pub fn of_name(&self, name: Term) -> &[Term] {
        self.by_name.get(name.index()).map_or(&[], Vec::as_slice)
    }

    pub fn of_pair(&self, name: Term) -> &[(Term, Term)] {
        self.by_pair.get(&name).map_or(&[], Vec::as_slice)
    }

    /// What holds at the start of an edge of the role. Its range is the domain of its inverse.
    pub fn domains<'a>(&'a self, kb: &'a Kb, role: RoleId) -> impl Iterator<Item = Term> + 'a {
        kb.roles.at_or_above(role).filter_map(|role| self.domains.get(role.index())).flatten().copied()
    }

    /// What holds of the pair at an edge of the role.
    pub fn conditions<'a>(&'a self, kb: &'a Kb, role: RoleId) -> impl Iterator<Item = Term> + 'a {
        kb.roles.at_or_above(role).filter_map(|role| self.conditions.get(&role)).flatten().copied()
    }

    pub fn consequences(&self) -> impl Iterator<Item = Term> {
        let of_pairs = self.by_pair.values().flatten().map(|&(_, consequence)| consequence);
        self.by_name.iter().chain(&self.domains).flatten().chain(&self.global).copied().chain(of_pairs)
    }

    fn add_to_name(&mut self, name: Term, consequence: Term) {
        push_at(&mut self.by_name, name.index(), consequence);
    }

    /// `chained` collects the domains of roles that paths imply as well as edges, each with the term that says it all.
    fn absorb(&mut self, kb: &Kb, clause: Vec<Term>, chained: &mut Vec<(RoleId, Term, Term)>) {
        let mut pending = vec![clause];
        let mut splits = 0;
        while let Some(clause) = pending.pop() {
            let Some(clause) = flatten(kb, clause) else { continue };
            if self.absorb_into_names(kb, &clause) {
                continue;
            }
            let parts = |position: usize| kb.terms.conjuncts(clause[position]);
            let worth_splitting = |&position: &usize| {
                let parts = parts(position);
                let triggered = parts.iter().any(|&part| has_trigger(kb, part));
                parts.len() > 1 && (clause.len() == 1 || triggered && splits < MOST_SPLITS)
            };
            let Some(position) = (0..clause.len()).find(worth_splitting) else {
                self.absorb_into_role(kb, &clause, chained);
                continue;
            };
            for part in parts(position) {
                splits += usize::from(clause.len() > 1);
                pending.push([&clause[..position], &[part], &clause[position + 1..]].concat());
            }
        }
    }

    fn absorb_into_names(&mut self, kb: &Kb, clause: &[Term]) -> bool {
        let without = |used: &[Term]| kb.terms.or(clause.iter().copied().filter(|&part| !used.contains(&!part)));
        for &part in clause {
            if let (&Shape::Nominal(root), true) = (kb.terms.shape(part), part.is_negative()) {
                self.instances.push((root, without(&[!part])));
                return true;
            }
        }
        let mut names: Vec<Term> = clause.iter().map(|&part| !part).filter(|&name| is_name(kb, name)).collect();
        names.sort_by_key(|&name| self.of_name(name).len() + self.of_pair(name).len());
        match names[..] {
            [] => return false,
            [name] => self.add_to_name(name, without(&[name])),
            [one, other] if clause.len() == 2 => {
                self.add_to_name(one, !other);
                self.add_to_name(other, !one);
            }
            [one, other, ..] => {
                let consequence = without(&[one, other]);
                self.by_pair.entry(one).or_default().push((other, consequence));
                self.by_pair.entry(other).or_default().push((one, consequence));
            }
        }
        true
    }

    fn absorb_into_role(&mut self, kb: &Kb, clause: &[Term], chained: &mut Vec<(RoleId, Term, Term)>) {
        let terms = &kb.terms;
        let whole = terms.or(clause.iter().copied());
        for &part in clause {
            if let (&Shape::Some(step, filler), true) = (terms.shape(part), part.is_negative())
                && let Some(role) = step.plain.filter(|&role| role != RoleId::SPY)
                && (clause.len() == 1 || filler == Term::TOP)
            {
                let (role, domain) = match filler {
                    Term::TOP => (role, terms.or(clause.iter().copied().filter(|&other| other != part))),
                    _ => (role.inverse(), !filler),
                };
                push_at(&mut self.domains, role.index(), domain);
                return chained.push((role, domain, whole));
            }
        }
        match clause.iter().find_map(|&part| first_role(kb, part)) {
            Some(role) => push_at(&mut self.domains, role.index(), whole),
            None => self.global.push(whole),
        }
    }
}

fn push_at(lists: &mut Vec<Vec<Term>>, index: usize, term: Term) {
    if lists.len() <= index {
        lists.resize(index + 1, Vec::new());
    }
    lists[index].push(term);
}

fn is_name(kb: &Kb, term: Term) -> bool {
    !term.is_negative() && matches!(kb.terms.shape(term), Shape::Name(_) | Shape::Test(_))
}

/// A role without whose edges the term holds.
fn first_role(kb: &Kb, term: Term) -> Option<RoleId> {
    let step = match (kb.terms.shape(term), term.is_negative()) {
        (Shape::Some(step, _) | Shape::AtLeast(_, step, _), true) => step,
        (Shape::Constrain(constrain), true) => constrain.paths.iter().find_map(|(_, steps)| steps.first())?,
        _ => return None,
    };
    let only_by_edges =
        |role: &RoleId| kb.roles.chains_into(*role).all(|chain| kb.roles.implies(chain.links[0], *role));
    step.plain.filter(only_by_edges).filter(|&role| role != RoleId::SPY && !role.is_derived_role())
}

/// Whether a clause with this part can be absorbed, as far as a glance tells.
fn has_trigger(kb: &Kb, part: Term) -> bool {
    kb.terms.conjuncts(!part).into_iter().any(|required| {
        is_name(kb, required)
            || first_role(kb, !required).is_some()
            || !required.is_negative() && matches!(kb.terms.shape(required), Shape::Nominal(_))
    })
}

/// The disjuncts of nested disjunctions, or nothing if the clause always holds.
fn flatten(kb: &Kb, mut pending: Vec<Term>) -> Option<Vec<Term>> {
    let (mut seen, mut clause) = (FxHashSet::default(), Vec::new());
    while let Some(part) = pending.pop() {
        if part == Term::TOP || seen.contains(&!part) {
            return None;
        }
        match kb.terms.shape(part) {
            _ if part == Term::BOTTOM || !seen.insert(part) => {}
            Shape::And(inner) if part.is_negative() => pending.extend(inner.iter().map(|&inner| !inner)),
            _ => clause.push(part),
        }
    }
    Some(clause)
}
