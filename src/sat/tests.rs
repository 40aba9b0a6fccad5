use super::{Lit, Sat};

fn variables<const N: usize>(sat: &mut Sat) -> [Lit; N] {
    sat.reset_activity();
    std::array::from_fn(|_| sat.new_variable(true))
}

fn decide(sat: &mut Sat, lit: Lit) -> bool {
    sat.open_level();
    sat.assume(lit);
    sat.propagate().is_ok()
}

#[test]
fn a_clause_propagates_its_last_literal_and_names_its_owner() {
    let mut sat = Sat::default();
    let [owner, a, b] = variables(&mut sat);
    sat.add_clause([!owner, a, b], owner);
    assert!(decide(&mut sat, owner) && decide(&mut sat, !a));
    assert_eq!((sat.value(b), sat.next_forced()), (Some(true), Some((owner, b))));
}

#[test]
fn analysis_skips_the_decision_that_played_no_part() {
    let mut sat = Sat::default();
    let [a, bystander, b, c, d] = variables(&mut sat);
    for clause in [vec![!b, c], vec![!a, !c, d], vec![!a, !c, !d]] {
        sat.add_clause(clause, Lit::TRUE);
    }
    assert!(decide(&mut sat, a) && decide(&mut sat, bystander) && !decide(&mut sat, b));
    let mut causes = sat.causes();
    causes.sort();
    assert_eq!(causes, [a, b]);
    let learnt = sat.analyse();
    assert_eq!(learnt.lits, [!c, !a]);
    sat.backtrack(1);
    sat.learn(&learnt);
    assert!(sat.propagate().is_ok());
    assert_eq!((sat.value(b), sat.value(bystander)), (Some(false), None));
}

#[test]
fn the_callers_own_rules_take_part_in_analysis() {
    let mut sat = Sat::default();
    let [a, b, c] = variables(&mut sat);
    assert!(decide(&mut sat, a) && decide(&mut sat, b));
    assert!(sat.imply(c, &[a, b]).is_ok() && sat.imply(!a, &[c, b]).is_err());
    assert_eq!(sat.analyse().lits, [!b, !a]);
}

#[test]
fn a_variable_of_a_conflict_is_proposed_in_its_saved_phase() {
    let mut sat = Sat::default();
    let [quiet, a] = variables(&mut sat);
    assert!(decide(&mut sat, quiet) && decide(&mut sat, !a));
    sat.fail([!a]);
    sat.analyse();
    sat.backtrack(0);
    assert_eq!((sat.most_active(), sat.most_active()), (Some(!a), None));
}

#[test]
fn forgetting_keeps_the_permanent_clauses_and_the_better_lemmas() {
    let mut sat = Sat::default();
    let [a, b, c, d, e, f] = variables(&mut sat);
    sat.add_clause([a, b, c], Lit::TRUE);
    sat.add_lemma([a, b, d]);
    sat.add_lemma([a, b, e, f]);
    sat.forget();
    assert!(decide(&mut sat, !a) && decide(&mut sat, !b) && decide(&mut sat, !e));
    assert_eq!([c, d, f].map(|lit| sat.value(lit)), [Some(true), Some(true), None]);
}
