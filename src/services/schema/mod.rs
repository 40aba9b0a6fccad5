//! The architecture of Buchheit, Donini, Nutt and Schaerf: a schema of primitive concepts and role typings, acyclic views
//! defined on it, and assertions. Users write ordinary KRSS, and this module finds the split.

mod chase;
mod languages;
mod split;
mod validity;

pub use chase::Chase;
pub use languages::{Languages, SchemaLanguage, ViewLanguage};
use split::Schema;
pub use validity::Conflict;

use super::answers::{Answer, Cause};
use super::reasoner::Reasoner;
use crate::syntax::ast::Told;
use crate::syntax::names::ConceptName;

pub struct SchemaReport {
    pub schema_names: Vec<ConceptName>,
    pub views: Vec<ConceptName>,
    pub assertions: usize,
    /// What keeps the statements from falling into the three parts.
    pub breaches: Vec<Cause>,
    pub languages: Languages,
    /// The schema names that can have no instances, with the way to the conflict where one is found.
    pub invalid: Vec<(ConceptName, Option<Conflict>)>,
    /// Subsumptions between schema names that do not follow from isa links alone, the more specific name first.
    pub unstated: Vec<(ConceptName, ConceptName)>,
}

pub fn check_schema(reasoner: &mut Reasoner) -> Answer<SchemaReport> {
    let basis = reasoner.basis.clone();
    let axioms: &[Told] = &basis.axioms;
    let schema = Schema::of(axioms);
    let languages = Languages::of(&schema, reasoner);
    let (views, schema_names): (Vec<ConceptName>, Vec<ConceptName>) =
        reasoner.concepts().iter().partition(|name| schema.views.contains_key(name));
    let (invalid, unstated) = match languages.schema {
        SchemaLanguage::Plain | SchemaLanguage::Dichotomic
            if schema.breaches.is_empty() && languages.views != ViewLanguage::Wider && !schema.reaches_everywhere() =>
        {
            let invalid = schema.invalid_by_pairs(&schema_names);
            let valid = schema_names.iter().filter(|name| invalid.binary_search(name).is_err());
            let unstated = valid.flat_map(|&name| schema.unstated_above(name, schema.closure([name]))).collect();
            (invalid, unstated)
        }
        _ => by_classification(&schema, &schema_names, reasoner)?,
    };
    let invalid = invalid.into_iter().map(|name| (name, schema.conflict(name))).collect();
    Ok(SchemaReport {
        schema_names,
        views,
        assertions: schema.assertions.len(),
        breaches: schema.breaches,
        languages,
        invalid,
        unstated,
    })
}

type Findings = (Vec<ConceptName>, Vec<(ConceptName, ConceptName)>);

fn by_classification(schema: &Schema, schema_names: &[ConceptName], reasoner: &mut Reasoner) -> Answer<Findings> {
    let taxonomy = reasoner.whole_taxonomy()?;
    let in_schema = |name: &ConceptName| schema_names.binary_search(name).is_ok();
    let mut unstated = Vec::new();
    for (position, class) in taxonomy.classes.iter().enumerate() {
        let above =
            taxonomy.ancestors(position).into_iter().chain([position]).flat_map(|above| &taxonomy.classes[above].names);
        let above: Vec<ConceptName> = above.copied().filter(in_schema).collect();
        unstated.extend(
            class
                .names
                .iter()
                .filter(|name| in_schema(name))
                .flat_map(|&name| schema.unstated_above(name, above.iter().copied())),
        );
    }
    Ok((taxonomy.unsatisfiable.iter().copied().filter(in_schema).collect(), unstated))
}
