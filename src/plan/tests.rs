use super::tuning::MOST_NODES_PER_DEMAND;
use super::*;
use crate::kb::testing::Sample;
use crate::kb::{Kb, RoleId};

fn scope_of(text: &str) -> (Kb, Scope) {
    let kb = Sample::new(text, &[]).kb;
    let scope = Scope::new(&kb);
    (kb, scope)
}

fn allowed(text: &str, method: Method) -> bool {
    scope_of(text).1.features.allow(method)
}

fn first_strategy(text: &str) -> Strategy {
    Strategy::first(&scope_of(text).1.features, false, Optimisations::default(), &Tuning::USUAL)
}

#[test]
fn a_nominal_switches_the_cache_off_unless_it_is_negated() {
    assert!(!allowed("(implies a (some r (set i)))", Method::SuccessorCache));
    assert!(allowed("(implies a (some r (not (set i))))", Method::SuccessorCache));
}

#[test]
fn a_number_restriction_meets_its_filler_in_both_signs() {
    assert!(!allowed("(implies a (at-most 2 r (set i)))", Method::SuccessorCache));
}

#[test]
fn a_named_value_switches_the_cache_off_in_either_sign() {
    assert!(!allowed("(constraints (= x 1)) (not (constrained i x (compose r u)))", Method::SuccessorCache));
}

#[test]
fn a_successor_stays_in_the_graph_if_something_can_flow_back_to_its_parent() {
    let (kb, scope) = scope_of("(implies a (some r b)) (implies a (some s b)) (implies b (all (inverse r) c))");
    let cacheable = |&role| scope.features.is_cacheable(&kb, RoleId::named(role));
    assert_eq!(kb.signature.roles.iter().map(cacheable).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn blocking_serves_an_objects_own_values_and_no_path() {
    assert!(!first_strategy("(implies a (and (some r a) (< u v)))").fold);
    assert!(first_strategy("(implies a (and (some r a) (< u (compose r u))))").fold);
}

#[test]
fn transitive_closure_is_decided_in_alc_only() {
    let closure = "(implies a (some (transitive-closure r) b))";
    assert!(!scope_of(closure).1.features.is_approximate());
    assert!(scope_of(&format!("{closure} (functional r)")).1.features.is_approximate());
}

#[test]
fn a_prover_that_compares_too_little_in_blocking_is_not_reused() {
    let axioms = "(implies a (some (and r (not s)) a))";
    let (kb, counting) = scope_of(&format!("{axioms} (implies a (at-most 1 (inverse r)))"));
    assert!(!counting.is_served_by(&kb, &scope_of(axioms).1.features));
    assert!(counting.is_served_by(&kb, &counting.features));
}

#[test]
fn the_fallbacks_end_in_the_plain_tableau() {
    let first = first_strategy("(implies a (at-least 9 r b))");
    let next = |failed: &Strategy| failed.fallbacks(&Obstacle::TooLarge, first).find(|next| !next.under_approximates());
    let last = std::iter::successors(Some(first), next).last().unwrap();
    assert!(first.decomposes && !last.decomposes && !last.fold);
    assert_eq!((last.most_explicit, last.most_steps), (MOST_NODES_PER_DEMAND, None));
}
