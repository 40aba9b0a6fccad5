//! The ABox as terms about individuals, and the names that it says are the same.

use rustc_hash::FxHashMap;

use crate::kb::{Kb, RootName, Shape, Term};
use crate::syntax::ast::Sort;
use crate::syntax::names::IndividualName;

/// A union-find structure.
#[derive(Default)]
pub struct Names(FxHashMap<IndividualName, IndividualName>);

impl Names {
    pub fn new(kb: &Kb) -> Names {
        let mut names = Names::default();
        for term in kb.abox.assertions.iter().flat_map(|&term| kb.terms.conjuncts(term)) {
            if let Shape::Between(RootName::Individual(one), RootName::Individual(other), Term::SAME) =
                *kb.terms.shape(term)
                && !term.is_negative()
            {
                let roots = [one, other].map(|name| names.compress(name));
                names.0.extend((roots[0] != roots[1]).then_some((roots[0], roots[1])));
            }
        }
        names.0.keys().copied().collect::<Vec<_>>().into_iter().for_each(|name| _ = names.compress(name));
        names
    }

    fn compress(&mut self, mut name: IndividualName) -> IndividualName {
        let root = std::iter::successors(Some(name), |name| self.0.get(name).copied()).last().unwrap_or(name);
        while let Some(next) = self.0.get_mut(&name) {
            name = std::mem::replace(next, root);
        }
        root
    }

    pub fn representative(&self, name: IndividualName) -> IndividualName {
        self.0.get(&name).copied().unwrap_or(name)
    }

    pub fn synonyms(&self) -> impl Iterator<Item = IndividualName> {
        self.0.keys().copied()
    }
}

pub fn nominal(kb: &Kb, name: IndividualName) -> Term {
    kb.terms.intern(Shape::Nominal(RootName::Individual(name)))
}

/// Each assertion as a term about one individual, or none if it is of a kind that has no such form.
pub fn facts(kb: &Kb) -> impl Iterator<Item = Option<(IndividualName, Term)>> {
    let terms = &kb.terms;
    let named = |root: RootName| match root {
        RootName::Individual(name) => Some(name),
        RootName::Value(_) | RootName::SpyPoint => None,
    };
    let link = move |from: RootName, to: RootName, pairs: Term| {
        let (from, to, step) = (named(from)?, nominal(kb, named(to)?), terms.step(pairs, Sort::Object));
        match pairs.positive() {
            Term::SAME => Some((from, to.negated_if(pairs.is_negative()))),
            _ => terms.conjoined_roles(step).filter(|roles| !roles.is_empty()).map(|_| (from, terms.some(step, to))),
        }
    };
    let assertion = move |term: Term| match *terms.shape(term) {
        Shape::At(root, inner) => Some((named(root)?, inner.negated_if(term.is_negative()))),
        Shape::Between(from, to, pairs) => link(from, to, pairs.negated_if(term.is_negative())),
        _ => None,
    };
    (kb.abox.instances.iter().map(move |&(root, term)| Some((named(root)?, term))))
        .chain(kb.abox.links.iter().map(move |&(from, to, pairs)| link(from, to, pairs)))
        .chain(kb.abox.assertions.iter().flat_map(|&term| terms.conjuncts(term)).map(assertion))
}
