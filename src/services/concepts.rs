//! The concept names as the reasoner sees them: names with the same term are one concept.

use rustc_hash::FxHashMap;

use super::ladders::Ladders;
use super::settings::Optimisation;
use super::tester::{Basis, Tester};
use crate::kb::{RootName, Shape, Term, Translation};
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::names::ConceptName;
use crate::tableau::Truth;

/// Concepts go by their positions. The first is `top`, and parts come before what is built from them.
pub struct Concepts {
    pub terms: Vec<Term>,
    pub names: Vec<Vec<ConceptName>>,
    positions: FxHashMap<Term, u32>,
    /// The concepts that must be evaluated in a model, by a name that they cannot hold without.
    by_requirement: FxHashMap<Term, Vec<u32>>,
    unconditional: Vec<u32>,
    ladders: Ladders,
}

/// A concept that does not fail in a model, and whether it is known to hold there.
pub type Holding = (u32, bool);

impl Concepts {
    pub fn new(basis: &Basis, mut translation: Translation) -> Concepts {
        let mut named: Vec<(Term, ConceptName)> =
            basis.kb.signature.concepts.iter().map(|&name| (translation.name(name), name)).collect();
        named.sort_unstable();
        let (positions, by_requirement) = Default::default();
        let mut concepts = Concepts {
            terms: vec![Term::TOP],
            names: vec![Vec::new()],
            positions,
            by_requirement,
            unconditional: Vec::new(),
            ladders: Ladders::default(),
        };
        for (term, name) in named {
            if concepts.terms.last() != Some(&term) {
                concepts.terms.push(term);
                concepts.names.push(Vec::new());
            }
            concepts.names[concepts.terms.len() - 1].push(name);
        }
        let terms = &basis.kb.terms;
        let prunes = basis.settings.optimisations.has(Optimisation::ModelPruning);
        let is_name = |&term: &Term| prunes && !term.is_negative() && matches!(terms.shape(term), Shape::Name(_));
        for (term, position) in concepts.terms.iter().zip(0..) {
            match terms.conjuncts(*term).into_iter().rfind(is_name) {
                _ if is_name(term) => _ = concepts.positions.insert(*term, position),
                Some(required) => concepts.by_requirement.entry(required).or_default().push(position),
                None => concepts.unconditional.push(position),
            }
        }
        concepts.ladders = Ladders::new(&basis.kb, &concepts.terms);
        concepts
    }

    pub fn written(&self, position: u32) -> Concept {
        self.names[position as usize].first().map_or(ConceptKind::Top, |&name| ConceptKind::Name(name)).into()
    }

    /// The concepts that may hold of the root in the tester's last model, in order.
    pub fn holding(&self, tester: &mut Tester, root: RootName) -> Vec<Holding> {
        let mut model = tester.model();
        let label = model.label(root);
        let mut holding: Vec<Holding> =
            label.iter().filter_map(|term| Some((*self.positions.get(term)?, true))).collect();
        let conditional = label.iter().filter_map(|term| self.by_requirement.get(term)).flatten();
        let ruled_out = self.ladders.ruled_out(|threshold| model.holds((root, threshold)) == Truth::No);
        for &position in
            self.unconditional.iter().chain(conditional).filter(|&&position| !ruled_out.contains(position as usize))
        {
            let found = model.holds((root, self.terms[position as usize]));
            holding.extend((found != Truth::No).then_some((position, found == Truth::Yes)));
        }
        holding.sort_unstable();
        holding
    }
}
