//! Finds the main triple of each axiom, and reports the triples that belong to none.

use rustc_hash::FxHashSet;

use super::expressions::{Mapper, Reader, atom, predicates};
use super::graph::{Graph, Object, Triple};
use super::kinds::{ANNOTATED, DATATYPE, Kinds};
use crate::owl::structure::Operator::{self, *};
use crate::owl::structure::vocabulary as words;
use crate::owl::structure::{Id, Read, Resources, Term, TermKind};
use crate::syntax::diagnostic::Diagnostic;

pub fn axioms(triples: &[Triple], resources: &Resources, kinds: &Kinds, problems: &mut Vec<Diagnostic>) -> Vec<Term> {
    let mut mapper = Mapper::new(Graph::new(triples, resources), kinds);
    let (mut axioms, mut discarded) = (Vec::new(), FxHashSet::default());
    for triple in triples {
        let found = mapper.main_triple(triple);
        let is_passed_over = found
            .as_ref()
            .map_or(true, |found| !found.last().is_some_and(is_understood) && !triple.is_structural(resources));
        if is_passed_over {
            mapper.graph.discard(&triple.object, &mut discarded);
        }
        match found {
            Ok(found) => axioms.extend(found),
            Err(problem) => {
                mapper.graph.discard(&Object::Resource(triple.subject), &mut discarded);
                let parts = if triple.is_structural(resources) { mapper.graph.peek(triple.subject) } else { &[] };
                Vec::from(parts).into_iter().for_each(|part| mapper.graph.discard(&part.object, &mut discarded));
                problems.push(problem);
            }
        }
        if mapper.graph.is_exhausted() {
            return axioms;
        }
    }
    problems.extend(mapper.annotated_axioms(triples, &mut discarded));
    problems.extend(mapper.loose_parts(triples, &mut discarded));
    axioms
}

fn is_understood(axiom: &Term) -> bool {
    axiom.application().is_some_and(|(operator, _)| !operator.is_beyond_ctl())
}

impl<'a> Mapper<'a> {
    fn main_triple(&mut self, triple: &Triple) -> Read<Vec<Term>> {
        let (resources, span) = (self.graph.resources, triple.span);
        let (source, target) = (triple.source(), triple.target());
        let pair = |mapper: &mut Self, operator: Operator, read: Reader<'a>| {
            Ok(vec![operator.of(vec![read(mapper, &source)?, read(mapper, &target)?], span)])
        };
        let related = |mapper: &mut Self, operators| mapper.about(&[source.clone(), target.clone()], operators, span);
        match triple.predicate {
            _ if triple.is_structural(resources) => self.named_expression(triple),
            words::TYPE => self.typing(triple),
            words::SUB_CLASS_OF => pair(self, SubClassOf, Self::class),
            words::EQUIVALENT_CLASS if self.kinds.is(triple.subject, DATATYPE) => {
                pair(self, DatatypeDefinition, Self::data_range)
            }
            words::EQUIVALENT_CLASS => pair(self, EquivalentClasses, Self::class),
            words::DISJOINT_WITH => pair(self, DisjointClasses, Self::class),
            words::DISJOINT_UNION_OF => Ok(vec![
                DisjointUnion.of([vec![self.class(&source)?], self.each(&target, Self::class)?].concat(), span),
            ]),
            words::SUB_PROPERTY_OF => related(self, [SubObjectPropertyOf, SubDataPropertyOf]),
            words::EQUIVALENT_PROPERTY => related(self, [EquivalentObjectProperties, EquivalentDataProperties]),
            words::PROPERTY_DISJOINT_WITH => related(self, [DisjointObjectProperties, DisjointDataProperties]),
            words::INVERSE_OF => self.of_objects(&[source.clone(), target.clone()], InverseObjectProperties, span),
            words::PROPERTY_CHAIN => {
                let links = self.graph.list(&target)?;
                let chain = self.of_objects(&links, ObjectPropertyChain, span)?;
                self.of_objects(std::slice::from_ref(&source), SubObjectPropertyOf, span)?;
                Ok(vec![SubObjectPropertyOf.of([chain, vec![self.property(&source)?]].concat(), span)])
            }
            words::DOMAIN | words::RANGE => self.domain_or_range(triple),
            words::SAME_AS => pair(self, SameIndividual, Self::atom),
            words::DIFFERENT_FROM => pair(self, DifferentIndividuals, Self::atom),
            words::HAS_KEY => Ok(vec![HasKey.of(Vec::new(), span)]),
            words::IMPORTS | words::VERSION_IRI if triple.object.id().is_some() => Ok(Vec::new()),
            words::RULE_HEAD if !self.kinds.is(triple.subject, ANNOTATED) => Ok(vec![DLSafeRule.of(Vec::new(), span)]),
            predicate if resources.iri(predicate).starts_with(words::SWRL) => Ok(Vec::new()),
            _ => Ok(self.assertion(triple)?.into_iter().collect()),
        }
    }

    /// In OWL 1, a name is equivalent to the restriction that it describes, or to each of its unions, lists and the like.
    fn named_expression(&mut self, triple: &Triple) -> Read<Vec<Term>> {
        let (name, span) = (triple.subject, triple.span);
        let describes_class = (words::INTERSECTION_OF..=words::WITH_RESTRICTIONS).contains(&triple.predicate);
        if self.graph.resources.is_blank(name) || !describes_class || self.graph.is_visited(name) {
            return Ok(Vec::new());
        }
        let description = self.graph.describe(name, span)?;
        let are_apart = description.iter().all(|own| (words::INTERSECTION_OF..=words::ONE_OF).contains(&own.predicate));
        let mut axioms = Vec::new();
        for part in description.chunks(if are_apart { 1 } else { description.len() }) {
            let span = part[0].span;
            let (operator, (constructor, arguments)) = match self.kinds.is(name, DATATYPE) {
                true => (DatatypeDefinition, self.described_range(part, span)?),
                false => (EquivalentClasses, self.described_class(part, span)?),
            };
            axioms.push(operator.of(vec![atom(&part[0].source()), constructor.of(arguments, span)], span));
        }
        Ok(axioms)
    }

    fn typing(&mut self, triple: &Triple) -> Read<Vec<Term>> {
        let (resources, span, source) = (self.graph.resources, triple.span, [triple.source()]);
        let Some(class) = triple.object.id() else { return Err(self.graph.unmapped(triple)) };
        let declare = |kind| match resources.is_blank(triple.subject) {
            true => Ok(Vec::new()),
            false => Ok(vec![Declaration.of(vec![TermKind::Entity(kind, triple.subject).at(span)], span)]),
        };
        match class {
            words::RDFS_CLASS if self.kinds.is(triple.subject, DATATYPE) => Ok(Vec::new()),
            words::CLASS | words::RDFS_CLASS | words::RESTRICTION | words::DEPRECATED_CLASS => declare(Class),
            words::OBJECT_PROPERTY => declare(ObjectProperty),
            words::DATATYPE_PROPERTY => declare(DataProperty),
            words::NAMED_INDIVIDUAL => declare(NamedIndividual),
            words::DATATYPE | words::DATA_RANGE | words::LIST | words::PROPERTY => Ok(Vec::new()),
            words::ANNOTATION_PROPERTY | words::ONTOLOGY_PROPERTY | words::DEPRECATED_PROPERTY => Ok(Vec::new()),
            words::ONTOLOGY | words::AXIOM | words::ANNOTATION => Ok(Vec::new()),
            words::FUNCTIONAL => self.about(&source, [FunctionalObjectProperty, FunctionalDataProperty], span),
            words::INVERSE_FUNCTIONAL => self.of_objects(&source, InverseFunctionalObjectProperty, span),
            words::REFLEXIVE => self.of_objects(&source, ReflexiveObjectProperty, span),
            words::IRREFLEXIVE => self.of_objects(&source, IrreflexiveObjectProperty, span),
            words::SYMMETRIC => self.of_objects(&source, SymmetricObjectProperty, span),
            words::ASYMMETRIC => self.of_objects(&source, AsymmetricObjectProperty, span),
            words::TRANSITIVE => self.of_objects(&source, TransitiveObjectProperty, span),
            words::ALL_DISJOINT_CLASSES | words::ALL_DISJOINT_PROPERTIES | words::ALL_DIFFERENT => {
                self.members(triple, class)
            }
            words::NEGATIVE_ASSERTION => Ok(vec![self.negative_assertion(triple)?]),
            words::RULE => Ok(vec![DLSafeRule.of(Vec::new(), span)]),
            _ if resources.iri(class).starts_with(words::SWRL) => Ok(Vec::new()),
            _ => Ok(vec![ClassAssertion.of(vec![self.class(&triple.target())?, atom(&source[0])], span)]),
        }
    }

    fn members(&mut self, triple: &Triple, class: Id) -> Read<Vec<Term>> {
        let description = self.graph.describe(triple.subject, triple.span)?;
        let [words::MEMBERS | words::DISTINCT_MEMBERS] = predicates(&description)[..] else {
            return Err(self.misdescribed(&description, "list of members", triple.span));
        };
        let list = description[0].target();
        match class {
            words::ALL_DISJOINT_CLASSES => Ok(vec![DisjointClasses.of(self.each(&list, Self::class)?, list.1)]),
            words::ALL_DIFFERENT => Ok(vec![DifferentIndividuals.of(self.each(&list, Self::atom)?, list.1)]),
            _ => {
                let properties = self.graph.list(&list)?;
                self.about(&properties, [DisjointObjectProperties, DisjointDataProperties], list.1)
            }
        }
    }

    /// An expression that no axiom uses says nothing, but it has to be one.
    fn loose_parts(&mut self, triples: &[Triple], discarded: &mut FxHashSet<Id>) -> Vec<Diagnostic> {
        let resources = self.graph.resources;
        let loose: Vec<&Triple> =
            triples.iter().filter(|own| own.is_structural(resources) && !self.graph.is_visited(own.subject)).collect();
        let inner: FxHashSet<Id> = loose.iter().filter_map(|triple| triple.object.id()).collect();
        let (outermost, others): (Vec<_>, Vec<_>) = loose.into_iter().partition(|own| !inner.contains(&own.subject));
        let mut problems = Vec::new();
        for triple in outermost.into_iter().chain(others) {
            let node = triple.source();
            let read = match triple.predicate {
                _ if self.graph.is_visited(triple.subject) || self.graph.is_exhausted() => continue,
                words::FIRST | words::REST => self.graph.list(&node).and_then(|_| Err(self.graph.unmapped(triple))),
                _ if !resources.is_blank(triple.subject) => Err(self.graph.unmapped(triple)),
                words::INVERSE_OF => self.property(&node),
                _ if self.kinds.is(triple.subject, DATATYPE) => self.data_range(&node),
                _ => self.class(&node),
            };
            problems.extend(read.err());
            self.graph.discard(&node.0, discarded);
        }
        problems
    }
}
