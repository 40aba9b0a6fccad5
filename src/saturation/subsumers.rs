//! The subsumers of each concept, between a lower bound that is proved and an upper bound that a model gives.

use fixedbitset::FixedBitSet;

use super::engine::{Budget, Engine};
use super::graph::Individuals;
use super::trial::{Trial, Verdict, try_terms};
use crate::kb::Term;

/// What is known about one of the concepts, with the others given by their positions.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub is_unsatisfiable: bool,
    pub subsumers: Vec<u32>,
    /// If the concept is known to be satisfiable: the only other concepts that may subsume it, in order.
    pub possible: Option<Vec<u32>>,
}

impl Findings {
    pub fn is_settled(&self) -> bool {
        self.is_unsatisfiable || self.possible.as_ref().is_some_and(Vec::is_empty)
    }
}

pub struct Search<'a> {
    pub engine: &'a mut Engine,
    pub concepts: &'a [Term],
    pub findings: &'a mut [Findings],
    /// For one test.
    pub budget: Budget,
    /// What is left for tests that settle nothing. When it is used up, no more choices are made.
    pub spare_steps: u64,
    pub most_denied: usize,
    /// Cleared once it is known that the individuals fail by themselves, and not by what a test asks of them.
    pub may_restart: bool,
    /// Scratch space: a set of concepts.
    pub marks: FixedBitSet,
}

impl Search<'_> {
    /// Says whether it came to the end.
    pub fn run(&mut self, open: &[u32]) -> bool {
        for &position in open {
            if self.findings[position as usize].possible.is_none() && !self.bound(position) {
                return false;
            }
        }
        let mut open: Vec<u32> = open.iter().copied().filter(|&at| !self.findings[at as usize].is_settled()).collect();
        // A concept inherits what is proved of those above it.
        open.sort_by_key(|&position| self.findings[position as usize].subsumers.len());
        open.into_iter().all(|position| self.narrow(position))
    }

    fn test(&mut self, terms: &[Term]) -> Trial {
        let before = self.engine.steps;
        let budget = Budget { steps: self.budget.steps.min(self.spare_steps), ..self.budget };
        let mut trial = try_terms(self.engine, terms, budget);
        if matches!(trial.verdict, Verdict::Model(_)) && !self.engine.index.survey.is_local {
            trial.verdict = Verdict::Failed(terms.to_vec(), false);
        }
        let restarts = self.engine.graph.individuals == Individuals::Failed && self.may_restart && self.spare_steps > 0;
        if restarts {
            self.engine.restart();
            self.may_restart = self.engine.completes_individuals(budget);
            self.engine.graph.has_refused |= self.may_restart;
        }
        if restarts || matches!(trial.verdict, Verdict::Failed(_, false)) {
            self.spare_steps = self.spare_steps.saturating_sub(self.engine.steps - before);
        }
        trial
    }

    /// Tests the concept by itself.
    fn bound(&mut self, position: u32) -> bool {
        let Trial { verdict, proved } = self.test(&[self.concepts[position as usize]]);
        let found = &mut self.findings[position as usize];
        if found.subsumers.len() < proved.len() {
            found.subsumers = proved.clone();
        }
        match verdict {
            Verdict::Model(mut possible) => {
                found.subsumers = proved;
                possible.retain(|other| *other != position && !found.subsumers.contains(other));
                found.possible = Some(possible);
            }
            Verdict::Failed(_, is_proved) => found.is_unsatisfiable = is_proved,
            Verdict::Stopped => return false,
        }
        true
    }

    /// Denies the candidates in groups. A model refutes them all, and a failure says which to try apart.
    fn narrow(&mut self, position: u32) -> bool {
        self.use_what_is_known(position);
        let concept = self.concepts[position as usize];
        let mut candidates = self.findings[position as usize].possible.clone().unwrap_or_default();
        // The most specific come first, since each one that is proved brings its own subsumers along.
        candidates.sort_by_key(|&other| self.findings[other as usize].subsumers.len());
        let mut groups: Vec<Vec<u32>> = vec![candidates];
        while let Some(mut group) = groups.pop().filter(|_| self.spare_steps > 0) {
            let possible = self.findings[position as usize].possible.as_deref().unwrap_or_default();
            group.retain(|other| possible.binary_search(other).is_ok());
            if group.is_empty() {
                continue;
            } else if group.len() > self.most_denied {
                let last = group.split_off(group.len() - self.most_denied);
                groups.push(std::mem::replace(&mut group, last));
            }
            let denial = |other: &u32| !self.concepts[*other as usize];
            let terms: Vec<Term> = group.iter().map(denial).chain([concept]).collect();
            let Trial { verdict, proved } = self.test(&terms);
            match verdict {
                Verdict::Stopped => return false,
                Verdict::Model(unrefuted) => {
                    let stays = |other: &u32| {
                        !group.contains(other) && (unrefuted.binary_search(other).is_ok() || proved.contains(other))
                    };
                    self.findings[position as usize].possible.iter_mut().for_each(|possible| possible.retain(stays));
                }
                Verdict::Failed(terms, is_proved) => {
                    let (mut blamed, mut rest): (Vec<u32>, Vec<u32>) =
                        group.iter().partition(|&&other| terms.contains(&!self.concepts[other as usize]));
                    match blamed[..] {
                        [only] if is_proved => self.prove(position, only),
                        [] | [_] if group.len() == 1 => {}
                        [] => groups.push(rest.split_off(rest.len() / 2)),
                        [_] => groups.push(blamed),
                        _ => groups.extend([blamed.split_off(blamed.len() / 2), blamed].into_iter().rev()),
                    }
                    if rest.len() < group.len() {
                        groups.insert(0, rest);
                    }
                }
            }
        }
        true
    }

    fn prove(&mut self, position: u32, subsumer: u32) {
        let mut possible = self.findings[position as usize].possible.take().unwrap_or_default();
        let above = &self.findings[subsumer as usize].subsumers;
        let proved: Vec<u32> = possible.extract_if(.., |other| *other == subsumer || above.contains(other)).collect();
        let found = &mut self.findings[position as usize];
        found.subsumers.extend(proved);
        found.possible = Some(possible);
    }

    /// What subsumes a subsumer is proved. What has a subsumer that is refuted is refuted.
    fn use_what_is_known(&mut self, position: u32) {
        let Some(mut possible) = self.findings[position as usize].possible.take() else { return };
        let (findings, marks) = (&*self.findings, &mut self.marks);
        let known = &findings[position as usize].subsumers;
        marks.clear();
        marks.extend(known.iter().flat_map(|&above| &findings[above as usize].subsumers).map(|&at| at as usize));
        let proved: Vec<u32> = possible.extract_if(.., |other| marks.contains(*other as usize)).collect();
        marks.extend(known.iter().chain(&possible).chain([&position, &0]).map(|&at| at as usize));
        possible
            .retain(|&other| findings[other as usize].subsumers.iter().all(|&above| marks.contains(above as usize)));
        let found = &mut self.findings[position as usize];
        found.subsumers.extend(proved);
        found.possible = Some(possible);
    }
}
