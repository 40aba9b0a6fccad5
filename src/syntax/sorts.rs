//! Infers from its uses whether a role leads to objects or to values.

use super::ast::{
    AssertionKind, Axiom, Concept, ConceptKind, End, Filler, Inquiry, Member, QuantityKind, Retrieval, Role, RoleKind,
    RoleSorts, Sort, Statement, StatementKind,
};
use super::diagnostic::{Diagnostic, quoted};
use super::names::{Names, RoleName};
use super::node::Span;
use super::walk::Piece;
use crate::limits::deep;

/// Whether something speaks of objects, and whether of values. `top` and `bottom` do neither.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Speaks {
    pub objects: bool,
    pub values: bool,
}

pub const OBJECTS: Speaks = Speaks { objects: true, values: false };
pub const VALUES: Speaks = Speaks { objects: false, values: true };

impl std::ops::BitOr for Speaks {
    type Output = Speaks;

    fn bitor(self, other: Speaks) -> Speaks {
        Speaks { objects: self.objects || other.objects, values: self.values || other.values }
    }
}

pub fn speaks(concept: &Concept) -> Speaks {
    match &**concept {
        ConceptKind::Top | ConceptKind::Bottom => Speaks::default(),
        ConceptKind::Range(_) | ConceptKind::OtherValues(_) => VALUES,
        ConceptKind::And(parts) | ConceptKind::Or(parts) => {
            parts.iter().fold(Speaks::default(), |all, part| all | deep(|| speaks(part)))
        }
        _ => OBJECTS,
    }
}

/// Roles that must have one sort form a class, as in union-find.
struct Inference {
    parents: Vec<u32>,
    /// For each role, where it is first used with objects and with values.
    uses: Vec<[Option<Span>; 2]>,
}

pub fn infer_sorts(statements: &[Statement], names: &Names, diagnostics: &mut Vec<Diagnostic>) -> RoleSorts {
    let count = names.roles.entries.len();
    let mut inference = Inference { parents: (0..count as u32).collect(), uses: vec![[None; 2]; count] };
    for statement in statements {
        match &statement.kind {
            StatementKind::Tell(axioms) => {
                axioms.iter().for_each(|axiom| Piece::Axiom(axiom).walk(|piece| inference.note(piece)))
            }
            StatementKind::Ask(inquiry) => Piece::Inquiry(inquiry).walk(|piece| inference.note(piece)),
        }
    }
    let mut by_class = vec![[None; 2]; count];
    for role in 0..count {
        let class: &mut [Option<Span>; 2] = &mut by_class[inference.class(role as u32) as usize];
        *class = [0, 1].map(|sort| class[sort].or(inference.uses[role][sort]));
    }
    let sort = |role: u32| match by_class[inference.class(role) as usize] {
        [Some(object), Some(value)] => {
            if inference.parents[role as usize] == role {
                let message =
                    format!("{} is used both with objects and with values", quoted(names.role(RoleName(role))));
                diagnostics.push(
                    Diagnostic::warning(object.max(value), message).help("each of its fillers is one or the other"),
                );
            }
            Sort::Both
        }
        [None, Some(_)] => Sort::Value,
        [_, None] => Sort::Object,
    };
    RoleSorts((0..count as u32).map(sort).collect())
}

impl Inference {
    fn class(&mut self, mut role: u32) -> u32 {
        while self.parents[role as usize] != role {
            self.parents[role as usize] = self.parents[self.parents[role as usize] as usize];
            role = self.parents[role as usize];
        }
        role
    }

    fn note(&mut self, piece: Piece) {
        match piece {
            Piece::Concept(concept) => match &**concept {
                ConceptKind::Some(role, filler) | ConceptKind::All(role, filler) => self.fill(role, speaks(filler)),
                ConceptKind::AtLeast(_, role, filler) | ConceptKind::AtMost(_, role, filler) => {
                    self.fill(role, speaks(filler))
                }
                ConceptKind::Constrain(paths, _) | ConceptKind::ConstrainAll(paths, _) => {
                    paths.iter().for_each(|path| self.fill(path, VALUES))
                }
                ConceptKind::Paths(_, left, right) => self.link(&[left, right], &[]),
                _ => {}
            },
            Piece::Quantity(quantity) => match &**quantity {
                QuantityKind::Path(path) => self.fill(path, VALUES),
                QuantityKind::Count(role, filler) => self.fill(role, speaks(filler)),
                QuantityKind::Sum(role, ..) => self.fill(role, OBJECTS),
            },
            Piece::Role(role) => match &**role {
                RoleKind::Inverse(inner) | RoleKind::Closure(inner) => self.fill(inner, OBJECTS),
                RoleKind::Compose(parts) => {
                    parts.iter().rev().skip(1).for_each(|part| self.fill(part, OBJECTS));
                    parts.last().into_iter().for_each(|last| self.stand_alone(last));
                }
                RoleKind::And(_) | RoleKind::Or(_) => self.link(&[], &[role]),
                RoleKind::Constrain(paths, _) => paths.iter().for_each(|(_, path)| self.fill(path, VALUES)),
                _ => {}
            },
            Piece::Assertion(assertion) => match &**assertion {
                AssertionKind::Related(_, Filler::Individual(_), role) => self.fill(role, OBJECTS),
                AssertionKind::Related(_, _, role) | AssertionKind::Constrained(_, _, role) => self.fill(role, VALUES),
                _ => {}
            },
            Piece::Axiom(Axiom::RoleInclusion(left, right)) => self.link(&[left], &[right]),
            Piece::Axiom(Axiom::RoleEquivalence(left, right)) => self.link(&[left, right], &[]),
            Piece::Axiom(Axiom::RoleDomain(role, _) | Axiom::Functional(role)) => self.stand_alone(role),
            Piece::Axiom(Axiom::RoleRange(role, concept)) => self.fill(role, speaks(concept)),
            Piece::Axiom(Axiom::Transitive(role) | Axiom::Reflexive(role)) => self.fill(role, OBJECTS),
            Piece::Inquiry(Inquiry::ValidateSet(
                Retrieval::Fillers(_, role) | Retrieval::PossibleFillers(_, role),
                members,
            )) if members.iter().any(|member| matches!(member, Member::Filler(Filler::Value(_)))) => {
                self.fill(role, VALUES)
            }
            _ => {}
        }
    }

    fn fill(&mut self, role: &Role, fillers: Speaks) {
        ends(role, &mut |name, _| self.mark(name, fillers, role.span), &mut Speaks::default());
        self.stand_alone(role);
    }

    /// Standing alone, a negation divides the objects into the fillers of its operand and the rest.
    fn stand_alone(&mut self, role: &Role) {
        match &**role {
            RoleKind::Not(inner) => deep(|| self.fill(inner, OBJECTS)),
            RoleKind::And(parts) | RoleKind::Or(parts) if role.is_filter() => {
                parts.iter().for_each(|part| deep(|| self.stand_alone(part)))
            }
            _ => {}
        }
    }

    fn mark(&mut self, name: RoleName, fillers: Speaks, span: Span) {
        for (first_use, is_used) in self.uses[name.0 as usize].iter_mut().zip([fillers.objects, fillers.values]) {
            *first_use = first_use.or(is_used.then_some(span));
        }
    }

    /// The roles have fillers in common. A filter reaches objects if it is among those that stand alone.
    fn link(&mut self, alone: &[&Role], others: &[&Role]) {
        let mut last_steps = Vec::new();
        let mut fillers = Speaks { objects: alone.iter().any(|role| role.is_filter()), values: false };
        for role in alone.iter().chain(others) {
            ends(role, &mut |name, span| last_steps.push((name, span)), &mut fillers);
        }
        for &(name, span) in &last_steps {
            self.mark(name, fillers, span);
            let (one, other) = (self.class(name.0), self.class(last_steps[0].0.0));
            self.parents[one.max(other) as usize] = one.min(other);
        }
    }
}

/// Visits the role names that a role term can end with, and notes what else it says about its fillers.
fn ends(role: &Role, visit: &mut dyn FnMut(RoleName, Span), fillers: &mut Speaks) {
    match &**role {
        RoleKind::Name(name) => visit(*name, role.span),
        RoleKind::Identity | RoleKind::Inverse(_) => fillers.objects = true,
        RoleKind::Closure(inner) => {
            fillers.objects = true;
            deep(|| ends(inner, visit, fillers))
        }
        RoleKind::Range(concept) => *fillers = *fillers | speaks(concept),
        RoleKind::Not(inner) => deep(|| ends(inner, visit, fillers)),
        RoleKind::And(parts) | RoleKind::Or(parts) => parts.iter().for_each(|part| deep(|| ends(part, visit, fillers))),
        RoleKind::Compose(parts) => match parts.last() {
            Some(last) => {
                fillers.objects |= last.is_filter();
                deep(|| ends(last, visit, fillers))
            }
            None => fillers.objects = true,
        },
        RoleKind::Top | RoleKind::Bottom | RoleKind::Domain(_) => {}
        RoleKind::Constrain(paths, _) => fillers.objects |= paths.iter().any(|(end, _)| *end == End::Range),
    }
}
