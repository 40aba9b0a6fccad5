//! The result of one knowledge base, passed off as that of another with the same names.

use super::{Verification, Verifier};
use crate::services::script::Script;
use crate::syntax::ast::{Inquiry, StatementKind};
use crate::syntax::{Input, ReadOptions, load};

const NAMES: &str = "(define-primitive-concept a) (define-primitive-concept b) (define-primitive-concept c)
    (define-primitive-role r) (define-primitive-role s) (define-primitive-attribute u :range number)
    (instance x top) (instance y top)";

fn script(statements: &str) -> (Script, Option<Inquiry>) {
    let text = format!("{NAMES} {statements}");
    let document = load(vec![Input::Text("test".into(), text.into())], &[], ReadOptions::default());
    assert!(!document.has_errors(), "{statements}");
    let inquiry = match &document.last_part().statements.last().unwrap().kind {
        StatementKind::Ask(inquiry) => Some(inquiry.clone()),
        StatementKind::Tell(_) => None,
    };
    (Script::of_part(document.last_part(), &Default::default()).unwrap(), inquiry)
}

/// `asked` is a command or an inquiry.
fn verify(asked: &str, source: &str, truth: &str) -> Verification {
    let inquiry = if asked.starts_with('(') { asked } else { "" };
    let ((mut source, inquiry), (truth, _)) = (script(&format!("{source} {inquiry}")), script(truth));
    let reasoner = source.reasoner().unwrap();
    Verifier::new(&truth).run(|verifier| match (asked, inquiry) {
        (_, Some(Inquiry::Question(question))) => verifier.answer(&question, reasoner.answer(&question)?),
        (_, Some(Inquiry::Retrieval(retrieval))) => verifier.retrieval(&retrieval, &reasoner.retrieve(&retrieval)?),
        ("classify", _) => verifier.taxonomy(&reasoner.classify()),
        ("realize", _) => verifier.realization(&reasoner.realize()),
        _ => verifier.values(&reasoner.values()),
    })
}

#[test]
fn a_result_that_says_too_much_or_too_little_is_disputed() {
    for (asked, one, other) in [
        ("classify", "(implies a b)", ""),
        ("classify", "(equivalent a b)", "(implies a b)"),
        ("classify", "(implies a bottom)", "(implies a (and b c))"),
        ("classify", "(implies top a)", "(implies (or b c) a)"),
        ("realize", "(instance x a)", "(instance x (or a b))"),
        ("realize", "(instance x (and a b)) (implies a b)", "(instance x (and a b))"),
        ("values", "(related x 1 u)", "(instance x (>= u 1))"),
        ("(abox-consistent?)", "(instance x bottom)", ""),
        ("(concept-satisfiable? top)", "(instance x bottom)", ""),
        ("(tbox-coherent?)", "(implies c bottom)", ""),
        ("(role-subsumes? bottom u)", "(implies top (none u))", ""),
        ("(concept-ancestors a)", "(implies a b)", "(equivalent a b)"),
        ("(concept-synonyms a)", "(implies a b)", "(equivalent a b)"),
        ("(concept-parents a)", "(implies a (and b c))", "(implies a b) (implies b c)"),
        ("(concept-offspring (some r))", "(implies a (some r))", ""),
        ("(role-parents r)", "(role-inclusion r s)", ""),
        ("(concept-instances (some r))", "(related x y r)", ""),
        ("(concept-direct-instances a)", "(instance x (and a b))", "(instance x b) (implies b a)"),
        ("(individual-direct-types x)", "(instance x (and a b))", "(instance x b) (implies b a)"),
        ("(individual-fillers x r)", "(related x y r)", "(instance x (some r))"),
        ("(individual-fillers x u)", "(related x 1 u)", "(instance x (some u (set 1 2)))"),
    ] {
        for (source, truth) in [(one, one), (other, other), (one, other), (other, one)] {
            let found = verify(asked, source, truth);
            assert_eq!(found.disputed.is_empty(), source == truth, "{asked} of `{source}` for `{truth}`");
            assert!(found.unconfirmed.is_empty() && found.by_model + found.by_proof > 0, "{asked} of `{source}`");
        }
    }
}

#[test]
fn a_concept_with_only_infinite_models_is_not_confirmed() {
    let endless = "(functional (inverse r)) (implies b (some r b)) (implies a (and b (none (inverse r))))";
    let found = verify("classify", endless, endless);
    assert_eq!((found.unconfirmed.len(), found.disputed.len()), (1, 0));
}
