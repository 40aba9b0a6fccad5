//! What each IRI is, across all documents. Triples do not tell an object property from a data or annotation property, so
//! the declarations decide, and where there are none, the uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Object, Triple};
use crate::owl::structure::vocabulary::{self as words, is_customary_annotation};
use crate::owl::structure::{Id, Operator, Resources, Term, TermKind};

pub const OBJECT: u8 = 1;
pub const DATA: u8 = 2;
pub const ANNOTATION: u8 = 4;
pub const DATATYPE: u8 = 8;
/// An ontology, or a node that stands for an axiom. What else is said of it is an annotation.
pub const ANNOTATED: u8 = 16;
const PROPERTY: u8 = OBJECT | DATA | ANNOTATION;

#[derive(Default)]
pub struct Kinds(Vec<u8>);

impl Kinds {
    pub fn new(resources: &Resources, graphs: &[&[Triple]], axioms: &[&[Term]]) -> Kinds {
        let ids = || (0..resources.count() as u32).map(Id);
        let mut kinds = Kinds(ids().map(|id| built_in(id, resources)).collect());
        let triples = || graphs.iter().copied().flatten();
        triples().for_each(|triple| kinds.add(triple.subject, declared_by(triple)));
        for axiom in axioms.iter().copied().flatten() {
            if let Some((Operator::Declaration, [entity])) = axiom.application()
                && let TermKind::Entity(kind, id) = **entity
            {
                kinds.add(id, of_entity(kind));
            }
        }
        kinds.infer(triples(), resources);
        for id in ids().filter(|&id| is_customary_annotation(resources.iri(id))) {
            kinds.suggest(id, ANNOTATION);
        }
        kinds
    }

    pub fn is(&self, id: Id, kinds: u8) -> bool {
        self.0[id.0 as usize] & kinds != 0
    }

    pub fn of_property(&self, id: Id) -> u8 {
        self.0[id.0 as usize] & PROPERTY
    }

    pub fn is_annotation(&self, id: Id) -> bool {
        self.of_property(id) == ANNOTATION
    }

    pub fn is_data_range(&self, node: &Object) -> bool {
        node.id().is_some_and(|id| self.is(id, DATATYPE))
    }

    fn add(&mut self, id: Id, kinds: u8) {
        self.0[id.0 as usize] |= kinds;
    }

    /// Says whether the property had no kind.
    fn suggest(&mut self, id: Id, kinds: u8) -> bool {
        let is_open = !self.is(id, PROPERTY);
        self.add(id, if is_open { kinds } else { 0 });
        is_open && kinds != 0
    }

    /// Gives a kind to each undeclared property that an axiom speaks of.
    fn infer<'a>(&mut self, triples: impl Iterator<Item = &'a Triple> + Clone, resources: &Resources) {
        let (mut spoken_of, mut restricted) = (Vec::new(), FxHashMap::default());
        let mut relatives = FxHashMap::<Id, Vec<Id>>::default();
        for triple in triples.clone() {
            match (triple.predicate, triple.object.id()) {
                (words::ON_PROPERTY, Some(property)) => {
                    restricted.insert(triple.subject, property);
                    spoken_of.push(property);
                }
                (words::SUB_PROPERTY_OF | words::EQUIVALENT_PROPERTY | words::PROPERTY_DISJOINT_WITH, Some(other)) => {
                    relatives.entry(triple.subject).or_default().push(other);
                    relatives.entry(other).or_default().push(triple.subject);
                    spoken_of.extend([triple.subject, other]);
                }
                (words::INVERSE_OF, Some(other)) => [triple.subject, other].into_iter().for_each(|id| {
                    self.suggest(id, OBJECT);
                }),
                (words::TYPE, Some(class)) if (words::INVERSE_FUNCTIONAL..=words::TRANSITIVE).contains(&class) => {
                    self.suggest(triple.subject, OBJECT);
                }
                (words::ASSERTION_PROPERTY, Some(property)) => spoken_of.push(property),
                (words::DOMAIN | words::RANGE | words::PROPERTY_CHAIN, _)
                | (words::TYPE, Some(words::FUNCTIONAL | words::PROPERTY)) => spoken_of.push(triple.subject),
                _ => {}
            }
        }
        let with_built_in = spoken_of.clone();
        spoken_of.retain(|&id| resources.reserved(id).is_none());
        let open: FxHashSet<Id> = spoken_of.iter().copied().filter(|&id| !self.is(id, PROPERTY)).collect();
        if open.is_empty() {
            return;
        }
        self.spread(with_built_in, &relatives);
        for triple in triples {
            let property = match triple.predicate {
                words::RANGE => Some(triple.subject),
                words::SOME_VALUES_FROM | words::ALL_VALUES_FROM | words::HAS_VALUE => {
                    restricted.get(&triple.subject).copied()
                }
                words::ON_CLASS | words::ON_DATA_RANGE => restricted.get(&triple.subject).copied(),
                predicate => Some(predicate),
            };
            if let Some(property) = property.filter(|property| open.contains(property)) {
                let is_data = triple.object.id().is_none() || self.is_data_range(&triple.object);
                self.suggest(property, if is_data { DATA } else { OBJECT });
            }
        }
        self.spread(spoken_of.clone(), &relatives);
        spoken_of.into_iter().for_each(|id| _ = self.suggest(id, OBJECT));
    }

    fn spread(&mut self, mut pending: Vec<Id>, relatives: &FxHashMap<Id, Vec<Id>>) {
        pending.sort_unstable();
        pending.dedup();
        while let Some(id) = pending.pop() {
            let kinds = self.of_property(id);
            pending.extend(relatives.get(&id).into_iter().flatten().filter(|&&other| self.suggest(other, kinds)));
        }
    }
}

fn built_in(id: Id, resources: &Resources) -> u8 {
    match id {
        words::TOP_OBJECT_PROPERTY | words::BOTTOM_OBJECT_PROPERTY => OBJECT,
        words::TOP_DATA_PROPERTY | words::BOTTOM_DATA_PROPERTY => DATA,
        words::LITERAL | words::PLAIN_LITERAL | words::LANG_STRING | words::XML_LITERAL => DATATYPE,
        words::REAL | words::RATIONAL => DATATYPE,
        _ if id.is_built_in_annotation() => ANNOTATION,
        _ if resources.iri(id).starts_with(words::XSD) => DATATYPE,
        _ => 0,
    }
}

fn declared_by(triple: &Triple) -> u8 {
    match (triple.predicate, triple.object.id()) {
        (words::TYPE, Some(class)) => match class {
            words::OBJECT_PROPERTY => OBJECT,
            words::DATATYPE_PROPERTY => DATA,
            words::ANNOTATION_PROPERTY | words::ONTOLOGY_PROPERTY => ANNOTATION,
            words::DATATYPE | words::DRAFT_DATATYPE | words::DATA_RANGE => DATATYPE,
            words::ONTOLOGY | words::AXIOM | words::ANNOTATION | words::RULE => ANNOTATED,
            words::ALL_DISJOINT_CLASSES | words::ALL_DISJOINT_PROPERTIES => ANNOTATED,
            words::ALL_DIFFERENT | words::NEGATIVE_ASSERTION => ANNOTATED,
            _ => 0,
        },
        (words::ON_DATATYPE | words::DATATYPE_COMPLEMENT_OF, _) => DATATYPE,
        _ => 0,
    }
}

fn of_entity(kind: Operator) -> u8 {
    match kind {
        Operator::ObjectProperty => OBJECT,
        Operator::DataProperty => DATA,
        Operator::AnnotationProperty => ANNOTATION,
        Operator::Datatype => DATATYPE,
        _ => 0,
    }
}
