//! What a universal restriction on a transitive role, or on one that chains imply, demands beyond direct edges.
//!
//! The paths that imply a role R have the form `prefix* base suffix*`, repeated if R is transitive. `(all R C)` stands
//! at the start of such a path and `Onward(R, C)` after the base, so the two act as the states of an automaton.

use super::Kb;
use super::role_id::RoleId;
use super::roles::Chain;
use super::shape::Shape;
use super::term::{Step, Term};
use crate::syntax::ast::Sort;

impl Kb {
    /// Terms that follow from this one and, with its rule on edges, say all that it says.
    #[inline]
    pub fn unfolding(&self, term: Term) -> &[Term] {
        match (self.terms.shape(term), term.is_negative()) {
            (&Shape::Some(step @ Step { plain: Some(role), .. }, filler), true) if !self.roles.is_simple(role) => {
                self.terms.derived(term, || self.unfold_universal(term, step, role, !filler))
            }
            (&Shape::Onward(role, filler), false) => {
                self.terms.derived(term, || self.unfold_onward(term, role, filler))
            }
            _ => &[],
        }
    }

    fn unfold_universal(&self, itself: Term, step: Step, role: RoleId, filler: Term) -> Vec<Term> {
        let (roles, terms) = (&self.roles, &self.terms);
        let transitive = self.own_chains(role).any(|chain| roles.chain_body(chain).is_empty());
        let end = match self.suffixes(role).next() {
            Some(_) => terms.intern(Shape::Onward(role, filler)),
            None if transitive => terms.and([filler, self.of_objects(itself, step.sort)]),
            None => filler,
        };
        let mut demands = Vec::new();
        if end != filler {
            demands.push(!terms.intern(Shape::Direct(step, !end)));
        }
        for chain in roles.chains_into(role) {
            let body = roles.chain_body(chain);
            if !roles.equivalent(chain.role, role) {
                // Paths of a transitive role below a transitive one are covered edge by edge.
                if !(transitive && body.is_empty()) || self.has_proper_chains(chain.role) {
                    demands.push(terms.all(terms.edge(chain.role, step.sort), end));
                }
            } else if body.len() == chain.links.len() {
                demands.push(self.along(body, step.sort, end));
            } else if !body.is_empty() && !roles.equivalent(chain.links[0], role) {
                demands.push(self.along(body, Sort::Object, itself));
            }
        }
        demands.sort_unstable();
        demands.dedup();
        demands
    }

    fn unfold_onward(&self, itself: Term, role: RoleId, filler: Term) -> Vec<Term> {
        let sort = self.sort_of(role);
        let mut onward: Vec<Term> = self.suffixes(role).map(|suffix| self.along(suffix, sort, itself)).collect();
        if self.own_chains(role).any(|chain| self.roles.chain_body(chain).is_empty()) {
            onward.push(self.terms.all(self.terms.edge(role, sort), filler));
        }
        let mut demands: Vec<Term> = onward.into_iter().map(|demand| self.of_objects(demand, sort)).collect();
        demands.push(filler);
        demands
    }

    fn own_chains(&self, role: RoleId) -> impl Iterator<Item = &Chain> {
        self.roles.chains_into(role).filter(move |chain| self.roles.equivalent(chain.role, role))
    }

    fn has_proper_chains(&self, role: RoleId) -> bool {
        self.roles.chains_into(role).any(|chain| !self.roles.chain_body(chain).is_empty())
    }

    fn suffixes(&self, role: RoleId) -> impl Iterator<Item = &[RoleId]> {
        (self.own_chains(role).filter(move |chain| self.roles.equivalent(chain.links[0], role)))
            .map(|chain| self.roles.chain_body(chain))
            .filter(|body| !body.is_empty())
    }

    /// `filler` holds at the end of every path over the links, where it finds something of the sort.
    fn along(&self, links: &[RoleId], sort: Sort, filler: Term) -> Term {
        let mut demand = filler;
        let mut expected = sort;
        for &link in links.iter().rev() {
            let reached = self.sort_of(link);
            if expected == Sort::Object {
                demand = self.of_objects(demand, reached);
            }
            demand = self.terms.all(self.terms.edge(link, reached), demand);
            expected = Sort::Object;
        }
        demand
    }

    /// A demand on objects, as one on elements of the sort.
    fn of_objects(&self, demand: Term, sort: Sort) -> Term {
        match sort {
            Sort::Object => demand,
            Sort::Value => Term::TOP,
            Sort::Both => self.terms.or([!Term::OBJECT, demand]),
        }
    }
}
