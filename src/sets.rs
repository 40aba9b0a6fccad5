//! Union-find.

use rustc_hash::FxHashMap;

/// Numbers in disjoint sets. Each is alone until it is joined, and costs nothing until then.
#[derive(Default)]
pub struct DisjointSets {
    parents: FxHashMap<u32, u32>,
}

impl DisjointSets {
    /// The member that stands for the set.
    pub fn find(&mut self, mut member: u32) -> u32 {
        while let Some(&parent) = self.parents.get(&member) {
            let Some(&above) = self.parents.get(&parent) else { return parent };
            self.parents.insert(member, above);
            member = above;
        }
        member
    }

    /// Returns the member that stands for the union, which is the least.
    pub fn join(&mut self, one: u32, other: u32) -> u32 {
        let (one, other) = (self.find(one), self.find(other));
        if one != other {
            self.parents.insert(one.max(other), one.min(other));
        }
        one.min(other)
    }
}
