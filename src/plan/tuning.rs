//! The constants of the engine, each with what it trades.
//!
//! A threshold chooses between methods, and changes no answer. `--low-thresholds` forces every one low, so that small
//! inputs take the paths of large ones. A limit ends a search with `unknown`, and is the same in both modes.

use std::time::Duration;

/// No demand gets more nodes than this, since each pair of them must be kept apart.
pub const MOST_NODES_PER_DEMAND: u32 = 400;
/// There may be no finite model, so the search for one with a node for each filler ends after this many steps.
pub const STEPS_FOR_EXPLICIT_MODEL: u64 = 2_000_000;
/// Where a role has no upper bound, a sum or a count over it is tried with up to this many more fillers than are named.
pub const MOST_FURTHER_FILLERS: usize = 32;
/// The same for a count whose fillers have proxies, where the number doubles from try to try.
pub const MOST_COUNTED_FILLERS: u64 = 1 << 32;
/// In one test, such numbers of fillers are tried this often, and so much more often for each individual.
pub const MOST_UNBOUNDED_TRIES: usize = 256;
pub const UNBOUNDED_TRIES_PER_ROOT: usize = 16;
/// Where edges are compared, so many values of one object may vary, with a disequality for each pair. More stay as found.
pub const MOST_VALUES_KEPT_APART: usize = 64;
/// How many levels of new fillers may each call for the same sum or count again.
pub const DEEPEST_AGGREGATE: usize = 6;
/// The search for a model within those limits ends after this many steps.
pub const STEPS_WITHIN_AGGREGATE_LIMITS: u64 = 100_000;
/// An upper bound above this is a [`Construct::LargeBound`](super::Construct::LargeBound).
pub const LARGE_BOUND: u8 = 32;

/// A list of possible values is given up after this many tests. One that is not linear counts as several, and so does one
/// that finds a string or a symbol that no statement mentions.
pub const MOST_TESTS_FOR_A_LIST: usize = 10_000;
pub const CURVED_TEST: usize = 10;
pub const TEST_OF_A_NEW_WORD: usize = 200;
/// How many completion graphs may have their exact optimum worked out with quantifiers.
pub const MOST_CURVED_OPTIMA: usize = 16;

/// A division of a node's fillers with more demands and bounds than this has too many kinds, unless its numbers are large.
pub const WIDEST_DIVISION: usize = 10;
/// Beside more bounds than this, fillers that serve one demand each are tried before all combinations are listed.
pub const MOST_BOUNDS_TO_COMBINE: usize = 6;
/// How often one branch may divide a node's fillers anew, and make the ends of a constraint again.
pub const MOST_DIVISIONS_PER_NODE: u32 = 200;
pub const MOST_ROUNDS_OF_ENDS: u32 = 500;
/// Folding gives up when a label recurs this often on one path, or when it has made this many attempts.
pub const MOST_REPETITIONS: usize = 100;
pub const MOST_FOLDING_ATTEMPTS: u32 = 2500;
pub const FOLDING_ATTEMPTS_PER_ROOT: u32 = 200;
/// How many like ancestors a node is folded into, and how many like nodes elsewhere. Each may cost a clash.
pub const NEAREST_ANCESTORS: usize = 6;
pub const NEAREST_COUSINS: usize = 3;
/// The objects beside the individuals in a fixed domain. A larger one has more models, and each step in it costs more.
pub const SMALL_DOMAINS: [u32; 2] = [4, 9];
/// One that keeps losing gets a turn so many times shorter than the longest, at first and in the end.
pub const SHARES_OF_A_LOSER: std::ops::Range<u32> = 6..48;
/// How many older nodes a new one is merged into before it stays. Each may cost a clash.
pub const MOST_TRIES_TO_REUSE: usize = 8;
/// Each demand gets a variable for each object, so beside more individuals than this no domain is fixed.
pub const MOST_ROOTS_OF_SMALL_MODEL: usize = 72;
/// How many cached successors are looked at for one that serves another demand too.
pub const MOST_SIBLINGS: usize = 8;
/// Lifting looks at so many nodes, from the oldest in a clash upwards.
pub const MOST_NODES_TO_LIFT_FROM: usize = 3;
/// Its test ends after this many steps, since it would otherwise build a whole model.
pub const STEPS_FOR_LIFTING: u64 = 1000;
/// The share of its activity that a variable keeps at each conflict. Less follows recent conflicts more closely.
pub const ACTIVITY_DECAY: f32 = 0.95;
/// How far the minimisation of a learnt clause follows reasons.
pub const DEEPEST_MINIMISATION: u32 = 24;
/// A theory's lemma was dear to find, so it ranks no worse than a clause over this many levels.
pub const WORST_GLUE_OF_LEMMA: usize = 6;
/// The threads of a split test share a clause over so few levels, or of so few literals. Others cost more than they save.
pub const WORST_SHARED_GLUE: u32 = 3;
pub const LONGEST_SHARED_CLAUSE: usize = 6;

/// Saturation tells apart up to so many fillers of one restriction, and so many values. The tableau can count more.
pub const MOST_SPLIT_FILLERS: u32 = 64;
pub const MOST_DISTINCT_VALUES: u32 = 4;
/// Saturation starts so many times on an ABox, each time avoiding the choices that led nowhere.
pub const ATTEMPTS_AT_INDIVIDUALS: u32 = 4;
/// A run that is cut short names so many statements, and takes no longer than this to find them.
pub const MOST_COSTLY_STATEMENTS: usize = 5;
pub const TIME_TO_FIND_COSTLY_STATEMENTS: std::time::Duration = std::time::Duration::from_millis(120);

/// How long Z3 may try where no procedure is sure to end: nonlinear integers, and strings that are taken apart.
pub const PATIENCE_IN_MILLISECONDS: u32 = 10_000;
/// A procedure of Z3 that may stray first gets this many of Z3's own steps, before the next has its turn.
pub const BRIEF_EFFORT: u32 = 200_000;
/// Nonlinear integers are solved over the reals this often, before they go to Z3 as they are.
pub const MOST_BRANCHING_ROUNDS: usize = 24;
/// Of fewer constraints than this, all serve as the core, since tracking them slows Z3 down.
pub const FEWEST_TRACKED: usize = 4;
/// A linear problem with more predicates than this gets a solver of its own, which is faster but gives no core.
pub const LARGEST_INCREMENTAL: usize = 150;
/// For a nonlinear problem with no more predicates than this, Z3's preparation takes longer than the decision.
pub const LARGEST_UNPREPARED: usize = 4;
/// Beyond this many verdicts on values, memory counts for more than asking again.
pub const MOST_REMEMBERED_VERDICTS: usize = 50_000;
/// How many sample values may be tried, beyond a few rounds through all of them, before Z3 is asked.
pub const SPARE_SAMPLES: usize = 2000;
/// How many of a broken constraint's variables are moved in turn, before the assignment of the simplex is given up.
pub const MOST_VARIABLES_REPAIRED: usize = 3;
/// Branch and prune needs exponentially many boxes in the number of variables, so it gets no more than these.
pub const MOST_VARIABLES_IN_A_BOX: usize = 3;
/// It recurses, and leaves a formula that is nested deeper to Z3.
pub const DEEPEST_ON_A_BOX: usize = 40;
/// Beside a table, a whole number with up to this many values between its bounds is searched like one.
pub const MOST_LISTED_INTEGERS: usize = 64;
/// A shorter table is scanned sooner than its index is built.
pub const FEWEST_INDEXED_ROWS: usize = 16;
/// `values` lists up to this many possibilities. Each costs a test.
pub const MOST_POSSIBILITIES: usize = 20;
/// The search for a bound ends after this many tests, with the best that it has proved.
pub const MOST_ROUNDS_FOR_A_BOUND: usize = 2000;
/// Where nothing is linear, it also ends once its models have had this many constraints linked with the value.
pub const MOST_CURVED_WORK: usize = 3000;
/// It first goes from model to model this often, which is all that most linear problems need.
pub const ROUNDS_BEFORE_JUMPS: usize = 4;
/// It gives up once models have passed this many jumps, each the square of the last.
pub const JUMPS_WITHOUT_BOUND: usize = 9;
/// Where nothing is linear, it stops within one part in this many of the true bound.
pub const PRECISION_OF_CURVED_BOUNDS: u32 = 1_000_000;

/// The values decide a term only if that takes a look at no more than this many of its parts.
pub const MOST_PARTS_JUDGED: usize = 256;

/// Normalising a piece of syntax costs about as much as this many pieces of a predicate, such as cells of a table.
pub const CONSTANTS_PER_PIECE: usize = 8;
/// An inert name is still concluded if more than this many others would have to be concluded in its place.
pub const MOST_NAMES_FOR_A_FORGOTTEN_ONE: usize = 8;

/// `--verify` leaves a claim unconfirmed after this long, and this much more for each axiom. Without the shortcuts, a
/// second search can take far longer than the first.
pub const PATIENCE_PER_CLAIM: Duration = Duration::from_secs(3);
pub const PATIENCE_PER_CLAIM_AND_AXIOM: Duration = Duration::from_millis(1);

macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $usual:expr, low $low:expr;)*) => {
        #[derive(Debug)]
        pub struct Tuning {
            $($(#[$doc])* pub $name: $kind,)*
        }

        impl Tuning {
            pub const USUAL: Tuning = Tuning { $($name: $usual,)* };
            pub const LOW: Tuning = Tuning { $($name: $low,)* };
        }
    };
}

thresholds! {
    // Counting.

    /// A lower bound up to this gets a node for each filler. Merging is quick on a few, and arithmetic on many.
    most_explicit: u32 = 3, low 1;
    /// The same beside nominals, where proxies more often have to be told apart after all.
    most_explicit_beside_nominals: u32 = 5, low 1;
    /// Up to this many values are listed, and kept apart pair by pair. Proxies are quicker, but may have to be given up.
    most_listed: u32 = 40, low 2;
    /// The same beside paths, whose models the checker may have to see whole.
    most_listed_beside_paths: u32 = MOST_NODES_PER_DEMAND, low MOST_NODES_PER_DEMAND;
    /// The NI rule fills a large bound one object at a time. After this many, folding gets a try.
    most_introduced: usize = 32, low 1;
    /// Up to this many values are fitted into their range by Z3, and more are counted by class first.
    most_uncounted: u32 = 4, low 1;
    /// Atomic decomposition gives way to merging when it has more kinds than this, each of which it compares with all.
    most_kinds: usize = 4000, low 12;
    /// What it may spend on adding one filler at a time, before Z3 is asked.
    enumeration_steps: u32 = 4000, low 2;

    // Termination and the cache.

    /// Up to this many nodes, blocking is computed before every wave.
    always_checked: usize = 512, low 0;
    /// The steps that a growing graph and the searches for a small model share in their first round.
    steps_in_longest_turn: u64 = 6000, low 500;
    /// In a larger graph, a node is also folded into one on another branch, which makes models smaller and clashes likelier.
    small_graph: usize = 120, low 1;
    /// Down to this depth, cached successors are always spelt out, since their models refute subsumptions.
    shallow: usize = 6, low 0;
    /// From so many demands on, it pays to see whether a successor that has been found serves another one too.
    fewest_to_share: usize = 3, low 1;
    /// The cache starts afresh when its labels hold more terms than this, and its evaluations when they are this many.
    most_cached_terms: usize = 1 << 24, low 1 << 10;
    most_evaluated: usize = 1 << 21, low 8;
    /// A graph with this many nodes is frozen by all threads.
    fewest_frozen_in_parallel: usize = 10_000, low 8;
    /// Up to this many elements, each object of a model has successors of its own, which reads better than sharing them.
    most_unshared: usize = 200, low 2;

    // The search.

    /// With more roots than this, each one's neighbourhood is finished before the next one's choices are made.
    many_roots: usize = 24, low 2;
    /// After so many clashes in one test, activity leads the choices.
    clashes_before_activity: u64 = 24, low 1;
    /// After so many, a growing graph lifts what it learns. Each try is a test of its own.
    clashes_before_lifting: u64 = 64, low 0;
    /// Soft assumptions that have caused this many clashes for each root make the test harder than they are worth.
    clashes_for_soft_assumptions: u64 = 8, low 1;
    /// How long choosing in order and choosing by activity last at first, where they take turns.
    steps_in_first_turn: u64 = 50_000, low 50;
    /// A backjump that would take back more literals than this goes back one level only.
    longest_jump: usize = 3000, low 6;
    /// Soft assumptions, and the fillers of a small model, have little to do with each other, so most would come again.
    longest_jump_over_guesses: usize = 250, low 2;
    /// So many learnt clauses are always kept. More slow propagation down.
    fewest_learnt: usize = 2100, low 14;
    /// The unit of Luby's sequence of restarts, in clashes. A restart rebuilds the graph, and lets activity lead anew.
    clashes_per_restart: u64 = 128, low 1;
    /// A test has proved hard enough to split after this many clashes.
    clashes_before_split: u64 = 500, low 0;
    /// And after one more for each so many variables, which every thread has to copy.
    variables_per_clash: u64 = 16, low u64::MAX;
    /// Every test is split at its first so many choices, hard or not.
    forced_splits: usize = 0, low 3;

    // Saturation. What it gives up on goes to the tableau.

    /// One test makes no more choices after this many steps.
    saturation_steps: u64 = 4_000_000, low 3000;
    /// No test does once this many have been spent on tests that settled nothing.
    wasted_saturation_steps: u64 = 12_000_000, low 20_000;
    /// There may be so many contexts for each concept and individual, and so many beside. Each keeps its label.
    contexts_per_name: usize = 40, low 1;
    spare_contexts: usize = 50_000, low 20;
    /// One test may so often have an individual forget what was asked of it. Every link to it then asks again.
    most_withdrawals: usize = 200, low 2;
    /// Tests that fail beside individuals are repeated on a new graph, in at most so many rounds.
    saturation_rounds: usize = 16, low 2;
    /// Without nominals, classification has saturation look for a model of an ABox only up to this many individuals.
    most_saturated_individuals: usize = 5000, low 2;
    /// So many candidates are denied in one test. A failure can name at most 29 terms.
    most_denied: usize = 28, low 2;
    /// Sampling compares every pair of concepts, which pays only for numbers between these.
    fewest_sampled: usize = 48, low 1;
    most_sampled: usize = 12_000, low 12_000;

    // Values.

    /// A simplex with more entries than this is given up, and its constraints go to Z3.
    most_simplex_entries: usize = 4_000_000, low 40;
    /// A check of the simplex prefers sparse columns for this many steps per column, and then uses Bland's rule.
    steps_per_column_before_bland: usize = 2, low 0;
    /// The search over tables does not learn, so after looking at this many cells it leaves the problem to Z3.
    most_enumeration_work: usize = 400_000_000, low 20_000;
    /// Branch and prune evaluates so many constraints on boxes, which takes about as long as Z3 would.
    most_looks_at_boxes: usize = 4000, low 200;
    /// Z3 has no trouble with fewer pairs of values that must differ.
    fewest_pairs_moved_apart: usize = 10, low 1;
    /// After this many cores that blame everything, Z3 is asked for small ones, although that slows it down.
    coarse_cores_before_tracking: usize = 2, low 0;

    // Islands. A weight is a number of pieces of syntax.

    /// A batch is filled to this weight. Each has a reasoner to set up, and each test completes a whole batch.
    lightest_batch: usize = 400, low 0;
    /// And to this many times the weight of the TBox.
    batch_weight_in_tboxes: usize = 2, low 0;
    /// An ABox is divided only if the other islands weigh this many times as much as the heaviest.
    rest_beside_heaviest_island: usize = 1, low 0;
    /// Names are forgotten only for an ABox of this weight, and only if there are so many.
    lightest_abox_for_forgetting: usize = 2000, low 0;
    fewest_forgotten: usize = 64, low 1;

    // The services.

    /// Soft assumptions pay from this many candidates on.
    fewest_soft_assumptions: usize = 4, low 1;
    /// A prover with more variables than this is not copied for other threads.
    largest_copy: usize = 400_000, low 400_000;
    /// Nor is one copied for fewer tests than this.
    fewest_shared_tests: usize = 32, low 2;
    /// How many provers a reasoner keeps for later questions.
    most_provers: usize = 6, low 2;
    /// One with more variables than this makes room for the next one that holds the ABox.
    largest_spare: usize = 200_000, low 200;
}

impl Default for &'static Tuning {
    fn default() -> Self {
        &Tuning::USUAL
    }
}
