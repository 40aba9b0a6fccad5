//! The values that break a law. A justification is minimal, so without the law it has models, and in all of them some
//! individual is subject to the law and has values that go against it.

use std::sync::Arc;

use crate::limits::deep;
use crate::services::answers::{Answer, Extent};
use crate::services::reasoner::{Reasoner, is_range};
use crate::services::script::Script;
use crate::syntax::ast::{
    AssertionKind, Axiom, Concept, ConceptKind, Quantity, QuantityKind, Role, RoleKind, Sort, Told,
};
use crate::syntax::names::{IndividualName, RoleName};
use crate::syntax::node::Span;
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, FormulaKind, Predicate};

/// A law lists no more individuals than this.
const MOST_BREACHES: usize = 3;

#[derive(Clone, Debug)]
pub struct Breach {
    /// The place of the part of a statement that has the law.
    pub place: Span,
    /// A fresh one stands for the object that a question supposes.
    pub individual: IndividualName,
    /// What the other statements entail about each quantity that the law compares.
    pub operands: Vec<(Quantity, Extent)>,
}

/// A comparison within an axiom.
pub struct Law {
    /// The objects of which the axiom speaks.
    subjects: Concept,
    /// The roles that lead from those to the objects whose values are compared.
    steps: Vec<Role>,
    /// Holds of the objects that go against it.
    broken: Concept,
    operands: Vec<Quantity>,
    place: Span,
}

fn not(concept: &Concept) -> Concept {
    ConceptKind::Not(concept.clone()).into()
}

fn path(role: &Role) -> Quantity {
    QuantityKind::Path(role.clone()).into()
}

pub fn laws(Told { axiom, span }: &Told) -> Vec<Law> {
    let mut found = Vec::new();
    let mut collect = |subjects: Concept, concept: &Concept, is_demanded| {
        visit(concept, is_demanded, &mut Vec::new(), &mut |steps, broken, operands| {
            found.push(Law { subjects: subjects.clone(), steps: steps.into(), broken, operands, place: *span })
        })
    };
    match axiom {
        Axiom::Implies(sub, sup) => {
            collect(sub.clone(), sup, true);
            collect(not(sup), sub, false);
        }
        Axiom::RoleRange(role, range) => {
            collect(ConceptKind::Top.into(), &ConceptKind::All(role.clone(), range.clone()).into(), true)
        }
        Axiom::Assert(assertion) => {
            if let AssertionKind::Instance(subject, concept) = &**assertion {
                collect(ConceptKind::OneOf(vec![*subject]).into(), concept, true)
            }
        }
        _ => {}
    }
    found
}

fn visit(
    concept: &Concept,
    is_demanded: bool,
    steps: &mut Vec<Role>,
    add: &mut impl FnMut(&[Role], Concept, Vec<Quantity>),
) {
    let broken = || if is_demanded { not(concept) } else { concept.clone() };
    deep(|| match &**concept {
        ConceptKind::Not(inner) => visit(inner, !is_demanded, steps, add),
        ConceptKind::And(parts) | ConceptKind::Or(parts) => {
            parts.iter().for_each(|part| visit(part, is_demanded, steps, add))
        }
        ConceptKind::Constrain(_, predicate) if is_demanded && gives_a_value(predicate) => {}
        ConceptKind::Constrain(paths, _) | ConceptKind::ConstrainAll(paths, _) => {
            add(steps, broken(), paths.iter().map(path).collect())
        }
        ConceptKind::Aggregate(quantities, _) => add(steps, broken(), quantities.clone()),
        ConceptKind::Some(role, filler) | ConceptKind::All(role, filler) => match &**filler {
            ConceptKind::Range(predicate) if is_demanded && gives_a_value(predicate) => {}
            _ if is_range(filler) => add(steps, broken(), vec![path(role)]),
            _ => {
                steps.push(role.clone());
                visit(filler, is_demanded, steps, add);
                steps.pop();
            }
        },
        _ => {}
    })
}

/// A fact such as `(= force 200)` is what breaks a law, and no law itself.
fn gives_a_value(predicate: &Predicate) -> bool {
    predicate.arity == 1
        && match &*predicate.body {
            FormulaKind::Compare(Comparison::Equal, one, other) => [one, other]
                .iter()
                .all(|side| matches!(***side, ExpressionKind::Variable(_) | ExpressionKind::Constant(_))),
            FormulaKind::Rows(rows) => rows.len() == 1,
            _ => false,
        }
}

fn joined(steps: &[Role]) -> Role {
    let flat = |step: &Role| if let RoleKind::Compose(parts) = &**step { parts.clone() } else { vec![step.clone()] };
    if let [only] = steps { only.clone() } else { RoleKind::Compose(steps.iter().flat_map(flat).collect()).into() }
}

/// The extent of the path's values. Where that says nothing, as of a role that may have any further ones, the fixed ones.
fn known_along(rest: &mut Reasoner, individual: IndividualName, path: &Role) -> Answer<Vec<Extent>> {
    Ok(match rest.extent(individual, path)? {
        Some(extent) if [Extent::Free, Extent::OPEN].contains(&extent) => {
            rest.fillers(individual, path)?.values.into_iter().take(MOST_BREACHES).map(Extent::Fixed).collect()
        }
        extent => extent.into_iter().collect(),
    })
}

/// Gives the individual a new attribute that equals the sum or the count, wherever that has a value.
fn known_total(script: &Script, individual: IndividualName, total: &Quantity) -> Answer<Vec<Extent>> {
    let mut sorts = (*script.sorts).clone();
    let attribute = Role::from(RoleKind::Name(RoleName(sorts.0.len() as u32)));
    sorts.0.push(Sort::Value);
    let [one, other] = [0, 1].map(|number| ExpressionKind::Variable(number).into());
    let body = FormulaKind::Compare(Comparison::Equal, one, other).into();
    let same = Arc::new(Predicate { domain: Domain::Real, arity: 2, body });
    let exists = ConceptKind::Aggregate(vec![total.clone()], Arc::new(Predicate::any(Domain::Real))).into();
    let copied =
        ConceptKind::Or(vec![not(&exists), ConceptKind::Aggregate(vec![path(&attribute), total.clone()], same).into()]);
    let added = [
        Axiom::Functional(attribute.clone()),
        Axiom::Assert(AssertionKind::Instance(individual, copied.into()).into()),
    ];
    let axioms = script.axioms.iter().cloned().chain(added.map(|axiom| Told { axiom, span: Span::default() }));
    known_along(Script::new(axioms.collect(), Arc::new(sorts), &script.settings).reasoner()?, individual, &attribute)
}

impl Law {
    /// The script must have all of the justification but the law's own axiom. `supposed` are its fresh individuals.
    pub fn breaches(&self, script: &mut Script, supposed: &[IndividualName]) -> Answer<Vec<Breach>> {
        let rest = script.reasoner()?;
        let is_in = |rest: &mut Reasoner, subject, concept: &Concept| {
            rest.entails(&AssertionKind::Instance(subject, concept.clone()).into())
        };
        let mut subjects = match &*self.subjects {
            ConceptKind::OneOf(names) => names.clone(),
            _ => rest.instances(&self.subjects)?,
        };
        for &subject in supposed {
            subjects.extend(is_in(rest, subject, &self.subjects)?.then_some(subject));
        }
        let mut breaches = Vec::new();
        for (individual, steps) in self.reached(rest, subjects)? {
            let rest = script.reasoner()?;
            let there = |filler, step: &Role| ConceptKind::Some(step.clone(), filler).into();
            if breaches.len() == MOST_BREACHES
                || !is_in(rest, individual, &steps.iter().rfold(self.broken.clone(), there))?
            {
                continue;
            }
            let mut operands = Vec::new();
            for operand in &self.operands {
                let (operand, known) = match &**operand {
                    QuantityKind::Path(last) => {
                        let whole = joined(&[steps, std::slice::from_ref(last)].concat());
                        (path(&whole), known_along(script.reasoner()?, individual, &whole)?)
                    }
                    _ if steps.is_empty() => (operand.clone(), known_total(script, individual, operand)?),
                    _ => continue,
                };
                operands.extend(known.into_iter().map(|extent| (operand.clone(), extent)));
            }
            breaches.extend((!operands.is_empty()).then_some(Breach { place: self.place, individual, operands }));
        }
        Ok(breaches)
    }

    /// Follows the steps for as long as they lead to individuals. Gives those, each with the steps that are left.
    fn reached(&self, rest: &mut Reasoner, subjects: Vec<IndividualName>) -> Answer<Vec<(IndividualName, &[Role])>> {
        let mut pending: Vec<_> = subjects.into_iter().map(|subject| (subject, &self.steps[..])).collect();
        let mut reached = Vec::new();
        while let Some((individual, steps)) = pending.pop() {
            let fillers = steps.first().map(|step| rest.fillers(individual, step)).transpose()?.unwrap_or_default();
            reached.extend(fillers.individuals.is_empty().then_some((individual, steps)));
            pending.extend(fillers.individuals.into_iter().map(|filler| (filler, &steps[1..])));
        }
        reached.sort_by_key(|&(individual, steps)| (individual, steps.len()));
        reached.dedup();
        Ok(reached)
    }
}
