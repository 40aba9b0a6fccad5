//! Tools disagree on the order of some arguments. What the rest of the text shows a name to be settles it.

use rustc_hash::FxHashSet;

use super::dialects::usual_head;
use super::formulas::is_relation;
use super::words::is_value;
use super::{Arguments, Parser};
use crate::syntax::diagnostic::quoted;
use crate::syntax::number::read_number;
use crate::syntax::tokens::Sexp;

#[derive(Clone, Copy)]
pub enum Space {
    Concept,
    Role,
    Individual,
}

const ALL: usize = usize::MAX;

/// The arguments of a list that can only be names of the space, as the first of them and their number.
fn positions(list: Sexp, space: Space) -> (usize, usize) {
    let head = list.head();
    match (space, usual_head(head.as_str())) {
        (Space::Concept, "define-disjoint-primitive" | "define-disjoint-primitive-concept") => (1, 1),
        (Space::Concept, "define-concept" | "defconcept" | "define-primitive-concept" | "defprimconcept")
        | (Space::Concept, "implies" | "implies_c" | "equivalent" | "equal_c" | "disjoint") => (1, 2),
        (Space::Role, "some" | "all" | "none" | "in" | "is" | "fills" | "fillers" | "has-value" | "only-fillers")
        | (Space::Role, "fills-only" | "restrict" | "transitive" | "functional" | "symmetric" | "reflexive")
        | (Space::Role, "irreflexive" | "asymmetric" | "self-reference" | "define-concrete-domain-attribute")
        | (Space::Role, "define-datatype-property" | "transitive-closure" | "transitive-reflexive-closure") => (1, 1),
        (Space::Role, "domain" | "range") if list.items().count() > 2 => (1, 1),
        (Space::Role, "at-least" | "atleast" | "at-most" | "atmost" | "exactly")
        | (Space::Role, "close-role" | "close-role-fillers" | "individual-fillers") => (2, 1),
        (Space::Role, "attribute-filler" | "constrained") => (3, 1),
        (Space::Role, "related") if list.items().nth(2).is_some_and(is_value) => (3, 1),
        (Space::Role, "define-primitive-role" | "define-primitive-attribute" | "define-role" | "define-attribute")
        | (Space::Role, "defprimrole" | "defprimattribute" | "role-inclusion" | "implies-role" | "implies_r")
        | (Space::Role, "roles-equivalent" | "role-equivalent" | "equal_r" | "inverse" | "inv") => (1, 2),
        (Space::Role, "compose") => (1, ALL),
        (Space::Role, _) if list.items().next().is_some_and(is_relation) => (1, ALL),
        (Space::Individual, "instance" | "related" | "unrelated" | "constrained" | "attribute-filler")
        | (Space::Individual, "define-distinct-individual" | "define-individual" | "defindividual")
        | (Space::Individual, "define-primitive-individual" | "define-anonymous-individual") => (1, 1),
        (Space::Individual, "set" | "one-of" | "distinct" | "different" | "all-different" | "different-from")
        | (Space::Individual, "different-individuals" | "same" | "same-as" | "same-individuals") => (1, ALL),
        _ => (0, 0),
    }
}

/// The names that a keyword, such as `:parents`, shows to be of the space.
fn after_keyword<'a>(keyword: Sexp, value: Sexp<'a>, space: Space) -> Vec<Sexp<'a>> {
    let entries = |name: fn(Sexp<'a>) -> Option<Sexp<'a>>| value.listed().into_iter().filter_map(name).collect();
    match (space, keyword.keyword().as_str()) {
        (Space::Concept, ":atomic-concepts") | (Space::Individual, ":individuals") => value.listed(),
        (Space::Role, ":parent" | ":parents" | ":inverse") => value.listed(),
        (Space::Role, ":roles" | ":features" | ":transitive-roles") => entries(|entry| entry.listed().first().copied()),
        (Space::Role, ":attributes") => entries(|entry| entry.items().nth(1)),
        _ => Vec::new(),
    }
}

/// Whether this can only be a concept, and not a list of groups.
fn is_concept_term(sexp: Sexp) -> bool {
    let head = sexp.head();
    let has_operator = matches!(
        usual_head(head.as_str()),
        "and" | "or" | "not" | "all" | "some" | "at-least" | "at-most" | "exactly" | "one-of" | "fills"
    );
    Parser::extreme(sexp).is_some() || has_operator && sexp.items().count() > 1 || sexp.items().any(Sexp::is_list)
}

impl<'a> Parser<'a> {
    fn is_shown_as(&mut self, name: Sexp, space: Space) -> bool {
        let shown = self.survey.shown[space as usize].take().unwrap_or_else(|| self.names_shown_as(space));
        let is_shown = name.is_name() && shown.contains(self.folded(name));
        self.survey.shown[space as usize] = Some(shown);
        is_shown
    }

    fn names_shown_as(&mut self, space: Space) -> FxHashSet<String> {
        let (forms, mut shown) = (std::mem::take(&mut self.survey.forms), FxHashSet::default());
        for list in forms.iter().flat_map(|form| form.lists()) {
            let (first, count) = positions(list, space);
            let options = list.items().zip(list.items().skip(1)).filter(|(keyword, _)| keyword.raw().starts_with(':'));
            let listed = options.flat_map(|(keyword, value)| after_keyword(keyword, value, space));
            let names = list.items().skip(first).take(count).chain(listed);
            for name in names.filter(|&name| name.is_name() && (count != ALL || !is_value(name))) {
                let key = self.folded(name);
                if !shown.contains(key) {
                    shown.insert(key.to_string());
                }
            }
        }
        self.survey.forms = forms;
        shown
    }

    /// Moves the role to the end of `(related i R j)`, which FaCT++ and the OWL API write.
    pub(super) fn order_related(&mut self, list: Sexp<'a>, arguments: &mut Arguments<'a>) {
        let (middle, last) = (arguments[1], arguments[2]);
        if is_value(middle) || last.is_list() && !is_value(last) || self.is_declared_role(last) {
            return;
        }
        if self.is_shown_as(last, Space::Role) {
            return;
        }
        let is_filler = |parser: &mut Self, name| is_value(name) || parser.is_shown_as(name, Space::Individual);
        let is_in_middle = middle.is_list()
            || !last.is_name()
            || self.is_declared_role(middle)
            || self.is_shown_as(middle, Space::Role) && (is_filler(self, last) || !is_filler(self, middle));
        let help = "KRSS puts it last: (related INDIVIDUAL FILLER ROLE)";
        if is_in_middle {
            arguments.swap(1, 2);
            if !self.survey.has_fact_roles {
                self.warn(list, "the role stands in the middle, as the OWL API writes it", help);
            }
        } else if is_filler(self, last) && !is_filler(self, middle) {
            let what = if read_number(last.raw()).is_some() { "a number" } else { "a filler" };
            let message = format!("{} is taken for the role, though it looks like {what}", quoted(last.raw()));
            self.warn(last, message, help);
        }
    }

    /// Moves the groups before the parent in `(define-disjoint-primitive NAME PARENT GROUP)`, which CLASSIC writes.
    pub(super) fn order_disjoint_primitive(&mut self, head: &str, arguments: &mut Arguments<'a>) {
        let [_, second, third] = arguments[..] else { return };
        let is_classic = match () {
            _ if is_concept_term(third) || third.is("nil") => false,
            _ if second.is_list() || Self::extreme(second).is_some() => is_concept_term(second),
            _ if head != "define-disjoint-primitive" => false,
            _ if third.is_list() => {
                !super::keywords::CONCEPTS.split_whitespace().any(|word| word == third.head().as_str())
            }
            _ => !self.is_shown_as(third, Space::Concept) || self.is_shown_as(second, Space::Concept),
        };
        if is_classic {
            arguments.swap(1, 2);
        }
    }
}
