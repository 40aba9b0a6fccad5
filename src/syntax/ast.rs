//! The abstract syntax. Every dialect and abbreviation is reduced to these forms.
//!
//! The universe consists of objects, at least one, and values. A concept denotes a subset of it, and a role relates
//! objects to members of it, as far as the role's [`Sort`] allows. Axioms speak of objects only.

use std::sync::Arc;

use dashu_int::UBig;

use super::names::{ConceptName, GroupName, IndividualName, RoleName, ValueName};
use super::node::{Node, Span};
use super::predicate::{Expression, Predicate, Value};
use crate::limits::deep;

pub type Concept = Node<ConceptKind>;

/// `Top`, `And` and `Or` may hold of both sorts, `Range` and `OtherValues` of values only, the rest of objects only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConceptKind {
    Top,
    Bottom,
    Name(ConceptName),
    /// `(satisfies …)`: an unknown set of objects, identified by its text in canonical spelling.
    Test(Arc<str>),
    /// The objects outside the concept.
    Not(Concept),
    And(Vec<Concept>),
    Or(Vec<Concept>),
    Some(Role, Concept),
    All(Role, Concept),
    AtLeast(UBig, Role, Concept),
    AtMost(UBig, Role, Concept),
    OneOf(Vec<IndividualName>),
    /// The values of which a unary predicate holds.
    Range(Arc<Predicate>),
    /// The values outside the concept.
    OtherValues(Concept),
    /// Some values at the ends of the paths, one for each, satisfy the predicate.
    Constrain(Vec<Role>, Arc<Predicate>),
    /// Every combination of values at the ends of the paths satisfies the predicate.
    ConstrainAll(Vec<Role>, Arc<Predicate>),
    /// As `Constrain`, where some of the quantities are sums or counts.
    Aggregate(Vec<Quantity>, Arc<Predicate>),
    Paths(PathRelation, Role, Role),
}

pub type Quantity = Node<QuantityKind>;

/// What a comparison reads off an object. Over infinitely many fillers, a count or a sum has no value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum QuantityKind {
    Path(Role),
    Count(Role, Concept),
    /// Adds an expression over the quantities of each filler. It has a value only if the expression has one at each of
    /// them, and each path among the quantities leads from there to exactly one number.
    Sum(Role, Vec<Quantity>, Expression),
}

/// How the sets of fillers of two paths relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathRelation {
    /// The same fillers, and at least one.
    Equal,
    /// Different sets of fillers.
    NotEqual,
    /// Both sets have a member, and they are different sets.
    Disagree,
    /// A filler in common.
    Agree,
    /// Every filler of the first is one of the second.
    Subset,
}

impl PathRelation {
    pub const ALL: [PathRelation; 5] = [Self::Equal, Self::NotEqual, Self::Disagree, Self::Agree, Self::Subset];

    pub fn keyword(self) -> &'static str {
        ["equal", "not-equal", "disagree", "agree", "subset"][self as usize]
    }
}

pub type Role = Node<RoleKind>;

/// A role term. Its pairs always start at an object.
///
/// Standing alone, `Top`, `Not`, `Domain`, `Range` and `Constrain` reach objects only. Inside an `And` they are filters,
/// which also pass a value that another part reaches, so `(and age (domain person))` keeps the values of `age`. They are
/// filters too on the right of [`Axiom::RoleInclusion`], and as the general role of [`Question::RoleSubsumes`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RoleKind {
    Top,
    Bottom,
    Identity,
    Name(RoleName),
    Inverse(Role),
    /// Standing alone, the pairs of objects outside the role.
    Not(Role),
    And(Vec<Role>),
    Or(Vec<Role>),
    Compose(Vec<Role>),
    Domain(Concept),
    /// Standing alone, the pairs that end at an object in the concept. `(restrict R C)` is `(and R (range C))`.
    Range(Concept),
    /// One or more steps. The reflexive closure is its union with `Identity`.
    Closure(Role),
    /// The pairs for which some values at the ends of the paths satisfy the predicate.
    Constrain(Vec<(End, Role)>, Arc<Predicate>),
}

impl RoleKind {
    /// Whether the term may let pairs through, as a filter, that end at a value which it does not reach standing alone.
    pub fn is_filter(&self) -> bool {
        match self {
            Self::Top | Self::Not(_) | Self::Domain(_) | Self::Range(_) | Self::Constrain(..) => true,
            Self::And(parts) => parts.iter().all(|part| deep(|| part.is_filter())),
            Self::Or(parts) => parts.iter().any(|part| deep(|| part.is_filter())),
            _ => false,
        }
    }
}

/// The end of a pair at which a path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Domain,
    Range,
}

pub type Assertion = Node<AssertionKind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AssertionKind {
    Instance(IndividualName, Concept),
    Related(IndividualName, Filler, Role),
    Same(IndividualName, IndividualName),
    /// The named value is a filler of the role.
    Constrained(IndividualName, ValueName, Role),
    /// The predicate holds of the named values.
    Holds(Arc<Predicate>, Vec<ValueName>),
    Not(Assertion),
    And(Vec<Assertion>),
    Or(Vec<Assertion>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Filler {
    Individual(IndividualName),
    Value(Value),
}

/// One thing that a statement says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    /// The three declarations only make a name part of the knowledge base.
    DeclareConcept(ConceptName),
    DeclareRole(RoleName),
    DeclareIndividual(IndividualName),
    /// The individual is exempt from the unique name assumption.
    Anonymous(IndividualName),
    /// Switches the unique name assumption; the last one decides, and it is on without any.
    UniqueNames(bool),
    Implies(Concept, Concept),
    Equivalent(Concept, Concept),
    Disjoint(Vec<Concept>),
    /// The concept is disjoint from the other concepts of the group.
    InGroup(ConceptName, GroupName),
    RoleInclusion(Role, Role),
    RoleEquivalence(Role, Role),
    Functional(Role),
    Transitive(Role),
    Reflexive(Role),
    RoleDomain(Role, Concept),
    RoleRange(Role, Concept),
    AtLeastInstances(UBig, Concept),
    AtMostInstances(UBig, Concept),
    Assert(Assertion),
    AllDifferent(Vec<IndividualName>),
    /// Each named individual known to be in the first concept is in the second.
    Rule(Concept, Concept),
    CloseRole(IndividualName, Role),
    CloseRoleFillers(IndividualName, Role),
}

/// What a role's fillers may be, as inferred from its uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sort {
    #[default]
    Object,
    Value,
    Both,
}

/// The sort of each role. Roles linked by inclusions or compared by agreements have the same one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RoleSorts(pub Vec<Sort>);

impl RoleSorts {
    pub fn of(&self, role: RoleName) -> Sort {
        self.0.get(role.0 as usize).copied().unwrap_or_default()
    }
}

/// An inquiry with a yes or no for an answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    ConceptSubsumes {
        general: Concept,
        specific: Concept,
    },
    RoleSubsumes {
        general: Role,
        specific: Role,
    },
    Satisfiable(Concept),
    ConceptsEquivalent(Concept, Concept),
    ConceptsDisjoint(Concept, Concept),
    Coherent,
    Consistent,
    /// Instances, relations, equality, inequality and constraints.
    Entailed(Assertion),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relatives {
    Parents,
    Ancestors,
    Children,
    Descendants,
    Synonyms,
}

/// An inquiry with a set for an answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Retrieval {
    Concepts(Relatives, Concept),
    Roles(Relatives, Role),
    Instances {
        concept: Concept,
        direct: bool,
    },
    Types {
        individual: IndividualName,
        direct: bool,
    },
    Fillers(IndividualName, Role),
    /// These three give what holds in some model, and not in all.
    PossibleFillers(IndividualName, Role),
    PossibleTypes(IndividualName),
    PossibleInstances(Concept),
    AllIndividuals,
    AllConcepts,
    UnsatisfiableConcepts,
    Taxonomy,
}

/// A member of the answer to a retrieval.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Member {
    Concept(ConceptName),
    Role(RoleName),
    Filler(Filler),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Inquiry {
    Question(Question),
    Retrieval(Retrieval),
    /// `validate-true` and `validate-not-true`.
    Validate(Question, bool),
    ValidateSet(Retrieval, Vec<Member>),
    /// An inquiry of another tool, by its head. It changes no verdict.
    Unsupported(Arc<str>),
}

/// What makes one model better than another.
#[derive(Clone, Debug)]
pub enum Objective {
    /// A lower number at the end of the path, or a higher one.
    Value {
        individual: IndividualName,
        path: Role,
        is_upper: bool,
    },
    Fewest(Concept),
}

/// One top-level form.
#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    Tell(Vec<Axiom>),
    Ask(Inquiry),
}

/// The statements between two `full-reset`s.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub statements: Vec<Statement>,
    /// Inferred from the whole part, inquiries included.
    pub sorts: Arc<RoleSorts>,
}

/// An axiom with the place of the statement that says it.
#[derive(Clone, Debug)]
pub struct Told {
    pub axiom: Axiom,
    pub span: Span,
}
