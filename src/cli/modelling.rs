//! `ctl model`: any model, or the best one.

use serde_json::Map;

use super::arguments::{Aim, Format, Pictured};
use super::outcome::Outcome;
use super::session::{Ended, Session};
use crate::model::Model;
use crate::report::{Body, Finding, ModelView, Status, Window, optimum};
use crate::services::answers::Unknown;
use crate::syntax::ast::Objective;
use crate::syntax::diagnostic::{Severity, quoted};
use crate::syntax::names::IndividualName;

impl Session<'_> {
    pub fn model(&mut self, pictured: &Pictured, aim: &Aim) -> Result<(), Ended> {
        let written = aim.written();
        self.has_objective = written.is_some();
        self.open(&pictured.files, written.as_slice())?;
        let root = self.root(pictured, &self.document.names.individuals)?.map(IndividualName);
        let reasoner = self.script.reasoner()?;
        let Some(objective) = &self.document.objective.clone() else {
            let model = reasoner.model(None)?.ok_or(Unknown::NoFiniteModel)?;
            self.outcome.body = Some(self.shown(&model, root, pictured.depth));
            return Ok(());
        };
        let best = match objective {
            Objective::Fewest(concept) => reasoner.fewest(concept)?,
            Objective::Value { individual, path, is_upper } => {
                reasoner.optimise(*individual, path, *is_upper)?.ok_or_else(|| {
                    let subject = quoted(self.document.names.individual(*individual));
                    let message = format!("in no model does this lead from {subject} to a number");
                    let messages = vec![Finding::new(Severity::Error, message, [path.span])];
                    Box::new(Outcome { messages, ..Outcome::new(Status::Error) })
                })?
            }
        };
        self.verify(|verifier| verifier.optimum(objective, &best.optimum))?;
        let line = optimum::text(objective, &best, &self.document);
        let model = best.found.as_ref().map(|(_, model)| self.shown(model, root, pictured.depth));
        let empty = || if self.is_json() { Body::Json(Map::new()) } else { Body::Text(String::new()) };
        self.outcome.body = Some(match (model.unwrap_or_else(empty), self.options.format) {
            (Body::Json(mut fields), _) => {
                fields.insert("optimum".into(), optimum::json(objective, &best, &self.document));
                Body::Json(fields)
            }
            (Body::Text(picture), Format::Dot) => Body::Text(format!("{picture}// {line}")),
            (Body::Text(picture), Format::Mermaid) => Body::Text(format!("{picture}%% {line}")),
            (Body::Text(text), _) => Body::Text(line + &text),
        });
        self.outcome.unknown = best.unknown;
        Ok(())
    }

    fn shown(&self, model: &Model, root: Option<IndividualName>, depth: Option<usize>) -> Body {
        let window = Window { root: root.and_then(|root| model.individuals.get(&root).copied()), depth };
        let view = ModelView::new(model, &self.document.names, window);
        self.picture(|| view.graph(), || Body::Json(view.json()), || view.text())
    }
}
