//! The bodies of predicates, in prefix or infix notation.

use super::keywords::OPERATORS;
use super::words::is_value;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::Quantity;
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::names::ValueName;
use crate::syntax::predicate::{Comparison, Domain, Expression, ExpressionKind, Formula, FormulaKind, Value, Variable};
use crate::syntax::tokens::{Kind, Sexp};

/// What a comparison outside a predicate is applied to.
#[derive(PartialEq)]
pub enum Operand {
    Quantity(Quantity),
    Named(ValueName),
}

type ReadOperand<'a> = fn(&mut Parser<'a>, Sexp<'a>) -> Parsed<Operand>;

pub struct Environment<'a> {
    pub domain: Domain,
    /// The keys of the variables in scope, by number.
    variables: Vec<String>,
    /// Without it, every name must be a variable.
    read_operand: Option<ReadOperand<'a>>,
    pub operands: Vec<Operand>,
}

impl<'a> Environment<'a> {
    pub fn new(domain: Domain, read_operand: Option<ReadOperand<'a>>) -> Self {
        Environment { domain, variables: Vec::new(), read_operand, operands: Vec::new() }
    }

    /// The kind of value that the variables have. `Real` stands for all numbers.
    pub fn kind(&self) -> Domain {
        if self.domain == Domain::Integer { Domain::Real } else { self.domain }
    }
}

pub(super) enum Meaning {
    Formula(Formula),
    /// With its kind, and the product of the exponents nested in it.
    Expression(Expression, Domain, u32),
}

/// A meaning, with the place to blame if it is of the wrong kind.
pub(super) type Placed<'a> = (Meaning, Sexp<'a>);

pub fn is_relation(sexp: Sexp) -> bool {
    sexp.kind() == Kind::Word && !sexp.is_quoted() && Comparison::named(sexp.raw()).is_some()
}

/// How tightly an infix operator binds.
fn precedence(sexp: Sexp) -> Option<u8> {
    match sexp.keyword().as_str() {
        _ if sexp.is_quoted() => None,
        "implies" => Some(0),
        "or" => Some(1),
        "and" => Some(2),
        _ if is_relation(sexp) => Some(RELATION),
        "+" | "-" => Some(5),
        "*" | "/" | "mod" => Some(6),
        "^" => Some(POWER),
        _ => None,
    }
}

const RELATION: u8 = 4;
const POWER: u8 = 8;

impl<'a> Parser<'a> {
    /// Brings a list of variables into scope.
    pub(super) fn bind(&mut self, list: Sexp<'a>, environment: &mut Environment) -> Parsed<Vec<Variable>> {
        let first = environment.variables.len();
        if !list.is_list() {
            return Err(self.expected(list, "a list of variables, such as (?x ?y)"));
        }
        self.each(list.items(), |parser, variable| {
            let key = parser.key_of(variable);
            if !variable.is_name() || is_value(variable) || environment.variables[first..].contains(&key) {
                return Err(parser.expected(variable, "a new variable, such as ?x"));
            }
            environment.variables.push(key);
            Ok(environment.variables.len() as Variable - 1)
        })
    }

    /// `items` are one formula, or its tokens in infix notation.
    pub(super) fn formula(
        &mut self,
        whole: Sexp<'a>,
        items: &[Sexp<'a>],
        environment: &mut Environment<'a>,
    ) -> Parsed<Formula> {
        let found = self.infix(whole, items, environment)?;
        self.as_formula(found)
    }

    pub(super) fn expression(
        &mut self,
        sexp: Sexp<'a>,
        kind: Domain,
        environment: &mut Environment<'a>,
    ) -> Parsed<Expression> {
        let found = self.meaning(sexp, environment)?;
        self.as_expression(found, kind)
    }

    pub(super) fn as_formula(&mut self, (meaning, at): Placed) -> Parsed<Formula> {
        match meaning {
            Meaning::Formula(formula) => Ok(formula),
            Meaning::Expression(truth, Domain::Boolean, _) => Ok(FormulaKind::Compare(
                Comparison::Equal,
                truth,
                ExpressionKind::Constant(Value::Boolean(true)).into(),
            )
            .into()),
            Meaning::Expression(..) => Err(self.expected(at, "a condition")),
        }
    }

    pub(super) fn as_expression(&mut self, (meaning, at): Placed, wanted: Domain) -> Parsed<Expression> {
        match meaning {
            Meaning::Expression(expression, kind, _) if kind == wanted => Ok(expression),
            Meaning::Expression(_, kind, _) => {
                Err(self.error(at, format!("expected {}, but {} is {}", wanted.noun(), quoted(at.raw()), kind.noun())))
            }
            Meaning::Formula(_) => Err(self.expected(at, wanted.noun())),
        }
    }

    pub(super) fn meaning(&mut self, sexp: Sexp<'a>, environment: &mut Environment<'a>) -> Parsed<Placed<'a>> {
        if is_value(sexp) {
            let value = self.value(sexp)?;
            let kind = value.domain();
            return Ok((Meaning::Expression(ExpressionKind::Constant(value).into(), kind, 1), sexp));
        }
        let items: Vec<Sexp> = sexp.items().collect();
        let head = sexp.head();
        let meaning = match (head.as_str(), &items[..]) {
            (_, [_, rest @ ..]) if rest.iter().any(|&item| precedence(item).is_some()) => {
                return deep(|| self.infix(sexp, &items, environment));
            }
            // A variable may have the name of one of these, and stand in parentheses.
            ("sqrt" | "floor" | "ceiling" | "if" | "sum" | "count", [only]) => return self.meaning(*only, environment),
            ("sum" | "count", _) => self.aggregate(sexp, environment)?,
            ("exists" | "forall", _) => deep(|| self.quantified(sexp, environment))?,
            (operator, [first, rest @ ..]) if OPERATORS.split_whitespace().any(|known| known == operator) => {
                let operands =
                    self.each(rest.iter().copied(), |parser, item| deep(|| parser.meaning(item, environment)))?;
                self.apply(*first, operands)?
            }
            (_, [only]) => return deep(|| self.meaning(*only, environment)),
            ("compose" | "restrict" | "inverse" | "inv" | "transitive-closure" | "transitive-reflexive-closure", _)
                if environment.read_operand.is_some() =>
            {
                self.variable(sexp, environment)?
            }
            _ if sexp.is_list() => return Err(self.unknown_head(sexp, "a condition or an expression", OPERATORS)),
            _ => self.variable(sexp, environment)?,
        };
        Ok((meaning, sexp))
    }

    fn aggregate(&mut self, list: Sexp<'a>, environment: &mut Environment<'a>) -> Parsed<Meaning> {
        if environment.read_operand.is_none() {
            let error = Diagnostic::error(list.span(), "a predicate has no object whose fillers it could add or count");
            return Err(self.report(error.help("pass it as an argument, as in (constrain (count part) PREDICATE)")));
        } else if environment.kind() != Domain::Real {
            let kind = environment.kind().noun();
            return Err(self.error(list, format!("expected {kind}, but {} is a number", quoted(list.raw()))));
        }
        self.variable(list, environment)
    }

    fn variable(&mut self, sexp: Sexp<'a>, environment: &mut Environment<'a>) -> Parsed<Meaning> {
        let key = self.key_of(sexp);
        if !environment.variables.contains(&key)
            && let Some(constant) = self.constant(sexp)
        {
            return constant.map(|(expression, kind, power)| Meaning::Expression(expression, kind, power));
        }
        let number = match (environment.variables.iter().rposition(|known| *known == key), environment.read_operand) {
            (Some(number), _) => number,
            (None, Some(read)) => {
                let operand = read(self, sexp)?;
                environment.operands.iter().position(|known| *known == operand).unwrap_or_else(|| {
                    environment.operands.push(operand);
                    environment.operands.len() - 1
                })
            }
            (None, None) => {
                let error = Diagnostic::error(
                    sexp.span(),
                    format!("{} is not a variable of this predicate", quoted(sexp.raw())),
                );
                return Err(self.report(error.help("list it among the variables; operators need spaces around them")));
            }
        };
        Ok(Meaning::Expression(ExpressionKind::Variable(number as Variable).into(), environment.kind(), 1))
    }

    fn quantified(&mut self, list: Sexp<'a>, environment: &mut Environment<'a>) -> Parsed<Meaning> {
        if environment.read_operand.is_some() || environment.kind() != Domain::Real {
            return Err(self.error(list, "a quantifier can stand only in a predicate over reals or integers"));
        }
        let (arguments, outer) = (self.arguments(list, "(VARIABLES) BODY")?, environment.variables.len());
        let bound = self.bind(arguments[0], environment);
        let body = self.formula(list, &arguments[1..], environment);
        environment.variables.truncate(outer);
        let kind = if list.head().as_str() == "exists" {
            FormulaKind::Exists(bound?, body?)
        } else {
            FormulaKind::Forall(bound?, body?)
        };
        Ok(Meaning::Formula(kind.into()))
    }

    fn infix(
        &mut self,
        whole: Sexp<'a>,
        mut items: &[Sexp<'a>],
        environment: &mut Environment<'a>,
    ) -> Parsed<Placed<'a>> {
        let (meaning, at) = self.climb(whole, &mut items, 0, environment)?;
        match items.first() {
            Some(&extra) => Err(self.expected(extra, "an operator")),
            None => Ok((meaning, at)),
        }
    }

    /// Takes an operand from `items`, and then every operator that binds at least as tightly as `weakest`.
    fn climb(
        &mut self,
        whole: Sexp<'a>,
        items: &mut &[Sexp<'a>],
        weakest: u8,
        environment: &mut Environment<'a>,
    ) -> Parsed<Placed<'a>> {
        let Some(&first) = items.split_off_first() else {
            return Err(self.error(whole, "an operand is missing at the end of this formula"));
        };
        let mut left = match first.keyword().as_str() {
            sign @ ("-" | "not") if !first.is_quoted() => {
                let operand =
                    deep(|| self.climb(whole, items, if sign == "-" { POWER } else { RELATION }, environment))?;
                (self.apply(first, vec![operand])?, whole)
            }
            _ if precedence(first).is_some() => return Err(self.expected(first, "an operand")),
            _ => self.meaning(first, environment)?,
        };
        let mut chain: Vec<Placed> = Vec::new();
        while let Some((&operator, level)) =
            items.first().and_then(|next| Some((next, precedence(*next).filter(|&level| level >= weakest)?)))
        {
            *items = &items[1..];
            let tighter = if level == POWER || level == 0 { level } else { level + 1 };
            let right = deep(|| self.climb(whole, items, tighter, environment))?;
            // In `a < b <= c`, the middle operand belongs to both comparisons.
            let shared = match &right {
                (Meaning::Expression(middle, kind, power), at)
                    if level == RELATION && items.first().copied().is_some_and(is_relation) =>
                {
                    Some((Meaning::Expression(middle.clone(), *kind, *power), *at))
                }
                _ => None,
            };
            left = (self.apply(operator, vec![left, right])?, whole);
            if let Some(middle) = shared {
                chain.push(std::mem::replace(&mut left, middle));
            } else if !chain.is_empty() {
                let links = chain.drain(..).chain([left]).map(|link| self.as_formula(link)).collect::<Parsed<_>>()?;
                left = (Meaning::Formula(FormulaKind::And(links).into()), whole);
            }
        }
        Ok(left)
    }
}
