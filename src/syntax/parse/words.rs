//! Atoms: names, values and counts.

use std::sync::Arc;

use dashu_int::UBig;

use super::dialects::STANDARD_PREFIXES;
use super::{Parsed, Parser};
use crate::syntax::ast::{ConceptKind, Filler};
use crate::syntax::datatypes::Datatype;
use crate::syntax::diagnostic::{Diagnostic, quoted};
use crate::syntax::iris::Resolution;
use crate::syntax::names::{ConceptName, GroupName, IndividualName, Names, RoleName, Table, ValueName, spell};
use crate::syntax::number::read_number;
use crate::syntax::predicate::{Predicate, Value};
use crate::syntax::tokens::{Kind, Sexp};

type Space = fn(&mut Names) -> &mut Table;

pub fn is_value(sexp: Sexp) -> bool {
    match sexp.kind() {
        Kind::List => matches!(sexp.head().as_str(), "quote" | "d-literal"),
        Kind::String => true,
        Kind::Escaped => sexp.is_quoted(),
        Kind::Word => sexp.is_quoted() || sexp.is("#t") || sexp.is("#f") || read_number(sexp.raw()).is_some(),
    }
}

pub fn range(predicate: Predicate) -> ConceptKind {
    ConceptKind::Range(Arc::new(predicate))
}

impl<'a> Parser<'a> {
    /// Leaves the name's key in `self.key`, and says whether the name can be printed as it stands.
    fn fold(&mut self, name: Sexp) -> bool {
        self.key.clear();
        let Some(abbreviated) = name.raw().strip_prefix("#!") else {
            name.fold_into(&mut self.key, self.options.case_sensitive);
            return name.kind() == Kind::Word;
        };
        let (prefix, local) = abbreviated.split_once(':').unwrap_or(("", abbreviated));
        let standard = || STANDARD_PREFIXES.into_iter().find(|(own, _)| *own == prefix).map(|(_, iri)| iri);
        let standard = || standard().or(self.names.prefixes.spaces(prefix).first().map(|space| &**space));
        match self.survey.prefixes.get(prefix).map(String::as_str).or_else(standard) {
            Some(iri) => self.key.extend([iri, if iri.ends_with(['#', '/']) { "" } else { "#" }, local]),
            None => {
                self.key.push_str(abbreviated);
                self.error(name, format!("the prefix {} has no define-prefix", quoted(prefix)));
            }
        }
        false
    }

    pub(super) fn key_of(&mut self, name: Sexp) -> String {
        if !name.is_name() {
            return String::new();
        }
        self.fold(name);
        self.key.clone()
    }

    /// The key of a name, until the next one is folded.
    pub(super) fn folded(&mut self, name: Sexp) -> &str {
        self.fold(name);
        &self.key
    }

    /// An error for one that another knowledge base has replaced.
    pub(super) fn is_knowledge_base(&mut self, name: Sexp) -> Parsed<bool> {
        let (key, bases) = (self.key_of(name), &self.survey.knowledge_bases);
        if bases.get(&key) == Some(&false) && bases.values().any(|&is_current| is_current) {
            return Err(self.beyond(name, format!("{} is no longer the current knowledge base", quoted(name.raw()))));
        }
        Ok(bases.contains_key(&key) || name.is("default"))
    }

    /// Beside an OWL document, a name may stand for an IRI.
    fn entity(&mut self, name: Sexp, space: Space, what: &str) -> Parsed<u32> {
        if !self.names.prefixes.are_in_use || !name.is_name() || name.raw().starts_with("#!") {
            return self.intern(name, space, what);
        }
        let (mut written, case_sensitive) = (String::new(), self.options.case_sensitive);
        name.fold_into(&mut written, true);
        let mut table = std::mem::take(space(&mut self.names));
        let found = self.names.prefixes.resolve(&written, name.kind() == Kind::Word && !case_sensitive, &mut table);
        *space(&mut self.names) = table;
        let entries = &space(&mut self.names).entries;
        let is_new = matches!(found, Resolution::New(_));
        let key = match found {
            Resolution::Known(number) => entries[number as usize].key.to_string(),
            Resolution::New(iri) => iri,
            Resolution::Ambiguous(both) => {
                let [one, other] = both.map(|number| &entries[number as usize].spelling);
                let message = format!("{} may be {one} or {other}, so it needs the case of one", quoted(name.raw()));
                return Err(self.error(name, message));
            }
            Resolution::NoIri => return self.intern(name, space, what),
        };
        let table = space(&mut self.names);
        let number = table.mention(&key, name.span(), || spell(&key, case_sensitive));
        table.entries[number as usize].is_iri |= is_new;
        Ok(number)
    }

    fn intern(&mut self, name: Sexp, space: Space, what: &str) -> Parsed<u32> {
        if !name.is_name()
            || name.kind() == Kind::Word && name.raw().starts_with(':') && name.raw().len() > 1 && what == "a role"
        {
            return Err(self.expected(name, what));
        }
        let is_plain = self.fold(name);
        let spelling = || if is_plain { name.raw().into() } else { spell(&self.key, self.options.case_sensitive) };
        Ok(space(&mut self.names).mention(&self.key, name.span(), spelling))
    }

    /// Notes the declaration, and warns if an earlier one differs from it only in case.
    fn declare(&mut self, name: Sexp, space: Space, number: u32) {
        let entry = &mut space(&mut self.names).entries[number as usize];
        let Some(earlier) = entry.declaration else { return entry.declaration = Some(name.span()) };
        let first = name.text.get(earlier.start as usize..earlier.end as usize).filter(|_| earlier.file == name.file);
        let first = first.map_or_else(|| entry.spelling.to_string(), String::from);
        if first != name.raw() && first.to_uppercase() == name.raw().to_uppercase() {
            let message = format!("{} and {} are both defined, and are one name", quoted(&first), quoted(name.raw()));
            self.warn(name, message, "names ignore case; to keep these apart, use bars or --case-sensitive");
        }
    }

    pub(super) fn concept_name(&mut self, name: Sexp) -> Parsed<ConceptName> {
        self.entity(name, |names| &mut names.concepts, "a concept").map(ConceptName)
    }

    pub(super) fn role_name(&mut self, name: Sexp) -> Parsed<RoleName> {
        self.refuse_constant(name, "a role")?;
        self.entity(name, |names| &mut names.roles, "a role").map(RoleName)
    }

    pub(super) fn individual(&mut self, name: Sexp) -> Parsed<IndividualName> {
        if name.kind() == Kind::Word && (name.is("#t") || name.is("#f") || read_number(name.raw()).is_some()) {
            return Err(self.error(name, format!("expected an individual, found the value {}", quoted(name.raw()))));
        }
        self.refuse_constant(name, "an individual")?;
        self.entity(name, |names| &mut names.individuals, "an individual").map(IndividualName)
    }

    pub(super) fn value_name(&mut self, name: Sexp) -> Parsed<ValueName> {
        self.has_values = true;
        if is_value(name) {
            return Err(self.expected(name, "a name for a value"));
        }
        self.refuse_constant(name, "a name for a value")?;
        self.intern(name, |names| &mut names.values, "a name for a value").map(ValueName)
    }

    pub(super) fn group_name(&mut self, name: Sexp) -> Parsed<GroupName> {
        self.intern(name, |names| &mut names.groups, "the name of a group").map(GroupName)
    }

    pub(super) fn declare_concept(&mut self, name: Sexp) -> Parsed<ConceptName> {
        self.concept_name(name).inspect(|found| self.declare(name, |names| &mut names.concepts, found.0))
    }

    pub(super) fn declare_role(&mut self, name: Sexp) -> Parsed<RoleName> {
        self.role_name(name).inspect(|found| self.declare(name, |names| &mut names.roles, found.0))
    }

    pub(super) fn declare_individual(&mut self, name: Sexp) -> Parsed<IndividualName> {
        self.individual(name).inspect(|found| self.declare(name, |names| &mut names.individuals, found.0))
    }

    pub(super) fn declare_value(&mut self, name: Sexp) -> Parsed<ValueName> {
        self.value_name(name).inspect(|found| self.declare(name, |names| &mut names.values, found.0))
    }

    pub(super) fn value(&mut self, sexp: Sexp<'a>) -> Parsed<Value> {
        self.has_values = true;
        if let Some(value) = self.constant_value(sexp) {
            return value;
        } else if let Some(text) = sexp.string() {
            return Ok(Value::String(text.into()));
        }
        let symbol = match sexp.kind() {
            Kind::List if sexp.head().as_str() == "quote" => self.arguments(sexp, "NAME")?[0],
            Kind::List if is_value(sexp) => return self.typed_literal(sexp),
            Kind::List => return Err(self.expected(sexp, "a value")),
            _ if sexp.is("#t") || sexp.is("#f") => return Ok(Value::Boolean(sexp.is("#t"))),
            kind => match read_number(sexp.raw()).filter(|_| kind == Kind::Word) {
                Some(number) => return number.map(Value::Number).map_err(|message| self.error(sexp, message)),
                None if sexp.is_quoted() => sexp,
                None => return Err(self.expected(sexp, "a number, a \"string\" or a 'symbol")),
            },
        };
        let number = self.intern(symbol, |names| &mut names.symbols, "a symbol")?;
        let key = self.names.symbols.entries[number as usize].key.clone();
        let literal = Datatype::literal(&key);
        if literal == Some(None) {
            let warning =
                Diagnostic::warning(sexp.span(), "this looks like a literal of OWL, but is read as a mere symbol");
            let help = "check its form and its datatype; numbers, strings and Booleans are written as 1, \"a\" and #T";
            self.diagnostics.push(warning.help(help));
        }
        Ok(literal.flatten().unwrap_or(Value::Symbol(key)))
    }

    pub(super) fn number(&mut self, sexp: Sexp<'a>) -> Parsed<dashu_ratio::RBig> {
        match is_value(sexp).then(|| self.value(sexp)).or_else(|| self.constant_value(sexp)).transpose()? {
            Some(Value::Number(number)) => Ok(number),
            _ => Err(self.expected(sexp, "a number")),
        }
    }

    pub(super) fn count(&mut self, sexp: Sexp) -> Parsed<UBig> {
        match read_number(sexp.raw()) {
            Some(Err(message)) => Err(self.error(sexp, message)),
            Some(Ok(number)) if number.is_int() => {
                UBig::try_from(number.into_parts().0).map_err(|_| self.expected(sexp, "a count of 0 or more"))
            }
            _ => Err(self.expected(sexp, "a whole number")),
        }
    }

    pub(super) fn filler(&mut self, sexp: Sexp<'a>) -> Parsed<Filler> {
        if is_value(sexp) { self.value(sexp).map(Filler::Value) } else { self.individual(sexp).map(Filler::Individual) }
    }

    pub(super) fn flag(&mut self, sexp: Sexp) -> Parsed<bool> {
        match sexp.keyword().as_str() {
            "t" | "#t" | "true" => Ok(true),
            "nil" | "#f" | "false" => Ok(false),
            _ => Err(self.expected(sexp, "`t` or `nil`")),
        }
    }

    pub(super) fn is_declared_role(&mut self, name: Sexp) -> bool {
        if !name.is_name() {
            return false;
        }
        self.fold(name);
        self.survey.roles.contains(&self.key)
    }
}
