//! The values and the kinds of value that each attribute meets.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::reading::Reading;
use crate::limits::deep;
use crate::syntax::ast::{
    AssertionKind, Axiom, Concept, ConceptKind, Filler, PathRelation, QuantityKind, Role, RoleKind,
};
use crate::syntax::names::{RoleName, ValueName};
use crate::syntax::node::Span;
use crate::syntax::number::read_number;
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, FormulaKind, Predicate, Value};
use crate::syntax::walk::Piece;

/// What one attribute meets.
#[derive(Default)]
pub struct Uses<'a> {
    /// By `Domain`, how often, and where first. `Real` stands for all numbers.
    kinds: [(usize, Span); Domain::ALL.len()],
    /// A range or a column has several kinds on purpose.
    pub is_mixed: bool,
    /// Whether the last bare type that it met, such as `string`, was one of numbers. Meeting both is on purpose too.
    typed_as_number: Option<bool>,
    pub has_objects: bool,
    /// Where `=` or `/=` compares it with another attribute. That is not counted among the kinds.
    pub equations: Vec<(Span, Comparison, &'a [Role])>,
    /// The strings and symbols that it meets one by one, and those that a set or a table lists.
    pub single: Vec<(&'a Value, Span)>,
    pub listed: BTreeSet<&'a Value>,
    /// For each set or column, its first number in quotes.
    pub listed_numerals: Vec<(&'a Value, Span)>,
    /// Where the tables are written whose column has several kinds.
    pub mixed_tables: Vec<Span>,
}

#[derive(Default)]
pub struct Survey<'a> {
    pub attributes: FxHashMap<RoleName, Uses<'a>>,
    /// The attribute that a value's name belongs to.
    owners: FxHashMap<ValueName, RoleName>,
    constraints: Vec<(&'a Predicate, &'a [ValueName], Span)>,
    pub agreements: Vec<(RoleName, RoleName, Span)>,
}

fn last_step(path: &Role) -> Option<RoleName> {
    match &**path {
        RoleKind::Name(name) => Some(*name),
        RoleKind::Compose(parts) => deep(|| last_step(parts.last()?)),
        _ => None,
    }
}

impl<'a> Uses<'a> {
    fn kind(&mut self, domain: Domain, place: Span) {
        let (count, first) = &mut self.kinds[if domain == Domain::Integer { Domain::Real } else { domain } as usize];
        *first = if *count == 0 { place } else { place.min(*first) };
        *count += 1;
    }

    fn value(&mut self, value: &'a Value, place: Span) {
        self.kind(value.domain(), place);
        self.single.extend(matches!(value, Value::String(_) | Value::Symbol(_)).then_some((value, place)));
    }

    /// The attribute is the predicate's argument `at`.
    fn argument(&mut self, predicate: &'a Predicate, at: usize, place: Span, paths: &'a [Role]) {
        match &*predicate.body {
            FormulaKind::Rows(rows) if rows.len() == 1 => self.value(&rows[0][at], place),
            FormulaKind::Rows(rows) => {
                let kinds: BTreeSet<usize> = rows.iter().map(|row| row[at].domain() as usize).collect();
                let is_numeral = |value: &&Value| matches!(value, Value::String(text) if read_number(text).is_some());
                let numeral = rows.iter().map(|row| &row[at]).find(is_numeral);
                self.is_mixed |= kinds.len() > 1 && numeral.is_none();
                self.mixed_tables.extend((kinds.len() > 1).then_some(predicate.body.span));
                self.listed_numerals.extend(numeral.map(|value| (value, place)));
                kinds.into_iter().for_each(|kind| self.kind(Domain::ALL[kind], place));
                self.listed.extend(rows.iter().map(|row| &row[at]).filter(|value| !matches!(value, Value::Number(_))));
            }
            FormulaKind::Compare(relation @ (Comparison::Equal | Comparison::Unequal), left, right) => {
                match (&**left, &**right) {
                    (ExpressionKind::Variable(_), ExpressionKind::Variable(_)) if predicate.domain == Domain::Real => {
                        self.equations.push((place, *relation, paths))
                    }
                    (ExpressionKind::Variable(_), ExpressionKind::Constant(value))
                    | (ExpressionKind::Constant(value), ExpressionKind::Variable(_))
                        if predicate.domain.contains(value) =>
                    {
                        self.value(value, place)
                    }
                    _ => self.kind(predicate.domain, place),
                }
            }
            body => {
                if matches!(body, FormulaKind::And(parts) if parts.is_empty()) {
                    let is_number = matches!(predicate.domain, Domain::Real | Domain::Integer);
                    self.is_mixed |= self.typed_as_number.replace(is_number) == Some(!is_number);
                }
                self.kind(predicate.domain, place)
            }
        }
    }

    fn filler(&mut self, filler: &'a Concept, place: Span) {
        match &**filler {
            ConceptKind::Range(predicate) => self.argument(predicate, 0, place, &[]),
            ConceptKind::And(parts) => parts.iter().for_each(|part| deep(|| self.filler(part, place))),
            ConceptKind::Or(parts) => {
                let before = self.kinds;
                parts.iter().for_each(|part| deep(|| self.filler(part, place)));
                self.is_mixed |= before.iter().zip(&self.kinds).filter(|(before, now)| before.0 < now.0).count() > 1;
            }
            ConceptKind::OtherValues(inner) => {
                self.is_mixed |= matches!(&**inner, ConceptKind::Range(all) if **all == Predicate::any(all.domain))
            }
            ConceptKind::Name(_) | ConceptKind::OneOf(_) => self.has_objects = true,
            _ => {}
        }
    }

    /// The commonest first.
    pub fn met(&self) -> Vec<(Domain, Span)> {
        let mut met: Vec<_> = Domain::ALL.into_iter().zip(self.kinds).filter(|(_, (count, _))| *count > 0).collect();
        met.sort_by_key(|&(_, (count, first))| (std::cmp::Reverse(count), first));
        met.into_iter().map(|(domain, (_, first))| (domain, first)).collect()
    }
}

impl<'a> Survey<'a> {
    pub fn new(reading: &Reading<'a>) -> Self {
        let mut survey = Survey::default();
        reading.walk(|piece, statement| _ = survey.note(piece, statement.span));
        for &(predicate, names, place) in &survey.constraints {
            for (at, &owner) in names.iter().enumerate().filter_map(|(at, name)| Some((at, survey.owners.get(name)?))) {
                survey.attributes.entry(owner).or_default().argument(predicate, at, place, &[]);
            }
        }
        survey
    }

    fn of(&mut self, path: &Role) -> Option<&mut Uses<'a>> {
        Some(self.attributes.entry(last_step(path)?).or_default())
    }

    fn note(&mut self, piece: Piece<'a>, statement: Span) -> Option<()> {
        let placed = |span: Span| if span.start < span.end { span } else { statement };
        match piece {
            Piece::Axiom(Axiom::RoleRange(role, range)) => self.of(role)?.filler(range, statement),
            Piece::Concept(concept) => match &**concept {
                ConceptKind::Some(role, filler)
                | ConceptKind::All(role, filler)
                | ConceptKind::AtLeast(_, role, filler)
                | ConceptKind::AtMost(_, role, filler) => self.of(role)?.filler(filler, placed(concept.span)),
                ConceptKind::Constrain(paths, predicate) | ConceptKind::ConstrainAll(paths, predicate) => {
                    for (at, path) in paths.iter().enumerate() {
                        self.of(path)
                            .into_iter()
                            .for_each(|uses| uses.argument(predicate, at, placed(concept.span), paths));
                    }
                }
                ConceptKind::Paths(PathRelation::Equal | PathRelation::Agree, one, other) => {
                    self.agreements.push((last_step(one)?, last_step(other)?, placed(concept.span)))
                }
                _ => {}
            },
            Piece::Quantity(quantity) => {
                let QuantityKind::Path(path) = &**quantity else { return None };
                self.of(path)?.kind(Domain::Real, placed(quantity.span))
            }
            Piece::Role(role) => {
                let RoleKind::Constrain(paths, predicate) = &**role else { return None };
                for (at, (_, path)) in paths.iter().enumerate() {
                    self.of(path).into_iter().for_each(|uses| uses.argument(predicate, at, placed(role.span), &[]));
                }
            }
            Piece::Assertion(assertion) => match &**assertion {
                AssertionKind::Related(_, Filler::Value(value), role) => {
                    self.of(role)?.value(value, placed(assertion.span))
                }
                AssertionKind::Related(.., role) => self.of(role)?.has_objects = true,
                AssertionKind::Constrained(_, name, role) => _ = self.owners.insert(*name, last_step(role)?),
                AssertionKind::Holds(predicate, names) => {
                    self.constraints.push((predicate, names, placed(assertion.span)))
                }
                _ => {}
            },
            _ => {}
        }
        None
    }
}
