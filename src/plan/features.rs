//! What a task can meet: its constructs, and the roles on which they bear.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::constructs::{Construct, Constructs};
use super::methods::Method;
use crate::kb::{Kb, RoleId};

#[derive(Clone, Debug, Default)]
pub struct Features {
    pub(super) constructs: Constructs,
    /// Roles along whose edges, and those of the roles below, a successor can affect its parent.
    pub(super) attached: FxHashSet<RoleId>,
    /// Roles that have an upper bound somewhere.
    pub(super) counted: FxHashSet<RoleId>,
    /// The roles that paths imply, where they are counted or compared and so need edges of their own.
    pub spelt_out: BTreeSet<RoleId>,
}

impl Features {
    #[inline]
    pub fn has(&self, construct: Construct) -> bool {
        self.constructs.has(construct)
    }

    /// Whether the method is sound for all that can be met.
    #[inline]
    pub fn allow(&self, method: Method) -> bool {
        self.constructs.is_within(method.sound_for())
    }

    /// Whether the tableau may miss a clash, so that only the checker can confirm a model.
    #[inline]
    pub fn is_approximate(&self) -> bool {
        !self.allow(Method::Completion) && !self.allow(Method::ContextAvoidance)
    }

    /// Whether a successor along the role can be tested by itself.
    pub fn is_cacheable(&self, kb: &Kb, role: RoleId) -> bool {
        self.allow(Method::SuccessorCache)
            && (self.attached.is_empty() || !kb.roles.at_or_above(role).any(|role| self.attached.contains(&role)))
    }

    /// Whether a successor along the role can count its parent.
    pub fn counts_parent(&self, kb: &Kb, role: RoleId) -> bool {
        let back = role.inverse();
        !kb.roles.functional_supers(back).is_empty()
            || kb.roles.at_or_above(back).any(|role| self.counted.contains(&role))
    }
}
