//! What a search starts from: the root nodes, and the facts of the ABox.

use dashu_int::UBig;

use super::context::{Context, Flow, Halt};
use super::rules::unfold;
use super::search::Search;
use super::state::{NodeId, State};
use crate::kb::{ABox, RootName, Term};
use crate::plan::Fillers;
use crate::syntax::ast::Sort;

/// Adds facts at level 0.
fn load(search: &mut Search, add: impl FnOnce(&mut State) -> Flow) {
    search.backtrack(0);
    search.is_refuted |= matches!(add(&mut search.state), Err(Halt::Clash));
}

/// A search whose node 0 is an arbitrary object.
pub fn of_one_object(cx: &Context) -> Search {
    let mut search = Search::default();
    let node = search.state.new_root(Sort::Object, false);
    load(&mut search, |state| unfold::activate(cx, state, node, UBig::ONE));
    search
}

/// Gives each root a node, and returns those that had none. All get theirs before any gets its first facts.
pub fn add(cx: &Context, search: &mut Search, roots: &[RootName]) -> Vec<RootName> {
    let (first, mut new) = (search.state.graph.node_count(), Vec::new());
    for &root in roots {
        if search.state.graph.root(root).is_none() {
            let node = match root {
                RootName::Individual(name) => search.state.new_root(Sort::Object, cx.kb.abox.is_unique(name)),
                _ => search.state.new_root(Sort::Value, false),
            };
            search.state.graph.roots.insert(root, node);
            new.push(root);
            if matches!(cx.strategy.fillers, Fillers::Among(_)) && search.state.graph[node].unique {
                search.state.graph.domain.push(node);
            }
        }
    }
    for node in first..first + new.len() {
        load(search, |state| unfold::activate(cx, state, node as NodeId, UBig::ONE));
    }
    new
}

/// Where the strategy fixes the domain, adds its objects that have no name.
pub fn add_domain(cx: &Context, search: &mut Search) {
    let Fillers::Among(size) = cx.strategy.fillers else { return };
    for _ in 0..size {
        let node = search.state.new_root(Sort::Object, true);
        search.state.graph.domain.push(node);
        load(search, |state| unfold::activate(cx, state, node, UBig::ONE));
    }
}

/// `absorbed` is what the TBox says of individuals. The roots of both must have their nodes.
pub fn add_abox(cx: &Context, search: &mut Search, abox: &ABox, absorbed: &[(RootName, Term)]) {
    load(search, |state| {
        for &(from, to, pairs) in &abox.links {
            state.add_pair(cx, state.root_node(from), state.root_node(to), pairs, &[])?;
        }
        for &(root, term) in abox.instances.iter().chain(absorbed) {
            state.add_label(cx, state.root_node(root), term, &[])?;
        }
        abox.assertions.iter().try_for_each(|&term| state.add_label(cx, 0, term, &[]))
    });
}
