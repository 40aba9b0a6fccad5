//! The concept hierarchy.

use serde_json::{Map, Value, json};

use super::graphs::{Graph, within};
use super::{by_name, fields, plain};
use crate::services::answers::Taxonomy;
use crate::syntax::names::{ConceptName, Names};
use crate::syntax::print::{Printer, atom, list};

/// A tree that is deeper than this is not indented further.
const DEEPEST_INDENT: usize = 60;

/// The part of a picture to show.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub root: Option<usize>,
    pub depth: Option<usize>,
}

/// A class, with its parents by their positions.
pub struct Entry<'a> {
    pub names: Vec<&'a str>,
    pub parents: Vec<usize>,
}

/// A taxonomy in the order of its names.
pub struct Hierarchy<'a> {
    names: &'a Names,
    /// `top` comes first.
    pub classes: Vec<Entry<'a>>,
    pub unsatisfiable: Vec<&'a str>,
    undecided: Vec<&'a str>,
    /// The position here of each class of the taxonomy.
    pub positions: Vec<usize>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(taxonomy: &Taxonomy, names: &'a Names) -> Self {
        let spelt = |members: &[ConceptName]| {
            let mut members: Vec<&str> = members.iter().map(|&name| names.concept(name)).collect();
            members.sort_unstable_by(|one, other| by_name(one, other));
            members
        };
        let mut classes: Vec<(Vec<&str>, usize)> =
            taxonomy.classes.iter().map(|class| spelt(&class.names)).zip(0..).collect();
        classes[0].0.insert(0, "top");
        classes[1..].sort_by(|one, other| by_name(one.0[0], other.0[0]));
        let mut positions = vec![0; classes.len()];
        classes.iter().enumerate().for_each(|(position, &(_, class))| positions[class] = position);
        let place = |(members, class): (Vec<&'a str>, usize)| {
            let mut parents: Vec<usize> =
                taxonomy.classes[class].parents.iter().map(|&parent| positions[parent]).collect();
            parents.sort_unstable();
            Entry { names: members, parents }
        };
        let classes = classes.into_iter().map(place).collect();
        Hierarchy {
            names,
            classes,
            unsatisfiable: spelt(&taxonomy.unsatisfiable),
            undecided: spelt(&taxonomy.undecided),
            positions,
        }
    }

    /// The first name of each class directly above.
    pub fn parents(&self, class: usize) -> Vec<&'a str> {
        self.classes[class].parents.iter().map(|&parent| self.classes[parent].names[0]).collect()
    }

    fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.classes.len()];
        for (at, class) in self.classes.iter().enumerate() {
            class.parents.iter().for_each(|&parent| children[parent].push(at));
        }
        children
    }

    /// The classes in the window, in order.
    pub fn shown(&self, window: Window) -> Vec<usize> {
        if window.root.is_none() && window.depth.is_none() {
            return (0..self.classes.len()).collect();
        }
        let children = self.children();
        let mut shown =
            within(vec![window.root.unwrap_or(0)], window.depth, children.len(), |class| children[class].clone());
        shown.sort_unstable();
        shown
    }

    /// A class with several parents stands under each, and its own children under the first.
    pub fn tree(&self, window: Window) -> String {
        let (children, mut out) = (self.children(), String::new());
        let mut shown_at = vec![usize::MAX; children.len()];
        let mut pending = vec![(window.root.unwrap_or(0), 0, String::new(), "")];
        while let Some((class, depth, indent, branch)) = pending.pop() {
            let is_repeat = shown_at[class] <= depth || shown_at[class] < usize::MAX && window.depth.is_none();
            let is_cut = is_repeat || window.depth == Some(depth);
            let more = if is_cut && !children[class].is_empty() { " …" } else { "" };
            out += &format!("{indent}{branch}{}{more}\n", plain(&self.classes[class].names.join(" = ")));
            shown_at[class] = shown_at[class].min(depth);
            let indent = match branch {
                _ if depth == 0 || depth > DEEPEST_INDENT => indent,
                "└── " => indent + "    ",
                _ => indent + "│   ",
            };
            let below = children[class].iter().rev().enumerate().filter(|_| !is_cut);
            pending.extend(
                below.map(|(at, &child)| (child, depth + 1, indent.clone(), if at == 0 { "└── " } else { "├── " })),
            );
        }
        for (title, members) in [("unsatisfiable", &self.unsatisfiable), ("undecided", &self.undecided)] {
            out.extend((!members.is_empty()).then(|| format!("\n{title}: {}\n", plain(&members.join(" ")))));
        }
        out
    }

    pub fn json(&self, window: Window) -> Map<String, Value> {
        let class = |at: usize| json!({"names": self.classes[at].names, "parents": self.parents(at)});
        let mut object = Map::from_iter([("classes".into(), self.shown(window).into_iter().map(class).collect())]);
        object.extend(fields(json!({"unsatisfiable": self.unsatisfiable, "undecided": self.undecided})));
        object
    }

    /// Statements that have this hierarchy and say nothing else.
    pub fn krss(&self, window: Window) -> String {
        let printer = Printer::new(self.names);
        let mut statements = Vec::new();
        for class in self.shown(window) {
            let members = &self.classes[class].names;
            let mut above: Vec<_> = self.parents(class).into_iter().map(atom).collect();
            let body = if above.len() > 1 { Some(list("and", above)) } else { above.pop() };
            statements.extend(body.map(|body| list("define-primitive-concept", [atom(members[0]), body])));
            statements.extend(members[1..].iter().map(|name| list("define-concept", [atom(name), atom(members[0])])));
        }
        statements.extend(self.unsatisfiable.iter().map(|name| list("define-concept", [atom(name), atom("bottom")])));
        statements.into_iter().map(|statement| printer.text(statement) + "\n").collect()
    }

    /// Arrows lead from a class to those directly below it.
    pub fn graph(&self, window: Window) -> Graph {
        let shown = self.shown(window);
        let mut graph = Graph {
            nodes: shown.iter().map(|&at| vec![self.classes[at].names.join(" = ")]).collect(),
            edges: Vec::new(),
        };
        for (to, &class) in shown.iter().enumerate() {
            graph.edges.extend(
                self.classes[class]
                    .parents
                    .iter()
                    .filter_map(|parent| Some((shown.binary_search(parent).ok()?, to, String::new()))),
            );
        }
        if window.root.is_none() && !self.unsatisfiable.is_empty() {
            graph.nodes.push(
                std::iter::once("unsatisfiable:").chain(self.unsatisfiable.iter().copied()).map(String::from).collect(),
            );
        }
        graph
    }
}
