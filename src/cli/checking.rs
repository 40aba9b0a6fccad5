//! The checks that a knowledge base can fail: consistency, what `--deny` names, and the validity of the schema.

use std::collections::BTreeSet;
use std::time::Duration;

use super::arguments::{Asked, Denied, Files};
use super::outcome::{INCONSISTENT, Outcome};
use super::session::{Ended, Session};
use crate::report::explanation::Explanation;
use crate::report::{self, Body, Finding, Hierarchy, Status, by_name};
use crate::services::answers::{Cause, Class, Taxonomy, Unknown};
use crate::services::explain::{Consequence, Diligence, Justification, RootCause, justify, root_causes};
use crate::services::schema_check::check_schema;
use crate::services::script::Script;
use crate::services::settings::Settings;
use crate::syntax::Document;
use crate::syntax::ast::{Inquiry, Question, StatementKind, Told};
use crate::syntax::diagnostic::{Severity, quoted};
use crate::syntax::names::{ConceptName, Names};
use crate::syntax::node::Span;
use crate::syntax::walk::{Mention, Piece};

/// Why the answer is what it is: by statements, or else by a model.
pub fn explain(
    script: &mut Script,
    document: &Document,
    subject: String,
    consequence: &Consequence,
    diligence: Diligence,
) -> Explanation {
    if consequence.has_justification() {
        let mut justifications = justify(script, consequence, diligence);
        let is_clash = consequence.0 == Question::Consistent;
        let needs_unique_names = is_clash && justifications.first().is_some_and(|set| needs_unique_names(script, set));
        justifications.iter_mut().for_each(|found| found.add_definitions(document, Some(&consequence.0)));
        return Explanation { needs_unique_names, ..Explanation::new(subject, justifications) };
    }
    let model = script
        .reasoner_for(&consequence.0)
        .and_then(|reasoner| reasoner.model(consequence.witness().as_ref()))
        .ok()
        .flatten();
    // A model that nobody asked for is shown only if it can be taken in at a glance.
    Explanation {
        model: model.filter(|model| diligence != Diligence::Unasked || model.elements.len() <= 20),
        ..Explanation::new(subject, Vec::new())
    }
}

/// Whether the statements that clash would not if different names could denote one individual.
fn needs_unique_names(script: &Script, clash: &Justification) -> bool {
    if !clash.is_minimal || script.settings.no_unique_names {
        return false;
    }
    let places: BTreeSet<Span> = clash.statements.iter().map(|(whole, _)| *whole).collect();
    let axioms: Vec<Told> = script.axioms.iter().filter(|told| places.contains(&told.span)).cloned().collect();
    let mut individuals = BTreeSet::new();
    for told in &axioms {
        Piece::Axiom(&told.axiom)
            .mentions(|name| individuals.extend(matches!(name, Mention::Individual(_)).then_some(name)));
    }
    let stop = script.settings.stop.within(Duration::from_secs(2));
    let settings = Settings { no_unique_names: true, stop, ..script.settings.clone() };
    individuals.len() > 1
        && Script::new(axioms, script.sorts.clone(), &settings).reasoner().and_then(|reasoner| reasoner.consistent())
            == Ok(true)
}

pub fn explain_unsatisfiable(
    script: &Script,
    names: &[ConceptName],
    document: &Document,
    diligence: Diligence,
) -> Vec<Explanation> {
    let explanation = |mut root: RootCause| {
        root.justifications.iter_mut().for_each(|found| found.add_definitions(document, None));
        let mut heirs: Vec<String> = root.heirs.iter().map(|&heir| document.names.concept(heir).into()).collect();
        heirs.sort_by(|one, other| by_name(one, other));
        Explanation {
            heirs,
            ..Explanation::new(
                format!("{} is unsatisfiable", quoted(document.names.concept(root.concept))),
                root.justifications,
            )
        }
    };
    root_causes(script, names, diligence).into_iter().map(explanation).collect()
}

pub fn outside_guarantees(cause: Cause) -> Finding {
    let help = Some("ctl still tries, and says `unknown` where it cannot be sure".into());
    Finding {
        help,
        ..Finding::new(
            Severity::Warning,
            format!("{} is outside the logics with a guaranteed answer", cause.what),
            [cause.span],
        )
    }
}

/// One for each class that has several names.
fn equivalences(taxonomy: &Taxonomy, names: &Names) -> Vec<Finding> {
    let hierarchy = Hierarchy::new(taxonomy, names);
    let mut classes: Vec<_> = hierarchy.positions.iter().copied().zip(&taxonomy.classes).collect();
    classes.retain(|&(position, _)| hierarchy.classes[position].names.len() > 1);
    classes.sort_by_key(|&(position, _)| position);
    let finding = |(position, class): (usize, &Class)| {
        let mut places: Vec<Span> =
            class.names.iter().map(|name| names.concepts.entries[name.0 as usize].place()).collect();
        places.sort_unstable();
        let members = hierarchy.classes[position].names.join(" = ");
        Finding::new(Severity::Error, format!("these concepts are equivalent: {members}"), places)
    };
    classes.into_iter().map(finding).collect()
}

impl Session<'_> {
    /// Reads the knowledge base, and goes on only if it is consistent.
    pub fn open(&mut self, files: &Files, inquiries: &[String]) -> Result<(), Ended> {
        self.open_explaining(files, inquiries, Diligence::Unasked)
    }

    fn open_explaining(&mut self, files: &Files, inquiries: &[String], diligence: Diligence) -> Result<(), Ended> {
        self.load(files, inquiries)?;
        self.require_consistency(diligence)
    }

    pub fn load(&mut self, files: &Files, inquiries: &[String]) -> Result<(), Ended> {
        self.read(&files.files, inquiries)?;
        self.warn_of_hidden();
        self.report_unsupported(Severity::Warning);
        self.script = Script::of_part(self.document.last_part(), &self.settings)?;
        Ok(())
    }

    pub fn require_consistency(&mut self, diligence: Diligence) -> Result<(), Ended> {
        if self.asks_for_no_types {
            self.script.foresee(&[]);
        }
        let consistent = self.script.consistent();
        self.outcome.messages.extend(self.script.causes()?.into_iter().map(outside_guarantees));
        let consistent = consistent?;
        self.verify(|verifier| verifier.answer(&Question::Consistent, consistent))?;
        if consistent {
            self.outcome.check("consistency", Vec::new());
            return self.apply_denials();
        }
        self.supervisor.keep_verdict(Status::Inconsistent);
        let explanation =
            explain(&mut self.script, &self.document, INCONSISTENT.into(), &Consequence::INCONSISTENCY, diligence);
        self.outcome.fail("consistency", vec![explanation], &self.document);
        self.outcome.is_verdict = true;
        Err(Outcome::new(Status::Inconsistent).into())
    }

    pub fn apply_denials(&mut self) -> Result<(), Ended> {
        let denies = |denied| self.options.deny.contains(&denied);
        if !denies(Denied::Unsatisfiable) && !denies(Denied::Equivalent) {
            return Ok(());
        }
        let (taxonomy, names) = (self.script.reasoner()?.classify(), &self.document.names);
        self.outcome.verify((&self.script, names), None, |verifier| verifier.taxonomy(&taxonomy))?;
        self.outcome.unknown = self.outcome.unknown.take().or(taxonomy.unknown.clone());
        if denies(Denied::Unsatisfiable) {
            let explanations =
                explain_unsatisfiable(&self.script, &taxonomy.unsatisfiable, &self.document, Diligence::Unasked);
            self.outcome.fail("no unsatisfiable concepts", explanations, &self.document);
        }
        if denies(Denied::Equivalent) {
            self.outcome.check("no equivalent concepts", equivalences(&taxonomy, names));
        }
        Ok(())
    }

    pub fn explain(&mut self, asked: &Asked, all: bool) -> Result<(), Ended> {
        let diligence = if all { Diligence::All } else { Diligence::One };
        self.open_explaining(&asked.files, &asked.forms, diligence)?;
        let document = &self.document;
        let mut explanations = Vec::new();
        for statement in
            document.last_part().statements.iter().filter(|statement| statement.span.file >= document.first_inquiry)
        {
            let StatementKind::Ask(Inquiry::Question(question) | Inquiry::Validate(question, _)) = &statement.kind
            else {
                return Err(Outcome::error(
                    "`ctl explain` takes a question with a yes or no for an answer, such as (concept-subsumes? C D)",
                )
                .into());
            };
            let answer = self.script.answer(question)?;
            let known = (&self.script, &document.names);
            self.outcome.verify(known, Some(statement.span), |verifier| verifier.answer(question, answer))?;
            let subject = format!("{} is {answer}", report::excerpt(document.text(statement.span), 160));
            match (question, answer) {
                (Question::Coherent, false) => {
                    let unsatisfiable = self.script.reasoner()?.whole_taxonomy()?.unsatisfiable.clone();
                    explanations.extend(explain_unsatisfiable(&self.script, &unsatisfiable, document, diligence));
                }
                _ => explanations.push(explain(
                    &mut self.script,
                    document,
                    subject,
                    &Consequence(question.clone(), answer),
                    diligence,
                )),
            }
        }
        if asked.forms.is_empty() {
            let taxonomy = self.script.reasoner()?.classify();
            self.outcome.unknown = taxonomy.unknown.clone();
            self.outcome.verify((&self.script, &document.names), None, |verifier| verifier.taxonomy(&taxonomy))?;
            explanations = explain_unsatisfiable(&self.script, &taxonomy.unsatisfiable, document, diligence);
        }
        let is_cut_short =
            explanations.iter().flat_map(|explanation| &explanation.justifications).any(|set| !set.is_minimal);
        self.outcome.unknown =
            self.outcome.unknown.take().or(self.settings.stop.reason().filter(|_| is_cut_short).map(Unknown::Stopped));
        let drawing = self.options.drawing_on_stdout(self.supervisor.is_process);
        let findings: Vec<Finding> =
            explanations.iter().flat_map(|explanation| explanation.findings(document)).collect();
        let text = findings.iter().map(|finding| drawing.result(finding, document)).collect::<Vec<_>>().join("\n");
        let is_all_clear = findings.is_empty() && self.outcome.unknown.is_none();
        self.outcome.body =
            Some(Body::Text(if is_all_clear { "consistent, and every concept is satisfiable\n".into() } else { text }));
        self.outcome.notes =
            findings.into_iter().map(|finding| Finding { severity: Severity::Warning, ..finding }).collect();
        self.outcome.explanations.extend(explanations);
        Ok(())
    }

    pub fn check_schema(&mut self, files: &Files) -> Result<(), Ended> {
        self.open(files, &[])?;
        let found = check_schema(self.script.reasoner()?)?;
        self.verify(|verifier| verifier.schema(&found))?;
        let breach = |cause: &Cause| {
            Finding::new(
                Severity::Warning,
                format!("{} breaks the split into schema and views", cause.what),
                [cause.span],
            )
        };
        self.outcome.messages.extend(found.breaches.iter().map(breach));
        let (body, findings) = report::schema(&found, &self.document.names, self.is_json());
        (self.outcome.body, self.outcome.is_verdict) = (Some(body), true);
        self.outcome.check("schema validity", findings);
        Ok(())
    }
}
