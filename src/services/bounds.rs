//! What is known of the hierarchy before the tableau is asked: bounds on each concept's subsumers.

use rustc_hash::FxHashMap;

use super::answers::Unknown;
use super::concepts::Concepts;
use super::hierarchy::Subsumers;
use super::settings::Optimisation;
use super::tester::Basis;
use crate::kb::{Kb, Term};
use crate::plan::{Features, Method};
use crate::saturation::{Findings, Sampler, Saturation};

pub struct Bounds {
    pub concepts: Concepts,
    pub findings: Vec<Findings>,
    /// For each concept that is completely defined by one parent: the nearest concept above it that is not.
    ends: Vec<Option<u32>>,
    /// Until it has classified.
    saturation: Option<Saturation>,
    sampler: Option<Sampler>,
    has_model: Option<bool>,
}

impl Bounds {
    pub fn new(basis: &Basis, concepts: Concepts, features: &Features) -> Bounds {
        let (kb, settings) = (&basis.kb, &basis.settings);
        let uses = |optimisation| settings.optimisations.has(optimisation);
        let sampler = (uses(Optimisation::ModelPruning) && features.allow(Method::Saturation))
            .then(|| Sampler::new(kb, &concepts.terms, settings.tuning))
            .flatten();
        // Where sampling applies, the tableau caches every successor, and learns from its clashes besides.
        let may_choose = uses(Optimisation::SaturationChoices) && sampler.is_none();
        let saturation = uses(Optimisation::Saturation).then(|| {
            Saturation::new(kb.clone(), &concepts.terms, features, may_choose, settings.tuning, &settings.stop)
        });
        let (findings, only_parents) = told_subsumers(kb, &concepts.terms);
        let surveyed = saturation.as_ref().filter(|_| uses(Optimisation::CompletelyDefined));
        let is_defined = |at: usize| surveyed.is_some_and(|it| it.is_never_denied(concepts.terms[at]));
        let ends =
            ends(only_parents.into_iter().enumerate().map(|(at, parent)| parent.filter(|_| is_defined(at))).collect());
        Bounds { concepts, findings, ends, saturation, sampler, has_model: None }
    }

    /// Whether saturation finds a model of the whole knowledge base.
    pub fn finds_model(&mut self) -> bool {
        *self.has_model.get_or_insert_with(|| self.saturation.as_mut().is_some_and(Saturation::finds_model))
    }

    /// Brings the bounds as close together as saturation and sampling can.
    pub fn tighten(&mut self) {
        if let Some(saturation) = self.saturation.take() {
            saturation.classify(self.open().collect(), &mut self.findings);
        }
        if let Some(sampler) = self.sampler.take() {
            sampler.narrow(&self.open().collect::<Vec<_>>(), &mut self.findings);
        }
    }

    /// The concepts whose subsumers are still to be found.
    pub fn open(&self) -> impl Iterator<Item = u32> {
        (0..self.ends.len() as u32)
            .filter(|&at| self.ends[at as usize].is_none() && !self.findings[at as usize].is_settled())
    }

    /// The subsumers of all concepts, given those of the open ones, or else why there are none.
    pub fn complete(self, mut of_open: impl FnMut(usize) -> Result<Subsumers, Unknown>) -> Vec<Subsumers> {
        let own = |(at, found): (usize, Findings)| match self.ends[at] {
            _ if found.is_unsatisfiable => Subsumers::Everything,
            None if !found.is_settled() => of_open(at).unwrap_or_else(|why| Subsumers::AtLeast(found.subsumers, why)),
            _ => Subsumers::These(found.subsumers),
        };
        let mut all: Vec<Subsumers> = self.findings.into_iter().enumerate().map(own).collect();
        for (at, end) in self.ends.iter().enumerate() {
            match (end.map(|end| &all[end as usize]), &all[at]) {
                (Some(Subsumers::Everything), _) => all[at] = Subsumers::Everything,
                (Some(Subsumers::AtLeast(_, why)), Subsumers::These(told)) => {
                    all[at] = Subsumers::AtLeast(told.clone(), why.clone())
                }
                _ => {}
            }
        }
        all
    }
}

/// The concepts that each is told to be below and, for a name of which no more is told than one of them, that one.
fn told_subsumers(kb: &Kb, concepts: &[Term]) -> (Vec<Findings>, Vec<Option<u32>>) {
    let positions: FxHashMap<Term, u32> = concepts.iter().copied().zip(0..).collect();
    let mut findings = vec![Findings::default(); concepts.len()];
    let mut only_parents: Vec<Option<u32>> = concepts.iter().map(|&term| kb.is_name(term).then_some(0)).collect();
    let defined = concepts.iter().filter(|&&term| !kb.is_name(term)).map(|&term| (term, term));
    for (sub, sup) in kb.inclusions.iter().map(|inclusion| (inclusion.sub, inclusion.sup)).chain(defined) {
        let Some(at) = positions.get(&sub).map(|&at| at as usize) else { continue };
        findings[at].subsumers.extend(kb.terms.conjuncts(sup).iter().filter_map(|part| positions.get(part)));
        only_parents[at] = positions.get(&sup).copied().filter(|_| only_parents[at] == Some(0) && kb.is_name(sup));
    }
    (findings, only_parents)
}

/// A name that is never denied, and of which only one parent is told, is *completely defined* (Tsarkov and Horrocks): any
/// model stays one if an instance of the parent is added to it. So it has the parent's subsumers and no others, and a
/// chain of such names needs no test. A cycle of them ends at one of its members.
fn ends(mut parents: Vec<Option<u32>>) -> Vec<Option<u32>> {
    let mut ends = vec![None; parents.len()];
    for start in 0..parents.len() {
        let (mut chain, mut at) = (Vec::new(), start);
        while let Some(parent) = parents[at].take() {
            chain.push(at);
            at = parent as usize;
        }
        let end = ends[at].unwrap_or(at as u32);
        chain.into_iter().filter(|&member| member != at).for_each(|member| ends[member] = Some(end));
    }
    ends
}
