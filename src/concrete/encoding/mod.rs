//! Constraints as Z3 formulas.
//!
//! A variable has one term for each kind of value that it may have, and a flag that says whether it has that kind.

mod claims;
mod fractions;
mod integers;
mod literals;

use z3::Model;
use z3::ast::{Ast, Bool, Dynamic, Int, Real, exists_const, forall_const};

use self::claims::Claims;
pub use self::claims::Style;
use self::fractions::{Roots, compare};
use super::constraint::{Constraint, Problem};
use super::domains::{Kind, kinds};
use crate::kb::condition::Condition;
use crate::limits::deep;
use crate::model::Datum;
use crate::model::arithmetic::truth;
use crate::syntax::predicate::{
    Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Predicate, TextTest, Value,
};

/// Which of Z3's theories the formulas need.
#[derive(Clone, Copy, Default)]
pub struct Theories {
    pub nonlinear: bool,
    pub integers: bool,
    pub quantifiers: bool,
    /// A quantifier binds an integer, or encloses a remainder.
    pub quantified_integers: bool,
    pub text: bool,
}

/// One kind that a variable may have.
#[derive(Clone)]
struct Alternative {
    kind: usize,
    /// None if it is the only one.
    flag: Option<Bool>,
    term: Dynamic,
    is_constant: bool,
    is_integer: bool,
}

pub struct Encoding {
    kinds: Vec<Box<dyn Kind>>,
    variables: Vec<Vec<Alternative>>,
    /// The values of OWL's datatypes that a variable may have.
    literals: Vec<Value>,
    pub theories: Theories,
    /// How many quantifiers enclose what is being encoded.
    nesting: usize,
    /// That of the predicate which is being encoded.
    domain: Domain,
    roots: Roots,
    style: Style,
    pub claims: Claims,
    /// For each variable, the constraint that its only kind was taken from. A core that has the variable needs that too.
    pub kinds_from: Vec<Option<usize>>,
}

fn takes_strings_apart(formula: &Formula) -> bool {
    match &**formula {
        FormulaKind::Not(inner) => deep(|| takes_strings_apart(inner)),
        FormulaKind::And(parts) | FormulaKind::Or(parts) => parts.iter().any(|part| deep(|| takes_strings_apart(part))),
        FormulaKind::Compare(_, left, right) => [left, right]
            .iter()
            .any(|side| !matches!(***side, ExpressionKind::Variable(_) | ExpressionKind::Constant(_))),
        other => matches!(other, FormulaKind::Text(..)),
    }
}

impl Encoding {
    pub fn new(problem: &Problem, style: Style) -> Option<Encoding> {
        let mut text = false;
        let mut required: Vec<Option<Domain>> = vec![None; problem.values.len()];
        let mut kinds_from = vec![None; problem.values.len()];
        for (position, constraint) in problem.constraints.iter().enumerate() {
            let is_required = constraint.holds && matches!(*constraint.condition, Condition::Holds(..));
            constraint.for_each_predicate(|predicate, variables| {
                text |= predicate.domain == Domain::String && takes_strings_apart(&predicate.body);
                for variable in variables.into_iter().filter(|_| is_required && predicate.domain != Domain::Table) {
                    if required[variable as usize]
                        .is_none_or(|known| known == Domain::Real && predicate.domain == Domain::Integer)
                    {
                        (required[variable as usize], kinds_from[variable as usize]) =
                            (Some(predicate.domain), Some(position));
                    }
                }
            });
        }
        let mut encoding = Encoding {
            kinds: kinds(text),
            variables: Vec::new(),
            literals: literals::literals(problem),
            kinds_from,
            nesting: 0,
            domain: Domain::Real,
            roots: Roots::default(),
            style,
            claims: Claims::default(),
            theories: Theories { text, ..Theories::default() },
        };
        for (number, (value, required)) in problem.values.iter().zip(required).enumerate() {
            let alternatives = encoding.alternatives(number, value.as_ref(), required)?;
            encoding.variables.push(alternatives);
        }
        Some(encoding)
    }

    fn kind_of(&self, domain: Domain) -> Option<usize> {
        self.kinds
            .iter()
            .position(|kind| kind.domain() == if domain == Domain::Integer { Domain::Real } else { domain })
    }

    fn alternatives(
        &mut self,
        number: usize,
        value: Option<&Datum>,
        required: Option<Domain>,
    ) -> Option<Vec<Alternative>> {
        let only = |kind, term, is_constant, is_integer| {
            Some(vec![Alternative { kind, flag: None, term, is_constant, is_integer }])
        };
        match (value, required) {
            (Some(Datum::Root(_)), _) => None,
            (Some(Datum::Value(value)), _) => {
                only(self.kind_of(value.domain())?, self.constant(value)?, true, Domain::Integer.contains(value))
            }
            (None, Some(Domain::Integer)) if self.style == Style::Native => {
                self.theories.integers = true;
                only(
                    self.kind_of(Domain::Real)?,
                    Int::new_const(format!("whole{number}")).to_real().into(),
                    false,
                    true,
                )
            }
            (None, Some(domain)) => self
                .kind_of(domain)
                .and_then(|kind| only(kind, self.kinds[kind].variable(format!("v{number}.{kind}")), false, false)),
            (None, None) => {
                // A variable has the first kind whose switch is on, and the last if none is.
                let mut unclaimed = Bool::from_bool(true);
                let alternative = |kind: usize| {
                    let switch = if kind + 1 == self.kinds.len() {
                        Bool::from_bool(true)
                    } else {
                        Bool::new_const(format!("not{number}.{kind}")).not()
                    };
                    let flag = Some(Bool::and(&[&unclaimed, &switch]));
                    unclaimed = Bool::and(&[&unclaimed, &switch.not()]);
                    Alternative {
                        kind,
                        flag,
                        term: self.kinds[kind].variable(format!("v{number}.{kind}")),
                        is_constant: false,
                        is_integer: false,
                    }
                };
                Some((0..self.kinds.len()).map(alternative).collect())
            }
        }
    }

    fn constant(&mut self, value: &Value) -> Option<Dynamic> {
        let kind = self.kind_of(value.domain())?;
        self.kinds[kind].constant(value)
    }

    fn as_kind(&self, variable: u32, domain: Domain) -> Option<Alternative> {
        self.variables[variable as usize]
            .iter()
            .find(|alternative| Some(alternative.kind) == self.kind_of(domain))
            .cloned()
    }

    /// The variable's term, if it is sure to be a number.
    pub fn number_term(&self, variable: u32) -> Option<Real> {
        self.as_kind(variable, Domain::Real)?.term.as_real()
    }

    pub fn read(&mut self, model: &Model) -> Option<Vec<Datum>> {
        self.read_apart(model, None)
    }

    /// Takes the strings from a model of their own, if there is one.
    pub fn read_apart(&mut self, model: &Model, of_strings: Option<&Model>) -> Option<Vec<Datum>> {
        let is_chosen = |alternative: &&Alternative| {
            alternative
                .flag
                .as_ref()
                .is_none_or(|flag| model.eval(flag, true).and_then(|flag| flag.as_bool()) == Some(true))
        };
        let chosen = self.variables.iter().map(|alternatives| alternatives.iter().find(is_chosen));
        let read = |alternative: Option<&Alternative>| {
            let kind = &mut self.kinds[alternative?.kind];
            kind.read(of_strings.filter(|_| kind.domain() == Domain::String).unwrap_or(model), &alternative?.term)
        };
        chosen.map(read).collect()
    }

    pub fn constraints(&mut self, problem: &Problem) -> Option<Vec<Bool>> {
        problem.constraints.iter().map(|constraint| self.constraint(constraint)).collect()
    }

    fn constraint(&mut self, constraint: &Constraint) -> Option<Bool> {
        let formula = self.condition(&constraint.condition, &constraint.variables)?;
        let signed = if constraint.holds { formula } else { formula.not() };
        Some(self.roots.definitions.drain(..).fold(signed, |all, (_, definition)| all & definition))
    }

    fn condition(&mut self, condition: &Condition, variables: &[u32]) -> Option<Bool> {
        Some(match condition {
            Condition::Not(inner) => self.condition(inner, variables)?.not(),
            Condition::All(parts) => {
                Bool::and(&parts.iter().map(|part| self.condition(part, variables)).collect::<Option<Vec<_>>>()?)
            }
            Condition::Holds(predicate, numbers) => self
                .predicate(predicate, &numbers.iter().map(|&number| variables[number as usize]).collect::<Vec<_>>())?,
            Condition::Same(one, other) => self.same(variables[*one as usize], variables[*other as usize]),
        })
    }

    fn predicate(&mut self, predicate: &Predicate, variables: &[u32]) -> Option<Bool> {
        if let FormulaKind::Rows(rows) = &*predicate.body {
            let mut matches = Vec::new();
            for row in rows {
                let mut cells = Vec::new();
                for (cell, &variable) in row.iter().zip(variables) {
                    match (self.constant(cell)?, self.as_kind(variable, cell.domain())) {
                        (constant, Some(own)) => {
                            cells.extend(own.flag.into_iter().chain([self.about(cell.domain(), own.term.eq(constant))]))
                        }
                        (_, None) => cells.push(Bool::from_bool(false)),
                    }
                }
                matches.push(Bool::and(&cells));
            }
            return Some(Bool::or(&matches));
        }
        let Some(mut arguments) =
            variables.iter().map(|&variable| self.as_kind(variable, predicate.domain)).collect::<Option<Vec<_>>>()
        else {
            return Some(Bool::from_bool(false));
        };
        let mut parts: Vec<Bool> = arguments.iter().filter_map(|argument| argument.flag.clone()).collect();
        for argument in arguments.iter().filter(|argument| predicate.domain == Domain::Integer && !argument.is_integer)
        {
            parts.push(self.is_whole(argument.term.as_real()?));
        }
        // A formula about strings is claimed as a whole, with any arithmetic on their lengths.
        let inner = if predicate.domain == Domain::String { Style::Native } else { self.style };
        let outer = std::mem::replace(&mut self.style, inner);
        self.domain = predicate.domain;
        let body = self.formula(&predicate.body, predicate.domain, &mut arguments)?;
        self.style = outer;
        parts.push(self.about(predicate.domain, body));
        Some(if parts.len() == 1 { parts.remove(0) } else { Bool::and(&parts) })
    }

    fn same(&mut self, one: u32, other: u32) -> Bool {
        let mut ways = Vec::new();
        for this in self.variables[one as usize].clone() {
            let domain = self.kinds[this.kind].domain();
            let Some(that) = self.as_kind(other, domain) else { continue };
            let equal = self.about(domain, this.term.eq(that.term));
            ways.push(Bool::and(&this.flag.into_iter().chain(that.flag).chain([equal]).collect::<Vec<_>>()));
        }
        Bool::or(&ways)
    }

    fn formula(&mut self, formula: &Formula, domain: Domain, scope: &mut Vec<Alternative>) -> Option<Bool> {
        deep(|| match &**formula {
            FormulaKind::Not(inner) => Some(self.formula(inner, domain, scope)?.not()),
            FormulaKind::And(parts) | FormulaKind::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, domain, scope)).collect::<Option<Vec<_>>>()?;
                Some(if matches!(**formula, FormulaKind::And(_)) { Bool::and(&parts) } else { Bool::or(&parts) })
            }
            FormulaKind::Compare(comparison, left, right) => {
                // This also notes the theories that the comparison needs.
                let over_reals = match (comparison, self.atom(left, scope), self.atom(right, scope)) {
                    (Comparison::Equal, Some(left), Some(right)) => Some(left.eq(right)),
                    (Comparison::Unequal, Some(left), Some(right)) => Some(left.eq(right).not()),
                    _ => {
                        let (mut defined, first_root) = (Vec::new(), self.roots.definitions.len());
                        let (left, right) =
                            (self.fraction(left, scope, &mut defined)?, self.fraction(right, scope, &mut defined)?);
                        defined.push(compare(*comparison, &left, &right)?);
                        let holds = if defined.len() == 1 { defined.remove(0) } else { Bool::and(&defined) };
                        Some(self.binding_roots(holds, first_root))
                    }
                }?;
                let is_bound = self.nesting > 0 && domain == Domain::Integer && self.style == Style::Native;
                let over_integers = is_bound.then(|| integers::compare(*comparison, [left, right], scope));
                Some(over_integers.flatten().unwrap_or(over_reals))
            }
            FormulaKind::Text(test, part, whole) => {
                if !self.theories.text {
                    // Outside the domain of strings, both are constants.
                    return truth(formula, &[]).map(Bool::from_bool);
                }
                let (part, whole) = (self.atom(part, scope)?.as_string()?, self.atom(whole, scope)?.as_string()?);
                Some(match test {
                    TextTest::Prefix => part.prefix(whole),
                    TextTest::Suffix => part.suffix(whole),
                    TextTest::Contains => whole.contains(part),
                })
            }
            FormulaKind::Exists(bound, body) | FormulaKind::Forall(bound, body) => {
                let is_integer = domain == Domain::Integer;
                self.theories.quantifiers = true;
                self.theories.quantified_integers |= is_integer;
                self.theories.integers |= is_integer;
                if is_integer && self.style == Style::Native {
                    self.round_down(scope)?;
                }
                let declare = |variable| {
                    if is_integer {
                        Dynamic::from(Int::new_const(format!("i{variable}")))
                    } else {
                        Real::new_const(format!("q{variable}")).into()
                    }
                };
                let declared: Vec<Dynamic> = bound.iter().map(declare).collect();
                let terms =
                    declared.iter().map(|own| own.as_int().map_or_else(|| own.clone(), |whole| whole.to_real().into()));
                let outer = scope.len();
                self.nesting += 1;
                scope.extend(terms.map(|term| Alternative {
                    kind: 0,
                    flag: None,
                    term,
                    is_constant: false,
                    is_integer,
                }));
                let (body, declared) = (
                    self.formula(body, domain, scope)?,
                    declared.iter().map(|own| own as &dyn Ast).collect::<Vec<_>>(),
                );
                scope.truncate(outer);
                self.nesting -= 1;
                Some(if matches!(**formula, FormulaKind::Exists(..)) {
                    exists_const(&declared, &[], &body)
                } else {
                    forall_const(&declared, &[], &body)
                })
            }
            FormulaKind::Datatype(restriction) => {
                let members: Vec<Value> =
                    self.literals.iter().filter(|own| restriction.contains(own)).cloned().collect();
                let ways = members.iter().map(|member| Some(scope.first()?.term.eq(self.constant(member)?)));
                Some(Bool::or(&ways.collect::<Option<Vec<_>>>()?))
            }
            FormulaKind::Rows(_) => None,
        })
    }

    fn atom(&mut self, expression: &Expression, scope: &[Alternative]) -> Option<Dynamic> {
        match &**expression {
            ExpressionKind::Variable(variable) => Some(scope.get(*variable as usize)?.term.clone()),
            ExpressionKind::Constant(value) => self.constant(value),
            _ => None,
        }
    }
}
