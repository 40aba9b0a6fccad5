//! An ontology as a KRSS file to go on with: what is said of a name stands together, under its label.

mod layout;
mod prefixes;

use std::collections::BTreeMap;

use lexpr::Value as Sexp;

use super::readable::{Readable, characteristic};
use super::{by_name, excerpt, plain};
use crate::syntax::ast::{AssertionKind, Axiom, Concept, ConceptKind, Role, RoleKind, StatementKind};
use crate::syntax::names::{Entry, Names};
use crate::syntax::node::Span;
use crate::syntax::print::{atom, list};
use crate::syntax::walk::{Mention, Piece, ValuePiece};
use crate::syntax::{Document, keeps_its_text};

/// The text, and the statements that it leaves out because a KRSS file cannot hold one of their strings or names.
pub fn import(document: &Document) -> (String, Vec<Span>) {
    let (names, prefixes) = prefixes::with_prefixes(document);
    let (mut subjects, mut others, mut left_out) = (BTreeMap::<Mention, Vec<&Axiom>>::new(), Vec::new(), Vec::new());
    for statement in &document.last_part().statements {
        let StatementKind::Tell(axioms) = &statement.kind else { continue };
        for axiom in axioms {
            match subject(axiom) {
                _ if !can_be_written(axiom, &names) => left_out.push(statement.span),
                _ if matches!(axiom, Axiom::UniqueNames(_)) => {}
                Some(name) => subjects.entry(name).or_default().push(axiom),
                None => others.push(axiom),
            }
            Piece::Axiom(axiom).mentions(|name| _ = subjects.entry(name).or_default());
        }
    }
    subjects.retain(|&name, _| keeps_its_text(&entry(&names, name).key));
    let readable = Readable::new(&names);
    let mut subjects: Vec<_> = subjects.into_iter().collect();
    subjects.sort_by(|(one, _), (other, _)| {
        let spelling = |name| &*entry(&names, name).spelling;
        section(*one).cmp(&section(*other)).then_with(|| by_name(spelling(*one), spelling(*other)))
    });
    let mut out = prefixes + "(set-unique-name-assumption nil)\n";
    for group in subjects.chunk_by(|one, other| section(one.0) == section(other.0)) {
        out += &format!("\n;;; {}\n", section(group[0].0).1);
        for (name, axioms) in group {
            out.push('\n');
            let Entry { key, spelling, .. } = entry(&names, *name);
            let label = names.labels.get(key).filter(|label| !spelling.contains(&***label));
            out.extend(label.map(|label| format!("; {}\n", plain(&excerpt(label, 110)))));
            forms(&readable, *name, axioms).into_iter().for_each(|form| layout::write(form, &mut out));
        }
    }
    out.extend((!others.is_empty()).then_some("\n;;; General axioms\n\n"));
    others.into_iter().for_each(|axiom| layout::write(readable.axiom(axiom), &mut out));
    (out, left_out)
}

fn can_be_written(axiom: &Axiom, names: &Names) -> bool {
    use crate::syntax::predicate::Value::{String, Symbol};
    let mut is_kept = true;
    Piece::Axiom(axiom).walk_values(|piece| {
        is_kept &= !matches!(piece, ValuePiece::Constant(String(text) | Symbol(text)) if !keeps_its_text(text))
    });
    Piece::Axiom(axiom).mentions(|name| is_kept &= keeps_its_text(&entry(names, name).key));
    is_kept
}

fn section(name: Mention) -> (u8, &'static str) {
    match name {
        Mention::Role(_) => (0, "Roles"),
        Mention::Concept(_) => (1, "Concepts"),
        Mention::Individual(_) => (2, "Individuals"),
    }
}

fn entry(names: &Names, name: Mention) -> &Entry {
    match name {
        Mention::Role(name) => &names.roles.entries[name.0 as usize],
        Mention::Concept(name) => &names.concepts.entries[name.0 as usize],
        Mention::Individual(name) => &names.individuals.entries[name.0 as usize],
    }
}

/// The name that an axiom is about.
fn subject(axiom: &Axiom) -> Option<Mention> {
    let concept = |own: &Concept| if let ConceptKind::Name(name) = **own { Some(Mention::Concept(name)) } else { None };
    let role = |own: &Role| match &**own {
        RoleKind::Inverse(inner) => named(inner),
        RoleKind::And(parts) => named(parts.first()?),
        _ => named(own),
    };
    match axiom {
        Axiom::DeclareConcept(name) => Some(Mention::Concept(*name)),
        Axiom::DeclareRole(name) => Some(Mention::Role(*name)),
        Axiom::DeclareIndividual(name) | Axiom::Anonymous(name) => Some(Mention::Individual(*name)),
        Axiom::Implies(first, _) | Axiom::Equivalent(first, _) => concept(first),
        Axiom::Disjoint(members) if members.len() == 2 => concept(&members[0]),
        Axiom::RoleInclusion(one, other) | Axiom::RoleEquivalence(one, other) => role(one).or_else(|| role(other)),
        Axiom::Functional(own) | Axiom::Transitive(own) | Axiom::Reflexive(own) => role(own),
        Axiom::RoleDomain(own, _) | Axiom::RoleRange(own, _) => role(own),
        Axiom::Assert(assertion) => match **assertion {
            AssertionKind::Instance(name, _) | AssertionKind::Related(name, ..) | AssertionKind::Same(name, _) => {
                Some(Mention::Individual(name))
            }
            _ => None,
        },
        _ => None,
    }
}

fn named(role: &Role) -> Option<Mention> {
    if let RoleKind::Name(name) = **role { Some(Mention::Role(name)) } else { None }
}

/// A definition of the name, which takes in what it can, and the other axioms.
fn forms(readable: &Readable, name: Mention, axioms: &[&Axiom]) -> Vec<Sexp> {
    let (mut conjuncts, mut options, mut others) = (Vec::new(), Vec::new(), Vec::new());
    let mut head = ["define-primitive-role", "define-primitive-concept", "define-individual"][section(name).0 as usize];
    let mut is_defined = false;
    let is_own = |role: &Role| named(role) == Some(name);
    for &axiom in axioms {
        let mut option = |keyword: &str, value| options.extend([atom(format!(":{keyword}")), value]);
        match axiom {
            Axiom::DeclareConcept(_) | Axiom::DeclareRole(_) | Axiom::DeclareIndividual(_) => {}
            Axiom::Anonymous(_) => head = "define-anonymous-individual",
            Axiom::Implies(_, sup) => conjuncts.push(readable.concept(sup)),
            Axiom::Equivalent(..) if !std::mem::replace(&mut is_defined, true) => {
                others.insert(0, readable.axiom(axiom))
            }
            Axiom::Functional(role) if is_own(role) => head = "define-primitive-attribute",
            Axiom::Transitive(role) if is_own(role) => option("transitive", atom("t")),
            Axiom::Reflexive(role) if is_own(role) => option("reflexive", atom("t")),
            Axiom::RoleDomain(role, domain) if is_own(role) => option("domain", readable.concept(domain)),
            Axiom::RoleRange(role, range) if is_own(role) => option("range", readable.concept(range)),
            Axiom::RoleInclusion(sub, sup) if is_own(sub) && named(sup).is_some() => {
                option("parent", readable.printer.role(sup))
            }
            Axiom::RoleInclusion(sub, sup) if is_own(sub) && characteristic(sub, sup).is_some() => {
                option("symmetric", atom("t"))
            }
            Axiom::Assert(assertion) => match &**assertion {
                AssertionKind::Instance(_, class) => conjuncts.push(readable.concept(class)),
                _ => others.push(readable.axiom(axiom)),
            },
            _ => others.push(readable.axiom(axiom)),
        }
    }
    let body = if conjuncts.len() > 1 { Some(list("and", conjuncts)) } else { conjuncts.pop() };
    let spelling = atom(&entry(readable.printer.names, name).spelling);
    match (is_defined, body) {
        (true, None) => {}
        (true, Some(body)) => others.insert(1, list("implies", [spelling, body])),
        (false, body) => others.insert(0, list(head, [spelling].into_iter().chain(body).chain(options))),
    }
    others
}
