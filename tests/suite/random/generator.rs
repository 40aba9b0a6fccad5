//! Generates knowledge bases from templates. In a template, `$` and a letter stand for a random term of one kind.
//!
//! The roles `r` and `s` stay simple, `t` and `p` need not, and `f` and `g` are attributes. Values hang on the attributes
//! `u` and `v`, on the role `w`, and beside objects on the attribute `m`.

use fastrand::Rng;

use super::Case;
use super::form::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Shiq,
    Shoiq,
    /// The first guarantee in full: role terms, cardinalities, larger numbers and an object's own values too.
    Full,
    /// The same, with numbers up to 90.
    Large,
    /// The same, with `mod`, quantifiers and string operations.
    Domains,
    /// The same, with many restrictions to 60 values, and predicates on those values.
    ManyValues,
    /// The second: paths under a TBox that unfolds.
    Paths,
    /// The third: QL views over an SL schema.
    Views,
    /// The fourth: ALC with transitive closure.
    Closure,
    /// Definitions by number restrictions on roles that include each other, where fillers serve several demands.
    Numbers,
    /// Everything at once, where `unknown` is allowed.
    Wild,
}

impl Logic {
    pub const ALL: [Logic; 9] = [
        Self::Shiq,
        Self::Shoiq,
        Self::Full,
        Self::Full,
        Self::Paths,
        Self::Views,
        Self::Closure,
        Self::Wild,
        Self::Wild,
    ];
    pub const PROMISED: [Logic; 5] = [Self::Shiq, Self::Shoiq, Self::Full, Self::Paths, Self::Closure];

    /// The logic whose templates this one uses beside its own.
    fn base(self) -> Logic {
        if matches!(self, Large | Domains | ManyValues) { Full } else { self }
    }

    pub fn declarations(self) -> String {
        let attributes = match self {
            Logic::Closure => "",
            Logic::Shiq | Logic::Shoiq | Logic::Views | Logic::Numbers => "(functional f) (functional g)\n",
            _ => {
                "(functional f) (functional g) (functional u) (functional v) (range u (or number (not number))) (range v (or number (not number))) (range w (or number (not number)))\n"
            }
        };
        let mixed = if matches!(self.base(), Full | Wild) {
            "(functional m) (range m (or c0 (not c0) number (not number)))\n"
        } else {
            ""
        };
        let predicates = if self == Domains { NAMED_PREDICATES } else { "" };
        format!("(define-primitive-concept c0) {attributes}{mixed}{predicates}")
    }
}

const NAMED_PREDICATES: &str = "(define-predicate odd (integer (?n) (= (mod ?n 2) 1)))
(define-predicate has-root (real (?y) (exists (?x) (= (* ?x ?x) ?y))))
(define-predicate starts-with-a (string (?s) (prefix? \"a\" ?s)))
";

type Templates = &'static [(&'static [Logic], &'static str)];

use Logic::{Closure, Domains, Full, Large, ManyValues, Numbers, Paths, Shiq, Shoiq, Views, Wild};
const BOOLEAN: &[Logic] = &[Shiq, Shoiq, Full, Paths, Closure, Wild];
const COUNTING: &[Logic] = &[Shiq, Shoiq, Full, Paths, Wild];
const GENERAL: &[Logic] = &[Shiq, Shoiq, Full, Closure, Wild];
const INVERSE: &[Logic] = &[Shiq, Shoiq, Full, Wild];
const NOMINAL: &[Logic] = &[Shoiq, Full, Wild];
const VALUES: &[Logic] = &[Full, Paths, Wild];

/// Alternatives are separated by `|`, and one that is listed twice is twice as likely.
const STATEMENTS: Templates = &[
    (
        &[Numbers],
        "$D|$D|$D|$D|(role-inclusion s r)|(role-inclusion $e $e)|(role-inclusion f $e)|(instance $i $N)|(related $i $i $e)",
    ),
    (BOOLEAN, "(instance $i $C)|(instance $i $C)|(instance $i $C)|(instance $i (and $C $C))|(related $i $i $e)"),
    (&[Shiq, Shoiq, Full, Paths, Closure, Wild, Views], "$D|$D"),
    (
        GENERAL,
        "(implies $c $C)|(implies $c $C)|(implies $C $C)|(implies top $C)|(equivalent $c $C)|(disjoint $c $c $C)",
    ),
    (GENERAL, "(domain $e $C)|(range $e $C)"),
    (INVERSE, "$B|$B|(functional (inverse $e))"),
    (COUNTING, "(define-anonymous-individual $i)|(related $i $i $R)|(not (related $i $i $R))"),
    (
        VALUES,
        "(related $i $k $a)|(or (instance $i $C) (related $i $i $e) (not (instance $i $C)))|(or (equal $i $i) (not (equal $i $i)))",
    ),
    (VALUES, "(and (constrained $i x u) (constrained $i y $a) (constraints ($o x y)))|(not (related $i $k $a))"),
    (
        &[Full, Wild],
        "(at-most-instances $n $C)|(at-least-instances $n $C)|(reflexive $e)|(range $a $V)|(domain $a $C)|(role-inclusion u w)|(role-inclusion (restrict r $C) s)",
    ),
    (&[Paths, Wild], "(role-inclusion $e (constrain (compose domain $a) (compose range $a) $P))"),
    (&[Domains], "(instance $i (some $a $V))|(instance $i (all $a $V))|(instance $i (and (= (* u u) v) (all $a $V)))"),
    (
        &[ManyValues],
        "(instance $i $W)|(instance $i (and $W $W))|(instance $i (and (at-least 60 w $V) $W))|(implies $c $W)|(implies $W $c)",
    ),
    (&[Wild], "(role-inclusion $R $R)|(transitive $e)|(role-inclusion (compose $e $e) $e)"),
    (
        &[Views],
        "(implies $q $q)|(implies $q (all $e $q))|(implies $q (at-least 1 $e))|(implies $q (at-most 1 $e))|(domain $e $q)|(range $e $q)|(instance $i $C)|(related $i $i $e)|(related $i $i $e)|$D",
    ),
];
const ROLE_AXIOMS: Templates = &[
    (
        INVERSE,
        "(transitive t)|(transitive p)|(role-inclusion $S t)|(role-inclusion $S $S)|(role-inclusion t p)|(symmetric $e)|(symmetric t)|(roles-equivalent $e (inverse $e))",
    ),
    (
        &[Full, Wild],
        "(role-inclusion (compose $S $S) t)|(role-inclusion (compose p $S) p)|(role-inclusion (compose t p) p)|(role-inclusion (compose t $S t) p)",
    ),
];
const CONCEPTS: Templates = &[
    (&[Numbers], "(and $N $N $N)|(and $N $N $N $N)|(and $N $N $c)|$N|$N|(or $N $N)"),
    (
        BOOLEAN,
        "(and $C $C)|(and $C $C $C)|(and $C $C)|(or $C $C)|(not $C)|(some $R $C)|(some $R $C)|(all $R $C)|(all $R $C)",
    ),
    (COUNTING, "(at-least $n $S $C)|(at-most $n $S $C)|(at-most $n $S top)|(exactly $n $S $C)"),
    (NOMINAL, "(set $i)|(set $i $i)|(some $R (set $i))"),
    (
        VALUES,
        "(some $a $V)|(all $a $V)|($o $a $k)|($o $a $a)|(= u (+ v $k))|(at-least $n w $V)|(at-most $n w $V)|(constrain-all $a $a $P)|(equal u v)",
    ),
    (
        &[Full, Wild],
        "(some m (or $C $V))|(all m (or $C $V))|(some m $V)|(all m $C)|(= (* u u) v)|(some (and u w) $V)|(all (and u w) $V)",
    ),
    (
        &[Paths, Wild],
        "(equal $F $F)|(disagree $F $F)|(not-equal $F $F)|($o (compose $F $a) $a)|(constrain-all (compose $e $a) (compose $F $a) $P)|(equal (compose $F u) v)",
    ),
    (&[ManyValues], "$W|$W|$W|$W"),
    (&[Wild], "(agree $R $R)|(subset $S $S)|(equal $S $S)|(at-most $n $R $C)"),
    (&[Views], "(and $C $C)|(some $R $C)|(agree $R $R)|(agree $R $R)|(some $R (set $i))"),
];
const ROLES: Templates = &[
    (&[Shiq, Shoiq, Full, Paths, Closure, Wild, Views], "$S|$S|$S"),
    (INVERSE, "t|t|p|(inverse t)"),
    (&[Full, Closure, Wild], "(compose $R $R)|(or $R $R)|(restrict $R $C)"),
    (&[Full, Wild], "(and $S identity)|top"),
    (&[Closure, Wild], "(transitive-closure $R)|(transitive-closure $R)|(transitive-reflexive-closure $R)"),
    (&[Wild], "(not $e)|(and $R $R)"),
    (&[Views], "(compose $R $R)|(restrict $R $C)|(inverse $R)"),
];
const SIMPLE_ROLES: Templates = &[
    (&[Shiq, Shoiq, Full, Paths, Closure, Wild, Views], "$e|$e|$e"),
    (INVERSE, "(inverse $e)|(inverse $e)"),
    (VALUES, "(and $e $e)"),
];
const COUNTED_TERMS: &str = "(or $e $e)|(and $e (not $e))|(restrict $e $c)|(and $e (inverse $e))";
const RESTRICTIONS: &str =
    "(at-least $m $e $C)|(at-most $m $e $C)|(at-most $m $e top)|(exactly $m $e top)|(some $e $C)|(all $e $C)";
const RANGES: &str =
    "(minimum $k)|(maximum $k)|(set $k $k)|(set $k \"a\")|integer|number|string|(not $V)|(and $V $V)|(or $V $V)";

const ABOUT_MANY_VALUES: &str = "(at-least 60 w $V)|(at-least 60 w top)|(at-most 60 w $V)|(exactly 60 w $V)|(constrain-all w $a $P)|(not ($o w $a))|($o w $a)|(all w $V)|(all (and u w) $V)";

struct Generator {
    rng: Rng,
    logic: Logic,
    variant: Logic,
    size: usize,
    /// Definitions use only the names before their own, so that they unfold.
    defined: usize,
    usable: usize,
}

pub fn generate(logic: Logic, size: usize, seed: u64) -> Case {
    let mut generator = Generator::new(logic, size, seed);
    let count = generator.rng.usize(6..17) + 6 * (size - 1);
    // A larger knowledge base has shallower statements, or nearly every one would be inconsistent.
    let depth = if size > 1 { 2 } else { 3 };
    let statements = (0..count).map(|_| Form::parse(&generator.pick(STATEMENTS, depth))).collect();
    Case { statements, logic, seed }
}

/// A random concept of the case's logic.
pub fn concept(case: &Case, seed: u64) -> String {
    Generator::new(case.logic, 1, case.seed ^ seed << 40).fill("$C", 2)
}

impl Generator {
    fn new(logic: Logic, size: usize, seed: u64) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            logic: logic.base(),
            variant: logic,
            size,
            defined: 0,
            usable: usize::MAX,
        }
    }

    fn pick(&mut self, templates: Templates, depth: u32) -> String {
        let allowed =
            templates.iter().filter(|(logics, _)| logics.contains(&self.logic) || logics.contains(&self.variant));
        let options: Vec<&str> = allowed.flat_map(|(_, options)| options.split('|')).collect();
        let chosen = options[self.rng.usize(..options.len())];
        self.fill(chosen, depth)
    }

    fn one_of(&mut self, options: &str, depth: u32) -> String {
        let chosen = self.rng.choice(options.split('|').collect::<Vec<_>>()).unwrap();
        self.fill(chosen, depth)
    }

    fn fill(&mut self, template: &str, depth: u32) -> String {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap().to_string();
        pieces.fold(start, |text, piece| text + &self.term(&piece[..1], depth, template) + &piece[1..])
    }

    fn term(&mut self, kind: &str, depth: u32, within: &str) -> String {
        let is_leaf = depth == 0 || self.rng.u32(..depth * 3) == 0;
        let (names, inner) = (2 + self.size * 2, depth.saturating_sub(1));
        match kind {
            "c" => format!("c{}", self.rng.usize(..names.min(self.usable))),
            "q" => format!("c{}", self.rng.usize(..2)),
            "i" => format!("i{}", self.rng.usize(..1 + self.size * 2)),
            "e" => self.one_of(if self.logic == Closure { "r|r|s" } else { "r|r|r|s|f|g" }, 0),
            "a" => self.one_of("u|u|v|w", 0),
            "N" => self.one_of(RESTRICTIONS, inner.saturating_sub(1)),
            "m" => self.rng.u8(1..7).to_string(),
            "k" => self.one_of("0|1|2", 0),
            "o" => self.one_of("<|<=|=|/=|>", 0),
            "n" if self.variant == Large && self.rng.bool() => self.one_of("12|20|35|60|90", 0),
            "n" if matches!(self.logic, Full | Paths | Wild) && self.rng.u8(..5) == 0 => self.rng.u8(4..9).to_string(),
            "n" => self.one_of("0|1|1|1|2|2|3", 0),
            "F" => self.one_of("f|g|f|g|(compose f g)|(compose f f)|identity", 0),
            "P" => self.fill("(real (?x ?y) ($o ?x ?y))", 0),
            "W" => self.one_of(ABOUT_MANY_VALUES, inner),
            "V" if self.variant == Domains && self.rng.bool() => {
                self.one_of("odd|(not odd)|has-root|(not has-root)|starts-with-a|(not starts-with-a)", 0)
            }
            "V" => self.one_of(if is_leaf { "(minimum $k)|(maximum $k)|(set $k $k)|integer" } else { RANGES }, inner),
            "B" => self.pick(ROLE_AXIOMS, 0),
            "S" if within.contains("role-inclusion") => self.one_of("$e|$e|(inverse $e)", 0),
            "S" if matches!(self.logic, Full | Wild) && self.rng.u8(..8) == 0 => self.one_of(COUNTED_TERMS, 0),
            "S" => self.pick(SIMPLE_ROLES, 0),
            "R" if depth == 0 => self.fill("$S", 0),
            "R" => self.pick(ROLES, inner),
            "C" if is_leaf => {
                self.one_of(if self.logic == Views { "$c|$c|top" } else { "$c|$c|$c|(not $c)|(not $c)|top" }, 0)
            }
            "C" => self.pick(CONCEPTS, inner),
            _ if self.defined + 2 >= names && self.logic == Numbers => self.fill("(related $i $i $e)", 0),
            _ if self.defined + 2 >= names => self.fill("(instance $i $C)", depth),
            _ => {
                self.defined += 1;
                self.usable = self.defined + 1;
                let head = self.one_of(
                    if self.logic == Views { "define-concept" } else { "define-concept|define-concept|implies" },
                    0,
                );
                let definition = format!("({head} c{} {})", self.defined + 1, self.fill("$C", depth));
                self.usable = usize::MAX;
                definition
            }
        }
    }
}
