//! The library's own face: loading, asking and classifying.

use std::fmt;
use std::path::PathBuf;

use crate::cli::run_inquiries;
use crate::owl::load;
use crate::report::{Drawing, Finding, Hierarchy, Reply, reason};
use crate::services::answers::Unknown;
use crate::services::script::Script;
use crate::services::settings::Settings;
use crate::syntax::diagnostic::Severity;
use crate::syntax::{Document, Input, ReadOptions};

/// Statements in KRSS that have been read without an error. After a `full-reset`, only the later ones count.
///
/// Parallel work runs on the current rayon pool. For limits and the other options, use [`run`](crate::run).
pub struct KnowledgeBase {
    inputs: Vec<Input>,
    document: Document,
    script: Option<Script>,
}

/// The hierarchy of the concept names, each spelt as KRSS reads it back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification {
    /// `top` first, and then in the order of their names.
    pub classes: Vec<Class>,
    /// The concepts that can have no instances.
    pub unsatisfiable: Vec<String>,
}

/// Equivalent concepts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// At least one, in order.
    pub names: Vec<String>,
    /// The first name of each class directly above.
    pub parents: Vec<String>,
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input has mistakes. The text draws each of them on the source.
    Input(String),
    /// The knowledge base has no model.
    Inconsistent,
    /// The case is undecidable or beyond a limit. The text says which.
    Unknown(String),
}

impl KnowledgeBase {
    /// Reads KRSS text. Files that it includes are looked for in the current folder.
    ///
    /// ```
    /// let error = ctl::KnowledgeBase::from_text("(implies a)").err().unwrap();
    /// assert!(error.to_string().contains("lacks an argument"));
    /// ```
    pub fn from_text(text: &str) -> Result<KnowledgeBase, Error> {
        KnowledgeBase::new(vec![Input::Text("<text>".into(), text.into())])
    }

    /// Reads several files as one knowledge base, in order.
    ///
    /// ```
    /// let mut drivetrain = ctl::KnowledgeBase::from_files(["kb-examples/drivetrain.krss"])?;
    /// assert!(drivetrain.is_consistent()?);
    /// # Ok::<(), ctl::Error>(())
    /// ```
    pub fn from_files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<KnowledgeBase, Error> {
        KnowledgeBase::new(paths.into_iter().map(|path| Input::File(path.into())).collect())
    }

    fn new(inputs: Vec<Input>) -> Result<KnowledgeBase, Error> {
        Ok(KnowledgeBase { document: read(&inputs, &[])?, inputs, script: None })
    }

    fn script(&mut self) -> Result<&mut Script, Unknown> {
        let script =
            self.script.take().map_or_else(|| Script::of_part(self.document.last_part(), &Settings::default()), Ok)?;
        Ok(self.script.insert(script))
    }

    /// Whether the statements have a model.
    pub fn is_consistent(&mut self) -> Result<bool, Error> {
        self.script().and_then(|script| script.consistent()).map_err(unknown)
    }

    /// Answers inquiries, one reply for each form. Each call reads the input afresh, so put many forms into one.
    ///
    /// ```
    /// use ctl::{KnowledgeBase, Reply};
    ///
    /// let text = "(define-primitive-attribute volts) (define-concept mains (> volts 100)) (related lamp 230 volts)";
    /// let replies = KnowledgeBase::from_text(text)?.ask("(concept-instances mains) (tbox-coherent?)")?;
    /// assert_eq!(replies, [Reply::Members(vec!["lamp".into()]), Reply::Truth(true)]);
    /// # Ok::<(), ctl::Error>(())
    /// ```
    pub fn ask(&self, inquiries: &str) -> Result<Vec<Reply>, Error> {
        Ok(run_inquiries(&read(&self.inputs, &[inquiries.into()])?, &Settings::default()))
    }

    /// Arranges the concept names by subsumption.
    ///
    /// ```
    /// let mut family = ctl::KnowledgeBase::from_text("(define-concept parent (and person (some child)))")?;
    /// let parent = &family.classify()?.classes[1];
    /// assert_eq!((&*parent.names[0], &*parent.parents[0]), ("parent", "person"));
    /// # Ok::<(), ctl::Error>(())
    /// ```
    pub fn classify(&mut self) -> Result<Classification, Error> {
        if !self.is_consistent()? {
            return Err(Error::Inconsistent);
        }
        let taxonomy = self.script().and_then(|script| script.reasoner()?.whole_taxonomy()).map_err(unknown)?;
        let hierarchy = Hierarchy::new(&taxonomy, &self.document.names);
        let owned = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
        let class =
            |at: usize| Class { names: owned(&hierarchy.classes[at].names), parents: owned(&hierarchy.parents(at)) };
        Ok(Classification {
            classes: (0..hierarchy.classes.len()).map(class).collect(),
            unsatisfiable: owned(&hierarchy.unsatisfiable),
        })
    }
}

fn read(inputs: &[Input], inquiries: &[String]) -> Result<Document, Error> {
    let document = load(inputs.to_vec(), inquiries, ReadOptions::default());
    let errors = document.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    let drawn: String =
        errors.map(|error| Drawing { has_colour: false }.finding(&Finding::from(error), &document)).collect();
    if drawn.is_empty() { Ok(document) } else { Err(Error::Input(drawn)) }
}

fn unknown(unknown: Unknown) -> Error {
    Error::Unknown(reason(&unknown).1.into())
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(drawn) => out.write_str(drawn.trim_end()),
            Error::Inconsistent => out.write_str("the knowledge base is inconsistent"),
            Error::Unknown(reason) => write!(out, "unknown: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
