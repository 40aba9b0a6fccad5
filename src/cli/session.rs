//! One run of a command: its input, its settings, and the outcome that it builds up.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

use super::Output;
use super::arguments::{Command, Denied, Format, Options};
use super::outcome::Outcome;
use super::output::write_result;
use super::supervisor::Supervisor;
use crate::owl::load;
use crate::report::{self, Finding, Status};
use crate::services::answers::Unknown;
use crate::services::script::Script;
use crate::services::settings::{Optimisations, Settings, Tuning};
use crate::syntax::ast::{Inquiry, StatementKind};
use crate::syntax::diagnostic::{Severity, quoted};
use crate::syntax::{Document, Input, MustDeclare, ReadOptions};

/// The command has ended early, with this.
pub type Ended = Box<Outcome>;

impl From<Unknown> for Ended {
    fn from(unknown: Unknown) -> Ended {
        Box::new(unknown.into())
    }
}

pub struct Session<'a> {
    pub options: &'a Options,
    pub supervisor: &'a Supervisor,
    pub settings: Settings,
    stdin: Option<Vec<u8>>,
    /// As in [`ReadOptions`].
    pub has_objective: bool,
    pub document: Document,
    /// Every file that has been read.
    inputs: Vec<PathBuf>,
    /// The result is for programs, so IRIs are printed whole.
    pub keeps_iris: bool,
    pub script: Script,
    pub asks_for_no_types: bool,
    pub outcome: Outcome,
}

impl<'a> Session<'a> {
    pub fn new(options: &'a Options, supervisor: &'a Supervisor, stdin: Option<Vec<u8>>) -> Self {
        let settings = Settings {
            stop: supervisor.stop.clone(),
            no_unique_names: options.no_unique_names,
            verify: options.verify,
            optimisations: options.without.iter().copied().fold(Default::default(), Optimisations::and),
            tuning: if options.low_thresholds { &Tuning::LOW } else { &Tuning::USUAL },
            statistics: supervisor.statistics.clone(),
        };
        let script = Script::new(Vec::new(), Default::default(), &settings);
        Session {
            options,
            supervisor,
            settings,
            stdin,
            has_objective: false,
            document: Document::default(),
            inputs: Vec::new(),
            keeps_iris: matches!(options.format, Format::Json | Format::Krss | Format::Owl),
            script,
            asks_for_no_types: false,
            outcome: Outcome::new(Status::Consistent),
        }
    }

    pub fn is_json(&self) -> bool {
        self.options.format == Format::Json
    }

    pub fn read(&mut self, paths: &[PathBuf], inquiries: &[String]) -> Result<(), Ended> {
        let input = |path: &PathBuf| match &self.stdin {
            _ if path.as_os_str() != "-" => Input::File(path.clone()),
            Some(bytes) => Input::Text("<stdin>".into(), bytes.clone()),
            None => Input::Stdin,
        };
        let Options { case_sensitive, skip_unsupported, .. } = *self.options;
        let must_declare = match () {
            _ if self.options.deny.contains(&Denied::Undeclared) => MustDeclare::Everything,
            _ if self.options.deny.contains(&Denied::UndeclaredTerms) => MustDeclare::Terms,
            _ => MustDeclare::Nothing,
        };
        self.inputs.extend_from_slice(paths);
        self.supervisor.note_inputs(&self.inputs);
        self.document = load(
            paths.iter().map(input).collect(),
            inquiries,
            ReadOptions { case_sensitive, skip_unsupported, must_declare, has_objective: self.has_objective },
        );
        if !self.keeps_iris {
            self.document.names.abbreviate();
        }
        self.inputs.extend(self.document.files());
        self.supervisor.note_inputs(&self.inputs);
        self.outcome.messages = self.document.diagnostics.iter().map(Finding::from).collect();
        if self.document.has_errors() {
            return Err(Outcome::new(Status::Error).into());
        }
        if must_declare != MustDeclare::Nothing {
            let error = |found| Finding { severity: Severity::Error, ..Finding::from(found) };
            self.outcome.check("no undeclared names", self.document.undeclared.iter().map(error).collect());
        }
        Ok(())
    }

    /// For a command that sees only the last knowledge base of a script.
    pub fn warn_of_hidden(&mut self) {
        self.outcome.messages.extend(self.document.hidden.iter().map(Finding::from));
    }

    /// Says whether there are any such inquiries.
    pub fn report_unsupported(&mut self, severity: Severity) -> bool {
        let before = self.outcome.messages.len();
        for statement in self.document.parts.iter().flat_map(|part| &part.statements) {
            if let StatementKind::Ask(Inquiry::Unsupported(head)) = &statement.kind {
                let message = format!("the inquiry {} is not supported", quoted(head));
                self.outcome.messages.push(Finding::new(severity, message, [statement.span]));
            }
        }
        self.outcome.messages.len() > before
    }

    pub fn deliver(&self, command: &Command, outcome: Outcome) -> Output {
        let has_result = outcome.status != Status::Error
            || matches!(self.options.format, Format::Json | Format::Junit | Format::Github);
        let mut output = outcome.render(command.formats().0, self.options, &self.document, self.supervisor.is_process);
        if self.options.stats {
            output.stderr += &self.statistics();
        }
        if let Some(path) = self.options.output.as_ref().filter(|_| has_result) {
            write_result(&mut output, path, &self.inputs);
        }
        output
    }

    fn statistics(&self) -> String {
        let all = &self.settings.statistics;
        let counts = [
            ("tests", &all.tests),
            ("decisions", &all.decisions),
            ("clashes", &all.conflicts),
            ("cache hits", &all.cache_hits),
            ("value checks", &all.value_checks),
        ];
        let mut rows: Vec<Vec<String>> =
            counts.iter().map(|(name, count)| vec![(*name).into(), count.load(Relaxed).to_string()]).collect();
        let branches = all.branches.lock().map(|branches| branches.clone()).unwrap_or_default();
        rows.extend(
            branches
                .iter()
                .enumerate()
                .map(|(thread, count)| vec![format!("branches on thread {}", thread + 1), count.to_string()]),
        );
        rows.push(vec!["seconds".into(), format!("{:.3}", self.supervisor.started.elapsed().as_secs_f64())]);
        report::table(&rows)
    }
}
