//! The normaliser: interned terms in negation normal form, the role box, absorption and unfolding.

mod absorption;
mod aggregates;
mod assertions;
mod axioms;
mod cause;
mod closure;
mod concepts;
pub mod condition;
mod cycles;
mod definitions;
mod derived_roles;
pub mod normal_form;
mod numeric;
mod paths;
mod point;
mod profile;
mod role_axioms;
mod role_expression;
mod role_id;
mod role_terms;
mod roles;
mod rules;
mod shape;
mod sorts;
mod term;
mod terms;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod translator;
mod unfolding;

use std::sync::{Arc, OnceLock};

pub use cause::Cause;
pub use definitions::Definitions;
pub use point::Point;
pub use role_expression::{ExpressionKind, RoleExpression};
pub use role_id::RoleId;
pub use roles::RoleBox;
pub use rules::Rules;
pub use shape::{Constrain, Shape, Summand, Total};
pub use term::{RootName, Step, Term};
pub use terms::Terms;
pub use translator::{Translation, Translator};

use crate::syntax::ast::RoleSorts;
use crate::syntax::names::{ConceptName, IndividualName, RoleName};
use crate::syntax::node::Span;
use dashu_int::UBig;
use rustc_hash::FxHashSet;

/// Which steps of normalisation to take. None of them changes the meaning.
#[derive(Clone, Copy)]
pub struct Normalisation {
    pub absorb: bool,
    pub unfold: bool,
}

/// Every object in `sub` is in `sup`.
#[derive(Clone, Copy)]
pub struct Inclusion {
    pub sub: Term,
    pub sup: Term,
    pub span: Span,
}

/// What is asserted of individuals and named values.
#[derive(Default)]
pub struct ABox {
    pub instances: Vec<(RootName, Term)>,
    pub links: Vec<(RootName, RootName, Term)>,
    /// Terms that name their own subjects.
    pub assertions: Vec<Term>,
    unique_names: bool,
    anonymous: FxHashSet<IndividualName>,
    /// The upper bounds on the sizes of concepts. They are among the `instances` too.
    pub size_limits: Vec<(UBig, Term)>,
}

impl ABox {
    /// Whether the individual differs from every other one of which this holds.
    pub fn is_unique(&self, name: IndividualName) -> bool {
        self.unique_names && !name.is_fresh() && !self.anonymous.contains(&name)
    }
}

/// The names that the axioms mention, in order.
#[derive(Default)]
pub struct Signature {
    pub concepts: Vec<ConceptName>,
    pub roles: Vec<RoleName>,
    pub individuals: Vec<IndividualName>,
    /// Whether `agree` occurs.
    pub has_agreements: bool,
}

/// A normalised knowledge base. Only its store of terms still grows.
pub struct Kb {
    pub terms: Terms,
    pub roles: RoleBox,
    pub inclusions: Vec<Inclusion>,
    pub abox: ABox,
    pub signature: Signature,
    /// Role axioms that are dropped or weakened, so that a model must be checked.
    pub approximations: Vec<Cause>,
    pub profile: profile::Profile,
    sorts: Arc<RoleSorts>,
    absorb: bool,
    rules: OnceLock<Rules>,
}

impl Kb {
    /// Whether the term is a concept name, and not its negation.
    pub fn is_name(&self, term: Term) -> bool {
        !term.is_negative() && matches!(self.terms.shape(term), Shape::Name(_))
    }
}
