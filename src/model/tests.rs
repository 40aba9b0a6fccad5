//! Holds the evaluation of counted elements against the same model with every object spelt out.

use fastrand::Rng;

use super::evaluation::Evaluation;
use super::{Element, Model, Target};
use crate::syntax::ast::{Concept, ConceptKind, PathRelation, Role, RoleKind};
use crate::syntax::names::RoleName;

fn element(owner: Option<usize>, count: usize, links: Vec<(RoleName, Target)>) -> Element {
    Element { owner, count: count.into(), concepts: Vec::new(), tests: Vec::new(), links, implied_links: Vec::new() }
}

/// Also returns the element of each object.
fn spelt_out(model: &Model) -> (Model, Vec<usize>) {
    // An object is its element and that element's owners, each with a copy number.
    let mut objects: Vec<Vec<(usize, usize)>> = Vec::new();
    for (at, own) in model.elements.iter().enumerate() {
        let owners = own.owner.map_or(vec![Vec::new()], |owner| {
            objects.iter().filter(|object| object.last().unwrap().0 == owner).cloned().collect()
        });
        objects.extend(owners.iter().flat_map(|owner| {
            (0..usize::try_from(&own.count).unwrap()).map(move |copy| [&owner[..], &[(at, copy)]].concat())
        }));
    }
    let elements: Vec<usize> = objects.iter().map(|object| object.last().unwrap().0).collect();
    let agree = |one: usize, other: usize| {
        objects[one].iter().zip(&objects[other]).all(|(one, other)| one.0 != other.0 || one.1 == other.1)
    };
    let links = |from: usize| {
        let pairs =
            model.elements[elements[from]].links.iter().flat_map(|link| (0..objects.len()).map(move |to| (link, to)));
        pairs
            .filter(|&((_, target), to)| *target == Target::Element(elements[to]) && agree(from, to))
            .map(|((role, _), to)| (*role, Target::Element(to)))
            .collect()
    };
    (
        Model { elements: (0..objects.len()).map(|from| element(None, 1, links(from))).collect(), ..Model::default() },
        elements,
    )
}

fn role(rng: &mut Rng, depth: u8) -> Role {
    let mut part = || role(&mut rng.fork(), depth - 1);
    let parts = if depth == 0 { Vec::new() } else { vec![part(), part()] };
    Role::from(match rng.u8(..if depth == 0 { 3 } else { 11 }) {
        0 | 1 => RoleKind::Name(RoleName(rng.u32(..2))),
        2 => RoleKind::Inverse(RoleKind::Name(RoleName(rng.u32(..2))).into()),
        3 => RoleKind::Not(parts[0].clone()),
        4 => RoleKind::And(vec![parts[0].clone(), RoleKind::Not(RoleKind::Identity.into()).into()]),
        5 => RoleKind::Or(parts),
        6 => RoleKind::Closure(parts[0].clone()),
        7 => RoleKind::Inverse(parts[0].clone()),
        _ => RoleKind::Compose(parts),
    })
}

#[test]
fn counted_elements_mean_what_their_objects_would() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let mut random = |at: usize| {
            let links = (0..rng.u8(..3)).map(|_| (RoleName(rng.u32(..2)), Target::Element(rng.usize(..4)))).collect();
            element((at > 0 && rng.bool()).then(|| rng.usize(..at)), rng.usize(1..4), links)
        };
        let model = Model { elements: (0..4).map(&mut random).collect(), ..Model::default() };
        let (plain, elements) = spelt_out(&model);
        let [counted, explicit] = [&model, &plain].map(|model| Evaluation::new(model, &|_, _| None).unwrap());
        let (left, right) = (role(&mut rng, 2), role(&mut rng, 2));
        let sizes = (1..8_u8).map(|count| ConceptKind::AtLeast(count.into(), left.clone(), ConceptKind::Top.into()));
        let concepts: Vec<Concept> = sizes
            .chain(PathRelation::ALL.map(|relation| ConceptKind::Paths(relation, left.clone(), right.clone())))
            .map(Concept::from)
            .collect();
        for (concept, (object, &at)) in
            concepts.iter().flat_map(|concept| elements.iter().enumerate().step_by(3).map(move |pair| (concept, pair)))
        {
            assert_eq!(counted.holds(concept, at), explicit.holds(concept, object), "seed {seed}: {concept:?}");
        }
    }
}
