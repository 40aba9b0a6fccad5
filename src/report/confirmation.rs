//! What `--verify` has confirmed, and what it has not.

use serde_json::{Value, json};

use super::{Finding, excerpt, reason};
use crate::services::answers::Unknown;
use crate::services::explain::Consequence;
use crate::services::verification::{Dispute, Verification};
use crate::syntax::ast::{Axiom, Question};
use crate::syntax::diagnostic::Severity;
use crate::syntax::names::Names;
use crate::syntax::node::Span;
use crate::syntax::print::{Printer, list};

/// Numbers of claims.
#[derive(Default)]
pub struct Confirmation {
    by_model: usize,
    by_proof: usize,
    unconfirmed: usize,
    disputed: usize,
    is_cut_short: bool,
}

impl Confirmation {
    /// Returns a message for each claim that is not confirmed.
    pub fn add(&mut self, found: &Verification, names: &Names, place: Option<Span>) -> Vec<Finding> {
        self.by_model += found.by_model;
        self.by_proof += found.by_proof;
        self.unconfirmed += found.unconfirmed.len();
        self.disputed += found.disputed.len();
        self.is_cut_short |= found.stopped.is_some();
        let doubts = found.unconfirmed.iter().map(|(question, unknown)| {
            let why = if *unknown == Unknown::NoFiniteModel { "no finite model was found" } else { reason(unknown).1 };
            let message = format!("could not confirm the answer to {}: {why}", written(question, names));
            Finding::new(Severity::Warning, message, place)
        });
        let disputes = found.disputed.iter().map(|dispute| {
            let message = match dispute {
                Dispute::Answer(Consequence(question, answer)) => {
                    format!("the evidence is against {} being {answer}", written(question, names))
                }
                Dispute::Omission => "the result lacks a name that the evidence shows to be direct".into(),
            };
            let help = Some("this is a fault in ctl, and the result is withheld".into());
            Finding { help, ..Finding::new(Severity::Error, message, place) }
        });
        disputes.chain(doubts).collect()
    }

    pub fn json(&self) -> Value {
        json!({
            "complete": self.unconfirmed + self.disputed == 0 && !self.is_cut_short,
            "by_model": self.by_model,
            "by_proof": self.by_proof,
            "unconfirmed": self.unconfirmed,
            "disputed": self.disputed,
        })
    }

    pub fn text(&self) -> String {
        let Confirmation { by_model, by_proof, unconfirmed, disputed, is_cut_short } = self;
        let disputed = if *disputed > 0 { format!(", {disputed} disputed") } else { String::new() };
        let rest = if *is_cut_short { ", and the rest not tried" } else { "" };
        format!(
            "verify: {by_model} confirmed by a checked model, {by_proof} by a second proof, {unconfirmed} not confirmed{disputed}{rest}\n"
        )
    }
}

fn written(question: &Question, names: &Names) -> String {
    let printer = Printer::new(names);
    let about_concepts =
        |head, concepts: &[&_]| printer.text(list(head, concepts.iter().map(|own| printer.concept(own))));
    let text = match question {
        Question::ConceptSubsumes { general, specific } => about_concepts("concept-subsumes?", &[general, specific]),
        Question::Satisfiable(concept) => about_concepts("concept-satisfiable?", &[concept]),
        Question::ConceptsEquivalent(one, other) => about_concepts("concept-equivalent?", &[one, other]),
        Question::ConceptsDisjoint(one, other) => about_concepts("concept-disjoint?", &[one, other]),
        Question::RoleSubsumes { general, specific } => {
            printer.text(list("role-subsumes?", [printer.role(general), printer.role(specific)]))
        }
        Question::Coherent => "(tbox-coherent?)".into(),
        Question::Consistent => "(abox-consistent?)".into(),
        Question::Entailed(assertion) => printer.axiom(&Axiom::Assert(assertion.clone())),
    };
    format!("`{}`", excerpt(&text, 160))
}
