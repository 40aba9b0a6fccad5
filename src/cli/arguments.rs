//! The commands and their options.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::services::settings::{Optimisation, Optimisations};

const EXAMPLES: &str = "\
Examples:
  ctl classify kb.krss
  ctl check-consistency model.krss build.krss --format github
  ctl query kb.krss -e '(concept-subsumes? part wheel)'
  ctl explain kb.krss

Exit codes: 0 every check holds, 1 the knowledge base fails, 2 bad usage or input, 3 unknown.";

/// A description-logic reasoner with arithmetic, over KRSS files and OWL documents.
#[derive(Parser)]
#[command(name = "ctl", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say whether the knowledge base has a model, and if not, which statements clash
    #[command(after_help = "Example:\n  ctl check-consistency kb.krss --format junit --output report.xml")]
    CheckConsistency(Files),
    /// Print the concept hierarchy
    #[command(after_help = "Example:\n  ctl classify kb.krss --root part --depth 2 --format dot")]
    Classify(Pictured),
    /// Print each individual's most specific concepts
    #[command(after_help = "Example:\n  ctl realize kb.krss --all")]
    Realize {
        #[command(flatten)]
        files: Files,
        /// Print every concept, not just the most specific
        #[arg(long)]
        all: bool,
    },
    /// Answer the inquiries in the files and in -e, and check the validations
    #[command(after_help = "Example:\n  ctl query kb.krss -e '(individual-fillers chain force)'")]
    Query(Asked),
    /// Print each individual's values: exact where fixed, else the bounds that are proved
    #[command(after_help = "Example:\n  ctl values kb.krss")]
    Values(Files),
    /// Print one finite model, or the best one
    #[command(
        after_help = "Examples:\n  ctl model kb.krss order.krss --format mermaid\n  ctl model kb.krss --minimize order price\n  ctl model kb.krss --fewest broken"
    )]
    Model {
        #[command(flatten)]
        pictured: Pictured,
        #[command(flatten)]
        aim: Aim,
    },
    /// Show the statements behind an inconsistency, the unsatisfiable concepts, or the question in -e
    #[command(after_help = "Example:\n  ctl explain kb.krss -e '(individual-instance? chain band)' --all")]
    Explain {
        #[command(flatten)]
        asked: Asked,
        /// Look for further minimal sets, up to ten
        #[arg(long)]
        all: bool,
    },
    /// Validate the schema, and report the split into schema and views
    #[command(after_help = "Example:\n  ctl check-schema kb.krss")]
    CheckSchema(Files),
    /// List the consequences that an edit gains and loses
    #[command(after_help = "Example:\n  ctl diff last-release/kb.krss kb.krss")]
    Diff {
        /// The knowledge base before the edit
        old: PathBuf,
        /// The knowledge base after it
        new: PathBuf,
    },
    /// Print the knowledge base in negation normal form
    #[command(after_help = "Example:\n  ctl normalize kb.krss --unfold")]
    Normalize {
        #[command(flatten)]
        files: Files,
        /// Replace each defined name by its definition
        #[arg(long)]
        unfold: bool,
    },
    /// Write the knowledge base for other tools
    #[command(after_help = "Example:\n  ctl export --to owl kb.krss --output kb.ofn")]
    Export {
        #[command(flatten)]
        files: Files,
        /// OWL 2 functional syntax, or the Lisp of FaCT++
        #[arg(long)]
        to: Target,
    },
    /// Write OWL documents as KRSS
    #[command(after_help = "Example:\n  ctl import plant.ttl --output plant.krss")]
    Import(Files),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  ctl completions bash > ~/.local/share/bash-completion/completions/ctl")]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = "Example:\n  ctl man > ctl.1")]
    Man,
}

#[derive(Args)]
pub struct Files {
    /// One knowledge base, in order, in KRSS or OWL; - is standard input
    #[arg(value_name = "FILE", default_value = "kb.krss")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Asked {
    #[command(flatten)]
    pub files: Files,
    /// An inquiry, answered after the files
    #[arg(short = 'e', long = "eval", value_name = "FORM")]
    pub forms: Vec<String>,
}

#[derive(Args)]
pub struct Pictured {
    #[command(flatten)]
    pub files: Files,
    /// Show only what lies below this concept, or beyond this individual
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
    /// Show only so many steps
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct Aim {
    /// Find the model in which the path leads to the lowest number
    #[arg(long, num_args = 2, value_names = ["INDIVIDUAL", "PATH"], action = clap::ArgAction::Set)]
    minimize: Option<Vec<String>>,
    /// Find the model in which the path leads to the highest number
    #[arg(long, num_args = 2, value_names = ["INDIVIDUAL", "PATH"], action = clap::ArgAction::Set)]
    maximize: Option<Vec<String>>,
    /// Find a model with the fewest instances of the concept
    #[arg(long, value_name = "CONCEPT")]
    fewest: Option<String>,
}

impl Aim {
    /// The option with its arguments, if one was given.
    pub fn written(&self) -> Option<String> {
        let joined = |option, words: &Option<Vec<String>>| Some(format!("--{option} {}", words.as_ref()?.join(" ")));
        let fewest = self.fewest.as_ref().map(|concept| format!("--fewest {concept}"));
        joined("minimize", &self.minimize).or(joined("maximize", &self.maximize)).or(fewest)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Common options")]
pub struct Options {
    /// How to print the result
    #[arg(long, global = true, default_value = "text")]
    pub format: Format,
    /// Write the result to this file, whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Give up after this long, as in 30, 1.5s, 500ms, 2m or 1h
    #[arg(long, global = true, value_name = "TIME", value_parser = duration)]
    pub timeout: Option<Duration>,
    /// Give up beyond this much memory, as in 500 (megabytes), 800M or 2G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Fail on these as well
    #[arg(long, global = true, value_delimiter = ',', value_name = "LIST")]
    pub deny: Vec<Denied>,
    /// Confirm the result by checked models and second proofs, and say what is not confirmed
    #[arg(long, global = true)]
    pub verify: bool,
    /// Let different names denote one individual
    #[arg(long, global = true)]
    pub no_unique_names: bool,
    /// Tell names apart by case
    #[arg(long, global = true)]
    pub case_sensitive: bool,
    /// Pass over statements that are unknown, unsupported or cannot be exported, and mark the result as partial
    #[arg(long, global = true)]
    pub skip_unsupported: bool,
    /// Print counts of the work done to standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// Print no warnings and no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// When to use colour; auto heeds NO_COLOR
    #[arg(long, global = true, default_value = "auto", value_name = "WHEN")]
    pub color: clap::ColorChoice,
    /// Switch optimisations off, which changes no answer
    #[arg(long, global = true, hide = true, value_delimiter = ',', value_parser = optimisation)]
    pub without: Vec<Optimisations>,
    /// Force every threshold low, so that small inputs take the paths of large ones
    #[arg(long, global = true, hide = true)]
    pub low_thresholds: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Krss,
    Owl,
    Dot,
    Mermaid,
    Github,
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Denied {
    /// Concepts that can have no instances
    Unsatisfiable,
    /// Concepts that have the same instances
    Equivalent,
    /// Undeclared concepts, roles and individuals
    Undeclared,
    /// Undeclared concepts and roles
    UndeclaredTerms,
    /// Any warning
    Warnings,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Owl,
    Fact,
}

impl Command {
    /// Its name, and the formats that it has besides text and JSON.
    pub fn formats(&self) -> (&'static str, &'static [Format]) {
        use Format::{Dot, Github, Junit, Krss, Mermaid, Owl};
        match self {
            Command::CheckConsistency(_) => ("check-consistency", &[Github, Junit]),
            Command::Classify(_) => ("classify", &[Krss, Owl, Dot, Mermaid, Github, Junit]),
            Command::Realize { .. } => ("realize", &[Owl]),
            Command::Query(_) => ("query", &[Github, Junit]),
            Command::Values(_) => ("values", &[]),
            Command::Model { .. } => ("model", &[Dot, Mermaid]),
            Command::Explain { .. } => ("explain", &[Github, Junit]),
            Command::CheckSchema(_) => ("check-schema", &[Github, Junit]),
            Command::Diff { .. } => ("diff", &[Github, Junit]),
            Command::Normalize { .. } => ("normalize", &[Krss]),
            Command::Export { .. } => ("export", &[]),
            Command::Import(_) => ("import", &[]),
            Command::Completions { .. } => ("completions", &[]),
            Command::Man => ("man", &[]),
        }
    }
}

/// A positive number times the factor of its unit.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let (_, factor) = units.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    number.trim().parse::<f64>().ok().filter(|number| *number > 0.0).map(|number| number * factor)
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(text, &[("", 1.0), ("s", 1.0), ("ms", 0.001), ("m", 60.0), ("min", 60.0), ("h", 3600.0)]);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a time above 0, such as 30, 500ms or 2m")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let mega = f64::from(1 << 20);
    let unit = text
        .strip_suffix("iB")
        .or_else(|| text.strip_suffix(['B', 'b']).filter(|rest| rest.ends_with(char::is_alphabetic)))
        .unwrap_or(text);
    let bytes = quantity(unit, &[("", mega), ("k", 1024.0), ("m", mega), ("g", mega * 1024.0)]);
    bytes.map(|bytes| bytes as u64).ok_or("expected a size above 0, such as 500M or 2G")
}

fn optimisation(text: &str) -> Result<Optimisations, String> {
    let names: Vec<&str> = Optimisation::ALL.iter().map(|&(_, name)| name).collect();
    Optimisations::without_named(text).ok_or_else(|| format!("expected all, or one of {}", names.join(", ")))
}
