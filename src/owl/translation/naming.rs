//! The names that IRIs and anonymous individuals get.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::owl::structure::vocabulary::{DRAFT_DATATYPE, LANG_STRING};
use crate::owl::structure::{Id, Literal, Read, Resources, percent_decoded, refusal};
use crate::syntax::ast::{Axiom, ConceptKind, RoleKind};
use crate::syntax::names::{BLANK_NODE, ConceptName, IndividualName, Names, RoleName, Table, needs_bars, spell};
use crate::syntax::node::Span;
use crate::syntax::predicate::{Domain, Predicate};

/// A data property ends with this if an object property has the same IRI.
const PUNNED_DATA: &str = "@data";
/// The IRIs that `ctl export` makes of names start with this.
const EXPORTED: &str = "urn:ctl:";

/// By IRI.
pub type Labels = FxHashMap<Arc<str>, Box<str>>;

#[derive(Clone, Copy)]
pub enum Space {
    Class,
    ObjectProperty,
    DataProperty,
    Individual,
}

pub struct Naming<'a> {
    resources: &'a Resources,
    names: Names,
    /// For each resource, its number in each space.
    numbers: Vec<[Option<u32>; 4]>,
    punned: FxHashSet<Id>,
    anonymous: Vec<IndividualName>,
    /// The roles that an axiom shows to lead to values.
    with_range: FxHashSet<RoleName>,
    /// With whether it is in a language other than English.
    labels: FxHashMap<Id, (bool, Box<str>)>,
}

impl<'a> Naming<'a> {
    pub fn new(resources: &'a Resources, case_sensitive: bool, punned: FxHashSet<Id>) -> Self {
        let names = Names { case_sensitive, ..Names::default() };
        let (anonymous, with_range, labels) = Default::default();
        Naming { resources, names, numbers: vec![[None; 4]; resources.count()], punned, anonymous, with_range, labels }
    }

    fn table(&mut self, space: Space) -> &mut Table {
        match space {
            Space::Class => &mut self.names.concepts,
            Space::ObjectProperty | Space::DataProperty => &mut self.names.roles,
            Space::Individual => &mut self.names.individuals,
        }
    }

    fn number(&mut self, id: Id, space: Space, span: Span) -> Read<u32> {
        if let Some(number) = self.numbers[id.0 as usize][space as usize] {
            return Ok(number);
        } else if self.is_forbidden(id, space) {
            let what = ["a class", "an object property", "a data property", "an individual"][space as usize];
            return Err(refusal(span, format!("OWL 2 DL does not allow {} as {what}", self.resources.shown(id))));
        }
        let (key, spelling) = self.key(id, space);
        let case_sensitive = self.names.case_sensitive;
        let is_iri = !self.resources.is_blank(id) && key.starts_with(self.resources.iri(id));
        let table = self.table(space);
        let number = table.mention(&key, span, || spelling.unwrap_or_else(|| spell(&key, case_sensitive)));
        table.entries[number as usize].is_iri |= is_iri;
        // OWL needs no declarations, and its documents are not typed by hand.
        table.entries[number as usize].declaration.get_or_insert(span);
        self.anonymous.extend(self.resources.is_blank(id).then_some(IndividualName(number)));
        self.numbers[id.0 as usize][space as usize] = Some(number);
        Ok(number)
    }

    /// The words of the standards name nothing of an ontology's own. Other readers of OWL take `xsd:int a owl:Datatype`
    /// for an ordinary assertion, and so does ctl.
    fn is_forbidden(&self, id: Id, space: Space) -> bool {
        self.resources.reserved(id).is_some_and(|(prefix, _)| match space {
            Space::Class => id != DRAFT_DATATYPE,
            Space::Individual => prefix != "xsd",
            Space::ObjectProperty | Space::DataProperty => true,
        })
    }

    /// With its spelling, where the key does not tell it.
    fn key(&self, id: Id, space: Space) -> (String, Option<Box<str>>) {
        let iri = self.resources.iri(id);
        let exported = iri.strip_prefix(EXPORTED).and_then(|rest| rest.split_once('#'));
        let exported = exported.and_then(|(kind, name)| Some((kind, percent_decoded(name)?)));
        match exported.filter(|(_, name)| !name.starts_with(BLANK_NODE)) {
            _ if self.resources.is_blank(id) => (format!("{BLANK_NODE}{}", self.anonymous.len() + 1), None),
            Some((kind, name)) if kind.contains(':') || needs_bars(&name) || self.names.case_sensitive => (name, None),
            Some((_, name)) => {
                let key = name.to_uppercase();
                let is_bare = *spell(&key, false) == key;
                (key, is_bare.then(|| name.into()))
            }
            None if matches!(space, Space::DataProperty) && self.punned.contains(&id) => {
                ([iri, PUNNED_DATA].concat(), None)
            }
            None => (iri.into(), None),
        }
    }

    pub fn class(&mut self, id: Id, span: Span) -> Read<ConceptName> {
        self.number(id, Space::Class, span).map(ConceptName)
    }

    pub fn role(&mut self, id: Id, space: Space, span: Span) -> Read<RoleName> {
        self.number(id, space, span).map(RoleName)
    }

    pub fn individual(&mut self, id: Id, span: Span) -> Read<IndividualName> {
        self.number(id, Space::Individual, span).map(IndividualName)
    }

    pub fn declare(&mut self, space: Space, number: u32, span: Span) {
        self.table(space).entries[number as usize].declaration = Some(span);
    }

    pub fn note_range(&mut self, role: RoleName) {
        self.with_range.insert(role);
    }

    /// The first in English or without a language is kept.
    pub fn label(&mut self, id: Id, label: &Literal) {
        let tagged = label.lexical.rsplit_once('@').filter(|_| label.datatype == LANG_STRING);
        let (text, language) = tagged.unwrap_or((&label.lexical, "en"));
        let is_foreign = language.split('-').next() != Some("en");
        if self.labels.get(&id).is_none_or(|&(was_foreign, _)| was_foreign && !is_foreign) {
            self.labels.insert(id, (is_foreign, text.into()));
        }
    }

    fn data_properties(&self) -> impl Iterator<Item = RoleName> {
        self.numbers.iter().filter_map(|numbers| numbers[Space::DataProperty as usize]).map(RoleName)
    }

    pub fn has_data_properties(&self) -> bool {
        self.data_properties().next().is_some()
    }

    pub fn punned(&self) -> FxHashSet<Id> {
        let is_both = |numbers: &[Option<u32>; 4]| {
            numbers[Space::ObjectProperty as usize].and(numbers[Space::DataProperty as usize]).is_some()
        };
        (0..).zip(&self.numbers).filter(|(_, numbers)| is_both(numbers)).map(|(id, _)| Id(id)).collect()
    }

    /// What KRSS has to say and OWL does not: that an individual is anonymous, and that a role leads to values.
    pub fn implicit_axioms(&self) -> Vec<(Axiom, Span)> {
        let nowhere = |table: &Table, number: u32| {
            let place = table.entries[number as usize].place();
            Span { end: place.start, ..place }
        };
        let number = || ConceptKind::Range(Arc::new(Predicate::any(Domain::Real))).into();
        let any_value = || ConceptKind::Or(vec![number(), ConceptKind::OtherValues(number()).into()]).into();
        let ranges = self.data_properties().filter(|role| !self.with_range.contains(role)).map(|role| {
            (Axiom::RoleRange(RoleKind::Name(role).into(), any_value()), nowhere(&self.names.roles, role.0))
        });
        let exempt = |&name: &IndividualName| (Axiom::Anonymous(name), nowhere(&self.names.individuals, name.0));
        ranges.chain(self.anonymous.iter().map(exempt)).collect()
    }

    pub fn finish(self) -> (Names, Labels) {
        let labels = self.labels.into_iter().map(|(id, (_, label))| (self.resources.iri(id).into(), label));
        (self.names, labels.collect())
    }
}
