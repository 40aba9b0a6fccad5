//! Comparisons along a role that may have many fillers. They ask for some value, where "the" or "every" is meant.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{Reading, pieces};
use super::slips::Dictionary;
use crate::limits::deep;
use crate::syntax::ast::{AssertionKind, Axiom, Concept, ConceptKind, QuantityKind, Role, RoleKind};
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::names::{Entry, IndividualName, RoleName};
use crate::syntax::node::Span;
use crate::syntax::predicate::{Comparison, ExpressionKind, FormulaKind, Predicate};
use crate::syntax::walk::Piece;

/// Names that people take to be built in, with their values.
const CONSTANTS: [(&str, &str); 6] = [
    ("pi", "3.14159265359"),
    ("π", "3.14159265359"),
    ("tau", "6.28318530718"),
    ("e", "2.71828182846"),
    ("g", "9.80665"),
    ("sqrt2", "1.41421356237"),
];
/// So many comparisons of one statement get a warning.
const MOST_IN_A_STATEMENT: usize = 20;

/// A role name, and whether it is inverted.
type Step = (RoleName, bool);

fn step(role: &Role) -> Option<Step> {
    match &**role {
        RoleKind::Name(name) => Some((*name, false)),
        RoleKind::Inverse(inner) => deep(|| step(inner)).map(|(name, is_inverse)| (name, !is_inverse)),
        _ => None,
    }
}

/// The steps that have at most one filler, at least for some objects.
struct SingleValued(FxHashSet<Step>);

impl SingleValued {
    fn new(reading: &Reading) -> Self {
        let (mut pending, mut below) = (Vec::new(), FxHashMap::<Step, Vec<Step>>::default());
        let mut definitions = Vec::new();
        let mut include = |sub: &Role, sup: &Role| {
            let sups = if let RoleKind::And(parts) = &**sup { &parts[..] } else { std::slice::from_ref(sup) };
            for (sub, sup) in sups.iter().filter_map(|sup| step(sub).zip(step(sup))) {
                below.entry(sup).or_default().push(sub);
                below.entry((sup.0, !sup.1)).or_default().push((sub.0, !sub.1));
            }
        };
        reading.walk(|piece, _| match piece {
            Piece::Axiom(Axiom::Functional(role)) => pending.extend(step(role)),
            Piece::Axiom(Axiom::RoleInclusion(sub, sup)) => include(sub, sup),
            Piece::Axiom(Axiom::RoleEquivalence(one, other)) => {
                include(one, other);
                include(other, one);
                definitions.extend(step(one).map(|name| (name, other)));
            }
            Piece::Concept(concept) => match &**concept {
                ConceptKind::AtMost(count, role, _) if *count == UBig::ONE => pending.extend(step(role)),
                _ => {}
            },
            _ => {}
        });
        let mut found = SingleValued(FxHashSet::default());
        loop {
            while let Some(step) = pending.pop() {
                pending.extend(below.get(&step).filter(|_| found.0.insert(step)).into_iter().flatten());
                found.0.insert(step);
            }
            let settled = definitions.extract_if(.., |(_, body)| found.open_steps(body).is_empty());
            pending.extend(settled.map(|(name, _)| name));
            if pending.is_empty() {
                return found;
            }
        }
    }

    /// The steps of the path that may have many fillers. A union or a closure plainly has, and counts as meant.
    fn open_steps<'a>(&self, path: &'a Role) -> Vec<&'a Role> {
        match &**path {
            RoleKind::Compose(parts) => parts.iter().flat_map(|part| deep(|| self.open_steps(part))).collect(),
            RoleKind::And(parts) => {
                let moves = parts.iter().filter(|part| {
                    !matches!(
                        ***part,
                        RoleKind::Domain(_) | RoleKind::Range(_) | RoleKind::Constrain(..) | RoleKind::Not(_)
                    )
                });
                moves.map(|part| deep(|| self.open_steps(part))).min_by_key(Vec::len).unwrap_or(vec![path])
            }
            RoleKind::Identity | RoleKind::Bottom => Vec::new(),
            _ if step(path).is_some_and(|step| self.0.contains(&step)) => Vec::new(),
            _ => vec![path],
        }
    }
}

/// A role that is compared, and never declared.
struct Undeclared {
    /// Its first such place, and whether it leads to the value there.
    first: (Span, bool),
    /// Those of which an assertion compares it with constants alone.
    subjects: FxHashSet<IndividualName>,
}

fn is_last(step: &Role, path: &Role) -> bool {
    !matches!(&**path, RoleKind::Compose(parts) if parts.last() != Some(step))
}

fn undeclared_name(step: &Role, roles: &[Entry]) -> Option<RoleName> {
    let RoleKind::Name(name) = **step else { return None };
    roles[name.0 as usize].declaration.is_none().then_some(name)
}

fn note_undeclared(
    found: &mut FxHashMap<RoleName, Undeclared>,
    roles: &[Entry],
    path: &Role,
    step: &Role,
    subject: Option<IndividualName>,
) {
    let Some(name) = undeclared_name(step, roles) else { return };
    let first = (step.span, is_last(step, path));
    let uses = found.entry(name).or_insert(Undeclared { first, subjects: Default::default() });
    uses.first = uses.first.min(first);
    uses.subjects.extend(subject.filter(|_| path == step));
}

pub fn paths_with_many_values(reading: &Reading) -> Vec<Diagnostic> {
    let (single, roles) = (SingleValued::new(reading), &reading.names.roles.entries);
    let (mut undeclared, mut warnings) = (FxHashMap::<RoleName, Undeclared>::default(), Vec::new());
    for whole in reading.statements.iter().flat_map(pieces) {
        let (mut doubts, mut subject) = (Vec::new(), None);
        whole.walk(|piece| {
            if let (Piece::Axiom(_), Piece::Assertion(assertion)) = (whole, piece) {
                subject = if let AssertionKind::Instance(name, _) = **assertion { Some(name) } else { None };
            }
            // Beside a sum or a count, or within a sum.
            if let Piece::Quantity(quantity) = piece
                && let QuantityKind::Path(path) = &**quantity
            {
                for open in single.open_steps(path) {
                    note_undeclared(&mut undeclared, roles, path, open, None);
                }
            }
            let Piece::Concept(concept) = piece else { return };
            let ConceptKind::Constrain(paths, predicate) = &**concept else { return };
            let mut doubt = None;
            for path in paths {
                for open in single.open_steps(path) {
                    if undeclared_name(open, roles).is_none() {
                        doubt = doubt.or(Some(open));
                    } else if is_last(open, path) || is_comparison(reading, concept) {
                        note_undeclared(&mut undeclared, roles, path, open, subject.filter(|_| paths.len() == 1));
                    }
                }
            }
            let is_doubtful = |_: &&Role| is_comparison(reading, concept) && !means_some(predicate, whole);
            doubts.extend(doubt.filter(is_doubtful).map(|open| (concept, &paths[..], &**predicate, open)));
        });
        let Piece::Axiom(axiom) = whole else { continue };
        for (concept, paths, predicate, open) in doubts.into_iter().take(MOST_IN_A_STATEMENT) {
            if !is_negated(concept.span, axiom) {
                warnings.push(says_some(reading, concept.span, paths, predicate, open));
            }
        }
    }
    let declared = roles.iter().filter(|entry| entry.declaration.is_some());
    let declared = Dictionary::new(declared.map(|entry| (&*entry.key, &*entry.spelling)));
    for (name, Undeclared { first: (span, is_last), subjects }) in undeclared {
        let entry = &roles[name.0 as usize];
        // A file of data that is read without its terminology has no two comparisons that could miss each other.
        if subjects.len() < entry.uses as usize || !single.0.is_empty() {
            let message =
                format!("{} is not declared, so it is a role that may have many values", quoted(&entry.spelling));
            warnings.push(Diagnostic::warning(span, message).help(repair(entry, is_last, reading, &declared)));
        }
    }
    warnings
}

/// `constrain` says "some" on purpose.
fn is_comparison(reading: &Reading, concept: &Concept) -> bool {
    let text = reading.text(concept.span).trim_start_matches(['(', ' ', '\n', '\t', ':']);
    !text.is_empty() && !text.get(..9).is_some_and(|head| head.eq_ignore_ascii_case("constrain"))
}

/// Nobody takes `(= tag 5)` for "every". A definition by `<`, `>` or `/=` recognises a limit that some filler breaks.
fn means_some(predicate: &Predicate, whole: Piece) -> bool {
    match &*predicate.body {
        FormulaKind::Compare(Comparison::Equal, left, right) => {
            predicate.arity == 1 && [left, right].iter().any(|side| matches!(***side, ExpressionKind::Constant(_)))
        }
        FormulaKind::Compare(Comparison::Less | Comparison::Greater | Comparison::Unequal, ..) => {
            let is_upper_limit = matches!(&*predicate.body, FormulaKind::Compare(Comparison::Less, _, bound)
                if matches!(**bound, ExpressionKind::Constant(_)));
            matches!(whole, Piece::Axiom(Axiom::Equivalent(..))) && !is_upper_limit
        }
        _ => false,
    }
}

/// Denied, or as a premise, "some" says something of every filler.
fn is_negated(place: Span, axiom: &Axiom) -> bool {
    let mut negations = 0;
    Piece::Axiom(axiom).walk(|piece| {
        negations += usize::from(match piece {
            Piece::Axiom(Axiom::Implies(premise, _) | Axiom::Rule(premise, _)) => premise.span.contains(place),
            Piece::Axiom(Axiom::Disjoint(_) | Axiom::AtMostInstances(..)) => true,
            Piece::Concept(concept) => matches!(**concept, ConceptKind::Not(_)) && concept.span.contains(place),
            Piece::Assertion(assertion) => {
                matches!(**assertion, AssertionKind::Not(_)) && assertion.span.contains(place)
            }
            _ => false,
        })
    });
    negations % 2 == 1
}

fn says_some(reading: &Reading, place: Span, paths: &[Role], predicate: &Predicate, open: &Role) -> Diagnostic {
    let role = reading.quoted(open.span);
    let written: Vec<&str> = paths.iter().map(|path| reading.text(path.span)).collect();
    let relation = match &*predicate.body {
        FormulaKind::Compare(relation, left, right)
            if (&**left, &**right) == (&ExpressionKind::Variable(0), &ExpressionKind::Variable(1)) =>
        {
            relation.keyword()
        }
        _ => "PREDICATE",
    };
    let paths = Some(written.join(" ")).filter(|paths| paths.len() < 100 && !paths.contains('\n'));
    let arguments = format!("{} {relation}", paths.as_deref().unwrap_or("PATH…"));
    let message = format!("{role} may have many fillers, and this comparison holds if it does for some of them");
    let help = format!("for every filler, write (constrain-all {arguments}); for some, (constrain {arguments})");
    let attribute = step(open)
        .filter(|(_, is_inverse)| !is_inverse)
        .map(|_| format!("; or declare {role} with define-primitive-attribute"));
    Diagnostic::warning(place, message).help(help + &attribute.unwrap_or_default())
}

fn repair(entry: &Entry, is_last: bool, reading: &Reading, declared: &Dictionary<&str>) -> String {
    let name = &*entry.spelling;
    let declare = format!("declare it with (define-primitive-attribute {name})");
    let constant = CONSTANTS.into_iter().find(|(known, _)| name.to_lowercase() == *known);
    let is_value = ["true", "false", "t", "nil", "yes", "no"].iter().any(|word| name.eq_ignore_ascii_case(word));
    let has_operator = name.contains(['*', '/', '+', '^', '<', '>', '=']) && !name.contains(':');
    match (constant, declared.find(&entry.key, |own, _| own.len() > 2)) {
        _ if !is_last => {
            format!("{declare}; if it has many fillers, use constrain-all for every one, or constrain for some")
        }
        (Some((_, value)), _) => {
            format!("no constant is built in: write (define-constant {name} {value}), or {declare}")
        }
        _ if name.trim_start_matches(['-', '+', '$', '€', '£']).starts_with(|first: char| first.is_ascii_digit()) => {
            format!("a number has a decimal point, and no unit or separator; if this is a name, {declare}")
        }
        _ if has_operator || name.starts_with('-') => {
            format!("operators need spaces around them; if this is a name, {declare}")
        }
        _ if is_value => format!("the Boolean values are #T and #F; if this is a name, {declare}"),
        _ if reading.names.symbols.find(&entry.key).is_some() => {
            format!("the symbol is written '{name}; if this is a name, {declare}")
        }
        (_, Some(meant)) => format!("did you mean {}? If not, {declare}", quoted(meant)),
        _ if entry.uses == 1 => format!("{declare}; a value is written '{name} or \"{name}\""),
        _ => declare,
    }
}
