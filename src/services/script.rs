//! Runs the statements of a part in order. Rules and closures become assertions, and each inquiry sees what precedes it.

use std::sync::Arc;

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use super::answers::Answer;
use super::reasoner::Reasoner;
use super::settings::Settings;
use crate::syntax::ast::{AssertionKind, Axiom, ConceptKind, Part, Role, RoleSorts, Statement, StatementKind, Told};
use crate::syntax::names::IndividualName;
use crate::syntax::only_fillers;

pub struct Script {
    /// As told, but for closures, each of which stands as the assertion that it came to.
    pub axioms: Vec<Told>,
    pub sorts: Arc<RoleSorts>,
    pub settings: Settings,
    reasoner: Option<Reasoner>,
}

impl Script {
    pub fn new(axioms: Vec<Told>, sorts: Arc<RoleSorts>, settings: &Settings) -> Script {
        Script { axioms, sorts, settings: settings.clone(), reasoner: None }
    }

    /// The knowledge base at the end of the part.
    pub fn of_part(part: &Part, settings: &Settings) -> Answer<Script> {
        let mut script = Script::new(Vec::with_capacity(part.statements.len()), part.sorts.clone(), settings);
        part.statements.iter().try_for_each(|statement| script.tell(statement)).map(|()| script)
    }

    /// Passes over an inquiry.
    pub fn tell(&mut self, statement: &Statement) -> Answer<()> {
        let StatementKind::Tell(axioms) = &statement.kind else { return Ok(()) };
        for axiom in axioms {
            let axiom = match axiom {
                Axiom::CloseRole(individual, role) => {
                    let least = self.fewest_fillers(*individual, role)?;
                    instance(*individual, ConceptKind::AtMost(least, role.clone(), ConceptKind::Top.into()))
                }
                Axiom::CloseRoleFillers(individual, role) => {
                    let reasoner = self.reasoner()?;
                    let fillers =
                        if reasoner.consistent()? { reasoner.fillers(*individual, role)? } else { Vec::new() };
                    instance(*individual, only_fillers(role, fillers))
                }
                other => other.clone(),
            };
            self.axioms.push(Told { axiom, span: statement.span });
            self.reasoner = None;
        }
        Ok(())
    }

    /// Doubles, then bisects.
    fn fewest_fillers(&mut self, individual: IndividualName, role: &Role) -> Answer<UBig> {
        let reasoner = self.reasoner()?;
        let (mut proved, mut refuted) = (UBig::ZERO, None);
        while reasoner.consistent()? && refuted != Some(&proved + UBig::ONE) {
            let count = refuted.as_ref().map_or_else(|| (&proved << 1) + UBig::ONE, |refuted| (&proved + refuted) >> 1);
            let enough = ConceptKind::AtLeast(count.clone(), role.clone(), ConceptKind::Top.into());
            if reasoner.entails(&AssertionKind::Instance(individual, enough.into()).into())? {
                proved = count
            } else {
                refuted = Some(count)
            }
        }
        Ok(proved)
    }

    /// A reasoner for the axioms so far, with every rule applied until nothing new follows.
    pub fn reasoner(&mut self) -> Answer<&mut Reasoner> {
        let reasoner = match self.reasoner.take() {
            Some(current) => current,
            None => self.apply_rules()?,
        };
        Ok(self.reasoner.insert(reasoner))
    }

    /// The individuals at which an inconsistency showed.
    pub fn suspects(&self) -> &[IndividualName] {
        self.reasoner.as_ref().map_or(&[], |reasoner| &reasoner.suspects)
    }

    fn apply_rules(&self) -> Answer<Reasoner> {
        let mut concluded: Vec<Told> = Vec::new();
        let mut fired: FxHashSet<(usize, IndividualName)> = FxHashSet::default();
        loop {
            let mut reasoner =
                Reasoner::new([&self.axioms[..], &concluded].concat(), self.sorts.clone(), &self.settings);
            let before = concluded.len();
            for (position, told) in self.axioms.iter().enumerate() {
                let Axiom::Rule(known, added) = &told.axiom else { continue };
                let instances = if reasoner.consistent()? { reasoner.instances(known)? } else { Vec::new() };
                let new = instances.into_iter().filter(|&individual| fired.insert((position, individual)));
                concluded.extend(
                    new.map(|individual| Told { axiom: instance(individual, (**added).clone()), span: told.span }),
                );
            }
            if concluded.len() == before {
                return Ok(reasoner);
            }
        }
    }
}

fn instance(individual: IndividualName, concept: ConceptKind) -> Axiom {
    Axiom::Assert(AssertionKind::Instance(individual, concept.into()).into())
}
