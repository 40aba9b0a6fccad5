//! Arithmetic as Z3 terms.
//!
//! Division never reaches Z3, whose `x / 0` is some value or other: a number is a fraction, and comparisons multiply out.

use rustc_hash::{FxHashMap, FxHashSet};
use z3::ast::{Ast, Bool, Real, exists_const};

use super::{Alternative, Encoding};
use crate::concrete::domains::real;
use crate::limits::deep;
use crate::model::arithmetic::number;
use crate::syntax::predicate::{Comparison, Expression, ExpressionKind, Formula};

/// `top / bottom`, where `bottom` is 1 if absent.
#[derive(Clone)]
pub struct Fraction {
    top: Real,
    bottom: Option<Real>,
    is_constant: bool,
}

/// The variables that stand for roots.
#[derive(Default)]
pub struct Roots {
    /// By the base and the degree.
    numbers: FxHashMap<(Real, Option<Real>, u32), usize>,
    /// Those that are not yet part of a formula.
    pub definitions: Vec<(Real, Bool)>,
}

fn root_variable(number: usize) -> Real {
    Real::new_const(format!("root{number}"))
}

fn times(left: &Real, right: &Option<Real>) -> Real {
    right.as_ref().map_or_else(|| left.clone(), |right| Real::mul(&[left, right]))
}

fn both(left: &Option<Real>, right: &Option<Real>) -> Option<Real> {
    left.as_ref().map(|left| times(left, right)).or_else(|| right.clone())
}

impl Encoding {
    /// The variables that the formulas have besides those of the problem.
    pub fn root_variables(&self) -> impl Iterator<Item = Real> {
        (0..self.roots.numbers.len()).map(root_variable)
    }

    /// Adds to `defined` that the expression has a value.
    pub(super) fn fraction(
        &mut self,
        expression: &Expression,
        scope: &[Alternative],
        defined: &mut Vec<Bool>,
    ) -> Option<Fraction> {
        let whole = |top, is_constant| Some(Fraction { top, bottom: None, is_constant });
        let (zero, one) = (|| real(&0.into()), || real(&1.into()));
        let operands: Vec<&Expression> = match &**expression {
            ExpressionKind::Variable(variable) => {
                return whole(self.atom(expression, scope)?.as_real()?, scope[*variable as usize].is_constant);
            }
            ExpressionKind::Constant(_) => return whole(self.atom(expression, scope)?.as_real()?, true),
            ExpressionKind::Length(_) if !self.theories.text => {
                return whole(real(&number(expression, &[]).ok()?)?, true);
            }
            ExpressionKind::Length(text) => {
                return whole(self.atom(text, scope)?.as_string()?.length().to_real(), false);
            }
            ExpressionKind::Sum(parts)
            | ExpressionKind::Product(parts)
            | ExpressionKind::Min(parts)
            | ExpressionKind::Max(parts) => parts.iter().collect(),
            ExpressionKind::If(test, then, otherwise) => return self.choice(test, [then, otherwise], scope, defined),
            ExpressionKind::Negate(inner) | ExpressionKind::Abs(inner) | ExpressionKind::Floor(inner) => vec![inner],
            ExpressionKind::Power(base, _) | ExpressionKind::Root(base, _) => vec![base],
            ExpressionKind::Divide(left, right) | ExpressionKind::Mod(left, right) => vec![left, right],
        };
        let parts = operands
            .into_iter()
            .map(|part| deep(|| self.fraction(part, scope, defined)))
            .collect::<Option<Vec<_>>>()?;
        let varying = parts.iter().filter(|part| !part.is_constant).count();
        let (top, bottom) = match &**expression {
            ExpressionKind::Sum(_) => parts.iter().fold((zero()?, None), |(top, bottom), part| {
                (Real::add(&[times(&top, &part.bottom), times(&part.top, &bottom)]), both(&bottom, &part.bottom))
            }),
            ExpressionKind::Product(_) | ExpressionKind::Power(..) => {
                let repeats = if let ExpressionKind::Power(_, exponent) = **expression { exponent as usize } else { 1 };
                self.theories.nonlinear |= varying * repeats > 1;
                let factors = (0..repeats).flat_map(|_| &parts);
                factors.fold((one()?, None), |(top, bottom), part| {
                    (Real::mul(&[&top, &part.top]), both(&bottom, &part.bottom))
                })
            }
            ExpressionKind::Root(_, degree) => return whole(self.root(&parts[0], *degree, defined)?, false),
            ExpressionKind::Floor(_) => {
                let floor = self.whole_quotient(&parts[0].top, &parts[0].bottom.clone().or_else(one)?)?;
                return whole(floor, false);
            }
            ExpressionKind::Negate(_) => (parts[0].top.unary_minus(), parts[0].bottom.clone()),
            ExpressionKind::Abs(_) => {
                let magnitude = |number: &Real, zero| number.lt(zero).ite(&number.unary_minus(), number);
                (
                    magnitude(&parts[0].top, zero()?),
                    parts[0].bottom.as_ref().zip(zero()).map(|(bottom, zero)| magnitude(bottom, zero)),
                )
            }
            ExpressionKind::Min(_) | ExpressionKind::Max(_) => {
                let wins =
                    if matches!(**expression, ExpressionKind::Min(_)) { Comparison::Less } else { Comparison::Greater };
                let best = parts[1..].iter().try_fold(parts.first()?.clone(), |best, part| {
                    let is_better = compare(wins, part, &best)?;
                    let bottom = both(&best.bottom, &part.bottom);
                    Some(Fraction {
                        top: is_better.ite(&times(&part.top, &best.bottom), &times(&best.top, &part.bottom)),
                        bottom,
                        is_constant: false,
                    })
                })?;
                (best.top, best.bottom)
            }
            _ => {
                defined.push(parts[1].top.eq(zero()?).not());
                self.theories.nonlinear |= !parts[1].is_constant;
                let (top, bottom) = (times(&parts[0].top, &parts[1].bottom), times(&parts[1].top, &parts[0].bottom));
                match **expression {
                    ExpressionKind::Divide(..) => (top, Some(bottom)),
                    _ => {
                        let multiple = Real::mul(&[&bottom, &self.whole_quotient(&top, &bottom)?]);
                        (Real::sub(&[top, multiple]), both(&parts[0].bottom, &parts[1].bottom))
                    }
                }
            }
        };
        Some(Fraction { top, bottom, is_constant: varying == 0 })
    }

    fn choice(
        &mut self,
        test: &Formula,
        branches: [&Expression; 2],
        scope: &[Alternative],
        defined: &mut Vec<Bool>,
    ) -> Option<Fraction> {
        let test = deep(|| self.formula(test, self.domain, &mut scope.to_vec()))?;
        let (zero, one) = (real(&0.into())?, real(&1.into())?);
        let [then, otherwise] = branches.map(|branch| {
            let mut needs = Vec::new();
            let Fraction { top, bottom, .. } = deep(|| self.fraction(branch, scope, &mut needs))?;
            // The branch that is not taken may divide by zero, and must not spoil the common denominator.
            Some((top, bottom.map(|bottom| bottom.eq(&zero).ite(&one, &bottom).simplify()), Bool::and(&needs)))
        });
        let (then, otherwise) = (then?, otherwise?);
        defined.push(test.ite(&then.2, &otherwise.2));
        let top = test.ite(&times(&then.0, &otherwise.1), &times(&otherwise.0, &then.1));
        Some(Fraction { top, bottom: both(&then.1, &otherwise.1), is_constant: false })
    }

    /// A variable for the root. Its definition can always be met, so it may be asserted beside any formula.
    fn root(&mut self, base: &Fraction, degree: u32, defined: &mut Vec<Bool>) -> Option<Real> {
        self.theories.nonlinear = true;
        let (zero, key) = (real(&0.into())?, (base.top.clone(), base.bottom.clone(), degree));
        let next = self.roots.numbers.len();
        let root = root_variable(*self.roots.numbers.entry(key).or_insert(next));
        let mut needs: Vec<Bool> = base.bottom.iter().map(|bottom| bottom.eq(&zero).not()).collect();
        let mut is_root = times(&Real::mul(&vec![&root; degree as usize]), &base.bottom).eq(&base.top);
        if degree.is_multiple_of(2) {
            needs.push(times(&base.top, &base.bottom).ge(&zero));
            is_root &= root.ge(&zero);
        }
        self.roots.definitions.push((root.clone(), Bool::and(&needs).implies(is_root)));
        defined.append(&mut needs);
        Some(root)
    }

    /// Under a quantifier a root depends on bound variables, so the comparison that takes it also binds it.
    pub(super) fn binding_roots(&mut self, comparison: Bool, first: usize) -> Bool {
        if self.nesting == 0 || self.roots.definitions.len() == first {
            return comparison;
        }
        let (mut roots, mut parts): (Vec<Real>, Vec<Bool>) = self.roots.definitions.drain(first..).unzip();
        let mut seen = FxHashSet::default();
        roots.retain(|root| seen.insert(root.clone()));
        parts.push(comparison);
        exists_const(&roots.iter().map(|root| root as &dyn Ast).collect::<Vec<_>>(), &[], &Bool::and(&parts))
    }
}

/// Neither denominator is zero, but either may be negative.
pub fn compare(comparison: Comparison, left: &Fraction, right: &Fraction) -> Option<Bool> {
    let (low, high) = (times(&left.top, &right.bottom), times(&right.top, &left.bottom));
    let holds = |low: &Real, high: &Real| match comparison {
        Comparison::Equal => low.eq(high),
        Comparison::Unequal => low.eq(high).not(),
        Comparison::Less => low.lt(high),
        Comparison::AtMost => low.le(high),
        Comparison::Greater => low.gt(high),
        Comparison::AtLeast => low.ge(high),
    };
    Some(match both(&left.bottom, &right.bottom) {
        Some(factor) => factor.gt(real(&0.into())?).ite(&holds(&low, &high), &holds(&high, &low)),
        None => holds(&low, &high),
    })
}
