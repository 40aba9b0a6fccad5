//! Statements about roles and attributes.

use super::concepts::range;
use super::keywords::ROLES;
use super::roles::composition;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::{Axiom, ConceptKind, Role, RoleKind};
use crate::syntax::node::Node;
use crate::syntax::predicate::{Comparison, Domain, Predicate};
use crate::syntax::tokens::Sexp;

const OPTIONS: &str = ":parent :parents :domain :range :inverse :transitive :symmetric :reflexive :feature :right-identity :left-identity :compositions :comment";

fn inverse(role: &Role) -> Role {
    Node::new(RoleKind::Inverse(role.clone()), role.span)
}

/// Whether the role consists only of `domain`, `range` and `constrain`.
fn only_filters(role: &Role) -> bool {
    match &**role {
        RoleKind::And(parts) => {
            !parts.is_empty() && parts.iter().all(|part| **part == RoleKind::Top || deep(|| only_filters(part)))
        }
        kind => matches!(kind, RoleKind::Domain(_) | RoleKind::Range(_) | RoleKind::Constrain(..)),
    }
}

/// The axiom that gives the role a property, by the property's name.
fn property(name: &str, role: &Role) -> Axiom {
    match name {
        "transitive" | "role-is-transitive" | "transitive-roles" => Axiom::Transitive(role.clone()),
        "symmetric" => Axiom::RoleInclusion(role.clone(), inverse(role)),
        "reflexive" => Axiom::Reflexive(role.clone()),
        _ => Axiom::Functional(role.clone()),
    }
}

impl<'a> Parser<'a> {
    pub(super) fn role_statement(&mut self, list: Sexp<'a>, head: &str) -> Parsed<Option<Vec<Axiom>>> {
        Ok(Some(match head {
            "define-primitive-role"
            | "defprimrole"
            | "define-primitive-attribute"
            | "defprimattribute"
            | "define-role"
            | "define-attribute" => {
                let is_primitive = head.contains("prim");
                let arguments =
                    self.arguments(list, if is_primitive { "NAME [ROLE] OPTION…" } else { "NAME ROLE OPTION…" })?;
                let (role, mut axioms) = self.declared_role(arguments[0])?;
                axioms.extend(head.ends_with("attribute").then(|| Axiom::Functional(role.clone())));
                let body = arguments.get(1).filter(|body| !is_primitive || !body.raw().starts_with(':'));
                if let Some(&body) = body.filter(|body| !body.is("nil")) {
                    let body = self.role(body)?;
                    let is_necessary = is_primitive || only_filters(&body);
                    let says_nothing = is_primitive && *body == RoleKind::Top;
                    let axiom = if is_necessary {
                        Axiom::RoleInclusion(role.clone(), body)
                    } else {
                        Axiom::RoleEquivalence(role.clone(), body)
                    };
                    axioms.extend((!says_nothing).then_some(axiom));
                }
                self.role_options(&role, &arguments[1 + usize::from(body.is_some())..], &mut axioms)?;
                axioms
            }
            "define-concrete-domain-attribute" => self.concrete_attribute(list)?,
            "role-inclusion" | "implies-role" | "implies_r" => {
                let arguments = self.arguments(list, "ROLE ROLE")?;
                vec![Axiom::RoleInclusion(self.role_or_chain(arguments[0])?, self.role(arguments[1])?)]
            }
            "roles-equivalent" | "role-equivalent" | "equal_r" | "inverse" | "inverse-of-role" => {
                let arguments = self.arguments(list, "ROLE ROLE")?;
                let (left, right) = (self.role(arguments[0])?, self.role(arguments[1])?);
                vec![Axiom::RoleEquivalence(left, if head.starts_with("inverse") { inverse(&right) } else { right })]
            }
            "transitive" | "role-is-transitive" | "functional" | "symmetric" | "reflexive" => {
                let role = self.arguments(list, "ROLE")?[0];
                vec![property(head, &self.role(role)?)]
            }
            "domain" | "range" => {
                let arguments = self.arguments(list, "ROLE CONCEPT")?;
                let role = self.role(arguments[0])?;
                vec![self.typing(head, role, arguments[1])?]
            }
            _ => return Ok(None),
        }))
    }

    fn declared_role(&mut self, name: Sexp<'a>) -> Parsed<(Role, Vec<Axiom>)> {
        if !name.is_name() || matches!(name.keyword().as_str(), "top" | "*top*" | "bottom" | "*bottom*" | "identity") {
            return Err(self.expected(name, "a new name for the role"));
        }
        let declared = self.declare_role(name)?;
        Ok((Node::new(RoleKind::Name(declared), name.span()), vec![Axiom::DeclareRole(declared)]))
    }

    fn typing(&mut self, end: &str, role: Role, concept: Sexp<'a>) -> Parsed<Axiom> {
        Ok(if end == "domain" {
            Axiom::RoleDomain(role, self.object_concept(concept)?)
        } else {
            Axiom::RoleRange(role, self.concept(concept)?)
        })
    }

    fn is_role_term(sexp: Sexp) -> bool {
        !sexp.is_list() || ROLES.split_whitespace().any(|word| word == sexp.head().as_str())
    }

    /// RACER writes a composition as a plain list.
    fn role_or_chain(&mut self, sexp: Sexp<'a>) -> Parsed<Role> {
        if Self::is_role_term(sexp) {
            self.role(sexp)
        } else {
            Ok(Node::new(composition(self.each(sexp.items(), Self::role)?), sexp.span()))
        }
    }

    fn role_options(&mut self, role: &Role, items: &[Sexp<'a>], axioms: &mut Vec<Axiom>) -> Parsed<()> {
        let chain = |first: &Role, second: &Role| {
            Axiom::RoleInclusion(RoleKind::Compose(vec![first.clone(), second.clone()]).into(), role.clone())
        };
        for (keyword, value) in self.options(items)? {
            let word = keyword.keyword();
            let roles = if Self::is_role_term(value) { vec![value] } else { value.listed() };
            match word.as_str().trim_start_matches(':') {
                flag @ ("transitive" | "symmetric" | "reflexive" | "feature" | "functional") => {
                    axioms.extend(self.flag(value)?.then(|| property(flag, role)))
                }
                "comment" => {}
                _ if value.is("nil") && OPTIONS.split(' ').any(|option| option == word.as_str()) => {}
                "parent" | "parents" => {
                    let parents = self.each(roles, Self::role)?.into_iter().filter(|parent| **parent != RoleKind::Top);
                    axioms.extend(parents.map(|parent| Axiom::RoleInclusion(role.clone(), parent)));
                }
                end @ ("domain" | "range") => axioms.push(self.typing(end, role.clone(), value)?),
                "inverse" => {
                    let other = self.role(value)?;
                    if let RoleKind::Name(name) = *other {
                        self.names.roles.entries[name.0 as usize].declaration.get_or_insert(value.span());
                    }
                    axioms.push(Axiom::RoleEquivalence(other, inverse(role)));
                }
                "right-identity" => axioms.extend(self.each(roles, Self::role)?.iter().map(|other| chain(role, other))),
                "left-identity" => axioms.extend(self.each(roles, Self::role)?.iter().map(|other| chain(other, role))),
                "compositions" => {
                    let chains = self.each(value.listed(), Self::role_or_chain)?;
                    axioms.extend(chains.into_iter().map(|chain| Axiom::RoleInclusion(chain, role.clone())));
                }
                _ => return Err(self.unknown_option(keyword, OPTIONS)),
            }
        }
        Ok(())
    }

    pub(super) fn signature_role(&mut self, entry: Sexp<'a>, section: &str) -> Parsed<Vec<Axiom>> {
        let items = entry.listed();
        let (role, mut axioms) = self.declared_role(items.first().copied().unwrap_or(entry))?;
        axioms.extend((section != ":roles").then(|| property(&section[1..], &role)));
        self.role_options(&role, items.get(1..).unwrap_or_default(), &mut axioms).map(|()| axioms)
    }

    fn concrete_attribute(&mut self, list: Sexp<'a>) -> Parsed<Vec<Axiom>> {
        let arguments = self.arguments(list, "NAME :type TYPE OPTION…")?;
        let (types, others): (Vec<_>, Vec<_>) =
            self.options(&arguments[1..])?.into_iter().partition(|(keyword, _)| keyword.is(":type"));
        let [(_, kind)] = types[..] else { return Err(self.expected(list, "one :type")) };
        let mut axioms = self.typed_attribute(arguments[0], kind)?;
        let (role, others) =
            (self.role(arguments[0])?, others.into_iter().flat_map(<[Sexp; 2]>::from).collect::<Vec<_>>());
        self.role_options(&role, &others, &mut axioms).map(|()| axioms)
    }

    pub(super) fn typed_attribute(&mut self, name: Sexp<'a>, kind: Sexp<'a>) -> Parsed<Vec<Axiom>> {
        self.has_values = true;
        let (role, mut axioms) = self.declared_role(name)?;
        let natural = Predicate { domain: Domain::Integer, ..Predicate::compared_with(Comparison::AtLeast, 0.into()) };
        let values: ConceptKind = range(match kind.keyword().as_str() {
            "cardinal" => natural,
            "integer" => Predicate::any(Domain::Integer),
            "real" => Predicate::any(Domain::Real),
            "string" => Predicate::any(Domain::String),
            "boolean" => Predicate::any(Domain::Boolean),
            _ => return Err(self.expected(kind, "one of the types integer, cardinal, real, string and boolean")),
        });
        axioms.extend([Axiom::Functional(role.clone()), Axiom::RoleRange(role, Node::new(values, kind.span()))]);
        Ok(axioms)
    }
}
