//! Subsumption and instance checking for QL views over an SL schema, in polynomial time.
//!
//! The assertions and the more specific concept are written out as a graph. That graph, continued along necessary
//! roles, maps into every model. So the other concept follows just if it holds there, and the endless continuation is
//! built only as far as that concept looks.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::SchemaLanguage;
use super::split::{Direction, NameSet, Necessity, Schema};
use crate::limits::{Stop, deep};
use crate::syntax::ast::{
    Assertion, AssertionKind, Concept, ConceptKind, Filler, PathRelation, Role, RoleKind, RoleSorts, Sort, Told,
};
use crate::syntax::names::{ConceptName, IndividualName};

/// Views that use other views twice can unfold to exponential size. Beyond this many nodes, the tableau takes over.
const MOST_NODES: usize = 2_000_000;

type Nodes = BTreeSet<usize>;

#[derive(Clone, Default)]
struct Node {
    /// The node that it has been merged into.
    merged: Option<usize>,
    /// Bears a name that no other individual's node may share.
    is_unique: bool,
    names: NameSet,
    links: Vec<(Direction, usize)>,
}

/// Its methods return None for what is not in QL, and the caller then asks the tableau.
#[derive(Clone)]
pub struct Chase {
    schema: Arc<Schema>,
    unique_names: bool,
    stop: Stop,
    nodes: Vec<Node>,
    individuals: FxHashMap<IndividualName, usize>,
    /// The nodes whose names or links have changed.
    unsettled: Vec<usize>,
    pub is_contradictory: bool,
    memo: FxHashMap<(usize, usize), bool>,
}

impl Chase {
    /// None unless the schema is in SL and the assertions are in QL.
    pub fn new(axioms: &[Told], sorts: &RoleSorts, unique_names: bool, stop: &Stop) -> Option<Chase> {
        let schema = Arc::new(Schema::of(axioms));
        (schema.language() == SchemaLanguage::Plain && sorts.0.iter().all(|&sort| sort == Sort::Object))
            .then_some(())?;
        let (nodes, individuals, unsettled, memo) = Default::default();
        let unique_names = schema.unique_names.unwrap_or(unique_names);
        let mut chase = Chase {
            schema: schema.clone(),
            unique_names,
            stop: stop.clone(),
            nodes,
            individuals,
            unsettled,
            is_contradictory: false,
            memo,
        };
        schema.assertions.iter().try_for_each(|assertion| chase.assert(assertion))?;
        chase.settle().map(|()| chase)
    }

    pub fn subsumes(&self, general: &Concept, specific: &Concept) -> Option<bool> {
        let (mut chase, subject) = self.with_instance(specific)?;
        Some(chase.is_contradictory || **general != ConceptKind::Bottom && chase.holds(general, subject)?)
    }

    /// The individuals among these that are instances.
    pub fn instances(&self, concept: &Concept, among: &[IndividualName]) -> Option<Vec<IndividualName>> {
        let (mut chase, mut found) = (self.clone(), Vec::new());
        for &name in among {
            let node = chase.individual(name)?;
            found.extend((chase.is_contradictory || chase.holds(concept, node)?).then_some(name));
        }
        Some(found)
    }

    /// For each concept that is satisfiable, the positions of those that subsume it.
    pub fn classify(&self, concepts: &[Concept]) -> Option<Vec<Option<Vec<u32>>>> {
        let kinds = Kinds::of(concepts, &self.schema);
        let subsumers = |concept| {
            let (mut chase, subject) = self.with_instance(concept)?;
            if chase.is_contradictory { Some(None) } else { chase.holding(&kinds, subject).map(Some) }
        };
        concepts.iter().map(subsumers).collect()
    }

    /// For each individual, the positions of the concepts that it is in.
    pub fn realize(&self, concepts: &[Concept], individuals: &[IndividualName]) -> Option<Vec<Vec<u32>>> {
        let (kinds, mut chase) = (Kinds::of(concepts, &self.schema), self.clone());
        individuals.iter().map(|&name| chase.individual(name).and_then(|node| chase.holding(&kinds, node))).collect()
    }

    fn holding(&mut self, kinds: &Kinds, node: usize) -> Option<Vec<u32>> {
        let mut found: Vec<u32> =
            self.nodes[node].names.iter().filter_map(|name| kinds.primitive.get(name)).copied().collect();
        for &(view, position) in &kinds.views {
            found.extend(self.holds(view, node)?.then_some(position));
        }
        Some(found)
    }

    fn with_instance(&self, concept: &Concept) -> Option<(Chase, usize)> {
        let mut chase = self.clone();
        let subject = chase.new_node()?;
        chase.put(concept, subject)?;
        chase.settle()?;
        let subject = chase.find(subject);
        Some((chase, subject))
    }

    fn new_node(&mut self) -> Option<usize> {
        self.nodes.push(Node::default());
        (self.nodes.len() < MOST_NODES && self.stop.reason().is_none()).then_some(self.nodes.len() - 1)
    }

    fn find(&self, node: usize) -> usize {
        std::iter::successors(Some(node), |&node| self.nodes[node].merged).last().unwrap_or(node)
    }

    fn individual(&mut self, name: IndividualName) -> Option<usize> {
        if !self.individuals.contains_key(&name) {
            let node = self.new_node()?;
            self.nodes[node].is_unique =
                self.unique_names && !name.is_fresh() && !self.schema.anonymous.contains(&name);
            self.individuals.insert(name, node);
        }
        Some(self.find(self.individuals[&name]))
    }

    fn assert(&mut self, assertion: &Assertion) -> Option<()> {
        match &**assertion {
            AssertionKind::Instance(name, concept) => self.individual(*name).and_then(|node| self.put(concept, node)),
            AssertionKind::Related(name, Filler::Individual(other), role) => {
                let (from, to) = (self.individual(*name)?, self.individual(*other)?);
                self.connect(role, from, to)
            }
            AssertionKind::And(parts) => parts.iter().try_for_each(|part| deep(|| self.assert(part))),
            _ => None,
        }
    }

    fn put(&mut self, concept: &Concept, node: usize) -> Option<()> {
        let node = self.find(node);
        deep(|| match form_of(concept)? {
            Form::All(names) => names.iter().try_for_each(|part| self.put(part, node)),
            Form::Name(name) => match self.schema.views.get(&name).cloned() {
                Some(body) => self.put(&body, node),
                None => {
                    self.add_names(node, [name]);
                    Some(())
                }
            },
            Form::Only(name) => self.individual(name).map(|other| self.merge(node, other)),
            Form::Some(role, filler) => {
                let end = self.new_node()?;
                self.connect(role, node, end).and_then(|()| self.put(filler, end))
            }
            Form::Agree(left, right) => {
                let end = self.new_node()?;
                self.connect(left, node, end).and_then(|()| self.connect(right, node, end))
            }
        })
    }

    fn connect(&mut self, role: &Role, from: usize, to: usize) -> Option<()> {
        if let Some(direction) = self.schema.direction(role) {
            self.link(self.find(from), direction, self.find(to));
            return Some(());
        }
        deep(|| match &**role {
            RoleKind::Name(name) => self.connect(&self.schema.role_views.get(name)?.clone(), from, to),
            RoleKind::Inverse(inner) => self.connect(inner, to, from),
            RoleKind::And(_) => {
                restriction(role).and_then(|(step, test)| self.connect(step, from, to).and(self.put(test, to)))
            }
            RoleKind::Identity | RoleKind::Compose(_) => {
                let steps = if let RoleKind::Compose(steps) = &**role { &steps[..] } else { &[] };
                let end = steps.iter().try_fold(from, |at, step| {
                    self.new_node().filter(|&next| self.connect(step, at, next).is_some())
                })?;
                self.merge(end, to);
                Some(())
            }
            _ => None,
        })
    }

    fn link(&mut self, from: usize, (role, back): Direction, to: usize) {
        self.nodes[from].links.push(((role, back), to));
        self.nodes[to].links.push(((role, !back), from));
        self.unsettled.extend([from, to]);
    }

    fn add_names(&mut self, node: usize, names: impl IntoIterator<Item = ConceptName>) {
        let new: Vec<_> = names.into_iter().filter(|name| !self.nodes[node].names.contains(name)).collect();
        self.unsettled.extend((!new.is_empty()).then_some(node));
        self.nodes[node].names.extend(self.schema.closure(new));
    }

    fn merge(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        let (kept, gone) = (one.min(other), one.max(other));
        if kept != gone {
            let Node { is_unique, names, links, .. } =
                std::mem::replace(&mut self.nodes[gone], Node { merged: Some(kept), ..Node::default() });
            self.is_contradictory |= is_unique && self.nodes[kept].is_unique;
            self.nodes[kept].is_unique |= is_unique;
            self.nodes[kept].names.extend(names);
            self.nodes[kept].links.extend(links);
            self.unsettled.push(kept);
        }
    }

    /// Applies the schema to the graph: domains, universal restrictions, and single-valued roles.
    fn settle(&mut self) -> Option<()> {
        let schema = self.schema.clone();
        while !self.unsettled.is_empty() {
            self.stop.reason().is_none().then_some(())?;
            for node in std::mem::take(&mut self.unsettled).into_iter().map(|node| self.find(node)).collect::<Nodes>() {
                let (names, mut links) = (self.nodes[node].names.clone(), self.nodes[node].links.clone());
                links.sort_unstable();
                for parallel in links.chunk_by(|one, other| one.0 == other.0) {
                    let (direction, first) = parallel[0];
                    let is_single = schema.attributes.contains(&direction)
                        || schema.of_names(&names).any(|own| own == Necessity::AtMostOne(direction));
                    let required = schema.filler_names(&names, direction);
                    for &(_, filler) in parallel {
                        self.add_names(self.find(filler), required.iter().copied());
                        self.merge(if is_single { first } else { filler }, filler);
                    }
                }
            }
        }
        Some(())
    }

    fn holds(&mut self, concept: &Concept, node: usize) -> Option<bool> {
        if let Some(&known) = self.memo.get(&(concept.address(), node)) {
            return Some(known);
        }
        let truth = deep(|| match form_of(concept)? {
            Form::All(parts) => parts.iter().try_fold(true, |all, part| Some(self.holds(part, node)? && all)),
            Form::Name(name) => match self.schema.views.get(&name).cloned() {
                Some(body) => self.holds(&body, node),
                None => Some(self.nodes[node].names.contains(&name)),
            },
            Form::Only(name) => Some(self.individual(name)? == node),
            Form::Some(role, filler) => Some(
                !self.follow(role, false, Nodes::from([node])).and_then(|ends| self.filter(filler, ends))?.is_empty(),
            ),
            Form::Agree(left, right) => {
                Some(!self.follow(left, false, Nodes::from([node]))?.is_disjoint(&self.follow(
                    right,
                    false,
                    Nodes::from([node]),
                )?))
            }
        })?;
        self.memo.insert((concept.address(), node), truth);
        Some(truth)
    }

    fn filter(&mut self, concept: &Concept, nodes: Nodes) -> Option<Nodes> {
        nodes.into_iter().try_fold(Nodes::new(), |mut kept, node| {
            kept.extend(self.holds(concept, node)?.then_some(node));
            Some(kept)
        })
    }

    fn follow(&mut self, role: &Role, invert: bool, starts: Nodes) -> Option<Nodes> {
        if let Some((name, back)) = self.schema.direction(role) {
            return starts
                .into_iter()
                .map(|start| self.fillers(start, (name, back != invert)))
                .collect::<Option<Vec<_>>>()
                .map(|ends| ends.concat().into_iter().collect());
        }
        deep(|| match &**role {
            RoleKind::Identity => Some(starts),
            RoleKind::Name(name) => self.follow(&self.schema.role_views.get(name)?.clone(), invert, starts),
            RoleKind::Inverse(inner) => self.follow(inner, !invert, starts),
            RoleKind::Compose(steps) if invert => {
                steps.iter().rev().try_fold(starts, |at, step| self.follow(step, true, at))
            }
            RoleKind::Compose(steps) => steps.iter().try_fold(starts, |at, step| self.follow(step, false, at)),
            _ => match restriction(role)? {
                (step, test) if invert => self.filter(test, starts).and_then(|starts| self.follow(step, true, starts)),
                (step, test) => self.follow(step, false, starts).and_then(|ends| self.filter(test, ends)),
            },
        })
    }

    /// Makes the filler of a necessary role when it is first looked for.
    fn fillers(&mut self, node: usize, direction: Direction) -> Option<Vec<usize>> {
        let own = &self.nodes[node];
        let found: Vec<usize> =
            own.links.iter().filter(|link| link.0 == direction).map(|link| self.find(link.1)).collect();
        if !found.is_empty()
            || !self.schema.of_names(&own.names).any(|necessity| necessity == Necessity::AtLeastOne(direction))
        {
            return Some(found);
        }
        let (names, filler) = (self.schema.filler_names(&own.names, direction), self.new_node()?);
        self.link(node, direction, filler);
        self.add_names(filler, names);
        Some(vec![filler])
    }
}

/// The positions of some concepts: schema names are read off a node, and the rest are evaluated.
#[derive(Default)]
struct Kinds<'a> {
    primitive: FxHashMap<ConceptName, u32>,
    views: Vec<(&'a Concept, u32)>,
}

impl<'a> Kinds<'a> {
    fn of(concepts: &'a [Concept], schema: &Schema) -> Self {
        let mut kinds = Kinds::default();
        for (concept, position) in concepts.iter().zip(0..) {
            match **concept {
                ConceptKind::Name(name) if !schema.views.contains_key(&name) => {
                    kinds.primitive.insert(name, position);
                }
                _ => kinds.views.push((concept, position)),
            }
        }
        kinds
    }
}

/// The outermost constructor of a concept in QL.
enum Form<'a> {
    All(&'a [Concept]),
    Name(ConceptName),
    Only(IndividualName),
    Some(&'a Role, &'a Concept),
    Agree(&'a Role, &'a Role),
}

fn form_of(concept: &Concept) -> Option<Form<'_>> {
    Some(match &**concept {
        ConceptKind::Top => Form::All(&[]),
        ConceptKind::And(parts) => Form::All(parts),
        ConceptKind::Name(name) => Form::Name(*name),
        ConceptKind::OneOf(names) if names.len() == 1 => Form::Only(names[0]),
        ConceptKind::Some(role, filler) => Form::Some(role, filler),
        ConceptKind::AtLeast(count, role, filler) if count.is_one() => Form::Some(role, filler),
        ConceptKind::Paths(PathRelation::Agree, left, right) => Form::Agree(left, right),
        _ => return None,
    })
}

fn restriction(role: &Role) -> Option<(&Role, &Concept)> {
    let RoleKind::And(parts) = &**role else { return None };
    match (&parts[..], parts.last().map(|last| &**last)) {
        ([step, _], Some(RoleKind::Range(test))) => Some((step, test)),
        _ => None,
    }
}
