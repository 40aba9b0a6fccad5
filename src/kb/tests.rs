use super::testing::Sample;
use super::{RoleId, Shape, Term};

fn role(sample: &Sample, name: &str) -> RoleId {
    sample.roles.iter().find(|(own, _)| own == name).unwrap().1
}

fn are_one_term(axioms: &str, one: &str, other: &str) -> bool {
    let terms = Sample::new(axioms, &[one, other]).terms;
    terms[0] == terms[1]
}

#[test]
fn negation_is_pushed_inwards_and_order_is_forgotten() {
    assert!(are_one_term("", "(not (some r (and a b)))", "(all r (or (not b) (not a)))"));
    assert!(are_one_term("", "(not (at-most 2 r a))", "(at-least 3 r a)"));
    assert!(are_one_term("", "(and a (not a))", "bottom"));
}

#[test]
fn a_definition_unfolds_unless_it_is_cyclic_or_has_a_second_axiom() {
    assert!(are_one_term("(define-concept d (some r a))", "d", "(some r a)"));
    assert!(!are_one_term("(define-concept d (some r d))", "d", "(some r d)"));
    assert!(!are_one_term("(define-concept d (some r a)) (implies d b)", "d", "(some r a)"));
}

#[test]
fn a_role_term_becomes_nested_restrictions() {
    assert!(are_one_term("", "(some (compose r (restrict s a)) b)", "(some r (some s (and a b)))"));
    assert!(are_one_term("", "(all (or r s) a)", "(and (all r a) (all s a))"));
}

#[test]
fn a_filter_keeps_the_values_that_another_part_reaches_and_reaches_none_itself() {
    assert!(are_one_term("", "(some (and age (domain a)) number)", "(and a (some age number))"));
    assert!(are_one_term("", "(some (domain a) number)", "bottom"));
}

#[test]
fn an_inclusion_is_absorbed_into_a_name_or_a_role_where_it_can_be() {
    let sample = Sample::new("(implies (and a (some r b)) c)", &["a", "(or (not (some r b)) c)"]);
    assert_eq!(sample.kb.rules().of_name(sample.terms[0]), [sample.terms[1]]);
    assert!(sample.kb.rules().global.is_empty());

    let sample = Sample::new("(implies (some r) a)", &["a"]);
    assert_eq!(Vec::from_iter(sample.kb.rules().domains(&sample.kb, role(&sample, "r"))), sample.terms);

    assert_eq!(Sample::new("(implies top (or a b))", &[]).kb.rules().global.len(), 1);
}

#[test]
fn a_role_inherits_from_those_above_it_and_chains_from_those_below() {
    let sample = Sample::new("(functional f) (role-inclusion g f) (transitive t) (role-inclusion t u)", &[]);
    let ([f, g, u], roles) = (["f", "g", "u"].map(|name| role(&sample, name)), &sample.kb.roles);
    assert!(roles.implies(g.inverse(), f.inverse()) && !roles.implies(f, g));
    assert_eq!(roles.functional_supers(g), [f]);
    assert!(roles.is_simple(f) && !roles.is_simple(u));
}

#[test]
fn a_chain_that_is_not_regular_is_left_out_and_reported() {
    assert!(Sample::new("(role-inclusion (compose r s) r)", &[]).kb.approximations.is_empty());
    assert_eq!(Sample::new("(role-inclusion (compose s r s) r)", &[]).kb.approximations.len(), 1);
}

#[test]
fn a_tbox_unfolds_unless_a_rule_comes_back_by_expression_of_a_new_object() {
    assert!(Sample::new("(implies a (some r b)) (implies b c) (implies c b)", &[]).kb.unfolds());
    assert!(!Sample::new("(implies a (some r b)) (implies b a)", &[]).kb.unfolds());
}

#[test]
fn comparisons_over_one_sum_share_its_attribute() {
    let sample = Sample::new("(functional w)", &["(> (sum r w) 1)", "(< (* 2 (sum r w)) w)", "(> (count r) 1)"]);
    let totals = |term: Term| match sample.kb.terms.shape(term) {
        Shape::Aggregate(totals, _) => totals.to_vec(),
        _ => Vec::new(),
    };
    let [one, same, other] = [0, 1, 2].map(|at| totals(sample.terms[at]));
    assert!(one == same && one != other);
    let Shape::Total(total) = sample.kb.terms.shape(one[0]) else { panic!("no total") };
    assert_eq!(sample.kb.roles.functional_supers(total.attribute.plain.unwrap()).len(), 1);
}
