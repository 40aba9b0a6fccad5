use super::diff::{Fact, Facts};
use super::explain::{Consequence, Diligence, justify};
use super::schema::SchemaLanguage;
use super::schema_check::check_schema;
use super::script::Script;
use crate::syntax::ast::{Axiom, Inquiry, StatementKind};
use crate::syntax::print::Printer;
use crate::syntax::{Document, Input, ReadOptions, load};

fn read(text: &str) -> (Script, Document) {
    let document = load(vec![Input::Text("test".into(), text.into())], &[], ReadOptions::default());
    assert!(!document.has_errors(), "{text}");
    (Script::of_part(document.last_part(), &Default::default()).unwrap(), document)
}

fn printed(axioms: &[Axiom], document: &Document) -> Vec<String> {
    axioms.iter().map(|axiom| Printer::new(&document.names).axiom(axiom)).collect()
}

/// The marked parts, or else the whole statements, behind the "yes" to the question that ends the text.
fn explanation(text: &str) -> Vec<String> {
    let (script, document) = read(text);
    let StatementKind::Ask(Inquiry::Question(question)) = &document.last_part().statements.last().unwrap().kind else {
        panic!("no question")
    };
    let mut found = justify(&script, &Consequence(question.clone(), true), Diligence::One).remove(0);
    found.add_definitions(&document, Some(question));
    let shown =
        found.statements.into_iter().flat_map(|(whole, marks)| if marks.is_empty() { vec![whole] } else { marks });
    shown.map(|span| document.text(span).into()).collect()
}

#[test]
fn classification_joins_equivalent_names_and_sets_empty_ones_apart() {
    let (mut script, document) =
        read("(define-concept a (and b c)) (define-concept d (and c b)) (implies e (and a (not b)))");
    let taxonomy = script.reasoner().unwrap().classify();
    let spelt = |names: &[_]| names.iter().map(|&name| document.names.concept(name)).collect::<Vec<_>>();
    let joined = taxonomy.classes.iter().find(|class| class.names.len() == 2).unwrap();
    assert_eq!((spelt(&joined.names), joined.parents.len()), (vec!["a", "d"], 2));
    assert_eq!(spelt(&taxonomy.unsatisfiable), ["e"]);
}

#[test]
fn a_rule_reaches_the_individuals_that_are_known_to_meet_it() {
    let (mut script, document) = read("(define-rule rule a b) (instance x a) (instance y (or a c))");
    let realization = script.reasoner().unwrap().realize();
    let types = |at: usize| realization.individuals[at].all.iter().map(|&name| document.names.concept(name)).collect();
    assert_eq!(
        [0, 1].map(types).map(|all: std::collections::BTreeSet<_>| Vec::from_iter(all)),
        [vec!["a", "b"], vec![]]
    );
}

#[test]
fn a_closure_stands_as_the_bound_that_the_statements_before_it_prove() {
    let bound = |text: &str| {
        let (script, document) = read(text);
        printed(&[script.axioms[script.premises[0].0].axiom.clone()], &document).remove(0)
    };
    assert_eq!(bound("(related x y r) (close-role x r) (instance y a)"), "(instance x (at-most 1 r top))");
    assert_eq!(bound("(related x y r) (instance x (at-least 3 r)) (close-role x r)"), "(instance x (at-most 3 r top))");
    assert_eq!(bound("(close-role x r) (related x y r)"), "(instance x (at-most 0 r top))");
}

#[test]
fn an_explanation_has_only_the_parts_that_matter() {
    assert_eq!(
        explanation("(implies a (and b c)) (implies b d) (implies c e) (concept-subsumes? d a)"),
        ["b", "(implies b d)"]
    );
}

#[test]
fn an_explanation_has_what_its_closures_and_names_rest_on() {
    assert_eq!(
        explanation("(related x y r) (related x y s) (close-role x r) (individual-instance? x (at-most 1 r))"),
        ["(related x y r)", "(close-role x r)"]
    );
    assert_eq!(
        explanation("(define-constant two 2) (instance x (= u two)) (individual-instance? x (> u 1))"),
        ["(define-constant two 2)", "(instance x (= u two))"]
    );
}

#[test]
fn the_normal_form_unfolds_a_name_only_where_no_value_could_meet_its_definition() {
    let (mut script, document) = read(
        "(define-concept thing top) (define-concept pair (and a b)) (range r pair) (range s thing) (related x 1 s)",
    );
    let normal = printed(&script.reasoner().unwrap().normal_form(true), &document);
    assert_eq!(normal[2..4], ["(range r (and a b))", "(range s thing)"]);
}

#[test]
fn a_schema_is_dichotomic_only_if_two_names_are_enough_for_a_conflict() {
    let check = |restricted: &str| {
        let text = format!("(domain r a) (implies a (some r)) (range r b) (implies {restricted}) (disjoint b c)");
        let report = check_schema(read(&text).0.reasoner().unwrap()).unwrap();
        (report.languages.schema, report.invalid.len())
    };
    assert_eq!(check("d (and a (all r c))"), (SchemaLanguage::Dichotomic, 1));
    assert_eq!(check("d (all r c)"), (SchemaLanguage::Disjointness, 0));
}

#[test]
fn a_difference_is_one_of_consequences_and_not_of_text() {
    let facts = |text: &str| {
        let (mut script, document) = read(text);
        Facts::of(script.reasoner().unwrap(), &document.names).unwrap()
    };
    let old = facts("(implies a b) (implies b c)");
    assert!(facts("(implies b c) (implies a (and c b))").beyond(&old).is_empty());
    assert!(matches!(old.beyond(&facts("(implies a (and b c))"))[..], [Fact::Subsumed { .. }]));
}
