use crate::syntax::{Input, ReadOptions, load};

const ATTRIBUTES: &str =
    "(functional a) (functional b) (functional cpu) (define-primitive-role feeds :inverse fed-by) ";

/// Of the files, which `;` separates.
fn warnings(text: &str) -> String {
    let text = format!("{ATTRIBUTES}{text}");
    let inputs = text.split(';').map(|file| Input::Text("kb".into(), file.into())).collect();
    let document = load(inputs, &[], ReadOptions::default());
    assert!(!document.has_errors(), "{text}: {:?}", document.diagnostics);
    document.diagnostics.into_iter().map(|found| format!("{} / {}\n", found.message, found.help.unwrap())).collect()
}

#[track_caller]
fn warns(text: &str, expected: &str) {
    let found = warnings(text);
    assert!(found.contains(expected) && found.lines().count() == 1, "{text}\n{found}");
}

#[track_caller]
fn is_quiet(text: &str) {
    assert_eq!(warnings(text), "", "{text}");
}

#[test]
fn an_undeclared_name_in_a_comparison_gets_the_repair_that_fits_it() {
    warns("(implies c (> flow 1)) (instance x (< flow 0))", "(define-primitive-attribute flow)");
    warns("(implies c (constrain flow a <))", "(define-primitive-attribute flow)");
    warns("(implies c (> (compose motor a) 1))", "constrain-all");
    warns("(implies c (< (sum feeds flow) a))", "(define-primitive-attribute flow)");
    is_quiet("(define-constant pi 3.14) (implies c (< (sum feeds a) (* pi b (count feeds))))");
    warns("(implies c (= a (* pi b)))", "(define-constant pi 3.14");
    warns("(implies c (= a 15mm))", "decimal point");
    warns("(implies c (= a 2*b))", "decimal point");
    warns("(implies c (= a b*b))", "spaces");
    warns("(define-primitive-attribute width) (implies c (> widht 1))", "did you mean `width`?");
    is_quiet("(define-primitive-role low a) (implies c (> low 1))");
    is_quiet("(implies c (and (exactly 1 flow) (> flow 1)))");
    is_quiet("(define-role heat (compose cpu a)) (implies c (> heat 1))");
    is_quiet("(implies c (some flow (minimum 1)))");
}

#[test]
fn a_comparison_over_a_role_says_some() {
    warns("(implies c (>= a (compose feeds a)))", "(constrain-all a (compose feeds a) >=)");
    warns("(define-concept c (< (compose (inverse cpu) a) 80))", "constrain-all");
    warns("(instance x (< (compose (restrict feeds c) a) 80))", "`feeds` may have many");
    is_quiet("(implies c (constrain a (compose feeds a) >=))");
    is_quiet("(define-concept c (< a (compose feeds a)))");
    is_quiet("(implies c (not (< a (compose feeds a))))");
    is_quiet("(implies (< a (compose feeds a)) c)");
    is_quiet("(implies c (and (all feeds (> a 1)) (= (compose feeds a) 5)))");
    is_quiet("(functional fed-by) (implies c (> a (compose (inverse feeds) a)))");
    is_quiet("(concept-instances (> (compose feeds a) 1))");
}

#[test]
fn a_name_in_a_constraint_must_be_a_value_or_link_comparisons() {
    let bound = "(constrained x i1 a) (constrained y i2 a) ";
    warns(&format!("{bound}(constraints (= 0 (+ i1 i22)))"), "did you mean `i2`?");
    warns(&format!("{bound}(constraints (= i1 i22) (> i22 0))"), "`i22`");
    warns(&format!("{bound}(constraints (> a 0))"), "(constrained INDIVIDUAL NAME a)");
    warns(&format!("{bound}(constraint-entailed? (> total 0))"), "`total`");
    is_quiet(&format!("{bound}(constraints (= total (+ i1 i2)) (< total 9))"));
    is_quiet(&format!("{bound}(signature :objects (i3)) (constraints (= i1 (* 2 i3)))"));
}

#[test]
fn an_attribute_has_values_of_one_kind_unless_its_range_says_otherwise() {
    warns("(define-concept c (> a b)) (related x \"20\" a)", "write 20 without");
    warns("(implies c (some a (set 10 \"20\")))", "write 20 without");
    warns("(implies c (< (sum feeds a) 5)) (related x \"20\" a)", "write 20 without");
    warns("(related x 1 a) (instance y (is a \"2,5\"))", "decimal point");
    warns("(constrained x v a) (constraints (> v 1)) (instance y (= a \"3\"))", "write 3 without");
    warns("(related x 'red a) (related y 'blue a) (define-concept c (= a \"red\"))", "meets a string here");
    warns("(related x \"20\" a) (related x 20 b) (define-concept c (equal a b))", "never agree");
    is_quiet("(related x \"20\" a) (define-concept c (= a \"21\"))");
    is_quiet("(implies c (some a string)) (implies d (some a integer))");
    is_quiet("(range a (or number string)) (related x \"20\" a) (related y 20 a)");
}

#[test]
fn an_equation_between_attributes_is_about_numbers() {
    warns("(related x \"AM5\" a) (define-concept c (= a (compose cpu a)))", "(equal a (compose cpu a))");
    warns("(related x 'm a) (related x 'm b) (define-concept c (/= a b))", "(disagree a b)");
    warns("(related x \"s\" a) (constrained x u a) (constrained y v a) (constraints (= u v))", "string=");
    is_quiet("(related x \"AM5\" a) (define-concept c (equal a (compose cpu a)))");
    is_quiet("(related x 1 a) (define-concept c (= a b))");
    is_quiet("(signature :attributes ((string s) (string u))) (define-concept c (= s u))");
}

#[test]
fn a_value_that_nearly_is_a_listed_one_is_a_slip() {
    warns("(range a (set 'green 'blue)) (define-concept c (is a 'gren))", "did you mean `'green`?");
    warns("(range a (set \"AM4\" \"AM5\")) (define-concept c (= a \"am5\"))", "did you mean `\"AM5\"`?");
    is_quiet("(range a (set \"DDR4\" \"DDR5\")) (define-concept c (= a \"DDR3\"))");
}

#[test]
fn an_inquiry_must_see_data_that_no_other_sees() {
    warns("(implies c d) (concept-instances d) (instance x c)", "this inquiry comes before `(instance x c)`");
    warns("(concept-subsumes? d c) (implies c d)", "this inquiry comes before");
    is_quiet("(concept-instances c) (instance x c) (individual-types x)");
    is_quiet("(instance x c) (concept-instances c) (instance y c)");
    is_quiet("(implies c d) (concept-subsumes? e c) (implies d e)");
}

#[test]
fn a_validation_must_see_its_data() {
    warns("(validate-set (concept-instances c)) (instance x c)", "before `(instance x c)`");
    warns("(instance x d) (validate-set (concept-instances c)); (instance x c) (abox-consistent?)", "before");
    warns("(instance x d) (validate-not-true (individual-instance? x c)) (instance x c)", "before");
    warns("(validate-true (individual-instance? x c)) (instance x c)", "before");
    warns("(instance x d) (validate-set (concept-instances c)) (instance x c) (abox-consistent?)", "before");
    warns("(instance x d) (validate-set (concept-instances c)) (implies d c)", "before `(implies d c)`");
    warns("(implies c d) (validate-true (tbox-coherent?)) (disjoint c d)", "before");
    warns("(instance boiler c) (validate-not-true (individual-instance? bolier c))", "did you mean `boiler`?");
    is_quiet("(validate-set (concept-instances c)) (instance x c) (validate-set (concept-instances c) x)");
    is_quiet("(instance x d) (validate-not-true (individual-instance? x c)) (instance y c)");
    is_quiet("(implies c d) (validate-true (concept-subsumes? d c)) (implies d e) (instance x c)");
    is_quiet("(validate-set (concept-instances c)) (full-reset) (instance x c)");
}
