//! The axioms that come from OWL as a person would write them in KRSS, with its abbreviations.

use dashu_ratio::RBig;
use lexpr::Value as Sexp;

use crate::syntax::ast::{AssertionKind, Axiom, Concept, ConceptKind, Filler, Role, RoleKind};
use crate::syntax::is_decimal;
use crate::syntax::names::Names;
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, FormulaKind, Predicate, Value};
use crate::syntax::print::{Printer, atom, list};

pub struct Readable<'a> {
    pub printer: Printer<'a>,
}

/// A decimal where it is one.
pub fn number(number: &RBig) -> String {
    if number.is_int() || !is_decimal(number) {
        return number.to_string();
    }
    let places = dashu_base::BitTest::bit_len(number.denominator());
    let scaled = number * RBig::from(dashu_int::UBig::from(10_u8).pow(places));
    let digits = scaled.to_string();
    let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{sign}{whole}.{}", fraction.trim_end_matches('0'))
}

impl<'a> Readable<'a> {
    pub fn new(names: &'a Names) -> Self {
        Readable { printer: Printer::new(names) }
    }

    pub fn axiom(&self, axiom: &Axiom) -> Sexp {
        let (concept, role) = (|concept| self.concept(concept), |role| self.printer.role(role));
        let individual = |name: &_| atom(self.printer.names.individual(*name));
        match axiom {
            Axiom::DeclareIndividual(name) => list("define-individual", [individual(name)]),
            Axiom::Implies(sub, sup) => list("implies", [concept(sub), concept(sup)]),
            Axiom::Equivalent(name, body) => {
                let head = if matches!(**name, ConceptKind::Name(_)) { "define-concept" } else { "equivalent" };
                list(head, [concept(name), concept(body)])
            }
            Axiom::Disjoint(members) => list("disjoint", members.iter().map(concept)),
            Axiom::RoleDomain(subject, domain) => list("domain", [role(subject), concept(domain)]),
            Axiom::RoleRange(subject, range) => list("range", [role(subject), concept(range)]),
            Axiom::RoleEquivalence(one, other) => match &**other {
                RoleKind::Inverse(other) => list("inverse", [role(one), role(other)]),
                _ => self.printer.form(axiom),
            },
            Axiom::RoleInclusion(sub, sup) => match characteristic(sub, sup) {
                Some((word, roles)) => list(word, roles.into_iter().map(role)),
                None => self.printer.form(axiom),
            },
            Axiom::Assert(assertion) => match &**assertion {
                AssertionKind::Instance(name, class) => list("instance", [individual(name), concept(class)]),
                AssertionKind::Related(name, Filler::Value(value), along) => {
                    list("related", [individual(name), self.value(value), role(along)])
                }
                _ => self.printer.form(axiom),
            },
            _ => self.printer.form(axiom),
        }
    }

    fn value(&self, value: &Value) -> Sexp {
        atom(if let Value::Number(own) = value { number(own) } else { self.printer.value(value) })
    }

    pub fn concept(&self, concept: &Concept) -> Sexp {
        let all = |head, parts: &[Concept]| list(head, parts.iter().map(|part| self.concept(part)));
        let counted = |head, count: &_, role, filler: &Concept| {
            let filler = (**filler != ConceptKind::Top).then(|| self.concept(filler));
            list(head, [atom(dashu_int::UBig::to_string(count)), self.printer.role(role)].into_iter().chain(filler))
        };
        self.printer.nested(|| match &**concept {
            ConceptKind::And(parts) => match &parts.iter().map(|part| &**part).collect::<Vec<_>>()[..] {
                [ConceptKind::AtLeast(count, role, filler), ConceptKind::AtMost(most, along, among)]
                    if (count, role, filler) == (most, along, among) =>
                {
                    counted("exactly", count, role, filler)
                }
                _ => all("and", parts),
            },
            ConceptKind::Or(parts) => all("or", parts),
            ConceptKind::Not(inner) | ConceptKind::OtherValues(inner) => list("not", [self.concept(inner)]),
            ConceptKind::Some(role, filler) => match (self.only_member(filler), looping(role)) {
                (_, Some(own)) if **filler == ConceptKind::Top => list("self-reference", [self.printer.role(own)]),
                (Some(member), _) => list("is", [self.printer.role(role), member]),
                _ => list("some", [self.printer.role(role), self.concept(filler)]),
            },
            ConceptKind::All(role, filler) => list("all", [self.printer.role(role), self.concept(filler)]),
            ConceptKind::AtLeast(count, role, filler) => counted("at-least", count, role, filler),
            ConceptKind::AtMost(count, role, filler) => counted("at-most", count, role, filler),
            ConceptKind::Range(predicate) => self.range(predicate).unwrap_or_else(|| self.printer.concept(concept)),
            _ => self.printer.concept(concept),
        })
    }

    fn only_member(&self, set: &ConceptKind) -> Option<Sexp> {
        match set {
            ConceptKind::OneOf(names) if names.len() == 1 => Some(atom(self.printer.names.individual(names[0]))),
            ConceptKind::Range(predicate) => match &*predicate.body {
                FormulaKind::Rows(rows) if rows.len() == 1 => Some(self.value(rows[0].first()?)),
                _ => None,
            },
            _ => None,
        }
    }

    fn range(&self, predicate: &Predicate) -> Option<Sexp> {
        let word = match (predicate.domain, &*predicate.body) {
            (_, FormulaKind::Rows(rows)) => return Some(list("set", rows.iter().flatten().map(|own| self.value(own)))),
            (Domain::Real, _) => "number",
            (Domain::Integer | Domain::String, _) => predicate.domain.keyword(),
            _ => return None,
        };
        let conditions = match &*predicate.body {
            FormulaKind::And(parts) => &parts[..],
            _ => std::slice::from_ref(&predicate.body),
        };
        let bound = |condition: &crate::syntax::predicate::Formula| match &**condition {
            FormulaKind::Compare(order, left, right) => match (&**left, &**right) {
                (ExpressionKind::Variable(0), ExpressionKind::Constant(limit)) => Some((*order, self.value(limit))),
                _ => None,
            },
            _ => None,
        };
        let mut bounds = conditions.iter().map(bound).collect::<Option<Vec<_>>>()?;
        match (word, &mut bounds[..]) {
            (_, []) => self.printer.names.concepts.find(&word.to_uppercase()).is_none().then(|| atom(word)),
            ("number", [(Comparison::AtLeast, limit)]) => Some(list("minimum", [limit.clone()])),
            ("number", [(Comparison::AtMost, limit)]) => Some(list("maximum", [limit.clone()])),
            _ => {
                let mut tests: Vec<_> =
                    bounds.into_iter().map(|(order, limit)| list(order.keyword(), [atom("?x"), limit])).collect();
                let body = if tests.len() == 1 { tests.remove(0) } else { list("and", tests) };
                Some(list(predicate.domain.keyword(), [list("?x", []), body]))
            }
        }
    }
}

/// The role, if this is its conjunction with `identity`.
fn looping(role: &Role) -> Option<&Role> {
    match &**role {
        RoleKind::And(parts) if parts.len() == 2 && *parts[1] == RoleKind::Identity => Some(&parts[0]),
        _ => None,
    }
}

/// The statement that an inclusion of roles spells out, with its arguments.
pub fn characteristic<'a>(sub: &'a Role, sup: &'a Role) -> Option<(&'static str, Vec<&'a Role>)> {
    let is_inverse = |one: &Role, other: &Role| matches!(&**other, RoleKind::Inverse(inner) if inner == one);
    match (&**sub, &**sup) {
        _ if is_inverse(sub, sup) => Some(("symmetric", vec![sub])),
        (RoleKind::And(parts), RoleKind::Bottom) => match &parts[..] {
            [one, _] if looping(sub).is_some() => Some(("irreflexive", vec![one])),
            [one, other] if is_inverse(one, other) => Some(("asymmetric", vec![one])),
            [one, other] => Some(("roles-disjoint", vec![one, other])),
            _ => None,
        },
        _ => None,
    }
}
