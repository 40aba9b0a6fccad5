//! The facts about values in this branch, kept in a constraint store that opens levels and backtracks with it.
//!
//! A fact stays when its node is merged or pruned. It is still true, so it may take part in a clash.

use std::sync::atomic::Ordering::Relaxed;

use super::conjunction::{add_sorts, clash, condition_of, undecided};
use crate::concrete::{Constraint, Core, Failure, Pool, Store, Witness};
use crate::model::Datum;
use crate::sat::Lit;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Halt};
use crate::tableau::state::{NodeId, Saved, Stack, State};

#[derive(Clone)]
pub struct Asserted {
    pub store: Store,
    /// The fact behind each constraint.
    lits: Vec<Lit>,
    /// The variable of each node, in every branch, and the node of each variable.
    variables: Vec<Option<u32>>,
    nodes: Vec<NodeId>,
    /// How many of the branch's atoms have been looked at.
    seen: Saved<usize>,
    /// Atoms about a node that could still be an object, and those of them that have since been added.
    waiting: Stack<Lit>,
    released: Stack<Lit>,
    /// The values that the store does not fix, as of the last full check.
    witness: Witness,
}

impl Asserted {
    pub fn new(pool: &Pool) -> Asserted {
        let (lits, variables, nodes, seen, waiting, released, witness) = Default::default();
        Asserted { store: Store::new(pool), lits, variables, nodes, seen, waiting, released, witness }
    }

    /// None unless a fact about the node has been added in some branch.
    pub fn variable_of(&self, node: NodeId) -> Option<u32> {
        *self.variables.get(node as usize)?
    }

    /// The node's value, as of the last full check.
    pub fn datum(&self, node: NodeId) -> Datum {
        self.store.value(self.variable_of(node).unwrap_or(u32::MAX), &self.witness)
    }

    /// Takes in the atoms that are new, and checks them. Returns those that the check does not decide.
    ///
    /// At level 0 only fixed values flow, since a law often arrives before the numbers that make it trivial.
    pub fn add_new(&mut self, cx: &Context, state: &mut State, atoms: &[Lit]) -> Flow<Vec<Lit>> {
        self.catch_up(state)?;
        let (start, new) = (self.lits.len(), &atoms[self.seen.get()..]);
        if !new.is_empty() {
            self.seen.set(state.level(), atoms.len());
        }
        for &lit in new {
            let sorts = state.facts.nodes(lit).into_iter().map(|node| state.graph[node].sort);
            if !self.add(cx, state, lit) && sorts.into_iter().all(|sort| sort != Sort::Object) {
                self.waiting.push(state.level(), lit);
            }
        }
        if state.level() == 0 {
            return self.store.propagate().map(|()| Vec::new()).map_err(|core| self.clash(state, core));
        }
        self.check(state)?;
        Ok((start..self.lits.len()).filter(|&at| !self.store.is_checked(at)).map(|at| self.lits[at]).collect())
    }

    /// Opens the levels that the search has opened.
    fn catch_up(&mut self, state: &mut State) -> Flow {
        while self.store.level() < state.level() {
            self.check(state)?;
            self.store.open_level();
        }
        Ok(())
    }

    /// Says whether the atom is about values.
    fn add(&mut self, cx: &Context, state: &State, lit: Lit) -> bool {
        let nodes = state.facts.nodes(lit);
        let condition = condition_of(cx, state, lit).filter(|_| nodes.iter().all(|&node| state.is_value(node)));
        let Some(condition) = condition else { return false };
        self.variables.resize(state.graph.node_count(), None);
        let variable = |node: NodeId| {
            *self.variables[node as usize].get_or_insert_with(|| {
                self.nodes.push(node);
                self.nodes.len() as u32 - 1
            })
        };
        let variables = nodes.into_iter().map(variable).collect();
        self.store.add(Constraint { condition, holds: !lit.is_negative(), variables });
        self.lits.push(lit);
        true
    }

    /// Decides what is linear.
    pub fn check(&mut self, state: &mut State) -> Flow {
        self.store.check().map_err(|core| self.clash(state, core))
    }

    /// Finds a value for every live node.
    pub fn solve(&mut self, cx: &Context, state: &mut State, pool: &mut Pool) -> Flow {
        self.catch_up(state)?;
        let released: rustc_hash::FxHashSet<Lit> = self.released.iter().copied().collect();
        for at in 0..self.waiting.len() {
            let lit = self.waiting[at];
            if !released.contains(&lit) && self.add(cx, state, lit) {
                self.released.push(state.level(), lit);
            }
        }
        cx.statistics.value_checks.fetch_add(1, Relaxed);
        match self.store.solve(pool, |variable| state.graph.is_live(self.nodes[variable as usize])) {
            Ok(witness) => self.witness = witness,
            Err(Failure::Clash(core)) => return Err(self.clash(state, core)),
            Err(Failure::Unknown) => return Err(undecided(cx)),
        }
        Ok(())
    }

    /// The facts behind the constraints.
    pub fn reasons(&self, state: &State, core: Core) -> Vec<Lit> {
        let mut lits = core.into_iter().map(|position| self.lits[position]).collect();
        add_sorts(state, &mut lits);
        lits
    }

    fn clash(&self, state: &mut State, core: Core) -> Halt {
        clash(state, core.into_iter().map(|position| self.lits[position]).collect())
    }

    pub fn backtrack(&mut self, level: usize) {
        self.store.backtrack(level);
        self.lits.truncate(self.store.count());
        self.seen.backtrack(level);
        self.waiting.backtrack(level);
        self.released.backtrack(level);
    }
}
