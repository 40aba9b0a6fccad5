//! The fewest individuals that are in a concept, by core-guided MaxSAT: MaxRes (Narodytska and Bacchus, 2014).
//!
//! At first, each individual is assumed to be outside the concept. If some assumptions clash, every model breaks one of
//! them. That one is counted, and they give way to assumptions that no second one is broken. So faults that have nothing to
//! do with each other are counted apart, where one bound on their number would have the search try their combinations.

use crate::kb::{RootName, Shape, Term, Terms};
use crate::model::Model;
use crate::services::answers::{Answer, Unknown};
use crate::services::reasoner::Reasoner;
use crate::services::tester::Tester;
use crate::syntax::ast::Concept;
use crate::tableau::Goal;

#[derive(Default)]
pub struct Cores {
    /// Every model has at least so many instances.
    pub count: usize,
    /// Models with few individuals among their instances, which have passed the checker.
    pub models: Vec<Model>,
    pub stopped: Option<Unknown>,
}

impl Reasoner {
    /// Counts only the individuals whose names are unique, since each of those is an object of its own.
    pub(super) fn cores(&mut self, concept: &Concept) -> Cores {
        let (kb, inside, mut cores) = (self.basis.kb.clone(), self.translate().objects(concept), Cores::default());
        let names = kb.signature.individuals.iter().filter(|&&name| kb.abox.is_unique(name));
        let roots: Vec<RootName> = names.copied().map(RootName::Individual).collect();
        let Some(&subject) = roots.first() else { return cores };
        let outside: Vec<Term> = roots.iter().map(|&at| kb.terms.wrap(!inside, |term| Shape::At(at, term))).collect();
        let mut tester = self.model_finder(outside.iter().copied(), []);
        let assumptions = outside.into_iter().map(|term| (subject, term)).collect();
        let failure = cores.collect(&mut tester, &kb.terms, assumptions).err();
        cores.stopped = failure.filter(|unknown| matches!(unknown, Unknown::Stopped(_)));
        cores
    }
}

impl Cores {
    fn collect(&mut self, tester: &mut Tester, terms: &Terms, mut assumptions: Vec<Goal>) -> Answer<()> {
        // A greedy model is the one to show if the rest is cut short.
        tester.satisfiable(&[], &assumptions, &|| None)?;
        self.models.extend(tester.checked_model(&|| None, true));
        while tester.refutes(&assumptions)? {
            let core = trimmed(tester, assumptions.clone())?;
            let Some(&(subject, mut all_before)) = core.first() else { return Ok(()) };
            self.count += 1;
            // Two assumptions may be one term, and each counts.
            for goal in &core {
                if let Some(at) = assumptions.iter().position(|other| other == goal) {
                    assumptions.remove(at);
                }
            }
            for &(_, term) in &core[1..] {
                assumptions.push((subject, terms.or([term, all_before])));
                all_before = terms.and([all_before, term]);
            }
        }
        self.models.extend(tester.checked_model(&|| None, true));
        Ok(())
    }
}

/// The last test has refuted the goals. Keeps those that it blames, for as long as they are fewer and are refuted again.
fn trimmed(tester: &mut Tester, mut core: Vec<Goal>) -> Answer<Vec<Goal>> {
    loop {
        let blamed = tester.prover().blamed().to_vec();
        if blamed.len() >= core.len() || !tester.refutes(&blamed)? {
            return Ok(core);
        }
        core = blamed;
    }
}
