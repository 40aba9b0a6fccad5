//! Interned names. Each name space numbers its names densely from 0, in order of first use.

macro_rules! name_types {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);
    )*};
}

name_types!(
    ConceptName,
    RoleName,
    IndividualName,
    /// The `x` of `(constrained i x ATTRIBUTE)`.
    ValueName,
    /// A group of `define-disjoint-primitive-concept`.
    GroupName
);

impl IndividualName {
    const FIRST_FRESH: u32 = 1 << 31;

    /// An anonymous individual that no file can mention, for the reasoner's own questions.
    pub const fn fresh(number: u32) -> Self {
        IndividualName(Self::FIRST_FRESH + number)
    }

    pub fn is_fresh(self) -> bool {
        self.0 >= Self::FIRST_FRESH
    }
}
