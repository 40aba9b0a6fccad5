//! The IRIs that the standards give a meaning. They are interned first, in this order.

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const SWRL: &str = "http://www.w3.org/2003/11/swrl#";
const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";

/// The name spaces in which an ontology cannot make up names.
pub const RESERVED: [(&str, &str); 4] = [("owl", OWL), ("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD)];

/// An IRI, or a blank node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

macro_rules! vocabulary {
    ($($space:ident { $($name:ident $local:literal)* })*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position {
            $($($name,)*)*
        }

        $($(pub const $name: Id = Id(Position::$name as u32);)*)*

        pub const WORDS: &[(Id, &str, &str)] = &[$($(($name, $space, $local),)*)*];
    };
}

vocabulary! {
    // The predicates that describe a part of an axiom.
    RDF { FIRST "first" REST "rest" }
    OWL {
        INTERSECTION_OF "intersectionOf" UNION_OF "unionOf" COMPLEMENT_OF "complementOf" ONE_OF "oneOf"
        ON_PROPERTY "onProperty" ON_PROPERTIES "onProperties" ON_CLASS "onClass" ON_DATA_RANGE "onDataRange"
        SOME_VALUES_FROM "someValuesFrom" ALL_VALUES_FROM "allValuesFrom" HAS_VALUE "hasValue" HAS_SELF "hasSelf"
        MIN_CARDINALITY "minCardinality" MAX_CARDINALITY "maxCardinality" CARDINALITY "cardinality"
        MIN_QUALIFIED "minQualifiedCardinality" MAX_QUALIFIED "maxQualifiedCardinality" QUALIFIED "qualifiedCardinality"
        DATATYPE_COMPLEMENT_OF "datatypeComplementOf" ON_DATATYPE "onDatatype" WITH_RESTRICTIONS "withRestrictions"
        MEMBERS "members" DISTINCT_MEMBERS "distinctMembers"
        SOURCE_INDIVIDUAL "sourceIndividual" ASSERTION_PROPERTY "assertionProperty"
        TARGET_INDIVIDUAL "targetIndividual" TARGET_VALUE "targetValue"
        ANNOTATED_SOURCE "annotatedSource" ANNOTATED_PROPERTY "annotatedProperty" ANNOTATED_TARGET "annotatedTarget"
    }
    XSD {
        MIN_INCLUSIVE "minInclusive" MAX_INCLUSIVE "maxInclusive" MIN_EXCLUSIVE "minExclusive" MAX_EXCLUSIVE "maxExclusive"
        LENGTH "length" MIN_LENGTH "minLength" MAX_LENGTH "maxLength"
        PATTERN "pattern" TOTAL_DIGITS "totalDigits" FRACTION_DIGITS "fractionDigits"
    }
    RDF { LANG_RANGE "langRange" }

    // The built-in annotation properties.
    RDFS { LABEL "label" COMMENT "comment" SEE_ALSO "seeAlso" IS_DEFINED_BY "isDefinedBy" }
    OWL {
        DEPRECATED "deprecated" VERSION_INFO "versionInfo" PRIOR_VERSION "priorVersion"
        BACKWARD_COMPATIBLE_WITH "backwardCompatibleWith" INCOMPATIBLE_WITH "incompatibleWith"
    }

    RDF {
        TYPE "type" NIL "nil" LIST "List" PROPERTY "Property"
        PLAIN_LITERAL "PlainLiteral" LANG_STRING "langString" XML_LITERAL "XMLLiteral"
    }
    RDFS {
        SUB_CLASS_OF "subClassOf" SUB_PROPERTY_OF "subPropertyOf" DOMAIN "domain" RANGE "range"
        RDFS_CLASS "Class" DATATYPE "Datatype" LITERAL "Literal"
    }
    OWL {
        ONTOLOGY "Ontology" IMPORTS "imports" VERSION_IRI "versionIRI" AXIOM "Axiom" ANNOTATION "Annotation"
        CLASS "Class" RESTRICTION "Restriction" DATA_RANGE "DataRange" NAMED_INDIVIDUAL "NamedIndividual"
        OBJECT_PROPERTY "ObjectProperty" DATATYPE_PROPERTY "DatatypeProperty"
        ANNOTATION_PROPERTY "AnnotationProperty" ONTOLOGY_PROPERTY "OntologyProperty"
        DEPRECATED_CLASS "DeprecatedClass" DEPRECATED_PROPERTY "DeprecatedProperty"
        FUNCTIONAL "FunctionalProperty" INVERSE_FUNCTIONAL "InverseFunctionalProperty"
        REFLEXIVE "ReflexiveProperty" IRREFLEXIVE "IrreflexiveProperty"
        SYMMETRIC "SymmetricProperty" ASYMMETRIC "AsymmetricProperty" TRANSITIVE "TransitiveProperty"
        ALL_DISJOINT_CLASSES "AllDisjointClasses" ALL_DISJOINT_PROPERTIES "AllDisjointProperties"
        ALL_DIFFERENT "AllDifferent" NEGATIVE_ASSERTION "NegativePropertyAssertion"
        EQUIVALENT_CLASS "equivalentClass" DISJOINT_WITH "disjointWith" DISJOINT_UNION_OF "disjointUnionOf"
        EQUIVALENT_PROPERTY "equivalentProperty" PROPERTY_DISJOINT_WITH "propertyDisjointWith"
        PROPERTY_CHAIN "propertyChainAxiom" INVERSE_OF "inverseOf" HAS_KEY "hasKey"
        SAME_AS "sameAs" DIFFERENT_FROM "differentFrom" THING "Thing" NOTHING "Nothing"
        TOP_OBJECT_PROPERTY "topObjectProperty" BOTTOM_OBJECT_PROPERTY "bottomObjectProperty"
        TOP_DATA_PROPERTY "topDataProperty" BOTTOM_DATA_PROPERTY "bottomDataProperty"
        REAL "real" RATIONAL "rational"
        // From the drafts of OWL 2, and still in published files. The standard gives it no meaning.
        DRAFT_DATATYPE "Datatype"
    }
    XSD { DECIMAL "decimal" INTEGER "integer" STRING "string" }
    SWRL { RULE "Imp" RULE_HEAD "head" }
    SKOS { PREFERRED_LABEL "prefLabel" }
}

impl Id {
    pub fn is_structural(self) -> bool {
        self <= LANG_RANGE
    }

    pub fn is_built_in_annotation(self) -> bool {
        (LABEL..=INCOMPATIBLE_WITH).contains(&self)
    }
}

/// Whether the property is one that ontologies annotate with and do not declare: Dublin Core's, and the notes of SKOS.
pub fn is_customary_annotation(iri: &str) -> bool {
    let is_note = |local: &str| {
        local.ends_with("Label") || local.ends_with("Note") || ["note", "definition", "example"].contains(&local)
    };
    iri.starts_with("http://purl.org/dc/") || iri.strip_prefix(SKOS).is_some_and(is_note)
}
