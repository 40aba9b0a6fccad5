//! Attributes that meet values of two kinds, or a value that is nearly one of their own. The kinds are disjoint, so a
//! string is over no limit and equals no symbol.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::reading::Reading;
use super::slips::{Dictionary, is_slip};
use crate::limits::deep;
use crate::syntax::ast::{
    AssertionKind, Axiom, Concept, ConceptKind, Filler, Inquiry, PathRelation, Role, RoleKind, Statement, StatementKind,
};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::names::{RoleName, ValueName};
use crate::syntax::node::Span;
use crate::syntax::number::{has_comma, read_number};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, FormulaKind, Predicate, Value};
use crate::syntax::walk::Piece;

/// What one attribute meets.
#[derive(Default)]
struct Uses<'a> {
    /// By `Domain`, how often, and where first. `Real` stands for all numbers.
    kinds: [(usize, Span); Domain::ALL.len()],
    /// A range or a column has several kinds on purpose.
    is_mixed: bool,
    /// Whether the last bare type that it met, such as `string`, was one of numbers. Meeting both is on purpose too.
    typed_as_number: Option<bool>,
    has_objects: bool,
    /// Where `=` or `/=` compares it with another attribute. That is not counted among the kinds.
    equations: Vec<(Span, Comparison, &'a [Role])>,
    /// The strings and symbols that it meets one by one, and those that a set or a table lists.
    single: Vec<(&'a Value, Span)>,
    listed: BTreeSet<&'a Value>,
}

#[derive(Default)]
struct Survey<'a> {
    attributes: FxHashMap<RoleName, Uses<'a>>,
    /// The attribute that a value's name belongs to.
    owners: FxHashMap<ValueName, RoleName>,
    constraints: Vec<(&'a Predicate, &'a [ValueName], Span)>,
    agreements: Vec<(RoleName, RoleName, Span)>,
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
                self.is_mixed |= kinds.len() > 1;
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
    fn met(&self) -> Vec<(Domain, Span)> {
        let mut met: Vec<_> = Domain::ALL.into_iter().zip(self.kinds).filter(|(_, (count, _))| *count > 0).collect();
        met.sort_by_key(|&(_, (count, first))| (std::cmp::Reverse(count), first));
        met.into_iter().map(|(domain, (_, first))| (domain, first)).collect()
    }
}

impl<'a> Survey<'a> {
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

pub fn mismatches(reading: &Reading) -> Vec<Diagnostic> {
    let mut survey = Survey::default();
    reading.walk(|piece, statement| _ = survey.note(piece, statement.span));
    let Survey { mut attributes, owners, constraints, agreements } = survey;
    for (predicate, names, place) in constraints {
        for (at, &owner) in names.iter().enumerate().filter_map(|(at, name)| Some((at, owners.get(name)?))) {
            attributes.entry(owner).or_default().argument(predicate, at, place, &[]);
        }
    }
    let mut warnings = Vec::new();
    for (one, other, place) in agreements {
        let only_kind = |name| attributes.get(&name).map(Uses::met).filter(|met| met.len() == 1).map(|met| met[0]);
        if let Some((first, second)) =
            only_kind(one).zip(only_kind(other)).filter(|(first, second)| first.0 != second.0)
        {
            let sides = [(one, first), (other, second)].map(|(name, (kind, at))| {
                format!("{} has {} at {}", quoted(reading.names.role(name)), kind.noun(), reading.place(at))
            });
            let warning = Diagnostic::warning(place, format!("these never agree: {}", sides.join(", and ")));
            warnings.push(warning.help("write both in one way"));
        }
    }
    // A slip in what must be true fails aloud.
    let is_loud = |statement: &&Statement| matches!(statement.kind, StatementKind::Ask(Inquiry::Validate(_, true)));
    let loud: BTreeSet<Span> = reading.statements.iter().filter(is_loud).map(|statement| statement.span).collect();
    let is_silent = |found: &Diagnostic| {
        found.span.is_some_and(|at| loud.range(..=at).next_back().is_none_or(|statement| !statement.contains(at)))
    };
    for (&name, uses) in &attributes {
        let name = quoted(reading.names.role(name));
        warnings.extend(two_kinds(&name, uses, reading));
        warnings.extend(misspelt_values(&name, uses, reading).into_iter().filter(is_silent));
    }
    warnings.sort();
    warnings.dedup_by_key(|warning| warning.span);
    warnings
}

fn written(value: &Value, reading: &Reading) -> String {
    quoted(&match value {
        Value::String(text) => format!("\"{text}\""),
        Value::Symbol(key) => format!("'{}", reading.names.symbol(key)),
        _ => String::new(),
    })
}

fn two_kinds(name: &str, uses: &Uses, reading: &Reading) -> Vec<Diagnostic> {
    let met = uses.met();
    let numbers = met.iter().find(|(kind, _)| *kind == Domain::Real).map(|&(_, place)| place);
    let other = met.iter().find(|(kind, _)| *kind != Domain::Real);
    if uses.is_mixed || other.is_none() && (numbers.is_some() || !uses.has_objects) {
        return Vec::new();
    }
    let in_quotes = |&(value, place): &(&Value, Span)| {
        let Value::String(text) = value else { return None };
        let (numbers, digits) = (numbers?, text.trim());
        let message =
            format!("{} is a string, but {name} is a number at {}", written(value, reading), reading.place(numbers));
        let number = if read_number(digits).is_some() {
            digits
        } else {
            has_comma(digits).then_some("it with a decimal point and")?
        };
        Some(Diagnostic::warning(place, message).help(format!("write {number} without the quotes")))
    };
    let warnings: Vec<Diagnostic> = uses.single.iter().filter_map(in_quotes).collect();
    let by_equation = |&(place, relation, paths): &(Span, Comparison, &[Role])| {
        let fillers = other.map_or("objects".into(), |&(kind, at)| format!("{} at {}", kind.noun(), reading.place(at)));
        let message = format!("`{}` compares only numbers, but {name} has {fillers}", relation.keyword());
        let sides = paths.iter().map(|path| reading.text(path.span)).collect::<Vec<_>>().join(" ");
        let (concept, test) =
            if relation == Comparison::Equal { ("equal", "string=") } else { ("disagree", "string<>") };
        Diagnostic::warning(place, message).help(match sides.len() {
            1..200 => format!("write ({concept} {sides}), which compares fillers of any kind"),
            _ => format!("use `{test}` or a predicate over the right domain; between paths, `{concept}` compares fillers of any kind"),
        })
    };
    match met[..] {
        _ if !warnings.is_empty() => warnings,
        [(usual, first), (odd, place), ..] => {
            let message = format!("{name} meets {} here, but {} at {}", odd.noun(), usual.noun(), reading.place(first));
            let help = "values of different kinds are never equal, and only numbers are ordered; write them in one way, \
                or allow both, as in :range (or number string)";
            vec![Diagnostic::warning(place, message).help(help)]
        }
        _ => uses.equations.iter().map(by_equation).collect(),
    }
}

fn misspelt_values(name: &str, uses: &Uses, reading: &Reading) -> Vec<Diagnostic> {
    fn text(value: &Value) -> Option<&str> {
        if let Value::String(text) | Value::Symbol(text) = value { Some(text) } else { None }
    }
    let listed = Dictionary::new(uses.listed.iter().filter_map(|&value| Some((text(value)?, value))));
    let is_likely = |own: &str, other: &str| is_slip(own, other) || own.trim().eq_ignore_ascii_case(other);
    let warning = |&(value, place): &(&Value, Span)| {
        let meant = listed.find(text(value)?, is_likely).filter(|meant| meant.domain() == value.domain())?;
        let message = format!("{} is in no set or table of the values of {name}", written(value, reading));
        Some(Diagnostic::warning(place, message).help(format!("did you mean {}?", written(meant, reading))))
    };
    uses.single.iter().filter(|(value, _)| !uses.listed.contains(value)).filter_map(warning).collect()
}
