//! The keywords of the functional syntax, which are also the elements of OWL/XML.

use crate::syntax::diagnostic::{Diagnostic, nearest, quoted};
use crate::syntax::node::Span;

macro_rules! operators {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operator {
            $($name),*
        }

        const NAMES: &[&str] = &[$(stringify!($name)),*];

        fn named(word: &str) -> Option<Operator> {
            match word {
                $(stringify!($name) => Some(Operator::$name),)*
                _ => None,
            }
        }
    };
}

operators! {
    Class Datatype ObjectProperty DataProperty AnnotationProperty NamedIndividual

    ObjectInverseOf ObjectPropertyChain
    DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction
    ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf
    ObjectSomeValuesFrom ObjectAllValuesFrom ObjectHasValue ObjectHasSelf
    ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality
    DataSomeValuesFrom DataAllValuesFrom DataHasValue DataMinCardinality DataMaxCardinality DataExactCardinality

    Declaration SubClassOf EquivalentClasses DisjointClasses DisjointUnion
    SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties
    ObjectPropertyDomain ObjectPropertyRange FunctionalObjectProperty InverseFunctionalObjectProperty
    ReflexiveObjectProperty IrreflexiveObjectProperty SymmetricObjectProperty AsymmetricObjectProperty
    TransitiveObjectProperty
    SubDataPropertyOf EquivalentDataProperties DisjointDataProperties
    DataPropertyDomain DataPropertyRange FunctionalDataProperty DatatypeDefinition
    SameIndividual DifferentIndividuals ClassAssertion
    ObjectPropertyAssertion NegativeObjectPropertyAssertion DataPropertyAssertion NegativeDataPropertyAssertion

    Annotation AnnotationAssertion SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
    Import HasKey DLSafeRule DescriptionGraphRule DescriptionGraph
}

impl Operator {
    pub fn read(word: &str, span: Span) -> Result<Operator, Diagnostic> {
        named(word).ok_or_else(|| Diagnostic {
            help: nearest(word, NAMES.iter().copied()).map(|meant| format!("did you mean `{meant}`?")),
            ..Diagnostic::error(span, format!("{} is not a keyword of OWL", quoted(word)))
        })
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub fn is_entity(self) -> bool {
        self as u8 <= Operator::NamedIndividual as u8
    }

    /// Whether it is refused whatever its arguments are, so that they need not be read.
    pub fn is_beyond_ctl(self) -> bool {
        self as u8 >= Operator::HasKey as u8
    }
}
