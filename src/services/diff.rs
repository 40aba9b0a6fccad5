//! The consequences that one knowledge base has and another lacks. Names are matched by how they read, not by number.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::answers::{Answer, Extent};
use super::reasoner::Reasoner;
use crate::model::Datum;
use crate::syntax::names::{ConceptName, Names, Table};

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
}

impl Facts {
    pub fn of(reasoner: &mut Reasoner, names: &Names) -> Answer<Facts> {
        let table = |table: &Table| {
            table
                .entries
                .iter()
                .map(|entry| Name { key: entry.key.clone(), spelling: (*entry.spelling).into() })
                .collect::<Vec<_>>()
        };
        let (concepts, roles, individuals) = (table(&names.concepts), table(&names.roles), table(&names.individuals));
        let concept = |name: &ConceptName| concepts[name.0 as usize].clone();
        let (taxonomy, realization, values) = (reasoner.whole_taxonomy()?, reasoner.realize(), reasoner.values());
        realization.unknown.clone().or(values.unknown).map_or(Ok(()), Err)?;
        let mut all: Vec<Fact> = taxonomy.unsatisfiable.iter().map(|name| Fact::Unsatisfiable(concept(name))).collect();
        let top = Name { key: "".into(), spelling: "top".into() };
        for (position, class) in taxonomy.classes.iter().enumerate() {
            let members: Vec<Name> =
                class.names.iter().map(concept).chain((position == 0).then(|| top.clone())).collect();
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
        Ok(Facts { all: all.into_iter().collect() })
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
