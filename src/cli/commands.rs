//! Has the services answer each command.

use std::path::Path;

use clap::CommandFactory;
use serde_json::json;

use super::arguments::{Arguments, Command, Files, Format, Pictured, Target};
use super::outcome::Outcome;
use super::session::{Ended, Session};
use crate::report::export::{Syntax, export, inferred};
use crate::report::{self, Body, Finding, Graph, Hierarchy, Status, Window};
use crate::services::answers::Unknown;
use crate::services::diff::Facts;
use crate::services::explain::Diligence;
use crate::services::script::Script;
use crate::syntax::ast::Axiom;
use crate::syntax::diagnostic::{Severity, quoted};
use crate::syntax::iris::Resolution;
use crate::syntax::names::{ConceptName, Table};
use crate::syntax::print::Printer;

impl Session<'_> {
    pub fn perform(&mut self, command: &Command) -> Outcome {
        let ended = self.dispatch(command).err();
        let mut outcome = std::mem::replace(&mut self.outcome, Outcome::new(Status::Error));
        if let Some(ended) = ended {
            (outcome.status, outcome.unknown) = (ended.status, ended.unknown.or(outcome.unknown));
            outcome.messages.extend(ended.messages);
        }
        if matches!(outcome.unknown, Some(Unknown::Stopped(_))) {
            outcome.costly = self.script.costly_statements();
        }
        outcome
    }

    fn dispatch(&mut self, command: &Command) -> Result<(), Ended> {
        let (name, formats) = command.formats();
        if !matches!(self.options.format, Format::Text | Format::Json) && !formats.contains(&self.options.format) {
            return Err(Outcome::error(format!("`ctl {name}` has no such format")).into());
        }
        self.keeps_iris |= matches!(command, Command::Normalize { .. } | Command::Export { .. } | Command::Import(_));
        self.asks_for_no_types = matches!(command, Command::CheckConsistency(_) | Command::Values(_));
        match command {
            Command::CheckConsistency(files) => self.open(files, &[]),
            Command::Classify(pictured) => self.classify(pictured),
            Command::Realize { files, all } => self.realize(files, *all),
            Command::Query(asked) => self.query(asked),
            Command::Values(files) => self.values(files),
            Command::Model { pictured, aim } => self.model(pictured, aim),
            Command::Explain { asked, all } => self.explain(asked, *all),
            Command::CheckSchema(files) => self.check_schema(files),
            Command::Diff { old, new } => self.diff(old, new),
            Command::Normalize { files, unfold } => self.normalize(files, *unfold),
            Command::Export { files, to } => self.export(files, *to),
            Command::Import(files) => self.import(files),
            Command::Completions { shell } => self.print_help(|out| {
                clap_complete::generate(*shell, &mut Arguments::command(), "ctl", out);
                Ok(())
            }),
            Command::Man => self.print_help(|out| clap_mangen::Man::new(Arguments::command()).render(out)),
        }
    }

    /// Sets the result, which for some commands is the same text in either format.
    pub fn print(&mut self, field: &str, text: String) {
        self.outcome.body =
            Some(if self.is_json() { Body::Json(report::fields(json!({field: text}))) } else { Body::Text(text) });
    }

    fn print_help(&mut self, write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<(), Ended> {
        let mut text = Vec::new();
        write(&mut text).map_err(|error| Outcome::error(error.to_string()))?;
        self.print("text", String::from_utf8_lossy(&text).into());
        Ok(())
    }

    pub(super) fn picture(
        &self,
        graph: impl FnOnce() -> Graph,
        json: impl FnOnce() -> Body,
        text: impl FnOnce() -> String,
    ) -> Body {
        match self.options.format {
            Format::Dot => Body::Text(graph().dot()),
            Format::Mermaid => Body::Text(graph().mermaid()),
            Format::Json => json(),
            _ => Body::Text(text()),
        }
    }

    /// The number of the name that `--root` gives.
    pub(super) fn root(&self, pictured: &Pictured, table: &Table) -> Result<Option<u32>, Ended> {
        let find = |name: &String| {
            let by_spelling =
                table.entries.iter().position(|entry| *entry.spelling == **name).map(|position| position as u32);
            let by_iri = || match self.document.names.prefixes.resolve(name.trim_matches('|'), true, &mut table.clone())
            {
                Resolution::Known(number) => Some(number),
                _ => None,
            };
            by_spelling
                .or_else(by_iri)
                .or_else(|| table.find(&name.to_uppercase()))
                .ok_or_else(|| Outcome::error(format!("--root: there is no {} to start from", quoted(name))).into())
        };
        pictured.root.as_ref().filter(|name| !name.eq_ignore_ascii_case("top")).map(find).transpose()
    }

    fn classify(&mut self, pictured: &Pictured) -> Result<(), Ended> {
        self.load(&pictured.files, &[])?;
        self.script.reasoner()?.prepare_to_classify();
        let stopped = match self.require_consistency(Diligence::Unasked) {
            // A subsumption that is proved holds whether or not there is a model.
            Err(ended) if matches!(ended.unknown, Some(Unknown::Stopped(_))) => ended.unknown,
            checked => checked.map(|()| None)?,
        };
        let root = self.root(pictured, &self.document.names.concepts)?.map(ConceptName);
        let taxonomy = self.script.reasoner()?.classify();
        self.outcome.unknown = stopped.clone().or(taxonomy.unknown.clone());
        if stopped.is_none() {
            self.verify(|verifier| verifier.taxonomy(&taxonomy))?;
        }
        let hierarchy = Hierarchy::new(&taxonomy, &self.document.names);
        let class = root.map(|root| {
            taxonomy
                .classes
                .iter()
                .position(|class| class.names.contains(&root))
                .map(|class| hierarchy.positions[class])
        });
        let root = class
            .map(|class| {
                class.ok_or_else(|| {
                    Box::new(Outcome::error("--root: that concept is unsatisfiable, or not in the knowledge base"))
                })
            })
            .transpose()?;
        let window = Window { root, depth: pictured.depth };
        let text = || match self.options.format {
            Format::Krss => hierarchy.krss(window),
            Format::Owl => {
                let shown = hierarchy.shown(window);
                let is_shown = |class: usize| shown.binary_search(&hierarchy.positions[class]).is_ok();
                inferred::hierarchy(&taxonomy, &self.document.names, is_shown)
            }
            _ => hierarchy.tree(window),
        };
        self.outcome.body = Some(self.picture(|| hierarchy.graph(window), || Body::Json(hierarchy.json(window)), text));
        Ok(())
    }

    fn realize(&mut self, files: &Files, all: bool) -> Result<(), Ended> {
        self.open(files, &[])?;
        let realization = self.script.realize()?;
        self.outcome.unknown = realization.unknown.clone();
        self.verify(|verifier| verifier.realization(&realization))?;
        self.outcome.body = Some(match self.options.format {
            Format::Owl => Body::Text(inferred::types(&realization, &self.document.names, all)),
            _ => report::realization(&realization, &self.document.names, all, self.is_json()),
        });
        Ok(())
    }

    fn values(&mut self, files: &Files) -> Result<(), Ended> {
        self.open(files, &[])?;
        let table = self.script.values()?;
        self.outcome.unknown = table.unknown.clone();
        self.verify(|verifier| verifier.values(&table))?;
        self.outcome.body = Some(report::value_table(&table.rows, &self.document.names, self.is_json()));
        Ok(())
    }

    fn diff(&mut self, old: &Path, new: &Path) -> Result<(), Ended> {
        let has_stdin = [old, new].iter().any(|path| path.as_os_str() == "-");
        let mut facts = |path: &Path| -> Result<_, Ended> {
            self.open(&Files { files: vec![path.into()] }, &[])?;
            self.verify_facts()?;
            Ok((Facts::of(self.script.reasoner()?, &self.document.names)?, self.document.names.clone()))
        };
        let (mut old, old_names) = facts(old)?;
        let mut old_script =
            std::mem::replace(&mut self.script, Script::new(Vec::new(), Default::default(), &self.settings));
        // Places in the old knowledge base cannot be shown beside the new one, which is the one being judged.
        self.outcome.checks.clear();
        self.outcome.explanations.clear();
        let old_files = self.document.files();
        self.open(&Files { files: vec![new.into()] }, &[])?;
        self.verify_facts()?;
        for shared in self.document.files().intersection(&old_files).filter(|_| has_stdin) {
            let message = format!("both sides read {}, so an edit to it goes unseen", shared.display());
            let help = Some("unpack the old revision into a folder of its own, and name the file there".into());
            self.outcome.messages.push(Finding { help, ..Finding::new(Severity::Warning, message, []) });
        }
        let mut new = Facts::of(self.script.reasoner()?, &self.document.names)?;
        new.extend_to(&old, &mut self.script, &self.document.names)?;
        old.extend_to(&new, &mut old_script, &old_names)?;
        let (lost, gained) = (old.beyond(&new), new.beyond(&old));
        let changes = |as_json| report::changes((&lost, &old_names), (&gained, &self.document.names), as_json);
        let is_annotated = matches!(self.options.format, Format::Github | Format::Junit);
        let findings = match changes(false) {
            Body::Text(text) if is_annotated && lost.len() + gained.len() > 0 => {
                text.lines().map(|line| Finding::new(Severity::Error, line, [])).collect()
            }
            _ => Vec::new(),
        };
        self.outcome.body = Some(changes(self.is_json()));
        self.outcome.checks.push(report::Check {
            name: "no difference".into(),
            verdict: Some(lost.is_empty() && gained.is_empty()),
            findings,
        });
        Ok(())
    }

    fn normalize(&mut self, files: &Files, unfold: bool) -> Result<(), Ended> {
        self.open(files, &[])?;
        let (axioms, printer) = (self.script.reasoner()?.normal_form(unfold), Printer::new(&self.document.names));
        let switch = self.options.no_unique_names.then_some(Axiom::UniqueNames(false));
        let text = switch.iter().chain(&axioms).map(|axiom| printer.axiom(axiom) + "\n").collect();
        self.print("text", text);
        Ok(())
    }

    /// Needs no reasoning but for closures, so that a knowledge base can be taken to another tool whatever its state.
    fn export(&mut self, files: &Files, target: Target) -> Result<(), Ended> {
        self.read(&files.files, &[])?;
        self.warn_of_hidden();
        self.script = Script::of_part(self.document.last_part(), &self.settings)?;
        let (syntax, name) =
            if matches!(target, Target::Owl) { (Syntax::Owl, "OWL") } else { (Syntax::Fact, "FaCT++") };
        let (text, left_out) = export(
            &self.script.axioms,
            &self.document.names,
            &self.script.sorts,
            !self.options.no_unique_names,
            syntax,
        );
        let severity = if self.options.skip_unsupported { Severity::Warning } else { Severity::Error };
        let help = Some(
            if self.options.skip_unsupported { "it is left out" } else { "--skip-unsupported leaves it out" }
                .to_string(),
        );
        self.outcome.messages.extend(left_out.iter().map(|&(span, objection)| {
            let message = match objection {
                Some(objection) => format!("OWL 2 DL forbids this statement: {objection}"),
                None => format!("{name} cannot express this statement"),
            };
            Finding { help: help.clone(), ..Finding::new(severity, message, [span]) }
        }));
        self.outcome.is_partial = !left_out.is_empty();
        if self.outcome.is_partial && severity == Severity::Error {
            return Err(Outcome::new(Status::Error).into());
        }
        self.outcome.status = Status::Unknown;
        self.print("text", text);
        Ok(())
    }
}
