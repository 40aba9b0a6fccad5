//! The fixed values that no edge of a completion graph shows: those at the end of a role chain or of a defined role, and
//! those that a proxy stands for.

use std::collections::{BTreeMap, BTreeSet};

use crate::concrete;
use crate::kb::RoleId;
use crate::model::Datum;
use crate::services::answers::{Answer, Extent, ValueRow};
use crate::services::reasoner::Reasoner;
use crate::syntax::ast::{ConceptKind, Role, RoleKind, Sort};
use crate::syntax::names::{IndividualName, RoleName};
use crate::syntax::walk::Piece;

impl Reasoner {
    /// Adds to the rows that edges have given. The axioms must be consistent.
    pub fn add_implied_values(&mut self, rows: &mut Vec<ValueRow>) -> Answer<()> {
        let basis = self.basis.clone();
        let (mut counts_values, mut finite_model) = (None, None);
        for &name in &basis.kb.signature.roles {
            let (id, role) = (RoleId::named(name), Role::from(RoleKind::Name(name)));
            if self.translate().role_sort(&role, false) == Sort::Object {
                continue;
            }
            let mut guesses = BTreeMap::new();
            if basis.definitions.roles.contains_key(&name) || !basis.kb.roles.is_simple(id) {
                let subjects = self.instances(&ConceptKind::Some(role.clone(), ConceptKind::Top.into()).into())?;
                let arithmetic = |predicate: &_, data: &[&_]| concrete::decide(predicate, data, &basis.settings.stop);
                let shown = (!subjects.is_empty())
                    .then(|| finite_model.get_or_insert_with(|| self.model(None).ok().flatten()).as_ref())
                    .flatten()
                    .map(|found| found.values_of(&role, &subjects, &arithmetic));
                guesses.extend(
                    subjects.into_iter().zip(shown.into_iter().flatten().chain(std::iter::repeat(BTreeSet::new()))),
                );
            } else if basis.kb.roles.functional_supers(id).is_empty()
                && *counts_values.get_or_insert_with(|| self.counts_values())
            {
                guesses = fixed_values(rows, name);
            }
            if guesses.is_empty() {
                continue;
            }
            let (known, guesses) = (fixed_values(rows, name), Vec::from_iter(guesses));
            for (&(individual, _), values) in guesses.iter().zip(self.entailed_values(&role, &guesses)?) {
                let is_new = |datum: &Datum| !known.get(&individual).is_some_and(|known| known.contains(datum));
                let row = |datum| ValueRow { individual, role: name, extent: Extent::Fixed(datum) };
                rows.extend(values.into_iter().filter(is_new).map(row));
            }
        }
        Ok(())
    }

    /// Whether a number restriction is about values. Without one, every value has a node of its own.
    fn counts_values(&mut self) -> bool {
        let (basis, mut found) = (self.basis.clone(), false);
        for told in &basis.axioms {
            Piece::Axiom(&told.axiom).walk(|piece| {
                if let Piece::Concept(concept) = piece
                    && let ConceptKind::AtLeast(_, role, _) | ConceptKind::AtMost(_, role, _) = &**concept
                {
                    found |= self.translate().role_sort(role, false) != Sort::Object;
                }
            });
        }
        found
    }
}

/// The individuals that have a row for the role, with the values that those rows fix.
fn fixed_values(rows: &[ValueRow], role: RoleName) -> BTreeMap<IndividualName, BTreeSet<Datum>> {
    let mut fixed: BTreeMap<IndividualName, BTreeSet<Datum>> = BTreeMap::new();
    for row in rows.iter().filter(|row| row.role == role) {
        let own = fixed.entry(row.individual).or_default();
        if let Extent::Fixed(datum) = &row.extent {
            own.insert(datum.clone());
        }
    }
    fixed
}
