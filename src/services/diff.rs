//! The consequences that one knowledge base has and another lacks. Names are matched by how they read, not by number.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::answers::{Answer, Extent};
use super::reasoner::Reasoner;
use super::script::Script;
use crate::model::Datum;
use crate::syntax::ast::{Axiom, Inquiry, Retrieval};
use crate::syntax::names::{ConceptName, IndividualName, Names, Table};
use crate::syntax::walk::Piece;

/// A name that is compared by its key, and shown by its spelling.
#[derive(Clone, Debug)]
pub struct Name {
    key: Arc<str>,
    pub spelling: Arc<str>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Unsatisfiable(Name),
    /// `top` has the empty key.
    Equivalent(Name, Name),
    Subsumed {
        specific: Name,
        general: Name,
    },
    Type {
        individual: Name,
        concept: Name,
    },
    Value {
        individual: Name,
        role: Name,
        value: Datum,
    },
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.key == other.key
    }
}

impl Eq for Name {}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> std::cmp::Ordering {
        self.key.cmp(&other.key)
    }
}

/// All that a consistent knowledge base entails about its names.
pub struct Facts {
    /// Subsumptions stand here between equivalent concepts too.
    all: BTreeSet<Fact>,
    /// The names that the axioms mention.
    concepts: BTreeSet<Name>,
    individuals: BTreeSet<Name>,
}

fn name_in(table: &Table, number: u32) -> Name {
    let entry = &table.entries[number as usize];
    Name { key: entry.key.clone(), spelling: (*entry.spelling).into() }
}

fn top() -> Name {
    Name { key: "".into(), spelling: "top".into() }
}

/// What is entailed of an individual that no axiom mentions.
#[derive(Default)]
struct Newcomer {
    types: BTreeSet<Name>,
    values: BTreeSet<(Name, Datum)>,
}

impl Newcomer {
    /// Where there is no room for one more individual, nothing counts as true of it.
    fn of(script: &mut Script, names: &Names) -> Answer<Newcomer> {
        let own = IndividualName(names.individuals.entries.len() as u32);
        let its_types = Inquiry::Retrieval(Retrieval::Types { individual: own, direct: false });
        let is_apart = script.weighty_names(Piece::Inquiry(&its_types))?.is_empty();
        let mut wider = script.with_individuals(&[own]);
        if is_apart {
            wider.axioms.retain(|told| !matches!(told.axiom, Axiom::Assert(_) | Axiom::AllDifferent(_)));
            wider.reasoner()?.taxonomy = Some(script.reasoner()?.whole_taxonomy()?);
        }
        let reasoner = wider.reasoner()?;
        if !reasoner.consistent()? {
            return Ok(Newcomer::default());
        }
        let (realization, values) = (reasoner.realize(), reasoner.values());
        realization.unknown.clone().or(values.unknown).map_or(Ok(()), Err)?;
        let types = realization.individuals.iter().filter(|types| types.individual == own).flat_map(|types| &types.all);
        let values = values.rows.into_iter().filter_map(|row| match row.extent {
            Extent::Fixed(value) if row.individual == own => Some((name_in(&names.roles, row.role.0), value)),
            _ => None,
        });
        Ok(Newcomer { types: types.map(|name| name_in(&names.concepts, name.0)).collect(), values: values.collect() })
    }
}

impl Facts {
    pub fn of(reasoner: &mut Reasoner, names: &Names) -> Answer<Facts> {
        let table = |table: &Table| Vec::from_iter((0..table.entries.len() as u32).map(|at| name_in(table, at)));
        let (concepts, roles, individuals) = (table(&names.concepts), table(&names.roles), table(&names.individuals));
        let concept = |name: &ConceptName| concepts[name.0 as usize].clone();
        let (taxonomy, realization, values) = (reasoner.whole_taxonomy()?, reasoner.realize(), reasoner.values());
        realization.unknown.clone().or(values.unknown).map_or(Ok(()), Err)?;
        let mut all: Vec<Fact> = taxonomy.unsatisfiable.iter().map(|name| Fact::Unsatisfiable(concept(name))).collect();
        for (position, class) in taxonomy.classes.iter().enumerate() {
            let members: Vec<Name> = class.names.iter().map(concept).chain((position == 0).then(top)).collect();
            let above = taxonomy
                .ancestors(position)
                .into_iter()
                .chain([position])
                .flat_map(|above| &taxonomy.classes[above].names);
            for general in above.map(concept) {
                let others = members.iter().filter(|specific| **specific != general).cloned();
                all.extend(others.map(|specific| Fact::Subsumed { specific, general: general.clone() }));
            }
            let pairs = members
                .iter()
                .flat_map(|one| members.iter().filter(move |other| one < *other).map(move |other| (one, other)));
            all.extend(pairs.map(|(one, other)| Fact::Equivalent(one.clone(), other.clone())));
        }
        for types in realization.individuals.iter().filter(|types| !names.is_blank_node(types.individual)) {
            let individual = &individuals[types.individual.0 as usize];
            all.extend(
                types.all.iter().map(|name| Fact::Type { individual: individual.clone(), concept: concept(name) }),
            );
        }
        for row in values.rows.into_iter().filter(|row| !names.is_blank_node(row.individual)) {
            let Extent::Fixed(value) = row.extent else { continue };
            all.push(Fact::Value {
                individual: individuals[row.individual.0 as usize].clone(),
                role: roles[row.role.0 as usize].clone(),
                value,
            });
        }
        Ok(Facts {
            all: all.into_iter().collect(),
            concepts: reasoner.concepts().iter().map(concept).chain([top()]).collect(),
            individuals: reasoner.individuals().iter().map(|name| individuals[name.0 as usize].clone()).collect(),
        })
    }

    /// Adds those of the other facts that the script entails although it does not mention their subject.
    pub fn extend_to(&mut self, others: &Facts, script: &mut Script, names: &Names) -> Answer<()> {
        let is_about_newcomer = |fact: &Fact| matches!(fact, Fact::Type { individual, .. } | Fact::Value { individual, .. } if !self.individuals.contains(individual));
        let newcomer =
            if others.all.iter().any(is_about_newcomer) { Newcomer::of(script, names)? } else { Newcomer::default() };
        let holds = |fact: &&Fact| match fact {
            Fact::Subsumed { specific, general } => {
                !self.concepts.contains(specific)
                    && self.all.contains(&Fact::Subsumed { specific: top(), general: general.clone() })
            }
            Fact::Type { concept, .. } => is_about_newcomer(fact) && newcomer.types.contains(concept),
            Fact::Value { role, value, .. } => {
                is_about_newcomer(fact) && newcomer.values.contains(&(role.clone(), value.clone()))
            }
            Fact::Unsatisfiable(_) | Fact::Equivalent(..) => false,
        };
        let shared: Vec<Fact> = others.all.iter().filter(holds).cloned().collect();
        self.all.extend(shared);
        Ok(())
    }

    /// What these facts have that the others lack. A concept that is unsatisfiable there lacks no subsumer, and a
    /// subsumption is not listed beside the equivalence that includes it.
    pub fn beyond(&self, others: &Facts) -> Vec<Fact> {
        let is_empty = |name: &Name| others.all.contains(&Fact::Unsatisfiable(name.clone()));
        let new: BTreeSet<&Fact> = self.all.difference(&others.all).collect();
        let is_news = |fact: &&Fact| match fact {
            Fact::Subsumed { specific, general } => {
                !is_empty(specific)
                    && !new.contains(&Fact::Equivalent(specific.min(general).clone(), specific.max(general).clone()))
            }
            Fact::Equivalent(one, other) => !is_empty(one) || !is_empty(other),
            _ => true,
        };
        new.iter().copied().filter(is_news).cloned().collect()
    }
}
