//! The families of knowledge bases, and the templates of their terms. `$` and a letter stand for a term of one kind.
//!
//! | Names | Are |
//! |---|---|
//! | `r` `s`, `f` `g`, `t` `p` | simple roles, attributes, and roles that may be transitive or have chains |
//! | `u` `v`, `w`, `z` | the same three sorts of role, leading to values |
//! | `m` | a role that leads to objects and to values |
//! | `c0`…, `d0`…, `q0`… | primitive concepts, defined concepts, defined roles |
//! | `i0`…, `j0`…, `x0`… | individuals with unique names, anonymous ones, named values |

use Feature::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Boolean,
    Counting,
    Inverse,
    Nominals,
    /// Predicates over an object's own values.
    Values,
    /// Products and irrational numbers.
    Roots,
    /// A role with fillers of both sorts.
    Sorts,
    /// General axioms.
    General,
    /// Inclusions of roles, transitivity and chains.
    Chains,
    /// Compositions, unions and tests as role terms.
    Regular,
    /// Terms that reach objects which no role links.
    Global,
    /// Agreements and predicates along attributes.
    Paths,
    Closure,
    Schema,
    /// Rules and closures.
    Epistemic,
    /// Every role constructor, nested, over both sorts.
    Wild,
    /// Sums, counts, roots, rounding and conditions.
    Totals,
}

#[derive(Debug)]
pub struct Family {
    pub name: &'static str,
    pub usual: &'static [Feature],
    /// What one statement in eight may use besides.
    pub rare: &'static [Feature],
    pub statements: &'static str,
    /// It stays within the guarantees, so that `undecidable` is a fault.
    pub is_promised: bool,
}

const fn family(name: &'static str, usual: &'static [Feature], statements: &'static str) -> Family {
    Family { name, usual, rare: &[], statements, is_promised: true }
}

/// The first guarantee.
pub const MIXED: Family = Family {
    rare: &[Global, Sorts, Roots, Epistemic],
    ..family("mixed", &[Boolean, Counting, Inverse, Nominals, Values, General, Chains, Regular], "$T|$T|$T|$D|$B|$A|$A")
};
/// Small, dense ontologies: mostly general axioms.
const DENSE: &str = "$T|$T|$T|$T|$T|$T|$D|$D|$B|$A|$A|$A";
pub const SHIQ: Family = family("shiq", &[Boolean, Counting, Inverse, General, Chains], DENSE);
pub const SROIQ: Family = family("sroiq", &[Boolean, Counting, Inverse, General, Chains, Nominals], DENSE);
pub const ALL: Family = family("all", &[Boolean, Counting, Inverse, General, Chains, Nominals, Values], DENSE);
pub const NEARLY_HORN: Family = Family {
    rare: &[Boolean, Counting, Inverse, Nominals, Values, Sorts, Regular, Global],
    is_promised: false,
    ..family("nearly-horn", &[General, Chains], "$T|$T|$T|$D|$D|$B|$A")
};
/// Horn statements about all that a consequence-based method may take on.
pub const RICH_HORN: Family = Family {
    rare: &[Boolean, Counting, Nominals, Global],
    is_promised: false,
    ..family("rich-horn", &[General, Chains, Inverse, Values, Sorts, Regular], "$T|$T|$D|$D|$B|$B")
};
/// An ABox of unlinked parts of one shape with different numbers, under laws.
pub const PARTS: Family = Family {
    rare: &[Counting, Inverse, Nominals, Chains, Roots, Global],
    ..family(
        "parts",
        &[Boolean, Values, General, Epistemic],
        "(implies $c $L)|(implies $c (or $L $L))|(implies $c $Z)|$T|$D",
    )
};
/// Much is said about the values of few individuals.
pub const NUMBERS: Family = family(
    "numbers",
    &[Boolean, Counting, Values, Roots, Epistemic],
    "(instance $i $L)|(instance $i (or $L $L))|(instance $i $Z)|(instance $i $Z)|$A|$D",
);
/// Choices that take search.
pub const CLAUSES: Family = Family {
    rare: &[Counting, Values, Nominals],
    ..family(
        "clauses",
        &[Boolean, Inverse, General],
        "(or $l $l $l)|(or $l $l $l)|(or $l $l $l)|(implies (and $b $b) (or $b $b))|(implies $c (some $S $K))|(instance $i (or $C (some $S $K)))|(implies $b (all $S $b))|$D",
    )
};
/// Clauses of three literals, about as many as can be satisfied, so that a search has clashes and branches.
pub const CHOICES: Family = family("choices", &[Boolean, Inverse], "(or $m $m $m)");
/// Terminologies alone, which a consequence-based method may take for its own.
pub const HORN_TBOX: Family = Family {
    name: "horn-tbox",
    statements: "(implies $c $C)|(implies $c (some $R $C))|$D|(define-concept e$# (some $R $p))|(define-concept e$# (some $R))|$T|$B|$B|$B",
    ..RICH_HORN
};
pub const PATHS: Family =
    Family { rare: &[Epistemic], ..family("paths", &[Boolean, Counting, Values, Paths], "$D|$A|$A|$A") };
/// Nothing bounds the roles that are summed over, unless a statement happens to.
pub const TOTALS: Family = Family {
    rare: &[Chains, Regular, Closure, Nominals, Paths, Sorts],
    is_promised: false,
    ..family(
        "totals",
        &[Boolean, Counting, Inverse, Values, Totals, Epistemic],
        "$D|$A|$A|(instance $i $Z)|(instance $i $J)",
    )
};
pub const CLOSURE: Family =
    family("closure", &[Boolean, General, Closure], "$T|$D|(instance $i $C)|(related $i $i $e)");
pub const VIEWS: Family =
    Family { is_promised: false, ..family("views", &[Schema], "$T|$T|$T|$D|(instance $i $c)|(related $i $i $e)") };
const EVERYTHING: [Feature; 15] = [
    Global, Boolean, Counting, Inverse, Nominals, Values, Sorts, General, Chains, Regular, Paths, Closure, Epistemic,
    Wild, Roots,
];
pub const TERMS: Family =
    Family { rare: &[Roots], is_promised: false, ..family("terms", EVERYTHING.split_at(14).0, "$T|$D|$B|$B|$A|$A|$A") };
/// An individual's neighbourhood decides whether these terms hold of it.
pub const LOCAL_TERMS: Family = Family { name: "local-terms", usual: EVERYTHING.split_at(14).0.split_at(1).1, ..TERMS };

/// The kind, the features that the alternatives need, and the alternatives.
type Rules = &'static [(char, &'static [Feature], &'static str)];

/// These stand where a term may nest no further.
pub const LEAVES: Rules = &[
    ('C', &[], "$c|$c|$c|$c|top"),
    ('C', &[Boolean], "(not $c)|(not $c)"),
    ('R', &[], "$S"),
    ('S', &[], "$e"),
    ('U', &[], "$a"),
    ('V', &[], "(minimum $k)|(maximum $k)|(set $k)|(set $k $k)|integer|number"),
    ('X', &[], "$e|$e|$a|$a|m|t|z|$q|identity"),
    ('G', &[], "(not $e)|(not $a)|(domain $c)|(range $c)|(range $V)|top"),
];

pub const RULES: Rules = &[
    // Concepts. Z is true of some object.
    ('C', &[], "(and $C $C)|(and $C $C $C)|(some $R $C)|(some $R $C)|(some $R)|$Z"),
    ('C', &[Boolean], "(or $C $C)|(not $C)|(all $R $C)|(all $R $C)|(none $R)"),
    ('C', &[Counting], "(at-least $n $S $C)|(at-most $n $S $C)|(at-most $n $S)|(exactly $n $S $C)|(exactly $n $S)"),
    ('C', &[Nominals], "(set $i)|(set $i $i)|(is $R $i)|(is $R $i)"),
    ('C', &[Nominals, Boolean], "(only-fillers $S $i $i)"),
    ('C', &[Values], "(some $U $V)|(some $U $V)|(is $U $k)|($o $a $k)|$L"),
    ('C', &[Values, Boolean], "(all $U $V)|(constrain-all $a $a $P)|(equal u v)|(none $U)"),
    ('C', &[Values, Counting], "(at-least $n w $V)|(at-most $n w $V)|(some (and $a $a) $V)|(none (and $a $a))"),
    ('C', &[Sorts], "(some m $Y)|(some m $Y)|(some (inverse m) $C)"),
    ('C', &[Sorts, Counting, Boolean], "(all m $Y)|(at-least $n m $Y)|(at-most $n m $Y)"),
    ('C', &[Sorts, Counting, Inverse], "(at-least $n $O)|(at-most $n $O)|(none $O)"),
    ('O', &[], "(and m (inverse top))|(inverse (inverse m))|(and m (inverse (not $e)))"),
    ('C', &[Paths], "(equal $F $F)|(disagree $F $F)|(not-equal $F $F)|(equal (compose $F u) v)"),
    ('C', &[Paths], "($o (compose $F $a) $a)|(constrain-all (compose $e $a) (compose $F $a) $P)"),
    ('C', &[Schema], "(agree $R $R)|(agree $R $R)|(some $R (set $i))"),
    ('C', &[Wild], "(some $X $Y)|(some $X $Y)|(all $X $Y)|(none $X)|(at-least $n $X $Y)|(at-most $n $X)|(is $X $k)"),
    (
        'C',
        &[Wild],
        "(agree $X $X)|(subset $X $X)|(equal $X $X)|(not-equal $X $X)|(disagree $X $X)|(constrain $X $X $P)",
    ),
    ('C', &[Totals], "$J|$J|$J|(and (at-most $n $h) $J)|(or $J $J)"),
    ('J', &[], "($o $N $k)|($o $N $k)|($o $N $N)|($o v $N)|($o $M $k)|($o $M v)"),
    ('N', &[], "(count $S)|(count $h $C)|(count $a)|(sum $S u)|(sum $h u)|(sum $h v)|(sum $h w)|(sum $h $M)"),
    ('N', &[], "(sum $h (sum $e u))|(sum $h (* u (count $e)))|(sum $h (compose f u))|(+ $N $N)"),
    ('N', &[], "(sum $h (restrict u $V))|(sum $h (compose (or u v)))"),
    ('N', &[Chains], "(count t)|(sum t u)"),
    ('N', &[Regular], "(count (compose $h $h))|(sum (compose $h $h) u)"),
    ('N', &[Closure], "(count (transitive-closure $e) $c)|(sum (transitive-closure $e) u)"),
    ('N', &[Sorts], "(count m)|(sum m u)"),
    (
        'M',
        &[],
        "(floor (* 1/2 u))|(ceiling (* -2/3 v))|(if ($o u $k) v $k)|(sqrt (* (- u 1) (abs (- u 1))))|(sqrt (* 2 u u))",
    ),
    ('M', &[], "(^ (* -8 u u u) 1/3)|(if ($o u $k) (sqrt -1) u)"),
    ('b', &[], "$c|(not $c)"),
    ('K', &[], "(and (or $b $b) (or $b $b $b) (or $b $b) $C)|(and (or $b $C) (or $b $b) (all $S $b))"),
    // Fillers of either sort, ranges, laws and predicates.
    ('Y', &[], "$C|$V|top|(or $C $V)|(not (or $C $V))|(set $i $k)|(not (and $c $V))"),
    ('V', &[], "(minimum $k)|(maximum $k)|(set $k $k)|(set $k \"a\")|string|(not $V)|(and $V $V)|(or $V $V)"),
    ('V', &[], "(string (?s) (prefix? \"a\" ?s))|(and integer (minimum $k) (maximum $k))"),
    ('V', &[Roots], "(real (?x) ($o (* ?x ?x) $k))"),
    ('L', &[], "(= v $E)|(= v $E)|($o v $E)|($o $a $a)|(<= $k u $k)|($o (+ u v) $k)|($o (abs (- u v)) $k)|$t"),
    ('L', &[Boolean], "(or (and ($o u $k) (= v $E)) (= v $E))|(or (= v $E) (= v $E) ($o u $k))|(= (max u v) $k)"),
    ('E', &[], "(+ u 1)|(* 2 u)|(- 3 u)"),
    ('E', &[Roots], "(* u u)"),
    ('P', &[], "(real (?x ?y) ($o ?x ?y))|(real (?x ?y) ($o (+ ?x $k) ?y))|(table (?x ?y) ($k $k) ($k $k) ($k $k))"),
    ('o', &[], "<|<=|=|/=|>=|>"),
    ('n', &[], "0|1|1|1|2|2|3|4|6"),
    // Roles: simple ones, others to objects, those to values, those to anything, and conditions on pairs.
    ('e', &[], "r|r|s|s"),
    ('e', &[Counting], "f|g"),
    ('e', &[Chains], "f"),
    ('a', &[], "u|u|v|w"),
    ('F', &[], "f|g|(compose f g)|(compose f f)|identity"),
    ('h', &[], "$e|$e"),
    ('h', &[Inverse], "(inverse $e)"),
    ('S', &[], "$h|$h|$h"),
    ('S', &[Counting], "(and $e $e)"),
    ('S', &[Counting, Regular], "(or $e $e)|(and $e (not $e))|(restrict $e $c)|(and $e (inverse $e))"),
    ('R', &[], "$S|$S|$S"),
    ('R', &[Chains], "t|t|p"),
    ('R', &[Chains, Inverse], "(inverse t)"),
    ('R', &[Regular], "(compose $R $R)|(or $R $R)|(restrict $R $C)|(and $h identity)|(and (domain $C) $R)"),
    ('R', &[Global], "top"),
    ('R', &[Closure], "(transitive-closure $R)|(transitive-reflexive-closure $R)|(compose $R $R)|(or $R $R)"),
    ('R', &[Schema], "(compose $R $R)|(restrict $R $C)|(inverse $R)"),
    ('R', &[Wild], "$q"),
    ('U', &[], "$a|$a|$a"),
    ('U', &[Chains], "z"),
    ('U', &[Regular], "(compose $R $U)|(or $U $U)|(restrict $U $V)"),
    ('X', &[], "(and $X $X)|(and $X $G)|(and $G $X)|(or $X $X)|(compose $X $X)|(compose $R $U)|(restrict $X $Y)"),
    ('X', &[], "(inverse $X)|(transitive-closure $X)|(transitive-reflexive-closure $X)|(and $U $U)|(and $U $G)"),
    ('X', &[Global], "$G"),
    ('G', &[], "(not $X)|(domain $C)|(range $Y)|(domain-range $C $Y)|bottom|(or $G $G)|(and $G $G)|(not $G)"),
    ('G', &[], "(constrain (compose domain $a) (compose range $a) $P)"),
    // Statements about concepts.
    (
        'T',
        &[General],
        "(implies $c $C)|(implies $c $C)|(implies $C $c)|(implies $C $C)|(implies $c $c)|(equivalent $c $C)",
    ),
    ('T', &[General], "(implies $c (some $R $C))|(disjoint $c $C)|(domain $e $C)|(range $e $C)"),
    ('T', &[General, Boolean], "(implies top $C)"),
    ('T', &[General, Values], "(range $a $V)|(domain $a $C)"),
    ('T', &[General, Sorts], "(range m $Y)"),
    ('T', &[General, Nominals], "(implies (set $i) $C)"),
    ('T', &[Global], "(at-most-instances $n $C)|(at-least-instances $n $C)"),
    ('T', &[Epistemic], "(define-rule rule$# $C $C)"),
    ('T', &[Wild], "(domain $X $C)|(range $X $Y)"),
    (
        'T',
        &[Schema],
        "(implies $p $p)|(implies $p (all $e $p))|(implies $p (at-least 1 $e))|(implies $p (at-most 1 $e))",
    ),
    ('T', &[Schema], "(domain $e $p)|(range $e $p)|(disjoint $p $p)"),
    // Statements about roles. The chains are regular.
    ('B', &[Chains], "(transitive t)|(transitive p)|(role-inclusion $h t)|(role-inclusion $h $h)|(role-inclusion t p)"),
    (
        'B',
        &[Chains],
        "(role-inclusion (compose $h $h) t)|(role-inclusion (compose p $h) p)|(role-inclusion (compose t p) p)",
    ),
    ('B', &[Chains], "(functional $h)|(reflexive $e)"),
    ('B', &[Chains, Inverse], "(symmetric $e)|(symmetric t)|(roles-equivalent $e (inverse $e))"),
    ('B', &[Chains, Values], "(role-inclusion $a w)|(role-inclusion $a z)|(role-inclusion (compose $h $a) z)"),
    ('B', &[Chains, Sorts], "(role-inclusion $h m)|(role-inclusion $a m)|(functional m)"),
    ('B', &[Chains, Regular], "(role-inclusion (restrict $e $c) $e)|(role-inclusion (compose (or $h $h) $h) t)"),
    ('B', &[Chains, Regular], "(role-inclusion (restrict t $c) p)|(role-inclusion (and (domain $c) t) p)"),
    ('B', &[Chains, Sorts, Inverse], "(role-inclusion (inverse (and m (not $e))) $e)"),
    ('B', &[Chains, Regular, Values], "(role-inclusion (compose $h (restrict $a $V)) z)"),
    ('B', &[Chains, Global], "(role-inclusion top p)|(role-inclusion (domain-range $c $c) p)"),
    ('B', &[Wild], "(role-inclusion $X $X)|(role-inclusion $X $G)|(role-inclusion $X m)|(role-inclusion $R $e)|$W|$W"),
    ('w', &[], "(and $X $G)|(and $e $G)|(compose $X $X)|(or $e $X)|(and $U $U)|(restrict $e $Y)"),
    // Assertions.
    ('l', &[], "(instance $i $b)|(instance $i $b)|(related $i $i $e)|(related $i $i $e)|(not (related $i $i $e))"),
    ('l', &[], "(instance $i $C)"),
    ('m', &[], "(related $i $i $e)|(not (related $i $i $e))|(instance i0 $b)|(instance i0 (all r $b))"),
    ('m', &[], "(related $i $i $e)|(not (related $i $i $e))|(instance i0 (some r (and $b (all (inverse r) $b))))"),
    ('A', &[], "(instance $i $C)|(instance $i $C)|(instance $i $Z)|(related $i $i $e)|(related $i $i $R)"),
    ('A', &[Boolean], "(or $A $A)|(not (related $i $i $S))|(not (equal $i $i))|(equal $i $i)"),
    ('A', &[Values], "(related $i $k $a)|(and (constrained $i $x $a) (constraints ($o $x $k)))|(constrained $i $x $U)"),
    ('A', &[Values, Boolean], "(not (related $i $k $U))|(not (constrained $i $x $U))|(constraints ($o $x $x))"),
    ('A', &[Wild], "(related $i $i $X)|(related $i $k $X)|(not (related $i $k $X))|(not (related $i $i $X))"),
    // Inquiries: about individuals, and others.
    ('I', &[], "(individual-instance? $i $C)|(individual-instance? $i $C)|(individual-related? $i $i $R)"),
    ('I', &[], "(individual-equal? $i $i)|(individual-not-equal? $i $i)|(individual-fillers $i $R)"),
    ('I', &[], "(concept-instances $C)|(concept-instances $C)|(individual-types $i)"),
    ('I', &[Values], "(individual-fillers $i $U)|(individual-fillers $i $U)|(individual-related? $i $k $U)"),
    ('I', &[Values], "(individual-fillers $i (compose $h $a))|(constraint-entailed? ($o $x $k))"),
    ('I', &[Sorts], "(individual-fillers $i m)"),
    ('I', &[Wild], "(individual-fillers $i $X)|(individual-fillers $i $X)|(individual-related? $i $k $X)"),
    ('Q', &[], "$I|$I|$I|$I|$I|$I|(concept-subsumes? $C $C)|(concept-subsumes? $C $c)|(concept-satisfiable? $C)"),
    ('Q', &[], "(concept-equivalent? $C $C)|(concept-disjoint? $C $C)|(tbox-coherent?)|(abox-consistent?)"),
    ('Q', &[], "(concept-$r $C)|(concept-$r $c)|(concept-direct-instances $C)|(individual-direct-types $i)"),
    ('Q', &[], "(role-subsumes? $R $R)|(role-$r $h)"),
    ('Q', &[Values], "(role-subsumes? $U $U)"),
    ('Q', &[Wild], "(role-subsumes? $X $X)|(role-subsumes? $G $X)|(role-$r $X)"),
    ('r', &[], "parents|ancestors|offspring|descendants|synonyms"),
];
