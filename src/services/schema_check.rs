//! `check-schema`: the split into schema and views, its languages, and the names that can have no instances.

use super::answers::Answer;
use super::reasoner::Reasoner;
use super::schema::{Languages, Schema, SchemaLanguage, SchemaReport, ViewLanguage};
use crate::plan::Construct;
use crate::syntax::ast::Told;
use crate::syntax::names::ConceptName;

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

impl Languages {
    fn of(schema: &Schema, reasoner: &mut Reasoner) -> Languages {
        let (language, views) = (schema.language(), schema.view_language());
        let (features, is_promised) = (reasoner.features_of_names(), reasoner.causes().is_empty());
        let promise = match () {
            () if !is_promised => None,
            () if language == SchemaLanguage::Plain && schema.has_one_view_language() => Some(3),
            () if features.has(Construct::Aggregate) => reasoner.unfolds().then_some(5),
            () if features.has(Construct::Eventuality) => Some(4),
            () if !features.has(Construct::Path) => Some(1),
            () => reasoner.unfolds().then_some(2),
        };
        Languages { schema: language, views, promise }
    }
}
