//! Gives a role an edge wherever a path implies one: `x R y` and `y R z` give `x R z` if R is transitive, and likewise
//! for a chain and for a derived role.
//!
//! Universal restrictions need no such edges, since they are pushed along the path. Bounds, attributes and predicates
//! do, so this runs only for the roles on which the plan has seen those. It finds clashes among the nodes that there
//! are, and the checker has the last word on a model.

use rustc_hash::FxHashSet;

use super::choose::Chooser;
use super::some::Premises;
use crate::kb::{ExpressionKind, RoleExpression, RoleId, Step};
use crate::limits::deep;
use crate::syntax::ast::Sort;
use crate::tableau::context::{Context, Flow, Progress};
use crate::tableau::state::{NodeId, State};

/// The ends of a path, each once, with the facts that lead there.
type Ends = Vec<(NodeId, Premises)>;

pub fn apply_all(cx: &Context, state: &mut State) -> Flow<Progress> {
    if cx.features.spelt_out.is_empty() {
        return Ok(Progress::None);
    }
    let is_single_object = |&node: &NodeId| !state.is_value(node) && !state.graph.is_multiple(node);
    let nodes: Vec<NodeId> = state.graph.live_nodes().filter(is_single_object).collect();
    let mut chooser = Chooser::default();
    for &role in &cx.features.spelt_out {
        let chains = cx.kb.roles.chains_into(role).map(|chain| {
            let steps = chain.links.iter().map(|&link| ExpressionKind::Step(cx.kb.attribute_step(link)).into());
            (chain.role, RoleExpression::from(ExpressionKind::Sequence(steps.collect())), None)
        });
        let derived = cx.kb.terms.meaning_of(role).map(|(expression, pairs)| (role, expression.clone(), Some(pairs)));
        for (implied, expression, pairs) in chains.chain(derived) {
            for &node in &nodes {
                cx.check_stop()?;
                let ends = follow(cx, state, &expression, vec![(node, Premises::new())], &mut chooser);
                if let Some(pairs) = pairs.filter(|_| chooser.progress() == Progress::None) {
                    // An edge that no path explains was demanded, and so demands a path.
                    let explained: FxHashSet<NodeId> = ends.iter().map(|&(end, _)| end).collect();
                    for (end, edge) in state.neighbours(cx, node, step(cx, role)) {
                        if !explained.contains(&end) {
                            state.add_pair(cx, node, end, pairs, &[edge])?;
                        }
                    }
                }
                link(cx, state, node, implied, ends)?;
            }
        }
    }
    Ok(Progress::made_if(chooser.progress() == Progress::Made || state.agenda.has_unexpanded()))
}

fn step(cx: &Context, role: RoleId) -> Step {
    cx.kb.terms.edge(role, Sort::Both)
}

fn link(cx: &Context, state: &mut State, node: NodeId, role: RoleId, ends: Ends) -> Flow {
    if ends.is_empty() {
        return Ok(());
    }
    let linked: FxHashSet<NodeId> =
        state.neighbours(cx, node, step(cx, role)).into_iter().map(|(end, _)| end).collect();
    for (end, premises) in ends {
        if !linked.contains(&end) && !state.graph.is_multiple(end) {
            let edge = state.edge(node, role, end);
            state.add(edge, &premises)?;
        }
    }
    Ok(())
}

fn follow(cx: &Context, state: &mut State, expression: &RoleExpression, starts: Ends, chooser: &mut Chooser) -> Ends {
    let (mut ends, mut seen) = (Ends::new(), FxHashSet::default());
    deep(|| match &**expression {
        ExpressionKind::Step(step) => {
            for (node, because) in starts {
                for neighbour in if state.is_value(node) { Vec::new() } else { state.neighbours(cx, node, *step) } {
                    if !seen.contains(&neighbour.0)
                        && let Some(link) = chooser.link(cx, state, node, *step, neighbour)
                    {
                        seen.insert(neighbour.0);
                        ends.push((neighbour.0, because.iter().copied().chain([link]).collect()));
                    }
                }
            }
        }
        ExpressionKind::Test(test) => {
            for (node, mut because) in starts {
                let passes = state.label(cx, node, test.at(state.graph[node].sort, &cx.kb.terms));
                because.push(passes);
                ends.extend((chooser.sign(state, passes, false) == Some(true)).then_some((node, because)));
            }
        }
        ExpressionKind::Sequence(parts) => {
            ends = parts.iter().fold(starts, |at, part| follow(cx, state, part, at, chooser))
        }
        ExpressionKind::Choice(parts) => {
            for part in parts {
                ends.extend(
                    follow(cx, state, part, starts.clone(), chooser).into_iter().filter(|end| seen.insert(end.0)),
                );
            }
        }
        ExpressionKind::Repeat(inner) => {
            let mut newest = starts;
            while !newest.is_empty() {
                newest = follow(cx, state, inner, newest, chooser);
                newest.retain(|end| seen.insert(end.0));
                ends.extend(newest.iter().cloned());
            }
        }
        ExpressionKind::Filtered(..) => {}
    });
    ends
}
