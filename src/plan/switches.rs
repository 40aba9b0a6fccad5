//! The optimisations that `--without` switches off.

macro_rules! optimisations {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A technique that changes no answer. Tests switch each one off and compare.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Optimisation {
            $($(#[$doc])* $variant,)*
        }

        impl Optimisation {
            pub const ALL: &[(Optimisation, &str)] = &[$((Self::$variant, $name),)*];
        }
    };
}

optimisations! {
    /// General axioms become rules that names and roles trigger.
    Absorption = "absorption",
    /// A defined name is replaced by its definition.
    Unfolding = "unfolding",
    /// Concepts are classified in contexts that they all share, before the tableau is asked.
    Saturation = "saturation",
    /// Saturation makes choices too, and so builds models where the axioms are not Horn.
    SaturationChoices = "saturation-choices",
    /// A name with one told parent, which nothing denies, is placed without a test.
    CompletelyDefined = "completely-defined",
    /// Successors that cannot affect their parent are tested apart, and their verdicts are cached.
    Caching = "caching",
    /// Learnt clauses are kept and propagated.
    Learning = "learning",
    /// What no object can have is learnt for all nodes at once.
    Lifting = "lifting",
    /// One node stands for many like fillers, bounds are solved as arithmetic, and blocking compares only what counts.
    Counting = "counting",
    /// Every model found refutes subsumptions and types.
    ModelPruning = "model-pruning",
    /// The candidates of a retrieval are settled together, by soft assumptions and by what propagation has derived.
    BulkRetrieval = "bulk-retrieval",
    /// A purely numeric disjunction goes to the concrete domain whole.
    WholeDisjunctions = "whole-disjunctions",
    /// Anything at all is decided about values without Z3: fixed values flow, samples are tried, verdicts are remembered.
    ValueShortcuts = "value-shortcuts",
    /// Linear constraints are decided by a simplex that lasts from check to check.
    Simplex = "simplex",
    /// Values that tables confine are searched by arc consistency.
    Enumeration = "enumeration",
    /// Nonlinear constraints on a few numbers are decided by interval arithmetic, unless it is a close call.
    Intervals = "intervals",
    /// Constraints on values are checked as they enter the branch, and not only when the graph is complete.
    PartialChecks = "partial-checks",
    /// The values settle disjuncts before these are chosen, and candidates before these are tested.
    ValuePropagation = "value-propagation",
    /// Parts of an ABox that no assertion links are solved apart.
    Islands = "islands",
    /// Of the parts that differ only in their names, one is solved.
    Shapes = "shapes",
    /// An assertion after an inquiry is added to the provers that there are.
    Growth = "growth",
    /// Individuals are not told the types that can neither clash nor be asked about.
    Forgetting = "forgetting",
    /// Views in QL over a schema in SL take the polynomial route.
    QueryLanguage = "query-language",
    /// A graph that keeps growing takes turns with the search for a model of a few objects.
    SmallModels = "small-models",
    /// A hard test is split among the threads.
    Splitting = "splitting",
    /// Closures are guessed from the fillers that are told, and one test of consistency confirms many of them.
    GuessedClosures = "guessed-closures",
    /// The fewest instances of a concept are bounded from below by the sets of individuals that cannot all be outside it.
    Cores = "cores",
    /// A prover, with all that it has learnt, serves later questions that it is sound for.
    ProverReuse = "prover-reuse",
}

/// The optimisations in use: all of them by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Optimisations {
    disabled: u64,
}

impl Optimisations {
    /// All but the one of this name, or none for `all`.
    pub fn without_named(name: &str) -> Option<Self> {
        let named = Optimisation::ALL.iter().find(|(_, known)| *known == name);
        let disabled = named.map(|&(optimisation, _)| 1 << optimisation as u32);
        Some(Optimisations { disabled: disabled.or((name == "all").then_some(u64::MAX))? })
    }

    pub fn without(self, optimisation: Optimisation) -> Self {
        Optimisations { disabled: self.disabled | 1 << optimisation as u32 }
    }

    /// Those that are in use in both.
    pub fn and(self, other: Self) -> Self {
        Optimisations { disabled: self.disabled | other.disabled }
    }

    #[inline]
    pub fn has(self, optimisation: Optimisation) -> bool {
        self.disabled & 1 << optimisation as u32 == 0
    }
}
