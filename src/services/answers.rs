//! The results of reasoning, as data.

pub use crate::concrete::{Bound, Extent};
pub use crate::kb::Cause;
use crate::limits::StopReason;
use crate::model::{Datum, Model};
use crate::syntax::names::{ConceptName, IndividualName, RoleName};

/// A definite answer, or why there is none.
pub type Answer<T> = Result<T, Unknown>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    Stopped(StopReason),
    /// Z3 gave up on a conjunction of constraints.
    Arithmetic,
    /// Bounds too large to enumerate interact in a way that arithmetic does not capture.
    TooLarge,
    /// These statements lead outside the decidable logics, and neither a proof nor a finite model was found.
    Undecidable(Vec<Cause>),
    /// The knowledge base is consistent, but no finite model of it was found.
    NoFiniteModel,
    /// `--verify` has found evidence against the result.
    Disputed,
    /// Better and better models were found, and no proof of where that ends.
    NoOptimum,
    /// The values that are possible cannot be given as a list.
    Unlisted(Unlisted),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unlisted {
    Infinite,
    /// One of them has no spelling.
    Irrational,
    TooMany,
}

/// Where a number ends on one side, over all models.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    Attained(Datum),
    /// Models come as near to it as one likes, and none has it.
    NotAttained(Datum),
    Unbounded,
    /// With the bound that no model goes beyond, if one is proved.
    CutShort(Option<Bound>),
}

/// The result of a search for the best model.
pub struct Best {
    pub optimum: Optimum,
    /// The best one that was found, with its number.
    pub found: Option<(Datum, Model)>,
    /// Why the search was cut short, or has no model to show.
    pub unknown: Option<Unknown>,
}

/// The hierarchy of the concept names of a consistent knowledge base, in no particular order.
#[derive(Clone, Debug, Default)]
pub struct Taxonomy {
    /// The first class is `top`, with the names that are equivalent to it.
    pub classes: Vec<Class>,
    pub unsatisfiable: Vec<ConceptName>,
    /// Names whose subsumers are not all known. They stand in `classes` under those that were proved.
    pub undecided: Vec<ConceptName>,
    /// Why, if there are any.
    pub unknown: Option<Unknown>,
}

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub names: Vec<ConceptName>,
    /// The direct parents, as indices of classes.
    pub parents: Vec<usize>,
}

/// The types of the individuals of a consistent knowledge base, in no particular order.
#[derive(Clone, Debug, Default)]
pub struct Realization {
    pub individuals: Vec<Types>,
    /// Set if some types may be missing. Those listed are proved.
    pub unknown: Option<Unknown>,
}

#[derive(Clone, Debug)]
pub struct Types {
    pub individual: IndividualName,
    pub direct: Vec<ConceptName>,
    pub all: Vec<ConceptName>,
}

/// What is entailed about the values of the individuals of a consistent knowledge base, in no particular order.
#[derive(Clone, Debug, Default)]
pub struct ValueTable {
    pub rows: Vec<ValueRow>,
    /// Set if rows may be missing or weaker than they could be. What they say is proved.
    pub unknown: Option<Unknown>,
}

/// A value that the individual has in every model. A role with many values can have several rows.
#[derive(Clone, Debug)]
pub struct ValueRow {
    pub individual: IndividualName,
    pub role: RoleName,
    pub extent: Extent,
}
