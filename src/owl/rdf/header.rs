//! Which ontology a graph is, and which it imports.

use rustc_hash::FxHashSet;

use super::graph::Triple;
use crate::owl::structure::vocabulary::{IMPORTS, ONTOLOGY, TYPE, VERSION_IRI};
use crate::owl::structure::{Header, Id};

/// Adds what the triples say about the document.
pub fn complete_header(header: &mut Header, triples: &[Triple]) {
    let with = |predicate: Id| {
        let stated = triples.iter().filter(move |triple| triple.predicate == predicate);
        stated.filter_map(|triple| Some((triple, triple.object.id()?)))
    };
    header.imports.extend(with(IMPORTS).map(|(triple, imported)| (imported, triple.span)));
    let mut typed = FxHashSet::default();
    let ontologies = with(TYPE).filter(|&(_, class)| class == ONTOLOGY).map(|(triple, _)| triple.subject);
    let mut own: Vec<Id> = ontologies.filter(|&ontology| typed.insert(ontology)).collect();
    drop_mentioned(&mut own, &typed, triples);
    let kept: FxHashSet<Id> = own.iter().copied().collect();
    let is_own = |subject: Id| kept.contains(&subject) || !typed.contains(&subject);
    own.extend(with(VERSION_IRI).filter(|(triple, _)| is_own(triple.subject)).map(|(_, version)| version));
    if kept.len() == 1 {
        header.iris = own;
    } else {
        header.aliases.splice(..0, own);
    }
}

/// A document may also say of the ontologies that it refers to that they are ontologies.
fn drop_mentioned(own: &mut Vec<Id>, typed: &FxHashSet<Id>, triples: &[Triple]) {
    let [mut imported, mut cited, mut mentioned, mut described] = <[FxHashSet<Id>; 4]>::default();
    for triple in triples {
        let is_of_ontology = typed.contains(&triple.subject);
        described.extend((is_of_ontology && triple.predicate != TYPE).then_some(triple.subject));
        if let Some(other) = triple.object.id().filter(|other| *other != triple.subject && typed.contains(other)) {
            imported.extend((triple.predicate == IMPORTS).then_some(other));
            cited.extend(is_of_ontology.then_some(other));
            mentioned.insert(other);
        }
    }
    own.retain(|ontology| !imported.contains(ontology));
    for others in [cited, &mentioned - &described] {
        if !own.iter().all(|ontology| others.contains(ontology)) {
            own.retain(|ontology| !others.contains(ontology));
        }
    }
}
