//! The methods that are sound for some inputs only, each with the constructs for which it is, and the reason.

use super::constructs::Construct::*;
use super::constructs::Constructs;

const SRIQ: Constructs = Constructs::of(&[Inverse, RoleChain, Counting, LargeBound, RoleTerm]);
/// These speak of the individuals, and lead no anonymous object back to one.
const ABOUT_INDIVIDUALS: Constructs = Constructs::of(&[NegatedNominal, Assertion]);
const NOMINALS: Constructs = Constructs::of(&[Nominal, UniversalRole]);
const OWN_VALUES: Constructs = Constructs::of(&[Values, ComparedValueEdges, OwnConstraint]);
/// SROIQ with predicates over an object's own values.
const SROIQ_D: Constructs =
    SRIQ.and(ABOUT_INDIVIDUALS).and(NOMINALS).and(OWN_VALUES).and(Constructs::of(&[NamedValue]));
/// These can only make the tableau miss a clash, so they do not affect a method that serves to find clashes.
const WEAKENED: Constructs = Constructs::of(&[Eventuality, Approximation]);
/// A sum or a count ties values together along edges, as a path does, and only along the roles that it attaches.
const PATHS: Constructs = Constructs::of(&[Path, Aggregate]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Takes a complete graph without a clash for a model, with no word from the checker.
    ///
    /// Each of these constructs has a rule that adds all that it demands, so the graph satisfies its labels.
    Completion,
    /// Decides transitive closure by forbidding an eventuality to return to a context that it has been in.
    ///
    /// A shortest path to the goal repeats no context (Kozen's lemma). A label is the whole context only if nothing
    /// flows back from a successor and no two successors are merged, which is ALC.
    ContextAvoidance,
    /// Lets a node that repeats an older one stand for a copy of it.
    ///
    /// All that a node demands of other objects is in its label, so the copy satisfies it too (Horrocks and Sattler,
    /// 2007). A constraint along a path is not: it ties the values of particular nodes together.
    Blocking,
    /// Tests a successor apart from its parent, and caches the verdict by label: the trace technique.
    ///
    /// The successor's subtree shares no object and no value with the rest of the graph, so its label alone decides it.
    /// It is anonymous, so a negated nominal holds there. [`Features::is_cacheable`](super::Features::is_cacheable)
    /// adds the condition on the role: nothing may flow back along it.
    SuccessorCache,
    /// Leaves the ABox out of a test of concepts, once it is known to be consistent, and solves its islands apart.
    ///
    /// The disjoint union of a model of the ABox and one of the concept is a model of both, as long as no concept
    /// leads to an individual or a named value, or speaks of all objects. Where the checker needs the individuals
    /// to confirm a model, the tester takes the ABox in after all.
    DisjointUnion,
    /// Turns a label that fails at an arbitrary object into a clause at every node.
    ///
    /// The test assumes nothing about that object. With the universal role it would double as the spy point.
    Lifting,
    /// Hands a disjunction over an object's own values to the concrete domain as one constraint.
    ///
    /// The two are equivalent while the values stay in the graph. Only a path can prune one and leave the object.
    WholeDisjunctions,
    /// Lets two proxies stand for more values than can be listed.
    ///
    /// Every model has two such values, so a clash is a true one, and the complete graph is accepted only once enough
    /// copies are found. The checker would see just the two, so this cannot serve where it has to confirm a model.
    ValueProxies,
    /// Divides the fillers of number restrictions into kinds, counts these by arithmetic, and gives each one proxy.
    ///
    /// Fillers of one kind can be made copies of each other, unless something counts or compares them one by one. The
    /// rules that would do so give up with [`Obstacle::TooLarge`](super::Obstacle::TooLarge).
    AtomicDecomposition,
    /// Takes the contexts below a saturated root for a model, and lays it beside one of the ABox. Sampling does likewise.
    ///
    /// With these constructs an axiom holds of an element by what is connected to it, so models can stand side by side.
    /// Saturation has rules for SROIQ with ranges of values. Each of the others is a term of its own, which stops the
    /// contexts that meet it. What saturation proves needs no condition.
    Saturation,
    /// Looks for a model of a few objects, by taking fillers from those that exist.
    ///
    /// The complete graph is that model, with nothing blocked, so it is as good as the rules are. Finding none proves
    /// nothing. An eventuality could be put off round a cycle.
    SmallModels,
    /// Splits a test among threads on the value of a variable.
    ///
    /// Each branch assigns the variable and expands nothing for it, exactly as a choice by activity does. So the
    /// literal need not mean anything in the branch, and no construct can enter by its other sign.
    Splitting,
    /// Takes every solution of a complete graph's constraints for a model, and not just the one that was found.
    ///
    /// No rule reads a value, unless edges are compared, where values that coincide must be merged. There the constraints
    /// also keep each node's values apart. The caller makes sure that no value is a proxy, and that no path runs through
    /// a folded node.
    OtherSolutions,
    /// Takes almost all points of a polyhedron around the solution that was found for models, under the same provisos.
    ///
    /// Values that differ in that solution coincide at one point at most of any line through it. So a value that can move
    /// has infinitely many possibilities, and comes near its ends. Whether it reaches one takes a test.
    NearbySolutions,
}

impl Method {
    /// A prover settles on these when it is made.
    pub(super) const CHOSEN_PER_PROVER: [Method; 7] = [
        Method::Blocking,
        Method::SuccessorCache,
        Method::Lifting,
        Method::WholeDisjunctions,
        Method::ValueProxies,
        Method::AtomicDecomposition,
        Method::Splitting,
    ];

    #[inline]
    pub(super) const fn sound_for(self) -> Constructs {
        const EVENTUALITIES: Constructs = Constructs::of(&[Eventuality]);
        const TREE_SHAPED: Constructs = SRIQ.and(ABOUT_INDIVIDUALS).and(OWN_VALUES).and(PATHS);
        match self {
            Method::Completion => const { SROIQ_D.and(PATHS) },
            Method::ContextAvoidance => const { ABOUT_INDIVIDUALS.and(EVENTUALITIES) },
            Method::Blocking => const { SROIQ_D.and(EVENTUALITIES) },
            Method::SuccessorCache => const { TREE_SHAPED.and(WEAKENED) },
            Method::DisjointUnion => const { TREE_SHAPED.and(EVENTUALITIES) },
            Method::Lifting => const { TREE_SHAPED.and(WEAKENED).and(Constructs::of(&[Nominal, NamedValue])) },
            Method::WholeDisjunctions => const { SROIQ_D.and(WEAKENED) },
            Method::OtherSolutions => const { SROIQ_D.and(PATHS) },
            Method::Saturation => {
                const {
                    let local = Constructs::of(&[Nominal, NamedValue, Path, Eventuality]);
                    SRIQ.and(ABOUT_INDIVIDUALS).and(OWN_VALUES).and(local)
                }
            }
            Method::SmallModels => const { SROIQ_D.and(PATHS).and(Constructs::of(&[Approximation])) },
            Method::NearbySolutions | Method::ValueProxies => const { SROIQ_D.and(PATHS) },
            Method::AtomicDecomposition | Method::Splitting => const { SROIQ_D.and(PATHS).and(WEAKENED) },
        }
    }
}
