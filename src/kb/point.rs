//! The interpretation with one object that is in every concept and its own filler of every role.
//!
//! It is a model of any schema without negation, and then of every label that asks only for more of the same. That ends
//! the search below a view after a few steps, however large and cyclic the schema is.

use rustc_hash::FxHashMap;

use super::Kb;
use super::shape::Shape;
use super::term::Term;
use crate::limits::deep;
use crate::syntax::ast::Sort;

#[derive(Clone, Default)]
pub struct Point {
    is_model: Option<bool>,
    known: FxHashMap<Term, Option<bool>>,
}

impl Point {
    /// Whether it satisfies the TBox and the terms. Without inclusions the search ends by itself, and it is not asked.
    pub fn satisfies(&mut self, kb: &Kb, terms: &[Term]) -> bool {
        let is_model = self.is_model.unwrap_or_else(|| {
            kb.roles.conditions.is_empty() && kb.rules().consequences().all(|term| self.holds(kb, term))
        });
        self.is_model = Some(is_model);
        is_model && !kb.inclusions.is_empty() && terms.iter().all(|&term| self.holds(kb, term))
    }

    fn holds(&mut self, kb: &Kb, term: Term) -> bool {
        self.truth(kb, term) == Some(true)
    }

    fn truth(&mut self, kb: &Kb, term: Term) -> Option<bool> {
        let positive = self.known.get(&term.positive()).copied().unwrap_or_else(|| {
            let truth = deep(|| match kb.terms.shape(term) {
                Shape::Top | Shape::Name(_) | Shape::Test(_) => Some(true),
                Shape::And(parts) => {
                    let truths: Vec<Option<bool>> = parts.iter().map(|&part| self.truth(kb, part)).collect();
                    if truths.contains(&Some(false)) {
                        Some(false)
                    } else {
                        truths.into_iter().try_fold(true, |_, truth| truth)
                    }
                }
                Shape::Some(step, filler) if step.sort == Sort::Object => {
                    kb.terms.conjoined_roles(*step).and_then(|_| self.truth(kb, *filler))
                }
                Shape::AtLeast(..) => Some(false),
                _ => None,
            });
            *self.known.entry(term.positive()).or_insert(truth)
        });
        positive.map(|truth| truth != term.is_negative())
    }
}
