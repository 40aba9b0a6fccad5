//! Knowledge bases from text, for the tests of the parts that work on one.

use super::{Kb, Normalisation, RoleId, Term};
use crate::syntax::ast::{AssertionKind, Axiom, StatementKind, Told};
use crate::syntax::{Input, ReadOptions, load};

pub struct Sample {
    pub kb: Kb,
    /// One for each concept asked for.
    pub terms: Vec<Term>,
    pub roles: Vec<(String, RoleId)>,
}

impl Sample {
    pub fn new(axioms: &str, concepts: &[&str]) -> Sample {
        let asked: String = concepts.iter().map(|concept| format!("\n(instance subject {concept})")).collect();
        let input = Input::Text("sample".into(), format!("{axioms}{asked}").into());
        let document = load(vec![input], &[], ReadOptions::default());
        assert!(!document.has_errors());
        let mut told = Vec::new();
        for statement in &document.last_part().statements {
            if let StatementKind::Tell(axioms) = &statement.kind {
                told.extend(axioms.iter().map(|axiom| Told { axiom: axiom.clone(), span: statement.span }));
            }
        }
        let asked = told.split_off(told.len() - concepts.len());
        let steps = Normalisation { absorb: true, unfold: true };
        let (kb, mut translator) = Kb::new(&told, document.last_part().sorts.clone(), true, steps);
        let term = |told: &Told| match &told.axiom {
            Axiom::Assert(assertion) => match &**assertion {
                AssertionKind::Instance(_, concept) => translator.to(&kb.terms).objects(concept),
                _ => unreachable!(),
            },
            _ => unreachable!(),
        };
        let terms = asked.iter().map(term).collect();
        let roles =
            kb.signature.roles.iter().map(|&role| (document.names.role(role).to_lowercase(), RoleId::named(role)));
        Sample { roles: roles.collect(), kb, terms }
    }
}
