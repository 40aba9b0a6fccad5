//! Questions, retrievals and validations.

use super::keywords::{INQUIRIES, STATEMENTS};
use super::{Parsed, Parser};
use crate::syntax::ast::{AssertionKind, Inquiry, Member, Question, Relatives, Retrieval};
use crate::syntax::node::Node;
use crate::syntax::tokens::Sexp;

/// RACER's own inquiries, which change no verdict. A word that ends with a hyphen stands for all that start with it.
const UNSUPPORTED: &str = "retrieve retrieve- tbox-retrieve evaluate describe- get- all- print- show- individual- concept- role- check- told-value save- defquery";

impl<'a> Parser<'a> {
    pub(super) fn inquiry(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Inquiry>> {
        Ok(Some(match head {
            "validate-true" | "validate-not-true" => {
                let asked = self.arguments(list, "QUESTION")?[0];
                match self.question(asked, asked.head().as_str())? {
                    Some(question) => Inquiry::Validate(question, head == "validate-true"),
                    None => return self.unsupported(asked, "a question, such as (concept-subsumes? C D)"),
                }
            }
            "validate-set" => {
                let arguments = self.arguments(list, "RETRIEVAL MEMBER…")?;
                let Some(retrieval) = self.retrieval(arguments[0], arguments[0].head().as_str())? else {
                    return self.unsupported(arguments[0], "a retrieval, such as (concept-parents C)");
                };
                let members =
                    self.each(arguments[1..].iter().copied(), |parser, member| parser.member(&retrieval, member))?;
                Inquiry::ValidateSet(retrieval, members.into_iter().flatten().collect())
            }
            _ => match (self.question(list, head)?, self.retrieval(list, head)?) {
                (Some(question), _) => Inquiry::Question(question),
                (_, Some(retrieval)) => Inquiry::Retrieval(retrieval),
                _ if is_unsupported(head) => Inquiry::Unsupported(head.into()),
                _ => return Ok(None),
            },
        }))
    }

    fn unsupported(&mut self, asked: Sexp<'a>, what: &str) -> Parsed<Option<Inquiry>> {
        let head = asked.head();
        if is_unsupported(head.as_str()) {
            Ok(Some(Inquiry::Unsupported(head.as_str().into())))
        } else {
            Err(self.unknown_head(asked, what, INQUIRIES))
        }
    }

    fn question(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Question>> {
        let entailed = |kind| Question::Entailed(Node::new(kind, list.span()));
        Ok(Some(match head {
            "concept-subsumes?" | "concept-equivalent?" | "concept-disjoint?" => {
                let arguments = self.arguments(list, "CONCEPT CONCEPT")?;
                let (one, other) = (self.concept(arguments[0]), self.concept(arguments[1]));
                match head {
                    "concept-subsumes?" => Question::ConceptSubsumes { general: one?, specific: other? },
                    "concept-equivalent?" => Question::ConceptsEquivalent(one?, other?),
                    _ => Question::ConceptsDisjoint(one?, other?),
                }
            }
            "role-subsumes?" => {
                let arguments = self.arguments(list, "ROLE ROLE")?;
                Question::RoleSubsumes { general: self.role(arguments[0])?, specific: self.role(arguments[1])? }
            }
            "concept-satisfiable?" => {
                let concept = self.arguments(list, "CONCEPT")?[0];
                Question::Satisfiable(self.concept(concept)?)
            }
            "tbox-coherent?" => self.arguments(list, "").map(|_| Question::Coherent)?,
            "abox-consistent?" => self.arguments(list, "").map(|_| Question::Consistent)?,
            "individual-instance?" => entailed(self.instance(list)?),
            "individual-related?" | "individuals-related?" => entailed(self.related(list)?),
            "individual-equal?" | "individuals-equal?" => entailed(self.same(list)?),
            "individual-not-equal?" | "individuals-not-equal?" => entailed(AssertionKind::Not(self.same(list)?.into())),
            "constraint-entailed?" => {
                let constraint = self.arguments(list, "CONSTRAINT")?[0];
                Question::Entailed(self.constraint_assertion(constraint)?)
            }
            _ => return Ok(None),
        }))
    }

    fn retrieval(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Retrieval>> {
        let (subject, rest) = head.split_once('-').unwrap_or_default();
        let relatives = match rest {
            "parents" => Some(Relatives::Parents),
            "ancestors" => Some(Relatives::Ancestors),
            "offspring" | "children" => Some(Relatives::Children),
            "descendants" => Some(Relatives::Descendants),
            "synonyms" => Some(Relatives::Synonyms),
            _ => None,
        };
        let only = |parser: &mut Self, shape| {
            parser.arguments(list, shape).map(|arguments| arguments.first().copied().unwrap_or(list))
        };
        Ok(Some(match (subject, relatives, head) {
            ("concept", Some(relatives), _) => {
                Retrieval::Concepts(relatives, only(self, "CONCEPT").and_then(|concept| self.concept(concept))?)
            }
            ("role", Some(relatives), _) => {
                Retrieval::Roles(relatives, only(self, "ROLE").and_then(|role| self.role(role))?)
            }
            (.., "concept-instances" | "concept-direct-instances") => Retrieval::Instances {
                concept: only(self, "CONCEPT").and_then(|concept| self.concept(concept))?,
                direct: head.contains("direct"),
            },
            (.., "individual-types" | "individual-direct-types") => Retrieval::Types {
                individual: only(self, "INDIVIDUAL").and_then(|name| self.individual(name))?,
                direct: head.contains("direct"),
            },
            (.., "individual-fillers" | "individual-possible-fillers") => {
                let arguments = self.arguments(list, "INDIVIDUAL ROLE")?;
                let make = if head.contains("possible") { Retrieval::PossibleFillers } else { Retrieval::Fillers };
                make(self.individual(arguments[0])?, self.role(arguments[1])?)
            }
            (.., "individual-possible-types") => {
                Retrieval::PossibleTypes(only(self, "INDIVIDUAL").and_then(|name| self.individual(name))?)
            }
            (.., "concept-possible-instances") => {
                Retrieval::PossibleInstances(only(self, "CONCEPT").and_then(|concept| self.concept(concept))?)
            }
            (.., "all-individuals") => only(self, "").map(|_| Retrieval::AllIndividuals)?,
            (.., "all-atomic-concepts") => only(self, "").map(|_| Retrieval::AllConcepts)?,
            (.., "check-tbox-coherence") => only(self, "").map(|_| Retrieval::UnsatisfiableConcepts)?,
            (.., "taxonomy") => only(self, "").map(|_| Retrieval::Taxonomy)?,
            _ => return Ok(None),
        }))
    }

    /// None for `top` and `bottom`, which no answer lists.
    fn member(&mut self, retrieval: &Retrieval, member: Sexp<'a>) -> Parsed<Option<Member>> {
        Ok(Some(match retrieval {
            Retrieval::Instances { .. }
            | Retrieval::Fillers(..)
            | Retrieval::PossibleFillers(..)
            | Retrieval::PossibleInstances(_)
            | Retrieval::AllIndividuals => Member::Filler(self.filler(member)?),
            _ if Self::extreme(member).is_some() => return Ok(None),
            Retrieval::Roles(..) => Member::Role(self.role_name(member)?),
            _ => Member::Concept(self.concept_name(member)?),
        }))
    }
}

pub fn starts_inquiry(head: &str) -> bool {
    let is_among = |words: &str| words.split_whitespace().any(|word| word == head);
    is_among(INQUIRIES) || !is_among(STATEMENTS) && is_unsupported(head)
}

/// A near miss of a known inquiry is a mistake, and is reported as one.
fn is_unsupported(head: &str) -> bool {
    let is_listed = UNSUPPORTED.split(' ').any(|word| head == word || word.ends_with('-') && head.starts_with(word));
    if !is_listed && !head.ends_with('?') {
        return false;
    }
    let is_near = |known: &str| strsim::osa_distance(head, known) <= 2;
    let could_tell =
        ["all-different", "role-inclusion", "concept-inclusion", "role-equivalent"].into_iter().any(is_near)
            || head.contains("-is-")
            || head.contains("-has-");
    !could_tell && !INQUIRIES.split_whitespace().any(is_near)
}
