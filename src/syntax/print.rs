//! The AST as KRSS that loads again. lexpr holds and prints the s-expressions; atoms reach it already spelt.

use std::cell::Cell;

use lexpr::Value as Sexp;

use super::ast::{
    Assertion, AssertionKind, Axiom, Concept, ConceptKind, End, Filler, Quantity, QuantityKind, Role, RoleKind,
};
use super::names::Names;
use super::predicate::{Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value};
use crate::limits::deep;

/// lexpr recurses, so it gets this much stack for each level of a deep term.
const STACK_PER_LEVEL: usize = 2048;

pub fn atom(text: impl ToString) -> Sexp {
    Sexp::symbol(text.to_string())
}

pub fn list(head: &str, rest: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::list(std::iter::once(atom(head)).chain(rest).collect::<Vec<_>>())
}

pub struct Printer<'a> {
    pub names: &'a Names,
    depth: Cell<usize>,
    deepest: Cell<usize>,
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a Names) -> Self {
        Printer { names, depth: Cell::new(0), deepest: Cell::new(0) }
    }

    /// Builds one level of a term, and keeps track of the depth.
    pub fn nested(&self, build: impl FnOnce() -> Sexp) -> Sexp {
        self.deepest.set(self.deepest.get().max(self.depth.replace(self.depth.get() + 1)));
        let built = deep(build);
        self.depth.set(self.depth.get() - 1);
        built
    }

    pub fn text(&self, sexp: Sexp) -> String {
        let needed = (self.deepest.get() + 16) * STACK_PER_LEVEL;
        stacker::maybe_grow(needed, 2 * needed, move || { sexp }.to_string())
    }

    pub fn value(&self, value: &Value) -> String {
        match value {
            Value::Number(number) => number.to_string(),
            Value::String(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
            Value::Symbol(key) => format!("'{}", self.names.symbol(key)),
            Value::Boolean(truth) => if *truth { "#T" } else { "#F" }.into(),
        }
    }

    pub fn filler(&self, filler: &Filler) -> String {
        match filler {
            Filler::Individual(name) => self.names.individual(*name).into(),
            Filler::Value(value) => self.value(value),
        }
    }

    pub fn axiom(&self, axiom: &Axiom) -> String {
        self.text(self.form(axiom))
    }

    pub fn form(&self, axiom: &Axiom) -> Sexp {
        let (names, concept, role) = (self.names, |concept| self.concept(concept), |role| self.role(role));
        let individual = |name: &_| atom(names.individual(*name));
        match axiom {
            Axiom::DeclareConcept(name) => list("define-primitive-concept", [atom(names.concept(*name))]),
            Axiom::DeclareRole(name) => list("define-primitive-role", [atom(names.role(*name))]),
            Axiom::DeclareIndividual(name) => list("define-distinct-individual", [individual(name)]),
            Axiom::Anonymous(name) => list("define-anonymous-individual", [individual(name)]),
            Axiom::UniqueNames(assumed) => {
                list("set-unique-name-assumption", [atom(if *assumed { "t" } else { "nil" })])
            }
            Axiom::Implies(sub, sup) => list("implies", [concept(sub), concept(sup)]),
            Axiom::Equivalent(left, right) if matches!(**left, ConceptKind::Name(_)) => {
                list("define-concept", [concept(left), concept(right)])
            }
            Axiom::Equivalent(left, right) => list("equivalent", [concept(left), concept(right)]),
            Axiom::Disjoint(members) => list("disjoint", members.iter().map(concept)),
            Axiom::InGroup(name, group) => {
                list("define-disjoint-primitive-concept", [atom(names.concept(*name)), list(names.group(*group), [])])
            }
            Axiom::RoleInclusion(sub, sup) => list("role-inclusion", [role(sub), role(sup)]),
            Axiom::RoleEquivalence(left, right) => list("roles-equivalent", [role(left), role(right)]),
            Axiom::Functional(subject) => list("functional", [role(subject)]),
            Axiom::Transitive(subject) => list("transitive", [role(subject)]),
            Axiom::Reflexive(subject) => list("reflexive", [role(subject)]),
            Axiom::RoleDomain(subject, domain) => list("domain", [role(subject), concept(domain)]),
            Axiom::RoleRange(subject, range) => list("range", [role(subject), concept(range)]),
            Axiom::AtLeastInstances(count, members) => list("at-least-instances", [atom(count), concept(members)]),
            Axiom::AtMostInstances(count, members) => list("at-most-instances", [atom(count), concept(members)]),
            Axiom::Assert(assertion) => self.assertion(assertion),
            Axiom::AllDifferent(members) => list("all-different", members.iter().map(individual)),
            Axiom::Rule(known, added) => list("define-rule", [atom("rule"), concept(known), concept(added)]),
            Axiom::CloseRole(name, closed) => list("close-role", [individual(name), role(closed)]),
            Axiom::CloseRoleFillers(name, closed) => list("close-role-fillers", [individual(name), role(closed)]),
        }
    }

    fn assertion(&self, assertion: &Assertion) -> Sexp {
        let individual = |name: &_| atom(self.names.individual(*name));
        self.nested(|| match &**assertion {
            AssertionKind::Instance(name, concept) => list("instance", [individual(name), self.concept(concept)]),
            AssertionKind::Related(name, filler, role) => {
                list("related", [individual(name), atom(self.filler(filler)), self.role(role)])
            }
            AssertionKind::Same(one, other) => list("equal", [individual(one), individual(other)]),
            AssertionKind::Constrained(name, value, role) => {
                list("constrained", [individual(name), atom(self.names.value(*value)), self.role(role)])
            }
            AssertionKind::Holds(predicate, values) => {
                let arguments = values.iter().map(|&value| atom(self.names.value(value)));
                list(
                    "constraints",
                    [Sexp::list(std::iter::once(self.predicate(predicate)).chain(arguments).collect::<Vec<_>>())],
                )
            }
            AssertionKind::Not(inner) => list("not", [self.assertion(inner)]),
            AssertionKind::And(parts) => list("and", parts.iter().map(|part| self.assertion(part))),
            AssertionKind::Or(parts) => list("or", parts.iter().map(|part| self.assertion(part))),
        })
    }

    pub fn concept(&self, concept: &Concept) -> Sexp {
        let all = |head, parts: &[Concept]| list(head, parts.iter().map(|part| self.concept(part)));
        let constraint = |head, paths: &[Role], predicate| {
            list(head, paths.iter().map(|path| self.role(path)).chain([self.predicate(predicate)]))
        };
        self.nested(|| match &**concept {
            ConceptKind::Top => atom("top"),
            ConceptKind::Bottom => atom("bottom"),
            ConceptKind::Name(name) => atom(self.names.concept(*name)),
            ConceptKind::Test(text) => atom(text),
            ConceptKind::Not(inner) | ConceptKind::OtherValues(inner) => list("not", [self.concept(inner)]),
            ConceptKind::And(parts) => all("and", parts),
            ConceptKind::Or(parts) => match &parts[..] {
                // The complement of a concept that speaks of both sorts.
                [objects, values] if matches!((&**objects, &**values), (ConceptKind::Not(one), ConceptKind::OtherValues(other)) if one == other) => {
                    self.concept(objects)
                }
                _ => all("or", parts),
            },
            ConceptKind::Some(role, filler) => list("some", [self.role(role), self.concept(filler)]),
            ConceptKind::All(role, filler) => list("all", [self.role(role), self.concept(filler)]),
            ConceptKind::AtLeast(count, role, filler) => list("at-least", [atom(count), self.role(role), self.concept(filler)]),
            ConceptKind::AtMost(count, role, filler) => list("at-most", [atom(count), self.role(role), self.concept(filler)]),
            ConceptKind::OneOf(members) => list("set", members.iter().map(|&name| atom(self.names.individual(name)))),
            ConceptKind::Range(predicate) => self.predicate(predicate),
            ConceptKind::Constrain(paths, predicate) => constraint("constrain", paths, predicate),
            ConceptKind::ConstrainAll(paths, predicate) => constraint("constrain-all", paths, predicate),
            ConceptKind::Aggregate(quantities, predicate) => {
                list("constrain", quantities.iter().map(|quantity| self.quantity(quantity)).chain([self.predicate(predicate)]))
            }
            ConceptKind::Paths(relation, left, right) => list(relation.keyword(), [self.role(left), self.role(right)]),
        })
    }

    pub fn quantity(&self, quantity: &Quantity) -> Sexp {
        self.nested(|| match &**quantity {
            QuantityKind::Path(path) => self.role(path),
            QuantityKind::Count(role, filler) => list("count", [self.role(role), self.concept(filler)]),
            QuantityKind::Sum(role, parts, summand) => {
                let parts: Vec<Sexp> = parts.iter().map(|part| self.operand(part)).collect();
                list("sum", [self.role(role), self.expression(summand, &parts)])
            }
        })
    }

    /// A quantity within an expression. A path that could be read as something else there stands in a `compose`.
    fn operand(&self, quantity: &Quantity) -> Sexp {
        let QuantityKind::Path(path) = &**quantity else { return self.quantity(quantity) };
        let is_plain = |role: &Role| matches!(**role, RoleKind::Name(name) if is_plain_operand(self.names.role(name)));
        match &**path {
            _ if is_plain(path) => self.role(path),
            RoleKind::Compose(steps) if steps.iter().all(is_plain) => self.role(path),
            RoleKind::Name(_) => list("compose", [list("compose", [self.role(path)])]),
            _ => list("compose", [self.role(path)]),
        }
    }

    pub fn role(&self, role: &Role) -> Sexp {
        let all = |head, parts: &[Role]| list(head, parts.iter().map(|part| self.role(part)));
        self.nested(|| match &**role {
            RoleKind::Top => atom("top"),
            RoleKind::Bottom => atom("bottom"),
            RoleKind::Identity => atom("identity"),
            RoleKind::Name(name) => atom(self.names.role(*name)),
            RoleKind::Inverse(inner) => list("inverse", [self.role(inner)]),
            RoleKind::Not(inner) => list("not", [self.role(inner)]),
            RoleKind::Closure(inner) => list("transitive-closure", [self.role(inner)]),
            RoleKind::And(parts) => all("and", parts),
            RoleKind::Or(parts) => all("or", parts),
            RoleKind::Compose(parts) => all("compose", parts),
            RoleKind::Domain(concept) => list("domain", [self.concept(concept)]),
            RoleKind::Range(concept) => list("range", [self.concept(concept)]),
            RoleKind::Constrain(paths, predicate) => {
                let path = |(end, path): &(End, Role)| {
                    list("compose", [atom(if *end == End::Domain { "domain" } else { "range" }), self.role(path)])
                };
                list("constrain", paths.iter().map(path).chain([self.predicate(predicate)]))
            }
        })
    }

    fn predicate(&self, predicate: &Predicate) -> Sexp {
        let body = match (&*predicate.body, predicate.domain) {
            (FormulaKind::Datatype(_), _) => return self.formula(&predicate.body, &[]),
            (FormulaKind::Rows(rows), Domain::Table) => rows
                .iter()
                .map(|row| Sexp::list(row.iter().map(|value| atom(self.value(value))).collect::<Vec<_>>()))
                .collect(),
            _ => vec![self.formula(&predicate.body, &[])],
        };
        list(predicate.domain.keyword(), std::iter::once(variables(0..predicate.arity as u32)).chain(body))
    }

    /// The operands stand for the first variables.
    fn formula(&self, formula: &Formula, operands: &[Sexp]) -> Sexp {
        let all = |head, parts: &[Formula]| list(head, parts.iter().map(|part| self.formula(part, operands)));
        self.nested(|| match &**formula {
            FormulaKind::Not(inner) => list("not", [self.formula(inner, operands)]),
            FormulaKind::And(parts) => all("and", parts),
            FormulaKind::Or(parts) => all("or", parts),
            FormulaKind::Compare(comparison, left, right) => {
                list(comparison.keyword(), [self.expression(left, operands), self.expression(right, operands)])
            }
            FormulaKind::Text(test, part, whole) => {
                list(test.keyword(), [self.expression(part, operands), self.expression(whole, operands)])
            }
            FormulaKind::Exists(bound, body) => {
                list("exists", [variables(bound.iter().copied()), self.formula(body, operands)])
            }
            FormulaKind::Forall(bound, body) => {
                list("forall", [variables(bound.iter().copied()), self.formula(body, operands)])
            }
            FormulaKind::Datatype(restriction) => {
                let bounds = restriction.bounds().map(|(order, bound)| list(order.keyword(), [Sexp::string(bound)]));
                list(restriction.datatype.name(), bounds)
            }
            FormulaKind::Rows(_) => unreachable!("rows stand only as the whole body of a table"),
        })
    }

    fn expression(&self, expression: &Expression, operands: &[Sexp]) -> Sexp {
        let all = |head, parts: &[Expression]| list(head, parts.iter().map(|part| self.expression(part, operands)));
        self.nested(|| match &**expression {
            ExpressionKind::Variable(number) => {
                operands.get(*number as usize).cloned().unwrap_or_else(|| atom(format!("?x{number}")))
            }
            ExpressionKind::Constant(value) => atom(self.value(value)),
            ExpressionKind::Sum(parts) => all("+", parts),
            ExpressionKind::Product(parts) => all("*", parts),
            ExpressionKind::Min(parts) => all("min", parts),
            ExpressionKind::Max(parts) => all("max", parts),
            ExpressionKind::Negate(inner) => match floored_negation(inner) {
                Some(rounded) => list("ceiling", [self.expression(rounded, operands)]),
                None => list("-", [self.expression(inner, operands)]),
            },
            ExpressionKind::Floor(inner) => list("floor", [self.expression(inner, operands)]),
            ExpressionKind::Root(base, 2) => list("sqrt", [self.expression(base, operands)]),
            ExpressionKind::Root(base, degree) => {
                list("^", [self.expression(base, operands), atom(format!("1/{degree}"))])
            }
            ExpressionKind::If(test, then, otherwise) => list(
                "if",
                [self.formula(test, operands), self.expression(then, operands), self.expression(otherwise, operands)],
            ),
            ExpressionKind::Abs(inner) => list("abs", [self.expression(inner, operands)]),
            ExpressionKind::Length(inner) => list("length", [self.expression(inner, operands)]),
            ExpressionKind::Divide(left, right) => {
                list("/", [self.expression(left, operands), self.expression(right, operands)])
            }
            ExpressionKind::Mod(left, right) => {
                list("mod", [self.expression(left, operands), self.expression(right, operands)])
            }
            ExpressionKind::Power(base, exponent) => list("^", [self.expression(base, operands), atom(exponent)]),
        })
    }
}

/// Whether the name is sure to be no numeral and no operator.
fn is_plain_operand(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '|')
        && !["and", "or", "not", "implies", "mod"].iter().any(|operator| name.eq_ignore_ascii_case(operator))
}

fn variables(numbers: impl Iterator<Item = u32>) -> Sexp {
    Sexp::list(numbers.map(|number| atom(format!("?x{number}"))).collect::<Vec<_>>())
}

/// The x of `(floor (- x))`, whose negation is the ceiling of x.
fn floored_negation(expression: &Expression) -> Option<&Expression> {
    let ExpressionKind::Floor(inner) = &**expression else { return None };
    if let ExpressionKind::Negate(negated) = &**inner { Some(negated) } else { None }
}
