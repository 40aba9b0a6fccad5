use super::{at_least, at_most, choices, constraint};
use crate::tableau::context::{Halt, Progress};
use crate::tableau::state::{NodeId, Tier};
use crate::tableau::testing::Sketch;

const ROOT: NodeId = Sketch::ROOT;
const ROLES: &str = "(define-primitive-role r) (define-primitive-role s :parents r) (define-primitive-attribute f)";

#[test]
fn and_adds_both_parts_and_a_name_what_it_implies() {
    let mut sketch = Sketch::new("(implies b c)", &["(and a b)", "a", "c"]);
    sketch.add(ROOT, "(and a b)").unwrap();
    assert!(sketch.has(ROOT, "a") && sketch.has(ROOT, "c"));
}

#[test]
fn or_takes_its_last_disjunct_without_a_choice() {
    let mut sketch = Sketch::new("", &["(or a b)", "(not a)", "b"]);
    sketch.add(ROOT, "(or a b)").unwrap();
    assert!(!sketch.has(ROOT, "b"));
    sketch.add(ROOT, "(not a)").unwrap();
    assert!(sketch.has(ROOT, "b") && sketch.state.level() == 0);
}

#[test]
fn a_choice_is_taken_back_with_its_level() {
    let mut sketch = Sketch::new("", &["(or a b)", "a", "b"]);
    sketch.add(ROOT, "(or a b)").unwrap();
    assert_eq!(
        choices::make_next(&sketch.cx, &mut sketch.state, Tier::Base, |_, _| Ok(Default::default())).unwrap(),
        Progress::Made
    );
    assert!(sketch.has(ROOT, "a") != sketch.has(ROOT, "b"));
    sketch.state.backtrack(0);
    assert!(!sketch.has(ROOT, "a") && !sketch.has(ROOT, "b"));
}

#[test]
fn all_follows_a_role_below_its_own_and_an_inverse_leads_back() {
    let mut sketch = Sketch::new(ROLES, &["(all r a)", "(all (inverse r) b)", "a", "b"]);
    let child = sketch.child(ROOT, "s", "(all (inverse r) b)");
    sketch.add(ROOT, "(all r a)").unwrap();
    assert!(sketch.has(child, "a") && sketch.has(ROOT, "b"));
}

#[test]
fn all_on_a_transitive_role_reaches_a_grandchild() {
    let mut sketch = Sketch::new("(define-primitive-role r :transitive t)", &["(all r a)", "a", "b"]);
    let child = sketch.child(ROOT, "r", "b");
    let grandchild = sketch.child(child, "r", "b");
    sketch.add(ROOT, "(all r a)").unwrap();
    assert!(sketch.has(grandchild, "a"));
}

#[test]
fn some_is_met_by_a_neighbour_that_has_the_filler() {
    let mut sketch = Sketch::new(ROLES, &["(some r a)", "a", "b"]);
    sketch.add(ROOT, "(some r a)").unwrap();
    let is_met =
        |sketch: &Sketch| at_least::is_met(&sketch.cx, &sketch.state, ROOT, sketch.state.graph[ROOT].demands[0]);
    sketch.child(ROOT, "r", "b");
    assert!(!is_met(&sketch));
    sketch.child(ROOT, "s", "a");
    assert!(is_met(&sketch));
}

#[test]
fn at_least_makes_fillers_that_at_most_cannot_merge() {
    let mut sketch = Sketch::new(ROLES, &["(at-least 2 s)", "(at-most 1 r)"]);
    sketch.add(ROOT, "(at-least 2 s)").unwrap();
    let demand = sketch.state.graph[ROOT].demands[0];
    at_least::generate(&sketch.cx, &mut sketch.state, ROOT, demand).unwrap();
    sketch.add(ROOT, "(at-most 1 r)").unwrap();
    assert!(matches!(at_most::enforce_all(&sketch.cx, &mut sketch.state, ROOT, &[]), Err(Halt::Clash)));
}

#[test]
fn at_most_merges_two_fillers_and_what_was_below_the_younger_is_pruned() {
    let mut sketch = Sketch::new(ROLES, &["a", "b", "(at-most 1 r)"]);
    let (older, younger) = (sketch.child(ROOT, "r", "a"), sketch.child(ROOT, "r", "b"));
    let below = sketch.child(younger, "f", "a");
    sketch.add(ROOT, "(at-most 1 r)").unwrap();
    assert_eq!(at_most::enforce_all(&sketch.cx, &mut sketch.state, ROOT, &[]).unwrap(), Progress::Made);
    sketch.propagate().unwrap();
    assert_eq!((sketch.state.graph.survivor(younger), sketch.state.graph.survivor(below)), (Some(older), None));
    assert!(sketch.has(older, "b"));
}

#[test]
fn an_agreement_makes_the_ends_of_its_paths_one_node() {
    let attributes = "(define-primitive-attribute f) (define-primitive-attribute g)";
    let mut sketch = Sketch::new(attributes, &["(agree f g)", "a", "b"]);
    let (one, other) = (sketch.child(ROOT, "f", "a"), sketch.child(ROOT, "g", "b"));
    sketch.add(ROOT, "(agree f g)").unwrap();
    for lit in sketch.state.graph[ROOT].paths.clone() {
        if constraint::lacks_ends(&sketch.state, lit) && constraint::of(&sketch.cx, &sketch.state, lit).is_deep() {
            constraint::make_ends(&sketch.cx, &mut sketch.state, lit).unwrap();
        }
    }
    sketch.propagate().unwrap();
    assert_eq!(sketch.state.graph.survivor(other), Some(one));
}
