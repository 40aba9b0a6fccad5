//! Shrinks a set of statements that gives a consequence, by asking a fresh reasoner about subsets.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::breaches::{Breach, laws};
use super::consequence::Consequence;
use crate::limits::deep;
use crate::services::answers::{Unknown, ValueRow};
use crate::services::script::Script;
use crate::services::settings::Settings;
use crate::syntax::ast::{AssertionKind, Axiom, Inquiry, Question, Sort, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};

/// An explanation that nobody asked for may read this many pieces of syntax, and this often the knowledge base.
const UNASKED_PIECES: usize = 40_000;
const UNASKED_READINGS: usize = 6;
/// After a verdict that took more clashes or more of Z3 than this, such an explanation repeats no test.
const EASY_CLASHES: u64 = 300;
const EASY_ARITHMETIC: u64 = 100;
/// Nor after a search over values with more clashes and more decisions than these, each of which costs a simplex check.
const EASY_VALUE_CLASHES: u64 = 10;
const EASY_VALUE_DECISIONS: u64 = 200;
/// A statement with more pieces than this is not taken apart unasked.
const UNASKED_STATEMENT: usize = 400;
/// A subset can be far harder than the whole, or lie outside the guarantees, where its test may never end. It gets this
/// long, unless it is within them and the explanation was asked for.
const PATIENCE: Duration = Duration::from_secs(2);
const PATIENCE_PER_PIECE: Duration = Duration::from_micros(20);
/// No more laws than this are shown with their values. Each takes a reasoner of its own.
const MOST_LAWS: usize = 6;

pub struct Minimiser<'a> {
    script: &'a Script,
    settings: Settings,
    conventions: Vec<Told>,
    consequence: &'a Consequence,
    /// By its place, each closure's premise, and how many conventions come before it.
    closures: FxHashMap<Span, (Question, usize)>,
    /// How many more pieces of syntax the tests may read, if that is limited.
    allowance: Option<usize>,
    /// Every test so far had a definite answer.
    pub is_exact: bool,
    /// The verdict took little search, so none of it was split among threads, and it goes the same way on every run.
    pub was_easy: bool,
}

/// Says how names are to be read, and so belongs to every subset.
pub fn is_convention(told: &Told) -> bool {
    matches!(told.axiom, Axiom::UniqueNames(_) | Axiom::Anonymous(_))
}

fn size(axioms: &[Told]) -> usize {
    let mut pieces = 0;
    axioms.iter().for_each(|told| Piece::Axiom(&told.axiom).walk(|_| pieces += 1));
    pieces
}

impl<'a> Minimiser<'a> {
    pub fn new(script: &'a Script, conventions: Vec<Told>, consequence: &'a Consequence, is_unasked: bool) -> Self {
        let statistics = &script.settings.statistics;
        let has_searched_values = script.sorts.0.iter().any(|&sort| sort != Sort::Object)
            && statistics.conflicts.load(Relaxed) > EASY_VALUE_CLASHES
            && statistics.decisions.load(Relaxed) > EASY_VALUE_DECISIONS;
        let was_easy = !has_searched_values
            && statistics.conflicts.load(Relaxed) <= EASY_CLASHES
            && statistics.solver_work.load(Relaxed) <= EASY_ARITHMETIC;
        // With two statements, no subset but the whole can be as hard as the whole.
        let is_affordable = was_easy || script.axioms.len() <= 2;
        let allowance = is_unasked
            .then(|| if is_affordable { UNASKED_PIECES + UNASKED_READINGS * size(&script.axioms) } else { 0 });
        let settings = Settings { verify: false, statistics: Default::default(), ..script.settings.clone() };
        let positions: Vec<usize> = (0..script.axioms.len()).filter(|&at| is_convention(&script.axioms[at])).collect();
        let closures = script.premises.iter().map(|(at, premise)| {
            (script.axioms[*at].span, (Question::Entailed(premise.clone()), positions.partition_point(|own| own < at)))
        });
        let closures = closures.collect();
        Minimiser { script, settings, conventions, consequence, closures, allowance, is_exact: true, was_easy }
    }

    /// None if the allowance does not cover it.
    fn subset(&mut self, statements: &[&[Told]], chosen: &[usize], conventions: usize) -> Option<Script> {
        self.settings.stop.reason().is_none().then_some(())?;
        let mut chosen = chosen.to_vec();
        chosen.sort_unstable();
        let axioms: Vec<Told> = self.conventions[..conventions]
            .iter()
            .chain(chosen.iter().flat_map(|&at| statements[at]))
            .cloned()
            .collect();
        let cost = size(&axioms) + 20;
        if let Some(allowance) = &mut self.allowance {
            let is_covered = *allowance >= cost;
            *allowance = allowance.saturating_sub(cost);
            is_covered.then_some(())?;
        }
        let patience = PATIENCE + PATIENCE_PER_PIECE.mul_f64(cost as f64);
        let settings = Settings { stop: self.settings.stop.within(patience), ..self.settings.clone() };
        Some(Script::new(axioms, self.script.sorts.clone(), &settings))
    }

    fn answer(&mut self, mut subset: Script, question: &Question) -> Option<bool> {
        match subset.answer(question) {
            Err(Unknown::Stopped(_)) if self.allowance.is_some() => {
                self.allowance = Some(0);
                None
            }
            Err(Unknown::Stopped(_)) => {
                let mut patient = Script::new(subset.axioms.clone(), self.script.sorts.clone(), &self.settings);
                let reasoner = patient.reasoner_for(question).ok()?;
                reasoner.causes().is_empty().then(|| reasoner.answer(question).ok()).flatten()
            }
            answer => answer.ok(),
        }
    }

    /// A test without an answer counts as "no", which keeps statements rather than loses them.
    fn gives(
        &mut self,
        statements: &[&[Told]],
        chosen: &[usize],
        conventions: usize,
        wanted: (&Question, bool),
    ) -> bool {
        let answer = self.subset(statements, chosen, conventions).and_then(|subset| self.answer(subset, wanted.0));
        self.is_exact &= answer.is_some();
        answer == Some(wanted.1)
    }

    pub fn follows_from(&mut self, statements: &[&[Told]], chosen: &[usize]) -> bool {
        let (all, wanted) = (self.conventions.len(), (&self.consequence.0, self.consequence.1));
        self.gives(statements, chosen, all, wanted) && {
            let meant = self.as_meant(statements, chosen);
            meant.len() == chosen.len() || self.gives(statements, &meant, all, wanted)
        }
    }

    /// Leaves out each closure that would say something else, because the statements before it prove fewer fillers.
    fn as_meant(&mut self, statements: &[&[Told]], chosen: &[usize]) -> Vec<usize> {
        let mut chosen = chosen.to_vec();
        if self.closures.is_empty() {
            return chosen;
        }
        chosen.sort_unstable();
        let (mut meant, mut about) = (Vec::new(), FxHashMap::<_, Vec<usize>>::default());
        for at in chosen {
            if let Some((premise, conventions)) = self.closures.get(&statements[at][0].span).cloned() {
                // What is said of the individual itself is mostly enough, and quick to test.
                let Question::Entailed(assertion) = &premise else { continue };
                let AssertionKind::Instance(subject, _) = **assertion else { continue };
                let own = about.get(&subject).cloned().unwrap_or_default();
                let mut proves = |among: &[usize]| self.gives(statements, among, conventions, (&premise, true));
                if !(proves(&own) || own.len() < meant.len() && proves(&meant)) {
                    continue;
                }
            }
            meant.push(at);
            for told in statements[at] {
                Piece::Axiom(&told.axiom).mentions(|mention| {
                    let Mention::Individual(name) = mention else { return };
                    let own = about.entry(name).or_default();
                    own.extend((own.last() != Some(&at)).then_some(at));
                });
            }
        }
        meant
    }

    /// The conventions without which the statements would not give the consequence. Names that may coincide give
    /// fewer consequences, and so matter only where a closure counts them or a rule needs them.
    pub fn conventions_for(&mut self, statements: &[&[Told]]) -> Vec<Span> {
        let has_closure = statements.iter().any(|statement| self.closures.contains_key(&statement[0].span));
        let mut named = Vec::new();
        statements
            .iter()
            .copied()
            .flatten()
            .for_each(|told| Piece::Axiom(&told.axiom).mentions(|name| named.push(name)));
        Piece::Inquiry(&Inquiry::Question(self.consequence.0.clone())).mentions(|name| named.push(name));
        let subject = self.subject_for_rules(statements, &named);
        let matters = |told: &&Told| match told.axiom {
            Axiom::Anonymous(name) => has_closure && named.contains(&Mention::Individual(name)),
            Axiom::UniqueNames(true) if self.settings.no_unique_names => {
                named.iter().any(|name| matches!(name, Mention::Individual(_)))
            }
            _ => has_closure,
        };
        let spans = self.conventions.iter().filter(matters).map(|told| told.span);
        spans.chain(subject).filter(|span| span.start < span.end).collect()
    }

    /// The declaration of an anonymous individual that is not `named`, if the rules need one to fire on. All such
    /// individuals are alike and may coincide, so one is enough.
    fn subject_for_rules(&mut self, statements: &[&[Told]], named: &[Mention]) -> Option<Span> {
        statements.iter().copied().flatten().find(|told| matches!(told.axiom, Axiom::Rule(..)))?;
        let is_spare =
            |told: &Told| matches!(told.axiom, Axiom::Anonymous(name) if !named.contains(&Mention::Individual(name)));
        let first = self.conventions.iter().find(|told| told.span.start < told.span.end && is_spare(told))?.span;
        let (all, consequence) = (Vec::from_iter(0..statements.len()), self.consequence);
        let answer = self.subset(statements, &all, self.conventions.len()).and_then(|mut subset| {
            subset.axioms.retain(|told| !is_spare(told));
            self.answer(subset, &consequence.0)
        });
        (answer != Some(consequence.1)).then_some(first)
    }

    fn is_spent(&self) -> bool {
        self.allowance == Some(0) || self.settings.stop.reason().is_some()
    }

    /// The candidates give the consequence, and the likelier ones come first.
    pub fn minimise(&mut self, statements: &[&[Told]], candidates: &[usize]) -> Vec<usize> {
        let lengths = std::iter::successors(Some(0), |length| Some((length * 4).max(16)));
        let enough = lengths
            .take_while(|&length| length < candidates.len())
            .find(|&length| self.follows_from(statements, &candidates[..length]));
        self.reduce(statements, &mut Vec::new(), false, &candidates[..enough.unwrap_or(candidates.len())])
    }

    /// The parts of statements that are all needed. A statement's only part needs no test.
    pub fn minimise_parts(&mut self, parts: &[&[Told]], owners: &[usize]) -> Vec<usize> {
        let is_alone =
            |&at: &usize| (at == 0 || owners[at - 1] != owners[at]) && owners.get(at + 1) != Some(&owners[at]);
        let (mut needed, others): (Vec<usize>, Vec<usize>) = (0..parts.len()).partition(is_alone);
        let is_too_large =
            self.allowance.is_some() && others.iter().map(|&at| size(parts[at])).sum::<usize>() > UNASKED_STATEMENT;
        let kept = if is_too_large { others } else { self.reduce(parts, &mut needed, false, &others) };
        [needed, kept].concat()
    }

    /// Junker's QuickXplain: the candidates that are needed besides `kept`, which may be enough if it `has_grown`.
    fn reduce(
        &mut self,
        statements: &[&[Told]],
        kept: &mut Vec<usize>,
        has_grown: bool,
        candidates: &[usize],
    ) -> Vec<usize> {
        if self.is_spent() {
            self.is_exact &= candidates.is_empty();
            return candidates.to_vec();
        }
        if has_grown && self.follows_from(statements, kept) {
            return Vec::new();
        }
        if candidates.len() <= 1 {
            return candidates.to_vec();
        }
        let ((front, back), length) = (candidates.split_at(candidates.len() / 2), kept.len());
        kept.extend(front);
        let mut needed = deep(|| self.reduce(statements, kept, true, back));
        kept.truncate(length);
        kept.extend(&needed);
        needed.extend(deep(|| self.reduce(statements, kept, !needed.is_empty(), front)));
        kept.truncate(length);
        needed
    }

    /// What the chosen statements entail about values, if they are consistent.
    pub fn values(&mut self, statements: &[&[Told]], chosen: &[usize]) -> Vec<ValueRow> {
        let has_values = self.script.sorts.0.iter().any(|&sort| sort != Sort::Object);
        let script = has_values.then(|| self.subset(statements, chosen, self.conventions.len())).flatten();
        script.and_then(|mut script| script.reasoner().ok().map(|reasoner| reasoner.values().rows)).unwrap_or_default()
    }

    /// For the last few laws among the needed parts, the values that the other parts give their operands.
    pub fn breaches(&mut self, parts: &[Told], needed: &[usize]) -> Vec<Breach> {
        let supposition =
            self.consequence.witness().map(|own| Told { axiom: Axiom::Assert(own), span: Span::default() });
        let is_about_concepts = supposition.is_some() && !matches!(self.consequence.0, Question::Entailed(_));
        let supposed = Vec::from_iter(is_about_concepts.then_some(IndividualName::fresh(0)));
        let pieces: Vec<&[Told]> = parts.iter().chain(&supposition).map(std::slice::from_ref).collect();
        let with_laws = needed.iter().rev().map(|&at| (at, laws(&parts[at]))).filter(|(_, laws)| !laws.is_empty());
        let mut found = Vec::new();
        for (own, laws) in with_laws.take(MOST_LAWS) {
            // The parts that are not needed may narrow the values down, but they may also clash in a way of their own.
            let rest = [false, true].into_iter().find_map(|only_needed| {
                let is_kept = |at: &usize| *at != own && (!only_needed || *at == parts.len() || needed.contains(at));
                let mut script =
                    self.subset(&pieces, &Vec::from_iter((0..pieces.len()).filter(is_kept)), self.conventions.len())?;
                (script.reasoner().and_then(|rest| rest.consistent()) == Ok(true)).then_some(script)
            });
            let Some(mut rest) = rest else { continue };
            found.extend(laws.iter().take(MOST_LAWS).flat_map(|law| law.breaches(&mut rest, &supposed)).flatten());
        }
        found
    }
}
