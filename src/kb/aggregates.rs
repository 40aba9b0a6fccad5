//! Sums and counts to terms.
//!
//! Each gets an attribute of its own, which has the sum or count for its value wherever that exists. A comparison is
//! then an ordinary constraint on those attributes, and a [`Total`] beside it has the tableau work out their values.

use std::sync::Arc;

use super::paths::Argument;
use super::role_expression::Sorted;
use super::role_id::RoleId;
use super::shape::{Shape, Summand, Total};
use super::term::{Step, Term};
use super::translator::Translation;
use crate::limits::deep;
use crate::syntax::ast::{ConceptKind, Quantity, QuantityKind, Sort};
use crate::syntax::node::{Node, Span};
use crate::syntax::predicate::{Comparison, Domain, Expression, ExpressionKind, FormulaKind, Predicate};

impl Translation<'_> {
    pub(super) fn aggregate(
        &mut self,
        quantities: &[Quantity],
        predicate: &Arc<Predicate>,
        span: Span,
    ) -> Option<Term> {
        let (arguments, totals) = self.arguments(quantities)?;
        self.compare(&arguments, &totals, predicate, span)
    }

    fn compare(
        &mut self,
        arguments: &[Argument],
        totals: &[Term],
        predicate: &Arc<Predicate>,
        span: Span,
    ) -> Option<Term> {
        let constraint = self.constrain(arguments, self.holds(predicate), span)?;
        Some(if totals.is_empty() {
            constraint
        } else {
            self.terms.intern(Shape::Aggregate(totals.into(), constraint))
        })
    }

    /// Also returns the terms that define the derived attributes among them.
    fn arguments<'a>(&mut self, quantities: &'a [Quantity]) -> Option<(Vec<Argument<'a>>, Vec<Term>)> {
        let (mut arguments, mut totals) = (Vec::new(), Vec::new());
        for quantity in quantities {
            let (role, over, of) = match &**quantity {
                QuantityKind::Path(path) => {
                    arguments.push(Argument::Path(path));
                    continue;
                }
                QuantityKind::Count(role, filler) => {
                    let over = self.any_step(role)?;
                    (role, over, Summand::One(self.sorted(filler).at(over.sort, self.terms)))
                }
                QuantityKind::Sum(role, parts, summand) => {
                    let over = self.any_step(role)?;
                    (role, over, deep(|| self.summand(parts, summand, over.sort))?)
                }
            };
            let over = Node::new(over, role.span);
            let attribute =
                self.attribute_for(Shape::Total(Arc::new(Total { attribute: *over, over: over.clone(), of })));
            totals.push(self.terms.intern(Shape::Total(Arc::new(Total { attribute, over, of }))));
            arguments.push(Argument::Derived(attribute));
        }
        Some((arguments, totals))
    }

    /// The same one for the same key.
    fn attribute_for(&self, key: Shape) -> Step {
        self.terms.edge(self.terms.role_for(key, RoleId::derived_attribute).0, Sort::Value)
    }

    /// `sort` is that of the fillers.
    fn summand(&mut self, parts: &[Quantity], summand: &Expression, sort: Sort) -> Option<Summand> {
        let (terms, nowhere) = (self.terms, Span::default());
        let of_objects = |term| Sorted::objects(term).at(sort, terms);
        let numbers = Sorted::values(self.holds(&Arc::new(Predicate::any(Domain::Real))));
        let (arguments, totals) = self.arguments(parts)?;
        if let (ExpressionKind::Variable(_), &[Argument::Path(path)]) = (&**summand, &arguments[..])
            && let Some(attribute) = self.plain_step(path).filter(|_| self.is_single_valued(path))
        {
            return Some(Summand::Value {
                attribute,
                exists: of_objects(self.some(path, numbers)?),
                definition: Term::TOP,
            });
        }
        let variable = |number: usize| Expression::from(ExpressionKind::Variable(number as u32));
        let relation = |comparison, left, right, arity| {
            Arc::new(Predicate {
                domain: Domain::Real,
                arity,
                body: FormulaKind::Compare(comparison, left, right).into(),
            })
        };
        let has_value = relation(Comparison::Equal, summand.clone(), summand.clone(), parts.len());
        let mut exists = vec![self.compare(&arguments, &totals, &has_value, nowhere)?];
        for &argument in &arguments {
            if matches!(argument, Argument::Path(path) if !self.is_single_valued(path)) {
                let differ = relation(Comparison::Unequal, variable(0), variable(1), 2);
                exists.push(!self.compare(&[argument; 2], &[], &differ, nowhere)?);
            }
        }
        let attribute = self.attribute_for(Shape::Opaque(ConceptKind::Aggregate(parts.to_vec(), has_value).into()));
        let is_value = relation(Comparison::Equal, variable(parts.len()), summand.clone(), parts.len() + 1);
        let definition =
            self.compare(&[&arguments[..], &[Argument::Derived(attribute)]].concat(), &totals, &is_value, nowhere)?;
        Some(Summand::Value { attribute, exists: of_objects(terms.and(exists)), definition: of_objects(definition) })
    }
}
