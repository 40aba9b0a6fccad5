//! The numbers of roles.

use crate::syntax::names::RoleName;

/// A named role or one that normalisation made up, with its direction in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoleId(pub(super) u32);

impl RoleId {
    /// Links every object to [`RootName::SpyPoint`](super::RootName::SpyPoint).
    pub const SPY: RoleId = RoleId::helper(0);

    pub fn named(name: RoleName) -> RoleId {
        RoleId(name.0 * 4 + 2)
    }

    pub(super) const fn helper(number: u32) -> RoleId {
        RoleId(number * 12)
    }

    /// An attribute that holds a sum, a count or a summand.
    pub(super) fn derived_attribute(number: u32) -> RoleId {
        RoleId(number * 12 + 4)
    }

    /// A role that stands for a regular expression over others.
    pub(super) fn derived_role(number: u32) -> RoleId {
        RoleId(number * 12 + 8)
    }

    pub fn is_derived_attribute(self) -> bool {
        self.0 % 12 == 4
    }

    pub fn is_derived_role(self) -> bool {
        self.0 % 12 == 8
    }

    /// Whether the inclusions, chains and conditions of the role box say all there is to the role, in either direction.
    pub fn is_ordinary(self) -> bool {
        let own = self.inverse_if(self.is_inverse());
        own.name().is_some() || own.0.is_multiple_of(12) && own != RoleId::SPY
    }

    pub(super) fn derived_number(self) -> usize {
        self.0 as usize / 12
    }

    /// The name, if this is a named role in its own direction.
    pub fn name(self) -> Option<RoleName> {
        (self.0 % 4 == 2).then_some(RoleName(self.0 / 4))
    }

    pub fn inverse(self) -> RoleId {
        RoleId(self.0 ^ 1)
    }

    pub fn inverse_if(self, invert: bool) -> RoleId {
        RoleId(self.0 ^ u32::from(invert))
    }

    pub fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}
