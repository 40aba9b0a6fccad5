//! Turns the fragments of a test that blocked nothing into a finite interpretation of the primitive names.

use std::sync::Arc;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::fragment::{Fragment, FragmentId, Target};
use crate::kb::{RoleId, RootName, Shape};
use crate::limits::deep;
use crate::model::{self, Element, Model};
use crate::tableau::context::Context;

struct Extraction<'a> {
    cx: &'a Context,
    fragments: &'a [Arc<Fragment>],
    model: Model,
    /// The element of a shared successor, by its fragment, its position among like links, and its count. A link
    /// back to it from within would keep to one of its objects, so such a link leads to a second element.
    shared: FxHashMap<(FragmentId, usize, UBig, bool), usize>,
    /// The fragments above the one being copied.
    path: Vec<FragmentId>,
}

/// `roots` gives each root's world in `main`.
pub fn extract(
    cx: &Context,
    main: &Fragment,
    fragments: &[Arc<Fragment>],
    roots: impl Iterator<Item = (RootName, u32)>,
) -> Model {
    let mut extraction =
        Extraction { cx, fragments, model: Model::default(), shared: FxHashMap::default(), path: Vec::new() };
    let elements = extraction.copy(main, None);
    let mut model = extraction.model;
    for (root, world) in roots {
        match (root, &elements[world as usize]) {
            (RootName::Individual(name), model::Target::Element(element)) => {
                model.individuals.insert(name, *element);
            }
            (RootName::Value(name), model::Target::Datum(datum)) => _ = model.named_values.insert(name, datum.clone()),
            _ => {}
        }
    }
    model
}

impl Extraction<'_> {
    /// Adds elements for the worlds. A successor's fragment comes with the owner and the count of its first world.
    fn copy(&mut self, fragment: &Fragment, top: Option<(Option<usize>, UBig)>) -> Vec<model::Target> {
        let first = self.model.elements.len();
        let mut elements: Vec<model::Target> = Vec::new();
        for world in &fragment.worlds {
            if let Some(datum) = &world.datum {
                elements.push(model::Target::Datum(datum.clone()));
                continue;
            }
            let (owner, count) = match (&world.owner, &top) {
                (Some((owner, count)), _) => (index_of(&elements[*owner as usize]), count.clone()),
                (None, Some(top)) if elements.is_empty() => top.clone(),
                (None, _) => (top.as_ref().map(|_| first), UBig::ONE),
            };
            let mut element = Element {
                owner,
                count,
                concepts: Vec::new(),
                tests: Vec::new(),
                links: Vec::new(),
                implied_links: Vec::new(),
            };
            for &term in world.label.iter().filter(|term| !term.is_negative()) {
                match self.cx.kb.terms.shape(term) {
                    Shape::Name(name) => element.concepts.push(*name),
                    Shape::Test(text) => element.tests.push(text.clone()),
                    _ => {}
                }
            }
            element.concepts.sort_unstable();
            elements.push(model::Target::Element(self.model.elements.len()));
            self.model.elements.push(element);
        }
        for (world, from) in fragment.worlds.iter().zip(&elements) {
            let Some(from) = index_of(from) else { continue };
            let mut uses: FxHashMap<FragmentId, usize> = FxHashMap::default();
            for link in &world.links {
                match link.target {
                    // The other end lists the inverses.
                    Target::World(to) => (link.roles.iter().filter(|role| !role.is_inverse()))
                        .for_each(|&role| self.link(from, role, &elements[to as usize])),
                    Target::Fragment(id) => {
                        let position = *uses.entry(id).and_modify(|uses| *uses += 1).or_default();
                        let to = model::Target::Element(deep(|| self.successor(from, id, position, &link.count)));
                        link.roles.iter().for_each(|&role| self.link(from, role, &to));
                    }
                }
            }
        }
        elements
    }

    fn successor(&mut self, parent: usize, id: FragmentId, position: usize, count: &UBig) -> usize {
        let is_shared = self.model.elements.len() > self.cx.tuning.most_unshared || self.path.contains(&id);
        let element = self.model.elements.len();
        if is_shared {
            let top = std::iter::successors(Some(parent), |&at| self.model.elements[at].owner).last();
            let is_within = !count.is_one() && self.shared.get(&(id, position, count.clone(), false)).copied() == top;
            let known = *self.shared.entry((id, position, count.clone(), is_within)).or_insert(element);
            if known != element {
                return known;
            }
        }
        self.path.push(id);
        self.copy(&self.fragments[id as usize], Some(((!is_shared).then_some(parent), count.clone())));
        self.path.pop();
        element
    }

    fn link(&mut self, from: usize, role: RoleId, to: &model::Target) {
        match (role.name(), role.inverse().name(), index_of(to)) {
            (Some(name), ..) => self.model.elements[from].links.push((name, to.clone())),
            (_, Some(name), Some(to)) => self.model.elements[to].links.push((name, model::Target::Element(from))),
            _ => {}
        }
    }
}

fn index_of(target: &model::Target) -> Option<usize> {
    match target {
        model::Target::Element(index) => Some(*index),
        model::Target::Datum(_) => None,
    }
}
