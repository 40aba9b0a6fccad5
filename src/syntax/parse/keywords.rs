//! The heads of lists, for suggestions. A test keeps them in step with the parser and with the grammar.

pub const STATEMENTS: &str = "
    define-concept defconcept define-primitive-concept defprimconcept define-disjoint-primitive-concept
    define-disjoint-primitive implies implies_c concept-inclusion equivalent equal_c disjoint disjoint_c define-predicate
    define-constant at-least-instances at-most-instances exactly-instances define-rule
    define-primitive-role defprimrole define-primitive-attribute defprimattribute define-role define-attribute
    define-concrete-domain-attribute role-inclusion implies-role implies_r roles-equivalent role-equivalent equal_r
    transitive role-is-transitive functional symmetric reflexive inverse inverse-of-role domain range
    define-distinct-individual define-individual defindividual define-primitive-individual define-anonymous-individual
    state instance related unrelated attribute-filler equal same same-as same-individuals different different-from
    different-individuals all-different distinct constrained constraints and or not close-role close-role-fillers
    signature set-unique-name-assumption define-prefix in-knowledge-base in-tbox in-abox in-package classify-tbox
    realize-abox full-reset reset-tbox racer-read-file include-kb
    irreflexive asymmetric roles-disjoint disjoint-roles disjoint_r role-is-functional role-is-symmetric role-is-reflexive
    role-is-irreflexive role-is-asymmetric role-has-parent role-has-domain role-has-range attribute-has-domain
    define-datatype-property datatype-role-has-range datatype-role-filler role-is-used-as-datatype-property
    role-is-used-as-annotation-property same-individual-as delete-all-tboxes delete-all-aboxes clear-default-tbox init-tkb
    clear-ontology classify-tkb classify-ontology prepare-abox prepare-racer-engine add-annotation-concept-assertion
    add-annotation-role-assertion";

pub const INQUIRIES: &str = "
    concept-subsumes? role-subsumes? concept-satisfiable? concept-equivalent? concept-disjoint? tbox-coherent?
    abox-consistent? individual-instance? individual-related? individuals-related? individual-equal? individuals-equal?
    individual-not-equal? individuals-not-equal? constraint-entailed? concept-parents concept-ancestors concept-offspring
    concept-children concept-descendants concept-synonyms role-parents role-ancestors role-offspring role-children
    role-descendants role-synonyms concept-instances concept-direct-instances individual-types individual-direct-types
    individual-fillers taxonomy check-tbox-coherence all-individuals all-atomic-concepts validate-true validate-not-true
    validate-set individual-possible-fillers individual-possible-types concept-possible-instances";

pub const CONCEPTS: &str = "
    and or not all some none at-least atleast at-most atmost exactly set one-of fillers fills has-value only-fillers
    fills-only in is equal not-equal disagree agree subset satisfies constrain constrain-all minimum maximum a an no min
    max unequal range divisible not-divisible string= string<> boolean= boolean<> = /= <> != < <= =< > >=
    oneof same-as self-reference self-ref test-c test-h d-some d-all d-at-least d-at-most d-exactly d-filler d-and d-or
    d-complement d-possible-values d-base-type d-restriction";

pub const ROLES: &str = "
    and or not inverse inv restrict compose domain range domain-range transitive-closure transitive-reflexive-closure
    constrain satisfies restr domrestr domainrange";

pub const OPERATORS: &str = "
    + - * / ^ abs min max mod length = /= <> != < <= =< > >= and or not implies exists forall member prefix? suffix?
    contains? sqrt floor ceiling if sum count";

/// Whether a list with this head can stand nowhere but at top level, or within `state`.
pub fn starts_statement(head: &str) -> bool {
    let is_among = |words: &str| words.split_whitespace().any(|word| word.eq_ignore_ascii_case(head));
    let starts = |prefix: &str| head.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
    starts("def") && is_among(STATEMENTS)
        || (is_among(STATEMENTS) || is_among(INQUIRIES)) && !is_among(CONCEPTS) && !is_among(ROLES)
}
