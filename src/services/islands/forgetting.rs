//! Takes the concept names that only pass membership on out of what an individual has to be told.
//!
//! In a large hierarchy an individual has hundreds of types, few of which can cause a clash or are asked about. A name
//! is *inert* if it is only ever concluded, or implies other names. Wherever one is concluded, the nearest names above it
//! that are not inert are concluded instead. A model of the result becomes one of the original when each inert name
//! gets the members that the original gives it, so nothing changes for the other names (forgetting; Lin and Reiter, 1994).

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deep;
use crate::plan::tuning::MOST_NAMES_FOR_A_FORGOTTEN_ONE;
use crate::syntax::ast::{AssertionKind, Axiom, Concept, ConceptKind, Told};
use crate::syntax::names::ConceptName;
use crate::syntax::walk::{Mention, Piece};

#[derive(Default)]
struct Hierarchy {
    /// The names that each name implies.
    parents: FxHashMap<ConceptName, Vec<ConceptName>>,
    kept: FixedBitSet,
    /// The names that replace an inert one. None while they are being found.
    replacements: FxHashMap<ConceptName, Option<Vec<ConceptName>>>,
}

fn name_of(concept: &Concept) -> Option<ConceptName> {
    if let ConceptKind::Name(name) = **concept { Some(name) } else { None }
}

fn conjuncts(concept: &Concept) -> &[Concept] {
    if let ConceptKind::And(parts) = &**concept { parts } else { std::slice::from_ref(concept) }
}

fn disjuncts(concept: &Concept) -> &[Concept] {
    if let ConceptKind::Or(parts) = &**concept { parts } else { std::slice::from_ref(concept) }
}

pub fn note_names(piece: Piece, names: &mut FixedBitSet) {
    piece.mentions(|mention| {
        if let Mention::Concept(name) = mention {
            names.grow_and_insert(name.0 as usize);
        }
    });
}

/// Notes the names that the axiom does more with than to conclude them, or to conclude names from them.
pub fn note_uses(axiom: &Axiom, used: &mut FixedBitSet) {
    let mut note_compound = |parts: &[Concept]| {
        parts.iter().filter(|part| name_of(part).is_none()).for_each(|part| note_names(Piece::Concept(part), used))
    };
    match axiom {
        Axiom::DeclareConcept(_) => {}
        Axiom::Implies(sub, sup) => {
            note_compound(conjuncts(sup));
            match conjuncts(sup).iter().all(|part| name_of(part).is_some()) {
                true => note_compound(disjuncts(sub)),
                false => note_names(Piece::Concept(sub), used),
            }
        }
        Axiom::Assert(assertion) => match &**assertion {
            AssertionKind::Instance(_, concept) => note_compound(conjuncts(concept)),
            _ => note_names(Piece::Axiom(axiom), used),
        },
        _ => note_names(Piece::Axiom(axiom), used),
    }
}

/// The TBox that concludes no inert name, and those names. `kept` has the names that assertions and inquiries use.
pub fn forget(tbox: &[Told], kept: FixedBitSet) -> (Vec<Told>, FixedBitSet) {
    let mut hierarchy = Hierarchy { kept, ..Hierarchy::default() };
    for told in tbox {
        note_uses(&told.axiom, &mut hierarchy.kept);
        let Axiom::Implies(sub, sup) = &told.axiom else { continue };
        for child in disjuncts(sub).iter().filter_map(name_of) {
            hierarchy.parents.entry(child).or_default().extend(conjuncts(sup).iter().filter_map(name_of));
        }
    }
    let (mut rewritten, mut seen) = (Vec::new(), FxHashSet::default());
    for told in tbox {
        let Axiom::Implies(sub, sup) = &told.axiom else {
            rewritten.push(told.clone());
            continue;
        };
        let mut parts: Vec<Concept> = conjuncts(sup).iter().filter(|part| name_of(part).is_none()).cloned().collect();
        let names = hierarchy.replace_all(conjuncts(sup).iter().filter_map(name_of).collect());
        parts.extend(names.into_iter().map(|name| Concept::from(ConceptKind::Name(name))));
        let sup = Concept::new(ConceptKind::And(parts), sup.span);
        let axioms = disjuncts(sub).iter().map(|part| Axiom::Implies(part.clone(), sup.clone()));
        rewritten
            .extend(axioms.filter(|axiom| seen.insert(axiom.clone())).map(|axiom| Told { axiom, span: told.span }));
    }
    (rewritten, hierarchy.replacements.keys().map(|name| name.0 as usize).collect())
}

impl Hierarchy {
    fn replace_all(&mut self, names: Vec<ConceptName>) -> Vec<ConceptName> {
        let mut all: Vec<ConceptName> = names.into_iter().flat_map(|name| deep(|| self.replace(name))).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// An inert name stands for itself where it closes a cycle, or where too many would replace it.
    fn replace(&mut self, name: ConceptName) -> Vec<ConceptName> {
        match self.replacements.get(&name) {
            _ if self.kept.contains(name.0 as usize) => vec![name],
            Some(known) => known.clone().unwrap_or_else(|| vec![name]),
            None => {
                self.replacements.insert(name, None);
                let above = self.replace_all(self.parents.get(&name).cloned().unwrap_or_default());
                let above = if above.len() > MOST_NAMES_FOR_A_FORGOTTEN_ONE { vec![name] } else { above };
                self.replacements.insert(name, Some(above.clone()));
                above
            }
        }
    }
}
