//! `ctl query`: runs every part as a script.

use std::collections::BTreeSet;

use super::arguments::Asked;
use super::checking::{explain, explain_unsatisfiable, outside_guarantees};
use super::outcome::{INCONSISTENT, Outcome};
use super::session::{Ended, Session};
use crate::report::explanation::Explanation;
use crate::report::{self, Check, Exchange, Finding, Hierarchy, Reply, Status, Window, excerpt, place};
use crate::services::answers::{Answer, Unknown, Unlisted};
use crate::services::explain::{Consequence, Diligence};
use crate::services::inquiries::Members;
use crate::services::script::Script;
use crate::services::settings::Settings;
use crate::services::verification::Verifier;
use crate::syntax::Document;
use crate::syntax::ast::{Inquiry, Part, Question, Retrieval, StatementKind};
use crate::syntax::diagnostic::Severity;
use crate::syntax::node::Span;

/// Only so many failures are explained unasked.
const MOST_EXPLAINED: usize = 5;

struct Run<'a> {
    document: &'a Document,
    script: Script,
    outcome: &'a mut Outcome,
    exchanges: Vec<Exchange>,
    /// The inconsistency of the current part has been reported.
    is_reported: bool,
}

/// The replies to the separate inquiries of a document.
pub fn run_inquiries(document: &Document, settings: &Settings) -> Vec<Reply> {
    let mut part = document.last_part().clone();
    part.statements.retain(|statement| {
        statement.span.file >= document.first_inquiry || matches!(statement.kind, StatementKind::Tell(_))
    });
    let mut outcome = Outcome::new(Status::Consistent);
    let mut run = Run::new(document, &mut outcome, settings);
    run.part(&part);
    run.exchanges.into_iter().map(|exchange| exchange.reply).collect()
}

impl Session<'_> {
    pub fn query(&mut self, asked: &Asked) -> Result<(), Ended> {
        self.read(&asked.files.files, &asked.forms)?;
        if !asked.forms.is_empty() {
            self.warn_of_hidden();
        }
        let as_json = self.is_json();
        let mut run = Run::new(&self.document, &mut self.outcome, &self.settings);
        self.document.parts.iter().for_each(|part| run.part(part));
        let Run { script, exchanges, .. } = run;
        (self.script, self.outcome.is_verdict) = (script, true);
        self.outcome.body =
            (as_json || !exchanges.is_empty()).then(|| report::exchanges(&exchanges, &self.document, as_json));
        if self.outcome.messages.iter().any(|message| message.severity == Severity::Error) {
            return Err(Outcome::new(Status::Error).into());
        }
        let may_skip = self.options.skip_unsupported;
        if self.report_unsupported(if may_skip { Severity::Warning } else { Severity::Error }) {
            if !may_skip {
                return Err(Outcome::new(Status::Error).into());
            }
            self.outcome.is_partial = true;
        }
        if self.outcome.status == Status::Consistent { self.apply_denials() } else { Ok(()) }
    }
}

impl<'a> Run<'a> {
    fn new(document: &'a Document, outcome: &'a mut Outcome, settings: &Settings) -> Self {
        Run {
            document,
            script: Script::new(Vec::new(), Default::default(), settings),
            outcome,
            exchanges: Vec::new(),
            is_reported: false,
        }
    }

    fn part(&mut self, part: &Part) {
        self.script = Script::new(Vec::new(), part.sorts.clone(), &self.script.settings);
        self.script.foresee(&part.statements);
        self.is_reported = false;
        // After a closure that could not be worked out, the axioms are no longer known.
        let mut told = Ok(());
        let mut is_expected = false;
        for statement in &part.statements {
            told = told.and_then(|()| self.script.tell(statement));
            let StatementKind::Ask(inquiry) = &statement.kind else { continue };
            let reply = told.clone().and_then(|()| self.inquire(inquiry, statement.span)).unwrap_or_else(|unknown| {
                if let Unknown::Unlisted(Unlisted::Infinite | Unlisted::Irrational) = unknown {
                    let error = Finding::new(Severity::Error, report::reason(&unknown).1, [statement.span]);
                    let help = Some("`ctl values` shows what is known of each value, such as its bounds".into());
                    self.outcome.messages.push(Finding { help, ..error });
                    return Reply::Unknown;
                }
                let findings =
                    vec![Finding::new(Severity::Warning, "this inquiry has no definite answer", [statement.span])];
                self.outcome.checks.push(Check { name: self.name(statement.span), verdict: None, findings });
                self.outcome.unknown.get_or_insert(unknown);
                Reply::Unknown
            });
            is_expected |=
                matches!(inquiry, Inquiry::Validate(Question::Consistent, false)) && reply == Reply::Validation(true);
            self.exchanges.push(Exchange { span: statement.span, reply });
        }
        match told.and_then(|()| self.conclude(is_expected)) {
            Ok(status) => self.outcome.status = status,
            Err(unknown) => {
                (self.outcome.status, self.outcome.unknown) =
                    (Status::Unknown, self.outcome.unknown.take().or(Some(unknown)))
            }
        }
    }

    fn conclude(&mut self, is_inconsistency_expected: bool) -> Answer<Status> {
        let consistent = self.script.consistent();
        self.outcome.messages.extend(self.script.causes()?.into_iter().map(outside_guarantees));
        let consistent = consistent?;
        self.verify(None, |verifier| verifier.answer(&Question::Consistent, consistent))?;
        if consistent {
            return Ok(Status::Consistent);
        }
        if !is_inconsistency_expected {
            self.report_inconsistency();
        }
        Ok(Status::Inconsistent)
    }

    fn name(&self, span: Span) -> String {
        format!("{} {}", place(self.document, span), excerpt(self.document.text(span), 160))
    }

    fn report_inconsistency(&mut self) {
        if !std::mem::replace(&mut self.is_reported, true) {
            let explanation = explain(
                &mut self.script,
                self.document,
                INCONSISTENT.into(),
                &Consequence::INCONSISTENCY,
                Diligence::Unasked,
            );
            self.outcome.fail("consistency", vec![explanation], self.document);
        }
    }

    fn inquire(&mut self, inquiry: &Inquiry, span: Span) -> Answer<Reply> {
        let reply = self.reply_to(inquiry, span)?;
        if let Some(new) = self.script.contradictory_names(inquiry) {
            let names: Vec<_> = new.iter().map(|&name| format!("`{}`", self.document.names.individual(name))).collect();
            let message = format!("there is no model with {}, so everything follows here", names.join(" and "));
            let help = Some("a name that only an inquiry mentions counts as one more individual".into());
            self.outcome.messages.push(Finding { help, ..Finding::new(Severity::Warning, message, [span]) });
        }
        Ok(reply)
    }

    fn reply_to(&mut self, inquiry: &Inquiry, span: Span) -> Answer<Reply> {
        if let Inquiry::Unsupported(_) = inquiry {
            return Ok(Reply::Unsupported);
        }
        let names = &self.document.names;
        let is_about_consistency =
            matches!(inquiry, Inquiry::Question(Question::Consistent) | Inquiry::Validate(Question::Consistent, _));
        if !is_about_consistency && self.script.consistent() == Ok(false) {
            self.verify(Some(span), |verifier| verifier.answer(&Question::Consistent, false))?;
            self.report_inconsistency();
            return Ok(Reply::Inconsistent);
        }
        let (finding, explanations) = match inquiry {
            Inquiry::Question(question) => return self.answer(question, span).map(Reply::Truth),
            Inquiry::Retrieval(Retrieval::Taxonomy) => {
                let taxonomy = self.script.reasoner()?.whole_taxonomy()?;
                self.verify(Some(span), |verifier| verifier.taxonomy(&taxonomy))?;
                let statements = Hierarchy::new(&taxonomy, names).krss(Window::default());
                return Ok(Reply::Members(statements.lines().map(String::from).collect()));
            }
            Inquiry::Retrieval(retrieval @ Retrieval::PossibleFillers(..)) => {
                self.script.consistent()?;
                return Ok(Reply::Members(Reply::of_choices(self.retrieve(retrieval, span)?, names)));
            }
            Inquiry::Retrieval(retrieval) => {
                self.script.consistent()?;
                return Ok(Reply::Members(Reply::of_members(&self.retrieve(retrieval, span)?, names)));
            }
            Inquiry::Validate(question, expected) => match self.answer(question, span)? {
                answer if answer == *expected => (None, Vec::new()),
                answer => (Some(format!("the answer is {answer}")), self.explain_answer(question, answer)?),
            },
            Inquiry::ValidateSet(retrieval, expected) => {
                self.script.consistent()?;
                let found = self.retrieve(retrieval, span)?;
                let expected: BTreeSet<_> = expected.iter().cloned().collect();
                let differences = [("lacks", &expected - &found), ("also has", &found - &expected)]
                    .into_iter()
                    .filter(|(_, members)| !members.is_empty());
                let words: Vec<String> = differences
                    .map(|(verb, members)| format!("{verb} {}", Reply::of_members(&members, names).join(" ")))
                    .collect();
                ((!words.is_empty()).then(|| format!("the answer {}", words.join(", and "))), Vec::new())
            }
            Inquiry::Unsupported(_) => return Ok(Reply::Unsupported),
        };
        let failure = finding.map(|why| Finding::new(Severity::Error, format!("this validation fails: {why}"), [span]));
        let passed = failure.is_none();
        self.outcome.check(
            self.name(span),
            failure
                .into_iter()
                .chain(explanations.iter().flat_map(|explanation| explanation.findings(self.document)))
                .collect(),
        );
        self.outcome.explanations.extend(explanations);
        Ok(Reply::Validation(passed))
    }

    fn verify(&mut self, place: Option<Span>, check: impl FnOnce(&mut Verifier) -> Answer<()>) -> Answer<()> {
        self.outcome.verify((&self.script, &self.document.names), place, check)
    }

    fn answer(&mut self, question: &Question, span: Span) -> Answer<bool> {
        let answer = self.script.answer(question)?;
        self.verify(Some(span), |verifier| verifier.answer(question, answer)).map(|()| answer)
    }

    fn retrieve(&mut self, retrieval: &Retrieval, span: Span) -> Answer<Members> {
        let members = self.script.retrieve(retrieval)?;
        self.verify(Some(span), |verifier| verifier.retrieval(retrieval, &members)).map(|()| members)
    }

    fn explain_answer(&mut self, question: &Question, answer: bool) -> Answer<Vec<Explanation>> {
        if self
            .exchanges
            .iter()
            .filter(|exchange| exchange.reply == Reply::Validation(false))
            .nth(MOST_EXPLAINED - 1)
            .is_some()
        {
            return Ok(Vec::new());
        }
        if *question == Question::Coherent && !answer {
            let unsatisfiable = self.script.reasoner()?.whole_taxonomy()?.unsatisfiable.clone();
            return Ok(explain_unsatisfiable(&self.script, &unsatisfiable, self.document, Diligence::Unasked));
        }
        self.is_reported |= *question == Question::Consistent && !answer;
        let explanation = explain(
            &mut self.script,
            self.document,
            format!("the inquiry is {answer}"),
            &Consequence(question.clone(), answer),
            Diligence::Unasked,
        );
        Ok(Some(explanation)
            .into_iter()
            .filter(|found| found.model.is_some() || !found.justifications.is_empty())
            .collect())
    }
}
