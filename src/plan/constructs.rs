//! What a task can meet beyond ALC with general axioms and a role hierarchy.

/// A new construct enables nothing: no [`Method`](super::Method) runs beside it until that method lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// A restriction on an inverse role, or on a role below one.
    Inverse,
    /// A restriction on a role that is transitive, or that chains imply.
    RoleChain,
    /// A number restriction or an attribute.
    Counting,
    /// An upper bound too large to fill one object at a time.
    LargeBound,
    /// A condition on pairs other than one edge: a conjunction of roles, a negated role, a loop.
    RoleTerm,
    /// An anonymous object can be, or be linked to, an individual.
    Nominal,
    /// An object must differ from an individual.
    NegatedNominal,
    /// The role `top`, or a bound on the size of a concept. Every object is then linked to the spy point.
    UniversalRole,
    /// A Boolean combination of assertions about named subjects.
    Assertion,
    /// A role that reaches values, or a predicate.
    Values,
    /// It matters whether two values that no edge ties together are equal.
    ComparedValueEdges,
    /// A concept asks whether a value is a named one.
    NamedValue,
    /// A predicate over an object's own values.
    OwnConstraint,
    /// A predicate or an agreement that reaches along a path to other objects.
    Path,
    /// A sum or a count over an object's fillers.
    Aggregate,
    /// A transitive closure that has to reach its goal.
    Eventuality,
    /// Something that the tableau weakens or takes for a name, so that it may miss a clash.
    Approximation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Constructs(u32);

impl Constructs {
    pub const fn of(constructs: &[Construct]) -> Constructs {
        match constructs {
            [] => Constructs(0),
            [first, rest @ ..] => Constructs(1 << *first as u32).and(Constructs::of(rest)),
        }
    }

    pub const fn and(self, other: Constructs) -> Constructs {
        Constructs(self.0 | other.0)
    }

    #[inline]
    pub fn has(self, construct: Construct) -> bool {
        self.0 >> construct as u32 & 1 == 1
    }

    pub fn add_if(&mut self, construct: Construct, occurs: bool) {
        self.0 |= u32::from(occurs) << construct as u32;
    }

    #[inline]
    pub fn is_within(self, other: Constructs) -> bool {
        self.0 & !other.0 == 0
    }
}
