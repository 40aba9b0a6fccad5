//! The triples of an RDF/XML document, each with the place of the element or attribute that states it.

use roxmltree::{Attribute, NS_XML_URI, Node};

use super::xml::Element;
use super::xml_literals::canonical_content;
use crate::limits::deep;
use crate::owl::rdf::{Object, Triple};
use crate::owl::structure::vocabulary::{FIRST, NIL, RDF, REST, TYPE, XML_LITERAL};
use crate::owl::structure::{Header, Id, Literal, Read, Resources, Text, span};
use crate::syntax::diagnostic::quoted;
use crate::syntax::node::Span;

struct Parser<'a> {
    resources: &'a mut Resources,
    triples: Vec<Triple>,
}

/// The attributes of an element.
#[derive(Default)]
struct Attributes<'a> {
    about: Option<&'a str>,
    id: Option<&'a str>,
    node_id: Option<&'a str>,
    resource: Option<&'a str>,
    datatype: Option<&'a str>,
    parse_type: Option<&'a str>,
    properties: Vec<Attribute<'a, 'a>>,
}

pub fn is_rdf(space: Option<&str>) -> bool {
    space == Some(RDF)
}

pub fn parse<'a>(root: Node<'a, 'a>, source: Text, resources: &mut Resources) -> Read<(Header, Vec<Triple>)> {
    let root = Element::root(root, source.file, source.base)?;
    let mut parser = Parser { resources, triples: Vec::new() };
    if root.node.has_tag_name((RDF, "RDF")) {
        root.children().try_for_each(|child| parser.node(&child?).map(drop))?;
    } else if root.node.namespaces().any(|space| space.uri() == RDF) {
        parser.node(&root)?;
    } else {
        let error = root.error("this XML document is neither RDF/XML nor OWL/XML");
        return Err(error.help("its root should be `rdf:RDF`, or `Ontology` in the name space of OWL 2"));
    }
    let base = parser.iri(&root, "")?;
    Ok((Header { prefixes: root.prefixes(), aliases: vec![base], ..Header::default() }, parser.triples))
}

fn attributes<'a>(element: &Element<'a>) -> Read<Attributes<'a>> {
    let mut found = Attributes::default();
    for attribute in element.node.attributes() {
        let value = Some(attribute.value());
        // Early documents leave out the prefix of RDF's own attributes.
        match (attribute.namespace().unwrap_or(RDF), attribute.name()) {
            (RDF, "about") => found.about = value,
            (RDF, "ID") => found.id = value,
            (RDF, "nodeID") => found.node_id = value,
            (RDF, "resource") => found.resource = value,
            (RDF, "datatype") => found.datatype = value,
            (RDF, "parseType") => found.parse_type = value,
            (NS_XML_URI, _) => {}
            (_, name) if attribute.namespace().is_none() && name != "type" => {
                return Err(element.error(format!("the attribute {} has no name space", quoted(name))));
            }
            _ => found.properties.push(attribute),
        }
    }
    Ok(found)
}

impl Parser<'_> {
    fn add(&mut self, subject: Id, predicate: Id, object: Object, span: Span) {
        self.triples.push(Triple { subject, predicate, object, span });
    }

    fn iri(&mut self, element: &Element, reference: &str) -> Read<Id> {
        element.resolve(reference).map(|iri| self.resources.intern(&iri))
    }

    fn name(&mut self, element: &Element) -> Read<Id> {
        let missing = || element.error(format!("the element {} has no name space", quoted(element.name())));
        Ok(self.resources.join(element.node.tag_name().namespace().ok_or_else(missing)?, element.name()))
    }

    fn node(&mut self, element: &Element) -> Read<Id> {
        let own = attributes(element)?;
        let subject = match (own.about, own.id, own.node_id, own.resource.or(own.datatype).or(own.parse_type)) {
            (Some(about), None, None, None) => self.iri(element, about)?,
            (None, Some(id), None, None) => self.iri(element, &format!("#{id}"))?,
            (None, None, Some(label), None) => self.resources.labelled_blank(label),
            (None, None, None, None) => self.resources.blank(),
            _ => return Err(element.error("a node takes only one of `rdf:about`, `rdf:ID` and `rdf:nodeID`")),
        };
        if !element.node.has_tag_name((RDF, "Description")) {
            let class = self.name(element)?;
            self.add(subject, TYPE, Object::Resource(class), element.start_tag());
        }
        self.property_attributes(subject, element, &own)?;
        self.properties(subject, element).map(|()| subject)
    }

    fn property_attributes(&mut self, subject: Id, element: &Element, own: &Attributes) -> Read<()> {
        for attribute in &own.properties {
            let predicate = self.resources.join(attribute.namespace().unwrap_or(RDF), attribute.name());
            let object = match predicate {
                TYPE => Object::Resource(self.iri(element, attribute.value())?),
                _ => Object::Literal(Literal::new(attribute.value(), None, element.language)),
            };
            self.add(subject, predicate, object, span(element.span().file, attribute.range()));
        }
        Ok(())
    }

    fn properties(&mut self, subject: Id, element: &Element) -> Read<()> {
        for child in element.children() {
            let child = child?;
            let (predicate, object) = (self.name(&child)?, deep(|| self.object(&child))?);
            self.add(subject, predicate, object, child.span());
        }
        Ok(())
    }

    fn object(&mut self, property: &Element) -> Read<Object> {
        let own = attributes(property)?;
        let is_reference = own.resource.or(own.node_id).is_some() || !own.properties.is_empty();
        let has_element = own.parse_type.is_none() && property.node.children().any(|child| child.is_element());
        let ways = [is_reference, has_element, own.parse_type.is_some(), own.datatype.is_some()];
        if ways.into_iter().filter(|&is_used| is_used).count() > 1 || own.resource.and(own.node_id).is_some() {
            return Err(property.error("this property has more than one value"));
        } else if own.about.is_some() {
            return Err(property.error("a property takes `rdf:resource`, not `rdf:about`"));
        }
        Ok(Object::Resource(match own.parse_type {
            Some("Collection") => self.collection(property)?,
            Some("Resource") => {
                let node = self.resources.blank();
                self.properties(node, property).map(|()| node)?
            }
            Some(_) => {
                return Ok(Object::Literal(Literal::new(&canonical_content(property.node), Some(XML_LITERAL), None)));
            }
            None if is_reference => self.reference(property, &own)?,
            None if has_element => match &property.children().collect::<Read<Vec<_>>>()?[..] {
                [only] => self.node(only)?,
                _ => return Err(property.error("this property has more than one value")),
            },
            None => {
                let datatype = own.datatype.map(|datatype| self.iri(property, datatype)).transpose()?;
                return Ok(Object::Literal(Literal::new(&property.text()?, datatype, property.language)));
            }
        }))
    }

    fn reference(&mut self, property: &Element, own: &Attributes) -> Read<Id> {
        property.children().try_for_each(|child| child.map(drop))?;
        let node = match (own.resource, own.node_id) {
            (Some(reference), _) => self.iri(property, reference)?,
            (_, Some(label)) => self.resources.labelled_blank(label),
            _ => self.resources.blank(),
        };
        self.property_attributes(node, property, own).map(|()| node)
    }

    fn collection(&mut self, property: &Element) -> Read<Id> {
        let mut members = Vec::new();
        for child in property.children() {
            let child = child?;
            members.push((self.node(&child)?, child.span()));
        }
        Ok(members.into_iter().rev().fold(NIL, |rest, (member, span)| {
            let cell = self.resources.blank();
            self.add(cell, FIRST, Object::Resource(member), span);
            self.add(cell, REST, Object::Resource(rest), span);
            cell
        }))
    }
}
