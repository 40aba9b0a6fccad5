//! The results of commands as single questions: what they list must follow, and what they leave out must not.

use std::collections::BTreeSet;

use super::Verifier;
use super::questions::{instance, named, subsumes};
use crate::concrete::exactly;
use crate::services::answers::{Answer, Extent, Realization, Taxonomy, ValueTable};
use crate::services::reasoner::Reasoner;
use crate::services::schema::SchemaReport;
use crate::syntax::ast::{Concept, ConceptKind, Question, Role, RoleKind, Sort};
use crate::syntax::names::ConceptName;
use crate::syntax::predicate::{Domain, Predicate};

impl Verifier {
    /// A partial taxonomy claims only the subsumptions that it has.
    pub fn taxonomy(&mut self, taxonomy: &Taxonomy) -> Answer<()> {
        let first = |class: usize| match taxonomy.classes[class].names.first() {
            Some(&name) if class != 0 => named(name),
            _ => ConceptKind::Top.into(),
        };
        let names = self.concepts()?;
        for class in (0..taxonomy.classes.len()).filter(|_| taxonomy.unknown.is_none()) {
            let above = taxonomy.ancestors(class).into_iter().chain([class]);
            let above = above.flat_map(|above| &taxonomy.classes[above].names).copied().collect();
            self.answer(&Question::Satisfiable(first(class)), true)?;
            let Some(open) = self.models.subsumers(&first(class)).map(<[_]>::to_vec) else { continue };
            self.rule_out(names.len(), &open, &above, |general| subsumes(&general, &first(class)))?;
        }
        for (position, class) in taxonomy.classes.iter().enumerate() {
            let own = first(position);
            for synonym in class.names.iter().map(|&name| named(name)).filter(|synonym| *synonym != own) {
                self.answer(&Question::ConceptsEquivalent(own.clone(), synonym), true)?;
            }
            for &parent in class.parents.iter().filter(|&&parent| parent != 0) {
                self.answer(&subsumes(&first(parent), &own), true)?;
            }
        }
        taxonomy.unsatisfiable.iter().try_for_each(|&name| self.answer(&Question::Satisfiable(named(name)), false))
    }

    /// Confirms a no for every name but the printed ones. The models so far have done that for all but the open ones.
    fn rule_out(
        &mut self,
        names: usize,
        open: &[ConceptName],
        printed: &BTreeSet<ConceptName>,
        question: impl Fn(Concept) -> Question,
    ) -> Answer<()> {
        self.found.by_model += names.saturating_sub(open.len());
        open.iter()
            .filter(|name| !printed.contains(name))
            .try_for_each(|&name| self.answer(&question(named(name)), false))
    }

    pub fn realization(&mut self, realization: &Realization) -> Answer<()> {
        let names = self.concepts()?;
        for types in &realization.individuals {
            let question = |concept| instance(types.individual, concept);
            if realization.unknown.is_none() {
                let open = self.models.types(types.individual).unwrap_or(&names).to_vec();
                self.rule_out(names.len(), &open, &types.all.iter().copied().collect(), question)?;
                self.nearest(&types.all, &|name| types.direct.contains(name), &|one, other| {
                    subsumes(&named(*one), &named(*other))
                })?;
            }
            types.all.iter().try_for_each(|&name| self.answer(&question(named(name)), true))?;
        }
        Ok(())
    }

    /// Each row must follow, and no other value may. That bounds are tight is not checked.
    pub fn values(&mut self, table: &ValueTable) -> Answer<()> {
        let mut fixed = BTreeSet::new();
        for row in &table.rows {
            if let Extent::Fixed(datum) = &row.extent {
                fixed.insert((row.individual, row.role, datum.clone()));
            }
            let concept = ConceptKind::Some(RoleKind::Name(row.role).into(), range_of(&row.extent));
            self.answer(&instance(row.individual, concept.into()), true)?;
        }
        let mut roles = self.signature(Reasoner::roles)?;
        roles.retain(|&role| table.unknown.is_none() && self.second.sorts.of(role) != Sort::Object);
        for individual in self.signature(Reasoner::individuals)? {
            for &name in &roles {
                let role = Role::from(RoleKind::Name(name));
                self.no_other_values(individual, &role, |datum| fixed.contains(&(individual, name, datum.clone())))?;
            }
        }
        Ok(())
    }

    pub fn schema(&mut self, report: &SchemaReport) -> Answer<()> {
        for &name in &report.schema_names {
            self.answer(
                &Question::Satisfiable(named(name)),
                report.invalid.iter().all(|(invalid, _)| *invalid != name),
            )?;
        }
        report
            .unstated
            .iter()
            .try_for_each(|&(specific, general)| self.answer(&subsumes(&named(general), &named(specific)), true))
    }
}

/// The values that the extent allows.
fn range_of(extent: &Extent) -> Concept {
    let range = |predicate: Predicate| Concept::from(ConceptKind::Range(predicate.into()));
    let number = range(Predicate::any(Domain::Real));
    Concept::from(match extent {
        Extent::Fixed(datum) => return range(exactly(datum)),
        Extent::OneOf(data) => ConceptKind::Or(data.iter().map(|datum| range(exactly(datum))).collect()),
        Extent::Free | Extent::Between { lower: None, upper: None } => {
            ConceptKind::Or(vec![number.clone(), ConceptKind::OtherValues(number).into()])
        }
        Extent::Between { lower, upper } => {
            let ends = lower.iter().map(|end| end.predicate(false)).chain(upper.iter().map(|end| end.predicate(true)));
            ConceptKind::And(ends.map(range).collect())
        }
    })
}
