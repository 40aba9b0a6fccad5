//! What the fillers of a role term can be.

use super::definitions::Definitions;
use crate::limits::deep;
use crate::syntax::ast::{Role, RoleKind, RoleSorts, Sort};

#[derive(Clone, Copy)]
pub(super) struct TermSorts<'a> {
    pub names: &'a RoleSorts,
    pub definitions: &'a Definitions,
}

impl TermSorts<'_> {
    /// Takes in every filler of the term, and perhaps more.
    pub fn of(self, role: &Role) -> Sort {
        let join = |one, other| if one == other { one } else { Sort::Both };
        deep(|| match &**role {
            RoleKind::Name(name) => match self.definitions.roles.get(name) {
                Some(body) => self.of(body),
                None => self.names.of(*name),
            },
            RoleKind::And(parts) => {
                let sorts: Vec<Sort> = parts.iter().map(|part| self.of(part)).collect();
                let is_binding = |(part, sort): (&Role, &Sort)| *sort != Sort::Both && !part.is_filter();
                match parts.iter().zip(&sorts).find(|&pair| is_binding(pair)) {
                    Some((_, &sort)) => sort,
                    None => sorts.into_iter().fold(Sort::Object, join),
                }
            }
            RoleKind::Or(parts) => parts.iter().map(|part| self.of(part)).reduce(join).unwrap_or_default(),
            RoleKind::Compose(parts) => parts.last().map_or(Sort::Object, |last| self.of(last)),
            RoleKind::Closure(inner) => self.of(inner),
            _ => Sort::Object,
        })
    }
}
