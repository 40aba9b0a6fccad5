//! A complete graph, frozen. With the fragments of its cached successors it describes a model.

use std::sync::{Arc, LazyLock};

use dashu_int::UBig;
use smallvec::SmallVec;

use crate::kb::{RoleId, Term};
use crate::model::Datum;

pub type FragmentId = u32;

/// Like successors that were tested apart. They are the first world of the fragment.
#[derive(Clone)]
pub struct Successor {
    pub roles: SmallVec<[RoleId; 2]>,
    pub fragment: FragmentId,
    pub count: UBig,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    World(u32),
    Fragment(FragmentId),
}

/// Leads to `count` elements that no other link of the world leads to.
pub struct Link {
    pub roles: SmallVec<[RoleId; 2]>,
    pub target: Target,
    pub count: UBig,
}

pub struct World {
    /// Sorted. It has all the names that hold.
    pub label: Vec<Term>,
    pub links: Vec<Link>,
    pub datum: Option<Datum>,
    /// The model may have more links here than are listed.
    pub is_open: bool,
    /// It is known to exist, and nothing else about it is.
    pub is_hidden: bool,
    /// If it stands for several objects for each of its parent's, or its parent does: that parent and their number.
    pub owner: Option<(u32, UBig)>,
}

#[derive(Default)]
pub struct Fragment {
    pub worlds: Vec<World>,
    /// The world of each node that has one. Only a fragment with every term has these.
    pub positions: Vec<Option<u32>>,
}

impl Fragment {
    pub fn hidden() -> Fragment {
        let world =
            World { label: Vec::new(), links: Vec::new(), datum: None, is_open: true, is_hidden: true, owner: None };
        Fragment { worlds: vec![world], positions: Vec::new() }
    }

    /// Stands for a fragment whose test is not finished.
    pub fn placeholder() -> Arc<Fragment> {
        static EMPTY: LazyLock<Arc<Fragment>> = LazyLock::new(Arc::default);
        EMPTY.clone()
    }
}
