//! An `owl:Axiom` only annotates a triple, which the document has to state too. Its blank nodes may be copies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::Mapper;
use super::graph::{Graph, Object, Triple};
use super::kinds::ANNOTATED;
use crate::limits::deep;
use crate::owl::structure::vocabulary::{ANNOTATED_PROPERTY, ANNOTATED_SOURCE, ANNOTATED_TARGET};
use crate::owl::structure::{Id, refusal};
use crate::syntax::diagnostic::Diagnostic;

impl Mapper<'_> {
    /// Accounts for them, and refuses each whose triple is not stated.
    pub fn annotated_axioms(&mut self, triples: &[Triple], discarded: &mut FxHashSet<Id>) -> Vec<Diagnostic> {
        let (mut shapes, mut annotated) = (Shapes::default(), Vec::new());
        for triple in triples.iter().filter(|triple| triple.predicate == ANNOTATED_PROPERTY) {
            let description = self.graph.peek(triple.subject).to_vec();
            if let ([source, .., target], Some(predicate)) = (&description[..], triple.object.id())
                && description.iter().all(|part| (ANNOTATED_SOURCE..=ANNOTATED_TARGET).contains(&part.predicate))
                && self.kinds.is(triple.subject, ANNOTATED)
            {
                self.graph.visit(triple.subject);
                description.iter().for_each(|part| self.graph.discard(&part.object, discarded));
                if !self.kinds.is_annotation(predicate) {
                    let ends = [&source.object, &target.object].map(|end| shapes.number(end, &self.graph));
                    annotated.push(((predicate, ends), triple.span));
                }
            }
        }
        let mut missing: FxHashSet<_> = annotated.iter().map(|&(key, _)| key).collect();
        let predicates: FxHashSet<Id> = missing.iter().map(|&(predicate, _)| predicate).collect();
        for triple in triples.iter().filter(|triple| predicates.contains(&triple.predicate)) {
            let ends = [&Object::Resource(triple.subject), &triple.object].map(|end| shapes.number(end, &self.graph));
            missing.remove(&(triple.predicate, ends));
        }
        let message = "the document does not state the triple that is annotated here, so this maps to no axiom";
        annotated.iter().filter(|(key, _)| missing.contains(key)).map(|&(_, span)| refusal(span, message)).collect()
    }
}

/// Hash consing: two nodes get one number if they are the same, or are copies of one expression.
#[derive(Default)]
struct Shapes {
    nodes: FxHashMap<Object, usize>,
    descriptions: FxHashMap<Vec<(Id, usize)>, usize>,
}

impl Shapes {
    fn number(&mut self, node: &Object, graph: &Graph) -> usize {
        if let Some(&known) = self.nodes.get(node) {
            return known;
        }
        // It has a number from here on, so that a cycle ends.
        let fresh = self.nodes.len();
        self.nodes.insert(node.clone(), fresh);
        let description = node.id().filter(|&id| graph.resources.is_blank(id)).map_or(&[][..], |id| graph.peek(id));
        if description.is_empty() {
            return fresh;
        }
        let part = |triple: &&Triple| (triple.predicate, deep(|| self.number(&triple.object, graph)));
        let mut parts: Vec<_> = description.iter().map(part).collect();
        parts.sort_unstable();
        let number = *self.descriptions.entry(parts).or_insert(fresh);
        self.nodes.insert(node.clone(), number);
        number
    }
}
