//! The triples of one document, with those that describe a part of an axiom found by their subject.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::owl::structure::vocabulary::{FIRST, INVERSE_OF, NIL, REST};
use crate::owl::structure::{Id, Literal, Read, Resources, refusal};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::Span;

/// A blank node may stand in several places, and is read once for each. That may take so many steps for each triple,
/// beyond an allowance.
const STEPS_PER_TRIPLE: usize = 20;
const SPARE_STEPS: usize = 1_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Object {
    Resource(Id),
    Literal(Arc<Literal>),
}

pub struct Triple {
    pub subject: Id,
    pub predicate: Id,
    pub object: Object,
    pub span: Span,
}

/// A node, with the place where it is used.
pub type Use = (Object, Span);

/// The structural triples of a node, in the order of their predicates.
pub type Description<'a> = SmallVec<[&'a Triple; 3]>;

pub struct Graph<'a> {
    pub resources: &'a Resources,
    descriptions: FxHashMap<Id, Description<'a>>,
    /// The nodes whose descriptions are accounted for.
    visited: FxHashSet<Id>,
    steps_left: usize,
}

impl Object {
    pub fn id(&self) -> Option<Id> {
        if let Object::Resource(id) = *self { Some(id) } else { None }
    }
}

impl Triple {
    pub fn source(&self) -> Use {
        (Object::Resource(self.subject), self.span)
    }

    pub fn target(&self) -> Use {
        (self.object.clone(), self.span)
    }

    pub fn is_structural(&self, resources: &Resources) -> bool {
        self.predicate.is_structural() || self.predicate == INVERSE_OF && resources.is_blank(self.subject)
    }
}

impl<'a> Graph<'a> {
    pub fn new(triples: &'a [Triple], resources: &'a Resources) -> Self {
        let mut descriptions = FxHashMap::<Id, Description>::default();
        for triple in triples.iter().filter(|triple| triple.is_structural(resources)) {
            descriptions.entry(triple.subject).or_default().push(triple);
        }
        for description in descriptions.values_mut() {
            description.sort_by_key(|triple| (triple.predicate, triple.object.id()));
            description.dedup_by(|one, other| (one.predicate, &one.object) == (other.predicate, &other.object));
        }
        let steps_left = SPARE_STEPS + STEPS_PER_TRIPLE * triples.len();
        Graph { resources, descriptions, visited: FxHashSet::default(), steps_left }
    }

    pub fn is_visited(&self, node: Id) -> bool {
        self.visited.contains(&node)
    }

    pub fn visit(&mut self, node: Id) {
        self.visited.insert(node);
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps_left == 0
    }

    pub fn peek(&self, node: Id) -> &[&'a Triple] {
        self.descriptions.get(&node).map_or(&[], |description| description)
    }

    /// The caller has to account for all of it.
    pub fn describe(&mut self, node: Id, span: Span) -> Read<Description<'a>> {
        self.steps_left = self.steps_left.saturating_sub(self.peek(node).len());
        if self.is_exhausted() {
            let limit = format!("{SPARE_STEPS} triples plus {STEPS_PER_TRIPLE} times those of the document");
            return Err(Diagnostic::error(span, format!("shared blank nodes expand beyond the limit of {limit}")));
        }
        self.visited.insert(node);
        Ok(self.peek(node).into())
    }

    pub fn list(&mut self, (head, span): &Use) -> Read<Vec<Use>> {
        let (mut members, mut cell, mut span) = (Vec::new(), head.id(), *span);
        // Brent's method: a cycle comes back to the cell that was noted at the last power of two.
        let mut noted = None;
        while cell != Some(NIL) {
            let description = cell.map(|cell| self.describe(cell, span)).transpose()?.unwrap_or_default();
            let [first @ Triple { predicate: FIRST, .. }, rest @ Triple { predicate: REST, .. }] = description[..]
            else {
                return Err(Diagnostic::error(span, "expected a list, with one `rdf:first` and one `rdf:rest`"));
            };
            members.push(first.target());
            noted = if members.len().is_power_of_two() { cell } else { noted };
            (cell, span) = (rest.object.id(), rest.span);
            if cell == noted {
                return Err(Diagnostic::error(span, "this list is cyclic"));
            }
        }
        Ok(members)
    }

    /// Accounts for a blank node that says nothing, or belongs to something refused, and for those within it.
    pub fn discard(&mut self, node: &Object, discarded: &mut FxHashSet<Id>) {
        let mut pending: Vec<Id> = node.id().into_iter().collect();
        while let Some(node) = pending.pop() {
            if self.resources.is_blank(node) && discarded.insert(node) {
                self.visited.insert(node);
                pending.extend(self.peek(node).iter().filter_map(|triple| triple.object.id()));
            }
        }
    }

    pub fn unmapped(&self, triple: &Triple) -> Diagnostic {
        refusal(triple.span, format!("this triple with {} maps to no axiom", self.resources.shown(triple.predicate)))
    }
}
