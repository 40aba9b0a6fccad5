//! Why something follows: minimal sets of statements, and the parts of them that matter.

mod breaches;
mod consequence;
mod minimise;
mod parts;
mod relevance;
mod roots;

use std::collections::{BTreeSet, VecDeque};

pub use breaches::Breach;
pub use consequence::Consequence;
use minimise::{Minimiser, is_convention};
pub use roots::{RootCause, root_causes};

use super::answers::{Extent, ValueRow};
use super::script::Script;
use crate::syntax::Document;
use crate::syntax::ast::{Axiom, Inquiry, Question, RoleKind, Told};
use crate::syntax::names::RoleName;
use crate::syntax::node::Span;
use crate::syntax::walk::Piece;

/// `--all` stops at this many sets, or after this many searches for them.
pub const MOST_SETS: usize = 10;
const MOST_SEARCHES: usize = 200;

/// How hard to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Diligence {
    /// Nobody asked, so it may cost only a few times what the verdict did.
    Unasked,
    One,
    All,
}

#[derive(Clone, Debug, Default)]
pub struct Justification {
    /// In order. Where only parts of a statement matter, they follow it.
    pub statements: Vec<(Span, Vec<Span>)>,
    /// Otherwise a limit came first: the statements do give the consequence, but fewer might.
    pub is_minimal: bool,
    /// The values that all but the last of the parts force.
    pub values: Vec<ValueRow>,
    pub breaches: Vec<Breach>,
    /// The statements of which all that matters is that a role is an attribute.
    pub attributes: Vec<(Span, RoleName)>,
}

impl Justification {
    /// Adds the statements that define the ranges, predicates and constants which it or the question names.
    pub fn add_definitions(&mut self, document: &Document, question: Option<&Question>) {
        let mut places: Vec<Span> = self.statements.iter().map(|(whole, _)| *whole).collect();
        if let Some(question) = question {
            Piece::Inquiry(&Inquiry::Question(question.clone())).walk(|piece| match piece {
                Piece::Assertion(assertion) => places.push(assertion.span),
                Piece::Concept(concept) => places.push(concept.span),
                Piece::Role(role) => places.push(role.span),
                _ => {}
            });
        }
        document.definitions_behind(places).into_iter().for_each(|span| include(&mut self.statements, span));
    }
}

/// The script must have the consequence. The result depends on nothing but the two, unless the run is stopped.
pub fn justify(script: &Script, consequence: &Consequence, diligence: Diligence) -> Vec<Justification> {
    let (conventions, told): (Vec<Told>, Vec<Told>) = script.axioms.iter().cloned().partition(is_convention);
    let statements: Vec<&[Told]> = told.chunk_by(|one, other| one.span == other.span).collect();
    let mut minimiser = Minimiser::new(script, conventions, consequence, diligence == Diligence::Unasked);
    let ordered =
        relevance::order(&statements, &consequence.0, if minimiser.was_easy { script.clash_sites() } else { &[] });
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
    let conventions = minimiser.conventions_for(statements);
    let with_conventions = |mut described: Vec<(Span, Vec<Span>)>| {
        conventions.iter().for_each(|&span| include(&mut described, span));
        described
    };
    let mut attributes: Vec<(Span, RoleName)> = statements.iter().filter_map(|own| as_attribute(own.iter())).collect();
    if !is_minimal {
        return Justification { statements: with_conventions(described), is_minimal, attributes, ..Default::default() };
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
        attributes.extend(as_attribute(own.iter().map(|&part| &parts[part])).map(|(_, name)| (*whole, name)));
        let is_partial = own.len() < owners.iter().filter(|&&owner| owner == owners[own[0]]).count();
        // Marks say that the rest does not matter, so every needed part must have a place of its own.
        if is_partial && own.iter().all(|&part| parts[part].span != *whole) {
            marks.extend(own.iter().map(|&part| parts[part].span));
        }
        marks.sort_unstable();
        marks.dedup();
    }
    let last = needed.iter().rposition(|&part| matches!(parts[part].axiom, Axiom::Assert(_)));
    let mut values = last
        .map(|last| minimiser.values(&pieces, &[&needed[..last], &needed[last + 1..]].concat()))
        .unwrap_or_default();
    values.retain(|row| row.extent != Extent::Free);
    let breaches = minimiser.breaches(&parts, &needed);
    attributes.sort_unstable();
    attributes.dedup();
    minimiser.is_exact = true;
    Justification { statements: with_conventions(described), is_minimal, values, breaches, attributes }
}

/// The role, if the axioms say no more than that it has at most one filler.
fn as_attribute<'a>(axioms: impl Iterator<Item = &'a Told>) -> Option<(Span, RoleName)> {
    let mut said = axioms.filter(|told| !matches!(told.axiom, Axiom::DeclareRole(_)));
    let (Told { axiom: Axiom::Functional(role), span }, None) = (said.next()?, said.next()) else { return None };
    if let RoleKind::Name(name) = **role { Some((*span, name)) } else { None }
}

/// Adds the whole of a statement.
fn include(statements: &mut Vec<(Span, Vec<Span>)>, span: Span) {
    match statements.iter_mut().find(|(whole, _)| *whole == span) {
        Some((_, marks)) => marks.clear(),
        None => statements.insert(statements.iter().take_while(|(whole, _)| *whole < span).count(), (span, Vec::new())),
    }
}
