//! Role terms.

use super::dialects::{built_in_role, is_top_data_role, usual_head};
use super::keywords::ROLES;
use super::{Parsed, Parser};
use crate::limits::deep;
use crate::syntax::ast::{End, Role, RoleKind};
use crate::syntax::names::RoleName;
use crate::syntax::node::Node;
use crate::syntax::tokens::Sexp;

impl<'a> Parser<'a> {
    pub(super) fn role(&mut self, sexp: Sexp<'a>) -> Parsed<Role> {
        let kind = match built_in_role(sexp) {
            _ if sexp.is_list() => deep(|| self.compound_role(sexp))?,
            Some(built_in) => built_in,
            None => {
                if is_top_data_role(sexp) {
                    let message = "ctl has no role that reaches every value, so this is an ordinary one";
                    self.warn(sexp, message, "what is said of it applies only to its own fillers");
                }
                RoleKind::Name(self.role_name(sexp)?)
            }
        };
        Ok(Node::new(kind, sexp.span()))
    }

    fn compound_role(&mut self, list: Sexp<'a>) -> Parsed<RoleKind> {
        let here = |kind| Node::new(kind, list.span());
        let head = list.head();
        let head = usual_head(head.as_str());
        Ok(match head {
            "and" => RoleKind::And(self.each(list.items().skip(1), Self::role)?),
            "or" => RoleKind::Or(self.each(list.items().skip(1), Self::role)?),
            "compose" => composition(self.each(list.items().skip(1), Self::role)?),
            "not" => RoleKind::Not(self.operand(list)?),
            "inverse" | "inv" => RoleKind::Inverse(self.operand(list)?),
            "transitive-closure" => RoleKind::Closure(self.operand(list)?),
            "transitive-reflexive-closure" => {
                RoleKind::Or(vec![here(RoleKind::Identity), here(RoleKind::Closure(self.operand(list)?))])
            }
            "restrict" => {
                let arguments = self.arguments(list, "ROLE CONCEPT")?;
                RoleKind::And(vec![self.role(arguments[0])?, here(RoleKind::Range(self.concept(arguments[1])?))])
            }
            "domain" | "range" => {
                let concept = self.arguments(list, "CONCEPT")?[0];
                if head == "domain" {
                    RoleKind::Domain(self.object_concept(concept)?)
                } else {
                    RoleKind::Range(self.concept(concept)?)
                }
            }
            "domrestr" => match self.arguments(list, "[ROLE] CONCEPT")?[..] {
                [role, concept] => {
                    RoleKind::And(vec![self.role(role)?, here(RoleKind::Domain(self.object_concept(concept)?))])
                }
                ref only => RoleKind::Domain(self.object_concept(only[0])?),
            },
            "domain-range" => {
                let arguments = self.arguments(list, "CONCEPT CONCEPT")?;
                let (domain, range) = (self.object_concept(arguments[0])?, self.concept(arguments[1])?);
                RoleKind::And(vec![here(RoleKind::Domain(domain)), here(RoleKind::Range(range))])
            }
            "constrain" => {
                let arguments = self.arguments(list, "PATH PREDICATE…")?;
                let (&predicate, paths) = arguments.split_last().unwrap_or((&list, &[]));
                let (paths, predicate) =
                    (self.each(paths.iter().copied(), Self::path_from_end), self.predicate(predicate, paths.len()));
                RoleKind::Constrain(paths?, predicate?)
            }
            "satisfies" => {
                let text = self.test(list);
                let number = self.names.roles.mention(&text, list.span(), || (*text).into());
                self.names.roles.entries[number as usize].declaration = Some(list.span());
                RoleKind::Name(RoleName(number))
            }
            _ => return Err(self.unknown_head(list, "a role", ROLES)),
        })
    }

    fn operand(&mut self, list: Sexp<'a>) -> Parsed<Role> {
        let operand = self.arguments(list, "ROLE")?[0];
        self.role(operand)
    }

    fn path_from_end(&mut self, path: Sexp<'a>) -> Parsed<(End, Role)> {
        let start = path
            .items()
            .nth(1)
            .filter(|start| path.head().as_str() == "compose" && (start.is("domain") || start.is("range")));
        let (Some(start), true) = (start, path.items().count() > 2) else {
            return Err(self.expected(path, "(compose domain ATTRIBUTE…) or (compose range ATTRIBUTE…)"));
        };
        let steps = composition(self.each(path.items().skip(2), Self::role)?);
        Ok((if start.is("domain") { End::Domain } else { End::Range }, Node::new(steps, path.span())))
    }
}

/// The pairs of the role that link an object to itself.
pub fn loops(role: &Role) -> Role {
    Node::new(RoleKind::And(vec![role.clone(), RoleKind::Identity.into()]), role.span)
}

pub fn composition(steps: Vec<Role>) -> RoleKind {
    match &steps[..] {
        [] => RoleKind::Identity,
        [only] => (**only).clone(),
        _ => RoleKind::Compose(steps),
    }
}
