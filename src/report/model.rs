//! A finite model, as a parts list, as JSON or as a picture.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::graphs::{Graph, within};
use super::individuals::{datum, exact};
use super::{Window, by_name, fields, plain};
use crate::model::{Model, Orbit, Orbits, Target};
use crate::syntax::names::{IndividualName, Names, RoleName};

pub struct ModelView<'a> {
    model: &'a Model,
    names: &'a Names,
    /// The names of each element, or else one made up for it.
    labels: Vec<String>,
    /// The elements to show: the named ones by name, and then the others.
    shown: Vec<usize>,
}

impl<'a> ModelView<'a> {
    pub fn new(model: &'a Model, names: &'a Names, window: Window) -> Self {
        let mut named: Vec<Vec<&str>> = vec![Vec::new(); model.elements.len()];
        let called = |name: &IndividualName| match name.is_fresh() {
            true => (0..)
                .zip(["?x", "?y"])
                .find(|&(number, _)| IndividualName::fresh(number) == *name)
                .map(|(_, label)| label),
            false => Some(names.individual(*name)),
        };
        model.individuals.iter().for_each(|(name, &element)| named[element].extend(called(name)));
        let mut anonymous =
            (1..).map(|number| format!("#{number}")).filter(|label| names.individuals.find(label).is_none());
        let labels: Vec<String> = named
            .iter()
            .map(|own| if own.is_empty() { anonymous.next().unwrap_or_default() } else { own.join(" = ") })
            .collect();
        let mut view = ModelView { model, names, labels, shown: (0..named.len()).collect() };
        if window.root.is_some() || window.depth.is_some() {
            let roots = window.root.map_or_else(|| model.individuals.values().copied().collect(), |root| vec![root]);
            view.shown = within(roots, window.depth, named.len(), |at| view.neighbours(at).into_keys().collect());
        }
        view.shown.sort_by(|&one, &other| match (named[one].is_empty(), named[other].is_empty()) {
            (false, false) => by_name(&view.labels[one], &view.labels[other]),
            (first, second) => (first, one).cmp(&(second, other)),
        });
        view
    }

    fn concepts(&self, at: usize) -> Vec<&str> {
        let element = &self.model.elements[at];
        let mut concepts: Vec<&str> = element
            .concepts
            .iter()
            .map(|&name| self.names.concept(name))
            .chain(element.tests.iter().map(|test| &**test))
            .collect();
        concepts.sort_by(|one, other| by_name(one, other));
        concepts
    }

    /// The elements that the model's own links lead to, each with the roles that do.
    fn neighbours(&self, at: usize) -> BTreeMap<usize, Vec<&str>> {
        let mut neighbours: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
        for (role, to) in &self.model.elements[at].links {
            if let Target::Element(to) = to {
                neighbours.entry(*to).or_default().push(self.names.role(*role));
            }
        }
        neighbours.values_mut().for_each(|roles| roles.sort_by(|one, other| by_name(one, other)));
        neighbours
    }

    fn values(&self, at: usize) -> Vec<String> {
        let written = |(role, to): &(RoleName, Target)| {
            if let Target::Datum(to) = to {
                Some(format!("{}: {}", self.names.role(*role), datum(to, self.names)))
            } else {
                None
            }
        };
        let mut values: Vec<String> = self.model.elements[at].links.iter().filter_map(written).collect();
        values.sort_by(|one, other| by_name(one, other));
        values.dedup();
        values
    }

    fn title(&self, at: usize) -> String {
        let count = &self.model.elements[at].count;
        if count.is_one() { self.labels[at].clone() } else { format!("{count} × {}", self.labels[at]) }
    }

    /// An anonymous object stands under its owner, and anything else at the margin.
    pub fn text(&self) -> String {
        let mut is_shown = vec![false; self.labels.len()];
        self.shown.iter().for_each(|&at| is_shown[at] = true);
        let is_nested = |at: usize, under: usize| {
            self.model.elements[at].owner == Some(under) && is_shown[at] && self.neighbours(under).contains_key(&at)
        };
        let at_margin =
            self.shown.iter().rev().filter(|&&at| {
                !self.model.elements[at].owner.is_some_and(|owner| is_shown[owner] && is_nested(at, owner))
            });
        let mut pending: Vec<(String, Option<usize>, usize)> =
            at_margin.map(|&at| (String::new(), Some(at), 0)).collect();
        let mut out = String::new();
        while let Some((lead, element, depth)) = pending.pop() {
            let described = element.map(|at| {
                let (concepts, own) = (self.concepts(at), &self.model.elements[at]);
                let owner = own.owner.filter(|_| depth == 0 && !own.count.is_one());
                let each = owner.map(|owner| format!(" for each {}", self.labels[owner])).unwrap_or_default();
                let colon = if concepts.is_empty() { "" } else { ": " };
                format!("{}{each}{colon}{}", self.title(at), concepts.join(" "))
            });
            out += &format!("{}{}\n", "  ".repeat(depth.min(40)), plain(&(lead + &described.unwrap_or_default())));
            let Some(at) = element else { continue };
            let mut links: Vec<(String, usize)> =
                self.neighbours(at).into_iter().map(|(to, roles)| (roles.join(", ") + " → ", to)).collect();
            links.sort_by(|one, other| by_name(&one.0, &other.0));
            let link = |(lead, to): (String, usize)| {
                if is_nested(to, at) { (lead, Some(to), depth + 1) } else { (lead + &self.title(to), None, depth + 1) }
            };
            pending.extend(
                self.values(at)
                    .into_iter()
                    .map(|value| (value, None, depth + 1))
                    .chain(links.into_iter().map(link))
                    .rev(),
            );
        }
        let named =
            self.model.named_values.iter().filter(|(name, _)| (name.0 as usize) < self.names.values.entries.len());
        out + &named
            .map(|(name, value)| {
                format!("{}\n", plain(&format!("{} = {}", self.names.value(*name), datum(value, self.names))))
            })
            .collect::<String>()
    }

    pub fn json(&self) -> Map<String, Value> {
        let Some(orbits) = Orbits::new(self.model) else { return Map::new() };
        let element = |&at: &usize| {
            let own = &self.model.elements[at];
            let mut links = orbits.links(own, at);
            links.sort_unstable();
            let link = |(role, to): (RoleName, Orbit)| match to {
                Orbit::Objects { element, agreeing } if agreeing < orbits.shared(at, element) => {
                    json!({"role": self.names.role(role), "element": element, "agreeing": agreeing})
                }
                Orbit::Objects { element, .. } => json!({"role": self.names.role(role), "element": element}),
                Orbit::Value(value) => json!({"role": self.names.role(role), "value": exact(&value, self.names)}),
            };
            json!({"id": at, "label": self.labels[at], "count": own.count.to_string(), "owner": own.owner, "concepts": self.concepts(at), "links": links.into_iter().map(link).collect::<Vec<_>>()})
        };
        let individuals = self.model.individuals.iter().filter(|(name, _)| !name.is_fresh());
        let individuals: Map<String, Value> =
            individuals.map(|(name, &at)| (self.names.individual(*name).into(), at.into())).collect();
        let values: Map<String, Value> = self
            .model
            .named_values
            .iter()
            .map(|(name, value)| (self.names.value(*name).into(), exact(value, self.names).into()))
            .collect();
        fields(
            json!({"elements": self.shown.iter().map(element).collect::<Vec<_>>(), "individuals": individuals, "named_values": values}),
        )
    }

    pub fn graph(&self) -> Graph {
        let lines = |&at: &usize| {
            [
                vec![self.title(at)],
                Some(self.concepts(at).join(" ")).into_iter().filter(|line| !line.is_empty()).collect(),
                self.values(at),
            ]
            .concat()
        };
        let positions: BTreeMap<usize, usize> = self.shown.iter().copied().zip(0..).collect();
        let edges = self
            .shown
            .iter()
            .flat_map(|&at| self.neighbours(at).into_iter().map(move |(to, roles)| (at, to, roles.join(", "))));
        Graph {
            nodes: self.shown.iter().map(lines).collect(),
            edges: edges
                .filter_map(|(from, to, roles)| Some((positions[&from], *positions.get(&to)?, roles)))
                .collect(),
        }
    }
}
