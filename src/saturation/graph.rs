//! The contexts, found by their cores, and the order in which they are visited.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::context::{Context, ContextId, Core, Entry, Kind};
use super::dependencies::Reason;
use super::literals::Item;
use super::names::{Names, facts, nominal};
use crate::kb::{Kb, Term};
use crate::syntax::names::IndividualName;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Individuals {
    /// No context has needed them so far.
    #[default]
    Unloaded,
    Loaded,
    /// They have no model that the rules can build.
    Failed,
}

#[derive(Default)]
pub struct Graph {
    pub contexts: Vec<Context>,
    by_core: FxHashMap<Core, ContextId>,
    by_name: FxHashMap<IndividualName, ContextId>,
    unused: Vec<ContextId>,
    pub individuals: Individuals,
    /// How often a choice or a context has gone, and may have left requests behind.
    pub retractions: u64,
    /// Whether an individual has refused a request without proof, so that a test may fare better on a new graph.
    pub has_refused: bool,
    /// The individuals at which such requests may be in the way, and how many more times this test may say so.
    pub cluttered: Vec<ContextId>,
    pub withdrawals_left: usize,
    /// The newest goes first, so that a context is seldom visited twice. Individuals come last, and gather their mail.
    for_rules: VecDeque<ContextId>,
    /// The oldest goes first, since its choices change the cores of its successors.
    for_choices: VecDeque<ContextId>,
}

impl std::ops::Index<ContextId> for Graph {
    type Output = Context;

    fn index(&self, id: ContextId) -> &Context {
        &self.contexts[id as usize]
    }
}

impl std::ops::IndexMut<ContextId> for Graph {
    fn index_mut(&mut self, id: ContextId) -> &mut Context {
        &mut self.contexts[id as usize]
    }
}

impl Graph {
    pub fn find(&self, core: &Core) -> Option<ContextId> {
        self.by_core.get(core).copied()
    }

    /// How many contexts there are, but for individuals.
    pub fn size(&self) -> usize {
        self.by_core.len()
    }

    /// The core of a value says that it is no object, and that of a probe is about its subject.
    pub fn context(&mut self, core: Core, kind: Kind) -> ContextId {
        self.find(&core).unwrap_or_else(|| {
            let id = self.add(kind, core.clone());
            self.by_core.insert(core, id);
            id
        })
    }

    fn add(&mut self, kind: Kind, core: Core) -> ContextId {
        let given = core.iter().enumerate().map(|(position, &item)| Entry { item, reason: Reason::core(position) });
        let always: &[Term] = match kind {
            Kind::Object | Kind::Individual(_) => &[Term::OBJECT, Term::TOP],
            Kind::Value => &[Term::TOP],
            Kind::Probe => &[],
        };
        let always = always.iter().map(|&term| Entry { item: Item::told(term), reason: Reason::AXIOMS });
        let context = Context { kind, inbox: given.chain(always).collect(), core, ..Context::default() };
        let id = self.unused.pop().unwrap_or(self.contexts.len() as ContextId);
        match self.contexts.get_mut(id as usize) {
            Some(unused) => *unused = context,
            None => self.contexts.push(context),
        }
        self.schedule(id);
        id
    }

    /// Forgets a context that nothing has linked to. Nothing may be scheduled.
    pub fn release(&mut self, id: ContextId) {
        if self[id].predecessors.is_empty() {
            let context = std::mem::take(&mut self[id]);
            self.by_core.remove(&context.core);
            self.unused.push(id);
            self.retractions += 1;
        }
    }

    /// An assertion can bear on any individual, so they all come at once.
    pub fn load_individuals(&mut self, kb: &Kb, names: &Names) {
        if self.individuals != Individuals::Unloaded {
            return;
        }
        self.individuals = Individuals::Loaded;
        let own = kb.signature.individuals.iter().copied().chain(names.synonyms());
        for fact in own.map(|name| Some((name, nominal(kb, name)))).chain(facts(kb)) {
            let Some((name, term)) = fact else {
                self.individuals = Individuals::Failed;
                continue;
            };
            let id = self.individual(kb, names, name);
            self[id].inbox.push(Entry { item: Item::told(term), reason: Reason::AXIOMS });
        }
    }

    pub fn individual(&mut self, kb: &Kb, names: &Names, name: IndividualName) -> ContextId {
        self.load_individuals(kb, names);
        let name = names.representative(name);
        self.by_name.get(&name).copied().unwrap_or_else(|| {
            let id = self.add(Kind::Individual(name), Core::new());
            self[id].is_pinned = true;
            self[id].inbox.push(Entry { item: Item::told(nominal(kb, name)), reason: Reason::AXIOMS });
            self.by_name.insert(name, id);
            id
        })
    }

    pub fn find_individual(&self, names: &Names, name: IndividualName) -> Option<ContextId> {
        self.by_name.get(&names.representative(name)).copied()
    }

    pub fn all_individuals(&self) -> impl Iterator<Item = ContextId> {
        self.by_name.values().copied()
    }

    pub fn schedule(&mut self, id: ContextId) {
        if !std::mem::replace(&mut self[id].awaits_rules, true) {
            match self[id].kind {
                Kind::Individual(_) => self.for_rules.push_front(id),
                Kind::Object | Kind::Value | Kind::Probe => self.for_rules.push_back(id),
            }
        }
    }

    pub fn schedule_choices(&mut self, id: ContextId) {
        if !std::mem::replace(&mut self[id].awaits_choices, true) {
            self.for_choices.push_back(id);
        }
    }

    pub fn wake(&mut self, id: ContextId) {
        if std::mem::take(&mut self[id].is_dormant) {
            self.schedule(id);
        }
    }

    /// The next context to visit, and whether it is to choose. None is while any rule applies without a choice.
    pub fn next(&mut self) -> Option<(ContextId, bool)> {
        if let Some(id) = self.for_rules.pop_back() {
            self[id].awaits_rules = false;
            return Some((id, false));
        }
        while let Some(id) = self.for_choices.pop_front() {
            self[id].awaits_choices = false;
            let leads_here = |&other: &ContextId| {
                other != id && !self[other].is_dormant && self[other].links.iter().any(|link| link.target == Some(id))
            };
            self[id].is_dormant = !self[id].is_pinned && !self[id].predecessors.iter().rev().any(leads_here);
            if !self[id].is_dormant {
                return Some((id, true));
            }
        }
        None
    }
}
