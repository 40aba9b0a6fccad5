use super::*;
use crate::kb::testing::Sample;
use crate::plan::Scope;

#[derive(Debug, PartialEq)]
enum Claim {
    Unsatisfiable,
    Subsumed,
    NotSubsumed,
    /// The question is left to the tableau.
    Open,
}

use Claim::*;

fn saturation(kb: Kb, concepts: &[Term], may_choose: bool) -> Saturation {
    let features = Scope::new(&kb).features;
    Saturation::new(Arc::new(kb), concepts, &features, may_choose, &Tuning::USUAL, &Stop::default())
}

fn ask(axioms: &str, specific: &str, general: &str, may_choose: bool) -> Claim {
    let Sample { kb, mut terms, .. } = Sample::new(axioms, &[specific, general]);
    terms.insert(0, Term::TOP);
    let mut findings = vec![Findings::default(); 3];
    saturation(kb, &terms, may_choose).classify(vec![1], &mut findings);
    match &findings[1] {
        found if found.is_unsatisfiable => Unsatisfiable,
        found if found.subsumers.contains(&2) => Subsumed,
        Findings { possible: Some(possible), .. } if !possible.contains(&2) => NotSubsumed,
        _ => Open,
    }
}

/// Whether `a` is below `b`, by the rules alone.
fn by_rules(axioms: &str) -> Claim {
    ask(axioms, "a", "b", false)
}

fn with_choices(axioms: &str) -> Claim {
    ask(axioms, "a", "b", true)
}

fn finds_model(axioms: &str) -> bool {
    saturation(Sample::new(axioms, &[]).kb, &[Term::TOP], true).finds_model()
}

#[test]
fn what_a_successor_has_flows_back() {
    assert_eq!(by_rules("(implies a (some r c)) (implies c d) (implies (some r d) b)"), Subsumed);
    assert_eq!(by_rules("(implies a (some r c)) (implies c (all (inverse r) b))"), Subsumed);
    assert_eq!(by_rules("(implies a (some r c)) (implies (some r d) b)"), NotSubsumed);
}

#[test]
fn a_cycle_ends_at_a_context_that_exists() {
    assert_eq!(by_rules("(implies a (some r a))"), NotSubsumed);
}

#[test]
fn a_goal_is_composed_along_a_chain() {
    let axioms = "(role-inclusion (compose r s) t) (implies (some t c) b)";
    assert_eq!(ask(axioms, "(some r (some s c))", "b", false), Subsumed);
    assert_eq!(ask(axioms, "(some s (some r c))", "b", false), NotSubsumed);
}

#[test]
fn an_attribute_merges_a_successor_into_the_parent() {
    assert_eq!(by_rules("(functional f) (implies a (some (inverse f) (some f b)))"), Subsumed);
}

#[test]
fn roles_that_a_merge_adds_are_counted() {
    let axioms = "(role-inclusion s r) (functional s) (functional (inverse r))
                  (implies a (at-least 2 r c)) (implies c (some (inverse s) top))";
    assert_eq!(with_choices(axioms), Unsatisfiable);
}

#[test]
fn a_disjunction_takes_a_choice() {
    let axioms = "(implies a (or c d)) (implies c b)";
    assert_eq!(by_rules(axioms), Open);
    assert_eq!(with_choices(axioms), NotSubsumed);
    assert_eq!(with_choices(&format!("{axioms} (implies d b)")), Subsumed);
}

#[test]
fn a_disjunction_costs_nothing_where_it_is_not_reached() {
    assert_eq!(by_rules("(implies a (some r c)) (implies d (or b c)) (implies e (set i j))"), NotSubsumed);
}

#[test]
fn a_definition_that_is_not_horn_is_tried_where_its_bound_appears() {
    let axioms = "(implies (and c (all r d)) b) (range r d)";
    assert_eq!(by_rules(axioms), NotSubsumed);
    assert_eq!(with_choices(&format!("{axioms} (implies a c)")), Subsumed);
}

#[test]
fn too_many_fillers_are_merged() {
    let axioms = "(implies a (and (some r c) (some r d) (some r e) (at-most 2 r))) (disjoint c d) (disjoint c e)";
    assert_eq!(ask(axioms, "a", "(some r (and d e))", true), Subsumed);
    assert_eq!(with_choices(&format!("{axioms} (disjoint d e)")), Unsatisfiable);
}

#[test]
fn what_one_concept_asks_of_an_individual_is_no_fact() {
    let axioms = "(implies c (and (some r (set i)) (all r d))) (implies a (some r (set i))) (implies (some r d) b)";
    assert_eq!(with_choices(axioms), NotSubsumed);
    // This subsumption holds, by what two contexts ask of the individual together. It takes the tableau to prove it.
    assert_eq!(with_choices(&format!("{axioms} (implies a (some s c))")), Open);
    assert_eq!(with_choices(&format!("{axioms} (instance i d)")), Subsumed);
}

#[test]
fn a_request_is_withdrawn_with_the_choice_that_made_it() {
    // The first disjunct asks `c` of the individual before it fails, and the second asks the opposite.
    let axioms = "(implies a (and (some r (set i)) (or e f))) (implies e (all r c)) (implies f (all r (not c)))
                  (implies (some r c) (not e))";
    assert_eq!(with_choices(axioms), NotSubsumed);
}

#[test]
fn values_go_to_the_concrete_domain() {
    let axioms = "(functional u) (implies a (some u (minimum 5)))";
    assert_eq!(ask(axioms, "a", "(some u (minimum 3))", true), Subsumed);
    assert_eq!(ask(axioms, "a", "(some u (minimum 7))", true), NotSubsumed);
}

#[test]
fn a_term_that_is_not_listed_leaves_only_its_own_concepts_open() {
    let axioms = "(functional u) (functional v) (implies c (< u v))";
    assert_eq!(with_choices(axioms), NotSubsumed);
    assert_eq!(with_choices(&format!("{axioms} (implies a (some r c))")), Open);
    assert_eq!(with_choices(&format!("{axioms} (implies a (or c d))")), NotSubsumed);
}

#[test]
fn beside_an_axiom_that_is_not_local_there_are_proofs_and_no_models() {
    assert_eq!(with_choices("(role-inclusion top r)"), Open);
    assert_eq!(with_choices("(at-most-instances 1 c) (implies a b)"), Subsumed);
}

#[test]
fn a_role_that_stands_for_a_path_is_no_edge() {
    assert_eq!(ask("", "(at-least 2 (compose r s))", "(some r top)", true), Open);
    assert_eq!(with_choices("(implies c (at-most 1 (compose r s)))"), Open);
}

#[test]
fn individuals_get_a_model_if_they_have_one() {
    let axioms = "(related i j r) (instance i (or (all r c) (all r d))) (instance j (not c))";
    assert!(finds_model(axioms));
    assert!(!finds_model(&format!("{axioms} (instance j (not d))")));
}
