//! Statements about concepts and individuals, and what scripts say between them.

use super::assertions::starts_assertion;
use super::dialects::usual_head;
use super::keywords::{INQUIRIES, STATEMENTS};
use super::scripts::{IDLE, RESETS, is_among};
use super::survey::prefix_defined;
use super::{Parsed, Parser};
use crate::syntax::ast::{AssertionKind, Axiom, Concept, ConceptKind, StatementKind};
use crate::syntax::diagnostic::{Diagnostic, nearest, quoted};
use crate::syntax::node::Node;
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    pub(super) fn statement(&mut self, list: Sexp<'a>) -> Parsed<StatementKind> {
        let head = list.head();
        let head = usual_head(head.as_str());
        for parse in [Self::concept_statement, Self::individual_statement, Self::role_statement, Self::script_statement]
        {
            if let Some(axioms) = parse(self, list, head)? {
                return Ok(StatementKind::Tell(axioms));
            }
        }
        if let Some(inquiry) = self.inquiry(list, head)? {
            return Ok(StatementKind::Ask(inquiry));
        }
        let Some(word) = list.items().next().filter(|word| word.is_name()) else {
            return Err(self.expected(list, "a statement"));
        };
        let message = format!("{} is not a statement that ctl knows", quoted(word.raw()));
        Err(match nearest(word.raw(), STATEMENTS.split_whitespace().chain(INQUIRIES.split_whitespace())) {
            Some(meant) if !self.options.skip_unsupported => {
                self.report(Diagnostic::error(word.span(), message).help(format!("did you mean `{meant}`?")))
            }
            _ => self.beyond(word, message),
        })
    }

    /// The name that a statement defines. Files do restate `top` and `bottom`.
    fn defined(&mut self, name: Sexp<'a>) -> Parsed<Concept> {
        let kind = match Self::extreme(name) {
            Some(extreme) => extreme,
            None if name.is_name() && self.names_range(name) => {
                return Err(self.error(name, format!("{} is a range, and cannot be a concept too", quoted(name.raw()))));
            }
            None if name.is_name() => ConceptKind::Name(self.declare_concept(name)?),
            None => return Err(self.expected(name, "a name for the concept")),
        };
        Ok(Node::new(kind, name.span()))
    }

    fn primitive(&mut self, name: Sexp<'a>, body: Option<&Sexp<'a>>) -> Parsed<Vec<Axiom>> {
        let (name, body) =
            (self.defined(name), body.filter(|body| !body.is("nil")).map(|&body| self.object_concept(body)));
        let name = name?;
        Ok(match (&*name, body.transpose()?) {
            (ConceptKind::Name(name), None) => vec![Axiom::DeclareConcept(*name)],
            (_, body) => body.into_iter().map(|body| Axiom::Implies(name.clone(), body)).collect(),
        })
    }

    fn concept_statement(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Vec<Axiom>>> {
        let defines_range =
            |parser: &mut Self| list.items().nth(1).is_some_and(|name| name.is_name() && parser.names_range(name));
        Ok(Some(match head {
            "define-primitive-concept" | "defprimconcept" => {
                let arguments = self.arguments(list, "NAME [CONCEPT]")?;
                self.primitive(arguments[0], arguments.get(1))?
            }
            "define-concept" | "defconcept" | "equivalent" | "equal_c"
                if defines_range(self) && (head.starts_with("def") || list.items().count() == 3) =>
            {
                let name = self.arguments(list, "NAME RANGE")?[0];
                let key = self.key_of(name);
                let is_this_one = self.survey.range_bodies.get(&key) == list.items().nth(2).map(Sexp::span).as_ref();
                if is_this_one {
                    self.concept(name)?
                } else {
                    self.defined(name)?
                };
                Vec::new()
            }
            "define-concept" | "defconcept" => {
                let arguments = self.arguments(list, "NAME CONCEPT")?;
                let (name, body) = (self.defined(arguments[0]), self.object_concept(arguments[1]));
                vec![Axiom::Equivalent(name?, body?)]
            }
            "define-disjoint-primitive-concept" | "define-disjoint-primitive" => {
                let mut arguments = self.arguments(list, "NAME (GROUPS) [CONCEPT]")?;
                self.order_disjoint_primitive(head, &mut arguments);
                let mut axioms = self.primitive(arguments[0], arguments.get(2))?;
                let name = self.concept_name(arguments[0])?;
                axioms.extend(
                    self.each(arguments[1].listed(), Self::group_name)?
                        .into_iter()
                        .map(|group| Axiom::InGroup(name, group)),
                );
                axioms
            }
            "implies" | "implies_c" | "concept-inclusion" => {
                let arguments = self.arguments(list, "CONCEPT CONCEPT")?;
                let (sub, sup) = (self.object_concept(arguments[0]), self.object_concept(arguments[1]));
                vec![Axiom::Implies(sub?, sup?)]
            }
            "equivalent" | "equal_c" => {
                let arguments = self.arguments(list, "CONCEPT CONCEPT MORE…")?;
                let concepts = self.each(arguments, Self::object_concept)?;
                // A name before a range would print as the definition of a range.
                let pair = |(other, written): (&Concept, Sexp<'a>)| match self.is_range(written) {
                    Some(true) if matches!(*concepts[0], ConceptKind::Name(_)) => {
                        Axiom::Equivalent(other.clone(), concepts[0].clone())
                    }
                    _ => Axiom::Equivalent(concepts[0].clone(), other.clone()),
                };
                concepts[1..].iter().zip(list.items().skip(2)).map(pair).collect()
            }
            "disjoint" | "disjoint_c" => vec![Axiom::Disjoint(self.each(list.items().skip(1), Self::object_concept)?)],
            "at-least-instances" | "at-most-instances" | "exactly-instances" => {
                let arguments = self.arguments(list, "COUNT CONCEPT")?;
                let (count, concept) = (self.count(arguments[0])?, self.object_concept(arguments[1])?);
                let least =
                    (head != "at-most-instances").then(|| Axiom::AtLeastInstances(count.clone(), concept.clone()));
                least
                    .into_iter()
                    .chain((head != "at-least-instances").then(|| Axiom::AtMostInstances(count, concept)))
                    .collect()
            }
            "define-rule" if list.items().nth(1).is_some_and(Sexp::is_list) => {
                return Err(self.beyond(list, "RACER's rules with variables are not supported"));
            }
            "define-rule" => {
                let arguments = self.arguments(list, "NAME CONCEPT CONCEPT")?;
                if !arguments[0].is_name() {
                    return Err(self.expected(arguments[0], "a name for the rule"));
                }
                vec![Axiom::Rule(self.object_concept(arguments[1])?, self.object_concept(arguments[2])?)]
            }
            "define-constant" => self.define_constant(list).map(|()| Vec::new())?,
            "define-predicate" => {
                let name = self.arguments(list, "NAME PREDICATE")?[0];
                if name.is_name() {
                    self.any_predicate(name)?
                } else {
                    return Err(self.expected(name, "a name for the predicate"));
                };
                Vec::new()
            }
            _ => return Ok(None),
        }))
    }

    fn individual_statement(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Vec<Axiom>>> {
        Ok(Some(match head {
            _ if starts_assertion(head) => vec![Axiom::Assert(self.assertion(list)?)],
            "state" => {
                let arguments = self.arguments(list, "ASSERTION MORE…")?;
                self.each(arguments, Self::assertion)?.into_iter().map(Axiom::Assert).collect()
            }
            "define-distinct-individual"
            | "define-individual"
            | "defindividual"
            | "define-primitive-individual"
            | "define-anonymous-individual" => {
                let has_keyword = list.items().nth(2).is_some_and(|keyword| keyword.is(":type"));
                let arguments =
                    self.arguments(list, if has_keyword { "NAME :type CONCEPT" } else { "NAME [CONCEPT]" })?;
                let name = self.declare_individual(arguments[0])?;
                let concept = arguments.get(1 + usize::from(has_keyword)).filter(|concept| !concept.is("nil"));
                let concept = concept.map(|&concept| self.object_concept(concept)).transpose()?;
                let instance = concept
                    .map(|concept| Axiom::Assert(Node::new(AssertionKind::Instance(name, concept), list.span())));
                let declaration =
                    if head.contains("anonymous") { Axiom::Anonymous(name) } else { Axiom::DeclareIndividual(name) };
                std::iter::once(declaration).chain(instance).collect()
            }
            "different" | "different-individuals" | "all-different" | "distinct" => {
                vec![Axiom::AllDifferent(self.individuals(list)?)]
            }
            "close-role" | "close-role-fillers" => {
                let arguments = self.arguments(list, "INDIVIDUAL ROLE")?;
                let (name, role) = (self.individual(arguments[0])?, self.role(arguments[1])?);
                vec![if head == "close-role" {
                    Axiom::CloseRole(name, role)
                } else {
                    Axiom::CloseRoleFillers(name, role)
                }]
            }
            _ => return Ok(None),
        }))
    }

    fn script_statement(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Vec<Axiom>>> {
        match head {
            "signature" => return self.signature(list).map(Some),
            "set-unique-name-assumption" => {
                let flag = self.arguments(list, "t-or-nil")?[0];
                return Ok(Some(vec![Axiom::UniqueNames(self.flag(flag)?)]));
            }
            "define-prefix" => match prefix_defined(list) {
                Some((prefix, iri)) => _ = self.survey.prefixes.insert(prefix, iri),
                None => return Err(self.expected(list, "(define-prefix \"PREFIX\" \"IRI\")")),
            },
            "racer-read-file" | "include-kb" => return Err(self.expected(list, &format!("({head} \"FILE\")"))),
            _ if is_among(IDLE, head) => {}
            _ if is_among(RESETS, head) || head == "delete-all-aboxes" => drop(self.arguments(list, "")?),
            _ => return Ok(None),
        }
        Ok(Some(Vec::new()))
    }

    /// The keywords of a list and what follows each, from the element at `first` on.
    pub(super) fn options(&mut self, items: &[Sexp<'a>]) -> Parsed<Vec<(Sexp<'a>, Sexp<'a>)>> {
        let pair = |pair: &[Sexp<'a>]| match *pair {
            [keyword, _] | [keyword] if !keyword.raw().starts_with(':') => {
                Err(self.expected(keyword, "an option that starts with a colon"))
            }
            [keyword, value] => Ok((keyword, value)),
            _ => Err(self.error(pair[0], format!("{} lacks its value", quoted(pair[0].raw())))),
        };
        items.chunks(2).map(pair).collect()
    }

    pub(super) fn unknown_option(&mut self, keyword: Sexp, known: &str) -> super::Failed {
        let help = nearest(keyword.raw(), known.split(' '))
            .map_or_else(|| format!("the options are {known}"), |meant| format!("did you mean `{meant}`?"));
        self.report(
            Diagnostic::error(keyword.span(), format!("{} is not an option here", quoted(keyword.raw()))).help(help),
        )
    }

    fn signature(&mut self, list: Sexp<'a>) -> Parsed<Vec<Axiom>> {
        let mut axioms = Vec::new();
        for (keyword, entries) in self.options(&list.items().skip(1).collect::<Vec<_>>())? {
            let declare = |parser: &mut Self, entry: Sexp<'a>| match keyword.keyword().as_str() {
                ":atomic-concepts" => parser.primitive(entry, None),
                ":individuals" => Ok(vec![Axiom::DeclareIndividual(parser.declare_individual(entry)?)]),
                ":objects" => parser.declare_value(entry).map(|_| Vec::new()),
                ":attributes" => match entry.listed()[..] {
                    [kind, name] => parser.typed_attribute(name, Some(kind)),
                    _ => Err(parser.expected(entry, "(TYPE NAME)")),
                },
                section @ (":roles" | ":transitive-roles" | ":features") => parser.signature_role(entry, section),
                _ => Err(parser.unknown_option(
                    keyword,
                    ":atomic-concepts :roles :transitive-roles :features :attributes :individuals :objects",
                )),
            };
            axioms.extend(self.each(entries.listed(), declare)?.into_iter().flatten());
        }
        Ok(axioms)
    }
}
