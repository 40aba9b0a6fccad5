//! Why something follows: minimal sets of statements, and the parts of them that matter.

mod minimise;
mod parts;
mod relevance;
mod roots;

use std::collections::{BTreeSet, VecDeque};

use minimise::Minimiser;
pub use roots::{RootCause, root_causes};

use super::answers::{Extent, ValueRow};
use super::script::Script;
use crate::syntax::ast::{Assertion, AssertionKind, Axiom, Concept, ConceptKind, Filler, Question, Role, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::node::Span;

/// `--all` stops at this many sets, or after this many searches for them.
pub const MOST_SETS: usize = 10;
const MOST_SEARCHES: usize = 200;

/// A question with the answer that is to be explained. Adding statements never takes that answer away.
#[derive(Clone)]
pub struct Consequence(pub Question, pub bool);

/// How hard to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Diligence {
    /// Nobody asked, so it may cost only a few times what the verdict did.
    Unasked,
    One,
    All,
}

#[derive(Clone, Debug)]
pub struct Justification {
    /// In order. Where only parts of a statement matter, they follow it.
    pub statements: Vec<(Span, Vec<Span>)>,
    /// Otherwise a limit came first: the statements do give the consequence, but fewer might.
    pub is_minimal: bool,
    /// The values that all but the last of the parts force.
    pub values: Vec<ValueRow>,
}

impl Consequence {
    pub const INCONSISTENCY: Consequence = Consequence(Question::Consistent, false);

    /// Whether the answer rests on statements, and not on a model.
    pub fn has_justification(&self) -> bool {
        self.1 != matches!(self.0, Question::Satisfiable(_) | Question::Consistent | Question::Coherent)
    }

    /// What a model must satisfy to show an answer that rests on one.
    pub fn witness(&self) -> Option<Assertion> {
        let (one, other) = (IndividualName::fresh(0), IndividualName::fresh(1));
        let both = |inside: &Concept, also: Concept| {
            AssertionKind::Instance(one, ConceptKind::And(vec![inside.clone(), also]).into())
        };
        let only = |inside: &Concept, outside: &Concept| both(inside, ConceptKind::Not(outside.clone()).into());
        Some(Assertion::from(match &self.0 {
            Question::ConceptSubsumes { general, specific } => only(specific, general),
            Question::Satisfiable(concept) => AssertionKind::Instance(one, concept.clone()),
            Question::ConceptsEquivalent(left, right) => {
                AssertionKind::Or(vec![only(left, right).into(), only(right, left).into()])
            }
            Question::ConceptsDisjoint(left, right) => both(left, right.clone()),
            Question::RoleSubsumes { general, specific } => {
                let link =
                    |role: &Role| Assertion::from(AssertionKind::Related(one, Filler::Individual(other), role.clone()));
                AssertionKind::And(vec![link(specific), AssertionKind::Not(link(general)).into()])
            }
            Question::Entailed(assertion) => AssertionKind::Not(assertion.clone()),
            Question::Coherent | Question::Consistent => return None,
        }))
    }
}

/// Says how names are to be read, and so belongs to every subset.
fn is_convention(told: &Told) -> bool {
    matches!(told.axiom, Axiom::UniqueNames(_) | Axiom::Anonymous(_))
}

/// The script must have the consequence. The result depends on nothing but the two, unless the run is stopped.
pub fn justify(script: &Script, consequence: &Consequence, diligence: Diligence) -> Vec<Justification> {
    let (conventions, told): (Vec<Told>, Vec<Told>) = script.axioms.iter().cloned().partition(is_convention);
    let statements: Vec<&[Told]> = told.chunk_by(|one, other| one.span == other.span).collect();
    let mut minimiser = Minimiser::new(script, conventions, consequence, diligence == Diligence::Unasked);
    let ordered =
        relevance::order(&statements, &consequence.0, if minimiser.was_easy { script.suspects() } else { &[] });
    let mut found: Vec<BTreeSet<usize>> = Vec::new();
    let mut justifications = Vec::new();
    // Reiter's hitting sets: another justification must do without one statement of each known one.
    let mut removals = VecDeque::from([BTreeSet::new()]);
    let mut tried = BTreeSet::new();
    while let Some(removed) = removals.pop_front().filter(|_| found.len() < MOST_SETS && tried.len() < MOST_SEARCHES) {
        let mut set = found.iter().find(|set| set.is_disjoint(&removed)).cloned();
        let rest: Vec<usize> = ordered.iter().copied().filter(|statement| !removed.contains(statement)).collect();
        if set.is_none() && (removed.is_empty() || minimiser.follows_from(&statements, &rest)) {
            let minimal = BTreeSet::from_iter(minimiser.minimise(&statements, &rest));
            justifications
                .push(describe(&mut minimiser, &minimal.iter().map(|&at| statements[at]).collect::<Vec<_>>()));
            found.push(minimal.clone());
            set = Some(minimal);
        }
        let wider = set
            .into_iter()
            .flatten()
            .map(|statement| removed.iter().copied().chain([statement]).collect::<BTreeSet<_>>());
        removals.extend(
            wider.filter(|wider| diligence == Diligence::All && minimiser.is_exact && tried.insert(wider.clone())),
        );
    }
    justifications
}

fn describe(minimiser: &mut Minimiser, statements: &[&[Told]]) -> Justification {
    let is_minimal = minimiser.is_exact;
    let mut described: Vec<(Span, Vec<Span>)> =
        statements.iter().map(|statement| (statement[0].span, Vec::new())).collect();
    if !is_minimal {
        return Justification { statements: described, is_minimal, values: Vec::new() };
    }
    let split = statements
        .iter()
        .enumerate()
        .flat_map(|(owner, statement)| parts::split(statement).into_iter().map(move |part| (owner, part)));
    let (owners, parts): (Vec<usize>, Vec<Told>) = split.unzip();
    let pieces: Vec<&[Told]> = parts.chunks(1).collect();
    let all: Vec<usize> = (0..parts.len()).collect();
    let mut needed = if parts.len() > statements.len() { minimiser.minimise_parts(&pieces, &owners) } else { all };
    needed.sort_unstable();
    for own in needed.chunk_by(|&one, &other| owners[one] == owners[other]) {
        let (whole, marks) = &mut described[owners[own[0]]];
        let is_partial = own.len() < owners.iter().filter(|&&owner| owner == owners[own[0]]).count();
        marks.extend(
            own.iter()
                .map(|&part| parts[part].span)
                .filter(|span| is_partial && span != whole && whole.contains(*span)),
        );
        marks.sort_unstable();
        marks.dedup();
    }
    let last = needed.iter().rposition(|&part| matches!(parts[part].axiom, Axiom::Assert(_)));
    let mut values = last
        .map(|last| minimiser.values(&pieces, &[&needed[..last], &needed[last + 1..]].concat()))
        .unwrap_or_default();
    values.retain(|row| row.extent != Extent::Free);
    minimiser.is_exact = true;
    Justification { statements: described, is_minimal, values }
}
