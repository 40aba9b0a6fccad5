//! Statements about roles and attributes.

use super::dialects::{built_in_role, is_top_data_role, usual_head};
use super::keywords::ROLES;
use super::roles::{composition, loops};
use super::words::range;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::{Axiom, Role, RoleKind};
use crate::syntax::node::Node;
use crate::syntax::predicate::{Domain, Predicate};
use crate::syntax::tokens::Sexp;
use crate::syntax::walk::Piece;

const OPTIONS: &str = ":parent :parents :domain :range :inverse :transitive :symmetric :asymmetric :reflexive :irreflexive :feature :right-identity :left-identity :compositions :comment";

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
        "transitive" | "transitive-roles" => Axiom::Transitive(role.clone()),
        "symmetric" => Axiom::RoleInclusion(role.clone(), inverse(role)),
        "reflexive" => Axiom::Reflexive(role.clone()),
        "irreflexive" => empty(loops(role)),
        "asymmetric" => disjoint(role, &inverse(role)),
        _ => Axiom::Functional(role.clone()),
    }
}

fn empty(role: Role) -> Axiom {
    Axiom::RoleInclusion(role, RoleKind::Bottom.into())
}

fn disjoint(one: &Role, other: &Role) -> Axiom {
    empty(Node::new(RoleKind::And(vec![one.clone(), other.clone()]), one.span))
}

/// Whether the axiom says of the built-in roles only what holds of them anyway, as tools do when they save them.
fn is_restated(axiom: &Axiom) -> bool {
    let extreme = |role: &Role| match &**role {
        RoleKind::Inverse(inner) => (**inner).clone(),
        other => other.clone(),
    };
    !Piece::Axiom(axiom).any(|piece| matches!(piece, Piece::Name(_)))
        && match axiom {
            Axiom::Transitive(role) => matches!(**role, RoleKind::Top | RoleKind::Bottom),
            Axiom::Reflexive(role) => **role == RoleKind::Top,
            Axiom::RoleInclusion(one, other) | Axiom::RoleEquivalence(one, other) => extreme(one) == extreme(other),
            _ => false,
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
                if let Some(&body) = body.filter(|&&body| !(body.is("nil") || is_primitive && is_top_data_role(body))) {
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
            "define-concrete-domain-attribute" => self.data_role(list, ":type", Self::typed_attribute)?,
            "define-datatype-property" => self.data_role(list, ":range", Self::datatype_property)?,
            "datatype-role-has-range" => {
                let arguments = self.arguments(list, "ROLE RANGE")?;
                vec![Axiom::RoleRange(self.role(arguments[0])?, self.data_range(arguments[1])?)]
            }
            "role-is-used-as-datatype-property" | "role-is-used-as-annotation-property" => {
                let name = self.arguments(list, "NAME")?[0];
                self.declared_role(name)?.1
            }
            "role-inclusion" | "implies-role" | "implies_r" => {
                let arguments = self.arguments(list, "ROLE ROLE")?;
                let sub = self.role_or_chain(arguments[0])?;
                let sup = (!is_top_data_role(arguments[1])).then(|| self.role(arguments[1])).transpose()?;
                sup.map(|sup| Axiom::RoleInclusion(sub, sup)).into_iter().collect()
            }
            "role-equivalent" | "equal_r" | "roles-disjoint" => {
                let is_pair = list.items().count() <= 4
                    && list.items().last().map_or(Ok(false), |last| self.is_knowledge_base(last))?;
                let arguments = self.arguments(list, if is_pair { "ROLE ROLE" } else { "ROLE ROLE MORE…" })?;
                let roles = self.each(arguments, Self::role)?;
                let after = |at: usize| roles[at + 1..].iter().map(move |other| (at, other));
                match head {
                    "roles-disjoint" => {
                        (0..roles.len()).flat_map(after).map(|(at, other)| disjoint(&roles[at], other)).collect()
                    }
                    _ => after(0).map(|(at, other)| Axiom::RoleEquivalence(roles[at].clone(), other.clone())).collect(),
                }
            }
            "roles-equivalent" | "inverse" => {
                let arguments = self.arguments(list, "ROLE ROLE")?;
                let (left, right) = (self.role(arguments[0])?, self.role(arguments[1])?);
                vec![Axiom::RoleEquivalence(left, if head == "inverse" { inverse(&right) } else { right })]
            }
            "transitive" | "functional" | "symmetric" | "asymmetric" | "reflexive" | "irreflexive" => {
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
        if let Some(built_in) = built_in_role(name) {
            return Ok((Node::new(built_in, name.span()), Vec::new()));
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
        !sexp.is_list() || ROLES.split_whitespace().any(|word| word == usual_head(sexp.head().as_str()))
    }

    /// RACER writes a composition as a plain list.
    pub(super) fn role_or_chain(&mut self, sexp: Sexp<'a>) -> Parsed<Role> {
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
            match word.as_str().trim_start_matches(':').trim_end_matches("-p") {
                flag @ ("transitive" | "symmetric" | "asymmetric" | "reflexive" | "irreflexive" | "feature"
                | "functional") => axioms.extend(self.flag(value)?.then(|| property(flag, role))),
                "comment" => {}
                _ if value.is("nil") && OPTIONS.split(' ').any(|option| option == word.as_str()) => {}
                "parent" | "parents" | "supers" => {
                    let roles = roles.into_iter().filter(|&parent| !is_top_data_role(parent));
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
        axioms.retain(|axiom| !is_restated(axiom));
        Ok(())
    }

    pub(super) fn signature_role(&mut self, entry: Sexp<'a>, section: &str) -> Parsed<Vec<Axiom>> {
        let items = entry.listed();
        let (role, mut axioms) = self.declared_role(items.first().copied().unwrap_or(entry))?;
        axioms.extend((section != ":roles").then(|| property(&section[1..], &role)));
        self.role_options(&role, items.get(1..).unwrap_or_default(), &mut axioms).map(|()| axioms)
    }

    /// A definition `(HEAD NAME OPTION…)`, whose option `special` goes to `declare`.
    fn data_role(
        &mut self,
        list: Sexp<'a>,
        special: &str,
        declare: fn(&mut Self, Sexp<'a>, Option<Sexp<'a>>) -> Parsed<Vec<Axiom>>,
    ) -> Parsed<Vec<Axiom>> {
        let arguments = self.arguments(list, "NAME OPTION…")?;
        let (own, others): (Vec<_>, Vec<_>) =
            self.options(&arguments[1..])?.into_iter().partition(|(keyword, _)| keyword.is(special));
        if own.len() > 1 {
            return Err(self.expected(list, &format!("one {special}")));
        }
        let mut axioms = declare(self, arguments[0], own.first().map(|&(_, value)| value))?;
        let (role, others) =
            (self.role(arguments[0])?, others.into_iter().flat_map(<[Sexp; 2]>::from).collect::<Vec<_>>());
        self.role_options(&role, &others, &mut axioms).map(|()| axioms)
    }

    fn datatype_property(&mut self, name: Sexp<'a>, values: Option<Sexp<'a>>) -> Parsed<Vec<Axiom>> {
        let (role, mut axioms) = self.declared_role(name)?;
        let values = values.filter(|values| !values.is("nil")).map(|values| self.data_range(values)).transpose()?;
        axioms.extend(values.map(|values| Axiom::RoleRange(role, values)));
        Ok(axioms)
    }

    /// Without a type it holds integers, as in RACER.
    pub(super) fn typed_attribute(&mut self, name: Sexp<'a>, kind: Option<Sexp<'a>>) -> Parsed<Vec<Axiom>> {
        self.has_values = true;
        let (role, mut axioms) = self.declared_role(name)?;
        let values =
            kind.map_or_else(|| Ok(range(Predicate::any(Domain::Integer))), |kind| self.attribute_type(kind))?;
        let values = Node::new(values, kind.unwrap_or(name).span());
        axioms.extend([Axiom::Functional(role.clone()), Axiom::RoleRange(role, values)]);
        Ok(axioms)
    }
}
