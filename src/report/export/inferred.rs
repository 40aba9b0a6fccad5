//! What `classify` and `realize` infer, as an ontology in OWL's functional syntax.

use super::spelling::iris;
use super::terms::PREFIXES;
use crate::services::answers::{Realization, Taxonomy};
use crate::syntax::names::{ConceptName, Names};

const THING: &str = "owl:Thing";

fn ontology(mut declarations: Vec<String>, mut axioms: Vec<String>) -> String {
    for lines in [&mut declarations, &mut axioms] {
        lines.sort_unstable();
        lines.dedup();
    }
    format!("{PREFIXES}Ontology(\n{}{})\n", declarations.concat(), axioms.concat())
}

fn declaration(kind: &str, iri: &str) -> String {
    format!("Declaration({kind}({iri}))\n")
}

/// Of the classes that are `shown`, and of the unsatisfiable names. Each name gets its own axioms, as tools that do not
/// reason expect.
pub fn hierarchy(taxonomy: &Taxonomy, names: &Names, shown: impl Fn(usize) -> bool) -> String {
    let iris = iris(&names.concepts, "concept");
    let sorted = |members: &[ConceptName]| {
        let mut members: Vec<&str> = members.iter().map(|name| &*iris[name.0 as usize]).collect();
        members.sort_unstable();
        members
    };
    let mut classes: Vec<Vec<&str>> = taxonomy.classes.iter().map(|class| sorted(&class.names)).collect();
    classes[0].insert(0, THING);
    let (mut used, mut axioms) = (sorted(&taxonomy.unsatisfiable), Vec::new());
    axioms.extend(used.iter().map(|name| format!("EquivalentClasses({name} owl:Nothing)\n")));
    for (position, members) in classes.iter().enumerate().filter(|&(position, _)| shown(position)) {
        used.extend(members);
        axioms.extend((members.len() > 1).then(|| format!("EquivalentClasses({})\n", members.join(" "))));
        for parent in taxonomy.classes[position].parents.iter().map(|&parent| classes[parent][0]) {
            used.push(parent);
            axioms.extend(members.iter().map(|member| format!("SubClassOf({member} {parent})\n")));
        }
    }
    ontology(used.into_iter().filter(|&name| name != THING).map(|name| declaration("Class", name)).collect(), axioms)
}

pub fn types(realization: &Realization, names: &Names, all: bool) -> String {
    let (classes, individuals) = (iris(&names.concepts, "concept"), iris(&names.individuals, "individual"));
    let (mut is_used, mut declarations, mut axioms) = (vec![false; classes.len()], Vec::new(), Vec::new());
    for types in realization.individuals.iter().filter(|types| !names.is_blank_node(types.individual)) {
        let individual = &individuals[types.individual.0 as usize];
        declarations.push(declaration("NamedIndividual", individual));
        for class in if all { &types.all } else { &types.direct } {
            is_used[class.0 as usize] = true;
            axioms.push(format!("ClassAssertion({} {individual})\n", classes[class.0 as usize]));
        }
    }
    let used = classes.iter().zip(is_used).filter(|&(_, is_used)| is_used);
    declarations.extend(used.map(|(class, _)| declaration("Class", class)));
    ontology(declarations, axioms)
}
