//! The constants of the concrete domains, each with what it trades.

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
/// A shorter table is scanned sooner than its index is built.
pub const FEWEST_INDEXED_ROWS: usize = 16;
/// `values` lists up to this many possibilities. Each costs a test.
pub const MOST_POSSIBILITIES: usize = 20;
/// The search for a bound ends after this many tests, with the best that it has proved.
pub const MOST_ROUNDS_FOR_A_BOUND: usize = 2000;
/// It first goes from model to model this often, which is all that most linear problems need.
pub const ROUNDS_BEFORE_JUMPS: usize = 4;
/// It gives up once models have passed this many jumps, each the square of the last.
pub const JUMPS_WITHOUT_BOUND: usize = 9;
/// Where nothing is linear, it stops within one part in this many of the true bound.
pub const PRECISION_OF_CURVED_BOUNDS: u32 = 1_000_000;

macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $usual:expr, low $low:expr;)*) => {
        #[derive(Debug)]
        pub struct Tuning {
            $($(#[$doc])* pub $name: $kind,)*
        }

        impl Tuning {
            pub const USUAL: Tuning = Tuning { $($name: $usual,)* };
            #[cfg(test)]
            pub const LOW: Tuning = Tuning { $($name: $low,)* };
        }
    };
}

thresholds! {
    /// A simplex with more entries than this is given up, and its constraints go to Z3.
    most_simplex_entries: usize = 4_000_000, low 40;
    /// A check of the simplex prefers sparse columns for this many steps per column, and then uses Bland's rule.
    steps_per_column_before_bland: usize = 2, low 0;
    /// The search over tables does not learn, so after looking at this many cells it leaves the problem to Z3.
    most_enumeration_work: usize = 400_000_000, low 20_000;
    /// Z3 has no trouble with fewer pairs of values that must differ.
    fewest_pairs_moved_apart: usize = 10, low 1;
    /// After this many cores that blame everything, Z3 is asked for small ones, although that slows it down.
    coarse_cores_before_tracking: usize = 2, low 0;
}

impl Default for &'static Tuning {
    fn default() -> Self {
        &Tuning::USUAL
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Optimisation {
    ValueShortcuts,
    Simplex,
    Enumeration,
}

/// All but one, if any.
#[derive(Clone, Copy, Default)]
pub struct Optimisations(pub Option<Optimisation>);

impl Optimisations {
    pub fn has(self, optimisation: Optimisation) -> bool {
        self.0 != Some(optimisation)
    }
}
