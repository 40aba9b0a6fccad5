//! The label that a node hands to a successor, and the facts to blame if no object has it.

use dashu_int::UBig;
use smallvec::SmallVec;

use crate::kb::{RoleId, Term};
use crate::sat::Lit;
use crate::tableau::context::{Context, Flow};
use crate::tableau::model::Successor;
use crate::tableau::state::Restriction;
use crate::tableau::termination::eventualities;
use crate::tableau::theories::decomposition::{Items, members};
use crate::tableau::theories::interface::Environment;

/// What all successors along one role have in common, kept from one demand to the next.
#[derive(Default)]
pub struct SharedLabel {
    role: Option<RoleId>,
    terms: Vec<Term>,
    /// Where the last filler was put in.
    filler: Option<usize>,
}

impl SharedLabel {
    /// The sorted label of a successor that serves one demand.
    pub fn with(&mut self, cx: &Context, universals: &[Restriction], role: RoleId, filler: Term) -> &[Term] {
        let kb = &*cx.kb;
        self.filler.take().into_iter().for_each(|position| _ = self.terms.remove(position));
        if self.role.replace(role) != Some(role) {
            let is_above = |&wanted: &RoleId| kb.roles.implies(role, wanted);
            let applies = |universal: &&Restriction| match &universal.step.plain {
                Some(wanted) => is_above(wanted),
                None => kb.terms.conjoined_roles(universal.step).is_some_and(|all| all.iter().all(is_above)),
            };
            self.terms.clear();
            self.terms.extend(universals.iter().filter(applies).map(|universal| universal.filler));
            self.terms.extend(kb.rules().domains(kb, role.inverse()));
            self.terms.sort_unstable();
            self.terms.dedup();
        }
        self.filler = self.terms.binary_search(&filler).err().filter(|_| filler != Term::TOP);
        self.filler.into_iter().for_each(|position| self.terms.insert(position, filler));
        &self.terms
    }
}

/// The restrictions of a node that bear on some of its successors.
#[derive(Clone, Copy)]
pub struct Parent<'a> {
    pub universals: &'a [Restriction],
    pub demands: &'a [Restriction],
    pub bounds: &'a [Restriction],
}

/// A term for the label, with the universal restriction and the items that put it there.
#[derive(Clone, Copy)]
struct Input {
    term: Term,
    lit: Lit,
    items: Items,
}

/// What a failed test rests on.
#[derive(Default)]
pub struct Failure {
    pub lits: Vec<Lit>,
    pub items: Items,
}

impl Parent<'_> {
    /// Tests a successor that serves the demands and escapes the bounds among the items.
    pub fn test(
        self,
        cx: &Context,
        env: &mut dyn Environment,
        items: Items,
        count: UBig,
    ) -> Flow<Result<Successor, Failure>> {
        let (roles, inputs) = self.inputs(cx, items);
        let mut label: Vec<Term> = inputs.iter().map(|input| input.term).filter(|&term| term != Term::TOP).collect();
        label.sort_unstable();
        label.dedup();
        let eventuality = eventualities::avoid_context(cx, inputs[0].term, &mut label);
        Ok(match env.test(cx, &label)? {
            Ok(fragment) => Ok(Successor { roles, fragment, count }),
            Err(core) if eventuality.is_some_and(|term| core.contains(&term)) => Err(blame(inputs.iter())),
            Err(core) => Err(blame(core.iter().filter_map(|&term| inputs.iter().find(|input| input.term == term)))),
        })
    }

    /// The roles that lead to such a successor, and its label, which starts with the filler of a demand.
    fn inputs(self, cx: &Context, items: Items) -> (SmallVec<[RoleId; 2]>, Vec<Input>) {
        let kb = &*cx.kb;
        let told = |term, items| Input { term, lit: Lit::TRUE, items };
        let mut inputs = Vec::with_capacity(self.universals.len() + 4);
        let mut roles: SmallVec<[(RoleId, Items); 2]> = SmallVec::new();
        for item in members(items).take_while(|&item| item < self.demands.len()) {
            inputs.push(told(self.demands[item].filler, 1 << item));
            for role in kb.terms.conjoined_roles(self.demands[item].step).into_iter().flatten() {
                roles.push((role, 1 << item));
                inputs.extend(kb.rules().domains(kb, role.inverse()).map(|term| told(term, 1 << item)));
            }
        }
        let supplier = |wanted| roles.iter().find(|(role, _)| kb.roles.implies(*role, wanted)).map(|&(_, items)| items);
        let suppliers = |restriction: &Restriction| match restriction.step.plain {
            Some(role) => supplier(role),
            None => {
                let mut wanted = kb.terms.conjoined_roles(restriction.step)?.into_iter();
                wanted.try_fold(0, |all, role| Some(all | supplier(role)?))
            }
        };
        for universal @ &Restriction { filler, lit, .. } in self.universals {
            inputs.extend(suppliers(universal).map(|items| Input { term: filler, lit, items }));
        }
        for item in members(items).skip_while(|&item| item < self.demands.len()) {
            let bound = &self.bounds[item - self.demands.len()];
            inputs.extend(suppliers(bound).map(|items| told(!bound.filler, items | 1 << item)));
        }
        (roles.iter().map(|&(role, _)| role).collect(), inputs)
    }
}

fn blame<'a>(inputs: impl Iterator<Item = &'a Input>) -> Failure {
    inputs.fold(Failure::default(), |mut failure, input| {
        failure.lits.push(input.lit);
        failure.items |= input.items;
        failure
    })
}
