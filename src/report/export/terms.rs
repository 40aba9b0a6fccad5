//! Concepts, roles and names for other reasoners.

use super::profile::{Profile, as_loops, named};
use super::spelling::{self, Syntax};
use crate::limits::deep;
use crate::syntax::ast::{Concept, ConceptKind, Role, RoleKind, RoleSorts, Sort, Told};
use crate::syntax::names::{IndividualName, Names};
use crate::syntax::node::Node;
use crate::syntax::walk::Mention;

pub const PREFIXES: &str = "Prefix(owl:=<http://www.w3.org/2002/07/owl#>)
Prefix(rdfs:=<http://www.w3.org/2000/01/rdf-schema#>)
Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)
";

pub type Item = Node<ItemKind>;

pub enum ItemKind {
    Word(String),
    /// With the operator as OWL and as FaCT++ spell it.
    Application([&'static str; 2], Vec<Item>),
}

pub fn word(text: impl ToString) -> Item {
    ItemKind::Word(text.to_string()).into()
}

pub fn apply(owl: &'static str, fact: &'static str, arguments: impl IntoIterator<Item = Item>) -> Item {
    ItemKind::Application([owl, fact], arguments.into_iter().collect()).into()
}

impl ItemKind {
    pub fn line(&self, syntax: Syntax) -> String {
        let mut line = String::new();
        self.write(syntax, &mut line);
        line + "\n"
    }

    fn write(&self, syntax: Syntax, out: &mut String) {
        let (operators, arguments) = match self {
            ItemKind::Word(text) => return out.push_str(text),
            ItemKind::Application(operators, arguments) => (operators, arguments),
        };
        out.extend(if syntax == Syntax::Owl { [operators[0], "(", ""] } else { ["(", operators[1], " "] });
        for (position, argument) in arguments.iter().enumerate() {
            out.extend((position > 0).then_some(' '));
            deep(|| argument.write(syntax, out));
        }
        out.push(')');
    }
}

/// Its methods return None for what the syntax cannot express.
pub struct Writer<'a> {
    sorts: &'a RoleSorts,
    pub syntax: Syntax,
    pub profile: Profile,
    /// Of the concepts, the roles and the individuals.
    spellings: [Vec<String>; 3],
}

impl<'a> Writer<'a> {
    pub fn new(axioms: &[Told], names: &Names, sorts: &'a RoleSorts, syntax: Syntax) -> Self {
        let (spell, profile): (fn(_, _) -> _, _) = match syntax {
            Syntax::Owl => (spelling::iris, Profile::new(axioms)),
            Syntax::Fact => (spelling::words, Profile::default()),
        };
        let tables = [(&names.concepts, "concept"), (&names.roles, "role"), (&names.individuals, "individual")];
        Writer { sorts, syntax, profile, spellings: tables.map(|(table, kind)| spell(table, kind)) }
    }

    fn name(&self, name: Mention) -> Item {
        let (space, number) = match name {
            Mention::Concept(name) => (0, name.0),
            Mention::Role(name) => (1, name.0),
            Mention::Individual(name) => (2, name.0),
        };
        word(&self.spellings[space][number as usize])
    }

    pub fn individual(&self, name: IndividualName) -> Item {
        self.name(Mention::Individual(name))
    }

    pub fn declaration(&self, name: Mention) -> Option<Item> {
        let (owl, fact) = match name {
            Mention::Concept(_) => ("Class", "defprimconcept"),
            Mention::Individual(_) => ("NamedIndividual", "defindividual"),
            Mention::Role(role) if self.sorts.of(role) == Sort::Object => ("ObjectProperty", "defprimrole"),
            Mention::Role(role) => {
                (self.sorts.of(role) == Sort::Value && self.syntax == Syntax::Owl).then_some(("DataProperty", ""))?
            }
        };
        let declared = apply(owl, fact, [self.name(name)]);
        Some(if self.syntax == Syntax::Owl { apply("Declaration", "", [declared]) } else { declared })
    }

    pub fn is_data(&self, role: &Role) -> bool {
        matches!(**role, RoleKind::Name(name) if self.sorts.of(name) == Sort::Value)
    }

    pub fn data_role(&self, role: &Role) -> Option<Item> {
        let RoleKind::Name(name) = **role else { return None };
        (self.is_data(role) && self.syntax == Syntax::Owl).then(|| self.name(Mention::Role(name)))
    }

    pub fn role(&self, role: &Role) -> Option<Item> {
        let (name, is_inverse) = named(role)?;
        let named = (self.sorts.of(name) == Sort::Object).then(|| self.name(Mention::Role(name)))?;
        Some(if is_inverse { apply("ObjectInverseOf", "inv", [named]) } else { named })
    }

    pub fn concepts(&self, concepts: &[Concept]) -> Option<Vec<Item>> {
        concepts.iter().map(|concept| self.concept(concept)).collect()
    }

    pub fn concept(&self, concept: &Concept) -> Option<Item> {
        let extreme = |is_top: bool| {
            word([["owl:Nothing", "owl:Thing"], ["*BOTTOM*", "*TOP*"]][self.syntax as usize][usize::from(is_top)])
        };
        let restriction =
            |[objects, data, fact]: [&'static str; 3], count: Option<Item>, role, filler| match self.is_data(role) {
                true => Some(apply(data, fact, count.into_iter().chain([self.data_role(role)?, self.range(filler)?]))),
                false => Some(apply(objects, fact, count.into_iter().chain([self.role(role)?, self.concept(filler)?]))),
            };
        deep(|| match &**concept {
            ConceptKind::Top => Some(extreme(true)),
            ConceptKind::Bottom => Some(extreme(false)),
            ConceptKind::Name(name) => Some(self.name(Mention::Concept(*name))),
            ConceptKind::Not(inner) => Some(apply("ObjectComplementOf", "not", [self.concept(inner)?])),
            ConceptKind::And(parts) | ConceptKind::Or(parts) => {
                match (&parts[..], matches!(**concept, ConceptKind::And(_))) {
                    ([], is_and) => Some(extreme(is_and)),
                    ([only], _) => self.concept(only),
                    (_, true) => Some(apply("ObjectIntersectionOf", "and", self.concepts(parts)?)),
                    (_, false) => Some(apply("ObjectUnionOf", "or", self.concepts(parts)?)),
                }
            }
            ConceptKind::Some(role, filler) if as_loops(role).is_some() => {
                let has_self = apply("ObjectHasSelf", "self-ref", [self.role(as_loops(role)?)?]);
                Some(match **filler {
                    ConceptKind::Top => has_self,
                    _ => apply("ObjectIntersectionOf", "and", [has_self, self.concept(filler)?]),
                })
            }
            // These need no counting, which OWL 2 DL forbids on such a role.
            ConceptKind::AtLeast(count, role, filler) if self.profile.is_composite(role) => match count.is_zero() {
                true => Some(extreme(true)),
                false => {
                    self.concept(&ConceptKind::Some(role.clone(), filler.clone()).into()).filter(|_| count.is_one())
                }
            },
            ConceptKind::AtMost(count, role, filler) if self.profile.is_composite(role) => {
                let some = ConceptKind::Some(role.clone(), filler.clone());
                self.concept(&ConceptKind::Not(some.into()).into()).filter(|_| count.is_zero())
            }
            ConceptKind::Some(role, filler) => {
                restriction(["ObjectSomeValuesFrom", "DataSomeValuesFrom", "some"], None, role, filler)
            }
            ConceptKind::All(role, filler) => {
                restriction(["ObjectAllValuesFrom", "DataAllValuesFrom", "all"], None, role, filler)
            }
            ConceptKind::AtLeast(count, role, filler) => {
                restriction(["ObjectMinCardinality", "DataMinCardinality", "atleast"], Some(word(count)), role, filler)
            }
            ConceptKind::AtMost(count, role, filler) => {
                restriction(["ObjectMaxCardinality", "DataMaxCardinality", "atmost"], Some(word(count)), role, filler)
            }
            ConceptKind::OneOf(names) => {
                Some(apply("ObjectOneOf", "one-of", names.iter().map(|&name| self.individual(name))))
            }
            ConceptKind::Constrain(paths, predicate) if paths.len() == 1 => {
                self.concept(&ConceptKind::Some(paths[0].clone(), ConceptKind::Range(predicate.clone()).into()).into())
            }
            _ => None,
        })
    }
}
