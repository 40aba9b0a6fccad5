//! Other tools' words for operators and for the built-in concepts and roles.

use crate::syntax::ast::{ConceptKind, RoleKind};
use crate::syntax::tokens::Sexp;

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
/// The prefixes that need no `define-prefix`.
pub const STANDARD_PREFIXES: [(&str, &str); 3] = [("owl", OWL), ("xsd", XSD), ("rdfs", RDFS)];

/// The first line of an export for FaCT++, whose syntax has no way to say this.
pub const NAMES_MAY_COINCIDE: &str = ";; Different names may denote one individual.\n";

/// The head of a list as the parser knows it. FaCT puts a colon before its operators, and RACER `d-` before those for data.
pub fn usual_head(head: &str) -> &str {
    match head.strip_prefix(':').unwrap_or(head) {
        "d-some" => "some",
        "d-all" => "all",
        "d-at-least" => "at-least",
        "d-at-most" => "at-most",
        "d-exactly" => "exactly",
        "d-filler" => "fills",
        "d-and" => "and",
        "d-or" => "or",
        "d-complement" => "not",
        "oneof" | "d-possible-values" => "one-of",
        "self-ref" => "self-reference",
        "test-c" | "test-h" => "satisfies",
        "restr" => "restrict",
        "domainrange" => "domain-range",
        "role-is-transitive" => "transitive",
        "role-is-functional" => "functional",
        "role-is-symmetric" => "symmetric",
        "role-is-reflexive" => "reflexive",
        "role-is-irreflexive" => "irreflexive",
        "role-is-asymmetric" => "asymmetric",
        "role-has-parent" => "implies-role",
        "role-has-domain" | "attribute-has-domain" => "domain",
        "role-has-range" => "range",
        "inverse-of-role" => "inverse",
        "disjoint-roles" | "disjoint_r" => "roles-disjoint",
        "same-individual-as" => "same-as",
        other => other,
    }
}

/// The local part, in lower case, of a name in one of the standard vocabularies, however it is abbreviated or escaped.
pub fn local_name(name: Sexp, prefix: &str, iri: &str) -> Option<String> {
    let raw = Some(name.raw()).filter(|raw| name.is_name() && raw.contains(':'))?;
    let bare = raw.trim_matches('|').trim_start_matches('<').trim_end_matches('>');
    let bare = bare.strip_prefix("#!").unwrap_or(bare);
    let after = |start: &str| bare.split_at_checked(start.len()).filter(|(own, _)| own.eq_ignore_ascii_case(start));
    let local = after(iri).map(|(_, local)| local).or_else(|| after(prefix)?.1.strip_prefix(':'))?;
    Some(local.to_ascii_lowercase())
}

pub fn built_in_concept(name: Sexp) -> Option<ConceptKind> {
    match name.keyword().as_str() {
        "top" | "*top*" | ":top" => Some(ConceptKind::Top),
        "bottom" | "*bottom*" | ":bottom" => Some(ConceptKind::Bottom),
        _ => match local_name(name, "owl", OWL)?.as_str() {
            "thing" => Some(ConceptKind::Top),
            "nothing" => Some(ConceptKind::Bottom),
            _ => None,
        },
    }
}

pub fn built_in_role(name: Sexp) -> Option<RoleKind> {
    match name.keyword().as_str() {
        "top" | "*top*" | ":top" | "*top-object-role*" | "*urole*" => Some(RoleKind::Top),
        "bottom" | "*bottom*" | ":bottom" | "*bottom-object-role*" | "*erole*" => Some(RoleKind::Bottom),
        "*bottom-datatype-role*" | "*edrole*" => Some(RoleKind::Bottom),
        "identity" => Some(RoleKind::Identity),
        _ => match local_name(name, "owl", OWL)?.as_str() {
            "topobjectproperty" => Some(RoleKind::Top),
            "bottomobjectproperty" | "bottomdataproperty" => Some(RoleKind::Bottom),
            _ => None,
        },
    }
}

/// The role that links every object to every value, which ctl does not have.
pub fn is_top_data_role(name: Sexp) -> bool {
    matches!(name.keyword().as_str(), "*top-datatype-role*" | "*udrole*")
        || local_name(name, "owl", OWL).is_some_and(|local| local == "topdataproperty")
}
