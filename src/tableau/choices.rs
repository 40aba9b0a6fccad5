//! Conjunctions and disjunctions: their clauses, and which disjunct to try.

use smallvec::SmallVec;

use super::agenda::{Choice, Tier};
use super::context::{Context, Flow, Halt};
use super::facts::Fact;
use super::sat::Lit;
use super::search::Search;
use crate::kb::{Shape, Term};

impl Search {
    /// `lit` asserts or denies the conjunction of the terms.
    pub(super) fn expand_junction(&mut self, cx: &Context, lit: Lit, terms: &[Term]) -> Flow {
        if lit.is_negative() {
            self.define(cx, !lit);
            match self.best_disjunct(lit) {
                Ok(Some((_, open))) if open > 1 => self.agenda.choices.push(Choice::Disjunct(lit)),
                Ok(Some((only, _))) => self.add_last_disjunct(lit, only)?,
                Ok(None) => {}
                Err(clash) => return Err(clash),
            }
            return Ok(());
        }
        let entry = self.facts.entries[lit.variable()];
        if entry.parts.1 > 0 {
            return (entry.parts.0..entry.parts.1)
                .try_for_each(|index| self.add(self.facts.parts[index as usize], &[lit]));
        }
        terms.iter().try_for_each(|&term| {
            let part = self.beside(cx, entry.fact, term);
            self.add(part, &[lit])
        })
    }

    /// Adds the clauses that tie a conjunction, and those nested in it, to their parts.
    fn define(&mut self, cx: &Context, conjunction: Lit) {
        if self.facts.entries[conjunction.variable()].parts.1 > 0 {
            return;
        }
        let terms = &cx.kb.terms;
        let mut pending: SmallVec<[Lit; 8]> = smallvec::smallvec![conjunction];
        while let Some(whole) = pending.pop() {
            let entry = self.facts.entries[whole.variable()];
            let (Fact::Label(_, term) | Fact::Pair(_, _, term)) = entry.fact else { continue };
            let (Shape::And(inner), (_, 0)) = (terms.shape(term), entry.parts) else { continue };
            let mut inner: SmallVec<[Term; 8]> = inner[..].into();
            inner.sort_by_key(|&part| terms.weight(!part));
            let parts: SmallVec<[Lit; 8]> = inner.into_iter().map(|part| self.beside(cx, entry.fact, part)).collect();
            let start = self.facts.parts.len() as u32;
            self.facts.parts.extend(&parts);
            self.facts.entries[whole.variable()].parts = (start, self.facts.parts.len() as u32);
            for &part in &parts {
                self.sat.add_clause([!whole, part], Lit::TRUE);
                pending.push(part.negated_if(part.is_negative()));
            }
            self.sat.add_clause(parts.iter().map(|&part| !part).chain([whole]), !whole);
        }
    }

    fn disjuncts(&self, disjunction: Lit) -> impl Iterator<Item = Lit> {
        let (start, end) = self.facts.entries[disjunction.variable()].parts;
        self.facts.parts[start as usize..end as usize].iter().map(|&part| !part)
    }

    /// The disjunct to try and how many are not false; none if one is in the graph already.
    ///
    /// One that is true costs no decision. Next comes one that was true before, then the lightest.
    fn best_disjunct(&mut self, disjunction: Lit) -> Flow<Option<(Lit, usize)>> {
        let (mut best, mut open) = (None, 0);
        for disjunct in self.disjuncts(disjunction) {
            let rank = match self.sat.value(disjunct) {
                Some(true) if self.agenda.is_relevant(disjunct) => return Ok(None),
                Some(true) => 3,
                Some(false) => continue,
                None => self.habit(disjunct).map_or(1, |last| if last { 2 } else { 0 }),
            };
            open += 1;
            if best.is_none_or(|(_, best)| rank > best) {
                best = Some((disjunct, rank));
            }
        }
        match best {
            Some((disjunct, _)) => Ok(Some((disjunct, open))),
            None => {
                let failed: Vec<Lit> =
                    self.disjuncts(disjunction).map(|disjunct| !disjunct).chain([disjunction]).collect();
                Err(self.sat.fail(failed).into())
            }
        }
    }

    fn add_last_disjunct(&mut self, disjunction: Lit, only: Lit) -> Flow {
        if self.sat.value(only) == Some(true) {
            return self.add(only, &[]);
        }
        let others = self.disjuncts(disjunction).filter(|&other| other != only).map(|other| !other);
        let premises: SmallVec<[Lit; 8]> = others.chain([disjunction]).collect();
        self.add(only, &premises)
    }

    pub(super) fn make_choices(&mut self, cx: &Context, tier: Tier) -> Flow {
        while let Some(choice) = self.agenda.choices.peek(tier) {
            match choice {
                Choice::Disjunct(lit) if !self.is_current(lit) => {}
                // A nominal still names its first node after a merge, so a sign is wanted of merged nodes too.
                Choice::Sign(lit) if self.facts.nodes(lit).iter().any(|&node| self.graph.survivor(node).is_none()) => {}
                Choice::Disjunct(disjunction) => match self.best_disjunct(disjunction)? {
                    None => {}
                    Some(_) if cx.features.values && self.hand_over_whole(cx, disjunction)? => {}
                    Some((disjunct, _)) => return Err(self.choose(disjunct)),
                },
                Choice::Sign(lit) if self.agenda.is_relevant(lit) || self.agenda.is_relevant(!lit) => {}
                Choice::Sign(lit) => return Err(self.choose(lit.negated_if(self.sat.value(lit) == Some(false)))),
            }
            self.agenda.choices.advance(tier);
        }
        if self.agenda.has_unexpanded() { Err(Halt::Progress) } else { Ok(()) }
    }

    /// Which of a literal and its negation is in the graph. If neither, the choice joins the agenda.
    pub(super) fn sign_of(&mut self, lit: Lit, preferred: bool) -> Option<bool> {
        if self.agenda.is_relevant(lit) || self.agenda.is_relevant(!lit) {
            return Some(self.agenda.is_relevant(lit));
        }
        self.agenda.choices.push(Choice::Sign(lit.negated_if(!preferred)));
        None
    }
}
