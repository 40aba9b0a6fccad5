//! What `close-role` and `close-role-fillers` come to, given the axioms before them.

use dashu_int::UBig;

use super::fillers::Fillers;
use crate::services::answers::Answer;
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{AssertionKind, Concept, ConceptKind, Role};
use crate::syntax::names::IndividualName;
use crate::syntax::only_fillers;

/// A closure as two concepts of its individual. It says `limit` because the axioms before it prove `premise`.
pub struct Closure {
    pub premise: Concept,
    pub limit: Concept,
}

impl Closure {
    /// After a contradiction there is nothing to count, so the closure only mentions its names.
    pub fn idle(role: &Role) -> Closure {
        let always = Concept::from(ConceptKind::AtLeast(UBig::ZERO, role.clone(), ConceptKind::Top.into()));
        Closure { premise: always.clone(), limit: always }
    }

    /// What `close-role` comes to if so many fillers are proved.
    pub fn on_count(role: &Role, count: UBig) -> Closure {
        let premise = ConceptKind::AtLeast(count.clone(), role.clone(), ConceptKind::Top.into()).into();
        Closure { premise, limit: ConceptKind::AtMost(count, role.clone(), ConceptKind::Top.into()).into() }
    }

    /// What `close-role-fillers` comes to if just these are proved.
    pub fn on_fillers(role: &Role, fillers: Fillers) -> Closure {
        let each = fillers.singletons().map(|filler| ConceptKind::Some(role.clone(), filler).into());
        let premise = Concept::from(ConceptKind::And(each.collect()));
        let written = fillers.written();
        let limit = match written.len() == fillers.individuals.len() + fillers.values.len() {
            true => only_fillers(role, written),
            false => {
                ConceptKind::And(vec![premise.clone(), ConceptKind::All(role.clone(), fillers.as_concept()).into()])
            }
        };
        Closure { premise, limit: limit.into() }
    }
}

impl Reasoner {
    /// No more fillers than are proved. Doubles, then bisects.
    pub fn close_role(&mut self, individual: IndividualName, role: &Role) -> Answer<Closure> {
        let at_least = |count| Concept::from(ConceptKind::AtLeast(count, role.clone(), ConceptKind::Top.into()));
        let (mut proved, mut refuted) = (UBig::ZERO, None);
        while refuted != Some(&proved + UBig::ONE) {
            let count = refuted.as_ref().map_or_else(|| (&proved << 1) + UBig::ONE, |refuted| (&proved + refuted) >> 1);
            if self.entails(&AssertionKind::Instance(individual, at_least(count.clone())).into())? {
                proved = count
            } else {
                refuted = Some(count)
            }
        }
        Ok(Closure::on_count(role, proved))
    }

    /// No fillers but those that are proved.
    pub fn close_role_fillers(&mut self, individual: IndividualName, role: &Role) -> Answer<Closure> {
        Ok(Closure::on_fillers(role, self.fillers(individual, role)?))
    }
}
