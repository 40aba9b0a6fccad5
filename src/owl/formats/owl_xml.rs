//! OWL/XML, whose elements mirror the functional syntax.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::functional::undeclared_prefix;
use super::xml::Element;
use crate::limits::deep;
use crate::owl::structure::vocabulary::{INTEGER, OWL, PLAIN_LITERAL, RESERVED};
use crate::owl::structure::{
    DEEPEST_EXPRESSION, Header, Id, Literal, Operator, Read, Resources, Term, TermKind, Text, too_deep,
};
use crate::syntax::diagnostic::quoted;

struct Parser<'a> {
    resources: &'a mut Resources,
    prefixes: FxHashMap<String, String>,
}

pub fn parse<'a>(root: Node<'a, 'a>, source: Text, resources: &mut Resources) -> Read<(Header, Vec<Term>)> {
    let root = Element::root(root, source.file, source.base)?;
    let prefixes = RESERVED.into_iter().map(|(name, space)| (name.into(), space.into())).collect();
    let (mut parser, mut header, mut axioms) = (Parser { resources, prefixes }, Header::default(), Vec::new());
    for iri in ["ontologyIRI", "versionIRI"].into_iter().filter_map(|name| root.node.attribute(name)) {
        header.iris.push(parser.iri(&root, iri)?);
    }
    for child in root.children() {
        let child = child?;
        match child.name() {
            "Prefix" => {
                let (name, space) = (required(&child, "name")?, child.resolve(required(&child, "IRI")?)?);
                parser.prefixes.insert(name.into(), space.to_string());
                header.prefixes.push((name.into(), space.into()));
            }
            "Import" => header.imports.push((parser.iri(&child, child.text()?.trim())?, child.span())),
            _ => axioms.push(parser.term(&child, 0)?),
        }
    }
    Ok((header, axioms))
}

fn required<'a>(element: &Element<'a>, attribute: &str) -> Read<&'a str> {
    let missing = || element.error(format!("{} lacks the attribute `{attribute}`", quoted(element.name())));
    element.node.attribute(attribute).ok_or_else(missing)
}

impl Parser<'_> {
    fn iri(&mut self, element: &Element, reference: &str) -> Read<Id> {
        element.resolve(reference).map(|iri| self.resources.intern(&iri))
    }

    fn abbreviated(&mut self, element: &Element, name: &str) -> Read<Id> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let space = self.prefixes.get(prefix).ok_or_else(|| undeclared_prefix(prefix, element.start_tag()))?;
        Ok(self.resources.join(space, local))
    }

    fn term(&mut self, element: &Element, depth: usize) -> Read<Term> {
        if element.node.tag_name().namespace() != Some(OWL) {
            return Err(element.error(format!("{} is not an element of OWL/XML", quoted(element.name()))));
        } else if depth > DEEPEST_EXPRESSION {
            return Err(too_deep(element.start_tag()));
        }
        let kind = match element.name() {
            "IRI" => TermKind::Resource(self.iri(element, element.text()?.trim())?),
            "AbbreviatedIRI" => TermKind::Resource(self.abbreviated(element, element.text()?.trim())?),
            "AnonymousIndividual" => {
                element.text()?;
                TermKind::Resource(self.resources.labelled_blank(required(element, "nodeID")?))
            }
            "Literal" => self.literal(element)?,
            name => match Operator::read(name, element.start_tag())? {
                kind if kind.is_entity() => TermKind::Entity(kind, self.entity(element)?),
                operator if operator.is_beyond_ctl() => TermKind::Application(operator, Vec::new()),
                operator => TermKind::Application(operator, deep(|| self.arguments(element, depth))?),
            },
        };
        Ok(kind.at(element.span()))
    }

    fn entity(&mut self, element: &Element) -> Read<Id> {
        element.text()?;
        match element.node.attribute("abbreviatedIRI") {
            Some(name) => self.abbreviated(element, name),
            None => self.iri(element, required(element, "IRI")?),
        }
    }

    /// Here the language of a plain literal is never a part of its text.
    fn literal(&mut self, element: &Element) -> Read<TermKind> {
        let datatype = element.node.attribute("datatypeIRI").map(|iri| self.iri(element, iri)).transpose()?;
        let datatype = datatype.filter(|&datatype| datatype != PLAIN_LITERAL);
        Ok(TermKind::Literal(Literal::new(&element.text()?, datatype, element.language)))
    }

    fn arguments(&mut self, element: &Element, depth: usize) -> Read<Vec<Term>> {
        let mut arguments = Vec::new();
        if element.name().ends_with("Cardinality") {
            let count = Literal::new(required(element, "cardinality")?, Some(INTEGER), None);
            arguments.push(TermKind::Literal(count).at(element.start_tag()));
        }
        for child in element.children() {
            let child = child?;
            match child.name() {
                "Annotation" => drop(self.term(&child, depth + 1)?),
                "FacetRestriction" => {
                    arguments.push(TermKind::Resource(self.iri(&child, required(&child, "facet")?)?).at(child.span()));
                    for bound in child.children() {
                        arguments.push(self.term(&bound?, depth + 1)?);
                    }
                }
                _ => arguments.push(self.term(&child, depth + 1)?),
            }
        }
        Ok(arguments)
    }
}
