//! What a label is made of: terms, and atoms about the neighbours of the element.
//!
//! Every existential restriction has a Skolem function for each filler that it asks for, so an atom such as "the first
//! filler of `(at-least 2 R C)` is in D" is true or false of every element, as a term is.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::kb::{RoleId, Term};

/// A neighbour of the element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    /// The element that asked for this one.
    Parent,
    Itself,
    /// Any element at all. Only a probe has one.
    Subject,
    /// One of the fillers that the restriction asks for. They differ from each other.
    Filler(Term, u32),
    /// The individual that this one has turned out to be.
    Twin(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The literal holds of the neighbour, whose parent is this element.
    Has(Slot, Literal),
    /// The role leads to the parent.
    Edge(RoleId),
    Same(Slot, Slot),
    /// So many different values have the label.
    Many(u32),
}

/// A term or an atom, with a sign in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

const ATOM: u32 = 1 << 30;

impl Literal {
    #[inline]
    pub fn term(self) -> Option<Term> {
        (!self.is_atom()).then(|| Term::from_code(self.0))
    }

    #[inline]
    pub fn is_atom(self) -> bool {
        self.0 & ATOM != 0
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }

    /// Numbers the terms densely, and so it does the atoms.
    #[inline]
    pub fn code(self) -> usize {
        (self.0 & !ATOM) as usize
    }
}

impl From<Term> for Literal {
    #[inline]
    fn from(term: Term) -> Literal {
        Literal(term.code() as u32)
    }
}

impl Not for Literal {
    type Output = Literal;

    #[inline]
    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// A literal for a label. A *told* one is taken apart, so that the model satisfies it. A *composed* one follows from
/// others, and only sets off triggers and clashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item(u32);

impl Item {
    #[inline]
    pub fn new(literal: impl Into<Literal>, is_told: bool) -> Item {
        Item(literal.into().0 << 1 | u32::from(!is_told))
    }

    #[inline]
    pub fn told(literal: impl Into<Literal>) -> Item {
        Item::new(literal, true)
    }

    #[inline]
    pub fn composed(literal: impl Into<Literal>) -> Item {
        Item::new(literal, false)
    }

    #[inline]
    pub fn literal(self) -> Literal {
        Literal(self.0 >> 1)
    }

    #[inline]
    pub fn is_told(self) -> bool {
        self.0 & 1 == 0
    }
}

#[derive(Default)]
pub struct Atoms {
    atoms: Vec<Atom>,
    literals: FxHashMap<Atom, Literal>,
}

impl Atoms {
    pub fn literal(&mut self, atom: Atom) -> Literal {
        let (atom, negate) = match atom {
            Atom::Has(slot, inner) => (Atom::Has(slot, inner.negated_if(inner.is_negative())), inner.is_negative()),
            Atom::Same(one, other) => (Atom::Same(one.min(other), one.max(other)), false),
            Atom::Edge(_) | Atom::Many(_) => (atom, false),
        };
        let positive = *self.literals.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            Literal(ATOM | (self.atoms.len() as u32 - 1) << 1)
        });
        positive.negated_if(negate)
    }

    /// The item that puts `inner` at the neighbour.
    pub fn at(&mut self, slot: Slot, inner: Item) -> Item {
        Item::new(self.literal(Atom::Has(slot, inner.literal())), inner.is_told())
    }

    /// The atom and whether it is asserted. `Has` is always asserted, as its negation moves inside.
    pub fn atom(&self, literal: Literal) -> Option<(Atom, bool)> {
        literal.is_atom().then(|| match self.atoms[literal.code() / 2] {
            Atom::Has(slot, inner) => (Atom::Has(slot, inner.negated_if(literal.is_negative())), true),
            atom => (atom, !literal.is_negative()),
        })
    }
}
