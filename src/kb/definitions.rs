//! Finds the definitions that may replace their names: the only axiom about the name, and on no cycle.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deep;
use crate::syntax::ast::{Axiom, Concept, ConceptKind, Role, RoleKind, Told};
use crate::syntax::names::{ConceptName, RoleName};
use crate::syntax::walk::{Mention, Piece};

#[derive(Default)]
pub struct Definitions {
    pub concepts: FxHashMap<ConceptName, Concept>,
    pub roles: FxHashMap<RoleName, Role>,
    /// The positions of the axioms that these are.
    pub axioms: FxHashSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Concept(ConceptName),
    Role(RoleName),
}

enum Body<'a> {
    Concept(&'a Concept),
    Role(&'a Role),
}

struct Candidate<'a> {
    position: usize,
    body: Body<'a>,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Entered,
    Acyclic,
    Cut,
}

impl Definitions {
    pub fn find(axioms: &[Told], unfold_concepts: bool) -> Definitions {
        let (order, mut candidates) = candidates(axioms, unfold_concepts);
        let mut found = Definitions::default();
        for name in order {
            cut_cycles(name, &mut candidates);
        }
        for (name, candidate) in candidates.into_iter().filter(|(_, candidate)| candidate.progress == Progress::Acyclic)
        {
            found.axioms.insert(candidate.position);
            match (name, candidate.body) {
                (Name::Concept(name), Body::Concept(body)) => _ = found.concepts.insert(name, body.clone()),
                (Name::Role(name), Body::Role(body)) => _ = found.roles.insert(name, body.clone()),
                _ => {}
            }
        }
        found
    }
}

fn candidates(axioms: &[Told], unfold_concepts: bool) -> (Vec<Name>, FxHashMap<Name, Candidate<'_>>) {
    let mut bounded = fixedbitset::FixedBitSet::new();
    for told in axioms {
        if let Axiom::Implies(sub, sup) = &told.axiom
            && let ConceptKind::Name(name) = **sub
            && **sup != ConceptKind::Top
        {
            bounded.grow_and_insert(name.0 as usize);
        }
    }
    let free = |concept: &Concept| match **concept {
        ConceptKind::Name(name) if unfold_concepts && !bounded.contains(name.0 as usize) => Some(Name::Concept(name)),
        _ => None,
    };
    let mut order = Vec::new();
    let mut candidates: FxHashMap<Name, Candidate> = FxHashMap::default();
    for (position, told) in axioms.iter().enumerate() {
        let (name, body) = match &told.axiom {
            Axiom::Equivalent(left, right) => match (free(left), free(right)) {
                (Some(name), _) => (name, Body::Concept(right)),
                (_, Some(name)) => (name, Body::Concept(left)),
                _ => continue,
            },
            Axiom::RoleEquivalence(left, right) => match **left {
                RoleKind::Name(name) if !is_plain(right) => (Name::Role(name), Body::Role(right)),
                _ => continue,
            },
            _ => continue,
        };
        order.push(name);
        let candidate = candidates.entry(name).or_insert(Candidate { position, body, progress: Progress::Unseen });
        // A concept with two definitions serves better as a trigger. A role has no other way to keep its meaning.
        if candidate.position != position && matches!(name, Name::Concept(_)) {
            candidate.progress = Progress::Cut;
        }
    }
    (order, candidates)
}

/// Whether the role hierarchy can hold the definition.
fn is_plain(mut role: &Role) -> bool {
    while let RoleKind::Inverse(inner) = &**role {
        role = inner;
    }
    matches!(**role, RoleKind::Name(_))
}

/// Searches depth first, and gives up each definition that the search comes back to.
fn cut_cycles(name: Name, candidates: &mut FxHashMap<Name, Candidate>) {
    let Some(candidate) = candidates.get_mut(&name) else { return };
    match candidate.progress {
        Progress::Entered => return candidate.progress = Progress::Cut,
        Progress::Acyclic | Progress::Cut => return,
        Progress::Unseen => candidate.progress = Progress::Entered,
    }
    let mut used = Vec::new();
    let note = |mention| match mention {
        Mention::Concept(name) => used.push(Name::Concept(name)),
        Mention::Role(name) => used.push(Name::Role(name)),
        _ => {}
    };
    match candidate.body {
        Body::Concept(body) => Piece::Concept(body).mentions(note),
        Body::Role(body) => Piece::Role(body).mentions(note),
    }
    for other in used {
        deep(|| cut_cycles(other, candidates));
    }
    if let Some(candidate) = candidates.get_mut(&name).filter(|candidate| candidate.progress == Progress::Entered) {
        candidate.progress = Progress::Acyclic;
    }
}
