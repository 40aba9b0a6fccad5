//! A context: the label of every element that has the items of its core, with the choices made for them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::dependencies::{Dependencies, Reason};
use super::literals::{Item, Literal, Slot};
use crate::kb::{RoleId, Term};
use crate::syntax::ast::Sort;
use crate::syntax::names::IndividualName;

pub type ContextId = u32;
/// Sorted, with each literal once.
pub type Core = SmallVec<[Item; 4]>;
pub type Roles = SmallVec<[RoleId; 2]>;
/// A position in a label.
pub type Place = u32;

/// These cannot all hold.
pub struct Clash(pub Reason);
pub type Flow<T = ()> = Result<T, Clash>;

#[derive(Clone, Copy)]
pub struct Entry {
    pub item: Item,
    pub reason: Reason,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Object,
    Value,
    /// It has no core. What others ask of it comes as requests.
    Individual(IndividualName),
    /// Stands for no element. It asks for a subject, which may be an individual.
    Probe,
}

/// Every neighbour along the role gets the item, because of the entry at `source`.
#[derive(Clone, Copy)]
pub struct Push {
    pub role: RoleId,
    pub item: Item,
    pub source: Place,
}

/// One element next to the context's own, or `count` like ones.
#[derive(Clone)]
pub struct Neighbour {
    /// Its names, the least first.
    pub slots: SmallVec<[Slot; 1]>,
    pub roles: Roles,
    /// What it has beside what is pushed to it.
    pub given: SmallVec<[Entry; 2]>,
    /// Why it exists with these roles, is one, and is that individual.
    pub reason: Reason,
    pub count: u32,
    pub sort: Sort,
    pub individual: Option<IndividualName>,
}

/// A neighbour with the context that stands for it.
pub struct Link {
    pub neighbour: Neighbour,
    /// One bit for each role at or above those of the edge, and for each of those leading back. Most pushes miss them.
    pub filters: [u64; 2],
    pub target: Option<ContextId>,
    /// Why the target has each item of its core.
    pub sources: SmallVec<[Entry; 2]>,
    /// How many of the context's own pushes the core takes into account, if it is up to date otherwise.
    pub pushes_sent: Option<u32>,
    /// The generation of the target that has been read, and how many of its pushes.
    pub read: (u32, u32),
    /// The target has something to say that takes a choice.
    pub has_offers: bool,
}

/// What has become of a request.
pub enum Answer {
    Granted(Reason),
    /// It clashes with these other requests, which is proved or not.
    Refused(Vec<Literal>, bool),
}

/// What the label has set off. It is worked out anew after a choice has been taken back.
#[derive(Default)]
pub struct Agenda {
    /// Conjunctions that lack a part so far.
    pub conjunctions: Vec<Term>,
    /// Disjunctions of which no part is told so far.
    pub disjunctions: Vec<Place>,
    /// Goals that must be decided, each with the place of its bound.
    pub cuts: Vec<(Term, Place)>,
    pub pushes: Vec<Push>,
    /// The entries that say which neighbours there are, and how many there may be.
    pub restrictions: Vec<Place>,
    /// The entries that concern the parent: nominals, and atoms about it.
    pub upward: Vec<Place>,
    /// The first entry that the rules do not cover, and the first such arrangement of neighbours.
    pub obstacles: [Option<Reason>; 2],
    /// The choices that counting calls for, each with its motive.
    pub proposals: Vec<Entry>,
    /// The roles along which the parent must be counted.
    pub counted: Roles,
    /// The element is an individual, whose own context has the model.
    pub is_alias: bool,
    /// It is the same individual as one with an earlier name, which decides the disjunctions and goals for both.
    pub follows_twin: bool,
    pub has_new_restrictions: bool,
}

#[derive(Default)]
pub struct Context {
    pub kind: Kind,
    pub core: Core,
    pub label: Vec<Entry>,
    pub inbox: Vec<Entry>,
    pub dependencies: Dependencies,
    pub agenda: Agenda,
    pub links: Vec<Link>,
    /// Has all the contexts that link to this one.
    pub predecessors: Vec<ContextId>,
    pub requests: FxHashMap<Item, Answer>,
    /// The restrictions whose fillers are told apart.
    pub split: Vec<Term>,
    /// The part of the core that has no model. Unless that is proved, the label's lasting entries are still of use.
    pub failure: Option<Reason>,
    /// How often a choice or a request has been taken back.
    pub generation: u32,
    /// The number of retractions in the whole graph when its requests were last withdrawn.
    pub withdrawn_at: u64,
    pub is_pinned: bool,
    /// Nothing that is pinned leads here, so its choices can wait.
    pub is_dormant: bool,
    pub awaits_rules: bool,
    pub awaits_choices: bool,
}

impl Context {
    /// Puts what still holds of the label back into the inbox, so that the rules work out the rest anew.
    pub fn start_over(&mut self) {
        self.generation += 1;
        // The inbox is a stack, so the label comes back in its order.
        self.inbox.extend(self.label.drain(..).rev());
        self.inbox.retain(|entry| self.dependencies.holds(entry.reason));
        self.agenda = Agenda { has_new_restrictions: true, ..Agenda::default() };
        self.links.iter_mut().for_each(Link::forget);
    }

    /// Whether there is something left that the rules cannot do without choosing.
    pub fn has_choices(&self) -> bool {
        let agenda = &self.agenda;
        let is_open = !agenda.disjunctions.is_empty()
            || !agenda.cuts.is_empty()
            || !agenda.proposals.is_empty()
            || agenda.obstacles != [None; 2]
            || self.kind == Kind::Value
            || self.links.iter().any(|link| link.has_offers);
        is_open && !agenda.is_alias && self.failure.is_none()
    }
}

impl Link {
    /// Everything is to be sent and read again.
    pub fn forget(&mut self) {
        (self.pushes_sent, self.read) = (None, (u32::MAX, 0));
    }
}

impl Neighbour {
    pub fn new(slot: Slot, roles: Roles, reason: Reason) -> Neighbour {
        let (slots, given) = (smallvec::smallvec![slot], SmallVec::new());
        Neighbour { slots, roles, given, reason, count: 1, sort: Sort::Object, individual: None }
    }

    pub fn slot(&self) -> Slot {
        self.slots[0]
    }
}
