//! What the axioms and the concepts can put into a label, found by one walk over their terms.

use fixedbitset::FixedBitSet;

use crate::kb::{Constrain, Kb, RoleId, RootName, Shape, Step, Term};
use crate::syntax::ast::Sort;

#[derive(Default)]
pub struct Survey {
    /// Whether an axiom holds of an element, or fails, by what is connected to that element alone. Models of such axioms
    /// can be laid side by side.
    pub is_local: bool,
    /// Whether the walk has seen the inside of every term.
    is_whole: bool,
    /// The terms that can be told, by their codes. A name is not denied just by having an inclusion.
    told: FixedBitSet,
    /// The terms that stand as fillers of existential restrictions, by their codes.
    fillers: FixedBitSet,
    /// The roles that some restriction or link asks for, in both directions.
    asked: FixedBitSet,
    /// Those roles and the roles above them.
    with_edges: FixedBitSet,
    /// And those that chains of them imply.
    with_paths: FixedBitSet,
    /// The roles that conditions on pairs speak of, in both directions.
    in_conditions: FixedBitSet,
    /// Each term that says that an element is its own filler of a role, with the role.
    pub loops: Vec<(RoleId, Term)>,
}

impl Survey {
    pub fn new(kb: &Kb, concepts: &[Term]) -> Survey {
        let mut survey = Survey { is_local: kb.approximations.is_empty(), is_whole: true, ..Survey::default() };
        let mut pending: Vec<Term> = Vec::new();
        for inclusion in &kb.inclusions {
            pending.push(inclusion.sup);
            pending.extend((!kb.is_name(inclusion.sub)).then_some(!inclusion.sub));
        }
        for &(root, term) in &kb.abox.instances {
            survey.note_root(root);
            pending.push(term);
        }
        for &(from, to, pairs) in &kb.abox.links {
            [from, to].into_iter().for_each(|root| survey.note_root(root));
            pending.push(pairs);
        }
        pending.extend(&kb.abox.assertions);
        for &(role, condition) in &kb.roles.conditions {
            survey.note_condition(kb, kb.attribute_step(role).role);
            survey.note_condition(kb, condition);
            pending.push(condition);
        }
        survey.walk(kb, pending);
        let in_chains = kb.roles.chains().iter().flat_map(|chain| chain.links.iter().copied());
        let over_hub = [RoleId::SPY, RoleId::SPY.inverse()].map(|role| kb.roles.at_or_above(role).count() > 1);
        let is_local = survey.is_local && over_hub == [false; 2] && { in_chains }.all(RoleId::is_ordinary);
        // A concept that is not local makes no axiom so.
        let defined = concepts.iter().filter(|&&concept| !kb.is_name(concept));
        survey.walk(kb, defined.flat_map(|&concept| [concept, !concept]).collect());
        survey.is_local = is_local;
        survey.close_under_chains(kb);
        survey
    }

    /// Whether the name stands nowhere under a negation, but on the left of its own inclusions, and in no other concept.
    pub fn is_never_denied(&self, name: Term) -> bool {
        self.is_whole && !self.told.contains((!name).code())
    }

    pub fn is_filler(&self, term: Term) -> bool {
        self.fillers.contains(term.code())
    }

    /// Whether an edge may be made of the role. What `has_edges` and `has_paths` say rests on this.
    pub fn is_asked_for(&self, role: RoleId) -> bool {
        self.asked.contains(role.index())
    }

    pub fn has_edges(&self, role: RoleId) -> bool {
        self.with_edges.contains(role.index())
    }

    pub fn has_paths(&self, role: RoleId) -> bool {
        self.with_paths.contains(role.index())
    }

    /// Whether an edge of the role can bear on a condition on pairs.
    pub fn is_conditioned(&self, kb: &Kb, role: RoleId) -> bool {
        !kb.roles.conditions.is_empty()
            && kb.roles.at_or_above(role).any(|above| self.in_conditions.contains(above.index()))
    }

    fn walk(&mut self, kb: &Kb, mut pending: Vec<Term>) {
        while let Some(term) = pending.pop() {
            if self.told.contains(term.code()) {
                continue;
            }
            self.told.grow_and_insert(term.code());
            let negative = term.is_negative();
            match kb.terms.shape(term) {
                Shape::Top | Shape::Object | Shape::Name(_) | Shape::Test(_) | Shape::Digit { .. } => {}
                Shape::Same | Shape::Holds(_) => {}
                Shape::And(parts) => pending.extend(parts.iter().map(|part| part.negated_if(negative))),
                &Shape::Nominal(root) => self.note_root(root),
                &Shape::Edge(role) => {
                    self.note_role(role);
                    [role, role.inverse()].into_iter().filter(|_| !negative).for_each(|role| self.ask_for(kb, role));
                }
                &Shape::Some(step, filler) | &Shape::Direct(step, filler) => {
                    self.fillers.extend((!negative).then_some(filler.code()));
                    pending.extend([step.role, filler].map(|part| part.negated_if(negative)));
                }
                &Shape::AtLeast(_, step, filler) => {
                    self.fillers.extend((!negative).then_some(filler.code()));
                    pending.extend([step.role.negated_if(negative), filler, !filler]);
                }
                &Shape::Loop(pairs) => {
                    let role = kb.terms.step(pairs, Sort::Object).plain;
                    self.loops.extend(role.map(|role| (role, term.positive())));
                    pending.push(pairs.negated_if(negative));
                }
                &Shape::From(inner) | &Shape::To(inner) => pending.push(inner.negated_if(negative)),
                &Shape::At(root, inner) => {
                    self.note_root(root);
                    pending.push(inner.negated_if(negative));
                }
                &Shape::Between(from, to, inner) => {
                    [from, to].into_iter().for_each(|root| self.note_root(root));
                    pending.push(inner.negated_if(negative));
                }
                Shape::Among(roots, _) => roots.iter().for_each(|&root| self.note_root(root)),
                Shape::Reach(reach) => pending.push(kb.reach_body(term, reach)),
                Shape::Constrain(constrain) => {
                    let Constrain { paths, test, about_pair: _ } = &**constrain;
                    let steps = paths.iter().flat_map(|(_, steps)| steps).map(|step: &Step| step.role);
                    pending.extend(steps.chain([*test]).flat_map(|part| [part, !part]));
                }
                // Only the shapes above are known to be local, and to hide no other term.
                _ => (self.is_local, self.is_whole) = (false, false),
            }
        }
    }

    /// Any other role stands for something that the walk does not see.
    fn note_role(&mut self, role: RoleId) {
        self.is_local &= role.is_ordinary();
        self.is_whole &= role.is_ordinary();
    }

    fn note_root(&mut self, root: RootName) {
        self.is_local &= match root {
            RootName::Individual(_) | RootName::Value(_) => true,
            RootName::SpyPoint => false,
        };
    }

    fn note_condition(&mut self, kb: &Kb, condition: Term) {
        let mut pending = vec![condition];
        while let Some(part) = pending.pop() {
            match kb.terms.shape(part) {
                Shape::And(parts) => pending.extend(parts.iter()),
                &Shape::Edge(role) => {
                    self.note_role(role);
                    self.in_conditions.extend([role.index(), role.inverse().index()]);
                }
                _ => {}
            }
        }
    }

    fn ask_for(&mut self, kb: &Kb, role: RoleId) {
        if role.is_ordinary() {
            self.asked.grow_and_insert(role.index());
            self.with_edges.extend(kb.roles.at_or_above(role).map(RoleId::index));
        }
    }

    fn close_under_chains(&mut self, kb: &Kb) {
        self.with_paths = self.with_edges.clone();
        let mut waiting: Vec<_> = kb.roles.chains().iter().collect();
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, waiting.len()) != waiting.len() {
            waiting.retain(|chain| {
                let is_possible = chain.links.iter().all(|&link| self.has_paths(link));
                self.with_paths.extend(kb.roles.at_or_above(chain.role).map(RoleId::index).filter(|_| is_possible));
                !is_possible
            });
        }
    }
}
