//! Visits everything that an axiom or a term is made of.

use super::ast::{
    Assertion, AssertionKind, Axiom, Concept, ConceptKind, Filler, Inquiry, Quantity, QuantityKind, Question,
    Retrieval, Role, RoleKind,
};
use super::names::{ConceptName, IndividualName, RoleName};
use super::predicate::{Expression, ExpressionKind, Formula, FormulaKind, Predicate, Value};

/// A longer walk remembers the shared nodes that it has been through.
const SHORT_WALK: usize = 256;

/// A piece of the AST. Names are pieces too.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Axiom(&'a Axiom),
    Inquiry(&'a Inquiry),
    Assertion(&'a Assertion),
    Concept(&'a Concept),
    Role(&'a Role),
    Quantity(&'a Quantity),
    Name(Mention),
}

/// A piece of a predicate.
#[derive(Clone, Copy)]
pub enum ValuePiece<'a> {
    Formula(&'a Formula),
    Expression(&'a Expression),
    Constant(&'a Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mention {
    Concept(ConceptName),
    Role(RoleName),
    Individual(IndividualName),
}

impl<'a> Piece<'a> {
    /// Visits the piece and all that is inside it, the whole before its parts.
    pub fn walk(self, mut visit: impl FnMut(Piece<'a>)) {
        let mut pending: smallvec::SmallVec<[Piece; 16]> = smallvec::smallvec![self];
        let mut shared = rustc_hash::FxHashSet::default();
        let mut visits = 0;
        while let Some(piece) = pending.pop() {
            visits += 1;
            if visits > SHORT_WALK
                && matches!(piece, Piece::Concept(concept) if concept.is_shared() && !shared.insert(concept.address()))
            {
                continue;
            }
            visit(piece);
            piece.parts(&mut |part| pending.push(part));
        }
    }

    pub fn mentions(self, mut visit: impl FnMut(Mention)) {
        self.walk(|piece| {
            if let Piece::Name(mention) = piece {
                visit(mention);
            }
        });
    }

    /// Visits what is said about values in the piece: the insides of its predicates, and the values that it asserts.
    pub fn walk_values(self, mut visit: impl FnMut(ValuePiece<'a>)) {
        let mut pending = Vec::new();
        self.walk(|piece| {
            if let Piece::Assertion(assertion) = piece
                && let AssertionKind::Related(_, Filler::Value(value), _) = &**assertion
            {
                pending.push(ValuePiece::Constant(value));
            }
            if let Piece::Quantity(quantity) = piece
                && let QuantityKind::Sum(.., summand) = &**quantity
            {
                pending.push(ValuePiece::Expression(summand));
            }
            pending.extend(piece.predicate().map(|predicate| ValuePiece::Formula(&predicate.body)));
        });
        while let Some(piece) = pending.pop() {
            visit(piece);
            piece.parts(&mut pending);
        }
    }

    /// The predicate that the piece itself applies.
    fn predicate(self) -> Option<&'a Predicate> {
        match self {
            Piece::Concept(concept) => match &**concept {
                ConceptKind::Range(predicate)
                | ConceptKind::Constrain(_, predicate)
                | ConceptKind::Aggregate(_, predicate)
                | ConceptKind::ConstrainAll(_, predicate) => Some(predicate),
                _ => None,
            },
            Piece::Role(role) => {
                if let RoleKind::Constrain(_, predicate) = &**role {
                    Some(predicate)
                } else {
                    None
                }
            }
            Piece::Assertion(assertion) => {
                if let AssertionKind::Holds(predicate, _) = &**assertion {
                    Some(predicate)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    pub fn any(self, test: impl Fn(Piece<'a>) -> bool) -> bool {
        let mut found = false;
        self.walk(|piece| found |= test(piece));
        found
    }

    #[inline]
    pub fn parts(self, add: &mut impl FnMut(Piece<'a>)) {
        match self {
            Piece::Axiom(axiom) => axiom_parts(axiom, add),
            Piece::Inquiry(Inquiry::Question(question) | Inquiry::Validate(question, _)) => {
                question_parts(question, add)
            }
            Piece::Inquiry(Inquiry::Retrieval(retrieval) | Inquiry::ValidateSet(retrieval, _)) => {
                retrieval_parts(retrieval, add)
            }
            Piece::Assertion(assertion) => assertion_parts(assertion, add),
            Piece::Concept(concept) => concept_parts(concept, add),
            Piece::Role(role) => role_parts(role, add),
            Piece::Quantity(quantity) => match &**quantity {
                QuantityKind::Path(path) => add(Piece::Role(path)),
                QuantityKind::Count(role, filler) => {
                    [Piece::Role(role), Piece::Concept(filler)].into_iter().for_each(add)
                }
                QuantityKind::Sum(role, parts, _) => {
                    parts.iter().map(Piece::Quantity).chain([Piece::Role(role)]).for_each(add)
                }
            },
            Piece::Inquiry(Inquiry::Unsupported(_)) | Piece::Name(_) => {}
        }
    }
}

fn individual<'a>(name: &IndividualName) -> Piece<'a> {
    Piece::Name(Mention::Individual(*name))
}

fn axiom_parts<'a>(axiom: &'a Axiom, add: &mut impl FnMut(Piece<'a>)) {
    use Piece::{Concept, Name, Role};
    match axiom {
        Axiom::UniqueNames(_) => {}
        Axiom::DeclareConcept(name) | Axiom::InGroup(name, _) => add(Name(Mention::Concept(*name))),
        Axiom::DeclareRole(name) => add(Name(Mention::Role(*name))),
        Axiom::DeclareIndividual(name) | Axiom::Anonymous(name) => add(individual(name)),
        Axiom::Implies(left, right) | Axiom::Equivalent(left, right) | Axiom::Rule(left, right) => {
            [Concept(left), Concept(right)].into_iter().for_each(add);
        }
        Axiom::Disjoint(members) => members.iter().map(Concept).for_each(add),
        Axiom::RoleInclusion(left, right) | Axiom::RoleEquivalence(left, right) => {
            [Role(left), Role(right)].into_iter().for_each(add)
        }
        Axiom::Functional(role) | Axiom::Transitive(role) | Axiom::Reflexive(role) => add(Role(role)),
        Axiom::RoleDomain(role, concept) | Axiom::RoleRange(role, concept) => {
            [Role(role), Concept(concept)].into_iter().for_each(add)
        }
        Axiom::AtLeastInstances(_, concept) | Axiom::AtMostInstances(_, concept) => add(Concept(concept)),
        Axiom::Assert(assertion) => add(Piece::Assertion(assertion)),
        Axiom::AllDifferent(names) => names.iter().map(individual).for_each(add),
        Axiom::CloseRole(name, role) | Axiom::CloseRoleFillers(name, role) => {
            [individual(name), Role(role)].into_iter().for_each(add)
        }
    }
}

fn question_parts<'a>(question: &'a Question, add: &mut impl FnMut(Piece<'a>)) {
    match question {
        Question::ConceptSubsumes { general: one, specific: other }
        | Question::ConceptsEquivalent(one, other)
        | Question::ConceptsDisjoint(one, other) => [one, other].into_iter().map(Piece::Concept).for_each(add),
        Question::RoleSubsumes { general, specific } => [general, specific].into_iter().map(Piece::Role).for_each(add),
        Question::Satisfiable(concept) => add(Piece::Concept(concept)),
        Question::Entailed(assertion) => add(Piece::Assertion(assertion)),
        Question::Coherent | Question::Consistent => {}
    }
}

fn retrieval_parts<'a>(retrieval: &'a Retrieval, add: &mut impl FnMut(Piece<'a>)) {
    match retrieval {
        Retrieval::Concepts(_, concept)
        | Retrieval::Instances { concept, .. }
        | Retrieval::PossibleInstances(concept) => add(Piece::Concept(concept)),
        Retrieval::Roles(_, role) => add(Piece::Role(role)),
        Retrieval::Types { individual: name, .. } | Retrieval::PossibleTypes(name) => add(individual(name)),
        Retrieval::Fillers(name, role) | Retrieval::PossibleFillers(name, role) => {
            [individual(name), Piece::Role(role)].into_iter().for_each(add)
        }
        Retrieval::AllIndividuals | Retrieval::AllConcepts | Retrieval::UnsatisfiableConcepts | Retrieval::Taxonomy => {
        }
    }
}

fn assertion_parts<'a>(assertion: &'a Assertion, add: &mut impl FnMut(Piece<'a>)) {
    match &**assertion {
        AssertionKind::Instance(name, concept) => [individual(name), Piece::Concept(concept)].into_iter().for_each(add),
        AssertionKind::Related(name, Filler::Individual(other), role) => {
            [individual(name), individual(other), Piece::Role(role)].into_iter().for_each(add);
        }
        AssertionKind::Related(name, Filler::Value(_), role) | AssertionKind::Constrained(name, _, role) => {
            [individual(name), Piece::Role(role)].into_iter().for_each(add);
        }
        AssertionKind::Same(one, other) => [one, other].into_iter().map(individual).for_each(add),
        AssertionKind::Holds(..) => {}
        AssertionKind::Not(inner) => add(Piece::Assertion(inner)),
        AssertionKind::And(parts) | AssertionKind::Or(parts) => parts.iter().map(Piece::Assertion).for_each(add),
    }
}

#[inline]
fn concept_parts<'a>(concept: &'a Concept, add: &mut impl FnMut(Piece<'a>)) {
    match &**concept {
        ConceptKind::Top | ConceptKind::Bottom | ConceptKind::Test(_) | ConceptKind::Range(_) => {}
        ConceptKind::Name(name) => add(Piece::Name(Mention::Concept(*name))),
        ConceptKind::Not(inner) | ConceptKind::OtherValues(inner) => add(Piece::Concept(inner)),
        ConceptKind::And(parts) | ConceptKind::Or(parts) => parts.iter().map(Piece::Concept).for_each(add),
        ConceptKind::Some(role, filler)
        | ConceptKind::All(role, filler)
        | ConceptKind::AtLeast(_, role, filler)
        | ConceptKind::AtMost(_, role, filler) => [Piece::Role(role), Piece::Concept(filler)].into_iter().for_each(add),
        ConceptKind::OneOf(names) => names.iter().map(individual).for_each(add),
        ConceptKind::Constrain(paths, _) | ConceptKind::ConstrainAll(paths, _) => {
            paths.iter().map(Piece::Role).for_each(add)
        }
        ConceptKind::Aggregate(quantities, _) => quantities.iter().map(Piece::Quantity).for_each(add),
        ConceptKind::Paths(_, left, right) => [left, right].into_iter().map(Piece::Role).for_each(add),
    }
}

fn role_parts<'a>(role: &'a Role, add: &mut impl FnMut(Piece<'a>)) {
    match &**role {
        RoleKind::Top | RoleKind::Bottom | RoleKind::Identity => {}
        RoleKind::Name(name) => add(Piece::Name(Mention::Role(*name))),
        RoleKind::Inverse(inner) | RoleKind::Not(inner) | RoleKind::Closure(inner) => add(Piece::Role(inner)),
        RoleKind::And(parts) | RoleKind::Or(parts) | RoleKind::Compose(parts) => {
            parts.iter().map(Piece::Role).for_each(add)
        }
        RoleKind::Domain(concept) | RoleKind::Range(concept) => add(Piece::Concept(concept)),
        RoleKind::Constrain(paths, _) => paths.iter().map(|(_, path)| Piece::Role(path)).for_each(add),
    }
}

impl<'a> ValuePiece<'a> {
    pub fn parts(self, into: &mut Vec<ValuePiece<'a>>) {
        use {ExpressionKind::*, FormulaKind::*};
        match self {
            Self::Constant(_) => {}
            Self::Formula(formula) => match &**formula {
                Not(inner) | Exists(_, inner) | Forall(_, inner) => into.push(Self::Formula(inner)),
                And(parts) | Or(parts) => into.extend(parts.iter().map(Self::Formula)),
                Compare(_, left, right) | Text(_, left, right) => into.extend([left, right].map(Self::Expression)),
                Rows(rows) => into.extend(rows.iter().flatten().map(Self::Constant)),
                Datatype(_) => {}
            },
            Self::Expression(expression) => match &**expression {
                Variable(_) => {}
                Constant(value) => into.push(Self::Constant(value)),
                Sum(parts) | Product(parts) | Min(parts) | Max(parts) => {
                    into.extend(parts.iter().map(Self::Expression))
                }
                Negate(inner) | Power(inner, _) | Root(inner, _) | Floor(inner) | Abs(inner) | Length(inner) => {
                    into.push(Self::Expression(inner))
                }
                If(test, then, otherwise) => {
                    into.extend([Self::Formula(test), Self::Expression(then), Self::Expression(otherwise)])
                }
                Divide(left, right) | Mod(left, right) => into.extend([left, right].map(Self::Expression)),
            },
        }
    }
}
